"""Section 2: convergence of graphs and epigraphs, seen through the distances to them."""

from typing import Any

import sympy as sp

import symrisk as sr
from derivations.instances import HALF, a, b, h, k, named, x, y
from derivations.routes import integral, limit
from derivations.runner.findings import Findings, claim, premise
from derivations.runner.pages import Page

page = Page("Set convergence")

POINTS = ((1, -3), (-2, 1), (0, -HALF))
ABS = named("|x|", sr.ConvexFunction(abs(x), x))
SLIDING = named("|x - 1/k|", sr.ConvexFunction(abs(x - 1 / k), x))
STEEP = named("k|x| - 1", sr.ConvexFunction(k * abs(x) - 1, x))
NEEDLE = named("the indicator of {0}", sr.ConvexFunction(0, x, (0, 0)))

page.definition("(2.20)", r"d_{\Gamma_k}(z) \to d_\Gamma(z) \text{ for all } z", "Graphical convergence.")
page.definition("(2.21)", r"\mathrm{epi}\,f_k \to \mathrm{epi}\,f", "Epigraphical convergence.")


def graphs_converge(on: Any, sequence: sr.MonotoneRelation, G: sr.MonotoneRelation) -> Findings:
    for point in POINTS:
        yield claim(on, limit(sequence.distance(point), k, sp.oo), "==", G.distance(point))


def epigraphs_converge(on: Any, sequence: sr.ConvexFunction, f: sr.ConvexFunction) -> Findings:
    for point in POINTS:
        yield claim(on, limit(sequence.epigraph_distance(point), k, sp.oo), "==", f.epigraph_distance(point))


@page.printed("(2.22)", r"\partial f_k \to \partial f,\ f_k(x_k) \to f(x),\ x_k \to x \implies f_k \to f")
def one_sequence_of_values() -> Findings:
    """The "if" half: convergent subdifferentials and one convergent sequence of values give epi-convergence.

    Let f be the indicator of {0} and x_k = 1/k. For |y| < k the graphs agree with the vertical axis, so they
    tend to it. But (0, -1) stays in every epigraph.
    """
    slopes = STEEP.subdifferential()
    yield premise(claim(STEEP, slopes.inverse().lower(y), "==", 0, given=[y > -k, y < k]))
    yield premise(claim(STEEP, slopes.inverse().upper(y), "==", 0, given=[y > -k, y < k]))
    yield from map(premise, graphs_converge(STEEP, slopes, NEEDLE.subdifferential()))
    yield premise(claim(STEEP, STEEP(1 / k), "==", NEEDLE(0)))
    yield claim(STEEP, limit(STEEP.epigraph_distance((0, -1)), k, sp.oo), "==", NEEDLE.epigraph_distance((0, -1)))


@page.corrected("(2.22)", r"\text{also } p_k \to p \in \partial f(x) \text{ for some } p_k \in \partial f_k(x_k)")
def values_with_subgradients() -> Findings:
    """The values must be taken at points whose subgradients converge too, as in Attouch's theorem.

    With x_k the minimiser and p_k = 0, graphs and epigraphs converge, and k|x| - 1 gets its true limit, the indicator
    less 1. Distances are taken from (1, -3), (-2, 1) and (0, -1/2), here and below.
    """
    for sequence, x_k, f in ((SLIDING, 1 / k, ABS), (STEEP, 0, NEEDLE + -1)):
        yield claim(sequence, sequence(x), ">=", sequence(x_k))
        yield claim(sequence, limit(sequence(x_k), k, sp.oo), "==", f(0))
        yield from graphs_converge(sequence, sequence.subdifferential(), f.subdifferential())
        yield from epigraphs_converge(sequence, sequence, f)


@page.result("(2.23)", r"f_k \to f \iff f_k^* \to f^*")
def conjugates_converge() -> Findings:
    """Conjugation preserves epi-convergence.

    For the two sequences above, the distances to the conjugates' epigraphs have the right limits.
    """
    for sequence, f in ((SLIDING, ABS), (STEEP, NEEDLE + -1)):
        yield from epigraphs_converge(sequence, sequence.conjugate(), f.conjugate())


@page.result("(2.24)", r"f_k \to f \text{ epigraphically} \iff f_k(x) \to f(x) \text{ on } I")
def pointwise() -> Findings:
    """On a common open domain, epi-convergence is pointwise convergence, and is locally uniform.

    The sequence is within 1/k of its epi-limit everywhere. Against |x| + 1, both kinds of convergence fail.
    """
    yield claim(SLIDING, abs(SLIDING(x) - ABS(x)), "<=", 1 / k)
    yield from epigraphs_converge(SLIDING, SLIDING, ABS)
    yield claim(SLIDING, limit(SLIDING(0), k, sp.oo), "<", (ABS + 1)(0))
    yield claim(SLIDING, limit(SLIDING.epigraph_distance((0, 0)), k, sp.oo), "<", (ABS + 1).epigraph_distance((0, 0)))


@page.result(
    "(2.25)", r"\Gamma_k \to \Gamma \iff \gamma_k(x) \to \gamma(x) \text{ where } \gamma \text{ is continuous}"
)
def continuity_points() -> Findings:
    """Graphical convergence is pointwise convergence away from the jumps.

    Distances to the graphs, against limits of the slopes at every x other than 0. At 0 the slopes do not converge.
    """
    sequence, G = SLIDING.subdifferential(), ABS.subdifferential()
    yield from graphs_converge(SLIDING, sequence, G)
    for point in (h, -h):
        yield claim(SLIDING, limit(sequence.upper(point), k, sp.oo), "==", G.upper(point))
    yield claim(SLIDING, limit(sequence.upper(0), k, sp.oo), "<", G.upper(0))


@page.result("(2.26)", r"\int_a^b \lvert\gamma_k - \gamma\rvert\,dx \to 0")
def in_the_mean() -> Findings:
    """The functions then converge in the mean on bounded intervals.

    The integral over the whole line is computed for every k.
    """
    sequence = named("a|x - b/k|", sr.ConvexFunction(a * abs(x - b / k), x))
    gap = abs(sequence.subdifferential().upper(x) - (a * ABS).subdifferential().upper(x))
    yield claim(sequence, integral(gap, x, -sp.oo, sp.oo), "==", 2 * a * b / k)
