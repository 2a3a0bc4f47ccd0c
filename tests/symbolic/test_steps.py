"""Formulas with jumps, on staircases small enough to check by hand."""

import sympy as sp

from symrisk.special import gamma_q
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.floors import whole_part
from symrisk.symbolic.limits import ABOVE, BELOW
from symrisk.symbolic.powers import replaced
from symrisk.symbolic.steps import crossing, integral_over_steps, mirrored, one_sided, slope, steps_of
from tests.laws import close, mp

t, level = sp.Dummy("t", real=True), sp.Dummy("v", real=True)
R, ZERO = sp.Rational, sp.S.Zero
POISSON = gamma_q(sp.floor(t) + 1, 2)


def test_sides_slopes_and_mirrors():
    ramp = t * sp.floor(2 * t)
    assert [one_sided(ramp, t, side).subs(t, 1) for side in (BELOW, ABOVE)] == [1, 2]
    assert slope(ramp, t) == sp.floor(2 * t)
    for formula in (ramp, sp.ceiling(t)):
        assert mirrored(formula, t).subs(t, R(7, 5)) == formula.subs(t, R(-7, 5))


def test_a_step_function_of_steps_jumps_where_they_do():
    assert steps_of(sp.ceiling(sp.floor(t) / 3), t) == (sp.floor(t),)


def test_a_floor_is_exact_at_and_near_a_whole_number():
    three = sp.log(27, evaluate=False) / sp.log(3)
    assert [whole_part(three + shift) for shift in (0, -sp.exp(-500))] == [3, 2]


def test_crossings_at_a_flat_step_and_on_a_slope():
    found = [crossing(POISSON, t, ZERO, sp.oo, 3 * sp.exp(-2), side, NOTHING) for side in (BELOW, ABOVE)]
    assert found == [1, 2]
    levels = (R(9, 2), R(7, 2))
    assert [crossing(t + sp.floor(t), t, ZERO, sp.oo, v, BELOW, NOTHING) for v in levels] == [R(5, 2), 2]


def test_a_search_can_be_mirrored_and_integrated():
    quantile = crossing(POISSON, t, ZERO, sp.oo, level, ABOVE, NOTHING)
    assert mirrored(quantile, level).subs(level, R(-9, 10)) == 4
    low, high = R(1, 2), R(9, 10)
    steps = [low, 5 * sp.exp(-2), 19 * sp.exp(-2) / 3, high]
    wanted = sum(k * (b - a) for k, a, b in zip((2, 3, 4), steps, steps[1:], strict=False))
    assert close(integral_over_steps(quantile, level, (low, high), low, high, NOTHING), wanted)


def test_integrals_over_many_steps():
    whole = (ZERO, sp.oo)
    assert integral_over_steps(sp.floor(t), t, whole, R(1, 2), R(2001, 2), NOTHING) == 999 * 500 + 500
    assert sp.simplify(integral_over_steps(t / 2 ** sp.floor(t), t, whole, *whole, NOTHING)) == 3


def test_a_huge_power_stands_and_evaluates():
    power = replaced(R(2, 3) ** t, t, sp.Integer(10**12))
    assert str(power) == "(2/3)**1000000000000"
    assert close(power, (mp.mpf(2) / 3) ** 10**12)
    assert replaced(R(2, 3) ** t, t, sp.Integer(2)) == R(4, 9)
