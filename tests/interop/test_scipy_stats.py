"""Each mapping from SciPy, against SciPy's own distribution function."""

import subprocess
import sys

import pytest
import sympy as sp

import symrisk as sr
from symrisk.interop.scipy_stats import LOCATED, SCALED, STANDARD

stats = pytest.importorskip("scipy.stats")
from_scipy = sr.Distribution.from_scipy

SHAPES = {
    "bernoulli": (0.3,),
    "binom": (90, 0.3),
    "erlang": (3,),
    "geom": (0.3,),
    "nbinom": (2.5, 0.3),
    "randint": (-2, 7),
    "triang": (0.3,),
    "truncnorm": (-0.5, float("inf")),
}


def agree(frozen, X):
    for level in (0.05, 0.45, 0.9):
        point = round(float((frozen.ppf if hasattr(frozen, "ppf") else frozen.icdf)(level)), 3)
        assert float(sr.evaluate(X.cdf(point), digits=15)) == pytest.approx(frozen.cdf(point), rel=1e-9), point


@pytest.mark.parametrize("name", sorted(LOCATED | SCALED | STANDARD))
def test_every_mapping(name):
    family = getattr(stats, name)
    shapes = SHAPES.get(name, (0.7, 2.5)[: family.numargs])
    frozen = family(*shapes, 2) if isinstance(family, stats.rv_discrete) else family(*shapes, -1.5, 2.25)
    agree(frozen, from_scipy(frozen))


@pytest.mark.parametrize(
    "make",
    [
        lambda: stats.gengamma(2, -1.5, scale=3),
        lambda: stats.genextreme(c=-0.2),
        lambda: stats.genpareto(0, scale=2, loc=1),
        lambda: stats.beta(2, b=3, scale=4),
        lambda: stats.norm,
        lambda: stats.rv_discrete(values=([-1, 0.5, 4], [1 / 3, 1 / 3, 1 / 3])),
        lambda: stats.rv_discrete(values=([1, 5, 9], [0.25, 0.5, 0.25]))(loc=3),
        lambda: stats.Normal(),
        lambda: 1 - 2 * stats.Normal(mu=1, sigma=0.5),
        lambda: stats.truncate(stats.Logistic(), lb=-1),
        lambda: stats.Binomial(n=10, p=0.25),
        lambda: stats.Mixture([stats.Uniform(a=0, b=2), stats.Normal(mu=3)], weights=[0.25, 0.75]),
    ],
)
def test_other_ways_to_write_a_law(make):
    agree(make(), from_scipy(make()))


def test_doubles_are_read_as_decimals_and_fitted_ones_raise_no_warning():
    assert from_scipy(stats.gamma(2.5, scale=0.1)) == sr.Gamma("5/2", "1/10")
    assert from_scipy(stats.norm(1 / 3)).mean() == sp.Rational("0.3333333333333333")


class Lookalike(stats.rv_continuous):
    def _cdf(self, x):
        return x


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: stats.vonmises(1), "vonmises has no counterpart"),
        (lambda: Lookalike(a=0, b=1, name="norm")(), "no counterpart"),
        (lambda: stats.gamma, r"gamma\(a\)"),
        (lambda: stats.norm([0, 1]), "one number"),
        (lambda: stats.chi2(3, scale=-1), "positive scale"),
        (lambda: stats.gamma(-1), "must be positive"),
        (lambda: stats.multivariate_normal([0, 0]), "of one variable"),
        (lambda: "norm", "not 'norm'"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(sr.InvalidInputError, match=words):
        from_scipy(make())


def test_neither_library_is_imported_with_symrisk():
    code = "import sys, symrisk; sys.exit(bool({'scipy', 'numpy', 'sympy.stats'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=sr.__path__[0] + "/..", check=False).returncode == 0
