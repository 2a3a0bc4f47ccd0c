"""The note, section 3: quantiles and superquantiles as constraints, and the rule that computes both."""

import sympy as sp

import symrisk as sr
from derivations.instances import COIN, ESCAPING, HALF, NOTE_LAWS, ZERO, R, k, p, x
from derivations.routes import limit, minimisers
from derivations.runner.findings import Findings, claim, equivalent, judged, premise
from derivations.runner.pages import Page

page = Page("The note: risk and optimisation")

page.definition("note (22)", r"X(u) \text{ adequately } \le b", "The aim of a constraint on a random cost.")
page.definition("note (23)", r"\mathcal R(X(u)) \le b", "That aim, modelled with a measure of risk.")


@page.printed("note (24)", r"Q(p) \le b \iff P(X \le b) \ge 1 - p")
def chance_constraint_as_printed() -> Findings:
    """A bound on a quantile, as a bound on a probability.

    For b = 0 and the level 3/4, the right side holds and the left does not.
    """
    yield premise(claim(COIN, COIN.cdf(0), ">=", 1 - R(3, 4)))
    yield claim(COIN, COIN.quantile(R(3, 4)), "<=", 0)


@page.printed("note, after (24)", r"Q(p) \le b \implies P(X \gt b) \lt 1 - p")
def strictly_less() -> Findings:
    """The next sentence puts the chance of exceeding b strictly below 1 - p.

    Take b = 0 and the level 1/2.
    """
    yield premise(claim(COIN, COIN.quantile(HALF), "<=", 0))
    yield claim(COIN, COIN.survival(0), "<", 1 - HALF)


@page.corrected("note (24)", r"Q(p) \le b \iff P(X \le b) \ge p \iff P(X \gt b) \le 1 - p")
def chance_constraint() -> Findings:
    """The probability is at least p, and its complement at most 1 - p, as in the paper's (1.8).

    The formula for Q, against those for F and for the survival function.
    """
    for X in NOTE_LAWS:
        yield from equivalent(X, (X.quantile(p), "<=", x), (X.cdf(x), ">=", p))
        yield claim(X, X.survival(x), "==", 1 - X.cdf(x))


@page.result(
    "note (25), (26)", r"F^p(q) = \frac{\max\{0, F(q) - p\}}{1-p}, \quad \bar Q(p) \le b \iff \int q\,dF^p \le b"
)
def tail() -> Findings:
    """The superquantile is below b when the tail is, on average.

    A law is made from the formula (26), and its mean is the closed form.
    """
    for X in NOTE_LAWS:
        law = sr.Distribution.from_cdf(sp.Max(0, X.cdf(x) - p) / (1 - p), x, given=[p > 0, p < 1])
        yield claim(X, law.mean(), "==", X.superquantile(p))


page.definition("note (27)", r"\mathrm{CVaR}_p(X) = \bar Q(p)", "Conditional value-at-risk.")
page.definition("note (28)", r"\mathrm{VaR}_p(X) = Q(p)", "Value-at-risk.")


@page.result(
    "note (29), (30)",
    r"\bar Q(p) = \min_C \{C + \tfrac{1}{1-p}E[\max\{0, X - C\}]\}, \ [Q(p), Q^+(p)] = \mathrm{argmin}",
)
def minimisation() -> Findings:
    """One minimisation gives the superquantile and the whole interval of quantiles.

    The formula for the objective is read back and minimised.
    """
    for X in NOTE_LAWS:
        objective = sr.ConvexFunction(x + X.excess(x) / (1 - p), x, given=[p > 0, p < 1])
        low, high = minimisers(objective)
        yield claim(X, objective.minimum(), "==", X.cvar(p))
        yield claim(X, low, "==", X.value_at_risk(p))
        yield claim(X, high, "==", X.quantile(p, side="right"))


@page.printed("note, last paragraph", r"X_k \to X \iff \bar Q_{X_k}(p) \to \bar Q_X(p)")
def convergence_as_printed() -> Findings:
    """Theorem 4(e) is quoted here, and takes the same correction.

    A_k tends to 0, and its superquantiles do not; take the level 3/4.
    """
    yield premise(judged(ESCAPING, sr.convergence(ESCAPING, k, ZERO).in_distribution, "convergence"))
    yield claim(ESCAPING, limit(ESCAPING.superquantile(R(3, 4)), k, sp.oo), "==", ZERO.superquantile(R(3, 4)))
