"""The distribution function of Student's t and its inverse."""

import sympy as sp
from flint import arb, fmpq

from symrisk.errors import UndefinedError
from symrisk.numeric.incomplete import beta_ratio
from symrisk.numeric.precision import NAN, Real
from symrisk.numeric.roots import increasing_root
from symrisk.special.base import Inverse, Probability, complement_is_shorter, subscripted
from symrisk.special.gamma import complete_gamma
from symrisk.special.shapes import Shaped

_HALF = fmpq(1, 2)


def _outside(df: Real, z: Real) -> arb:
    """P(|T| > |z|)."""
    return beta_ratio(df / 2, _HALF, df / (df + z * z))


def _inside(df: Real, z: Real) -> arb:
    """P(|T| < |z|)."""
    return beta_ratio(_HALF, df / 2, z * z / (df + z * z))


class student_t(Shaped, Probability):
    """The distribution function of Student's t with df degrees of freedom, called as student_t(df, z)."""

    symbol = ("T", "T")
    scipy = "stdtr"
    _latex = subscripted

    @classmethod
    def eval(cls, df: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if isinstance(z, student_t_inv) and z.args[0] == df:
            return z.args[1]
        if z.is_Mul and isinstance(-z, student_t_inv) and (-z).args[0] == df:
            return 1 - (-z).args[1]
        return {sp.oo: sp.S.One, -sp.oo: sp.S.Zero, sp.S.Zero: sp.S.Half}.get(z)

    @staticmethod
    def _ball(df: Real, z: Real) -> arb:
        if not (z < 0 or z > 0):  # the density is below 1/2
            return _HALF + arb(z).union(arb(0)) / 2
        if z * z < 1 and z * z < df:
            return (1 + (1 if z > 0 else -1) * _inside(df, z)) / 2
        return _outside(df, z) / 2 if z < 0 else 1 - _outside(df, z) / 2

    def slope(self) -> sp.Expr:
        df, z = self.args
        peak = complete_gamma((df + 1) / 2) / (complete_gamma(df / 2) * sp.sqrt(sp.pi * df))
        return peak * (1 + z**2 / df) ** (-(df + 1) / 2)

    def complement(self) -> sp.Expr:
        return student_t(self.args[0], -self.args[1])

    def solved(self, value: sp.Expr) -> sp.Expr:
        return student_t_inv(self.args[0], value)

    def _eval_rewrite_as_betainc(self, df: sp.Expr, z: sp.Expr, **_: object) -> sp.Expr:
        return (1 + sp.sign(z) * sp.betainc_regularized(sp.S.Half, df / 2, 0, z**2 / (df + z**2))) / 2


class student_t_inv(Inverse):
    """The quantile function of Student's t, called as student_t_inv(df, p)."""

    symbol = ("T^{-1}", "T⁻¹")
    scipy = "stdtrit"
    forward = student_t
    _latex = subscripted

    @classmethod
    def eval(cls, df: sp.Expr, p: sp.Expr) -> sp.Expr | None:
        if isinstance(p, student_t) and p.args[0] == df:
            return p.args[1]
        # One of p and 1 - p is chosen for each pair, so that symmetric levels cancel exactly.
        if complement_is_shorter(p) or p.is_Rational and 0 < 2 * p < 1 and not complement_is_shorter(1 - p):
            return -cls(df, 1 - p)
        return {sp.S.One: sp.oo, sp.S.Zero: -sp.oo, sp.S.Half: sp.S.Zero}.get(p)

    @staticmethod
    def _ball(df: Real, p: Real) -> arb:
        if p < 0 or p > 1 or df <= 0:
            raise UndefinedError("the inverse t function needs positive degrees of freedom and a level from 0 to 1")
        centre = 2 * p - 1
        if centre == 0:
            return arb(0)
        if not (centre < 0 or centre > 0):
            return NAN
        sign, outside = (1, 2 * (1 - p)) if centre > 0 else (-1, 2 * p)
        if 2 * outside > 1:
            return sign * increasing_root(lambda z: _inside(df, z), sign * centre, fmpq(0), arb.pos_inf(), 0.0)
        return sign * increasing_root(lambda z: -_outside(df, z), -outside, fmpq(0), arb.pos_inf(), 0.0)
