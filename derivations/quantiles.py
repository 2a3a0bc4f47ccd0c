"""Section 1: F and Q are inverse to each other, in a sense that survives atoms and gaps."""

from derivations.instances import COIN, EXPONENTIAL, HALF, LAWS, MIXED, UNIFORM, R, h, p, x, y
from derivations.routes import graph_of_quantile
from derivations.runner.findings import Findings, claim, equivalent
from derivations.runner.pages import Page

page = Page("Distribution functions and quantiles")

page.definition("(1.1)", r"F(x) = P(X \le x)", "The distribution function.")
page.definition("(1.2)", r"Q(p) = \min\{x : F(x) \ge p\}", "The quantile function.")


@page.printed("(1.3)", r"F(x) = 0 \text{ for } x \le \inf Q")
def last_case_of_recovery() -> Findings:
    """F is recovered from Q in three cases, of which this is the last.

    An atom at the bottom of the support is lost: take x = inf Q.
    """
    yield claim(COIN, COIN.cdf(COIN.quantile(0)), "==", 0)


@page.corrected("(1.3)", r"F(x) = \sup(\{0\} \cup \{p : Q(p) \le x\})")
def recovery() -> Findings:
    """One supremum covers all three cases.

    F itself, against the formula for Q read back and inverted.
    """
    for X in LAWS:
        yield claim(X, X.cdf(x), "==", graph_of_quantile(X).inverse().upper(x))


@page.printed("before (1.4)", r"Q(F(x)) \ge x, \quad F(Q(p)) \le p")
def round_trips_as_printed() -> Findings:
    """Bounds on the two compositions of F and Q.

    Take x = 1/2, in a gap, and p = 1/4, inside an atom.
    """
    yield claim(COIN, COIN.quantile(COIN.cdf(HALF)), ">=", HALF)
    yield claim(COIN, COIN.cdf(COIN.quantile(R(1, 4))), "<=", R(1, 4))


@page.corrected("before (1.4)", r"Q(F(x)) \le x, \quad F(Q(p)) \ge p")
def round_trips() -> Findings:
    """Both bounds go the other way.

    The formulas are composed, the first wherever 0 < F(x) < 1.
    """
    for X in LAWS:
        inside = [x > X.quantile(0), x < X.quantile(1)]
        yield claim(X, X.quantile(p).subs(p, X.cdf(x)), "<=", x, given=inside)
        yield claim(X, X.cdf(X.quantile(p)), ">=", p)


@page.result("(1.4)", r"F(x) \ge p \iff Q(p) \le x")
def inversion() -> Findings:
    """F reaches p exactly from Q(p) onwards.

    F is evaluated at Q(p), and at every distance to its right and to its left.
    """
    for X in (EXPONENTIAL, UNIFORM, MIXED):
        yield claim(X, X.cdf(X.quantile(p) + y), ">=", p, given=[y >= 0])
        yield claim(X, X.cdf(X.quantile(p) - h), "<", p)


@page.result("(1.8)", r"Q(p) \le b \iff P(X \le b) \ge p \iff P(X \gt b) \le 1 - p")
def chance_constraint() -> Findings:
    """A bound on a quantile is a bound on the chance of failure.

    The survival function, which has a formula of its own, against F and against Q.
    """
    for X in (UNIFORM, MIXED):
        yield claim(X, X.survival(x), "==", 1 - X.cdf(x))
        yield from equivalent(X, (X.quantile(p), "<=", x), (X.survival(x), "<=", 1 - p))
