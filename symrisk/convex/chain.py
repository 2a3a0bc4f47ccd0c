"""A maximal monotone curve as a chain of arcs: joining, reading, cutting and overlaying."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

import sympy as sp

from symrisk.convex.arc import END, START, Arc, Point, T, V, X, Y, edge, value_at
from symrisk.convex.view import Knot, View, knots_of
from symrisk.errors import UndefinedError
from symrisk.special import Root
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import compare, less, resolve, same
from symrisk.symbolic.definite import total
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, substitute
from symrisk.symbolic.pieces import pieces
from symrisk.symbolic.steps import settled, slope
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import in_order


class Chain:
    """Arcs from south-west to north-east, each starting where the last one ends, and unbounded at both ends."""

    def __init__(self, arcs: Iterable[Arc]) -> None:
        self.arcs = tuple(arcs)
        self.ctx: Context = self.arcs[0].ctx
        self._views: dict[tuple, View] = {}

    @classmethod
    def joined(cls, arcs: Sequence[Arc], axis: int, rays: int | None = None) -> "Chain":
        """The maximal curve through arcs that follow one another along `axis`, with the jumps between them filled in.

        A bounded end gets a ray along the axis `rays`, by default the other one.
        """
        ctx, other = arcs[0].ctx, 1 - axis
        chain = [arcs[0]]
        for before, after in pairwise(arcs):
            if not same(before.end[other], after.start[other], ctx):
                chain.append(Arc.segment(other, before.end[other], after.start[other], before.end[axis], ctx))
            chain.append(after)
        rays = other if rays is None else rays
        start, end = chain[0].start, chain[-1].end
        if not any(map(is_infinite, start)):
            chain.insert(0, Arc.segment(rays, -sp.oo, start[rays], start[1 - rays], ctx))
        if not any(map(is_infinite, end)):
            chain.append(Arc.segment(rays, end[rays], sp.oo, end[1 - rays], ctx))
        return cls(chain)

    def corner(self, k: int) -> Point:
        """The start of arc k, or the end of the last."""
        return self.arcs[k].start if k < len(self.arcs) else self.arcs[-1].end

    def swapped(self) -> "Chain":
        """The inverse relation, (2.2)."""
        return Chain(arc.swapped() for arc in self.arcs)

    def extent(self, axis: int) -> tuple[sp.Expr, sp.Expr, bool, bool]:
        """The ends of the projection on an axis, and whether each is left out of it."""
        first, last = self.arcs[0], self.arcs[-1]
        return first.start[axis], last.end[axis], first.moves(axis), last.moves(axis)

    def coordinate(self, axis: int, side: int, of: Callable[[sp.Expr], sp.Expr] | None = None) -> View:
        """The other coordinate, or a function `of` it, as read along `axis`; (2.8)."""
        if (axis, side, of) not in self._views:
            apply, other = of or (lambda value: value), 1 - axis

            def at_knot(knot: Knot) -> sp.Expr:
                k = knot.last if side == ABOVE else knot.first - 1
                if not 0 <= k < len(self.arcs):
                    own = self.corner(knot.last if side == ABOVE else knot.first)[other]
                    return apply(own if is_infinite(knot.value) else side * sp.oo)
                arc = self.arcs[k]
                corner = arc.start if side == ABOVE else arc.end
                if arc.jumps(axis) and not is_infinite(corner[other]):  # it may begin or end with a flat step
                    t = settled(arc.parameter(axis, knot.value, side), self.ctx)
                    return apply(arc.at[other].xreplace({T: t}))
                return apply(corner[other])

            def along(k: int) -> sp.Expr:
                return tidy(apply(self.arcs[k].at[other]), self.arcs[k].inside) if of else self.arcs[k].at[other]

            self._views[axis, side, of] = View(self.arcs, axis, along, at_knot, (apply(-sp.oo), apply(sp.oo)), side)
        return self._views[axis, side, of]

    def slope(self, axis: int) -> View:
        """The derivative of the other coordinate between its jumps; at a knot, on a side where it is not flat."""
        if (axis,) not in self._views:

            def along(k: int) -> sp.Expr:
                arc = self.arcs[k]
                run = slope(arc.at[axis], T)
                return sp.S.Zero if run == 0 else tidy(slope(arc.at[1 - axis], T) / run, arc.inside)

            def at_knot(knot: Knot) -> sp.Expr:
                sides = [(knot.last, ABOVE), (knot.first - 1, BELOW)][:: 1 if axis == X else -1]
                for k, side in sides:
                    if 0 <= k < len(self.arcs) and along(k) != 0:
                        return edge(along(k), self.arcs[k].low if side == ABOVE else self.arcs[k].high, side, self.ctx)
                return sp.S.Zero

            self._views[axis,] = View(self.arcs, axis, along, at_knot, (sp.S.Zero, sp.S.Zero), side=0)
        return self._views[axis,]

    def cells(self, axis: int, cuts: Sequence[sp.Expr]) -> Iterator[tuple[int, Arc]]:
        """The arc, and its part, over each interval between increasing `cuts`, which include the knots."""
        moving = iter((k, arc) for k, arc in enumerate(self.arcs) if arc.moves(axis))
        k, arc = next(moving)
        for first, last in pairwise(cuts):
            while not less(first, arc.end[axis], self.ctx):
                k, arc = next(moving)
            ends = (
                own if same(own, cut, self.ctx) else cut
                for own, cut in ((arc.start[axis], first), (arc.end[axis], last))
            )
            yield k, arc.part(axis, *ends)

    def cut(self, axis: int, values: Iterable[sp.Expr]) -> "Chain":
        """The same curve, with a corner wherever it crosses one of `values` along `axis`."""
        ordered = in_order(values, self.ctx)
        # A coordinate that jumps is cut through the other one, so that a jump or a flat step there becomes a segment.
        levels = [
            value_at(arc.at[1 - axis], arc.parameter(axis, value, side), self.ctx)
            for arc in self.arcs
            if arc.jumps(axis) and symbols_of(arc.at[axis]) == {T}
            for value in ordered
            if not symbols_of(value) and less(arc.start[axis], value, self.ctx) and less(value, arc.end[axis], self.ctx)
            for side in (BELOW, ABOVE)
        ]
        return (self._cut(1 - axis, in_order(levels, self.ctx)) if levels else self)._cut(axis, ordered)

    def _cut(self, axis: int, ordered: list[sp.Expr]) -> "Chain":
        waiting, arcs, other = ordered[::-1], [], 1 - axis
        for arc in self.arcs:
            cuts = [arc.start[axis]]
            while arc.moves(axis) and waiting and less(waiting[-1], arc.end[axis], self.ctx):
                value = waiting.pop()
                cuts += [value] if less(arc.start[axis], value, self.ctx) else []
            here = arc.start
            for part in (arc.part(axis, a, b) for a, b in pairwise([*cuts, arc.end[axis]])) if len(cuts) > 1 else [arc]:
                if not same(here[other], part.start[other], self.ctx):
                    arcs.append(Arc.segment(other, here[other], part.start[other], here[axis], self.ctx))
                arcs.append(part)
                here = part.end
            if not same(here[other], arc.end[other], self.ctx):
                arcs.append(Arc.segment(other, here[other], arc.end[other], here[axis], self.ctx))
        return Chain(arcs)

    def under(self, function: sp.Expr, cuts: Iterable[sp.Expr], arcs: Sequence[Arc]) -> Iterator[tuple[Arc, sp.Expr]]:
        """Each of `arcs`, cut at `cuts`, with the smooth formula that a function of V has on it."""
        for arc in Chain(arcs).cut(X, cuts).arcs:
            if arc.moves(X):
                (piece,) = pieces(function, V, arc.start.x, arc.end.x, self.ctx)
                yield arc, piece.formula
            else:
                yield arc, resolve(substitute(function, V, arc.at.x), self.ctx)

    def integral(self, function: sp.Expr) -> sp.Expr:
        """The Stieltjes integral against y of a function of V = x, over the interior of the domain; (3.2)."""
        knots = knots_of(self.arcs, X)
        arcs = [arc for arc in self.arcs[knots[0].last : knots[-1].first] if arc.moves(Y)]
        parts = []
        for arc in arcs:
            cuts = (
                [piece.low for piece in pieces(function, V, arc.start.x, arc.end.x, self.ctx)[1:]]
                if arc.moves(X)
                else []
            )
            for part, formula in self.under(function, cuts, [arc]):
                if part.moves(Y):
                    parts.append(_integral_along(part, formula))
        return total(parts)


def _integral_along(arc: Arc, formula: sp.Expr) -> sp.Expr:
    if formula.has(sp.nan, sp.zoo, sp.I):
        where = f"between {arc.start.x} and {arc.end.x}" if arc.moves(X) else f"at {arc.at.x}"
        raise UndefinedError(f"the function is not a real number {where}, where there is mass")
    if is_infinite(formula):
        return formula
    if (
        arc.moves(X)
        and (rate := derivative(formula, V)) != 0
        and V not in rate.free_symbols
        and not is_infinite(arc.end.y - arc.start.y)
    ):
        moment = arc.whole_moment()
        if is_infinite(moment):
            return compare(rate, sp.S.Zero, arc.ctx) * moment
        return rate * moment + formula.xreplace({V: 0}) * (arc.end.y - arc.start.y)
    return arc.integral(formula.xreplace({V: arc.at.x}), Y)


def overlay(chains: Sequence[Chain], axis: int) -> Iterator[list[tuple[int, Arc]]]:
    """Over each interval of the common extent on which no curve has a knot: each curve's arc, by index and as cut."""
    ctx = chains[0].ctx
    extents = [chain.extent(axis) for chain in chains]
    low, high = in_order((e[0] for e in extents), ctx)[-1], in_order((e[1] for e in extents), ctx)[0]
    if less(low, high, ctx):
        values = (knot.value for chain in chains for knot in knots_of(chain.arcs, axis))
        cuts = [low, *in_order((v for v in values if less(low, v, ctx) and less(v, high, ctx)), ctx), high]
        yield from map(list, zip(*(chain.cells(axis, cuts) for chain in chains), strict=True))


def combined(arcs: Sequence[Arc], axis: int, join: Callable[[list[sp.Expr]], sp.Expr], linear: bool) -> Arc:
    """The arc whose other coordinate is `join` of those of `arcs`, which cover one interval along `axis`.

    If `join` is `linear` with positive weights, areas add up in the same way.
    """
    other, ctx, first = 1 - axis, arcs[0].ctx, arcs[0]
    arcs = [arc.by(axis) if arc.jumps(axis) else arc for arc in arcs]
    start, end = (
        Point.along(axis, first.corner(side)[axis], _finite_join(join, [arc.corner(side)[other] for arc in arcs], ctx))
        for side in (START, END)
    )
    curved = [arc for arc in arcs if arc.moves(other)]
    if _is_constant(join, arcs, other):
        return Arc.segment(axis, first.start[axis], first.end[axis], start[other], ctx)
    # Keep a shared parameter, or that of the one arc that has no closed inverse; else the coordinate itself serves.
    shared = all(arc.at[axis] == curved[0].at[axis] for arc in curved)
    implicit = [] if shared else [arc for arc in curved if arc.parameter(axis, V).has(Root)]
    stepped = any(arc.jumps(other) for arc in curved)  # its steps are found exactly only in the coordinate itself
    lead = curved[0] if shared else implicit[0] if len(implicit) == 1 and not stepped else None
    own, low, high = (T, start[axis], end[axis]) if lead is None else (lead.at[axis], lead.low, lead.high)
    inside = ctx.within(T, low, high)
    maps = [{T: tidy(arc.parameter(axis, own), inside)} if arc.moves(other) else {} for arc in arcs]
    formula = join([arc.at[other].xreplace(change) for arc, change in zip(arcs, maps, strict=True)])

    def area(toward: int) -> sp.Expr:
        areas = [arc.area(toward).xreplace(change) for arc, change in zip(arcs, maps, strict=True)]
        return sp.oo if any(map(is_infinite, areas)) else join(areas)

    kinked = any(arc.kinked for arc in arcs) and not any(arc.jumps(other) for arc in arcs)
    at = Point.along(axis, own, tidy(formula, inside))
    return Arc(
        at,
        low,
        high,
        start,
        end,
        ctx,
        area if linear else None,
        linear and any(arc.declared or arc.jumps(other) for arc in curved),
        kinked,
    )


def _is_constant(join: Callable[[list[sp.Expr]], sp.Expr], arcs: Sequence[Arc], axis: int) -> bool:
    """A product, for one, is constant where a factor is 0."""
    return not join([sp.Dummy() if arc.moves(axis) else arc.at[axis] for arc in arcs]).atoms(sp.Dummy)


def _finite_join(join: Callable[[list[sp.Expr]], sp.Expr], values: list[sp.Expr], ctx: Context) -> sp.Expr:
    return next((value for value in values if is_infinite(value)), None) or tidy(join(values), ctx)
