"""The climber's scene: the pipes to click on, the grips in reach, the picked grip and the footholds ahead."""

from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.grips import Reason
from robokin_gui.kinematics.climb.inchworm import pipe_radius
from robokin_gui.kinematics.climb.pipes import Grip
from robokin_gui.kinematics.transforms import TURN, Z, rot_z, transform_points, unit
from robokin_gui.scene.arm.ghosts import GhostLayer
from robokin_gui.scene.climb.inchworm import gripper_boxes
from robokin_gui.scene.climb.pipes import PIPE_COLOURS, draw_pipework
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Sketch, arc
from robokin_gui.scene.target.gizmo import GizmoLayer
from robokin_gui.scene.target.work_plane import WorkPlaneLayer
from robokin_gui.scene.theme import rgba
from robokin_gui.session.climb.climbing import Pick, Site, Underway, shown_pick, shown_site
from robokin_gui.session.climb.master_device import Stopped
from robokin_gui.session.climb.words import MANOEUVRES, REFUSAL_LABELS
from robokin_gui.session.snapshot import Snapshot

_FOOTHOLD_COLOUR = "#dcff78"  # it is seen against the pipes, so it suits both themes


class ClimbController(Protocol):
    """What the layer needs of whoever runs the climb."""

    def grip(self, grip: Grip) -> None:
        """Answer a click on a pipe."""

    def underway(self, snapshot: Snapshot) -> Underway | None:
        """Where the arm is in a climb, if it is in the middle of one."""

    def stop_in(self, snapshot: Snapshot) -> Stopped | None:
        """What stopped the gripper, if it could not follow the master."""


@dataclass(frozen=True)
class _Hovered:
    grip: Grip


class ClimbLayer(Layer):
    def __init__(self, climber: ClimbController) -> None:
        self._climber = climber

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        theme = stage.theme
        self.draw_surroundings(sketch, stage)
        site = shown_site(snapshot)
        if site is None:
            return
        inside_arm, pipe_axis = transform_points(site.worm.base, np.outer([1, -1], site.pipework.radius * Z))
        sketch.label(pipe_axis, "base", theme.accent, _screen_offset(stage, inside_arm, pipe_axis, 30))

        if underway := self._climber.underway(snapshot):
            _draw_climb(sketch, stage, site, underway)
        elif snapshot.display.tab == "climb":
            sketch.balls(site.in_reach, 0.3 * site.pipework.radius, _FOOTHOLD_COLOUR)
        if pick := shown_pick(snapshot):
            _draw_pick(sketch, stage, site, pick)
        if stop := self._climber.stop_in(snapshot):
            sketch.segments(snapshot.tool[:3, 3], stop.wanted, theme.warning, 2.5, dashed=True, layer="top")
            sketch.label(stop.wanted, stop.sentence, theme.warning, (0, 24))
        if isinstance(stage.hovered, _Hovered):
            _draw_ring(sketch, site, stage.hovered.grip, theme.text)

    def draw_surroundings(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        if site := shown_site(snapshot):
            draw_pipework(sketch, site.pipework, stage.theme, site.robot.body.floor, site.worm.size, snapshot.schematic)
        elif snapshot.robot.look.mount == "gripper":
            _draw_stub(sketch, snapshot)

    def pick(self, pointer: Pointer) -> Hit | None:
        site = shown_site(pointer.stage.snapshot)
        grip = site.pipework.pick(*pointer.ray) if site else None
        if site is None or grip is None:
            return None
        depth = pointer.depth(site.pipework.surface(*grip)[:3, 3])
        return Hit(Rank.BODY, depth, "Click to grip here", _Hovered(grip), click=partial(self._climber.grip, grip))

    def hides(self, snapshot: Snapshot) -> tuple[type[Layer], ...]:
        """In the Climb tab the pipes and the pad move the gripper, and a walking climber is best seen alone."""
        if self._climber.underway(snapshot):
            return GizmoLayer, WorkPlaneLayer, GhostLayer
        return (GizmoLayer, WorkPlaneLayer) if snapshot.display.tab == "climb" else ()

    def extent(self, snapshot: Snapshot) -> Array:
        site = shown_site(snapshot)
        if site is None:
            return super().extent(snapshot)
        under = np.subtract(site.pipework.flanges[0].position, (0, 0, 0.45 * site.worm.size))
        return np.vstack([site.pipework.capsules[0].reshape(-1, 3), under])


def _screen_offset(stage: Stage, start: Array, end: Array, pixels: float) -> tuple[float, float]:
    """An offset of so many `pixels`, in the direction on screen from `start` to `end`."""
    x, y = (pixels * unit((end - start) @ stage.projection.eye[:3, :2] * (1, -1))).tolist()
    return x, y


def _draw_stub(sketch: Sketch, snapshot: Snapshot) -> None:
    """A short piece of pipe, so that the base has something to grip."""
    radius = pipe_radius(snapshot.robot)
    ends = transform_points(snapshot.robot.chain.links[0], radius * np.array([(-3, 0, -1), (3, 0, -1)]))
    sketch.tubes(ends[0], ends[1], radius, PIPE_COLOURS[0])


def _draw_ring(sketch: Sketch, site: Site, grip: Grip, colour: str) -> None:
    radius = site.pipework.radius
    along, _, out, point = site.pipework.surface(*grip)[:3].T
    sketch.line(arc(point - radius * out, along, 1.08 * radius * out, 0, TURN), colour, 2.5)
    sketch.balls(point, 0.25 * radius, colour)


def _draw_climb(sketch: Sketch, stage: Stage, site: Site, underway: Underway) -> None:
    footholds = underway.footholds_ahead
    _draw_ring(sketch, site, footholds[0], _FOOTHOLD_COLOUR)
    points = np.array([site.pipework.surface(*grip)[:3, 3] for grip in footholds])
    sketch.balls(points, 0.34 * site.pipework.radius, _FOOTHOLD_COLOUR)
    # The caption rides above the arm, and clear of the word at its base.
    joints = stage.snapshot.frames[1:, :3, 3]
    base = site.worm.base[:3, 3]
    rise = stage.projection.project(base)[1] - stage.projection.project(joints)[:, 1].min()
    sketch.label(base, MANOEUVRES[underway.manoeuvre], stage.theme.text, (0, -max(float(np.nan_to_num(rise)) + 30, 56)))


def _draw_pick(sketch: Sketch, stage: Stage, site: Site, pick: Pick) -> None:
    theme = stage.theme
    refusal = pick.attempt.refusal
    colour = theme.warning if refusal else _FOOTHOLD_COLOUR
    _draw_ring(sketch, site, pick.attempt.grip, colour)
    if refusal is None:
        return
    pose = pick.attempt.pose
    radius = site.pipework.radius
    sketch.shapes("box", pose @ gripper_boxes(radius)[0], rgba(colour, 0.75))
    wrist = transform_points(pose, (0, 0, -site.worm.lengths[3]))
    sketch.arrows(wrist, pose[:3, 3], 0.14 * radius, colour, top=True)
    _, away_from_pipe = _screen_offset(stage, pose[:3, 3], wrist, 1)
    sketch.label(wrist, REFUSAL_LABELS[refusal.reason], colour, (0, np.copysign(18, away_from_pipe)))

    if refusal.reason is Reason.OUT_OF_PLANE:
        plane = site.worm.base @ rot_z(site.worm.plane_for(pose)[0])
        shoulder = transform_points(plane, (0, 0, site.worm.lengths[0]))
        rim = arc(shoulder, plane[:3, 1], plane[:3, 2] * (site.worm.size - site.worm.lengths[0]), -0.3, 2.2)
        sketch.fan(shoulder, rim, rgba(theme.accent, 0.16))
        sketch.line(np.vstack([shoulder, rim, shoulder]), rgba(theme.accent, 0.7), 1.5)
        sketch.label(rim[len(rim) // 3], "the arm's plane", theme.accent)
