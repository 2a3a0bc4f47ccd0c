"""Formulas of the whole catalogue, compiled by `lambdify`, against symrisk's own digits."""

import mpmath
import pytest
import sympy as sp

import symrisk as sr
from symrisk.families.declare import FAMILIES

np = pytest.importorskip("numpy")
pytest.importorskip("scipy")
x, p = sp.symbols("x p")
LEVELS = ("0.21", "0.93")


def member(name):
    values = {}
    for k, (key, domain) in enumerate(FAMILIES[name].domains.items()):
        values[key] = (
            sp.Rational(1, 3) if domain.high == 1 else 70 * (k + 1) if domain.whole else sp.Rational(7 + 4 * k, 3)
        )
    return FAMILIES[name].make(**values)


def check(formula, symbol, points):
    wanted = [sr.evaluate(formula.subs(symbol, point), digits=25).value for point in points]
    with np.errstate(all="ignore"):  # NumPy works out every branch of a Piecewise
        got = sp.lambdify(symbol, formula, ["scipy", "numpy"])(np.array(points, float))
    assert got == pytest.approx(np.array(wanted, float), rel=1e-8), formula
    with mpmath.workdps(30):
        found = sp.lambdify(symbol, formula, "mpmath")(mpmath.mpf(points[-1]))
        assert found == wanted[-1] or abs(found - wanted[-1]) <= 1e-20 * abs(wanted[-1]), formula


@pytest.mark.parametrize("name", [name for name, family in FAMILIES.items() if family.domains and name != "PointMass"])
def test_the_catalogue(name):
    X = member(name)
    levels = list(map(sp.Rational, LEVELS))
    points = [sp.Rational(str(sr.evaluate(X.quantile(level), digits=3))) + sp.Rational(1, 1000) for level in levels]
    for method, symbol in ((X.cdf, x), (X.superexpectation, x), (X.quantile, p), (X.superquantile, p)):
        check(method(symbol), symbol, points if symbol == x else levels)


@pytest.mark.parametrize(
    ("make", "symbol", "kind"),
    [
        (lambda: sr.Laplace().bpoe(x), x, sp.LambertW),
        (lambda: sr.Logistic().superquantile(p, order=2), p, sp.polylog),
        (lambda: sr.Empirical(range(3000)).superquantile(p), p, sp.Function),
        (lambda: sr.independent_sum(sr.Poisson(2), sr.Normal()).cdf(x), x, sp.Sum),
        (lambda: sr.independent_sum(sr.Pareto("1/2") - 1, sr.Normal()).cdf(x), x, sp.Integral),
    ],
)
def test_other_kinds_of_formula(make, symbol, kind):
    assert (formula := make()).has(kind)
    check(formula, symbol, list(map(sp.Rational, LEVELS)))
