"""Families on a bounded interval."""

from typing import Any

from sympy import Eq, Piecewise, asin, pi, sqrt

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, REAL, Domain, by_cdf, family, when, x
from symrisk.special import beta_i


@family(low=REAL, high=Domain(low="low"))
def Uniform(low: Any = 0, high: Any = 1) -> Distribution:
    """The uniform law from low to high."""
    return low + (high - low) * by_cdf(x, 0, 1)


@family(low=REAL, mode=Domain("low", "high", closed=(True, True)), high=Domain(low="low"))
def Triangular(low: Any, mode: Any, high: Any) -> Distribution:
    """The law whose density rises in a line from low to mode, and falls in a line from there to high."""
    rise = (x - low) ** 2 / ((high - low) * (mode - low))
    fall = 1 - (high - x) ** 2 / ((high - low) * (high - mode))
    return when(
        (lambda: by_cdf(fall, low, high), Eq(mode, low)),
        (lambda: by_cdf(rise, low, high), Eq(mode, high)),
        (lambda: by_cdf(Piecewise((rise, x < mode), (fall, True)), low, high), True),
    )


@family(low=REAL, high=Domain(low="low"))
def Arcsine(low: Any = 0, high: Any = 1) -> Distribution:
    """The law with density 1/(pi*sqrt((x - low)*(high - x)))."""
    return low + (high - low) * by_cdf(2 * asin(sqrt(x)) / pi, 0, 1)


@family(a=POSITIVE, b=POSITIVE)
def Beta(a: Any, b: Any) -> Distribution:
    """The beta law, with density proportional to x**(a - 1)*(1 - x)**(b - 1) on (0, 1)."""
    return by_cdf(beta_i(a, b, x), 0, 1)


@family(a=POSITIVE, b=POSITIVE)
def Kumaraswamy(a: Any, b: Any) -> Distribution:
    """Kumaraswamy's law, with survival function (1 - x**a)**b on (0, 1)."""
    return by_cdf(1 - (1 - x**a) ** b, 0, 1)
