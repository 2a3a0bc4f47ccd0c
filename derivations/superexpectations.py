"""Section 3, Theorem 1: the superexpectation is the convex potential of the characteristic curve."""

import sympy as sp

import symrisk as sr
from derivations.instances import EXPONENTIAL, HALF, LAWS, MIXED, NORMAL, PAIR, UNIFORM, b, named, sigma, u, x, y
from derivations.routes import graph_of_cdf, integral, limit, read_back
from derivations.runner.findings import Findings, claim, observed, recomputed
from derivations.runner.pages import Page

page = Page("Superexpectations")


@page.result("(3.13)", r"E_X(x) = E[\max\{x, X\}] = \int \max\{x, x'\}\,dF(x') = \int_0^1 \max\{x, Q(p)\}\,dp")
def three_forms() -> Findings:
    """The superexpectation, as an integral over outcomes and over levels.

    The closed form, against both integrals of the formulas read back; quadrature at x = 3.
    """
    for X in (EXPONENTIAL, MIXED):
        yield claim(X, X.superexpectation(x), "==", graph_of_cdf(X).integral(sp.Max(x, y), y))
        yield claim(X, X.superexpectation(x), "==", integral(sp.Max(x, X.quantile(u)), u, 0, 1))
    yield recomputed(named("LogNormal(0, 1)", sr.LogNormal()), "superexpectation", 3)


@page.result("Theorem 1, (3.14)", r"\Gamma_X = \mathrm{gph}\,\partial E_X, \quad F = E_X'^+")
def derivative() -> Findings:
    """The superexpectation is finite and convex, and its subdifferential is the characteristic curve.

    The formula is read back, which tests its convexity, and is differentiated from both sides.
    """
    for X in (*LAWS, NORMAL):
        E = read_back(X.superexpectation(x))
        yield observed(X, E.domain == sp.Reals, "a finite value everywhere")
        yield claim(X, E.subdifferential().upper(x), "==", X.cdf(x))
        yield claim(X, E.subdifferential().lower(x), "==", X.cdf(x, side="left"))


@page.result("Theorem 1, (3.15)", r"E_X(x) \ge x, \quad E_X(x) - x \to 0, \quad E_X(-\infty) = E[X]")
def asymptotes() -> Findings:
    """It lies above the diagonal, approaches it on the right, and approaches the mean on the left.

    SymPy's limits of the formula, against the integral of Q.
    """
    for X in (EXPONENTIAL, UNIFORM, MIXED):
        E = X.superexpectation(x)
        yield claim(X, E, ">=", x)
        yield claim(X, limit(E - x, x, sp.oo), "==", 0)
        yield claim(X, limit(E, x, -sp.oo), "==", integral(X.quantile(u), u, 0, 1))


@page.result("Theorem 1, (3.16)", r"E_{(1-\lambda)X_0 + \lambda X_1} \le (1-\lambda)E_{X_0} + \lambda E_{X_1}")
def convex_in_the_variable() -> Findings:
    """It is convex in the random variable as well.

    The blend of a pair is built as a law, for every weight, and compared at every x.
    """
    for pair in (named("(b B, b - b B)", sr.Joint({(0, b): HALF, (b, 0): HALF})), PAIR):
        blend = pair.map(lambda v, w: (1 - u) * v + u * w).assuming(u > 0, u < 1)
        chord = (1 - u) * pair.marginal(0).superexpectation(x) + u * pair.marginal(1).superexpectation(x)
        yield claim(pair, blend.superexpectation(x), "<=", chord)


@page.result(
    "Theorem 1, (3.17)", r"f \text{ convex},\ f(x) - x \searrow 0,\ f(-\infty) \text{ finite} \implies f = E_X"
)
def converse() -> Findings:
    """Every convex function with such asymptotes is a superexpectation.

    A law is made from the function, and the expectation is taken anew from its F.
    """
    for f in (sigma * sp.log(1 + sp.exp(x / sigma)), sp.Max(1, x / 2 + 1, x)):
        X = named(f"the law with E_X = {f}", sr.Distribution.from_superexpectation(f, x))
        yield claim(X, x + integral(1 - X.cdf(y), y, x, sp.oo), "==", f)
