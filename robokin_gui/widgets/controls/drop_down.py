"""A drop-down list of named options."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QComboBox, QSizePolicy


class DropDown(QComboBox):
    """`options` has the text for each key. `chosen` is called with the key, and only when the user chooses."""

    def __init__(self, name: str, options: Mapping[str, str], chosen: Callable[[str], object]) -> None:
        super().__init__()
        self._keys = list(options)
        self.addItems(list(options.values()))
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.activated.connect(lambda index: chosen(self._keys[index]))

    @property
    def key(self) -> str:
        return self._keys[self.currentIndex()]

    def show_key(self, key: str) -> None:
        self.setCurrentIndex(self._keys.index(key))
