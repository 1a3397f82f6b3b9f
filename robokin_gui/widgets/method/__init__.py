"""The Method tab, which shows how an answer is reached.

`table` lists the methods. Each has a `MethodView`, which holds its controls and writes its work onto a `Page`.
Formulas are derived in the background by `derivations`, and written with their numbers by `equations` and `matrices`.
"""

from robokin_gui.scene.method.layer import MethodLayer
from robokin_gui.widgets.context import Context, Feature
from robokin_gui.widgets.method.tab import MethodTab
from robokin_gui.widgets.method.table import figure_for, has_costly_figure


def _add_layer(context: Context) -> None:
    context.view.layers.append(MethodLayer(figure_for, has_costly_figure))


FEATURE = Feature("method", "Method", MethodTab, start=_add_layer)
