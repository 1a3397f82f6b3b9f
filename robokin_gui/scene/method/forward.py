"""One row of the DH table on the arm: its two frames, and the four motions from one to the other."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.elementary import X_AXIS, Z_AXIS, Motion, intermediate_frames, shares
from robokin_gui.scene.arm.overlays import draw_frames
from robokin_gui.scene.method.annotator import Annotator, subscripted
from robokin_gui.scene.method.colours import parameter_colour
from robokin_gui.scene.method.layer import Figure
from robokin_gui.session.method.forward import ForwardWork
from robokin_gui.session.snapshot import Snapshot

_INVISIBLE = 1e-9  # metres or radians
_ANGLE_ROOM = 0.07  # of the arm's size


class RowFigure(Figure[ForwardWork]):
    def draw(self, annotator: Annotator) -> None:
        work = self.work
        frames = work.frames[work.row] @ intermediate_frames(work.motions, work.progress)
        middle = frames[:, :3, 3].mean(axis=0)
        legend = []
        for index, (motion, share) in enumerate(zip(work.motions, shares(work.progress), strict=True)):
            symbol = subscripted(f"{motion.parameter.symbol}_{motion.subscript}")
            colour = parameter_colour(annotator.theme, motion.parameter)
            value = share * motion.amount
            if share > 0:
                legend.append((annotator.equation(symbol, value, is_angle=motion.parameter.is_angle), colour))
            if abs(value) < _INVISIBLE:
                continue
            if motion.parameter.is_angle:
                _draw_rotation(annotator, symbol, frames[index], motion, value, colour)
            else:
                annotator.length(symbol, frames[index : index + 2, :3, 3], colour, away=middle)
        annotator.legend(legend)
        self._draw_frames(annotator, moving=frames[-1])

    def extent(self, snapshot: Snapshot) -> Array:
        origins = (self.work.frames[self.work.row] @ intermediate_frames(self.work.motions))[:, None, :3, 3]
        room = _ANGLE_ROOM * snapshot.robot.chain.size * np.vstack([np.eye(3), -np.eye(3)])
        return np.reshape(origins + room, (-1, 3))

    def is_about_one_posture(self, snapshot: Snapshot) -> bool:
        return True

    def _draw_frames(self, annotator: Annotator, moving: Array) -> None:
        """The moving frame is the largest. Until it arrives, a small one waits at its destination."""
        row = self.work.row
        start, destination = self.work.frames[row : row + 2]
        has_arrived = self.work.progress == 4
        triads = [_scaled(start, 0.6), moving]
        if not has_arrived:
            triads.append(_scaled(destination, 0.42))
        draw_frames(annotator.sketch, annotator.stage, np.array(triads), 56)
        if annotator.snapshot.shows("frames"):  # that layer numbers them already
            return
        for number, frame, pixels in (row, start, 46), (row + 1, destination, 70 if has_arrived else 36):
            beyond_y = frame[:3, 3] + pixels * annotator.pixel * frame[:3, 1]
            annotator.sketch.label(beyond_y, f"{{{number}}}", annotator.theme.text)


def _draw_rotation(annotator: Annotator, symbol: str, frame: Array, motion: Motion, angle: float, colour: str) -> None:
    """θ rotates x about z, and α rotates z about x."""
    is_about_z = motion.parameter.axis == Z_AXIS
    origin = frame[:3, 3]
    axis = frame[:3, motion.parameter.axis]
    spoke = frame[:3, X_AXIS if is_about_z else Z_AXIS]
    annotator.line(origin + np.outer([-90, 90], axis) * annotator.pixel, colour, 1.5, dashed=True)
    annotator.angle(symbol, origin, axis, spoke, angle, colour, pixels=62 if is_about_z else 44)


def _scaled(frame: Array, factor: float) -> Array:
    """The frame with shorter axes."""
    return frame * (factor, factor, factor, 1)
