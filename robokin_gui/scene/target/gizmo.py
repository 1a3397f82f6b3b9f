"""The target, with the arrows, rings and centre handle that drag it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, cross, frame_along, pose, unit
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Shape, Sketch, spanning
from robokin_gui.scene.target.rings import Ring, rings_of
from robokin_gui.scene.theme import rgba
from robokin_gui.session import commands
from robokin_gui.session.session import Command, Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.target.digits import Digits

Drag = Callable[[Pointer], Command | None]  # what a pointer's place asks for, if anything

ARROW, RING, CENTRE, GRIP = 74.0, 44.0, 7.0, 7.0  # pixels
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 41))


def _on_each_axis(start: float, end: float, radius: float) -> Array:
    return np.concatenate(
        [spanning(start * np.eye(3), end * np.eye(3), radius), np.tile(IDENTITY[3], (3, 1, 1))], axis=1
    )


_ARROW_SHAPES: dict[Shape, Array] = {
    "cylinder": _on_each_axis(2 * CENTRE, ARROW - 12, 1.7),
    "cone": _on_each_axis(ARROW - 12, ARROW, 4.8),
}


@dataclass(frozen=True, eq=False)
class Handles:
    """Where the handles are. An arm gets only those that it can follow."""

    centre: Array
    pixel: float  # metres
    axes: Array  # (3, 3), by rows
    arrows: list[int]
    rings: list[Ring]

    @classmethod
    def of(cls, stage: Stage) -> "Handles":
        state = stage.snapshot.state
        plane = state.robot.chain.plane
        centre = state.target[:3, 3]
        axes = np.eye(3) if plane is None else plane[:3, :3].T
        end_on = np.abs(axes @ stage.projection.towards_viewer) > 0.97
        arrows = [axis for axis in range(3 if plane is None else 2) if not end_on[axis]]
        return cls(centre, stage.projection.pixel_size(centre), axes, arrows, rings_of(state))

    def arrow_ends(self) -> tuple[Array, Array]:
        along = self.axes[self.arrows] * self.pixel
        return self.centre + 2 * CENTRE * along, self.centre + ARROW * along

    def ring_points(self) -> Array:
        """(rings, N, 3)"""
        u, v, _ = frame_along(np.reshape([ring.axis for ring in self.rings], (-1, 3))).transpose(2, 0, 1)[:, :, None]
        return np.asarray(self.centre + RING * self.pixel * (_CIRCLE.real[:, None] * u + _CIRCLE.imag[:, None] * v))


class GizmoLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot, theme, handles = stage.snapshot, stage.theme, Handles.of(stage)
        centre, pixel = handles.centre, handles.pixel
        reached = bool(snapshot.state.solution.rows)

        def colour(key: tuple[str, int], axis: int | None) -> Array:
            return rgba(theme.text if stage.hovered == key else theme.accent if axis is None else theme.axes[axis])

        grown = 1.35 if stage.hovered == ("centre", 0) else 1.0
        sketch.balls(centre, CENTRE * pixel * grown, theme.accent if reached else theme.warning, top=True)
        if snapshot.robot.chain.plane is None:
            foot = (centre[0], centre[1], snapshot.robot.body.floor)
            sketch.segments(centre, foot, rgba(theme.muted, 0.7), 1.2, dashed=True)
        if not reached:
            _draw_miss(sketch, stage, pixel)
        if not stage.exporting and handles.arrows:
            place = pose(handles.axes.T * pixel, centre)
            colours = np.array([colour(("arrow", axis), axis) for axis in handles.arrows])
            for shape, matrices in _ARROW_SHAPES.items():
                sketch.shapes(shape, place @ matrices[handles.arrows], colours, "top")
        if not stage.exporting and handles.rings:
            points = handles.ring_points()
            colours = np.array([colour(("ring", index), ring.colour) for index, ring in enumerate(handles.rings)])
            ring_colours = np.repeat(colours[:, None], points.shape[1] - 1, axis=1)
            ring_colours[..., 3] = np.where(
                (points[:, 1:] - centre) @ stage.projection.towards_viewer < -pixel, 0.3, 0.95
            )
            sketch.line(points, ring_colours, 2.4, layer="top")

    def pick(self, pointer: Pointer) -> Hit | None:
        handles, target = Handles.of(pointer.stage), pointer.stage.snapshot.state.target
        centre = handles.centre
        if pointer.near_segments(centre, centre)[0] <= CENTRE + 4:
            plane = pointer.stage.snapshot.robot.chain.plane
            normal = pointer.stage.projection.towards_viewer if plane is None else plane[:3, 2]
            return self._hit(("centre", 0), "Drag to move the target", _in_plane(pointer, target, normal))
        to_arrows = pointer.near_segments(*handles.arrow_ends())[0]
        if to_arrows.min(initial=np.inf) <= GRIP:
            axis = handles.arrows[int(np.argmin(to_arrows))]
            return self._hit(("arrow", axis), f"Drag along {'xyz'[axis]}", _along(pointer, target, handles.axes[axis]))
        points = handles.ring_points()
        to_rings, nearest = pointer.near_segments(points[:, :-1], points[:, 1:])
        if to_rings.min(initial=np.inf) <= GRIP:
            behind = (nearest - centre) @ pointer.stage.projection.towards_viewer < 0
            index = int(np.argmin((to_rings + 2 * behind).min(axis=1)))
            ring = handles.rings[index]
            return self._hit(("ring", index), ring.hint, _about(pointer, centre, ring))
        return None

    def extent(self, snapshot: Snapshot) -> Array:
        margin = 0.13 * snapshot.robot.chain.size * np.vstack([np.eye(3), -np.eye(3)])
        return np.asarray(snapshot.state.target[:3, 3] + margin)

    def _hit(self, key: tuple[str, int], hint: str, command_for: Drag) -> Hit:
        def drag(pointer: Pointer) -> None:
            if (command := command_for(pointer)) is not None:
                self._session.stream(command, "Move target")

        return Hit(Rank.HANDLE, 0.0, hint, key, drag=drag)


def _draw_miss(sketch: Sketch, stage: Stage, pixel: float) -> None:
    """The gap from the tool to a target that it cannot reach, and the orientation that was asked for."""
    snapshot, theme = stage.snapshot, stage.theme
    target, miss = snapshot.state.target, snapshot.state.solution.result.miss
    centre = target[:3, 3]
    sketch.segments(snapshot.tool[:3, 3], centre, theme.warning, 2.5, dashed=True, layer="top")
    if miss and miss.cause == "orientation":
        approach = target[:3, 2 if snapshot.robot.chain.plane is None else 0]
        sketch.arrows(
            centre - 95 * pixel * approach, centre - 9 * pixel * approach, 2.4 * pixel, theme.warning, top=True
        )
        sketch.label(centre, f"{snapshot.units.angle.text(miss.angle)} off", theme.warning, (0, 62))
    elif miss:
        sketch.label(centre, f"{snapshot.units.length.text(miss.distance)} out of reach", theme.warning, (0, 62))


def _in_plane(start: Pointer, target: Array, normal: Array) -> Drag:
    grabbed = start.on_plane(target[:3, 3], normal)

    def drag(pointer: Pointer) -> Command | None:
        point = pointer.on_plane(target[:3, 3], normal)
        return None if point is None or grabbed is None else _shifted(target, point - grabbed)

    return drag


def _along(start: Pointer, target: Array, axis: Array) -> Drag:
    grabbed = start.along_line(target[:3, 3], axis)

    def drag(pointer: Pointer) -> Command | None:
        reach = pointer.along_line(target[:3, 3], axis)
        return None if reach is None or grabbed is None else _shifted(target, axis * (reach - grabbed))

    return drag


def _shifted(target: Array, shift: Array) -> Command:
    return lambda state: commands.place_target(state, target[:3, 3] + shift, dragged_from=target)


def _about(start: Pointer, centre: Array, ring: Ring) -> Drag:
    axis = ring.axis
    grabbed = start.on_plane(centre, axis) if abs(start.ray[1] @ axis) > 0.25 else None

    def drag(pointer: Pointer) -> Command | None:
        if grabbed is None:  # a ring seen edge-on is rolled by dragging along it
            rolling = unit(cross(axis, -start.ray[1])) @ start.stage.projection.eye[:3, :2]
            angle = rolling @ (pointer.x - start.x, start.y - pointer.y) / RING
        elif (point := pointer.on_plane(centre, axis)) is not None:
            angle = np.arctan2(cross(grabbed - centre, point - centre) @ axis, (grabbed - centre) @ (point - centre))
        else:
            return None
        return lambda state: commands.set_goal(state, ring.turned(float(angle)), Digits(state.digits.lengths))

    return drag
