"""What the Method tab draws on the arm: a DH row, the distances of a closed form, a triangle, or trial arms."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.elementary import shares, stations
from robokin_gui.kinematics.transforms import TURN, angle_between, transform_points, unit, wrap
from robokin_gui.scene.arm.overlays import draw_frames
from robokin_gui.scene.arm.solid import draw_ghosts
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.canvas import Canvas
from robokin_gui.scene.render.sketch import Sketch, arc
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.session.method.work import DescentWork, ForwardWork, Halving, ScanWork, SheetWork, method_work
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_USUAL_TEXT = 13  # pixels: the size of label that the offsets here are for
_FADING_ARMS = 8
_VISIBLE_STEP = 0.03  # radians: an iterate nearer than this to the last one drawn would only cover it


def parameter_colour(theme: Theme, letter: str) -> str:
    """The colour of θ, d, a or α, in the tab and on the arm."""
    return {"θ": theme.warning, "d": theme.branches[8], "a": theme.branches[7], "α": theme.branches[3]}[letter]


def row_colour(theme: Theme, row: Row | None) -> str:
    return theme.branch(row.slot) if row else theme.muted


def row_extent(work: ForwardWork, size: float) -> Array:
    """(N, 3) points around a row's motions, with room for its angles."""
    origins = (work.frames[work.row] @ stations(work.motions))[:, None, :3, 3]
    return np.reshape(origins + 0.07 * size * np.vstack([np.eye(3), -np.eye(3)]), (-1, 3))


class MethodLayer(Layer):
    def __init__(self, view: Canvas) -> None:
        self._view = view

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        display = stage.snapshot.display
        if display.tab != "method":
            return
        pencil, work = _Pencil(sketch, stage, self._view.text_pixels / _USUAL_TEXT), method_work(stage.snapshot)
        if isinstance(work, ForwardWork):
            _draw_row(pencil, work)
        elif isinstance(work, SheetWork):
            (_draw_triangle if display.method.method == "geometric" else _draw_legs)(pencil, work)
        elif isinstance(work, ScanWork) and (halving := work.halving(display.method)):
            _draw_trial(pencil, halving)
        elif isinstance(work, DescentWork):
            _draw_iterates(pencil, work)

    def extent(self, snapshot: Snapshot) -> Array:
        work = method_work(snapshot) if snapshot.display.tab == "method" else None
        if isinstance(work, ForwardWork):
            return row_extent(work, snapshot.robot.chain.size)
        if isinstance(work, DescentWork):
            return snapshot.robot.chain.frames(work.descent.iterates)[:, 1:, :3, 3].reshape(-1, 3)
        return super().extent(snapshot)


class _Pencil:
    """Dimensions that show through the arm, and keep their size on screen."""

    def __init__(self, sketch: Sketch, stage: Stage, type_scale: float) -> None:
        self.sketch, self.stage, self.theme, self.snapshot = sketch, stage, stage.theme, stage.snapshot
        self.pixel = stage.projection.pixel_size(np.array(stage.projection.camera.centre))
        self._type_scale = type_scale

    def line(self, points: Array, colour: str, width: float = 3.0, dashed: bool = False) -> None:
        if not dashed:  # a rim keeps it distinct on the arm as well as on the background
            self.sketch.line(points, rgba(self.theme.background, 0.8), width + 3, layer="top")
        self.sketch.line(points, colour, width, dashed, "top")

    def length(self, text: str, ends: Array, colour: str, dashed: bool = False, away: Array | None = None) -> None:
        """A line between `ends` (2, 3), with its text on the side that faces away from the point `away`."""
        self.line(ends, colour, 2.0 if dashed else 4.0, dashed)
        start, end, other = self.stage.projection.project([*ends, ends[0] if away is None else away])
        across = np.nan_to_num(unit((end - start)[::-1] * (1, -1)))
        across = across * (-1 if across @ (other - start) > 0 else 1) if across.any() else np.array([0, 1])
        self.sketch.label(ends.mean(axis=0), text, colour, self._beside(text, across))

    def angle(
        self, text: str, centre: Array, axis: Array, spoke: Array, value: float, colour: str, pixels: int
    ) -> None:
        """The turn of the unit `spoke` about `axis`."""
        rim = arc(centre, axis, spoke * pixels * self.pixel, 0, float(np.clip(value, -TURN, TURN)))
        self.sketch.fan(centre, rim, rgba(colour, 0.3), "top")
        self.sketch.segments(centre, centre + 1.25 * (rim[[0, -1]] - centre), colour, 1.5, layer="top")
        self.line(rim, colour)
        middle = (rim[len(rim) // 2] + rim[(len(rim) - 1) // 2]) / 2
        outward = np.nan_to_num(unit(np.diff(self.stage.projection.project([centre, middle]), axis=0)[0]))
        self.sketch.label(middle, text, colour, self._beside(text, outward))

    def legend(self, lines: list[tuple[str, str]]) -> None:
        """(text, colour) lines in the top left corner, away from the tool and below any warning."""
        projection = self.stage.projection
        for index, (text, colour) in enumerate(lines):
            offset = (
                72 * self._type_scale - projection.width / 2,
                (22 * index + 42) * self._type_scale - projection.height / 2,
            )
            self.sketch.label(projection.camera.centre, text, colour, offset)

    def equals(self, symbol: str, value: float, turns: bool = False) -> str:
        name = symbol.replace("_", "").translate(_SUBSCRIPTS)
        return f"{name} = {self.snapshot.units.joint(not turns).text(value)}"

    def _beside(self, text: str, direction: Array) -> tuple[float, float]:
        """The offset that moves a label just clear of its point, in a direction on screen."""
        dx, dy = direction * (3.9 * len(text) + 11, 16) * self._type_scale
        return float(dx), float(dy)

    def skeleton(self, frames: Array, colour: str | Array, width: float) -> None:
        ends = self.snapshot.robot.body.segments(frames)
        self.sketch.segments(ends[..., 0, :], ends[..., 1, :], colour, width, layer="top")


def _draw_row(pencil: _Pencil, work: ForwardWork) -> None:
    sketch, theme = pencil.sketch, pencil.theme
    before, after = work.frames[work.row : work.row + 2]
    frames = before @ stations(work.motions, work.progress)
    legend = []
    for motion, share, start, end in zip(work.motions, shares(work.progress), frames, frames[1:], strict=False):
        colour, value = parameter_colour(theme, motion.letter), share * motion.amount
        symbol = f"{motion.letter}{motion.number}".translate(_SUBSCRIPTS)
        if share > 0:
            legend.append((pencil.equals(symbol, value, motion.turns), colour))
        if abs(value) < 1e-9:
            continue
        origin, axis = start[:3, 3], start[:3, motion.axis]
        if motion.turns:
            pencil.line(origin + np.outer([-90, 90], axis) * pencil.pixel, colour, 1.5, dashed=True)
            pencil.angle(symbol, origin, axis, start[:3, 2 - motion.axis], value, colour, 62 if motion.axis else 44)
        else:
            pencil.length(symbol, np.array([origin, end[:3, 3]]), colour, away=frames[:, :3, 3].mean(axis=0))
    pencil.legend(legend)
    # The moving frame is the largest. Until it arrives, a small one waits at its destination.
    triads = np.array([before * (0.6, 0.6, 0.6, 1), frames[-1], after * (0.42, 0.42, 0.42, 1)])
    draw_frames(sketch, pencil.stage, triads[: 2 + (work.progress < 4)], 56)
    if not pencil.snapshot.shows("frames"):
        for number, frame, pixels in (work.row, before, 46), (work.row + 1, after, 70 if work.progress == 4 else 36):
            sketch.label(frame[:3, 3] + pixels * pencil.pixel * frame[:3, 1], f"{{{number}}}", theme.text)


def _draw_legs(pencil: _Pencil, work: SheetWork) -> None:
    sheet, colour = work.sheet, pencil.theme.text
    if sheet.legs is None:
        return
    path = work.own * len(sheet.legs.corners) // len(work.rows)
    corners = transform_points(sheet.arm.table.base, sheet.legs.corners[path])
    for leg, symbol in enumerate(sheet.legs.symbols):
        values = sheet.value(symbol)
        value = values[work.own * len(values) // len(work.rows)]
        if np.isfinite(value):
            pencil.length(pencil.equals(symbol, value), corners[leg : leg + 2], colour, True, corners.mean(axis=0))
            pencil.sketch.balls(corners[2 * leg], 4 * pencil.pixel, colour, top=True)


def _draw_triangle(pencil: _Pencil, work: SheetWork) -> None:
    sheet, sketch, theme = work.sheet, pencil.sketch, pencil.theme
    r, beta = sheet.value("r")[0], sheet.value("β")[0]
    if sheet.legs is None or np.isnan(r):
        return
    base, _, wrist = transform_points(sheet.arm.table.base, sheet.legs.corners[0])
    (l1, l2), (x, y, z) = sheet.arm.table.a[:2], sheet.arm.table.base[:3, :3].T

    def towards(angle: float) -> Array:
        return np.asarray(np.cos(angle) * x + np.sin(angle) * y)

    # The elbow lies where these two circles meet.
    for centre, radius in (base, l1), (wrist, l2):
        sketch.line(arc(centre, z, radius * x, 0, TURN), rgba(theme.muted, 0.7), 1.3, layer="top")
    pencil.line(np.array([base, base + 130 * pencil.pixel * x]), theme.muted, 1.5, dashed=True)
    pencil.angle("β", base, z, x, beta, parameter_colour(theme, "d"), 62)
    legend = [(pencil.equals("β", beta, True), parameter_colour(theme, "d"))]
    if np.isfinite(psi := sheet.value("ψ")[0]):
        legend.append((pencil.equals("ψ", psi, True), parameter_colour(theme, "a")))
    pencil.legend(legend)

    elbows = [base + l1 * towards(theta1) for theta1 in sheet.value("θ_1")]
    for path, elbow in enumerate(elbows):
        if path != work.own and np.isfinite(elbow).all():
            pencil.line(np.array([base, elbow, wrist]), row_colour(theme, work.rows[path]), 1.5, dashed=True)
    elbow, colour = elbows[work.own], row_colour(theme, work.rows[work.own])
    closes = np.isfinite(elbow).all()
    pencil.length(pencil.equals("r", r), np.array([base, wrist]), theme.text, True, elbow if closes else None)
    if not closes:
        return
    sketch.fan(base, np.array([elbow, wrist]), rgba(colour, 0.16), "top")
    pencil.length("l₁", np.array([base, elbow]), colour, away=wrist)
    pencil.length("l₂", np.array([elbow, wrist]), colour, away=base)
    theta1, theta2 = sheet.value("θ_1")[work.own], sheet.value("θ_2")[work.own]
    if np.isfinite(psi):
        pencil.angle("ψ", base, z, towards(beta), float(wrap(theta1 - beta)), parameter_colour(theme, "a"), 108)
    pencil.angle(pencil.equals("θ2", theta2, True), elbow, z, towards(theta1), theta2, parameter_colour(theme, "θ"), 48)


def _draw_trial(pencil: _Pencil, halving: Halving) -> None:
    snapshot, theme, curves = pencil.snapshot, pencil.theme, halving.scan.curves
    q = curves.trial(halving.guesses, halving.bracket.curve)
    if np.isnan(q).any():
        return
    frames, colour = snapshot.robot.chain.frames(q), row_colour(theme, halving.row)
    draw_ghosts(pencil.sketch, snapshot.robot, frames[1:2], rgba(colour, 0.85)[None])
    pencil.skeleton(frames[::2], rgba(theme.text, 0.7), 1.3)
    pencil.skeleton(frames[1], colour, 3.5)
    W = transform_points(curves.arm.table.base, curves.W)
    pencil.sketch.balls(W, 5 * pencil.pixel, theme.text, top=True)
    pencil.sketch.label(W, "W", theme.text, (-18, -14))
    off = float(angle_between(frames[1, -1], curves.target))
    text = f"trial {halving.number}: {snapshot.units.angle.text(off)} off"
    pencil.sketch.label(frames[1, -1, :3, 3], text, colour, (0, 34))


def _draw_iterates(pencil: _Pencil, work: DescentWork) -> None:
    snapshot, theme = pencil.snapshot, pencil.theme
    chain, iterates = snapshot.robot.chain, work.descent.iterates[: work.shown(snapshot.display.method) + 1]
    frames, colour = chain.frames(iterates), row_colour(theme, work.row) if work.row else theme.text

    travel = np.cumsum(chain.distance(iterates, np.vstack([iterates[:1], iterates[:-1]])))
    stride = max(_VISIBLE_STEP, travel[-1] / _FADING_ARMS)
    drawn = np.union1d(np.unique(travel // stride, return_index=True)[1], [len(iterates) - 1]).astype(int)
    colours = np.tile(rgba(colour), (len(drawn), 1))
    colours[:, 3] = np.linspace(0.75, 0.2, len(drawn))[::-1] ** 1.3
    draw_ghosts(pencil.sketch, snapshot.robot, frames[drawn], colours)

    tools = frames[:, -1, :3, 3]
    pencil.line(tools, colour, 2.0)
    pencil.sketch.balls(tools, 3.5 * pencil.pixel, colour, top=True)
    pencil.sketch.label(tools[0], "start", theme.text, (0, -20))
    if len(tools) > 1:
        pencil.sketch.label(tools[-1], f"step {len(tools) - 1}", colour, (0, 34))
