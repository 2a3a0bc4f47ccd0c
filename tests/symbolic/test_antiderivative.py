"""The steps that lead to a rule, and the check of SymPy's candidates."""

import pytest
import sympy as sp
from sympy import Rational, asin, atan, cos, cosh, exp, log, oo, pi, sin, sinh, sqrt, tan

from symrisk.special import Phi, Phi_inv, gamma_q, student_t
from symrisk.symbolic.antiderivative import antiderivative, by_rules, is_antiderivative
from symrisk.symbolic.context import Undecided
from tests.symbolic.calculus_checks import CTX, a, b, check_antiderivative, t

ZERO, ONE = sp.S.Zero, sp.S.One


@pytest.mark.parametrize(
    ("integrand", "low", "high"),
    [
        (sqrt(1 - t) * log(1 - t), 0, 1),
        (log(t / (1 - t)) ** 2, 0, 1),
        ((-log(1 - t)) ** a, 0, 1),
        (t ** Rational(-3, 7) - (1 - t) ** Rational(-3, 7), 0, 1),
        (sqrt(-t) * exp(t), -oo, 0),
        (1 / (t * (t + 1) * (t**2 + 1)), 0, oo),
        (t / cosh(t), -oo, oo),
        (t**2 * exp(-t - exp(-t)), -oo, oo),
        (sinh(Phi_inv(t)), 0, 1),
        (t * Phi(-t), -oo, oo),
        (gamma_q(a, t), 0, oo),
        (student_t(a + 1, -t), -oo, oo),
        (sin(t) ** 2 * cos(t) ** 2, -oo, oo),
        (asin(sqrt(t)), 0, 1),
        (2**t * t, -oo, oo),
    ],
    ids=str,
)
def test_by_rules(integrand, low, high):
    check_antiderivative(by_rules(integrand, t, sp.S(low), sp.S(high), CTX), integrand, low, high)


def test_an_exponent_that_may_be_minus_one_is_a_question():
    with pytest.raises(Undecided):
        by_rules(t ** (a - b), t, ZERO, oo, CTX)


def test_what_has_no_antiderivative_gets_none():
    assert antiderivative(t**t, t, ZERO, ONE, CTX) is None


def test_a_candidate_must_be_right_and_continuous():
    candidate, integrand = 2 * atan(tan(t / 2) / sqrt(3)) / sqrt(3), 1 / (2 + cos(t))
    assert not is_antiderivative(candidate, integrand, t, ZERO, 2 * pi, CTX)
    assert is_antiderivative(t * log(t) - t, log(t), t, ZERO, ONE, CTX)
    assert not is_antiderivative(t * log(t), log(t), t, ZERO, ONE, CTX)
    assert not is_antiderivative(-1 / t, t**-2, t, -ONE, ONE, CTX)
