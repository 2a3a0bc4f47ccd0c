"""The normal law, and the laws that are written with its distribution function."""

from typing import Any

from sympy import asinh, exp, log, sqrt

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, REAL, by_cdf, family, x
from symrisk.special import Phi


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
    return loc + scale * by_cdf(Phi(a + b * asinh(x)))


@family(mu=POSITIVE, shape=POSITIVE)
def InverseGaussian(mu: Any, shape: Any) -> Distribution:
    """The inverse Gaussian law, with mean mu and variance mu**3/shape."""
    root = sqrt(shape / x)
    near, far = Phi(root * (1 - x / mu)), exp(2 * shape / mu) * Phi(-root * (1 + x / mu))
    return by_cdf(1 - near + far, 0, moment=-mu * (near + far))
