"""The Jacobian tab: the matrix, its determinant, joint rates and torques, and a map of joint space.

Each page is a `JacobianView`, which writes onto the Method tab's kind of sheets.
"""

from robokin_gui.scene.jacobian.ellipsoids import EllipsoidLayer
from robokin_gui.scene.jacobian.layer import JacobianLayer
from robokin_gui.widgets.context import Context, Feature, Panel


def _make_tab(context: Context) -> Panel:
    from robokin_gui.widgets.jacobian.tab import JacobianTab  # built, and so imported, only when it is opened

    return JacobianTab(context)


def _add_layers(context: Context) -> None:
    context.view.layers += [EllipsoidLayer(), JacobianLayer(context.session)]


FEATURE = Feature("jacobian", "Jacobian", _make_tab, _add_layers)
