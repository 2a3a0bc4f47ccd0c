"""Section 2: maximal monotone relations are the subdifferentials of convex functions on the line."""

import sympy as sp

import symrisk as sr
from derivations.instances import FUNCTIONS, a, b, h, named, t, x, y
from derivations.routes import limit
from derivations.runner.findings import Findings, claim, observed
from derivations.runner.pages import Page

page = Page("Monotone relations and subdifferentials")

STEPPED = named(
    "G",
    sr.MonotoneRelation.from_function(sp.Piecewise((-1, x < 0), (1 + x, x < 1), (2, True)), x, (-1, sp.oo)),
    "The relation made from -1 on (-1, 0), 1 + x on (0, 1), then 2. It is the subdifferential of K.",
)
SLANTED = named("a x + b sign(x)", sr.MonotoneRelation.from_function(a * x + b * sp.sign(x), x))
RELATIONS = (SLANTED, STEPPED)

page.definition("(2.1)", r"(x_1 - x_2)(p_1 - p_2) \ge 0", "A monotone relation.")


@page.result("(2.2)", r"\Gamma^{-1} = \{(p, x) : (x, p) \in \Gamma\}")
def inverse() -> Findings:
    """The inverse relation, which is monotone too.

    Its values at any two arguments are compared.
    """
    for G in RELATIONS:
        yield claim(G, G.inverse().upper(y), "<=", G.inverse().lower(y + h))


@page.result("(2.3)", r"x(t) + p(t) = t, \quad (x(t), p(t)) \in \Gamma")
def minty() -> Findings:
    """Each line x + p = t meets the relation once, at a point that is Lipschitz in t.

    Minty's point is placed between the bounds of the relation. Both coordinates are nondecreasing and their sum is t,
    so each has the Lipschitz constant 1.
    """
    for G in RELATIONS:
        first, second = G.minty(t)
        yield claim(G, first + second, "==", t)
        yield claim(G, G.lower(x).subs(x, first), "<=", second)
        yield claim(G, G.upper(x).subs(x, first), ">=", second)
        for coordinate in (first, second):
            yield claim(G, coordinate, "<=", coordinate.subs(t, t + h))


@page.result("(2.4), (2.5)", r"\mathrm{dom}\,\Gamma^{-1} = \mathrm{rge}\,\Gamma,\ \Gamma(x) \text{ a closed interval}")
def domain_and_range() -> Findings:
    """The domain, the range and the images are intervals, and inversion swaps the first two.

    The sets are compared with those read off the defining formula; the images at a jump and on a flat stretch.
    """
    G, H = STEPPED, STEPPED.inverse()
    yield observed(G, G.domain == H.range == sp.Interval(-1, sp.oo), "the domain [-1, oo)")
    yield observed(G, G.range == H.domain == sp.Interval(-sp.oo, 2), "the range (-oo, 2]")
    yield observed(G, (G(0), H(-1), G(-2)) == (sp.Interval(-1, 1), sp.Interval(-1, 0), sp.EmptySet), "these images")


page.definition("(2.6)", r"\gamma^\pm(x) = \lim_{x' \to x\pm} \gamma(x')", "One-sided limits.")


@page.result("(2.7), (2.8)", r"\Gamma = \{(x, p) : \gamma^-(x) \le p \le \gamma^+(x)\}")
def filling_in() -> Findings:
    """A relation and its two one-sided functions determine each other.

    The lower function is read back and gives the upper, and the other way round. SymPy takes the limits at the jump.
    """
    for G in RELATIONS:
        yield claim(G, sr.MonotoneRelation.from_function(G.lower(x), x).upper(x), "==", G.upper(x))
        yield claim(G, sr.MonotoneRelation.from_function(G.upper(x), x).lower(x), "==", G.lower(x))
        yield claim(G, limit(G.upper(x), x, 0, "-"), "==", G.lower(0))
        yield claim(G, limit(G.lower(x), x, 0, "+"), "==", G.upper(0))


page.definition("(2.9)", r"f((1-\tau)x + \tau x') \le (1-\tau)f(x) + \tau f(x')", "A convex function.")
page.definition("(2.10)", r"\mathrm{dom}\,f, \quad \mathrm{epi}\,f", "The effective domain and the epigraph.")


@page.result("(2.11), (2.12)", r"\partial f(x) = [f'^-(x), f'^+(x)]")
def one_sided_derivatives() -> Findings:
    """The one-sided derivatives exist, in order, and bound the subdifferential.

    SymPy's limits of difference quotients at x = 0 and x = 1, against the subdifferential.
    """
    for f in FUNCTIONS:
        slopes = f.subdifferential()
        yield claim(f, slopes.lower(x), "<=", slopes.upper(x))
        for point in (0, 1):
            quotient = (f(x) - f(point)) / (x - point)
            yield claim(f, limit(quotient, x, point, "-"), "==", slopes.lower(point))
            yield claim(f, limit(quotient, x, point, "+"), "==", slopes.upper(point))


@page.result("(2.13), (2.14)", r"\mathrm{gph}\,\partial f = \Gamma")
def subdifferentials_are_relations() -> Findings:
    """A subdifferential is a maximal monotone relation. Off the domain its bounds are infinite.

    The subdifferential of the function, against the relation made from the derivative, on the whole line.
    """
    for f, G in zip(FUNCTIONS, RELATIONS, strict=True):
        yield claim(f, f.subdifferential().lower(x), "==", G.lower(x))
        yield claim(f, f.subdifferential().upper(x), "==", G.upper(x))


@page.result("(2.15)", r"f(x) = \int_{x_0}^x \gamma(t)\,dt + c")
def potential() -> Findings:
    """Integration gives the function back, up to a constant.

    The relation is integrated from x = 1 with any constant, and compared with the function's own formula.
    """
    for f, G in zip(FUNCTIONS, RELATIONS, strict=True):
        yield claim(f, G.potential(1, y)(x), "==", f(x) - f(1) + y)
