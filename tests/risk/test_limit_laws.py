"""Convergence: classical limit theorems, the counterexamples of the errata, and near misses."""

import pytest
import sympy as sp

import symrisk as sr

n = sp.Symbol("n", positive=True, integer=True)
a = sp.Symbol("a", positive=True)
x = sp.Symbol("x")
ZERO, NORMAL = sr.PointMass(0), sr.Normal()
STATUS = {"p": "proved", "r": "refuted"}


@pytest.mark.parametrize(
    ("Xk", "X", "expected"),
    [
        (sr.Discrete({0: 1 - 1 / n, n: 1 / n}), ZERO, "prr"),
        (sr.Discrete({0: 1 - 1 / n, -n: 1 / n}), ZERO, "ppr"),
        (sr.Discrete({0: 1 - 1 / n**2, n: 1 / n**2}), ZERO, "ppp"),
        (sr.Discrete({0: 1 - 2 / n, n: 1 / n, -n: 1 / n}), ZERO, "prp"),
        (sr.Discrete({-1 / n: "1/2", 1 / n: "1/2"}), ZERO, "ppp"),
        (sr.Normal(0, 1 / n), ZERO, "ppp"),
        (sr.Cauchy(0, 1 / n), ZERO, "prr"),
        (sr.Normal(0, n), NORMAL, "rrp"),
        (sr.Normal(n, 1), NORMAL, "rrr"),
        (sr.Normal(sp.Rational(1, 10**80) + 1 / n, 1), NORMAL, "rrr"),
        (sr.Exponential(a + 1 / n), sr.Exponential(a), "ppp"),
        (sr.Exponential(a + 1 / n), sr.Exponential(1), "rrr"),
        (sr.mixture([(1 - 1 / n, NORMAL), (1 / n, sr.Normal(n, 1))]), NORMAL, "prr"),
        (sr.DiscreteUniform(1, n) / n, sr.Uniform(0, 1), "ppp"),
        (sr.Geometric(1 / n) / n, sr.Exponential(1), "ppp"),
        (sr.Binomial(n, a / n), sr.Poisson(a), "ppp"),
        (sr.Binomial(n, 2 / n), sr.Poisson(3), "rrr"),
        (sr.StudentT(n), NORMAL, "ppp"),
        ((sr.Poisson(n) - n) / sp.sqrt(n), NORMAL, "ppp"),
        (sr.Pareto(1 + 1 / n), sr.Pareto(1), "ppp"),
        (sr.PointMass((-1) ** n), sr.PointMass(1), "rrr"),
        (sr.PointMass((-1) ** n / n), ZERO, "ppp"),
    ],
    ids=str,
)
def test_verdicts(Xk, X, expected):
    found = sr.convergence(Xk, n, X)
    verdicts = found.in_distribution, found.superquantiles, found.means
    assert [verdict.status for verdict in verdicts] == [STATUS[letter] for letter in expected]


def test_a_witness_refutes():
    Xk, X = sr.Uniform(0, a + 1 / n), sr.Uniform(0, 1)
    witness = sr.convergence(Xk, n, X).in_distribution.witness
    late = Xk.subs({a: witness[a], n: 10**9})
    assert abs(late.cdf(witness[x]) - X.cdf(witness[x])) > sp.Rational(1, 1000)


@pytest.mark.parametrize(
    ("g", "expected"), [(sp.atan(x), "p"), (sp.sin(x), "p"), (abs(x), "p"), (x**2, "r"), (sp.exp(x), "r")], ids=str
)
def test_theorem_5_needs_its_growth_rate(g, expected):
    found = sr.convergence(sr.Discrete({0: 1 - 1 / n**2, n: 1 / n**2}), n, ZERO)
    assert found.expectations(g, x).status == STATUS[expected]


@pytest.mark.parametrize("g", [sp.sign(x), sp.Piecewise((1, sp.Eq(x, 0)), (0, True))], ids=str)
def test_a_jump_matters_only_at_an_atom(g):
    assert not sr.convergence(sr.PointMass(1 / n), n, ZERO).expectations(g, x)
    assert sr.convergence(sr.Normal(1 / n, 1), n, NORMAL).expectations(g, x)


def test_what_is_out_of_reach_is_undecided_with_evidence():
    verdict = sr.convergence(sr.Normal(sp.sin(n), 1), n, NORMAL).in_distribution
    assert verdict.status == "undecided"
    assert "evidence" in verdict.reason


@pytest.mark.parametrize(
    "arguments",
    [
        (NORMAL, n, sr.Normal(n, 1)),
        (sr.Bernoulli(n / 10), n, ZERO),
        (sr.Normal(n, 1), sp.Symbol("n"), ZERO),
        (1, n, ZERO),
    ],
)
def test_bad_input(arguments):
    with pytest.raises(sr.InvalidInputError):
        sr.convergence(*arguments)
