"""Array types, and the checks that every array from outside passes."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robokin_gui.errors import RobokinError

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Columns = TypeVar("Columns", bound=tuple[Any, ...])  # a named tuple of arrays that have a row for each item


def chosen_rows(columns: Columns, chosen: Mask | Indices) -> Columns:
    return type(columns)(*(column[chosen] for column in columns))


def joined_rows(first: Columns, second: Columns) -> Columns:
    return type(first)(*map(np.concatenate, zip(first, second, strict=True)))


def true_runs(mask: Mask) -> list[tuple[int, int]]:
    """The first and last index of each run of True."""
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return [(int(first), int(after) - 1) for first, after in changes.reshape(-1, 2)]


def read_only(values: ArrayLike, dtype: type = float) -> NDArray[Any]:
    """A copy that cannot be changed, so that it can be stored and shared."""
    array: NDArray[Any] = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def checked(values: ArrayLike, what: str, *shapes: tuple[int | None, ...], infinite: bool = False) -> Array:
    """`values` as finite floats of one of `shapes`, in which None stands for any length."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise RobokinError(f"{what} must be an array of real numbers, not {values!r:.60}") from None
    if not any(_fits(array.shape, shape) for shape in shapes):
        wanted = " or ".join(str(shape).replace("None", "N") for shape in shapes)
        raise RobokinError(f"{what} must have shape {wanted}, not {array.shape}")
    # The extremes carry any NaN or infinity, and need no mask as large as the array.
    if array.size and not (np.isfinite(array.min()) and np.isfinite(array.max())):
        if np.isnan(array.min()):
            raise RobokinError(f"{what} must not hold NaN")
        if not infinite:
            raise RobokinError(f"{what} must be finite")
    return array


def _fits(actual: tuple[int, ...], wanted: tuple[int | None, ...]) -> bool:
    return len(actual) == len(wanted) and all(w in (None, a) for a, w in zip(actual, wanted, strict=True))
