"""Comparisons that an answer depends on: proved, or raised as `Undecided`."""

from functools import lru_cache

import sympy as sp

from symrisk.errors import UndecidedError
from symrisk.numeric.value import is_estimated, numeric_sign
from symrisk.special import Root, Special
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import Fraction, linear, product
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.context import Bound, Context, Undecided, last_symbol, symbols_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, limit
from symrisk.symbolic.normal import chosen_branch, is_zero, normal, normal_factors
from symrisk.symbolic.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Sign

_DEPTH = 3
_LARGEST = 150
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.atan, sp.sinh, sp.cosh, sp.tanh, sp.asinh, sp.erf, sp.erfc)
_SMOOTH_WHERE_REAL = (Special, sp.LambertW, sp.polylog, sp.uppergamma, sp.lowergamma, sp.asin, sp.acos)
BY_CASES = (sp.Piecewise, sp.Abs, sp.sign, sp.Heaviside, sp.Max, sp.Min)


def difference(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    """A quantity with the sign of first - second, for extended reals."""
    if first == second:
        return sp.S.Zero
    return first if is_infinite(first) else -second if is_infinite(second) else first - second


def holds(expr: sp.Expr, allowed: Sign, ctx: Context) -> bool:
    """Whether `expr` has one of the `allowed` signs."""
    found = ctx.sign(expr)
    if found & allowed and found not in allowed:
        found = sign_of(expr, ctx)
    if found & allowed and found not in allowed:
        raise Undecided(expr, (found & allowed, found & ~allowed))
    return found in allowed


def compare(first: sp.Expr, second: sp.Expr, ctx: Context) -> int:
    """-1, 0 or 1 as `first` is below, at or above `second`."""
    gap = difference(first, second)
    found = sign_of(gap, ctx)
    if found not in signs.AS_NUMBER:
        raise Undecided(gap, found)
    return signs.AS_NUMBER[found]


def less(first: sp.Expr, second: sp.Expr, ctx: Context) -> bool:
    """Whether first < second."""
    return holds(difference(first, second), NEGATIVE, ctx)


def same(first: sp.Expr, second: sp.Expr, ctx: Context) -> bool:
    """Whether two extended reals are shown to be equal. False means only that they were not."""
    gap = difference(first, second)
    return gap == 0 or bool(ctx.sign(gap) & ZERO) and not gap.has(sp.nan, sp.zoo) and is_zero(gap, ctx)


def satisfied(condition: sp.Basic, ctx: Context) -> bool:
    """Whether a Boolean combination of comparisons holds."""
    if condition.is_Relational:
        gap = difference(resolve(condition.lhs, ctx), resolve(condition.rhs, ctx))
        return holds(gap, signs.OF_RELATION[condition.rel_op], ctx)
    if isinstance(condition, sp.And | sp.Or):
        return (all if isinstance(condition, sp.And) else any)(satisfied(arg, ctx) for arg in condition.args)
    return bool(condition) if condition in (sp.true, sp.false) else satisfied(condition.to_nnf(), ctx)


def resolve(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """`expr` with every `Piecewise`, `Abs`, `Max` and the like replaced by the case that holds."""
    if expr.is_Atom or not expr.has(*BY_CASES) or isinstance(expr, Root | sp.Integral | sp.Sum):
        return ctx.reduce(expr)
    if isinstance(expr, sp.Piecewise):
        return next((resolve(value, ctx) for value, condition in expr.args if satisfied(condition, ctx)), sp.nan)
    expr = expr.func(*(resolve(arg, ctx) for arg in expr.args))
    if (plain := chosen_branch(expr, ctx)) is not expr:
        return plain
    if isinstance(expr, sp.Abs):
        return expr.args[0] if holds(expr.args[0], NONNEGATIVE, ctx) else -expr.args[0]
    if isinstance(expr, sp.sign | sp.Heaviside):
        return expr.func(compare(expr.args[0], sp.S.Zero, ctx), *expr.args[1:])
    if isinstance(expr, sp.Max | sp.Min):
        best, *others = expr.args
        for other in others:
            best = other if less(best, other, ctx) == isinstance(expr, sp.Max) else best
        return best
    return expr


@lru_cache(maxsize=8192)
def sign_of(expr: sp.Expr, ctx: Context, depth: int = _DEPTH) -> Sign:
    """The signs that `expr` may have, by the quick prover, normal forms, and monotonicity with limits."""
    found = ctx.sign(expr)
    if found in signs.AS_NUMBER or expr.has(sp.nan, sp.zoo, sp.oo, -sp.oo) and not expr.has(Root, sp.Integral):
        return found
    if is_zero(expr, ctx):
        return ZERO
    if not symbols_of(expr):
        sign = numeric_sign(expr, spare=300 if is_estimated(expr) else 12_000)
        return ZERO if sign is None and is_algebraic_zero(expr) else found & signs.OF_NUMBER[sign]
    for deep in (False, True):
        coefficient, powers = normal_factors(expr, ctx, deep, fully=True)
        total = ctx.sign(coefficient)
        for base, exponent in powers.items():
            own = ctx.sign(product({base: exponent}))
            if own not in signs.AS_NUMBER and exponent.is_Integer and exponent % 2 and base.is_Add:
                own &= _by_monotonicity(base, ctx, depth)
            total = signs.times(total, own)
        if (found := found & total) in signs.AS_NUMBER:
            break
    return found


@lru_cache(maxsize=256)
def is_algebraic_zero(expr: sp.Expr) -> bool:
    """Whether a number made of radicals has the minimal polynomial of zero, and digits that agree."""
    if symbols_of(expr) or expr.has(sp.Function, sp.NumberSymbol, Root, sp.Integral, sp.Sum):
        return False
    z = sp.Dummy()
    return not numeric_sign(expr, spare=12_000) and attempt(lambda: sp.minimal_polynomial(expr, z)) == z


@lru_cache(maxsize=4096)
def _by_monotonicity(expr: sp.Expr, ctx: Context, depth: int) -> Sign:
    """A function that rises from a limit of at least 0 is positive; likewise in the three other cases."""
    if not depth or not symbols_of(expr) or sp.count_ops(expr) > _LARGEST:
        return ANY
    variable, found = last_symbol(expr), ANY
    if all(g.is_Symbol or variable not in symbols_of(g) for g in Fraction(expr).generators):
        return ANY
    sides = zip(ctx.bounds(variable), (ABOVE, BELOW), strict=True)
    starts = [(bound, side) for bounds, side in sides for bound in bounds or [Bound(-side * sp.oo, True)]]
    plain = len(starts) == 2 and _ranges_over_an_interval(variable, ctx)
    for factor in divisors(expr, variable, ctx):
        if not is_smooth(function := expr / factor, variable, ctx):
            continue
        for (value, strict), side in starts:
            # The way from the bound to the point may leave the context, and with it what is known of the slope.
            step = variable if plain else sp.Dummy("u", real=True)
            way = ctx if plain else ctx.within(step, *(value, variable)[::side])
            along = function.xreplace({variable: step})
            if not is_smooth(along, step, way):
                continue
            slope = sign_of(normal(derivative(along, step), way), way, depth - 1)
            if slope in (ANY, NONZERO):
                continue
            try:
                edge = sign_of(limit(along, step, value, side, way), ctx, depth - 1)
            except UndecidedError:
                continue
            away = slope if side == ABOVE else signs.negated(slope)
            found &= signs.times(signs.plus(edge, away if strict else away | ZERO), ctx.sign(factor))
        if found in signs.AS_NUMBER or found in (NONNEGATIVE, NONPOSITIVE):
            break
    return found


def _ranges_over_an_interval(variable: sp.Symbol, ctx: Context) -> bool:
    """Whether the bounds of a variable say all that is known of it, for given values of the earlier symbols."""
    own = ((linear(fact, variable), sign) for fact, sign in ctx.facts.items() if last_symbol(fact) == variable)
    no_hole = signs.declared(variable) != NONZERO
    return no_hole and all(line and sign != NONZERO and ctx.sign(line[1]) in (POSITIVE, NEGATIVE) for line, sign in own)


def divisors(expr: sp.Expr, variable: sp.Symbol, ctx: Context) -> list[sp.Expr]:
    """Factors of one sign to divide a sum by, so that differentiating removes a kernel; 1 comes last."""
    fraction = Fraction(expr)
    found = []
    for index, generator in enumerate(fraction.generators):
        if variable in symbols_of(generator) and not generator.is_Symbol and fraction.numerator.degrees()[index] > 0:
            groups = fraction.collect(fraction.numerator, [index])
            lead = fraction.expression(groups[max(groups)])
            if isinstance(generator, sp.exp) or generator.is_Pow:
                lead *= generator ** max(groups)[0]
            if variable in symbols_of(lead) and ctx.sign(lead) in (POSITIVE, NEGATIVE):
                found.append(lead)
    return [*found[:2], sp.S.One]


def is_smooth(expr: sp.Expr, variable: sp.Symbol, ctx: Context) -> bool:
    """Whether `expr` is shown to be continuous in `variable` on its range, and differentiable inside it."""
    if variable not in symbols_of(expr) or expr.is_Symbol:
        return True
    if isinstance(expr, Root):
        return is_smooth(expr.args[-1], variable, ctx)
    if isinstance(expr, sp.Integral):
        ends = [end for limits in expr.limits for end in limits[1:]]
        return variable not in symbols_of(expr.function) and all(is_smooth(end, variable, ctx) for end in ends)
    if not all(isinstance(arg, sp.Expr) and is_smooth(arg, variable, ctx) for arg in expr.args):
        return False
    if expr.is_Pow:
        return expr.exp.is_Integer and expr.exp > 0 or ctx.has(expr.base, NONZERO if expr.exp.is_Integer else POSITIVE)
    if isinstance(expr, sp.log | sp.gamma | sp.Ei):
        return ctx.has(expr.args[0], NONZERO if isinstance(expr, sp.Ei) else POSITIVE)
    if isinstance(expr, sp.tan | sp.cot):
        return ctx.has((sp.cos if isinstance(expr, sp.tan) else sp.sin)(expr.args[0]), NONZERO)
    return expr.is_Add or expr.is_Mul or isinstance(expr, _ENTIRE + _SMOOTH_WHERE_REAL)
