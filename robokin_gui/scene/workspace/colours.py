"""Colours for workspace maps: one ramp that lightens steadily from indigo to yellow, and a few plain colours.

Points and outlines have these colours in full. Filled areas are toned down towards the background, so that the arm,
the ghosts and the gizmo stand out against every one of them.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.render.backdrop import Pixels
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.session.workspace.maps.kind import Band

_RAMPS = {
    "dark": ("#6a4fe0", "#2f7fe0", "#17b4bd", "#72d868", "#fbe645"),
    "light": ("#3a2a96", "#2c6fc2", "#0fa3ab", "#58bd45", "#f0c000"),
}
_PLAIN = {
    "blue": {"dark": "#4a8cc8", "light": "#4a8ccc"},
    "red": {"dark": "#c06a74", "light": "#d8747e"},
    "grey": {"dark": "#5a6475", "light": "#a4adbb"},
}
_FILL_STRENGTH = {"dark": 0.38, "light": 0.36}  # the share of the full colour in a fill; the rest is background
_SWATCH_STEPS = 16


def colours(values: Array, bands: tuple[Band, ...], theme: Theme) -> Pixels:
    """(…, 4) the full colours; transparent where a value is in no band."""
    painted = np.zeros((*values.shape, 4), np.uint8)
    for band in bands:
        in_band = band.contains(values)
        painted[in_band] = shades(band, values[in_band], theme, is_fill=False)
    return painted


def shades(band: Band, values: Array, theme: Theme, is_fill: bool) -> Pixels:
    """(…, 4) for values (…,) of one band."""
    if isinstance(band.tones, str):
        stops = rgba(_PLAIN[band.tones][theme.name])[None]
        tones = np.zeros(1)
    else:
        stops = np.array([rgba(colour) for colour in _RAMPS[theme.name]])
        first, last = band.tones
        tones = first + values / band.high * (last - first) if band.is_graded else np.array([first])
    if is_fill:
        background = rgba(theme.background)
        stops = background + _FILL_STRENGTH[theme.name] * (stops - background)
    places = np.linspace(0, 1, len(stops))
    channels = np.stack([np.interp(tones, places, 255 * channel) for channel in stops.T], axis=-1)
    return np.broadcast_to(np.rint(channels).astype(np.uint8), (*values.shape, 4))


def band_colour(band: Band, theme: Theme, is_fill: bool, opacity: float = 1.0) -> Array:
    """RGBA from 0 to 1. That of a graded band is from its middle."""
    shade = shades(band, np.array([band.high / 2]), theme, is_fill)[0]
    return np.append(shade[:3] / 255, opacity)


def swatch(band: Band, theme: Theme, is_fill: bool) -> tuple[str, ...]:
    """A band's colours from its lowest value to its highest."""
    ramp = shades(band, np.linspace(0, band.high, _SWATCH_STEPS), theme, is_fill)
    return tuple(dict.fromkeys(f"#{bytes(shade[:3]).hex()}" for shade in ramp))
