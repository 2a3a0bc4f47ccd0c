import threading
from decimal import ROUND_HALF_EVEN, Context, Decimal

import flint
import mpmath
import pytest
import sympy as sp
from sympy import Rational, exp, log, oo, pi, sqrt

import symrisk as sr
from symrisk.numeric.balls import ball_at

mp = mpmath.mp.clone()
mp.dps = 1100

NUMBERS = [
    (pi, lambda: +mp.pi),
    (-exp(-700), lambda: -mp.exp(-700)),
    (exp(Rational(1, 10**40)) - 1, lambda: mp.expm1(mp.mpf(10) ** -40)),
    (sqrt(10**60 + 1) - 10**30, lambda: 1 / (mp.sqrt(10**60 + 1) + 10**30)),
    (sp.erfinv(1 - Rational(1, 10**50)), lambda: mp.findroot(lambda z: mp.log(mp.erfc(z) * 10**50), 10.6)),
    (sp.LambertW(Rational(-1, 5), -1), lambda: mp.lambertw(mp.mpf(-1) / 5, -1).real),
    (1 - exp(-100), lambda: 1 - mp.exp(-100)),
    (Rational(-22, 7), lambda: mp.mpf(-22) / 7),
]


@pytest.mark.parametrize(("expr", "truth"), NUMBERS)
def test_digits_are_correctly_rounded(expr, truth):
    truth = truth()
    for digits in (1, 2, 15, 30, 1000):
        value = sr.evaluate(expr, digits=digits)
        assert Decimal(str(value)) == Context(prec=digits, rounding=ROUND_HALF_EVEN).create_decimal(
            mp.nstr(truth, 1050)
        )
        assert abs(mp.mpf(value.value) - truth) <= value.radius <= abs(truth) / 10**digits
        assert float(value) == float(truth)
        assert value.guarantee == ("exact" if expr.is_Rational else "certified")


@pytest.mark.parametrize(
    ("expr", "digits", "text"),
    [
        (Rational(19, 5), 30, "3.8"),
        (Rational(1, 8), 2, "0.12"),
        (Rational(999, 1000), 2, "1.0"),
        (10**40, 30, "1e+40"),
        (123456, 3, "1.23e+5"),
        (Rational(1, 3 * 10**9), 3, "3.33e-10"),
        (0, 5, "0"),
        (-oo, 5, "-oo"),
        (log(2) + log(3) - log(6), 5, "0"),
        (log(8) / log(2) - Rational(1, 2), 3, "2.50"),
        (0.07, 30, "0.07"),
    ],
)
def test_text(expr, digits, text):
    assert str(sr.evaluate(expr, digits=digits)) == text


def test_a_hidden_zero_is_reported_as_an_enclosure():
    value = sr.evaluate(sp.atan(Rational(1, 2)) + sp.atan(Rational(1, 3)) - pi / 4)
    assert value.value == 0 < value.radius < mpmath.mpf(10) ** -1000
    assert str(value).startswith("0e-") and float(value) == 0


def test_doubles_at_the_ends_of_their_range():
    assert float(sr.evaluate(exp(-745))) == 5e-324
    assert float(sr.evaluate(exp(-746))) == 0
    assert float(sr.evaluate(exp(710))) == float(sr.evaluate(sp.Integer(10) ** 400)) == float("inf")


def test_what_has_no_digits_is_an_error():
    with pytest.raises(sr.InvalidInputError, match="needed for x"):
        sr.evaluate("x + 1")
    for digits in (0, 10**6, 2.5, True):
        with pytest.raises(sr.InvalidInputError, match="digits"):
            sr.evaluate(pi, digits=digits)
    with pytest.raises(sr.UndefinedError, match="not real"):
        sr.evaluate((1 - pi) ** Rational(1, 3))
    with pytest.raises(sr.PrecisionError, match="cannot be had"):
        sr.evaluate(1 / (sp.atan(Rational(1, 2)) + sp.atan(Rational(1, 3)) - pi / 4))


def test_a_ball_across_a_breakpoint_covers_both_branches():
    x = sp.Symbol("x")
    ball = ball_at(sp.Piecewise((x, x < 1), (x + 5, True)), 64, {x: flint.arb(1, 0.001)})
    assert ball.contains(1) and ball.contains(6)


def test_threads_agree_and_precision_is_left_alone():
    def work(k):
        X = sr.Distribution.from_cdf(f"Piecewise((0, x < 0), (1 - exp(-x - {k % 4 + 1}*x^5), True))", "x")
        formulas = X.quantile(Rational(k, 17)), sr.Normal(0, k).superquantile(Rational(k, 17), order=1 + k % 2)
        return [str(sr.evaluate(formula, digits=10 * k)) for formula in formulas]

    results = {}
    with mpmath.workdps(17), flint.ctx.workprec(77):
        threads = [threading.Thread(target=lambda k=k: results.update({k: work(k)})) for k in range(1, 7)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert (mpmath.mp.dps, flint.ctx.prec) == (17, 77)
    sp.core.cache.clear_cache()
    assert results == {k: work(k) for k in range(1, 7)}
