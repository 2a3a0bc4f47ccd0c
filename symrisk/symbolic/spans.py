"""Interval arithmetic by end points. Unlike a ball, a span may be wide or unbounded and still say something."""

from functools import lru_cache, reduce
from typing import Any, NamedTuple

import sympy as sp
from flint import arb

from symrisk.errors import SymriskError
from symrisk.numeric.balls import compiled
from symrisk.numeric.precision import NAN, Real, is_infinite
from symrisk.special import Inverse, Root, Special, beta_i, gamma_p, gamma_q
from symrisk.symbolic.context import symbols_of

_INFINITY, _ZERO, _ONE = arb.pos_inf(), arb(0), arb(1)
_LARGEST_EXPONENT = arb(2**60)
_SLOT = sp.Dummy("slot")


class Span(NamedTuple):
    """The reals from `low` to `high`, which are exact or infinite."""

    low: arb
    high: arb

    @classmethod
    def of(cls, value: Real) -> "Span":
        """The span of a ball."""
        ball = arb(value)
        return cls(ball.lower(), ball.upper()) if ball.is_finite() else cls(ball, ball) if is_infinite(ball) else LINE

    @property
    def sign(self) -> int | None:
        """1 or -1 if the span lies on that side of 0."""
        return 1 if self.low > 0 else -1 if self.high < 0 else None

    @property
    def is_bounded(self) -> bool:
        """Whether both ends are finite."""
        return self.low.is_finite() and self.high.is_finite()

    def ball(self) -> arb:
        """A ball around the span; NaN if it is unbounded."""
        return self.low.union(self.high) if self.is_bounded else NAN

    def hull(self, other: "Span") -> "Span":
        """The least span that holds both."""
        return Span(min(self.low, other.low), max(self.high, other.high))

    def meet(self, other: "Span") -> "Span":
        """What two spans of one quantity have in common."""
        return Span(max(self.low, other.low), min(self.high, other.high))

    def plus(self, other: "Span") -> "Span":
        """The span of a sum."""
        return Span(Span.of(self.low + other.low).low, Span.of(self.high + other.high).high)

    def times(self, other: "Span") -> "Span":
        """The span of a product of finite numbers, so 0 times an infinite end is 0."""
        return reduce(Span.hull, (Span.of(_ZERO if a == 0 or b == 0 else a * b) for a in self for b in other))


LINE = Span(-_INFINITY, _INFINITY)
_POSITIVE, _UNIT, _SIGNED_UNIT = Span(_ZERO, _INFINITY), Span(_ZERO, _ONE), Span(-_ONE, _ONE)

_MONOTONE: dict[Any, tuple[int, Span, Span]] = {
    sp.exp: (1, LINE, _POSITIVE),
    sp.log: (1, _POSITIVE, LINE),
    sp.atan: (1, LINE, Span(arb(-2), arb(2))),
    sp.asin: (1, _SIGNED_UNIT, LINE),
    sp.acos: (-1, _SIGNED_UNIT, LINE),
    (sp.sinh, sp.asinh, sp.erfi): (1, LINE, LINE),
    (sp.tanh, sp.erf): (1, LINE, _SIGNED_UNIT),
    sp.erfc: (-1, LINE, _POSITIVE),
    (sp.atanh, sp.erfinv): (1, _SIGNED_UNIT, LINE),
    (sp.uppergamma, sp.expint): (-1, _POSITIVE, _POSITIVE),
    gamma_p: (1, _POSITIVE, _UNIT),
    gamma_q: (-1, _POSITIVE, _UNIT),
    beta_i: (1, _UNIT, _UNIT),
}
"""The direction in its last argument, the domain, and a bound on the range, of each monotone function."""


def span(expr: sp.Expr, variable: sp.Symbol, box: Span, known: dict[sp.Expr, Span]) -> Span:
    """A span of the values that `expr` takes, where it is real, at the working precision. Parts go into `known`."""
    if expr == variable:
        return box
    if expr not in known:
        if variable not in symbols_of(expr):
            known[expr] = _at(expr, {})
        elif expr.is_Add or expr.is_Mul:
            parts = (span(arg, variable, box, known) for arg in expr.args)
            known[expr] = reduce(Span.plus if expr.is_Add else Span.times, parts)
        else:
            known[expr] = _of_function(expr, variable, box, known)
    return known[expr]


def _at(expr: sp.Expr, scope: dict) -> Span:
    try:
        return Span.of(compiled(expr)(scope))
    except SymriskError:
        return LINE


def _of_function(expr: sp.Expr, variable: sp.Symbol, box: Span, known: dict[sp.Expr, Span]) -> Span:
    moving = [k for k, arg in enumerate(expr.args) if variable in symbols_of(arg)]
    if expr.is_Pow and moving != [0]:
        if span(expr.base, variable, box, known).low < 0:
            return LINE  # the power is real where the exponent is whole
        return span(sp.exp(expr.exp * sp.log(expr.base, evaluate=False), evaluate=False), variable, box, known)
    if isinstance(expr, sp.Integral | sp.Sum) or isinstance(expr, Root) and moving != [4]:
        return LINE
    if len(moving) != 1 or not isinstance(expr.args[moving[0]], sp.Expr):
        return _at(expr, {variable: box.ball()})
    inner, function = span(expr.args[moving[0]], variable, box, known), _with_slot(expr, moving[0])
    if expr.is_Pow:
        return _power(inner, expr.exp, function)
    if isinstance(expr, sp.exp):
        inner = Span(min(inner.low, _LARGEST_EXPONENT), max(inner.high, -_LARGEST_EXPONENT))
    if moving == [len(expr.args) - 1] and (shape := _shape(expr)) is not None:
        return _monotone(function, inner, *shape)
    if isinstance(expr, sp.gamma) and inner.low >= 0 and not inner.high < 2 * inner.low:
        # It is convex, with a least value of 0.8856... at 1.46...
        falling, rising = (_monotone(function, inner, side, _POSITIVE, _POSITIVE) for side in (-1, 1))
        least = falling.low if inner.high < 1.25 else rising.low if inner.low > 1.5 else arb(0.875)
        return Span(least, max(falling.high, rising.high))
    found = _at(function, {_SLOT: inner.ball()}) if inner.is_bounded else LINE
    return found.meet(_SIGNED_UNIT) if isinstance(expr, sp.sin | sp.cos) else found


@lru_cache(maxsize=4096)
def _with_slot(expr: sp.Expr, place: int) -> sp.Expr:
    args = (*expr.args[:place], _SLOT, *expr.args[place + 1 :])
    return expr.func(*args) if isinstance(expr, Root) else expr.func(*args, evaluate=False)


def _shape(expr: sp.Expr) -> tuple[int, Span, Span] | None:
    for kinds, shape in _MONOTONE.items():
        if isinstance(expr, kinds):
            return shape
    if isinstance(expr, Root) or isinstance(expr, Special) and (isinstance(expr, Inverse) or expr.bounds == (0, 1)):
        values = _at(sp.S(expr.bounds[0]), {}).hull(_at(sp.S(expr.bounds[1]), {}))
        return getattr(expr, "direction", 1), _UNIT if isinstance(expr, Inverse) else LINE, values
    return (1, LINE, Span(-_ONE, _INFINITY)) if isinstance(expr, sp.LambertW) else None


def _monotone(function: sp.Expr, inner: Span, direction: int, domain: Span, values: Span) -> Span:
    first, last = (_at(function, {_SLOT: end}) if end.is_finite() else LINE for end in inner.meet(domain)[::direction])
    return Span(first.low, last.high).meet(values)


def _power(base: Span, exponent: sp.Expr, function: sp.Expr) -> Span:
    if (direction := _at(exponent, {}).sign) is None:
        return LINE
    sides = []
    if base.high > 0 or base.low == 0 or not exponent.is_Integer:
        sides.append(_monotone(function, base, direction, _POSITIVE, _POSITIVE))
    if base.low < 0 and exponent.is_Integer:
        size = _monotone(function, Span(-base.high, -base.low), direction, _POSITIVE, _POSITIVE)
        sides.append(Span(-size.high, -size.low) if exponent % 2 else size)
    return reduce(Span.hull, sides)
