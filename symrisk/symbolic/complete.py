"""Integrals that are closed over their whole natural range, though they have no antiderivative in named functions."""

import sympy as sp

from symrisk.special import Phi, Phi_inv, complete_beta
from symrisk.symbolic.algebra import coefficients, linear
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.normal import normal, normal_factors
from symrisk.symbolic.signs import NEGATIVE, POSITIVE

_NEW = sp.Dummy("u", real=True)
_MOST_TERMS = 6


def complete_integral(expr: sp.Expr, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> sp.Expr | None:
    """The integral from `low` to `high`, if it is a sum of the two kinds here after a plain change of variable."""
    rule, ends = _beta_with_logarithm, (sp.S.Zero, sp.S.One)
    rates = {line[1] for node in expr.atoms(sp.exp) if (line := linear(node.args[0], t))}
    if (low, high) == (0, 1) and expr.has(Phi_inv(t)):
        rule, ends = _gaussian_with_phi, (-sp.oo, sp.oo)
        expr = expr.xreplace({t: Phi(_NEW)}) * Phi(_NEW).slope()
    elif (low, high) == (-sp.oo, sp.oo) and expr.has(Phi):
        rule, ends, expr = _gaussian_with_phi, (low, high), expr.xreplace({t: _NEW})
    elif (low, high) == (0, sp.oo) and (falling := [rate for rate in rates if ctx.has(rate, NEGATIVE)]):
        rate = min(falling, key=sp.default_sort_key)
        expr = expr.xreplace({t: sp.log(_NEW) / rate}) / (-rate * _NEW)
    elif (low, high) == (0, 1):
        expr = expr.xreplace({t: _NEW})
    else:
        return None
    inside = ctx.within(_NEW, *ends)
    constant, powers = normal_factors(expr, inside)
    front, powers = _moving(constant, powers)
    sums = [base for base, e in powers.items() if e == 1 and base.is_Add and base.has(sp.log, Phi)]
    terms = [base for base in sums if len(base.args) <= _MOST_TERMS][:1]
    rest = sp.Mul(*(sp.exp(e) if base is sp.E else base**e for base, e in powers.items() if base not in terms))
    found = sp.S.Zero
    for term in terms[0].args if terms else [sp.S.One]:
        weight, own = _moving(*normal_factors(term * rest, inside))
        if (value := rule(own, ctx)) is None:
            return None
        found += weight * value
    return normal(front * found, ctx)


def _moving(constant: sp.Expr, powers: dict[sp.Expr, sp.Expr]) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """The constant factor of a product, and the powers that depend on the variable."""
    moving = {base: e for base, e in powers.items() if _NEW in symbols_of(base) | symbols_of(e)}
    return sp.Mul(constant, *(base**e for base, e in powers.items() if base not in moving)), moving


def _beta_with_logarithm(powers: dict[sp.Expr, sp.Expr], ctx: Context) -> sp.Expr | None:
    """u**(a - 1)*(1 - u)**(b - 1), perhaps times log(u) or log(1 - u): a derivative of the beta function."""
    u, rest, sign = _NEW, dict(powers), sp.S.One
    if (turned := rest.get(u - 1, sp.S.Zero)).is_Integer:
        sign = (-1) ** rest.pop(u - 1, turned)
    a, b = rest.pop(u, 0) + sp.S.One, rest.pop(1 - u, 0) + (turned if turned.is_Integer else 0) + sp.S.One
    if not all(u not in symbols_of(shape) and ctx.has(shape, POSITIVE) for shape in (a, b)):
        return None
    factors = {(): 1, ((sp.log(u), 1),): _digamma_gap(a, b), ((sp.log(1 - u), 1),): _digamma_gap(b, a)}
    factor = factors.get(tuple(rest.items()))
    return None if factor is None else sign * complete_beta(a, b) * factor


def _digamma_gap(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    """psi(a) - psi(a + b)."""
    return -sp.harmonic(b) if a == 1 and not b.is_number else sp.polygamma(0, a) - sp.polygamma(0, a + b)


def _gaussian_with_phi(powers: dict[sp.Expr, sp.Expr], ctx: Context) -> sp.Expr | None:
    """A Gaussian kernel, perhaps times Phi of a linear function: the chance that one normal is below another."""
    rest = dict(powers)
    terms = coefficients(rest.pop(sp.E, sp.S.Zero), _NEW)
    if terms is None or len(terms) != 3 or not ctx.has(terms[2], NEGATIVE):
        return None
    centre, variance = -terms[1] / (2 * terms[2]), -1 / (2 * terms[2])
    mass = sp.sqrt(2 * sp.pi * variance) * sp.exp(terms[0] + centre**2 / (2 * variance))
    if not rest:
        return mass
    (base, exponent), *others = rest.items()
    if others or exponent != 1 or not isinstance(base, Phi) or (line := linear(base.args[0], _NEW)) is None:
        return None
    return mass * Phi((line[0] + line[1] * centre) / sp.sqrt(1 + line[1] ** 2 * variance))
