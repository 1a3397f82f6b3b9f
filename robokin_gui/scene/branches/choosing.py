"""What pointing at a branch in the 3D view says, and what a click on it does."""

from functools import partial

from robokin_gui.scene.layer import Hit, Rank
from robokin_gui.session import commands
from robokin_gui.session.branch_lines import branch_lines
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row


def branch_hit(session: Session, snapshot: Snapshot, row: Row, depth: float) -> Hit:
    """Its hint says what the branch's row in the table does."""
    (line,) = branch_lines(snapshot, [row])
    hint = "\n".join([line.name, *(note.text for note in line.notes)])
    return Hit(Rank.BODY, depth, hint, slot=row.slot, click=partial(choose_branch, session, row.slot))


def choose_branch(session: Session, slot: int) -> None:
    if slot != session.state.solution.slot or session.state.hold:
        session.apply(lambda state: commands.choose_branch(state, slot), "Choose branch", swing=True)
