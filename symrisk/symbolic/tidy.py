"""Formulas fit to print: among a few equal ways to write an expression, take the shortest.

Each node is offered twice: as it was written, with tidied parts, and rebuilt from its normal form. Rebuilding tries
the factored form, the sum over its transcendental kernels, and the split by a symbol in which it is linear, which
brings out a location and a scale.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import sympy as sp

from symrisk.special import Root, Special, beta_i_inv
from symrisk.special.gamma import with_factorials, with_large_gammas_related
from symrisk.symbolic.algebra import (
    Fraction,
    Powers,
    completed_powers,
    factors,
    multiply,
    product,
    split_product,
    spread,
)
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.identities import RELATED, contiguous, mirror_image, named_products, neighbours
from symrisk.symbolic.normal import chosen_branch, oriented, unfold
from symrisk.symbolic.signs import NONNEGATIVE, POSITIVE
from symrisk.symbolic.size import shortest, size

_LARGEST = 400
_MOST_TERMS = 60
_MOST_KERNELS = 7
_MOST_ROUNDS = 3
_SMALL, _MODEST = 12, 80
_SHRUNK = 0.8


@lru_cache(maxsize=16384)
def tidy(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """A short way to write `expr`, equal to it wherever `ctx` holds."""
    if expr.is_Atom or not isinstance(expr, sp.Expr):
        return ctx.reduce(expr)
    if (plain := chosen_branch(expr, ctx)) is not expr:
        return tidy(plain, ctx)
    if (expr.is_Add or expr.is_Mul) and (collapsed := _collapsed(expr, ctx)) is not None:
        return collapsed
    written = _with_tidy_parts(expr, ctx)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.Function)) or written.is_Atom:
        return written
    if size(written, ctx) > _LARGEST or isinstance(expr, sp.Piecewise) or written.has(sp.zoo, sp.nan):
        return written
    if _is_monomial(written):
        return written
    return shortest([_from_normal_form(expr, ctx), written], ctx)


def _collapsed(expr: sp.Expr, ctx: Context) -> sp.Expr | None:
    """The rebuilt form, if so much cancels in it that to tidy the parts as they were written is not worth the time."""
    if not _SMALL < size(expr, ctx) <= _MODEST or expr.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.Piecewise):
        return None
    rebuilt = _from_normal_form(expr, ctx)
    return rebuilt if size(rebuilt, ctx) < _SHRUNK * size(expr, ctx) else None


@lru_cache(maxsize=16384)
def _from_normal_form(expr: sp.Expr, ctx: Context) -> sp.Expr:
    plain = _with_fewer_terms(with_large_gammas_related(unfold(expr, ctx)), ctx)
    if _is_crowded(plain):
        return _collected(plain, ctx)
    best = shortest([_rebuilt(plain, ctx), _rebuilt(with_factorials(plain), ctx)], ctx)
    # Joined logarithms may show that a radical cancels, as in log((1 - p)/(1 - sqrt(p))).
    logarithms = plain.atoms(sp.log)
    has_radical = any(not power.exp.is_Integer for node in logarithms for power in node.atoms(sp.Pow))
    if has_radical and len(unfold(best, ctx).atoms(sp.log)) < len(logarithms):
        return shortest([_from_normal_form(best, ctx), best], ctx)
    return best


def _is_monomial(expr: sp.Expr) -> bool:
    """Whether it is a rational times integer powers of symbols, which has only one way to be written."""
    factors = (factor.base if factor.is_Pow and factor.exp.is_Integer else factor for factor in sp.Mul.make_args(expr))
    return all(factor.is_Symbol or factor.is_Rational for factor in factors)


def _is_crowded(expr: sp.Expr) -> bool:
    """Whether it has so many kernels that no form is short, and a search among them is not worth its time."""
    kernels = (g for g in Fraction(expr).generators if not g.is_Symbol)
    return sum(any(symbol.is_Dummy for symbol in symbols_of(g)) for g in kernels) > _MOST_KERNELS


def _collected(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """One form only: the sum over the kernels, above the common denominator."""
    fraction = Fraction(expr)
    if len(fraction.numerator) + len(fraction.denominator) > _LARGEST:
        return expr
    kernels = [k for k, g in enumerate(fraction.generators) if not g.is_Symbol and symbols_of(g)]
    top, bottom = (_grouped(fraction, part, kernels) for part in (fraction.numerator, fraction.denominator))
    if len(bottom) == 1:
        return sp.Add(*(_rebuilt(term / bottom[0], ctx) for term in top))
    return sp.Add(*(_rebuilt(term, ctx) for term in top)) / sp.Add(*(_rebuilt(term, ctx) for term in bottom))


def _grouped(fraction: Fraction, polynomial: Any, chosen: list[int]) -> list[sp.Expr]:
    """The terms of a polynomial, collected by the generators with the `chosen` indices."""
    terms = []
    for degrees, part in fraction.collect(polynomial, chosen).items():
        own = dict(zip(chosen, degrees, strict=True))
        monomial = fraction.powers(own.get(k, 0) for k in range(len(fraction.generators)))
        terms.append(sp.Mul(fraction.expression(part), product(monomial)))
    return terms


def _with_tidy_parts(expr: sp.Expr, ctx: Context) -> sp.Expr:
    if isinstance(expr, Root):
        return expr.func(*map(ctx.reduce, expr.args[:-1]), tidy(expr.args[-1], ctx))
    if isinstance(expr, sp.Integral | sp.Sum):
        limits = [(variable, *(tidy(end, ctx) for end in ends)) for variable, *ends in expr.limits]
        return expr.func(ctx.reduce(expr.function), *limits)
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.Function) and not expr.is_Piecewise:
        return expr.func(*(tidy(arg, ctx) for arg in expr.args))
    return ctx.reduce(expr)


def _with_fewer_terms(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """Use 1 - Phi(z) = Phi(-z) and its like wherever that leaves fewer terms, and so less to cancel in a tail."""
    if not expr.has(*RELATED):
        return expr
    fewest = _terms(expr)
    for _ in range(_MOST_ROUNDS):
        generators = Fraction(expr).generators
        kernels = [g for g in generators if isinstance(g, RELATED)]
        flips = [{kernel: other} for kernel in kernels if (other := mirror_image(kernel, ctx)) is not None]
        together = [{k: v for flip in flips for k, v in flip.items()}] if len(flips) > 1 else []
        # A step in a shape adds a power, so it can only help where there is one to cancel.
        stepping = fewest > 2 and any(g.is_Pow or isinstance(g, sp.exp) for g in generators if symbols_of(g))
        steps = [{kernel: other} for kernel in kernels[:2] if stepping for other in neighbours(kernel, ctx)]
        changes = together if len(kernels) > _MOST_KERNELS else [*together, *flips, *steps, *contiguous(kernels, ctx)]
        options = [expr.xreplace(change) for change in changes]
        best = min(options, key=_terms, default=expr)
        if _terms(best) >= fewest:
            break
        expr, fewest = best, _terms(best)
    return expr


@lru_cache(maxsize=4096)
def _terms(expr: sp.Expr) -> int:
    fraction = Fraction(expr)
    return len(fraction.numerator) + len(fraction.denominator)


@lru_cache(maxsize=16384)
def _rebuilt(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """The shortest arrangement of an expression whose kernels are in normal form."""
    if _is_monomial(expr):
        return expr
    coefficient, powers = oriented(*factors(expr), ctx)
    if not powers:
        return coefficient
    forms = [_product(coefficient, powers, ctx)]
    sums = [base for base, e in powers.items() if base.is_Add and e == 1 and len(base.args) <= _MOST_TERMS]
    if (finer := oriented(*factors(expr, True), ctx))[1] != powers:
        forms.append(_product(*finer, ctx))
    if sums and len(powers) + (coefficient != 1) > 1:
        # Let the largest sum take in its own kernels, then the denominators too, then everything.
        main = max(sums, key=lambda base: size(base, ctx))
        own = {g.as_base_exp()[0] for g in Fraction(main).generators if not g.is_Symbol}
        kernels = {base for base, e in powers.items() if base in own and (base is sp.E or not e.is_Integer or e < 0)}
        below = kernels | {base for base, e in powers.items() if e.is_Integer and e < 0}
        moving = kernels | {base for base in below if any(symbol.is_Dummy for symbol in symbols_of(base))}
        for inside in {frozenset(chosen) for chosen in (kernels, moving, below) if chosen}:
            outside = {base: e for base, e in powers.items() if base not in inside and base != main}
            inner = _sum(main * product({base: powers[base] for base in inside}), ctx)
            forms.append(_product(coefficient, outside, ctx) * inner)
            if inner.is_Add and all(term.as_coeff_Mul()[0] < 0 for term in inner.args):
                forms.append(_product(-coefficient, outside, ctx) * -inner)
            elif coefficient < 0:
                turned = _sum(-main * product({base: powers[base] for base in inside}), ctx)
                forms.append(_product(-coefficient, outside, ctx) * turned)
        is_quotient_of_logs = coefficient < 0 and all(term.has(sp.log) for term in main.args)
        if (unit := _usual_coefficient(main) * (-1 if is_quotient_of_logs else 1)) != 1:
            others = _product(coefficient * unit, {base: e for base, e in powers.items() if base != main}, ctx)
            forms.append(others * _sum(main / unit, ctx))
        if _may_gain_by_expanding(coefficient, {base: e for base, e in powers.items() if base not in below}):
            forms.append(_sum(product(powers, coefficient), ctx))
    return _first_shortest(forms, ctx)


def _may_gain_by_expanding(coefficient: sp.Expr, powers: Powers) -> bool:
    """Not if that only repeats a factor in each term: something must divide, or two plain sums must meet."""
    if not coefficient.is_Integer or not all(e.is_Integer and e > 0 for e in powers.values()):
        return True
    return sum(base.is_Add and not base.has(sp.Function) for base in powers) > 1


def _usual_coefficient(total: sp.Expr) -> sp.Expr:
    """A number that many terms carry, such as a 12 that pi**2/12 brought in, if it leaves at worst halves."""
    numbers = [abs(term.as_coeff_Mul()[0]) for term in total.args if symbols_of(term)]
    usual = (number for number in numbers if numbers.count(number) > 2)
    return next((unit for unit in usual if all((2 * number / unit).is_Integer for number in numbers)), sp.S.One)


def _first_shortest(forms: list[sp.Expr], ctx: Context) -> sp.Expr:
    """The shortest, whatever the order of the forms."""
    sizes = {form: round(size(form, ctx), 6) for form in forms}
    best = [form for form, own in sizes.items() if own == min(sizes.values())]
    return best[0] if len(best) == 1 else min(best, key=sp.default_sort_key)


@lru_cache(maxsize=16384)
def _sum(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """The shortest way to write `expr` as a sum of two or more terms."""
    if expr.is_Add and isinstance(1 - expr, beta_i_inv):
        return _with_tidy_parts((1 - expr).complement(), ctx)
    fraction = Fraction(expr)
    top, generators = fraction.numerator, fraction.generators
    if len(top) > _MOST_TERMS:
        return expr
    coefficient, powers = fraction.factored(fraction.denominator, False)
    scale = product({base: -e for base, e in powers.items()}, 1 / coefficient)
    present = [k for k, degree in enumerate(top.degrees()[: len(generators)]) if degree > 0]

    def grouped(chosen: list[int]) -> list[sp.Expr]:
        return [term * scale for term in _grouped(fraction, top, chosen)]

    kernels = [k for k in present if not generators[k].is_Symbol]
    moving = [k for k in kernels if symbols_of(generators[k])]
    splits = [moving or kernels] if kernels else []
    inner = {s for k in moving if isinstance(generators[k], sp.log) for s in symbols_of(generators[k]) if s.is_Dummy}
    symbols = [k for k in present if generators[k].is_Symbol and generators[k] not in inner]
    splits += [[k] for k in symbols if _is_coefficient(fraction, k)][:3]
    splits += [[k] for k in moving if isinstance(generators[k], Special)][:2] if len(moving) > 1 else []
    logarithms = [k for k in kernels if isinstance(generators[k], sp.log)]
    if len(moving) > 1 and set(logarithms) - set(moving) and set(logarithms) & set(moving):
        splits.append(sorted({*moving, *logarithms}))  # so that log(2) may join another logarithm
    smooth = [k for k in moving if not isinstance(generators[k], sp.floor | sp.ceiling)]
    splits += [smooth] if smooth and smooth != moving else []
    if not moving or len(top) <= 3:
        splits.append(present)
    forms = []
    for chosen in splits:
        if len(terms := grouped(chosen)) > 1:
            forms += [sp.Add(*(_rebuilt(term, ctx) for term in option)) for option in _with_logs_joined(terms, ctx)]
    for parts in () if kernels else completed_powers(fraction):
        forms.append(sp.Add(*(_rebuilt(part * scale, ctx) for part in parts)))
    whole, rest = divmod(top, fraction.denominator)
    if not whole.is_zero() and not rest.is_zero() and (not kernels or len(fraction.denominator) == 1):
        forms.append(_rebuilt(fraction.expression(whole), ctx) + _rebuilt(fraction.expression(rest) * scale, ctx))
    return shortest(forms or [sp.Add(*(_rebuilt(term, ctx) for term in grouped(present)))], ctx)


def _is_coefficient(fraction: Fraction, index: int) -> bool:
    """Whether the expression is linear in this symbol, kernels aside."""
    return fraction.numerator.degrees()[index] == 1 and fraction.denominator.degrees()[index] == 0


def _with_logs_joined(terms: list[sp.Expr], ctx: Context) -> Iterator[list[sp.Expr]]:
    """The terms as they are, and with c*log(a) - c*log(b) written as c*log(a/b)."""
    yield terms
    groups: dict[sp.Expr, list[tuple[sp.Expr, sp.Expr]]] = {}
    others = []
    for term in terms:
        coefficient, powers = factors(term)
        logarithms = [base for base, e in powers.items() if isinstance(base, sp.log) and e == 1]
        if len(logarithms) == 1:
            del powers[logarithms[0]]
            groups.setdefault(product(powers), []).append((coefficient, logarithms[0].args[0]))
        else:
            others.append(term)
    if any(len(group) > 1 for group in groups.values()):
        for direction in (1, -1):
            joined = []
            for weight, group in groups.items():
                unit = direction * min(abs(c) for c, _ in group) if len(group) > 1 else group[0][0]
                if not all((c / unit).is_Integer and abs(c / unit) < 9 for c, _ in group):
                    joined += [c * weight * sp.log(argument) for c, argument in group]
                else:
                    joined.append(unit * weight * _Joined(sp.Mul(*(argument ** (c / unit) for c, argument in group))))
            yield others + joined


class _Joined(sp.Function):
    """A logarithm that is not to be taken apart again."""


class _Fixed(sp.Function):
    """A sum that is to stay as it is written."""


def _product(coefficient: sp.Expr, powers: Powers, ctx: Context) -> sp.Expr:
    """The shortest way to write a product of these factors."""
    return _best_product(coefficient, tuple(powers.items()), ctx)


@lru_cache(maxsize=16384)
def _best_product(coefficient: sp.Expr, items: tuple[tuple[sp.Expr, sp.Expr], ...], ctx: Context) -> sp.Expr:
    powers = dict(items)
    forms = [
        (_written(*form, ctx), form) for form in [(coefficient, powers), *named_products(coefficient, powers, ctx)]
    ]
    written, best = min(forms, key=lambda pair: round(size(pair[0], ctx), 6))
    return shortest([written, *(_written(*form, ctx) for form in _rescaled(*best, ctx))], ctx)


def _rescaled(coefficient: sp.Expr, powers: Powers, ctx: Context) -> Iterator[tuple[sp.Expr, Powers]]:
    """The product with (u + v)**e as u**e*(1 + v/u)**e, where other factors take in u**e."""
    for base, exponent in powers.items():
        for term in base.args if base.is_Add and len(base.args) <= 4 and exponent != 1 else ():
            number, unit = split_product(term)
            if exponent.is_Integer and sp.E not in unit and all(e.is_Rational for e in unit.values()):
                continue  # an algebraic fraction reads best as it is
            if number == 1 and unit and unit.keys() <= powers.keys() and ctx.has(term, POSITIVE):
                other = {b: e for b, e in powers.items() if b != base}
                multiply(other, unit, exponent)
                other = {b: spread(e) for b, e in other.items() if spread(e) != 0}
                yield coefficient, other | {_Fixed(1 + _rebuilt((base - term) / term, ctx)): exponent}


def _written(coefficient: sp.Expr, powers: Powers, ctx: Context) -> sp.Expr:
    """The product with each factor tidied, and with like powers under one exponent where that is shorter."""
    plain, families = [], {}  # type: list[sp.Expr], dict[sp.Expr, Powers]
    for base, exponent in powers.items():
        if base is sp.E or exponent.is_Integer or not ctx.has(base, NONNEGATIVE):
            plain.append(_power(base, exponent, ctx))
        else:
            moving = exponent.as_coeff_Add(rational=True)[1] or exponent % 1
            unit = sp.Rational(1, moving.q) if moving.is_Rational else moving.as_content_primitive()[1]
            families.setdefault(-unit if unit.could_extract_minus_sign() else unit, {})[base] = exponent
    for family in families.values():
        options = [sp.Mul(*(_power(base, e, ctx) for base, e in family.items()))]
        for exponent in {sign * e for e in family.values() for sign in (1, -1)} if len(family) > 1 else ():
            options += _under_one_exponent(family, exponent, ctx)
        plain.append(_first_shortest(options, ctx))
    forms = [sp.Mul(coefficient, *plain)]
    for k, factor in enumerate(plain):
        if factor.is_Add and (coefficient < 0 or all(term.as_coeff_Mul()[0] < 0 for term in factor.args)):
            forms.append(sp.Mul(-coefficient, *plain[:k], -factor, *plain[k + 1 :]))
    return shortest(forms, ctx)


def _under_one_exponent(family: Powers, exponent: sp.Expr, ctx: Context) -> list[sp.Expr]:
    """The powers as (a/b)**exponent times integer powers, if they can be."""
    inside, outside = [], []
    for base, own in family.items():
        left = {k: rest for k in (1, -1, 2, -2) if (rest := spread(own - k * exponent)).is_Integer}
        if not left:
            return []
        times = min(left, key=lambda k: (abs(k), abs(left[k])))
        inside.append(_power(base, sp.Integer(times), ctx))
        outside.append(_power(base, spread(own - times * exponent), ctx))
    return [sp.Mul(sp.Mul(*inside) ** _rebuilt(exponent, ctx), *outside)]


@lru_cache(maxsize=16384)
def _power(base: sp.Expr, exponent: sp.Expr, ctx: Context) -> sp.Expr:
    exponent = _rebuilt(exponent, ctx)
    if base is sp.E:
        return sp.exp(exponent)
    if isinstance(base, _Joined):
        return sp.log(_rebuilt(base.args[0], ctx)) ** exponent
    if isinstance(base, _Fixed):
        return base.args[0] ** exponent
    if base.is_Add:
        return _sum(base, ctx) ** exponent
    if base.is_Mul:
        return _product(*split_product(base), ctx) ** exponent
    return (base if base.is_Atom else _with_tidy_parts(base, ctx)) ** exponent
