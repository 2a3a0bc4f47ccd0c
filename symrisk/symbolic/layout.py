"""The order and the grouping in which print sets a sum, a product or conditions, whatever the script.

Values are never changed.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

_VARIABLES = ("x", "p", "t")


class Quotient(NamedTuple):
    """A product as its sign, and the factors above and below the line."""

    is_negative: bool
    above: list[sp.Expr]
    below: list[sp.Expr]


def is_negative(term: sp.Expr) -> bool:
    """Whether a term is written with a minus sign."""
    return bool(term.as_coeff_Mul()[0].is_extended_negative)


def terms(total: sp.Add) -> list[sp.Expr]:
    """The terms, the simplest first and not with a minus: `x - mu`, `1 - lam*x`. A polynomial keeps its own order."""
    found = total.as_ordered_terms()
    if len(total.free_symbols) == 1 and total.is_polynomial():
        if is_negative(found[0]) and not is_negative(found[-1]):
            found.reverse()
    elif not all(map(_is_linear, found)):
        found.sort(key=_weight)
    found = _with_halves_joined(found)
    first = next((term for term in found if not is_negative(term)), found[0])
    return [first, *(term for term in found if term is not first)]


def _with_halves_joined(found: list[sp.Expr]) -> list[sp.Expr]:
    """Symbols over one denominator as one term, where other terms stand beside them: (a + b)/2 + z."""
    shares = [term for term in found if term.as_coeff_Mul()[1].is_Symbol and not term.as_coeff_Mul()[0].is_Integer]
    numbers = {abs(term.as_coeff_Mul()[0]) for term in shares}
    if not 1 < len(shares) < len(found) or len(numbers) > 1 or not numbers.pop().is_Rational:
        return found
    if all(map(is_negative, shares)):
        return found
    return [sp.Add(*shares) if term is shares[0] else term for term in found if term not in shares[1:]]


def _is_linear(term: sp.Expr) -> bool:
    return bool(term.is_Rational or isinstance(term.as_coeff_Mul()[1], sp.Symbol | sp.floor | sp.ceiling))


def _weight(term: sp.Expr) -> tuple[int, int]:
    """A number to add, then monomials by degree, then the rest by size, then a number to take away."""
    if term.is_Rational:
        return (3, 0) if term < 0 else (0, 0)
    rest = term.as_coeff_Mul()[1]
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(rest)]
    if all(base.is_Symbol and exponent.is_Integer and exponent > 0 for base, exponent in powers):
        return 1, sum(exponent for _, exponent in powers)
    return 2, sum(1 for _ in sp.preorder_traversal(rest))


def common_factor(total: sp.Add) -> Quotient | None:
    """A sum as a number times a sum, where each term has that number or its denominator: (a + b)/2."""
    numbers = [term.as_coeff_Mul()[0] for term in total.args]
    has_line = any(is_quotient(factor) for term in total.args for factor in sp.Mul.make_args(term))
    if has_line or not all(number.is_Rational for number in numbers):
        return None
    bottom = math.lcm(*(number.q for number in numbers))
    if len(set(map(abs, numbers))) == 1:
        factor = abs(numbers[0])
    else:
        shared = all(number.q > 1 for number in numbers) and any(number.q == bottom for number in numbers)
        factor = sp.Rational(1, bottom if shared else 1)
    if factor == 1:
        return None
    sign = -1 if all(number < 0 for number in numbers) else 1
    inside = sp.Add(
        *(sign * number / factor * term.as_coeff_Mul()[1] for number, term in zip(numbers, total.args, strict=True))
    )
    return Quotient(sign < 0, [*_unless_one(factor.p), inside], _unless_one(factor.q))


def is_quotient(power: sp.Expr) -> bool:
    """Whether a power is set below the line: 1/x**2, but (1 - p)**(-1/a)."""
    return bool(power.is_Pow and power.exp.is_Rational and power.exp < 0)


def quotient(product: sp.Expr) -> Quotient:
    """A product, or a power that `is_quotient`, with numbers first, then symbols, then brackets, then functions."""
    number, rest = product.as_coeff_Mul()
    factors = sorted((factor for factor in rest.as_ordered_factors() if factor is not sp.S.One), key=_rank)
    top, bottom = (abs(number.p), number.q) if number.is_Rational else (abs(number), 1)
    above, below = [], []
    for factor in factors:
        if is_quotient(factor):
            below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
        else:
            above.append(factor)
    surd = next((factor for factor in above if _is_root(factor) and factor.base.is_Integer), None)
    if surd is not None and len(factors) > 1:
        above.remove(surd)
        goes_below = bottom % surd.base == 0
        bottom //= surd.base if goes_below else 1
        _join(surd, below if goes_below else above)
    roots = [next((f for f in side if _is_root(f) and f.base.is_Atom and f.is_number), None) for side in (above, below)]
    if roots[0] is not None and roots[1] is not None:
        above[above.index(roots[0])] = sp.Pow(roots[0].base / roots[1].base, sp.S.Half, evaluate=False)
        below.remove(roots[1])
    return Quotient(is_negative(product), _unless_one(top) + above, _unless_one(bottom) + below)


def _join(surd: sp.Expr, factors: list[sp.Expr]) -> None:
    """Put the root of a whole number among the factors, under another root if there is one."""
    k = next((k for k, factor in enumerate(factors) if _is_root(factor) and not factor.base.is_Add), None)
    if k is None:
        factors.insert(0, surd)
    else:
        factors[k] = sp.Pow(surd.base * factors[k].base, sp.S.Half, evaluate=False)


def _is_root(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp is sp.S.Half)


def _unless_one(number: int) -> list[sp.Expr]:
    return [] if number == 1 else [sp.S(number)]


def _rank(factor: sp.Expr) -> int:
    base = factor.base if factor.is_Pow else factor
    if factor.is_number and base.is_Atom:
        return 0
    if base.is_Symbol:
        return 2 if base.name in _VARIABLES else 1
    if base.is_Add:
        return 3 if base is factor or factor.exp.is_Integer else 4
    return 6 if isinstance(base, sp.Integral | sp.Sum) else 5


def chains(conditions: Iterable[sp.Basic]) -> list[tuple[sp.Basic, ...]]:
    """The conditions one by one, but with two bounds of one thing as a pair: (0 < w, w < 1) for w > 0, 1 - w > 0."""
    left, found = list(map(_balanced, conditions)), []  # type: list[sp.Basic], list[tuple[sp.Basic, ...]]
    while left:
        first = left.pop(0)
        second = next((other for other in left if _are_opposite_bounds(first, other)), None)
        if second is None:
            found.append((first,))
        else:
            left.remove(second)
            lower, upper = (first, second) if first.rel_op[0] == ">" else (second, first)
            found.append((lower.reversed, upper))
    return found


def _are_opposite_bounds(first: sp.Basic, second: sp.Basic) -> bool:
    if not (first.is_Relational and second.is_Relational):
        return False
    return first.lhs == second.lhs and {first.rel_op[0], second.rel_op[0]} == {"<", ">"}


def _balanced(condition: sp.Basic) -> sp.Basic:
    """A comparison with no difference set against 0, and with no number on the left."""
    if not condition.is_Relational:
        return condition
    left, right = condition.args
    if right == 0 and left.is_Add:
        right = -sp.Add(*filter(is_negative, left.args))
        left += right
    balanced = condition.func(left, right, evaluate=False)
    return balanced.reversed if left.is_number else balanced
