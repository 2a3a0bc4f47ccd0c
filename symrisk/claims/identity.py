"""Ways to show that a formula is zero, beyond its normal form. The formula must have been shown to be real."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import count

import sympy as sp

from symrisk.errors import UndecidedError
from symrisk.numeric.balls import rational
from symrisk.numeric.value import is_estimated, numeric_sign
from symrisk.special import Root
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import Fraction, factors, linear, product, spread
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import difference, is_algebraic_zero, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, limit
from symrisk.symbolic.normal import is_zero, normal, unfold
from symrisk.symbolic.samples import between, points
from symrisk.symbolic.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO
from symrisk.symbolic.steps import Crossing

_DEPTH = 3
_WAVES = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)
_MARK = sp.Dummy("mark")
_MASKS = count()


def is_plainly_not_zero(expr: sp.Expr, ctx: Context) -> bool:
    """Whether a sample shows that there is no identity to look for."""
    if is_estimated(expr):
        return False
    samples = (point for point in points(symbols_of(expr), ctx, 2) if all(v.is_Rational for v in point.values()))
    return any(numeric_sign(expr, {s: rational(v) for s, v in point.items()}, spare=0) for point in samples)


@lru_cache(maxsize=2048)
def vanishes(expr: sp.Expr, ctx: Context, depth: int = _DEPTH) -> bool:
    """Whether `expr` is shown to be zero all over the context."""
    if is_plainly_not_zero(expr, ctx):
        return False
    if is_zero(expr, ctx) or is_algebraic_zero(expr):
        return True
    if depth == 0 or not ctx.sign(masked(expr, ctx)) & ZERO:
        return False
    fraction = Fraction(unfold(expr, ctx, True))
    top = fraction.expression(fraction.numerator)
    steps = (_by_equations, _by_waves, _by_gamma, _by_integrals, _by_squaring, _by_exponentiating)
    return any(vanishes(*other, depth - 1) for step in steps for other in step(top, ctx))


def vanishes_between(expr: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, depth: int = 2) -> bool:
    """Whether a smooth function is zero on (low, high): outright, or with derivative zero and one value of zero."""
    inside = ctx.within(t, low, high)
    if vanishes(expr, inside):
        return True
    if depth == 0 or t not in symbols_of(expr) or is_plainly_not_zero(expr, inside):
        return False
    for function in isolations(expr, t, inside):
        slope = derivative(function, t)
        if not slope.has(sp.Derivative, sp.Subs) and vanishes_between(slope, t, low, high, ctx, depth - 1):
            return any(vanishes(value, ctx) for value in _values(function, t, low, high, ctx))
    return False


def isolations(expr: sp.Expr, t: sp.Dummy, ctx: Context) -> Iterator[sp.Expr]:
    """Positive multiples of `expr` in which a kernel stands alone, so that differentiating removes it; then itself."""
    fraction = Fraction(unfold(expr, ctx))
    top, found = fraction.expression(fraction.numerator), list[sp.Expr]()
    below = ctx.sign(masked(fraction.expression(fraction.denominator), ctx))
    for index, kernel in enumerate(fraction.generators):
        alone = isinstance(kernel, sp.Integral | sp.Function) and not isinstance(kernel, (sp.exp, *_WAVES))
        if alone and t in symbols_of(kernel) and fraction.numerator.degrees()[index] == 1:
            lead = fraction.expression(fraction.collect(fraction.numerator, [index])[1,])
            sign = signs.AS_NUMBER.get(signs.times(below, ctx.sign(masked(lead, ctx))))
            if sign and lead not in found and len(found) < 2:
                found.append(lead)
                yield sp.Add(*(sign * term / lead for term in (lead * kernel, spread(top - lead * kernel))))
    yield expr


def _values(expr: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> Iterator[sp.Expr]:
    """Values of a constant function, at the places where it is likely to be simple."""
    for end, side in ((low, ABOVE), (high, BELOW)):
        try:
            yield limit(expr, t, end, side, ctx)
        except UndecidedError:
            continue
    ends = [end for node in expr.atoms(sp.Integral) for end in node.limits[-1][1:] if t not in symbols_of(end)]
    for point in dict.fromkeys([*ends, sp.S.Zero, sp.S.One, -sp.S.One, between(low, high)]):
        if ctx.has(difference(point, low), POSITIVE) and ctx.has(difference(high, point), POSITIVE):
            yield expr.xreplace({t: point})


def masked(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """`expr` with a symbol for whatever only quadrature can evaluate, so that no sign rests on an estimate."""
    if not is_estimated(expr):
        return expr
    if isinstance(expr, sp.Integral | sp.Sum | Root) or not all(isinstance(arg, sp.Expr) for arg in expr.args):
        return _mask(expr, ctx)
    return expr.func(*(masked(arg, ctx) for arg in expr.args))


@lru_cache(maxsize=1024)
def _mask(node: sp.Expr, ctx: Context) -> sp.Symbol:
    found = signs.ANY
    if isinstance(node, sp.Integral) and len(node.limits) == 1:
        (variable, low, high), inner = node.limits[0], sp.Dummy("u", real=True)
        if ctx.has(masked(difference(high, low), ctx), POSITIVE):
            inside = ctx.within(inner, low, high)
            found = sign_of(masked(node.function.xreplace({variable: inner}), inside), inside)
    facts = {POSITIVE: "positive", signs.NEGATIVE: "negative", NONNEGATIVE: "nonnegative", NONPOSITIVE: "nonpositive"}
    return sp.Symbol(f"estimate {next(_MASKS)}", **{facts.get(found, "real"): True})


Others = Iterator[tuple[sp.Expr, Context]]
"""Formulas, any one of which shows by vanishing that the one at hand does."""


def _by_equations(expr: sp.Expr, ctx: Context) -> Others:
    """Use the equation that defines a root."""
    for root in sorted(expr.atoms(Root, sp.CRootOf), key=sp.default_sort_key)[:3]:
        r = sp.Dummy("r", real=True)
        plain = expr.xreplace({root: r})
        if isinstance(root, sp.CRootOf):
            equation, inside = root.poly.as_expr(r), ctx
        elif not isinstance(root, Crossing) and root.free_symbols <= expr.free_symbols:
            body, variable, low, high, level = root.args
            equation, inside = body.xreplace({variable: r}) - level, ctx.within(r, low, high)
            if (line := linear(plain, r)) and ctx.has(masked(line[1], ctx), NONZERO):
                value = -line[0] / line[1]
                gaps = difference(value, low), difference(high, value)
                if all(sign_of(masked(gap, ctx), ctx) == POSITIVE for gap in gaps):
                    yield equation.xreplace({r: value}), ctx
            for symbol in sorted(symbols_of(level) - symbols_of(body), key=sp.default_sort_key):
                if (line := linear(equation, symbol)) and inside.has(masked(line[1], inside), NONZERO):
                    yield plain.xreplace({symbol: -line[0] / line[1]}), inside
        else:
            continue
        both = Fraction(unfold(plain, inside, True) + _MARK * unfold(equation, inside, True))
        groups = both.collect(both.numerator, [both.generators.index(_MARK)])
        if (0,) in groups and (1,) in groups:
            modulus = groups[1,] ** 0
            for factor, _ in groups[1,].factor()[1]:
                modulus *= 1 if inside.has(masked(both.expression(factor), inside), NONZERO) else factor
            if not modulus.is_constant() and (groups[0,] % modulus).is_zero():
                yield sp.S.Zero, ctx


def _by_waves(expr: sp.Expr, ctx: Context) -> Others:
    """Sines and cosines are rational in exp(i*angle)."""
    if expr.has(*_WAVES):
        expanded = expr.replace(lambda node: isinstance(node, _WAVES), lambda node: sp.expand_trig(node, deep=False))
        if expanded != expr:
            yield expanded, ctx
        for form in (expr, expanded):
            fraction = Fraction(form)
            turned = {g: g.rewrite(sp.exp, deep=False) for g in fraction.generators if isinstance(g, sp.sin | sp.cos)}
            top = sp.Add(*(_on_generators(fraction, degrees, c, turned) for degrees, c in fraction.numerator.terms()))
            top = top.replace(sp.exp, lambda exponent: sp.exp(spread(exponent)))
            for _ in range(2):  # SymPy multiplies out the powers of i between the rounds
                top = (fraction := Fraction(top)).expression(fraction.numerator)
            if top == 0:
                yield top, ctx


def _on_generators(fraction: Fraction, degrees: tuple, coefficient: object, values: dict) -> sp.Expr:
    powers = (values.get(g, g) ** int(degree) for g, degree in zip(fraction.generators, degrees, strict=False))
    return sp.Mul(sp.Rational(str(coefficient)), *powers)


def _by_gamma(expr: sp.Expr, ctx: Context) -> Others:
    """The reflection and duplication formulas."""
    gammas = sorted(expr.atoms(sp.gamma), key=sp.default_sort_key)
    for index, first in enumerate(gammas):
        for second in gammas[index:]:
            a, b = first.args[0], second.args[0]
            if (a + b).is_Integer and a != b and ctx.has(a, POSITIVE) and ctx.has(b, POSITIVE):
                yield expr.xreplace({second: sp.rf(1 - a, a + b - 1) * sp.pi / (sp.sin(sp.pi * a) * first)}), ctx
                return
        if ctx.has(half := first.args[0] / 2, POSITIVE) and any(
            (2 * (other.args[0] - half)).is_Integer for other in gammas if other != first
        ):
            doubled = 2 ** (2 * half - 1) * sp.gamma(half) * sp.gamma(half + sp.S.Half) / sp.sqrt(sp.pi)
            yield expr.xreplace({first: doubled}), ctx


def _by_integrals(expr: sp.Expr, ctx: Context) -> Others:
    """Integrals over one range are one integral, which is zero if its integrand is."""
    nodes = sorted((node for node in expr.atoms(sp.Integral) if len(node.limits) == 1), key=sp.default_sort_key)
    for ends in dict.fromkeys(node.limits[0][1:] for node in nodes):
        u, rest, body = sp.Dummy("u", real=True), expr, sp.S.Zero
        for node in (node for node in nodes if node.limits[0][1:] == ends):
            if (line := linear(rest.xreplace({node: _MARK}), _MARK)) and not is_estimated(line[1]):
                rest, body = line[0], body + line[1] * node.function.xreplace({node.limits[0][0]: u})
        if rest != expr and vanishes(body, ctx.within(u, *ends), 1):
            yield rest, ctx


def _by_squaring(expr: sp.Expr, ctx: Context) -> Others:
    """a + b*sqrt(c) is zero if a**2 = b**2*c and the two terms do not have one sign."""
    fraction = Fraction(expr)
    for index, kernel in enumerate(fraction.generators):
        if kernel.is_Pow and kernel.exp == sp.S.Half:
            groups = fraction.collect(fraction.numerator, [index])
            if set(groups) == {(0,), (1,)}:
                a, b = (fraction.expression(groups[d,]) for d in (0, 1))
                if sign_of(masked(a * b, ctx), ctx) in NONPOSITIVE:
                    yield a**2 - b**2 * kernel.base, ctx
                    return


def _by_exponentiating(expr: sp.Expr, ctx: Context) -> Others:
    """A sum of logarithms is zero if the product of their arguments is 1."""
    for base in factors(expr, fully=True)[1]:
        terms = [term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(base)]
        if len(terms) > 1 and all(isinstance(kernel, sp.log) and abs(c) < 20 for c, kernel in terms):
            yield normal(product({kernel.args[0]: c for c, kernel in terms}), ctx) - 1, ctx
