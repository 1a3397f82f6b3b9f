"""The cells of an answer as the student fills them: growing the grid, and pasting into it."""

from robokin_gui.errors import RobokinError
from robokin_gui.formats.exercise.cells import Cells, filled_rows, split_cells, without_headings
from robokin_gui.formats.exercise.table_cells import QUANTITIES, pasted_table
from robokin_gui.kinematics.exercise.problem import Problem
from robokin_gui.session.exercise.attempt import Answer
from robokin_gui.session.exercise.statement import Listing, blank_answer
from robokin_gui.session.units import Units

MOST_ROWS = 40


def answer_listing(problem: Problem, answer: Answer) -> Listing | None:
    """The answer under its headings. A list of solutions always ends with one empty row, which tells nothing."""
    blank = blank_answer(problem, Units(*answer.units), answer.modified)
    if blank is None:
        return None
    count = max(filled_rows(answer.cells), default=-1) + 1
    if problem.question.ask == "solutions":
        count = min(max(count + 1, len(answer.cells)), MOST_ROWS)
    count = max(count, len(blank.rows))
    cells = (*answer.cells, *blank.cells[:1] * count)[:count]
    rows = blank.rows if count == len(blank.rows) else tuple(str(number) for number in range(1, count + 1))
    return blank._replace(rows=rows, cells=cells)


def with_pasted(problem: Problem, answer: Answer, text: str, row: int, column: int) -> tuple[Answer, tuple[str, ...]]:
    """The answer with text pasted at a cell, and notes on what was guessed. Raises `RobokinError` if it does not fit.

    A DH table of several lines replaces the whole answer, since its headings say what belongs where.
    """
    listing = answer_listing(problem, answer)
    assert listing is not None
    ask = problem.question.ask
    block = split_cells(text)
    if not block:
        raise RobokinError("the clipboard holds no text to paste")
    if ask == "table" and len(block) > 1 and max(map(len, block)) > 1:
        return _with_table(problem, answer, text, block)
    block = without_headings(block) or block
    width = len(listing.columns)
    if ask == "pose":
        block = _as_pose(block, width)
    most_rows = MOST_ROWS if ask == "solutions" else len(listing.rows)
    if row + len(block) > most_rows or column + max(map(len, block)) > width:
        raise RobokinError(f"the pasted {len(block)} × {max(map(len, block))} cells do not fit from this cell on")
    grid = [list(texts) for texts in listing.cells] + [
        [""] * width for _ in range(row + len(block) - len(listing.rows))
    ]
    for index, texts in enumerate(block, row):
        grid[index][column : column + len(texts)] = texts
    return answer._replace(cells=tuple(map(tuple, grid))), ()


def _with_table(problem: Problem, answer: Answer, text: str, block: Cells) -> tuple[Answer, tuple[str, ...]]:
    try:
        cells, modified, notes = pasted_table(text, answer.modified, answer.units)
    except RobokinError:
        is_bare = without_headings(block) == block and all(len(texts) == len(QUANTITIES) for texts in block)
        if not is_bare or len(block) > MOST_ROWS:
            raise
        return answer._replace(cells=block), ("The pasted table has no headings, so check the order of its columns.",)
    is_set = problem.question.convention is not None
    return answer._replace(cells=cells, modified=answer.modified if is_set else modified), notes


def _as_pose(block: Cells, width: int) -> Cells:
    """A 4×4 matrix loses its last row, and for a position its rotation too. A position in one line stands upright."""
    if len(block) == 4 and all(len(texts) == 4 for texts in block):
        return tuple(texts[-width:] for texts in block[:3])
    return tuple(zip(*block, strict=True)) if (width, len(block)) == (1, 1) else block
