"""Section 3, Theorem 2: the conjugate of the superexpectation is made of superquantiles."""

from typing import Literal

import sympy as sp

import symrisk as sr
from derivations.instances import COIN, EXPONENTIAL, HALF, LAWS, LOGISTIC, MIXED, NORMAL, R, a, lam, named, p, u, x, y
from derivations.routes import limit, read_back, tail_average
from derivations.runner.findings import Findings, claim, derived, observed
from derivations.runner.pages import Page

page = Page("Conjugate superexpectations")


@page.result("Theorem 2, (3.18)", r"E_X^*(p) = -(1-p)\bar Q(p), \quad E_X^*(0) = -E[X], \quad E_X^*(1) = 0")
def conjugate() -> Findings:
    """The conjugate on [0, 1]; elsewhere it is infinite.

    The formula for the superexpectation is read back and conjugated; the formula for Q is averaged over (p, 1).
    """
    for X in (*LAWS, NORMAL):
        dual = read_back(X.superexpectation(x)).conjugate()
        yield claim(X, dual(p), "==", -(1 - p) * tail_average(X.quantile(u)))
        yield claim(X, dual(y), "==", X.conjugate_superexpectation(y))
        yield claim(X, dual(0), "==", -X.mean())
        yield claim(X, dual(1), "==", 0)
        yield observed(X, dual.domain == sp.Interval(0, 1), "the domain [0, 1]")


@page.result("Theorem 2, (3.19)", r"\lim_{p \to 1} (1-p)\bar Q(p) = 0, \quad \lim_{p \to 0} \bar Q(p) = E[X]")
def ends() -> Findings:
    """The conjugate is continuous at both ends.

    SymPy's limits of the formula for Q1.
    """
    for X in (EXPONENTIAL, LOGISTIC, MIXED):
        yield claim(X, limit((1 - p) * X.superquantile(p), p, 1, "-"), "==", 0)
        yield claim(X, limit(X.superquantile(p), p, 0), "==", X.mean())


@page.result("Theorem 2, (3.20)", r"\Delta_X = \mathrm{gph}\,\partial E_X^*, \quad Q = (E_X^*)'^-")
def derivative() -> Findings:
    """Its one-sided derivatives are the two quantile functions.

    The formula for the conjugate is read back and differentiated.
    """
    for X in LAWS:
        slopes = read_back(X.conjugate_superexpectation(x)).subdifferential()
        yield claim(X, slopes.lower(p), "==", X.quantile(p))
        yield claim(X, slopes.upper(p), "==", X.quantile(p, side="right"))


@page.result("Theorem 2, converse", r"g \text{ convex and continuous on } [0, 1],\ g(1) = 0 \implies g = E_X^*")
def converse() -> Findings:
    """Every such function is a conjugate superexpectation.

    A law is made from the function; the formula for its superexpectation is read back and conjugated.
    """
    for g in (a * (p**2 - 1), abs(p - HALF) - HALF):
        X = named(f"the law with g = {g}", sr.Distribution.from_conjugate_superexpectation(g, p))
        yield claim(X, read_back(X.superexpectation(x)).conjugate()(p), "==", g)


@page.result("Corollary, (3.21)", r"(1-p)\bar g(p) \text{ concave},\ \to 0 \text{ at } 1,\ \bar g(0+) \text{ finite}")
def superquantiles_determine_the_law() -> Findings:
    """These conditions characterise superquantile functions, and such a function determines its law.

    The formula for Q1 passes the test of the conditions, and the law made from it alone has the original F.
    """
    for X in LAWS:
        yield claim(X, sr.Distribution.from_superquantile(X.superquantile(p), p).cdf(x), "==", X.cdf(x))


def slope_formula(X: sr.Distribution, level: sp.Expr, side: Literal["left", "right"]) -> sp.Expr:
    return (X.superquantile(level) - X.quantile(level, side=side)) / (1 - level)


@page.printed('(3.22): "increasing"', r"p \lt p' \implies \bar Q(p) \lt \bar Q(p')")
def strictly_increasing() -> Findings:
    """The superquantile is called increasing, and the next sentence shows that this is meant strictly.

    An atom at the top makes it constant there: compare the levels 1/2 and 3/4.
    """
    yield claim(COIN, COIN.superquantile(HALF), "<", COIN.superquantile(R(3, 4)))


@page.corrected('(3.22): "increasing"', r"\bar Q \text{ rises strictly up to } 1 - P(X = \sup X)")
def increasing_then_constant() -> Findings:
    """Beyond that level it equals sup X.

    The closed form is compared at any two levels.
    """
    for X, top in ((EXPONENTIAL, 0), (MIXED, R(1, 4))):
        yield claim(X, X.superquantile(p), "<", X.superquantile(u), given=[p < u, u <= 1 - top])
    yield claim(MIXED, MIXED.superquantile(p), "==", MIXED.support.sup, given=[p >= R(3, 4)])


@page.printed("(3.22): the inequality", r"\bar Q'^-(p) \le \bar Q'^+(p)")
def derivatives_as_printed() -> Findings:
    """The order of the superquantile's one-sided derivatives.

    Take the level 1/2, where Q jumps.
    """
    yield claim(COIN, slope_formula(COIN, HALF, "left"), "<=", slope_formula(COIN, HALF, "right"))


@page.corrected(
    "(3.22): the inequality", r"\bar Q'^- = \frac{\bar Q - Q}{1-p} \ge \frac{\bar Q - Q^+}{1-p} = \bar Q'^+"
)
def derivatives() -> Findings:
    """The two formulas stand, in the other order.

    SymPy differentiates the closed form between its kinks, and takes limits of difference quotients at them.
    """
    for X in LAWS:
        Q1, kinks = X.superquantile(p), (R(1, 4), R(3, 4)) if X is MIXED else ()
        yield claim(X, slope_formula(X, p, "left"), ">=", slope_formula(X, p, "right"))
        yield claim(X, Q1.diff(p), "==", slope_formula(X, p, "left"), given=[sp.Ne(p, kink) for kink in kinks])
        for kink in kinks:
            quotient = (Q1 - X.superquantile(kink)) / (p - kink)
            yield claim(X, limit(quotient, p, kink, "-"), "==", slope_formula(X, kink, "left"))
            yield claim(X, limit(quotient, p, kink, "+"), "==", slope_formula(X, kink, "right"))


@page.result("Example", r"Q(p) = -\frac{\log(1-p)}{\lambda}, \quad \bar Q(p) = \frac{1 - \log(1-p)}{\lambda}")
def exponential_example() -> Findings:
    """The four formulas for the exponential law.

    They are derived from the formula for F alone, and compared with those in print.
    """
    F = sp.Piecewise((1 - sp.exp(-lam * x), x >= 0), (0, True))
    X = named("the law with F = 1 - exp(-lambda x)", sr.Distribution.from_cdf(F, x))
    E = sp.Piecewise((x + sp.exp(-lam * x) / lam, x >= 0), (1 / lam, True))
    yield derived(X, "E_X(x)", X.superexpectation(x), E)
    yield derived(X, "E_X^*(p)", X.conjugate_superexpectation(p), (p - 1) * (1 - sp.log(1 - p)) / lam)
    yield claim(X, X.conjugate_superexpectation(0), "==", -1 / lam)
    yield claim(X, X.quantile(p), "==", -sp.log(1 - p) / lam)
    yield claim(X, X.superquantile(p), "==", (1 - sp.log(1 - p)) / lam)
