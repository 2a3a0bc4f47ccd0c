"""Exact numbers as the text of a table, and as doubles."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import sympy as sp
from flint import fmpz

from symrisk.errors import InvalidInputError
from symrisk.numeric.value import settle
from symrisk.special.table import Exact
from symrisk.symbolic.exact import exact
from symrisk.symbolic.printing import as_text
from symrisk.symbolic.text import parse

DECIMAL = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?")
_FRACTION = re.compile(r"(-?[0-9]+)/([1-9][0-9]*)")
_LONGEST_EXPONENT = 10**6


def written(number: sp.Expr | Exact) -> str:
    """The exact text of a number: a decimal if it has one, else a fraction, else a formula."""
    if isinstance(number, sp.Basic) and not number.is_Rational:
        return {sp.oo: "inf", -sp.oo: "-inf"}.get(number) or as_text(number)
    top, bottom = (number.p, number.q) if isinstance(number, sp.Rational) else number.as_integer_ratio()
    twos = (bottom & -bottom).bit_length() - 1
    places = max(twos, fives := round(math.log(bottom >> twos, 5)))
    if bottom >> twos != 5**fives:
        return f"{fmpz(top)}/{fmpz(bottom)}"
    padded = str(fmpz(abs(top) * 10**places // bottom))  # Python's own str refuses a long integer
    figures, exponent = padded.rstrip("0") or "0", len(padded) - 1 - places
    if not -5 < exponent < 16:
        text = f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{exponent:+d}"
    else:
        padded = padded.rjust(places + 1, "0")
        text = f"{padded[:-places]}.{padded[-places:]}" if places else padded
    return "-" * (top < 0) + text


def plain_number(text: str) -> Decimal | Fraction | None:
    """The value of a decimal or a fraction as `written` gives them, of any length; None for other text."""
    if DECIMAL.fullmatch(text) and len(exponent := text.partition("e")[2]) < 9:
        return Decimal(text) if abs(int(exponent or 0)) <= _LONGEST_EXPONENT else None
    found = _FRACTION.fullmatch(text)
    return found and Fraction(*(int(fmpz(part)) for part in found.groups()))


def read(text: str, symbols: tuple[sp.Symbol, ...] = ()) -> sp.Expr:
    """The inverse of `written`. A formula goes through the parser that runs nothing."""
    number = plain_number(text)
    return exact(parse(text, symbols, printed=True), "a number of the table") if number is None else rational(number)


def rational(number: Exact | float) -> sp.Expr:
    """The exact value, of a float too."""
    if isinstance(number, float) and math.isinf(number):
        return sp.oo if number > 0 else -sp.oo
    return sp.Rational(*number.as_integer_ratio())


def nearest_double(number: sp.Expr | Exact) -> float:
    """The correctly rounded double; infinite past the largest."""
    if isinstance(number, sp.Basic) and not number.is_Rational:
        return float(settle(number, 17))
    try:
        return number.p / number.q if isinstance(number, sp.Rational) else float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def as_double(number: sp.Expr | Exact, name: str) -> float:
    """As `nearest_double`, for an input, which must not overflow."""
    if math.isinf(double := nearest_double(number)) and number not in (sp.oo, -sp.oo):
        raise InvalidInputError(f"{name} {written(number)[:40]} is beyond the range of doubles")
    return double + 0.0
