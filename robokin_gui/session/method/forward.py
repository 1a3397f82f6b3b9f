"""Forward kinematics, one row of the DH table at a time."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import Rounding, squared_table
from robokin_gui.kinematics.method.elementary import Motion, motions
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Units

_UNCHANGED = 1e-10  # radians or metres

_squared_table = lru_cache(maxsize=1)(squared_table)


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


@lru_cache(maxsize=1)
def forward_work(snapshot: Snapshot) -> ForwardWork:
    settings = snapshot.display.method
    table = _squared_table(snapshot.robot).moved(snapshot.robot.chain.coupling @ snapshot.q)
    return ForwardWork(table, min(settings.row, len(table)) - 1, settings.motions)


def rounding_sentences(rounding: Rounding, units: Units) -> str:
    sentences = ["The arm's description has rounded numbers, which are taken as exact here."]
    if rounding.angle > _UNCHANGED:
        sentences.append(f"A right angle or a zero angle was off by {units.angle.text(rounding.angle)} at most.")
    if rounding.length > _UNCHANGED:
        sentences.append(f"An offset that is nearly zero was off by {units.length.text(rounding.length)} at most.")
    sentences.append(f"The tool moves by {units.length.text(rounding.distance)} or so.")
    return " ".join(sentences)
