"""The Climb tab: gripping, climbing and master control."""

from functools import partial

from PySide6.QtWidgets import QCheckBox

from robokin_gui.session.climb import climbing
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.climb.climber import Climber
from robokin_gui.widgets.climb.master_panel import MasterPanel
from robokin_gui.widgets.context import Context, Readout
from robokin_gui.widgets.controls.basic import button, check_box, column, heading, label, row, set_role
from robokin_gui.widgets.controls.number_field import NumberField


class ClimbTab(Readout):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        climber = context.service(Climber)
        self._climber = climber
        self.switches: dict[str, QCheckBox] = {}

        self.climb = button("Climb", "Walk along, around and across the pipes from here", climber.climb)
        self.swap = button("Swap grip", "Make the other gripper the base", climber.swap_grip)
        self.restart = button("Back to start", "Put the climber back on top of the main pipe", climber.back_to_start)
        self.progress = label(wrap=True)
        follows = check_box(
            "Camera follows", "Close in, and keep the climber in the middle of the view", climber.follow
        )
        self.switches["camera_follows"] = follows
        everywhere = self._switch("pipes_in_every_tab", "Pipes in every tab", "Keep the pipes when another tab is open")

        self.outcome = label(wrap=True)
        self.walk = button(
            "Walk there", "Take as many strides as it needs to grip just where you clicked", climber.walk
        )
        turn = self._switch(
            "turn_into_plane",
            "Turn a click into the arm's plane",
            "Five joints can only approach a pipe within the arm's plane. Off, a grip is tried just where you click",
        )
        self.radius = NumberField(context, "Pipe radius", 0.005)
        self._radius_name = label(role="muted")
        self.radius.setToolTip("The pipe's axis lies this far beyond the gripper's palm")
        self.radius.edited.connect(
            lambda radius: context.apply(partial(climbing.set_pipe_radius, radius=radius), "Change the pipes")
        )
        self.master = MasterPanel(context)

        sections = (
            column(heading("Climb"), row(self.climb, self.swap, self.restart), self.progress, row(follows, everywhere)),
            column(heading("Grip"), self.outcome, turn, row(self.walk, None, self._radius_name, self.radius)),
            column(heading("Master control"), self.master),
        )
        layout = column(*sections, None, margin=8)
        layout.setSpacing(11)
        self.setLayout(layout)

    def refresh(self, snapshot: Snapshot) -> None:
        climber = self._climber
        site = climbing.site_of(snapshot.robot)
        if site is None:
            return
        # The texts keep their room, so that the controls below them stay put.
        self.progress.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.outcome.setMinimumHeight(3 * self.fontMetrics().lineSpacing() + 2)

        self.climb.setText("Cancel" if climber.planning else "Pause" if climber.playing else "Climb")
        text, role = climber.status(snapshot, site)
        self.progress.setText(text)
        set_role(self.progress, role)

        pick = climbing.shown_pick(snapshot)
        self.outcome.setText(pick.sentence if pick else "Click a pipe to grip it. The dots mark grips one stride away.")
        set_role(self.outcome, "muted" if pick is None else "warning" if pick.attempt.refusal else "")
        self.walk.setEnabled(pick is not None)
        self._radius_name.setText(f"Pipe radius ({snapshot.units.length.symbol})")
        self.radius.show_value(site.pipework.radius, snapshot.units.length)
        for name, switch in self.switches.items():
            switch.setChecked(getattr(snapshot.display.climb, name))
        self.master.refresh(snapshot)

    def move_handles(self, snapshot: Snapshot) -> None:
        self.master.move_handles(snapshot)

    def _switch(self, setting: str, text: str, tip: str) -> QCheckBox:
        self.switches[setting] = check_box(text, tip, lambda checked: self._climber.set(**{setting: checked}))
        return self.switches[setting]
