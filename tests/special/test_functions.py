"""Each special function against mpmath, and as SymPy users handle it."""

import pickle

import mpmath
import pytest
import sympy as sp

import symrisk as sr
from symrisk.special import (
    Phi,
    Phi_inv,
    Ti,
    beta_i,
    beta_i_inv,
    beta_lower,
    expint_log,
    gamma_p,
    gamma_p_inv,
    gamma_q,
    gamma_q_inv,
    student_t,
    student_t_inv,
)

mp = mpmath.mp.clone()
mp.dps = 45
z, R = sp.Symbol("z"), sp.Rational
A, B, TINY = R(5, 2), R(7, 4), R(1, 10**300)


def student(z):
    return 0.5 + mp.quad(lambda t: (1 + t**2 / 2.5) ** -1.75, [0, z]) / (mp.sqrt(2.5) * mp.beta(1.25, 0.5))


FUNCTIONS = [
    (Phi(z), mp.ncdf),
    (gamma_p(A, z), lambda z: mp.gammainc(2.5, 0, z, regularized=True)),
    (gamma_q(A, z), lambda z: mp.gammainc(2.5, z, regularized=True)),
    (beta_i(A, B, z), lambda z: mp.betainc(2.5, 1.75, 0, z, regularized=True)),
    (beta_lower(A, -B, z), lambda z: mp.quad(lambda t: t**1.5 * (1 - t) ** -2.75, [0, z])),
    (student_t(A, z), student),
    (student_t(A, -8 * z), lambda z: student(-8 * z)),
    (Ti(2, 8 * z), lambda z: mp.quad(lambda t: mp.atan(t) / t, [0, 1, 8 * z])),
    (Ti(3, -z), lambda z: -mp.nsum(lambda k: (-1) ** k * z ** (2 * k + 1) / (2 * k + 1) ** 3, [0, mp.inf])),
    (expint_log(1, z), lambda z: mp.quad(lambda t: mp.log(t) * mp.exp(-z * t) / t, [1, 10, 100, 400])),
    (expint_log(2, 8 * z), lambda z: mp.quad(lambda t: mp.log(t) ** 2 * mp.exp(-8 * z * t) / (2 * t), [1, 5, 50])),
]
INVERSES = [Phi_inv(z), gamma_p_inv(A, z), gamma_q_inv(A, z), beta_i_inv(A, B, z), student_t_inv(A, z)]


def number(expr):
    return mp.mpf(sr.evaluate(expr, digits=40).value)


@pytest.mark.parametrize(("formula", "oracle"), FUNCTIONS, ids=[str(row[0]) for row in FUNCTIONS])
def test_values(formula, oracle):
    assert abs(number(formula.subs(z, R(3, 8))) / oracle(mp.mpf(0.375)) - 1) < 1e-35


@pytest.mark.parametrize("formula", [row[0] for row in FUNCTIONS] + INVERSES, ids=str)
def test_sympy_can_handle_it(formula):
    at, step = R(3, 8), R(1, 10**15)
    value = number(formula.subs(z, at))
    chord = (formula.subs(z, at + step) - formula.subs(z, at - step)) / (2 * step)
    assert abs(number(formula.diff(z).subs(z, at)) / number(chord) - 1) < 1e-25
    assert abs(mp.mpf(str(formula.subs(z, at).evalf(35))) / value - 1) < 1e-33
    assert abs(sp.lambdify(z, formula, "mpmath")(0.375) / float(value) - 1) < 1e-14
    assert pickle.loads(pickle.dumps(formula)) == formula
    assert "operatorname" not in sp.latex(formula**2) and sp.pretty(formula)
    numpy = pytest.importorskip("numpy")
    pytest.importorskip("scipy")
    assert sp.lambdify(z, formula, "scipy")(numpy.array([0.375, 0.375])) == pytest.approx([float(value)] * 2, rel=1e-9)


@pytest.mark.parametrize("level", [TINY, R(3, 8), R(5, 8)], ids=["tiny", "3/8", "5/8"])
@pytest.mark.parametrize("inverse", INVERSES, ids=str)
def test_inverses_compose_back(inverse, level):
    point = R(str(sr.evaluate(inverse.subs(z, level), digits=45)))
    assert abs(number(inverse.solved(point) / level) - 1) < 1e-38


@pytest.mark.parametrize("distance", [R(1, 10**6), R(4, 10**5), R(7, 10**4)])
def test_beta_ratio_next_to_one(distance):
    """For a whole b the ratio is a sum of b terms; 1e-50 away from one, the same digits must come from the series."""
    a, rest = 10**6, mp.mpf(distance.p) / distance.q
    wanted = (1 - rest) ** a * (1 + a * rest + a * (a + 1) * rest**2 / 2)
    for b in (3, 3 + R(1, 10**50)):
        assert abs(number(beta_i(a, b, 1 - distance)) / wanted - 1) < 1e-35


def test_a_beta_quantile_closer_to_one_than_any_precision():
    assert (
        abs(number(1 - beta_i_inv(2, R(1, 1000), 1 - TINY)) / (mp.mpf("1e-300") / mp.mpf("1.001")) ** 1000 - 1) < 1e-35
    )


@pytest.mark.parametrize(
    ("function", "end", "near"),
    [(Ti(n, z), sp.oo, 10**40) for n in (2, 3, 4)] + [(expint_log(n, z), 0, R(1, 10**40)) for n in (1, 2)],
    ids=str,
)
def test_asymptotes(function, end, near):
    assert abs(number((function - function.asymptote(end)).subs(z, near))) < 1e-39


def test_the_normal_tail_far_out():
    """Mills' ratio is (1 - 1/z**2 + 3/z**4 - ...)/z."""
    far = sp.Integer(10**8)
    mills = Phi(-far) * sp.exp(far**2 / 2) * sp.sqrt(2 * sp.pi) * far
    assert abs(number(mills) - number(1 - far**-2 + 3 * far**-4)) < 1e-38


def test_a_bad_order_is_refused():
    with pytest.raises(sr.InvalidInputError, match="order of Ti"):
        Ti(R(1, 2), z)
