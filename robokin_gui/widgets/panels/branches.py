"""The branch table, under a slider for whatever can move while the tool stays still."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QComboBox

from robokin_gui.session import commands
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel, Readout
from robokin_gui.widgets.controls.basic import button, check_box, column, label, row, widget_of
from robokin_gui.widgets.controls.slider import BandSlider
from robokin_gui.widgets.panels.branch_table import BranchTable
from robokin_gui.widgets.panels.joints import LOCK_MARK, joint_step, slider_ends

_FAMILY = -1
_ROWS_UNDER_GRID = 4  # side by side, the view names every branch itself, and needs the room


class SelfMotion(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._offered: dict[int, str] = {}
        self.freedom = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.freedom.setToolTip("What is free: a redundant joint, or a continuum of solutions at a singularity")
        self.freedom.activated.connect(lambda: context.session.redisplay())
        self.slider = BandSlider(context, "Self-motion")
        self.slider.setToolTip("Move the arm while the tool stays still")
        self.slider.moved.connect(self._move)
        self.freedom.setMinimumWidth(60)
        self.lock = check_box("Lock", "Keep the redundant joints where they are while the target moves", self._set_lock)
        self._layout = row(row(label("Self-motion"), self.freedom, self.lock), self.slider)
        self._layout.setContentsMargins(8, 3, 8, 0)
        self.setLayout(self._layout)

    @staticmethod
    def freedoms(snapshot: Snapshot) -> dict[int, str]:
        solution, names = snapshot.state.solution, snapshot.joint_names
        family = solution.active.branch.family if solution.active else None
        locked = solution.result.locked if solution.active else ()
        offered = {_FAMILY: f"{family.kind} singularity, along {names[family.joint]}"} if family else {}
        return offered | {joint: f"{LOCK_MARK}{names[joint]}" for joint in locked}

    def refresh(self, snapshot: Snapshot) -> None:
        offered, chain = self.freedoms(snapshot), snapshot.robot.chain
        if not offered:
            return
        self.lock.setVisible(offered.keys() != {_FAMILY})
        self.lock.setChecked(snapshot.state.lock_redundant)
        directions = QBoxLayout.Direction
        self._layout.setDirection(directions.TopToBottom if snapshot.display.presenting else directions.LeftToRight)
        if offered != self._offered:
            self._offered, chosen = offered, self.freedom.currentData()
            self.freedom.clear()
            for key, text in offered.items():
                self.freedom.addItem(text, key)
            self.freedom.setCurrentIndex(max(self.freedom.findData(chosen), 0))
        joint, active = self.freedom.currentData(), snapshot.state.solution.active
        if joint == _FAMILY and active and active.branch.family:
            joint = active.branch.family.joint
        lower, upper = chain.limits[joint].tolist()
        self.slider.step = joint_step(chain, joint)
        self.slider.show_value(snapshot.q[joint], slider_ends(chain, joint), (lower, upper))

    def _set_lock(self, lock: bool) -> None:
        self.context.apply(lambda state: commands.set_lock_redundant(state, lock), "Lock redundant joints")

    def _move(self, value: float) -> None:
        session, joint = self.context.session, self.freedom.currentData()
        if joint == _FAMILY:
            session.stream(lambda state: commands.move_along_family(state, value), "Self-motion")
        else:
            session.stream(lambda state: commands.move_locked_joint(state, joint, value), "Self-motion")


class BranchesPanel(Readout):
    height_needed = Signal(int)

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._height = 0
        self._measured_for: tuple[object, ...] = ()
        self.self_motion, self.table = SelfMotion(context), BranchTable(context)
        self.self_motion.hide()
        tip = "Put the target where the tool is, to see the branches of the present pose"
        self.recall = button("Bring the target to the tool", tip, self._recall_target)
        self._no_branch = widget_of(
            column(label("No branch reaches this target.", "muted"), row(self.recall, None), margin=8)
        )
        self._no_branch.hide()
        self._layout = column(self.self_motion, self.table, self._no_branch)
        self.setLayout(self._layout)

    def refresh(self, snapshot: Snapshot) -> None:
        if not snapshot.dragging:  # its coming and going would shift the rows
            self.self_motion.setVisible(bool(SelfMotion.freedoms(snapshot)))
            self._no_branch.setVisible(not snapshot.state.solution.rows)
        self.table.refresh(snapshot)
        if not snapshot.dragging:
            self._ask_for_height(snapshot)

    def _ask_for_height(self, snapshot: Snapshot) -> None:
        """While the target is moved about, the table grows but does not shrink: the view would jump at each click."""
        state = snapshot.state
        above_and_below = [widget for widget in (self.self_motion, self._no_branch) if not widget.isHidden()]
        spacing = self._layout.spacing()
        most_rows = _ROWS_UNDER_GRID if snapshot.shows("side-by-side") and not snapshot.display.presenting else None
        height = self.table.needed_height(most_rows)
        height += sum(widget.sizeHint().height() + spacing for widget in above_and_below)
        subject = (
            state.opening,
            state.lesson.step,
            state.freedoms,
            snapshot.display.layers,
            self.fontMetrics().height(),
        )
        if subject == self._measured_for and height <= self._height:
            return
        self._measured_for = subject
        self._height = height
        self.height_needed.emit(height)

    def _recall_target(self) -> None:
        self.context.apply(lambda state: commands.set_target(state, state.robot.fk(state.q)), "Move target")
