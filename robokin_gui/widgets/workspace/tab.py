"""The Workspace tab: which map, drawn how, and what it says."""

from functools import partial

from PySide6.QtWidgets import QButtonGroup, QProgressBar, QRadioButton

from robokin_gui.kinematics.workspace.envelope import Envelopes
from robokin_gui.kinematics.workspace.fixed_orientation import flags_of
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.scene.workspace.cloud import DRAWN_POINTS
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Unit
from robokin_gui.session.workspace.maps import MAPS
from robokin_gui.session.workspace.request import Request, offers_envelope
from robokin_gui.session.workspace.words import how_to_read, measurements, rough_length
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import ElidedLabel, button, check_box, column, heading, label, row, widget_of
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.workspace.framer import Framer
from robokin_gui.widgets.workspace.legend import LegendPanel
from robokin_gui.widgets.workspace.mapper import Mapper
from robokin_gui.widgets.workspace.plane_controls import PlaneControls

_VIEWS = {
    "envelope": ("Envelope", "The boundary of the reachable workspace of an arm that moves in space"),
    "cloud": ("Cloud", "Points throughout the workspace"),
    "slice": ("Slice", "A filled map on a plane"),
}
_COUNT = Unit("", 1.0, 0, spaced=False)
_PROGRESS_STEPS = 200


class WorkspaceTab(Panel):
    waits_for_rest = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        mapper = context.service(Mapper)
        self.mapper = mapper
        self.shown = check_box(
            "Show", "Draw the map in the 3D view (W)", partial(context.session.show_layer, "workspace")
        )
        self.maps = self._radios("map", {key: (kind.name, kind.tip) for key, kind in MAPS.items()})
        self.views = self._radios("view", _VIEWS)
        self.limits = check_box(
            "Respect joint limits",
            "Switch off to let the revolute joints go round, and see what their limits take away",
            lambda on: mapper.choose(limits=on),
        )
        self.selected_only = check_box(
            "Selected branch only",
            "Count only the branch that the arm is on; it needs branches that have names",
            lambda on: mapper.choose(selected_only=on),
        )
        self.explanation = label(wrap=True)
        self.measurements = label(role="muted", wrap=True)
        self.plane = PlaneControls(context, mapper)
        self.cut_away = check_box("Cut away the near half", "Show the inside", lambda on: mapper.choose(cut_away=on))
        self.points = NumberField(context, "the number of points", step=4000)
        self.points.setToolTip(f"Up to ten million. The first {DRAWN_POINTS:,} are drawn, and all are exported")
        self.points.edited.connect(lambda count: mapper.choose(points=round(count)))
        self._cloud_controls = widget_of(row(label("Points"), self.points, None))
        self.legend = LegendPanel()
        self.status = ElidedLabel(role="muted")
        self.progress = _progress_bar()
        self.cancel = button("Cancel", "Stop refining and keep the picture, or begin again", self._cancel_or_restart)
        self.export = button("Export…", "Write the map's points and values as PLY or CSV", mapper.ask_export)
        self.fit = button(
            "Fit view", "Frame the whole map, and look straight at a slice", context.service(Framer).fit_view
        )
        sections = column(
            column(row(heading("Map"), None, self.shown), *self.maps.values()),
            column(self.limits, self.selected_only),
            column(heading("In the picture"), self.legend, self.explanation, self.measurements),
            column(
                heading("Drawn as"),
                row(*self.views.values(), None),
                self.plane,
                self.cut_away,
                self._cloud_controls,
            ),
            column(row(self.fit, self.export, None, self.cancel), self.progress, self.status),
            None,
            margin=8,
        )
        sections.setSpacing(12)
        self.setLayout(sections)
        mapper.on_change = self._refresh_progress

    def refresh(self, snapshot: Snapshot) -> None:
        settings = snapshot.display.workspace
        chain = snapshot.robot.chain
        request = Request.of(snapshot)
        is_slice = request.view == "slice"
        self.shown.setChecked(snapshot.shows("workspace"))
        self.maps[settings.map].setChecked(True)
        self.views[request.view].setChecked(True)
        self.views["envelope"].setEnabled(offers_envelope(settings, chain))
        self.limits.setChecked(settings.limits)
        self.selected_only.setChecked(settings.selected_only)
        self.selected_only.setVisible(request.kind.counts_branches)
        self.selected_only.setEnabled(request.kind.counts_branches and bool(flags_of(chain, snapshot.robot.home)))
        self.explanation.setText(" ".join([request.explanation(snapshot.robot), *how_to_read(request, settings)]))
        can_move_plane = is_slice and chain.plane is None
        self.plane.setVisible(can_move_plane)
        if can_move_plane:
            self.plane.refresh(snapshot)
        self._cloud_controls.setVisible(request.view == "cloud")
        self.cut_away.setVisible(not is_slice)
        self.cut_away.setChecked(settings.cut_away)
        self.cut_away.setEnabled(chain.plane is None)
        self.points.show_value(settings.points, _COUNT)
        self._refresh_progress()

    def _refresh_progress(self) -> None:
        if not self.isVisible():
            return
        mapper = self.mapper
        display = self.context.session.display
        self.progress.setValue(round(_PROGRESS_STEPS * (mapper.progress or 0)))
        self.progress.setVisible(mapper.progress is not None)
        self.cancel.setText("Restart" if mapper.is_cancelled else "Cancel")
        self.cancel.setEnabled(mapper.is_cancelled or mapper.progress is not None)
        self.export.setEnabled(mapper.can_export())
        self.legend.show_map(mapper.fresh, self.context.theme, display.units)
        self.measurements.setText(" ".join(measurements(mapper.fresh, display.units)) if mapper.fresh else "")
        self.measurements.setVisible(bool(self.measurements.text()))
        self.status.setText(self._status() if display.shows("workspace") else "Choose a map, or tick Show.")

    def _status(self) -> str:
        mapper = self.mapper
        shown = mapper.fresh
        if shown is None:
            return "Cancelled." if mapper.is_cancelled else "Working…"
        data = shown.data
        units = self.context.session.display.units
        if isinstance(data, Slice):
            resolution = f"Grid of {units.length.text(data.spacing)}."
        elif isinstance(data, Envelopes):
            resolution = f"Cells of about {rough_length(data.outer.grid.spacing.max(), units, digits=1)}."
        else:
            resolution = f"{len(shown.drawn[0]):,} points."
        if mapper.is_cancelled:
            stage = "Cancelled."
        elif mapper.progress is not None:
            stage = "A first estimate…" if data.is_preview else "Refining…"
        elif not len(shown.drawn[0]):
            return "Nothing here is reached."
        else:
            stage = shown.request.kind.finding(data.values) or "Click to move the target."
        return f"{resolution} {stage}"

    def _cancel_or_restart(self) -> None:
        if self.mapper.is_cancelled:
            self.mapper.start()
        else:
            self.mapper.cancel()

    def _radios(self, setting: str, options: dict[str, tuple[str, str]]) -> dict[str, QRadioButton]:
        """A radio button for each value of a setting, from its text and its tip."""
        group = QButtonGroup(self)
        radios = {}
        for key, (text, tip) in options.items():
            radios[key] = QRadioButton(text)
            radios[key].setToolTip(tip)
            radios[key].clicked.connect(lambda _=False, key=key: self.mapper.choose(**{setting: key}))
            group.addButton(radios[key])
        return radios


def _progress_bar() -> QProgressBar:
    """A thin bar that keeps its place while it is hidden, so that the tab does not jump."""
    bar = QProgressBar(maximum=_PROGRESS_STEPS, textVisible=False)
    bar.setAccessibleName("Progress")
    bar.setFixedHeight(6)
    policy = bar.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    bar.setSizePolicy(policy)
    return bar
