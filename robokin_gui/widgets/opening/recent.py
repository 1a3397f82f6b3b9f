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
        self._added: set[Path] = set()  # in this window
        self._removed: set[Path] = set()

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
        self._added.add(path.absolute())
        self.set_paths((path.absolute(), *self.paths))

    def remove(self, path: Path) -> None:
        self._removed.add(path)
        self.set_paths(other for other in self.paths if other != path)

    def merge(self, paths: Iterable[Path]) -> None:
        """Take in the list that another window may have saved meanwhile. The files that this one used come first."""
        added = [path for path in self.paths if path in self._added]
        self.set_paths((*added, *(path for path in paths if path not in self._removed), *self.paths))


def _is_scene(path: Path) -> bool:
    """By name alone: reading the files could hold up the start, on a network drive."""
    return path.name.lower().endswith(scene_file.SUFFIX)
