"""One arc of a monotone curve: a pair of formulas (x(t), y(t)) on an open interval of the parameter t.

Each coordinate is constant or strictly increasing, so a vertical or a horizontal segment is an arc like any other. One
of the two may also jump (see `symbolic.steps`); the curve then fills its jumps in, and a staircase is one arc.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import sympy as sp

from symrisk.special import Root
from symrisk.symbolic.antiderivative import by_rules
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.definite import Integrand, total
from symrisk.symbolic.inverse import invert
from symrisk.symbolic.limits import ABOVE, BELOW, NoLimit, is_infinite, limit, substitute
from symrisk.symbolic.normal import normal
from symrisk.symbolic.samples import between
from symrisk.symbolic.steps import (
    crossing,
    integral_over_steps,
    mirrored,
    one_sided,
    settled,
    slope,
    steps_of,
    without_idle_steps,
)
from symrisk.symbolic.tidy import tidy

V = sp.Dummy("v", real=True)
"""The value of the coordinate by which a curve is read."""
T = sp.Dummy("t", real=True)
"""The parameter of every arc."""
X, Y = 0, 1
"""The two axes."""
START, END = -1, 1
"""The two ends of an arc."""


class Point(NamedTuple):
    """A point of the extended plane, or the pair of formulas of an arc."""

    x: sp.Expr
    y: sp.Expr

    @classmethod
    def along(cls, axis: int, own: sp.Expr, other: sp.Expr) -> "Point":
        """The point with `own` on `axis` and `other` on the other axis."""
        return cls(own, other) if axis == X else cls(other, own)


@dataclass(frozen=True, eq=False)
class Arc:
    """The points `at` for low < T < high. `start` and `end` are its limits."""

    at: Point
    low: sp.Expr
    high: sp.Expr
    start: Point
    end: Point
    ctx: Context
    source: Callable[[int], sp.Expr | None] | None = None
    """Gives `area` from what is known of the arcs that this one was made of, so that nothing is integrated twice."""
    declared: bool = False
    """Whether `source` knows more than integration could find."""
    kinked: bool = False
    """Whether the steps in its formulas only make kinks, and no jumps."""
    _memo: dict = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def segment(cls, axis: int, first: sp.Expr, last: sp.Expr, other: sp.Expr, ctx: Context) -> "Arc":
        """The segment or ray parallel to `axis`, from `first` to `last`."""
        start, end = Point.along(axis, first, other), Point.along(axis, last, other)
        return cls(Point.along(axis, T, other), first, last, start, end, ctx)

    @classmethod
    def through(cls, at: Point, low: sp.Expr, high: sp.Expr, ctx: Context) -> "Arc":
        """The arc with these formulas, whose ends are found as limits."""
        start, end = (Point(*(edge(c, t, side, ctx) for c in at)) for t, side in ((low, ABOVE), (high, BELOW)))
        return cls(at, low, high, start, end, ctx)

    @property
    def inside(self) -> Context:
        """The context in which T lies on this arc."""
        return self.ctx.within(T, self.low, self.high)

    def moves(self, axis: int) -> bool:
        """Whether that coordinate changes along the arc."""
        return T in symbols_of(self.at[axis])

    def jumps(self, axis: int) -> bool:
        """Whether that coordinate has steps."""
        return not self.kinked and bool(steps_of(self.at[axis], T))

    def corner(self, toward: int) -> Point:
        """`start` or `end`."""
        return self.end if toward == END else self.start

    def parameter(self, axis: int, value: sp.Expr, side: int = ABOVE) -> sp.Expr:
        """The T at which a coordinate has `value`; along a flat step, its upper end if `side` is ABOVE."""
        if value == self.at[axis]:
            return T
        if self.jumps(axis):
            return crossing(self.at[axis], T, self.low, self.high, value, side, self.ctx)
        return invert(self.at[axis], T, self.low, self.high, value, self.ctx)

    def swapped(self) -> "Arc":
        """The same arc of the inverse relation."""
        at, start, end = (Point(*point[::-1]) for point in (self.at, self.start, self.end))
        return replace(self, at=at, start=start, end=end, source=None, declared=False)

    def scaled(self, axis: int, factor: sp.Expr, shift: sp.Expr) -> "Arc":
        """The arc with one coordinate c replaced by factor*c + shift, for a positive factor."""

        def move(point: Point) -> Point:
            value = point[axis]
            if not is_infinite(value):
                value = (
                    factor * value + shift
                    if point is self.at and self.moves(axis)
                    else tidy(factor * value + shift, self.ctx)
                )
            return Point.along(axis, value, point[1 - axis])

        def area(toward: int) -> sp.Expr:
            return found if is_infinite(found := self.area(toward)) else factor * found

        if factor == 1 and shift == 0:
            return self
        return replace(self, at=move(self.at), start=move(self.start), end=move(self.end), source=area)

    def reaching(self, level: sp.Expr) -> "Arc":
        """The same arc, with the y of its end written as `level`, which is known to be equal to it."""
        if not self.moves(Y):
            return Arc.segment(X, self.start.x, self.end.x, level, self.ctx)
        return replace(self, end=Point(self.end.x, level))

    def turned(self) -> "Arc":
        """The arc after a half turn about the origin."""

        def area(toward: int) -> sp.Expr:
            return mirrored(self.area(-toward), T)

        at = Point(*(-mirrored(c, T) for c in self.at))
        start, end = (Point(-point.x, -point.y) for point in (self.end, self.start))
        return replace(self, at=at, low=-self.high, high=-self.low, start=start, end=end, source=area)

    def mapped(self, axis: int, function: Callable[[sp.Expr], sp.Expr], ends: tuple[sp.Expr, sp.Expr]) -> "Arc":
        """The arc with an increasing function applied to one coordinate, whose new `ends` are given."""
        at = Point.along(axis, tidy(function(self.at[axis]), self.inside), self.at[1 - axis])
        start, end = (
            Point.along(axis, value, old[1 - axis]) for value, old in zip(ends, (self.start, self.end), strict=True)
        )
        return replace(self, at=at, start=start, end=end, source=None, declared=False)

    def by(self, axis: int) -> "Arc":
        """The same points, less any flat ends, with the coordinate on `axis` as the parameter."""
        other, back = 1 - axis, self.parameter(axis, V)
        formula = self.at[other].xreplace({T: back}).xreplace({V: T})
        start, end = (
            corner
            if any(map(is_infinite, corner)) or slope(self.at[axis], T) != 0
            else Point.along(axis, corner[axis], edge(formula, corner[axis], side, self.ctx))
            for corner, side in ((self.start, ABOVE), (self.end, BELOW))
        )

        def area(toward: int) -> sp.Expr:
            found = self.area(toward)
            if axis == X and not is_infinite(found):  # inside a gap, the strip up to its far side counts too
                found += (self.corner(toward).y - self.at.y) * (self.at.x - V)
            return found.xreplace({T: back}).xreplace({V: T})

        return Arc(Point.along(axis, T, formula), start[axis], end[axis], start, end, self.ctx, area, self.declared)

    def part(self, axis: int, first: sp.Expr, last: sp.Expr) -> "Arc":
        """The part on which a coordinate lies strictly between two values, which are within its range."""
        if (first, last) == (self.start[axis], self.end[axis]):
            return self
        other = 1 - axis
        if not self.moves(other):
            return Arc.segment(axis, first, last, self.at[other], self.ctx)
        if self.jumps(axis):
            return self.by(axis).part(axis, first, last)
        ends = []
        for value, t, corner, side in ((first, self.low, self.start, ABOVE), (last, self.high, self.end, BELOW)):
            if value != corner[axis]:
                t = tidy(self.parameter(axis, value), self.ctx)
                corner = Point.along(axis, value, value_at(one_sided(self.at[other], T, side), t, self.ctx))
            ends.append((t, corner))
        (low, start), (high, end) = ends
        at = Point(*(without_idle_steps(c, T, low, high, self.ctx) for c in self.at))
        if T not in symbols_of(at[other]):
            return Arc.segment(axis, first, last, start[other], self.ctx)

        def area(toward: int) -> sp.Expr | None:
            return self._area_up_to(*((high, end) if toward == END else (low, start)), toward)

        return replace(self, at=at, low=low, high=high, start=start, end=end, source=area if self.declared else None)

    def _area_up_to(self, t: sp.Expr, point: Point, toward: int) -> sp.Expr | None:
        """`area` for the part of this arc that stops at `point`."""
        whole, corner = self.area(toward), self.corner(toward)
        if point is corner:
            return whole
        if is_infinite(whole):
            return None
        beyond = value_at(one_sided(whole, T, -toward), t, self.ctx)  # it jumps where x does
        return whole - beyond - (corner.y - point.y) * (point.x - self.at.x)

    def with_moment(self, primitive: sp.Expr) -> "Arc":
        """The same arc, with a known antiderivative of x dy."""

        def area(toward: int) -> sp.Expr:
            return self._area_from_moment(
                Integrand(self._moment_density(), T, self.low, self.high, self.ctx, primitive), toward
            )

        return replace(self, source=area, declared=True)

    def area(self, toward: int) -> sp.Expr:
        """The area between the arc and the level of one end, from the point T to that end, whose y must be finite.

        Towards END this is the integral of (end.y - y) dx. It is never negative, and may be infinite.
        """
        if toward not in self._memo:
            found = self.source(toward) if self.source is not None and self.moves(X) and self.moves(Y) else None
            self._memo[toward] = self._integrated_area(toward) if found is None else found
        return self._memo[toward]

    def _moment_density(self) -> sp.Expr:
        return self.at.x * slope(self.at.y, T)

    def _area_from_moment(self, moment: Integrand, toward: int) -> sp.Expr:
        found = moment.above() if toward == END else -moment.below()
        return found if is_infinite(found) else found - self.at.x * (self.corner(toward).y - self.at.y)

    def _integrated_area(self, toward: int) -> sp.Expr:
        """One antiderivative, in whichever coordinate is easier."""
        if not (self.moves(X) and self.moves(Y)):
            return sp.S.Zero
        height = toward * (self.corner(toward).y - self.at.y)
        if self.jumps(Y) or self.kinked:
            return self.integral(height, X, toward)
        moment = Integrand(self._moment_density(), T, self.low, self.high, self.ctx)
        if not self.jumps(X):
            direct = Integrand(tidy(height, self.inside) * slope(self.at.x, T), T, self.low, self.high, self.ctx)
            chosen = _easier(moment, direct)
            if chosen is direct:
                return direct.above() if toward == END else direct.below()
            found = self._area_from_moment(moment, toward)
            return found if is_infinite(found) else tidy(found, self.inside)
        found = toward * self.integral(self.at.x, Y, toward)
        return found - self.at.x * (self.corner(toward).y - self.at.y)

    def moment(self, toward: int, level: sp.Expr | None = None) -> sp.Expr:
        """The integral of x dy between the point T and one end. On a jump, `level` is the y of the point."""
        if not self.moves(Y):
            return sp.S.Zero
        area = self.area(toward)
        if is_infinite(area):
            return toward * area
        return toward * (area + self.at.x * (self.corner(toward).y - (self.at.y if level is None else level)))

    def whole_moment(self) -> sp.Expr:
        """The integral of x dy along the whole arc."""
        if "whole" not in self._memo:
            self._memo["whole"] = self._whole_moment()
        return self._memo["whole"]

    def _whole_moment(self) -> sp.Expr:
        if not (self.moves(X) and self.moves(Y)):
            return self.at.x * (self.end.y - self.start.y) if self.moves(Y) else sp.S.Zero
        for toward, t, corner in ((END, self.low, self.start), (START, self.high, self.end)):
            if not is_infinite(corner.x):
                if is_infinite(area := self.area(toward)):
                    return toward * area
                try:
                    return toward * edge(area, t, toward, self.ctx) + corner.x * (self.end.y - self.start.y)
                except NoLimit:
                    break
        both = total([self.moment(END), self.moment(START)])
        if not self.jumps(Y) and T not in symbols_of(constant := normal(both, self.inside, deep=True)):
            return constant
        return value_at(both, between(self.low, self.high), self.ctx)

    def integral(self, integrand: sp.Expr, axis: int, toward: int | None = None) -> sp.Expr:
        """The integral of a formula in T against one coordinate: along the whole arc, or from T to one end."""
        if not self.moves(axis) or integrand == 0:
            return sp.S.Zero
        if T not in symbols_of(integrand) and not is_infinite(integrand):
            first, last = self.at if toward == END else self.start, self.at if toward == START else self.end
            if not is_infinite(first[axis]) and not is_infinite(last[axis]):
                return integrand * (last[axis] - first[axis])
        if self.jumps(axis):
            return self._by_parts(integrand, axis, toward)
        return self._plain_integral(integrand * slope(self.at[axis], T), toward)

    def _plain_integral(self, body: sp.Expr, toward: int | None) -> sp.Expr:
        if steps_of(body, T):
            ends = (T if toward == END else self.low, T if toward == START else self.high)
            return integral_over_steps(body, T, (self.low, self.high), *ends, self.ctx)
        smooth = Integrand(body, T, self.low, self.high, self.ctx)
        return smooth.whole() if toward is None else smooth.above() if toward == END else smooth.below()

    def _by_parts(self, integrand: sp.Expr, axis: int, toward: int | None) -> sp.Expr:
        """Against a coordinate with jumps, which must be bounded on the side that is integrated towards."""
        if toward is None:
            t = next((t for t in (self.low, self.high) if not is_infinite(t)), sp.S.Zero)
            sides = [side for side, end in ((END, self.high), (START, self.low)) if end != t]
            at = self.start if t == self.low else self.end if t == self.high else None
            return total([self._parts_from(integrand, axis, side, t, at) for side in sides])
        return self._parts_from(integrand, axis, toward, T, self.at)

    def _parts_from(self, integrand: sp.Expr, axis: int, toward: int, t: sp.Expr, point: Point | None) -> sp.Expr:
        bound = self.corner(toward)[axis]
        if is_infinite(bound):
            raise NoLimit("cannot integrate against a function with infinitely many jumps that is unbounded")
        here = value_at(self.at[axis], t, self.ctx) if point is None else point[axis]
        body = tidy(bound - self.at[axis], self.inside) * slope(integrand, T)
        ends = (t, self.high) if toward == END else (self.low, t)
        rest = integral_over_steps(body, T, (self.low, self.high), *ends, self.ctx)
        front = integrand if t == T else edge(integrand, t, toward, self.ctx)
        return toward * front * (bound - here) + rest


def _easier(*integrands: Integrand) -> Integrand:
    """The first that the rules can integrate, or else SymPy; failing both, the last with no integral or root in it."""
    for found in (lambda i: by_rules(i.expr, T, i.low, i.high, i.ctx), Integrand.antiderivative):
        for integrand in integrands:
            if found(integrand) is not None:
                return integrand
    return min(reversed(integrands), key=lambda integrand: (integrand.expr.has(sp.Integral), integrand.expr.has(Root)))


def value_at(formula: sp.Expr, t: sp.Expr, ctx: Context) -> sp.Expr:
    """A formula in T at a point where it is defined."""
    return tidy(settled(substitute(formula, T, t), ctx), ctx)


def edge(formula: sp.Expr, t: sp.Expr, side: int, ctx: Context) -> sp.Expr:
    """The limit of a formula in T as T tends to t from `side`."""
    if steps_of(formula, T) and not is_infinite(t):
        return value_at(one_sided(formula, T, side), t, ctx)
    found = limit(formula, T, t, side, ctx)
    return found if is_infinite(found) else tidy(found, ctx)
