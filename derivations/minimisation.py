"""Sections 1 and 4: one convex minimisation gives the quantile and the superquantile together."""

from functools import partial

import sympy as sp

import symrisk as sr
from derivations.coherency import axioms
from derivations.instances import EXPONENTIAL, HALF, MIXED, PAIR, UNIFORM, UNIT, ZERO, R, b, h, named, p, u, x
from derivations.routes import graph_of_cdf, integral, minimisers
from derivations.runner.findings import Findings, claim, premise
from derivations.runner.pages import Page

page = Page("The minimisation formula")


def regret_axioms(order: int) -> Findings:
    """The four lines of (1.12) and (4.9), on the pair J and on the exponential family."""

    def regret(X: sr.Distribution) -> sp.Expr:
        return sr.regret(X, p, order)

    first, second, X = PAIR.marginal(0), PAIR.marginal(1), EXPONENTIAL
    yield claim(PAIR, regret(first), "<=", regret(PAIR.map(max)))
    yield claim(PAIR, regret(PAIR.map(lambda v, w: v + w)), "<=", regret(first) + regret(second))
    yield claim(PAIR, regret(h * second), "==", h * regret(second))
    yield claim(PAIR, regret(second), ">", second.mean())
    yield claim(X, regret(X), "<=", regret(X + h))
    yield claim(X, regret(sr.independent_sum(X, sr.PointMass(h))), "<=", regret(X) + regret(sr.PointMass(h)))
    yield claim(X, regret(h * X), "==", h * regret(X))
    yield claim(X, regret(X), ">", X.mean())
    yield claim(ZERO, regret(ZERO), "==", ZERO.mean())


@page.result("(1.11)", r"\bar Q(p) = \min_x \{x + \mathcal V_p(X - x)\}, \quad Q(p) = \min \mathrm{argmin}")
def double_formula() -> Findings:
    """The minimum is the superquantile, and the least minimiser is the quantile.

    The objective is minimised as a convex function, and its formula is shown to stay above the closed form for Q1.
    """
    for X in (EXPONENTIAL, UNIFORM, MIXED):
        objective = sr.regret_objective(X, p)
        yield claim(X, objective.minimum(), "==", X.superquantile(p))
        yield claim(X, minimisers(objective)[0], "==", X.quantile(p))
        yield claim(X, x + X.excess(x) / (1 - p), ">=", X.superquantile(p))


@page.result("(1.12)", r"\mathcal V_p(X) = \frac{E[\max\{0, X\}]}{1-p} \ge E[X]")
def quantile_regret() -> Findings:
    """The regret is monotone, subadditive and positively homogeneous, and exceeds the mean unless X is 0.

    The maximum, the sum and the multiple are each built as a law, at every level.
    """
    yield from regret_axioms(order=1)


@page.result("(4.1)", r"[Q(p), Q^+(p)] = \mathrm{argmin}_x \{E_X(x) - xp\}")
def tilted_superexpectation() -> Findings:
    """The quantiles minimise the superexpectation less a linear function.

    That formula is read back and minimised, and both ends of the set of minimisers are compared.
    """
    for X in (EXPONENTIAL, MIXED):
        low, high = minimisers(sr.ConvexFunction(X.superexpectation(x) - x * p, x, given=[p > 0, p < 1]))
        yield claim(X, low, "==", X.quantile(p))
        yield claim(X, high, "==", X.quantile(p, side="right"))


@page.result("(4.2)", r"E[\max\{0, X\}] = \int \max\{0, x\}\,dF = \int_0^1 \max\{0, Q(p)\}\,dp")
def positive_part() -> Findings:
    """The main term of the regret, over outcomes and over levels.

    The regret, against both integrals of the formulas read back.
    """
    for X in (named("Exponential(lambda) - b", EXPONENTIAL - b), MIXED):
        yield claim(X, (1 - p) * sr.regret(X, p), "==", graph_of_cdf(X).integral(sp.Max(0, x), x))
        yield claim(X, (1 - p) * sr.regret(X, p), "==", integral(sp.Max(0, X.quantile(u)), u, 0, 1))


@page.printed("(4.8)", r"\bar{\bar Q}(p) = \mathrm{argmin}, \quad \bar Q(p) = \min")
def second_order_as_printed() -> Findings:
    """The roles of Q1 and Q2 in the minimisation of x plus the superquantile regret of X - x.

    Take the level 1/2. The introduction of the paper has the roles the right way round.
    """
    objective = sr.regret_objective(UNIT, HALF, order=2)
    yield claim(UNIT, UNIT.superquantile(HALF, order=2), "==", minimisers(objective)[0])
    yield claim(UNIT, UNIT.superquantile(HALF), "==", objective.minimum())


@page.corrected(
    "Theorem 7, (4.8)", r"\bar Q(p) = \mathrm{argmin}_x, \ \bar{\bar Q}(p) = \min_x \{x + \bar{\mathcal V}_p(X - x)\}"
)
def second_order() -> Findings:
    """The superquantile is the one minimiser, and the minimum is Q2.

    The objective is minimised as a convex function; for M at the levels 1/8, 1/2 and 7/8, one in each of its parts.
    """
    for X, levels in ((EXPONENTIAL, [p]), (MIXED, [R(1, 8), HALF, R(7, 8)])):
        for level in levels:
            objective = sr.regret_objective(X, level, order=2)
            yield claim(X, objective.minimum(), "==", X.superquantile(level, order=2))
            for end in minimisers(objective):
                yield claim(X, end, "==", X.superquantile(level))


@page.result("Theorem 7, coherency", r"\mathcal R(X) = \bar{\bar Q}_X(p)")
def coherent() -> Findings:
    """Q2 is a coherent measure of risk.

    The four axioms of (1.10), at the levels 1/8 and 5/8.
    """
    for level in (R(1, 8), R(5, 8)):
        yield from axioms(partial(sr.Distribution.superquantile, p=level, order=2))


@page.result("Theorem 7, (4.9)", r"\bar{\mathcal V}_p(X) \ge E[X]")
def superquantile_regret() -> Findings:
    """The superquantile regret has all the properties in (1.12).

    The same checks.
    """
    yield from regret_axioms(order=2)


@page.addition("Theorem 7", r"Q(p) = (1-p)^{-2/3}: \quad E[X^2] = \infty, \quad \bar{\bar Q}(0) = 9")
def without_a_second_moment() -> Findings:
    """The theorem's second moment is more than it needs.

    For a law without one, Q2 is finite, and the minimisation still gives it at every level.
    """
    X = named("Pareto(3/2)", sr.Pareto("3/2"))
    yield premise(claim(X, X.quantile(p), "==", (1 - p) ** R(-2, 3)))
    yield premise(claim(X, X.moment(2), "==", sp.oo))
    yield claim(X, X.superquantile(0, order=2), "==", 9)
    yield claim(X, sr.regret_objective(X, p, order=2).minimum(), "==", X.superquantile(p, order=2))
