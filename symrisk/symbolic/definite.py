"""Definite integrals: infinite by analysis, closed through an antiderivative, or left standing."""

from itertools import pairwise

import sympy as sp

from symrisk.errors import UndefinedError
from symrisk.special import integral
from symrisk.symbolic.algebra import coefficients
from symrisk.symbolic.antiderivative import antiderivative, by_rules
from symrisk.symbolic.complete import complete_integral
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import difference
from symrisk.symbolic.limits import ABOVE, BELOW, NoLimit, divergence, is_infinite, limit
from symrisk.symbolic.signs import POSITIVE
from symrisk.symbolic.tidy import tidy


def total(values: list[sp.Expr]) -> sp.Expr:
    """The sum of extended reals."""
    infinite = {value for value in values if is_infinite(value)}
    if len(infinite) == 2:
        raise UndefinedError("the integral is undefined: its positive and its negative part are both infinite")
    return infinite.pop() if infinite else sp.Add(*values)


class Integrand:
    """A function that is smooth on (low, high), to be integrated from either end. `known` is an antiderivative."""

    def __init__(
        self, expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, known: sp.Expr | None = None
    ) -> None:
        self.expr, self.variable, self.low, self.high, self.ctx, self.known = expr, variable, low, high, ctx, known

    def antiderivative(self) -> sp.Expr | None:
        """A closed antiderivative, if one is found."""
        if self.known is not None:
            return self.known
        return antiderivative(self.expr, self.variable, self.low, self.high, self.ctx)

    def below(self) -> sp.Expr:
        """The integral from `low` to the variable."""
        return self._from(self.low, ABOVE)

    def above(self) -> sp.Expr:
        """The integral from the variable to `high`."""
        return self._from(self.high, BELOW)

    def whole(self) -> sp.Expr:
        """The integral from `low` to `high`."""
        if self.expr == 0:
            return self.expr
        ends = ((self.low, ABOVE), (self.high, BELOW))
        if infinite := total([self._divergence(*end) for end in ends]):
            return infinite
        if self.known is None and by_rules(self.expr, self.variable, self.low, self.high, self.ctx) is None:
            parts = [
                Integrand(self.expr, self.variable, a, b, self.ctx)
                for a, b in pairwise(
                    [self.low, *centres(self.expr, self.variable, self.low, self.high, self.ctx), self.high]
                )
            ]
            if len(parts) > 1 and all(by_rules(p.expr, p.variable, p.low, p.high, p.ctx) is not None for p in parts):
                return sp.Add(*(part.whole() for part in parts))
            if (known := complete_integral(self.expr, self.variable, self.low, self.high, self.ctx)) is not None:
                return known
        start, end = (self._value(*end) for end in ends)
        if start is not None and end is not None:
            return total([end, -start])
        known = complete_integral(self.expr, self.variable, self.low, self.high, self.ctx)
        return self._standing(self.low, self.high) if known is None else known

    def _from(self, end: sp.Expr, side: int) -> sp.Expr:
        if self.expr == 0:
            return self.expr
        if infinite := self._divergence(end, side):
            return infinite
        value = self._value(end, side)
        if value is None:
            return self._standing(*(end, self.variable)[::side])
        return -side * value if is_infinite(value) else side * (self.antiderivative() - value)

    def _divergence(self, end: sp.Expr, side: int) -> sp.Expr:
        try:
            sign = divergence(self.expr, self.variable, end, side, self.ctx)
        except NoLimit:
            return sp.S.Zero  # the antiderivative's limit, or the quadrature, will tell
        return sign * sp.oo if sign else sp.S.Zero

    def _value(self, end: sp.Expr, side: int) -> sp.Expr | None:
        found = self.antiderivative()
        try:
            return None if found is None else limit(found, self.variable, end, side, self.ctx)
        except NoLimit:
            return None

    def _standing(self, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        body = tidy(self.expr, self.ctx.within(self.variable, self.low, self.high))
        return integral(body, self.variable, low, high)


def centres(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> list[sp.Expr]:
    """The point, if there is one inside the interval, about which a kernel such as exp(-(t - m)**4) is even.

    On each side of it the rules apply, though no one formula covers both.
    """
    if (line := coefficients(expr, variable)) is not None and len(line) < 100:
        return []
    for node in sp.preorder_traversal(expr):
        inside = node.args[0] if isinstance(node, sp.exp) or node.is_Pow and not node.exp.is_positive else None
        terms = coefficients(inside, variable) if inside is not None and variable in symbols_of(inside) else None
        if terms is not None and len(terms) % 2 and len(terms) > 2:
            centre = tidy(-terms[-2] / ((len(terms) - 1) * terms[-1]), ctx)
            if ctx.has(difference(centre, low), POSITIVE) and ctx.has(difference(high, centre), POSITIVE):
                return [centre]
    return []
