"""The normal law, and the laws that are written with its distribution function."""

from typing import Any

from sympy import exp, log, sinh, sqrt

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, REAL, by_cdf, by_quantile, family, p, x
from symrisk.special import Phi, Phi_inv


@family(mu=REAL, sigma=POSITIVE)
def Normal(mu: Any = 0, sigma: Any = 1) -> Distribution:
    """The normal law with mean mu and standard deviation sigma."""
    return mu + sigma * by_cdf(Phi(x))


@family(mu=REAL, sigma=POSITIVE)
def LogNormal(mu: Any = 0, sigma: Any = 1) -> Distribution:
    """The law whose logarithm is normal with mean mu and standard deviation sigma."""
    return by_cdf(Phi((log(x) - mu) / sigma), 0)


@family(scale=POSITIVE)
def HalfNormal(scale: Any = 1) -> Distribution:
    """The law of the absolute value of a centred normal variable with standard deviation scale."""
    return scale * by_cdf(1 - 2 * Phi(-x), 0)


@family(a=REAL, b=POSITIVE, loc=REAL, scale=POSITIVE)
def JohnsonSU(a: Any, b: Any, loc: Any = 0, scale: Any = 1) -> Distribution:
    """Johnson's unbounded law: a + b*asinh((X - loc)/scale) is standard normal."""
    return loc + scale * by_quantile(sinh((Phi_inv(p) - a) / b))


@family(mu=POSITIVE, shape=POSITIVE)
def InverseGaussian(mu: Any, shape: Any) -> Distribution:
    """The inverse Gaussian law, with mean mu and variance mu**3/shape."""
    root = sqrt(shape / x)
    return by_cdf(Phi(root * (x / mu - 1)) + exp(2 * shape / mu) * Phi(-root * (x / mu + 1)), 0)
