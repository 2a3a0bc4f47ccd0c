import pytest
import sympy as sp
from sympy import Heaviside, Max, Min, Piecewise, Rational, exp, floor, log, oo, sqrt

import symrisk as sr
from tests.laws import close, mp, p, x

D = sr.Distribution
HALF = Rational(1, 2)
a, c = sp.symbols("a c")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: D.from_cdf(sp.sin(x), x), "decreases at x = "),
        (lambda: D.from_cdf(1 - exp(-x), x), "tends to -oo as x tends to -oo"),
        (lambda: D.from_cdf(Heaviside(x) / 2, x), "tends to 1/2 as x tends to oo"),
        (lambda: D.from_cdf(Heaviside(x) - Heaviside(x - 1) / 2 + Heaviside(x - 2) / 2, x), "from 1 to 1/2 at x = 1"),
        (lambda: D.from_cdf(Min(1, sqrt(x)), x), "not a real number.* -oo < x < 0"),
        (
            lambda: D.from_cdf(Piecewise((0, x < 1), (1 - 2 ** -floor(x) * (floor(x) + 1) ** 2 / 4, True)), x),
            "from 1/2 to 7/16 at x = 2",
        ),
        (lambda: D.from_density(exp(-2 * x), x, (0, oo)), "mass is 1/2"),
        (lambda: D.from_density(exp(-x - x**3), x, (0, oo)), "mass is 0.5688"),
        (lambda: D.from_density(exp(-x), x), "mass is oo"),
        (lambda: D.from_density(4 * x - 1, x, (0, 1)), "negative at x = "),
        (lambda: D.from_density(sp.DiracDelta(x), x), "jump of the distribution function"),
        (lambda: D.from_quantile(-sqrt(1 - p) * log(1 - p), p), "decreases at p = "),
        (lambda: D.from_quantile(1 / (1 - 2 * p), p), "oo to -oo at p = 1/2"),
        (lambda: D.from_superexpectation(Max(x, 0) + 1, x), r"\(3.17\).*distance above x tends to 1"),
        (lambda: D.from_superexpectation(Max(x, x / 2), x), r"\(3.17\).*slope tends to 1/2"),
        (lambda: D.from_superexpectation(x + Max(0, 1 - x**2), x), r"\(3.17\).*slope decreases"),
        (lambda: D.from_conjugate_superexpectation(p**2, p), "Theorem 2.*tends to 1 at p = 1"),
        (lambda: D.from_conjugate_superexpectation(1 - p**2, p), "Theorem 2.*slope decreases"),
        (lambda: D.from_superquantile(1 - p, p), r"\(3.21\).*slope decreases"),
        (lambda: D.from_superquantile(1 / (1 - p), p), r"\(3.21\).*tends to -1"),
        (lambda: D.from_superquantile(Heaviside(p - HALF), p), r"\(3.21\).*jumps"),
        (lambda: D.from_cdf(Heaviside(x), x, given=[x > 0]), "cannot hold x"),
        (lambda: D.from_cdf(Heaviside(x), 2), "must be a symbol"),
    ],
)
def test_each_characterisation_is_checked(make, words):
    with pytest.raises(sr.InvalidInputError, match=words):
        make()


def test_a_missing_condition_is_named():
    with pytest.raises(sr.UndecidedError, match="needs a > 0"):
        D.from_cdf(Piecewise((0, x < 0), (1 - exp(-a * x), True)), x)
    with pytest.raises(sr.UndecidedError, match="needs c = 2"):
        D.from_density(c * x, x, (0, 1))


def test_the_value_written_at_a_jump_is_ignored():
    for formula in (Heaviside(x), Piecewise((0, x <= 0), (1, True)), (1 + sp.sign(x)) / 2):
        assert D.from_cdf(formula, x).cdf(0) == 1


def test_a_mean_of_minus_infinity_is_allowed():
    laws = [
        D.from_superquantile(-1 / p, p),
        D.from_conjugate_superexpectation(1 / p - 1, p),
        D.from_superexpectation(Piecewise((1 - 2 * sqrt(-x), x < -1), (x, True)), x),
    ]
    assert [(X.mean(), X.quantile(HALF)) for X in laws] == [(-oo, -4)] * 3


def test_endless_steps():
    X = D.from_cdf(Piecewise((0, x < 1), (1 - 2 ** -floor(x), True)), x)
    assert (X.mean(), X.quantile("7/8"), X.superquantile("7/8")) == (2, 3, 5)
    assert close(D.from_cdf(Piecewise((0, x < 0), (1 - (floor(x) + 1) ** -3, True)), x).mean(), mp.zeta(3))
    assert sr.MonotoneRelation.from_function(floor(x), x).potential(0)(-HALF) == HALF


@pytest.mark.parametrize(
    ("density", "low", "high", "form"),
    [
        (x * exp(-x), 0, oo, "closed"),
        (-log(x), 0, 1, "closed"),
        (sqrt(2) / (sp.pi * (1 + x**4)), -oo, oo, "closed"),
        (2 * sqrt(1 - x**2) / sp.pi, -1, 1, "implicit"),
        ((1 + 3 * x**2) * exp(-x - x**3), 0, oo, "integral"),
    ],
)
def test_each_form_gives_the_digits_of_the_definition(density, low, high, form):
    X, f = (
        D.from_density(density, x, (low, high)),
        sp.lambdify(x, density, [{n: getattr(mp, n) for n in ("exp", "log", "sqrt", "pi")}]),
    )
    assert sr.form(X.superquantile(p)) == form
    quantile, end = mp.mpf(sr.evaluate(X.quantile(0.9), 40).value), mp.inf if high == oo else high
    assert close(mp.quad(f, [quantile, end]), "0.1")
    assert close(X.superquantile(0.9), 10 * mp.quad(lambda t: t * f(t), [quantile, end]))


def test_what_cannot_be_proved_is_not_taken_silently():
    wavy = x + sp.sin(x) * sp.cos(sqrt(2) * x) * 7 / 10
    with pytest.warns(sr.SymriskWarning, match="could not prove"):
        sr.MonotoneRelation.from_function(
            wavy * sp.S.One + sp.sin(sp.exp(-(x**2))) / 10**3 + x * Rational(1, 100), x, (0, oo)
        )


def test_steps_under_cases():
    assert D.from_cdf(Max(0, Min(1, floor(x) / 5)), x).superquantile(HALF) == Rational(21, 5)
    assert D.from_cdf(Piecewise((0, x < 1), (1 - 1 / floor(x + 1), True)), x).superquantile(HALF) == oo
    assert D.from_cdf(Piecewise((0, x < 1), (1 - floor(x + 1) ** -2, True)), x).mean() == sp.pi**2 / 6
