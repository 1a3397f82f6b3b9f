"""The files that were opened or saved last, for File > Recent and the robot list."""

from collections.abc import Iterable
from pathlib import Path

from robokin_gui.formats.native import scene_file
from robokin_gui.widgets.context import Context

_MOST_OF_A_KIND = 8


class RecentFiles:
    """Arms and scenes are counted apart, so that a run of lessons does not push one's own arms off the list."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.paths: tuple[Path, ...] = ()  # the newest first

    @property
    def arms(self) -> tuple[Path, ...]:
        return tuple(path for path in self.paths if not _is_scene(path))

    def set_paths(self, paths: Iterable[Path]) -> None:
        unique = list(dict.fromkeys(paths))
        scenes = [path for path in unique if _is_scene(path)][:_MOST_OF_A_KIND]
        arms = [path for path in unique if not _is_scene(path)][:_MOST_OF_A_KIND]
        self.paths = tuple(path for path in unique if path in scenes or path in arms)
        self._context.session.redisplay()

    def add(self, path: Path) -> None:
        """File dialogs open in its folder from now on."""
        self._context.folder = path.absolute().parent
        self.set_paths((path.absolute(), *self.paths))

    def remove(self, path: Path) -> None:
        self.set_paths(other for other in self.paths if other != path)


def _is_scene(path: Path) -> bool:
    """By name alone: reading the files could hold up the start, on a network drive."""
    return path.name.lower().endswith(scene_file.SUFFIX)
