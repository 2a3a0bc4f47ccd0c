"""Second routes: each starts from a plain formula, and knows nothing of the distribution behind it."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy as sp

import symrisk as sr
from derivations.instances import p, t, u, x


def integral(integrand: sp.Expr, variable: sp.Symbol, low: Any, high: Any, given: Sequence[Any] = ()) -> sp.Expr:
    """An ordinary integral, as the Stieltjes integral against the identity."""
    return sr.MonotoneRelation.from_function(t, t, (low, high), given=given).integral(integrand, variable)


@cache
def tail_average(function: sp.Expr) -> sp.Expr:
    """The average over (p, 1) of a formula in u."""
    return sr.Uniform(p, 1).assuming(p > 0).expect(function, u)


def limit(formula: sp.Expr, variable: sp.Symbol, point: Any, side: str = "+") -> sp.Expr:
    """SymPy's one-sided limit, taken on the branch of the formula that applies there."""
    step, point = sp.Dummy(positive=True), sp.S(point)
    near = sp.sign(point) / step if point.is_infinite else point + (step if side == "+" else -step)
    branch = (
        formula.subs(variable, near)
        .rewrite(sp.Max, sp.Min, sp.Piecewise)
        .replace(
            lambda part: part.is_Relational, lambda test: test.func((test.lhs - test.rhs).as_leading_term(step), 0)
        )
    )
    return branch if branch.is_infinite else sp.limit(branch, step, 0)


@cache
def graph_of_cdf(X: sr.Distribution) -> sr.MonotoneRelation:
    """The formula for F, read back and with its jumps filled in."""
    return sr.MonotoneRelation.from_function(X.cdf(x), x)


@cache
def graph_of_quantile(X: sr.Distribution) -> sr.MonotoneRelation:
    """The formula for Q, read back and with its jumps filled in."""
    return sr.MonotoneRelation.from_function(X.quantile(p), p, (0, 1))


@cache
def read_back(formula: sp.Expr) -> sr.ConvexFunction:
    """A formula in x as a convex function, which is differentiated anew. One that is not convex is refused."""
    return sr.ConvexFunction(formula, x)


def minimisers(f: sr.ConvexFunction) -> tuple[sp.Expr, sp.Expr]:
    """The least and the greatest minimiser, as formulas in the parameters."""
    slopes = f.subdifferential().inverse()
    return slopes.lower(0), slopes.upper(0)
