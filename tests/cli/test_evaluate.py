"""Digits on the command line."""

import mpmath
import pytest
import sympy as sp

import symrisk as sr
from tests.cli.running import refusal, run, values


def test_digits_against_mpmath():
    with mpmath.workdps(70):
        expected = [mpmath.nstr(1 + k * mpmath.log(10), 50, strip_zeros=False) for k in (2, 2, 2, 300)]
    assert values('eval "Exponential(1)" CVaR 0.99 --digits 50 99% 99/100 1-1e-300') == expected


def test_each_guarantee_is_printed():
    assert run('eval "Uniform(0, 1)" cvar 0.5').out == "superquantile(0.5) = 0.75  (exact)\n"
    assert run('eval "Normal(0, 1)" cdf 1 --digits 4').out == "cdf(1) = 0.8413  (certified)\n"
    assert run('eval "Normal(0, 1)" cvar 0.5 --order 2 --digits 4').out.endswith("(estimated)\n")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('"Uniform(-1, 1)" cdf -1e-3 -oo -1/2', ["0.4995", "0", "0.25"]),
        ('"-Exponential(1)" mean', ["-1"]),
        ('--density "exp(x)" --support -oo 0 mean', ["-1"]),
        ('--quantile "-1+p" mean', ["-0.5"]),
        ('--quantile "2p" --support 0 1 mean', ["1"]),
        ('--cdf "1/2 + x/4" --support 0 1 mean', ["0.375"]),
        ('"Bernoulli(1/4)" F 1 --side left', ["0.75"]),
        ('"Bernoulli(1/4)" VaR 3/4 --side right', ["1"]),
        ('"Uniform(0, 1)" "expected shortfall" 1/2 --order 2', ["0.875"]),
        ('"Uniform(0, 1)" supersuperquantile 1/2', ["0.875"]),
        ('"Uniform(0, 1)" moment 3', ["0.25"]),
        ('"Uniform(0, 1)" expected shortfall 0:1/2:1/4', ["0.5", "0.625", "0.75"]),
        ('"Uniform(0, 1)" Qbar --tail 1e-10', ["0.99999999995"]),
        ('"Uniform(0, 1)" Fbar 3/4', ["0.5"]),
        ('"Uniform(0, 4)" f 2', ["0.25"]),
        ('"Uniform(0, b)" mean --given b=3', ["1.5"]),
        ("--pdf x/2 --support 0 2 F 1", ["0.25"]),
        ('"Pareto(1)" cvar 0.5', ["oo"]),
    ],
)
def test_values(line, expected):
    assert values(f"eval {line}") == expected


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("", "give a distribution"),
        ('"Normal(0, 1)"', "name a quantity"),
        ('"Normal(0, 1)" cvar', "needs a level"),
        ('"Normal(0, 1)" mean 1', "takes no point"),
        ('"Normal(0, 1)" cvar 0.5 95', '"95%"'),
        ('"Normal(0, 1)" cvar p', "must be a number"),
        ('"Normal(0, 1)" median', "quantile at 1/2"),
        ('"Normal(0, 1)" CTE 0.9', "ask for superquantile"),
        ('"Normal(0, 1)" var', "ask for variance"),
        ('"Normal(0, 1)" cdf 1 --tail', "function of the level"),
        ('"Normal(0, 1)" cvar 0.9:0.1:0.1', "step's sign"),
        ('"Normal(0, 1).cvar(0.9)"', "quantity after"),
        ('"0.5*Normal(0, 1) + 0.5*PointMass(2)" mean', "mixture("),
        ('"Exponential(lam)" mean --given lam=-2', "lam"),
        ("--density 2x mean", "--support"),
        ('--cdf "1 - exp(-x)" mean', "--support"),
        ('"Normal(0, 1)" cvar nan', "NaN"),
        ('"Normal(0, 1)" superquantil 1', "did you mean superquantile"),
        ('"Normal(0, 1)" cdf 1 --order 2', "does not apply"),
        ('"Normal(0, 1)" cdf 1 --digits 0', "digits"),
        ('"Normal(0, 1)" cdf 1 --digts 5', "did you mean --digits"),
        ('"Normal(0, 1)" cdf 9**9**9**9', "exponent"),
        ('"Normal(0, 1)" cdf 1 --gains', "goes with --data"),
        ('"Normal(0, 1)" cdf 1 --support 0 1', "goes with a formula"),
        ('"Normal(0, 1)" cdf 1 --cdf x', "once"),
        ('"Normal(0, s)" cdf 1', "needed for s"),
        ('"Exponential(-1)" mean', "positive, not -1"),
        ('"Cauchy(0, 1)" mean', "undefined"),
        ("--density x --support 0 1 mean", "mass is 1/2"),
        ("--cdf x --support 1 0 mean", "empty"),
        ("--quantile p --support 0 2 mean", "leave out --support"),
        ('--quantile "-log(1 - u)" mean', "--variable"),
    ],
)
def test_bad_input_is_one_message(line, reason):
    assert reason in refusal(f"eval {line}")


def test_an_atom_made_by_the_support_is_reported():
    assert "atom of mass 3/4 at 1/2" in run("eval --cdf x^2 --support 0 1/2 mean").err
    assert "atom of mass 1/4 at 1/2" in run("eval --cdf x^2 --support 1/2 1 mean").err
    assert run("eval --cdf x^2 --support 0 1 mean").err == ""


def test_verify_agrees():
    status, out, _ = run('eval "Gamma(5/2, 2)" cvar 0.95 --digits 15 --verify')
    assert status == 0 and "agrees with the definition" in out


def test_verify_catches_a_spoiled_formula(monkeypatch):
    right = sr.Distribution.superquantile
    monkeypatch.setattr(sr.Distribution, "superquantile", lambda *a, **k: right(*a, **k) + sp.Rational(1, 10**20))
    status, out, _ = run('eval "Exponential(1)" cvar 0.95 --verify')
    assert status == 1 and "DISAGREES" in out
