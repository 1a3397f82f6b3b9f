"""The Climb tab: gripping pipes, planned climbs and master control, for any five-joint inchworm."""

from robokin_gui.session.climb.climbing import site_of
from robokin_gui.widgets.climb.climber import Climber
from robokin_gui.widgets.climb.tab import ClimbTab
from robokin_gui.widgets.context import Feature

FEATURE = Feature(
    "climb",
    "Climb",
    ClimbTab,
    start=lambda context: context.service(Climber),
    offered=lambda robot: site_of(robot) is not None,
)
