"""Where two smooth arcs without parameters are parallel and farthest apart, by bisection in ball arithmetic."""

from collections import deque
from collections.abc import Iterator
from functools import cache

import sympy as sp
from flint import arb

from symrisk.convex.arc import Arc, T, X
from symrisk.errors import UndecidedError, UndefinedError
from symrisk.numeric.balls import as_rational, ball_at
from symrisk.numeric.precision import NAN, working
from symrisk.numeric.value import enclose
from symrisk.special import root
from symrisk.symbolic.decide import compare, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, limit
from symrisk.symbolic.samples import between
from symrisk.symbolic.signs import NEGATIVE, POSITIVE

_BITS = 96
_MOST_BOXES = 6_000
_SHARE = sp.Rational(31, 64)
"""Off the middle, where a symmetry is apt to put the very point that is sought."""


def parallel_points(lead: Arc, led: Arc, floor: arb) -> Iterator[sp.Expr]:
    """The gap in y at each x at which the slopes agree, leaving out only gaps below `floor` or below another."""
    search = _Search(lead, led, floor)
    boxes = deque([(lead.low, lead.high, 0)])
    for _ in range(_MOST_BOXES):
        if not boxes:
            return
        low, high, depth = boxes.popleft()
        with working(_BITS):
            change = search.change(low, high, depth)
        if change is None:
            middle = _inside(low, high)
            boxes += [(low, middle, depth + 1), (middle, high, depth + 1)]
        elif change:
            place = root(
                change * (search.slopes[0] - search.slopes[1].xreplace({T: search.partner})), T, low, high, sp.S.Zero
            )
            yield (lead.at.y - led.at.y.xreplace({T: search.partner})).xreplace({T: place})
    raise UndecidedError("cannot isolate the place where the two distribution functions are farthest apart")


def _inside(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    ends = (end if is_infinite(end) or end.is_Rational else _rational(enclose(end, _BITS).mid()) for end in (low, high))
    low, high = ends
    stride = 0 if is_infinite(low) == is_infinite(high) else abs(low) if is_infinite(high) else -abs(high)
    return between(low, high, _SHARE) + stride


def _ball(formula: sp.Expr, t: arb) -> arb:
    try:
        return arb(ball_at(formula, _BITS, {T: t}))
    except UndefinedError:
        return NAN


class _Search:
    """Boxes are intervals of the leading arc's parameter, and `partner` is the other's parameter at the same x."""

    def __init__(self, lead: Arc, led: Arc, floor: arb) -> None:
        self.arcs, self.floor, self.ctx = (lead, led), floor, lead.ctx
        self.partner = led.parameter(X, lead.at.x)
        self.speeds = [derivative(arc.at.x, T) for arc in self.arcs]
        self.slopes = [derivative(arc.at.y, T) / speed for arc, speed in zip(self.arcs, self.speeds, strict=True)]
        self.bends = [derivative(slope, T) / speed for slope, speed in zip(self.slopes, self.speeds, strict=True)]
        self.at = cache(self._at)

    def _at(self, t: sp.Expr) -> tuple[list[arb], list[arb]]:
        """The two parameters and the two heights."""
        lead = self.arcs[0]
        if t in (lead.low, lead.high):
            ends = [(arc.low, arc.start.y) if t == lead.low else (arc.high, arc.end.y) for arc in self.arcs]
            return [enclose(end, _BITS) for end, _ in ends], [enclose(y, _BITS) for _, y in ends]
        places = [own := enclose(t, _BITS), _ball(self.partner, own)]
        heights = [_ball(arc.at.y, place) for arc, place in zip(self.arcs, places, strict=True)]
        if (size := (heights[0] - heights[1]).abs_lower()) > self.floor:
            self.floor = size
        return places, heights

    def change(self, low: sp.Expr, high: sp.Expr, depth: int) -> int | None:
        """1 or -1 if the slopes cross once in the box, and how; 0 if the box does not matter; else None."""
        (starts, bottoms), (ends, tops) = self.at(low), self.at(high)
        if (tops[0] - bottoms[1]).max(tops[1] - bottoms[0]) < self.floor:
            return 0
        if is_infinite(low) or is_infinite(high):
            return None
        boxes = [start.union(end) for start, end in zip(starts, ends, strict=True)]
        slopes, bends = (list(map(_ball, formulas, boxes)) for formulas in (self.slopes, self.bends))
        if slopes[0] < slopes[1] or slopes[0] > slopes[1] or depth % 4 == 3 and self._apart(low, high, slopes):
            return 0
        bend = bends[0] - bends[1]
        if bend > 0 or bend < 0:
            before, after = self._sign(low, ABOVE), self._sign(high, BELOW)
            return after if before * after < 0 else 0
        # The mean value theorem is much sharper where the two arcs are nearly the same.
        drift = bend * _ball(self.speeds[0], boxes[0]) * (boxes[0] - starts[0])
        gap = _ball(self.slopes[0], starts[0]) - _ball(self.slopes[1], starts[1]) + drift
        return 0 if gap > 0 or gap < 0 else None

    def _sign(self, t: sp.Expr, side: int) -> int:
        """The sign of the difference of the slopes."""
        first, second = map(_ball, self.slopes, self.at(t)[0])
        if first < second or first > second:
            return 1 if first > second else -1
        lead, led = self.arcs
        other = {lead.low: led.low, lead.high: led.high}.get(t, self.partner.xreplace({T: t}))
        return compare(
            limit(self.slopes[0], T, t, side, self.ctx), limit(self.slopes[1], T, other, side, self.ctx), self.ctx
        )

    def _apart(self, low: sp.Expr, high: sp.Expr, slopes: list[arb]) -> bool:
        """Whether the slopes are shown to differ next to an end where one has no ball, as at an infinite density."""
        if slopes[0].is_finite() == slopes[1].is_finite() or not {low, high} & {self.arcs[0].low, self.arcs[0].high}:
            return False
        wild = int(slopes[0].is_finite())
        arc, lead, tame = self.arcs[wild], self.arcs[0], slopes[1 - wild]
        first = arc.low if low == lead.low else _rational(self.at(low)[0][wild].lower())
        last = arc.high if high == lead.high else _rational(self.at(high)[0][wild].upper())
        inside, slope = self.ctx.within(T, first, last), self.slopes[wild]
        return (
            sign_of(slope - _rational(tame.upper()), inside) == POSITIVE
            or sign_of(slope - _rational(tame.lower()), inside) == NEGATIVE
        )


def _rational(exact: arb) -> sp.Rational:
    return as_rational(exact.fmpq())
