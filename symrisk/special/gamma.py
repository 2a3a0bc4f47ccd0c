"""The regularised incomplete gamma functions P(a, z) and Q(a, z), for a > 0, and their inverses in z."""

from functools import lru_cache

import sympy as sp
from flint import arb, fmpq

from symrisk.errors import UndefinedError
from symrisk.numeric.incomplete import gamma_ratio
from symrisk.numeric.precision import Real
from symrisk.numeric.roots import increasing_root
from symrisk.special.base import Inverse, Probability, Special, complement_is_shorter
from symrisk.special.shapes import Shaped

_LONGEST_SUM = 12
_LONGEST_PRODUCT = 32


def _upper_at(a: sp.Expr, z: sp.Expr) -> sp.Expr | None:
    """Q(a, z), where it is elementary at sight."""
    if isinstance(z, gamma_p_inv | gamma_q_inv) and z.args[0] == a:
        return z.args[1] if isinstance(z, gamma_q_inv) else 1 - z.args[1]
    if a == 0:  # all the mass is at 0
        return sp.S.Zero
    if z in (0, sp.oo):
        return sp.S.One if z == 0 else sp.S.Zero
    if a.is_Integer and z.is_Rational and 0 < a <= _LONGEST_SUM and z.p.bit_length() + z.q.bit_length() < 32:
        return sp.exp(-z) * sp.Add(*(z**k / sp.factorial(k) for k in range(a)))
    return sp.exp(-z) if a == 1 else None


def _solve(a: Real, lower: Real, upper: Real) -> arb:
    """The z with P(a, z) = lower and Q(a, z) = upper, found through the smaller of the two."""
    if lower < 0 or upper < 0 or a <= 0:
        raise UndefinedError("the inverse gamma ratio needs a positive shape and a level from 0 to 1")
    start = float(arb(a).log())
    if lower < upper:
        return increasing_root(lambda z: gamma_ratio(a, z, False), lower, fmpq(0), arb.pos_inf(), start)
    return increasing_root(lambda z: -gamma_ratio(a, z, True), -upper, fmpq(0), arb.pos_inf(), start)


class gamma_p(Shaped, Probability):
    """P(a, z) = lowergamma(a, z)/gamma(a), the distribution function of the standard gamma law."""

    symbol = ("P", "P")
    scipy = "gammainc"

    @classmethod
    def eval(cls, a: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        upper = _upper_at(a, z)
        # Far below the mode the elementary form would cancel, and SymPy's own evalf would lose its digits.
        return None if upper is None or a != 1 and z.is_Rational and 0 < z < a / 8 else 1 - upper

    @staticmethod
    def _ball(a: Real, z: Real) -> arb:
        return gamma_ratio(a, z, False)

    def slope(self) -> sp.Expr:
        a, z = self.args
        return z ** (a - 1) * sp.exp(-z) / complete_gamma(a)

    def complement(self) -> sp.Expr:
        return gamma_q(*self.args)

    def solved(self, value: sp.Expr) -> sp.Expr:
        return gamma_p_inv(self.args[0], value)

    def _eval_rewrite_as_uppergamma(self, a: sp.Expr, z: sp.Expr, **_: object) -> sp.Expr:
        return 1 - sp.uppergamma(a, z) / sp.gamma(a)

    def _eval_rewrite_as_lowergamma(self, a: sp.Expr, z: sp.Expr, **_: object) -> sp.Expr:
        return sp.lowergamma(a, z) / sp.gamma(a)


class gamma_q(Shaped, Probability):
    """Q(a, z) = uppergamma(a, z)/gamma(a), the survival function of the standard gamma law."""

    symbol = ("Q", "Q")
    scipy = "gammaincc"
    direction = -1

    @classmethod
    def eval(cls, a: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        return _upper_at(a, z)

    @staticmethod
    def _ball(a: Real, z: Real) -> arb:
        return gamma_ratio(a, z, True)

    def slope(self) -> sp.Expr:
        return -gamma_p(*self.args, evaluate=False).slope()

    def complement(self) -> sp.Expr:
        return gamma_p(*self.args)

    def solved(self, value: sp.Expr) -> sp.Expr:
        return gamma_q_inv(self.args[0], value)

    def _eval_rewrite_as_uppergamma(self, a: sp.Expr, z: sp.Expr, **_: object) -> sp.Expr:
        return sp.uppergamma(a, z) / sp.gamma(a)


class gamma_p_inv(Inverse):
    """The z with P(a, z) = p."""

    symbol = ("P^{-1}", "P⁻¹")
    scipy = "gammaincinv"
    bounds = (sp.S.Zero, sp.oo)
    forward = gamma_p

    @classmethod
    def eval(cls, a: sp.Expr, p: sp.Expr) -> sp.Expr | None:
        if isinstance(p, gamma_p) and p.args[0] == a:
            return p.args[1]
        if a == 1 or p in (0, 1) or complement_is_shorter(p):
            return gamma_q_inv(a, 1 - p)
        return None

    @staticmethod
    def _ball(a: Real, p: Real) -> arb:
        return _solve(a, p, 1 - p)


class gamma_q_inv(Inverse):
    """The z with Q(a, z) = q."""

    symbol = ("Q^{-1}", "Q⁻¹")
    scipy = "gammainccinv"
    bounds = (sp.S.Zero, sp.oo)
    direction = -1
    forward = gamma_q

    @classmethod
    def eval(cls, a: sp.Expr, q: sp.Expr) -> sp.Expr | None:
        if isinstance(q, gamma_q) and q.args[0] == a:
            return q.args[1]
        if q in (0, 1):
            return sp.oo if q == 0 else sp.S.Zero
        if a == 1:
            return -sp.log(q)
        return gamma_p_inv(a, 1 - q) if complement_is_shorter(q) else None

    @staticmethod
    def _ball(a: Real, q: Real) -> arb:
        return _solve(a, 1 - q, q)


def complete_gamma(a: sp.Expr) -> sp.Expr:
    """gamma(a), left by name where SymPy would write out a factorial of hundreds of digits."""
    return large_gamma(a) if a.is_Rational and a > large_gamma.above else sp.gamma(a)


@lru_cache(maxsize=8192)
def with_large_gammas_related(expr: sp.Expr) -> sp.Expr:
    """`expr` with gamma(a + n) written through gamma(a) wherever both occur, so that their quotient is a number."""
    if not expr.has(large_gamma, sp.gamma):
        return expr
    lowest: list[sp.Expr] = []
    changes = {}
    for a in sorted(node.args[0] for node in expr.atoms(large_gamma, sp.gamma) if node.args[0].is_Rational):
        base = next((b for b in lowest if (a - b).is_Integer and a - b <= _LONGEST_PRODUCT), None)
        if base is None:
            lowest.append(a)
        else:
            changes[complete_gamma(a)] = sp.rf(base, a - base) * complete_gamma(base)
    return expr.xreplace(changes)


def with_factorials(expr: sp.Expr) -> sp.Expr:
    """`expr` with the large gammas written out that may cancel against a factorial, which SymPy always writes out."""
    near = (node for node in expr.atoms(large_gamma) if node.args[0].is_Rational and node.args[0].q <= 2)
    return expr.xreplace({node: sp.gamma(*node.args) for node in near if node.args[0] <= node.above + _LONGEST_PRODUCT})


class large_gamma(Special):
    """The gamma function at a large number."""

    symbol = (r"\Gamma", "Γ")
    scipy = "gamma"
    bounds = (sp.S.Zero, sp.oo)
    direction = 0
    above = 40

    @staticmethod
    def _ball(a: Real) -> arb:
        return arb(a).gamma()

    def slope(self) -> sp.Expr:
        return self * sp.digamma(self.args[0])

    def _eval_rewrite_as_gamma(self, a: sp.Expr, **_: object) -> sp.Expr:
        return sp.gamma(a)
