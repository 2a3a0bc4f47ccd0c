"""Families with light tails."""

from typing import Any

from sympy import exp

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, REAL, by_cdf, family, x
from symrisk.special import Phi


@family(rate=POSITIVE)
def Exponential(rate: Any = 1) -> Distribution:
    """The exponential law, with survival function exp(-rate*x)."""
    return by_cdf(1 - exp(-rate * x), 0)


@family(mu=REAL, sigma=POSITIVE)
def Normal(mu: Any = 0, sigma: Any = 1) -> Distribution:
    """The normal law with mean mu and standard deviation sigma."""
    return mu + sigma * by_cdf(Phi(x))
