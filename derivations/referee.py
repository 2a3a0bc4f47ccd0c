"""A made-up manuscript gives the logistic superquantile with one wrong sign. Find the fault, then the repair."""

import sympy as sp

import symrisk as sr
from derivations.instances import HALF, LOGISTIC, mu, named, p, sigma
from derivations.routes import limit
from derivations.runner.findings import Findings, claim, derived
from derivations.runner.pages import Page

page = Page("Worked: a referee's check")

SUBMITTED = mu + sigma * (p * sp.log(p) / (1 - p) - sp.log(1 - p))
REPAIRED = mu + sigma * (-p * sp.log(p) / (1 - p) - sp.log(1 - p))


@page.printed("Manuscript", rf"\bar Q(p) = {sp.latex(SUBMITTED)}")
def submitted() -> Findings:
    """The formula under review. It is an invented example, and is from neither paper.

    One exact point settles it: the standard law at the level 1/2.
    """
    X = named("Logistic(0, 1)", sr.Logistic())
    yield claim(X, X.superquantile(HALF), "==", SUBMITTED.subs({mu: 0, sigma: 1, p: HALF}))


@page.result("Manuscript, the diagnosis", r"\bar Q(p) - \text{submitted} = -2\sigma\,\frac{p\log p}{1-p}")
def diagnosis() -> Findings:
    """The formula has the right limit at the level 0, yet it is too low at every level, by twice one of its own terms.

    SymPy's limit against the mean; the formula against the closed form.
    """
    X = LOGISTIC
    yield claim(X, limit(SUBMITTED, p, 0), "==", X.mean())
    yield claim(X, SUBMITTED, "<", X.superquantile(p))
    yield claim(X, X.superquantile(p) - SUBMITTED, "==", -2 * sigma * p * sp.log(p) / (1 - p))


@page.corrected("Manuscript", r"\frac{d}{dp}\left[(1-p)\bar Q(p)\right] = -Q(p)")
def repair() -> Findings:
    """With that sign changed, the formula follows from the definition.

    SymPy differentiates it back to the quantile, and fixes the constant by a limit at the level 1.
    """
    X = LOGISTIC
    yield claim(X, ((1 - p) * REPAIRED).diff(p), "==", -X.quantile(p))
    yield claim(X, limit((1 - p) * REPAIRED, p, 1, "-"), "==", 0)
    yield derived(X, r"\bar Q(p)", X.superquantile(p), REPAIRED)
