"""Two ladders of functions, each rung the integral of the one below against dz/z."""

from math import comb, factorial
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from symrisk.errors import InvalidInputError, UndefinedError
from symrisk.numeric.precision import NAN, Real, epsilon, working
from symrisk.special.base import Special, subscripted

_HIGHEST_ORDER = 64


def _check_order(function: type, n: sp.Expr, lowest: int) -> None:
    if not n.is_Integer or not lowest <= n <= _HIGHEST_ORDER:
        rule = f"a whole number from {lowest} to {_HIGHEST_ORDER}"
        raise InvalidInputError(f"the order of {function.__name__} must be {rule}, not {n}")


class Ti(Special):
    """The inverse tangent integral of a whole order: each is the integral of the last against dz/z, from atan(z)."""

    symbol = (r"\mathrm{Ti}", "Ti")
    _latex = subscripted

    @classmethod
    def eval(cls, n: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        _check_order(cls, n, 1)
        if n == 1:
            return sp.atan(z)
        if z in (0, sp.oo, -sp.oo):
            return z
        if z == 1 and (n == 2 or n % 2):
            return sp.Catalan if n == 2 else _growth(int(n), sp.S.Zero) / 2
        return -cls(n, -z) if z.is_Number and z < 0 else None

    @staticmethod
    def _ball(n: Real, z: Real) -> arb:
        return acb(0, arb(z)).polylog(int(n)).imag

    def slope(self) -> sp.Expr:
        n, z = self.args
        return Ti(n - 1, z) / z

    def inverted(self) -> sp.Expr:
        """The same value through the function at 1/z, for z > 0."""
        n, z = self.args
        return _growth(int(n), sp.log(z)) + (-1) ** n * Ti(n, 1 / z)

    def asymptote(self, at: sp.Expr) -> sp.Expr | None:
        n, z = self.args
        return sp.sign(at) * _growth(int(n), sp.log(sp.sign(at) * z)) if at in (sp.oo, -sp.oo) else None

    def _eval_rewrite_as_polylog(self, n: sp.Expr, z: sp.Expr, **_: object) -> sp.Expr:
        return (sp.polylog(n, sp.I * z) - sp.polylog(n, -sp.I * z)) / (2 * sp.I)


def _growth(n: int, logarithm: sp.Expr) -> sp.Expr:
    """Ti(n, z) - (-1)**n*Ti(n, 1/z), a polynomial in log(z)."""
    terms = (
        abs(sp.euler(j)) * comb(n - 1, j) * (sp.pi / 2) ** (j + 1) * logarithm ** (n - 1 - j) for j in range(0, n, 2)
    )
    return sp.Add(*terms) / factorial(n - 1)


class expint_log(Special):
    """The generalised integro-exponential: at order n, the integral of log(t)**n*exp(-z*t)/(n!*t) over t > 1."""

    symbol = ("E_1", "E₁")
    bounds = (sp.S.Zero, sp.oo)
    direction = -1

    @classmethod
    def eval(cls, n: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        _check_order(cls, n, 0)
        return -sp.Ei(-z) if n == 0 else {sp.oo: sp.S.Zero, sp.S.Zero: sp.oo}.get(z)

    @staticmethod
    def _ball(n: Real, z: Real) -> arb:
        order, z, step = int(n), arb(z), epsilon(ctx.prec)
        if z <= 0:
            raise UndefinedError("expint_log needs a positive argument")
        if not z > 0:
            return NAN

        def quotient(at: arb, h: arb) -> arb:
            total = sum((-1) ** (order - k) * comb(order, k) * at.expint(1 - k * h) for k in range(order + 1))
            return total / (h**order * factorial(order))

        # Every derivative in s of expint(1 - s, z) is positive and falls with z, so the n-th one at s = 0 lies between
        # a backward difference at the top of the ball and a forward difference at its bottom.
        with working((order + 4) * ctx.prec):
            return quotient(z.upper(), -step).union(quotient(z.lower(), step))

    def slope(self) -> sp.Expr:
        n, z = self.args
        return -expint_log(n - 1, z) / z

    def asymptote(self, at: sp.Expr) -> sp.Expr | None:
        """The coefficient of s**(n + 1) in gamma(1 + s)/z**s."""
        n, z = self.args
        if at != 0:
            return None
        slopes = [-sp.log(z) - sp.EulerGamma, *((-1) ** k * sp.zeta(k) for k in range(2, n + 2))]
        found = [sp.S.One]
        for k in range(1, n + 2):
            found.append(sp.Add(*(slopes[j] * found[k - 1 - j] for j in range(k))) / k)
        return found[-1]

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        n, z = map(printer._print, self.args)
        return rf"E_1^{{({n})}}\left({z}\right)" + ("" if exp is None else f"^{{{exp}}}")
