"""The sign of a formula that has been read, by arguments none of which rests on quadrature."""

from itertools import groupby
from operator import itemgetter

import sympy as sp

from symrisk.claims.identity import isolations, masked, vanishes, vanishes_between
from symrisk.errors import UndecidedError
from symrisk.numeric.value import is_estimated
from symrisk.special import Inverse, Root
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import linear, product
from symrisk.symbolic.bisection import Bisection, merged
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import compare, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.inverse import invert
from symrisk.symbolic.limits import ABOVE, BELOW, NoLimit, is_infinite, limit
from symrisk.symbolic.normal import normal, normal_factors, unfold
from symrisk.symbolic.signs import ANY, ZERO, Sign
from symrisk.symbolic.zeros import ZerosUnknown, signed

Parts = list[tuple[sp.Expr, sp.Expr, Sign]]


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


def signs_between(gap: sp.Expr, t: sp.Dummy, ends: tuple[sp.Expr, ...], ctx: Context) -> Parts:
    """An interval as open parts and the points between them, each with the signs that a smooth function has there."""
    low, high = ends
    inside = ctx.within(t, low, high)
    if vanishes_between(gap, t, low, high, ctx):
        return [(low, high, ZERO)]
    if is_estimated(gap) and is_estimated(gap := normal(gap, inside)):
        return [(low, high, _with_integrals(gap, t, low, high, ctx))]
    if (parts := _without_inverse(gap, t, low, high, ctx)) is not None:
        return parts
    # Factors that hold only parameters leave the zeros where they are.
    coefficient, powers = normal_factors(gap, inside, fully=True)
    fixed = {base: e for base, e in powers.items() if t not in symbols_of(base) | symbols_of(e) and symbols_of(base)}
    core = product({base: e for base, e in powers.items() if base not in fixed}, coefficient) if fixed else gap
    if symbols_of(core) == {t} and not symbols_of(low) | symbols_of(high) and not core.is_rational_function(t):
        factor = signs.OF_NUMBER[compare(product(fixed), sp.S.Zero, ctx)]
        parts = [(a, b, signs.times(sign, factor)) for a, b, sign in _by_bisection(core, t, low, high, ctx)]
        if factor == ZERO:
            return [(low, high, ZERO)]
        if all(sign != ANY for *_, sign in parts):
            return parts
    try:
        found = signed(gap, t, low, high, ctx)
    except ZerosUnknown:
        return parts or [(low, high, ANY)]
    return [part for a, b, sign in found for part in ((a, a, ZERO), (a, b, signs.OF_NUMBER[sign]))][1:]


def _by_bisection(gap: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> Parts:
    found: Parts = []
    for a, b, before, after in merged(list(Bisection(t, low, high, ctx).parts(gap))):
        if before == after:
            found.append((a, b, signs.OF_NUMBER[before]))
        else:
            zero = normal(invert(gap, t, a, b, sp.S.Zero, ctx, rising=after == 1), ctx)
            found += [(a, zero, signs.OF_NUMBER[before]), (zero, zero, ZERO), (zero, b, signs.OF_NUMBER[after])]
    runs = (list(run) for _, run in groupby(found, key=itemgetter(2)))
    return [(run[0][0], run[-1][1], run[0][2]) for run in runs]


def _without_inverse(gap: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> Parts | None:
    """Take the value of an inverse function as the variable: with z = Phi_inv(t), t is Phi(z)."""
    gap = unfold(gap, ctx.within(t, low, high), True)
    nodes = [node for node in gap.atoms(Inverse, Root, sp.LambertW) if t in symbols_of(node)]
    if len(nodes) != 1:
        return None
    (node,) = nodes
    level = node.args[0 if isinstance(node, sp.LambertW) else -1]
    line = linear(level, t)
    if line is None or t in symbols_of(node.xreplace({level: sp.Dummy()})) or symbols_of(line[1]):
        return None
    if isinstance(node, Root):
        forward = node.args[0].xreplace({node.args[1]: t})
    else:
        forward = t * sp.exp(t) if isinstance(node, sp.LambertW) else node.solved(t)
    back = (forward - line[0]) / line[1]
    try:
        ends = [limit(node, t, low, ABOVE, ctx), limit(node, t, high, BELOW, ctx)]
    except NoLimit:
        return None
    order = compare(ends[1], ends[0], ctx)
    places = dict(zip(ends, (low, high), strict=True))
    parts = signs_between(gap.xreplace({node: t, t: back}), t, tuple(ends[::order]), ctx)[::order]
    if any(sign == ANY for *_, sign in parts):
        return None
    return [(*(places[z] if z in places else back.xreplace({t: z}) for z in (a, b)[::order]), s) for a, b, s in parts]  # type: ignore[misc]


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
