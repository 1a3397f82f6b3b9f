"""The layer that shows the chosen method's figure while the Method tab is open."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.arm.ghosts import GhostLayer
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.session.snapshot import Snapshot

Work = TypeVar("Work")


@dataclass(frozen=True, eq=False)
class Figure(Generic[Work]):
    """A method's work, drawn on the arm. This class itself serves a method that has nothing to draw."""

    work: Work

    def draw(self, annotator: Annotator) -> None:
        pass

    def extent(self, snapshot: Snapshot) -> Array:
        """(N, 3) points beyond the arm that framing the scene must show."""
        return np.empty((0, 3))

    def is_about_one_posture(self, snapshot: Snapshot) -> bool:
        """If so, the ghosts of the other branches are hidden, since they would only distract from it."""
        return False


class MethodLayer(Layer):
    def __init__(self, figure_for: Callable[[Snapshot], Figure[Any] | None]) -> None:
        self._figure_for = figure_for

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        if figure := self._figure(stage.snapshot):
            figure.draw(Annotator(sketch, stage, stage.text_pixels))

    def hides(self, snapshot: Snapshot) -> tuple[type[Layer], ...]:
        figure = self._figure(snapshot)
        return (GhostLayer,) if figure and figure.is_about_one_posture(snapshot) else ()

    def extent(self, snapshot: Snapshot) -> Array:
        figure = self._figure(snapshot)
        return figure.extent(snapshot) if figure else super().extent(snapshot)

    def _figure(self, snapshot: Snapshot) -> Figure[Any] | None:
        return self._figure_for(snapshot) if snapshot.display.tab == "method" else None
