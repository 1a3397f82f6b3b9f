"""Quiet words in the view's corner that say why a switch which is on shows nothing."""

from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.lettering import line_height, shortened, text_width
from robokin_gui.scene.render.sketch import Box, Font, ScreenText, Sketch

_MARGIN = 5  # pixels
_SINGLE_VIEW_LAYERS = ("workspace", "ellipsoid", "end-frames", "self-motion")
_GHOSTS_HIDDEN = ("Ghosts are hidden in this figure.", "Side by side (S) shows every branch.")
_FIGURES_HIDDEN = ("Maps and figures are drawn in the single view only. Press S to go back to it.",)


class HiddenGhostsNotice(Layer):
    """It takes the place of the ghosts while another layer hides them."""

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        if stage.snapshot.shows("branches") and stage.snapshot.ghosts and _shows_notices(stage):
            write_notice(sketch, stage, _GHOSTS_HIDDEN)


def grid_notice(stage: Stage) -> tuple[str, ...]:
    """Its lines, if something is switched on that the cells leave out."""
    display = stage.snapshot.display
    has_figure = any(map(display.shows, _SINGLE_VIEW_LAYERS)) or display.tab in ("method", "jacobian")
    return _FIGURES_HIDDEN if has_figure and _shows_notices(stage) else ()


def notice_height(stage: Stage, lines: tuple[str, ...]) -> int:
    return len(lines) * line_height(_font(stage)) + _MARGIN if lines else 0


def write_notice(sketch: Sketch, stage: Stage, lines: tuple[str, ...]) -> None:
    """In the bottom right corner."""
    font = _font(stage)
    right = stage.projection.width - _MARGIN
    top = stage.projection.height - notice_height(stage, lines)
    for index, line in enumerate(lines):
        text = shortened(line, font, right - _MARGIN)
        width = text_width(text, font)
        box = Box(right - width, top + index * line_height(font), width, line_height(font))
        sketch.texts.append(ScreenText(text, stage.theme.muted, font, box))


def _shows_notices(stage: Stage) -> bool:
    """They are for whoever works the switches, and not for a slide or for a lesson's audience."""
    snapshot = stage.snapshot
    return not stage.exporting and not (snapshot.display.presenting and snapshot.state.lesson.steps)


def _font(stage: Stage) -> Font:
    return Font(stage.text_pixels - 2)
