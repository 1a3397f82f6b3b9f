"""The branches side by side, as in a textbook's figure of an arm's postures: each a solid arm in a cell of its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.frames import draw_frames, named_frames
from robokin_gui.scene.arm.limits import draw_limits
from robokin_gui.scene.arm.overlays import TrailLayer
from robokin_gui.scene.arm.solid import ArmLayer
from robokin_gui.scene.branches.arrangement import Arrangement
from robokin_gui.scene.branches.camera import GridCamera, Slot, aspect_of
from robokin_gui.scene.branches.captions import caption_absence, caption_branch, has_room_for_all
from robokin_gui.scene.branches.choosing import branch_hit
from robokin_gui.scene.branches.layout import CellLayout, cell_layout
from robokin_gui.scene.branches.notices import grid_notice, notice_height, write_notice
from robokin_gui.scene.branches.reversed_axes import ReversedAxes
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.label_layout import LabelMemory
from robokin_gui.scene.render.labels import Captions
from robokin_gui.scene.render.sketch import Box, Inset, Sketch, around
from robokin_gui.scene.target.gizmo import GizmoLayer
from robokin_gui.scene.target.handles import RING
from robokin_gui.scene.theme import rgba
from robokin_gui.session import sentences
from robokin_gui.session.branch_lines import branch_lines
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row

_FULL_SIZE = 420  # pixels; in a smaller picture the gizmo and the lines are scaled down
_SMALLEST_SCALE = 0.55
_TARGET_RADIUS = 6.0  # pixels at full size, as is the next
_GIZMO_REACH = 1.65 * RING  # to just beyond the arrows' tips


class _Cell(NamedTuple):
    slot: Slot
    row: Row | None  # None if the branch has vanished during a drag, or if none exists
    name: str
    box: Box
    picture: Box
    stage: Stage  # as its picture sees it

    def pointer(self, in_view: Pointer) -> Pointer:
        """The same place, in the picture's projection."""
        factor = self.stage.projection.width / self.picture.width
        return Pointer(self.stage, (in_view.x - self.picture.left) * factor, (in_view.y - self.picture.top) * factor)

    @property
    def shows_target(self) -> bool:
        projection = self.stage.projection
        viewport = Box(0, 0, projection.width, projection.height)
        return viewport.contains(*projection.project(self.stage.snapshot.state.target[:3, 3]))

    def is_near_target(self, in_view: Pointer) -> bool:
        target = self.stage.snapshot.state.target[:3, 3]
        return self.shows_target and bool(self.pointer(in_view).near_segments(target, target)[0] <= _GIZMO_REACH)


class _InCell(NamedTuple):
    """The key of a `Hit` in a cell."""

    slot: Slot
    handle: object = None  # the key of the gizmo's handle under the pointer


@dataclass(frozen=True, eq=False)
class _Plan:
    """Where everything is in one picture of the grid. Arrays have a posture for each of `Snapshot.rows`."""

    cells: dict[Slot, _Cell]  # in reading order
    layout: CellLayout
    frames: Array
    reversed_axes: ReversedAxes


class BranchGrid(Layer):
    """It is drawn instead of the `scene`'s layers, from which it takes the arm's surroundings and the gizmo."""

    def __init__(self, session: Session, arm: ArmLayer, scene: Callable[[Snapshot], list[Layer]]) -> None:
        self.camera = GridCamera()
        self._session = session
        self._arm = arm
        self._scene = scene
        self._arrangement = Arrangement()
        self._arranged_for: Robot | None = None
        self._aspect = 1.0  # of the postures when they were arranged; following it would reshuffle cells in an orbit
        self._banners_bottom = 0.0  # pixels, when no drag was under way

    def reset(self) -> None:
        """Choose the grid's shape and fit the postures afresh."""
        self.camera.reset()
        self._arranged_for = None

    def slots(self, stage: Stage) -> list[int]:
        """Those of the branches that are shown, in reading order."""
        return [cell.row.slot for cell in self._plan(stage).cells.values() if cell.row]

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        plan = self._plan(stage)
        shared = self._shared_sketch(next(iter(plan.cells.values())).stage)
        insets = {}
        for slot, cell in plan.cells.items():
            insets[slot] = Inset(Sketch(), cell.stage.projection, cell.picture)
            insets[slot].sketch.include(shared)
            if cell.row is None:
                caption_absence(sketch, stage, plan.layout, cell.box, cell.name, _why_absent(snapshot, slot))
            if _shows_nearest_approach(snapshot, slot):
                self._arm.draw(insets[slot].sketch, cell.stage)
        sketch.insets += insets.values()
        if snapshot.rows:
            self._draw_branches(sketch, stage, plan, [insets[row.slot] for row in snapshot.rows])
        if gizmo := self._gizmo(snapshot):
            _draw_gizmo(sketch, stage, gizmo, plan, insets)
        write_notice(sketch, stage, grid_notice(stage))

    def pick(self, pointer: Pointer) -> Hit | None:
        """A click anywhere in a cell picks its branch, and a drag on the gizmo there moves the target."""
        snapshot = pointer.stage.snapshot
        plan = self._plan(pointer.stage)
        cell = _cell_under(pointer, plan)
        if cell is None:
            return None
        hit = Hit(Rank.BODY, 0.0)
        if cell.row:
            hit = branch_hit(self._session, snapshot, cell.row, 0.0)
            if has_room_for_all(pointer.stage, plan.layout, *branch_lines(snapshot, [cell.row])):
                hit = replace(hit, hint="")  # it would only cover the arm
        gizmo = self._gizmo(snapshot)
        handle = gizmo.pick(cell.pointer(pointer)) if gizmo and cell.shows_target else None
        if handle is None or (drag := handle.drag) is None:
            return replace(hit, key=_InCell(cell.slot))
        key = _InCell(cell.slot, handle.key)
        return replace(hit, key=key, hint=handle.hint, drag=lambda moved: drag(cell.pointer(moved)))

    def _plan(self, stage: Stage) -> _Plan:
        snapshot = stage.snapshot
        shapes = self._arm.shapes(snapshot)
        frames = snapshot.robot.chain.frames(snapshot.drawn_q(snapshot.rows))
        reversed_axes = ReversedAxes.of(shapes, frames)
        rows: dict[Slot, Row] = {row.slot: row for row in snapshot.rows}
        if rows:
            extents = dict(zip(rows, np.hstack([shapes.extent(frames), reversed_axes.tips]), strict=True))
        else:
            gizmo = self._gizmo(snapshot)
            points = np.vstack([self._arm.extent(snapshot), gizmo.extent(snapshot) if gizmo else snapshot.tool[:3, 3]])
            extents = {None: points}

        aspect = self._aspect if snapshot.robot is self._arranged_for else aspect_of(stage.projection, extents)
        area = self._area(stage)
        arrangement = self._arrange(stage, area, aspect)
        names = frozenset(arrangement.names.values())
        layout = cell_layout(area, arrangement.rows, arrangement.columns, names, stage.text_pixels, aspect)
        places: dict[Slot, tuple[int, int]] = {slot: arrangement.places[slot] for slot in arrangement.slots}
        if not places:
            places = {None: (0, 0)}
        elif not rows:
            extents = {snapshot.state.solution.slot: extents[None]}
        scale = min(max(min(layout.picture_size) / _FULL_SIZE, _SMALLEST_SCALE), 1.0)
        projections = self.camera.projections(stage, extents, list(places), layout.picture_size, scale)

        cells = {}
        for slot, place in places.items():
            box = layout.cell(*place)
            name = "No branch" if slot is None else arrangement.names[slot]
            own = replace(stage, projection=projections[slot], hovered=None, pixel_ratio=stage.pixel_ratio * scale)
            cells[slot] = _Cell(slot, rows.get(slot), name, box, layout.picture(box), own)
        return _Plan(cells, layout.with_free_height(_free_height(cells, extents)), frames, reversed_axes)

    def _area(self, stage: Stage) -> Box:
        """The view between the banners and the notice. Banners come and go in a drag, but must not move its cells."""
        top = self._banners_bottom
        if not stage.snapshot.dragging:
            top = _banners_bottom(stage)
        if not stage.exporting:
            self._banners_bottom = top
        bottom = stage.projection.height - notice_height(stage, grid_notice(stage))
        return Box(0, top, stage.projection.width, bottom - top)

    def _arrange(self, stage: Stage, area: Box, aspect: float) -> Arrangement:
        """An exported picture may have another shape than the view, and must leave the view's cells where they are."""
        snapshot = stage.snapshot
        names = frozenset(row.branch.label for row in snapshot.rows)

        def merit(rows: int, columns: int) -> float:
            return cell_layout(area, rows, columns, names, stage.text_pixels, aspect).merit(aspect)

        if snapshot.dragging:
            arrangement = self._arrangement.during_drag(snapshot.rows, merit)
        elif snapshot.robot is self._arranged_for:
            arrangement = self._arrangement.at_rest(snapshot.rows, merit)
        else:
            arrangement = Arrangement.of(snapshot.rows, merit)
        if not stage.exporting:
            self._arrangement = arrangement
            self._arranged_for = snapshot.robot
            self._aspect = aspect
        return arrangement

    def _shared_sketch(self, stage: Stage) -> Sketch:
        """What is the same in every cell: the arm's surroundings, the tool's trail, and the target."""
        shared = Sketch()
        for layer in self._scene(stage.snapshot):
            layer.draw_surroundings(shared, stage)
        TrailLayer().draw(shared, stage)
        target = stage.snapshot.state.target[:3, 3]
        colour = stage.theme.accent if stage.snapshot.rows else stage.theme.warning
        # In the arm's pass, it needs no call of its own.
        shared.shapes("ball", around(target, _TARGET_RADIUS * stage.projection.pixel_size(target)), colour, "arm")
        return shared

    def _draw_branches(self, sketch: Sketch, stage: Stage, plan: _Plan, insets: list[Inset]) -> None:
        """The arms and their captions. There is an inset for each of `Snapshot.rows`."""
        snapshot = stage.snapshot
        theme = stage.theme
        rows = snapshot.rows
        shapes = self._arm.shapes(snapshot)
        q = np.array([row.branch.q for row in rows])
        colours = np.array([rgba(theme.branch(row.slot)) for row in rows])
        shapes.draw_solid([inset.sketch for inset in insets], plan.frames, q, theme, colours)
        if not snapshot.shows("frames"):  # whose z axes show the same
            plan.reversed_axes.draw(sketch, stage, insets)
        with_arcs = (snapshot.state.solution.slot, snapshot.display.hovered_slot) if snapshot.shows("limits") else ()
        for row, line, frames, inset in zip(rows, branch_lines(snapshot, rows), plan.frames, insets, strict=True):
            cell = plan.cells[row.slot]
            shapes.model.draw_lines(inset.sketch, frames, theme)
            if snapshot.shows("frames"):  # a cell has no room for their letters
                poses, _ = named_frames(replace(snapshot, q=snapshot.drawn_q([row])[0]))
                draw_frames(inset.sketch, cell.stage, poses)
            if row.slot in with_arcs:
                draw_limits(inset.sketch, cell.stage, frames, row.branch.q)
            caption_branch(sketch, stage, plan.layout, cell.box, row.slot, line)

    def _gizmo(self, snapshot: Snapshot) -> Layer | None:
        return next((layer for layer in self._scene(snapshot) if isinstance(layer, GizmoLayer)), None)


def _cell_under(pointer: Pointer, plan: _Plan) -> _Cell | None:
    """The gizmo may reach over its cell's edge, and the pointer stays in that cell while it is on the gizmo."""
    hovered = pointer.stage.hovered
    if isinstance(hovered, _InCell) and (cell := plan.cells.get(hovered.slot)) and cell.is_near_target(pointer):
        return cell
    return next((cell for cell in plan.cells.values() if cell.box.contains(pointer.x, pointer.y)), None)


def _draw_gizmo(sketch: Sketch, stage: Stage, gizmo: Layer, plan: _Plan, insets: dict[Slot, Inset]) -> None:
    """In the cell under the pointer, and in the one that shows a target out of reach."""
    for slot, cell in plan.cells.items():
        hovered = stage.hovered if isinstance(stage.hovered, _InCell) and stage.hovered.slot == slot else None
        if (hovered or _shows_nearest_approach(stage.snapshot, slot)) and cell.shows_target:
            own = insets[slot]._replace(sketch=Sketch())
            gizmo.draw(own.sketch, replace(cell.stage, hovered=hovered.handle if hovered else None))
            sketch.flatten(own)
            insets[slot].sketch.include(own.sketch)


def _shows_nearest_approach(snapshot: Snapshot, slot: Slot) -> bool:
    """Out of reach, the arm is shown in the cell of the branch that it was on."""
    return not snapshot.rows and slot in (None, snapshot.state.solution.slot)


def _banners_bottom(stage: Stage) -> float:
    banners = Sketch()
    Captions(banners, stage, LabelMemory()).banners(sentences.warnings(stage.snapshot))
    return max((text.box.bottom for text in banners.texts), default=0.0)


def _free_height(cells: dict[Slot, _Cell], extents: dict[Slot, Array]) -> float:
    """The pixels that every picture has to spare under its arm."""
    spare = []
    for slot in cells.keys() & extents.keys():
        projection = cells[slot].stage.projection
        lowest = projection.project(extents[slot])[:, 1].max()
        spare.append(0.0 if np.isnan(lowest) else (1 - lowest / projection.height) * cells[slot].picture.height)
    return float(min(spare, default=0.0))


def _why_absent(snapshot: Snapshot, slot: Slot) -> str:
    if slot is None:
        return "the arm's nearest approach"
    return "outside the limits" if snapshot.state.solution.row(slot) else "does not exist here"
