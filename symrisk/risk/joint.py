"""`Joint`: several random variables on one finite probability space, and their comonotonicity (Theorem 9)."""

import inspect
import numbers
from collections.abc import Callable, Mapping
from functools import cmp_to_key
from itertools import pairwise
from typing import Any

import sympy as sp

from symrisk.convex.recipe import Call, Pairs, Recipe
from symrisk.distribution.combine import probabilities, with_mass
from symrisk.distribution.distribution import Distribution
from symrisk.errors import InvalidInputError, UndecidedError
from symrisk.families import Discrete
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.cases import cases
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import less, resolve
from symrisk.symbolic.exact import finite

Outcome = tuple[sp.Expr, ...]


class Joint(Recipe[list[Outcome]]):
    """The joint law of finitely many outcomes, from {(x1, x2, ...): probability}.

    >>> import symrisk as sr
    >>> sr.Joint({(0, 1): "1/2", (1, 0): "1/2"}).map(lambda v, w: v + w)
    Discrete({1: 1})
    """

    def __init__(self, masses: Mapping[Any, Any]) -> None:
        if not hasattr(masses, "items") or not masses:
            raise InvalidInputError(f"Joint needs a mapping {{(x1, x2, ...): probability}}, not {masses!r}")
        items = list(masses.items())
        for outcome, _ in items:
            if not isinstance(outcome, tuple | sp.Tuple) or not len(outcome) or len(outcome) != len(items[0][0]):
                raise InvalidInputError(f"the outcomes of Joint must be tuples of one length, and {outcome!r} is not")
        known = {s for outcome, mass in items for item in (*outcome, mass) for s in getattr(item, "free_symbols", ())}
        pairs = Pairs(
            (
                sp.Tuple(*(finite(value, f"a value of the outcome {outcome}", known) for value in outcome)),
                finite(mass, f"the probability of {outcome}", known, suspect=True),
            )
            for outcome, mass in items
        )

        def build(ctx: Context) -> list[Outcome]:
            possible = with_mass((pair[::-1] for pair in pairs), ctx)
            return [tuple(resolve(value, ctx) for value in outcome) for _, outcome in possible]

        conditions = probabilities([mass for _, mass in pairs], "probabilities of Joint")
        self._set_up(Call(Joint, "Joint({args})", (pairs,)), build, conditions)

    def _masses(self) -> list[tuple[sp.Expr, sp.Tuple]]:
        """Each possible outcome after its probability."""
        origin: Any = self
        while origin._call.function is not Joint:  # it has been through `assuming`
            origin = origin._call.args[0]
        return with_mass((pair[::-1] for pair in origin._call.args[0]), self._ctx)

    def marginal(self, i: int) -> Distribution:
        """The law of the variable in place i, counted from 0."""
        count = len(self._masses()[0][1])
        if not isinstance(i, numbers.Integral) or isinstance(i, bool) or not 0 <= int(i) < count:
            raise InvalidInputError(f"the place of a marginal must be a whole number from 0 to {count - 1}, not {i!r}")
        return self.map(lambda *values: values[i])

    def map(self, function: Callable[..., Any]) -> Distribution:
        """The law of function(x1, x2, ...). The function is called with exact SymPy values."""
        masses: dict[sp.Expr, sp.Expr] = {}
        outcomes = self._masses()
        if not _takes(function, count := len(outcomes[0][1])):
            raise InvalidInputError(f"map needs a function of {count} values, not {function!r}")
        for mass, outcome in outcomes:
            value = _exact_value(function, tuple(outcome))
            masses[value] = masses.get(value, 0) + mass
        law = Discrete(masses)
        more = [condition for condition in self.conditions if condition not in law.conditions]
        return law.assuming(*more) if more else law

    def is_comonotone(self) -> bool:
        """Whether the variables move together: of any two possible outcomes, one is nowhere below the other."""
        found = cases(lambda ctx: _is_chain(self._under(ctx), ctx), self._ctx)
        if len({case.outcome for case in found}) > 1:
            yes, no = (next(case for case in found if case.outcome is answer) for answer in (True, False))
            raise UndecidedError(
                f"the variables are comonotone if {yes.condition()}, and not if {no.condition()}; "
                "state the order of the values with assuming()"
            )
        return found[0].outcome


def _is_chain(outcomes: list[Outcome], ctx: Context) -> bool:
    """In a chain the sums, as in Minty's (2.3), are in the order of the outcomes."""
    rank = cmp_to_key(lambda a, b: -1 if less(a, b, ctx) else 1)
    ordered = sorted(outcomes, key=lambda outcome: rank(sp.Add(*outcome)))
    return not any(less(b, a, ctx) for first, second in pairwise(ordered) for a, b in zip(first, second, strict=True))


def _takes(function: Any, count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # a built-in such as max does not say
        pass
    return True


def _exact_value(function: Callable[..., Any], outcome: Outcome) -> sp.Expr:
    """A float in the function, as in 0.1*v, would round the value; on symbols it can still be read as a decimal."""
    raw, name = function(*outcome), f"the value of the function at {outcome}"
    value = finite(raw, name)
    if isinstance(raw, sp.Basic) and raw.has(sp.Float):
        places = {sp.Dummy(real=True): own for own in outcome}
        unrounded = attempt(lambda: finite(function(*places), name).xreplace(places))
        if unrounded is not None and (gap := unrounded - value).is_number:
            size = 1 + sum(abs(own) for own in (value, *outcome) if own.is_number)
            return unrounded if abs(gap) < size / 10**12 else value
    return value
