"""The public way from an expression to its digits, and to the name of its form."""

from typing import Any, Literal

import sympy as sp

from symrisk.errors import InvalidInputError
from symrisk.numeric.value import Value, is_estimated, settle
from symrisk.special import Root
from symrisk.symbolic.context import NOTHING, symbols_of
from symrisk.symbolic.exact import exact
from symrisk.symbolic.normal import is_zero

MOST_DIGITS = 10_000


def checked_digits(digits: Any) -> int:
    """A count of digits that can be asked for."""
    if isinstance(digits, bool) or not hasattr(digits, "__index__") or not 1 <= digits <= MOST_DIGITS:
        raise InvalidInputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}")
    return int(digits)


def evaluate(expr: Any, digits: int = 30) -> Value:
    """The value of an expression without symbols, correctly rounded to `digits` significant digits.

    >>> import symrisk as sr
    >>> sr.evaluate(sr.Normal(0, 1).superquantile("95%"), digits=20)
    Value(2.0627128075074260193, certified)
    """
    digits = checked_digits(digits)
    if not isinstance(expr, sp.Expr) or expr.has(sp.Float):
        expr = exact(expr, "the expression")
    if symbols := symbols_of(expr):
        names = ", ".join(sorted(symbol.name for symbol in symbols))
        raise InvalidInputError(f"a value is needed for {names} before there can be digits; use subs")
    value = settle(expr, digits)
    if value.value == 0 and value.guarantee != "exact" and is_zero(expr, NOTHING):
        return settle(sp.S.Zero, digits)
    return value


def form(expr: Any) -> Literal["closed", "implicit", "integral"]:
    """The form of `expr`: "integral" if it holds an integral or an infinite sum, "implicit" for a root, or "closed"."""
    expr = expr if isinstance(expr, sp.Basic) else exact(expr, "the expression")
    return "integral" if is_estimated(expr) else "implicit" if expr.has(Root, sp.CRootOf) else "closed"
