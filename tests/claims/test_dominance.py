import random
from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from sympy import Rational as R

import symrisk as sr
from symrisk.numeric.value import numeric_sign
from tests.benchmarks.dominance_share import random_pairs

a, b, s = sp.symbols("a b s", positive=True)
m, k = sp.symbols("m k", real=True)
x = sp.Symbol("x")
KINDS = [(order, orientation) for order in (1, 2) for orientation in ("loss", "gain")]


@pytest.mark.parametrize(
    ("X", "Y", "order"),
    [
        (sr.Uniform(0, 1), sr.Exponential(1), 1),
        (sr.Beta(2, 3), sr.Beta(3, 2), 1),
        (sr.Gamma(2, "1/2"), sr.Exponential(1), 2),
        (sr.Normal(0, 1), sr.Logistic(0, 1), 2),
        (sr.Normal(0, 1), sr.Cauchy(0, 1), 2),
        (sr.Triangular(0, "1/2", 1), sr.Uniform(0, 1), 2),
        (sr.Uniform(0, 1), sr.Bernoulli("1/2"), 2),
        (sr.Poisson(2), sr.Poisson(3), 1),
        (sr.Binomial(10, "1/5"), sr.Poisson(2), 2),
        (sr.Poisson(2), sr.NegativeBinomial(2, "1/2"), 2),
        (sr.Exponential(sp.log(2)), sr.Geometric("1/2"), 1),
        (sr.Poisson(2), sr.Exponential("1/4") + 2, 1),
        (sr.DiscreteUniform(0, 10**9), sr.DiscreteUniform(0, 10**9 + 1), 1),
        (sr.Empirical(range(3000)), sr.Empirical(range(-1, 3001)), 2),
        (sr.Normal(m, s), sr.Normal(m + a, s + b), 2),
        (sr.Exponential(a + b), sr.Exponential(a), 1),
        (sr.PointMass(1 / a), sr.Exponential(a), 2),
        (sr.Gamma(a, s), sr.Gamma(a + b, s), 1),
        (sr.Gamma(a + b, 1 / (a + b)), sr.Gamma(a, 1 / a), 2),
    ],
    ids=lambda value: str(value)[:30],
)
def test_known_orders_hold_one_way_only(X, Y, order):
    assert sr.dominates(X, Y, order=order).status == "proved"
    assert sr.dominates(Y, X, order=order).status == "refuted"


@pytest.mark.parametrize(
    ("X", "Y"),
    [
        (sr.Normal(0, 1), sr.Laplace(0, 1)),
        (sr.Poisson(2), sr.Geometric("1/3") - 1),
        (sr.Uniform(-a, a), sr.Uniform(-2 * a, 2 * a)),
    ],
    ids=str,
)
def test_a_spread_about_the_mean_is_worse_for_losses_and_gains(X, Y):
    for orientation in ("loss", "gain"):
        assert sr.dominates(X, Y, order=2, orientation=orientation)
        assert not sr.dominates(X, Y, order=1, orientation=orientation)
    assert not sr.dominates(X + R(1, 10**30), Y, order=2)
    assert not sr.dominates(X - R(1, 10**30), Y, order=2, orientation="gain")


def normal_excess(point, mu, sigma):
    z = (point - mu) / sigma
    return sigma * (mpmath.npdf(z) - z * mpmath.ncdf(-z))


@pytest.mark.parametrize("seed", range(12))
def test_normal_pairs_follow_the_textbook_rule_and_witnesses_refute(seed):
    draw = random.Random(seed)
    mu, sigma = (
        R(draw.choice((-1, 0, 1, 100)), 10 ** draw.randint(0, 1)),
        1 + R(draw.randint(-1, 1), draw.choice((2, 10))),
    )
    for order in (1, 2):
        verdict = sr.dominates(sr.Normal(0, 1), sr.Normal(mu, sigma), order=order)
        assert bool(verdict) == (mu >= 0 and (sigma == 1 if order == 1 else sigma >= 1))
        if verdict.witness:
            with mpmath.workdps(80):
                point, mean, scale = (mpmath.mpf(v.p) / v.q for v in (verdict.witness[x], mu, sigma))
                if order == 1:
                    assert point < (point - mean) / scale
                else:
                    assert normal_excess(point, 0, 1) > normal_excess(point, mean, scale)


def test_a_crossing_far_out_counts():
    verdict = sr.dominates(sr.Pareto(50, 1), sr.Exponential("1/1000") + 2)
    point = mpmath.mpf(verdict.witness[x].p) / verdict.witness[x].q
    assert point > 10**5
    assert point**-50 > mpmath.exp(-(point - 2) / 1000)


def compared(values, point, order, orientation):
    side = 1 if orientation == "loss" else -1
    if order == 2:
        return Fraction(sum(max(0, side * (value - point)) for value in values), len(values))
    return Fraction(sum((value > point) == (side > 0) for value in values), len(values))


@pytest.mark.parametrize("seed", range(25))
def test_finite_laws_against_the_definition(seed):
    draw = random.Random(seed)
    first = [draw.randint(0, 150) for _ in range(draw.choice((1, 4, 130)))]
    moves = draw.choice([(0, 1), (-1, 0), (-1, 1), (0, 0, 0, 0, 1, 1, 1, -1)])
    second = draw.choice([[v + draw.choice(moves) for v in first], [v + move for v in first for move in moves]])
    for order, orientation in KINDS:
        verdict = sr.dominates(sr.Empirical(first), sr.Empirical(second), order=order, orientation=orientation)
        points = [Fraction(str(verdict.witness[x]))] if verdict.witness else set(first + second)
        holds = all(compared(first, v, order, orientation) <= compared(second, v, order, orientation) for v in points)
        assert bool(verdict) == holds


@pytest.mark.parametrize("seed", range(8))
def test_piecewise_linear_laws_are_always_decided(seed):
    draw = random.Random(seed)
    ends = [[(low := draw.randint(0, 3) + lift, low + draw.randint(1, 4)) for _ in range(2)] for lift in (0, seed % 3)]
    X, Y = (sr.mixture([("1/2", sr.Uniform(*pair)) for pair in pairs]) for pairs in ends)

    def tail(pairs, point, order):
        return sum(Fraction(max(0, b - point) ** order - max(0, a - point) ** order) / (b - a) for a, b in pairs)

    for order in (1, 2):
        verdict = sr.dominates(X, Y, order=order)
        points = [Fraction(str(verdict.witness[x]))] if verdict.witness else [Fraction(j, 16) for j in range(-16, 160)]
        assert bool(verdict) == all(tail(ends[0], v, order) <= tail(ends[1], v, order) for v in points)


def judge_catalogue_pair(seed):
    """Verdicts on a random pair against the values of the compared functions, at the witness or at many quantiles."""
    ((X, Y),) = random_pairs(1, seed, apart=seed % 2)
    order, orientation = KINDS[seed // 2 % 4]
    X, Y = (Y, X) if orientation == "gain" else (X, Y)
    verdict = sr.dominates(X, Y, order=order, orientation=orientation)
    method = {(1, "loss"): "survival", (1, "gain"): "cdf", (2, "loss"): "excess"}.get(
        (order, orientation), "integrated_cdf"
    )

    def breaks(point):
        first, second = (getattr(law, method)(point) for law in (X, Y))
        return second != sp.oo and (first == sp.oo or numeric_sign(first - second, spare=2000) == 1)

    if verdict.status == "refuted":
        assert breaks(verdict.witness[x]), (X, Y, verdict)
    if verdict.status == "proved":
        places = [law.quantile(p) for law in (X, Y) for p in ("1e-9", "0.01", "0.3", "0.7", "0.99", "1 - 1e-9")]
        assert not any(breaks(R(str(sr.evaluate(place, digits=4)))) for place in places), (X, Y, order, orientation)
    return verdict.status


def test_verdicts_on_catalogue_pairs():
    assert {judge_catalogue_pair(seed) for seed in range(8)} == {"proved", "refuted"}


def test_a_witness_has_the_parameters_too():
    verdict = sr.dominates(sr.Exponential(a), sr.Exponential(b))
    assert verdict.witness[a] < verdict.witness[b]
    assert verdict.witness[x] > 0
    assert sr.dominates(sr.Exponential(a), sr.Exponential(b), given="a >= b")
    narrow = sr.dominates(sr.Logistic(m, s), sr.Logistic(k, s), given=[k >= m - R(1, 10**9)])
    assert narrow.witness[k] < narrow.witness[m]


@pytest.mark.parametrize("options", [{"order": 3}, {"order": True}, {"orientation": "profit"}, {"given": ["1 < 0"]}])
def test_bad_options(options):
    with pytest.raises(sr.InvalidInputError):
        sr.dominates(sr.Normal(), sr.Normal(1, 1), **options)


def test_only_distributions_are_compared():
    with pytest.raises(sr.InvalidInputError, match="Y must be a Distribution"):
        sr.dominates(sr.Normal(), 3)
