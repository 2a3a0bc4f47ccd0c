"""How a family is declared: its parameters with their domains, and one formula or a transform of another family.

Validation, the printed conditions, the catalogue and the inputs of the tests all come from that one declaration.
"""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec

import sympy as sp

from symrisk.convex.arc import Arc, Point, T, X, Y
from symrisk.convex.recipe import Call
from symrisk.distribution.atoms import K, lattice_law
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.law import Law
from symrisk.distribution.sources import density_arcs, density_parts
from symrisk.errors import InvalidInputError
from symrisk.symbolic import signs
from symrisk.symbolic.context import NOTHING, Context, symbols_of
from symrisk.symbolic.decide import resolve, satisfied, sign_of
from symrisk.symbolic.exact import finite
from symrisk.symbolic.pieces import pieces

Given = ParamSpec("Given")

x = p = T
"""The variable of a family's formula: x for a distribution function or a density, p for a quantile function."""
k = K
"""The variable of a lattice family's distribution function."""


@dataclass(frozen=True)
class Domain:
    """The values that a parameter may take. An end is a number, the name of another parameter, or None."""

    low: int | str | None = None
    high: int | str | None = None
    closed: tuple[bool, bool] = (False, False)
    whole: bool = False

    def conditions(self, value: sp.Expr, others: dict[str, sp.Expr]) -> list[sp.Basic]:
        """What the domain says of a value."""
        marks = (">=" if self.closed[0] else ">", "<=" if self.closed[1] else "<")
        ends = zip((self.low, self.high), marks, strict=True)
        found = [
            sp.Rel(value, others.get(str(end), end), mark, evaluate=False) for end, mark in ends if end is not None
        ]
        return found + ([sp.Eq(sp.floor(value), value, evaluate=False)] if self.whole and not value.is_integer else [])

    def __str__(self) -> str:
        words = ("at least" if self.closed[0] else "greater than", "at most" if self.closed[1] else "less than")
        rules = [f"{word} {end}" for word, end in zip(words, (self.low, self.high), strict=True) if end is not None]
        text = " and ".join(rules).replace("greater than 0", "positive")
        return f"a whole number{', ' if text else ''}{text}" if self.whole else text or "real"


REAL = Domain()
POSITIVE = Domain(low=0)
PROBABILITY = Domain(0, 1, closed=(True, True))


@dataclass(frozen=True)
class Family:
    """One entry of the catalogue. `domains` is empty for a family that takes data and not parameters."""

    make: Callable[..., Distribution]
    domains: dict[str, Domain]


FAMILIES: dict[str, Family] = {}


def independent_first(domains: dict[str, Domain]) -> list[str]:
    """The names of the parameters, each after those that bound it."""
    return sorted(domains, key=lambda name: sum(end in domains for end in (domains[name].low, domains[name].high)))


def family(**domains: Domain) -> Callable[[Callable[Given, Distribution]], Callable[Given, Distribution]]:
    """Declare a family. The decorated function gets exact parameters within `domains`, and returns the law."""

    def declare(define: Callable[Given, Distribution]) -> Callable[Given, Distribution]:
        name, signature = define.__name__, inspect.signature(define)
        unchecked: Callable[..., Distribution] = define

        @functools.wraps(define)
        def make(*args: Any, **kwargs: Any) -> Distribution:
            try:
                given = signature.bind(*args, **kwargs)
            except TypeError as error:
                raise InvalidInputError(f"{name} takes the parameters {', '.join(domains)}: {error}") from None
            given.apply_defaults()
            known = {symbol for value in given.arguments.values() for symbol in getattr(value, "free_symbols", ())}
            labels = {key: f"the {key if len(key) > 3 else f'parameter {key}'} of {name}" for key in domains}
            values = {key: finite(raw, labels[key], known, suspect=True) for key, raw in given.arguments.items()}
            conditions = []
            for parameter in independent_first(domains):
                label, raw = labels[parameter], given.arguments[parameter]
                conditions += (own := domains[parameter].conditions(values[parameter], values))
                if any(map(_fails, own)):
                    others = "".join(
                        f" ({end} is {values[end]})"
                        for end in (domains[parameter].low, domains[parameter].high)
                        if isinstance(end, str)
                    )
                    raise InvalidInputError(f"{label} must be {domains[parameter]}, not {raw}{others}")

            def build(ctx: Context) -> Law:
                return unchecked(*(resolve(value, ctx) for value in values.values()))._under(ctx)

            return Distribution._made(Call(make, name + "({args})", tuple(values.values())), build, conditions)

        FAMILIES[name] = Family(make, domains)
        return make

    return declare


def _fails(condition: sp.Basic) -> bool:
    if condition.rel_op == "==":
        return not symbols_of(condition.rhs) or condition.rhs.is_integer is False
    return not sign_of(condition.lhs - condition.rhs, NOTHING) & signs.OF_RELATION[condition.rel_op]


def _defined(build: Callable[[Context], Law]) -> Distribution:
    return Distribution._made(Call(_defined, "a family's own formula", (build,)), build)


def _arcs(formula: sp.Expr, axis: int, low: Any, high: Any, ctx: Context) -> Law:
    low, high = resolve(sp.S(low), ctx), resolve(sp.S(high), ctx)
    found = pieces(formula, T, low, high, ctx) if formula.has(sp.Piecewise, sp.Abs) else [(low, high, formula)]
    arcs = [Arc.through(Point.along(axis, T, part), a, b, ctx) for a, b, part in found]
    return Law.of(arcs, axis)


def by_cdf(formula: sp.Expr, low: Any = -sp.oo, high: Any = sp.oo) -> Distribution:
    """The law whose distribution function, in `x`, rises continuously from 0 at `low` to 1 at `high`."""
    return _defined(lambda ctx: _arcs(formula, X, low, high, ctx))


def by_quantile(formula: sp.Expr) -> Distribution:
    """The law with this quantile function in `p`."""
    return _defined(lambda ctx: _arcs(formula, Y, 0, 1, ctx))


def by_density(formula: sp.Expr, low: Any = -sp.oo, high: Any = sp.oo) -> Distribution:
    """The law with this density in `x`, of mass 1 from `low` to `high`."""

    def build(ctx: Context) -> Law:
        return Law.of(density_arcs(density_parts(pieces(formula, T, sp.S(low), sp.S(high), ctx), ctx), ctx), Y)

    return _defined(build)


def by_steps(cdf: sp.Expr, first: Any, last: Any = sp.oo) -> Distribution:
    """The law with mass on each integer from `first` to `last`, whose distribution function at `k` is `cdf`."""
    return _defined(lambda ctx: lattice_law(cdf, sp.S(first), sp.S(last), ctx))


def when(*branches: tuple[Callable[[], Distribution], Any]) -> Distribution:
    """The law of the first branch whose condition holds, for a family that changes its shape at some parameters."""
    return _defined(
        lambda ctx: next(law for law, condition in branches if satisfied(sp.S(condition), ctx))()._under(ctx)
    )
