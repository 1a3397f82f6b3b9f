"""What the three ways of drawing a map have in common."""

from abc import ABC, abstractmethod

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.layer import Pointer, Stage
from robokin_gui.scene.render.backdrop import Part
from robokin_gui.scene.theme import Theme
from robokin_gui.scene.workspace.colours import swatch
from robokin_gui.session.workspace.workspace_map import WorkspaceMap

STALE_OPACITY = 0.35  # of a map that only stands in for the one that is being made


class Drawing(ABC):
    """One map in one theme. It keeps its parts while they hold, so that the backdrop need not be painted again."""

    def __init__(self, shown: WorkspaceMap, theme: Theme) -> None:
        self.shown = shown
        self.theme = theme
        self.legend = [(swatch(band, theme, shown.is_filled), band.text) for band in shown.bands]
        self._parts: list[Part] = []
        self._made_for: object = None

    def parts(self, stage: Stage, is_fresh: bool) -> list[Part]:
        camera = stage.projection.camera
        display = stage.snapshot.display
        wanted = (camera.azimuth, camera.elevation, display.workspace, display.units, stage.text_pixels, is_fresh)
        if wanted != self._made_for:
            self._parts = self.make_parts(stage, 1.0 if is_fresh else STALE_OPACITY)
            self._made_for = wanted
        return self._parts

    @abstractmethod
    def make_parts(self, stage: Stage, opacity: float) -> list[Part]:
        """They may depend on the camera's direction, but not on its distance or centre."""

    def point_under(self, pointer: Pointer) -> tuple[Array, float] | None:
        """The point of the map that the pointer reads out and a click goes to, with its value."""
        return None
