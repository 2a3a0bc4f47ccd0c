"""A column of cells as exact decimals, in the ways that people and spreadsheets write numbers."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal, InvalidOperation

from symrisk.errors import InvalidInputError, warn
from symrisk.symbolic.text import MOST_DIGITS

MISSING = frozenset(["", "-", "--", "?", ".", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "<na>", "missing"])

_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009’％", "--   '%", "\u200b\u200e\u200f\ufeff")
_TYPOGRAPHY |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF20)}  # full-width digits and signs
_UNIT = r"[$€£¥₹]|EUR|USD|GBP|CHF|JPY"
_DRESSED = re.compile(
    rf"'?(?P<a>[-+(]?) *(?P<before>{_UNIT})? *(?P<b>[-+(]?) *(?P<body>[.,]?[0-9](?:[0-9.,' _]*[0-9.,])?)"
    rf"(?:[eEdD](?P<exponent>[-+]?[0-9]+))? *(?P<c>[-)]?) *(?P<after>%|{_UNIT})? *(?P<d>\)?)"
)
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
_SPECIAL = re.compile(r"[-+]?(?:nan|inf|infinity|oo|(?P<hex>0x[0-9a-f]+\.?[0-9a-f]*(?:p[-+]?[0-9]{1,4})?))", re.I)
_OTHER = {".": ",", ",": "."}
_BODIES = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other}' _])[0-9]{{3}}(?:\1[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?:[{other}][0-9]{{2}})+[{other}][0-9]{{3}})(?:[{mark}][0-9]{'*' if mark == '.' else '+'})?"
    )
    for mark, other in _OTHER.items()
}
"""Digits under each decimal mark: ungrouped, in thousands, or in lakhs."""
_UNGROUPED = {mark: str.maketrans(mark, ".", other + "' _") for mark, other in _OTHER.items()}
_WITHOUT_PLAIN = str.maketrans("", "", "-+.0123456789e\n")
_LONG_EXPONENT = re.compile(r"e[-+]?[0-9]{4}")


def _dressed(cell: str) -> re.Match[str] | None:
    found = _DRESSED.fullmatch(cell if cell.isascii() else cell.translate(_TYPOGRAPHY).strip())
    return found if found and "".join(found.group("a", "b", "c", "d")) in _SIGNS else None


def marks_of(cell: str) -> str:
    """The decimal marks under which a cell is a number; both for 12 and for 1,234, and none for a word."""
    found = _dressed(cell)
    return "".join(mark for mark, body in _BODIES.items() if found and body.fullmatch(found["body"]))


def is_number(cell: str) -> bool:
    """Whether a cell is a number in some spelling, counting NaN and infinity."""
    return bool(marks_of(cell) or _SPECIAL.fullmatch(cell))


def decimal_mark(
    cells: Sequence[str], others: Iterable[str], delimiter: str | None, where: Callable[[int], str]
) -> str:
    """The decimal mark of a column, as its own cells show it, or else the `others` of its file."""
    doubtful = None
    for k, cell in enumerate(cells):
        if "." in cell or "," in cell:
            if len(marks := marks_of(cell)) == 1:
                return marks
            doubtful = k if marks and doubtful is None else doubtful
    if doubtful is None:
        return "."
    if len(shown := {marks for marks in map(marks_of, others) if len(marks) == 1}) == 1:
        return shown.pop()
    doubt = f"{where(doubtful)}: {cells[doubtful]!r} may have a decimal mark or a thousands separator"
    remedy = "name the decimal mark with --decimal point or --decimal comma"
    if delimiter == "," and not any("," in cell for cell in cells):
        return "."
    if delimiter != ";" and all("." in cell for cell in cells):
        warn(f"{doubt}; it is read as a decimal point; to be sure, {remedy}")
        return "."
    raise InvalidInputError(f"{doubt}; {remedy}")


def decimals(cells: Sequence[str], mark: str, where: Callable[[int], str], *, special: bool = False) -> list[Decimal]:
    """The value of every cell. With `special`, NaN, infinities and hexadecimal floats are values too."""
    if (plain := _plain(cells, mark)) is not None:
        return plain
    values: list[Decimal] = []
    units: dict[str, int] = {}
    for k, cell in enumerate(cells):
        found = _dressed(cell)
        if found is None or not _BODIES[mark].fullmatch(found["body"]):
            if not special or (value := _special(cell)) is None:
                raise InvalidInputError(f"{where(k)}: {_complaint(cell, mark)}")
            values.append(value)
            continue
        exponent = found["exponent"] or "0"
        if len(cell) > MOST_DIGITS or abs(int(exponent)) > MOST_DIGITS:
            raise InvalidInputError(f"{where(k)}: the number has more than {MOST_DIGITS} digits")
        sign, digits = _SIGNS["".join(found.group("a", "b", "c", "d"))], found["body"].translate(_UNGROUPED[mark])
        values.append(Decimal(f"{sign}{digits}e{int(exponent) - 2 * (found['after'] == '%')}"))
        if values[-1]:
            units.setdefault(found["after"] or found["before"] or "", k)
    if len(marked := [k for unit, k in units.items() if unit]) > 1:
        raise InvalidInputError(
            f"{where(marked[1])}: {cells[marked[1]]!r} is in another unit than {cells[marked[0]]!r}"
        )
    if "%" in units and "" in units:
        warn(f"{where(units[''])}: {cells[units['']]!r} has no percent sign, unlike others, and is read as it stands")
    return values


def _plain(cells: Sequence[str], mark: str) -> list[Decimal] | None:
    """The values at once, if the cells hold nothing but digits, signs, exponents and the mark."""
    text = "\n".join(cells).lower()
    if (
        _OTHER[mark] in text
        or (text := text.replace(",", ".")).translate(_WITHOUT_PLAIN)
        or _LONG_EXPONENT.search(text)
    ):
        return None
    if max(map(len, cells), default=0) > MOST_DIGITS or text.count("\n") >= len(cells):
        return None
    try:
        return list(map(Decimal, cells if mark == "." else text.split("\n")))
    except InvalidOperation:
        return None


def _special(cell: str) -> Decimal | None:
    if (found := _SPECIAL.fullmatch(cell)) is None:
        return None
    try:
        return Decimal(float.fromhex(cell)) if found["hex"] else Decimal(cell.lower().replace("oo", "inf"))
    except OverflowError:
        return None


def _complaint(cell: str, mark: str) -> str:
    shown = repr(cell if len(cell) <= 40 else cell[:37] + "...")
    if cell.lower() in MISSING:
        return f"{shown} is not a number" if cell else "the cell is empty"
    if marks_of(cell):
        name = "point" if mark == "." else "comma"
        return f"{shown} is not a number where the decimal mark is a {name}; mend it, or name the mark with --decimal"
    return f"{shown} is not a {'finite ' if is_number(cell) else ''}number"
