import pytest
import sympy as sp
from sympy import Rational, exp, log, oo, pi, sqrt

import symrisk as sr
from symrisk.special import integral, root, summation

t, k = sp.symbols("t k")
ZERO, ONE = sp.S.Zero, sp.S.One


def same_digits(expr, truth, digits=40):
    return str(sr.evaluate(expr, digits=digits)) == str(sr.evaluate(truth, digits=digits))


@pytest.mark.parametrize(
    ("body", "low", "high", "truth"),
    [
        (pi * (1 - t) ** Rational(-10, 11), ZERO, ONE, 11 * pi),
        (sqrt(2 - 2 * t) * log(1 - t), ZERO, ONE, -4 * sqrt(2) / 9),
        (1 / sqrt(pi - t), ZERO, pi, 2 * sqrt(pi)),
        (t * exp(-((t - 10**6) ** 2) / 2), -oo, oo, 10**6 * sqrt(2 * pi)),
        (exp(-(t**2)) + exp(-(10**8) * (t - 50) ** 2), -oo, oo, sqrt(pi) * Rational(10001, 10000)),
        (1 / (1 + t**2), -(sp.Integer(10) ** 12), oo, pi - sp.atan(Rational(1, 10**12))),
        (t ** Rational(-101, 100), sp.S(2), oo, 100 / 2 ** Rational(1, 100)),
        (1 / (t * log(t) ** 2), sp.S(3), oo, 1 / log(3)),
        (exp(-t), sp.S(700), oo, exp(-700)),
        (exp(t), ONE, ZERO, 1 - sp.E),
    ],
)
def test_integrals_that_fixed_rules_get_wrong(body, low, high, truth):
    standing = integral(body, t, low, high)
    assert same_digits(standing, truth)
    assert sr.evaluate(standing).guarantee == "estimated" and sr.form(standing) == "integral"
    assert abs(standing.evalf(25) / truth.evalf(40) - 1) < 1e-24


@pytest.mark.parametrize(("body", "low", "high"), [(1 / t, ONE, oo), (1 / t**2, ZERO, ONE), (sp.sin(t), ZERO, oo)])
def test_a_divergent_integral_gives_no_digits(body, low, high):
    with pytest.raises(sr.PrecisionError):
        sr.evaluate(integral(body, t, low, high), digits=5)


@pytest.mark.parametrize(
    ("term", "truth"),
    [(1 / sp.factorial(k), sp.E - 1), (1 / k**2, pi**2 / 6), (exp(-k / 10**6), 1 / (exp(Rational(1, 10**6)) - 1))],
)
def test_infinite_sums(term, truth):
    assert same_digits(summation(term, k, ONE, oo), truth)


def test_roots_are_bracketed_in_far_tails():
    assert same_digits(root(t * exp(t), t, ZERO, oo, exp(-700)), sp.LambertW(exp(-700)), 200)
    assert same_digits(root(sp.sinh(t), t, -oo, oo, -(sp.Integer(10) ** 300)), -sp.asinh(10**300), 1000)
    assert same_digits(1 - root(t**3, t, ZERO, ONE, 1 - exp(-300)), 1 - (1 - exp(-300)) ** Rational(1, 3))
    with pytest.raises(sr.PrecisionError):
        sr.evaluate(root(sp.atan(t), t, -oo, oo, sp.S(2)))


def test_a_root_behaves_as_sympy_users_expect():
    p = sp.Symbol("p")
    formula = root(t + t**3, t, -oo, oo, p) + integral(exp(-(t**2)), t, ZERO, p)
    assert formula.free_symbols == {p} and formula.subs(p, t).free_symbols == {t}
    want = 1 + sqrt(pi) * sp.erf(2) / 2
    assert abs(formula.subs(p, t).subs(t, 2).evalf(50) - want.evalf(60)) < 1e-48
    assert abs(formula.diff(p).subs(p, 2).evalf(30) - (Rational(1, 4) + exp(-4)).evalf(40)) < 1e-29
    assert abs(sp.lambdify(p, formula, "mpmath")(2) - float(want)) < 1e-15
    assert "root" in sp.latex(formula) and "root" in sp.pretty(formula)
