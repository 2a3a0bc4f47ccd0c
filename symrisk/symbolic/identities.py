"""Other ways to write a special function, or a product that holds some, among which `tidy` looks for the shortest."""

from collections.abc import Iterator
from itertools import combinations

import sympy as sp

from symrisk.special import (
    Probability,
    Special,
    Ti,
    beta_i,
    beta_i_inv,
    beta_lower,
    complete_beta,
    complete_gamma,
    gamma_p,
    gamma_q,
)
from symrisk.symbolic.algebra import Powers, multiply, spread
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.normal import normal_factors, unfold
from symrisk.symbolic.signs import NEGATIVE, NONNEGATIVE, POSITIVE
from symrisk.symbolic.size import shortest

Product = tuple[sp.Expr, Powers]

RELATED = (Probability, beta_i_inv, sp.atan, sp.asin, Ti)
"""The functions that have a mirror image."""
_CONTIGUOUS = ((1, 0), (0, 1), (-1, 0), (0, -1), (1, -1), (-1, 1))
_UNREGULARISED = {gamma_p: sp.lowergamma, gamma_q: sp.uppergamma, beta_i: beta_lower}


def mirror_image(kernel: sp.Expr, ctx: Context) -> sp.Expr | None:
    """`kernel` through the function of its kind that is small where it is large."""
    z = kernel.args[-1]
    if isinstance(kernel, Probability | beta_i_inv):
        other = 1 - kernel.complement()
    elif isinstance(kernel, sp.asin):
        other = sp.pi / 2 - sp.asin(sp.sqrt(1 - z**2)) if ctx.has(z, NONNEGATIVE) and not z.is_Symbol else None
    elif (side := {POSITIVE: 1, NEGATIVE: -1}.get(ctx.sign(z))) is None:
        other = None
    elif isinstance(kernel, sp.atan):
        other = side * sp.pi / 2 - sp.atan(1 / z)
    else:
        other = kernel.inverted() if side == 1 else None
    return None if other is None else unfold(other, ctx)


def neighbours(kernel: sp.Expr, ctx: Context) -> Iterator[sp.Expr]:
    """An incomplete gamma or beta ratio through each of those whose shapes are a step away."""
    if type(kernel) not in _UNREGULARISED or not symbols_of(kernel) or kernel.has(sp.floor):
        return
    *shapes, z = kernel.args
    if not all(ctx.has(shape, POSITIVE) for shape in shapes):
        return
    for step in ((0, -1), (1, -1), (0, 1), (-1, 1)) if isinstance(kernel, beta_i) else ((-1,), (1,)):
        moved = [shape + change for shape, change in zip(shapes, step, strict=True)]
        if all(ctx.has(shape, POSITIVE) for shape in moved):
            upward = step[-1] == 1
            gain = kernel.direction * _gain(*(shapes if upward else moved), z, trade=step[0] == -step[-1])
            yield unfold(kernel.func(*moved, z) + (-gain if upward else gain), ctx)


def contiguous(kernels: list[sp.Expr], ctx: Context) -> Iterator[dict[sp.Expr, sp.Expr]]:
    """Where two terms of (a + b)*I(a, b) = a*I(a + 1, b) + b*I(a, b + 1) occur, each through the other two.

    This is DLMF 8.17.13. It holds at a shape of 0 too, which the first step of a lattice law has.
    """
    ratios = [kernel for kernel in kernels if isinstance(kernel, beta_i)]
    for first, second in combinations(ratios, 2):
        (a, b, z), (c, d, other) = first.args, second.args
        if z != other or (steps := (c - a, d - b)) not in _CONTIGUOUS:
            continue
        a, b = a + min(steps[0], 0), b + min(steps[1], 0)
        if any(ctx.has(u, POSITIVE) and _is_shape(v, ctx) for u, v in ((a, b), (b, a))):
            weights = {beta_i(a, b, z): -a - b, beta_i(a + 1, b, z): a, beta_i(a, b + 1, z): b}
            for kernel in (first, second):
                if kernel == beta_i(a, b, z) or kernel in weights and ctx.has(weights[kernel], POSITIVE):
                    rest = sp.Add(*(weight * ratio for ratio, weight in weights.items() if ratio != kernel))
                    yield {kernel: unfold(-rest / weights[kernel], ctx)}


def _is_shape(shape: sp.Expr, ctx: Context) -> bool:
    return ctx.has(shape, NONNEGATIVE) or bool(shape.is_integer) and ctx.has(shape + 1, POSITIVE)


def _gain(*args: sp.Expr, trade: bool) -> sp.Expr:
    """What a ratio gains as its last shape rises by 1, while in a `trade` its first shape falls by 1."""
    if len(args) == 2:
        a, z = args
        return -(z**a) * sp.exp(-z) / complete_gamma(a + 1)
    a, b, z = args
    return z ** (a - int(trade)) * (1 - z) ** b / (b * complete_beta(a, b))


def named_products(coefficient: sp.Expr, powers: Powers, ctx: Context) -> Iterator[Product]:
    """The product with some of its factors taken into one named function."""
    yield from _with_gammas_joined(coefficient, powers, ctx)
    gammas = [base for base, e in powers.items() if isinstance(base, sp.gamma) and e.is_Integer]
    for first, second in combinations(gammas, 2):
        if first.args[0] + second.args[0] == 1 and powers[first] == powers[second]:
            sine = sp.sin(sp.pi * shortest(first.args + second.args, ctx))
            yield coefficient, _times(powers, {first: -1, second: -1, sp.pi: 1, sine: -1}, powers[first])
    for base, times in ((base, e) for base, e in powers.items() if e.is_Integer):
        if isinstance(base, sp.sin) and powers.get(cosine := sp.cos(angle := base.args[0])) in (times, -times):
            if powers[cosine] == times:
                yield coefficient / 2**times, _times(powers, {base: -1, cosine: -1, sp.sin(2 * angle): 1}, times)
            else:
                quotient = {sp.tan(angle): 1} if times > 0 else {sp.cot(angle): -1}
                yield coefficient, _times(powers, {base: -1, cosine: 1} | quotient, times)
        if base.is_Add and len(base.args) == 2 and sp.E in powers:
            yield from _hyperbolic(coefficient, powers, base)


def _hyperbolic(coefficient: sp.Expr, powers: Powers, base: sp.Expr) -> Iterator[Product]:
    """exp(u) + exp(v) is 2*exp((u + v)/2)*cosh((u - v)/2), and likewise for their difference."""
    (first, u), (second, v) = (term.as_coeff_Mul() for term in base.args)
    if abs(first) == abs(second) and all(term == 1 or isinstance(term, sp.exp) for term in (u, v)):
        u, v = (sp.S.Zero if term == 1 else term.args[0] for term in (u, v))
        sign, wave = (sp.cosh if first == second else sp.sinh)(spread((u - v) / 2)).as_coeff_Mul()
        other = _times(powers, {base: -1, wave: 1, sp.E: (u + v) / 2}, powers[base])
        if symbols_of(wave) and symbols_of(wave) - symbols_of(spread(other.get(sp.E, sp.S.Zero))):
            yield coefficient * (2 * first * sign) ** powers[base], other


def _with_gammas_joined(coefficient: sp.Expr, powers: Powers, ctx: Context) -> Iterator[Product]:
    gammas = [base.args[0] for base in powers if isinstance(base, sp.gamma)]
    named = [sp.gamma(a + k) for a in gammas for k in (1, -1) if not a.is_Rational and ctx.has(a + k, POSITIVE)]
    seconds = [*gammas, sp.S.Half] if sp.pi in powers else gammas
    named += [sp.beta(a + j, b) for a in gammas for b in seconds for j in (0, 1) if len(gammas) > 1][:18]
    named += [_UNREGULARISED[type(base)](*base.args) for base in powers if gammas and type(base) in _UNREGULARISED]
    for kernel in named:
        if isinstance(kernel, sp.gamma | sp.beta | sp.uppergamma | sp.lowergamma | beta_lower):
            scale, parts = normal_factors(kernel, ctx)
            shared = [base for base in parts if isinstance(base, sp.gamma | Special)]
            ratios = [powers.get(base, sp.S.Zero) / parts[base] for base in shared]
            if ratios and all(ratio.is_Rational and ratio * ratios[0] > 0 for ratio in ratios):
                times = sp.sign(ratios[0]) * max(min(map(abs, ratios)) // 1, 1)
                inverse = {base: -e for base, e in parts.items()}
                yield coefficient / scale**times, _times(powers, inverse | {kernel: 1}, times)


def _times(powers: Powers, more: dict, times: sp.Expr) -> Powers:
    other = dict(powers)
    multiply(other, {base: sp.S(e) for base, e in more.items()}, times)
    return other
