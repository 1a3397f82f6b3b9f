"""What the Method tab says, and what its figure draws."""

from robokin_gui.scene.method.layer import MethodLayer
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.widgets.method.table import figure_for


def says(tab):
    return tab.page.accessibleDescription()


def middle(page, spot):
    return page.spots[spot].box.center().toTuple()


def labels(window):
    sketch = Sketch()
    MethodLayer(figure_for).draw(sketch, window.view.stage)
    return {label.text: label.position for label in sketch.labels}
