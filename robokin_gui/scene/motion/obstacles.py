"""The obstacles and the solid floor, the handles that move and resize an obstacle, and what each branch meets."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.motion.collision import floor_obstacle
from robokin_gui.kinematics.motion.obstacle import SIZE_NAMES, Obstacle, Shape
from robokin_gui.kinematics.transforms import TURN, X, Z, pose
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Shape as Solid
from robokin_gui.scene.render.sketch import Sketch, arc
from robokin_gui.scene.theme import rgba
from robokin_gui.session.motion import obstacles
from robokin_gui.session.motion.branch_marks import branch_marks, find_best
from robokin_gui.session.motion.collisions import checker_for
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot

Edit = Callable[[Pointer], Obstacle | None]  # the obstacle for a pointer, if it has one

_ARROW_PIXELS = 34.0
_KNOB_PIXELS = 9.0
_PICK_PIXELS = 8.0
_END_ON = 0.97  # the cosine to the line of sight beyond which a handle cannot be dragged, and is left out
_SMALLEST = 0.005  # of the arm's size, when dragged
_SOLIDS: dict[Shape, Solid] = {"sphere": "ball", "box": "box", "pipe": "cylinder"}
# For each size of a shape: the axis of its handle, and its share that lies between the centre and the surface.
_KNOBS: dict[Shape, tuple[tuple[int, float], ...]] = {
    "sphere": ((0, 1.0),),
    "box": ((0, 0.5), (1, 0.5), (2, 0.5)),
    "pipe": ((0, 1.0), (2, 0.5)),
}


class ObstacleLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        theme = stage.theme
        checker = checker_for(snapshot.state)
        if not checker.groups:
            return
        struck = checker.overlapped(snapshot.q)
        if snapshot.state.solid_floor:
            _draw_solid_floor(sketch, stage, floor_obstacle(snapshot.robot) in struck)
        chosen = None if stage.exporting else obstacles.being_edited(snapshot)
        for index, obstacle in enumerate(snapshot.state.obstacles):
            colour = theme.warning if obstacle in struck else theme.obstacle
            lit = index == chosen or stage.hovered == ("obstacle", index)
            _draw_obstacle(sketch, obstacle, rgba(colour, 0.85 if lit else 0.65))
        if chosen is not None:
            _draw_handles(sketch, stage, snapshot.state.obstacles[chosen])
        if obstacles.page_is_open(snapshot):
            _label_branches(sketch, stage)

    def draw_surroundings(self, sketch: Sketch, stage: Stage) -> None:
        for obstacle in stage.snapshot.state.obstacles:
            _draw_obstacle(sketch, obstacle, rgba(stage.theme.obstacle, 0.5))

    def pick(self, pointer: Pointer) -> Hit | None:
        snapshot = pointer.stage.snapshot
        chosen = obstacles.being_edited(snapshot)
        if chosen is not None and (hit := self._pick_handle(pointer, chosen)):
            return hit
        depths = [_entry_depth(pointer, obstacle) for obstacle in snapshot.state.obstacles]
        if min(depths, default=np.inf) == np.inf:
            return None
        index = int(np.argmin(depths))
        plane = snapshot.robot.chain.plane
        normal = pointer.stage.projection.towards_viewer if plane is None else plane[:3, 2]
        drag = self._drag(index, _in_plane(pointer, snapshot.state.obstacles[index], normal), "Move obstacle")
        hint = f"{obstacles.name_of(snapshot.state, index)}: drag to move, click to edit"
        return Hit(Rank.BODY, depths[index], hint, ("obstacle", index), click=lambda: self._edit(index), drag=drag)

    def extent(self, snapshot: Snapshot) -> Array:
        """Only the middle of a large obstacle, since framing a whole wall would push the arm into the distance."""
        size = snapshot.robot.chain.size
        points = [np.empty((0, 3))]
        for obstacle in snapshot.state.obstacles:
            spokes = (obstacle.pose[:3, :3] * np.minimum(obstacle.half_extents, size / 2)).T
            points += [obstacle.position + spokes, obstacle.position - spokes]
        return np.concatenate(points)

    def _pick_handle(self, pointer: Pointer, index: int) -> Hit | None:
        obstacle = pointer.stage.snapshot.state.obstacles[index]
        for which, place in _knobs(pointer.stage, obstacle).items():
            if pointer.near_segments(place, place)[0] <= _PICK_PIXELS:
                drag = self._drag(index, _resizing(pointer, obstacle, which), "Resize obstacle")
                hint = f"Drag to change the {SIZE_NAMES[obstacle.shape][which]}"
                return Hit(Rank.HANDLE, 0.5, hint, ("resize", which), drag=drag)
        for axis, ends in _arrows(pointer.stage, obstacle).items():
            if pointer.near_segments(*ends)[0] <= _PICK_PIXELS:
                drag = self._drag(index, _along(pointer, obstacle, np.eye(3)[axis]), "Move obstacle")
                return Hit(Rank.HANDLE, 0.5, f"Drag along {'xyz'[axis]}", ("shift", axis), drag=drag)
        return None

    def _drag(self, index: int, edit: Edit, label: str) -> Callable[[Pointer], None]:
        def drag(pointer: Pointer) -> None:
            if (obstacle := edit(pointer)) is not None:
                self._session.stream(lambda state: obstacles.change(state, index, obstacle), label)
                self._session.show(motion=replace(self._session.display.motion, obstacle=index))

        return drag

    def _edit(self, index: int) -> None:
        self._session.show(tab="motion", motion=replace(self._session.display.motion, page="obstacles", obstacle=index))


def _draw_obstacle(sketch: Sketch, obstacle: Obstacle, colour: Array) -> None:
    matrix = pose(obstacle.pose[:3, :3] * obstacle.half_extents, obstacle.position)
    sketch.shapes(_SOLIDS[obstacle.shape], matrix, colour)


def _draw_solid_floor(sketch: Sketch, stage: Stage, struck: bool) -> None:
    robot = stage.snapshot.robot
    colour = stage.theme.warning if struck else stage.theme.obstacle
    rim = arc(robot.body.foot, Z, 1.15 * robot.chain.size * X, 0, TURN)
    sketch.fan(robot.body.foot, rim, rgba(colour, 0.22))
    sketch.line(rim, rgba(colour, 0.8), 1.5)


def _draw_handles(sketch: Sketch, stage: Stage, obstacle: Obstacle) -> None:
    theme = stage.theme
    pixel = stage.projection.pixel_size(np.array(obstacle.position))
    for axis, (start, tip) in _arrows(stage, obstacle).items():
        colour = theme.text if stage.hovered == ("shift", axis) else theme.axes[axis]
        sketch.arrows(start, tip, 1.7 * pixel, colour, top=True)
    for index, place in _knobs(stage, obstacle).items():
        colour = theme.accent if stage.hovered == ("resize", index) else theme.text
        sketch.boxes(pose(obstacle.pose[:3, :3], place), [_KNOB_PIXELS * pixel] * 3, colour, top=True)


def _label_branches(sketch: Sketch, stage: Stage) -> None:
    """A word on each ghost within limits, at the joint that sets it farthest apart from the other arms."""
    snapshot = stage.snapshot
    marks = branch_marks(snapshot)
    best = find_best(snapshot.state, snapshot.display.motion)
    shown = [index for index, row in enumerate(snapshot.ghosts) if row.branch.within_limits]
    joints = np.concatenate([snapshot.ghost_frames[shown], snapshot.frames[None]])[:, 1:, :3, 3]
    from_other_arms = np.linalg.norm(joints[:, None] - joints, axis=-1).sum(axis=1)
    placed = set()  # ghosts that differ only in the wrist would say the same at one place
    for index, places, distances in zip(shown, joints, from_other_arms, strict=False):
        place = places[np.argmax(distances)]
        slot = snapshot.ghosts[index].slot
        if best and best.row.slot == slot:
            sketch.label(place, "best", stage.theme.accent, (0, -30))
        elif slot in marks and (key := (marks[slot], *np.round(10 * place / snapshot.robot.chain.size))) not in placed:
            placed.add(key)
            sketch.label(place, marks[slot], stage.theme.warning, (0, 30))


def _arrows(stage: Stage, obstacle: Obstacle) -> dict[int, tuple[Array, Array]]:
    """By axis, the ends of each arrow that is not seen end-on."""
    centre = np.array(obstacle.position)
    pixel = stage.projection.pixel_size(centre)
    starts = np.minimum(np.abs(obstacle.pose[:3, :3]) @ obstacle.half_extents, 60 * pixel)
    return {
        axis: (centre + direction * start, centre + direction * (start + _ARROW_PIXELS * pixel))
        for axis, (direction, start) in enumerate(zip(np.eye(3), starts, strict=True))
        if abs(direction @ stage.projection.towards_viewer) < _END_ON
    }


def _knobs(stage: Stage, obstacle: Obstacle) -> dict[int, Array]:
    """By size, the place of its handle, which is on the side away from the arrows."""
    axes = obstacle.pose[:3, :3].T
    return {
        which: obstacle.position - axes[axis] * share * obstacle.size[which]
        for which, (axis, share) in enumerate(_KNOBS[obstacle.shape])
        if abs(axes[axis] @ stage.projection.towards_viewer) < _END_ON
    }


def _entry_depth(pointer: Pointer, obstacle: Obstacle) -> float:
    """About where the line of sight enters the obstacle; infinite if it misses, or starts inside."""
    origin, direction = pointer.ray
    centre = np.array(obstacle.position)
    radius = float(np.linalg.norm(obstacle.half_extents))
    depths = pointer.depth(centre) + np.linspace(-radius, radius, 65)
    points = origin + depths[:, None] * direction
    inside = obstacle.distance(np.stack([points[:-1], points[1:]], axis=1), 1e-6 * radius) < 1e-6 * radius
    return float(depths[np.argmax(inside)]) if inside.any() and depths[np.argmax(inside)] > 0 else np.inf


def _shifted(obstacle: Obstacle, shift: Array) -> Obstacle:
    return replace(obstacle, position=tuple(obstacle.position + shift))


def _in_plane(start: Pointer, obstacle: Obstacle, normal: Array) -> Edit:
    centre = np.array(obstacle.position)
    grabbed = start.on_plane(centre, normal)

    def edit(pointer: Pointer) -> Obstacle | None:
        point = pointer.on_plane(centre, normal)
        return None if point is None or grabbed is None else _shifted(obstacle, point - grabbed)

    return edit


def _pulled(start: Pointer, pointer: Pointer, obstacle: Obstacle, axis: Array) -> float | None:
    """How far along the axis the pointer has moved since the `start` of the drag."""
    grabbed = start.along_line(np.array(obstacle.position), axis)
    now = pointer.along_line(np.array(obstacle.position), axis)
    return None if grabbed is None or now is None else now - grabbed


def _along(start: Pointer, obstacle: Obstacle, axis: Array) -> Edit:
    def edit(pointer: Pointer) -> Obstacle | None:
        pull = _pulled(start, pointer, obstacle, axis)
        return None if pull is None else _shifted(obstacle, pull * axis)

    return edit


def _resizing(start: Pointer, obstacle: Obstacle, which: int) -> Edit:
    axis, share = _KNOBS[obstacle.shape][which]

    def edit(pointer: Pointer) -> Obstacle | None:
        if (pull := _pulled(start, pointer, obstacle, -obstacle.pose[:3, axis])) is None:
            return None
        size = list(obstacle.size)
        size[which] = max(size[which] + pull / share, _SMALLEST * start.stage.snapshot.robot.chain.size)
        return replace(obstacle, size=tuple(size))

    return edit
