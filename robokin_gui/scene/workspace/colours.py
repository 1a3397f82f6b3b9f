"""Colours for workspace maps: one ramp that lightens steadily from indigo to yellow, and has no red."""

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.session.workspace.maps.kind import Band

Pixels = NDArray[np.uint8]

_RAMPS = {
    "dark": ("#46378f", "#2f6cb8", "#1fa0a8", "#72cb68", "#fbe645"),
    "light": ("#3a2a86", "#2c6fc2", "#1aa3ab", "#6cc75c", "#f0c800"),
}
_BACKGROUNDS = {"blue": {"dark": "#407190", "light": "#88b1cc"}, "grey": {"dark": "#363d49", "light": "#d5d9e0"}}
_SWATCH_STEPS = 16
_EDGE_SHADE = 0.62


def colours(values: Array, bands: tuple[Band, ...], theme: Theme) -> Pixels:
    """(…, 4) RGBA; transparent where a value is in no band."""
    painted = np.zeros((*values.shape, 4), np.uint8)
    for band in bands:
        in_band = band.contains(values)
        is_graded = not isinstance(band.tones, str) and band.tones[0] != band.tones[1]
        painted[in_band] = _shades(band, values[in_band] / band.high if is_graded else np.zeros(1), theme)
    return painted


def outlined(values: Array, bands: tuple[Band, ...], theme: Theme) -> Pixels:
    """A grid's colours, with a darker line where two bands meet, so that they can be told apart without hue."""
    painted = colours(values, bands, theme)
    band_index = np.full(values.shape, len(bands))
    for index, band in enumerate(bands):
        band_index[band.contains(values)] = index
    around = np.pad(band_index, 1, mode="edge")
    beside = np.array([around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]])
    # The line takes pixels from the later band, so that a lone dextrous point keeps its colour.
    edge = (beside.min(axis=0) < band_index) | (beside.max(axis=0) == len(bands))
    painted[edge, :3] = painted[edge, :3] * _EDGE_SHADE
    return painted


def swatch(band: Band, theme: Theme) -> tuple[str, ...]:
    """A band's colours from its lowest value to its highest."""
    shades = _shades(band, np.linspace(0, 1, _SWATCH_STEPS), theme)
    return tuple(dict.fromkeys(f"#{bytes(shade[:3]).hex()}" for shade in shades))


def _shades(band: Band, shares: Array, theme: Theme) -> Pixels:
    if isinstance(band.tones, str):
        return np.rint(255 * rgba(_BACKGROUNDS[band.tones][theme.name])).astype(np.uint8)[None]
    first, last = band.tones
    tones = first + shares * (last - first)
    stops = np.array([rgba(colour) for colour in _RAMPS[theme.name]])
    places = np.linspace(0, 1, len(stops))
    return np.rint([255 * np.interp(tones, places, channel) for channel in stops.T]).T.astype(np.uint8)
