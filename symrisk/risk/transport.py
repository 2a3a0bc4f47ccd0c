"""The Wasserstein distance: the area between two characteristic curves."""

from collections.abc import Callable, Iterator
from itertools import groupby

import sympy as sp
from flint import fmpq

from symrisk.claims import dominates
from symrisk.convex.arc import END, START, Arc, T, V, X, Y, edge
from symrisk.convex.chain import overlay
from symrisk.convex.recipe import context_of
from symrisk.distribution.atoms import K, Steps
from symrisk.distribution.distribution import Distribution, distribution
from symrisk.distribution.law import Law
from symrisk.errors import UndecidedError
from symrisk.numeric.balls import as_rational, ball_at
from symrisk.numeric.value import is_estimated
from symrisk.risk.staircase import Treads
from symrisk.special import Root, integral, summation
from symrisk.symbolic.cases import by_cases, piecewise
from symrisk.symbolic.context import Undecided, symbols_of
from symrisk.symbolic.decide import less, resolve, same
from symrisk.symbolic.definite import Integrand, total
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite
from symrisk.symbolic.steps import slope
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import signed


def wasserstein(X: Distribution, Y: Distribution) -> sp.Expr:
    """The integral of |Q_X - Q_Y| over (0, 1), which is that of |F_X - F_Y| over the line. It may be infinite."""
    ctx = context_of([*distribution(X, "X").conditions, *distribution(Y, "Y").conditions])
    if X == Y:
        return sp.S.Zero
    found = by_cases(lambda ctx: tidy(_area(X._under(ctx), Y._under(ctx)), ctx), ctx)
    for low, high in ((X, Y), (Y, X)) if is_estimated(found) else ():
        if dominates(low, high).status == "proved" and not (gap := high.mean() - low.mean()).has(sp.nan):
            return gap  # the curves never cross
    return found


def _area(first: Law, second: Law) -> sp.Expr:
    if any(first.heavy(end) != second.heavy(end) for end in (START, END)):
        return sp.oo
    if any(arc.jumps(X) or arc.jumps(Y) for law in (first, second) for arc in law.arcs):
        if first.heavy(START) or first.heavy(END):
            raise UndecidedError("the distance between staircases that both have an infinite mean is not available")
        return sp.Add(*(_in_cell(first, second, *cell) for cell in overlay([first.chain, second.chain], X)))
    # Laws that differ in location and scale cross where their quantiles do, by a linear equation.
    levels = [{arc.at.y for arc in law.arcs if arc.moves(X) and arc.moves(Y)} for law in (first, second)]
    axes = (Y, X) if levels[0] == levels[1] or not all(levels) else (X, Y)
    for axis in axes:
        try:
            return _between_crossings(first, second, axis)
        except UndecidedError as error:
            if isinstance(error, Undecided) and not any(symbol.is_Dummy for symbol in symbols_of(error.expr)):
                raise
    return sp.Add(*[_standing(a, b) for (_, a), (_, b) in overlay([first.chain, second.chain], X)])


def gap_between(first: Arc, second: Arc, axis: int) -> tuple[Arc, sp.Expr]:
    """For two arcs over one interval of an axis: the first's other coordinate less the second's, along one of them."""
    other, options = 1 - axis, []
    for lead, led, sign in ((first, second, 1), (second, first, -1)):
        own = led.at[other]
        if led.moves(other):
            own = own.xreplace({T: tidy(led.parameter(axis, lead.at[axis]), lead.inside)})
        options.append((lead, tidy(sign * (lead.at[other] - own), lead.inside)))
    return min(options, key=lambda option: (option[1].has(Root), sp.count_ops(option[1])))


def _signed_parts(first: Arc, second: Arc, axis: int) -> Iterator[tuple[sp.Expr, sp.Expr, int, Integrand]]:
    """The intervals of the axis on which the gap keeps its sign, each with that sign and the gap's integrand."""
    lead, gap = gap_between(first, second, axis)
    if same(gap, sp.S.Zero, lead.inside):
        gap = sp.S.Zero
    for low, high, sign in signed(gap, T, lead.low, lead.high, lead.ctx):
        start = first.start[axis] if low == lead.low else edge(lead.at[axis], low, ABOVE, lead.ctx)
        end = first.end[axis] if high == lead.high else edge(lead.at[axis], high, BELOW, lead.ctx)
        yield start, end, sign, Integrand(sign * gap * slope(lead.at[axis], T), T, low, high, lead.ctx)


def _between_crossings(first: Law, second: Law, axis: int) -> sp.Expr:
    """Between two crossings the area is a difference of the superexpectations, or of their conjugates."""
    parts = [
        part for (_, a), (_, b) in overlay([first.chain, second.chain], axis) for part in _signed_parts(a, b, axis)
    ]
    if first.heavy(START) or first.heavy(END):
        return total([integrand.whole() for *_, integrand in parts])
    runs = ((sign, list(run)) for sign, run in groupby(parts, key=lambda part: part[2]))
    return sp.Add(*(sign * _net(first, second, axis, run[0][0], run[-1][1]) for sign, run in runs if sign))


def _net(first: Law, second: Law, axis: int, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The integral of the first curve less the second, over an interval of the axis."""

    def potential(law: Law, value: sp.Expr) -> sp.Expr:
        view = law.superexpectation if axis == X else law.conjugate
        return sp.S.Zero if value == sp.oo else resolve(view(value), law.ctx)

    return potential(first, high) - potential(first, low) - potential(second, high) + potential(second, low)


def _standing(first: Arc, second: Arc) -> sp.Expr:
    lead, gap = gap_between(first, second, X)
    return integral(sp.Abs(gap, evaluate=False) * slope(lead.at.x, T), T, lead.low, lead.high) if gap != 0 else gap


def _in_cell(first: Law, second: Law, own: tuple[int, Arc], other: tuple[int, Arc]) -> sp.Expr:
    """The area over an interval of x on which each curve is one arc, perhaps a staircase."""
    a, b = own[1], other[1]
    if not a.moves(Y):
        return _against_level(second, a.start.x, a.end.x, a.at.y)
    if not b.moves(Y):
        return _against_level(first, b.start.x, b.end.x, b.at.y)
    if Steps.fits(b):
        return _over_steps(b, first, *own)
    if any(arc.jumps(X) or arc.jumps(Y) for arc in (a, b)):
        return _over_steps(a, second, *other)
    return sp.Add(*(sign * _net(first, second, X, low, high) for low, high, sign, _ in _signed_parts(a, b, X)))


def _against_level(law: Law, low: sp.Expr, high: sp.Expr, level: sp.Expr) -> sp.Expr:
    """The integral of |F - level| from low to high."""
    ctx = law.ctx
    if is_infinite(low):
        return resolve(law.integrated_cdf(high), ctx)
    if is_infinite(high):
        return resolve(law.excess(low), ctx)
    if not less(resolve(law.cdf()(low), ctx), level, ctx):
        middle = low
    else:
        middle = resolve(law.quantile()(level), ctx) if less(level, resolve(law.cdf()(high), ctx), ctx) else high
    return _split_at(middle, low, high, level, lambda x: resolve(law.excess(x), ctx))


def _split_at(
    middle: sp.Expr, low: sp.Expr, high: sp.Expr, level: sp.Expr, excess: Callable[[sp.Expr], sp.Expr]
) -> sp.Expr:
    """The integral of level - F up to `middle`, and of F - level beyond it."""
    return excess(low) + excess(high) - 2 * excess(middle) - (1 - level) * (2 * middle - low - high)


def _over_steps(staircase: Arc, law: Law, k: int, arc: Arc) -> sp.Expr:
    """The area between a staircase and `arc`, which is a part of the law's arc k: its end steps, and a sum."""
    steps, ctx = Treads.of(staircase), law.ctx
    if not less(steps.first, steps.last, ctx):
        return _against_level(law, arc.start.x, arc.end.x, steps.at(steps.level, steps.first))
    low, high = steps.place, steps.place.xreplace({K: K + 1})
    parts = []
    if not is_infinite(steps.first):
        parts.append(_against_level(law, arc.start.x, steps.at(high, steps.first), steps.at(steps.level, steps.first)))
    if not is_infinite(steps.last):
        parts.append(_against_level(law, steps.at(low, steps.last), arc.end.x, steps.at(steps.level, steps.last)))
    tail, other = tidy(1 - steps.level, ctx), Treads.of(arc) if Steps.fits(arc) else None
    if other is not None and other.place == steps.place:
        term = (high - low) * sp.Abs(tidy(tail - tidy(1 - other.level, ctx), ctx), evaluate=False)
    else:
        excess, survival, quantile = (sp.Lambda(V, v.on_arc(k)) for v in (law.excess, law.survival, law.quantile()))
        places = (low, high, quantile(steps.level))
        conditions = (sp.Le(survival(low), tail, evaluate=False), sp.Ge(survival(high), tail, evaluate=False), sp.true)
        forms = (_split_at(place, low, high, steps.level, excess) for place in places)
        term = piecewise(list(zip(forms, conditions, strict=True)))
    return sp.Add(*parts, _summed(term, steps.first + 1, steps.last - 1))


def _summed(term: sp.Expr, first: sp.Expr, last: sp.Expr) -> sp.Expr:
    """The sum over K: a rational number if its terms are, as for two samples, and otherwise left standing."""
    if first.is_Integer and last.is_Integer and symbols_of(term) <= {K}:
        found = fmpq(0)
        for k in range(first, last + 1):
            if not isinstance(found := found + ball_at(term, 64, {K: fmpq(k)}), fmpq):
                break
        else:
            return as_rational(found)
    return summation(term, K, first, last)
