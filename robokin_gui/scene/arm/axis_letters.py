"""Chooses the side of an arrow's tip on which its letter cannot be taken for another arrow's.

Points on screen are complex numbers, in pixels.
"""

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Indices

Points = NDArray[np.complex128]

# In heights of a label's letters
_FROM_TIP = 1.3
_CLEAR_OF_TIPS = 2.3
_CLEAR_OF_SHAFTS = 1.2
_CLEAR_OF_LETTERS = 2.1

# From the arrow's direction, the best first. Beside the tip, a letter is off a link that runs the same way.
_TURNS = np.exp(1j * np.radians([-60, 60, -30, 30, 0, -90, 90, -120, 120]))
_RELUCTANCE = 0.03 * np.arange(len(_TURNS))


def letter_offsets(starts: Points, tips: Points, lettered: Indices, text_pixels: float) -> Points:
    """From the tip of each arrow that is `lettered` to the middle of its letter."""
    starts = np.nan_to_num(starts, nan=-1e6) / text_pixels  # what is behind the camera is in nobody's way
    tips = np.nan_to_num(tips, nan=-1e6) / text_pixels
    directions = np.exp(1j * np.angle(tips - starts))
    places = tips[lettered, None] + _FROM_TIP * directions[lettered, None] * _TURNS
    # (letters, turns, arrows) each place, as seen from each tip with its arrow along the real axis
    seen = (places[..., None] - tips) / directions
    from_shafts = np.abs(seen - np.clip(seen.real, -np.abs(tips - starts), 0))
    crowding = _shortfall(np.abs(seen), _CLEAR_OF_TIPS) + _shortfall(from_shafts, _CLEAR_OF_SHAFTS)
    crowding[np.arange(len(lettered)), :, lettered] = 0
    costs = crowding.sum(axis=-1) + _RELUCTANCE
    clashes = 2 * _shortfall(np.abs(places[..., None, None] - places), _CLEAR_OF_LETTERS)
    chosen = []
    for letter in range(len(lettered)):
        turn = costs[letter].argmin()
        chosen.append(places[letter, turn])
        costs += clashes[letter, turn]
    return np.asarray(text_pixels * (np.array(chosen) - tips[lettered]))


def _shortfall(distances: NDArray[np.float64], wanted: float) -> NDArray[np.float64]:
    return np.maximum(wanted - distances, 0) ** 2
