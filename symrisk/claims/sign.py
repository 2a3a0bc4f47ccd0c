"""The sign of a formula that has been read, by arguments none of which rests on quadrature."""

import sympy as sp

from symrisk.claims.identity import isolations, masked, vanishes, vanishes_between
from symrisk.errors import UndecidedError
from symrisk.numeric.value import is_estimated
from symrisk.symbolic import signs
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, limit
from symrisk.symbolic.normal import normal
from symrisk.symbolic.signs import ANY, ZERO, Sign
from symrisk.symbolic.zeros import signed


def _settles(found: Sign, allowed: Sign) -> bool:
    return found in allowed or not found & allowed


def sign_in(gap: sp.Expr, allowed: Sign, ctx: Context) -> Sign:
    """The signs that `gap` may have in the context. The search stops once it is known whether they are `allowed`."""
    if is_infinite(gap):
        return ctx.sign(gap)
    plain = masked(normal(gap, ctx), ctx) if is_estimated(gap) else gap
    if not _settles(found := ctx.sign(plain), allowed):
        found = sign_of(plain, ctx)
    return found if _settles(found, allowed) or not found & ZERO or not vanishes(gap, ctx) else ZERO


def signs_between(
    gap: sp.Expr, allowed: Sign, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context
) -> list[tuple[sp.Expr, sp.Expr, Sign]]:
    """(low, high) cut into parts on each of which a smooth function has `allowed` signs only, or none of them."""
    inside = ctx.within(t, low, high)
    if vanishes_between(gap, t, low, high, ctx):
        return [(low, high, ZERO)]
    if is_estimated(gap) and is_estimated(gap := normal(gap, inside)):
        if _settles(found := _with_integrals(gap, t, low, high, ctx), allowed):
            return [(low, high, found)]
        raise UndecidedError("the sign of an unevaluated integral or sum is needed")
    return [(a, b, signs.OF_NUMBER[sign]) for a, b, sign in signed(gap, t, low, high, ctx)]


def _with_integrals(gap: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, depth: int = 2) -> Sign:
    """A function that rises from a limit of at least 0 is positive; likewise in the three other cases."""
    inside = ctx.within(t, low, high)
    found = sign_in(gap, signs.POSITIVE, inside)
    if found in signs.AS_NUMBER or t not in symbols_of(gap):
        return found
    if not is_estimated(gap):
        parts = signed(gap, t, low, high, ctx)
        return signs.OF_NUMBER[parts[0][2]] if len(parts) == 1 else ANY
    for function in isolations(gap, t, inside) if depth else ():
        try:
            slope = _with_integrals(normal(derivative(function, t), inside), t, low, high, ctx, depth - 1)
        except UndecidedError:
            continue
        for end, side in ((low, ABOVE), (high, BELOW)) if slope in signs.AS_NUMBER else ():
            try:
                edge = sign_in(limit(function, t, end, side, ctx), signs.POSITIVE, ctx)
            except UndecidedError:
                continue
            found &= signs.plus(edge, slope if side == ABOVE else signs.negated(slope))
        if found in signs.AS_NUMBER:
            break
    return found
