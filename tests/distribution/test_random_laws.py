import random
from fractions import Fraction

import mpmath
import pytest
import sympy as sp

import symrisk as sr
from tests.distribution.oracle import RandomLaw
from tests.laws import close, mp, p, x


def equal(got, want):
    return got == want or sp.simplify(got - sp.Rational(want)) == 0


def made(law, seed):
    if seed % 2:
        return sr.Distribution.from_cdf(law.cdf_formula(x), x)
    return sr.Distribution.from_quantile(law.quantile_formula(p), p)


@pytest.mark.parametrize("seed", range(30))
def test_first_order_quantities_agree_with_the_oracle(seed):
    draw = random.Random(seed)
    law = RandomLaw(draw)
    X = made(law, seed)
    superquantile, superexpectation, quantile = X.superquantile(p), X.superexpectation(x), X.quantile(p)
    assert X.mean() == law.upper_integral(0)
    assert X.support == sp.Interval(law.parts[0].low, law.parts[-1].high)
    for level in [*law.levels[1:-1], *(Fraction(draw.randint(1, 59), 60) for _ in range(3))]:
        at = law.quantile(level)
        assert equal(X.quantile(level), at) and equal(quantile.subs(p, level), at)
        assert equal(X.quantile(level, side="right"), law.quantile(level, right=True))
        assert X.cdf(at, side="left") <= level <= X.cdf(at)
        assert equal(X.superquantile(level), law.superquantile(level))
        assert equal(superquantile.subs(p, level), law.superquantile(level))
        assert equal(superexpectation.subs(x, at), law.superexpectation_at_quantile(level))
        assert equal(X.excess(at), law.superexpectation_at_quantile(level) - at)
        assert equal(X.integrated_cdf(at), law.superexpectation_at_quantile(level) - law.upper_integral(0))
        assert equal(X.conjugate_superexpectation(level), -law.upper_integral(level))
        assert equal(X.integrated_quantile(level), law.upper_integral(0) - law.upper_integral(level))
        below_top = law.superquantile(level) < law.parts[-1].high
        assert close(X.bpoe(law.superquantile(level)), sp.Rational(1 - level if below_top else 0))


@pytest.mark.parametrize("seed", range(30, 38))
def test_second_order_agrees_with_quadrature_of_the_oracle(seed):
    draw = random.Random(seed)
    law = RandomLaw(draw)
    level = Fraction(draw.randint(0, 19), 20)

    def first_order(s):
        exact = law.superquantile(min(Fraction(*map(int, mpmath.libmp.to_rational(s._mpf_))), 1 - Fraction(1, 10**50)))
        return mp.mpf(exact.numerator) / exact.denominator

    cuts = [mp.mpf(c.numerator) / c.denominator for c in [level, *(c for c in law.levels if c > level)]]
    want = mp.quad(first_order, cuts, method="gauss-legendre") / (1 - cuts[0])
    X = made(law, seed)
    assert sr.form(X.superquantile(p, order=2)) == "closed"
    assert close(X.superquantile(level, order=2), want, 1)
