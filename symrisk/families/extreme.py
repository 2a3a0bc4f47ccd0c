"""The laws of extremes: the limits of maxima and of minima."""

from typing import Any

from sympy import Eq, exp, log

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, REAL, by_cdf, by_quantile, family, p, when, x


@family(loc=REAL, scale=POSITIVE)
def Gumbel(loc: Any = 0, scale: Any = 1) -> Distribution:
    """Gumbel's law of maxima, with distribution function exp(-exp(-(x - loc)/scale))."""
    return loc + scale * by_cdf(exp(-exp(-x)))


@family(shape=POSITIVE, scale=POSITIVE)
def Frechet(shape: Any, scale: Any = 1) -> Distribution:
    """Frechet's law, with distribution function exp(-(x/scale)**-shape)."""
    return scale * by_cdf(exp(-(x**-shape)), 0)


@family(shape=POSITIVE, scale=POSITIVE)
def Weibull(shape: Any, scale: Any = 1) -> Distribution:
    """Weibull's law, with survival function exp(-(x/scale)**shape)."""
    return scale * by_cdf(1 - exp(-(x**shape)), 0)


@family(shape=REAL, loc=REAL, scale=POSITIVE)
def GeneralizedExtremeValue(shape: Any, loc: Any = 0, scale: Any = 1) -> Distribution:
    """The law with distribution function exp(-(1 + shape*z)**(-1/shape)), z = (x - loc)/scale; Gumbel's at shape 0."""
    standard = when((Gumbel, Eq(shape, 0)), (lambda: by_quantile(((-log(p)) ** -shape - 1) / shape), True))
    return loc + scale * standard


@family(shape=POSITIVE, scale=POSITIVE)
def Gompertz(shape: Any, scale: Any = 1) -> Distribution:
    """Gompertz's law, with survival function exp(-shape*(exp(x/scale) - 1))."""
    return scale * by_cdf(1 - exp(-shape * (exp(x) - 1)), 0)
