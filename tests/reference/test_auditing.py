"""An audit measures errors truly, names what is no number, and knows the common slips."""

import math
from statistics import NormalDist, mean

import pytest

import symrisk as sr

DATA = [1, 2, 2, 5, 9]
LEVELS = [0.01, 0.1, 0.3, 0.45, 0.7, 0.75]


def cvar(p):
    """Of the exponential law of rate 2."""
    return (1 - math.log1p(-p)) / 2 if p < 1 else math.inf


def quantile(p):
    return DATA[math.ceil(5 * p) - 1]


@pytest.mark.parametrize("form", ["json", "csv"])
@pytest.mark.parametrize("inputs", ["binary64", "exact"])
def test_a_table_is_made_loaded_and_audits_a_right_and_a_spoiled_function(form, inputs, tmp_path):
    getattr(sr.table(sr.Exponential(2), "superquantile", inputs=inputs), f"to_{form}")(tmp_path / "t")
    truth = sr.load_table(tmp_path / "t")
    right = sr.audit(cvar, truth, tolerance=2)
    assert right.passed and 0 < right.max_ulps < 2 and not right.slips and len(right.findings) > 20
    spoiled = sr.audit(lambda p: cvar(p) * (1 + 1e-12 * (p == 0.99)), truth, tolerance=2)
    assert not spoiled.passed and [finding.point for finding in spoiled.failures] == [0.99]
    assert spoiled.worst[0].point == 0.99 and spoiled.max_relative_error == pytest.approx(1e-12, rel=1e-3)
    assert spoiled.worst[0].condition == pytest.approx(0.99 / 0.01 / (1 + math.log(100)))
    assert sr.audit(lambda p: cvar(p) * (1 + 1e-12), truth, tolerance=2, relative_tolerance=2e-12).passed


def test_ulps_are_exact():
    def ulps(X, name, point, got):
        return sr.audit([(point, got)], X, name).max_ulps

    assert ulps(sr.Uniform(), "cdf", 0.1, 0.1) == ulps(sr.Uniform(), "cdf", 5e-324, 5e-324) == 0
    assert ulps(sr.Uniform(), "cdf", 0.75, 0.75 + 3 * 2**-53) == pytest.approx(3)
    assert ulps(sr.Uniform(0, 3), "cdf", 1, 1 / 3) == pytest.approx(1 / 3)
    assert ulps(sr.Uniform(), "survival", 2**-55, 1.0) == pytest.approx(1 / 4)
    assert ulps(sr.Normal(), "survival", 40, 0.0) == ulps(sr.Gumbel(), "cdf", -100, 0.0) == 0
    assert ulps(sr.Pareto("1/100"), "quantile", 0.9999, math.inf) == 0


def test_a_function_is_not_blamed_for_its_input():
    report = sr.audit(lambda p: -math.log1p(-p) / 0.1, sr.Exponential("0.1"), "quantile", ["1 - 1e-15"])
    assert report.max_ulps < 1.5 and report.worst[0].condition > 1e13


def test_problems_are_named():
    def broken(p):
        return {0.1: math.nan, 0.2: math.inf, 0.3: None, 0.4: 1j, 1.0: 1e308}[p]

    report = sr.audit(broken, sr.Exponential(2), "cvar", [0.1, 0.2, 0.3, 0.4, 0.5, 1])
    assert [finding.problem for finding in report.problems] == [
        "NaN",
        "a wrong infinity",
        "not a real number: None",
        "not a real number: 1j",
        "raised KeyError: 0.5",
        "a missed infinity",
    ]
    assert report.max_ulps == math.inf and not report and "FAILED" in str(report)


def test_the_condition_at_a_jump_is_infinite():
    assert sr.audit({0.5: 1.0}, sr.Bernoulli(0.5), "quantile").worst[0].condition == math.inf


@pytest.mark.parametrize(
    ("function", "X", "name", "slip"),
    [
        (lambda p: cvar(1 - p), sr.Exponential(2), "cvar", "p for 1 - p"),
        (lambda p: math.log(p) / 2, sr.Exponential(2), "VaR", "gains for losses"),
        (lambda p: -(1 - p) / 2, sr.Uniform(), "cvar", "gains for losses"),
        (lambda p: p / 2, sr.Uniform(), "cvar", "the lower tail"),
        (lambda x: NormalDist().cdf(x), sr.Normal(), "survival", "the lower tail"),
        (lambda p: mean(v for v in DATA if v >= quantile(p)), sr.Empirical(DATA), "cvar", "an atom not split"),
        (lambda p: mean(v for v in DATA if v > quantile(p)), sr.Empirical(DATA), "cvar", "an atom not split"),
        (quantile, sr.Empirical(DATA), "cvar", "another quantity"),
    ],
)
def test_slips_are_recognised(function, X, name, slip):
    report = sr.audit(function, X, name, LEVELS)
    assert [found.partition(":")[0] for found in report.slips] == [slip] and not report.passed


def test_the_other_side_of_a_jump_is_recognised():
    (slip,) = sr.audit(lambda x: sum(v < x for v in DATA) / 5, sr.Empirical(DATA), "cdf").slips
    assert "side='left'" in slip


@pytest.mark.parametrize("function", [lambda p: 1.01 * cvar(p), lambda p: 1.0, cvar])
def test_other_errors_are_not_taken_for_slips(function):
    assert not sr.audit(function, sr.Exponential(2), "cvar").slips


def test_grids_and_tails():
    X, options = sr.Exponential("r"), {"grid": {"r": [0.1, 3]}, "tail": True}
    direct = sr.audit(lambda q, r: -math.log(q) / r, X, "quantile", [1e-300, 0.3], tolerance=2, **options)
    table = sr.table(X, "quantile", [1e-300, 0.3], inputs="binary64", **options)
    assert direct.passed and direct == sr.audit(lambda q, r: -math.log(q) / r, table, tolerance=2)
    assert sr.audit(lambda r: 1 / r, X, "mean", grid={"r": [3]}).max_ulps == pytest.approx(1 / 3)


def test_a_table_in_csv_passes_its_own_audit(tmp_path):
    sr.table(-sr.Gamma("a"), "quantile", inputs="binary64", grid={"a": [0.3, 2]}).to_csv(tmp_path / "t.csv")
    assert sr.audit(tmp_path / "t.csv", -sr.Gamma("a"), "quantile", tolerance=0.5).passed


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((5, sr.Normal(), "cdf"), {}, "needs a function"),
        ((cvar, "Normal", "cdf"), {}, "must be a Distribution"),
        ((cvar, sr.Normal(), "cdf"), {"tolerance": -1}, "at least 0"),
        ((cvar, sr.Gamma("a"), "cdf"), {}, "needed for a"),
        (([(95, 1)], sr.Normal(), "cvar"), {}, "pair 1: .*from 0 to 1"),
        ((cvar, sr.table(sr.Uniform(), "cdf", [0]), "cvar"), {}, "the table holds cdf"),
        (("absent.csv", sr.Normal(), "cdf"), {}, "cannot read absent.csv"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(sr.InvalidInputError, match=message):
        sr.audit(*arguments, **options)


def test_parameters_go_by_name_if_the_function_has_the_names():
    def ulps(function):
        return sr.audit(function, sr.Uniform("a", "b"), "Q", [0.25], grid={"b": [5], "a": [1]}).max_ulps

    assert ulps(lambda p, a, b: a + p * (b - a)) == ulps(lambda p, high, low: low + p * (high - low)) == 0
    with pytest.warns(sr.SymriskWarning, match="b, a in this order"):
        assert ulps(lambda p, a, high: a + p * (high - a)) > 0
