"""Section 3, Theorem 4: convergence in distribution carries the curves and quantiles along, but not the tails."""

import sympy as sp

import symrisk as sr
from derivations.instances import (
    ESCAPING,
    EXPONENTIAL,
    HALF,
    MIXED,
    ONE,
    SCALED,
    SHIFTED,
    SINKING,
    UNIFORM,
    ZERO,
    h,
    k,
    lam,
    named,
    p,
    x,
)
from derivations.routes import limit, minimisers
from derivations.runner.findings import Findings, claim, denied, judged, premise
from derivations.runner.pages import Page

page = Page("Convergence in distribution")

SEQUENCES = ((SCALED, EXPONENTIAL), (SHIFTED, MIXED), (ESCAPING, ZERO))


def escapes() -> Findings:
    """A_k tends to 0 in distribution, while a mean of 1 escapes to infinity."""
    yield premise(judged(ESCAPING, sr.convergence(ESCAPING, k, ZERO).in_distribution, "convergence"))


page.definition("(3.23)", r"F_k(x) \to F(x) \text{ wherever } F \text{ is continuous}", "Convergence in distribution.")


@page.result("(3.24)", r"X_k \to X \iff E[g(X_k)] \to E[g(X)] \text{ for bounded continuous } g")
def bounded_functions() -> Findings:
    """Bounded continuous functions detect convergence in distribution.

    SymPy's limit of the expectation of exp(-|x|), for the right limit law and for a wrong one.
    """
    g = sp.exp(-abs(x))
    for X_k, X in SEQUENCES:
        yield judged(X_k, sr.convergence(X_k, k, X).in_distribution, "convergence")
        yield claim(X_k, limit(X_k.expect(g, x), k, sp.oo), "==", X.expect(g, x))
    yield denied(judged(ESCAPING, sr.convergence(ESCAPING, k, ONE).in_distribution, "convergence"))
    yield claim(ESCAPING, limit(ESCAPING.expect(g, x), k, sp.oo), ">", ONE.expect(g, x))


@page.result("Theorem 4(a), (b)", r"X_k \to X \iff \Gamma_{X_k} \to \Gamma_X \iff \Delta_{X_k} \to \Delta_X")
def curves() -> Findings:
    """Convergence in distribution is graphical convergence of the curves.

    The Levy distance, which bounds the gap between the two graphs and so between their inverses, tends to 0 for the
    right limit law and not for a wrong one.
    """
    for X_k, X in ((named("Uniform(mu, mu + sigma) + 1/k", UNIFORM + 1 / k), UNIFORM), *SEQUENCES[1:]):
        yield claim(X_k, limit(sr.levy_distance(X_k, X), k, sp.oo), "==", 0)
    yield claim(ESCAPING, limit(sr.levy_distance(ESCAPING, ONE), k, sp.oo), ">", 0)


@page.result("Theorem 4(c)", r"X_k \to X \iff Q_k(p) \to Q(p) \text{ wherever } Q \text{ is continuous}")
def quantiles() -> Findings:
    """It is also convergence of the quantiles.

    The formula for the difference of the quantiles is bounded, at every level, by a sequence that tends to 0.
    """
    for X_k, X in SEQUENCES[:2]:
        yield claim(X_k, abs(X_k.quantile(p) - X.quantile(p)), "<=", (1 + abs(X.quantile(p))) / k)
    yield claim(ESCAPING, ESCAPING.quantile(p), "==", ZERO.quantile(p), given=[p <= 1 - 1 / k])


@page.printed("Theorem 4(d)", r"X_k \to X \implies E_{X_k}(x) \to E_X(x)")
def superexpectations_as_printed() -> Findings:
    """Convergence in distribution is said to give convergence of the superexpectations.

    A_k tends to 0; take x = 0. The proof passes to the limit in an integral over a half-line, where a uniform bound on
    the integrand is not enough.
    """
    yield from escapes()
    yield claim(ESCAPING, limit(ESCAPING.superexpectation(0), k, sp.oo), "==", ZERO.superexpectation(0))


@page.printed("Theorem 4(e)", r"X_k \to X \implies \bar Q_{X_k}(p) \to \bar Q_X(p)")
def superquantiles_as_printed() -> Findings:
    """Likewise for the superquantiles.

    The same sequence, at the level 1/2.
    """
    yield from escapes()
    yield claim(ESCAPING, limit(ESCAPING.superquantile(HALF), k, sp.oo), "==", ZERO.superquantile(HALF))


@page.printed(
    "after Theorem 4", r"X_k \to X \implies \mathrm{argmin}_w \bar Q_{X_k(w)}(p) \to \mathrm{argmin}_w \bar Q_{X(w)}(p)"
)
def stability() -> Findings:
    """Optimal decisions are said to be stable when the distribution is approximated.

    Put a share w in [0, 1] into A_k and the rest into a sure loss of 1, at the level 1/2. For each k >= 2 the best
    share is 0; in the limit it is 1.
    """

    def best_share(X: sr.Distribution) -> sp.Expr:
        risk = (h * X + (1 - h)).superquantile(HALF).subs(h, x)
        return minimisers(sr.ConvexFunction(risk, x, (0, 1), given=X.conditions))[1]

    yield from escapes()
    yield claim(ESCAPING, limit(best_share(ESCAPING.assuming(k >= 2)), k, sp.oo), "==", best_share(ZERO))


@page.corrected("Theorem 4(d), (e)", r"\text{(d)} \iff \text{(e)} \iff X_k \to X \text{ and } E[X_k^+] \to E[X^+]")
def with_the_upper_tail() -> Findings:
    """The means of the positive parts must converge as well. Those of the negative parts need not.

    The condition is computed by SymPy's limit. It fails for A_k; where it holds, the differences of superexpectations
    and of superquantiles are bounded by sequences that tend to 0, at every x and p.
    """
    positive_part = sp.Max(0, x)
    for X_k, X in (*SEQUENCES[:2], (SINKING, ZERO)):
        yield judged(X_k, sr.convergence(X_k, k, X).superquantiles, "convergent superquantiles")
        yield claim(X_k, limit(X_k.expect(positive_part, x), k, sp.oo), "==", X.expect(positive_part, x))
    for X_k, X, rate in ((SCALED, EXPONENTIAL, 1 / (lam * k)), (SHIFTED, MIXED, 1 / k)):
        yield claim(X_k, abs(X_k.superexpectation(x) - X.superexpectation(x)), "<=", rate)
        yield claim(X_k, abs(X_k.superquantile(p) - X.superquantile(p)), "<=", rate / (1 - p))
    yield claim(SINKING, abs(SINKING.superexpectation(x) - ZERO.superexpectation(x)), "<=", abs(x) / k)
    yield claim(SINKING, SINKING.superquantile(p), "==", ZERO.superquantile(p), given=[p >= 1 / k])
    yield denied(judged(SINKING, sr.convergence(SINKING, k, ZERO).means, "convergent means"))
    yield claim(ESCAPING, limit(ESCAPING.expect(positive_part, x), k, sp.oo), ">", 0)
    yield denied(judged(ESCAPING, sr.convergence(ESCAPING, k, ZERO).superquantiles, "convergent superquantiles"))


@page.result(
    "(3.25), (3.26)",
    r"\frac{E(x) - E(x-\epsilon)}{\epsilon} \le F^-(x) \le F(x) \le \frac{E(x+\epsilon) - E(x)}{\epsilon}",
)
def chords() -> Findings:
    """The slopes of a superexpectation lie between those of its chords, for the limit and for each term.

    Difference quotients of the closed form with any step, against F.
    """
    for X in (EXPONENTIAL, MIXED, ESCAPING):
        E = X.superexpectation(x)
        yield claim(X, (E - E.subs(x, x - h)) / h, "<=", X.cdf(x, side="left"))
        yield claim(X, (E.subs(x, x + h) - E) / h, ">=", X.cdf(x))


@page.result(
    "(3.27)", r"\frac{E(x) - E(x-\epsilon)}{\epsilon} \le \lim_k F_k(x) \le \frac{E(x+\epsilon) - E(x)}{\epsilon}"
)
def chords_in_the_limit() -> Findings:
    """Under (d), the chords of the limit bound the limits of F_k.

    SymPy's limit at an atom, in a gap and in the continuous part (x = -1, -1/2, 1), with any step.
    """
    E = MIXED.superexpectation
    for point in (-1, -HALF, 1):
        F = limit(SHIFTED.cdf(point), k, sp.oo)
        yield claim(SHIFTED, (E(point) - E(point - h)) / h, "<=", F)
        yield claim(SHIFTED, (E(point + h) - E(point)) / h, ">=", F)
