"""What `limits` must be told of special functions: how they behave where their derivatives do not say enough."""

from collections.abc import Callable

import sympy as sp

from symrisk.special import Phi, Phi_inv, Special, beta_i, gamma_p, gamma_p_inv, gamma_q, gamma_q_inv, student_t
from symrisk.symbolic.context import Context
from symrisk.symbolic.monomial import Unsupported
from symrisk.symbolic.signs import POSITIVE

DISCONTINUOUS = (sp.atan2, sp.arg, sp.DiracDelta, sp.KroneckerDelta)
"""Functions whose value at the limit of their arguments need not be their limit."""
REWRITTEN: dict[type, Callable[..., sp.Expr]] = {
    sp.acot: lambda z: sp.atan(1 / z),
    sp.frac: lambda z: z - sp.floor(z),
    sp.Mod: lambda z, m: z - m * sp.floor(z / m),
    sp.factorial: lambda n: sp.gamma(n + 1),
    sp.binomial: lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
}
"""Functions that are expanded through others."""


def singular_part(expr: sp.Expr, values: list[sp.Expr]) -> sp.Expr | None:
    """An elementary function that differs by o(1) from `expr`, where that tends to infinity."""
    z = expr.args[0] if isinstance(expr, sp.LambertW) else expr.args[-1]
    at = values[0] if isinstance(expr, sp.LambertW) else values[-1]
    if isinstance(expr, sp.Ei) and at == 0:
        return sp.log(sp.Abs(z)) + sp.EulerGamma
    if isinstance(expr, sp.LambertW) and (at == sp.oo or at == 0 and len(expr.args) == 2):
        size = sp.log(z if at == sp.oo else -z)
        return size - sp.log(size if at == sp.oo else -size)
    if isinstance(expr, Phi_inv) and at in (0, 1):
        size = -sp.log(z if at == 0 else 1 - z)
        return (2 * at - 1) * sp.sqrt(2 * size - sp.log(4 * sp.pi * size))
    if isinstance(expr, gamma_p_inv | gamma_q_inv) and at == isinstance(expr, gamma_p_inv) + 0:
        size = -sp.log(1 - z if at == 1 else z)
        return size + (expr.args[0] - 1) * sp.log(size) - sp.loggamma(expr.args[0])
    return expr.asymptote(at) if isinstance(expr, Special) else None


def _derivatives(expr: sp.Expr) -> sp.Expr:
    """Which derivative of loggamma this is."""
    found = expr.args[0] + 1 if isinstance(expr, sp.polygamma) else sp.S.Zero
    if not found.is_Integer or found < 0:
        raise Unsupported
    return found


def shifted_up(expr: sp.Expr) -> sp.Expr:
    """loggamma or polygamma near 0, through its value near 1."""
    z, at = sp.Dummy(positive=True), expr.args[-1]
    return expr.func(*expr.args[:-1], at + 1) - sp.log(z).diff(z, _derivatives(expr)).xreplace({z: at})


def stirling(expr: sp.Expr, count: int) -> tuple[sp.Expr, sp.Expr]:
    """`count` terms of the series of loggamma or polygamma at infinity, and the size of what is left out."""
    z, derivatives = sp.Dummy(positive=True), _derivatives(expr)
    terms = (z - sp.S.Half) * sp.log(z) - z + sp.log(2 * sp.pi) / 2
    terms += sp.Add(*(sp.bernoulli(2 * j) / (2 * j * (2 * j - 1) * z ** (2 * j - 1)) for j in range(1, count + 1)))
    at = expr.args[-1]
    return terms.diff(z, derivatives).xreplace({z: at}), at ** (-2 * count - 1 - derivatives)


def euler_maclaurin(expr: sp.Expr, count: int) -> tuple[sp.Expr, sp.Expr]:
    """The same for zeta(s, z) at a large z, with s fixed."""
    s, z = expr.args
    terms = z ** (1 - s) / (s - 1) + z**-s / 2
    for j in range(1, count + 1):
        terms += sp.bernoulli(2 * j) / sp.factorial(2 * j) * sp.rf(s, 2 * j - 1) * z ** (1 - s - 2 * j)
    return terms, z ** (-1 - s - 2 * count)


def limit_law(
    expr: sp.Expr, values: list[sp.Expr], limit_of: Callable[[sp.Expr], sp.Expr], ctx: Context
) -> sp.Expr | None:
    """The limit of a distribution function whose shape grows without bound; `values` are those of its arguments.

    Standardised, the law tends to a normal one, or with one bounded shape to a gamma law. That limit is continuous, so
    by Polya's theorem the convergence is uniform, and the standardised argument may tend to anything.
    """
    if isinstance(expr, student_t) and values[0] == sp.oo:
        return Phi(values[1])
    if not isinstance(expr, gamma_p | gamma_q | beta_i) or sp.oo not in values[:-1]:
        return None
    if not isinstance(expr, beta_i):
        a, z = expr.args
        return Phi(expr.direction * limit_of((z - a) / sp.sqrt(a)))
    a, b, z = expr.args
    if values[0] == values[1]:
        return Phi(limit_of((z * (a + b) - a) * sp.sqrt(1 / a + 1 / b)))
    if not ctx.has(shape := values[values[0] == sp.oo], POSITIVE):
        raise Unsupported
    return gamma_q(shape, limit_of(a * (1 - z))) if values[0] == sp.oo else gamma_p(shape, limit_of(b * z))
