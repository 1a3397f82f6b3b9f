"""Where several arms have a link in the same place, each draws one band of it, so that all their colours show."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask

_OBLIQUE = np.array([0.4319, 0.5779, 0.6924])  # a direction that no arm is built along or across


def coinciding(middles: Array, size: float) -> Mask:
    """(k, k, parts) which of k arms have each part in the same place, from the parts' `middles` (k, parts, 3)."""
    # Comparing one oblique coordinate tells as much as comparing all three, at a third of the cost.
    places = middles @ _OBLIQUE
    return np.asarray(np.abs(places[:, None] - places) < 1e-7 * size)


def order_among_sharers(together: Mask) -> Indices:
    """(k, parts) how many earlier arms have the part in the same place, from `coinciding`."""
    earlier = np.tri(len(together), k=-1, dtype=bool)[..., None]
    return np.asarray((together & earlier).sum(axis=1))


def shorten_to_bands(cylinders: Array, together: Mask) -> None:
    """Shorten the cylinders' matrices (k, parts, 3 or 4, 4), in place, each to its arm's band of the length."""
    sharers = together.sum(axis=1)
    cylinders[..., 2] /= sharers[..., None]
    half_bands_from_middle = 2 * order_among_sharers(together) + 1 - sharers
    # Sharers may point either way along their common axis, so the bands are counted in a direction of space.
    direction = np.sign(cylinders[..., :3, 2] @ _OBLIQUE)
    cylinders[..., 3] += cylinders[..., 2] * (half_bands_from_middle * direction)[..., None]
