"""Section 4, Theorem 8: stochastic dominance can be read from outcomes or from levels."""

import sympy as sp

import symrisk as sr
from derivations.instances import HALF, MEAN, MIXED, ONE, UNIFORM, a, b, h, named, p, x, y
from derivations.runner.findings import Finding, Findings, claim, denied, judged
from derivations.runner.pages import Page

page = Page("Stochastic dominance")

NARROW = named("Uniform(0, a)", sr.Uniform(0, a))
WIDE = named("Uniform(0, a + b)", sr.Uniform(0, a + b))
RAISED = named("M + 1/2", MIXED + HALF)

page.definition(
    "(4.12)",
    r"X \le'_i Y \iff E[g(X)] \le E[g(Y)]",
    "Dominance for losses: g runs over the increasing functions, bounded and continuous for i = 1, convex for i = 2.",
)


@page.result("Theorem 8, (4.13)", r"X \le'_1 Y \iff F_X \ge F_Y \iff Q_X \le Q_Y")
def first_order() -> Findings:
    """First-order dominance compares distribution functions, or quantiles.

    The verdict of dominates, both comparisons of formulas, and every ramp from 0 as g. All hold for a law and a larger
    one, and all fail for M beside its mean of 1.
    """

    def criteria(X: sr.Distribution, Y: sr.Distribution) -> Findings:
        ramp = sp.Min(sp.Max(x, 0), h)
        yield judged((X, Y), sr.dominates(X, Y, order=1), "dominance")
        yield claim((X, Y), X.cdf(x), ">=", Y.cdf(x))
        yield claim((X, Y), X.quantile(p), "<=", Y.quantile(p))
        yield claim((X, Y), X.expect(ramp, x), "<=", Y.expect(ramp, x))

    yield from criteria(NARROW, WIDE)
    yield from criteria(MIXED, RAISED)
    yield from map(denied, criteria(ONE, MIXED))


@page.result("Theorem 8, (4.14)", r"X \le'_2 Y \iff E_X \le E_Y \iff \bar Q_X \le \bar Q_Y")
def second_order() -> Findings:
    """Second-order dominance compares superexpectations, or superquantiles.

    The verdict of dominates and both comparisons of formulas. All hold for a mean and its law, and fail in reverse.
    """

    def criteria(X: sr.Distribution, Y: sr.Distribution) -> Findings:
        yield judged((X, Y), sr.dominates(X, Y, order=2), "dominance")
        yield claim((X, Y), X.superexpectation(x), "<=", Y.superexpectation(x))
        yield claim((X, Y), X.superquantile(p), "<=", Y.superquantile(p))

    yield from criteria(MEAN, UNIFORM)
    yield from criteria(ONE, MIXED)
    yield from map(denied, criteria(MIXED, ONE))


@page.result("(4.15)", r"X \le'_2 Y \iff E[\max\{0, X - c\}] \le E[\max\{0, Y - c\}] \text{ for all } c")
def stop_loss() -> Findings:
    """Among convex penalties, the hinges are enough.

    The expectations are integrated for every c. They are in order for the same pairs, and are not in reverse.
    """

    def criterion(X: sr.Distribution, Y: sr.Distribution) -> Finding:
        hinge = sp.Max(0, x - y)
        return claim((X, Y), X.expect(hinge, x), "<=", Y.expect(hinge, x))

    yield criterion(MEAN, UNIFORM)
    yield criterion(ONE, MIXED)
    yield denied(criterion(MIXED, ONE))
