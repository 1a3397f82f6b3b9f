"""Tags: small plates in a branch's colour that name it, and that can be pointed at and clicked like its ghost."""

from typing import NamedTuple

from robokin_gui.scene.branches.colours import lettering_on
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.lettering import centred, line_height, text_width
from robokin_gui.scene.render.sketch import Box, Font, Pixel, Sketch
from robokin_gui.scene.theme import rgba
from robokin_gui.session.solution import Row

TAG_GAP = 3  # pixels
CHOSEN_MARK = "▶"  # on the arm's own branch, as in the table

_PADDING = 4  # pixels
_KEY_SHARE = 0.75  # the most of the view's height that the key takes


class Tag(NamedTuple):
    row: Row
    text: str  # a second line is a broken limit
    font: Font
    box: Box
    anchor: Pixel | None = None  # where a leader line meets the arm
    is_traced: bool = False  # its ghost is behind the solid arm, and is dashed through it


def tag_size(text: str, font: Font) -> tuple[int, int]:
    """A tag without words is a small square, like the table's swatch."""
    if not text:
        return font.pixels - 2, font.pixels - 2
    lines = text.splitlines()
    return max(text_width(line, font) for line in lines) + 2 * _PADDING, len(lines) * line_height(font) + 2


def key_tags(stage: Stage) -> list[Tag]:
    """A column of all the branches' names in the bottom right corner, to look the colours up in."""
    snapshot = stage.snapshot
    own = snapshot.state.solution.slot
    texts = [f"{CHOSEN_MARK} {row.branch.label}" if row.slot == own else row.branch.label for row in snapshot.rows]
    room = _KEY_SHARE * stage.projection.height / len(texts)
    fonts = [Font(pixels) for pixels in range(stage.text_pixels, 7, -1)]
    font = next((font for font in fonts if tag_size(CHOSEN_MARK, font)[1] + TAG_GAP <= room), Font(8))
    # Any of them may get the mark, and the column should not change its width then.
    width, height = max(tag_size(f"{CHOSEN_MARK} {row.branch.label}", font) for row in snapshot.rows)
    left = round(stage.projection.width) - width - 2 * TAG_GAP
    top = round(stage.projection.height) - len(texts) * (height + TAG_GAP) - TAG_GAP
    return [
        Tag(row, text, font, Box(left, top + index * (height + TAG_GAP), width, height))
        for index, (row, text) in enumerate(zip(snapshot.rows, texts, strict=True))
    ]


def draw_tag(sketch: Sketch, stage: Stage, tag: Tag) -> None:
    """Filled for a branch within the limits, and only outlined for one outside them."""
    theme = stage.theme
    colour = theme.branch(tag.row.slot)
    box = tag.box
    if tag.anchor:
        sketch.screen_lines([(tag.anchor, box.nearest(*tag.anchor))], colour, 1.4)
    if tag.row.branch.within_limits:
        sketch.plate(box, colour)
        lettering = lettering_on(colour)
    else:
        sketch.plate(box, rgba(theme.background, 0.85))
        sketch.border(box, colour, 1.5)
        lettering = theme.muted
    for index, line in enumerate(tag.text.splitlines()):
        top = box.top + 1 + index * line_height(tag.font)
        sketch.texts.append(
            centred(line, theme.violation if index else lettering, tag.font, box.left + box.width / 2, top)
        )
