"""Know an incomplete gamma or beta ratio that has been written out in elementary terms, by its derivative."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from symrisk.special import Special, beta_i, gamma_q
from symrisk.symbolic.algebra import Powers, linear, product, spread
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.normal import normal, normal_factors
from symrisk.symbolic.signs import NONZERO, POSITIVE


class Ratio(NamedTuple):
    """constant + factor*function."""

    constant: sp.Expr
    factor: sp.Expr
    function: Special


def as_ratio(expr: sp.Expr, t: sp.Dummy, ends: tuple[sp.Expr, sp.Expr], ctx: Context) -> Ratio | None:
    """`expr` as a ratio on the interval between `ends`, in which `ctx` has t lie."""
    if expr.has(Special, sp.Integral, sp.floor, sp.log):
        return None
    slope = derivative(expr, t)
    powers = normal_factors(slope, ctx, fully=True)[1]
    moving = {base: e for base, e in powers.items() if t in symbols_of(base) | symbols_of(e)}
    for function in _gamma_ratios(moving, t, ctx) if sp.E in moving else _beta_ratios(moving, t, ends):
        if isinstance(function, Special) and all(ctx.has(arg, POSITIVE) for arg in function.args):
            factor = product(*normal_factors(slope / derivative(function, t), ctx, fully=True)[::-1])
            if t not in symbols_of(factor) and ctx.has(factor, NONZERO):
                constant = normal(expr - factor * function, ctx, deep=True)
                if t not in symbols_of(constant):
                    return Ratio(constant, factor, function)
    return None


def _gamma_ratios(powers: Powers, t: sp.Dummy, ctx: Context) -> Iterator[sp.Expr]:
    """Q(a, k*u**c), for a derivative u**e*exp(-k*u**c) with linear u."""
    others = [(base, e) for base, e in powers.items() if base is not sp.E] or [(t, sp.S.Zero)]
    (u, e), z = others[0], -powers[sp.E].as_independent(t, as_Add=True)[1]
    if len(others) == 1 and (line := linear(u, t)):
        if own := linear(z, t):
            z = own[1] * u / line[1]
        c = normal(derivative(z, t) * u / (z * line[1]), ctx)
        if t not in symbols_of(c) | symbols_of(e):
            yield gamma_q(spread((e + 1) / c), z)


def _beta_ratios(powers: Powers, t: sp.Dummy, ends: tuple[sp.Expr, sp.Expr]) -> Iterator[sp.Expr]:
    """I_z(a, b), for a derivative (t - low)**(a - 1)*(high - t)**(b - 1)."""
    zeros = {spread(-line[0] / line[1]): e for base, e in powers.items() if (line := linear(base, t))}
    low, high = map(spread, ends)
    if len(powers) == 2 and zeros.keys() == {low, high} and not any(t in symbols_of(e) for e in zeros.values()):
        yield beta_i(zeros[low] + 1, zeros[high] + 1, (t - low) / (high - low))
