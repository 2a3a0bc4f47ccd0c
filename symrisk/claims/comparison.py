"""Dominance between two laws with no parameters: the sign, on the whole line, of a margin between two functions of x.

The line is cut at the knots of both laws. The slope of the margin of order 2 is minus that of order 1, whose slope is
the difference of the densities, and the laws know all their limits. So a tail is settled by the ratio of the densities,
however far out the curves cross.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from symrisk.claims.identity import vanishes
from symrisk.claims.sign import sign_in, signs_between
from symrisk.convex.arc import END, START, V, X
from symrisk.convex.view import View
from symrisk.distribution.law import Law
from symrisk.errors import UndecidedError
from symrisk.numeric.balls import rational
from symrisk.numeric.value import is_estimated, numeric_sign
from symrisk.symbolic.bisection import Bisection, Known, log_ratio
from symrisk.symbolic.context import NOTHING, symbols_of
from symrisk.symbolic.decide import difference
from symrisk.symbolic.limits import BELOW, is_infinite
from symrisk.symbolic.samples import rational_between
from symrisk.symbolic.signs import NEGATIVE, NONNEGATIVE, POSITIVE
from symrisk.symbolic.steps import steps_of, without_idle_steps
from symrisk.symbolic.zeros import in_order

_PROBES = 14


class Crossed(Exception):
    """The margin is certified to be negative at the point that is the argument."""


def at_least(first: sp.Expr, second: sp.Expr) -> bool:
    """Whether one extended real number is shown to be at least another."""
    return sign_in(difference(first, second), NONNEGATIVE, NOTHING) in NONNEGATIVE


@dataclass(frozen=True)
class Margin:
    """The function that is nowhere negative if `first` is at most as risky as `second`; (4.13), (4.14).

    It is the survival function, or the excess, of the second less that of the first. For `gains`, at order 2, the
    integrated distribution function takes the place of the excess.
    """

    first: Law
    second: Law
    order: int
    gains: bool = False

    def view(self, law: Law) -> View:
        """The function that is compared."""
        return law.survival if self.order == 1 else law.integrated_cdf if self.gains else law.excess

    def is_infinite(self, law: Law) -> bool:
        """Whether that function is infinite everywhere."""
        return self.order == 2 and law.heavy(START if self.gains else END)

    def cells(self) -> list[tuple[sp.Expr, sp.Expr]]:
        """The intervals between the knots of the two laws."""
        knots = (knot.value for law in (self.first, self.second) for knot in law.cdf().knots)
        return list(pairwise(in_order(knots, self.first.ctx)))

    def formulas(self, view: Callable[[Law], View], low: sp.Expr, high: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The formulas in V of a view of each law, on an interval with no knot in it."""
        point = rational_between(low, high)
        first, second = (view(law).cell(view(law).locate(point, law.ctx)[0]) for law in (self.first, self.second))
        return without_idle_steps(first, V, low, high, NOTHING), without_idle_steps(second, V, low, high, NOTHING)

    def gap(self, view: Callable[[Law], View], low: sp.Expr, high: sp.Expr) -> sp.Expr:
        """The second of those formulas less the first."""
        first, second = self.formulas(view, low, high)
        return second - first

    def value(self, law: Law, point: sp.Expr, from_below: bool = False) -> sp.Expr:
        """The compared function of a law at a finite point, or its limit there `from_below`."""
        return 1 - law.cdf(BELOW)(point) if from_below and self.order == 1 else self.view(law)(point)

    def limit(self, point: sp.Expr, from_below: bool) -> sp.Expr | None:
        """The limit of the margin; None if that is a difference of infinite means."""
        if not is_infinite(point):
            return self.value(self.second, point, from_below) - self.value(self.first, point, from_below)
        if self.order == 1 or from_below != self.gains:
            return sp.S.Zero
        first, second = self.first.mean(), self.second.mean()
        return None if is_infinite(first) and is_infinite(second) else (second - first) * (-1 if self.gains else 1)

    def forms(self, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
        """The margin on a cell, and an equal formula that does not cancel in the other tail."""
        own = self.gap(self.view, low, high)
        if self.order == 1:
            return [own, -self.gap(Law.cdf, low, high)]
        other = Margin(self.first, self.second, 2, not self.gains)
        if other.is_infinite(self.first) or other.is_infinite(self.second):
            return [own]
        return [own, other.gap(other.view, low, high) + self.limit(sp.oo if self.gains else -sp.oo, self.gains)]

    def probe(self, low: sp.Expr, high: sp.Expr) -> None:
        """Look for a crossing at points all over a cell and far into its ends."""
        forms = [form for form in self.forms(low, high) if not is_estimated(form)]
        points = Bisection(V, low, high, NOTHING).probes(_PROBES)
        for point in points if forms and symbols_of(forms[0]) else [rational_between(low, high)]:
            if point.is_Rational and not (steps_of(forms[0], V) and abs(point) > 10**5 if forms else True):
                found = (numeric_sign(form, {V: rational(point)}, spare=100) for form in forms)
                if next(filter(None, found), 0) < 0:
                    raise Crossed(point)

    def _known(self, low: sp.Expr, high: sp.Expr) -> Iterator[tuple[sp.Expr, Known]]:
        """The margin on a smooth cell with what is known of it, and then the same for its slope."""
        own, *others = self.forms(low, high)
        limits = {end: value for end in (low, high) if (value := self.limit(end, end == high)) is not None}
        if self.order == 1:
            yield own, Known(density_gap(*self.formulas(density, low, high), low, high), limits, tuple(others))
            return
        below = next(Margin(self.second, self.first, 1)._known(low, high))
        yield own, Known(below[0], limits, tuple(others))
        yield below

    def settle(self, low: sp.Expr, high: sp.Expr, formula: sp.Expr) -> None:
        """Show that the margin is not negative on a cell where it is the smooth `formula`; else raise."""
        inside = NOTHING.within(V, low, high)
        if V not in symbols_of(formula) or formula.is_polynomial(V):
            return self._exactly(low, high, formula)
        known = dict(self._known(low, high))
        own, (_, limits, _) = next(iter(known.items()))
        densities = self.formulas(density, low, high)
        # The margin is monotone, or concave, so its least value is at an end.
        simple = (
            vanishes(densities[0] - densities[1], inside) or densities[1] == 0 or self.order == 1 and 0 in densities
        )
        if simple and len(limits) == 2 and all(at_least(value, sp.S.Zero) for value in limits.values()):
            return None
        if is_estimated(own) or vanishes(own, inside):
            return self._exactly(low, high, formula)
        settled = True
        for a, b, before, after in Bisection(V, low, high, NOTHING, known).parts(own):
            if before == after == -1:
                raise Crossed(a if a == b else rational_between(a, b))
            if before != after:
                raise Crossed(negative_point(own, known, a, b))
            settled = settled and before is not None
        return None if settled else self._exactly(low, high, formula)

    def _exactly(self, low: sp.Expr, high: sp.Expr, formula: sp.Expr) -> None:
        found = sign_in(formula, NONNEGATIVE, NOTHING.within(V, low, high))
        settled = found in NONNEGATIVE or found == NEGATIVE or V not in symbols_of(formula)
        parts = [(low, high, found)] if settled else signs_between(formula, V, (low, high), NOTHING, NONNEGATIVE)
        for a, b, sign in parts:
            if sign == NEGATIVE:
                raise Crossed(a if a == b else rational_between(a, b))
        if any(sign not in NONNEGATIVE for *_, sign in parts):
            raise UndecidedError(f"the two could not be compared between {low} and {high}")


def density(law: Law) -> View:
    """The density of the continuous part."""
    return law.chain.slope(X)


def density_gap(first: sp.Expr, second: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """A function with the sign of one density less another: their log ratio, where both are positive."""
    inside = NOTHING.within(V, low, high)
    if inside.has(first, POSITIVE) and inside.has(second, POSITIVE):
        return log_ratio(first, second, inside)
    return first - second


def negative_point(margin: sp.Expr, known: dict[sp.Expr, Known], low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """A point of a box where a margin that changes its sign once in it is negative."""
    search = Bisection(V, low, high, NOTHING, known)
    for point in search.probes(3 * _PROBES):
        if search.sign_at(margin, point) == -1:
            return point
    raise UndecidedError(f"the two cross between {low} and {high}, but too near an end for a witness to be found")
