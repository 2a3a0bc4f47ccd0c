"""An insurer pays the part of a loss above a deductible d, up to a limit m. How heavy is the tail of that?"""

import sympy as sp

import symrisk as sr
from derivations.instances import EXPONENTIAL, h, lam, named, p, u, x
from derivations.routes import integral, tail_average
from derivations.runner.findings import Findings, claim, derived, recomputed
from derivations.runner.pages import Page

page = Page("Worked: an insurance layer")

d, m = sp.symbols("d m", positive=True)
LAYER = named("the layer (d, m) of Exponential(lambda)", (EXPONENTIAL - d).clip(low=0, high=m))
ATTACHES, EXHAUSTS = sp.exp(-lam * d), sp.exp(-lam * (d + m))


@page.result("Layer, step 1", r"Y = \min\{\max\{X - d, 0\}, m\}")
def law() -> Findings:
    """The payment has an atom at 0 and another at the limit. Its mean is the pure premium.

    The clipped law, against the survival function of the loss and its integral over the layer.
    """
    yield claim(LAYER, LAYER.cdf(0), "==", 1 - EXPONENTIAL.survival(d))
    yield claim(LAYER, 1 - LAYER.cdf(m, side="left"), "==", EXPONENTIAL.survival(d + m))
    yield claim(LAYER, LAYER.mean(), "==", integral(EXPONENTIAL.survival(x), x, d, d + m))
    yield derived(LAYER, "E[Y]", LAYER.mean(), (ATTACHES - EXHAUSTS) / lam)


@page.result("Layer, step 2", r"\bar Q_Y(p) = \frac{1}{1-p}\int_p^1 \min\{\max\{Q_X(u) - d, 0\}, m\}\,du")
def tail_risk() -> Findings:
    """The superquantile has three regimes: the tail holds every claim, some of them, or only full payments.

    The excesses of the loss's quantiles over d and over d + m are averaged, and their difference is compared with the
    closed form for the clipped law; quadrature at p = 0.9.
    """
    formula = sp.Piecewise(
        ((ATTACHES - EXHAUSTS) / (lam * (1 - p)), p < 1 - ATTACHES),
        ((1 - sp.log(1 - p) - EXHAUSTS / (1 - p)) / lam - d, p < 1 - EXHAUSTS),
        (m, True),
    )
    Q = EXPONENTIAL.quantile(u)
    yield derived(LAYER, r"\bar Q_Y(p)", tail_average(sp.Max(Q - d, 0)) - tail_average(sp.Max(Q - d - m, 0)), formula)
    tail = EXPONENTIAL.survival(h)  # as h runs over the losses, this runs over all tails
    yield claim(LAYER, LAYER.superquantile(tail=tail), "==", formula.subs(p, 1 - tail))
    example = named("the layer (1, 4) of LogNormal(0, 1)", (sr.LogNormal() - 1).clip(low=0, high=4))
    yield recomputed(example, "superquantile", "0.9")
