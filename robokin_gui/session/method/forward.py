"""Forward kinematics, one row of the DH table at a time."""

from dataclasses import dataclass
from functools import cached_property

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.method.elementary import Motion, motions
from robokin_gui.session.snapshot import Snapshot


@dataclass(frozen=True, eq=False)
class ForwardWork:
    table: DHTable  # with the joints' present values in it
    row: int  # the selected row, counted from 0
    progress: float  # how many of its four elementary motions are done

    @cached_property
    def motions(self) -> tuple[Motion, ...]:
        return motions(self.table, self.row)

    @cached_property
    def frames(self) -> Array:
        """(rows + 1, 4, 4) the DH frames 0 to n, in the base frame."""
        return self.table.frames()


def forward_work(snapshot: Snapshot) -> ForwardWork:
    settings = snapshot.display.method
    table = dh_table(snapshot.robot).moved(snapshot.robot.chain.coupling @ snapshot.q)
    return ForwardWork(table, min(settings.row, len(table)) - 1, settings.motions)
