"""The signs of a smooth function of one variable, with no parameters, by bisection in interval arithmetic.

Arithmetic alone says nothing on a box that reaches a singular or infinite end, or a point where the function touches
zero. There the sign follows from its factors, from a term that outweighs the others, or from monotonicity and a limit.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache, reduce
from math import floor, prod
from typing import NamedTuple

import sympy as sp
from flint import arb

from symrisk.errors import SymriskError
from symrisk.numeric.balls import rational
from symrisk.numeric.precision import working
from symrisk.numeric.value import enclose, is_estimated, numeric_sign
from symrisk.symbolic import signs
from symrisk.symbolic.context import Context, node_count, symbols_of
from symrisk.symbolic.decide import divisors, same, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, limit
from symrisk.symbolic.normal import normal, normal_factors, unfold
from symrisk.symbolic.spans import LINE, Span, span

_MOST_BOXES = 1500
_FINEST_BITS, _CLOSEST_BITS = 3500, 400
"""How far out or close to an end a box may lie, and how narrow it may be elsewhere, in powers of 2."""
_DEPTH_AT_AN_END, _DEPTH_INSIDE, _STEP = 12, 3, 3
"""Differentiating at an end where the function is 0 uses one unit of depth, and any other step three."""
_LAST_WAVE = 50
_SHORT, _LARGEST = 50, 500


class Part(NamedTuple):
    """An open box, or a point if its ends are one, with the signs just inside its ends; None if they are not known.

    Where they differ, the function is monotone on the box.
    """

    low: sp.Expr
    high: sp.Expr
    before: int | None
    after: int | None


class Known(NamedTuple):
    """What the caller knows of a function: one with the sign of its slope, limits by end, and equal formulas."""

    slope: sp.Expr
    limits: Mapping[sp.Expr, sp.Expr]
    forms: tuple[sp.Expr, ...] = ()


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The rational with the least denominator from `low` to `high`."""
    if high <= 0 or low <= 0:
        return -simplest_between(-high, -low) if high < 0 else Fraction(0)
    p, q, p_before, q_before = 1, 0, 0, 1
    while (whole := floor(low)) != low and whole + 1 > high:
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        low, high = 1 / (high - whole), 1 / (low - whole)
    whole += whole != low
    return Fraction(whole * p + p_before, whole * q + q_before)


def _scale(distance: Fraction) -> int:
    return distance.numerator.bit_length() - distance.denominator.bit_length()


class Bisection:
    """Functions of `variable` that are smooth on (low, high)."""

    def __init__(
        self,
        variable: sp.Dummy,
        low: sp.Expr,
        high: sp.Expr,
        ctx: Context,
        known: Mapping[sp.Expr, Known] | None = None,
    ) -> None:
        self.variable, self.low, self.high, self.ctx, self.known = variable, low, high, ctx, known or {}
        self.inside = ctx.within(variable, low, high)
        self.ends = {low, high}
        """The points that only limits may be asked about; zeros join them as they are found."""
        for name in ("_near", "_factors", "_routes", "_limit", "_slope", "_ratios", "sign_at", "_sign", "_memo", "cut"):
            setattr(self, name, cache(getattr(self, name)))

    def parts(self, expr: sp.Expr, most: int = _MOST_BOXES) -> Iterator[Part]:
        """Boxes and points that together make up (low, high), the widest first."""
        waiting = deque([(self.low, self.high)])
        for _ in range(most):
            if not waiting:
                return
            a, b = waiting.popleft()
            depth = _DEPTH_AT_AN_END if self.ends & {a, b} else _DEPTH_INSIDE
            # Differentiating does not remove a wave, so there is little to try on an endless box that has one.
            waves = (is_infinite(a) or is_infinite(b)) and expr.has(sp.sin, sp.cos)
            if sign := self._sign(expr, a, b, _STEP if waves else depth):
                yield Part(a, b, sign, sign)
            elif waves and (a > _LAST_WAVE or b < -_LAST_WAVE):
                yield Part(a, b, None, None)
            elif not waves and self._crosses(expr, a, b, depth):
                yield Part(a, b, self._edge(expr, a, ABOVE), self._edge(expr, b, BELOW))
            elif (
                (cut := self.cut(a, b)) is None
                or (sign := self.sign_at(expr, cut)) is None
                and depth < _DEPTH_AT_AN_END
            ):
                yield Part(a, b, None, None)
            else:
                self.ends |= {cut} if sign == 0 else set()
                waiting += [(a, cut), (cut, b)]
                yield Part(cut, cut, sign, sign)
        yield from (Part(a, b, None, None) for a, b in waiting)

    def probes(self, count: int) -> Iterator[sp.Expr]:
        """Points all over the interval, and ever closer to both ends."""
        boxes = [(self.low, self.high)]
        for level in range(count):
            cuts = [(a, cut, b) for a, b in boxes if (cut := self.cut(a, b)) is not None]
            yield from (cut for _, cut, _ in cuts)
            boxes = [box for a, cut, b in cuts for box in ((a, cut), (cut, b)) if level < 3 or self.ends & set(box)]

    def cut(self, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
        """A simple rational inside a box; towards an end, and across many scales, the steps are geometric."""
        a, b = self._near(low), self._near(high)
        if a is None or b is None:
            side, end = (1, a) if b is None else (-1, b)
            if end is None or side * end < 0:
                return sp.S.Zero
            scale = _scale(abs(end) + 1)
            return sp.Integer(side * (floor(abs(end)) * 2 ** max(1, scale // 2) or 1)) if scale < _FINEST_BITS else None
        if _scale(b - a) < (-_FINEST_BITS if self.ends & {low, high} else _scale(max(abs(a), abs(b))) - _CLOSEST_BITS):
            return None
        window = (3 * a + b) / 4, (a + 3 * b) / 4
        for anchor in (*filter(lambda end: end is not None, map(self._near, sorted(self.ends, key=str))), Fraction(0)):
            near, far = sorted((abs(a - anchor), abs(b - anchor)))  # type: ignore[operator]
            if not a < anchor < b and (near or (low in self.ends) != (high in self.ends)) and far > 64 * near:  # type: ignore[operator]
                scale = (_scale(near) + _scale(far)) // 2 if near else _scale(far) - 3 - abs(_scale(far)) // 2
                ends = (anchor + (1 if a >= anchor else -1) * Fraction(2) ** (scale + k) for k in (0, 1))  # type: ignore[operator]
                window = tuple(sorted(ends)) if near or abs(_scale(far)) > 2 else window  # type: ignore[assignment]
        return sp.Rational(*simplest_between(*window).as_integer_ratio())

    def _near(self, point: sp.Expr) -> Fraction | None:
        if is_infinite(point) or point.is_Rational:
            return Fraction(point.p, point.q) if point.is_Rational else None
        middle = enclose(point, 100 if is_estimated(point) else _FINEST_BITS + 100).mid().fmpq()
        return Fraction(int(middle.p), int(middle.q))

    def sign_at(self, expr: sp.Expr, point: sp.Expr) -> int | None:
        """The sign at a rational point inside the interval."""
        forms = (expr, *(self.known[expr].forms if expr in self.known else ()))
        for spare in (0, 600) if is_estimated(expr) else (100, 1000 + 4 * self._bits(point, point)):
            for form in forms:
                if (found := numeric_sign(form, {self.variable: rational(point)}, spare)) is not None:
                    return found
        short = max(abs(point.p), point.q) < 10**6
        return 0 if short and same(expr.xreplace({self.variable: point}), sp.S.Zero, self.ctx) else None

    def _bits(self, *points: sp.Expr) -> int:
        return 96 + max((point.q.bit_length() for point in points if point.is_Rational), default=0) * 2

    def _memo(self, low: sp.Expr, high: sp.Expr) -> tuple[int, Span, dict[sp.Expr, Span]]:
        bits = self._bits(low, high)
        ends = [enclose(end, bits) for end in (low, high)]
        with working(bits):
            return bits, Span.of(ends[0]).hull(Span.of(ends[1])), {}

    def span(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr) -> Span:
        """A span of the values of a function on a box."""
        bits, box, known = self._memo(low, high)
        with working(bits):
            return span(expr, self.variable, box, known)

    def _centred(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr, order: int) -> Span:
        """The span by the mean value theorem, whose excess shrinks with a power of the width."""
        plain = self.span(expr, low, high)
        if not order or not plain.is_bounded or self.variable not in symbols_of(expr) or node_count(expr) > _LARGEST:
            return plain
        slope, middle = self._centred(derivative(expr, self.variable), low, high, order - 1), (low + high) / 2
        centre = self.span(expr, middle, middle)
        with working(self._bits(low, high)):
            half = arb(rational(high - middle)).upper()
            return plain.meet(centre.plus(slope.times(Span(-half, half))))

    def _sign(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr, depth: int) -> int | None:
        """The sign, if it is shown to be 1 or -1 all over the box."""
        forms = (expr, *(self.known[expr].forms if expr in self.known else ()))
        if found := next(filter(None, (self.span(form, low, high).sign for form in forms)), None):
            return found
        if expr in self.known:
            return self._by_monotonicity(expr, low, high, depth)
        if (own := self._everywhere(expr)) or self.variable not in symbols_of(expr):
            return own
        at_end = bool(self.ends & {low, high})
        if not at_end and (found := self._centred(expr, low, high, 3).sign):
            return found
        if depth < 0 or (parts := self._factors(expr)) is None:
            return None
        found_signs = []
        for base, odd in parts:
            found = self.span(base, low, high).sign or self._everywhere(base)
            found = found or at_end and self._by_largest_term(base, low, high, depth) or None
            found = found or self._by_routes(base, low, high, depth)
            if not found:
                return None
            found_signs.append(found if odd else 1)
        return prod(found_signs)

    def _everywhere(self, expr: sp.Expr) -> int | None:
        """The sign on the whole interval by the quick prover, which is not quick on a long formula."""
        short = node_count(expr) <= _SHORT or self.variable not in symbols_of(expr)
        return signs.AS_NUMBER.get(self.inside.sign(expr)) if short else None

    def _factors(self, expr: sp.Expr) -> list[tuple[sp.Expr, bool]] | None:
        if expr.has(sp.Derivative, sp.Subs) or node_count(expr) > _LARGEST:
            return None
        coefficient, powers = normal_factors(expr, self.inside, fully=True)
        return [(coefficient, True), *((base, bool(e.is_Integer and e % 2)) for base, e in powers.items())]

    def _routes(self, expr: sp.Expr) -> tuple[sp.Expr | None, list[tuple[sp.Expr, int]]]:
        """Functions with the sign of `expr`: a difference of logarithms, and quotients with the sign of the divisor."""
        terms = [(self.inside.sign(term), term) for term in sp.Add.make_args(expr)]
        logarithm = None
        if {sign for sign, _ in terms} == {signs.POSITIVE, signs.NEGATIVE}:
            sides = [sp.Add(*(t for s, t in terms if s == sign)) for sign in (signs.POSITIVE, signs.NEGATIVE)]
            steep = (node for side in sides if not side.is_Add for node in sp.Mul.make_args(side))
            if any(self.variable in symbols_of(node.as_base_exp()[1]) for node in steep):
                logarithm = log_ratio(sides[0], -sides[1], self.inside)
        found = divisors(expr, self.variable, self.inside) if expr.is_Add else [sp.S.One]
        return logarithm, [
            (sp.Add(*(term / divisor for _, term in terms)), signs.AS_NUMBER[self.inside.sign(divisor)])
            for divisor in dict.fromkeys(found)
        ]

    def _by_routes(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr, depth: int) -> int | None:
        logarithm, quotients = self._routes(expr)
        if logarithm is not None and (found := self._sign(logarithm, low, high, depth - _STEP)):
            return found
        for function, sign in quotients if depth > 0 else ():
            touches = function == expr and 0 in (self._edge(expr, low, ABOVE), self._edge(expr, high, BELOW))
            if found := self._by_monotonicity(function, low, high, depth - (1 if touches else _STEP)):
                return sign * found
        return None

    def _slope(self, expr: sp.Expr) -> sp.Expr:
        return self.known[expr].slope if expr in self.known else derivative(expr, self.variable)

    def _by_monotonicity(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr, depth: int) -> int | None:
        before, after = self._edge(expr, low, ABOVE), self._edge(expr, high, BELOW)
        if before is None and after is None or before is not None and after is not None and before * after < 0:
            return None
        if not (slope := self._sign(self._slope(expr), low, high, depth)):
            return None
        return slope if before in (0, slope) else -slope if after in (0, -slope) else None

    def _crosses(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr, depth: int) -> bool:
        opposite = {self._edge(expr, low, ABOVE), self._edge(expr, high, BELOW)} == {1, -1}
        return opposite and bool(self._sign(self._slope(expr), low, high, depth - _STEP))

    def _edge(self, expr: sp.Expr, point: sp.Expr, side: int) -> int | None:
        """The sign of the limit at an end of a box."""
        if point not in self.ends:
            return self.sign_at(expr, point)
        value = self._limit(expr, point, side)
        return None if value is None else signs.AS_NUMBER.get(sign_of(value, self.ctx))

    def _limit(self, expr: sp.Expr, point: sp.Expr, side: int) -> sp.Expr | None:
        if expr in self.known and point in self.known[expr].limits:
            return self.known[expr].limits[point]
        try:
            return limit(expr, self.variable, point, side, self.ctx)
        except SymriskError:
            return None

    def _ratios(self, expr: sp.Expr, largest: sp.Expr) -> list[sp.Expr]:
        return [normal(term / largest, self.inside) for term in expr.args]

    def _by_largest_term(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr, depth: int) -> int | None:
        """Divide a sum by its largest term; each quotient, if it is monotone, lies between its values at the ends."""
        if not expr.is_Add or depth < _STEP or (cut := self.cut(low, high)) is None:
            return None
        largest = max(expr.args, key=lambda term: abs(self.span(term, cut, cut).low))
        ratios = self._ratios(expr, largest)
        spans = [self.span(ratio, low, high) for ratio in ratios]
        ends = [
            self._between_ends(ratio, low, high) if not own.is_bounded else own
            for ratio, own in zip(ratios, spans, strict=True)
        ]
        with working(self._bits(low, high)):
            total = reduce(Span.plus, ends).sign
        unbounded = (ratio for ratio, own in zip(ratios, spans, strict=True) if not own.is_bounded)
        if total and all(self._sign(self._slope(ratio), low, high, depth - _STEP) for ratio in unbounded):
            return total * (self._sign(largest, low, high, depth - _STEP) or 0) or None
        return None

    def _between_ends(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr) -> Span:
        found = []
        for point, side in ((low, ABOVE), (high, BELOW)):
            value = self._limit(expr, point, side) if point in self.ends else expr
            if value is None:
                return LINE
            found.append(self.span(value, point, point))
        return found[0].hull(found[1])


def log_ratio(first: sp.Expr, second: sp.Expr, ctx: Context) -> sp.Expr:
    """log(first/second), taken apart, for positive formulas."""
    return unfold(sp.log(first, evaluate=False), ctx) - unfold(sp.log(second, evaluate=False), ctx)


def merged(parts: list[Part]) -> list[Part]:
    """The parts from left to right, with neighbours of one sign joined."""
    boxes = {part.low: part for part in parts if part.low != part.high}
    points = {part.low: part for part in parts if part.low == part.high}
    found = [boxes[next(iter(boxes.keys() - points.keys()))]]
    while found[-1].high in points:
        point, box = points[found[-1].high], boxes[found[-1].high]
        if len({*found[-1][2:], *point[2:], *box[2:]}) == 1:
            found[-1] = found[-1]._replace(high=box.high)
        else:
            found += [point, box]
    return found
