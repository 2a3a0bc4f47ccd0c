"""Superquantiles of any order, and the laws that have them as quantiles.

The superquantile of order n at the level p = 1 - q is Q(p) plus the integral, over x > Q(p), of g(1 - F(x)), where
g(s) = Q(n, log(q/s)) is an upper gamma ratio. This is one integral for every n, and its integrand is positive.
"""

from dataclasses import replace
from functools import cached_property

import sympy as sp

from symrisk.convex.arc import END, Arc, Point, T, V, X, Y
from symrisk.convex.view import Knot, View
from symrisk.distribution.distorted import across_gaps, distorted_mean
from symrisk.distribution.law import Law
from symrisk.errors import UndefinedError
from symrisk.special import Inverse, Root, Special, gamma_q, integral
from symrisk.symbolic.algebra import linear
from symrisk.symbolic.antiderivative import by_rules
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.definite import Integrand, total
from symrisk.symbolic.limits import ABOVE, BELOW, NoLimit, divergence, is_infinite
from symrisk.symbolic.normal import normal, normal_factors
from symrisk.symbolic.pieces import Piece
from symrisk.symbolic.signs import POSITIVE
from symrisk.symbolic.steps import crossing, one_sided, slope
from symrisk.symbolic.tidy import shortest, tidy

_U = sp.Dummy("u", real=True)
_HIGHEST_EXPANDED_ORDER = 12
_ORIGIN = "the law and the order of which this one is the Hardy-Littlewood transform"


def superquantile(law: Law, order: sp.Expr) -> View:
    """The superquantile of an order of at least 1, as a function of the level."""
    if order == 1:
        return law.superquantile
    if _ORIGIN in law.memo:
        origin, lift = law.memo[_ORIGIN]
        return superquantile(origin, order + lift)
    return _ladder(law, order).view


def _ladder(law: Law, order: sp.Expr) -> "_Ladder":
    if (_Ladder, order) not in law.memo:
        law.memo[_Ladder, order] = _Ladder(law, order)
    return law.memo[_Ladder, order]


def distortion(order: sp.Expr, tail: sp.Expr, mass: sp.Expr) -> sp.Expr:
    """g(tail), for the level 1 - `mass`."""
    depth = sp.log(mass / tail)
    if not _is_expanded(order):
        return gamma_q(order, depth)
    return tail / mass * sp.Add(*(depth**j / sp.factorial(j) for j in range(order)))


def _is_expanded(order: sp.Expr) -> bool:
    return bool(order.is_Integer and order <= _HIGHEST_EXPANDED_ORDER)


def _is_smooth(arc: Arc) -> bool:
    return not (arc.jumps(X) or arc.jumps(Y) or arc.kinked)


def _diverges(law: Law, order: sp.Expr) -> bool:
    """Far out, g(s) is a constant times s*log(1/s)**(n - 1)."""
    arc = law.arcs[-1]
    if law.heavy(END) or not arc.moves(Y) or not _is_smooth(arc):
        return law.heavy(END)
    tail = tidy(1 - arc.at.y, arc.inside)
    try:
        return bool(divergence(tail * (-sp.log(tail)) ** (order - 1) * slope(arc.at.x, T), T, arc.high, BELOW, law.ctx))
    except NoLimit:
        return False  # the integral then stands, and its quadrature will tell


def _logarithmic(arc: Arc, power: int, toward: int | None) -> sp.Expr | None:
    """The integral of s*log(s)**power dx, with s = 1 - y, if it is closed."""
    tail = tidy(1 - arc.at.y, arc.inside)
    if not arc.moves(Y):
        return arc.integral(tail * sp.log(tail) ** power, X, toward)
    part = Integrand(tail * sp.log(tail) ** power * slope(arc.at.x, T), T, arc.low, arc.high, arc.ctx)
    if _is_out_of_reach(tail, arc.inside) or by_rules(part.expr, T, arc.low, arc.high, arc.ctx) is None:
        return None
    found = part.above() if toward else part.whole()
    return None if found.has(sp.Integral) else found


def _is_out_of_reach(tail: sp.Expr, ctx: Context) -> bool:
    """Whether the logarithm of a tail is known to lead to no named function, so that a long search can be spared."""
    for base, exponent in normal_factors(tail, ctx)[1].items():
        if T in symbols_of(base) and base.has(Special, Root, sp.Integral):
            return True
        powers = [node for node in base.atoms(sp.Pow) if node.base == T and not (1 / node.exp).is_Integer]
        if base.is_Add and powers and not (exponent.is_Integer and exponent > 0):
            return True
    return False


def _with_short_dilogarithms(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """Euler's reflection often takes up the products of logarithms, which would cancel in a far tail."""
    reflected = {
        node: sp.pi**2 / 6 - sp.log(z) * sp.log(1 - z) - sp.polylog(2, tidy(1 - z, ctx))
        for node in expr.atoms(sp.polylog)
        if node.args[0] == 2 and symbols_of(z := node.args[1]) and ctx.has(z * (1 - z), POSITIVE)
    }
    return shortest([tidy(form, ctx) for form in (expr, expr.xreplace(reflected))], ctx) if reflected else expr


class _Ladder:
    """The superquantile of one order above the first."""

    def __init__(self, law: Law, order: sp.Expr) -> None:
        self.law, self.order, self.arcs = law, order, law.arcs
        self.expanded = _is_expanded(order)
        self._ahead: list[tuple[list[sp.Expr], sp.Expr]] = [
            ([sp.S.Zero] * (int(order) if self.expanded else 0), sp.S.Zero)
        ]
        self.view = law.constant(Y, sp.oo) if _diverges(law, order) else View(self.arcs, Y, self.along, self.at_knot)

    @cached_property
    def by_level(self) -> bool:
        """Whether to integrate elementary quantiles. That closes every order at once, or else keeps to one scale."""
        if not all(map(_is_smooth, self.arcs)):
            return False
        top = next(arc for arc in reversed(self.arcs) if arc.moves(Y))
        if self.expanded and not self._share(top, END)[1].has(sp.Integral):
            return False
        quantiles = (self.law.quantile().on_arc(k) for k, arc in enumerate(self.arcs) if arc.moves(Y))
        return not any(quantile.has(Inverse, Root, sp.LambertW) for quantile in quantiles)

    def _share(self, arc: Arc, toward: int | None) -> tuple[list[sp.Expr], sp.Expr]:
        """What one arc adds: the closed integrals of each power of the logarithm, or else one integral of g."""
        nothing, tail = self._ahead[0][0], tidy(1 - arc.at.y, arc.inside)
        if tail == 0 or not arc.moves(X):
            return nothing, sp.S.Zero
        weight = distortion(self.order, tail, 1 - V)
        if arc.jumps(X):
            smooth, gaps = across_gaps(arc, lambda s: distortion(self.order, s, 1 - V), toward)
            return _added(self._share(smooth, toward), (nothing, gaps))
        if not _is_smooth(arc) or not self.expanded and not arc.moves(Y):
            return nothing, arc.integral(weight, X, toward)
        closed: list[sp.Expr] = []
        while len(closed) < len(nothing) and (part := _logarithmic(arc, len(closed), toward)) is not None:
            closed.append(part)
        if self.expanded and len(closed) == self.order:
            return closed, sp.S.Zero
        return nothing, integral(weight * slope(arc.at.x, T), T, T if toward else arc.low, arc.high)

    def _from_corner(self, k: int) -> tuple[list[sp.Expr], sp.Expr]:
        while len(self._ahead) <= len(self.arcs) - k:
            self._ahead.append(_added(self._ahead[-1], self._share(self.arcs[-len(self._ahead)], None)))
        return self._ahead[len(self.arcs) - k]

    def _assembled(self, shares: tuple[list[sp.Expr], sp.Expr]) -> sp.Expr:
        """g expanded in powers of log(s)."""
        closed, rest = shares
        for power, part in enumerate(closed):
            series = sp.Add(*(sp.log(1 - V) ** m / sp.factorial(m) for m in range(len(closed) - power)))
            rest += (-1) ** power * part * series / (sp.factorial(power) * (1 - V))
        return rest

    def along(self, k: int) -> sp.Expr:
        """The formula in T and V on arc k."""
        if self.by_level:
            return self._over_levels(k, V)
        arc = self.arcs[k]
        found = arc.at.x + self._assembled(_added(self._share(arc, END), self._from_corner(k + 1)))
        if found.has(sp.polylog) and _is_smooth(arc):
            return _with_short_dilogarithms(found.xreplace({V: arc.at.y}), arc.inside)
        return found

    def at_knot(self, knot: Knot) -> sp.Expr:
        if knot.last == len(self.arcs):
            return self.law.support[1]
        if is_infinite(x := self.arcs[knot.last].start.x) or self.by_level and knot.value == 0:
            return distorted_mean(self.law, [Piece(sp.S.Zero, sp.S.One, distortion(self.order, T, sp.S.One))])
        if self.by_level:
            return self._over_levels(knot.last, knot.value)
        return x + self._assembled(self._from_corner(knot.last)).xreplace({V: knot.value})

    def _over_levels(self, k: int, level: sp.Expr) -> sp.Expr:
        """The mean of Q(1 - q*exp(-u)) under the gamma law of u with the order as its shape, which may be a symbol."""
        ctx = self.law.ctx.within(V, self.arcs[k].start.y, self.arcs[k].end.y)
        parts, first = [], sp.S.Zero
        for j, arc in list(enumerate(self.arcs))[k:]:
            if arc.moves(Y):
                last = sp.oo if arc.end.y == 1 else sp.log((1 - level) / (1 - arc.end.y))
                quantile = self.law.quantile().on_arc(j).xreplace({V: 1 - (1 - level) * sp.exp(-_U)})
                density = _U ** (self.order - 1) * sp.exp(-_U) / sp.gamma(self.order)
                if arc.moves(X):
                    inside = ctx.within(_U, first, last)
                    shift, rest = quantile.as_independent(_U, as_Add=True)
                    if _is_exponential_polynomial(normal(rest, inside)):
                        parts.append(Integrand(rest * density, _U, first, last, ctx).whole())
                    else:
                        parts.append(integral(tidy(rest, inside) * density, _U, first, last))
                    quantile = shift
                parts.append(quantile * (gamma_q(self.order, first) - gamma_q(self.order, last)))
                first = last
        return total(parts)


def _is_exponential_polynomial(expr: sp.Expr) -> bool:
    """Whether its product with a gamma density is a sum of others."""
    kernels = {node: sp.Dummy() for node in expr.atoms(sp.exp) if linear(node.args[0], _U)}
    return bool(expr.xreplace(kernels).is_polynomial(_U, *kernels.values()))


def _added(
    first: tuple[list[sp.Expr], sp.Expr], second: tuple[list[sp.Expr], sp.Expr]
) -> tuple[list[sp.Expr], sp.Expr]:
    return [a + b for a, b in zip(first[0], second[0], strict=True)], first[1] + second[1]


def is_finite(law: Law, order: sp.Expr) -> bool:
    """Whether the superquantiles of this order are finite below the level 1."""
    view = superquantile(law, order)
    return view.cell(2 * len(view.knots) - 2) != sp.oo


def hardy_littlewood(law: Law, order: sp.Expr) -> Law:
    """The law whose quantiles are the superquantiles of that order; (4.3). It keeps the atom at sup X."""
    if order == 0:
        return law
    if _ORIGIN in law.memo:
        origin, lift = law.memo[_ORIGIN]
        return hardy_littlewood(origin, order + lift)
    if (hardy_littlewood, order) not in law.memo:
        if not is_finite(law, order):
            raise UndefinedError(f"the superquantiles of order {order} are infinite, so they are no law's quantiles")
        arcs = [_lifted(law, order, k) for k in _below_top(law)]
        level = arcs[-1].end.y if arcs else sp.S.Zero
        arcs += [Arc.segment(Y, level, sp.S.One, law.support[1], law.ctx)] if level != 1 else []
        law.memo[hardy_littlewood, order] = Law.of(arcs, Y)
        law.memo[hardy_littlewood, order].memo[_ORIGIN] = law, order
    return law.memo[hardy_littlewood, order]


def _below_top(law: Law) -> list[int]:
    """The arcs that carry mass, other than an atom at sup X."""
    found = [k for k, arc in enumerate(law.arcs) if arc.moves(Y)]
    last = found[-1]
    while found and found[-1] == last and not law.arcs[last].moves(X):
        last = found.pop() - 1
    return found


def _lifted(law: Law, order: sp.Expr, k: int) -> Arc:
    arc, view = law.arcs[k], superquantile(law, order)
    start, end = (Point(view(y), y) for y in (arc.start.y, arc.end.y))

    def area(toward: int) -> sp.Expr | None:
        """The next order integrates this one, so nothing new is integrated here."""
        if toward != END or not is_finite(law, order + 1):
            return sp.oo if toward == END else None
        next_order = superquantile(law, order + 1)
        beyond = 0 if end.y == 1 else (1 - end.y) * next_order(end.y)
        above = (1 - lifted.at.y) * _on_arc(law, order + 1, k, lifted.at.y != arc.at.y) - beyond
        return above - lifted.at.x * (end.y - lifted.at.y)

    by_level = arc.jumps(X) or arc.jumps(Y) or arc.kinked
    if by_level:
        lifted = Arc(
            Point(_on_arc(law, order, k, True), T), start.y, end.y, start, end, law.ctx, area, True, kinked=True
        )
    else:
        lifted = replace(
            arc, at=Point(_on_arc(law, order, k, False), arc.at.y), start=start, end=end, source=area, declared=False
        )
    return lifted


def _on_arc(law: Law, order: sp.Expr, k: int, by_level: bool) -> sp.Expr:
    """The superquantile along arc k, in the arc's own parameter or with the level as the parameter."""
    arc = law.arcs[k]
    if by_level:
        return one_sided(superquantile(law, order).on_arc(k), V, ABOVE).xreplace({V: T})
    formula = next(law.superquantile_along(k)) if order == 1 else _ladder(law, order).along(k)
    return tidy(formula.xreplace({V: arc.at.y}), arc.inside)


def superdistribution(law: Law, order: sp.Expr, upper: bool) -> View:
    """(4.4), or if `upper` 1 minus it."""
    if order != 0 and not is_finite(law, order):
        return law.constant(X, sp.S.One if upper else sp.S.Zero)
    lifted = hardy_littlewood(law, order)
    view = lifted.survival if upper else lifted.cdf()
    if order != 1 or not any(arc.jumps(Y) for arc in law.arcs):
        return view
    if (superdistribution, upper) not in law.memo:
        origin = dict(zip((j for j, arc in enumerate(lifted.arcs) if arc.moves(Y)), _below_top(law), strict=False))

        def along(j: int) -> sp.Expr:
            if j not in origin or not law.arcs[origin[j]].jumps(Y):
                return view.on_arc(j)
            return _buffered(law, origin[j]) if upper else 1 - _buffered(law, origin[j])

        law.memo[superdistribution, upper] = View(lifted.arcs, X, along, lambda knot: view(knot.value), side=ABOVE)
    return law.memo[superdistribution, upper]


def _buffered(law: Law, k: int) -> sp.Expr:
    """On a staircase, bPOE is excess(t)/(V - t) at the first t whose tail has a mean of at least V: an exact search."""
    arc = law.arcs[k]
    excess = tidy(law.partial_expectation(END, k).xreplace({V: arc.at.x}), arc.inside)
    tail_mean = tidy(arc.at.x + excess / tidy(1 - arc.at.y, arc.inside), arc.inside)
    t = crossing(tail_mean, T, arc.low, arc.high, V, BELOW, law.ctx)
    return (excess / (V - arc.at.x)).xreplace({T: t})
