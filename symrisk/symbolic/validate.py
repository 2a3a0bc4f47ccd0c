"""The two checks that users' formulas go through: that one keeps a sign, and that two quantities are equal."""

import sympy as sp

from symrisk.errors import UndecidedError, warn
from symrisk.numeric.balls import rational
from symrisk.numeric.value import is_estimated, numeric_sign
from symrisk.symbolic.context import Context, Undecided, symbols_of
from symrisk.symbolic.decide import difference, holds, same, sign_of
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.samples import Point, between, points, rational_between
from symrisk.symbolic.signs import NONNEGATIVE, ZERO
from symrisk.symbolic.zeros import signed

_FIRST_SAMPLES, _MORE_SAMPLES = 12, 300


def where_negative(
    expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, claim: str
) -> sp.Expr | None:
    """A point of (low, high) at which `expr` is negative, or None if there is none.

    If neither a proof nor a counterexample is found, a warning says that `claim` is taken on trust.
    """
    inside = ctx.within(variable, low, high)
    if inside.has(expr, NONNEGATIVE):
        return None
    numeric = not (symbols_of(expr) - {variable} or symbols_of(low) or symbols_of(high))
    if numeric and (point := _counterexample(expr, inside, variable, _FIRST_SAMPLES)):
        return point[variable]
    if sign_of(expr, inside) in NONNEGATIVE:
        return None
    try:
        cells = signed(expr, variable, low, high, ctx)
        return next(((rational_between if numeric else between)(a, b) for a, b, sign in cells if sign < 0), None)
    except UndecidedError as error:
        point = _counterexample(expr, inside, variable, _MORE_SAMPLES)
        if point is None:
            warn(f"could not prove {claim}; it holds at every point tried, and is taken on trust")
            return None
        if numeric:
            return point[variable]
        if isinstance(error, Undecided):
            raise
        values = ", ".join(f"{symbol} = {value}" for symbol, value in point.items() if symbol != variable)
        raise UndecidedError(
            f"it is not always true {claim}: it fails for {values}; rule that out with given="
        ) from None


def _counterexample(expr: sp.Expr, ctx: Context, variable: sp.Dummy, count: int) -> Point | None:
    found = points(symbols_of(expr) | {variable}, ctx, count // 10 if is_estimated(expr) else count)
    return next((point for point in found if _sign_at(expr, point) == -1), None)


def _sign_at(expr: sp.Expr, point: Point) -> int | None:
    """Rational values go straight to the balls: SymPy would write out gamma(10**6) in full."""
    scope = {symbol: rational(value) for symbol, value in point.items() if value.is_Rational}
    return numeric_sign(expr.xreplace({s: value for s, value in point.items() if s not in scope}), scope, spare=64)


def agree(first: sp.Expr, second: sp.Expr, ctx: Context, claim: str) -> bool:
    """Whether two quantities are equal. So are numbers that no precision tells apart, like an integral and 1."""
    if same(first, second, ctx):
        return True
    gap = difference(first, second)
    if is_infinite(gap) or not sign_of(gap, ctx) & ZERO:
        return False
    if not symbols_of(gap):
        return True
    if any(_sign_at(gap, point) for point in points(symbols_of(gap), ctx, _FIRST_SAMPLES)):
        return holds(gap, ZERO, ctx)
    warn(f"could not prove {claim}; it holds at every point tried, and is taken on trust")
    return True
