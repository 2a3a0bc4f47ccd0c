"""How long a formula is on the page, which is what tidying makes small."""

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp

from symrisk.symbolic.context import Context
from symrisk.symbolic.signs import NEGATIVE

_MINUS = 0.3
_BAR = 0.3
_NUMERATOR = 0.7
"""The 1 of 1/x."""
_STACKED = 1.5
"""A fraction inside a denominator."""
_AT_A_GLANCE = 12
"""The longest difference whose sign a reader sees."""
_UNDONE = 1.5
"""A factor that the bracket beside it divides by."""
_UNCANCELLED = 0.5
"""A factor that a reader would cancel, or take out of a sum."""


@lru_cache(maxsize=32768)
def size(expr: sp.Basic, ctx: Context) -> float:
    """About the number of marks that the formula takes, less for the shapes that a reader expects."""
    if expr.is_Rational:
        digits = (abs(expr.p).bit_length() + expr.q.bit_length()) / 16
        return (1 if expr.q == 1 or abs(expr.p) == 1 else 2) + digits + _MINUS * (expr.p < 0)
    if expr.is_Atom:
        return 1
    if expr.is_Add:
        return _of_sum(expr.args, ctx)
    if expr.is_Mul or _is_divisor(expr):
        return _of_product(sp.Mul.make_args(expr), ctx)
    return _of_power(expr.base, expr.exp, ctx) if expr.is_Pow else 1 + sum(size(arg, ctx) for arg in expr.args)


def shortest(forms: Iterable[sp.Expr], ctx: Context) -> sp.Expr:
    """The shortest of equal forms; the first among equals."""
    return min(forms, key=lambda form: round(size(form, ctx), 6))


def _is_divisor(factor: sp.Expr) -> bool:
    return factor.is_Pow and factor.exp.is_Rational and factor.exp.p < 0


def _is_fraction(term: sp.Expr) -> bool:
    return any(map(_is_divisor, sp.Mul.make_args(term)))


def _is_reciprocal(factors: Iterable[sp.Expr]) -> bool:
    return all(_is_divisor(factor) or factor.is_Rational and abs(factor.p) == 1 for factor in factors)


def _of_power(base: sp.Expr, exponent: sp.Expr, ctx: Context) -> float:
    marks = size(base, ctx) + 0.5 * _is_reciprocal(sp.Mul.make_args(base))
    number, rest = exponent.as_coeff_Mul()
    if abs(number) == 1 and rest.is_Pow and rest.exp == -1:  # a root
        return marks + size(rest.base, ctx) + 1 + _MINUS * (number == -1)
    return marks + size(exponent, ctx) + 0.5


def _of_product(factors: tuple[sp.Expr, ...], ctx: Context) -> float:
    marks = _BAR * any(map(_is_divisor, factors)) + _NUMERATOR * _is_reciprocal(factors)
    marks += _of_idle_factors(factors)
    for factor in factors:
        if factor is sp.S.NegativeOne:
            marks += _MINUS
        elif _is_divisor(factor):
            base, exponent = factor.args
            marks += 0.1 + (size(base, ctx) if exponent == -1 else _of_power(base, -exponent, ctx))
            marks += _STACKED * (base.is_Add and exponent.is_Integer and any(map(_is_fraction, base.args)))
        else:
            marks += 0.1 + size(factor, ctx)
        marks += _is_backward(factor.base if factor.is_Pow else factor, ctx)
    return marks


def _of_idle_factors(factors: tuple[sp.Expr, ...]) -> float:
    """What counts against s*(u/s + v), -(s + u)/s and (u - v - s)/s."""
    inside = [part for factor in factors if factor.is_Add for term in factor.args for part in sp.Mul.make_args(term)]
    if not inside:
        return 0
    if any(part.is_Pow and part.exp == -1 and part.base.is_Symbol and part.base in factors for part in inside):
        return _UNDONE
    is_clumsy = len(factors) == 3 and factors[0] is sp.S.NegativeOne or len(factors) == 2 and _is_long(factors)
    return _UNCANCELLED * (is_clumsy and any(f.is_Pow and f.exp == -1 and f.base in inside for f in factors))


def _is_long(factors: tuple[sp.Expr, ...]) -> bool:
    return any(
        f.is_Add and len(f.args) > 2 and all(term.as_coeff_Mul()[1].is_Symbol for term in f.args) for f in factors
    )


def _is_backward(base: sp.Expr, ctx: Context) -> bool:
    """Whether it is a difference such as p - 1, which a reader would turn round."""
    if not base.is_Add or len(base.args) != 2 or not any(term.as_coeff_Mul()[0].is_negative for term in base.args):
        return False
    return size(base, ctx) <= _AT_A_GLANCE and ctx.has(base, NEGATIVE)


def _of_sum(args: tuple[sp.Expr, ...], ctx: Context) -> float:
    """A number common to all terms is written once, and 1 + z, 1 - z and z - 1 are familiar units."""
    numbers, terms = zip(*(term.as_coeff_Mul(rational=True) for term in args), strict=True)
    common = abs(numbers[0]) if len(set(map(abs, numbers))) == 1 else sp.S.One
    minuses = sum(number.p < 0 for number in numbers)
    marks = len(terms) - 1 + _MINUS * (minuses + (minuses == len(terms)))
    marks += 0 if common == 1 else size(common, ctx) + 0.3
    if len(terms) == 2 and minuses == 1:  # r/t - r
        marks += _UNCANCELLED * any(u.is_Symbol and u in v.args and _is_fraction(v) for u, v in (terms, terms[::-1]))
    for number, term in zip(numbers, terms, strict=True):
        if abs(number) != common:
            marks += size(abs(number), ctx) if term == 1 else _of_product((abs(number), *sp.Mul.make_args(term)), ctx)
        elif term != 1:
            marks += size(term, ctx)
        elif len(terms) > 2 or number.p < 0 and any(map(_is_fraction, terms)):
            marks += 0.75
        else:
            marks += 0.25 * (number.p < 0)
    return marks
