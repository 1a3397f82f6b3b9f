"""The branches side by side, as in a textbook's figure of an arm's postures: each a solid arm in a cell of its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.arm.limits import draw_limits
from robokin_gui.scene.arm.solid import ArmLayer
from robokin_gui.scene.branches.arrangement import Arrangement
from robokin_gui.scene.branches.camera import GridCamera
from robokin_gui.scene.branches.captions import caption_absence, caption_branch
from robokin_gui.scene.branches.choosing import branch_hit
from robokin_gui.scene.branches.layout import CellLayout, cell_layout
from robokin_gui.scene.branches.reversed_axes import ReversedAxes
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Box, Inset, Sketch, around
from robokin_gui.scene.target.gizmo import GizmoLayer
from robokin_gui.scene.theme import rgba
from robokin_gui.session.branch_lines import branch_lines
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row

_FULL_SIZE = 420  # pixels; in a smaller picture the gizmo and the lines are scaled down
_SMALLEST_SCALE = 0.55
_TARGET_RADIUS = 6.0  # pixels at full size


class _Cell(NamedTuple):
    slot: int | None  # None for the one cell that there is when no branch exists
    row: Row | None  # None if the branch has vanished during a drag
    box: Box


class _InCell(NamedTuple):
    """The key of a `Hit` in a cell."""

    slot: int | None
    handle: object  # the key of the gizmo's handle under the pointer, if any


@dataclass(frozen=True, eq=False)
class _Plan:
    """Where everything is in one picture of the grid."""

    cells: list[_Cell]
    names: dict[int, str]
    layout: CellLayout
    stage: Stage  # as each cell sees it
    frames: Array  # (branches, m + 2, 4, 4) of `Snapshot.rows`
    reversed_axes: ReversedAxes
    scale: float  # the view's pixels for each of a cell's projection

    def pointer_in(self, cell: _Cell, pointer: Pointer) -> Pointer:
        picture = self.layout.picture(cell.box)
        return Pointer(self.stage, (pointer.x - picture.left) / self.scale, (pointer.y - picture.top) / self.scale)


class BranchGrid(Layer):
    """It is drawn instead of the `scene`'s layers, from which it takes the arm's surroundings and the gizmo."""

    def __init__(self, session: Session, arm: ArmLayer, scene: Callable[[Snapshot], list[Layer]]) -> None:
        self.camera = GridCamera()
        self._session = session
        self._arm = arm
        self._scene = scene
        self._arrangement = Arrangement()
        self._arranged_for: Robot | None = None

    def slots(self, stage: Stage) -> list[int]:
        """Those of the branches that are shown, in reading order."""
        return [cell.row.slot for cell in self._plan(stage).cells if cell.row]

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        plan = self._plan(stage)
        pictures = {cell.slot: Sketch() for cell in plan.cells}
        self._draw_shared(list(pictures.values()), plan.stage)
        if snapshot.rows:
            self._draw_branches([pictures[row.slot] for row in snapshot.rows], plan)
            boxes = {cell.slot: plan.layout.picture(cell.box) for cell in plan.cells}
            plan.reversed_axes.write_names(sketch, plan.stage, [boxes[row.slot] for row in snapshot.rows])
        lines = dict(zip(snapshot.rows, branch_lines(snapshot, snapshot.rows), strict=True))
        for cell in plan.cells:
            picture = pictures[cell.slot]
            sketch.insets.append(Inset(picture, plan.stage.projection, plan.layout.picture(cell.box)))
            if cell.row:
                caption_branch(sketch, stage, plan.layout, cell.box, cell.row.slot, lines[cell.row])
            else:
                caption_absence(sketch, stage, plan.layout, cell.box, *_absence(snapshot, plan, cell))
            shows_nearest = _shows_nearest_approach(snapshot, cell)
            if shows_nearest:
                self._arm.draw(picture, plan.stage)
            hovered = stage.hovered
            is_hovered = isinstance(hovered, _InCell) and hovered.slot == cell.slot
            if (is_hovered or shows_nearest) and (gizmo := self._gizmo(snapshot)):
                gizmo.draw(
                    picture, replace(plan.stage, hovered=hovered.handle if isinstance(hovered, _InCell) else None)
                )

    def pick(self, pointer: Pointer) -> Hit | None:
        """A click anywhere in a cell picks its branch, and a drag on the gizmo there moves the target."""
        snapshot = pointer.stage.snapshot
        plan = self._plan(pointer.stage)
        cell = next((cell for cell in plan.cells if cell.box.contains(pointer.x, pointer.y)), None)
        if cell is None:
            return None
        hit = branch_hit(self._session, snapshot, cell.row, 0.0) if cell.row else Hit(Rank.BODY, 0.0)
        gizmo = self._gizmo(snapshot)
        in_picture = plan.layout.picture(cell.box).contains(pointer.x, pointer.y)
        handle = gizmo.pick(plan.pointer_in(cell, pointer)) if gizmo and in_picture else None
        if handle is None or (drag := handle.drag) is None:
            says_more = "\n" in hit.hint  # than the name, which the cell shows anyway
            return replace(hit, key=_InCell(cell.slot, None), hint=hit.hint if says_more else "")
        key = _InCell(cell.slot, handle.key)
        return replace(hit, key=key, hint=handle.hint, drag=lambda moved: drag(plan.pointer_in(cell, moved)))

    def _plan(self, stage: Stage) -> _Plan:
        snapshot = stage.snapshot
        arrangement = self._arrange(stage)
        layout = _layout(stage, arrangement.rows, arrangement.columns, frozenset(arrangement.names.values()))
        rows = {row.slot: row for row in snapshot.rows}
        cells = [_Cell(slot, rows.get(slot), layout.cell(*arrangement.places[slot])) for slot in arrangement.slots]

        frames = snapshot.robot.chain.frames(snapshot.drawn_q(snapshot.rows))
        shapes = self._arm.shapes(snapshot)
        reversed_axes = ReversedAxes.of(shapes, frames)
        if snapshot.rows:
            points = np.vstack([shapes.extent(frames), *reversed_axes.tips])
        else:
            points = np.vstack([shapes.extent(snapshot.frames[None]), snapshot.state.target[:3, 3]])
        scale = min(max(min(layout.picture_size) / _FULL_SIZE, _SMALLEST_SCALE), 1.0)
        projection = self.camera.projection(stage, points, layout.picture_size, scale)
        cell_stage = replace(stage, projection=projection, hovered=None, pixel_ratio=stage.pixel_ratio * scale)
        lowest = np.nan_to_num(projection.project(points)[:, 1].max(), nan=np.inf)
        layout = layout.with_free_height(scale * (projection.height - float(lowest)))
        cells = cells or [_Cell(None, None, layout.cell(0, 0))]
        return _Plan(cells, dict(arrangement.names), layout, cell_stage, frames, reversed_axes, scale)

    def _arrange(self, stage: Stage) -> Arrangement:
        """An exported picture may have another shape than the view, and must leave the view's cells where they are."""
        snapshot = stage.snapshot
        names = frozenset(row.branch.label for row in snapshot.rows)

        def merit(rows: int, columns: int) -> float:
            return _layout(stage, rows, columns, names).merit

        if snapshot.dragging:
            arrangement = self._arrangement.during_drag(snapshot.rows, merit)
        elif snapshot.robot is self._arranged_for:
            arrangement = self._arrangement.at_rest(snapshot.rows, merit)
        else:
            arrangement = Arrangement.of(snapshot.rows, merit)
        if not stage.exporting:
            self._arrangement = arrangement
            self._arranged_for = snapshot.robot
        return arrangement

    def _draw_shared(self, pictures: list[Sketch], stage: Stage) -> None:
        """What is the same in every cell: the arm's surroundings, and the target."""
        shared = Sketch()
        for layer in self._scene(stage.snapshot):
            layer.draw_surroundings(shared, stage)
        target = stage.snapshot.state.target[:3, 3]
        colour = stage.theme.accent if stage.snapshot.rows else stage.theme.warning
        shared.shapes("ball", around(target, _TARGET_RADIUS * stage.projection.pixel_size(target)), colour, "arm")
        for picture in pictures:
            picture.include(shared)

    def _draw_branches(self, pictures: list[Sketch], plan: _Plan) -> None:
        """One picture for each of `Snapshot.rows`."""
        snapshot = plan.stage.snapshot
        theme = plan.stage.theme
        shapes = self._arm.shapes(snapshot)
        q = np.array([row.branch.q for row in snapshot.rows])
        colours = np.array([rgba(theme.branch(row.slot)) for row in snapshot.rows])
        shapes.draw_solid(pictures, plan.frames, q, theme, colours)
        plan.reversed_axes.draw(pictures, plan.stage)
        for picture, row, frames in zip(pictures, snapshot.rows, plan.frames, strict=True):
            shapes.model.draw_lines(picture, frames, theme)
            if snapshot.shows("limits") and row.slot in (snapshot.state.solution.slot, snapshot.display.hovered_slot):
                draw_limits(picture, plan.stage, frames, row.branch.q)

    def _gizmo(self, snapshot: Snapshot) -> Layer | None:
        return next((layer for layer in self._scene(snapshot) if isinstance(layer, GizmoLayer)), None)


def _layout(stage: Stage, rows: int, columns: int, names: frozenset[str]) -> CellLayout:
    return cell_layout((stage.projection.width, stage.projection.height), rows, columns, names, stage.text_pixels)


def _shows_nearest_approach(snapshot: Snapshot, cell: _Cell) -> bool:
    """With the target out of reach, the arm stays in the cell of the branch that it was on."""
    return not snapshot.rows and cell.slot in (None, snapshot.state.solution.slot)


def _absence(snapshot: Snapshot, plan: _Plan, cell: _Cell) -> tuple[str, str]:
    """The name and the note of a cell without a branch."""
    if cell.slot is None:
        return "No branch", "the arm's nearest approach"
    is_hidden = snapshot.state.solution.row(cell.slot) is not None
    return plan.names[cell.slot], "outside the limits" if is_hidden else "does not exist here"
