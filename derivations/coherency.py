"""Section 1: which measures of risk are coherent, and which axiom the others break."""

from collections.abc import Callable

import sympy as sp

import symrisk as sr
from derivations.instances import HALF, MIXED, NORMAL, OPPOSED, PAIR, UNIT, R, h, lam, named, nu, p, tau, u, y
from derivations.runner.findings import Findings, claim, premise
from derivations.runner.pages import Page

page = Page("Coherency")

FIRST, SECOND = PAIR.marginal(0), PAIR.marginal(1)
OTHER_NORMAL = named("an independent Normal(nu, tau)", sr.Normal(nu, tau))


def axioms(risk: Callable[[sr.Distribution], sp.Expr]) -> Findings:
    """The four lines of (1.10), on the pair J. Its first variable is at most the larger of the two."""
    yield claim(PAIR, risk(PAIR.map(lambda v, w: y)), "==", y)
    yield claim(PAIR, risk(FIRST), "<=", risk(PAIR.map(max)))
    yield claim(PAIR, risk(PAIR.map(lambda v, w: v + w)), "<=", risk(FIRST) + risk(SECOND))
    yield claim(PAIR, risk(PAIR.map(lambda v, w: h * v)), "==", h * risk(FIRST))


@page.result("(1.10)", r"\mathcal R(C) = C,\ \mathcal R \text{ monotone, subadditive, positively homogeneous}")
def superquantile() -> Findings:
    """The axioms of coherency. The superquantile meets them at every level.

    The constant, the maximum, the sum and the multiple are each built as a law, and measured.
    """
    yield from axioms(lambda X: X.superquantile(p))
    X, Y = pair = NORMAL, OTHER_NORMAL
    yield claim(pair, sr.PointMass(y).superquantile(p), "==", y)
    yield claim(pair, X.superquantile(p), "<=", (X + h).superquantile(p))
    yield claim(pair, sr.independent_sum(X, Y).superquantile(p), "<=", X.superquantile(p) + Y.superquantile(p))
    yield claim(pair, (h * X).superquantile(p), "==", h * X.superquantile(p))


@page.result("after (1.10): extremes", r"\mathcal R(X) = E[X], \quad \mathcal R(X) = \sup X")
def extremes() -> Findings:
    """The mean and the supremum are coherent.

    The four axioms, as above.
    """
    yield from axioms(lambda X: X.mean())
    yield from axioms(lambda X: X.support.sup)


@page.result("after (1.10): mixtures", r"\mathcal R(X) = \int_0^1 \bar Q(p)\,d\lambda(p)")
def mixtures() -> Findings:
    """Mixed superquantiles are coherent, whether the mixture is finite or continuous.

    The axioms for the levels 1/3 and 2/3 with any weights, and for a uniform level. Each measure is computed from its
    spectrum, and compared with the mixture of closed forms.
    """
    for levels in (sr.Discrete({R(1, 3): u, R(2, 3): 1 - u}), UNIT):
        risk = sr.SpectralRisk.from_mixing(levels)
        yield from axioms(risk)
        yield claim(MIXED, risk(MIXED), "==", levels.expect(MIXED.superquantile(p), p))


@page.result("after (1.10): quantile", r"Q_{X+X'}(p) \gt Q_X(p) + Q_{X'}(p) \text{ can happen}")
def quantile_is_not_subadditive() -> Findings:
    """The quantile is not subadditive.

    B and 1 - B each have the quantile 0 at the levels up to 1/2, but their sum is 1.
    """
    parts = OPPOSED.marginal(0).quantile(p) + OPPOSED.marginal(1).quantile(p)
    yield claim(OPPOSED, OPPOSED.map(lambda v, w: v + w).quantile(p), ">", parts, given=[p <= HALF])


@page.result("after (1.10): safety margin", r"X \le 0 \text{ and } E[X] + \lambda\sigma(X) \gt 0 \text{ can happen}")
def safety_margin_is_not_monotone() -> Findings:
    """The mean plus a multiple of the standard deviation is not monotone, whatever the multiple.

    A gain that is rare enough is rated riskier than nothing at all.
    """
    gain = named("-Bernoulli(lambda^2/(2 + lambda^2))", -sr.Bernoulli(lam**2 / (2 + lam**2)))
    yield premise(claim(gain, gain.quantile(1), "<=", 0))
    yield claim(gain, gain.mean() + lam * gain.std(), ">", 0)
