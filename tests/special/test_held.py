"""Numbers that SymPy would stall on, or lose."""

import pickle

import mpmath
import pytest
import sympy as sp

from symrisk.special import at_number

x, R = sp.Symbol("x"), sp.Rational
TINY = R(1, 10**300)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        (1 - sp.exp(-x), TINY),
        (sp.sqrt(-sp.log(1 - x)), TINY),
        (3 * ((1 - x) ** R(-1, 1000) - 1), TINY),
        (sp.log(sp.tan(sp.pi * x / 2)), 1 - TINY),
        (sp.pi / 2 - sp.atan(x), 1 / TINY),
        (x**1000000 / 3, R(3, 7)),
    ],
    ids=lambda value: "" if value.is_number else str(value),
)
def test_plain_evalf_has_the_digits(formula, value):
    found = at_number(formula, x, value)
    with mpmath.workdps(700):
        wanted = sp.lambdify(x, formula, "mpmath")(mpmath.mpf(value.p) / value.q)
        assert abs(mpmath.mpf(str(found.evalf(30))) / wanted - 1) < 1e-28
    assert "held" not in str(found) + sp.latex(found) + sp.pretty(found)
    assert pickle.loads(pickle.dumps(found)) == found


def test_what_sympy_can_do_is_left_to_it():
    assert at_number(1 - sp.log(x), x, TINY) == 1 - sp.log(TINY)
    assert at_number(sp.sqrt(x), x, TINY) == R(1, 10**150)
    assert at_number(1 - sp.exp(-x), x, R(1, 3)) == 1 - sp.exp(R(-1, 3))


def test_a_held_sum_keeps_its_brackets():
    assert str(x * at_number(1 - sp.exp(-x), x, R(1, 10**50))) == f"x*(1 - exp(-1/{10**50}))"
