"""The gamma law, and the laws of its powers."""

from typing import Any

from sympy import exp

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, by_cdf, family, x
from symrisk.special import gamma_p, gamma_q


@family(rate=POSITIVE)
def Exponential(rate: Any = 1) -> Distribution:
    """The exponential law, with survival function exp(-rate*x)."""
    return by_cdf(1 - exp(-rate * x), 0)


@family(shape=POSITIVE, scale=POSITIVE)
def Gamma(shape: Any, scale: Any = 1) -> Distribution:
    """The gamma law, with density proportional to x**(shape - 1)*exp(-x/scale)."""
    return scale * by_cdf(gamma_p(shape, x), 0)


@family(shape=POSITIVE, scale=POSITIVE)
def InverseGamma(shape: Any, scale: Any = 1) -> Distribution:
    """The law of scale/G, for a standard gamma variable G."""
    return scale * by_cdf(gamma_q(shape, 1 / x), 0)


@family(a=POSITIVE, c=POSITIVE, scale=POSITIVE)
def GeneralizedGamma(a: Any, c: Any, scale: Any = 1) -> Distribution:
    """The law of scale*G**(1/c), for a standard gamma variable G of shape a."""
    return scale * by_cdf(gamma_p(a, x**c), 0)


@family(df=POSITIVE)
def ChiSquared(df: Any) -> Distribution:
    """The law of the sum of the squares of df standard normal variables; df need not be whole."""
    return Gamma(df / 2, 2)


@family(df=POSITIVE)
def Chi(df: Any) -> Distribution:
    """The law of the square root of a chi-squared variable."""
    return by_cdf(gamma_p(df / 2, x**2 / 2), 0)


@family(scale=POSITIVE)
def Rayleigh(scale: Any = 1) -> Distribution:
    """The law of the length of a vector of two centred normal variables, each with standard deviation scale."""
    return scale * Chi(2)


@family(scale=POSITIVE)
def Maxwell(scale: Any = 1) -> Distribution:
    """The law of the length of a vector of three centred normal variables, each with standard deviation scale."""
    return scale * Chi(3)
