"""The colours that the Method tab's pages and its figures in the 3D view share."""

from robokin_gui.scene.theme import Theme
from robokin_gui.session.solution import Row


def parameter_colour(theme: Theme, letter: str) -> str:
    """The colour of the DH parameter θ, d, a or α."""
    return {"θ": theme.warning, "d": theme.branches[8], "a": theme.branches[7], "α": theme.branches[3]}[letter]


def branch_colour(theme: Theme, row: Row | None) -> str:
    """The colour of a branch, or a muted one for a candidate that is none."""
    return theme.branch(row.slot) if row else theme.muted
