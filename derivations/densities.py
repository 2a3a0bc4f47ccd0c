"""Section 3, Theorem 6: the density and the quantile density are reciprocal."""

import sympy as sp

import symrisk as sr
from derivations.instances import COIN, EXPONENTIAL, LAWS, MIXED, NORMAL, PARETO, UNIFORM, UNIT, R, p, x
from derivations.routes import graph_of_cdf, graph_of_quantile, integral, limit
from derivations.runner.findings import Finding, Findings, claim, denied, premise
from derivations.runner.pages import Page

page = Page("Densities and quantile densities")


@page.result("(3.31)", r"\int g\,dF = \int g\,f\,dx")
def density() -> Findings:
    """Where F is differentiable, dF has a density.

    For g = x^2, a Stieltjes integral against an ordinary one. For M the atoms must be added.
    """
    yield claim(
        NORMAL, graph_of_cdf(NORMAL).integral(x**2, x), "==", integral(x**2 * NORMAL.density(x), x, -sp.oo, sp.oo)
    )
    atoms = sum(point**2 * (MIXED.cdf(point) - MIXED.cdf(point, side="left")) for point in (-1, 3))
    yield claim(MIXED, graph_of_cdf(MIXED).integral(x**2, x), "==", integral(x**2 * MIXED.density(x), x, -1, 3) + atoms)


WEIGHT = p * (1 - p)


@page.result("(3.32)", r"\int_0^1 h\,dQ = \int_0^1 h\,q\,dp")
def quantile_density() -> Findings:
    """Where Q is differentiable, dQ has a density.

    For h = p(1 - p), a Stieltjes integral against an ordinary one. For M the gaps must be added.
    """
    for X in LAWS:
        jumps = X.quantile(p, side="right") - X.quantile(p)
        gaps = sum((WEIGHT * jumps).subs(p, level) for level in (R(1, 4), R(3, 4)))
        ordinary = integral(WEIGHT * X.quantile_density(p), p, 0, 1)
        yield claim(X, graph_of_quantile(X).integral(WEIGHT, p), "==", ordinary + gaps)


def change_of_variables(X: sr.Distribution, weight: sp.Expr) -> Finding:
    over_outcomes = integral(weight.subs(p, X.cdf(x)), x, X.quantile(0), X.quantile(1))
    return claim(X, graph_of_quantile(X).integral(weight, p), "==", over_outcomes)


@page.result("(3.33)", r"\int_0^1 h\,dQ = \int_{\inf X}^{\sup X} h(F(x))\,dx")
def over_outcomes() -> Findings:
    """An integral against dQ is an ordinary integral over the outcomes.

    For h = p(1 - p), the left side uses only the formula for Q and the right only that for F.
    """
    for X in (EXPONENTIAL, UNIFORM, PARETO):
        yield change_of_variables(X, WEIGHT)


@page.addition("(3.33)", r"dQ \text{ on the open interval } (0, 1)")
def with_atoms_and_gaps() -> Findings:
    """Nothing needs to be differentiable, if dQ puts no mass at the levels 0 and 1.

    The same two routes, for h = exp(p), which vanishes at neither end.
    """
    for X in (COIN, MIXED):
        yield change_of_variables(X, sp.exp(p))


@page.result("Theorem 6, (3.34), (3.36)", r"Q'(p) = \frac{1}{F'(Q(p))}, \quad F'(x) = \frac{1}{Q'(F(x))}")
def reciprocal() -> Findings:
    """At a point of the curve with a slanted tangent, both derivatives are positive, and they are reciprocal.

    SymPy differentiates the formulas for F and for Q; for M, on its continuous part.
    """
    for X, levels, outcomes in (
        (EXPONENTIAL, [], [x > 0]),
        (NORMAL, [], []),
        (MIXED, [p > R(1, 4), p < R(3, 4)], [x > 0, x < 2]),
    ):
        f, q = X.cdf(x).diff(x), X.quantile(p).diff(p)
        yield claim(X, q, ">", 0, given=levels)
        yield claim(X, q * f.subs(x, X.quantile(p)), "==", 1, given=levels)
        yield claim(X, f * q.subs(p, X.cdf(x)), "==", 1, given=outcomes)


@page.printed("(3.35)", r"Q' \gt 0 \text{ on } (0, 1) \implies F \text{ is differentiable on the whole line}")
def smoothness_as_printed() -> Findings:
    """From right to left, the equivalence promises a derivative at the ends of the support too.

    Compare the one-sided derivatives of F at 0.
    """
    yield premise(claim(UNIT, UNIT.quantile(p).diff(p), ">", 0))
    quotient = (UNIT.cdf(x) - UNIT.cdf(0)) / x
    yield claim(UNIT, limit(quotient, x, 0, "-"), "==", limit(quotient, x, 0, "+"))


@page.corrected(
    "(3.35)", r"Q' \gt 0 \text{ on } (0, 1) \iff F \text{ is continuous, and } F' \gt 0 \text{ inside the support}"
)
def smoothness() -> Findings:
    """At the ends of the support, only continuity is to be had.

    Both sides hold for two families. Both fail for M, where F jumps and Q is flat.
    """
    for X in (UNIFORM, EXPONENTIAL):
        yield claim(X, X.quantile(p).diff(p), ">", 0)
        yield claim(X, X.cdf(x, side="left"), "==", X.cdf(x))
        yield claim(X, X.cdf(x).diff(x), ">", 0, given=[x > X.quantile(0), x < X.quantile(1)])
    yield denied(claim(MIXED, MIXED.quantile(p).diff(p), ">", 0))
    yield denied(claim(MIXED, MIXED.cdf(x, side="left"), "==", MIXED.cdf(x)))
