"""A cell's border, its name, and what is wrong with its branch."""

from robokin_gui.scene.branches.colours import lettering_on
from robokin_gui.scene.branches.layout import PADDING, CellLayout
from robokin_gui.scene.branches.tags import CHOSEN_MARK
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.lettering import centred, line_height, shortened, text_width
from robokin_gui.scene.render.sketch import Box, Sketch
from robokin_gui.scene.theme import rgba
from robokin_gui.session.branch_lines import BranchLine, Severity

_BAND_OPACITY = 0.26
_POINTED_BAND_OPACITY = 0.5
_NOTE_PLATE_OPACITY = 0.85


def caption_branch(sketch: Sketch, stage: Stage, layout: CellLayout, cell: Box, slot: int, line: BranchLine) -> None:
    """The arm's own branch has a thick border, a filled band and the table's mark."""
    theme = stage.theme
    colour = theme.branch(slot)
    if slot == stage.snapshot.state.solution.slot:
        sketch.plate(layout.name_band(cell), colour)
        sketch.border(cell, colour, 3.0)
        _write_name(sketch, layout, cell, line.name, lettering_on(colour))
        mark_middle = cell.left + 2 * PADDING + text_width(CHOSEN_MARK, layout.name_font) / 2
        sketch.texts.append(centred(CHOSEN_MARK, colour, layout.name_font, mark_middle, cell.top + PADDING))
    else:
        is_pointed_at = slot == stage.snapshot.display.hovered_slot and not stage.exporting
        sketch.plate(layout.name_band(cell), rgba(colour, _POINTED_BAND_OPACITY if is_pointed_at else _BAND_OPACITY))
        sketch.border(cell, colour if is_pointed_at else theme.border, 2.0 if is_pointed_at else 1.0)
        _write_name(sketch, layout, cell, line.name, theme.text)
    _write_notes(sketch, stage, layout, cell, _notes(stage, layout, line))


def caption_absence(sketch: Sketch, stage: Stage, layout: CellLayout, cell: Box, name: str, reason: str) -> None:
    """For a cell that has no branch to show."""
    sketch.border(cell, stage.theme.border)
    _write_name(sketch, layout, cell, name, stage.theme.muted)
    _write_notes(sketch, stage, layout, cell, [(reason, stage.theme.muted)])


def has_room_for_all(stage: Stage, layout: CellLayout, line: BranchLine) -> bool:
    """Whether the cell shows the branch's name and all its notes in full."""
    written = [
        text for text, _ in _notes(stage, layout, line) if text_width(text, layout.note_font) <= layout.text_room
    ]
    name_fits = all(text_width(row, layout.name_font) <= layout.text_room for row in layout.name_rows(line.name))
    return name_fits and all(note.text in written for note in line.notes)


def _write_name(sketch: Sketch, layout: CellLayout, cell: Box, name: str, colour: str) -> None:
    font = layout.name_font
    band = layout.name_band(cell)
    rows = layout.name_rows(name)
    top = band.top + (band.height - len(rows) * line_height(font)) / 2
    for index, row in enumerate(rows):
        text = shortened(row, font, layout.text_room)
        sketch.texts.append(centred(text, colour, font, cell.left + cell.width / 2, top + index * line_height(font)))


def _write_notes(sketch: Sketch, stage: Stage, layout: CellLayout, cell: Box, notes: list[tuple[str, str]]) -> None:
    """(text, colour) lines, just above the name."""
    font = layout.note_font
    top = layout.name_band(cell).top - len(notes) * line_height(font)
    for index, (note, colour) in enumerate(notes):
        words = shortened(note, font, layout.text_room)
        text = centred(words, colour, font, cell.left + cell.width / 2, top + index * line_height(font))
        sketch.plate(text.box, rgba(stage.theme.background, _NOTE_PLATE_OPACITY))
        sketch.texts.append(text)


def _notes(stage: Stage, layout: CellLayout, line: BranchLine) -> list[tuple[str, str]]:
    """As many (text, colour) lines as there is room for. Broken limits come first, and are never left out."""
    theme = stage.theme
    notes = [(text, theme.violation) for text in _violation_lines(stage, layout, line)]
    notes += [(note.text, theme.warning) for note in line.notes if note.severity is Severity.WARNING]
    return notes[: layout.note_lines]


def _violation_lines(stage: Stage, layout: CellLayout, line: BranchLine) -> list[str]:
    """The fullest wording that fits: a sentence for each broken limit, or the joints' names, or their number."""
    if not line.broken:
        return []
    joints = [stage.snapshot.joint_names[joint] for joint in sorted(line.broken)]
    wordings = [[note.text for note in line.notes if note.severity is Severity.VIOLATION]]
    if len(joints) == 1:
        wordings += [[f"{joints[0]} past its limit"], [f"{joints[0]} past"]]
    else:
        wordings += [[f"{', '.join(joints)} past limits"], [f"{' '.join(joints)} past"], [f"{len(joints)} joints past"]]
    for lines in wordings:
        if len(lines) <= layout.note_lines and all(text_width(t, layout.note_font) <= layout.text_room for t in lines):
            return lines
    return wordings[-1]
