"""A part fails when its load exceeds its strength. The buffered probability also counts the near misses."""

import sympy as sp

import symrisk as sr
from derivations.instances import EXPONENTIAL, HALF, a, b, lam, named, u, x, y
from derivations.runner.findings import Findings, claim, derived
from derivations.runner.pages import Page

page = Page("Worked: buffered failure probability")

LOAD = EXPONENTIAL
STRENGTH = sr.Discrete({b: HALF, 2 * b: HALF})
MARGIN = named("the margin", sr.independent_sum(LOAD, -STRENGTH))
FAILURE = (sp.exp(-lam * b) + sp.exp(-2 * lam * b)) / 2
RELIABLE = named("the margin with lambda b > 1", MARGIN.assuming(lam * b > 1))


@page.result("Reliability, step 1", r"G = \text{load} - \text{strength}, \quad p_f = P(G \gt 0)")
def failure_probability() -> Findings:
    """The margin is an exponential load less an independent strength, which is b or 2b with equal chances.

    The survival function of the difference, against conditioning on the strength.
    """
    yield derived(MARGIN, "p_f", MARGIN.survival(0), FAILURE)
    yield claim(MARGIN, STRENGTH.expect(LOAD.survival(x), x), "==", FAILURE)


@page.result("Reliability, step 2", r"\bar p_f = 1 - p \text{ where } \bar Q_G(p) = 0")
def buffered_probability() -> Findings:
    """The buffered probability is the mass of the tail whose mean is 0. Here it is e times the failure probability.

    Above -b the margin has no memory, so the tail beyond -1/lambda has the mean 0. Its mass is compared with bpoe.
    """
    buffer = -1 / lam
    yield claim(RELIABLE, RELIABLE.truncate(low=buffer).mean(), "==", 0)
    yield claim(RELIABLE, RELIABLE.survival(buffer), "==", RELIABLE.bpoe(0))
    yield derived(RELIABLE, r"\bar p_f", RELIABLE.bpoe(0), sp.E * FAILURE)


@page.result("Reliability, step 3", r"\bar p_f = u")
def design() -> Findings:
    """The strength b at which the buffered probability meets a target u, which is a quadratic in exp(-lambda b).

    The root is put back into the formula of step 2, whose condition it meets for every target up to 1/2.
    """
    needed = -sp.log((sp.sqrt(1 + 8 * u / sp.E) - 1) / 2) / lam
    (root,) = (root for root in sp.solve(sp.E * (y + y**2) / 2 - a, y) if not root.is_negative)
    yield derived(LOAD, "b", -sp.log(root.subs(a, u)) / lam, needed)
    yield claim(LOAD, (sp.E * FAILURE).subs(b, needed), "==", u)
    yield claim(LOAD, lam * needed, ">", 1, given=[u <= HALF])
