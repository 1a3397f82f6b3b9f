"""The Method tab, which shows how an answer is reached.

`table` lists the methods. Each has a `MethodView`, which holds its controls and writes its work onto a `Page`.
Formulas are derived in the background by `derivations`, and written with their numbers by `equations` and `matrices`.
"""

from functools import partial

from robokin_gui.scene.method.layer import MethodLayer
from robokin_gui.session.method.closed_form import closed_form_work, deriving
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Feature
from robokin_gui.widgets.method.derivations import Derivations
from robokin_gui.widgets.method.tab import MethodTab
from robokin_gui.widgets.method.table import SHOWN_METHODS, figure_for, has_costly_figure, refusal


def _add_layer(context: Context) -> None:
    context.view.layers.append(MethodLayer(figure_for, has_costly_figure))
    context.watchers.append(partial(_derive_for_figure, context))


def _derive_for_figure(context: Context, snapshot: Snapshot) -> None:
    """A closed form's figure needs its formulas, which the tab cannot ask for while it is hidden."""
    display = snapshot.display
    method = display.method.method
    if display.tab != "method" or "tabs" in display.shown_panels or SHOWN_METHODS[method].work is not closed_form_work:
        return
    if refusal(method, snapshot.robot) is None:
        context.service(Derivations).get(deriving(method), snapshot.robot, context.session.redisplay)


FEATURE = Feature("method", "Method", MethodTab, start=_add_layer)
