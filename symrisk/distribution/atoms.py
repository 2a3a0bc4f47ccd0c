"""Laws that consist of atoms: a few as segments, a large sample or a lattice as one staircase."""

import decimal
import operator
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cmp_to_key
from itertools import accumulate
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq

from symrisk.convex.arc import END, Arc, Point, T, V, X, Y, value_at
from symrisk.distribution.law import FEW_STEPS, Law
from symrisk.numeric.balls import as_rational, compiled
from symrisk.special import Entry, Position, Probability, Table, beta_i, summation
from symrisk.special.table import Exact
from symrisk.symbolic.algebra import linear
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import compare
from symrisk.symbolic.limits import BELOW, divergence, is_infinite
from symrisk.symbolic.normal import normal
from symrisk.symbolic.steps import is_rational_in, step_place, step_range, steps_of
from symrisk.symbolic.sums import closed_sum, rise_of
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

    return with_end_atoms(replace(arc, source=area, declared=True))


def lattice_law(cdf: sp.Expr, first: sp.Expr, last: sp.Expr, ctx: Context) -> Law:
    """The law on the integers from `first` to `last` > `first` whose distribution function at K is `cdf`."""
    start = value_at(cdf.xreplace({K: T}), first, ctx)
    end = sp.S.One if is_infinite(last) else value_at(cdf.xreplace({K: T}), last - 1, ctx)
    if last - first == 1:
        return finite_law([(first, start), (last, 1 - start)], ctx)
    return with_end_atoms(_staircase(cdf.xreplace({K: sp.floor(T)}), first, last, start, end, ctx))


def law_of_masses(mass: sp.Expr, first: sp.Expr, ctx: Context) -> Law:
    """The law with a positive `mass`, a formula in K, at each integer from `first` on. The masses sum to 1."""
    if (closed := closed_sum(mass, K, first, T, ctx)) is not None:
        return lattice_law(tidy(closed, ctx).xreplace({T: K}), first, sp.oo, ctx)
    heavy = divergence((K * mass).xreplace({K: T}), T, sp.oo, BELOW, ctx)
    start = value_at(mass.xreplace({K: T}), first, ctx)
    arc = _staircase(summation(mass, K, first, sp.floor(T)), first, sp.oo, start, sp.S.One, ctx)

    def area(toward: int) -> sp.Expr:
        if toward == END:
            return sp.oo if heavy else summation((K - T) * mass, K, sp.floor(T) + 1, sp.oo)
        return summation((T - K) * mass, K, first + 1, sp.floor(T))

    return with_end_atoms(replace(arc, source=area, declared=True))


def _staircase(level: sp.Expr, low: sp.Expr, high: sp.Expr, start: sp.Expr, end: sp.Expr, ctx: Context) -> Arc:
    return Arc(Point(T, level), low, high, Point(low, start), Point(high, end), ctx)


def with_end_atoms(arc: Arc) -> Law:
    """The law of a staircase, with the rest of the mass at its finite ends."""
    first = [] if is_infinite(arc.low) else [Arc.segment(Y, sp.S.Zero, arc.start.y, arc.start.x, arc.ctx)]
    last = [] if is_infinite(arc.high) else [Arc.segment(Y, arc.end.y, sp.S.One, arc.end.x, arc.ctx)]
    return Law.of([*first, arc, *last], Y)


class Steps(NamedTuple):
    """The atoms inside a staircase: a `value`, and the `level` reached, for each whole K from `first` to `last`."""

    value: sp.Expr
    level: sp.Expr
    first: sp.Expr
    last: sp.Expr
    arc: Arc

    @staticmethod
    def fits(arc: Arc) -> bool:
        """Whether the arc is level between the steps of one floor."""
        nodes = steps_of(arc.at.y, T) if arc.jumps(Y) else ()
        return len(nodes) == 1 and isinstance(nodes[0], sp.floor) and not arc.at.y.xreplace({nodes[0]: K}).has(T)

    @classmethod
    def of(cls, arc: Arc) -> "Steps":
        """The atoms of an arc that `fits`."""
        (node,) = steps_of(arc.at.y, T)
        first, last = step_range(node, T, arc.low, arc.high, arc.ctx)
        value = arc.at.x.xreplace({T: step_place(node, T, arc.low, arc.high, K, arc.ctx)})
        return cls(value, arc.at.y.xreplace({node: K}), first + 1, last, arc)

    @property
    def mass(self) -> sp.Expr:
        """The rise at step K, written without a subtraction where it can be."""
        ctx = self.arc.ctx.within(K, self.first - sp.S.Half, self.last + sp.S.Half)
        kernels = self.level.atoms(Probability)
        if len(kernels) == 1 and (rise := rise_of(kernel := kernels.pop(), K)) is not None:
            line = linear(self.level.xreplace({kernel: V}), V)
            if line is not None and not any(part.has(K) for part in line):
                return line[1] * rise
        difference = self.level - self.level.xreplace({K: K - 1})
        return difference if difference.has(Entry, sp.Sum) else tidy(difference, ctx)

    def step_at(self, x: sp.Expr) -> sp.Expr:
        """The K, whole or not, whose value is x."""
        (node,) = steps_of(self.arc.at.y, T)
        return sp.expand(node.args[0].xreplace({T: self.arc.parameter(X, V)}).xreplace({V: x}))


def has_steps(law: Law) -> bool:
    """Whether some arc of the law is a staircase of atoms."""
    return any(arc.jumps(Y) for arc in law.arcs)


def is_tabled(law: Law) -> bool:
    """Whether the law holds a large sample, whose atoms cost less to list than those of a formula."""
    return any(arc.at.y.has(Table) for arc in law.arcs)


def listed(law: Law, most: int) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """The values and masses of a law that consists of no more than `most` atoms."""
    atoms = []
    for arc in (arc for arc in law.arcs if arc.moves(Y)):
        if not arc.moves(X):
            mass = arc.end.y - arc.start.y
            atoms.append((arc.at.x, normal(mass, law.ctx, deep=True) if mass.has(beta_i) and mass.is_number else mass))
            continue
        steps = Steps.of(arc) if Steps.fits(arc) else None
        if steps is None or not (count := steps.last - steps.first + 1).is_Integer or len(atoms) + count > most:
            return None
        pairs = zip(
            *(_along(formula, steps.first, count, law.ctx) for formula in (steps.value, steps.mass)), strict=True
        )
        atoms += [(value, mass) for value, mass in pairs if mass != 0]
    return atoms if len(atoms) <= most else None


def _along(formula: sp.Expr, first: sp.Expr, count: int, ctx: Context) -> list[sp.Expr]:
    """A formula in K at `count` whole numbers in a row."""
    if first.is_Integer and is_rational_in(formula, K):
        program = compiled(formula)
        values = (program({K: fmpq(k)}) for k in range(first, first + count))
        return [as_rational(value) for value in values]
    return [tidy(formula.xreplace({K: first + k}), ctx) for k in range(count)]


def _number(value: Exact) -> sp.Rational:
    return sp.Rational(*value.as_integer_ratio())
