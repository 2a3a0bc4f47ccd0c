"""Section 1: the superquantile as a mean of the tail, as an average of quantiles, and as a quantile itself."""

import sympy as sp

import symrisk as sr
from derivations.instances import (
    COIN,
    EXPONENTIAL,
    HALF,
    LAWS,
    MIXED,
    NORMAL,
    OPPOSED,
    UNIFORM,
    UNIT,
    R,
    named,
    p,
    t,
    u,
    x,
    y,
)
from derivations.routes import tail_average
from derivations.runner.findings import Findings, claim, premise, recomputed
from derivations.runner.pages import Page

page = Page("Superquantiles")


@page.result("(1.5), (1.6)", r"\bar Q(p) = E[X^{[p]}] = \frac{1}{1-p}\int_p^1 Q(u)\,du")
def two_definitions() -> Findings:
    """The mean of the p-tail is the average of the quantiles above p.

    The tail's mean, the integral of the formula for Q, and the closed form; quadrature at p = 0.95.
    """
    for X in (*LAWS, NORMAL):
        yield claim(X, X.upper_tail(p).mean(), "==", X.superquantile(p))
        yield claim(X, tail_average(X.quantile(u)), "==", X.superquantile(p))
    yield recomputed(named("Gamma(5/2, 2)", sr.Gamma("5/2", 2)), "superquantile", "0.95")


@page.printed("after (1.5)", r"F(Q(p)) = p \implies \bar Q(p) = E[X \mid X \ge Q(p)]")
def conditioning_as_printed() -> Findings:
    """If no atom has to be split, the tail is the law given X >= Q(p).

    At p = 1/2 a whole atom sits at the quantile, and does not belong to the tail.
    """
    yield premise(claim(COIN, COIN.cdf(COIN.quantile(HALF)), "==", HALF))
    yield claim(COIN, COIN.superquantile(HALF), "==", COIN.truncate(low=COIN.quantile(HALF)).mean())


@page.corrected("after (1.5)", r"F(Q(p)) = p \implies \bar Q(p) = E[X \mid X \gt Q(p)]")
def conditioning() -> Findings:
    """The event must be X > Q(p).

    The closed form times the probability of the event, against the expectation over the event.
    """
    for X in (EXPONENTIAL, MIXED):
        q = X.quantile(p)
        beyond = X.expect(sp.Piecewise((t, t > x), (0, True)), t).subs(x, q)
        unsplit = [] if X is EXPONENTIAL else [p >= R(1, 4), p <= R(3, 4)]
        yield premise(claim(X, X.cdf(q), "==", p, given=unsplit))
        yield claim(X, X.superquantile(p) * X.survival(q), "==", beyond, given=unsplit)


@page.printed("(1.7)", r"\bar F = F_{\bar X} \text{ for } \bar X = \bar Q(F(X))")
def auxiliary_variable_as_printed() -> Findings:
    """The superdistribution is the law of Q1(F(X)).

    F(X) is not uniform when X has atoms. The variable is built outcome by outcome, and compared at x = 3/4.
    """
    X_bar = OPPOSED.map(lambda coin, _: COIN.superquantile(COIN.cdf(coin)))
    yield claim(COIN, COIN.superdistribution(R(3, 4)), "==", X_bar.cdf(R(3, 4)))


@page.corrected("(1.7)", r"\bar F = F_{\bar X} \text{ for } \bar X = \bar Q(U)")
def auxiliary_variable() -> Findings:
    """A uniform variable must stand in for F(X).

    The superdistribution, against the uniform law carried through the formula for Q1.
    """
    for X in LAWS:
        yield claim(X, X.superdistribution(x), "==", UNIT.transform(X.superquantile(u), u).cdf(x))


@page.result("(1.9)", r"\bar Q(p) \le b \iff E[X^{[p]}] \le b")
def buffered_constraint() -> Findings:
    """A bound on the superquantile is a bound on the tail's mean.

    The slack of the closed form is shown to equal the mean of the tail shifted by the bound.
    """
    for X in (UNIFORM, MIXED):
        yield claim(X, X.superquantile(p) - y, "==", (X.upper_tail(p) - y).mean())
