"""A brute-force oracle for the calculus: a law as a cloud of weighted floats, and seeded random compositions."""

import numpy as np
import sympy as sp
from scipy import special, stats

import symrisk as sr

x, p = sp.symbols("x p")
R = sp.Rational
_EDGES = special.expit(np.sinh(np.linspace(-3.9, 3.9, 30_001)))


class Cloud:
    def __init__(self, values, weights):
        values, weights = np.round(np.asarray(values, float), 11), np.asarray(weights, float)
        self.values, places = np.unique(values[weights > 0], return_inverse=True)
        self.weights = np.bincount(places, weights[weights > 0]) / weights.sum()
        self.levels = np.minimum(np.cumsum(self.weights), 1)

    @classmethod
    def of_quantile(cls, quantile, edges=_EDGES):
        edges = np.unique(edges)
        return cls(quantile((edges[1:] + edges[:-1]) / 2), np.diff(edges))

    @classmethod
    def of_lattice(cls, frozen):
        return cls(np.arange(-100, 400), frozen.pmf(np.arange(-100, 400)))

    def cdf(self, at, side="right"):
        return np.append(0, self.levels)[np.searchsorted(self.values, np.round(at, 11), side)]

    def quantile(self, level):
        return self.values[np.minimum(np.searchsorted(self.levels, level), len(self.values) - 1)]

    def expect(self, function):
        return function(self.values) @ self.weights

    def superquantile(self, level):
        k = np.minimum(np.searchsorted(self.levels, level), len(self.values) - 1)
        tails = np.cumsum(self.weights[::-1])[::-1]
        excess = np.append(np.cumsum((np.diff(self.values) * tails[1:])[::-1])[::-1], 0)
        return self.values[k] + excess[k] / (1 - level)

    def mapped(self, function):
        return Cloud(function(self.values), self.weights)

    def releveled(self, function):
        return Cloud(self.values, np.diff(function(np.append(0, self.levels))))

    def thinned(self):
        """Fewer points, with each heavy atom kept and the light ones between them pooled at their mean."""
        heavy = self.weights > 3e-4
        groups = np.searchsorted(_EDGES[::30], self.levels) + np.cumsum(heavy) + np.cumsum(np.roll(heavy, 1))
        groups = np.unique(groups, return_inverse=True)[1]
        weights = np.bincount(groups, self.weights)
        return (
            self
            if len(self.values) < 1000
            else Cloud(np.bincount(groups, self.weights * self.values) / weights, weights)
        )


_SAMPLE = [(k * k * 7 % 211) / 16 - 3 for k in range(150)]
LEAVES = {
    "Uniform(-1, 2)": lambda: Cloud.of_quantile(stats.uniform(-1, 3).ppf),
    "Exponential(2)": lambda: Cloud.of_quantile(stats.expon(0, 0.5).ppf),
    "Normal(1, 2)": lambda: Cloud.of_quantile(stats.norm(1, 2).ppf),
    "Pareto(9, 1)": lambda: Cloud.of_quantile(stats.pareto(9).ppf),
    "Logistic(0, 1)": lambda: Cloud.of_quantile(stats.logistic().ppf),
    "Laplace(0, 1)": lambda: Cloud.of_quantile(stats.laplace().ppf),
    "Triangular(0, 1, 3)": lambda: Cloud.of_quantile(stats.triang(1 / 3, 0, 3).ppf),
    "PointMass(1)": lambda: Cloud([1], [1]),
    "Discrete({-2: 0.25, 0: 0.25, 1: 0.125, 3: 0.375})": lambda: Cloud([-2, 0, 1, 3], [2, 2, 1, 3]),
    "Poisson(2)": lambda: Cloud.of_lattice(stats.poisson(2)),
    "Geometric(0.5)": lambda: Cloud.of_lattice(stats.geom(0.5)),
    "Binomial(80, 0.05)": lambda: Cloud.of_lattice(stats.binom(80, 0.05)),
    "DiscreteUniform(-30, 60)": lambda: Cloud.of_lattice(stats.randint(-30, 61)),
    "Empirical(SAMPLE)": lambda: Cloud(_SAMPLE, [1] * len(_SAMPLE)),
}
TRANSFORMS = {
    "x**2": np.square,
    "Abs(x - 1)": lambda v: abs(v - 1),
    "Max(x - 1, 0)": lambda v: np.maximum(v - 1, 0),
    "Min(x, 2 - x)": lambda v: np.minimum(v, 2 - v),
    "1/(1 + x**2)": lambda v: 1 / (1 + v**2),
    "atan(-x)": lambda v: np.arctan(-v),
    "floor(x)": np.floor,
    "Piecewise((0, x <= 1), (x, True))": lambda v: np.where(v <= 1, 0, v),
    "Piecewise((-x, x < 0), (x + 2, x < 2), (1, True))": lambda v: np.where(v < 0, -v, np.where(v < 2, v + 2, 1)),
}


def built(text):
    return eval(text, {**vars(sp), **vars(sr), "x": x, "SAMPLE": _SAMPLE})


def composition(rng, depth):
    """The text of a random law, and its cloud."""
    if depth == 0:
        return (text := rng.choice(list(LEAVES))), LEAVES[text]()
    text, a = composition(rng, depth - 1)
    kind = rng.choice(["affine", "transform", "transform", "truncate", "clip", "tail", "order", "lift", *["two"] * 5])
    low, high = (round(2 * a.quantile(level)) / 2 for level in sorted([rng.random(), rng.random()]))
    low, high = rng.choice([(low, high + 0.5), (low - 0.5, np.inf), (-np.inf, high + 0.5)])
    ends = ", ".join(f"{key}={end}" for key, end in (("low", low), ("high", high)) if np.isfinite(end))
    if kind == "affine":
        factor, shift = rng.choice([-2, -1, 0.5]), rng.choice([0, 1, -0.5])
        return f"({factor}*{text} + {shift})", a.mapped(lambda v: factor * v + shift)
    if kind == "transform":
        return f"{text}.transform({(g := rng.choice(list(TRANSFORMS)))}, x)", a.mapped(TRANSFORMS[g])
    if kind == "truncate" and a.cdf(high) - a.cdf(low, "left") > 0.2:
        return f"{text}.truncate({ends})", Cloud(a.values, a.weights * (low <= a.values) * (a.values <= high))
    if kind in ("truncate", "clip"):
        return f"{text}.clip({ends})", a.mapped(lambda v: np.clip(v, low, high))
    if kind == "tail":
        level = rng.choice([0.25, 0.5, 0.6])
        return f"{text}.upper_tail({level})", a.releveled(lambda y: np.maximum(y - level - 1e-15, 0))
    if kind == "order":
        k, n = rng.choice([(1, 2), (2, 3), (3, 3)])
        return f"{text}.order_statistic({k}, {n})", a.releveled(lambda y: special.betainc(k, n - k + 1, y))
    if kind == "lift":
        return f"{text}.hardy_littlewood()", Cloud.of_quantile(a.superquantile)
    other, b = composition(rng, rng.randrange(depth))
    name = rng.choice(["mixture", "comonotone_sum", "maximum", "minimum", "independent_sum"])
    both = np.union1d(a.values, b.values)
    if name == "mixture":
        cloud = Cloud(np.append(a.values, b.values), np.append(a.weights, 3 * b.weights))
        return f"mixture([(0.25, {text}), (0.75, {other})])", cloud
    if name == "comonotone_sum":
        edges = np.round(np.concatenate([[0], a.levels, b.levels]), 14)
        cloud = Cloud.of_quantile(lambda u: a.quantile(u) + b.quantile(u), edges)
    elif name == "independent_sum":
        a, b = a.thinned(), b.thinned()
        cloud = Cloud(np.add.outer(a.values, b.values).ravel(), np.outer(a.weights, b.weights).ravel())
    else:
        f, g = a.cdf(both), b.cdf(both)
        cloud = Cloud(both, np.diff(np.append(0, f * g if name == "maximum" else 1 - (1 - f) * (1 - g))))
    return f"{name}({text}, {other})", cloud


def comparisons(X, cloud):
    """Triples: what is compared, a function that asks symrisk, and the range in which the oracle has it."""
    size = 3e-3 * (cloud.quantile(0.99) - cloud.quantile(0.01)) + 1e-9

    def around(value, error):
        return value - error, value + error

    for level in (R(3, 10), R(9, 10)):
        u = float(level)
        low, high = cloud.quantile(u - 4e-3) - size, cloud.quantile(u + 4e-3) + size
        yield f"quantile({level})", lambda level=level: X.quantile(level), (low, high)
        yield (
            f"superquantile({level})",
            lambda level=level: X.superquantile(level),
            around(cloud.superquantile(u), size),
        )
        at = R(round(2 * cloud.quantile(u)), 2)
        for side in ("left", "right"):
            wanted = around(cloud.cdf(float(at), side), 4e-3)
            yield f"cdf({at}, side={side!r})", lambda at=at, side=side: X.cdf(at, side=side), wanted
        at += R(1, 7)
        wanted = around(cloud.expect(lambda v, at=at: np.maximum(v, float(at))), size)
        yield f"superexpectation({at})", lambda at=at: X.superexpectation(at), wanted
    yield "mean()", X.mean, around(cloud.expect(lambda v: v), size)
    yield "superexpectation(x)", lambda: X.superexpectation(x).subs(x, at), wanted
    yield "superquantile(p)", lambda: X.superquantile(p).subs(p, level), around(cloud.superquantile(u), size)
    wanted = around(cloud.expect(lambda v: np.maximum(float(at) - v, 0)), size)
    yield f"integrated_cdf({at})", lambda: X.integrated_cdf(at), wanted
