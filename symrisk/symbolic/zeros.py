"""All zeros of a smooth function on an interval, in order, and its sign between them.

Low-degree factors are solved. For the others Rolle's argument applies: between the zeros of the derivative the
function is monotone, and its limits tell whether it crosses. Where that fails and there is no parameter, bisection in
interval arithmetic isolates the zeros.
"""

from collections.abc import Iterable, Iterator
from functools import cmp_to_key, lru_cache
from itertools import pairwise

import sympy as sp

from symrisk.errors import UndecidedError
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import coefficients, linear
from symrisk.symbolic.bisection import Bisection
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.context import Context, Undecided, symbols_of
from symrisk.symbolic.decide import compare, divisors, holds, less, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.inverse import invert
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, limit, substitute
from symrisk.symbolic.normal import normal, normal_factors
from symrisk.symbolic.samples import between, rational_between
from symrisk.symbolic.signs import NONZERO, ZERO

_DEPTH = 4
_CALLS = 1_500_000
_MOST_PERIODS = 1000


class ZerosUnknown(UndecidedError):
    """The zeros of a function could not all be found."""


def signed(
    expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context
) -> list[tuple[sp.Expr, sp.Expr, int]]:
    """(low, high) cut at the zeros of `expr`, with its sign on each part."""
    if variable not in symbols_of(expr):
        return [(low, high, compare(expr, sp.S.Zero, ctx))]
    found = ctx.within(variable, low, high).sign(expr)
    if found not in signs.AS_NUMBER and linear(expr, variable) is None:
        found = sign_of(expr, ctx.within(variable, low, high))
    if found in signs.AS_NUMBER:
        return [(low, high, signs.AS_NUMBER[found])]
    cells = pairwise([low, *zeros(expr, variable, low, high, ctx), high])
    return [(a, b, _sign_between(expr, variable, a, b, ctx)) for a, b in cells]


def _sign_between(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> int:
    found = ctx.within(variable, low, high).sign(expr) & NONZERO
    if found in signs.AS_NUMBER:
        return signs.AS_NUMBER[found]
    point = between(low, high) if symbols_of(low) or symbols_of(high) else rational_between(low, high)
    return compare(substitute(expr, variable, point), sp.S.Zero, ctx)


@lru_cache(maxsize=2048)
def zeros(
    expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, depth: int = _DEPTH
) -> tuple[sp.Expr, ...]:
    """The isolated zeros in (low, high), in increasing order."""
    inside = ctx.within(variable, low, high)
    if inside.has(expr, NONZERO):
        return ()
    found: list[sp.Expr] = []
    for base, exponent in normal_factors(expr, inside, fully=True)[1].items():
        if variable in symbols_of(base) and not (exponent.is_Rational and exponent < 0 or inside.has(base, NONZERO)):
            found += _of_factor(base, variable, low, high, ctx, depth)
    return tuple(in_order((z for z in found if less(low, z, ctx) and less(z, high, ctx)), ctx))


def in_order(values: Iterable[sp.Expr], ctx: Context) -> list[sp.Expr]:
    """The distinct values, from the least up."""
    ordered = sorted(dict.fromkeys(values), key=cmp_to_key(lambda a, b: compare(a, b, ctx)))
    return [value for k, value in enumerate(ordered) if k == 0 or compare(ordered[k - 1], value, ctx)]


def _of_factor(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, depth: int) -> list:
    terms = coefficients(expr, variable)
    while terms and holds(terms[-1], ZERO, ctx):
        terms.pop()
    if terms is not None and (len(terms) <= 3 or all(term.is_Rational for term in terms)):
        return _of_polynomial(terms, ctx)
    if isinstance(expr, sp.log):
        return list(zeros(expr.args[0] - 1, variable, low, high, ctx, depth))
    if isinstance(expr, sp.sin | sp.cos) and (line := linear(expr.args[0], variable)):
        return _of_wave(line[0] + (sp.pi / 2 if isinstance(expr, sp.cos) else 0), line[1], low, high)
    if sign_of(expr, ctx.within(variable, low, high)) in NONZERO:
        return []
    problem = expr, variable, low, high, ctx
    if depth < _DEPTH or any(symbols_of(part) - {variable} for part in (expr, low, high)):
        try:
            return _by_rolle(*problem, depth)
        except UndecidedError as error:
            raise error if isinstance(error, Undecided) else _unknown(expr, variable, low, high) from None
    for search in (lambda: _by_rolle(*problem, depth), lambda: list(_by_bisection(*problem))):
        if (found := attempt(search, _CALLS)) is not None:
            return found
    raise _unknown(expr, variable, low, high)


def _unknown(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> ZerosUnknown:
    shown = expr.xreplace({variable: sp.Symbol("t")})
    return ZerosUnknown(f"cannot find all the t between {low} and {high} where {shown} is 0")


def _of_polynomial(terms: list[sp.Expr], ctx: Context) -> list[sp.Expr]:
    if len(terms) > 3:
        return sp.Poly(terms[::-1], sp.Symbol("t")).real_roots()
    if len(terms) == 3:
        c, b, a = terms
        if less(discriminant := b**2 - 4 * a * c, sp.S.Zero, ctx):
            return []
        return [normal((-b + side * sp.sqrt(discriminant)) / (2 * a), ctx) for side in (-1, 1)]
    return [normal(-terms[0] / terms[1], ctx)] if len(terms) == 2 else []


def _of_wave(phase: sp.Expr, rate: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    """The zeros of sin(phase + rate*t)."""
    turns = [sp.expand((phase + rate * end) / sp.pi) for end in (low, high)]
    if any(is_infinite(turn) or not turn.is_number for turn in turns) or abs(turns[1] - turns[0]) > _MOST_PERIODS:
        raise ZerosUnknown(f"a sine or cosine has too many zeros between {low} and {high}")
    return [(k * sp.pi - phase) / rate for k in range(sp.floor(min(turns)), sp.ceiling(max(turns)) + 1)]


def _by_rolle(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, depth: int) -> list:
    if depth == 0 or sp.count_ops(expr) > 120:
        raise _unknown(expr, variable, low, high)
    inside = ctx.within(variable, low, high)
    function = expr / divisors(expr, variable, inside)[0]
    turns = zeros(normal(derivative(function, variable), inside), variable, low, high, ctx, depth - 1)
    ends = [limit(function, variable, low, ABOVE, ctx), limit(function, variable, high, BELOW, ctx)]
    values = [ends[0], *(substitute(function, variable, turn) for turn in turns), ends[1]]
    found = [compare(value, sp.S.Zero, ctx) for value in values]
    return [turn for turn, sign in zip(turns, found[1:], strict=False) if sign == 0] + [
        normal(invert(function, variable, a, b, sp.S.Zero, ctx, rising=after > 0), ctx)
        for (a, b), (before, after) in zip(pairwise([low, *turns, high]), pairwise(found), strict=True)
        if before * after < 0
    ]


def _by_bisection(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> Iterator[sp.Expr]:
    for a, b, before, after in Bisection(variable, low, high, ctx).parts(expr):
        if before is None or after is None:
            raise _unknown(expr, variable, low, high)
        if before == 0:
            yield a
        elif before != after:
            yield invert(expr, variable, a, b, sp.S.Zero, ctx, rising=after > 0)
