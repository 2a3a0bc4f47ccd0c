"""`verify`: the digits of a formula against those of the quantity's definition."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symrisk.distribution.distribution import Distribution
from symrisk.errors import InvalidInputError
from symrisk.numeric.value import Value
from symrisk.reference.independent.definitions import Definitions
from symrisk.reference.independent.machine import Machine, Real, Unreached
from symrisk.reference.question import Question, numeric
from symrisk.symbolic.digits import checked_digits, evaluate

_WORK = 8_000_000
"""The budget of one verification, in arithmetic operations."""
_NOISE = 2**10
"""The error of an estimate is at most this many epsilons of its size."""
_MOST_HEIGHT = 1_200
_RUNS = 4
_NEAR, _FAR = 1_400, 2**24


@dataclass(frozen=True)
class Verification:
    """The `value` of a formula, the digits `recomputed` from the definition, and whether they agree.

    `agrees` is None if the second route could not reach the digits, and `reason` then says why.
    """

    what: str
    value: Value
    recomputed: str | None
    agrees: bool | None
    reason: str

    def __bool__(self) -> bool:
        return self.agrees is True

    def __str__(self) -> str:
        verdict = {True: "agrees", False: "DISAGREES", None: "inconclusive"}[self.agrees]
        return (
            f"{self.what}: {verdict}; {self.reason}\n"
            f"  formula     {self.value}  ({self.value.guarantee})\n"
            f"  definition  {self.recomputed or 'not reached'}"
        )

    __repr__ = __str__


def verify(X: Distribution, quantity: str, point: Any = None, digits: int = 30, **options: Any) -> Verification:
    """Recompute a quantity from its definition with mpmath, and compare it with the formula's value.

    The options are the method's own: `order`, `side`, and `tail` in place of the point.

    >>> import symrisk as sr
    >>> sr.verify(sr.Pareto("11/10"), "superquantile", "95%").agrees
    True
    """
    X, digits, tail = numeric(X), checked_digits(digits), options.pop("tail", None)
    question = Question.of(quantity, options, tail is not None)
    if (point is None) + (tail is None) != (2 if question.argument is None else 1):
        wanted = {None: "no point", "x": "a point"}.get(question.argument, "either the level p or tail=1 - p")
        raise InvalidInputError(f"{question.name} takes {wanted}")
    at = None if question.argument is None else question.point(point if tail is None else tail)
    formula = question.exact(X, at)
    value = evaluate(formula, digits)
    what = question.text(at if not isinstance(given := point if tail is None else tail, str | float) else given)
    return Verification(what, value, *_judged(X, question, at, value))


def _judged(X: Distribution, question: Question, at: sp.Expr | None, value: Value) -> tuple[str | None, Any, str]:
    """One run that matches is agreement. Disagreement takes two at different precisions, which match each other."""
    arguments = [] if at is None else [1 - at if question.tail else at]
    height = max((n.p.bit_length() + n.q.bit_length() for a in arguments for n in a.atoms(sp.Rational)), default=0)
    wanted = int(3.33 * value.digits) + 4
    bits, work, before = max(wanted, 50) + 20, _WORK * (1 + value.digits // 100), None
    horizon = _NEAR
    for _ in range(_RUNS):
        machine = Machine(bits, 2 * height + bits + 256, work, horizon)
        try:
            definition = getattr(Definitions(X._under(X._ctx), machine), question.name)
            found, size = definition(*arguments, **dict(question.options))
        except Unreached as error:
            return None, None, f"the definition could not be followed to {value.digits} digits: {error}"
        mp, work = machine.mp, machine.work
        claimed, noise = mp.convert(value.value), _NOISE * machine.epsilon * size if mp.isfinite(found) else 0
        text, tolerance = _text(machine, found, value.digits), mp.ldexp(abs(found), -wanted)
        if found == claimed and not noise:
            return text, True, "both are infinite" if mp.isinf(found) else "both are zero"
        if mp.isfinite(found) and noise <= tolerance and abs(found - claimed) <= tolerance:
            return text, True, f"to {value.digits} digits"
        if claimed == 0 and abs(found) <= noise and before is not None:
            return "0", True, f"both are zero, the definition to within {mp.nstr(noise, 1)}"
        if mp.isinf(found) and mp.isfinite(claimed) and machine.divergent_size < 8 * abs(claimed):
            horizon = _FAR  # an integral that has not yet passed the formula's value may only be slow
        elif before is not None and noise <= tolerance and (found == before or abs(found - before) <= tolerance):
            return text, False, _difference(machine, found, claimed)
        lost = 0 if noise <= tolerance else mp.mag(noise) - mp.mag(mp.ldexp(claimed or found or noise, -wanted))
        bits += min(_MOST_HEIGHT, max(lost + 8, 48 if claimed == 0 else 48 + min(height, bits)))
        before = found
    return None, None, f"the definition did not settle to {value.digits} digits as the precision rose"


def _text(machine: Machine, number: Real, digits: int) -> str:
    if not number or machine.mp.isinf(number):
        return "0" if not number else "oo" if number > 0 else "-oo"
    return machine.mp.nstr(number, digits, strip_zeros=False, min_fixed=-6, max_fixed=digits).removesuffix(".")


def _difference(machine: Machine, found: Real, claimed: Real) -> str:
    mp = machine.mp
    if mp.isinf(found) or mp.isinf(claimed):
        return "the integral diverges" if mp.isinf(found) else "the definition gives a finite value"
    if not found:
        return "the definition gives zero"
    return f"the relative difference is {mp.nstr(abs(claimed / found - 1), 2, min_fixed=-3)}"
