"""Section 3: an expectation is an integral against dF or over the levels, and F and Q share one curve."""

import sympy as sp

import symrisk as sr
from derivations.instances import COIN, EXPONENTIAL, HALF, LAWS, MIXED, UNIFORM, h, p, u, x, y
from derivations.routes import graph_of_cdf, graph_of_quantile, integral, read_back, tail_average
from derivations.runner.findings import Findings, claim, observed
from derivations.runner.pages import Page

page = Page("Expectations and the characteristic curve")

page.definition("(3.1)", r"E\lvert X\rvert \lt \infty", "The standing assumption.")


@page.result("(3.2), (3.3)", r"E[g(X)] = \int g\,dF = \int_0^1 g(Q(p))\,dp")
def two_integrals() -> Findings:
    """An expectation can be taken over the outcomes or over the levels.

    For g(x) = exp(-x), a Stieltjes integral against the formula for F, and an ordinary one of the formula for Q.
    """
    for X in (EXPONENTIAL, UNIFORM, MIXED):
        over_outcomes = graph_of_cdf(X).integral(sp.exp(-x), x)
        yield claim(X, X.expect(sp.exp(-x), x), "==", over_outcomes)
        yield claim(X, over_outcomes, "==", integral(sp.exp(-X.quantile(u)), u, 0, 1))


@page.result("(3.4)", r"E[X] = \int_0^1 Q\,dp, \quad E\lvert X\rvert^r = \int_0^1 \lvert Q\rvert^r\,dp")
def moments() -> Findings:
    """So can the mean and the absolute moments.

    The same two integrals, for every r >= 1.
    """
    for X in (EXPONENTIAL, MIXED):
        yield claim(X, X.mean(), "==", graph_of_cdf(X).integral(x, x))
        yield claim(X, X.mean(), "==", integral(X.quantile(u), u, 0, 1))
        over_levels = integral(abs(X.quantile(u)) ** (1 + h), u, 0, 1)
        yield claim(X, graph_of_cdf(X).integral(abs(x) ** (1 + h), x), "==", over_levels)
        yield claim(X, graph_of_cdf(X).integral(abs(x), x), "==", integral(abs(X.quantile(u)), u, 0, 1))


@page.result("(3.5)", r"\Gamma_X = \{(x, p) : F^-(x) \le p \le F(x)\}")
def characteristic_curve() -> Findings:
    """The graph of F, with its jumps filled in, is a maximal monotone relation.

    The formula for F is accepted as such a relation, and its bounds are those of the characteristic curve.
    """
    for X in LAWS:
        yield claim(X, graph_of_cdf(X).lower(x), "==", X.characteristic_curve().lower(x))
        yield claim(X, graph_of_cdf(X).upper(x), "==", X.characteristic_curve().upper(x))


page.definition(
    "(3.6)",
    r"Q(p) = -\infty \text{ for } p \le 0, \quad Q(1) = Q(1-), \quad Q(p) = \infty \text{ for } p \gt 1",
    "Q on the whole line.",
)


@page.result("(3.7), (3.8)", r"\Delta_X = \{(p, x) : Q(p) \le x \le Q^+(p)\} = \Gamma_X^{-1}")
def inverse_curve() -> Findings:
    """The filled graph of Q is the inverse of that of F.

    The formula for Q is read back, and the formula for F is read back and inverted; they are compared at every real p.
    """
    for X in LAWS:
        yield claim(X, graph_of_quantile(X).lower(y), "==", graph_of_cdf(X).inverse().lower(y))
        yield claim(X, graph_of_quantile(X).upper(y), "==", graph_of_cdf(X).inverse().upper(y))


@page.result("(3.9)", r"F^{(2)}(x) = E[\max\{0, x - X\}] = \int_{-\infty}^x F")
def integrated_cdf() -> Findings:
    """The expected shortfall below x is the integral of F.

    The closed form, the expectation, and the integral of the formula for F.
    """
    for X in (EXPONENTIAL, MIXED):
        yield claim(X, X.integrated_cdf(x), "==", X.expect(sp.Max(0, x - y), y))
        yield claim(X, X.integrated_cdf(x), "==", integral(X.cdf(y), y, -sp.oo, x))


@page.result("(3.10)", r"(F^{(2)})^*(p) = F^{(-2)}(p) = \int_0^p Q")
def integrated_quantile() -> Findings:
    """Its conjugate is the integral of Q, and is infinite outside [0, 1].

    The formula of (3.9) is read back and conjugated; the formula for Q is integrated.
    """
    for X in (EXPONENTIAL, MIXED):
        conjugate = read_back(X.integrated_cdf(x)).conjugate()
        yield claim(X, conjugate(p), "==", integral(X.quantile(u), u, 0, p, [p > 0, p < 1]))
        yield claim(X, conjugate(p), "==", X.integrated_quantile(p))
        yield observed(X, conjugate.domain == sp.Interval(0, 1), "the domain [0, 1]")


@page.result("(3.11)", r"H(x) = E[\max\{0, X - x\}] = \int_x^\infty (1 - F)")
def excess() -> Findings:
    """The expected excess over x is the integral of 1 - F.

    The closed form, the expectation, and the integral of the formula for F.
    """
    for X in (EXPONENTIAL, MIXED):
        yield claim(X, X.excess(x), "==", X.expect(sp.Max(0, y - x), y))
        yield claim(X, X.excess(x), "==", integral(1 - X.cdf(y), y, x, sp.oo))


@page.printed("after (3.11)", r"H^* \text{ on } [0, 1] \text{ is a finite expression in } L")
def conjugate_excess_as_printed() -> Findings:
    """The conjugate of H is said to be given on [0, 1] by way of L.

    The slopes of H lie in [-1, 0], so its conjugate at 1/2 is not finite.
    """
    yield claim(COIN, read_back(COIN.excess(x)).conjugate()(HALF), "<", sp.oo)


@page.corrected("after (3.11)", r"H^*(s) = -L(1 + s) \text{ on } [-1, 0]")
def conjugate_excess() -> Findings:
    """The interval is [-1, 0].

    The formula for H is read back and conjugated; the formula for Q is integrated. The two ends are checked apart.
    """
    for X in LAWS:
        conjugate = read_back(X.excess(x)).conjugate()
        yield claim(X, conjugate(p - 1), "==", -(1 - p) * tail_average(X.quantile(u)))
        yield claim(X, conjugate(-1), "==", -X.mean())
        yield claim(X, conjugate(0), "==", 0)


@page.result("(3.12)", r"L(p) = \int_p^1 Q")
def upper_lorenz() -> Findings:
    """The upper Lorenz function is concave, with the left derivative -Q.

    The integral's negative is read back as a convex function, and differentiated.
    """
    for X in LAWS:
        minus_L = sr.ConvexFunction(-(1 - p) * tail_average(X.quantile(u)), p, (0, 1))
        yield claim(X, minus_L.subdifferential().lower(p), "==", X.quantile(p))
