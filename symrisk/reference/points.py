"""The hard points: the body, both far tails, and each atom, kink and end of the support with its neighbours."""

import math
from collections.abc import Callable, Iterable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from typing import TypeVar

import sympy as sp

from symrisk.convex.arc import T, X, Y
from symrisk.distribution.distribution import Distribution
from symrisk.errors import PrecisionError, UndecidedError
from symrisk.reference.numerals import nearest_double, plain_number, rational, written
from symrisk.reference.question import Question
from symrisk.special import Root
from symrisk.symbolic.digits import evaluate
from symrisk.symbolic.steps import steps_of

Item = TypeVar("Item")

_TAILS = "1e-300 1e-100 1e-30 1e-16 1e-12 1e-8 1e-4 0.001 0.01 0.025 0.05 0.1 0.25"
_LOWER = [sp.Rational(tail) for tail in _TAILS.split()]
LEVELS = (*_LOWER, sp.S.Half, *(1 - tail for tail in reversed(_LOWER)))
MOST_KNOTS = 66
_DIGITS = 40
_NEAR = Context(prec=15)
_SMALLEST = Decimal("1e-300")


def spread(items: list[Item], most: int) -> list[Item]:
    """At most `most` of the items, at even steps from the first to the last."""
    return items if len(items) <= most else [items[k * (len(items) - 1) // (most - 1)] for k in range(most)]


def _decimal(number: sp.Expr) -> Decimal | None:
    """The leading digits, if the number is of a size that a double can have."""
    found = plain_number(str(evaluate(number, _DIGITS)))
    return found if isinstance(found, Decimal) and (not found or -324 < found.adjusted() < 308) else None


def _found(function: Callable[[sp.Expr], sp.Expr], points: Iterable[sp.Expr]) -> Iterator[tuple[sp.Expr, Decimal]]:
    """The values that can be had, each with its digits. They only serve to choose points."""
    for point in points:
        try:
            if (digits := _decimal(value := function(point))) is not None:
                yield value, digits
        except (PrecisionError, UndecidedError):
            continue


def _knots(law: Distribution) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The x and the levels of the corners. Of a staircase, those of the steps at `LEVELS`."""
    arcs = law._under(law._ctx).arcs
    corners = [corner for arc in arcs for corner in (arc.start, arc.end)]
    xs, levels = ([c for c in dict.fromkeys(p[axis] for p in corners) if not c.is_infinite] for axis in (X, Y))
    xs, levels = spread(xs, MOST_KNOTS), spread(levels, MOST_KNOTS)
    if any(steps_of(formula, T) for arc in arcs for formula in arc.at):
        for x in dict(_found(law.quantile, LEVELS)):
            if not x.has(Root) and (before := law.cdf(x, side="left")) != (after := law.cdf(x)):
                xs, levels = [*xs, x], [*levels, before, after]
    return xs, levels


def _short(values: Iterable[Decimal], knots: Iterable[Decimal]) -> Iterator[sp.Expr]:
    """Each value with no more digits than keep it apart from the others and from the knots."""
    own = set(values)
    every = sorted(own.union(knots))
    for k, value in enumerate(every):
        if value in own:
            gaps = [abs(other - value) for other in every[max(k - 1, 0) : k + 2] if other != value]
            digits = 3 + max(0, value.adjusted() - min(gaps, default=value).adjusted())
            yield rational(Context(prec=min(digits, _DIGITS)).plus(value))


def _neighbours(knot: sp.Expr, is_level: bool) -> list[sp.Expr]:
    """Decimals just below and just above, about 15 digits away; for a high level, 15 digits of its tail."""
    if is_level and nearest_double(knot) > 0.5:
        return [1 - point for point in _neighbours(1 - knot, False)]
    if (digits := _decimal(knot)) is None:
        return []
    near = _NEAR.plus(digits)
    return list(map(rational, (_NEAR.next_minus(near), _NEAR.next_plus(near)) if near else (-_SMALLEST, _SMALLEST)))


def _order(point: sp.Expr, is_level: bool) -> tuple[Fraction, str]:
    if point.is_Rational:
        return Fraction(point.p, point.q), ""
    high = is_level and nearest_double(point) > 0.5
    size = Fraction(_decimal(1 - point if high else point) or 0)
    return 1 - size if high else size, written(point)


def hard_points(law: Distribution, question: Question, doubles: bool) -> list[sp.Expr]:
    """The default points of a table or an audit, in increasing order. With `doubles`, each is a double."""
    xs, levels = _knots(law)
    is_level, order = question.argument != "x", dict(question.options).get("order", 0)
    if is_level:
        knots, others = [1 - level for level in levels] if question.tail else levels, list(LEVELS)
    else:

        def place(level: sp.Expr) -> sp.Expr:
            return law.superquantile(level, order=order)

        knots = xs if not order else [x for x, _ in _found(place, spread(levels, MOST_KNOTS))] or xs
        body = [digits for _, digits in _found(place, LEVELS)] or [d for _, d in _found(law.quantile, LEVELS)]
        others = list(_short(body, (digits for _, digits in _found(sp.S, knots))))
    if doubles:
        near = [nearest_double(knot) for knot in knots]
        near += [math.nextafter(knot, toward) for knot in near for toward in (-math.inf, math.inf)]
        points = {rational(double) for double in (*near, *map(nearest_double, others)) if math.isfinite(double)}
    else:
        points = {*knots, *others, *(point for knot in knots for point in _neighbours(knot, is_level))}
    if is_level and question.name != "conjugate_superexpectation":
        points = {point for point in points if not point.is_Rational or 0 <= point.p <= point.q}
    return sorted(points, key=lambda point: _order(point, is_level))
