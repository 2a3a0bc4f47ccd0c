"""Regret, error and deviation, the minimisation formulas (1.11) and (4.8), and the estimates of Theorem 3."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from symrisk.convex import arc as axes
from symrisk.convex.arc import Arc, T
from symrisk.convex.chain import Chain
from symrisk.convex.objects import ConvexFunction
from symrisk.convex.potential import Potential
from symrisk.convex.recipe import Call, context_of
from symrisk.distribution import higher
from symrisk.distribution.distribution import Distribution, distribution
from symrisk.distribution.law import Law
from symrisk.errors import InvalidInputError, UndefinedError
from symrisk.numeric.value import is_estimated
from symrisk.special import integral
from symrisk.symbolic.cases import by_cases
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import less, resolve, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.signs import ZERO
from symrisk.symbolic.tidy import tidy


class _Problem:
    """A distribution with a level below 1 and an order of at least 1, all checked."""

    def __init__(self, X: Any, p: Any, tail: Any, order: Any = 1, top: bool = False) -> None:
        self.X = distribution(X, "X")
        self.level, (self.order, _) = X._level(p, tail), X._order(order)
        if not self.order.is_Integer or self.order < 1:
            raise InvalidInputError(f"the order must be a whole number of at least 1, not {order}")
        if not top and sign_of(1 - self.level, X._ctx) == ZERO:
            raise InvalidInputError("the level must be below 1, not 1: the formula divides by 1 - p")
        self.conditions = [sp.Rel(self.level, *end, evaluate=False) for end in ((0, ">"), (1, "<"))]
        self.conditions *= bool(symbols_of(self.level))

    def answer(self, question: Callable[[Law, sp.Expr], sp.Expr]) -> sp.Expr:
        """`question(law, level)` in every case of the parameters."""

        def compute(ctx: Context) -> sp.Expr:
            found = question(self.X._under(ctx), resolve(self.level, ctx))
            # To order the terms of a number SymPy works out its digits, which for an integral is dear.
            return found if found.is_number and is_estimated(found) else tidy(found, ctx)

        return by_cases(compute, context_of([*self.X.conditions, *self.conditions]))

    def regret(self, law: Law, level: sp.Expr) -> sp.Expr:
        """(1.11) or (4.7)."""
        if not higher.is_finite(law, self.order):
            return sp.oo
        return resolve(self.below(law).excess(sp.S.Zero), law.ctx) / (1 - level)

    def below(self, law: Law) -> Law:
        """The law whose quantiles are the superquantiles of the order below, to be integrated as (4.7) says."""
        lifted = higher.hardy_littlewood(law, self.order - 1)
        if lifted is not law and (_afresh, self.order) not in law.memo:
            law.memo[_afresh, self.order] = Law(Chain(map(_afresh, lifted.arcs)))
        return law.memo.get((_afresh, self.order), law)


def _afresh(arc: Arc) -> Arc:
    """The arc with its area integrated from its own formulas, unless that nests integrals or loses a closed form."""
    if arc.source is None or arc.kinked or arc.at.x.has(sp.Integral, sp.Sum):
        return arc
    plain = replace(arc, source=None)

    def area(toward: int) -> sp.Expr:
        if toward == axes.END and arc.area(toward).has(sp.Integral):
            above = integral(arc.at.x * derivative(arc.at.y, T), T, T, arc.high)
            return above - arc.at.x * (arc.end.y - arc.at.y)
        return arc.area(toward) if (own := plain.area(toward)).has(sp.Integral) and toward == axes.END else own

    return replace(arc, source=area)


def _less_the_mean(value: sp.Expr, law: Law, name: str) -> sp.Expr:
    mean = law.mean()
    if is_infinite(mean) and value == mean:
        raise UndefinedError(f"the {name} is undefined: it takes the mean, which is {mean}, from {value}")
    return sp.oo if is_infinite(mean) or is_infinite(value) else value - mean


def regret(X: Distribution, p: Any = None, order: Any = 1, *, tail: Any = None) -> sp.Expr:
    """The quantile regret E[max(0, X)]/(1 - p) of (1.11); of order 2, the superquantile regret (4.7)."""
    problem = _Problem(X, p, tail, order)
    return problem.answer(problem.regret)


def error_measure(X: Distribution, p: Any = None, order: Any = 1, *, tail: Any = None) -> sp.Expr:
    """The regret minus the mean; of order 1, the normalised Koenker-Bassett error."""
    problem = _Problem(X, p, tail, order)
    return problem.answer(lambda law, level: _less_the_mean(problem.regret(law, level), law, "error"))


def deviation(X: Distribution, p: Any = None, order: Any = 1, *, tail: Any = None) -> sp.Expr:
    """The superquantile of that order minus the mean."""
    problem = _Problem(X, p, tail, order, top=True)

    def question(law: Law, level: sp.Expr) -> sp.Expr:
        view = higher.superquantile(law.for_symbols if symbols_of(level) else law, problem.order)
        return _less_the_mean(resolve(view(level), law.ctx), law, "deviation")

    return problem.answer(question)


def regret_objective(X: Distribution, p: Any = None, order: Any = 1, *, tail: Any = None) -> ConvexFunction:
    """The function x + regret(X - x) of (1.11) and (4.8).

    Its minimum is the superquantile of that order, and its argmin that of the order below.
    """
    problem = _Problem(X, p, tail, order)

    def build(ctx: Context) -> Potential:
        law = X._under(ctx)
        if not higher.is_finite(law, problem.order):
            raise UndefinedError(f"the regret of order {order} is infinite at every x, so there is nothing to minimise")
        return _tilted(problem.below(law).potential(), resolve(problem.level, ctx))

    call = Call(regret_objective, "regret_objective({args})", (X, problem.level), (("order", problem.order),))
    return ConvexFunction._made(call, build, problem.conditions)._checked()


def _tilted(f: Potential, level: sp.Expr) -> Potential:
    """(f(x) - p*x)/(1 - p), for a superexpectation f."""
    arcs, mass = f.chain.arcs, 1 - level

    def corners(axis: int, k: int) -> sp.Expr:
        x = f.chain.corner(k).x if axis == axes.X and level != 0 else sp.S.Zero
        if is_infinite(x):
            return sp.oo
        return value if is_infinite(value := f.corner(axis, k)) else (value - level * x) / mass

    chain = Chain(arc.scaled(axes.Y, 1 / mass, -level / mass) for arc in arcs)
    return Potential(chain, [(v - level * arc.at.x) / mass for arc, v in zip(arcs, f.values, strict=True)], corners)


def superquantile_bounds(
    X: Distribution, p: Any = None, sharp: bool = False, *, tail: Any = None
) -> tuple[sp.Expr, sp.Expr]:
    """The mean, and the mean plus sigma/sqrt(1 - p), by Theorem 3(b). If `sharp`, plus sigma*sqrt(p/(1 - p))."""
    problem = _Problem(X, p, tail)

    def upper(law: Law, level: sp.Expr) -> sp.Expr:
        if sharp and not less(sp.S.Zero, level, law.ctx):
            return law.mean()
        if is_infinite(variance := law.variance()):
            return sp.oo
        return law.mean() + tidy(sp.sqrt(variance), law.ctx) * sp.sqrt((level if sharp else 1) / (1 - level))

    return X.mean(), problem.answer(upper)
