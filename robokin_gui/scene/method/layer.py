"""The layer that shows the chosen method's figure while the Method tab is open."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.arm.ghosts import GhostLayer
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.session.pace import Pace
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


class _Drawn(NamedTuple):
    figure: Figure[Any]
    sketch: Sketch
    stage: Stage


class MethodLayer(Layer):
    """During a drag a costly figure is made several times a second, and the frames between show the last one."""

    def __init__(
        self,
        figure_for: Callable[[Snapshot], Figure[Any] | None],
        is_costly: Callable[[Snapshot], bool] = lambda _: False,
    ) -> None:
        self._figure_for = figure_for
        self._is_costly = is_costly
        self._pace = Pace()
        self._last: _Drawn | None = None

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        drawn = self._held(stage.snapshot)
        if not (drawn and self._pace.is_fresh and _is_same_view(drawn.stage.projection, stage.projection)):
            drawn = self._last = self._draw_afresh(stage)
        if drawn:
            sketch.include(drawn.sketch)
            sketch.labels += drawn.sketch.labels
            sketch.texts += drawn.sketch.texts

    def hides(self, snapshot: Snapshot) -> tuple[type[Layer], ...]:
        held = self._held(snapshot)
        figure = held.figure if held else self._figure(snapshot)
        return (GhostLayer,) if figure and figure.is_about_one_posture(snapshot) else ()

    def extent(self, snapshot: Snapshot) -> Array:
        figure = self._figure(snapshot)
        return figure.extent(snapshot) if figure else super().extent(snapshot)

    def _held(self, snapshot: Snapshot) -> _Drawn | None:
        """The last drawing, if it is costly and only a drag has changed anything since."""
        if self._last is None or not (snapshot.moving and self._is_costly(snapshot)):
            return None
        earlier = self._last.stage.snapshot
        return self._last if earlier.display is snapshot.display and earlier.robot is snapshot.robot else None

    def _draw_afresh(self, stage: Stage) -> _Drawn | None:
        self._pace.begin()
        figure = self._figure(stage.snapshot)
        if figure is None:
            return None
        sketch = Sketch()
        figure.draw(Annotator(sketch, stage))
        self._pace.end()
        return _Drawn(figure, sketch, stage)

    def _figure(self, snapshot: Snapshot) -> Figure[Any] | None:
        return self._figure_for(snapshot) if snapshot.display.tab == "method" else None


def _is_same_view(one: Projection, other: Projection) -> bool:
    return (one.camera, one.width, one.height) == (other.camera, other.width, other.height)
