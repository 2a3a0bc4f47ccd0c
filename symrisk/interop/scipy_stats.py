"""`Distribution.from_scipy`: read the family and the parameters of a `scipy.stats` distribution."""

import sys
from collections.abc import Callable
from typing import Any

import sympy as sp

from symrisk import families as f
from symrisk.distribution.combine import mixture
from symrisk.distribution.distribution import Distribution
from symrisk.errors import InvalidInputError
from symrisk.interop.location import moved
from symrisk.symbolic.exact import exact

_X = sp.Symbol("x")

LOCATED: dict[str, Callable[..., Distribution]] = {
    "arcsine": lambda loc, scale: f.Arcsine(loc, loc + scale),
    "cauchy": f.Cauchy,
    "genextreme": lambda c, loc, scale: f.GeneralizedExtremeValue(-c, loc, scale),
    "genpareto": f.GeneralizedPareto,
    "gumbel_l": lambda loc, scale: -f.Gumbel(-loc, scale),
    "gumbel_r": f.Gumbel,
    "hypsecant": f.HyperbolicSecant,
    "johnsonsu": f.JohnsonSU,
    "laplace": f.Laplace,
    "logistic": f.Logistic,
    "norm": f.Normal,
    "t": f.StudentT,
    "triang": lambda c, loc, scale: f.Triangular(loc, loc + c * scale, loc + scale),
    "truncnorm": lambda a, b, loc, scale: f.Normal(loc, scale).truncate(loc + a * scale, loc + b * scale),
    "uniform": lambda loc, scale: f.Uniform(loc, loc + scale),
}
"""By SciPy's name: the law with its shapes, `loc` and `scale`."""

SCALED: dict[str, Callable[..., Distribution]] = {
    "burr": f.Dagum,
    "burr12": f.Burr,
    "erlang": f.Gamma,
    "expon": lambda scale: f.Exponential(1 / scale),
    "fisk": f.LogLogistic,
    "gamma": f.Gamma,
    "gengamma": lambda a, c, scale: (
        f.GeneralizedGamma(a, c, scale) if c >= 0 else f.Gamma(a).transform(scale * _X ** (1 / c), _X)
    ),
    "gompertz": f.Gompertz,
    "halfnorm": f.HalfNormal,
    "invgamma": f.InverseGamma,
    "invgauss": lambda mu, scale: f.InverseGaussian(mu * scale, scale),
    "invweibull": f.Frechet,
    "levy": lambda scale: f.InverseGamma(sp.S.Half, scale / 2),
    "loglaplace": f.LogLaplace,
    "lognorm": lambda s, scale: f.LogNormal(sp.log(scale), s),
    "lomax": f.Lomax,
    "maxwell": f.Maxwell,
    "nakagami": lambda nu, scale: f.GeneralizedGamma(nu, 2, scale / sp.sqrt(nu)),
    "pareto": f.Pareto,
    "rayleigh": f.Rayleigh,
    "truncexpon": lambda b, scale: f.Exponential(1 / scale).truncate(high=b * scale),
    "wald": lambda scale: f.InverseGaussian(scale, scale),
    "weibull_max": lambda c, scale: -f.Weibull(c, scale),
    "weibull_min": f.Weibull,
}
"""The law with its shapes and `scale`."""

STANDARD: dict[str, Callable[..., Distribution]] = {
    "bernoulli": f.Bernoulli,
    "beta": f.Beta,
    "betaprime": f.BetaPrime,
    "binom": f.Binomial,
    "chi": f.Chi,
    "chi2": f.ChiSquared,
    "f": f.FisherF,
    "geom": f.Geometric,
    "nbinom": f.NegativeBinomial,
    "poisson": f.Poisson,
    "powerlaw": lambda a: f.Beta(a, 1),
    "randint": lambda low, high: f.DiscreteUniform(low, high - 1),
    "tukeylambda": f.TukeyLambda,
}
"""The law with its shapes alone."""

_VARIABLES: dict[str, tuple[Callable[..., Distribution], tuple[str, ...]]] = {
    "Binomial": (f.Binomial, ("n", "p")),
    "Logistic": (f.Logistic, ()),
    "Normal": (f.Normal, ("mu", "sigma")),
    "StandardNormal": (f.Normal, ()),
    "Uniform": (f.Uniform, ("a", "b")),
}
"""SciPy's newer random variables, by class, with the attributes that hold their parameters."""


def from_scipy(frozen: Any) -> Distribution:
    """Each double is read as its shortest decimal. SciPy is not imported: whoever has such an object has done that."""
    stats: Any = sys.modules.get("scipy.stats")
    kinds = () if stats is None else (stats.rv_continuous, stats.rv_discrete)
    if isinstance(dist := getattr(frozen, "dist", frozen), kinds):
        return _classic(dist, getattr(frozen, "args", ()), getattr(frozen, "kwds", {}), stats)
    if type(frozen).__module__.startswith("scipy.stats") and hasattr(frozen, "icdf"):
        return _variable(frozen)
    raise InvalidInputError(
        f"from_scipy needs a scipy.stats distribution of one variable, such as norm(0, 1), not {frozen!r}"
    )


def _classic(dist: Any, args: tuple, kwds: dict, stats: Any) -> Distribution:
    name, tabled = dist.name, hasattr(dist, "xk")
    if not tabled and (name not in LOCATED | SCALED | STANDARD or type(dist) is not type(getattr(stats, name, None))):
        raise _unknown(name)
    shapes = [] if tabled or not dist.shapes else [shape.strip() for shape in dist.shapes.split(",")]
    given = {"loc": 0, "scale": 1} | dict(zip([*shapes, "loc", "scale"], args, strict=False)) | kwds
    if missing := [shape for shape in shapes if shape not in given]:
        raise InvalidInputError(f"from_scipy needs a distribution with its parameters: {name}({', '.join(missing)})")
    *values, loc, scale = (_number(given[key], f"the {key} of {name}") for key in [*shapes, "loc", "scale"])
    if not (loc.is_finite and scale.is_finite and scale > 0):
        raise InvalidInputError(f"{name} needs a finite loc and a finite positive scale, not {loc} and {scale}")
    if tabled:  # SciPy asks only that the probabilities nearly sum to 1
        return moved(f.Empirical(dist.xk, [_number(mass, "a probability") for mass in dist.pk]), loc)
    if name in LOCATED:
        return LOCATED[name](*values, loc, scale)
    return moved(SCALED[name](*values, scale), loc) if name in SCALED else moved(STANDARD[name](*values), loc, scale)


def _variable(variable: Any) -> Distribution:
    kind = type(variable).__name__

    def numbers(*keys: str) -> list[sp.Expr]:
        return [_number(getattr(variable, key), f"the {key} of {kind}") for key in keys]

    if kind in _VARIABLES:
        make, keys = _VARIABLES[kind]
        return make(*numbers(*keys))
    if kind == "Mixture":
        weights = [_number(weight, "a weight") for weight in variable.weights]
        return mixture(
            (w / sum(weights), _variable(part)) for w, part in zip(weights, variable.components, strict=True)
        )
    if kind == "ShiftedScaledDistribution":
        return moved(_variable(variable._dist), *numbers("loc", "scale"))
    if kind == "TruncatedDistribution":
        return _variable(variable._dist).truncate(*numbers("lb", "ub"))
    raise _unknown(str(variable))


def _number(value: Any, name: str) -> sp.Expr:
    if getattr(value, "ndim", 0) or isinstance(value, list | tuple):
        raise InvalidInputError(f"{name} must be one number, not the array {value}")
    return exact(value[()] if hasattr(value, "ndim") else value, name)


def _unknown(name: str) -> InvalidInputError:
    return InvalidInputError(
        f"SciPy's {name} has no counterpart here, and SciPy gives no formula for it; "
        "write its formula with Distribution.from_cdf, from_density or from_quantile"
    )
