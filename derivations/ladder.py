"""Averaging the tail again and again gives a ladder of ever more cautious measures of risk."""

import sympy as sp

import symrisk as sr
from derivations.instances import EXPONENTIAL, MIXED, PARETO, UNIFORM, R, a, b, lam, mu, named, p, sigma, u, y
from derivations.routes import integral, tail_average
from derivations.runner.findings import Findings, claim, derived, recomputed
from derivations.runner.pages import Page

page = Page("Worked: the ladder of superquantiles")

n = sp.Symbol("n", positive=True, integer=True)


@page.result("Ladder, step 1", r"\bar Q^{(0)} = Q, \quad \bar Q^{(n+1)}(p) = \frac{1}{1-p}\int_p^1 \bar Q^{(n)}(u)\,du")
def rungs() -> Findings:
    """Each rung is the tail average of the one below. Three families can be climbed in closed form.

    Induction on the order: the formula is Q at n = 0, and averaging it gives the formula at n + 1. It is then compared
    with the superquantile of symbolic order.
    """
    for X, name, rung in (
        (EXPONENTIAL, "exponential", (n - sp.log(1 - p)) / lam),
        (UNIFORM, "uniform", mu + sigma * (1 - (1 - p) / 2**n)),
        (PARETO, "Pareto", b * (1 + 1 / a) ** n * (1 - p) ** (-1 / (1 + a))),
    ):
        yield claim(X, rung.subs(n, 0), "==", X.quantile(p))
        yield claim(X, tail_average(rung.subs({p: u, n: n - 1})), "==", rung)
        yield derived(X, rf"\bar Q^{{(n)}}_{{\text{{{name}}}}}(p)", X.superquantile(p, order=n), rung)


@page.result("Ladder, step 2", r"\bar Q^{(n)}(p) = \int_p^1 \varphi_n(u)\,Q(u)\,du")
def spectra() -> Findings:
    """Swapping the integrals turns each rung into one weighted average of quantiles, whose weight is its spectrum.

    The swap says that the next spectrum at u is the average over levels of this one; that is checked for n = 1, 2, 3.
    For M, the weighted average at the level 1/8 is compared with the rung.
    """
    spectrum = sp.log((1 - p) / (1 - u)) ** (n - 1) / (sp.factorial(n - 1) * (1 - p))
    found = sr.SpectralRisk.superquantile(p, order=n).spectrum(u)
    yield derived("the spectrum of every order", r"\varphi_n(u)", found, spectrum, given=[u > p])
    for order in (1, 2, 3):
        weight = spectrum.subs(n, order)
        swapped = integral(weight.subs(p, y), y, p, u, [p > 0, u > p, u < 1]) / (1 - p)
        yield claim("the recursion up to n = 4", swapped, "==", spectrum.subs(n, order + 1), given=[u > p])
        average = integral(weight.subs(p, R(1, 8)) * MIXED.quantile(u), u, R(1, 8), 1)
        yield claim(MIXED, average, "==", MIXED.superquantile(R(1, 8), order=order))
    yield recomputed(named("Normal(0, 1)", sr.Normal()), "superquantile", "0.9", order=3)
