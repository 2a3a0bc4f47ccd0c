"""A power of a rational number that is too long to write out, as in the far tail of a geometric law."""

from typing import Any

import sympy as sp
from flint import arb

from symrisk.numeric.precision import Real
from symrisk.special.base import Certified

_MOST_BITS = 10_000


class LargePower(Certified, sp.Function):
    """base**exponent for a positive rational base. It stands until its exponent is a number that is small enough."""

    is_positive = True

    @classmethod
    def eval(cls, base: sp.Rational, exponent: sp.Expr) -> sp.Expr | None:
        if exponent.is_Rational and abs(exponent) * max(base.p, base.q).bit_length() > _MOST_BITS:
            return None
        return None if exponent.is_number and exponent.has(sp.floor, sp.ceiling) else base**exponent

    @staticmethod
    def _ball(base: Real, exponent: Real) -> arb:
        return (exponent * arb(base - 1).log1p()).exp()

    def _as_power(self, printer: Any, exp: str | None = None) -> Any:
        power = sp.Pow(*self.args, evaluate=False)
        return printer._print(power) if exp is None else rf"\left({printer._print(power)}\right)^{{{exp}}}"

    def _in_brackets(self, printer: Any) -> str:
        return f"({self._as_power(printer)})"

    _latex = _pretty = _as_power
    _sympystr = _mpmathcode = _pythoncode = _numpycode = _in_brackets


def replaced(expr: sp.Expr, old: sp.Expr, new: sp.Expr) -> sp.Expr:
    """`expr.xreplace({old: new})`, but with no huge power of a rational number worked out."""
    powers = (node for node in expr.atoms(sp.Pow) if node.base.is_Rational and node.base > 0 and node.exp.has(old))
    return expr.xreplace({old: new} | {p: LargePower(p.base, replaced(p.exp, old, new)) for p in powers})


def with_logs_of_powers(expr: sp.Expr) -> sp.Expr:
    """`expr` with the large powers taken out of its logarithms."""

    def opened(inside: sp.Expr) -> sp.Expr:
        rest, powers = sp.factor_terms(inside).as_independent(LargePower, as_Add=False)
        parts = [factor.as_base_exp() for factor in sp.Mul.make_args(powers)]
        if not all(isinstance(base, LargePower) for base, _ in parts):
            return sp.log(inside)
        return sp.log(rest) + sp.Add(*(times * base.args[1] * sp.log(base.args[0]) for base, times in parts))

    return expr.replace(sp.log, opened) if expr.has(LargePower) else expr
