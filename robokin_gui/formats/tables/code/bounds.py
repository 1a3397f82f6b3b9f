"""Limits on the work that a file of code can cause, and on what can be told without running it."""

from robokin_gui.errors import FileError

MAX_NESTING = 50  # brackets, blocks or keys within each other
MAX_ALIASES = 200  # in YAML
MAX_ALIASED_ENTRIES = 20_000  # the values that all aliases together stand for
MAX_STEPS = 500_000  # values that are worked out, copied or searched
MAX_ELEMENTS = 256  # a longer array is not worked out, since it is no part of a DH table
MAX_UNROLLED = 10_000  # nodes of the syntax tree in all passes through one loop
MAX_PASSES = 64  # through a loop; a longer one does not build an arm


class LimitExceeded(FileError):
    """The file is over one of these limits, so no other reader is tried on it."""


class Unreadable(FileError):
    """The code has a DH table, but only running it would tell the table's values."""


def check_nesting(depth: int, source: str, line: int) -> None:
    if depth > MAX_NESTING:
        raise LimitExceeded(source, f"this is nested deeper than the limit of {MAX_NESTING} levels", f"line {line}")


class Budget:
    """Counts steps, because a few lines such as `a = [a, a]` can describe an enormous value."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._steps = 0

    def spend(self, line: int, depth: int = 0) -> None:
        check_nesting(depth, self.source, line)
        self._steps += 1
        if self._steps > MAX_STEPS:
            cause = f"the file has more than {MAX_STEPS:,} values to work out; copy its DH table into a smaller file"
            raise LimitExceeded(self.source, cause, f"line {line}")
