"""The colours of the light and the dark theme. Red means a violated limit, or the x axis, and nothing else."""

from dataclasses import dataclass, replace
from functools import lru_cache

from robokin_gui.kinematics.arrays import Array, read_only


@dataclass(frozen=True)
class Theme:
    name: str
    background: str  # of the 3D view
    window: str
    field: str
    border: str
    text: str
    muted: str
    accent: str
    warning: str
    violation: str
    grid: str
    shadow: str
    link: str
    housing: str
    trim: str
    paint_values: tuple[float, float]  # the darkest and the brightest that an arm's own colours are drawn
    schematic_link: str
    schematic_joint: str
    obstacle: str
    axes: tuple[str, str, str]
    branches: tuple[str, ...]

    def branch(self, slot: int) -> str:
        return self.branches[slot % len(self.branches)]


# The first branch colours follow Okabe and Ito's colour-blind palette, without its vermilion.
DARK = Theme(
    name="dark",
    background="#14181f",
    window="#1e232c",
    field="#161a21",
    border="#39414f",
    text="#e7eaf0",
    muted="#9aa4b5",
    accent="#5aa9ff",
    warning="#ffc247",
    violation="#ff5555",
    grid="#55627a",
    shadow="#0b0e13",
    link="#e3e7ee",
    housing="#5c6b82",
    trim="#a9b4c6",
    paint_values=(0.3, 1.0),
    schematic_link="#e3e7ee",
    schematic_joint="#93a3bd",
    obstacle="#8f7b68",
    axes=("#ff6257", "#4fd16b", "#4d94ff"),
    branches=(
        *("#56b4e9", "#f0a81c", "#19c295", "#dc8fc0", "#f0e442", "#6f80ff", "#a6e06a", "#b98cff"),
        *("#7fe9e4", "#c79a6b", "#2f8fb0", "#ffd9a8", "#9a9d3a", "#e45fe8", "#c4d4ff", "#5f9c78"),
    ),
)
LIGHT = Theme(
    name="light",
    background="#f7f9fc",
    window="#eceff4",
    field="#ffffff",
    border="#c2c9d6",
    text="#1b2230",
    muted="#566175",
    accent="#1668d0",
    warning="#9a6200",
    violation="#d81e1e",
    grid="#8f9bb0",
    shadow="#dde2eb",
    link="#c3cbd8",
    housing="#435069",
    trim="#7f8ca3",
    paint_values=(0.14, 0.97),
    schematic_link="#465167",
    schematic_joint="#d3dcea",
    obstacle="#d2c3ae",
    axes=("#e03226", "#18963a", "#1f62e0"),
    branches=(
        *("#0a84c9", "#e08e00", "#009e73", "#c4609c", "#b0a000", "#3b45d6", "#5f9f1c", "#8a4fe0"),
        *("#12b5c0", "#8f5f2c", "#0f566e", "#d9a56c", "#62661a", "#c21fc9", "#7f95d6", "#2f6b4a"),
    ),
)
ON_PAPER = replace(LIGHT, background="#ffffff")  # for exported pictures
THEMES = {theme.name: theme for theme in (DARK, LIGHT)}


@lru_cache(maxsize=512)
def rgba(colour: str, alpha: float = 1.0) -> Array:
    """A colour written #rrggbb, as four numbers from 0 to 1."""
    return read_only([*(int(colour[start : start + 2], 16) / 255 for start in (1, 3, 5)), alpha])
