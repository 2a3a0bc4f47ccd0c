"""Section 3, Theorem 5: a bounded higher moment lets unbounded expectations converge."""

import sympy as sp

import symrisk as sr
from derivations.instances import EXPONENTIAL, MIXED, SCALED, SHIFTED, ZERO, b, h, k, named, x
from derivations.routes import limit
from derivations.runner.findings import Findings, claim, denied, judged, premise
from derivations.runner.pages import Page

page = Page("Convergence of expectations")

FADING = named("D_k", sr.Discrete({0: 1 - 1 / k**2, k: 1 / k**2}), "k with probability 1/k^2, and otherwise 0.")
WAVE, NAME = x * sp.sin(x), "g = x sin(x)"


@page.printed(
    "before Theorem 5",
    r"\lvert g\rvert \le c(1 + \lvert x\rvert^r) \implies \lim \lvert g(x)\rvert/\lvert x\rvert^r \text{ exists}",
)
def growth_as_printed() -> Findings:
    """Growth is defined by a finite limit, which is said to be the same as a bound.

    For r = 1 the bound holds, but the ratio has one value at the multiples of pi and another halfway between them.
    """
    ratio = abs(WAVE / x)
    yield premise(claim(NAME, WAVE**2, "<=", x**2))
    yield claim(NAME, ratio.subs(x, k * sp.pi), "==", ratio.subs(x, 2 * k * sp.pi + sp.pi / 2))


@page.corrected("before Theorem 5", r"\limsup \lvert g(x)\rvert/\lvert x\rvert^r \lt \infty")
def growth() -> Findings:
    """The upper limit is meant.

    The same function has both the bound and a bounded ratio.
    """
    yield claim(NAME, WAVE**2, "<=", x**2)
    yield claim(NAME, (WAVE / x) ** 2, "<=", 1)


@page.result(
    "Theorem 5, (3.28)", r"\limsup E\lvert X_k\rvert^{r(1+\epsilon)} \lt \infty \implies E[g(X_k)] \to E[g(X)]"
)
def expectations() -> Findings:
    """Under a moment bound, convergence in distribution extends to functions of growth r.

    For r = 1, epsilon = 1 and g = |x|, SymPy's limits of the moment and of the expectation. For D_k and g = x^2 it
    fails, so epsilon = 0 would not do.
    """
    for X_k, X in ((SCALED, EXPONENTIAL), (SHIFTED, MIXED), (FADING, ZERO)):
        yield premise(judged(X_k, sr.convergence(X_k, k, X).in_distribution, "convergence"))
        yield premise(claim(X_k, limit(X_k.moment(2), k, sp.oo), "<", sp.oo))
        yield claim(X_k, limit(X_k.expect(abs(x), x), k, sp.oo), "==", X.expect(abs(x), x))
    yield judged(FADING, sr.convergence(FADING, k, ZERO).expectations(abs(x), x), "convergent expectations")
    yield denied(judged(FADING, sr.convergence(FADING, k, ZERO).expectations(x**2, x), "convergent expectations"))


@page.result(
    "(3.29), (3.30)", r"\int_{Z_k \ge b} Z_k\,dp \le \frac{E\lvert X_k\rvert^2}{b} \to 0 \text{ uniformly in } k"
)
def uniform_integrability() -> Findings:
    """The moment bound makes the sequence uniformly integrable. For g = |x| the two lines are one.

    The expectation beyond any threshold, against the second moment, which is bounded in k.
    """
    for X_k, bound in ((named("b D_k", b * FADING), b**2), (FADING, 1)):
        yield claim(X_k, X_k.expect(sp.Piecewise((x, x >= h), (0, True)), x), "<=", X_k.moment(2) / h)
        yield claim(X_k, X_k.moment(2), "<=", bound)
