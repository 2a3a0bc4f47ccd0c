"""The second route agrees with right formulas, catches spoiled ones, and says when it cannot tell."""

from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest
import sympy as sp

import symrisk as sr
from symrisk.convex.arc import Arc
from symrisk.distribution.names import QUANTITIES

x = sp.Symbol("x")
MIXED = sr.mixture([("1/2", sr.Exponential(2)), ("1/4", sr.PointMass(1)), ("1/4", sr.Uniform(-3, -2))])


@pytest.mark.parametrize("name", QUANTITIES)
def test_every_quantity_of_a_mixed_law(name):
    point = {"x": "3/2", "p": "7/10", None: None}[QUANTITIES[name].argument]
    assert sr.verify(MIXED, name, point, digits=15).agrees is True


@pytest.mark.parametrize(
    ("X", "name", "point", "options", "expected"),
    [
        (sr.Pareto("11/10"), "CVaR", "95%", {}, 11 * sp.S(20) ** sp.Rational(10, 11)),
        (sr.Normal(10**6, 1), "mean", None, {}, 10**6),
        (sr.Normal(0, 1), "survival", 100, {}, sp.erfc(100 / sp.sqrt(2)) / 2),
        (sr.Exponential(1), "superquantile", None, {"tail": "1e-300", "order": 3}, 3 + 300 * sp.log(10)),
        (sr.Beta("1/100", "1/50"), "mean", None, {}, sp.Rational(1, 3)),
        (sr.mixture([("1/2", sr.Normal()), ("1/2", sr.Normal(1000, 1))]), "mean", None, {}, 500),
        (sr.Geometric("1/2"), "quantile", "3/4", {}, 2),
        (sr.Geometric("1/2"), "quantile", "3/4", {"side": "right"}, 3),
        (sr.Geometric("1/2"), "cdf", 2, {"side": "left"}, sp.S.Half),
        (sr.Poisson(1000), "variance", None, {}, 1000),
        (-sr.Pareto(1), "superquantile", 0, {"order": 2}, -(sp.pi**2) / 6),
        (-sr.Poisson(3), "excess", -1, {}, sp.exp(-3)),
        (sr.Empirical(range(1, 201)), "superquantile", "0.9925", {}, sp.Rational(599, 3)),
        (sr.Bernoulli("1/2"), "superdistribution", "3/4", {}, sp.Rational(1, 3)),
        (sr.Distribution.from_density(2 * x, x, (0, 1)), "quantile", "1/4", {}, sp.S.Half),
    ],
    ids=str,
)
def test_the_recomputed_digits_are_the_known_ones(X, name, point, options, expected):
    report = sr.verify(X, name, point, **options)
    assert report.agrees is True
    assert abs(sp.Float(report.recomputed, 40) / sp.N(expected, 40) - 1) < 1e-29


@pytest.mark.parametrize(
    ("X", "name", "point", "expected"),
    [
        (sr.Cauchy(), "superquantile", "1/2", "oo"),
        (sr.Pareto(2), "variance", None, "oo"),
        (-sr.Pareto(1), "mean", None, "-oo"),
        (sr.Normal(), "quantile", 0, "-oo"),
        (-sr.Poisson(2), "cdf", "-oo", "0"),
        (sr.Arcsine(), "density", 1, "oo"),
        (sr.Normal(), "mean", None, "0"),
        (sr.Uniform(), "excess", 2, "0"),
    ],
    ids=str,
)
def test_infinite_and_zero_values(X, name, point, expected):
    report = sr.verify(X, name, point)
    assert (report.agrees, report.recomputed) == (True, expected)


@pytest.mark.parametrize("X", [sr.Normal(), sr.Poisson(3), MIXED], ids=str)
def test_a_formula_spoiled_by_1e_20_is_caught(X, monkeypatch):
    right = sr.Distribution.superquantile
    spoiled = lambda *args, **options: right(*args, **options) + sp.Rational(1, 10**20)  # noqa: E731
    monkeypatch.setattr(sr.Distribution, "superquantile", spoiled)
    report = sr.verify(X, "superquantile", "0.95")
    assert report.agrees is False and not report
    assert "DISAGREES" in str(report) and "e-21" in report.reason
    assert sr.verify(X, "superquantile", "0.95", digits=15).agrees is True


def test_no_antiderivative_is_shared(monkeypatch):
    area = Arc.area
    monkeypatch.setattr(Arc, "area", lambda arc, toward: area(arc, toward) * (1 + sp.Rational(1, 10**20)))
    report = sr.verify(sr.Exponential(7), "excess", 1)
    assert report.agrees is False
    assert abs(sp.Float(report.recomputed, 40) / sp.N(sp.exp(-7) / 7, 40) - 1) < 1e-29


@pytest.mark.parametrize(("X", "claim"), [(sr.Cauchy(), 5), (sr.Pareto(2), sp.oo), (sr.Exponential(), 0)], ids=str)
def test_a_wrong_infinity_or_zero_is_caught(X, claim, monkeypatch):
    monkeypatch.setattr(sr.Distribution, "excess", lambda *_: sp.S(claim))
    assert sr.verify(X, "excess", 3).agrees is False


def test_what_cannot_be_reached_is_neither_agreement_nor_disagreement(monkeypatch):
    monkeypatch.setattr("symrisk.reference.verification._WORK", 50_000)
    report = sr.verify(sr.DiscreteUniform(1, 10**12), "mean")
    assert (report.agrees, report.recomputed) == (None, None)
    assert "too much work" in report.reason and str(report.value) == "500000000000.5"


@pytest.mark.parametrize(("claim", "agrees"), [(sp.oo, True), (sp.S(5), False)])
def test_a_divergent_sum_is_infinite(claim, agrees, monkeypatch):
    monkeypatch.setattr(sr.Distribution, "mean", lambda _: claim)
    report = sr.verify(sr.Geometric("1/2").transform(2**x, x), "mean", digits=10)
    assert (report.agrees, report.recomputed) == (agrees, "oo")


def test_a_slow_tail_is_not_taken_for_a_divergent_one():
    assert sr.verify(sr.LogNormal(0, 50), "mean", digits=10).agrees is True
    assert sr.verify(sr.Pareto("1 + 1e-200"), "mean", digits=10).agrees is None


def test_threads_get_the_same_digits_and_the_callers_precision_stays():
    before = mpmath.mp.prec, flint.ctx.prec

    def run(digits):
        return sr.verify(sr.Exponential(3), "superquantile", "1/2", digits).recomputed

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(run, [10, 25, 40])) == [run(10), run(25), run(40)]
    assert (mpmath.mp.prec, flint.ctx.prec) == before


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((sr.Exponential("lam"), "mean"), {}, "needed for lam"),
        ((sr.Normal(), "superquantile", 95), {}, "from 0 to 1"),
        ((sr.Normal(), "superquantile"), {}, "either the level"),
        ((sr.Normal(), "superquantile", "p"), {}, "must be a number"),
        ((sr.Normal(), "mean", 1), {}, "no point"),
        ((sr.Normal(), "cdf", 1), {"order": 2}, "no option order"),
        ((sr.Normal(), "cdf"), {"tail": 0.5}, "function of the level"),
        (("Normal", "mean"), {}, "must be a Distribution"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(sr.InvalidInputError, match=message):
        sr.verify(*arguments, **options)
