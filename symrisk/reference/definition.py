"""A distribution as plain data, from which it can be made again; and the same with doubles for its parameters.

The data is the tree of the calls that made it. Only the functions named here can be called on the way back.
"""

import operator
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from symrisk.convex.recipe import Pairs, Recipe
from symrisk.distribution import combine
from symrisk.distribution.distribution import Distribution
from symrisk.errors import InvalidInputError
from symrisk.families.declare import FAMILIES
from symrisk.families.finite import Discrete, Empirical
from symrisk.families.sums import independent_sum
from symrisk.reference.numerals import as_double, plain_number, rational, read, written
from symrisk.special import Table
from symrisk.symbolic.exact import conditions
from symrisk.symbolic.text import parse

_METHODS = "from_cdf from_density from_quantile from_superexpectation from_conjugate_superexpectation"
_METHODS += " from_superquantile transform truncate clip upper_tail hardy_littlewood order_statistic assuming"
_OPERATORS: dict[str, Callable] = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul}
_OPERATORS |= {"divide": operator.truediv, "negate": operator.neg, "subtract_from": Distribution.__rsub__}
_OF_SEVERAL = (combine.mixture, combine.comonotone_sum, combine.maximum, combine.minimum, independent_sum)
_ASSUMPTIONS = ("positive", "negative", "nonnegative", "nonpositive", "nonzero", "integer")


def _makers() -> dict[str, Callable]:
    found = {name: family.make for name, family in FAMILIES.items()} | {f.__name__: f for f in _OF_SEVERAL}
    return found | {name: getattr(Distribution, name) for name in _METHODS.split()} | _OPERATORS


def _symbols(value: Any) -> Iterator[sp.Symbol]:
    if isinstance(value, Recipe):
        yield from _symbols((value._call.args, value._call.options))
    elif isinstance(value, tuple):
        for item in value:
            yield from _symbols(item)
    elif isinstance(value, sp.Basic):
        yield from value.free_symbols


def described(X: Distribution) -> dict[str, Any] | None:
    """The definition of X, or None if X was made by something that has no name here."""
    names = {function: name for name, function in _makers().items()}

    def node(value: Any) -> Any:
        if isinstance(value, Recipe):
            call = value._call
            found = {"call": names[call.function], "arguments": node(call.args)}
            return found | ({"options": {key: node(item) for key, item in call.options}} if call.options else {})
        if isinstance(value, Pairs):
            return {"pairs": list(map(node, value))}
        if isinstance(value, Table):
            return {"column": list(map(written, value.entries))}
        if isinstance(value, tuple):
            return list(map(node, value))
        if isinstance(value, sp.Rel):
            return {"condition": f"{written(value.lhs)} {value.rel_op} {written(value.rhs)}"}
        return written(value)

    try:
        tree = node(X)
    except KeyError:
        return None
    facts = {s.name: [fact for fact in _ASSUMPTIONS if getattr(s, f"is_{fact}")] for s in _symbols(X)}
    return tree | ({"symbols": dict(sorted(facts.items()))} if facts else {})


def rebuilt(definition: dict[str, Any]) -> Distribution:
    """The inverse of `described`."""
    makers = _makers()

    def value(node: Any) -> Any:
        match node:
            case str():
                return read(node, symbols)
            case list():
                return tuple(map(value, node))
            case {"pairs": list(pairs)}:
                return Pairs(map(value, pairs))
            case {"condition": str(text)}:
                return sp.And(*conditions(parse(text, symbols, printed=True)))
            case {"column": list(texts)} if texts and None not in (numbers := list(map(plain_number, texts))):
                return numbers
            case {"call": str(name), "arguments": list(arguments)} if name in makers:
                options = {key: value(item) for key, item in node.get("options", {}).items()}
                return _made(makers[name], list(map(value, arguments)), options)
        raise InvalidInputError(f"the table's definition of its distribution has an unknown part: {str(node)[:80]}")

    try:
        symbols = tuple(
            sp.Symbol(name, **{fact: True for fact in facts if fact in _ASSUMPTIONS})
            for name, facts in definition.get("symbols", {}).items()
        )
        X = value(definition)
    except InvalidInputError:
        raise
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InvalidInputError(f"the table's definition of its distribution is damaged: {error}") from None
    if not isinstance(X, Distribution):
        raise InvalidInputError(f"the table's definition gives {X}, which is not a distribution")
    return X


def _made(function: Callable, arguments: list[Any], options: dict[str, Any]) -> Any:
    if function is Empirical and isinstance(arguments[0], list):
        return _sample(arguments[0], options.get("weights"))
    return function(*arguments, **options)


def _sample(values: list[Any], weights: list[Any] | None) -> Distribution:
    """A large sample. One that is still in order, with positive weights, needs no sorting."""
    columns = [values] if weights is None else [values, weights]
    if any(isinstance(number, Fraction) for column in columns for number in column):
        columns = [list(map(Fraction, column)) for column in columns]
    in_order = all(map(operator.lt, columns[0], columns[0][1:]))
    if in_order and all(len(column) == len(values) and min(column) > 0 for column in columns[1:]):
        return Empirical(*map(Table, columns))
    return Empirical(values, weights)


def with_doubles(X: Distribution) -> Distribution:
    """X with each number among its arguments rounded to a double. Probabilities are then scaled to sum to 1 again.

    A number inside a formula, or in an end of the formula's interval, is no argument and stays exact.
    """
    call = X._call

    def rounded(value: Any) -> Any:
        if isinstance(value, Distribution):
            return with_doubles(value)
        if isinstance(value, Table):
            return [Decimal(as_double(entry, "the value")) for entry in value.entries]
        if isinstance(value, tuple):
            return type(value)(map(rounded, value))
        is_number = isinstance(value, sp.Expr) and not value.free_symbols
        return rational(as_double(value, "the parameter")) if is_number else value

    if call.bound is not None:
        return replace(call, args=tuple(rounded(arg) if isinstance(arg, Recipe) else arg for arg in call.args))()
    arguments, options = list(rounded(call.args)), dict(rounded(call.options))
    if call.function in (Discrete, combine.mixture):
        k, (pairs,) = int(call.function is Discrete), arguments
        whole = sp.Add(*(pair[k] for pair in pairs))
        source = call.args[0] if any(pair[k].free_symbols for pair in pairs) else None
        masses = [pair[k] for pair in source] if source else [pair[k] / whole for pair in pairs]
        arguments = [type(pairs)((mass, pair[1 - k])[:: 1 - 2 * k] for mass, pair in zip(masses, pairs, strict=True))]
    return _made(call.function, arguments, options)
