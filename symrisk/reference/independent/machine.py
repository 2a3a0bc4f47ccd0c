"""A private mpmath context with a budget of work, and sums that do not lose digits to cancellation."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import mpmath

Real: TypeAlias = Any
"""An `mpf` of a machine's own context."""
Number: TypeAlias = Callable[[], Real]
"""An exact number: it can be had again at a higher precision, as when it is 1e-300 short of an end."""

GUARD = 48
"""The bits that are carried beyond those that are wanted."""
MOST_SPARE_BITS = 8_000
_TOLERATED_LOSS = 12


class Unreached(Exception):
    """The independent route cannot have the digits. The message says why."""


class Machine:
    """Arithmetic for one run that aims at `bits` bits. Two numbers equal to `tie_bits` bits more count as equal."""

    def __init__(self, bits: int, tie_bits: int, work: int, horizon: int) -> None:
        self.mp = mpmath.MPContext()
        self.mp.prec = bits + GUARD
        self.bits, self.tie_bits, self.work = bits, tie_bits, work
        self.epsilon = self.mp.ldexp(1, -bits)
        self.horizon = horizon
        """An integral is taken to diverge if it has not begun to fall at a distance of 2**horizon, or its inverse."""
        self.divergent_size = self.mp.zero
        """The most that such an integral had reached by then."""

    def spend(self, work: int) -> None:
        """Count work, in arithmetic operations at the usual precision. More than a few are taken to be products."""
        self.work -= work * (1 + self.mp.prec // (2 * self.bits + 400)) ** (2 if work > 8 else 1)
        if self.work < 0:
            raise Unreached("it would take too much work")

    def steadied(self, attempt: Callable[[], tuple[Real, Real]], spare: int = MOST_SPARE_BITS) -> tuple[Real, bool]:
        """The value of `attempt`, which also gives the bits that it lost, and whether `spare` bits made up for them."""
        value, lost = attempt()
        extra = 0
        while lost > extra + _TOLERATED_LOSS:
            if extra >= spare:
                return value, False
            # A loss of nearly every bit says only that the true loss is at least as large.
            extra = min(spare, int(lost) + 8 if lost < self.mp.prec + extra - 16 else 2 * extra + self.mp.prec)
            with self.mp.extraprec(extra):
                value, lost = attempt()
        return value, True

    def total(self, terms: Callable[[], Sequence[Real]], spare: int = MOST_SPARE_BITS) -> Real:
        """A sum, right in its leading bits. It is 0 if `spare` more bits do not tell it from 0."""
        mp = self.mp

        def attempt() -> tuple[Real, Real]:
            parts = terms()
            value = mp.fsum(parts)
            if not mp.isfinite(value) or not any(parts):
                return value, 0
            return value, max(map(mp.mag, parts)) - mp.mag(value)

        value, steady = self.steadied(attempt, spare)
        return value if steady else mp.zero

    def gap(self, first: Number, second: Number) -> Real:
        """first - second, or 0 at a tie."""
        if first is second:
            return self.mp.zero
        value = self.total(lambda: (first(), -second()), self.tie_bits)
        return self.mp.zero if self.mp.isnan(value) and first() == second() else value


def shifted(number: Number, offset: Real) -> Number:
    """number + offset, however small the offset."""
    return lambda: number() + offset
