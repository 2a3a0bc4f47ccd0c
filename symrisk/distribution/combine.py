"""Distributions made of several."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy as sp

from symrisk.convex.recipe import Call
from symrisk.distribution import calculus
from symrisk.distribution.distribution import Distribution, distribution
from symrisk.distribution.law import Law
from symrisk.errors import InvalidInputError
from symrisk.symbolic.context import NOTHING, Context, symbols_of
from symrisk.symbolic.decide import resolve, same, sign_of
from symrisk.symbolic.exact import finite
from symrisk.symbolic.signs import NEGATIVE, NONPOSITIVE, ZERO


def probabilities(values: Sequence[sp.Expr], name: str) -> list[sp.Basic]:
    """Check that `values` are probabilities that sum to 1; a symbolic one is assumed to be positive."""
    for value in values:
        if sign_of(value, NOTHING) == NEGATIVE:
            raise InvalidInputError(f"each of the {name} must be at least 0, not {value}")
    if not same(whole := sp.Add(*values), sp.S.One, NOTHING):
        raise InvalidInputError(f"the {name} must sum to 1, not {whole}")
    return [
        sp.Gt(value, 0, evaluate=False) for value in values if symbols_of(value) and sign_of(value, NOTHING) != ZERO
    ]


def with_mass(pairs: Iterable[tuple[sp.Expr, Any]], ctx: Context) -> list[tuple[sp.Expr, Any]]:
    """The pairs whose first item, a probability, is not zero."""
    resolved = ((resolve(mass, ctx), item) for mass, item in pairs)
    return [(mass, item) for mass, item in resolved if sign_of(mass, ctx) not in NONPOSITIVE]


def mixture(parts: Iterable[tuple[Any, Distribution]]) -> Distribution:
    """The law that is each X with the probability of its weight, from pairs (weight, X)."""
    try:
        pairs = [(weight, distribution(part, "each part of a mixture")) for weight, part in parts]
    except (TypeError, ValueError) as error:
        if isinstance(error, InvalidInputError):
            raise
        raise InvalidInputError(f"a mixture needs a list of pairs (weight, distribution), not {parts!r}") from None
    known = {symbol for _, part in pairs for symbol in part.free_symbols}
    exact = tuple((finite(weight, "a weight", known, suspect=True), part) for weight, part in pairs)
    conditions = probabilities([weight for weight, _ in exact], "weights of a mixture")

    def build(ctx: Context) -> Law:
        return calculus.mixture([(weight, part._under(ctx)) for weight, part in with_mass(exact, ctx)])

    return Distribution._made(Call(mixture, "mixture({args})", (exact,)), build, conditions)


def operands(name: str, parts: Sequence[Any]) -> tuple[Distribution, ...]:
    """The arguments of the public function `name`: distributions, given one by one or in one list."""
    if len(parts) == 1 and isinstance(parts[0], list | tuple):
        parts = parts[0]
    if not parts:
        raise InvalidInputError(f"{name} needs at least one distribution")
    return tuple(distribution(part, f"each argument of {name}") for part in parts)


def _several(function: Callable, operation: Callable[[list[Law]], Law], parts: Sequence[Any]) -> Distribution:
    """The distribution that the public `function` returns for `parts`."""
    name = function.__name__
    known = operands(name, parts)
    return Distribution._made(
        Call(function, name + "({args})", known), lambda ctx: operation([part._under(ctx) for part in known])
    )


def comonotone_sum(*parts: Distribution) -> Distribution:
    """The sum of variables that rise and fall together; its quantiles and superquantiles add, by Theorem 9."""
    return _several(comonotone_sum, calculus.comonotone_sum, parts)


def maximum(*parts: Distribution) -> Distribution:
    """The largest of independent variables."""
    return _several(maximum, calculus.maximum, parts)


def minimum(*parts: Distribution) -> Distribution:
    """The smallest of independent variables."""
    return _several(minimum, calculus.minimum, parts)
