"""The toolbar's list of arms: the presets, then one's own recent ones."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from robokin_gui.formats.native import robot_file
from robokin_gui.formats.native.presets import load_preset, preset_names, preset_title
from robokin_gui.formats.path_text import path_text
from robokin_gui.session.opening.document import opening_of
from robokin_gui.session.opening.unsaved import same_arm
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import plain_tip
from robokin_gui.widgets.opening.documents import Documents
from robokin_gui.widgets.opening.robot_opener import RobotOpener

_LIST_MARGIN = 24  # pixels beside the longest name, for the frame and a scroll bar


class RobotList(QComboBox):
    """An arm that is neither a preset nor a recent file is the last entry for as long as it is open."""

    def __init__(self, context: Context) -> None:
        super().__init__(maxVisibleItems=26, minimumContentsLength=14)
        self._context = context
        self._documents = context.service(Documents)
        self._shown: tuple[object, ...] = ()
        self._sources: list[str | Path | None] = []  # of each entry: a preset's name, or a file
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName("Robot")
        self.activated.connect(self._open)

    def refresh(self, snapshot: Snapshot) -> None:
        robot = snapshot.robot
        path = opening_of(snapshot.state).path
        recent = self._documents.recent.arms
        if (robot, path, recent) == self._shown:
            return
        self._shown = (robot, path, recent)
        self.clear()
        self._sources = []
        for name in preset_names():
            self._add(preset_title(name), name)
        namesakes = (name for name in preset_names() if preset_title(name) == robot.name)
        preset = next((name for name in namesakes if same_arm(robot, load_preset(name))), None)
        source = path if path in recent else preset
        if recent or source is None:
            self.insertSeparator(self.count())
            self._sources.append(None)
        for other in recent:
            self._add(path_text(other.name).removesuffix(robot_file.SUFFIX), other)
            self.setItemData(self.count() - 1, plain_tip(path_text(other)), Qt.ItemDataRole.ToolTipRole)
        if source is None:
            self._add(robot.name, None)
        self.setCurrentIndex(self.count() - 1 if source is None else self._sources.index(source))
        self.setToolTip(plain_tip(robot.description or robot.name))
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + _LIST_MARGIN)

    def _add(self, text: str, source: str | Path | None) -> None:
        self.addItem(text)
        self._sources.append(source)

    def _open(self, index: int) -> None:
        source = self._sources[index]
        if isinstance(source, Path):
            self._documents.open_recent(source)
        elif source:
            self._context.service(RobotOpener).open_arm(load_preset(source))
        # The entry must name the arm in the window, also if the user has cancelled or the file is still being read.
        self._shown = ()
        self.refresh(self._context.session.snapshot)
