"""Floors that are exact on numbers. SymPy's own take a number within 1e-200 of a whole one for that whole number."""

import sympy as sp
from flint import arb

from symrisk.numeric.functions import BALL_FUNCTIONS
from symrisk.numeric.value import as_float, enclose
from symrisk.symbolic.context import NOTHING, Context
from symrisk.symbolic.decide import less
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.powers import with_logs_of_powers
from symrisk.symbolic.signs import POSITIVE


class floor(sp.floor):
    """SymPy's floor, with a number decided by `whole_part`."""

    _ball = staticmethod(BALL_FUNCTIONS[sp.floor])

    @classmethod
    def eval(cls, argument: sp.Expr) -> sp.Expr | None:
        if _is_internal(argument):
            return super().eval(argument)
        return whole_part(argument) if _is_real_number(argument) else sp.floor(argument)


class ceiling(sp.ceiling):
    """SymPy's ceiling, with a number decided by `whole_part`."""

    _ball = staticmethod(BALL_FUNCTIONS[sp.ceiling])

    @classmethod
    def eval(cls, argument: sp.Expr) -> sp.Expr | None:
        if _is_internal(argument):
            return super().eval(argument)
        return -whole_part(-argument) if _is_real_number(argument) else sp.ceiling(argument)


def _is_internal(argument: sp.Expr) -> bool:
    """Users get SymPy's own function: these two last only while a curve's variable is in the argument."""
    return any(symbol.is_Dummy for symbol in argument.free_symbols)


def _is_real_number(expr: sp.Expr) -> bool:
    """A formula of a level may be given one outside (0, 1), in a branch that is then dropped."""
    if not expr.is_number or expr.has(sp.Float, sp.I, sp.nan, sp.zoo, sp.oo, -sp.oo):
        return False
    return all(NOTHING.has(node.args[0], POSITIVE) for node in expr.atoms(sp.log))


def whole_part(number: sp.Expr, ctx: Context = NOTHING) -> sp.Expr:
    """The floor of a number, decided exactly."""
    number = with_logs_of_powers(number)
    if number.is_Rational or is_infinite(number):
        return sp.floor(number)
    bits = 64 + max(0, int(abs(enclose(number, 32)).max(arb(1)).log().mid().floor().unique_fmpz()) * 2)
    near = sp.floor(sp.Rational(as_float(enclose(number, bits), bits)) + sp.S.Half)
    return near - 1 if less(number, near, ctx) else near
