"""The arm's DH table, limits and frames, edited in place."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit, QPushButton, QSizePolicy

from robokin_gui.kinematics import editing
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.guard import guarded
from robokin_gui.session import sentences
from robokin_gui.session.robot import fields as robot_fields
from robokin_gui.session.robot.fields import Option, install, rearrange
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import button, column, heading, label, row
from robokin_gui.widgets.opening.tip_chooser import TipChooser
from robokin_gui.widgets.robot.field_grid import FieldGrid

# Both are indexed by whether the table is modified.
_CONVENTIONS = ("Standard DH", "Modified DH")
_PRODUCTS = ("Each row is Rz(θ) Tz(d) Tx(a) Rx(α).", "Each row is Rx(α) Tx(a) Rz(θ) Tz(d).")
_HINT = "Joints add to the blue values. Click to type, or drag sideways."
_DERIVED = "This table is derived from the arm's joint axes."
_MOST_NOTES = 30
_LONGEST_NOTE = 600


@guarded
class RobotTab(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._shown: tuple[object, ...] = ()
        self._followed = context.session.state
        self.name = QLineEdit(maxLength=100)
        self.name.setAccessibleName("Name")
        self.name.setToolTip("The arm's name")
        self.name.editingFinished.connect(self._rename)
        self.convention = QComboBox()
        self.convention.setAccessibleName("Convention")
        self.convention.setToolTip("Rewrite the table in the other convention. The arm stays where it is.")
        self.convention.addItems(_CONVENTIONS)
        self.convention.activated.connect(self._convert)

        self.table = FieldGrid(context, "DH table")
        self.limits = FieldGrid(context, "Joint limits")
        self.frames = FieldGrid(context, "Tool and base frames")
        self.table.setSelectionMode(FieldGrid.SelectionMode.SingleSelection)
        self.table.currentCellChanged.connect(lambda *_: self._enable_buttons())
        self.table.chosen.connect(self._retype)
        for grid in (self.table, self.limits, self.frames):
            grid.committed.connect(self._refresh_now)  # the next field may be edited before the next frame

        self.add = button("Add", "Add a joint below the selected row, or at the end", self._add)
        self.remove = button("Remove", "Remove the selected row", self._remove)
        self.up = button("Up", "Move the selected row towards the base", partial(self._move, -1))
        self.down = button("Down", "Move the selected row towards the tool", partial(self._move, 1))
        self.remark = _paragraph("muted")
        self.notes_heading = heading("Notes")
        self.notes = _paragraph("muted")
        files = {"save-robot": "Save as…", "export-urdf": "Export URDF…", "paste-table": "Paste table…"}
        self.setLayout(
            column(
                row(self.name, self.convention),
                TipChooser(context),
                self.table,
                row(self.add, self.remove, self.up, self.down),
                self.remark,
                self.limits,
                self.frames,
                row(*(self._action_button(key, text) for key, text in files.items())),
                self.notes_heading,
                self.notes,
                None,
                margin=8,
            )
        )

    def showEvent(self, event: QShowEvent) -> None:
        self._followed = self.context.session.state
        super().showEvent(event)

    def refresh(self, snapshot: Snapshot) -> None:
        robot = snapshot.robot
        units = snapshot.units
        display = snapshot.display
        if not snapshot.dragging:
            self._follow_with_camera(snapshot.state)
        shown = (robot, units, display.theme, display.presenting)
        if shown == self._shown:
            return
        self._shown = shown
        modified = dh_table(robot).modified
        if self.name.text() != robot.name:
            self.name.setText(robot.name)
            self.name.setCursorPosition(0)
        self.convention.setCurrentIndex(modified)
        self.table.show_grid(robot_fields.parameter_grid(robot, units))
        self.limits.show_grid(robot_fields.limit_grid(robot, units))
        self.frames.show_grid(robot_fields.frame_grid(robot, units))
        remarks = (
            _DERIVED if robot.dh is None else "",
            sentences.idealised(snapshot) if robot.dh is None else "",
            _PRODUCTS[modified],
            _HINT,
            robot_fields.coupling_sentence(robot),
        )
        self.remark.setText(" ".join(filter(None, remarks)))
        notes = [note[:_LONGEST_NOTE] for note in (robot.description, *robot.notes) if note][:_MOST_NOTES]
        self.notes.setText("\n".join(f"• {note}" if len(notes) > 1 else note for note in notes))
        for widget in (self.notes_heading, self.notes):
            widget.setVisible(bool(notes))
        self._enable_buttons()

    def _refresh_now(self) -> None:
        self.refresh(self.context.session.snapshot)

    def _enable_buttons(self) -> None:
        index = self.table.currentRow()
        count = self.table.rowCount()
        self.remove.setEnabled(index >= 0 and count > 1)
        self.up.setEnabled(index > 0)
        self.down.setEnabled(0 <= index < count - 1)

    def _action_button(self, key: str, text: str) -> QPushButton:
        action = self.context.actions[key]
        return button(text, action.toolTip(), action.trigger)

    def _edit(self, edit: Callable[[Robot], Robot], undo_label: str) -> None:
        self.context.apply(lambda state: install(edit(state.robot))(state), undo_label)

    def _rearrange(self, edit: Callable[[Robot], Robot], undo_label: str, select: int) -> None:
        if self.context.apply(rearrange(edit), undo_label):
            self._refresh_now()
            self.table.setCurrentCell(min(select, self.table.rowCount() - 1), max(self.table.currentColumn(), 0))

    def _follow_with_camera(self, state: State) -> None:
        """An edit can carry the arm out of the view, or out of the plane in which it was seen face on."""
        before = self._followed
        self._followed = state
        if state.opening is not before.opening or state.robot.chain is before.robot.chain:
            return
        if (state.robot.chain.plane is None) != (before.robot.chain.plane is None):
            self.context.frame_scene()
        else:
            self.context.view.keep_arm_in_sight()

    def _rename(self) -> None:
        name = " ".join(self.name.text().split())
        old = self.context.session.state.robot.name
        if self.name.isModified() and name and name != old:
            self._edit(lambda robot: replace(robot, name=name), "Rename the robot")
        self.name.setText(self.context.session.state.robot.name)

    def _convert(self, index: int) -> None:
        if bool(index) != dh_table(self.context.session.state.robot).modified:
            self._edit(partial(editing.set_convention, modified=bool(index)), "Change the convention")
        self.convention.setCurrentIndex(dh_table(self.context.session.state.robot).modified)  # in case it was refused

    def _retype(self, index: int, option: Option) -> None:
        if index < self.table.rowCount():
            self._rearrange(option.edit, "Change type", index)

    def _add(self) -> None:
        index = self.table.currentRow() + 1 or self.table.rowCount()
        self._rearrange(partial(editing.add_joint, row=index), "Add a joint", index)

    def _remove(self) -> None:
        index = self.table.currentRow()
        self._rearrange(partial(editing.remove_joint, row=index), "Remove a joint", index)

    def _move(self, by: int) -> None:
        index = self.table.currentRow()
        self._rearrange(partial(editing.move_joint, row=index, to=index + by), "Move a joint", index + by)


def _paragraph(role: str) -> QLabel:
    """Wrapped text that a long word, such as a path, cannot widen."""
    text = label(role=role, wrap=True)
    policy = text.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    text.setSizePolicy(policy)
    return text
