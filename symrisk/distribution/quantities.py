"""The quantities of a distribution, as users call them."""

from collections.abc import Callable
from typing import Any, Literal

import sympy as sp

from symrisk.convex.arc import V, X, Y
from symrisk.convex.objects import ConvexFunction, MonotoneRelation
from symrisk.convex.recipe import Recipe
from symrisk.convex.view import View
from symrisk.distribution import higher
from symrisk.distribution.law import Law
from symrisk.errors import InvalidInputError
from symrisk.symbolic import exact
from symrisk.symbolic.cases import by_cases
from symrisk.symbolic.context import Context, Contradiction, symbols_of
from symrisk.symbolic.decide import resolve, sign_of
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite
from symrisk.symbolic.signs import NEGATIVE, NONPOSITIVE, POSITIVE, ZERO
from symrisk.symbolic.tidy import tidy

Side = Literal["left", "right"]
HIGHEST_ORDER = 1_000


def _side(side: Any) -> int:
    if side not in ("left", "right"):
        raise InvalidInputError(f'side must be "left" or "right", not {side!r}')
    return BELOW if side == "left" else ABOVE


class Quantities(Recipe[Law]):
    """The half of `Distribution` that answers questions."""

    def _at_x(self, view: Callable[[Law], View], x: Any, ctx: Context | None = None) -> sp.Expr:
        x = self._exact(x, "x")

        def compute(ctx: Context) -> sp.Expr:
            law = self._under(ctx)
            return view(law.for_symbols if symbols_of(x) else law)(resolve(x, ctx))

        return by_cases(compute, ctx or self._ctx)

    def _level(self, p: Any, tail: Any) -> sp.Expr:
        if (p is None) == (tail is None):
            raise InvalidInputError("give either the level p or tail=1 - p" + (", not both" if p is not None else ""))
        name = "the level p" if tail is None else "the tail"
        given = self._exact(tail if p is None else p, name, suspect=True)
        if is_infinite(given) or NEGATIVE in (sign_of(given, self._ctx), sign_of(1 - given, self._ctx)):
            percent = (
                f'; for {given} percent write {float(given) / 100} or "{given}%"'
                if given.is_Integer and 1 < given < 100
                else ""
            )
            raise InvalidInputError(f"{name} must be from 0 to 1, not {tail if p is None else p}{percent}")
        return given if tail is None else 1 - given

    def _at_level(
        self, view: Callable[[Law], View], p: Any, tail: Any, ends: bool = False, ctx: Context | None = None
    ) -> sp.Expr:
        """Read by level. A symbolic level is taken inside (0, 1). With `ends`, 0 and 1 give the ends of the support."""
        level = self._level(p, tail)

        def compute(ctx: Context) -> sp.Expr:
            law, value = self._under(ctx), resolve(level, ctx)
            if not symbols_of(value):
                at_end = [sign_of(gap, ctx) == ZERO for gap in (value, 1 - value)] if ends else []
                return law.support[at_end.index(True)] if any(at_end) else view(law)(value)
            return view(law.for_symbols)(value, _inside_unit_interval(value, ctx))

        own_symbol = level.is_Symbol and level not in self.free_symbols
        return by_cases(
            compute, ctx or self._ctx, (lambda ctx: _inside_unit_interval(level, ctx)) if own_symbol else None
        )

    def _order(self, order: Any) -> tuple[sp.Expr, Context]:
        """The order, and the context in which a symbolic one is positive."""
        value = self._finite(order, "the order")
        if not symbols_of(value):
            if not value.is_Integer or not 0 <= value <= HIGHEST_ORDER:
                raise InvalidInputError(f"the order must be a whole number from 0 to {HIGHEST_ORDER}, not {order}")
            return value, self._ctx
        if self._ctx.has(value, NONPOSITIVE):
            raise InvalidInputError(f"a symbolic order must be positive, and {order} is not")
        return value, self._ctx.assume(value, POSITIVE)

    def cdf(self, x: Any, *, side: Side = "right") -> sp.Expr:
        """F(x) = P(X <= x), (1.1); with side="left", P(X < x)."""
        direction = _side(side)
        return self._at_x(lambda law: law.cdf(direction), x)

    def survival(self, x: Any) -> sp.Expr:
        """P(X > x), by a formula of its own."""
        return self._at_x(lambda law: law.survival, x)

    def density(self, x: Any) -> sp.Expr:
        """The density of the continuous part, (3.31)."""
        return self._at_x(lambda law: law.chain.slope(X), x)

    def quantile(self, p: Any = None, *, side: Side = "left", tail: Any = None) -> sp.Expr:
        """Q(p) = min{x : F(x) >= p}, (1.2); with side="right", Q+. At 0 and 1, the ends of the support."""
        direction = _side(side)
        return self._at_level(lambda law: law.quantile(direction), p, tail, ends=True)

    def quantile_density(self, p: Any = None, *, tail: Any = None) -> sp.Expr:
        """The derivative of Q between its jumps, (3.32)."""
        return self._at_level(lambda law: law.chain.slope(Y), p, tail)

    def superexpectation(self, x: Any) -> sp.Expr:
        """E_X(x) = E[max(x, X)], (3.13)."""
        return self._at_x(lambda law: law.superexpectation, x)

    def conjugate_superexpectation(self, p: Any = None, *, tail: Any = None) -> sp.Expr:
        """The conjugate of E_X, (3.18), on the whole line: it is oo outside [0, 1]."""
        if (p is None) == (tail is None):
            self._level(p, tail)
        level = self._exact(p, "p", suspect=True) if tail is None else 1 - self._exact(tail, "the tail", suspect=True)
        return self._at_x(lambda law: law.conjugate, level)

    def superquantile(self, p: Any = None, *, order: Any = 1, tail: Any = None) -> sp.Expr:
        """The mean of Q over (p, 1), (1.6), or CVaR. Each order is the superquantile of the one below; 0 is Q."""
        n, ctx = self._order(order)
        if n == 0:
            return self.quantile(p, tail=tail)
        return self._at_level(lambda law: higher.superquantile(law, law.ctx.reduce(n)), p, tail, ctx=ctx)

    def superdistribution(self, x: Any, *, order: Any = 1) -> sp.Expr:
        """The inverse of the superquantile function, (4.4)."""
        n, ctx = self._order(order)
        return self._at_x(lambda law: higher.superdistribution(law, law.ctx.reduce(n), upper=False), x, ctx)

    def bpoe(self, x: Any, *, order: Any = 1) -> sp.Expr:
        """The buffered probability of exceedance, 1 minus the superdistribution."""
        n, ctx = self._order(order)
        return self._at_x(lambda law: higher.superdistribution(law, law.ctx.reduce(n), upper=True), x, ctx)

    def excess(self, x: Any) -> sp.Expr:
        """E[max(0, X - x)], (3.11)."""
        return self._at_x(lambda law: law.excess, x)

    def integrated_cdf(self, x: Any) -> sp.Expr:
        """E[max(0, x - X)], (3.9)."""
        return self._at_x(lambda law: law.integrated_cdf, x)

    def integrated_quantile(self, p: Any = None, *, tail: Any = None) -> sp.Expr:
        """The integral of Q from 0 to p, (3.10)."""
        return self._at_level(lambda law: law.integrated_quantile, p, tail)

    value_at_risk = quantile
    cvar = superquantile

    def mean(self) -> sp.Expr:
        """E[X], (3.4). It may be infinite."""
        return self._ask(Law.mean)

    def variance(self) -> sp.Expr:
        """E[(X - E[X])**2]; oo if the mean is infinite."""
        return self._ask(Law.variance)

    def std(self) -> sp.Expr:
        """The standard deviation."""
        return self._ask(lambda law: tidy(sp.sqrt(law.variance()), law.ctx))

    def moment(self, n: Any) -> sp.Expr:
        """E[X**n]."""
        return self._ask(lambda law, n: law.expect(V**n), self._finite(n, "the order of the moment"))

    def expect(self, g: Any, x: Any) -> sp.Expr:
        """E[g(X)] for a formula g in x, (3.2)."""
        g, x = exact.formula(g, x, "the function", self.free_symbols)
        return self._ask(lambda law: law.expect(g.xreplace({x: V})))

    @property
    def support(self) -> sp.Set:
        """The closed interval from inf X to sup X."""
        low, high = (self._ask(lambda law, k=k: law.support[k]) for k in (0, 1))
        return sp.Interval(low, high)

    def characteristic_curve(self) -> MonotoneRelation:
        """The graph of F with its jumps filled in, (3.5)."""
        return self._derived("characteristic_curve", lambda ctx: self._under(ctx).chain, kind=MonotoneRelation)

    def superexpectation_function(self) -> ConvexFunction:
        """E_X as a convex function, Theorem 1."""
        return self._derived(
            "superexpectation_function", lambda ctx: self._under(ctx).potential(), kind=ConvexFunction
        )._checked()


def _inside_unit_interval(level: sp.Expr, ctx: Context) -> Context:
    try:
        return ctx.assume(level, POSITIVE).assume(1 - level, POSITIVE)
    except Contradiction:
        raise InvalidInputError(
            f"a symbolic level must be able to lie strictly between 0 and 1, and {level} is not"
        ) from None
