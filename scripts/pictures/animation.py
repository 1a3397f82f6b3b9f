"""The README's animation: a target is dragged, the branches go side by side, and the inverse is worked."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PIL import Image, ImageDraw
from PySide6.QtCore import QPoint

from robokin_gui.kinematics.transforms import unit
from robokin_gui.session import commands
from scripts.pictures.palette import Frame
from scripts.pictures.studio import Pixels, Studio

ANIMATION = "robokin"  # the name of its file

_SIZE = (960, 600)  # small enough for its text to be read in a README's column
_FRAME_MS = 70
_PAUSE_MS = 900
_READING_MS = 1500
_POINTER = np.array([(0, 0), (0, 17), (4, 13), (7, 20), (10, 19), (7, 12), (12, 12)])  # its outline, from the tip


def record_animation(studio: Studio) -> list[list[Frame]]:
    """The frames of each shot. The status bar is cut off, since its flickering time would distract."""
    studio.resize(*_SIZE)
    height = studio.window.statusBar().y()
    return [
        [Frame(pixels[:height], milliseconds) for pixels, milliseconds in shot(studio)]
        for shot in (_ghosts, _side_by_side, _derivation)
    ]


def _ghosts(studio: Studio) -> Iterator[Frame]:
    studio.keep_panels("joints", "target", "tool", "branches")
    studio.view.zoom(2)
    yield Frame(studio.still(), _PAUSE_MS)
    ball = studio.pixel_of(studio.state.target[:3, 3])
    yield from _drag_round(studio, ball, (-42, 50), 40)


def _side_by_side(studio: Studio) -> Iterator[Frame]:
    studio.open("ur5e", "robot")
    studio.trigger("side-by-side")
    studio.keep_panels()
    yield Frame(studio.still(), _PAUSE_MS)
    start = studio.state.target
    away_from_base = unit(start[:3, 3] * (1, 1, 0))
    studio.session.begin_drag()
    for outwards, upwards in _loop((-0.08, 0.14), 26):  # metres
        position = start[:3, 3] + outwards * away_from_base + (0, 0, upwards)
        studio.session.stream(partial(commands.place_target, position=position, dragged_from=start), None)
        yield Frame(studio.frame(), _FRAME_MS)
    studio.session.end_drag()
    yield Frame(studio.still(), _PAUSE_MS)
    studio.trigger("side-by-side")


def _derivation(studio: Studio) -> Iterator[Frame]:
    studio.keep_panels("tabs", tab_width=400)
    studio.open("puma-560", "method")
    studio.trigger("branches")
    for step in 3, 6, 7:
        studio.adjust(method="algebraic", step=step)
        yield Frame(studio.still(), _READING_MS)


def _drag_round(studio: Studio, start: np.ndarray, radii: tuple[float, float], frames: int) -> Iterator[Frame]:
    """Drag from a pixel of the view round an ellipse, and back to it."""
    corner = studio.view.mapTo(studio.window, QPoint()).toTuple()
    studio.press(start)
    for at in start + _loop(radii, frames):
        studio.move(at)
        yield Frame(_with_pointer(studio.frame(), corner + at), _FRAME_MS)
    studio.release(start)


def _loop(radii: tuple[float, float], count: int) -> np.ndarray:
    """(count, 2) points round an ellipse that passes through the origin, and ends there."""
    angles = np.linspace(0, 2 * np.pi, count + 1)[1:]
    return radii * np.stack([1 - np.cos(angles), np.sin(angles)], axis=1)


def _with_pointer(pixels: Pixels, tip: np.ndarray) -> Pixels:
    """A picture of the window lacks the pointer, which the desktop draws."""
    image = Image.fromarray(pixels)
    ImageDraw.Draw(image).polygon((_POINTER + tip).round().ravel().tolist(), fill="white", outline="black")
    return np.asarray(image)
