"""Section 4, Theorem 9: variables move together exactly when their quantiles add."""

from collections.abc import Callable

import sympy as sp

import symrisk as sr
from derivations.instances import COIN, EXPONENTIAL, PAIR, TANDEM, UNIT, R, h, named, p, sigma, u, x
from derivations.routes import read_back
from derivations.runner.findings import Findings, claim, denied, observed
from derivations.runner.pages import Page

page = Page("Comonotonicity")


def characterises(additive: Callable[..., tuple[sp.Expr, sp.Expr]]) -> Findings:
    """The two sides are equal for C and for the pair (X, hX), and are not for J."""
    X = EXPONENTIAL
    left, right = additive(X.transform(x + h * x, x), X, h * X)
    yield claim(X, left, "==", right)
    for pair in (TANDEM, PAIR):
        left, right = additive(pair.map(lambda v, w: v + w), pair.marginal(0), pair.marginal(1))
        for finding in (observed(pair, pair.is_comonotone(), "comonotonicity"), claim(pair, left, "==", right)):
            yield finding if pair is TANDEM else denied(finding)


@page.result("Theorem 9(a)", r"Q_{X_1+X_2} = Q_{X_1} + Q_{X_2}")
def quantiles() -> Findings:
    """Comonotonicity is additivity of the quantiles.

    The law of the sum is built from the outcomes. The identity holds for C and for (X, hX), and fails for J.
    """
    yield from characterises(lambda total, X, Y: (total.quantile(p), X.quantile(p) + Y.quantile(p)))


@page.result("Theorem 9(b)", r"\bar Q_{X_1+X_2} = \bar Q_{X_1} + \bar Q_{X_2}")
def superquantiles() -> Findings:
    """It is also additivity of the superquantiles.

    The same pairs.
    """
    yield from characterises(lambda total, X, Y: (total.superquantile(p), X.superquantile(p) + Y.superquantile(p)))


@page.result("Theorem 9(c)", r"E_{X_1+X_2}(x) = \min_{x_1+x_2=x} \{E_{X_1}(x_1) + E_{X_2}(x_2)\}")
def superexpectations() -> Findings:
    """It also makes the superexpectation of the sum an inf-convolution.

    The same pairs; the marginals' formulas are read back and convolved.
    """

    def sides(total: sr.Distribution, X: sr.Distribution, Y: sr.Distribution) -> tuple[sp.Expr, sp.Expr]:
        convolved = read_back(X.superexpectation(x)).inf_convolution(read_back(Y.superexpectation(x)))
        return total.superexpectation(x), convolved(x)

    yield from characterises(sides)


@page.addition("Theorem 9", r"E\lvert X\rvert \lt \infty \text{ is needed}")
def cauchy() -> Findings:
    """Without the standing assumption, (a) does not imply comonotonicity.

    The quantiles of two independent Cauchy variables add. Yet both are below their median with probability 1/4, where
    a comonotone pair would have 1/2.
    """
    X = named("Cauchy(0, sigma)", sr.Cauchy(0, sigma))
    yield claim(X, X.expect(abs(x), x), "==", sp.oo)
    yield claim(X, sr.independent_sum(X, X).quantile(p), "==", 2 * X.quantile(p))
    yield claim(X, sr.maximum(X, X).cdf(0), "<", X.cdf(0))


@page.printed("proof of Theorem 9", r"Q(p) \text{ is the highest outcome with } F(x) \le p")
def quantile_in_the_proof() -> Findings:
    """The proof describes the quantile in this way. The theorem is not affected.

    At the level 1/4 the quantile is not such an outcome.
    """
    yield claim(COIN, COIN.cdf(COIN.quantile(R(1, 4))), "<=", R(1, 4))


@page.corrected("proof of Theorem 9", r"Q(p) \text{ is the lowest outcome with } F(x) \ge p")
def quantile_of_the_sum() -> Findings:
    """The description of (1.2) serves the proof.

    For the sum of the pair, F at the quantile and to its left.
    """
    total = TANDEM.map(lambda v, w: v + w)
    yield claim(TANDEM, total.cdf(total.quantile(p)), ">=", p)
    yield claim(TANDEM, total.cdf(total.quantile(p) - h), "<", p)


@page.addition("(4.10), (4.11)", r"\mathcal R(X_1 + X_2) = \mathcal R(X_1) + \mathcal R(X_2)")
def mixed_superquantiles() -> Findings:
    """The last paragraph cites these two numbers, which no formula has. The mixtures after (1.10) fit its claim.

    A finite and a continuous mixture, both computed from their spectra, add over the comonotone pair.
    """
    for levels in (sr.Discrete({R(1, 3): u, R(2, 3): 1 - u}), UNIT):
        risk = sr.SpectralRisk.from_mixing(levels)
        parts = risk(TANDEM.marginal(0)) + risk(TANDEM.marginal(1))
        yield claim(TANDEM, risk(TANDEM.map(lambda v, w: v + w)), "==", parts)
