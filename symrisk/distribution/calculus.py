"""New laws from old: each operation maps, cuts or overlays arcs."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import singledispatch
from itertools import accumulate, pairwise

import sympy as sp

from symrisk.convex.arc import Arc, Point, T, X, Y
from symrisk.convex.chain import Chain, combined, overlay
from symrisk.distribution.atoms import finite_law, has_steps, is_tabled, listed
from symrisk.distribution.law import Law
from symrisk.errors import InvalidInputError
from symrisk.special import beta_i
from symrisk.symbolic.context import symbols_of
from symrisk.symbolic.decide import compare, less, resolve, same
from symrisk.symbolic.limits import ABOVE, is_infinite
from symrisk.symbolic.tidy import tidy

ZERO, ONE = sp.S.Zero, sp.S.One
_LONGEST_POLYNOMIAL = 12
_MOST_MERGED, _MOST_DERIVED = 10**6, 300
"""How many atoms of a sample, and of a formula, are taken one by one."""


@singledispatch
def affine(law: Law, factor: sp.Expr, shift: sp.Expr) -> Law:
    """factor*X + shift."""
    sign = compare(factor, ZERO, law.ctx)
    if sign == 0:
        return finite_law([(shift, ONE)], law.ctx)
    if factor == 1 and shift == 0:
        return law
    arcs = law.arcs if sign > 0 else [arc.turned().scaled(Y, ONE, ONE) for arc in reversed(law.arcs)]
    return Law(Chain(arc.scaled(X, sign * factor, shift) for arc in arcs))


def _overlaid(chains: Sequence[Chain], axis: int, join: Callable[[list[sp.Expr]], sp.Expr], linear: bool) -> Chain:
    arcs = [combined([arc for _, arc in cell], axis, join, linear) for cell in overlay(chains, axis)]
    return Chain.joined(arcs, axis, rays=X)


def _sum(values: list[sp.Expr]) -> sp.Expr:
    return sp.Add(*values)


def mixture(parts: Sequence[tuple[sp.Expr, Law]]) -> Law:
    """Chains add in y at equal x. The weights are positive and sum to 1."""
    return Law(added([Chain(arc.scaled(Y, weight, ZERO) for arc in law.arcs) for weight, law in parts]))


def added(chains: Sequence[Chain]) -> Chain:
    """The sum of measures, taken in halves so that each arc is cut only a few times."""
    if len(chains) > 8:
        chains = [added(half) for half in (chains[: len(chains) // 2], chains[len(chains) // 2 :])]
    return chains[0] if len(chains) == 1 else _overlaid(chains, X, _sum, linear=True)


def comonotone_sum(laws: Sequence[Law]) -> Law:
    """Chains add in x at equal y; Theorem 9."""
    if any(map(has_steps, laws)) and (atoms := _merged_atoms(laws)) is not None:
        return finite_law(atoms, laws[0].ctx)
    # A staircase is summed by x, so its parts must inherit its area before they are read by level.
    chains = [Chain(replace(a, source=a.area, declared=True) if a.jumps(Y) else a for a in law.arcs) for law in laws]
    return Law(_overlaid(chains, Y, _sum, linear=True))


def _merged_atoms(laws: Sequence[Law]) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """The atoms of a comonotone sum of finite laws with rational masses: it rises wherever one of its terms does."""
    rises: dict[sp.Expr, sp.Expr] = defaultdict(lambda: ZERO)
    for law in laws:
        atoms = listed(law, _MOST_MERGED if is_tabled(law) else _MOST_DERIVED)
        if atoms is None or not all(mass.is_Rational for _, mass in atoms):
            return None
        level = before = ZERO
        for value, mass in atoms:
            rises[level] += value - before
            level, before = level + mass, value
    levels = sorted(rises)
    values = accumulate(rises[level] for level in levels)
    return [(value, top - bottom) for value, (bottom, top) in zip(values, pairwise([*levels, ONE]), strict=True)]


def maximum(laws: Sequence[Law]) -> Law:
    """Distribution functions multiply."""
    return Law(_overlaid([law.chain for law in laws], X, lambda levels: sp.Mul(*levels), linear=False))


def minimum(laws: Sequence[Law]) -> Law:
    """Survival functions multiply."""
    return Law(_overlaid([law.chain for law in laws], X, lambda ys: 1 - sp.Mul(*(1 - y for y in ys)), linear=False))


def order_statistic(law: Law, k: sp.Expr, n: sp.Expr) -> Law:
    """The k-th smallest of n independent copies is at most x if at least k of them are."""

    def level(y: sp.Expr) -> sp.Expr:
        if y == T or not n.is_Integer or not k.is_Integer or n > _LONGEST_POLYNOMIAL or k in (1, n):
            return beta_i(k, n - k + 1, y)
        return sp.Add(*(sp.binomial(n, j) * y**j * (1 - y) ** (n - j) for j in range(k, n + 1)))

    def moved(arc: Arc) -> Arc:
        ends = tidy(level(arc.start.y), law.ctx), tidy(level(arc.end.y), law.ctx)
        if not arc.moves(X):
            return Arc.segment(Y, *ends, arc.at.x, law.ctx)
        return arc.mapped(Y, level, ends)

    return Law(Chain(map(moved, law.arcs)))


def _between(law: Law, low: sp.Expr, high: sp.Expr) -> list[Arc]:
    """The arcs that carry the mass of low <= X <= high."""
    arcs = law.chain.cut(X, (end for end in (low, high) if not is_infinite(end))).arcs
    return [
        arc
        for arc in arcs
        if arc.moves(Y) and not less(arc.start.x, low, law.ctx) and not less(high, arc.end.x, law.ctx)
    ]


def _normalised(arcs: list[Arc]) -> Law:
    ctx, first, last = arcs[0].ctx, arcs[0].start.y, arcs[-1].end.y
    if first.is_Rational or symbols_of(first) or less(first, sp.S.Half, ctx):
        mass = tidy(last - first, ctx)
        return Law.of([arc.scaled(Y, ONE, -first).scaled(Y, 1 / mass, ZERO) for arc in arcs], Y)
    # In the upper tail the levels are all but 1, so each is written by way of the survival function.
    beyond = tidy(1 - first, ctx)
    mass = beyond - tidy(1 - last, ctx)

    def moved(arc: Arc) -> Arc:
        at, start, end = (
            Point(point.x, ONE if point.y == last else 1 - (tidy(1 - point.y, arc.inside) - (beyond - mass)) / mass)
            for point in (arc.at, arc.start, arc.end)
        )
        if not arc.moves(X):
            return Arc.segment(Y, start.y, end.y, at.x, ctx)
        return replace(arc.scaled(Y, 1 / mass, ZERO), at=at, start=start, end=end)

    return Law.of(list(map(moved, arcs)), Y)


def truncate(law: Law, low: sp.Expr, high: sp.Expr) -> Law:
    """The law of X given low <= X <= high."""
    if not (arcs := _between(law, low, high)):
        raise InvalidInputError(f"cannot truncate to {low} <= X <= {high}: that event has probability 0")
    return _normalised(arcs)


def clip(law: Law, low: sp.Expr, high: sp.Expr) -> Law:
    """min(max(X, low), high)."""
    ctx, arcs = law.ctx, _between(law, low, high)
    under, over = (arcs[0].start.y, arcs[-1].end.y) if arcs else (resolve(law.cdf()(low), ctx),) * 2
    first = [] if same(under, ZERO, ctx) else [Arc.segment(Y, ZERO, under, low, ctx)]
    last = [] if same(over, ONE, ctx) else [Arc.segment(Y, over, ONE, high, ctx)]
    return Law.of(first + arcs + last, Y)


def upper_tail(law: Law, level: sp.Expr) -> Law:
    """The p-tail distribution of (1.5), which splits an atom at the quantile."""
    chain = law.chain
    if any(arc.jumps(Y) for arc in law.arcs) and level != 0:
        chain = chain.cut(X, [resolve(law.quantile(ABOVE)(level), law.ctx)])
    return _normalised(
        [arc for arc in chain.cut(Y, [level]).arcs if arc.moves(Y) and not less(arc.start.y, level, law.ctx)]
    )
