"""Coordinate frames as the books draw them: arrows in front of the arm, lettered at their tips."""

from collections.abc import Collection, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from robokin_gui.formulas.names import plain_name
from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY, invert
from robokin_gui.scene.arm.axis_letters import letter_offsets
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba
from robokin_gui.session.method.forward import forward_work
from robokin_gui.session.snapshot import Snapshot

_LENGTH = 0.125  # of an axis, as a share of the view's shorter side
_END_LENGTH = 0.24  # likewise, where only the base and the tool have frames
_RADIUS = 0.026  # of an arrow's shaft, as a share of its length
_GREY_GIRTH = 0.7  # a greyed arrow is slimmer, so that a coloured one on the same line shows
_STAGGER = 0.45  # each further frame at one origin has axes longer by this share, so that no tip hides another
_SAME_ORIGIN = 0.15  # of an axis's length
_STOP_SHORT = 0.68  # an axis that points at another frame's origin goes this share of the way
_SHORTEST = 0.55  # but it keeps this share of its length
_END_ON = 0.25  # an axis that is foreshortened to less than this share points at the viewer
_FEW = 4  # with more frames, or so many at one origin, only the first has a y axis: x and z settle it
_Z_TO_EACH_AXIS = np.array([IDENTITY[:, order] for order in ((1, 2, 0, 3), (2, 0, 1, 3), (0, 1, 2, 3))])


class FrameLayer(Layer):
    """The frames of the arm's DH table, and the tool's if that is another. Or only the base's and the tool's."""

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        if stage.snapshot.shows("frames"):
            poses, names = named_frames(stage.snapshot)
            draw_frames(sketch, stage, poses, names, greyed=_greyed_frames(stage.snapshot, len(poses)))
        elif stage.snapshot.shows("end-frames"):
            pixels = _END_LENGTH * min(stage.projection.width, stage.projection.height)
            draw_frames(sketch, stage, np.array([stage.snapshot.tool, IDENTITY]), ("t", "0"), pixels, greyed=[1])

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


def _greyed_frames(snapshot: Snapshot, count: int) -> list[int]:
    """While a row of the table is explained, its two frames must stand out of a crowd."""
    display = snapshot.display
    if count <= _FEW or display.tab != "method" or display.method.method != "forward":
        return []
    row = forward_work(snapshot).row
    return [frame for frame in range(count) if frame not in (row, row + 1)]


def draw_frames(
    sketch: Sketch,
    stage: Stage,
    poses: Array,
    names: Sequence[str] = (),
    pixels: float | None = None,
    greyed: Collection[int] = (),
) -> None:
    """Arrows along the axes of `poses` (k, 4, 4), `pixels` long or sized to the view.

    A name such as "2" or "t" letters its frame's axes: x₂, z₂. An empty one leaves them bare.
    The frames at the indices `greyed` have no colours, and their letters give way to the others'.
    """
    projection = stage.projection
    pixels = pixels or _LENGTH * min(projection.width, projection.height)
    length = pixels * projection.pixel_size(np.array(projection.camera.centre))
    lengths, drawn = _axis_lengths(poses, length, is_planar=stage.snapshot.robot.chain.plane is not None)
    frames, axes = np.nonzero(drawn)
    along_z = poses[frames] @ _Z_TO_EACH_AXIS[axes]
    origins = along_z[:, :3, 3]
    tips = origins + along_z[:, :3, 2] * lengths[drawn, None]
    # A rim in the background's colour keeps an arrow distinct where it runs along a link.
    sketch.segments(origins, tips, rgba(stage.theme.background, 0.85), 2 * _RADIUS * pixels + 2.5, layer="top")
    is_grey = np.array([frame in greyed for frame in frames.tolist()])
    colours = [stage.theme.muted if grey else stage.theme.axes[axis] for grey, axis in zip(is_grey, axes, strict=True)]
    radii = _RADIUS * length * np.where(is_grey, _GREY_GIRTH, 1)
    _draw_arrows(sketch, along_z, lengths[drawn], radii, np.array([rgba(colour) for colour in colours]))
    if not any(names):
        return
    starts, ends = projection.project(np.array([origins, tips])) @ (1, 1j)
    # Of three axes, one that points at the viewer can do without a letter.
    is_end_on = np.abs(ends - starts) < _END_ON * pixels * lengths[drawn] / length
    lettered = np.flatnonzero(np.array([bool(name) for name in names])[frames] & ~(is_end_on & drawn[frames, 1]))
    lettered = lettered[np.argsort(is_grey[lettered], kind="stable")]
    for arrow, offset in zip(lettered, letter_offsets(starts, ends, lettered, stage.text_pixels), strict=True):
        letter = "xyz"[axes[arrow]]
        name = names[frames[arrow]]
        text = f"{letter}ₜ" if name == "t" else plain_name(f"{letter}_{name}")
        sketch.label(tips[arrow], text, colours[arrow], (offset.real, offset.imag), "symbol")


def _axis_lengths(poses: Array, length: float, is_planar: bool) -> tuple[Array, Mask]:
    """(k, 3) how long each axis is, and whether it is drawn. Neither changes as the camera orbits."""
    # (k, k, 3) every origin, in each frame
    others = (poses[:, :3, 3] - poses[:, None, :3, 3]) @ poses[:, :3, :3]
    distances = np.linalg.norm(others, axis=-1, keepdims=True)
    shared = distances < _SAME_ORIGIN * length
    earlier_sharers = np.tril(shared[..., 0], -1).sum(axis=1, keepdims=True)
    # A tip at another frame's origin would lend that frame its letter.
    is_ahead = (others > 0.95 * distances) & ~shared
    room = _STOP_SHORT * np.where(is_ahead, others, np.inf).min(axis=1)
    lengths = np.clip(room, _SHORTEST * length, length) * (1 + _STAGGER * earlier_sharers)
    drawn = np.ones(lengths.shape, dtype=bool)
    drawn[1:, 1] = is_planar or (len(poses) <= _FEW and earlier_sharers.max() + 1 < _FEW)
    return lengths, drawn


def _draw_arrows(sketch: Sketch, poses: Array, lengths: Array, radii: Array, colours: Array) -> None:
    """Along the z of each pose. This is cheaper than `Sketch.arrows`, which has to find the directions across one."""
    head_lengths = 6 * radii
    shapes = np.tile(IDENTITY, (2, len(lengths), 1, 1))
    shafts, heads = shapes
    shafts[:, 0, 0] = shafts[:, 1, 1] = radii
    shafts[:, 2, 2] = shafts[:, 2, 3] = (lengths - head_lengths) / 2
    heads[:, 0, 0] = heads[:, 1, 1] = 2.6 * radii
    heads[:, 2, 2] = head_lengths / 2
    heads[:, 2, 3] = lengths - head_lengths / 2
    shafts, heads = poses @ shapes
    sketch.shapes("cylinder", shafts, colours, "top")
    sketch.shapes("cone", heads, colours, "top")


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
