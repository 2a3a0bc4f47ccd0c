"""Double-exponential quadrature: the one source of digits that are estimated and not certified.

The nodes go as near to an end as the integrand needs, and each is computed at the precision that its own ball asks
for. A rule with a fixed set of nodes loses the mass of a singularity such as (1 - p)**(-10/11) without a sign of it.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeAlias

from flint import arb, ctx

from symrisk.errors import PrecisionError, UndefinedError
from symrisk.numeric.precision import NAN, Real, epsilon, is_infinite, working
from symrisk.numeric.roots import chart

Function: TypeAlias = Callable[[arb], Real]
Problem: TypeAlias = Callable[[], tuple[Function, Real, Real]]
"""Gives the integrand and the two limits at the working precision."""

_GUARD_BITS = 32
_WIDE = 2
_FAR = 64
_MOST_SPLITS = 7
_MOST_EXTRA_BITS = 40_000


def integral(problem: Problem, exponents: Sequence[Function] = ()) -> arb:
    """The integral, with its estimated error as the radius.

    The range is cut at the peaks of each of `exponents`, so that a narrow bump cannot hide between two nodes.
    """

    @cache
    def at(bits: int) -> tuple[Function, Real, Real]:
        with working(bits):
            return problem()

    _, low, high = at(ctx.prec + _GUARD_BITS)
    if low > high:
        return -integral(lambda: _reversed(*at(ctx.prec)), exponents)
    if not low < high:
        width = arb(high - low)
        return width if width.is_zero() else width * at(ctx.prec + _GUARD_BITS)[0](arb(low).union(arb(high)))
    peaks = [peak for exponent in exponents for peak in _peaks(exponent, low, high)]
    cuts = sorted(place for place, _ in peaks) if any(narrow for _, narrow in peaks) else []
    cuts = [cut for k, cut in enumerate(cuts) if k == 0 or cut - cuts[k - 1] > epsilon(40) * (1 + abs(cut))]
    if not cuts and low < -_WIDE and high > _WIDE:  # the nodes are sparse in the middle, where formulas put their mass
        cuts = [arb(0)]
    ends: list[arb | None] = [None, *cuts, None]
    return sum((_Panel(at, a, b).total(_MOST_SPLITS) for a, b in zip(ends, ends[1:], strict=False)), arb(0))


def _reversed(function: Function, low: Real, high: Real) -> tuple[Function, Real, Real]:
    return function, high, low


class _Panel:
    """The part of the range between two exact points; None stands for a limit of the integral itself."""

    def __init__(self, at: Callable[[int], tuple[Function, Real, Real]], low: arb | None, high: arb | None) -> None:
        self.at, self.low, self.high = at, low, high
        self.bits = ctx.prec
        self.size = arb(0)  # the largest term so far
        self.best = arb(0)  # where it was
        self.unit = self._unit()

    def _unit(self) -> arb:
        """The scale of a ray: that of its end if the integrand has hardly fallen that far out, as a power does."""
        function, low, high = self.at(self.bits + _GUARD_BITS)
        low, high = low if self.low is None else self.low, high if self.high is None else self.high
        end = arb(high if is_infinite(low) else low)
        if is_infinite(low) == is_infinite(high) or not abs(end) > _FAR:
            return arb(1)
        stride = abs(end).mid() * (-1 if is_infinite(low) else 1)
        try:
            near, far = (abs(function(end + stride / k)) for k in (_FAR, 1))
        except UndefinedError:
            return arb(1)
        return arb(1) if far < near * epsilon(40) else abs(stride)

    def node(self, u: arb) -> tuple[arb, arb]:
        """The point and the weighted value for the abscissa u."""
        function, low, high = self.at(ctx.prec)
        low, high = low if self.low is None else self.low, high if self.high is None else self.high
        sinh, cosh = u.sinh_cosh()
        if is_infinite(low) or is_infinite(high):
            offset = (2 * sinh).exp() * self.unit
            point, weight = high - offset if is_infinite(low) else low + offset, 2 * cosh * offset
        else:
            small = (-3 * abs(sinh)).exp()
            offset = (high - low) * small / (1 + small)
            point, weight = low + offset if u < 0 else high - offset, 3 * cosh * offset / (1 + small)
        try:
            return point, weight * function(point)
        except UndefinedError:
            if abs(u) < 1:
                raise
            return point, NAN

    def term(self, u: arb) -> arb:
        bits = self.bits + _GUARD_BITS
        while True:
            with working(bits):
                _, value = self.node(u)
            if value.is_finite() and value.rad() <= epsilon(self.bits) * self.size.max(abs(value.mid())):
                break
            if bits > self.bits + _MOST_EXTRA_BITS or value.is_finite() and bits > 4 * self.bits and abs(u) < 2:
                break
            bits *= 2
        if not value.is_finite():
            raise PrecisionError("an integrand cannot be evaluated near an end of its range; the integral may diverge")
        if abs(value.mid()) > self.size:
            self.size, self.best = abs(value.mid()), u
        return value

    def reach(self, direction: int) -> tuple[int, arb]:
        """How many half steps it takes for the terms to vanish, and their sum.

        The scan goes on past a lull until it has covered every scale from the panel's width down to the precision.
        """
        _, low, high = self.at(self.bits + _GUARD_BITS)
        width = arb((high if self.high is None else self.high) - (low if self.low is None else self.low))
        scales = 0.7 * self.bits + (float(width.log()) if width.is_finite() and width > 1 else 0)
        total, needed = arb(0), 2
        for k in range(1, 2 * self.bits):
            try:
                value = self.term(arb(direction * k) / 2)
            except PrecisionError:
                if k > needed:
                    return needed, total
                raise
            total += value
            if not abs(value) <= epsilon(self.bits + 8) * self.size:
                needed = max(needed, k + 1)
            if k >= needed and 3 * math.sinh(min(k / 2, 100)) > scales:
                return needed, total
            if k > 24 and abs(value.mid()) >= self.size:
                break
        raise PrecisionError("an integrand does not die out at an end of its range; the integral may diverge")

    def total(self, splits: int) -> arb:
        centre = self.term(arb(0))
        (right, upper), (left, lower) = self.reach(1), self.reach(-1)
        estimate, change = (centre + upper + lower) / 2, arb(1)
        for level in range(1, self.bits.bit_length() + 1):
            step = epsilon(level + 1)
            fresh = sum((self.term(k * step) for k in range(1 - (left << level), right << level, 2)), arb(0))
            previous, estimate = estimate, estimate / 2 + fresh * step
            if self.size.is_zero():
                return estimate
            scale = abs(estimate.mid()).max(self.size * step)
            before, change = change, (abs((estimate - previous).mid()) / scale).mid()
            # The error of this rule squares at each level; credit it with the power 3/2 once that pace is seen.
            error = change * change.sqrt() if change < before * before.sqrt() else change
            if level > 1 and (error < epsilon(self.bits - 16) or change * scale < 8 * estimate.rad()):
                return estimate + arb(0, 1) * scale * error.max(epsilon(self.bits))
        if not splits:
            raise PrecisionError("quadrature did not converge; the integrand may oscillate or have a kink")
        with working(self.bits + _GUARD_BITS):
            cut = self.node(_climb(lambda u: abs(self.node(u)[1]), self.best - step, self.best + step))[0].mid()
        return _Panel(self.at, self.low, cut).total(splits - 1) + _Panel(self.at, cut, self.high).total(splits - 1)


def _peaks(exponent: Function, low: Real, high: Real) -> list[tuple[arb, bool]]:
    """The interior maxima of `exponent`, and whether each is narrow on the scale of a coarse scan."""
    place = chart(low, high)

    def height(u: arb) -> arb:
        try:
            value = arb(exponent(place(u)))
        except UndefinedError:
            return NAN
        return value.mid() if value.rel_one_accuracy_bits() > 8 else NAN

    grid = [(arb(k) / 8).sinh().mid() for k in range(-56, 57)]
    heights = [height(u) for u in grid]
    peaks = []
    for k in range(1, len(grid) - 1):
        if heights[k - 1] < heights[k] >= heights[k + 1]:
            narrow = 2 * heights[k] - heights[k - 1] - heights[k + 1] > 8
            peaks.append((place(_climb(height, grid[k - 1], grid[k + 1])).mid(), narrow))
    return [peak for peak in peaks if low < peak[0] < high]


def _climb(height: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """Ternary search for a maximum."""
    for _ in range(120):
        first, second = ((2 * low + high) / 3).mid(), ((low + 2 * high) / 3).mid()
        low, high = (first, high) if height(first).mid() < height(second).mid() else (low, second)
    return low
