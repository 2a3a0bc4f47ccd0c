"""The normal form of an expression under a context, which shows zeros and gives the rules something to match.

Powers and logarithms are taken apart over factors whose sign is known, each such factor is turned so that it is
positive, and every function is rewritten in a small common set: exp, log, Phi, and the gamma and beta ratios.
"""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from symrisk.special import (
    Phi,
    Phi_inv,
    Probability,
    Root,
    Ti,
    beta_i,
    beta_i_inv,
    beta_lower,
    complete_beta,
    complete_gamma,
    gamma_p,
    gamma_p_inv,
    gamma_q,
    gamma_q_inv,
    held,
    student_t_inv,
)
from symrisk.special.gamma import with_large_gammas_related
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import Powers, factors, multiply, primes, product, split_product, spread
from symrisk.symbolic.context import Context
from symrisk.symbolic.recurrences import LONGEST_SHIFT, by_recurrence, precedes, reflected_gamma, shifted_gamma
from symrisk.symbolic.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE

_HIGHEST_SPLIT_POWER = 200
_ROOT_2 = sp.sqrt(2)

_REWRITES: dict[type, Callable[..., sp.Expr]] = {
    held: lambda z: z,
    sp.sinh: lambda z: (sp.exp(z) - sp.exp(-z)) / 2,
    sp.cosh: lambda z: (sp.exp(z) + sp.exp(-z)) / 2,
    sp.tanh: lambda z: (sp.exp(2 * z) - 1) / (sp.exp(2 * z) + 1),
    sp.coth: lambda z: (sp.exp(2 * z) + 1) / (sp.exp(2 * z) - 1),
    sp.sech: lambda z: 2 / (sp.exp(z) + sp.exp(-z)),
    sp.csch: lambda z: 2 / (sp.exp(z) - sp.exp(-z)),
    sp.atanh: lambda z: (sp.log(1 + z) - sp.log(1 - z)) / 2,
    sp.sec: lambda z: 1 / sp.cos(z),
    sp.csc: lambda z: 1 / sp.sin(z),
    sp.erf: lambda z: 2 * Phi(_ROOT_2 * z) - 1,
    sp.erfc: lambda z: 2 * Phi(-_ROOT_2 * z),
    sp.erfinv: lambda z: Phi_inv((1 + z) / 2) / _ROOT_2,
    sp.erfcinv: lambda z: -Phi_inv(z / 2) / _ROOT_2,
    sp.beta: complete_beta,
    sp.factorial: lambda n: sp.gamma(n + 1),
    sp.binomial: lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
    sp.li: lambda z: sp.Ei(sp.log(z)),
    sp.betainc_regularized: lambda a, b, low, high: beta_i(a, b, high) - beta_i(a, b, low),
    sp.betainc: lambda a, b, low, high: beta_lower(a, b, high) - beta_lower(a, b, low),
}
_DEEP_REWRITES: dict[type, Callable[..., sp.Expr]] = {
    sp.asinh: lambda z: sp.log(z + sp.sqrt(1 + z**2)),
    sp.acosh: lambda z: sp.log(z + sp.sqrt(z**2 - 1)),
    sp.acos: lambda z: sp.pi / 2 - sp.asin(z),
    sp.tan: lambda z: sp.sin(z) / sp.cos(z),
    sp.cot: lambda z: sp.cos(z) / sp.sin(z),
    gamma_q: lambda a, z: 1 - gamma_p(a, z),
}


_INVERSE_OF: dict[type, tuple[type[sp.Function], ...]] = {
    sp.atan: (sp.tan, sp.cot),
    sp.asin: (sp.sin, sp.cos),
    sp.acos: (sp.sin, sp.cos),
}
_PYTHAGORAS: dict[type, tuple[int, type]] = {
    sp.sin: (-1, sp.cos),
    sp.cos: (-1, sp.sin),
    sp.tan: (1, sp.sec),
    sp.cot: (1, sp.csc),
    sp.sinh: (1, sp.cosh),
}


def normal(expr: sp.Expr, ctx: Context, deep: bool = False) -> sp.Expr:
    """`expr` in normal form. The `deep` form also uses recurrences and reflections: it is for tests, not for print."""
    coefficient, powers = normal_factors(expr, ctx, deep)
    return product(powers, coefficient)


def normal_factors(expr: sp.Expr, ctx: Context, deep: bool = False, fully: bool = False) -> tuple[sp.Expr, Powers]:
    """The normal form as a coefficient and powers, with no base known to be negative."""
    return oriented(*factors(with_large_gammas_related(unfold(expr, ctx, deep)), deep or fully), ctx)


def is_zero(expr: sp.Expr, ctx: Context) -> bool:
    """Whether `expr` is shown to be identically zero."""
    return expr == 0 or not expr.is_Rational and any(normal_factors(expr, ctx, deep)[0] == 0 for deep in (False, True))


def oriented(coefficient: sp.Expr, powers: Powers, ctx: Context) -> tuple[sp.Expr, Powers]:
    """The same product, with each negative sum under an integer power turned round."""
    turned: Powers = {}
    for base, exponent in powers.items():
        if exponent.is_Integer and (base.is_Add and ctx.has(base, NONPOSITIVE) or _is_power_of(-base, powers)):
            base, coefficient = -base, -coefficient if exponent % 2 else coefficient
        multiply(turned, {base: exponent})
    return coefficient, turned


def _is_power_of(base: sp.Expr, powers: Powers) -> bool:
    return base in powers and not powers[base].is_Integer


def truth(condition: sp.Basic, ctx: Context) -> bool | None:
    """Whether a condition holds, if the quick prover can tell."""
    if condition in (sp.true, sp.false):
        return bool(condition)
    if condition.is_Relational:
        found, wanted = ctx.sign(condition.lhs - condition.rhs), signs.OF_RELATION[condition.rel_op]
        return True if found in wanted else None if found & wanted else False
    if isinstance(condition, sp.And | sp.Or):
        parts, decisive = [truth(arg, ctx) for arg in condition.args], isinstance(condition, sp.Or)
        return decisive if decisive in parts else None if None in parts else not decisive
    return None


@lru_cache(maxsize=32768)
def unfold(expr: sp.Expr, ctx: Context, deep: bool = False) -> sp.Expr:
    """`expr` with each kernel in normal form, and the arithmetic around the kernels as it was."""
    if expr.is_Atom:
        return unfold(ctx.values[expr], ctx, deep) if expr in ctx.values else expr
    if expr.is_Add or expr.is_Mul:
        return expr.func(*(unfold(arg, ctx, deep) for arg in expr.args))
    if expr.is_Pow:
        return _power(expr.base, spread(unfold(expr.exp, ctx, deep)), ctx, deep)
    if isinstance(expr, sp.exp):
        return _exponential(expr.args[0], ctx, deep)
    if isinstance(expr, sp.log):
        return _logarithm(expr.args[0], ctx, deep)
    if isinstance(expr, Root):
        return expr.func(*map(ctx.reduce, expr.args[:-1]), normal(expr.args[-1], ctx, deep))
    if (plain := chosen_branch(expr, ctx)) is not expr:
        return unfold(plain, ctx, deep)
    if not isinstance(expr, sp.Function) or not all(isinstance(arg, sp.Expr) for arg in expr.args):
        return ctx.reduce(expr)
    if (inner := _undone(expr, ctx)) is not None:
        return unfold(inner, ctx, deep)
    if rewrite := _REWRITES.get(type(expr)) or deep and _DEEP_REWRITES.get(type(expr)):
        return unfold(rewrite(*expr.args), ctx, deep)
    args = [spread(unfold(arg, ctx, deep)) for arg in expr.args]
    if isinstance(expr, sp.gamma):
        shifted = shifted_gamma(args[0], ctx, deep)
        return shifted.replace(sp.gamma, lambda z: reflected_gamma(z, ctx)) if deep else shifted
    rebuilt = expr.func(*args)
    if rebuilt.func is not expr.func:
        return unfold(rebuilt, ctx, deep)
    for step in (_in_common_terms, _reflected, by_recurrence) if deep else (_in_common_terms,):
        if (other := step(rebuilt, ctx)) is not None:
            return unfold(other, ctx, deep)
    return rebuilt


def chosen_branch(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """The formula that a function defined by cases reduces to, or the very same object if the case is not known."""
    if isinstance(expr, sp.Piecewise):
        for value, condition in expr.args:
            if (holds := truth(condition, ctx)) is not False:
                return value if holds else expr
    if isinstance(expr, sp.Abs | sp.sign | sp.Heaviside):
        argument, found = expr.args[0], ctx.sign(expr.args[0])
        if isinstance(expr, sp.Abs) and (found in NONNEGATIVE or found in NONPOSITIVE):
            return argument if found in NONNEGATIVE else -argument
        if found in signs.AS_NUMBER:
            return expr.func(signs.AS_NUMBER[found], *expr.args[1:])
    if isinstance(expr, sp.floor | sp.ceiling) and ctx.integers:
        whole = sp.Add(*(term for term in sp.Add.make_args(expr.args[0]) if _is_whole(term, ctx)))
        return whole + expr.func(expr.args[0] - whole) if whole != 0 else expr
    if isinstance(expr, sp.Max | sp.Min):
        side = NONNEGATIVE if isinstance(expr, sp.Max) else NONPOSITIVE
        return next((a for a in expr.args if all(ctx.has(a - b, side) for b in expr.args)), expr)
    return expr


def _is_whole(term: sp.Expr, ctx: Context) -> bool:
    declared = {n: sp.Dummy(integer=True) for n in ctx.integers}
    return all(isinstance(f, sp.floor | sp.ceiling) or f.xreplace(declared).is_integer for f in sp.Mul.make_args(term))


def without_idle_floors(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """`expr` with whole numbers taken out of its floors and ceilings, and all else as it was written."""
    floors = expr.atoms(sp.floor, sp.ceiling) if ctx.integers else ()
    return expr.xreplace({node: plain for node in floors if (plain := chosen_branch(node, ctx)) is not node})


def _undone(expr: sp.Expr, ctx: Context) -> sp.Expr | None:
    """What is left of a function of its own inverse, such as atan(tan(z)), on a branch that is known."""
    inner = expr.args[0]
    if isinstance(expr, sp.asinh | sp.atanh):
        return inner.args[0] if isinstance(inner, sp.sinh if isinstance(expr, sp.asinh) else sp.tanh) else None
    if type(expr) not in _INVERSE_OF or not inner.has(*_INVERSE_OF[type(expr)]):
        return None
    inner = normal(inner, ctx)
    if inner.is_Pow and inner.exp == -1 and isinstance(inner.base, sp.tan | sp.cot):
        inner = (sp.cot if isinstance(inner.base, sp.tan) else sp.tan)(*inner.base.args)
    if not isinstance(inner, _INVERSE_OF[type(expr)]):
        return None
    angle = inner.args[0] if isinstance(inner, sp.sin | sp.tan) else sp.pi / 2 - inner.args[0]
    if not (ctx.has(sp.pi / 2 - angle, NONNEGATIVE) and ctx.has(sp.pi / 2 + angle, NONNEGATIVE)):
        return None
    return sp.pi / 2 - angle if isinstance(expr, sp.acos) else angle


def _by_pythagoras(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """`expr` with each factor such as 1 - sin(z)**2 written as the square that it is."""
    squares = {}
    for wave in expr.atoms(sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh):
        sign, root = _PYTHAGORAS[type(wave)]
        squares[1 + sign * wave**2] = root(*wave.args) ** 2
    if not squares:
        return expr
    coefficient, powers = oriented(*factors(expr), ctx)
    if squares.keys().isdisjoint(powers):
        return expr
    return sp.Mul(coefficient, *(product({squares.get(base, base): e}) for base, e in powers.items()))


def positive_parts(expr: sp.Expr, ctx: Context, deep: bool) -> tuple[Powers, sp.Expr]:
    """The factors of `expr` that are known not to be negative, and the product of the others."""
    expr = _by_pythagoras(expr, ctx)
    coefficient, powers = normal_factors(expr, ctx, deep)
    if not coefficient.is_Rational or coefficient == 0:
        return {}, coefficient
    parts: Powers = {}
    rest = sp.sign(coefficient)
    multiply(parts, {prime: sp.Integer(times) for prime, times in primes(abs(coefficient)).items()})
    for base, exponent in powers.items():
        if ctx.has(base, NONNEGATIVE) or exponent.is_Rational and not exponent.is_Integer:
            multiply(parts, {base: exponent})
        elif exponent.is_Integer and ctx.has(base, NONPOSITIVE):
            multiply(parts, {-base: exponent})
            rest = -rest if exponent % 2 else rest
        else:
            rest *= base**exponent
    return parts, rest


def _power(base: sp.Expr, exponent: sp.Expr, ctx: Context, deep: bool) -> sp.Expr:
    if exponent.is_Integer:
        return unfold(base, ctx, deep) ** exponent
    parts, rest = positive_parts(base, ctx, deep)
    if rest == 0:
        return {POSITIVE: sp.S.Zero, NEGATIVE: sp.zoo}.get(ctx.sign(exponent), rest**exponent)
    if exponent.is_Rational and abs(exponent) > _HIGHEST_SPLIT_POWER:
        parts = _with_numbers_inside(parts)
    powers = {part: spread(times * exponent) for part, times in parts.items()}
    growth = _exponential(powers.pop(sp.E), ctx, deep) if sp.E in powers else sp.S.One
    return product(powers, growth) * rest**exponent


def _with_numbers_inside(parts: Powers) -> Powers:
    """The factors with their numbers taken into a sum, where a high power of them would be written out."""
    numbers = {base: e for base, e in parts.items() if base.is_Rational and e.is_Integer}
    host = next((base for base, e in parts.items() if base.is_Add and abs(e) == 1), None)
    if host is None:
        return parts
    others = {base: e for base, e in parts.items() if base not in numbers and base != host}
    return others | {product(numbers) ** parts[host] * host: parts[host]}


def _exponential(exponent: sp.Expr, ctx: Context, deep: bool) -> sp.Expr:
    exponent = exponent.replace(lambda node: isinstance(node, sp.asinh | sp.acosh), _as_logarithm)
    plain, factor = [], sp.S.One
    for term in sp.Add.make_args(spread(unfold(exponent, ctx, deep))):
        logarithms = [part for part in sp.Mul.make_args(term) if isinstance(part, sp.log)]
        lamberts = [part for part in sp.Mul.make_args(term) if isinstance(part, sp.LambertW)]
        if len(logarithms) == 1:
            factor *= _power(logarithms[0].args[0], term / logarithms[0], ctx, deep)
        elif len(lamberts) == 1 and (term / lamberts[0]).is_Rational and ctx.has(lamberts[0].args[0], NONZERO):
            factor *= _power(lamberts[0].args[0] / lamberts[0], term / lamberts[0], ctx, deep)
        else:
            plain.append(term)
    return factor * sp.exp(sp.Add(*plain))


def _as_logarithm(node: sp.Expr) -> sp.Expr:
    return _DEEP_REWRITES[type(node)](*node.args)


def _logarithm(argument: sp.Expr, ctx: Context, deep: bool) -> sp.Expr:
    parts, rest = positive_parts(argument, ctx, deep)
    terms = [sp.log(rest)]
    for base, exponent in parts.items():
        turn = -1 if isinstance(-base, sp.LambertW) else 1
        if isinstance(lambert := turn * base, sp.LambertW):
            terms.append(exponent * (_logarithm(turn * lambert.args[0], ctx, deep) - lambert))
        else:
            terms.append(exponent * sp.log(base))
    return sp.Add(*terms)


def _in_common_terms(expr: sp.Expr, ctx: Context) -> sp.Expr | None:
    first, last = expr.args[0], expr.args[-1]
    if isinstance(expr, sp.uppergamma | sp.lowergamma) and ctx.has(first, POSITIVE):
        return complete_gamma(first) * (gamma_q if isinstance(expr, sp.uppergamma) else gamma_p)(first, last)
    if isinstance(expr, beta_lower) and ctx.has(expr.args[1], POSITIVE):
        return complete_beta(*expr.args[:2]) * beta_i(*expr.args)
    if isinstance(expr, sp.atan | Ti) and last.is_Pow and last.exp == -1 and isinstance(last.base, sp.tan):
        return expr.func(*expr.args[:-1], sp.cot(*last.base.args))
    if isinstance(expr, sp.expint) and first.is_Integer and 1 <= first <= LONGEST_SHIFT:
        return -sp.Ei(-last) if first == 1 else (sp.exp(-last) - last * sp.expint(first - 1, last)) / (first - 1)
    if isinstance(expr, sp.LambertW):
        # W(u*exp(u)) is u on the branch that u lies on.
        exponent = split_product(normal(first, ctx))[1].get(sp.E)
        side = NONNEGATIVE if len(expr.args) == 1 else NONPOSITIVE
        if exponent is not None and ctx.has(exponent + 1, side) and is_zero(first - exponent * sp.exp(exponent), ctx):
            return exponent
    return None


def _reflected(expr: sp.Expr, ctx: Context) -> sp.Expr | None:
    """The other of two forms that a symmetry relates, if that is the representative."""
    last = expr.args[-1]
    if isinstance(expr, Probability) and not isinstance(expr, gamma_p):
        other = expr.complement()
        return 1 - other if precedes(other.args, expr.args) else None
    if isinstance(expr, sp.atan | Ti) and ctx.has(last, POSITIVE) and precedes((normal(1 / last, ctx),), (last,)):
        return sp.pi / 2 - sp.atan(1 / last) if isinstance(expr, sp.atan) else expr.inverted()
    if isinstance(expr, sp.asin) and ctx.has(1 - last**2, POSITIVE):
        return sp.atan(last / sp.sqrt(1 - last**2))
    mirrored = spread(1 - last)
    if isinstance(expr, gamma_q_inv):
        other = gamma_p_inv(expr.args[0], mirrored)
        return other if isinstance(other, gamma_p_inv) else None
    if isinstance(expr, Phi_inv | student_t_inv) and not last.is_Rational and precedes((mirrored,), (last,)):
        return -other if isinstance(other := expr.func(*expr.args[:-1], mirrored), expr.func) else None
    if isinstance(expr, beta_i_inv) and precedes((*expr.args[1::-1], mirrored), expr.args):
        return 1 - beta_i_inv(*expr.args[1::-1], mirrored)
    return None
