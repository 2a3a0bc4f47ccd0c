"""New laws from old: each operation maps, cuts or overlays arcs."""

from collections.abc import Callable, Iterator, Sequence
from functools import singledispatch

import sympy as sp

from symrisk.convex.arc import Arc, T, V, X, Y, edge
from symrisk.convex.chain import Chain, combined, overlay
from symrisk.distribution.atoms import atom_arcs, finite_law
from symrisk.distribution.law import Law
from symrisk.errors import InvalidInputError
from symrisk.special import beta_i
from symrisk.symbolic.algebra import linear
from symrisk.symbolic.decide import compare, less, resolve, same
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.exact import is_not_real
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite
from symrisk.symbolic.pieces import pieces
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import signed

ZERO, ONE = sp.S.Zero, sp.S.One
_LONGEST_POLYNOMIAL = 12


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
    return Law(_added([Chain(arc.scaled(Y, weight, ZERO) for arc in law.arcs) for weight, law in parts]))


def _added(chains: Sequence[Chain]) -> Chain:
    """The sum of measures, taken in halves so that each arc is cut only a few times."""
    if len(chains) > 8:
        chains = [_added(half) for half in (chains[: len(chains) // 2], chains[len(chains) // 2 :])]
    return chains[0] if len(chains) == 1 else _overlaid(chains, X, _sum, linear=True)


def comonotone_sum(laws: Sequence[Law]) -> Law:
    """Chains add in x at equal y; Theorem 9."""
    return Law(_overlaid([law.chain for law in laws], Y, _sum, linear=True))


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
    ctx, first = arcs[0].ctx, arcs[0].start.y
    mass = tidy(arcs[-1].end.y - first, ctx)
    return Law.of([arc.scaled(Y, ONE, -first).scaled(Y, 1 / mass, ZERO) for arc in arcs], Y)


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


def transform(law: Law, function: sp.Expr) -> Law:
    """g(X), for a piecewise monotone formula g in V: the sum of the measures that its monotone parts give."""
    ctx = law.ctx
    if (line := linear(function, V)) is not None:
        return affine(law, line[1], line[0])
    masses, chains = [], []
    for arc, formula, direction in _monotone_parts(law, function):
        if formula.has(sp.nan, sp.zoo, sp.I) or is_infinite(formula) or is_not_real(formula):
            where = f"between {arc.start.x} and {arc.end.x}" if arc.moves(X) else f"at {arc.at.x}"
            raise InvalidInputError(f"the transform must be real and finite where X has mass, but it is not {where}")
        if direction == 0:
            masses.append((tidy(formula, ctx), tidy(arc.end.y - arc.start.y, ctx)))
        else:
            chains.append(Chain.joined([_image(arc, formula, direction)], Y, rays=X))
    if not chains:
        return finite_law(masses, ctx)
    return Law(_added(chains + ([Chain.joined(atom_arcs(masses, ctx), Y, rays=X)] if masses else [])))


def _monotone_parts(law: Law, function: sp.Expr) -> Iterator[tuple[Arc, sp.Expr, int]]:
    for arc in law.arcs:
        if arc.moves(Y):
            smooth = pieces(function, V, arc.start.x, arc.end.x, law.ctx) if arc.moves(X) else []
            cells = [cell for a, b, formula in smooth for cell in _directions(formula, a, b, law)]
            directions = iter(direction for _, _, direction in cells)
            for part, formula in law.chain.under(function, (a for a, _, _ in cells[1:]), [arc]):
                direction = next(directions) if part.moves(X) else 0
                if part.moves(Y):
                    yield part, formula, direction


def _directions(formula: sp.Expr, low: sp.Expr, high: sp.Expr, law: Law) -> list[tuple[sp.Expr, sp.Expr, int]]:
    return [(low, high, 0)] if formula is sp.nan else signed(derivative(formula, V), V, low, high, law.ctx)


def _image(arc: Arc, formula: sp.Expr, direction: int) -> Arc:
    """The measure on one arc under a monotone formula, with its y starting from 0."""
    if direction < 0:
        arc, formula = arc.turned(), formula.xreplace({V: -V})
    arc = arc.scaled(Y, ONE, -arc.start.y)
    if (line := linear(formula, V)) is not None:
        return arc.scaled(X, line[1], line[0])
    in_t = formula.xreplace({V: T})
    ends = edge(in_t, arc.start.x, ABOVE, arc.ctx), edge(in_t, arc.end.x, BELOW, arc.ctx)
    return arc.mapped(X, lambda x: formula.xreplace({V: x}), ends)
