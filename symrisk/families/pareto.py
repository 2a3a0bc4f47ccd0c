"""Families whose tail is a power."""

from typing import Any

from sympy import Eq, Piecewise

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, REAL, by_cdf, by_quantile, family, p, when, x
from symrisk.families.gamma import Exponential
from symrisk.special import beta_i


@family(shape=POSITIVE, scale=POSITIVE)
def Pareto(shape: Any, scale: Any = 1) -> Distribution:
    """The Pareto law, with survival function (scale/x)**shape for x >= scale."""
    return scale * by_cdf(1 - x**-shape, 1)


@family(shape=POSITIVE, scale=POSITIVE)
def Lomax(shape: Any, scale: Any = 1) -> Distribution:
    """The Pareto law moved to start at 0, with survival function (1 + x/scale)**-shape."""
    return Pareto(shape, scale) - scale


@family(shape=REAL, loc=REAL, scale=POSITIVE)
def GeneralizedPareto(shape: Any, loc: Any = 0, scale: Any = 1) -> Distribution:
    """The law with survival function (1 + shape*z)**(-1/shape), z = (x - loc)/scale; exponential at shape 0."""
    standard = when((Exponential, Eq(shape, 0)), (lambda: by_quantile(((1 - p) ** -shape - 1) / shape), True))
    return loc + scale * standard


@family(c=POSITIVE, k=POSITIVE, scale=POSITIVE)
def Burr(c: Any, k: Any, scale: Any = 1) -> Distribution:
    """Burr's type XII law, with survival function (1 + (x/scale)**c)**-k."""
    return scale * by_cdf(1 - (1 + x**c) ** -k, 0)


@family(c=POSITIVE, k=POSITIVE, scale=POSITIVE)
def Dagum(c: Any, k: Any, scale: Any = 1) -> Distribution:
    """Dagum's law, Burr's type III, with distribution function (1 + (x/scale)**-c)**-k."""
    return scale * by_cdf((1 + x**-c) ** -k, 0)


@family(shape=POSITIVE, scale=POSITIVE)
def LogLogistic(shape: Any, scale: Any = 1) -> Distribution:
    """The law whose logarithm is logistic, with survival function 1/(1 + (x/scale)**shape)."""
    return Burr(shape, 1, scale)


@family(shape=POSITIVE, scale=POSITIVE)
def LogLaplace(shape: Any, scale: Any = 1) -> Distribution:
    """The law whose logarithm is Laplace, with survival function (x/scale)**-shape/2 above its median, scale."""
    return scale * by_cdf(Piecewise((x**shape / 2, x < 1), (1 - x**-shape / 2, True)), 0)


@family(a=POSITIVE, b=POSITIVE)
def BetaPrime(a: Any, b: Any) -> Distribution:
    """The law of B/(1 - B), for a beta variable B."""
    return by_cdf(beta_i(a, b, x / (1 + x)), 0)


@family(df1=POSITIVE, df2=POSITIVE)
def FisherF(df1: Any, df2: Any) -> Distribution:
    """The law of the ratio of two independent chi-squared variables, each divided by its degrees of freedom."""
    return df2 / df1 * BetaPrime(df1 / 2, df2 / 2)
