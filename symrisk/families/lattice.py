"""Families on the integers."""

from typing import Any

from sympy import Eq

from symrisk.distribution.distribution import Distribution
from symrisk.families.declare import POSITIVE, PROBABILITY, Domain, by_steps, family, k, when
from symrisk.families.finite import PointMass
from symrisk.special import beta_i, gamma_q

_POSSIBLE = Domain(0, 1, closed=(False, True))


@family(prob=PROBABILITY)
def Bernoulli(prob: Any) -> Distribution:
    """The law that is 1 with probability prob, and otherwise 0."""
    return Binomial(1, prob)


@family(n=Domain(low=0, closed=(True, False), whole=True), prob=PROBABILITY)
def Binomial(n: Any, prob: Any) -> Distribution:
    """The number of successes in n trials."""
    return when(
        (lambda: PointMass(n * prob), Eq(n, 0) | Eq(prob, 0) | Eq(prob, 1)),
        (lambda: by_steps(beta_i(n - k, k + 1, 1 - prob), 0, n), True),
    )


@family(low=Domain(whole=True), high=Domain(low="low", closed=(True, False), whole=True))
def DiscreteUniform(low: Any, high: Any) -> Distribution:
    """The uniform law on the integers from low to high, both included."""
    return when(
        (lambda: PointMass(low), Eq(low, high)),
        (lambda: by_steps((k - low + 1) / (high - low + 1), low, high), True),
    )


@family(rate=Domain(low=0, closed=(True, False)))
def Poisson(rate: Any) -> Distribution:
    """The Poisson law with mean rate."""
    return when((lambda: PointMass(0), Eq(rate, 0)), (lambda: by_steps(gamma_q(k + 1, rate), 0), True))


@family(prob=_POSSIBLE)
def Geometric(prob: Any) -> Distribution:
    """The number of trials up to and including the first success: 1, 2, ..."""
    return when((lambda: PointMass(1), Eq(prob, 1)), (lambda: by_steps(1 - (1 - prob) ** k, 1), True))


@family(r=POSITIVE, prob=_POSSIBLE)
def NegativeBinomial(r: Any, prob: Any) -> Distribution:
    """The number of failures before the r-th success: 0, 1, ...; r need not be whole."""
    return when((lambda: PointMass(0), Eq(prob, 1)), (lambda: by_steps(beta_i(r, k + 1, prob), 0), True))
