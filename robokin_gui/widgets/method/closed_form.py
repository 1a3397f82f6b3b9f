"""A closed form, step by step: the equations that each starts from, its formulas, and their numbers on every path."""

import math
from functools import partial

from PySide6.QtCore import QRectF

from robokin_gui.formulas.expression import Name
from robokin_gui.formulas.inverse.record import Alternatives, Step, definitions_in, is_shorthand
from robokin_gui.formulas.program import LENGTH, NUMBER, Definition
from robokin_gui.kinematics.transforms import transform_points
from robokin_gui.session.method.closed_form import ClosedFormWork, deriving
from robokin_gui.session.method.leaves import Leaf
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Units
from robokin_gui.widgets.method.equations import write_definitions, write_equation
from robokin_gui.widgets.method.forks import ForkTree
from robokin_gui.widgets.method.matrices import write_number_matrix
from robokin_gui.widgets.method.number_text import bare_quantity, power_of_ten, quantity
from robokin_gui.widgets.method.page import Block, Spot, Writer
from robokin_gui.widgets.method.painter import PagePainter
from robokin_gui.widgets.method.path_columns import Values, write_columns
from robokin_gui.widgets.method.view import MethodView, note_added_orientation, note_idealisation

_SMALL_ERROR = 1e-3  # below this only an error's order of magnitude is shown, which stands still during a drag
_LEAST_ERROR = 5e-13  # and below this not even that


class ClosedFormView(MethodView[ClosedFormWork | None]):
    _was_pending = False

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: ClosedFormWork | None) -> None:
        derived = self.derived(deriving(snapshot.display.method.method), snapshot)
        if self._was_pending and work:
            self.context.view.redraw()  # its figure has waited for the formulas too
        self._was_pending = work is None
        if work is None:
            page.note(derived.remark)
            return
        selected = snapshot.display.method.step - 1  # −1 for none
        failing = work.leaves[work.active].path.failed_step  # no path gets further
        self._write_tree(summary, work, selected)
        note_idealisation(page, snapshot, work.model.chain)
        note_added_orientation(page, snapshot)
        for index in range(len(work.form.steps)):
            page.gap(0.3)
            first_block = len(page.blocks)
            top = page.y
            self._write_step(page, work, index, snapshot.units, selected)
            page.gap(0.4)
            if index in (selected, failing):
                box = _tint(page, first_block, top, page.theme.warning if index == failing else page.theme.accent, 0.12)
                if index == selected or selected < 0:
                    page.focus = (index, box)
        page.note("An angle may differ from its formula by whole turns, since it is shown as its joint takes it.")
        own = work.leaves[work.active]
        if own.row and own.row.branch.family and not own.path.is_free:
            page.text(f"But for rounding, this is the {own.row.branch.family}.", page.theme.accent)

    def _write_tree(self, page: Writer, work: ClosedFormWork, selected: int) -> None:
        height = (1.3 * max(len(work.leaves), 3) + 1.2) * page.em
        ends = [(leaf.path.failed_step, leaf.row and (leaf.row.slot, leaf.row.branch.label)) for leaf in work.leaves]
        content = (ends, work.path_counts, work.active, selected)
        box = page.block(height, lambda painter, box: tree.paint(painter, selected), content)
        tree = ForkTree(work, box, page.style)
        for index in range(len(work.form.steps)):
            page.spots.append(self._step_spot(index, tree.step_box(index), selected))
        for index, leaf in enumerate(work.leaves):
            if leaf.row:
                page.words.append(leaf.row.branch.label)
                page.spots.append(self.branch_spot(f"path {index + 1}", tree.leaf_box(index), leaf.row))

    def _step_spot(self, index: int, box: QRectF, selected: int) -> Spot:
        """A click chooses the step, which draws it on the arm, and a second click lets it go."""
        return Spot(f"step {index + 1}", box, self.changer(step=0 if index == selected else index + 1))

    def _write_step(self, page: Writer, work: ClosedFormWork, index: int, units: Units, selected: int) -> None:
        step = work.form.steps[index]
        leaves = work.paths(work.column_count(index))
        reaching = [leaf for leaf in leaves if leaf.path.reaches(index)]
        colour = "" if reaching else page.theme.muted
        page.spots.append(
            self._step_spot(index, page.text(f"{index + 1}  {step.title}", colour, page.style.bold), selected)
        )
        if step.note:
            page.note(step.note)
        if index == 0:
            _write_given(page, work, units)
        _write_equations(page, step, colour)

        is_last = index == len(work.form.steps) - 1
        beside = leaves[0] if reaching and len(leaves) == 1 and not is_last else None
        _write_formulas(page, step, reaching, beside, units, colour)
        if reaching and not beside:
            values = _values(step, leaves, units)
            if is_last:
                values.append(("error", [_error_text(leaf.residual) for leaf in leaves]))
            for place, box in enumerate(write_columns(page, work, index, leaves, values)):
                if row := work.leaves[place].row:
                    page.spots.append(self.branch_spot(f"step {index + 1} path {place + 1}", box, row))
        for reason in dict.fromkeys(leaf.path.failure for leaf in leaves if leaf.path.failed_step == index):
            page.text(reason, page.theme.warning)


def _write_given(page: Writer, work: ClosedFormWork, units: Units) -> None:
    """The arm's lengths, and the target in frame 0."""
    lengths = work.form.dimensions
    page.values([(each.name, _text(each, work.leaves[0], units)) for each in lengths], page.theme.muted)
    if not work.has_two_poses:
        _write_target(page, work, work.leaves[work.active], units)
        return
    first, second = work.paths(2)
    for leaf, note in (
        (
            first,
            "A pitch is another pose for each side of the waist. The + side of the waist's fork is worked for this:",
        ),
        (second, "The − side is worked for this:"),
    ):
        page.note(note)
        _write_target(page, work, leaf, units)


def _write_target(page: Writer, work: ClosedFormWork, leaf: Leaf, units: Units) -> None:
    if work.form.places_tool_point:
        position = transform_points(work.model.inverse_base, leaf.pose[:3, 3])
        page.values(
            [(f"p_{axis}", quantity(units, LENGTH, value)) for axis, value in zip("xyz", position, strict=True)]
        )
        return
    kinds = (NUMBER, NUMBER, NUMBER, LENGTH)
    upper_rows = work.model.local(leaf.pose)[:3].tolist()
    rows = [[bare_quantity(units, *cell) for cell in zip(kinds, row, strict=True)] for row in upper_rows]
    write_number_matrix(page, "T", [*rows, list("0001")])


def _write_equations(page: Writer, step: Step, colour: str) -> None:
    """Those that the step starts from stand on a tint, apart from the formulas that it arrives at."""
    if not step.equations:
        return
    page.gap(0.15)
    first_block = len(page.blocks)
    top = page.y
    for equation in step.equations:
        write_equation(page, *equation, colour=colour)
    _tint(page, first_block, top, page.theme.text, 0.06)
    page.gap(0.25)


def _write_formulas(
    page: Writer, step: Step, reaching: list[Leaf], beside: Leaf | None, units: Units, colour: str
) -> None:
    """A singular case that holds follows the formulas that it replaces. Numbers are those of the leaf `beside`."""

    def write(definitions: tuple[Definition, ...], is_used: bool) -> None:
        shown = [each for each in definitions if not (is_shorthand(each) or _is_renaming(each))]
        values = {each.name: beside.value(each.name, each.kind) for each in shown} if beside and is_used else None
        write_definitions(page, shown, values, units, colour if is_used else page.theme.muted)

    for statement in step.statements:
        if isinstance(statement, Definition):
            write((statement,), is_used=True)
        elif isinstance(statement, Alternatives):
            taken = [leaf.path.case_of(statement) for leaf in reaching]
            write(statement.usual, is_used=None in taken)
            for case in dict.fromkeys(filter(None, taken)):
                page.text(case.remark, page.theme.accent)
                write(case.definitions, is_used=True)


def _is_renaming(definition: Definition) -> bool:
    """Whether it says only that a joint is its row's variable."""
    return definition.name.startswith("q_") and isinstance(definition.expression, Name)


def _values(step: Step, leaves: list[Leaf], units: Units) -> Values:
    shown = {each.name: each for each in definitions_in(step) if not is_shorthand(each)}
    return [(name, [_text(definition, leaf, units) for leaf in leaves]) for name, definition in shown.items()]


def _text(definition: Definition, leaf: Leaf, units: Units) -> str:
    return quantity(units, definition.kind, leaf.value(definition.name, definition.kind))


def _error_text(residual: float) -> str:
    if residual < _SMALL_ERROR:
        return f"< {power_of_ten(math.floor(math.log10(max(residual, _LEAST_ERROR))) + 1)}"
    return quantity(Units(), NUMBER, residual)


def _tint(page: Writer, first_block: int, top: float, colour: str, alpha: float) -> QRectF:
    """Put a tint behind what has been written since."""
    box = QRectF(0, top, page.width + 2 * page.left, page.y - top)
    page.blocks.insert(first_block, Block(box, partial(_paint_tint, colour, alpha), (colour, alpha)))
    return box


def _paint_tint(colour: str, alpha: float, painter: PagePainter, box: QRectF) -> None:
    painter.fill(box, colour, alpha)
