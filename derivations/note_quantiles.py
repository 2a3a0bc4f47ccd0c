"""The note, section 2: the inverse curve, and the conjugate functions that go with it."""

import sympy as sp

import symrisk as sr
from derivations.instances import COIN, HALF, NOTE_LAWS, ONE, R, h, p, u, x, y
from derivations.routes import graph_of_cdf, graph_of_quantile, limit, read_back, tail_average
from derivations.runner.findings import Findings, claim, observed, premise
from derivations.runner.pages import Page

page = Page("The note: quantiles and conjugates")


def extended(X: sr.Distribution) -> sp.Expr:
    """Q(y) on the whole line, as (13) and (14) have it."""
    return sp.Piecewise((-sp.oo, y < 0), (X.quantile(p).subs(p, y), y < 1), (sp.oo, True))


@page.printed("note (13), second line", r"Q(p) = \text{the lowest } p \text{ with } P(X \gt q) \le 1 - p")
def lowest_level() -> Findings:
    """The quantile in words has p where q is meant.

    The level 0 meets the condition whatever q is, so this would make every quantile 0; take the level 3/4.
    """
    yield premise(claim(COIN, COIN.survival(x), "<=", 1))
    yield claim(COIN, COIN.quantile(R(3, 4)), "==", 0)


@page.corrected("note (13), second line", r"Q(p) = \text{the lowest } q \text{ with } P(X \gt q) \le 1 - p")
def lowest_outcome() -> Findings:
    """It is the lowest outcome.

    The survival function at the quantile and to its left.
    """
    for X in NOTE_LAWS:
        yield claim(X, X.survival(X.quantile(p)), "<=", 1 - p)
        yield claim(X, X.survival(X.quantile(p) - h), ">", 1 - p)


@page.printed("note (13), (14)", r"Q(0) = \inf X, \quad Q(1) = \infty, \quad Q \text{ left-continuous}")
def extension_as_printed() -> Findings:
    """Q is extended with these end values, and is said to be left-continuous.

    SymPy's limits from the left, at the levels 0 and 1.
    """
    for end in (0, 1):
        yield claim(COIN, limit(extended(COIN), y, end, "-"), "==", extended(COIN).subs(y, end))


page.definition("note (15)", r"Q^+(p) = Q(p+)", "The right-continuous quantile function.")


@page.printed("note (16), (17), (18)", r"(q, p) \in \Gamma_X \implies Q(p) \le q \le Q^+(p)")
def inverse_as_printed() -> Findings:
    """With those end values, the band between Q and Q+ is said to be the inverse curve, and a subdifferential.

    It misses the two infinite ends: (2, 1) lies on the curve, and so 2 is a subgradient of the conjugate at 1.
    """
    yield premise(observed(COIN, 1 in COIN.characteristic_curve()(2), "(2, 1) on the curve"))
    yield premise(
        observed(COIN, 2 in COIN.superexpectation_function().conjugate().subdifferential()(1), "a subgradient")
    )
    yield claim(COIN, extended(COIN).subs(y, 1), "<=", 2)


@page.corrected(
    "note (13), (14), (16), (17), (18)",
    r"Q(0) = -\infty, \quad Q(1) = Q(1-): \quad \Delta_X = \Gamma_X^{-1} = \mathrm{gph}\,\partial g",
)
def inverse() -> Findings:
    """With the end values of the paper's (3.6), all of these hold.

    The extended Q is compared, at every real p, with the inverted curve and with the derivative of its own integral.
    """
    for X in NOTE_LAWS:
        Q = sp.Piecewise((-sp.oo, y <= 0), (X.quantile(p).subs(p, y), y <= 1), (sp.oo, True))
        Q_plus = sp.Piecewise((-sp.oo, y < 0), (X.quantile(p, side="right").subs(p, y), y < 1), (sp.oo, True))
        g = read_back(graph_of_quantile(X).potential(0)(x))
        for relation in (graph_of_cdf(X).inverse(), g.subdifferential()):
            yield claim(X, relation.lower(y), "==", Q)
            yield claim(X, relation.upper(y), "==", Q_plus)


@page.result("note (19)", r"g = f^*, \quad f = g^*")
def conjugate_pair() -> Findings:
    """The integrals of F and of Q are conjugate, once their constants are matched.

    Each formula is integrated from the point (Q(1/2), 1/2) of the curve, and each result is conjugated.
    """
    for X in NOTE_LAWS:
        median = X.quantile(HALF)
        f, g = graph_of_cdf(X).potential(median), graph_of_quantile(X).potential(HALF, median / 2)
        yield claim(X, f.conjugate()(y), "==", g(y))
        yield claim(X, g.conjugate()(x), "==", f(x))


def conjugates(X: sr.Distribution, level: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """For both choices of f, the conjugate g and the formula for it."""
    return [
        (read_back(X.integrated_cdf(x)).conjugate()(level), X.integrated_quantile(level)),
        (read_back(X.superexpectation(x)).conjugate()(level), -(1 - level) * X.superquantile(level)),
    ]


@page.printed("note (20)", r"f^*(p) = \int_0^p Q - g(p), \quad f^*(p) = -(1-p)\bar Q(p) - g(p)")
def conjugates_as_printed() -> Findings:
    """This line and the display before it both end by subtracting g.

    By (19), g is the left side itself. Take the level 1/2.
    """
    for g, formula in conjugates(ONE, HALF):
        yield claim(ONE, g, "==", formula - g)


@page.corrected("note (20)", r"f^*(p) = \int_0^p Q = g(p), \quad f^*(p) = -(1-p)\bar Q(p) = g(p)")
def conjugates_corrected() -> Findings:
    """The last minus sign stands for an equals sign.

    Both choices of f are read back and conjugated.
    """
    for X in NOTE_LAWS:
        for g, formula in conjugates(X, p):
            yield claim(X, g, "==", formula)


@page.printed("note (21)", r"\bar Q(1) = 0, \quad \bar Q \text{ continuous on } [0, 1]")
def top_value_as_printed() -> Findings:
    """The superquantile at the level 1.

    SymPy's limit from the left. It is the conjugate that vanishes there.
    """
    yield claim(ONE, limit(ONE.superquantile(p), p, 1, "-"), "==", 0)


@page.corrected("note (21)", r"\bar Q(0) = E[X], \quad \bar Q(p) = \frac{1}{1-p}\int_p^1 Q, \quad \bar Q(1) = \sup X")
def superquantile() -> Findings:
    """The value at 1 is the top of the support.

    The formula for Q is averaged, and SymPy takes the limits at both ends.
    """
    for X in NOTE_LAWS:
        average = tail_average(X.quantile(u))
        yield claim(X, X.superquantile(p), "==", average)
        yield claim(X, X.superquantile(0), "==", limit(average, p, 0))
        yield claim(X, X.superquantile(1), "==", limit(average, p, 1, "-"))
        yield claim(X, X.superquantile(1), "==", X.support.sup)
