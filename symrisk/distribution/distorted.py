"""The mean of a law whose survival function s has been replaced by g(s): the integral of Q against -dg(1 - p)."""

from collections.abc import Callable, Iterator, Sequence

import sympy as sp

from symrisk.convex.arc import END, START, Arc, Point, T, X, Y, edge
from symrisk.distribution.law import Law
from symrisk.errors import UndecidedError
from symrisk.symbolic.antiderivative import by_rules
from symrisk.symbolic.context import symbols_of
from symrisk.symbolic.decide import less, resolve
from symrisk.symbolic.definite import Integrand, total
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, limit
from symrisk.symbolic.pieces import Piece
from symrisk.symbolic.steps import Crossing, integral_over_steps, slope, steps_of
from symrisk.symbolic.tidy import tidy


def distorted_mean(law: Law, distortion: Sequence[Piece]) -> sp.Expr:
    """The mean under a concave g, given by its smooth pieces in T from 0 to 1. A jump at 0 is the weight of sup X."""
    ctx, parts = law.ctx, []
    if less(sp.S.Zero, jump := edge(distortion[0].formula, sp.S.Zero, ABOVE, ctx), ctx):
        parts.append(top if is_infinite(top := law.support[1]) else jump * top)
    for piece in distortion:
        rate = tidy(derivative(piece.formula, T), ctx.within(T, piece.low, piece.high))
        if T in symbols_of(rate):
            parts += [_along(arc, piece, rate) for arc in _between(law, 1 - piece.high, 1 - piece.low)]
        elif less(sp.S.Zero, rate, ctx):
            found = _integral_of_quantile(law, 1 - piece.high, 1 - piece.low)
            parts.append(found if is_infinite(found) else rate * found)
    found = total(parts)
    return found if is_infinite(found) else tidy(found, ctx)


def _integral_of_quantile(law: Law, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    if low == 0 and high == 1:
        return law.mean()
    if low == 0 and law.heavy(START):
        return -sp.oo
    if law.heavy(END):  # a concave distortion weighs the top most, so the sum is infinite and no finite part matters
        return sp.oo if high == 1 else sp.S.Zero
    return resolve(law.conjugate(high), law.ctx) - resolve(law.conjugate(low), law.ctx)


def _between(law: Law, low: sp.Expr, high: sp.Expr) -> Iterator[Arc]:
    """The arcs that carry the mass between two levels."""
    ctx, chain = law.ctx, law.chain
    levels = [level for level in (low, high) if level not in (0, 1)]
    if any(arc.jumps(Y) for arc in law.arcs):
        chain = chain.cut(X, [resolve(law.quantile(ABOVE)(level), ctx) for level in levels])
    for arc in chain.cut(Y, levels).arcs:
        if arc.moves(Y) and not less(arc.start.y, low, ctx) and not less(high, arc.end.y, ctx):
            yield arc


def _along(arc: Arc, piece: Piece, rate: sp.Expr) -> sp.Expr:
    """What one arc adds: closed in whichever coordinate the rules reach, and otherwise one integral."""
    ctx, inside = arc.ctx, arc.inside
    first, last = (
        1 - edge(piece.formula, tidy(1 - corner.y, ctx), side, ctx)
        for corner, side in ((arc.start, BELOW), (arc.end, ABOVE))
    )
    if not arc.moves(X):
        return arc.at.x * (last - first)
    tail = tidy(1 - arc.at.y, inside)
    moved = arc.mapped(Y, lambda _: 1 - piece.formula.xreplace({T: tail}), (first, last))
    if arc.jumps(X):
        smooth, gaps = across_gaps(arc, lambda s: piece.formula.xreplace({T: s}) - (1 - last), None)
        front = edge(arc.at.x - smooth.at.x, arc.low, ABOVE, ctx)
        return total([_along(smooth, piece, rate), front * (last - first), gaps])
    if arc.jumps(Y) or arc.kinked:
        return moved.whole_moment()
    shift, rest = arc.at.x.as_independent(T, as_Add=True)
    moment = Integrand(rest * tidy(rate.xreplace({T: tail}) * slope(arc.at.y, T), inside), T, arc.low, arc.high, ctx)
    direct = tidy(last - moved.at.y, inside) * slope(arc.at.x, T)
    if [by_rules(form, T, arc.low, arc.high, ctx) is None for form in (moment.expr, direct)] == [True, False]:
        found = moved.whole_moment()
        if not found.has(sp.Integral):
            return found
    return total([shift * (last - first), moment.whole()])


def across_gaps(arc: Arc, weight: Callable[[sp.Expr], sp.Expr], toward: int | None) -> tuple[Arc, sp.Expr]:
    """An arc whose x jumps is a smooth one plus the quantile functions of staircases, as in a comonotone sum.

    Gives the smooth arc, and the integral of weight(1 - y) against the rest, along the whole arc or from T to its END.
    """
    ctx, terms, found = arc.ctx, sp.Add.make_args(sp.expand_mul(arc.at.x, deep=False)), sp.S.Zero
    for term in (term for term in terms if steps_of(term, T)):
        factor, node = term.as_independent(T, as_Add=False)
        if isinstance(node, Crossing) and node.args[-1] == arc.at.y:
            level, whole = node.args[0].xreplace({node.args[1]: T}), node.args[2:4]
            ends = [whole[0] if arc.start.y == 0 else None, whole[1] if arc.end.y == 1 else None]
            sides = zip(ends, (arc.low, arc.high), (ABOVE, BELOW), strict=True)
            low, high = (edge(node, t, side, ctx) if end is None else end for end, t, side in sides)
        elif not node.has(Crossing) and slope(node, T) == 0 and less(sp.S.Zero, factor, ctx):
            stairs = _with_x(arc, node).by(X)
            level, (low, high) = stairs.at.y, (whole := (stairs.low, stairs.high))
        else:
            raise UndecidedError("a distorted mean is not available for this function of a sum with a lattice law")
        if is_infinite(low) and not toward:
            raise UndecidedError(
                "a distorted mean is not available for a sum with a lattice law that has no least value"
            )
        start = sp.Dummy(real=True) if toward else low
        own = integral_over_steps(weight(tidy(1 - level, ctx)), T, whole, start, high, ctx)
        found += factor * (own.xreplace({start: node}) if toward else own)
    return _with_x(arc, sp.Add(*(term for term in terms if not steps_of(term, T)))), found


def _with_x(arc: Arc, x: sp.Expr) -> Arc:
    """The arc with one term of its x."""
    start, end = (
        Point(limit(x, T, t, side, arc.ctx) if is_infinite(corner.x) else edge(x, t, side, arc.ctx), corner.y)
        for t, side, corner in ((arc.low, ABOVE, arc.start), (arc.high, BELOW, arc.end))
    )
    return Arc(Point(x, arc.at.y), arc.low, arc.high, start, end, arc.ctx)
