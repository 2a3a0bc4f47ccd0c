"""Substitution that keeps a huge power held, as in the far tail of a geometric law, and the logarithm of one."""

import sympy as sp

from symrisk.numeric.value import numeric_sign
from symrisk.special.held import held, held_power, power_of

_TIE_BITS = 4_000
_LARGE_EXPONENT = 100


def replaced(expr: sp.Expr, old: sp.Expr, new: sp.Expr) -> sp.Expr:
    """`expr.xreplace({old: new})`, but with no huge power of a rational number worked out."""
    powers = (node for node in expr.atoms(sp.Pow) if _may_be_huge(node, old))
    changes = {old: new} | {node: power_of(*(replaced(arg, old, new) for arg in node.args)) for node in powers}
    if new.is_number:
        floors = (node for node in expr.atoms(sp.floor, sp.ceiling) if node.free_symbols == {old})
        changes |= {node: _rounded(node.func, replaced(node.args[0], old, new)) for node in floors}
    return expr.xreplace(changes)


def _may_be_huge(power: sp.Pow, variable: sp.Expr) -> bool:
    if power.exp.is_Rational:
        return abs(power.exp) > _LARGE_EXPONENT and power.base.has(variable)
    return power.base.is_Rational and power.base > 0 and power.exp.has(variable)


def _rounded(function: type[sp.Function], number: sp.Expr) -> sp.Expr:
    """A floor or ceiling, put right where SymPy took a number that is very near a whole one for that whole number."""
    # SymPy would write a power out at a tie, and chokes on a very long number; `steps.settled` decides those.
    if (
        number.has(held_power)
        or not number.is_Rational
        and any(r.q.bit_length() > _TIE_BITS for r in number.atoms(sp.Rational))
    ):
        return function(number, evaluate=False)
    found, outward = function(number), -1 if issubclass(function, sp.floor) else 1
    if found.is_Integer and not number.is_Rational and numeric_sign(number - found, spare=_TIE_BITS) == outward:
        return found + outward
    return found


def with_logs_of_powers(expr: sp.Expr) -> sp.Expr:
    """`expr` with the large powers taken out of its logarithms."""

    def opened(inside: sp.Expr) -> sp.Expr:
        rest, powers = sp.expand_mul(inside.replace(held, lambda value: value)).as_independent(held_power, as_Add=False)
        parts = [factor.as_base_exp() for factor in sp.Mul.make_args(powers)]
        if not all(isinstance(base, held_power) for base, _ in parts):
            return sp.log(inside)
        return sp.log(rest) + sp.Add(*(times * base.args[1] * sp.log(base.args[0]) for base, times in parts))

    return expr.replace(sp.log, opened) if expr.has(held_power) else expr
