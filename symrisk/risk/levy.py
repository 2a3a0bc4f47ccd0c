"""The Levy distance, which measures the graphical convergence of Theorem 4(a).

Each line x + p = t meets each characteristic curve once, by Minty's (2.3), and the distance is the greatest gap between
the two points. That is reached at a corner of a curve, or where the two are parallel.
"""

import heapq
from collections.abc import Iterator
from itertools import count

import sympy as sp
from flint import arb

from symrisk.convex.arc import Arc, Point, T, X, Y, edge
from symrisk.convex.chain import overlay
from symrisk.convex.potential import minty_chain
from symrisk.convex.recipe import context_of
from symrisk.convex.view import View
from symrisk.distribution.atoms import K
from symrisk.distribution.distribution import Distribution, distribution
from symrisk.distribution.law import Law
from symrisk.errors import UndecidedError
from symrisk.numeric.precision import working
from symrisk.numeric.value import enclose
from symrisk.risk.parallel import parallel_points
from symrisk.risk.staircase import Treads
from symrisk.risk.transport import gap_between
from symrisk.special import Root
from symrisk.symbolic.cases import by_cases
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import resolve, same, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, is_infinite
from symrisk.symbolic.normal import normal
from symrisk.symbolic.signs import NONNEGATIVE, NONPOSITIVE
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import zeros

_BITS = 128


def levy_distance(X: Distribution, Y: Distribution) -> sp.Expr:
    """The least e with F_X(x - e) - e <= F_Y(x) <= F_X(x + e) + e for all x."""
    ctx = context_of([*distribution(X, "X").conditions, *distribution(Y, "Y").conditions])
    return sp.S.Zero if X == Y else by_cases(lambda ctx: _distance(X._under(ctx), Y._under(ctx)), ctx)


def _distance(first: Law, second: Law) -> sp.Expr:
    record = _Record(first.ctx)
    pairs = [
        (law, minty_chain(other.chain, X).coordinate(X, ABOVE)) for law, other in ((first, second), (second, first))
    ]
    for law, meeting in pairs:
        for arc in law.arcs[1:]:
            record.offer(_gap_at(arc.start, meeting))
    for law, meeting in pairs:
        for arc in law.arcs:
            if arc.jumps(X) or arc.jumps(Y) or arc.kinked:
                _search_steps(arc, meeting, record)
    if all(any(map(_is_curved, law.arcs)) for law in (first, second)):
        for (j, a), (k, b) in overlay([minty_chain(law.chain, Y) for law in (first, second)], X):
            if _is_curved(first.arcs[j]) and _is_curved(second.arcs[k]):
                for gap in _where_parallel(a, b, record):
                    record.offer(gap)
    return record.value()


def _is_curved(arc: Arc) -> bool:
    """Whether the arc is smooth, and neither level nor upright."""
    return arc.moves(X) and arc.moves(Y) and not arc.jumps(X) and not arc.jumps(Y)


def _gap_at(point: Point, meeting: View) -> sp.Expr:
    """How far the other curve lies above a point, along the line x + p = t through it."""
    return tidy(point.x - resolve(meeting(tidy(point.x + point.y, meeting.ctx)), meeting.ctx), meeting.ctx)


class _Record:
    """The sizes of the gaps that may be the greatest."""

    def __init__(self, ctx: Context) -> None:
        self.ctx, self.sizes, self.floor = ctx, [sp.S.Zero], arb(0)

    def offer(self, gap: sp.Expr) -> None:
        if not symbols_of(gap):
            ball = enclose(gap, _BITS)
            if abs(ball) < self.floor:
                return
            self.floor = self.floor.max(ball.abs_lower())
        sign = sign_of(gap, self.ctx)
        size = gap if sign in NONNEGATIVE else tidy(-gap, self.ctx) if sign in NONPOSITIVE else sp.Abs(gap)
        if not any(self._covers(other, size) for other in self.sizes):
            self.sizes = [other for other in self.sizes if not self._covers(size, other)] + [size]

    def _covers(self, first: sp.Expr, second: sp.Expr) -> bool:
        if second == 0 or symbols_of(first - second) or (first - second).is_Rational:
            return second == 0 or sign_of(first - second, self.ctx) in NONNEGATIVE
        return bool(enclose(first, _BITS) > enclose(second, _BITS)) or same(first, second, self.ctx)

    def value(self) -> sp.Expr:
        """The greatest. Numbers that are too close to tell apart, as by a symmetry, are all kept."""
        return sp.Max(*self.sizes, evaluate=False) if len(self.sizes) > 1 else self.sizes[0]


def _search_steps(arc: Arc, meeting: View, record: _Record) -> None:
    """Branch and bound over the corners of a staircase: both curves rise, so two corners bound all between them."""
    steps, ticket = Treads.of(arc), count()
    if (symbols_of(steps.level) | symbols_of(steps.place)) - {K} or symbols_of(steps.last - steps.first):
        raise _needs_numbers()
    known: dict[sp.Expr, list[tuple[arb, arb]]] = {}

    def heights(k: sp.Expr) -> list[tuple[arb, arb]]:
        """The heights of both curves at the foot and at the top of the rise to step k, or at an end of the arc."""
        if k not in known:
            if k in (steps.first, steps.last + 1):
                corners = [arc.start if k == steps.first else arc.end]
            else:
                corners = [Point(steps.at(steps.place, k), steps.at(steps.level, j)) for j in (k - 1, k)]
            gaps = [sp.S.Zero if is_infinite(corner.x) else _gap_at(corner, meeting) for corner in corners]
            if any(map(symbols_of, gaps)):
                raise _needs_numbers()
            for gap in gaps:
                record.offer(gap)
            known[k] = [(enclose(c.y, _BITS), enclose(c.y + gap, _BITS)) for c, gap in zip(corners, gaps, strict=True)]
        return known[k]

    def entry(low: sp.Expr, high: sp.Expr) -> tuple:
        (own_low, other_low), (own_high, other_high) = heights(low)[-1], heights(high)[0]
        with working(_BITS):
            bound = (own_high - other_low).max(other_high - own_low).upper()
        return -float(bound), next(ticket), bound, low, high

    waiting = [entry(steps.first, steps.last + 1)]
    while waiting:
        *_, bound, low, high = heapq.heappop(waiting)
        if high - low > 1 and not bound <= record.floor:
            if record.floor == 0 and bound < arb(2) ** -_BITS:
                raise UndecidedError("the two laws agree at every step that was tried, but are not shown to be equal")
            middle = _whole_between(low, high)
            heapq.heappush(waiting, entry(low, middle))
            heapq.heappush(waiting, entry(middle, high))


def _whole_between(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    if is_infinite(low):
        return sp.S.Zero if is_infinite(high) else high - 1 - abs(high)
    return low + 1 + abs(low) if is_infinite(high) else (low + high) // 2


def _where_parallel(first: Arc, second: Arc, record: _Record) -> Iterator[sp.Expr]:
    """The gaps at the points where two smooth arcs, written as p against t, have the same slope."""
    lead, gap = gap_between(first, second, X)
    if same(gap, sp.S.Zero, lead.inside):
        return
    if not gap.has(Root, sp.LambertW):
        for t in zeros(normal(derivative(gap, T), lead.inside), T, lead.low, lead.high, lead.ctx):
            yield edge(gap, t, ABOVE, lead.ctx)
    elif any(symbols_of(part) - {T} for arc in (first, second) for part in (*arc.at, arc.low, arc.high)):
        raise _needs_numbers()
    else:
        yield from parallel_points(lead, second if lead is first else first, record.floor)


def _needs_numbers() -> UndecidedError:
    return UndecidedError("this Levy distance is found by a search, so give the parameters values with subs()")
