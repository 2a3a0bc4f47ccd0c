"""The quantities of a distribution by name, for the command line, tables, audits and verification."""

from dataclasses import dataclass
from typing import Literal

from symrisk.errors import InvalidInputError
from symrisk.symbolic.text import suggestion


@dataclass(frozen=True)
class Quantity:
    """A method of `Distribution`."""

    name: str
    argument: Literal["x", "p"] | None
    """What it is a function of: a point, a level, or nothing."""
    aliases: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    """Its keyword options, besides `tail`, which every function of p has."""


QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("cdf", "x", ("F", "distribution_function"), ("side",)),
        Quantity("survival", "x", ("sf", "survival_function")),
        Quantity("density", "x", ("pdf", "f")),
        Quantity("quantile", "p", ("Q", "VaR", "value_at_risk", "ppf"), ("side",)),
        Quantity("quantile_density", "p"),
        Quantity("superexpectation", "x", ("E_X",)),
        Quantity("conjugate_superexpectation", "p", ("conjugate", "E_X*", "E*")),
        Quantity(
            "superquantile",
            "p",
            ("CVaR", "conditional_value_at_risk", "ES", "expected_shortfall", "AVaR", "TVaR", "Qbar"),
            ("order",),
        ),
        Quantity("superdistribution", "x", ("Fbar",), ("order",)),
        Quantity("bpoe", "x", ("buffered_probability_of_exceedance", "buffered_failure_probability"), ("order",)),
        Quantity("excess", "x", ("stop_loss",)),
        Quantity("integrated_cdf", "x"),
        Quantity("integrated_quantile", "p"),
        Quantity("mean", None, ("expectation",)),
        Quantity("variance", None),
        Quantity("std", None, ("standard_deviation",)),
    )
}


def plain(name: str) -> str:
    """A name without its letter case, spaces, hyphens and underscores."""
    return "".join(letter for letter in name.lower() if letter not in " _-")


def _key(name: str) -> str:
    return name.strip() if plain(name) == "f" else plain(name)


_BY_NAME = {_key(name): q for q in QUANTITIES.values() for name in (q.name, *q.aliases)}
_NOT_THE_SAME = "E[X | X > Q(p)] is the superquantile only where there is no atom at Q(p); ask for superquantile"
_ADVICE = {"median": "ask for the quantile at 1/2", "percentile": "ask for the quantile", "sd": "ask for std"}
_ADVICE |= dict.fromkeys(("cte", "tce", "conditionaltailexpectation", "tailconditionalexpectation"), _NOT_THE_SAME)


def is_quantity(name: str) -> bool:
    """Whether this is the name or an alias of a quantity."""
    return _key(name) in _BY_NAME


def quantity(name: str) -> Quantity:
    """The quantity with this name or alias, with spaces, hyphens or underscores. Letter case only tells F from f."""
    if not isinstance(name, str) or not is_quantity(name):
        known = [alias for q in QUANTITIES.values() for alias in (q.name, *q.aliases)]
        advice = _ADVICE.get(plain(str(name)))
        hint = f"; {advice}" if advice else suggestion(str(name), known) or "; use one of " + ", ".join(QUANTITIES)
        raise InvalidInputError(f"{name!r} is not a quantity{hint}")
    return _BY_NAME[_key(name)]
