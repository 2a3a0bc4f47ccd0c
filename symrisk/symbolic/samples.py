"""Exact points that satisfy a context, for finding counterexamples. No sample ever counts as a proof."""

import random
from collections.abc import Iterable, Iterator
from functools import cmp_to_key

import sympy as sp

from symrisk.errors import SymriskError
from symrisk.numeric.value import as_float, enclose
from symrisk.symbolic.context import NOTHING, Context, seniority, symbols_of
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.signs import AS_NUMBER, declared

Point = dict[sp.Symbol, sp.Expr]

_ARITHMETIC = ("integer", "rational", "algebraic", "even", "odd", "prime", "composite")


def between(low: sp.Expr, high: sp.Expr, share: sp.Rational = sp.S.Half) -> sp.Expr:
    """A point of (low, high) that moves from one end to the other as `share` goes from 0 to 1."""
    odds = share / (1 - share)
    if is_infinite(low):
        return odds - 1 / odds if is_infinite(high) else high - 1 / odds
    return low + odds if is_infinite(high) else low + (high - low) * share


def rational_between(low: sp.Expr, high: sp.Expr, share: sp.Rational = sp.S.Half) -> sp.Expr:
    """A short rational near `between(low, high, share)`, for numeric ends."""
    point = between(low, high, share)
    if point.is_Rational:
        return point
    for bits in (8, 20, 60, 200, 700):
        near = sp.Rational(as_float(enclose(point, bits + 8), bits))
        if NOTHING.sign(near - low) == NOTHING.sign(high - near) == NOTHING.sign(sp.S.One):
            return near
    return point


def shares() -> Iterator[sp.Rational]:
    """An endless, fixed sequence in (0, 1): simple fractions first, then all scales towards both ends."""
    yield from (sp.Rational(k, n) for k, n in ((1, 2), (2, 3), (1, 3), (3, 4), (1, 4), (9, 10), (1, 10)))
    draw = random.Random(0)
    while True:
        small = sp.Rational(draw.randrange(1, 100), 100 * 10 ** int(draw.expovariate(0.6)))
        yield draw.choice((small, 1 - small))


def points(symbols: Iterable[sp.Symbol], ctx: Context, count: int) -> Iterator[Point]:
    """At most `count` distinct points, each with a value for `symbols` and for those that their bounds involve."""
    wanted = set(symbols).union(*map(symbols_of, (*ctx.facts, *ctx.values.values()))) - ctx.values.keys()
    while (more := {s for v in wanted for side in ctx.bounds(v) for b in side for s in symbols_of(b.value)}) - wanted:
        wanted |= more
    ordered, stream, seen = sorted(wanted, key=seniority), shares(), []
    for _ in range(count if ordered else 1):
        try:
            point = _draw(ordered, ctx, stream)
            valid = point is not None and all(NOTHING.has(e.xreplace(point), s) for e, s in ctx.facts.items())
        except SymriskError:
            continue
        if valid and point is not None and point not in seen:
            seen.append(point)
            yield point | {symbol: value.xreplace(point) for symbol, value in ctx.values.items()}


def _order(first: sp.Expr, second: sp.Expr) -> int:
    return AS_NUMBER.get(NOTHING.sign(first - second), 0)


def _draw(ordered: list[sp.Symbol], ctx: Context, stream: Iterator[sp.Rational]) -> Point | None:
    point: Point = {}
    by_value = cmp_to_key(_order)
    for symbol in ordered:
        lower, upper = ([bound.value.xreplace(point) for bound in side] for side in ctx.bounds(symbol))
        if any(symbols_of(end) or end.has(sp.zoo, sp.nan, sp.I) for end in lower + upper):
            return None
        low, high = max(lower, key=by_value, default=-sp.oo), min(upper, key=by_value, default=sp.oo)
        value = rational_between(low, high, next(stream))
        point[symbol] = sp.ceiling(value) if symbol.is_integer or symbol in ctx.integers else value
        if not fits(point[symbol], symbol):
            return None
    return point


def fits(value: sp.Expr, symbol: sp.Symbol) -> bool:
    """Whether a number is known to meet a symbol's own assumptions."""
    if not NOTHING.has(value, declared(symbol)):
        return False
    facts = symbol.assumptions0.items()
    return all(getattr(value, f"is_{name}") == fact for name, fact in facts if name in _ARITHMETIC)
