"""Laws that consist of atoms: a few as segments, a large sample or a lattice as one staircase."""

import decimal
import operator
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cmp_to_key
from itertools import accumulate
from typing import Any

import sympy as sp

from symrisk.convex.arc import END, Arc, Point, T, Y, value_at
from symrisk.distribution.law import FEW_STEPS, Law
from symrisk.special import Entry, Position, Table
from symrisk.special.table import Exact
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import compare
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.tidy import tidy

K = sp.Dummy("k", integer=True)
"""The index of a step."""

_WITHOUT_ROUNDING = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)


def atom_arcs(masses: Iterable[tuple[sp.Expr, sp.Expr]], ctx: Context) -> list[Arc]:
    """The vertical segments of values with positive masses, in order, stacked up from 0."""
    pairs = list(masses)
    rational = all(value.is_Rational for value, _ in pairs)
    order: Any = (lambda value: value) if rational else cmp_to_key(lambda a, b: compare(a, b, ctx))
    pairs.sort(key=lambda pair: order(pair[0]))
    arcs: list[Arc] = []
    level = sp.S.Zero
    for value, mass in pairs:
        tie = bool(arcs) and compare(arcs[-1].at.x, value, ctx) == 0
        low, level = arcs.pop().low if tie else level, tidy(level + mass, ctx)
        arcs.append(Arc.segment(Y, low, level, value, ctx))
    return arcs


def finite_law(masses: Iterable[tuple[sp.Expr, sp.Expr]], ctx: Context) -> Law:
    """The law with these values and positive probabilities."""
    pairs = list(masses)
    if len(pairs) > FEW_STEPS and all(number.is_Rational for pair in pairs for number in pair):
        merged: dict[Fraction, Fraction] = {}
        for value, mass in pairs:
            key = Fraction(value.p, value.q)
            merged[key] = merged.get(key, 0) + Fraction(mass.p, mass.q)
        values = sorted(merged)
        return sample_law(Table(values), Table(merged[value] for value in values), ctx)
    return Law.of(atom_arcs(pairs, ctx), Y)


def sample_law(values: Table, weights: Table | None, ctx: Context) -> Law:
    """The law of increasing values with positive weights, or with equal ones.

    The two tables must not mix `Decimal` with `Fraction`.
    """
    count = len(values.entries)
    if count <= FEW_STEPS:
        masses = [Fraction(w) for w in weights.entries] if weights is not None else [Fraction(1)] * count
        pairs = zip(map(_number, values.entries), (_number(mass / sum(masses)) for mass in masses), strict=True)
        return finite_law(pairs, ctx)
    with decimal.localcontext(_WITHOUT_ROUNDING):
        products = values.entries if weights is None else map(operator.mul, values.entries, weights.entries)
        moments = Table(accumulate(products))
        levels = None if weights is None else Table(accumulate(weights.entries))
    step = sp.floor(Position(values, T))
    weight = sp.Integer(count) if levels is None else _number(levels.entries[-1])
    level = (step + 1 if levels is None else Entry(levels, step)) / weight
    low, high, mean = _number(values.entries[0]), _number(values.entries[-1]), _number(moments.entries[-1]) / weight
    arc = _staircase(level, low, high, level.xreplace({step: 0}), level.xreplace({step: count - 2}), ctx)
    shortfall = T * level - Entry(moments, step) / weight

    def area(toward: int) -> sp.Expr:
        if toward == END:
            return shortfall + mean - T - (1 - arc.end.y) * (high - T)
        return shortfall - arc.start.y * (T - low)

    return _with_end_atoms(replace(arc, source=area, declared=True))


def lattice_law(cdf: sp.Expr, first: sp.Expr, last: sp.Expr, ctx: Context) -> Law:
    """The law on the integers from `first` to `last` > `first` whose distribution function at K is `cdf`."""
    start = value_at(cdf.xreplace({K: T}), first, ctx)
    end = sp.S.One if is_infinite(last) else value_at(cdf.xreplace({K: T}), last - 1, ctx)
    if last - first == 1:
        return finite_law([(first, start), (last, 1 - start)], ctx)
    return _with_end_atoms(_staircase(cdf.xreplace({K: sp.floor(T)}), first, last, start, end, ctx))


def _staircase(level: sp.Expr, low: sp.Expr, high: sp.Expr, start: sp.Expr, end: sp.Expr, ctx: Context) -> Arc:
    return Arc(Point(T, level), low, high, Point(low, start), Point(high, end), ctx)


def _with_end_atoms(arc: Arc) -> Law:
    arcs = [Arc.segment(Y, sp.S.Zero, arc.start.y, arc.low, arc.ctx), arc]
    if not is_infinite(arc.high):
        arcs.append(Arc.segment(Y, arc.end.y, sp.S.One, arc.high, arc.ctx))
    return Law.of(arcs, Y)


def _number(value: Exact) -> sp.Rational:
    return sp.Rational(*value.as_integer_ratio())
