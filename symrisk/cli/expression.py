"""Distributions from text: the families, and the whole calculus on them. Only what is listed here can be called."""

import inspect
import operator
from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

import symrisk
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.names import QUANTITIES, plain
from symrisk.families.declare import FAMILIES
from symrisk.symbolic.text import Reader, functions, suggestion

_OF_SEVERAL = ("mixture", "comonotone_sum", "independent_sum", "maximum", "minimum")
_CONSTRUCTORS = ("from_cdf", "from_density", "from_quantile", "from_superexpectation")
_CONSTRUCTORS += ("from_conjugate_superexpectation", "from_superquantile")  # type: ignore[assignment]
_METHODS = ("transform", "truncate", "clip", "upper_tail", "hardy_littlewood", "order_statistic", "assuming", "subs")
_NUMBERS = (*QUANTITIES, "value_at_risk", "cvar", "moment", "expect")
_PREFIXES = ("sr", "symrisk", "Distribution")

ALIASES = {
    "Normal": ("N", "Gaussian", "Gauss", "norm"),
    "Uniform": ("U", "unif"),
    "Exponential": ("Exp", "expon"),
    "LogNormal": ("lognorm",),
    "StudentT": ("t", "Student", "StudentsT"),
    "ChiSquared": ("chi2", "ChiSquare", "chisq"),
    "FisherF": ("F", "FDistribution"),
    "GeneralizedPareto": ("GPD", "GeneralisedPareto"),
    "GeneralizedExtremeValue": ("GEV", "GeneralisedExtremeValue"),
    "GeneralizedGamma": ("GeneralisedGamma",),
    "Frechet": ("Fréchet",),
    "InverseGamma": ("invgamma",),
    "InverseGaussian": ("Wald",),
    "LogLogistic": ("Fisk",),
    "Laplace": ("DoubleExponential",),
    "HyperbolicSecant": ("hypsecant",),
    "Triangular": ("Triangle",),
    "PointMass": ("Dirac", "Constant", "Degenerate"),
    "Binomial": ("binom", "Bin"),
    "NegativeBinomial": ("nbinom", "NegBin"),
    "Geometric": ("geom",),
}
"""Other names of families. Parameters keep the meaning and the order that they have here."""

_PARAMETER_ALIASES = {"lambda": "rate", "lam": "rate", "p": "prob", "nu": "df", "location": "loc", "xi": "shape"}


def makers() -> dict[str, Callable[..., Distribution]]:
    """Every function that makes a distribution, by its name."""
    found = {name: family.make for name, family in FAMILIES.items()}
    found |= {name: getattr(symrisk, name) for name in _OF_SEVERAL if hasattr(symrisk, name)}
    return found | {name: getattr(Distribution, name) for name in _CONSTRUCTORS}


def maker_name(word: str) -> str | None:
    """The maker that a word names, in any letter case or by an alias."""
    known = {plain(alias): name for name in makers() for alias in (name, *ALIASES.get(name, ()))}
    return known.get(plain(word))


def _holds_law(value: Any) -> bool:
    items = [*value, *value.values()] if isinstance(value, dict) else value
    return any(map(_holds_law, items)) if isinstance(items, list | tuple) else isinstance(value, Distribution)


class DistributionReader(Reader):
    """A `Reader` that also knows distributions."""

    def call(self, name: str, args: list[Any], options: dict[str, Any]) -> Any:
        maker = maker_name(name)
        if maker is None or name in functions():
            return super().call(name, args, options)
        return self._applied(maker, makers()[maker], args, options)

    def method(self, owner: Any, name: str, args: list[Any], options: dict[str, Any]) -> Any:
        if isinstance(owner, sp.Symbol) and owner.name in _PREFIXES:
            return self.call(name, args, options)
        if not isinstance(owner, Distribution):
            raise self.fail(f"only a distribution has .{name}(...), and {owner} is not one")
        known = {plain(method): method for method in (*_METHODS, *_NUMBERS)}
        if plain(name) not in known:
            hint = suggestion(name, known.values()) or f"; use one of {', '.join(_METHODS)}"
            raise self.fail(f"a distribution has no method {name}{hint}")
        return self._applied(known[plain(name)], getattr(owner, known[plain(name)]), args, options)

    def combine(self, function: Callable[..., Any], *args: Any) -> Any:
        laws = [arg for arg in args if isinstance(arg, Distribution)]
        if not laws:
            return super().combine(function, *args)
        if len(laws) > 1 and function in (operator.add, operator.sub):
            raise self.fail(
                "a sum needs to say how its terms depend; use independent_sum(X, Y) or comonotone_sum(X, Y)"
            )
        is_affine = function in (operator.add, operator.sub, operator.mul, operator.neg)
        if len(laws) > 1 or not (is_affine or function is operator.truediv and args[0] is laws[0]):
            raise self.fail("a distribution can be shifted and scaled; for more, write X.transform(g(x), x)")
        return super().combine(function, *args)

    def _applied(self, name: str, function: Callable[..., Any], args: list[Any], options: dict[str, Any]) -> Any:
        signature = inspect.signature(function)
        names = list(signature.parameters)
        spelled = {parameter.lower(): parameter for parameter in names}
        spelled |= {alias: own for alias, own in _PARAMETER_ALIASES.items() if own in names and alias not in spelled}
        for option in options:
            if option.lower() not in spelled:
                hint = suggestion(option, names) or f"; it takes {', '.join(names) or 'none'}"
                raise self.fail(f"{name} has no parameter {option}{hint}")
        named = {spelled[option.lower()]: value for option, value in options.items()}
        if len(named) < len(options):
            raise self.fail(f"a parameter of {name} is given twice")
        try:
            signature.bind(*args, **named)
        except TypeError as error:
            raise self.fail(f"{name} takes {', '.join(names) or 'no arguments'}: {error}") from None
        if name not in _OF_SEVERAL and _holds_law([args, named]):
            raise self.fail(f"an argument of {name} cannot be a distribution")
        return function(*args, **named)


def parse_distribution(text: str, names: Mapping[str, Distribution] | None = None) -> Distribution:
    """The distribution that `text` describes, such as "2*Exponential(lam).clip(high=10) + 1". It may use `names`."""
    reader = DistributionReader(text)
    reader.symbols |= names or {}
    value = reader.read()
    if not isinstance(value, Distribution):
        raise reader.fail("it is not a distribution, such as Normal(0, 1); symrisk families lists them")
    return value
