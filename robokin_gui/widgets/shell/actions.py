"""One table of actions behind the menus, the toolbar, the shortcuts and their list."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

MENUS = ("&File", "&Edit", "&View", "&Lessons", "&Help")


@dataclass(frozen=True)
class Action:
    key: str
    menu: str  # such as "View" or "View/Theme"; empty for a shortcut alone
    text: str
    run: Callable[[], object]
    shortcuts: tuple[str, ...] = ()
    tip: str = ""
    checked: Callable[[], bool] | None = None
    enabled: Callable[[], bool] | None = None
    separated: bool = False  # from the entry above

    @property
    def all_shortcuts(self) -> tuple[str, ...]:
        """A Mac's delete key sends Backspace, so that does whatever Del does."""
        return (*self.shortcuts, "Backspace") if "Del" in self.shortcuts else self.shortcuts

    @property
    def description(self) -> str:
        return self.tip or self.text.replace("&", "")


def key_name(keys: str) -> str:
    """A shortcut as the system writes it: "Ctrl+S" is ⌘S on a Mac."""
    return QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)


class Actions:
    """The window's actions, by their keys."""

    def __init__(self, window: QMainWindow, attempt: Callable[[Callable[[], object]], object]) -> None:
        self._window = window
        self._attempt = attempt
        self._menus = {title.replace("&", ""): window.menuBar().addMenu(title) for title in MENUS}
        self._permitted: Collection[str] | None = None
        self._table: dict[str, tuple[Action, QAction]] = {}

    def __getitem__(self, key: str) -> QAction:
        return self._table[key][1]

    def __iter__(self) -> Iterator[Action]:
        return (action for action, _ in self._table.values())

    def add(self, *actions: Action) -> None:
        for action in actions:
            entry = QAction(action.text, self._window)
            entry.setShortcuts([QKeySequence(keys) for keys in action.all_shortcuts])
            entry.setCheckable(action.checked is not None)
            keys = f" ({key_name(action.shortcuts[0])})" if action.shortcuts else ""
            entry.setToolTip(action.description + keys)
            entry.triggered.connect(lambda _=False, action=action: self._trigger(action))
            self._window.addAction(entry)  # so that its shortcut works while the menu bar is hidden
            if action.menu:
                if action.separated:
                    self.menu(action.menu).addSeparator()
                self.menu(action.menu).addAction(entry)
            self._table[action.key] = (action, entry)

    def menu(self, path: str) -> QMenu:
        """One of `MENUS`, or a submenu such as "View/Theme", which is made on first use."""
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            if not parent:
                raise KeyError(path)
            self._menus[path] = self.menu(parent).addMenu(title)
        return self._menus[path]

    def permit_only(self, keys: Collection[str] | None) -> None:
        """Disable all other actions, until this is called with None."""
        if keys is not self._permitted:
            self._permitted = keys
            for action, entry in self._table.values():
                entry.setEnabled(self._is_enabled(action))

    def refresh(self) -> None:
        for action, entry in self._table.values():
            if action.checked:
                entry.setChecked(action.checked())
            if action.enabled:
                entry.setEnabled(self._is_enabled(action))

    def _is_enabled(self, action: Action) -> bool:
        return self._is_permitted(action) and (action.enabled is None or action.enabled())

    def _is_permitted(self, action: Action) -> bool:
        return self._permitted is None or action.key in self._permitted

    def _trigger(self, action: Action) -> None:
        if self._is_permitted(action):  # its owner may have enabled it meanwhile
            self._attempt(action.run)
        self.refresh()
