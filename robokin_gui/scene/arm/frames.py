"""Coordinate frames as the books draw them: arrows in front of the arm, lettered at their tips."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY, invert
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba
from robokin_gui.session.snapshot import Snapshot

_SUBSCRIPTS = str.maketrans("0123456789t", "₀₁₂₃₄₅₆₇₈₉ₜ")
_LENGTH = 0.125  # of an axis, as a share of the view's shorter side
_RADIUS = 0.026  # of an arrow's shaft, as a share of its length
_STAGGER = 0.45  # each further frame at one origin has axes longer by this share, so that no tip hides another
_SAME_ORIGIN = 0.15  # of an axis's length
_END_ON = 0.25  # an axis that is foreshortened to less than this share points at the viewer
_FEW = 4  # with more frames, or so many at one origin, the y axes are short and unlettered: x and z settle them
_SHORT_Y = 0.55
_Z_TO_EACH_AXIS = np.array([IDENTITY[:, order] for order in ((1, 2, 0, 3), (2, 0, 1, 3), (0, 1, 2, 3))])
# From an arrow's tip to its letter, in the arrow's direction and across it, in heights of a label's letters.
# Beside the tip the letter is off the link, and off any longer arrow, that runs the same way.
_TO_LETTER = 0.55 - 1.15j


class FrameLayer(Layer):
    """The frames of the arm's DH table, and the tool's if that is another."""

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        if stage.snapshot.shows("frames"):
            draw_frames(sketch, stage, *named_frames(stage.snapshot))

    def extent(self, snapshot: Snapshot) -> Array:
        """The arrows are sized to the view, so this only guesses at their tips."""
        if not snapshot.shows("frames"):
            return super().extent(snapshot)
        poses, _ = named_frames(snapshot)
        return np.reshape(poses[:, None, :3, 3] + 0.07 * snapshot.robot.chain.size * poses[:, :3, :3].mT, (-1, 3))


def named_frames(snapshot: Snapshot) -> tuple[Array, list[str]]:
    """(k, 4, 4) the frames 0 to m in the base frame, then the tool's if it is not frame m, and their subscripts."""
    offsets, names = _frames_on_links(snapshot.robot)
    return snapshot.frames[: len(offsets)] @ offsets, names


def draw_frames(
    sketch: Sketch, stage: Stage, poses: Array, names: Sequence[str] = (), pixels: float | None = None
) -> None:
    """Arrows along the axes of `poses` (k, 4, 4), `pixels` long or sized to the view. A scaled pose scales its arrows.

    A name such as "2" or "t" letters its frame's axes: x₂, z₂. An empty one leaves them bare.
    """
    projection = stage.projection
    pixels = pixels or _LENGTH * min(projection.width, projection.height)
    length = pixels * projection.pixel_size(np.array(projection.camera.centre))
    origins = poses[:, None, :3, 3]
    shared = np.abs(origins - poses[:, :3, 3]).max(axis=-1) < _SAME_ORIGIN * length
    earlier_sharers = np.tril(shared, -1).sum(axis=1)
    is_crowded = (len(poses) > _FEW or earlier_sharers.max() + 1 >= _FEW) and stage.snapshot.robot.chain.plane is None
    lengths = np.outer(length * (1 + _STAGGER * earlier_sharers), (1, _SHORT_Y if is_crowded else 1, 1))
    tips = origins + poses[:, :3, :3].mT * lengths[..., None]
    # A rim in the background's colour keeps an arrow distinct where it runs along a link.
    sketch.segments(origins, tips, rgba(stage.theme.background, 0.85), 2 * _RADIUS * pixels + 2.5, layer="top")
    _draw_arrows(sketch, poses, lengths, _RADIUS * length, np.array([rgba(colour) for colour in stage.theme.axes]))
    if any(names):
        _letter_axes(sketch, stage, origins, tips, names, is_crowded)


def _draw_arrows(sketch: Sketch, poses: Array, lengths: Array, radius: float, colours: Array) -> None:
    """`lengths` is (k, 3). This is cheaper than `Sketch.arrows`, which has to find the directions across an arrow."""
    head = 6 * radius
    shapes = np.zeros((2, *lengths.shape, 4, 4))
    shafts, heads = shapes
    shafts[:] = np.diag([radius, radius, 0, 1])
    shafts[..., 2, 2:] = (lengths[..., None] - head) / 2
    heads[:] = np.diag([2.6 * radius, 2.6 * radius, head / 2, 1])
    heads[..., 2, 3] = lengths - head / 2
    shafts, heads = poses[:, None] @ _Z_TO_EACH_AXIS @ shapes
    sketch.shapes("cylinder", shafts, colours, "top")
    sketch.shapes("cone", heads, colours, "top")


def _letter_axes(
    sketch: Sketch, stage: Stage, origins: Array, tips: Array, names: Sequence[str], is_crowded: bool
) -> None:
    """An axis that points at the viewer gets no letter. Its frame's y gets one then, even in a crowd."""
    projection = stage.projection
    on_screen = (projection.project(tips) - projection.project(origins)).tolist()
    pixel = projection.pixel_size(np.array(projection.camera.centre))
    shortest = (_END_ON / pixel * np.linalg.norm(tips - origins, axis=-1)).tolist()
    for frame, name in enumerate(names):
        if not name:
            continue
        arrows = [complex(*arrow) for arrow in on_screen[frame]]
        seen = [axis for axis in range(3) if abs(arrows[axis]) > shortest[frame][axis]]
        for axis in (0, 2) if is_crowded and len(seen) == 3 else seen:
            offset = stage.text_pixels * _TO_LETTER * arrows[axis] / abs(arrows[axis])
            text = "xyz"[axis] + name.translate(_SUBSCRIPTS)
            sketch.label(tips[frame, axis], text, stage.theme.axes[axis], (offset.real, offset.imag), "symbol")


_offsets: WeakKeyDictionary[Robot, tuple[Array, list[str]]] = WeakKeyDictionary()


def _frames_on_links(robot: Robot) -> tuple[Array, list[str]]:
    """In either convention DH frame i is fixed to link i, so its pose in that link's `Chain.frames` is constant."""
    if robot not in _offsets:
        links = robot.chain.frames(np.zeros(robot.chain.joint_count))
        table = dh_table(robot)
        offsets = invert(links[:-1]) @ table.frames()
        names = [str(number) for number in range(len(offsets))]
        if not np.allclose(table.tool, IDENTITY):
            offsets = np.concatenate([offsets, [IDENTITY]])
            names.append("t")
        _offsets[robot] = (offsets, names)
    return _offsets[robot]
