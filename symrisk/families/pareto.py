"""Families whose tail is a power."""

from typing import Any

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, by_cdf, family, x


@family(shape=POSITIVE, scale=POSITIVE)
def Pareto(shape: Any, scale: Any = 1) -> Distribution:
    """The Pareto law, with survival function (scale/x)**shape for x >= scale."""
    return scale * by_cdf(1 - x**-shape, 1)
