"""The Method tab: how an answer was reached."""

from robokin_gui.scene.method.layer import MethodLayer
from robokin_gui.widgets.context import Feature
from robokin_gui.widgets.method.tab import MethodTab

FEATURE = Feature(
    "method", "Method", MethodTab, start=lambda context: context.view.layers.append(MethodLayer(context.view))
)
