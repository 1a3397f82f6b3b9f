"""Gives each column its role (a, α, d, θ, a limit and so on), from its heading or else from its cells."""

import re
from collections.abc import Sequence

from robokin_gui.formats.tables.directions import holds_directions
from robokin_gui.formats.tables.headings import DH_ROLES
from robokin_gui.formats.tables.joints import kind_named
from robokin_gui.formats.tables.notation import plain
from robokin_gui.formats.tables.sheet import Sheet

ROLES = {
    **{"a": "a", "alpha": "α", "d": "d", "theta": "θ", "offset": "offset"},
    **{"min": "minimum", "max": "maximum", "range": "limits"},
    **{"type": "type", "direction": "direction", "name": "name", "number": "number", "": "left out"},
}

# The headings that can stand for each role, best first.
_CLAIMS = {
    "a": ("a", "r", "l"),
    "alpha": ("alpha",),
    "d": ("d", "b"),
    "theta": ("theta", "q"),
    **{role: (role,) for role in ("offset", "min", "max", "range", "type", "direction", "name")},
}


def guess_roles(sheet: Sheet, notes: list[str]) -> tuple[str, ...]:
    """A key of `ROLES` for each column. Two columns with an equal claim both get the role, for the user to settle."""
    roles = [""] * len(sheet.header)
    claims = _CLAIMS
    if in_khalils_notation(sheet):
        claims = _CLAIMS | {"a": ("d",), "d": ("r",)}
        notes.append("The table is in Khalil's notation: its d was read as a, and its r as d.")
    said = [_claim(sheet, index) for index in range(len(roles))]
    for role, names in claims.items():
        ranks = {
            index: (sheet.headings[index].loose, names.index(name)) for index, name in enumerate(said) if name in names
        }
        best = [index for index, rank in ranks.items() if rank == min(ranks.values())]
        units = {sheet.headings[index].units for index in best} - {()}
        for index in best[:1] if len(units) == len(best) else best:  # as when α comes in degrees and in radians
            roles[index] = role
    _place_offset(sheet, roles)
    _place_unnamed(sheet, roles)
    for index, (role, heading) in enumerate(zip(roles, sheet.headings, strict=True)):
        if role not in ("", "name", "number") and (heading.loose or heading.role != role) and claims is _CLAIMS:
            notes.append(f"Column {sheet.column_name(index)} was read as {ROLES[role]}.")
    return tuple(roles)


def roles_in_order(sheet: Sheet, order: Sequence[str]) -> tuple[str, ...]:
    """Roles for a table without a header: `order` from the first column that neither counts nor names the joints."""
    roles = list(guess_roles(sheet, []))
    first = [plain(cell.text) for cell in sheet.column(0)]
    if len(roles) > len(order) and not roles[0]:
        counts = first in ([str(start + row) for row in range(len(first))] for start in (0, 1))
        roles[0] = (
            "number" if counts else "name" if all(re.match(r"(?!theta)[^\W\d_]{3}|J\d", text) for text in first) else ""
        )
    wanted = iter(order)
    return tuple(role or next(wanted, "") for role in roles)


def in_khalils_notation(sheet: Sheet) -> bool:
    """Khalil and Kleinfinger write modified DH with d along x and r along z."""
    said = {heading.role for heading in sheet.headings}
    text = " ".join([*(plain(cell.text) for cell in sheet.header), *(line.text for line in sheet.nearby)]).lower()
    return {"d", "r"} <= said and "a" not in said and re.search(r"khalil|sigma|\br_?j\b", text) is not None


def check_roles(sheet: Sheet, roles: tuple[str, ...]) -> None:
    """Refuses a table that lacks a parameter, has one twice, or has rows that do not match its header."""
    for index, role in enumerate(roles):
        if role and role in roles[:index]:
            both = f"{sheet.column_name(roles.index(role))} and {sheet.column_name(index)}"
            raise sheet.error(sheet.header[index], f"columns {both} both seem to hold {ROLES[role]}")
    if missing := [ROLES[role] for role in DH_ROLES[:3] if role not in roles]:
        if not set(roles) & set(DH_ROLES):
            cause = "no header says which column is which; name them, as in “a, alpha, d, theta”"
            raise sheet.error(sheet.header[0], cause)
        unnamed = sheet.header[roles.index("") if "" in roles else 0]
        raise sheet.error(unnamed, f"no column is headed {' or '.join(missing)}")
    width = max(index + 1 for index, cell in enumerate(sheet.header) if cell.text or roles[index])
    needed = max(index + 1 for index, role in enumerate(roles) if role in DH_ROLES)
    spaced = not sheet.delimiter.strip(" ")
    for index, row in enumerate(sheet.rows):
        # Where spaces separate the cells, nothing shows which one is missing.
        if len(row) < (width if spaced else needed):
            raise sheet.error(sheet.cell(index, len(row)), f"the row ends after {len(row)} of {width} cells")
        spills = len(row) > width and re.fullmatch(r"[-+−\d.,]+", row[width].text)
        if (spills and any(cell.text for cell in sheet.header)) or any(cell.text for cell in row[len(roles) :]):
            hint = "; with decimal commas, separate the cells by semicolons" if sheet.delimiter == "," else ""
            raise sheet.error(row[width], f"the row has more cells than the header's {width}{hint}")


def _claim(sheet: Sheet, index: int) -> str:
    """The role that a column's heading claims, unless its unit or its cells speak against that."""
    heading = sheet.headings[index]
    # Saving in a Western code page turns α into a, and so does losing the Symbol font.
    if heading.role == "a" and heading.unit(angle=True) and not heading.unit(angle=False):
        return "alpha"
    if heading.role == "type" and heading.loose and not any(kind_named(cell.text) for cell in sheet.column(index)):
        return ""  # the type of something else
    if heading.role == "direction" and not holds_directions(sheet, index):
        return ""
    return heading.role


def _place_offset(sheet: Sheet, roles: list[str]) -> None:
    """A column called "offset" is d or θ if one of these is missing, and otherwise adds to the joint's value."""
    for index in [index for index, role in enumerate(roles) if role == "offset"]:
        heading = sheet.headings[index]
        named_angle = re.search(r"theta|\bq|angle", plain(sheet.header[index].text).lower()) or heading.unit(angle=True)
        if "d" not in roles and not named_angle:
            roles[index] = "d"
        elif "theta" not in roles:
            roles[index] = "theta"


def _place_unnamed(sheet: Sheet, roles: list[str]) -> None:
    """Gives roles to the columns left over: an angle whose Greek letter was lost, and types, numbers and names."""
    free = [index for index, role in enumerate(roles) if not role]
    lettered = [index for index in free if plain(sheet.header[index].text) == "t"]
    if sheet.code and "theta" not in roles and lettered:  # programmers' short name for θ
        roles[lettered[0]] = "theta"
    lost = [index for index in free if sheet.header[index].text.startswith(("?", "\ufffd"))]
    missing = [role for role in ("alpha", "theta") if role not in roles]
    if len(lost) == len(missing) == 1:
        roles[lost[0]] = missing[0]
    for index in free:
        said = sheet.headings[index].role
        texts = [plain(cell.text) for cell in sheet.column(index)]
        labels = said == "label" or (index == 0 and not said and "a" in roles)
        # Under a heading such as "notes" a whole word tells a type, but a letter could be anything.
        if roles[index] or (said == "other" and min(map(len, texts)) < 5):
            continue
        if "type" not in roles and all(kind_named(text, variables=said == "variable") for text in texts):
            roles[index] = "type"
        elif labels and "number" not in roles and texts[0][:1].isdigit() and not re.search(r"\d[.,]\d", texts[0]):
            roles[index] = "number" if said or texts[0] in ("0", "1") or not texts[0].isdigit() else ""
        elif labels and "name" not in roles and texts[0][:1].isalpha():
            roles[index] = "name"
