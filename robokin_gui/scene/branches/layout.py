"""How a cell of the grid is divided: the arm's picture, its notes under that, and its name at the bottom."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from robokin_gui.scene.render.lettering import line_height, text_width
from robokin_gui.scene.render.sketch import Box, Font

GAP = 4  # pixels between cells, and round the grid
PADDING = 3  # pixels between a cell's border and what is in it

_NAME_SCALE = 1.3  # of a label's size, so that the names can be read from the back of a room
_SMALLEST_FONT = 8
_CAPTION_SHARE = 0.38  # the most of a cell's height that the name and one line of notes may take
_LOW_CELL = 10  # lines of notes
_MOST_NOTE_LINES = 3
_WORD_SEPARATOR = " · "


@dataclass(frozen=True)
class CellLayout:
    """The same for all cells. Sizes are whole pixels, so that borders and text are sharp."""

    top: int  # of the first row
    width: int
    height: int
    name_font: Font
    name_lines: int
    note_font: Font
    note_lines: int = 1  # any more than one use the bottom of the picture

    def cell(self, row: int, column: int) -> Box:
        return Box(GAP + column * (self.width + GAP), self.top + row * (self.height + GAP), self.width, self.height)

    def name_band(self, cell: Box) -> Box:
        return Box(cell.left, cell.bottom - self._band_height, cell.width, self._band_height)

    def picture(self, cell: Box) -> Box:
        return Box(cell.left + PADDING, cell.top + PADDING, *self.picture_size)

    @cached_property
    def picture_size(self) -> tuple[int, int]:
        reserved = self._band_height if self.notes_cover_picture else self._caption_height
        return max(self.text_room, 1), max(self.height - reserved - PADDING, 1)

    @property
    def notes_cover_picture(self) -> bool:
        """In a low cell, a line that may stay empty would cost too much of the picture. It covers the arm's base."""
        return self.height < _LOW_CELL * line_height(self.note_font)

    @property
    def text_room(self) -> int:
        return self.width - 2 * PADDING

    def merit(self, aspect: float) -> float:
        """The width left to an arm that is `aspect` times as wide as high. Small names count against it."""
        width, height = self.picture_size
        return float(min(width, aspect * height) * self.name_font.pixels)

    def holds(self, names: frozenset[str]) -> bool:
        """Whether these names fit, and leave most of the cell to the picture."""
        widest = max((text_width(row, self.name_font) for name in names for row in self.name_rows(name)), default=0)
        return widest <= self.text_room and self._caption_height <= _CAPTION_SHARE * self.height

    def with_free_height(self, pixels: float) -> "CellLayout":
        """With more lines of notes, if the arms leave so much of the picture's height free under them."""
        more = min(max(pixels / line_height(self.note_font), 0), _MOST_NOTE_LINES - 1)
        return replace(self, note_lines=1 + int(more))

    def name_rows(self, name: str) -> list[str]:
        """A name's lines. If any name needs two, all are broken alike."""
        words = name.split(_WORD_SEPARATOR)
        if self.name_lines == 1 or len(words) == 1:
            return [name]
        half = (len(words) + 1) // 2
        return [_WORD_SEPARATOR.join(words[:half]), _WORD_SEPARATOR.join(words[half:])]

    @property
    def _caption_height(self) -> int:
        return self._band_height + line_height(self.note_font)

    @property
    def _band_height(self) -> int:
        return self.name_lines * line_height(self.name_font) + 2


@lru_cache(maxsize=128)
def cell_layout(
    area: Box, rows: int, columns: int, names: frozenset[str], text_pixels: int, aspect: float
) -> CellLayout:
    """With the largest lettering that fits, and the names in one line or two, whichever has more merit."""
    width = max(int((area.width - GAP) / columns) - GAP, 1)
    height = max(int((area.height - GAP) / rows) - GAP, 1)
    top = round(area.top) + GAP
    layouts = [CellLayout(top, width, height, Font(_SMALLEST_FONT), 1, Font(_SMALLEST_FONT))]
    for lines in (1, 2):
        for size in range(round(_NAME_SCALE * text_pixels), _SMALLEST_FONT, -1):
            layout = CellLayout(top, width, height, Font(size), lines, Font(min(size, text_pixels)))
            if layout.holds(names):
                layouts.append(layout)
                break
    return max(layouts, key=lambda layout: layout.merit(aspect))
