"""Roots inside a bracket with checked signs, and double-exponential quadrature that is anchored at the ends."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from symrisk.reference.independent.machine import Machine, Number, Real, Unreached, shifted

_FARTHEST = 2**30
"""The largest logarithm of a distance that is ever looked at."""


def crossing(machine: Machine, f: Callable[[Real], Real], start: Real, stride: Real, close: Real = 0) -> Real:
    """The zero of a function that increases along the whole line, or a point where it is within `close` of zero."""
    mp = machine.mp
    a, fa = mp.mpf(start), f(mp.mpf(start))
    b, fb = a, fa
    while fa * fb > 0 and abs(fb) > close:
        if stride > _FARTHEST:
            raise Unreached("no bracket was found for a root")
        a, fa = b, fb
        b, stride = b - mp.sign(fb) * stride, 2 * stride if stride > 2**-6 else mp.sqrt(stride)
        fb = f(b)
    widths = [mp.inf] * 4
    while abs(fb) > close and (width := abs(b - a)) > 2 * (least := mp.ldexp(max(1, abs(b)), 20 - mp.prec)):
        machine.spend(20)
        if mp.isfinite(fa) and mp.isfinite(fb) and 2 * width < widths[-4]:
            step = min(max(width * fb / (fb - fa), least), width - least)
        else:
            step = width / 2
        widths.append(width)
        c = b + mp.sign(a - b) * step
        fc = f(c)
        if mp.sign(fc) != mp.sign(fb):
            a, fa = b, fb
        else:  # Anderson and Bjorck's rule, which keeps the far end of the bracket moving
            fa *= 1 - fc / fb if abs(fc) < abs(fb) < mp.inf else 0.5
        b, fb = c, fc
    if mp.isnan(fb):
        raise Unreached("an equation has no value inside its bracket")
    return b


class Chart:
    """An interval stretched over the whole line, so that a power of the distance from an end is an exponential."""

    def __init__(self, machine: Machine, low: Number, high: Number) -> None:
        self.machine, self.mp, self.low, self.high = machine, machine.mp, low, high
        self._bounded = self.mp.isfinite(low()), self.mp.isfinite(high())
        self._length = machine.total(lambda: (high(), -low()))

    def point(self, u: Real) -> tuple[Number, Real]:
        """The point with the coordinate u, as a distance from the nearer end, and its derivative."""
        mp = self.mp
        if not any(self._bounded):
            return shifted(lambda: mp.zero, mp.sinh(u)), mp.cosh(u)
        if all(self._bounded):
            share = 1 / (1 + mp.exp(abs(u)))
            distance, rate, from_low = self._length * share, self._length * share * (1 - share), u < 0
        else:
            from_low = self._bounded[0]
            distance = rate = mp.exp(u if from_low else -u)
        return shifted(self.low, distance) if from_low else shifted(self.high, -distance), rate

    def coordinate(self, t: Number) -> Real:
        """The inverse of `point`; infinite at the ends."""
        if t in (self.low, self.high):
            return self.mp.ninf if t is self.low else self.mp.inf
        if not any(self._bounded) or self.mp.isinf(t()):
            return self.mp.asinh(t())
        after = self.machine.total(lambda: (t(), -self.low())) if self._bounded[0] else self.mp.one
        before = self.machine.total(lambda: (self.high(), -t())) if self._bounded[1] else self.mp.one
        return log_ratio(self.machine, after, before)


def solve(machine: Machine, f: Callable[[Number], Real], low: Number, high: Number, close: Real = 0) -> Number:
    """The zero of a function that increases from `low` to `high`."""
    chart = Chart(machine, low, high)
    return chart.point(crossing(machine, lambda u: f(chart.point(u)[0]), 0, 1, close))[0]


def log_ratio(machine: Machine, first: Real, second: Real) -> Real:
    """log(first/second) for two masses, one of which may have vanished. Tails are nearly straight on this scale."""
    if first <= 0 or second <= 0:
        return machine.mp.inf if first > second else -machine.mp.inf if first < second else machine.mp.zero
    return machine.mp.log(first / second)


class Quadrature:
    """The tanh-sinh rule, or towards infinity the exp-sinh rule, for several integrands at once."""

    def __init__(self, machine: Machine) -> None:
        self.machine, self.mp = machine, machine.mp
        self._nodes: dict[float, tuple[Real, Real]] = {}

    def _node(self, u: float) -> tuple[Real, Real]:
        """exp(pi*sinh(u)/2), and the derivative of its logarithm."""
        if u not in self._nodes:
            self._nodes[u] = self.mp.exp(self.mp.pi * self.mp.sinh(u) / 2), self.mp.pi * self.mp.cosh(u) / 2
        return self._nodes[u]

    def _rule(self, low: Number, high: Number, scale: Real) -> Callable[[float], tuple[Number, Real]]:
        """The point and the weight at u."""
        length = self.machine.total(lambda: (high(), -low()))
        anchor, sign = (low, 1) if self.mp.isfinite(low()) else (high, -1)

        def bounded(u: float) -> tuple[Number, Real]:
            size, rate = self._node(abs(u))
            share = 1 / (1 + size * size)
            point = shifted(low, length * share) if u < 0 else shifted(high, -length * share)
            return point, 2 * length * rate * share * (1 - share)

        def endless(u: float) -> tuple[Number, Real]:
            size, rate = self._node(u)
            return shifted(anchor, sign * scale * size), scale * size * rate

        return bounded if self.mp.isfinite(length) else endless

    def integrals(
        self, f: Callable[[Number], Sequence[Real]], low: Number, high: Number, scale: Real, floors: Sequence[Real]
    ) -> tuple[list[Real], list[Real]] | None:
        """The integrals of f and of its size, or None if they do not settle. One end must be finite.

        `scale` is a typical distance on a half line. What is small beside `floors` does not matter.
        """
        mp, rule = self.mp, self._rule(low, high, scale)
        sums, sizes, reach = [mp.zero] * len(floors), [mp.zero] * len(floors), {1: 0.0, -1: 0.0}
        settled, before = self.machine.epsilon**0.8, None
        for level in range(1, self.machine.bits.bit_length() + 1):
            h = 2.0**-level
            for side in (1, -1):
                last = [mp.zero] * len(floors)
                for u in _abscissas(level, side):
                    if level > 1 and abs(u) > reach[side]:
                        break
                    point, weight = rule(u)
                    terms = [value * weight for value in f(point)]
                    self.machine.spend(10)
                    sums = [total + term for total, term in zip(sums, terms, strict=True)]
                    sizes = [size + abs(term) for size, term in zip(sizes, terms, strict=True)]
                    if not all(map(mp.isfinite, terms)):
                        raise Unreached("the law's formula overflows at a point where it is needed")
                    if level == 1:
                        reach[side] = abs(u)
                        if abs(u) > 1 and self._negligible(terms, last, sizes, floors):
                            break
                        if (growth := self._divergence(terms, last, u, side)) is not None:
                            self.machine.divergent_size = max(self.machine.divergent_size, h * sizes[-1])
                            return [total + more for total, more in zip(sums, growth, strict=True)], sizes
                        last = terms
            now = [h * total for total in sums]
            if level > 2 and all(
                abs(new - old) <= settled * max(h * size, floor)
                for new, old, size, floor in zip(now, before or now, sizes, floors, strict=True)
            ):
                return now, [h * size for size in sizes]
            before = now
        return None

    def _negligible(self, terms: list[Real], last: list[Real], sizes: list[Real], floors: Sequence[Real]) -> bool:
        return all(
            abs(term) <= min(abs(old), self.machine.epsilon * max(size, floor) / 1024)
            for term, old, size, floor in zip(terms, last, sizes, floors, strict=True)
        )

    def _divergence(self, terms: list[Real], last: list[Real], u: float, side: int) -> list[Real] | None:
        """Infinity for each integrand that has not begun to fall at the machine's horizon."""
        size, rate = self._node(abs(u))
        if self.mp.mag(size) < self.machine.horizon:
            return None
        ratio = (1 - self.machine.epsilon) * rate / self._node(abs(u - side / 2))[1]
        growing = [abs(term) >= ratio * abs(old) > 0 for term, old in zip(terms, last, strict=True)]
        if any(growing) and not growing[0]:
            return [self.mp.sign(term) * self.mp.inf if up else 0 for term, up in zip(terms, growing, strict=True)]
        if self.mp.mag(size) > _FARTHEST:
            raise Unreached("an integral falls off too slowly at one end")
        return None


def _abscissas(level: int, side: int) -> Iterator[float]:
    """The points that a level adds on one side, from the middle outwards."""
    steps = count(0 if side > 0 else 1) if level == 1 else count(1, 2)
    return (side * step * 2.0**-level for step in steps)
