"""The picture of an open question: the arm, what is given, and what the student's answer looks like."""

from collections.abc import Sequence

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.exercise.problem import Problem
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.scene.arm.frames import draw_frames
from robokin_gui.scene.arm.limits import LimitLayer
from robokin_gui.scene.arm.solid import ArmLayer, draw_ghosts
from robokin_gui.scene.exercise.dimensions import draw_dimensions
from robokin_gui.scene.floor import FloorLayer
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba
from robokin_gui.session.exercise.attempt import Attempt
from robokin_gui.session.snapshot import Snapshot

_FRAME_PIXELS = 46
_SAMPLED_POSTURES = 100
_GHOST_OPACITY = 0.5
_MARGIN = 0.07  # arm sizes that the arrows and their labels need around a joint
_BESIDE = 0.035  # arm sizes by which a wrong table is drawn aside, so that its right part is not inside the arm


class QuestionLayer(Layer):
    def __init__(self, layers: Sequence[Layer]) -> None:
        """`layers` is the view's own list, so that a layer which is added later is hidden as well."""
        self._layers = layers

    def hides(self, snapshot: Snapshot) -> tuple[type[Layer], ...]:
        return () if snapshot.attempt is None else tuple(map(type, self._telling_layers))

    @property
    def _telling_layers(self) -> list[Layer]:
        harmless = (FloorLayer, ArmLayer, LimitLayer, QuestionLayer)
        return [layer for layer in self._layers if not isinstance(layer, harmless)]

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        attempt = stage.snapshot.attempt
        if attempt is None:
            return
        problem = attempt.problem
        ask = problem.question.ask
        for layer in self._telling_layers:
            layer.draw_surroundings(sketch, stage)  # such as the pipe that a climber grips
        annotator = Annotator(sketch, stage)
        if ask != "singularity":
            _draw_base_axes(annotator)
        if ask == "table":
            draw_dimensions(annotator)
        elif ask == "pose" or (ask == "reach" and not problem.takes_position):
            draw_frames(sketch, stage, stage.snapshot.tool[None], ["t"], _FRAME_PIXELS)
        if ask in ("solutions", "reach"):
            _draw_target(annotator, problem)
        if table := _wrong_table(attempt):
            _draw_wrong_table(annotator, table)
        if len(postures := _ghost_postures(attempt)):
            colours = np.array([rgba(stage.theme.branch(index), _GHOST_OPACITY) for index in range(len(postures))])
            draw_ghosts(sketch, problem.robot, problem.robot.chain.frames(postures), colours)

    def extent(self, snapshot: Snapshot) -> Array:
        attempt = snapshot.attempt
        if attempt is None:
            return super().extent(snapshot)
        problem = attempt.problem
        points = [np.zeros(3), *snapshot.frames[1:, :3, 3]]
        if problem.question.ask in ("solutions", "reach"):
            points.append(problem.target[:3, 3])
        if problem.is_driven:  # the arm must stay in sight wherever it is driven
            points += list(_reached_points(problem.robot))
        if table := _wrong_table(attempt):
            # A table in the wrong unit would shrink the arm to a dot.
            points += [
                point for point in _corners(table) if np.linalg.norm(point - points[1]) < 2 * problem.robot.chain.size
            ]
        around = _MARGIN * problem.robot.chain.size * np.vstack([np.eye(3), -np.eye(3)])
        ghosts = problem.robot.chain.frames(_ghost_postures(attempt))[:, :, :3, 3]
        return np.vstack([(np.array(points)[:, None] + around).reshape(-1, 3), ghosts.reshape(-1, 3)])


def _wrong_table(attempt: Attempt) -> DHTable | None:
    return attempt.reply.wrong_table if attempt.reply else None


def _reached_points(robot: Robot) -> Array:
    """(N, 3) the tool in a sample of postures, but for those under the floor."""
    chain = robot.chain
    lower, upper = chain.span.T
    postures = np.random.default_rng(0).uniform(lower, upper, (_SAMPLED_POSTURES, chain.joint_count))
    points = chain.frames(postures)[:, -1, :3, 3]
    return points if chain.plane is not None else points[points[:, 2] >= robot.body.floor]


def _ghost_postures(attempt: Attempt) -> Array:
    """(k, n) the solutions that the student has found or has asked to see."""
    problem = attempt.problem
    postures = attempt.reply.right_postures if attempt.reply else ()
    if attempt.shows_solution and problem.question.ask == "solutions":
        postures = tuple(branch.q for branch in problem.branches)
    return np.reshape(postures, (-1, len(problem.q)))


def _draw_base_axes(annotator: Annotator) -> None:
    """In the view's corner, where they are not taken for a frame of the table."""
    projection = annotator.stage.projection
    margin = 1.7 * _FRAME_PIXELS
    aside = np.array([margin - projection.width / 2, margin - projection.height / 2]) * annotator.pixel
    origin = projection.camera.centre + projection.eye[:3, :2] @ aside
    for name, direction, colour in zip("xyz", IDENTITY[:3, :3], annotator.theme.axes, strict=True):
        is_end_on = abs(direction @ projection.eye[:3, 2]) > 0.97
        if not is_end_on:
            annotator.arrow(name, origin, direction, colour, _FRAME_PIXELS)


def _draw_target(annotator: Annotator, problem: Problem) -> None:
    position = problem.target[:3, 3]
    annotator.sketch.balls(position, 6 * annotator.pixel, annotator.theme.accent, top=True)
    foot = (*position[:2], problem.robot.body.floor)
    annotator.line(np.array([position, foot]), annotator.theme.accent, 1.5, dashed=True)
    annotator.sketch.label(position, "target", annotator.theme.accent, annotator.label_offset("target", (0.7, 1.0)))
    if not problem.takes_position:
        draw_frames(annotator.sketch, annotator.stage, problem.target[None], pixels=_FRAME_PIXELS)


def _corners(table: DHTable) -> Array:
    """(2 · rows + 1, 3) the path of a table: along each row's d and a, in the order of its convention."""
    frames = table.frames()
    first_legs = frames[:-1, :3, 0] * table.a[:, None] if table.modified else frames[:-1, :3, 2] * table.d[:, None]
    corners = np.repeat(frames[:, :3, 3], 2, axis=0)[:-1]
    corners[1::2] += first_legs
    return corners


def _draw_wrong_table(annotator: Annotator, table: DHTable) -> None:
    size = annotator.snapshot.robot.chain.size
    colour = annotator.theme.warning
    aside = annotator.stage.projection.eye[:3, :2] @ (1, -1) * _BESIDE * size
    corners = _corners(table) + aside
    legs = np.linalg.norm(np.diff(corners, axis=0), axis=1) > 0
    annotator.sketch.tubes(corners[:-1][legs], corners[1:][legs], 3 * annotator.pixel, colour, top=True)
    axes = table.frames()[int(table.modified) :][: annotator.snapshot.robot.chain.axis_count]
    centres = axes[:, :3, 3] + aside
    half = 13 * annotator.pixel * axes[:, :3, 2]
    annotator.sketch.tubes(centres - half, centres + half, 7 * annotator.pixel, colour, top=True)
    annotator.sketch.label(corners[-1], "your table", colour, annotator.label_offset("your table", (0.5, 1.0)))
