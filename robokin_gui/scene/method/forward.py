"""One row of the DH table on the arm: its two frames, and the four motions from one to the other."""

import numpy as np

from robokin_gui.formulas.names import plain_name
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.elementary import X_AXIS, Z_AXIS, Motion, intermediate_frames, shares
from robokin_gui.scene.arm.frames import draw_frames, named_frames
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.method.colours import parameter_colour
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.theme import rgba
from robokin_gui.session.method.forward import ForwardWork
from robokin_gui.session.snapshot import Snapshot

_INVISIBLE = 1e-9  # metres or radians
_ROOM = 0.3  # round the row's frames, for their axes and arcs, as a share of the row's length
_ROOM_RANGE = (0.025, 0.1)  # and of the arm's size

# A length lies along an axis, whose arrow would hide a short one. So it has a band that is wider than the arrow.
_BAND_WIDTH = 16  # pixels
_BAND_OPACITY = 0.5

# As shares of the view's shorter side
_THETA_RADIUS = 0.1
_ALPHA_RADIUS = 0.07
_HALF_AXIS = 0.22
_FRAME = 0.145
_MOVING_FRAME = 0.18


class RowFigure(Figure[ForwardWork]):
    def draw(self, annotator: Annotator) -> None:
        work = self.work
        poses, _ = named_frames(annotator.snapshot)
        start, destination = poses[work.row : work.row + 2]
        frames = start @ intermediate_frames(work.motions, work.progress)
        middle = frames[:, :3, 3].mean(axis=0)
        legend = []
        for index, (motion, share) in enumerate(zip(work.motions, shares(work.progress), strict=True)):
            symbol = plain_name(f"{motion.parameter.symbol}_{motion.subscript}")
            colour = parameter_colour(annotator.theme, motion.parameter)
            value = share * motion.amount
            if share > 0:
                legend.append((annotator.equation(symbol, value, is_angle=motion.parameter.is_angle), colour))
            if abs(value) < _INVISIBLE:
                continue
            if motion.parameter.is_angle:
                _draw_rotation(annotator, symbol, frames[index], motion, value, colour)
            else:
                ends = frames[index : index + 2, :3, 3]
                annotator.sketch.line(ends, rgba(colour, _BAND_OPACITY), _BAND_WIDTH, layer="top")
                annotator.length(symbol, ends, colour, away=middle)
        annotator.legend(legend)
        self._draw_frames(annotator, start, destination, moving=frames[-1])

    def extent(self, snapshot: Snapshot) -> Array:
        origins = (self.work.frames[self.work.row] @ intermediate_frames(self.work.motions))[:, None, :3, 3]
        least, most = (share * snapshot.robot.chain.size for share in _ROOM_RANGE)
        room = np.clip(_ROOM * np.linalg.norm(origins[-1] - origins[0]), least, most)
        return np.reshape(origins + room * np.vstack([np.eye(3), -np.eye(3)]), (-1, 3))

    def is_about_one_posture(self, snapshot: Snapshot) -> bool:
        return True

    def _draw_frames(self, annotator: Annotator, start: Array, destination: Array, moving: Array) -> None:
        """The row's two frames are lettered. The one that moves between them is larger, and has no letters."""
        row = self.work.row
        if not annotator.snapshot.shows("frames"):  # that layer draws them already
            poses = np.array([start, destination])
            names = (str(row), str(row + 1))
            draw_frames(annotator.sketch, annotator.stage, poses, names, _FRAME * annotator.view_pixels)
        if self.work.progress < 4:
            draw_frames(annotator.sketch, annotator.stage, moving[None], pixels=_MOVING_FRAME * annotator.view_pixels)


def _draw_rotation(annotator: Annotator, symbol: str, frame: Array, motion: Motion, angle: float, colour: str) -> None:
    """θ rotates x about z, and α rotates z about x."""
    is_about_z = motion.parameter.axis == Z_AXIS
    origin = frame[:3, 3]
    axis = frame[:3, motion.parameter.axis]
    spoke = frame[:3, X_AXIS if is_about_z else Z_AXIS]
    reach = _HALF_AXIS * annotator.view_pixels * annotator.pixel * axis
    radius = (_THETA_RADIUS if is_about_z else _ALPHA_RADIUS) * annotator.view_pixels
    annotator.line(np.array([origin - reach, origin + reach]), colour, 1.5, dashed=True)
    annotator.angle(symbol, origin, axis, spoke, angle, colour, round(radius))
