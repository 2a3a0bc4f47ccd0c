"""The symbols, laws and functions on which statements are checked."""

from typing import Any, TypeVar

import sympy as sp

import symrisk as sr

R = sp.Rational
HALF = R(1, 2)
x, y, t, mu, nu = sp.symbols("x y t mu nu", real=True)
a, b, h, lam, sigma, tau = sp.symbols("a b h lambda sigma tau", positive=True)
p, u = LEVELS = sp.symbols("p u", real=True)
k = sp.Symbol("k", positive=True, integer=True)

NAMES: dict[Any, tuple[str, str]] = {}
T = TypeVar("T")


def named(name: str, instance: T, meaning: str = "") -> T:
    """The instance, which verdicts will call by this name."""
    NAMES[instance] = (name, meaning)
    return instance


EXPONENTIAL = named("Exponential(lambda)", sr.Exponential(lam))
PARETO = named("Pareto(1 + a, b)", sr.Pareto(1 + a, b))
UNIFORM = named("Uniform(mu, mu + sigma)", sr.Uniform(mu, mu + sigma))
NORMAL = named("Normal(mu, sigma)", sr.Normal(mu, sigma))
LOGISTIC = named("Logistic(mu, sigma)", sr.Logistic(mu, sigma))

MIXED = named(
    "M",
    sr.mixture([(R(1, 4), sr.PointMass(-1)), (HALF, sr.Uniform(0, 2)), (R(1, 4), sr.PointMass(3))]),
    "Atoms of 1/4 at -1 and at 3, and the other half spread evenly over (0, 2); so it has two gaps.",
)
COIN = named("B", sr.Bernoulli(HALF), "0 or 1, each with probability 1/2.")
UNIT = named("U", sr.Uniform(0, 1), "Uniform on (0, 1).")
LAWS = (EXPONENTIAL, PARETO, MIXED)
NOTE_LAWS = (UNIFORM, MIXED)

PAIR = named(
    "J",
    sr.Joint({(-1, 2): R(1, 4), (0, -2): HALF, (3, 1): R(1, 4)}),
    "A pair that is not comonotone: (-1, 2), (0, -2), (3, 1) with probabilities 1/4, 1/2, 1/4.",
)
TANDEM = named(
    "C",
    sr.Joint({(-1, 0): R(1, 4), (0, 0): R(1, 4), (0, 2): R(1, 4), (3, 5): R(1, 4)}),
    "A comonotone pair: (-1, 0), (0, 0), (0, 2), (3, 5), equally likely.",
)
OPPOSED = named("(B, 1 - B)", sr.Joint({(0, 1): HALF, (1, 0): HALF}))

KINKED = named(
    "K",
    sr.ConvexFunction(sp.Piecewise((sp.oo, x < -1), (-x, x < 0), (x + x**2 / 2, x < 1), (2 * x - HALF, True)), x),
    "A convex function with a wall and a kink: -x on [-1, 0], x + x^2/2 on [0, 1], then 2x - 1/2.",
)
ELASTIC = named("a x^2/2 + b|x|", sr.ConvexFunction(a * x**2 / 2 + b * abs(x), x))
FUNCTIONS = (ELASTIC, KINKED)

ESCAPING = named("A_k", sr.Discrete({0: 1 - 1 / k, k: 1 / k}), "k with probability 1/k, and otherwise 0.")
SINKING = named("-A_k", sr.Discrete({0: 1 - 1 / k, -k: 1 / k}))
SHIFTED = named("M + 1/k", MIXED + 1 / k)
SCALED = named("(1 + 1/k) Exponential(lambda)", (1 + 1 / k) * EXPONENTIAL)
ZERO = named("the constant 0", sr.PointMass(0))
ONE = named("the constant 1", sr.PointMass(1))
MEAN = named("the constant mu + sigma/2", sr.PointMass(mu + sigma / 2))
