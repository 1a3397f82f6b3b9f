"""What each still picture shows. Each function starts from the first screen, and sets one scene."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtTest import QTest

import robokin_gui as rk
from robokin_gui.kinematics.editing import new_robot
from robokin_gui.session import commands
from robokin_gui.session.opening.arm_file import read_arm_file
from robokin_gui.widgets.climb.climber import Climber
from robokin_gui.widgets.motion.playback import Playback
from robokin_gui.widgets.opening.table_preview import TablePreview
from scripts.pictures.studio import Studio

_EXAMPLES = Path(__file__).parents[2] / "assets" / "examples"
_WIDE_TAB = 470  # pixels

STILLS: dict[str, Callable[[Studio], None]] = {}


def still(set_scene: Callable[[Studio], None]) -> Callable[[Studio], None]:
    """The function's name, with hyphens, is that of the picture's file."""
    STILLS[set_scene.__name__.replace("_", "-")] = set_scene
    return set_scene


# The pictures of docs/tour.md, which show what a reader sees who follows it.


@still
def first_screen(studio: Studio) -> None:
    """Nothing has been touched."""


@still
def broken_limit(studio: Studio) -> None:
    studio.type_into(studio.window.joints.rows[1].field, "85")
    studio.view.setFocus()


@still
def side_by_side(studio: Studio) -> None:
    studio.open("puma-560", "workspace")
    studio.trigger("side-by-side")
    studio.trigger("view-alone")


@still
def forward(studio: Studio) -> None:
    studio.open("puma-560", "method")
    studio.trigger("schematic")
    studio.adjust(row=2)


@still
def algebraic(studio: Studio) -> None:
    studio.open("puma-560", "method")
    studio.adjust(method="algebraic", step=3)


@still
def singularity(studio: Studio) -> None:
    studio.open("puma-560", "jacobian")
    studio.adjust(page="determinant")
    page = studio.tab("jacobian").sheets.page
    studio.wait_until(lambda: "go to zero 3" in page.spots)
    studio.wait_for_jobs()
    page.spots["go to zero 3"].click()


@still
def own_arm(studio: Studio) -> None:
    studio.tab("robot")
    studio.context.open_robot(new_robot("My robot", "RRR"))
    studio.settle()
    table = studio.tab("robot").table
    for row, heading, text in (0, "d mm", "300"), (0, "a mm", "0"), (0, "α deg", "90"), (1, "a mm", "350"):
        table.commit(table.grid.rows[row][table.grid.headings.index(heading)], text)
        studio.settle()


# The pictures of the other pages.


@still
def envelope(studio: Studio) -> None:
    studio.open("puma-560", "workspace")
    studio.trigger("branches")
    studio.keep_panels("tabs")
    studio.adjust(limits=False)


@still
def dexterity(studio: Studio) -> None:
    studio.open("planar-3r", "workspace")
    studio.keep_panels("tabs")
    studio.adjust(map="dexterity")


@still
def frames(studio: Studio) -> None:
    studio.session.show(theme="light")
    studio.open("scara", "robot")
    studio.trigger("branches")
    studio.trigger("frames")
    studio.keep_panels("tabs")
    studio.apply(lambda state: commands.set_joints(state, [*np.radians([-30, 75]), 0.2, np.radians(70)]))
    studio.look_from(-62, 22)


@still
def geometric(studio: Studio) -> None:
    studio.open("planar-2r", "method", [15, 70])
    studio.keep_panels("branches", "tabs", tab_width=_WIDE_TAB)
    studio.adjust(method="geometric")


@still
def bisection(studio: Studio) -> None:
    studio.open("fanuc-arc-mate", "method", [-40, -25, 85, 35, -10, 60])
    studio.trigger("branches")
    studio.keep_panels("tabs", tab_width=_WIDE_TAB)
    studio.adjust(method="bisection")
    studio.look_from(-130, 15)


@still
def jacobian(studio: Studio) -> None:
    studio.open("elbow-3r", "jacobian")
    studio.keep_panels("joints", "tabs", tab_width=_WIDE_TAB)
    studio.adjust(column=2)


@still
def joint_map(studio: Studio) -> None:
    cuspidal = rk.Robot.from_dh(a=[1, 2, 1.5], d=[0, 1, 0], alpha=np.radians([-90, 90, 0]))
    studio.tab("jacobian")
    studio.context.open_robot(replace(cuspidal, name="Cuspidal arm"))
    studio.settle()
    for field, text in zip(studio.window.target.position.fields, ("2500", "0", "500"), strict=False):
        studio.type_into(field, text)
    studio.view.setFocus()
    studio.keep_panels("branches", "tabs", tab_width=_WIDE_TAB)
    studio.adjust(page="map")
    studio.look_from(-62, 45)


@still
def motion(studio: Studio) -> None:
    studio.open("puma-560", "motion")
    studio.trigger("branches")
    for posture in [-35, -10, -110, 0, -60, 0], [40, 15, -110, 0, -70, 0]:
        studio.pose(posture)
        studio.trigger("record")
    studio.keep_panels("tabs", tab_width=_WIDE_TAB)
    studio.adjust(straight=True)
    _seek(studio, 0.5)
    studio.look_from(-50, 35)


@still
def obstacles(studio: Studio) -> None:
    studio.open("planar-2r", "motion")
    studio.adjust(page="obstacles")
    studio.keep_panels("branches", "tabs")
    studio.tab("motion").obstacles.textbook.click()


@still
def climb(studio: Studio) -> None:
    studio.open("pipe-climber", "climb")
    studio.keep_panels("tabs")
    studio.context.service(Climber).climb()
    _seek(studio, 0.3)


@still
def table_preview(studio: Studio) -> None:
    TablePreview(studio.window, read_arm_file(_EXAMPLES / "polar-arm.md").sheets).open()


@still
def present(studio: Studio) -> None:
    studio.session.show(theme="light")
    studio.open_lesson("puma", "The elbow: up or down")
    studio.trigger("present")


@still
def exercise(studio: Studio) -> None:
    """The answer has a and d swapped in row 2."""
    studio.open_lesson("assigning-frames", "Assign standard frames")
    question = studio.window.question
    rows = ("q1", "400", "150", "90"), ("q2", "350", "120", "-90"), ("q3", "0", "250", "0")
    for fields, texts in zip(question.grid.fields, rows, strict=False):
        for field, text in zip(fields, texts, strict=True):
            QTest.keyClicks(field, text)
    question.buttons["check"].click()


def _seek(studio: Studio, share: float) -> None:
    """Pause the motion after a share of its time, once it has been planned."""
    playback = studio.context.service(Playback)
    studio.wait_until(lambda: playback.timeline is not None)
    playback.seek(share * playback.timeline.duration)
    studio.settle()
