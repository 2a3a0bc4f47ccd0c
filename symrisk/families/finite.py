"""Families with finitely many values, given one by one."""

import math
import operator
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from symrisk.convex.recipe import Call, Pairs
from symrisk.distribution.atoms import finite_law, sample_law
from symrisk.distribution.combine import probabilities, with_mass
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.law import FEW_STEPS, Law
from symrisk.errors import InvalidInputError
from symrisk.families.declare import FAMILIES, REAL, Family, family
from symrisk.special import Table
from symrisk.special.table import Exact
from symrisk.symbolic.context import NOTHING, Context
from symrisk.symbolic.decide import resolve, sign_of
from symrisk.symbolic.exact import finite
from symrisk.symbolic.signs import NEGATIVE, ZERO


@family(value=REAL)
def PointMass(value: Any) -> Distribution:
    """The law of a constant."""
    return Discrete({value: 1})


def Discrete(masses: Mapping[Any, Any]) -> Distribution:
    """The law with finitely many values, from {value: probability}. The probabilities must sum to 1."""
    if not hasattr(masses, "items"):
        raise InvalidInputError(f"Discrete needs a mapping {{value: probability}}, not {masses!r}")
    known = {symbol for pair in masses.items() for item in pair for symbol in getattr(item, "free_symbols", ())}
    pairs = Pairs(
        (finite(value, "a value of Discrete", known), finite(mass, f"the probability of {value}", known, suspect=True))
        for value, mass in masses.items()
    )
    conditions = probabilities([mass for _, mass in pairs], "probabilities of Discrete")

    def build(ctx: Context) -> Law:
        return finite_law(
            ((resolve(value, ctx), mass) for mass, value in with_mass((pair[::-1] for pair in pairs), ctx)), ctx
        )

    return Distribution._made(Call(Discrete, "Discrete({args})", (pairs,)), build, conditions)


def Empirical(values: Iterable[Any], weights: Iterable[Any] | None = None) -> Distribution:
    """The law of a sample: a sequence, a NumPy array or a pandas series. Weights are normalised to sum to 1."""
    if isinstance(values, Table):
        return _tabled(values, weights)
    data = _column(values, "values")
    if not data:
        raise InvalidInputError("Empirical needs at least one value")
    if weights is None and len(data) > FEW_STEPS and (kinds := set(map(type, data))) in ({float}, {int}, {Decimal}):
        return _of_one_kind(data, kinds.pop())
    numbers = tuple(finite(value, f"value {k + 1} of Empirical") for k, value in enumerate(data))
    shares = (sp.S.One,) * len(numbers) if weights is None else _weights(weights, len(numbers))
    if len(numbers) > FEW_STEPS and all(number.is_Rational for number in numbers + shares):
        totals: Counter[Fraction] = Counter()
        for number, share in zip(numbers, shares, strict=True):
            totals[Fraction(number.p, number.q)] += Fraction(share.p, share.q)  # type: ignore[assignment]
        kept = sorted(+totals)
        return _tabled(Table(kept), Table(totals[number] for number in kept))
    whole = sp.Add(*shares)
    law = Discrete(Pairs((number, share / whole) for number, share in zip(numbers, shares, strict=True)))  # type: ignore[arg-type]
    call = Call(Empirical, "Empirical({args})", (numbers,), () if weights is None else (("weights", shares),))
    return Distribution._made(
        call, law._under, [sp.Gt(share, 0, evaluate=False) for share in shares if share.free_symbols]
    )


def _column(values: Any, name: str) -> list[Any]:
    if (
        isinstance(values, str | bytes | Mapping)
        or not isinstance(values, Iterable)
        or len(getattr(values, "shape", (0,))) != 1
    ):
        shown = f"an array of shape {values.shape}" if hasattr(values, "shape") else repr(values)
        raise InvalidInputError(f"the {name} of Empirical must be one column of numbers, not {shown}")
    dtype: Any = getattr(values, "dtype", None)
    if getattr(dtype, "kind", "") == "f" and dtype.itemsize != 8:
        return list(getattr(values, "array", values))  # each keeps its own width, and so its own shortest decimal
    return values.tolist() if hasattr(values, "tolist") else list(values)


def _weights(weights: Any, count: int) -> tuple[sp.Expr, ...]:
    shares = tuple(
        finite(weight, f"weight {k + 1} of Empirical") for k, weight in enumerate(_column(weights, "weights"))
    )
    if len(shares) != count:
        raise InvalidInputError(
            f"Empirical needs one weight for each value, not {len(shares)} weights for {count} values"
        )
    for k, share in enumerate(shares):
        if sign_of(share, NOTHING) == NEGATIVE:
            raise InvalidInputError(f"weight {k + 1} of Empirical must be at least 0, not {share}")
    if all(sign_of(share, NOTHING) == ZERO for share in shares):
        raise InvalidInputError("the weights of Empirical must not all be 0")
    return shares


def _of_one_kind(data: list[Any], kind: type) -> Distribution:
    """A large sample is sorted as it is: floats are in the same order as their shortest decimals."""
    if kind is not int and not all(map(math.isfinite if kind is float else Decimal.is_finite, data)):
        for k, value in enumerate(data):
            finite(value, f"value {k + 1} of Empirical")
    ordered = sorted(data)
    counts = Counter(ordered) if any(map(operator.eq, ordered, ordered[1:])) else None
    distinct: Iterable[Exact] = ordered if counts is None else counts
    values = Table(map(Decimal, map(repr, distinct)) if kind is float else distinct)
    return _tabled(values, None if counts is None else Table(counts.values()))


def _tabled(values: Table, weights: Any) -> Distribution:
    call = Call(Empirical, "Empirical({args})", (values,), () if weights is None else (("weights", weights),))
    return Distribution._made(call, lambda ctx: sample_law(values, weights, ctx))


FAMILIES.update(Discrete=Family(Discrete, {}), Empirical=Family(Empirical, {}))
