"""Arguments for dominance that hold for whole ranges of parameters. Each may raise `Undecided`."""

import sympy as sp

from symrisk.claims.comparison import Margin, density
from symrisk.claims.identity import vanishes
from symrisk.convex.arc import END, START, T, V, X, Y
from symrisk.distribution.law import Law
from symrisk.numeric.value import is_estimated
from symrisk.symbolic.bisection import log_ratio
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import difference, holds, less, same, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.normal import normal
from symrisk.symbolic.signs import NONNEGATIVE, POSITIVE
from symrisk.symbolic.steps import steps_of
from symrisk.symbolic.zeros import signed

_LEVELS = (sp.Rational(1, 4), sp.Rational(3, 4))


def by_jensen(margin: Margin, ctx: Context) -> bool | None:
    """A constant is at most as risky, at order 2, as any law whose mean is no better."""
    if margin.order == 1 or not same(*margin.first.support, ctx):
        return None
    if margin.is_infinite(margin.second):
        return True
    gap = difference(margin.second.mean(), margin.first.support[0]) * (-1 if margin.gains else 1)
    return None if is_estimated(gap) else holds(gap, NONNEGATIVE, ctx)


def by_location_and_scale(margin: Margin, ctx: Context) -> bool | None:
    """If Y is a + b*X, its quantiles and superquantiles are a + b times those of X, and the extreme ones decide."""
    first, second = margin.first, margin.second
    if margin.is_infinite(first) or margin.is_infinite(second):
        return margin.is_infinite(second)
    if (line := _line_between(first, second, ctx)) is None:
        return None
    shift, stretch, (low, high) = line[0], line[1] - 1, first.support
    if margin.order == 1:
        values = [low, high, first.quantile()(_LEVELS[0])]
    elif margin.gains:
        values = [low, first.mean(), 2 * first.integrated_quantile(sp.S.Half)]
    else:
        values = [first.mean(), high, first.superquantile(sp.S.Half)]
    values = values if all(map(is_infinite, values[:2])) else values[:2]
    gaps = [sp.sign(value) * stretch if is_infinite(value) else shift + stretch * value for value in values]
    if any(map(is_estimated, gaps)):
        return None
    return all(holds(normal(-gap if margin.gains else gap, ctx), NONNEGATIVE, ctx) for gap in gaps)


def _line_between(first: Law, second: Law, ctx: Context) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) if the second law is that of a + b*X, with b > 0."""
    views = first.cdf(), second.cdf()
    if len(views[0].knots) != len(views[1].knots):
        return None
    marks = [[knot.value for knot in view.knots[1:-1]] for view in views]
    if len(marks[0]) < 2:
        marks = [own + [law.quantile()(p) for p in _LEVELS] for own, law in zip(marks, (first, second), strict=True)]
    widths = [own[-1] - own[0] for own in marks]
    scale = sp.S.One if same(widths[0], widths[1], ctx) else widths[1] / widths[0]
    if scale.has(sp.nan, sp.zoo) or scale != 1 and any(sign_of(width, ctx) != POSITIVE for width in widths):
        return None
    shift = normal(marks[1][0] - (scale := normal(scale, ctx)) * marks[0][0], ctx)
    for k, (before, knot) in enumerate(zip(views[0].knots, views[0].knots[1:], strict=False), start=1):
        if not is_infinite(knot.value) and not same(shift + scale * knot.value, views[1].knots[k].value, ctx):
            return None
        gap = views[1].cell(2 * k).xreplace({V: shift + scale * V}) - views[0].cell(2 * k)
        if not vanishes(gap, ctx.within(V, before.value, knot.value)):
            return None
    return shift, scale


def by_density_ratio(margin: Margin, ctx: Context) -> bool | None:
    """Densities that cross once give order 1; if they cross twice, the means give order 2 (Karlin and Novikoff)."""
    laws = margin.first, margin.second
    arcs = [[arc for arc in law.arcs if arc.moves(Y)] for law in laws]
    if any(len(own) != 1 or not own[0].moves(X) or any(steps_of(c, T) for c in own[0].at) for own in arcs):
        return None
    (low, high), (other_low, other_high) = (law.support for law in laws)
    start, end = other_low if less(low, other_low, ctx) else low, other_high if less(other_high, high, ctx) else high
    if not less(start, end, ctx):
        return None
    first, second = (density(law).on_arc(law.arcs.index(own[0])) for law, own in zip(laws, arcs, strict=True))
    inside = ctx.within(V, start, end)
    if not inside.has(first, POSITIVE) or not inside.has(second, POSITIVE):
        return None
    # The log ratio of second to first falls from oo where only the second has mass, and rises from -oo likewise.
    slope = normal(derivative(log_ratio(second, first, inside), V), inside)
    moves = [1] * less(low, start, ctx) + [-1] * less(other_low, start, ctx)
    moves += [sign for *_, sign in signed(slope, V, start, end, ctx) if sign]
    moves += [1] * less(end, other_high, ctx) + [-1] * less(end, high, ctx)
    if set(moves) <= {-1 if margin.gains else 1}:
        return True
    if margin.order == 1 or moves != sorted(moves) or any(law.heavy(toward) for law in laws for toward in (START, END)):
        return None
    gap = difference(*(law.mean() for law in laws)) * (1 if margin.gains else -1)
    return None if is_estimated(gap) else holds(gap, NONNEGATIVE, ctx)
