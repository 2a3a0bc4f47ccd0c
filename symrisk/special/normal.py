"""The standard normal distribution function and its inverse."""

import sympy as sp
from flint import arb

from symrisk.errors import UndefinedError
from symrisk.numeric.functions import erfc
from symrisk.numeric.precision import Real
from symrisk.special.base import Inverse, Probability, complement_is_shorter


class Phi(Probability):
    """The standard normal distribution function, erfc(-z/sqrt(2))/2."""

    symbol = (r"\Phi", "Φ")
    scipy = "ndtr"

    @classmethod
    def eval(cls, z: sp.Expr) -> sp.Expr | None:
        if isinstance(z, Phi_inv):
            return z.args[0]
        if z.is_Mul and isinstance(-z, Phi_inv):
            return 1 - (-z).args[0]
        return {sp.oo: sp.S.One, -sp.oo: sp.S.Zero, sp.S.Zero: sp.S.Half}.get(z)

    @staticmethod
    def _ball(z: Real) -> arb:
        return erfc(-z / arb(2).sqrt()) / 2

    def slope(self) -> sp.Expr:
        return sp.exp(-(self.args[0] ** 2) / 2) / sp.sqrt(2 * sp.pi)

    def complement(self) -> sp.Expr:
        return Phi(-self.args[0])

    def solved(self, value: sp.Expr) -> sp.Expr:
        return Phi_inv(value)

    def _eval_rewrite_as_erfc(self, z: sp.Expr, **_: object) -> sp.Expr:
        return sp.erfc(-z / sp.sqrt(2)) / 2

    def _eval_rewrite_as_erf(self, z: sp.Expr, **_: object) -> sp.Expr:
        return (1 + sp.erf(z / sp.sqrt(2))) / 2


class Phi_inv(Inverse):
    """The standard normal quantile function."""

    symbol = (r"\Phi^{-1}", "Φ⁻¹")
    scipy = "ndtri"
    forward = Phi

    @classmethod
    def eval(cls, p: sp.Expr) -> sp.Expr | None:
        if isinstance(p, Phi):
            return p.args[0]
        # One of p and 1 - p is chosen for each pair, so that symmetric levels cancel exactly.
        if complement_is_shorter(p) or p.is_Rational and 0 < 2 * p < 1 and not complement_is_shorter(1 - p):
            return -cls(1 - p)
        return {sp.S.One: sp.oo, sp.S.Zero: -sp.oo, sp.S.Half: sp.S.Zero}.get(p)

    @staticmethod
    def _ball(p: Real) -> arb:
        if p < 0 or p > 1:
            raise UndefinedError(f"Phi_inv needs a level from 0 to 1, not {p}")
        root = arb(2).sqrt()
        return root * arb(2 * (1 - p)).erfcinv() if 2 * p > 1 else -root * arb(2 * p).erfcinv()

    def _eval_rewrite_as_erfinv(self, p: sp.Expr, **_: object) -> sp.Expr:
        return sp.sqrt(2) * sp.erfinv(2 * p - 1)

    _eval_rewrite_as_erf = _eval_rewrite_as_erfinv
