"""Section 4: the superquantiles of X are the quantiles of another law, so the construction can be repeated."""

import sympy as sp

import symrisk as sr
from derivations.instances import COIN, EXPONENTIAL, HALF, LAWS, MIXED, R, b, named, p, u, x
from derivations.routes import integral, limit, read_back, tail_average
from derivations.runner.findings import Findings, claim
from derivations.runner.pages import Page

page = Page("Superdistributions")


def over_outcomes(X: sr.Distribution, level: sp.Expr, included: bool = True) -> sp.Expr:
    """The first integral of (4.6), with its lower end included or not."""
    start = X.superquantile(level)
    beyond = sp.Piecewise((x, x >= start if included else x > start), (0, True))
    return X.hardy_littlewood().expect(beyond, x) / (1 - level)


@page.result("(4.3), (4.4)", r"\bar F = \bar Q^{-1}, \quad Q_{\bar X} = \bar Q_X")
def inverse() -> Findings:
    """The superdistribution inverts the superquantile, so its quantiles are the superquantiles.

    The formula for F1 is accepted as a distribution function and inverted; the formula for Q is averaged.
    """
    for X in LAWS:
        X_bar = sr.Distribution.from_cdf(X.superdistribution(x), x)
        yield claim(X, X_bar.quantile(p), "==", tail_average(X.quantile(u)))
        yield claim(X, X.superdistribution(x), "==", 0, given=[x <= X.mean()])
    yield claim(MIXED, MIXED.superdistribution(x), "==", 1, given=[x >= MIXED.support.sup])


@page.result(
    "(4.5)", r"\bar F = \bar E', \quad \bar E(x) = \int \max\{x, x'\}\,d\bar F = \int_0^1 \max\{x, \bar Q\}\,dp"
)
def potential() -> Findings:
    """The superdistribution has a superexpectation of its own.

    That of the transformed law is read back and differentiated, and compared with the integral over levels.
    """
    for X in (EXPONENTIAL, COIN):
        E_bar = X.hardy_littlewood().superexpectation(x)
        yield claim(X, read_back(E_bar).subdifferential().upper(x), "==", X.superdistribution(x))
        yield claim(X, E_bar, "==", integral(sp.Max(x, X.superquantile(u)), u, 0, 1))


@page.printed("after (4.5)", r"\bar E(x) - x \gt 0")
def positive() -> Findings:
    """The gap to the diagonal is called positive.

    It closes at sup X: take x = 1.
    """
    yield claim(COIN, COIN.hardy_littlewood().superexpectation(1) - 1, ">", 0)


@page.corrected("after (4.5)", r"\bar E(x) - x \ge 0")
def nonnegative() -> Findings:
    """It is nonnegative, and tends to 0.

    The closed form at every x, and SymPy's limit.
    """
    for X in (EXPONENTIAL, COIN):
        gap = X.hardy_littlewood().superexpectation(x) - x
        yield claim(X, gap, ">=", 0)
        yield claim(X, limit(gap, x, sp.oo), "==", 0)


@page.printed("(4.6)", r"\bar{\bar Q}(p) = \frac{1}{1-p}\int_{\bar Q(p)}^\infty x\,d\bar F(x)")
def first_integral() -> Findings:
    """The first of two integrals for Q2.

    At the level 3/4 it is wrong whether its lower end is included or not.
    """
    for included in (True, False):
        yield claim(COIN, COIN.superquantile(R(3, 4), order=2), "==", over_outcomes(COIN, R(3, 4), included))


@page.corrected("(4.6)", r"\bar{\bar Q}(p) = \frac{1}{1-p}\int_p^1 \bar Q(u)\,du")
def second_integral() -> Findings:
    """The second integral is always right. The first, with its end included, is right up to 1 - P(X = sup X).

    The closed form, against the average of the formula for Q1, and against the first integral (for M at 1/2 and 3/4).
    """
    for X in LAWS:
        yield claim(X, X.superquantile(p, order=2), "==", tail_average(X.superquantile(u)))
    for X, level in ((EXPONENTIAL, p), (MIXED, HALF), (MIXED, R(3, 4))):
        yield claim(X, X.superquantile(level, order=2), "==", over_outcomes(X, level))


@page.printed("after (4.6)", r"\bar F(x-) = \bar F(x)")
def no_jumps() -> Findings:
    """The superdistribution is said to have no jumps.

    Take x = sup X = 1.
    """
    yield claim(COIN, limit(COIN.superdistribution(x), x, 1, "-"), "==", COIN.superdistribution(1))


@page.corrected("after (4.6)", r"\bar F(\sup X) - \bar F(\sup X-) = P(X = \sup X)")
def one_jump() -> Findings:
    """An atom at the top passes to the superdistribution, and is its only one.

    SymPy's limit of the formula for F1, against the jump of F; below the top, the two one-sided versions agree.
    """
    for X in (COIN, MIXED):
        top = X.support.sup
        jump = X.superdistribution(top) - limit(X.superdistribution(x), x, top, "-")
        yield claim(X, jump, "==", X.cdf(top) - X.cdf(top, side="left"))
    for X in (EXPONENTIAL, MIXED):
        yield claim(
            X, X.hardy_littlewood().cdf(x, side="left"), "==", X.superdistribution(x), given=[x < X.quantile(1)]
        )


@page.result(
    "(4.7)",
    r"\bar{\mathcal V}_p(X) = \frac{1}{1-p}\int \max\{0, x\}\,d\bar F = \frac{1}{1-p}\int_0^1 \max\{0, \bar Q\}",
)
def superquantile_regret() -> Findings:
    """The superquantile regret, over outcomes and over levels.

    The closed form, against an expectation under the transformed law and an integral of the formula for Q1.
    """
    for X in (named("Exponential(lambda) - b", EXPONENTIAL - b), named("M - 2", MIXED - 2)):
        scaled = (1 - p) * sr.regret(X, p, order=2)
        yield claim(X, scaled, "==", X.hardy_littlewood().expect(sp.Max(0, x), x))
        yield claim(X, scaled, "==", integral(sp.Max(0, X.superquantile(u)), u, 0, 1))
