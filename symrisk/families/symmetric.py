"""Symmetric families on the whole line, other than the normal."""

from typing import Any

from sympy import Eq, Piecewise, atan, exp, log, pi, sqrt

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, REAL, by_cdf, by_quantile, family, p, when, x
from symrisk.special import student_t


@family(loc=REAL, scale=POSITIVE)
def Laplace(loc: Any = 0, scale: Any = 1) -> Distribution:
    """The Laplace law, with density proportional to exp(-abs(x - loc)/scale)."""
    return loc + scale * by_cdf(Piecewise((exp(x) / 2, x < 0), (1 - exp(-x) / 2, True)))


@family(loc=REAL, scale=POSITIVE)
def Logistic(loc: Any = 0, scale: Any = 1) -> Distribution:
    """The logistic law, with quantile function loc + scale*log(p/(1 - p))."""
    return loc + scale * by_quantile(log(p) - log(1 - p))


@family(loc=REAL, scale=POSITIVE)
def HyperbolicSecant(loc: Any = 0, scale: Any = 1) -> Distribution:
    """The law with density sech((x - loc)/scale)/(pi*scale)."""
    return loc + scale * by_cdf(2 * atan(exp(x)) / pi)


@family(loc=REAL, scale=POSITIVE)
def Cauchy(loc: Any = 0, scale: Any = 1) -> Distribution:
    """The Cauchy law, with median loc and quartiles loc - scale and loc + scale. It has no mean."""
    return loc + scale * by_cdf((pi / 2 + atan(x)) / pi)


@family(df=POSITIVE, loc=REAL, scale=POSITIVE)
def StudentT(df: Any, loc: Any = 0, scale: Any = 1) -> Distribution:
    """Student's t law with df degrees of freedom; df need not be whole."""
    if df == 1:
        return Cauchy(loc, scale)
    return loc + scale * by_cdf((1 + x / sqrt(2 + x**2)) / 2 if df == 2 else student_t(df, x))


@family(shape=REAL)
def TukeyLambda(shape: Any) -> Distribution:
    """Tukey's law, with quantile function (p**shape - (1 - p)**shape)/shape; logistic at shape 0."""
    return when((Logistic, Eq(shape, 0)), (lambda: by_quantile((p**shape - (1 - p) ** shape) / shape), True))
