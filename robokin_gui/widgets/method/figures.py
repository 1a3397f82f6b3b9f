"""Puts the chosen method's figure in the 3D view, whether or not the tab is on screen."""

from robokin_gui.scene.method.layer import MethodLayer
from robokin_gui.session.method.closed_form import closed_form_work, deriving
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.method.derivations import Derivations
from robokin_gui.widgets.method.table import SHOWN_METHODS, figure_for, has_costly_figure, refusal


class Figures:
    def __init__(self, context: Context) -> None:
        self._context = context
        context.view.layers.append(MethodLayer(figure_for, has_costly_figure))

    def follow(self, snapshot: Snapshot) -> None:
        """A closed form's figure needs its formulas, which the tab cannot ask for while it is hidden."""
        context = self._context
        method = snapshot.display.method.method
        if "tabs" in snapshot.display.shown_panels or SHOWN_METHODS[method].work is not closed_form_work:
            return
        if refusal(method, snapshot.robot) is None:
            context.service(Derivations).get(deriving(method), snapshot.robot, context.session.redisplay)
