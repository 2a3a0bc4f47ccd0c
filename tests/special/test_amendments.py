import pickle

import pytest
import sympy as sp

import symrisk as sr
from tests.laws import close, mp, p, x

TINY = sp.Rational(1, 10**300)
DEPTH = 300 * mp.ln10


@pytest.mark.parametrize(
    ("formula", "level", "want"),
    [
        (lambda: sr.Weibull(2).quantile(p), TINY, mp.mpf(10) ** -150),
        (lambda: sr.Logistic().superquantile(p), 1 - TINY, DEPTH + 1),
        (lambda: sr.Gumbel().superquantile(p), 1 - TINY, DEPTH + 1),
        (lambda: sr.Cauchy().quantile(p), 1 - TINY, mp.mpf(10) ** 300 / mp.pi),
        (lambda: sr.HyperbolicSecant().quantile(p), 1 - TINY, DEPTH + mp.log(2 / mp.pi)),
    ],
)
def test_subs_and_evalf_in_a_far_tail(formula, level, want):
    assert close(str(formula().subs(p, level).evalf(30)), want)


def test_what_balls_cannot_do_is_left_to_sympy():
    assert abs(complex(sp.cot(1 + sp.I).evalf()) - complex(mp.cot(1 + 1j))) < 1e-15
    assert abs(complex(sp.log(1 - sp.pi).evalf()) - complex(mp.log(1 - mp.pi))) < 1e-15
    assert abs(sp.cot(x).evalf(subs={x: 2}) - mp.cot(2)) < 1e-15
    assert abs((sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1).evalf()) < 1e-100


def test_a_piecewise_formula_survives_pickle():
    formula = sr.Uniform("a", "b").superexpectation(x)
    assert pickle.loads(pickle.dumps(formula)) == formula


@pytest.mark.parametrize("family", [sr.Gamma, sr.StudentT, lambda a: sr.Beta(a, 3)])
def test_the_derivative_in_a_shape_has_digits(family):
    a, step = sp.Symbol("a"), sp.Rational(1, 10**15)
    slope = family(a).quantile("9/10").diff(a).subs(a, sp.Rational(5, 2))
    above, below = (family(sp.Rational(5, 2) + k * step).quantile("9/10") for k in (1, -1))
    assert close(slope, (above - below) / (2 * step))
