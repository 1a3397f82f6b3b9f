"""A closed form's steps, drawn on the arm: the wrist centre, the arm's plane, the triangle and the joints' angles."""

from functools import cached_property, lru_cache

import numpy as np

from robokin_gui.formulas.inverse import marks
from robokin_gui.formulas.inverse.evaluation import evaluated
from robokin_gui.formulas.names import plain_name
from robokin_gui.formulas.program import ANGLE, LENGTH
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.configuration import shoulder_axis
from robokin_gui.kinematics.method.elementary import Parameter
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.transforms import TURN, cross, wrap
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.method.colours import branch_colour, parameter_colour
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.render.sketch import arc
from robokin_gui.scene.theme import rgba
from robokin_gui.session.method.closed_form import ClosedFormWork
from robokin_gui.session.method.leaves import Leaf
from robokin_gui.session.snapshot import Snapshot

_ARC_PIXELS = 52
_WAIST_ARC_PIXELS = 85  # it lies level, so it is seen at a slant
_AXIS_PIXELS = 80
_FRONT_PIXELS = 150
_LEVEL = 0.02  # an axis that rises by less than this has no upper end
_PLANE_MARGIN = 0.06  # arm sizes
# Angles that share a corner have their own radius, in pixels, and the colour of a column of the DH table.
_ANGLE_STYLES = {"β": (62, Parameter.D), "ψ": (108, Parameter.A)}


class StepFigure(Figure[ClosedFormWork | None]):
    """The marks of the chosen step, or of the whole derivation, for the branch that the arm is on."""

    def draw(self, annotator: Annotator) -> None:
        if self.work is not None:
            _Drawing(self.work, annotator).draw(self._marks(self.work, annotator.snapshot))

    def is_about_one_posture(self, snapshot: Snapshot) -> bool:
        """A chosen step is, and so is a triangle on an arm that has more branches than its two sides."""
        if self.work is None:
            return False
        shown = self._marks(self.work, snapshot)
        has_triangle = any(isinstance(mark, marks.Triangle) for mark in shown)
        return shown is not self.work.form.overview or (has_triangle and len(self.work.leaves) > 2)

    @staticmethod
    def _marks(work: ClosedFormWork, snapshot: Snapshot) -> tuple[marks.Mark, ...]:
        steps = work.form.steps
        number = snapshot.display.method.step
        return (steps[number - 1].marks if 0 < number <= len(steps) else ()) or work.form.overview


class _Drawing:
    """A mark that needs a value which the path never got to is left out."""

    def __init__(self, work: ClosedFormWork, annotator: Annotator) -> None:
        self._work = work
        self._leaf = work.leaves[work.active]
        self._annotator = annotator
        self._theme = annotator.theme
        self._base = work.form.table.base
        self._legend: list[tuple[str, str]] = []

    def draw(self, shown: tuple[marks.Mark, ...]) -> None:
        for mark in shown:
            match mark:
                case marks.Plane():
                    self._draw_plane()
                case marks.Joint(row):
                    self._draw_joint(row)
                case marks.Axis():
                    self._draw_axis(mark)
                case marks.Point():
                    self._draw_point(mark)
                case marks.Distance():
                    self._draw_distance(mark)
                case marks.Angle():
                    self._draw_angle(mark)
                case marks.Circle():
                    self._draw_circle(mark)
                case marks.Triangle():
                    self._draw_triangle(mark)
        self._annotator.legend(self._legend)

    @cached_property
    def _plane(self) -> Array | None:
        """(3, 3) its origin, x and y in the base frame."""
        frame = self._work.form.plane
        vectors = [evaluated(numbers, self._leaf.path.values) for numbers in frame or ()]
        if not vectors or None in vectors:
            return None
        plane = np.array(vectors) @ self._base[:3, :3].T
        plane[0] += self._base[:3, 3]
        return np.asarray(plane)

    @cached_property
    def _normal(self) -> Array:
        assert self._plane is not None
        return cross(self._plane[1], self._plane[2])

    @cached_property
    def _variables(self) -> Array:
        """NaN for those that the path does not get to."""
        rows = enumerate(self._work.form.table.prismatic, start=1)
        return np.array([self._leaf.path.value(f"{'d' if is_prismatic else 'θ'}_{row}") for row, is_prismatic in rows])

    @cached_property
    def _frames(self) -> Array:
        """(m + 1, 4, 4) the table's frames, which are NaN from the first unknown joint on."""
        model = self._work.model
        table = model.table.moved(np.nan_to_num(self._variables - model.offsets))
        frames = table.frames()
        frames[1:][np.cumsum(np.isnan(self._variables)) > 0] = np.nan
        return frames

    def _points(self, *positions: marks.Numbers, leaf: Leaf | None = None) -> Array | None:
        """(k, 3) in the base frame. All have two coordinates, or all have three."""
        values = (leaf or self._leaf).path.values
        coordinates = [evaluated(position, values) for position in positions]
        if None in coordinates:
            return None
        points = np.array(coordinates, dtype=float)
        if points.shape[1] == 3:
            return np.asarray(points @ self._base[:3, :3].T + self._base[:3, 3])
        return None if self._plane is None else np.asarray(self._plane[0] + points @ self._plane[1:])

    def _draw_plane(self) -> None:
        """A sheet that covers the arm from its foot to the target, and an arrow on the floor to the waist's front."""
        if self._plane is None:
            return
        annotator = self._annotator
        chain = self._work.model.chain
        origin = self._plane[0]
        covered = np.vstack([self._frames[:, :3, 3], self._leaf.pose[:3, 3]])
        spread = (covered - origin) @ self._plane[1:].T
        margin = _PLANE_MARGIN * chain.size
        left, bottom = np.maximum(np.nanmin(spread, axis=0), -chain.size) - margin
        right, top = np.minimum(np.nanmax(spread, axis=0), chain.size) + margin
        corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])
        outline = origin + corners @ self._plane[1:]
        annotator.sketch.fan(outline[0], outline[1:4], rgba(self._theme.accent, 0.1), "top")
        annotator.sketch.line(outline, rgba(self._theme.accent, 0.6), 1.2, layer="top")

        centre, _, _ = self._joint_axis(0)
        front = self._plane[1] * _front_sense(self._work.model)
        tip = centre + _FRONT_PIXELS * annotator.pixel * front
        annotator.sketch.arrows(centre, tip, 1.6 * annotator.pixel, self._theme.accent, top=True)
        annotator.sketch.label(tip + 24 * annotator.pixel * front, "front", self._theme.accent)

    def _joint_axis(self, row: int) -> tuple[Array, Array, Array]:
        """The point from which a row's d is measured, its axis, and the x from which its θ is."""
        table = self._work.form.table
        before, after = self._frames[row : row + 2]
        if not table.modified:
            return before[:3, 3], before[:3, 2], before[:3, 0]
        return before[:3, 3] + table.a[row] * before[:3, 0], after[:3, 2], before[:3, 0]

    def _draw_joint(self, row: int) -> None:
        annotator = self._annotator
        centre, axis, spoke = self._joint_axis(row)
        if np.isnan([*centre, *axis, self._variables[row]]).any():
            return
        if self._work.form.table.prismatic[row]:
            ends = np.array([centre, centre + self._variables[row] * axis])
            text = annotator.equation(f"d_{row + 1}", self._variables[row])
            annotator.length(text, ends, parameter_colour(self._theme, Parameter.D))
            return
        theta = self._leaf.value(f"θ_{row + 1}", ANGLE)
        text = annotator.equation(f"θ_{row + 1}", theta, is_angle=True)
        pixels = _ARC_PIXELS if row else _WAIST_ARC_PIXELS
        annotator.angle(text, centre, axis, spoke, theta, parameter_colour(self._theme, Parameter.THETA), pixels)

    def _draw_axis(self, mark: marks.Axis) -> None:
        annotator = self._annotator
        points = self._points(mark.through)
        _, axis, _ = self._joint_axis(mark.row)
        if points is None or np.isnan(axis).any():
            return
        half = _AXIS_PIXELS * annotator.pixel * axis
        colour = parameter_colour(self._theme, Parameter.D)
        annotator.line(points + np.array([-half, half]), colour, 2)
        annotator.sketch.label(points[0] + 1.25 * half, f"axis {mark.row + 1}", colour)

    def _draw_point(self, mark: marks.Point) -> None:
        if (points := self._points(mark.position)) is not None:
            annotator = self._annotator
            annotator.sketch.balls(points[0], 5 * annotator.pixel, self._theme.text, top=True)
            annotator.sketch.label(points[0], mark.text, self._theme.text, (0, -22))

    def _draw_distance(self, mark: marks.Distance) -> None:
        ends = self._points(mark.start, mark.end)
        if ends is None:
            return
        if not mark.name:
            self._annotator.line(ends, self._theme.muted, 1.5, dashed=True)
            return
        value = self._leaf.value(mark.name, LENGTH)
        if np.isfinite(value):
            text = self._annotator.equation(mark.name, value)
            self._annotator.length(text, ends, self._theme.text, dashed=True, away=self._middle_of_arm)

    @cached_property
    def _middle_of_arm(self) -> Array:
        """Labels keep away from it."""
        return np.asarray(self._annotator.snapshot.frames[2:, :3, 3].mean(axis=0))

    def _draw_angle(self, mark: marks.Angle) -> None:
        centres = self._points(mark.centre)
        span = evaluated(mark.span, self._leaf.path.values)
        if centres is None or span is None or self._plane is None:
            return
        start, sweep = span
        pixels, like = _ANGLE_STYLES.get(mark.name, (_ARC_PIXELS, Parameter.THETA))
        colour = parameter_colour(self._theme, like)
        spoke = np.array([np.cos(start), np.sin(start)]) @ self._plane[1:]
        self._annotator.angle(
            plain_name(mark.name), centres[0], self._normal, spoke, float(wrap(sweep)), colour, pixels
        )
        value = self._leaf.value(mark.name, ANGLE)
        self._legend.append((self._annotator.equation(mark.name, value, is_angle=True), colour))

    def _draw_circle(self, mark: marks.Circle) -> None:
        centres = self._points(mark.centre)
        radius = evaluated(mark.radius, self._leaf.path.values)
        if centres is not None and radius and self._plane is not None:
            rim = arc(centres[0], self._normal, radius[0] * self._plane[1], 0, TURN)
            self._annotator.sketch.line(rim, rgba(self._theme.muted, 0.7), 1.3, layer="top")

    def _draw_triangle(self, mark: marks.Triangle) -> None:
        """The arm's own is filled, and that of the other side of the same fork is dashed."""
        annotator = self._annotator
        corners = self._points(*mark.corners)
        if corners is None:
            return
        other = self._work.across_the_elbow()
        if other and (others := self._points(*mark.corners, leaf=other)) is not None:
            annotator.line(others, branch_colour(self._theme, other.row), 1.5, dashed=True)
        colour = branch_colour(self._theme, self._leaf.row)
        annotator.sketch.fan(corners[0], corners[1:], rgba(colour, 0.16), "top")
        for name, ends, opposite in zip(mark.names, (corners[:2], corners[1:]), corners[[2, 0]], strict=True):
            if name:
                annotator.length(plain_name(name), ends, colour, away=opposite)
            else:
                annotator.line(ends, colour)


@lru_cache(maxsize=1)
def _front_sense(model: Model) -> float:
    """1 if the front, as the branches' names have it, is along x₁, and −1 if it is against it."""
    waist = model.chain.frames(np.zeros(model.chain.joint_count))[1, :3, 2]
    rise = waist @ model.chain.upright[:, 2]
    up = waist * np.sign(rise if abs(rise) > _LEVEL else 1)
    return float(np.sign(cross(shoulder_axis(model.chain), up) @ model.table.frames()[1, :3, 0]))
