"""Joint finite laws, and through them Theorem 9 and the subadditivity of (1.10)."""

import pickle
import random
from fractions import Fraction
from itertools import combinations

import pytest
import sympy as sp

import symrisk as sr

a, b, q = sp.symbols("a b q", positive=True)


@pytest.mark.parametrize("seed", range(15))
def test_superquantiles_add_exactly_for_comonotone_variables(seed):
    draw = random.Random(seed)
    outcomes = {(draw.randint(0, 3), draw.randint(0, 3)) for _ in range(3)}
    joint = sr.Joint(dict.fromkeys(outcomes, Fraction(1, len(outcomes))))
    comonotone = all((v[0] - w[0]) * (v[1] - w[1]) >= 0 for v, w in combinations(outcomes, 2))
    laws = joint.marginal(0), joint.marginal(1), joint.map(lambda v, w: v + w)
    values = [[law.superquantile(Fraction(k, 6)) for law in laws] for k in range(6)]
    assert joint.is_comonotone() is comonotone
    assert all(first + second >= both for first, second, both in values)
    assert all(first + second == both for first, second, both in values) is comonotone


def test_an_impossible_outcome_does_not_count():
    joint = sr.Joint({(0, 0, 0): 0.5, (1, 1, 2): 0.5, (2, 0, 0): 0})
    assert joint.is_comonotone()
    assert joint.map(max) == sr.Discrete({0: "1/2", 2: "1/2"})


def test_symbols():
    joint = sr.Joint({(0, a): q, (1, b): 1 - q})
    with pytest.raises(sr.UndecidedError, match="assuming"):
        joint.is_comonotone()
    assert joint.assuming(a < b).is_comonotone()
    assert not joint.subs({a: 2, b: 1}).is_comonotone()
    assert joint.assuming(a < b).marginal(1).quantile(1) == b
    assert pickle.loads(pickle.dumps(joint)) == joint


def test_a_float_in_the_function_is_its_decimal():
    assert sr.Joint({("1/3", 1): 1}).map(lambda v, w: 0.1 * v + w).mean() == sp.Rational(31, 30)


@pytest.mark.parametrize(
    "make",
    [
        lambda: sr.Joint({}),
        lambda: sr.Joint([(0, 1)]),
        lambda: sr.Joint({0: 1}),
        lambda: sr.Joint({(0, 1): 0.5, (1,): 0.5}),
        lambda: sr.Joint({(0, 1): 0.5}),
        lambda: sr.Joint({(0, 1): 1}).marginal(2),
        lambda: sr.Joint({(0, 1): 1}).map(lambda v: v),
        lambda: sr.Joint({(0, 1): 1}).map("v + w"),
        lambda: sr.Joint({(0, 1): 1}).map(lambda v, w: w / v),
    ],
)
def test_bad_input(make):
    with pytest.raises(sr.InvalidInputError):
        make()
