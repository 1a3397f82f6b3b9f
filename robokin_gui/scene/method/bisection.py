"""The trial arm of one guess at θ4, with the gap by which it fails to close on the target."""

from itertools import product

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE
from robokin_gui.kinematics.transforms import transform_points, unit
from robokin_gui.scene.arm.solid import draw_ghosts
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.method.colours import branch_colour
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.render.lettering import centred, line_height
from robokin_gui.scene.render.sketch import Box, Font
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.session.method.bisection import BisectionWork, Halving, Trial, shown_trial
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Units

_AXIS_PIXELS = 110  # the least length at which axis 6 is drawn
_CLOSE_UP_SIZE = (17, 11.5)  # in heights of a label's letters
_CLOSE_UP_ANGLE = np.radians(19)  # the most that its lines may rise or fall
_MAGNIFICATIONS = np.outer(10 ** np.arange(5), (1, 2, 3, 5)).ravel()


class TrialFigure(Figure[BisectionWork]):
    def draw(self, annotator: Annotator) -> None:
        snapshot = annotator.snapshot
        trial = shown_trial(self.work, snapshot.display.method)
        if trial is None or not trial.exists:
            return
        colour = trial_colour(annotator.theme, trial)
        draw_ghosts(annotator.sketch, snapshot.robot, trial.frames[None], rgba(colour, 0.85)[None], snapshot.schematic)
        if trial.halving and trial.halving.width:
            _draw_interval(annotator, trial.halving)
            _draw_close_up(annotator, trial, trial.halving, colour)
        annotator.stick_figures(trial.frames, colour, 3.5)
        _draw_gap(annotator, trial, colour)

    def is_about_one_posture(self, snapshot: Snapshot) -> bool:
        """The first look at a scan is about all of its roots."""
        settings = snapshot.display.method
        return settings.own_theta4 is not None or settings.bracket > 0 or settings.halving > 1


def trial_colour(theme: Theme, trial: Trial) -> str:
    return branch_colour(theme, trial.branch_row) if trial.halving else theme.accent


def gap_text(units: Units, trial: Trial) -> str:
    """A tool that sits on the wrist point can only miss by an angle. Any other's is left out once it is tiny."""
    tilt = units.angle.text(abs(trial.tilt))
    if _tool_lever(trial) < NEGLIGIBLE * trial.curves.arm.chain.size:
        return f"gap {tilt}"
    gap = units.length.text(trial.gap)
    return f"gap {gap}, {tilt}" if units.angle.is_noticeable(trial.tilt) else f"gap {gap}"


def _wrist_point(trial: Trial) -> Array:
    return transform_points(trial.curves.arm.table.base, trial.curves.W)


def _tool_lever(trial: Trial) -> float:
    return float(np.linalg.norm(trial.curves.target[:3, 3] - _wrist_point(trial)))


def _draw_interval(annotator: Annotator, halving: Halving) -> None:
    """Thin arms at the two ends of the interval."""
    curves = halving.scan.curves
    q = curves.trial(halving.guesses[::2], halving.bracket.curve)
    defined = q[~np.isnan(q).any(axis=1)]
    annotator.stick_figures(curves.arm.chain.frames(defined), rgba(annotator.theme.text, 0.7), 1.3)


def _draw_gap(annotator: Annotator, trial: Trial, colour: str) -> None:
    """Axis 6 as the target needs it and as the trial has it, the angle between them, and the tool's miss."""
    sketch = annotator.sketch
    theme = annotator.theme
    wrist = _wrist_point(trial)
    tool = trial.frames[-1, :3, 3]
    target = trial.curves.target[:3, 3]
    reached = trial.frames[-2, :3, 2]
    wanted = trial.curves.target[:3, :3] @ trial.frames[-1, :3, :3].T @ reached
    length = max(_tool_lever(trial), _AXIS_PIXELS * annotator.pixel)
    if wanted @ (target - wrist) < -NEGLIGIBLE * length:  # the axis points away from the tool
        length = -length

    rim = wrist + length * unit(np.linspace(wanted, reached, 12))
    sketch.fan(wrist, rim, rgba(theme.warning, 0.35), "top")
    annotator.line(np.array([wrist, rim[0]]), theme.text, 1.5, dashed=True)
    annotator.line(np.array([wrist, rim[-1]]), colour, 2.0)
    annotator.line(np.array([tool, target]), theme.warning, 4.0)
    sketch.balls([wrist, target], 4 * annotator.pixel, theme.text, top=True)
    sketch.balls(tool, 4.5 * annotator.pixel, colour, top=True)
    sketch.label(wrist, "W", theme.text, (-18, -14))
    name = f"trial {trial.halving.number}" if trial.halving else annotator.equation("θ_4", trial.theta4, is_angle=True)
    text = f"{name}: {gap_text(annotator.snapshot.units, trial)}"
    # The text stands above or below the sector, which it would otherwise hide.
    heights = annotator.stage.projection.project([tool, wrist, rim[0], rim[-1]])[:, 1]
    clearance = 1.8 * annotator.stage.text_pixels
    height = heights.max() + clearance if heights[2] >= heights[1] else heights.min() - clearance
    sketch.label(tool, text, colour, (0, float(np.nan_to_num(height - heights[0]))))


def _free_corner(stage: Stage, tool: Array, width: float, height: float) -> Box:
    """A box in the corner of the view that is farthest from the arm, and from the label at its `tool`."""
    projection = stage.projection
    margin = stage.text_pixels
    lefts = projection.width - width - margin, margin
    tops = projection.height - height - margin, 3 * margin  # warnings stand along the top
    corners = np.array(list(product(lefts, tops)))
    joints = projection.project(stage.snapshot.frames[:, :3, 3])
    label = projection.project([tool]) + np.array([[0, -_AXIS_PIXELS], [0, _AXIS_PIXELS]])
    half_size = np.array([width, height]) / 2
    distances = (np.abs((corners + half_size)[:, None] - np.vstack([label, joints])) - half_size).max(axis=2)
    distances[(distances[:, : len(label)] < 0).any(axis=1)] -= projection.width  # rather cover the arm than the label
    left, top = corners[np.nan_to_num(distances, nan=np.inf).min(axis=1).argmax()].tolist()
    return Box(left, top, width, height)


def _draw_close_up(annotator: Annotator, trial: Trial, halving: Halving, colour: str) -> None:
    """The same from the side, in a corner. Its magnification stays the same for all halvings of one bracket."""
    sketch = annotator.sketch
    theme = annotator.theme
    em = annotator.stage.text_pixels
    box = _free_corner(annotator.stage, trial.frames[-1, :3, 3], *np.multiply(_CLOSE_UP_SIZE, em).tolist())

    guesses = np.append(halving.bracket.intervals[0], halving.guesses)
    tilts = np.nan_to_num(np.arcsin(np.clip(trial.curves.at(guesses, trial.curve).f, -1, 1)))
    magnification = _MAGNIFICATIONS[_MAGNIFICATIONS * np.abs(tilts).max() <= _CLOSE_UP_ANGLE].max(initial=1)
    angles = np.clip(magnification * np.append(tilts[2:], 0), -_CLOSE_UP_ANGLE, _CLOSE_UP_ANGLE)
    wrist = np.array([box.left + 2 * em, box.top + box.height / 2 + 0.8 * em, 0])
    low, tool, high, target = wrist + 10.5 * em * np.stack([np.cos(angles), -np.sin(angles), 0 * angles], axis=1)

    sketch.plate(box, rgba(theme.window, 0.94))
    sketch.border(box, theme.border)
    sketch.fan(wrist, np.array([low, target, high]), rgba(colour, 0.18), "screen")
    sketch.segments(wrist, [low, high], rgba(theme.text, 0.7), 1.3, layer="screen")
    sketch.segments(wrist, target, theme.text, 1.5, dashed=True, layer="screen")
    sketch.segments(wrist, tool, colour, 3.5, layer="screen")
    sketch.segments(tool, target, theme.warning, 4.0, layer="screen")

    font = Font(em)
    level = wrist[1] - line_height(font) / 2
    middle = box.left + box.width / 2
    sketch.texts += [
        centred(f"Axis 6 in trial {halving.number}", colour, Font(em, bold=True), middle, box.top + 0.3 * em),
        centred(f"angles × {magnification}", theme.muted, font, middle, box.top + 1.5 * em),
        centred("W", theme.text, font, wrist[0] - em, level),
        centred("target", theme.text, font, target[0] + 2.2 * em, level),
    ]
