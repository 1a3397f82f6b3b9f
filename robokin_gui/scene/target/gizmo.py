"""The target, with the arrows, rings and ball that drag it."""

from collections.abc import Callable

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import cross, unit
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.target.handles import CENTRE, RING, Handles
from robokin_gui.scene.target.rings import Ring
from robokin_gui.scene.theme import rgba
from robokin_gui.session import commands
from robokin_gui.session.session import Command, Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.target.digits import Digits

Drag = Callable[[Pointer], Command | None]  # what a pointer's place asks for, if anything

_GRIP = 7.0  # pixels from a handle within which the pointer has it


class GizmoLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        theme = stage.theme
        handles = Handles.of(stage)
        centre = handles.centre
        is_reached = bool(snapshot.state.solution.rows)
        radius = CENTRE * handles.pixel * (1.35 if stage.hovered == ("centre", 0) else 1.0)
        sketch.balls(centre, radius, theme.accent if is_reached else theme.warning, top=True)
        is_figure = stage.exporting and snapshot.schematic  # in which a dashed line is a joint's axis
        if snapshot.robot.chain.plane is None and not is_figure:
            foot = (centre[0], centre[1], snapshot.robot.body.floor)
            sketch.segments(centre, foot, rgba(theme.muted, 0.7), 1.2, dashed=True)
        if not is_reached:
            _draw_miss(sketch, stage, handles.pixel)
        # Beside the tool's own frame the arrows would pass for more of its axes, so there they wait for the pointer.
        has_tool_frame = snapshot.shows("frames") or snapshot.shows("end-frames")
        if not stage.exporting and (not has_tool_frame or handles.has_key(stage.hovered)):
            handles.draw(sketch, theme, stage.hovered)

    def pick(self, pointer: Pointer) -> Hit | None:
        handles = Handles.of(pointer.stage)
        target = pointer.stage.snapshot.state.target
        centre = handles.centre
        if pointer.near_segments(centre, centre)[0] <= CENTRE + 5:
            plane = pointer.stage.snapshot.robot.chain.plane
            normal = pointer.stage.projection.towards_viewer if plane is None else plane[:3, 2]
            return self._hit(("centre", 0), "Drag to move the target", _in_plane(pointer, target, normal))
        to_arrows = pointer.near_segments(*handles.arrow_ends())[0].min(axis=1)
        points = handles.ring_points()
        to_rings, nearest = pointer.near_segments(points[:, :-1], points[:, 1:])
        to_nearest_ring = to_rings.min(initial=np.inf)
        if to_arrows.min(initial=np.inf) <= min(_GRIP, to_nearest_ring):
            axis = handles.arrows[int(np.argmin(to_arrows))]
            hint = _arrow_hint(handles.axes[axis])
            return self._hit(("arrow", axis), hint, _along(pointer, target, handles.axes[axis]))
        if to_nearest_ring <= _GRIP:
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


def _arrow_hint(direction: Array) -> str:
    axis = int(np.abs(direction).argmax())
    return f"Drag along {'xyz'[axis]}" if abs(direction[axis]) > 1 - 1e-9 else "Drag along this arrow"


def _draw_miss(sketch: Sketch, stage: Stage, pixel: float) -> None:
    """The gap from the tool to a target that it cannot reach, and the orientation that was asked for."""
    snapshot = stage.snapshot
    theme = stage.theme
    target = snapshot.state.target
    miss = snapshot.state.solution.result.miss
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
