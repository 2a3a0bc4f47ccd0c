"""The incomplete beta function, its ratio I_z(a, b), and the inverse of that ratio in z."""

from typing import Any

import sympy as sp
from flint import arb, fmpq

from symrisk.errors import UndefinedError
from symrisk.numeric.incomplete import beta_ratio
from symrisk.numeric.precision import Real
from symrisk.numeric.roots import increasing_root
from symrisk.special.base import Inverse, Probability, Special
from symrisk.special.gamma import complete_gamma
from symrisk.special.shapes import Shaped

_SHORT_BITS = 400


def complete_beta(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    """B(a, b), through gamma functions."""
    return complete_gamma(a) * complete_gamma(b) / complete_gamma(a + b)


def binomial_tail(a: sp.Integer, b: sp.Integer, z: sp.Rational) -> sp.Rational:
    """I_z(a, b) exactly, as the chance of at least a successes in a + b - 1 trials."""
    trials, wins, losses = int(a + b - 1), z.p, z.q - z.p
    total, term = 0, wins**trials
    for k in range(trials, int(a) - 1, -1):
        total, term = total + term, term * k * losses // ((trials - k + 1) * wins)
    return sp.Rational(total, z.q**trials)


def _subscripted(function: Special, printer: Any, exp: str | None = None) -> str:
    a, b, z = map(printer._print, function.args)
    text = rf"{function.symbol[0]}_{{{z}}}\left({a}, {b}\right)"
    return text if exp is None else f"{text}^{{{exp}}}"


def _solve(a: Real, b: Real, lower: Real, upper: Real) -> arb:
    """The z with I_z(a, b) = lower = 1 - upper, found through the smaller of the two."""
    start = float(arb(a / b).log())
    if upper < lower:
        return increasing_root(lambda z: -beta_ratio(b, a, 1 - z), -upper, fmpq(0), fmpq(1), start)
    return increasing_root(lambda z: beta_ratio(a, b, z), lower, fmpq(0), fmpq(1), start)


class beta_i(Shaped, Probability):
    """I_z(a, b), the distribution function of the beta law, called as beta_i(a, b, z)."""

    symbol = ("I", "I")
    scipy = "betainc"
    _latex = _subscripted

    @classmethod
    def eval(cls, a: sp.Expr, b: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if isinstance(z, beta_i_inv) and z.args[:2] == (a, b):
            return z.args[2]
        if z.is_Add and isinstance(1 - z, beta_i_inv) and (1 - z).args[:2] == (b, a):
            return 1 - (1 - z).args[2]
        if 0 in (a, b):  # all the mass is at one end
            return sp.S.One if a == 0 else sp.S.Zero
        if z in (0, 1) or a == b and z == sp.S.Half:
            return z
        if a.is_Integer and b.is_Integer and z.is_Rational and (a + b) * z.q.bit_length() <= _SHORT_BITS:
            return binomial_tail(a, b, z)
        if 1 in (a, b) and not (z.is_Rational and (a * b).is_Rational and a * b > _SHORT_BITS):
            return z**a if b == 1 else 1 - (1 - z) ** b
        return None

    @staticmethod
    def _ball(a: Real, b: Real, z: Real) -> arb:
        return beta_ratio(a, b, z)

    def slope(self) -> sp.Expr:
        a, b, z = self.args
        return z ** (a - 1) * (1 - z) ** (b - 1) / complete_beta(a, b)

    def complement(self) -> sp.Expr:
        a, b, z = self.args
        return beta_i(b, a, 1 - z)

    def solved(self, value: sp.Expr) -> sp.Expr:
        return beta_i_inv(*self.args[:2], value)

    def _eval_rewrite_as_betainc(self, a: sp.Expr, b: sp.Expr, z: sp.Expr, **_: object) -> sp.Expr:
        return sp.betainc_regularized(a, b, 0, z)


class beta_i_inv(Inverse):
    """The z with I_z(a, b) = p, called as beta_i_inv(a, b, p)."""

    symbol = ("I^{-1}", "I⁻¹")
    scipy = "betaincinv"
    bounds = (sp.S.Zero, sp.S.One)
    forward = beta_i
    _latex = _subscripted

    @classmethod
    def eval(cls, a: sp.Expr, b: sp.Expr, p: sp.Expr) -> sp.Expr | None:
        if isinstance(p, beta_i) and p.args[:2] == (a, b):
            return p.args[2]
        if p in (0, 1) or a == b and p == sp.S.Half:
            return p
        return p ** (1 / a) if b == 1 else 1 - (1 - p) ** (1 / b) if a == 1 else None

    @staticmethod
    def _ball(a: Real, b: Real, p: Real) -> arb:
        if p < 0 or p > 1 or a <= 0 or b <= 0:
            raise UndefinedError("the inverse beta ratio needs positive shapes and a level from 0 to 1")
        # A root next to 1 is found as its distance from 1, which may be far below the working precision.
        if beta_ratio(a, b, fmpq(1, 2)) < p or beta_ratio(b, a, fmpq(1, 2)) > 1 - p:
            return 1 - _solve(b, a, 1 - p, p)
        return _solve(a, b, p, 1 - p)

    def complement(self) -> sp.Expr:
        """1 minus this, written without the subtraction."""
        a, b, p = self.args
        return beta_i_inv(b, a, 1 - p)


class beta_lower(Shaped, Special):
    """B_z(a, b), the integral of t**(a - 1)*(1 - t)**(b - 1) from 0 to z, for a > 0 and any real b."""

    symbol = (r"\mathrm{B}", "B")
    bounds = (sp.S.Zero, sp.oo)
    _latex = _subscripted

    @classmethod
    def eval(cls, a: sp.Expr, b: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        if z == 1 and b.is_number:
            return complete_beta(a, b) if b.is_positive else sp.oo
        return sp.S.Zero if z == 0 else None

    @staticmethod
    def _ball(a: Real, b: Real, z: Real) -> arb:
        if b > 0:
            return beta_ratio(a, b, z) * arb(a).gamma() * arb(b).gamma() * arb(a + b).rgamma()
        return arb(z).beta_lower(arb(a), arb(b))

    def slope(self) -> sp.Expr:
        a, b, z = self.args
        return z ** (a - 1) * (1 - z) ** (b - 1)

    def _eval_rewrite_as_betainc(self, a: sp.Expr, b: sp.Expr, z: sp.Expr, **_: object) -> sp.Expr:
        return sp.betainc(a, b, 0, z)

    def _numpycode(self, printer: Any) -> str:
        a, b, z = (f"({printer._print(arg)})" for arg in self.args)
        return f"({z}**{a}/{a}*{printer._module_format('scipy.special.hyp2f1')}({a}, 1 - {b}, {a} + 1, {z}))"
