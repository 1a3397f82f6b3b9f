"""The colours of an arm's materials, from its look and the theme."""

import colorsys
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.look import Colours
from robokin_gui.scene.arm.parts import Material
from robokin_gui.scene.theme import Theme, rgba

_RED_HUES = 22 / 360  # on either side of pure red
_GREYISH = 0.22  # the saturation that is left to a red


@lru_cache(maxsize=16)
def material_colours(colours: Colours, theme: Theme, schematic: bool) -> Array:
    """(materials, 4) in the order of `Material`. The schematic style is the same for every arm."""
    if schematic:
        paints = dict.fromkeys(Material, rgba(theme.schematic_link)) | {Material.HOUSING: rgba(theme.schematic_joint)}
        return read_only([paints[material] for material in Material])

    def own(colour: str | None, otherwise: Array) -> Array:
        return otherwise if colour is None else _suited(colour, theme)

    housing = own(colours.housing, rgba(theme.housing))
    paints = {
        Material.LINK: own(colours.link, rgba(theme.link)),
        Material.HOUSING: housing,
        Material.TRIM: rgba(theme.trim),
        Material.CAP: own(colours.cap, rgba(theme.trim)),
        Material.RING: own(colours.ring, rgba(theme.housing)),
        Material.BASE: own(colours.base, rgba(theme.trim)),
        Material.TOOL: rgba(theme.housing),
    }
    return read_only([paints[material] for material in Material])


def _suited(colour: str, theme: Theme) -> Array:
    """Kept off the background's brightness, and greyed if it is so red that a broken limit would be lost on it."""
    hue, saturation, value = colorsys.rgb_to_hsv(*rgba(colour)[:3])
    if min(hue, 1 - hue) < _RED_HUES:
        saturation = min(saturation, _GREYISH)
    darkest, brightest = theme.paint_values
    value = min(max(value, darkest), brightest + saturation * (1 - brightest))
    return np.array([*colorsys.hsv_to_rgb(hue, saturation, value), 1.0])
