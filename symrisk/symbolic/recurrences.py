"""Recurrences that take the gamma function, and the ratios built on it, to one representative of their shapes."""

import sympy as sp

from symrisk.special import beta_i, complete_beta, complete_gamma, gamma_p, student_t
from symrisk.special.beta import binomial_tail
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import spread
from symrisk.symbolic.context import Context
from symrisk.symbolic.signs import NEGATIVE, NONZERO, POSITIVE

LONGEST_SHIFT = 24
_MOST_EXACT_BITS = 100_000


def _whole_part(argument: sp.Expr) -> int:
    """The n for which argument - n is the representative of its class: in (0, 1], or with a constant in [0, 1)."""
    constant = argument.as_coeff_Add(rational=True)[0]
    whole = int(sp.ceiling(constant)) - 1 if argument.is_Rational else int(sp.floor(constant))
    return whole if abs(whole) <= LONGEST_SHIFT else 0


def shifted_gamma(argument: sp.Expr, ctx: Context, deep: bool) -> sp.Expr:
    """gamma(a + n) through gamma(a), as far as the factors between them cannot vanish."""
    factor, whole = sp.S.One, _whole_part(argument)
    while whole > 0 and ctx.has(argument - 1, POSITIVE):
        argument, whole = argument - 1, whole - 1
        factor *= argument
    while whole < 0 and ctx.has(argument, NONZERO):
        factor /= argument
        argument, whole = argument + 1, whole + 1
    if deep and not argument.is_Rational and ctx.has(argument, NEGATIVE) and ctx.has(argument + 1, POSITIVE):
        return factor * complete_gamma(argument + 1) / argument  # as it is written where it is known to be positive
    return factor * complete_gamma(argument)


def reflected_gamma(z: sp.Expr, ctx: Context) -> sp.Expr:
    """gamma(z), through gamma(1 - z) if that is the representative."""
    mirrored = spread(1 - z)
    if precedes((mirrored,), (z,)) and ctx.has(z, POSITIVE) and ctx.has(mirrored, POSITIVE):
        return sp.pi / (sp.sin(spread(sp.pi * mirrored)) * sp.gamma(mirrored))
    return sp.gamma(z)


def precedes(first: tuple[sp.Expr, ...], second: tuple[sp.Expr, ...]) -> bool:
    """Whether the first arguments are the simpler ones, in a fixed order."""

    def key(args: tuple[sp.Expr, ...]) -> tuple:
        main = spread(args[-1])
        return sp.count_ops(main), main.sort_key(), [arg.sort_key() for arg in args[:-1]]

    return key(first) < key(second)


def by_recurrence(expr: sp.Expr, ctx: Context) -> sp.Expr | None:
    """One step towards the representative parameters."""
    if isinstance(expr, gamma_p):
        a, z = expr.args
        if _whole_part(a) > 0 and ctx.has(a - 1, POSITIVE):
            return gamma_p(a - 1, z) - z ** (a - 1) * sp.exp(-z) / sp.gamma(a)
        if _whole_part(a) < 0:
            return gamma_p(a + 1, z) + z**a * sp.exp(-z) / sp.gamma(a + 1)
        return sp.erf(sp.sqrt(z)) if a == sp.S.Half else None
    if isinstance(expr, student_t):
        df, z = expr.args
        if df.is_Integer and 0 < df <= LONGEST_SHIFT:
            return _elementary_student(int(df), z)
        side = signs.AS_NUMBER.get(ctx.sign(z))
        return None if side is None else (1 + side - side * beta_i(df / 2, sp.S.Half, df / (df + z**2))) / 2
    if isinstance(expr, beta_i):
        a, b, z = expr.args
        if a.is_Integer and b.is_Integer and z.is_Rational and (a + b) * z.q.bit_length() <= _MOST_EXACT_BITS:
            return binomial_tail(a, b, z)

        def edge(c: sp.Expr, d: sp.Expr) -> sp.Expr:
            return z**c * (1 - z) ** d / complete_beta(c, d)

        if _whole_part(a) > 0 and ctx.has(a - 1, POSITIVE):
            return beta_i(a - 1, b, z) - edge(a - 1, b) / (a - 1)
        if _whole_part(a) < 0:
            return beta_i(a + 1, b, z) + edge(a, b) / a
        if _whole_part(b) > 0 and ctx.has(b - 1, POSITIVE):
            return beta_i(a, b - 1, z) + edge(a, b - 1) / (b - 1)
        if _whole_part(b) < 0:
            return beta_i(a, b + 1, z) - edge(a, b) / b
    return None


def _elementary_student(df: int, z: sp.Expr) -> sp.Expr:
    """Student's distribution function, by the reduction formula for the integral of a power of the cosine."""
    sine, cosine = z / sp.sqrt(df + z**2), sp.sqrt(df) / sp.sqrt(df + z**2)
    total, term = (sp.atan(z / sp.sqrt(df)) / sp.pi, sine * cosine / sp.pi) if df % 2 else (sp.S.Zero, sine / 2)
    for k in range(df % 2, df - 1, 2):
        total, term = total + term, term * cosine**2 * (k + 1) / (k + 2)
    return sp.S.Half + total
