"""The colours that the Method tab's pages and its figures in the 3D view share."""

from typing import NamedTuple

from robokin_gui.kinematics.method.elementary import Parameter
from robokin_gui.scene.theme import Theme
from robokin_gui.session.solution import Row


def parameter_colour(theme: Theme, parameter: Parameter) -> str:
    return {
        Parameter.THETA: theme.warning,
        Parameter.D: theme.branches[8],
        Parameter.A: theme.branches[7],
        Parameter.ALPHA: theme.branches[3],
    }[parameter]


class ScrewColours(NamedTuple):
    angular: str  # ω
    linear: str  # v
    lever: str  # r, from the origin to the axis


def screw_colours(theme: Theme) -> ScrewColours:
    """A rotation has the colour of θ, and a translation that of d."""
    return ScrewColours(*(parameter_colour(theme, like) for like in (Parameter.THETA, Parameter.D, Parameter.A)))


def branch_colour(theme: Theme, row: Row | None) -> str:
    """The colour of a branch, or a muted one for a candidate that is none."""
    return theme.branch(row.slot) if row else theme.muted
