"""Families on a bounded interval."""

from typing import Any

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import REAL, Domain, by_cdf, family, x


@family(low=REAL, high=Domain(low="low"))
def Uniform(low: Any = 0, high: Any = 1) -> Distribution:
    """The uniform law from low to high."""
    return low + (high - low) * by_cdf(x, 0, 1)
