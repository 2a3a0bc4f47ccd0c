"""Distributions from text."""

import pytest
import sympy as sp

import symrisk as sr
from symrisk.cli.expression import ALIASES, parse_distribution
from symrisk.families.declare import FAMILIES

a, b, x = sp.symbols("a b x")
N, U = sr.Normal(), sr.Uniform()

READINGS = {
    "normal": N,
    "NORMAL(0, 1)": N,
    "sr.Normal(sigma=1)": N,
    "N(N, S)": sr.Normal(*sp.symbols("N S")),
    "Normal(E, I)": sr.Normal(*sp.symbols("E I")),
    "Normal(0, exp(1))": sr.Normal(0, sp.E),
    "log-normal(0, 1)": sr.LogNormal(),
    "1 - half normal(1)": 1 - sr.HalfNormal(),
    "mu-normal(0, 1)": sp.Symbol("mu") - N,
    "Student's t(ν=3)": sr.StudentT(3),
    "Exp(λ=2)": sr.Exponential(2),
    "binomial(10, p=50%)": sr.Binomial(10, "1/2"),
    "beta(beta, gamma)": sr.Beta(*sp.symbols("beta gamma")),
    "exp(2)*gamma(gamma(3)) + 1": sp.exp(2) * sr.Gamma(2) + 1,
    "gamma(2).clip(high=3)": sr.Gamma(2).clip(high=3),
    "maximum(gamma(2), exp(1))": sr.maximum(sr.Gamma(2), sr.Exponential(1)),
    "mixture([(exp(-1), exp(1)), (1 - exp(-1), U())])": sr.mixture([("e^-1", sr.Exponential()), ("1 - e^-1", U)]),
    "-(2N() + 1)/3": -(2 * N + 1) / 3,
    "(a + b)*N() - (b + 1)": (a + b) * N - (b + 1),
    "N() - U().mean()": N - sp.S.Half,
    "N().transform(x^2, x)": N.transform(x**2, x),
    "(-N()).truncate(low=None, high=1).upper_tail(95%)": (-N).truncate(high=1).upper_tail("19/20"),
    "U().order_statistic(2, 3).hardy_littlewood(order=2)": U.order_statistic(2, 3).hardy_littlewood(order=2),
    "comonotone_sum(U(), minimum(U(), U()))": sr.comonotone_sum(U, sr.minimum(U, U)),
    "independent_sum(U(), U())": sr.independent_sum(U, U),
    "Pareto(a).assuming(a > 1)": sr.Pareto(a).assuming(a > 1),
    "Pareto(a).subs({a: 2})": sr.Pareto(2),
    "Discrete({0: b, a: 1 - b})": sr.Discrete({0: b, a: 1 - b}),
    "Empirical([1, 2.5], weights=[1, 3])": sr.Empirical([1, 2.5], [1, 3]),
    "from_density(6x(1 - x), x, (0, 1))": sr.Distribution.from_density(6 * x * (1 - x), x, (0, 1)),
    "Distribution.from_quantile(-log(1 - x)/a, x, given=a > 0)": sr.Distribution.from_quantile(
        -sp.log(1 - x) / a, x, given=a > 0
    ),
}


@pytest.mark.parametrize("text", READINGS)
def test_reads_and_reads_its_repr_back(text):
    assert parse_distribution(text) == READINGS[text]
    assert parse_distribution(repr(READINGS[text])) == READINGS[text]


@pytest.mark.parametrize("name", [name for name, family in FAMILIES.items() if family.domains])
def test_every_family_by_every_name(name):
    parameters = list(FAMILIES[name].domains)
    expected = FAMILIES[name].make(*map(sp.Symbol, parameters))
    for word in (name, name.lower(), name.upper(), *ALIASES.get(name, ())):
        assert parse_distribution(f"{word}({', '.join(parameters)})") == expected


def test_aliases_are_of_families():
    assert set(ALIASES) <= set(FAMILIES)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Nromal(0, 1)", "did you mean Normal"),
        ("Normal(0, sigm=1)", "did you mean sigma"),
        ("Normal(sd=1)", "takes mu, sigma"),
        ("Normal().clp(1)", "did you mean clip"),
        ("Normal()._under(1)", "no method _under"),
        ("Normal(1, 2, 3)", "too many"),
        ("Exponential(rate=1, lam=2)", "twice"),
        ("Normal() + Normal()", "independent_sum"),
        ("Normal()^2", "transform"),
        ("exp(Normal())", "transform"),
        ("1/Normal()", "transform"),
        ("Normal()*[1]", "a list"),
        ("mixture([1, 2])", "pairs"),
        ("3", "not a distribution"),
        ("Normal()" + " + 1" * 50, "more than 40 steps"),
    ],
)
def test_refuses(text, reason):
    with pytest.raises(sr.InvalidInputError, match=reason):
        parse_distribution(text)
