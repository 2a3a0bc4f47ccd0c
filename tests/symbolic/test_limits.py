"""Limits, signs near a point and divergence, against values from calculus and against mpmath at high precision."""

import random

import mpmath
import pytest
import sympy as sp
from sympy import Rational, exp, gamma, log, oo, pi, sqrt

from symrisk.special import Phi, Phi_inv, beta_i, beta_i_inv, gamma_p, gamma_q, gamma_q_inv, integral, root
from symrisk.symbolic.cases import by_cases
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.limits import ABOVE, BELOW, NoLimit, divergence, is_bounded, limit, sign_near

t, u = sp.Dummy("t", real=True), sp.Dummy("u", real=True)
a, b = sp.symbols("a b", positive=True)
n = sp.Symbol("n", positive=True, integer=True)
ZERO, ONE = sp.S.Zero, sp.S.One
DISGUISED_TWO = log(4) / log(2)

AT_INFINITY = [
    ((1 + a / t) ** t, exp(a)),
    (t * (sqrt(t**2 + 1) - t), Rational(1, 2)),
    (exp(t) * (exp(1 / t - exp(-t)) - exp(1 / t)), -1),
    (log(log(t) + log(log(t))) - log(log(t)), 0),
    ((3**t + 5**t) ** (1 / t), 5),
    (t * Phi(-t) * exp(t**2 / 2), 1 / sqrt(2 * pi)),
    (gamma_q(a, t) * exp(t) * t ** (1 - a), 1 / gamma(a)),
    (gamma(t + a) / (gamma(t) * t**a), 1),
    (t - 2 * (gamma((t + 1) / 2) / gamma(t / 2)) ** 2, Rational(1, 2)),
    (sp.polygamma(0, t) - log(t), 0),
    (sp.zeta(1 + a, t) * t**a, 1 / a),
    (t**3 * (sp.zeta(2, t) - 1 / t - 1 / (2 * t**2)), Rational(1, 6)),
    (sp.binomial(2 * t, t) * sqrt(t) / 4**t, 1 / sqrt(pi)),
    (sp.LambertW(t) / log(t), 1),
    (sp.sin(t) / t, 0),
    (sp.floor(a * t) / t, a),
    (t * exp(-sp.floor(t)), 0),
    (t**DISGUISED_TWO - t**2 + 1, 1),
    (t**DISGUISED_TWO - 2 * t**2, -oo),
    (sp.floor(DISGUISED_TWO - 1 / t), 1),
    (gamma_q(t, t), Rational(1, 2)),
    (gamma_p(t, t + a * sqrt(t)), Phi(a)),
    (gamma_p(t, t / 2), 0),
    (beta_i(a, t, b / t), gamma_p(a, b)),
    (beta_i(t, a, 1 - b / t), gamma_q(a, b)),
    (beta_i(t, t, Rational(1, 2) + 1 / sqrt(8 * t)), Phi(1)),
    (integral(exp(-(u**3)) / (1 + u), u, t, oo) * t**3 * exp(t**3), Rational(1, 3)),
    (root(u + exp(u), u, -oo, oo, t) / log(t), 1),
]
AT_ZERO = [
    (t**t, 1),
    (t * log(t), 0),
    ((sp.sin(sp.tan(t)) - sp.tan(sp.sin(t))) / t**7, Rational(-1, 30)),
    (sp.Ei(-t) - log(t), sp.EulerGamma),
    (sp.polygamma(0, t) + 1 / t, -sp.EulerGamma),
    (sp.loggamma(t) + log(t), 0),
    (sp.acot(-t), -pi / 2),
    (sp.frac(-t), 1),
    (exp(-(Phi_inv(t) ** 2) / 2) / (t * Phi_inv(t)), -sqrt(2 * pi)),
    (gamma_q_inv(a, t) / log(t), -1),
    (beta_i_inv(2, 3, t) ** 2 / t, Rational(1, 6)),
    ((sp.LambertW(t - exp(-1)) + 1) ** 2 / t, 2 * sp.E),
]


@pytest.mark.parametrize(("expr", "expected"), AT_INFINITY, ids=str)
def test_limits_at_infinity(expr, expected):
    found = limit(expr, t, oo, BELOW, NOTHING)
    assert found == expected or sp.simplify(found - expected) == 0


@pytest.mark.parametrize(("expr", "expected"), AT_ZERO, ids=str)
def test_limits_at_zero(expr, expected):
    assert sp.simplify(limit(expr, t, ZERO, ABOVE, NOTHING.within(t, ZERO, ONE)) - expected) == 0


@pytest.mark.parametrize(
    ("expr", "point", "true"),
    [
        (sp.sin(t), oo, None),
        (t * sp.cos(t), oo, None),
        (sp.frac(t), oo, None),
        (exp(t - sp.floor(t)), oo, None),
        (gamma_q(t, exp(-1 / t)), ZERO, 1 - exp(-1)),
        (gamma_q(t, t), ZERO, 0),
        (beta_i(t, 2 * t, Rational(1, 3)), ZERO, Rational(2, 3)),
        (sp.uppergamma(t, t), oo, oo),
        (sp.atan2(-t, -1, evaluate=False), ZERO, -pi),
        (integral(1 / sqrt(u**2 + 1), u, t, 2 * t), oo, log(2)),
        (exp(t**DISGUISED_TWO) * exp(-(t**2)), oo, 1),
    ],
    ids=str,
)
def test_a_trap_gives_the_true_limit_or_none(expr, point, true):
    try:
        found = limit(expr, t, point, BELOW if point == oo else ABOVE, NOTHING)
    except NoLimit:
        return
    assert found == true


def test_an_alternating_sequence_has_a_limit_only_if_it_dies_out():
    assert limit(1 + (-1) ** n / n, n, oo, BELOW, NOTHING) == 1
    for expr in ((-1) ** n, (-2) ** n):
        with pytest.raises(NoLimit):
            limit(expr, n, oo, BELOW, NOTHING)


def test_a_symbolic_exponent_is_a_branch():
    found = by_cases(lambda ctx: limit(t**a / (1 + t), t, oo, BELOW, ctx), NOTHING)
    assert [found.subs(a, value) for value in (Rational(1, 2), 1, 2)] == [0, 1, oo]


def test_boundedness_needs_no_limit():
    assert [is_bounded(e, t, oo, BELOW, NOTHING) for e in (sp.sin(t), sp.atan(t), log(log(t)))] == [True, True, False]


@pytest.mark.parametrize(
    ("expr", "point", "side", "expected"),
    [
        (1 / (t * log(t)), oo, BELOW, 1),
        (1 / (t * log(t) ** 2), oo, BELOW, 0),
        (1 / (t * log(t) * log(log(t))), oo, BELOW, 1),
        (1 / (t * log(t)), ZERO, ABOVE, -1),
        (1 / t, -oo, ABOVE, -1),
        (t ** Rational(-999, 1000), ZERO, ABOVE, 0),
        (exp(Phi_inv(t) ** 2 / 2), ONE, BELOW, 1),
        (exp(Phi_inv(1 - t) ** 2 / 2) / Phi_inv(t), ZERO, ABOVE, -1),
        (exp(Phi_inv(t) ** 2 / 2) / Phi_inv(t) ** 2, ONE, BELOW, 0),
        (exp(gamma_q_inv(3, t)), ZERO, ABOVE, 1),
        (sp.tan(pi * t / 2), ONE, BELOW, 1),
    ],
    ids=str,
)
def test_divergence(expr, point, side, expected):
    assert divergence(expr, t, point, side, NOTHING) == expected


def random_function(draw, depth):
    """A function that is positive for large t, and whose series has only powers of t, so that numerics can follow."""
    if depth == 0:
        return draw.choice([t, t + draw.randint(1, 3), 1 / t, sp.Integer(draw.randint(1, 3))])
    f, g = random_function(draw, depth - 1), random_function(draw, depth - 1)
    small = f / (1 + f)
    options = [f + g, f * g, f / g, sqrt(f), sp.atan(f), exp(small) - 1, log(1 + small), sp.sin(small), sp.erf(small)]
    return draw.choice(options)


@pytest.mark.parametrize("seed", range(40))
def test_random_differences_agree_with_mpmath(seed):
    draw = random.Random(seed)
    f = random_function(draw, 3)
    other = f.xreplace({t: t + 1}) if seed % 2 else random_function(draw, 2)
    expr = (f - other) * t ** draw.randint(0, 2)
    with mpmath.workdps(3000):
        near = sp.lambdify(t, expr, "mpmath")(mpmath.mpf(10) ** 200)
        found = limit(expr, t, oo, BELOW, NOTHING)
        if found.is_infinite:
            assert near * int(sp.sign(found)) > 1e20
        else:
            assert abs(near - mpmath.mpf(found.evalf(40))) < 1e-20
        if expr != 0:
            assert sign_near(expr, t, oo, BELOW, NOTHING) == mpmath.sign(near)
