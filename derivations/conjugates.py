"""Section 2: conjugation inverts the subdifferential, and with it the second derivative."""

import sympy as sp

import symrisk as sr
from derivations.instances import ELASTIC, FUNCTIONS, KINKED, a, b, h, named, x, y
from derivations.routes import read_back
from derivations.runner.findings import Findings, claim
from derivations.runner.pages import Page

page = Page("Conjugate functions")


@page.result("(2.16)", r"f^*(p) = \sup_x \{xp - f(x)\}, \quad f^{**} = f")
def conjugate() -> Findings:
    """The conjugate, whose own conjugate is the function again.

    The formula for f* is shown to bound every xp - f(x); (2.17) shows the bound is reached. It is then read back and
    conjugated.
    """
    for f in FUNCTIONS:
        yield claim(f, f(x) + f.conjugate()(y), ">=", x * y)
        yield claim(f, read_back(f.conjugate()(x)).conjugate()(x), "==", f(x))


@page.result("(2.17)", r"\partial f^*(p) = \mathrm{argmax}_x \{xp - f(x)\}, \text{ and likewise } \partial f(x)")
def maximisers() -> Findings:
    """The subgradients of each function are the maximisers in the formula for it.

    Both ends of each subdifferential are put into xp - f(x), and reach the supremum; points beyond them fall short.
    """
    for f, inside in ((ELASTIC, []), (KINKED, [y > -1, y < 2])):
        for one, other in ((f, f.conjugate()), (f.conjugate(), f)):
            slopes = other.subdifferential()
            for best, outwards in ((slopes.lower(y), -h), (slopes.upper(y), h)):
                gain = x * y - one(x)
                yield claim(f, gain.subs(x, best), "==", other(y), given=inside)
                yield claim(f, gain.subs(x, best + outwards), "<", other(y), given=inside)


@page.result("(2.18)", r"\partial f^* = (\partial f)^{-1}")
def inversion() -> Findings:
    """Conjugate functions have inverse subdifferentials.

    The formula for f* is read back and differentiated; the subdifferential of f is inverted.
    """
    for f in FUNCTIONS:
        differentiated, inverted = read_back(f.conjugate()(x)).subdifferential(), f.subdifferential().inverse()
        yield claim(f, differentiated.lower(y), "==", inverted.lower(y))
        yield claim(f, differentiated.upper(y), "==", inverted.upper(y))


@page.result("(2.19)", r"\inf f = -f^*(0), \quad \mathrm{argmin}\,f = \partial f^*(0), \text{ and dually}")
def minima() -> Findings:
    """A minimum is read off the conjugate at 0.

    The value is shown to be a lower bound that is reached at both ends of the subdifferential and nowhere outside.
    """
    for f in FUNCTIONS:
        for one, other in ((f, f.conjugate()), (f.conjugate(), f)):
            slopes = other.subdifferential()
            yield claim(f, one(x), ">=", -other(0))
            for best, outwards in ((slopes.lower(0), -h), (slopes.upper(0), h)):
                yield claim(f, one(best), "==", -other(0))
                yield claim(f, one(best + outwards), ">", -other(0))


@page.result("(2.27)", r"f'(x) = p,\ f''(x) \gt 0 \iff {f^*}'(p) = x,\ {f^*}''(p) = 1/f''(x) \gt 0")
def second_derivatives() -> Findings:
    """Where the graph has a slanted tangent, the second derivatives are reciprocal.

    SymPy differentiates the formulas for f and f* twice; for K, on its curved part.
    """
    growth = named("b exp(a x)", sr.ConvexFunction(b * sp.exp(a * x), x))
    for f, curved in ((growth, []), (KINKED, [x > 0, x < 1])):
        slope, dual = f(x).diff(x), f.conjugate()(y)
        yield claim(f, slope.diff(x), ">", 0, given=curved)
        yield claim(f, dual.diff(y).subs(y, slope), "==", x, given=curved)
        yield claim(f, dual.diff(y, 2).subs(y, slope) * slope.diff(x), "==", 1, given=curved)
