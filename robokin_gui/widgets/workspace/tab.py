"""The Workspace tab: which map, drawn how, and what it says."""

from functools import partial

from PySide6.QtWidgets import QButtonGroup, QProgressBar, QRadioButton

from robokin_gui.kinematics.workspace.fixed_orientation import name_of
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.scene.workspace.layer import DRAWN_POINTS
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Unit
from robokin_gui.session.workspace.request import FIXED_ORIENTATION_MAPS, Request, shows_slice
from robokin_gui.session.workspace.text import explanation
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import ElidedLabel, button, check_box, column, heading, label, row, widget_of
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.workspace.framer import Framer
from robokin_gui.widgets.workspace.legend import LegendPanel
from robokin_gui.widgets.workspace.mapper import Mapper
from robokin_gui.widgets.workspace.plane_controls import PlaneControls

_MAPS = {
    "reachable": ("Reachable", "Where the tool can go at all"),
    "dextrous": ("Dextrous", "Where the tool can take every orientation"),
    "dexterity": ("Share of orientations", "How many of all orientations the tool can take at each point"),
    "branches": (
        "Branches at this orientation",
        "Where the present tool orientation can be held, and in how many ways",
    ),
    "manipulability": ("Manipulability", "How freely the tool can move at each point; zero at a singularity"),
}
_VIEWS = {"cloud": ("Cloud", "Points throughout the workspace"), "slice": ("Slice", "A filled map on a plane")}
_COUNT = Unit("", 1.0, 0)
_PROGRESS_STEPS = 200


class WorkspaceTab(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.mapper = mapper = context.service(Mapper)
        self.shown = check_box(
            "Show", "Draw the map in the 3D view (W)", partial(context.session.show_layer, "workspace")
        )
        self.maps, self.views = self._radios("map", _MAPS), self._radios("view", _VIEWS)
        self.limits = check_box(
            "Respect joint limits", "Switch off to let the turning joints go round", lambda on: mapper.choose(limits=on)
        )
        self.selected_only = check_box(
            "Selected branch only",
            "Count only the branch that the arm is on; it needs branches that have names",
            lambda on: mapper.choose(selected_only=on),
        )
        self.explanation = label(role="muted", wrap=True)
        self.plane = PlaneControls(context, mapper)
        self.cut_away = check_box(
            "Cut away the near half", "Keep the arm in sight", lambda on: mapper.choose(cut_away=on)
        )
        self.points = NumberField(context, "the number of points", step=4000)
        self.points.setToolTip(f"Up to ten million. The first {DRAWN_POINTS:,} are drawn, and all are exported")
        self.points.edited.connect(lambda count: mapper.choose(points=round(count)))
        self._cloud_controls = widget_of(row(self.cut_away, None, label("Points"), self.points))
        self.legend, self.status = LegendPanel(), ElidedLabel(role="muted")
        self.progress = QProgressBar(maximum=_PROGRESS_STEPS, textVisible=False)
        self.progress.setFixedHeight(6)
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)
        self.progress.setAccessibleName("Progress")
        self.cancel = button("Cancel", "Stop refining and keep the picture, or begin again", self._cancel_or_restart)
        self.export = button("Export…", "Write the map's points and values as PLY or CSV", mapper.ask_export)
        self.fit = button(
            "Fit view", "Frame the whole map, and look square on at a slice", context.service(Framer).face
        )
        sections = column(
            column(row(heading("Map"), None, self.shown), *self.maps.values()),
            row(self.limits, None, self.selected_only),
            column(row(heading("Drawn as"), None, *self.views.values()), self.plane, self._cloud_controls),
            column(row(self.fit, self.export, None, self.cancel), self.progress, self.status),
            self.legend,
            self.explanation,
            None,
            margin=8,
        )
        sections.setSpacing(12)
        self.setLayout(sections)
        mapper.on_change = self._refresh_progress

    def refresh(self, snapshot: Snapshot) -> None:
        settings, chain = snapshot.display.workspace, snapshot.robot.chain
        sliced = shows_slice(settings, chain)
        self.shown.setChecked(snapshot.shows("workspace"))
        self.maps[settings.map].setChecked(True)
        self.views["slice" if sliced else "cloud"].setChecked(True)
        self.limits.setChecked(settings.limits)
        self.selected_only.setChecked(settings.selected_only)
        self.selected_only.setEnabled(
            settings.map in FIXED_ORIENTATION_MAPS and bool(name_of(chain, snapshot.robot.home))
        )
        self.explanation.setText(explanation(Request.of(snapshot), snapshot.robot))
        self.plane.setVisible(sliced and chain.plane is None)
        if sliced and chain.plane is None:
            self.plane.refresh(snapshot)
        self._cloud_controls.setVisible(not sliced)
        self.cut_away.setChecked(settings.cut_away)
        self.cut_away.setEnabled(chain.plane is None)
        self.points.show_value(settings.points, _COUNT)
        self._refresh_progress()

    def _refresh_progress(self) -> None:
        if not self.isVisible():
            return
        mapper, display = self.mapper, self.context.session.display
        self.progress.setValue(round(_PROGRESS_STEPS * (mapper.progress or 0)))
        self.progress.setVisible(mapper.progress is not None)
        self.cancel.setText("Restart" if mapper.stopped else "Cancel")
        self.cancel.setEnabled(mapper.stopped or mapper.progress is not None)
        self.export.setEnabled(mapper.can_export())
        self.legend.show_map(mapper.fresh, self.context.theme, display.units)
        self.status.setText(self._status() if "workspace" in display.layers else "Choose a map, or tick Show.")

    def _status(self) -> str:
        mapper, shown = self.mapper, self.mapper.fresh
        if shown is None:
            return "Cancelled." if mapper.stopped else "Working…"
        data, length = shown.data, self.context.session.display.units.length
        detail = (
            f"Grid of {length.text(data.spacing)}" if isinstance(data, Slice) else f"{len(shown.shown[0]):,} points"
        )
        if mapper.stopped:
            return f"{detail}. Cancelled."
        if mapper.progress is not None:
            return f"{detail}, {'a first guess' if data.sketch else 'refining'}…"
        if not len(shown.shown[0]):
            return "Nothing here is reached."
        if shown.request.map == "dextrous" and not (data.values == 1).any():
            return f"{detail}. No point here is dextrous."
        return f"{detail}. Click the map to place the target."

    def _cancel_or_restart(self) -> None:
        if self.mapper.stopped:
            self.mapper.start()
        else:
            self.mapper.cancel()

    def _radios(self, setting: str, options: dict[str, tuple[str, str]]) -> dict[str, QRadioButton]:
        group, radios = QButtonGroup(self), {}
        for key, (text, tip) in options.items():
            radios[key] = QRadioButton(text)
            radios[key].setToolTip(tip)
            radios[key].clicked.connect(lambda _=False, key=key: self.mapper.choose(**{setting: key}))
            group.addButton(radios[key])
        return radios
