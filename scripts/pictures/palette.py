"""Saves pictures with 255 colours, which makes them about a third of the size."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from scripts.pictures.studio import Pixels

_COLOURS = 255  # a GIF keeps one more for the pixels that stay as they were
_REFINEMENTS = 6
_CHUNK = 20_000  # colours that are matched to the palette at a time


class Frame(NamedTuple):
    pixels: Pixels
    milliseconds: int


def save_png(pixels: Pixels, path: Path) -> None:
    (image,) = _with_one_palette([pixels])
    image.save(path, optimize=True)


def save_gif(shots: Sequence[Sequence[Frame]], path: Path) -> None:
    """An endless loop. With one palette for each shot and no dithering, what stands still is stored only once."""
    first, *others = (image for shot in shots for image in _with_one_palette([frame.pixels for frame in shot]))
    durations = [frame.milliseconds for shot in shots for frame in shot]
    first.save(path, save_all=True, append_images=others, duration=durations, loop=0, optimize=True)


def _with_one_palette(pictures: Sequence[Pixels]) -> list[Image.Image]:
    counts = np.zeros(1 << 24, np.int64)
    for pixels in pictures:
        codes, occurrences = np.unique(_codes(pixels), return_counts=True)
        counts[codes] += occurrences
    used = np.flatnonzero(counts)
    colours = np.stack([used >> 16, used >> 8, used], axis=1).astype(np.uint8)
    palette = _palette(colours, counts[used])
    entry_of_code = np.zeros(len(counts), np.uint8)
    entry_of_code[used] = _nearest(colours, palette)
    images = [Image.fromarray(entry_of_code[_codes(pixels)]) for pixels in pictures]
    for image in images:
        image.putpalette(palette.tobytes())
    return images


def _codes(pixels: Pixels) -> np.ndarray:
    """Each pixel's colour as one number."""
    red, green, blue = np.moveaxis(pixels.astype(np.int32), -1, 0)
    return red << 16 | green << 8 | blue


def _palette(colours: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """By k-means. Pillow's palettes either stripe the shading, or give a branch's small swatch another's colour."""
    palette = _spread(colours.astype(np.float32), areas)
    for _ in range(_REFINEMENTS):
        entries = _nearest(colours, palette)
        totals = np.bincount(entries, areas, len(palette))[:, None]
        sums = np.stack([np.bincount(entries, areas * channel, len(palette)) for channel in colours.T], axis=1)
        np.divide(sums, totals, out=palette, where=totals > 0)
    return palette.round().astype(np.uint8)


def _spread(colours: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """A first palette: each next entry is the colour that those before it serve worst."""
    weights = np.sqrt(areas)
    squared_errors = np.full(len(colours), 3 * 255.0**2)
    entries = []
    for _ in range(_COLOURS):
        entries.append(colours[np.argmax(weights * squared_errors)])
        squared_errors = np.minimum(squared_errors, ((colours - entries[-1]) ** 2).sum(axis=1))
    return np.array(entries, float)


def _nearest(colours: np.ndarray, palette: np.ndarray) -> np.ndarray:
    """The index of each colour's nearest entry. Pillow's own matching drops two bits, which stripes dark shading."""
    entries = palette.astype(np.float32)
    squares = (entries**2).sum(axis=1)
    chunks = np.array_split(colours.astype(np.float32), 1 + len(colours) // _CHUNK)
    return np.concatenate([(squares - 2 * chunk @ entries.T).argmin(axis=1) for chunk in chunks])
