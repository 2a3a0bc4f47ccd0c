"""Closed sums, against their terms added one by one."""

import pytest
import sympy as sp

from symrisk.special import beta_i, gamma_p, gamma_q
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.sums import closed_sum, rise_of
from tests.laws import close, number

k = sp.Dummy("k", integer=True)
z, r = sp.Rational(1, 3), sp.Rational(5, 2)
KERNELS = [
    gamma_p(k + 1, r),
    gamma_q(k + 1, r),
    gamma_p(20 - k, r),
    gamma_q(20 - k, r),
    beta_i(k + 1, r, z),
    beta_i(r, k + 1, z),
    beta_i(20 - k, r, z),
    beta_i(r, 20 - k, z),
    beta_i(k + 1, 20 - k, z),
    beta_i(20 - k, k + 1, z),
]


@pytest.mark.parametrize("kernel", [*KERNELS, z**k, sp.S.One], ids=str)
def test_a_polynomial_times_a_kernel(kernel):
    term = (k**2 - 3 * k + 5) * kernel
    assert close(closed_sum(term, k, sp.S(2), sp.S(9), NOTHING), sp.Add(*(term.subs(k, j) for j in range(2, 10))))


@pytest.mark.parametrize("kernel", [gamma_p(k + 1, r), beta_i(k + 1, r, z), z**k], ids=str)
def test_endless_sums(kernel):
    wanted = sum(j * number(kernel.subs(k, j)) for j in range(1, 80))
    assert close(closed_sum(k * kernel, k, sp.S.One, sp.oo, NOTHING), wanted)


@pytest.mark.parametrize("term", [2**k, k, gamma_q(k + 1, r), 1 / k, 1 / (k**2 + 1)], ids=str)
def test_no_value_for_a_sum_that_diverges_or_has_no_rule(term):
    assert closed_sum(term, k, sp.S.One, sp.oo, NOTHING) is None


@pytest.mark.parametrize("kernel", KERNELS, ids=str)
def test_the_rise_of_a_kernel(kernel):
    assert close(rise_of(kernel, k).subs(k, 6), kernel.subs(k, 6) - kernel.subs(k, 5))
