"""Closed sums of a polynomial times a geometric sequence or the tail of a lattice law, and of a power."""

from collections.abc import Callable

import sympy as sp

from symrisk.errors import UndecidedError
from symrisk.special import Probability, beta_i, gamma_p, gamma_q
from symrisk.symbolic.algebra import Fraction, coefficients, linear
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import BELOW, is_infinite, limit
from symrisk.symbolic.normal import normal, unfold
from symrisk.symbolic.signs import NONZERO, POSITIVE

_HIGHEST_DEGREE = 12


def closed_sum(term: sp.Expr, k: sp.Dummy, first: sp.Expr, last: sp.Expr, ctx: Context) -> sp.Expr | None:
    """The sum of `term` for k from `first` to `last`, or None."""
    if is_infinite(first):
        return None if is_infinite(last) else closed_sum(term.xreplace({k: -k}), k, -last, -first, ctx)
    fraction = Fraction(unfold(term, ctx))
    generators, below = fraction.generators, fraction.expression(fraction.denominator)
    chosen = [j for j, generator in enumerate(generators) if k in symbols_of(generator) and generator != k]
    total = sp.S.Zero
    for degrees, part in fraction.collect(fraction.numerator, chosen).items():
        weight, kernel = sp.Mul(
            *(generators[j] ** d for j, d in zip(chosen, degrees, strict=True)), 1 / below
        ).as_independent(k, as_Add=False)
        terms = coefficients(fraction.expression(part), k)
        tail = None if terms is None or len(terms) > _HIGHEST_DEGREE else _tail(terms, kernel, k, ctx)
        if tail is None:
            return None
        beyond = _at_infinity(tail, kernel, k, ctx) if is_infinite(last) else tail.xreplace({k: last + 1})
        if beyond is None:
            return None
        total += weight * (tail.xreplace({k: first}) - beyond)
    return total


def _at_infinity(tail: sp.Expr, kernel: sp.Expr, k: sp.Dummy, ctx: Context) -> sp.Expr | None:
    if tail.has(sp.zeta):
        return sp.S.Zero
    if isinstance(kernel, Probability):
        # A tail of one of these laws dies out geometrically as its first parameter grows.
        dies = (
            isinstance(kernel, gamma_p | beta_i)
            and derivative(kernel.args[0], k) == 1
            and not any(k in symbols_of(a) for a in kernel.args[1:])
        )
        return sp.S.Zero if dies else None
    try:
        return sp.S.Zero if limit(tail, k, sp.oo, BELOW, ctx) == 0 else None
    except UndecidedError:
        return None


def _tail(terms: list[sp.Expr], kernel: sp.Expr, k: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """A function whose value at k less its value at k + 1 is the polynomial with `terms` times `kernel`."""
    polynomial = sp.Add(*(c * k**j for j, c in enumerate(terms)))
    base, exponent = normal(kernel, ctx).as_base_exp()
    line = linear(base, k) if len(terms) == 1 and k not in symbols_of(exponent) else None
    if line is not None and ctx.has(line[1], POSITIVE) and ctx.has(-1 - exponent, POSITIVE):
        return polynomial * line[1] ** exponent * sp.zeta(-exponent, k + line[0] / line[1])
    if not isinstance(kernel, Probability):
        ratio = normal(kernel.xreplace({k: k + 1}) / kernel, ctx)
        if k in symbols_of(ratio) or ratio != 1 and not ctx.has(ratio - 1, NONZERO):
            return None
        return (
            _solve(lambda a: a - ratio * a.xreplace({k: k + 1}), polynomial, k, 1 if ratio == 1 else 0, ctx)[0] * kernel
        )
    if (ratio := _ratio_of_differences(kernel, k)) is None:
        return None
    top, bottom = ratio
    if not ctx.has(normal(derivative(top - bottom, k), ctx), NONZERO):
        return None
    # With d(k) = K(k) - K(k + 1) the ansatz is A(k) K(k) + bottom(k - 1) C(k) d(k). The free constant in A takes up
    # what is left of the equation for C.
    front = _solve(lambda a: a - a.xreplace({k: k + 1}), polynomial, k, 1, ctx)[0]
    before = bottom.xreplace({k: k - 1})
    inner, left = _solve(lambda c: top * c.xreplace({k: k + 1}) - before * c, front.xreplace({k: k + 1}), k, -1, ctx)
    weight = top.xreplace({k: k - 1}) * inner  # bottom(k - 1) d(k) = top(k - 1) d(k - 1)
    return (front - left - weight) * kernel + weight * kernel.xreplace({k: k - 1})


def _solve(
    operator: Callable[[sp.Expr], sp.Expr], target: sp.Expr, k: sp.Dummy, excess: int, ctx: Context
) -> tuple[sp.Expr, sp.Expr]:
    """A polynomial that `operator`, which lowers degrees by `excess`, takes to `target` less a rest; and the rest."""
    solution = sp.S.Zero
    while (terms := coefficients(target, k) or [sp.S.Zero])[-1] != 0 and len(terms) - 1 + excess >= 0:
        monomial = k ** (len(terms) - 1 + excess)
        image = operator(monomial)
        step = normal(terms[-1] / (coefficients(image, k) or [sp.S.One])[-1], ctx)
        solution, target = solution + step * monomial, normal(target - step * image, ctx)
    return solution, target


def _ratio_of_differences(kernel: sp.Expr, k: sp.Dummy) -> tuple[sp.Expr, sp.Expr] | None:
    """d(k + 1)/d(k) as two linear functions of k, for d(k) = K(k) - K(k + 1)."""
    *shapes, z = kernel.args
    rates = tuple(derivative(shape, k) for shape in shapes)
    if k in symbols_of(z):
        return None
    if isinstance(kernel, gamma_p | gamma_q):
        a = shapes[0]
        return (z, a + 1) if rates == (1,) else (a - 1, z) if rates == (-1,) else None
    if not isinstance(kernel, beta_i):
        return None
    a, b = shapes
    if rates[0] == 0 or rates == (-1, 1):
        a, b, z, rates = b, a, 1 - z, rates[::-1]
    return {
        (1, 0): (z * (a + b), a + 1),
        (1, -1): (z * (b - 1), (1 - z) * (a + 1)),
        (-1, 0): (a - 1, z * (a + b - 2)),
    }.get(rates)


def rise_of(kernel: sp.Expr, k: sp.Dummy) -> sp.Expr | None:
    """The distribution or survival function of a lattice law at k, less that at k - 1, as a product."""
    *shapes, z = kernel.args
    rates = tuple(derivative(shape, k) for shape in shapes)
    if k in symbols_of(z) or not isinstance(kernel, gamma_p | gamma_q | beta_i):
        return None
    if rates[0] == -1 or rates == (0, -1):  # seen from the other side, it is a fall
        turned = rise_of(kernel.xreplace({k: -k}), k)
        return None if turned is None else -turned.xreplace({k: 1 - k})
    a, b = shapes[0] - rates[0], shapes[-1] - rates[-1]
    if rates == (1,):
        return (1 if isinstance(kernel, gamma_q) else -1) * z**a * sp.exp(-z) / sp.factorial(a)
    if rates == (1, -1):
        return -sp.binomial(a + b - 1, a) * z**a * (1 - z) ** (b - 1)
    if rates in ((1, 0), (0, 1)):
        return (rates[1] - rates[0]) * sp.binomial(a + b - 1, a if rates[0] else b) * z**a * (1 - z) ** b
    return None
