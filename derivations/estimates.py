"""Section 3, Theorem 3: how far a superquantile can move, and how large it can be."""

import sympy as sp

import symrisk as sr
from derivations.instances import EXPONENTIAL, MIXED, OPPOSED, PAIR, UNIFORM, h, named, p, x
from derivations.runner.findings import Findings, claim
from derivations.runner.pages import Page

page = Page("Estimates of superquantiles")


@page.result("Theorem 3(a)", r"\lvert\bar Q_X(p) - \bar Q_Y(p)\rvert \le \frac{E\lvert X - Y\rvert}{1-p}")
def lipschitz() -> Findings:
    """Variables that are close in the mean have close superquantiles.

    The marginals' closed forms, against the law of the difference: for J, and for X beside (1 + h) X.
    """
    X = EXPONENTIAL
    for on, first, second, distance in (
        (X, X, (1 + h) * X, (h * X).expect(abs(x), x)),
        (PAIR, PAIR.marginal(0), PAIR.marginal(1), PAIR.map(lambda v, w: abs(v - w)).mean()),
    ):
        for level in (0, p):
            yield claim(on, abs(first.superquantile(level) - second.superquantile(level)), "<=", distance / (1 - level))


def first_step(pair: sr.Joint, point: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    gap = pair.marginal(0).superexpectation(point) - pair.marginal(1).superexpectation(point)
    return abs(gap), pair.map(lambda v, w: abs(sp.Max(point, v) - sp.Max(point, w))).mean()


@page.printed("proof of Theorem 3(a)", r"\lvert E_X(x) - E_Y(x)\rvert = E\lvert\max\{x, X\} - \max\{x, Y\}\rvert")
def first_step_as_printed() -> Findings:
    """The proof opens with an equality.

    Two variables can have one law and still differ everywhere. Take x = 0.
    """
    left, right = first_step(OPPOSED, sp.S.Zero)
    yield claim(OPPOSED, left, "==", right)


@page.corrected("proof of Theorem 3(a)", r"\lvert E_X(x) - E_Y(x)\rvert \le E\lvert\max\{x, X\} - \max\{x, Y\}\rvert")
def first_step_corrected() -> Findings:
    """It is an inequality, which is all that the proof needs.

    The marginals' closed forms, against the law of the difference of maxima, at every x.
    """
    for pair in (OPPOSED, PAIR):
        left, right = first_step(pair, x)
        yield claim(pair, left, "<=", right)


@page.result("Theorem 3(b)", r"E[X] \le \bar Q(p) \le E[X] + \frac{\sigma(X)}{\sqrt{1-p}}")
def moment_bounds() -> Findings:
    """Two moments bound every superquantile.

    The closed form, against the mean and the standard deviation. The upper bound is shown to be strict.
    """
    for X in (EXPONENTIAL, UNIFORM, MIXED):
        for level in (0, p):
            low, high = sr.superquantile_bounds(X, level)
            yield claim(X, high, "==", X.mean() + X.std() / sp.sqrt(1 - level))
            yield claim(X, low, "<=", X.superquantile(level))
            yield claim(X, X.superquantile(level), "<", high)


@page.addition("Theorem 3(b)", r"\bar Q(p) \le E[X] + \sigma(X)\sqrt{\frac{p}{1-p}}")
def sharp_bound() -> Findings:
    """A smaller upper bound holds, so only a constant reaches the printed one. It cannot be improved.

    The closed form against the bound; a Bernoulli law reaches it at the level where its quantile jumps.
    """
    for X in (UNIFORM, MIXED):
        yield claim(X, X.superquantile(p), "<=", X.mean() + X.std() * sp.sqrt(p / (1 - p)))
    X = named("Bernoulli(1 - p)", sr.Bernoulli(1 - p).assuming(p > 0, p < 1))
    yield claim(X, X.superquantile(p), "==", sr.superquantile_bounds(X, p, sharp=True)[1])
