"""Each quantity, as the paper defines it. A method returns a value and the size beside which its error is small."""

from typing import NamedTuple

import sympy as sp

from symrisk.convex.arc import END, START
from symrisk.distribution.law import Law
from symrisk.reference.independent.formulas import Formulas
from symrisk.reference.independent.machine import MOST_SPARE_BITS, Machine, Number, Real, Unreached, shifted
from symrisk.reference.independent.measure import Measure, Place, Tally, Weight
from symrisk.reference.independent.pieces import Point
from symrisk.reference.independent.solvers import crossing

_SIDES = {"left": START, "right": END}


class Estimate(NamedTuple):
    """A value whose error is about `size` times the machine's epsilon."""

    value: Real
    size: Real


def _plain(value: Real) -> Estimate:
    return Estimate(value, abs(value))


def _of(tally: Tally, factor: Real = 1) -> Estimate:
    return Estimate(factor * tally.value, abs(factor) * tally.size)


def _itself(x: Real) -> Real:
    return x


class Definitions:
    """The methods have the names and the options of those of `Distribution`, and take exact numbers."""

    def __init__(self, law: Law, machine: Machine) -> None:
        self.machine, self.mp = machine, machine.mp
        formulas = Formulas(machine)
        self.measure, self.number = Measure(law, formulas), formulas.number

    def _level(self, p: sp.Expr, side: int) -> Place | None:
        return self.measure.at_level(self.number(p), self.number(1 - p), side)

    def _heavy(self, toward: int) -> bool:
        return self.mp.isinf(self.measure.integral(_itself, self.measure.middle, toward).value)

    def _mass_beyond(self, x: sp.Expr, side: int, toward: int) -> Estimate:
        place = None if x.is_infinite else self.measure.at_x(self.number(x), side)
        if x == toward * sp.oo or place is None and toward == END and not x.is_infinite:
            return _plain(self.mp.zero)
        return _of(self.measure.integral(lambda x: 1, place, toward))

    def cdf(self, x: sp.Expr, side: str = "right") -> Estimate:
        """The atoms up to x plus the integral of the density; (1.1)."""
        return self._mass_beyond(x, _SIDES[side], START)

    def survival(self, x: sp.Expr) -> Estimate:
        """The atoms and the integral of the density beyond x."""
        return self._mass_beyond(x, END, END)

    def quantile(self, p: sp.Expr, side: str = "left") -> Estimate:
        """The least x with F(x) >= p, (1.2). The mass of the smaller tail is then integrated, as a check."""
        if p in (0, 1):
            return _plain(self.measure.end(END if p else START).x())
        place = self._level(p, _SIDES[side])
        assert place is not None
        point, piece = place.point, place.piece
        if not piece.smooth or point in (piece.start, piece.end):
            return _plain(point.x())
        self.measure.integral(lambda x: 1, place, START if point.below() < point.above() else END)
        drift = self._slope(place, END, inverse=True) * min(point.below(), point.above())
        return Estimate(point.x(), abs(point.x()) + self.mp.ldexp(drift, -16))

    def density(self, x: sp.Expr) -> Estimate:
        """A difference quotient of F; at a corner, on the right unless F is flat there."""
        at = self.number(x)
        for side in () if x.is_infinite else (END, START):
            place = self.measure.at_x(at, side)
            if place is None or not place.piece.smooth or side == START and place.point is place.piece.start:
                continue
            if self.machine.gap(place.piece.start.x, at) <= 0:
                return _plain(self._slope(place, side, inverse=False))
        return _plain(self.mp.zero)

    def quantile_density(self, p: sp.Expr) -> Estimate:
        """A difference quotient of Q; at a corner, on the left unless Q is flat there."""
        for side in (END,) if p == 0 else (START, END):
            if (place := self._level(p, side)) is not None and place.piece.smooth:
                return _plain(self._slope(place, side, inverse=True))
        return _plain(self.mp.zero)

    def _slope(self, place: Place, side: int, inverse: bool) -> Real:
        """The limit of dy/dx, or of dx/dy, from one side."""
        mp, gap, piece, t = self.mp, self.machine.gap, place.piece, place.point.t
        room = [abs(gap(corner.t, t)) for corner in (piece.start, piece.end)]
        unit = min([distance for distance in room if distance] + [mp.one])

        def quotient(depth: int) -> Real:
            step = side * mp.ldexp(unit, -depth * self.machine.bits)
            near = shifted(t, step) if mp.isfinite(t()) else self.number(-side * sp.S(2) ** (5 * depth))
            a, b = [piece.at(near), piece.at(shifted(near, step / 2**mp.prec))][::side]
            spare = MOST_SPARE_BITS + 16 * mp.prec
            upper, lower = (b.below, a.below) if b.below() < a.above() else (a.above, b.above)
            dx = self.machine.total(lambda: (b.x(), -a.x()), spare)
            dy = self.machine.total(lambda: (upper(), -lower()), spare)
            if not (dx and dy) and place.point not in (piece.start, piece.end):
                raise Unreached("the curve is too flat or too steep there for a difference quotient")
            rise, run = (dx, dy) if inverse else (dy, dx)
            return rise / run if run else mp.inf

        first, second = quotient(2), quotient(4)
        if first == second or abs(first - second) <= self.machine.epsilon * min(first, second):
            return second
        if place.point in (piece.start, piece.end) and second > 2 * first:
            return mp.inf
        if 2 * second < first:
            return mp.zero
        raise Unreached("a difference quotient does not settle")

    def _partial(self, x: sp.Expr, toward: int) -> Estimate:
        """E[(X - x)+], or towards START E[(x - X)+]."""
        if x.is_infinite:
            return _plain(self.mp.inf if x != toward * sp.oo or self._heavy(toward) else self.mp.zero)
        at = self.number(x)
        place = self.measure.at_x(at, toward)
        if place is None and toward == END:
            return _plain(self.mp.zero)
        tally = self.measure.integral(lambda x: toward * (x - at()), place, toward)
        return Estimate(tally.value, tally.size + self.mp.ldexp(abs(at()) * tally.mass, -32))

    def excess(self, x: sp.Expr) -> Estimate:
        """(3.11)."""
        return self._partial(x, END)

    def integrated_cdf(self, x: sp.Expr) -> Estimate:
        """(3.9)."""
        return self._partial(x, START)

    def superexpectation(self, x: sp.Expr) -> Estimate:
        """E[max(x, X)], (3.13)."""
        if x.is_infinite:
            return self.mean() if x == -sp.oo else _plain(self.mp.inf)
        at = self.number(x)
        if (place := self.measure.at_x(at, END)) is None:
            return _plain(at())
        tally, flat = self.measure.integral(_itself, place, END), at() * place.point.below()
        return Estimate(flat + tally.value, abs(flat) + tally.size)

    def _integral_of_quantile(self, p: Number, q: Number, toward: int, weight: Weight | None = None) -> Tally:
        whole = not (p() if toward == END else q())
        return self.measure.integral(_itself, None if whole else self.measure.at_level(p, q, toward), toward, weight)

    def integrated_quantile(self, p: sp.Expr) -> Estimate:
        """(3.10)."""
        if p in (0, 1):
            return self.mean() if p else _plain(self.mp.zero)
        return _of(self._integral_of_quantile(self.number(p), self.number(1 - p), START))

    def conjugate_superexpectation(self, p: sp.Expr) -> Estimate:
        """Minus the integral of Q from p to 1, (3.18)."""
        level, rest = self.number(p), self.number(1 - p)
        if level() >= 0 and rest() > 0:
            return _of(self._integral_of_quantile(level, rest, END), -1)
        return _plain(self.mp.ninf if self._heavy(END) else self.mp.zero if p == 1 else self.mp.inf)

    def _superquantile(self, p: Number, q: Number, order: int) -> Estimate:
        mp = self.mp
        if order == 1:
            return _of(self._integral_of_quantile(p, q, END), 1 / q())

        def depth(point: Point) -> Real:
            """log(q/s) at the survival probability s, through the level itself where that is the smaller."""
            s = point.above()
            return mp.log(q() / s) if s < 0.5 else -mp.log1p((p() - point.below()) / q())

        def density(point: Point) -> Real:
            return depth(point) ** (order - 1) / (mp.factorial(order - 1) * q()) if point.above() else mp.zero

        def integral(point: Point) -> Real:
            u = depth(point) if point.above() else mp.zero
            return point.above() / q() * mp.fsum(u**j / mp.factorial(j) for j in range(order))

        return _of(self._integral_of_quantile(p, q, END, Weight(density, integral)))

    def superquantile(self, p: sp.Expr, order: int = 1) -> Estimate:
        """The mean of Q over (p, 1), (1.6); for a higher order, under the weight that repeating this gives."""
        if order == 0 or p == 1:
            return self.quantile(p)
        return self._superquantile(self.number(p), self.number(1 - p), order)

    def _buffered(self, x: sp.Expr, order: int, upper: bool) -> Estimate:
        """The level at which the superquantile is x, (4.4), or if `upper` 1 minus that level."""
        mp, at = self.mp, self.number(x)
        least = self.superquantile(sp.S.Zero, order)
        if least.value != mp.inf and self.machine.gap(at, self.measure.end(END).x) >= 0:
            return _plain(mp.mpf(not upper))
        if least.value == mp.inf or x == -sp.oo or least.value > at() + self.machine.epsilon * least.size:
            return _plain(mp.mpf(upper))
        if mp.isfinite(least.value) and least.value >= at() - self.machine.epsilon * least.size:
            return Estimate(mp.mpf(upper), mp.one)

        def levels(u: Real) -> tuple[Number, Number]:
            return lambda: 1 / (1 + mp.exp(-u)), lambda: 1 / (1 + mp.exp(u))

        def miss(u: Real) -> Real:
            found = self._superquantile(*levels(u), order)
            error = (found.value - at()) / found.size if found.size else -at()
            return mp.asinh(error) if abs(error) > self.machine.epsilon else mp.zero

        place = self.measure.at_x(at, END)
        below, above = (place.point.below(), place.point.above()) if place is not None else (0, 0)
        u = crossing(self.machine, miss, mp.log(below / above) - order if below and above else 0, 1)
        steepness = abs(miss(u + 2.0**-10)) * 2**10
        if not steepness:
            raise Unreached("the superquantile is too flat there to be inverted")
        value, other = (level() for level in levels(u)[:: -1 if upper else 1])
        return Estimate(value, value * max(1, other / steepness))

    def superdistribution(self, x: sp.Expr, order: int = 1) -> Estimate:
        """(4.4)."""
        return self._buffered(x, order, upper=False) if order else self.cdf(x)

    def bpoe(self, x: sp.Expr, order: int = 1) -> Estimate:
        """1 minus the superdistribution."""
        return self._buffered(x, order, upper=True) if order else self.survival(x)

    def mean(self) -> Estimate:
        """(3.4)."""
        return _of(self.measure.integral(_itself, None, END))

    def variance(self) -> Estimate:
        """E[(X - E[X])**2]."""
        mean = self.mean()
        if self.mp.isinf(mean.value):
            return _plain(self.mp.inf)
        if self.machine.gap(self.measure.end(END).x, self.measure.end(START).x) == 0:
            return _plain(self.mp.zero)
        tally = self.measure.integral(lambda x: (x - mean.value) ** 2, None, END)
        return Estimate(tally.value, tally.size + self.mp.ldexp(mean.size * self.mp.sqrt(tally.size), -32))

    def std(self) -> Estimate:
        """The square root of the variance."""
        value, size = self.variance()
        return Estimate(self.mp.sqrt(value), size / self.mp.sqrt(value) if 0 < value < self.mp.inf else value)
