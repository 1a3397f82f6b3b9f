"""A joint's allowed range, and any excess in red, drawn around the joint."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import TURN, unit
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch, arc
from robokin_gui.scene.theme import rgba
from robokin_gui.session import sentences


class LimitLayer(Layer):
    """For each joint past a limit, on the arm or on the ghost pointed at, and for the joint pointed at in the panel."""

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        if not snapshot.shows("limits"):
            return
        q = snapshot.q
        frames = snapshot.frames
        for index, row in enumerate(snapshot.ghosts):
            if row.slot == snapshot.display.hovered_slot:
                q = row.branch.q
                frames = snapshot.ghost_frames[index]
        draw_limits(sketch, stage, frames, q)


def draw_limits(sketch: Sketch, stage: Stage, frames: Array, q: Array) -> None:
    """On one posture: for each joint that is past a limit or is pointed at."""
    snapshot = stage.snapshot
    violations = sentences.violations(snapshot, q)
    for joint in range(len(q)):
        if joint in violations or joint == snapshot.display.hovered_joint:
            draw_limit(sketch, stage, frames, joint, q[joint], violations.get(joint, ""))


def draw_limit(sketch: Sketch, stage: Stage, frames: Array, joint: int, value: float, violation: str) -> None:
    """One joint's range, and the words of its `violation` if it has one."""
    chain = stage.snapshot.robot.chain
    draw = _draw_prismatic_range if chain.prismatic[joint] else _draw_revolute_range
    place = draw(sketch, stage, frames, joint, value)
    if violation:
        centre = frames[chain.joint_axes[joint] + 1, :3, 3]
        outward = np.nan_to_num(unit(np.diff(stage.projection.project([centre, place]), axis=0)[0]))
        clearance = (0.29 * len(violation) + 1, 1.8)  # in heights of a letter
        dx, dy = outward * clearance * stage.text_pixels
        sketch.label(place, violation, stage.theme.violation, (dx, dy))


def _draw_revolute_range(sketch: Sketch, stage: Stage, frames: Array, joint: int, value: float) -> Array:
    """Returns the place for a label."""
    chain = stage.snapshot.robot.chain
    theme = stage.theme
    index = chain.joint_axes[joint]
    frame = frames[index + 1]
    centre = frame[:3, 3]
    axis = frame[:3, 2]
    gear_ratio = chain.coupling[index, joint]
    link = chain.links[index + 1, :3, 3] * (1, 1, 0)
    direction = frame[:3, :3] @ unit(link) if np.linalg.norm(link) > 1e-6 * chain.size else frame[:3, 0]
    spoke = direction * 4.6 * stage.snapshot.robot.body.link_radii[index + 1]
    lower, upper = chain.span[joint]

    def sweep(start: float, stop: float) -> Array:
        points = arc(0.0, axis, spoke, gear_ratio * (start - value), gear_ratio * (stop - value))
        # What covers more than a turn is a spiral, so that it does not hide itself.
        spirals = max(upper, value) - min(lower, value) > TURN + 1e-9
        turns = np.linspace(start - lower, stop - lower, len(points))[:, None] / max(TURN, (upper - lower) / 3)
        return np.asarray(centre + points * np.clip(1 + 0.22 * spirals * turns, 0.5, 2))

    allowed = sweep(lower, upper)
    sketch.fan(centre, allowed, rgba(theme.accent, 0.16), "top")
    sketch.line(np.vstack([centre, allowed, centre]), theme.accent, 2.0, layer="top")
    excess = sweep(np.clip(value, *chain.limits[joint]), value)
    colour = theme.violation if chain.limits[joint, 0] > value or value > chain.limits[joint, 1] else theme.text
    sketch.fan(centre, excess, rgba(colour, 0.5), "top")
    sketch.line(np.vstack([excess, centre]), colour, 3.5, layer="top")
    return np.asarray(excess[len(excess) // 2])


def _draw_prismatic_range(sketch: Sketch, stage: Stage, frames: Array, joint: int, value: float) -> Array:
    """Returns the place for a label."""
    chain = stage.snapshot.robot.chain
    theme = stage.theme
    index = chain.joint_axes[joint]
    frame = frames[index + 1]
    radius = stage.snapshot.robot.body.link_radii[index + 1]
    # The two limits, the nearest allowed value, and the value
    values = np.array([*chain.span[joint], np.clip(value, *chain.limits[joint]), value])
    points = frame[:3, 3] + np.outer((values - value) * chain.coupling[index, joint], frame[:3, 2])
    aside = radius * frame[:3, 0]
    sketch.segments(points[0] + 2.5 * aside, points[1] + 2.5 * aside, theme.accent, 3.0, layer="top")
    sketch.segments(points + 1.8 * aside, points + 3.2 * aside, theme.accent, 2.0, layer="top")
    sketch.segments(points[2] + 2.5 * aside, points[3] + 2.5 * aside, theme.violation, 5.0, layer="top")
    return np.asarray(points[3] + 2.5 * aside)
