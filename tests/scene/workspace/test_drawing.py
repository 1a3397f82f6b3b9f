import numpy as np
import pytest

from robokin_gui.scene.theme import THEMES, rgba
from robokin_gui.scene.workspace.colours import swatch
from robokin_gui.scene.workspace.slice import smooth_levels
from robokin_gui.session.workspace.maps.kind import Band


def luminance(colour):
    """As WCAG defines it."""
    channels = rgba(colour)[:3]
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ (0.2126, 0.7152, 0.0722)


def contrast(first, second):
    darker, lighter = sorted([luminance(first), luminance(second)])
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("theme", THEMES.values(), ids=THEMES)
@pytest.mark.parametrize("tones", [(0.0, 1.0), "blue", "red", "grey"])
def test_the_gizmo_and_text_stand_out_against_every_fill(theme, tones):
    for fill in swatch(Band("", 0, 1, tones), theme, is_fill=True):
        assert contrast(fill, theme.accent) > 2
        assert contrast(fill, theme.text) > 4.5


def test_smoothing_moves_no_node_to_the_other_side():
    inside = np.random.default_rng(0).random((40, 50)) < 0.3
    assert np.array_equal(smooth_levels(inside) > 127.5, inside)


def test_the_smoothed_edge_of_a_slanted_line_has_no_steps():
    rows, columns = np.indices((60, 120))
    levels = smooth_levels(rows < 20.3 + columns / 4).astype(float)
    edge = [np.interp(-127.5, -levels[10:, column], np.arange(10, 60)) for column in range(10, 110)]
    assert np.ptp(edge - np.arange(10, 110) / 4) < 0.15  # the nodes' own staircase strays by three quarters of a row
