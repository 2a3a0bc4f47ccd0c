"""The note, section 1: from a distribution function to a curve, and from the curve to a convex function."""

import sympy as sp

import symrisk as sr
from derivations.instances import EXPONENTIAL, LOGISTIC, MEAN, MIXED, NOTE_LAWS, ONE, UNIFORM, ZERO, h, t, x, y
from derivations.routes import graph_of_cdf, integral, read_back
from derivations.runner.findings import Findings, claim, judged, observed, premise
from derivations.runner.pages import Page

page = Page("The note: characteristic curves")

page.definition("note (1)", r"F(q) = P(X \le q)", "The distribution function.")
page.definition("note (2)", r"F^-(q) = P(X \lt q)", "Its left-continuous twin.")


@page.result("note (3)", r"F^-(q) = F(q-), \quad F(q) = F^-(q+)")
def one_sided_limits() -> Findings:
    """Each of the two is a one-sided limit of the other.

    Each formula is read back as a monotone function, and its limits are compared with the other formula.
    """
    for X in NOTE_LAWS:
        yield claim(X, graph_of_cdf(X).lower(x), "==", X.cdf(x, side="left"))
        yield claim(X, sr.MonotoneRelation.from_function(X.cdf(x, side="left"), x).upper(x), "==", X.cdf(x))


page.definition("note (4)", r"(q' - q)(p' - p) \ge 0", "A monotone relation.")


@page.result("note (5)", r"(q', p') \ge (q, p) \text{ or } (q, p) \ge (q', p')")
def totally_ordered() -> Findings:
    """In the plane, monotonicity is a total order.

    Any two points of the curve, in Minty's parameter, are ordered in both coordinates; so the product in (4) is not
    negative.
    """
    for X in NOTE_LAWS:
        for coordinate in X.characteristic_curve().minty(t):
            yield claim(X, coordinate, "<=", coordinate.subs(t, t + h))


@page.result(
    "note (6), (7)", r"\mathrm{dom}\,\Gamma_X = \mathbb R, \quad (0, 1) \subset \mathrm{rge}\,\Gamma_X \subset [0, 1]"
)
def domain_and_range() -> Findings:
    """The domain and the range of a characteristic curve are such intervals.

    The sets are computed from the formula for F. An end of the range is reached where the support is bounded.
    """
    closed = sp.Interval(0, 1)
    for X, levels in ((LOGISTIC, sp.Interval.open(0, 1)), (EXPONENTIAL, sp.Interval.Ropen(0, 1)), (MIXED, closed)):
        yield observed(X, (graph_of_cdf(X).domain, graph_of_cdf(X).range) == (sp.Reals, levels), f"the range {levels}")


@page.result("note (8), (9), (10)", r"(q, p) \in \Gamma \iff f(q') \ge f(q) + p(q' - q) \text{ for all } q'")
def subgradients() -> Findings:
    """The curve is the subdifferential of a convex function, given by supporting lines or by one-sided derivatives.

    The curve is integrated. The lines with the slopes F(q-) and F(q) are shown to stay below the result, whose formula
    is then read back and differentiated.
    """
    for X in (EXPONENTIAL, MIXED):
        f = graph_of_cdf(X).potential(0)
        slopes = read_back(f(x)).subdifferential()
        for slope, derivative in ((X.cdf(x, side="left"), slopes.lower(x)), (X.cdf(x), slopes.upper(x))):
            yield claim(X, f(y), ">=", f(x) + slope * (y - x))
            yield claim(X, derivative, "==", slope)


@page.printed("note, before (11)", r"X \text{ dominates } Y \iff F_X^{(2)} \ge F_Y^{(2)}")
def dominance_as_printed() -> Findings:
    """Second-order dominance, where higher outcomes are preferred.

    A sure gain of 1 dominates a sure 0 even in first order. Take q = 1.
    """
    yield premise(judged((ONE, ZERO), sr.dominates(ONE, ZERO, order=1, orientation="gain"), "dominance"))
    yield claim((ONE, ZERO), ONE.integrated_cdf(1), ">=", ZERO.integrated_cdf(1))


@page.corrected("note, before (11)", r"X \text{ dominates } Y \iff F_X^{(2)} \le F_Y^{(2)}")
def dominance() -> Findings:
    """The inequality goes the other way, as it does in the paper.

    The verdict of dominates, against the comparison of formulas.
    """
    for pair in ((MEAN, UNIFORM), (ONE, ZERO), (ONE, MIXED)):
        X, Y = pair
        yield judged(pair, sr.dominates(X, Y, order=2, orientation="gain"), "dominance")
        yield claim(pair, X.integrated_cdf(x), "<=", Y.integrated_cdf(x))


@page.result("note (11), (12)", r"E_X(q) = E[\max\{X, q\}] = F^{(2)}(q) + E[X], \quad F^{(2)}(q) = \int_{-\infty}^q F")
def vertical_shift() -> Findings:
    """The two convex functions differ by the mean.

    The closed form of the superexpectation, against the integral of the formula for F.
    """
    for X in NOTE_LAWS:
        yield claim(X, X.superexpectation(x), "==", integral(X.cdf(y), y, -sp.oo, x) + X.mean())
