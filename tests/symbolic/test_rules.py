"""Each branch of each integration rule, proved by differentiating back and checked numerically."""

import pytest
import sympy as sp
from sympy import Ei, Rational, atan, cos, exp, log, oo, polylog, sin, sqrt

from symrisk.special import Ti, expint_log
from symrisk.symbolic import rules
from symrisk.symbolic.algebra import split_product
from symrisk.symbolic.normal import is_zero
from tests.symbolic.calculus_checks import CTX, a, b, check_antiderivative, t

HALF, THIRD = Rational(1, 2), Rational(1, 3)
CASES = {
    rules.power: [((a + b * t) ** a, 0, oo), (1 / (t - a), -oo, a), (1 / (a + b * t), 0, oo)],
    rules.gaussian: [(t**n * exp(a * t - b * t**2), -oo, oo) for n in (0, 1, 4)],
    rules.gamma_kernel: [
        (t**3 * exp(a * t), -oo, oo),
        (exp(-a * t) / t, 0, oo),
        (exp(-a * t) / t**3, 0, oo),
        (t**b * exp(-a * t**3), 0, oo),
        (t ** (-3 * HALF) * exp(-a * t), 0, oo),
    ],
    rules.inverse_gaussian: [(t ** (n * HALF) * exp(1 - a * t - b / t), 0, oo) for n in (-5, -3, -1, 1, 3)],
    rules.quadratic: [
        (t**3 / (t**2 + t + 1) ** 2, -oo, oo),
        (1 / (t**2 - a), sqrt(a), oo),
        (t**2 * sqrt(t**2 + a), -oo, oo),
        ((1 - t**2) ** (3 * HALF), -1, 1),
        (1 / sqrt(t**2 - 1), -oo, -1),
    ],
    rules.beta_kernel: [
        (t**a * (1 - t**2) ** b, 0, 1),
        (t**THIRD * (2 + t**3) ** (-a - 1), 0, oo),
        (t ** (-a - 2) * (t - 1) ** THIRD, 1, oo),
        (t**THIRD * (1 - t) ** (-7 * THIRD), 0, 1),
        (t ** (-7 * THIRD) * (1 - t) ** THIRD, 0, 1),
        (t ** (-7 * THIRD) * (1 - t) ** (-5 * THIRD), 0, 1),
        *((t ** (m * HALF) * (1 - t) ** (n * HALF), 0, 1) for m, n in ((1, 1), (3, -1), (1, -3), (-3, 3), (-1, -3))),
        (sqrt(t) / (1 + t), 0, oo),
    ],
    rules.ladder: [
        (f / t, 0, 1) for f in (polylog(2, t**2), atan(a * t), Ti(2, 1 / t), Ei(-a * t), expint_log(1, t**b))
    ],
    rules.dilogarithm: [(log(1 + t) / t, 0, oo), (log(t - 1) / t, 1, oo), (log(t) / (1 - t), 0, 1)],
    rules.wave: [(t**2 * exp(-a * t) * sin(b * t), 0, oo), (t * cos(a * t + 1), -oo, oo)],
}


def test_every_rule_is_proved():
    assert set(CASES) == set(rules.RULES)


@pytest.mark.parametrize(
    ("rule", "integrand", "low", "high"),
    [(rule, *case) for rule, cases in CASES.items() for case in cases],
    ids=lambda value: getattr(value, "__name__", None) or str(value),
)
def test_rule(rule, integrand, low, high):
    ctx = CTX.within(t, sp.S(low), sp.S(high))
    found = rule(split_product(integrand)[1], t, ctx)
    assert is_zero(sp.expand_func(found.diff(t)) - sp.expand_func(integrand), ctx)
    check_antiderivative(found, integrand, low, high)
