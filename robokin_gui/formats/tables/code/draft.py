"""A table of values that was found in code, before it becomes a sheet of text."""

from dataclasses import dataclass, field

from robokin_gui.formats.tables.code.values import Pose, Value


@dataclass
class Draft:
    name: str  # of the variable or the keys that hold it
    line: int
    header: list[str]  # empty if the code does not name the columns
    rows: list[list[Value]]
    remarks: list[str] = field(default_factory=list)  # values beside it, such as "units: mm"
    neighbours: dict[str, Value] = field(default_factory=dict)  # arrays beside it, which may hold its limits
    notes: list[str] = field(default_factory=list)
    questions: dict[str, str] = field(default_factory=dict)  # why a name in a cell has no value
    doubt: tuple[int, str] | None = None  # the line and the cause, if it cannot be read
    modified: bool | None = None  # as a toolbox's calls say; None for any other table
    may_lack_rows: bool = False  # a product that leaves out some of the file's link transforms
    title: str = ""
    frame_names: set[str] = field(default_factory=set)  # of the values that were weighed as its base or tool
    possible_frames: dict[str, Value] = field(default_factory=dict)  # values whose names only hint at a base or a tool
    factor_lines: set[int] = field(default_factory=set)  # of the factors that make a product's base and tool
    base: Pose | None = None
    tool: Pose | None = None

    @property
    def lines(self) -> list[int]:
        return [self.line, *(item.line for row in self.rows for item in row)]

    def leave_out_frame(self, name: str, line: int) -> None:
        """Notes, once, that the arm lacks its "base" or its "tool"."""
        start = f"The {name} transform in line"
        if not any(note.startswith(start) for note in self.notes):
            self.notes.append(f"{start} {line} could not be worked out, and was left out.")

    def suspect(self, *lines: int) -> None:
        """Marks the table as unreadable if any of the `doubt`s of its arrays and records is set."""
        if line := max(lines, default=0):
            self.doubt = (line, "the table is changed here in a way that cannot be followed; give each value once")
