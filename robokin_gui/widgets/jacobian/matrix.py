"""The page of the matrix: J in numbers, whose columns answer the pointer, and J in symbols."""

import math
from functools import lru_cache, partial

from PySide6.QtCore import QRectF

from robokin_gui.formulas.expression import names_in
from robokin_gui.formulas.jacobian import derive_matrix
from robokin_gui.formulas.program import Definition, MatrixFormula
from robokin_gui.kinematics.jacobian.block import ROW_NAMES
from robokin_gui.scene.jacobian.marks import angular_colour
from robokin_gui.session.jacobian.work import JacobianWork
from robokin_gui.session.units import PLAIN, Unit
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import check_box, row
from robokin_gui.widgets.jacobian.glossary import write_symbols
from robokin_gui.widgets.jacobian.view import JacobianView
from robokin_gui.widgets.method.equations import write_definitions
from robokin_gui.widgets.method.matrices import paint_brackets, write_matrix
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import RIGHT, PagePainter, text_width
from robokin_gui.widgets.method.view import note_rounding

_MATRICES = {frame: partial(derive_matrix, frame=frame) for frame in ("base", "tool")}
_MOST_WHOLE = 4  # columns of a matrix that is written whole in symbols; more are written one by one
# In ems
_ROW_LABEL = 1.9
_WIDEST_COLUMN = 5.5
_COLUMN_GAP = 0.15


class MatrixView(JacobianView):
    has_keyboard_spots = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.frame = self.frame_chooser()
        self.symbols = check_box("Symbols", "Also write J in symbols", lambda on: self.change(symbols=on))
        self.setLayout(row(self.frame, self.symbols))

    def write(self, summary: Writer, page: Writer, work: JacobianWork) -> None:
        self.frame.show_key(work.settings.frame)
        self.symbols.setChecked(work.settings.symbols)
        numbers = _Numbers(summary, work)
        in_sight = summary
        if len(numbers.parts) > 1:  # it would leave no room for the page
            in_sight = page
            numbers = _Numbers(page, work)
        for joints in numbers.parts:
            for joint, box in zip(joints, numbers.write(joints), strict=True):
                in_sight.spots.append(Spot(f"column {joint + 1}", box, partial(self._choose, joint), joint))
        in_sight.note(_units_sentence(work))
        if work.settings.symbols:
            self._write_symbols(page, work, follows_pointer=in_sight is summary)

    def _choose(self, joint: int) -> None:
        """A second click lets the column go."""
        self.change(column=0 if self.context.session.display.jacobian.column == joint + 1 else joint + 1)

    def _write_symbols(self, page: Writer, work: JacobianWork, follows_pointer: bool) -> None:
        derived = self.derived(_MATRICES[work.settings.frame], work)
        formula = derived.formulas
        if formula is None:
            page.note(derived.remark)
            return
        snapshot = work.snapshot
        units = snapshot.units
        values = formula.program.evaluate(snapshot.q)
        if len(snapshot.q) <= _MOST_WHOLE:
            write_matrix(page, "J", formula.entries, values, units)
            write_definitions(page, reversed(formula.abbreviations), values, units)
        else:
            for joint, (entries, terms) in enumerate(_columns(formula)):
                colour = page.theme.accent if joint == work.column else ""
                box = page.heading(f"Column {joint + 1}: {snapshot.joint_names[joint]}", colour)
                for entry in entries:
                    write_definitions(page, [entry], values if any(names_in(entry.expression)) else None, units)
                write_definitions(page, terms, values, units)
                if joint == work.column and follows_pointer:
                    page.focus = joint, QRectF(box.left(), box.top(), box.width(), page.y - box.top())
        write_symbols(page, formula.program, values, units)
        note_rounding(page, snapshot)


class _Numbers:
    """J with its rows and columns named. To fit the page it gives up a decimal, and is then split into `parts`."""

    def __init__(self, page: Writer, work: JacobianWork) -> None:
        self._page = page
        self._work = work
        snapshot = work.snapshot
        count = len(snapshot.q)
        room = page.width - (_ROW_LABEL + 0.6) * page.em
        # Widths are judged by the arm's size, so that the layout stands still during a drag.
        longest = snapshot.units.length, -snapshot.robot.chain.size
        for self._font, self._extra_decimals in (page.style.plain, 0), (page.style.small, 0), (page.style.small, -1):
            widest = (self._text(unit, value) for unit, value in (longest, (PLAIN, -1.0)))
            width = max(text_width(text, self._font) for text in widest) + _COLUMN_GAP * page.em
            if count * width <= room:
                break
        per_part = math.ceil(count / math.ceil(count / max(1, int(room / width))))
        self.parts = [range(first, min(first + per_part, count)) for first in range(0, count, per_part)]
        self._width = min(room / per_part, _WIDEST_COLUMN * page.em)

    def write(self, joints: range) -> list[QRectF]:
        """Returns the box of each column."""
        page = self._page
        work = self._work
        snapshot = work.snapshot
        theme = page.theme
        line = round(1.35 * page.em)
        shown = (work.to_shown @ work.jacobian).T.tolist()
        columns = []
        for joint in joints:
            linear = PLAIN if snapshot.robot.chain.prismatic[joint] else snapshot.units.length
            columns.append([self._text(linear if row < 3 else PLAIN, value) for row, value in enumerate(shown[joint])])
        page.words.append("J = " + "; ".join(map(" ".join, zip(*columns, strict=True))))

        def cell(box: QRectF, index: int, first_line: int, lines: int = 1) -> QRectF:
            left = box.left() + (_ROW_LABEL + 0.2) * page.em + index * self._width
            return QRectF(left, box.top() + first_line * line, self._width, lines * line)

        def paint(painter: PagePainter, box: QRectF) -> None:
            for place, name in enumerate(ROW_NAMES):
                colour = theme.accent if place < 3 else angular_colour(theme)
                painter.symbol(
                    box.left() + (_ROW_LABEL - 0.3) * page.em, box.top() + (place + 1.5) * line, name, colour
                )
            for index, (joint, texts) in enumerate(zip(joints, columns, strict=True)):
                if joint == work.column:
                    painter.fill(cell(box, index, 0, 7), theme.accent, 0.22)
                name = painter.elided(snapshot.joint_names[joint], page.style.small, self._width - 3)
                painter.note(cell(box, index, 0).translated(-2, 0), name, RIGHT)
                for place, text in enumerate(texts, start=1):
                    colour = "" if text.strip("0.") else theme.muted
                    painter.text(cell(box, index, place).translated(-2, 0), text, colour, RIGHT, self._font)
            inner = cell(box, 0, 1, 6).united(cell(box, len(joints) - 1, 1, 6))
            painter.fill(QRectF(inner.left(), inner.center().y(), inner.width(), 1), theme.border)
            paint_brackets(painter, inner)

        box = page.block(7 * line + 4, paint, (columns, work.column, snapshot.joint_names))
        return [cell(box, index, 0, 7) for index in range(len(joints))]

    def _text(self, unit: Unit, value: float) -> str:
        return unit.number(value, self._extra_decimals)


def _units_sentence(work: JacobianWork) -> str:
    snapshot = work.snapshot
    length = snapshot.units.length.symbol
    if snapshot.robot.chain.prismatic.any():
        return f"v is in {length} per radian, or per {length} for a prismatic joint. Point at a column to see it."
    return f"v is in {length} per radian. Point at a column to see it."


@lru_cache(maxsize=2)
def _columns(formula: MatrixFormula) -> list[tuple[tuple[Definition, ...], list[Definition]]]:
    """Each column, with the named terms that it is the first to use, outermost first."""
    columns = []
    unwritten = list(reversed(formula.abbreviations))
    for entries in zip(*formula.entries, strict=True):
        needed = set(formula.program.needed_for(entry.name for entry in entries).definitions)
        columns.append((entries, [term for term in unwritten if term in needed]))
        unwritten = [term for term in unwritten if term not in needed]
    return columns
