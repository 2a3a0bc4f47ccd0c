"""The Euclidean distance from a point to a curve, by which set convergence is defined before (2.20)."""

from collections.abc import Iterable

import sympy as sp

from symrisk.convex.arc import Arc, Point, T, X, Y, value_at
from symrisk.convex.chain import Chain
from symrisk.convex.potential import Potential
from symrisk.errors import UndecidedError
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import less, resolve
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import zeros


def to_curve(chain: Chain, point: Point) -> sp.Expr:
    """The distance to a monotone curve."""
    return _least(_candidates(chain.arcs, point), point, chain.ctx)


def to_epigraph(f: Potential, point: Point) -> sp.Expr:
    """The distance to the epigraph (2.10): to the graph, or to a vertical ray at an end of the domain."""
    ctx, arcs = f.ctx, f.chain.arcs
    if not less(point.y, resolve(f.view(point.x), ctx), ctx):
        return sp.S.Zero
    corners = [Point(f.chain.corner(k).x, f.corner(X, k)) for k in range(len(arcs) + 1)]
    graph = [
        Arc(Point(arc.at.x, f.values[k]), arc.low, arc.high, corners[k], corners[k + 1], ctx)
        for k, arc in enumerate(arcs)
        if arc.moves(X)
    ]
    rays = [
        Arc.segment(Y, end.y, sp.oo, end.x, ctx) for end in (corners[0], corners[-1]) if not any(map(is_infinite, end))
    ]
    return _least(_candidates(graph + rays, point), point, ctx)


def _candidates(arcs: Iterable[Arc], point: Point) -> list[Point]:
    """The corners, and the feet of the perpendiculars."""
    found = []
    for arc in arcs:
        if arc.jumps(X) or arc.jumps(Y):
            raise UndecidedError("the distance to a staircase of this many steps is not available; truncate it first")
        found += [corner for corner in (arc.start, arc.end) if not any(map(is_infinite, corner))]
        turning = sp.Add(*((c - target) * derivative(c, T) for c, target in zip(arc.at, point, strict=True)))
        found += [
            Point(*(value_at(c, t, arc.ctx) for c in arc.at)) for t in zeros(turning, T, arc.low, arc.high, arc.ctx)
        ]
    return found


def _least(candidates: list[Point], point: Point, ctx: Context) -> sp.Expr:
    best, *others = (tidy((c.x - point.x) ** 2 + (c.y - point.y) ** 2, ctx) for c in candidates)
    for other in others:
        best = other if less(other, best, ctx) else best
    return tidy(sp.sqrt(best), ctx)
