"""Spectral measures: values from textbooks and from mpmath, the three descriptions, and coherence."""

import pickle

import mpmath
import pytest
import sympy as sp
from mpmath import mpf

import symrisk as sr
from symrisk import SpectralRisk
from symrisk.special import Phi
from tests.risk.reference import COIN, assert_close, number, of_atoms, poisson

a, s, r = sp.symbols("a s r", positive=True)
m, u, p = sp.symbols("m u p", real=True)
n = sp.Symbol("n", positive=True, integer=True)
R = sp.Rational

DISTORTIONS = [
    (SpectralRisk.wang(1), lambda u: mpmath.ncdf(1 - mpmath.sqrt(2) * mpmath.erfinv(1 - 2 * mpf(u)))),
    (SpectralRisk.proportional_hazard("1/2"), mpmath.sqrt),
    (SpectralRisk.dual_power(3), lambda u: 1 - (1 - u) ** 3),
    (SpectralRisk.exponential(2), lambda u: mpmath.expm1(-2 * u) / mpmath.expm1(-2)),
    (SpectralRisk.superquantile("3/4"), lambda u: min(4 * u, 1)),
    (SpectralRisk.superquantile("1/2", order=2), lambda u: 2 * u * (1 - mpmath.log(2 * u)) if u < 0.5 else 1),
    (SpectralRisk.from_spectrum(sp.Max(0, 8 * u - 4), u), lambda u: 4 * u * (1 - u) if u < 0.5 else 1),
    (SpectralRisk.from_mixing(sr.Beta(1, 2)), lambda u: u * (2 - u)),
]


@pytest.mark.parametrize(
    ("risk", "X", "expected"),
    [
        (SpectralRisk.wang(a), sr.Normal(m, s), m + a * s),
        (SpectralRisk.wang(a), sr.LogNormal(m, s), sp.exp(m + a * s + s**2 / 2)),
        (SpectralRisk.wang(a), sr.Uniform(0, 1), Phi(a / sp.sqrt(2))),
        (SpectralRisk.proportional_hazard(r), sr.Exponential(a), 1 / (a * r)),
        (SpectralRisk.dual_power(n), sr.Uniform(0, 1), n / (n + 1)),
        (SpectralRisk.dual_power(n), sr.Exponential(1), sp.harmonic(n)),
        (SpectralRisk.dual_power(2), sr.Normal(), 1 / sp.sqrt(sp.pi)),
        (SpectralRisk.superquantile(p, order=n), sr.Exponential(1), n - sp.log(1 - p)),
        (SpectralRisk.exponential(0), sr.Normal(m, s), m),
    ],
    ids=str,
)
def test_closed_forms(risk, X, expected):
    assert sp.simplify(risk(X) - expected) == 0


@pytest.mark.parametrize(("risk", "g"), DISTORTIONS, ids=[str(risk) for risk, _ in DISTORTIONS])
def test_values_are_distorted_means(risk, g):
    assert_close(risk(sr.Discrete({-1: "1/8", 0: "1/2", 5: "3/8"})), of_atoms([(-1, 0.125), (0, 0.5), (5, 0.375)], g))
    assert_close(risk(sr.Poisson(2)), of_atoms(poisson(2, 38), g))
    cuts = [0, *(mpmath.sqrt(mpmath.log(k)) for k in (2, 4)), 3, 9]
    with mpmath.workdps(45):
        expected = mpmath.quad(lambda x: g(mpmath.exp(-x * x)), cuts, maxdegree=4)
    assert_close(risk(sr.Weibull(2)), expected, digits=10)


@pytest.mark.parametrize(("risk", "g"), DISTORTIONS, ids=[str(risk) for risk, _ in DISTORTIONS])
def test_the_three_descriptions_agree(risk, g):
    at = mpf(1) / 8
    assert_close(risk.distortion("1/8"), g(at))
    assert_close(risk.spectrum("7/8"), mpmath.diff(g, at))
    assert_close(risk.mixing().cdf("7/8"), 1 - g(at) + at * mpmath.diff(g, at))
    assert (risk.distortion(0), risk.distortion(1)) == (0, 1)


@pytest.mark.parametrize(("risk", "g"), DISTORTIONS[1:], ids=[str(risk) for risk, _ in DISTORTIONS[1:]])
def test_round_trips(risk, g):
    made = [
        SpectralRisk.from_spectrum(risk.spectrum(u), u),
        SpectralRisk.from_distortion(risk.distortion(u), u),
        SpectralRisk.from_mixing(risk.mixing()),
    ]
    for other in made:
        assert_close(other.distortion("1/8"), g(mpf(1) / 8))


def test_mass_at_both_ends():
    risk = SpectralRisk.from_mixing(sr.Discrete({0: "1/4", "1/2": "1/4", 1: "1/2"}))
    assert risk(sr.Uniform(0, 1)) == R(1, 8) + R(3, 16) + R(1, 2)
    assert risk(sr.Normal()) == sp.oo
    assert [risk.distortion(v) for v in (0, "1/4", "3/4")] == [0, R(11, 16), R(15, 16)]
    assert [risk.spectrum(v) for v in (0, "1/2", 1)] == [R(1, 4), R(3, 4), sp.oo]
    mixing = SpectralRisk.from_distortion(sp.Min(2 + 3 * u, 3 + u) / 4, u).mixing()
    assert [mixing.cdf(v) - mixing.cdf(v, side="left") for v in (0, "1/2", 1)] == [R(1, 4), R(1, 4), R(1, 2)]
    assert SpectralRisk.superquantile(1)(COIN) == 1


def test_divergence_is_a_branch():
    found = SpectralRisk.proportional_hazard(r)(sr.Pareto(4))
    assert [found.subs(r, value) for value in (R(1, 4), R(1, 2))] == [sp.oo, 2]
    assert SpectralRisk.superquantile("1/2")(sr.Cauchy()) == sp.oo
    assert SpectralRisk.proportional_hazard("1/2")(-sr.Pareto(1)) == -sp.oo
    assert number(SpectralRisk.dual_power(2)(-sr.Pareto(1))) == -2
    with pytest.raises(sr.UndefinedError):
        SpectralRisk.proportional_hazard("1/2")(sr.Cauchy())


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: SpectralRisk.from_spectrum(2 - 2 * u, u), "decreases"),
        (lambda: SpectralRisk.from_spectrum(sp.Piecewise((2, u < R(1, 2)), (0, True)), u), "decreases from 2 to 0"),
        (lambda: SpectralRisk.from_spectrum(u, u), "integral is 1/2"),
        (lambda: SpectralRisk.from_spectrum(1 / (1 - u), u), "integral is oo"),
        (lambda: SpectralRisk.from_spectrum(4 * u - 1, u), "negative"),
        (lambda: SpectralRisk.from_distortion(u**2, u), "slope increases"),
        (lambda: SpectralRisk.from_distortion(sp.Heaviside(u - R(1, 2)), u), "jumps"),
        (lambda: SpectralRisk.from_distortion(u / 2, u), "tends to 1/2"),
        (lambda: SpectralRisk.from_distortion(3 * u - 2 * u**2, u), "decreases"),
        (lambda: SpectralRisk.from_mixing(sr.Uniform(0, 2)), r"lie in \[0, 1\]"),
        (lambda: SpectralRisk.wang(-1), "at least 0"),
        (lambda: SpectralRisk.proportional_hazard(2), "at most 1"),
        (lambda: SpectralRisk.dual_power("1/2"), "at least 1"),
        (lambda: SpectralRisk.exponential(-1), "at least 0"),
        (lambda: SpectralRisk.superquantile("1/2", order=0), "not coherent"),
        (lambda: SpectralRisk.superquantile(95), "from 0 to 1"),
        (lambda: SpectralRisk.wang(1).spectrum(2), "from 0 to 1"),
        (lambda: SpectralRisk.wang(1)(3), "must be a Distribution"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(sr.InvalidInputError, match=message):
        make()


def test_coherence_may_need_an_assumption():
    with pytest.raises(sr.UndecidedError, match="r <= 1"):
        SpectralRisk.from_distortion(u**r, u)
    assert SpectralRisk.from_distortion(u**r, u, given=[r <= 1]).subs({r: "1/2"})(sr.Exponential(1)) == 2


def test_a_measure_is_a_value():
    for risk, _ in DISTORTIONS:
        assert pickle.loads(pickle.dumps(risk)) == risk
    assert repr(SpectralRisk.superquantile(0.5, order=2)) == "SpectralRisk.superquantile(1/2, order=2)"
