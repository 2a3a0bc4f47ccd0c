"""The constants and functions that text may name."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from symrisk.special import Root, Special, integral, root, summation

CONSTANTS = {"pi": sp.pi, "oo": sp.oo, "EulerGamma": sp.EulerGamma, "Catalan": sp.Catalan, "None": None}
CONSTANTS |= {"True": sp.true, "False": sp.false, "true": sp.true, "false": sp.false, "GoldenRatio": sp.GoldenRatio}

_NEVER_SYMBOLS = "exp log sqrt cbrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc erfinv erfcinv"
_PLAIN = _NEVER_SYMBOLS + " cot sec csc acot coth sech csch erfi Abs sign Heaviside Max Min floor ceiling LambertW"
_PLAIN += " Ei li Si Ci Piecewise And Or Not Interval CRootOf frac Shi fresnelc fresnels"
_PLAIN += " besseli besselj besselk bessely betainc betainc_regularized hyper"
WRITTEN_OUT_IN_FIRST = ("gamma", "factorial", "uppergamma", "lowergamma", "loggamma", "digamma", "expint", "polylog")
WRITTEN_OUT = (*WRITTEN_OUT_IN_FIRST, "binomial", "beta", "polygamma", "zeta", "harmonic")
_ALIASES = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arcsinh": "asinh", "ceil": "ceiling"}
_ALIASES |= {"arccosh": "acosh", "arctanh": "atanh"}
RELATIONS = {"Eq": "==", "Ne": "!=", "Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">="}

_DERIVED: dict[str, Callable[..., Any]] = {
    "Rational": lambda top, bottom=1: top / bottom,
    "log2": lambda z: sp.log(z, 2),
    "log10": lambda z: sp.log(z, 10),
    "log1p": lambda z: sp.log(1 + z),
}


def binders() -> dict[str, Callable[..., Any]]:
    """What binds a variable, by the name that it prints with."""
    kinds = [Root]
    for kind in kinds:
        kinds += kind.__subclasses__()
    return {"Integral": integral, "Sum": summation, **{kind.__name__: partial(root, kind=kind) for kind in kinds}}


def functions() -> dict[str, Callable[..., Any]]:
    """Every function that text may call."""
    known = {name: getattr(sp, name) for name in (*_PLAIN.split(), *WRITTEN_OUT, *RELATIONS)}
    known |= {name: function for name, function in Special.named.items() if name not in ("Entry", "Position")}
    return known | _DERIVED | binders() | {alias: known[name] for alias, name in _ALIASES.items()}


def function_named(name: str) -> Callable[..., Any] | None:
    """The function that a called name stands for. phi is the standard normal density, and not Phi in lower case."""
    if name == "phi":
        return lambda z: sp.exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi)
    return functions().get(name)


def spelled(name: str) -> str:
    """The name of a function in its own letter case."""
    known = functions()
    return name if name in known else {key.lower(): key for key in known if key != "Phi"}.get(name.lower(), name)


def is_never_a_symbol(name: str) -> bool:
    """Whether a name without brackets after it is a slip."""
    return _ALIASES.get(name, name) in (*_NEVER_SYMBOLS.split(), "Phi", "Phi_inv")
