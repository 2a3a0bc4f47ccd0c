"""The sign of a formula that has been read, by arguments none of which rests on quadrature."""

from functools import partial, reduce
from itertools import groupby
from math import lcm
from operator import itemgetter, or_

import sympy as sp

from symrisk.claims.identity import isolations, masked, vanishes, vanishes_between
from symrisk.errors import UndecidedError
from symrisk.numeric.value import is_estimated
from symrisk.special import Inverse, Probability, Root
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import linear, product
from symrisk.symbolic.bisection import Bisection, merged
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import compare, same, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.inverse import invert
from symrisk.symbolic.limits import ABOVE, BELOW, NoLimit, is_infinite, limit
from symrisk.symbolic.normal import normal, normal_factors, unfold
from symrisk.symbolic.signs import ANY, ZERO, Sign
from symrisk.symbolic.steps import Crossing
from symrisk.symbolic.zeros import ZerosUnknown, signed

Parts = list[tuple[sp.Expr, sp.Expr, Sign]]

_FEW_BOXES, _MANY_BOXES = 50, 1500
_CALLS_FOR_ZEROS = 700_000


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


def signs_between(gap: sp.Expr, t: sp.Dummy, ends: tuple[sp.Expr, ...], ctx: Context, wanted: Sign = ANY) -> Parts:
    """An interval as open parts and the points between them, each with the signs that a smooth function has there.

    The search may stop at a part whose sign is not `wanted`; the whole interval then follows it, with any sign.
    """
    low, high = ends
    inside = ctx.within(t, low, high)
    if vanishes_between(gap, t, low, high, ctx):
        return [(low, high, ZERO)]
    if is_estimated(gap) and is_estimated(gap := normal(gap, inside)):
        return [(low, high, _with_integrals(gap, t, low, high, ctx))]
    # Factors that hold only parameters leave the zeros where they are.
    coefficient, powers = normal_factors(gap, inside, fully=True)
    fixed = {base: e for base, e in powers.items() if t not in symbols_of(base) | symbols_of(e) and symbols_of(base)}
    if fixed:
        factor = signs.OF_NUMBER[compare(product(fixed), sp.S.Zero, ctx)]
        core = product({base: e for base, e in powers.items() if base not in fixed}, coefficient)
        parts = (
            signs_between(core, t, ends, ctx, signs.times(wanted, factor)) if factor != ZERO else [(low, high, ZERO)]
        )
        return [(a, b, signs.times(sign, factor)) for a, b, sign in parts]
    for reduction in (_without_inverse, _over_one_period):
        if (reduced := reduction(gap, t, low, high, ctx, wanted)) is not None:
            return reduced
    if symbols_of(gap) != {t} or symbols_of(low) | symbols_of(high) or gap.is_rational_function(t):
        return _by_zeros(gap, t, low, high, ctx)
    bisection = Bisection(t, low, high, ctx)
    quick = _by_bisection(gap, bisection, wanted, _FEW_BOXES)
    if quick[0][2] != ANY and (not quick[0][2] & wanted or all(sign != ANY for *_, sign in quick)):
        return quick
    exact = attempt(partial(_by_zeros, gap, t, low, high, ctx), _CALLS_FOR_ZEROS)
    return exact or _by_bisection(gap, bisection, wanted, _MANY_BOXES)


def _by_zeros(gap: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> Parts:
    found = signed(gap, t, low, high, ctx)
    return [part for a, b, sign in found for part in ((a, a, ZERO), (a, b, signs.OF_NUMBER[sign]))][1:]


def _by_bisection(gap: sp.Expr, bisection: Bisection, wanted: Sign, most: int) -> Parts:
    boxes, found, ctx = [], Parts(), bisection.ctx
    for box in bisection.parts(gap, most):
        if box.before == box.after and not signs.OF_NUMBER[box.before] & wanted:
            return [(box.low, box.high, signs.OF_NUMBER[box.before]), (bisection.low, bisection.high, ANY)]
        boxes.append(box)
    for a, b, before, after in merged(boxes):
        if before == after:
            found.append((a, b, signs.OF_NUMBER[before]))
        else:
            zero = normal(invert(gap, bisection.variable, a, b, sp.S.Zero, ctx, rising=after == 1), ctx)
            found += [(a, zero, signs.OF_NUMBER[before]), (zero, zero, ZERO), (zero, b, signs.OF_NUMBER[after])]
    runs = (list(run) for _, run in groupby(found, key=itemgetter(2)))
    return [(run[0][0], run[-1][1], run[0][2]) for run in runs]


def _over_one_period(
    gap: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, wanted: Sign
) -> Parts | None:
    """On an unbounded interval a periodic function has the signs that it has over any stretch of two periods."""
    waves = [node for node in gap.atoms(sp.sin, sp.cos) if t in symbols_of(node)]
    if not waves or not (is_infinite(low) or is_infinite(high)):
        return None
    rates = [derivative(wave.args[0], t) for wave in waves]
    if t in symbols_of(gap.xreplace(dict.fromkeys(waves, sp.Dummy()))) or symbols_of(rates[0]):
        return None
    if not all((rate / rates[0]).is_Rational for rate in rates):
        return None
    length = 4 * sp.pi * lcm(*((rate / rates[0]).q for rate in rates)) / abs(rates[0])
    start = low if not is_infinite(low) else -length / 2 if is_infinite(high) else high - length
    parts = signs_between(gap, t, (start, start + length), ctx, wanted)
    return [*(part for part in parts if not part[2] & wanted), (low, high, reduce(or_, (part[2] for part in parts)))]


def _without_inverse(
    gap: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, wanted: Sign
) -> Parts | None:
    """Take the value of an inverse function as the variable: with z = Phi_inv(t), t is Phi(z)."""
    gap = unfold(gap, ctx.within(t, low, high), True)
    nodes = [node for node in gap.atoms(Inverse, Root, sp.LambertW) if t in symbols_of(node)]
    if len(nodes) != 1 or isinstance(nodes[0], Crossing):
        return None
    (node,) = nodes
    place = 0 if isinstance(node, sp.LambertW) else len(node.args) - 1
    line = linear(node.args[place], t)
    if line is None or any(t in symbols_of(arg) for k, arg in enumerate(node.args) if k != place):
        return None
    if isinstance(node, Root):
        forward = node.args[0].xreplace({node.args[1]: t})
    else:
        forward = t * sp.exp(t) if isinstance(node, sp.LambertW) else node.solved(t)
    back = (forward - line[0]) / line[1]
    try:
        ends = [_value_of(node, t, low, ABOVE, ctx), _value_of(node, t, high, BELOW, ctx)]
        order = compare(ends[1], ends[0], ctx)
        plain = gap.xreplace({node: t, t: back})
        # The two tails of a law are one kernel to the algebra, but 1 - F(z) cancels in the numbers.
        tails = {1 - kernel: kernel.complement() for kernel in plain.atoms(Probability)}
        parts = signs_between(plain.xreplace(tails), t, tuple(ends[::order]), ctx, wanted)
    except (NoLimit, ZerosUnknown):
        return None
    places = dict(zip(ends, (low, high), strict=True))
    places |= {z: back.xreplace({t: z}) for part in parts for z in part[:2] if z not in places}
    return [(places[a], places[b], sign) if order > 0 else (places[b], places[a], sign) for a, b, sign in parts]


def _value_of(node: sp.Expr, t: sp.Dummy, end: sp.Expr, side: int, ctx: Context) -> sp.Expr:
    """The limit of an inverse function; a root tends to an end of its range where its level runs out."""
    if isinstance(node, Root):
        body, variable, low, high, level = node.args
        inner, value = sp.Dummy("u", real=True), limit(level, t, end, side, ctx)
        for edge, towards in ((low, ABOVE), (high, BELOW)):
            if same(limit(body.xreplace({variable: inner}), inner, edge, towards, ctx), value, ctx):
                return edge
    return limit(node, t, end, side, ctx)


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
