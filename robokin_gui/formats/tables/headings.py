"""What a column's heading says: which quantity, in which unit, and whether it is indexed i−1."""

import re
from dataclasses import dataclass
from functools import lru_cache

from robokin_gui.formats.tables.notation import ANGLE_UNITS, LENGTH_UNITS, plain, spaced_words, unit_named

DH_ROLES = ("a", "alpha", "d", "theta")

_SYMBOLS = {
    "a": "a",
    "alpha": "alphas?|alfa|alph|alp|al|aplha|알파|альфа",
    "d": "d",
    "theta": "thetas?|teta|tetha|thetha|thêta|th|세타|тета",
    "r": "r",
    "l": "l",
    "b": "b|s",
    "q": "q|phi",
}
_WORDS = {
    "alpha": "twists?|skew|torsion|verwindung|비틀림각?|꼬임각?|扭角|扭转角|连杆扭[角转]|连杆转角|ねじれ角",
    "a": "lengths?|len|länge|longueur|longitud|길이|링크길이|连杆长度|リンク長さ?",
    "offset": "offsets?|off|오프셋|옵셋|versatz",
    "d": "distance|displacement|거리|连杆偏距|连杆偏移|偏距",
    "theta": "angles?|winkel|gelenkwinkel|각도|관절각도?|关节角度?|关节转角|関節角度?",
    "min": "q?min|minimum|lower|low|lo|lb|최소값?|하한|最小值?|下限",
    "max": "q?max|maximum|upper|high|hi|ub|최대값?|상한|最大值?|上限",
    "range": "ranges?|limits?|q?lims?|bounds|travel|bereich|grenzen|범위|가동범위|동작범위|제한|范围",
    "type": "j?types?|typ|tipo|kind|sigma|gelenktyp|(?:is)?(?:prismatic|revolute)|종류|유형|타입|형식|类型",
    "direction": "directions?|dirs?|signs?|sense|flip|flipped|reversed?|invert|inverted|negate|negated|"
    "(?:dreh)?richtung|vorzeichen|sens|sentido|방향|부호|方向",
    "variable": "variables?|var",
    "name": "names?|label|nom|nombre|nome|이름|명칭|名称",
    "unit": "units?|einheit|단위|单位",
    "label": "joints?|links?|axis|axes|frames?|no|nr|number|num|index|idx|id|[ijnk]|gelenk|achse|glied|axe|"
    "articulation|articulación|eslabón|junta|giunto|관절|링크|축|번호|조인트|关节(?:序号)?|连杆|関節|リンク",
    "filler": "m?dh|params?|parameters?|values?|of|the|and|or|is|fixed|constant|initial|home|zero|kinematics|position|"
    "list|vals?|vec|vector|arr|array",
    "other": "mass|weight|speed|velocity|vel|accel|acceleration|acc|jerk|torque|effort|force|inertia|com|cog|centre|"
    "center|colou?r|radius|diameter|gear|ratio|friction|damping|motor|error|err|tol|tolerance|std|dot|comments?|notes?|"
    "payload|current|kg|sec|rpm|nm|v|qd|qdd|dq|ddq|omega|tau|속도|질량|토크|비고",
}
_SYMBOL = re.compile("|".join(f"(?P<{role}>(?:{spelling})[ijnk0]?)" for role, spelling in _SYMBOLS.items()))
_WORD = re.compile("|".join(f"(?P<{role}>{spelling})" for role, spelling in _WORDS.items()))
_PREVIOUS = re.compile(r"[ijnk] ?(?:-|minus|m) ?1(?!\d)|(?<!lin)[ijnk] 1(?!\d)|prev(?:ious)?")
_RATE = re.compile(r"/ ?s(?:ec)?\b(?!\w)")
_OTHER_UNITS = {"pi", "km", "yd", "mil", "mils", "thou", "gon", "mrad", "mdeg", "turns", "arcmin", "arcsec"}
_TOOLBOX_LIMITS = {"q⁻": "min", "q⁺": "max"}
_LONGEST = 80


@dataclass(frozen=True)
class Heading:
    """What one heading says by itself. `role` is a key of `_SYMBOLS` or `_WORDS`, or empty; `columns` settles ties."""

    role: str = ""
    units: tuple[str, ...] = ()
    previous: bool = False  # indexed i−1
    loose: bool = False  # it also has words that were not understood
    odd_unit: bool = False  # it seems to give a unit or a scale that is not known

    @property
    def dh_role(self) -> str | None:
        """The DH parameter that it stands for, unless another column has a better claim."""
        role = {"r": "a", "l": "a", "b": "d", "q": "theta"}.get(self.role, self.role)
        return role if role in DH_ROLES else None

    def unit(self, angle: bool) -> str | None:
        return next((unit for unit in self.units if unit in (ANGLE_UNITS if angle else LENGTH_UNITS)), None)


@lru_cache(maxsize=4096)
def read_heading(cell: str) -> Heading:
    r"""
    >>> read_heading(r"$\alpha_{i-1}$ (°)")
    Heading(role='alpha', units=('deg',), previous=True, loose=False, odd_unit=False)
    """
    if len(cell) > 3 * _LONGEST or not re.search(r"[^\d\s.,+-]", cell):
        return Heading()
    if cell in _TOOLBOX_LIMITS:
        return Heading(_TOOLBOX_LIMITS[cell])
    text = spaced_words(plain(cell))
    if len(text) > _LONGEST:
        return Heading()
    if text == "#" or re.fullmatch(r"[rp] ?/ ?[rp]", text):
        return Heading("label" if text == "#" else "type")
    text, previous = _PREVIOUS.subn(" ", text)
    text = re.sub(
        r"(?<=theta|alpha)(?=[a-z]{3})|(?<=^[ad])(?=[cm]m$)|(?<=^dh)(?=[a-z])|(?<=^joint)(?=[a-z]{3})", " ", text
    )
    words = re.findall(r"[^\W\d_]+|°", re.sub(r"\bin (?=\w)", "", text))
    units = tuple(unit for word in words if (unit := unit_named(word)))
    words = [word for word in words if not unit_named(word)]
    meanings = [
        match.lastgroup if (match := _WORD.fullmatch(word) or _SYMBOL.fullmatch(word)) else "" for word in words
    ]
    acceleration = "a" in words and "max" in meanings
    if "other" in meanings or acceleration or _RATE.search(text):
        return Heading("other")
    unknown = [word for word, meaning in zip(words, meanings, strict=True) if not meaning]
    if len(unknown) > 3:
        return Heading()
    bracketed = " ".join(re.findall(r"\[(.*?)\]", text))
    scaled = not _OTHER_UNITS.isdisjoint(words) or re.search(r"10|0[.,]\d|\de-?\d", text) is not None
    odd_unit = scaled or (not units and any(word in bracketed for word in unknown))
    role = _role([meaning for meaning in meanings if meaning], words, units)
    return Heading(role, units, previous > 0, bool(unknown), odd_unit)


def _role(meanings: list[str], words: list[str], units: tuple[str, ...]) -> str:
    """The role of a heading of several words: "theta min" is a limit, and "link offset" is d."""
    for role in ("min", "max", "range", "direction", "type", "name"):
        if role in meanings:
            return role
    symbols = [meaning for meaning in meanings if meaning in _SYMBOLS]
    if "offset" in meanings:
        if {"theta", "q"} & set(symbols):
            return "offset"
        return symbols[0] if symbols else "d" if {"link", "링크"} & set(words) else "offset"
    if "alpha" in symbols:  # "twist angle"
        return "alpha"
    lettered = [match.lastgroup for word in words if (match := _SYMBOL.fullmatch(word))]
    if symbols:
        return (lettered[0] if lettered else None) or symbols[0]
    if not meanings and not words and units:
        return "unit"
    return next((role for role in ("variable", "unit", "label") if role in meanings), "")
