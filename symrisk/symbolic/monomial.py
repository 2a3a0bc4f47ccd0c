"""The scale in which growth is measured as a variable w tends to infinity.

A monomial is a product of real powers of bases. A base is an iterated logarithm of w, written as its depth (0 is w
itself, 1 is log w), or the exponential of a monomial that tends to infinity.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from symrisk.symbolic import signs
from symrisk.symbolic.algebra import spread
from symrisk.symbolic.context import Context, Undecided
from symrisk.symbolic.normal import normal

Base: TypeAlias = "int | Monomial"


class Unsupported(Exception):
    """No series of this kind describes the function."""


@dataclass(frozen=True)
class Monomial:
    """Pairs of a base and its exponent."""

    powers: frozenset[tuple[Base, sp.Expr]] = frozenset()

    def __mul__(self, other: "Monomial") -> "Monomial":
        if not self.powers or not other.powers:
            return self if self.powers else other
        merged = dict(self.powers)
        for base, exponent in other.powers:
            merged[base] = merged[base] + exponent if base in merged else exponent
        return Monomial(frozenset(item for item in merged.items() if item[1] != 0))

    def __pow__(self, exponent: sp.Expr | int) -> "Monomial":
        scale = (lambda e: e * exponent) if sp.S(exponent).is_Rational else (lambda e: spread(e * exponent))
        return Monomial(frozenset((base, scale(e)) for base, e in self.powers)) if exponent != 0 else UNIT

    def __truediv__(self, other: "Monomial") -> "Monomial":
        return self * other**-1

    def logarithm(self) -> dict["Monomial", sp.Expr]:
        """Its logarithm, as the coefficient of each monomial."""
        return {_logarithm(base): exponent for base, exponent in self.powers}

    def exponential(self, coefficient: sp.Expr) -> "Monomial":
        """exp(coefficient*self), for a monomial that tends to infinity."""
        (base, exponent), *others = self.powers
        is_logarithm = not others and exponent == 1 and isinstance(base, int) and base > 0
        return Monomial(frozenset([(base - 1 if is_logarithm else self, spread(coefficient))]))  # type: ignore[operator]


def iterated_log(depth: int) -> Monomial:
    """The logarithm of w, taken `depth` times."""
    return Monomial(frozenset([(depth, sp.S.One)]))


UNIT = Monomial()
W = iterated_log(0)
VANISHING = iterated_log(9) ** -1
"""Stands for o(1): nothing that is built from the usual functions tends to 0 more slowly."""


def _logarithm(base: Base) -> Monomial:
    return iterated_log(base + 1) if isinstance(base, int) else base


def strict_sign(expr: sp.Expr, ctx: Context) -> int:
    """The sign of an exponent or a coefficient; raises `Undecided` if it depends on the parameters."""
    found = ctx.sign(expr)
    if found not in signs.AS_NUMBER:
        found &= ctx.sign(normal(expr, ctx, deep=True))
    if found not in signs.AS_NUMBER and expr.is_Add:
        terms = [term.as_coeff_Mul(rational=True) for term in expr.args]
        if all(c.is_Integer and isinstance(f, sp.log) and ctx.has(f.args[0], signs.POSITIVE) for c, f in terms):
            return strict_sign(sp.Mul(*(f.args[0] ** c for c, f in terms)) - 1, ctx)
    if found not in signs.AS_NUMBER:
        raise Undecided(expr, found)
    return signs.AS_NUMBER[found]


@lru_cache(maxsize=8192)
def growth(monomial: Monomial, ctx: Context) -> int:
    """1 if the monomial tends to infinity, -1 if it tends to 0, and 0 if it is constant."""
    remaining = sorted(monomial.powers, key=lambda item: (isinstance(item[0], int), str(item[0])))
    possible = {ctx.sign(exponent) for _, exponent in remaining}
    if possible in ({signs.POSITIVE}, {signs.NEGATIVE}):
        return signs.AS_NUMBER[possible.pop()]
    while remaining:
        top = remaining[0]
        for item in remaining[1:]:
            if _outgrows(item[0], top[0], ctx):
                top = item
        if direction := strict_sign(top[1], ctx):
            return direction
        remaining.remove(top)
    return 0


def _outgrows(first: Base, second: Base, ctx: Context) -> bool:
    if isinstance(first, int) and isinstance(second, int):
        return first < second
    if not (found := growth(_logarithm(first) / _logarithm(second), ctx)):
        raise Unsupported  # one base written in two ways, whose exponents may cancel
    return found > 0


def known_growth(monomial: Monomial, ctx: Context) -> int | None:
    """`growth`, or None where it depends on the parameters."""
    try:
        return growth(monomial, ctx)
    except Undecided:
        return None
