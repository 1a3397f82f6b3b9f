"""Animated GIFs."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from robokin_gui.formats.files import atomic_writer
from robokin_gui.kinematics.arrays import Array

MAX_FRAMES = 300  # the encoder holds them all in memory

_TICK = 0.01  # seconds: a GIF counts time in these
_FEWEST_TICKS = 5


def frame_times(seconds: float) -> Array:
    """Evenly spaced times that span a motion: 20 a second, or fewer where that would exceed `MAX_FRAMES`."""
    step = _TICK * max(_FEWEST_TICKS, math.ceil(seconds / _TICK / (MAX_FRAMES - 1)))
    return step * np.arange(max(math.ceil(seconds / step - 1e-9), 1) + 1, dtype=float)


def write_gif(path: Path, frames: Iterable[NDArray[np.uint8]], frame_seconds: float) -> None:
    """An endless loop of one or more (height, width, 3) RGB frames. If `frames` raises, the old file stays."""
    from PIL import Image

    with atomic_writer(path) as file:
        # Dithering would make the still background crawl.
        images = (Image.fromarray(frame).quantize(255, Image.Quantize.FASTOCTREE) for frame in frames)
        first = next(images)
        first.save(file, "GIF", save_all=True, append_images=images, duration=round(frame_seconds * 1000), loop=0)
