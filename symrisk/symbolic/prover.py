"""The signs that follow quickly from known facts and bounds.

The prover is sound and incomplete. It treats a sum as a polynomial in its kernels, and eliminates them one at a time,
innermost last: if g lies between low and high, the substitution g = (low + high*s)/(1 + s) leaves a polynomial in
s > 0, which has the sign of its coefficients when they all agree. Slower arguments are in `decide`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import lru_cache, reduce
from itertools import product as pairs
from math import comb
from typing import Any, NamedTuple

import sympy as sp

from symrisk.numeric.value import is_estimated, numeric_sign
from symrisk.special import Inverse, Phi_inv, Root, Special, beta_i, beta_lower, gamma_p, gamma_q
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import Fraction, factors, linear, product
from symrisk.symbolic.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Sign
from symrisk.symbolic.variables import last_symbol, seniority, symbols_of

_MOST_REMEMBERED = 20_000
_HIGHEST_DEGREE = 40
_UNBOUNDED: list[Any] = [None]
_ODD = (sp.atan, sp.asin, sp.sinh, sp.tanh, sp.asinh, sp.atanh, sp.erf, sp.erfinv, sp.sign, sp.erfi, sp.Shi)
_ALWAYS_POSITIVE = (sp.exp, sp.cosh, sp.sech, sp.erfc, sp.uppergamma, sp.expint, sp.besselk)
_INCREASING = (sp.exp, sp.log, sp.atan, sp.asin, sp.sinh, sp.tanh, sp.asinh)
_RANGES = {
    **dict.fromkeys((sp.sin, sp.cos, sp.sign), (-1, 1, False)),
    **dict.fromkeys((sp.tanh, sp.erf), (-1, 1, True)),
    sp.atan: (-sp.pi / 2, sp.pi / 2, True),
    sp.asin: (-sp.pi / 2, sp.pi / 2, False),
    sp.acos: (0, sp.pi, False),
    sp.cosh: (1, sp.oo, False),
}


class Bound(NamedTuple):
    """One end of the range of a symbol or kernel."""

    value: sp.Expr
    strict: bool


class Prover(ABC):
    """Answers questions of sign from the facts that it holds. `Context` adds the facts."""

    def __init__(self, parent: "Prover | None" = None) -> None:
        self._parent = parent
        self._fresh: frozenset[sp.Symbol] = frozenset()  # only a query about these can gain from the newest facts
        self._known: dict[sp.Expr, Sign] = {}
        self.facts: dict[sp.Expr, Sign] = dict(parent.facts) if parent else {}
        self.values: dict[sp.Symbol, sp.Expr] = dict(parent.values) if parent else {}
        """The symbols that equations have eliminated."""
        self.integers: frozenset[sp.Symbol] = parent.integers if parent else frozenset()
        """The symbols that a condition floor(n) = n has declared whole."""
        self._lower: dict[sp.Expr, tuple[Bound, ...]] = dict(parent._lower) if parent else {}
        self._upper: dict[sp.Expr, tuple[Bound, ...]] = dict(parent._upper) if parent else {}

    @abstractmethod
    def within(self, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> "Prover":
        """These facts, with low < variable < high."""

    def reduce(self, expr: sp.Expr) -> sp.Expr:
        """`expr` without the symbols that equations have eliminated."""
        return expr.subs(self.values) if self.values else expr

    def sign(self, expr: sp.Expr) -> Sign:
        """The signs that `expr` may have, wherever it is real."""
        if expr.is_Rational:
            return POSITIVE if expr.p > 0 else NEGATIVE if expr.p else ZERO
        if expr not in self._known:
            if self._parent is not None and self._fresh.isdisjoint(symbols_of(expr)):
                return self._parent.sign(expr)
            found = self._work_out(expr)
            if len(self._known) > _MOST_REMEMBERED:
                self._known = {}
            self._known[expr] = found
            return found
        return self._known.get(expr, ANY)

    def has(self, expr: sp.Expr, allowed: Sign) -> bool:
        """Whether `expr` is known to have one of the `allowed` signs."""
        return self.sign(expr) in allowed

    def bounds(self, kernel: sp.Expr) -> tuple[list[Bound], list[Bound]]:
        """The lower and the upper bounds of a symbol or kernel that no other known bound improves on."""
        lower, upper = list(self._lower.get(kernel, ())), list(self._upper.get(kernel, ()))
        for low, high, strict in self._ranges(kernel):
            lower += [Bound(sp.S(low), strict)] if low != -sp.oo else []
            upper += [Bound(sp.S(high), strict)] if high != sp.oo else []
        return self._tightest(lower, 1), self._tightest(upper, -1)

    def _tightest(self, bounds: list[Bound], side: int) -> list[Bound]:
        def covers(first: Bound, second: Bound) -> bool:
            gap = side * (first.value - second.value)
            return self.has(gap, NONNEGATIVE if first.strict or not second.strict else POSITIVE)

        kept: list[Bound] = []
        for bound in bounds:
            if not any(covers(other, bound) for other in kept):
                kept = [other for other in kept if not covers(bound, other)] + [bound]
        return kept

    def _work_out(self, expr: sp.Expr) -> Sign:
        if expr in (sp.oo, -sp.oo, sp.nan, sp.zoo):
            return {sp.oo: POSITIVE, -sp.oo: NEGATIVE}.get(expr, ANY)
        if not symbols_of(expr):
            if expr.is_Mul:
                return reduce(signs.times, map(self.sign, expr.args))
            sign = numeric_sign(expr, spare=0)
            if sign is None and factors(expr)[0] == 0:
                return ZERO
            return signs.OF_NUMBER[sign if sign is not None or is_estimated(expr) else numeric_sign(expr, spare=1500)]
        if not self.values.keys().isdisjoint(symbols_of(expr)):
            return self.sign(self.reduce(expr))
        found = self._by_structure(expr) & self.facts.get(expr, ANY)
        if found not in signs.AS_NUMBER and expr.is_Add:
            found &= self._of_sum(expr)
        elif found not in signs.AS_NUMBER and not expr.is_Mul:
            lower, upper = self.bounds(expr)
            for bounds, side in ((lower, POSITIVE), (upper, NEGATIVE)):
                for value, strict in bounds:
                    found &= signs.plus(self.sign(value), side if strict else side | ZERO)
        return found

    def _by_structure(self, expr: sp.Expr) -> Sign:
        if expr.is_Symbol:
            return signs.declared(expr)
        if expr.is_Add or expr.is_Mul:
            return reduce(signs.plus if expr.is_Add else signs.times, map(self.sign, expr.args))
        if expr.is_Pow:
            base = self.sign(expr.base)
            if not expr.exp.is_Rational and base not in NONNEGATIVE:
                return ANY
            found = base if expr.exp.is_Integer and expr.exp % 2 else POSITIVE | base & ZERO
            return (found & NONZERO or ANY) if self.has(expr.exp, NEGATIVE) else found
        if isinstance(expr, _ALWAYS_POSITIVE):
            return POSITIVE
        if isinstance(expr, _ODD) or isinstance(expr, sp.LambertW) and len(expr.args) == 1:
            return self.sign(expr.args[0])
        if isinstance(expr, sp.log | Phi_inv):
            return self.sign(expr.args[0] - (sp.S.Half if isinstance(expr, Phi_inv) else 1))
        if isinstance(expr, sp.Abs):
            return POSITIVE | self.sign(expr.args[0]) & ZERO
        if isinstance(expr, sp.gamma | sp.beta | sp.lowergamma):
            return POSITIVE if all(self.has(arg, POSITIVE) for arg in expr.args) else ANY
        if isinstance(expr, sp.Ei):
            return NEGATIVE if self.has(expr.args[0], NEGATIVE) else ANY
        if isinstance(expr, sp.sin | sp.cos | sp.tan | sp.cot):
            return self._of_wave(expr)
        if isinstance(expr, sp.Piecewise):
            return reduce(Sign.__or__, (self.sign(value) for value, _ in expr.args))
        if isinstance(expr, sp.Integral) and len(expr.limits) == 1 and len(expr.limits[0]) == 3:
            variable, low, high = expr.limits[0]
            width = POSITIVE if high == sp.oo or low == -sp.oo else self.sign(high - low)
            if width in NONNEGATIVE:
                inner = sp.Dummy(real=True)
                return signs.times(width, self.within(inner, low, high).sign(expr.function.subs(variable, inner)))
        return ANY

    def _of_wave(self, expr: sp.Expr) -> Sign:
        angle = expr.args[0]
        if isinstance(expr, sp.tan | sp.cot):
            return signs.times(self.sign(sp.sin(angle)), self.sign(sp.cos(angle)))
        angle += sp.pi / 2 if isinstance(expr, sp.cos) else 0
        for k in (0, -1, 1, -2, 2, 3):
            edges = signs.times(self.sign(angle - k * sp.pi), self.sign((k + 1) * sp.pi - angle))
            if edges in NONNEGATIVE:
                return signs.negated(edges) if k % 2 else edges
        return ANY

    def _ranges(self, kernel: sp.Expr) -> Iterator[tuple]:
        """Intervals that hold the kernel, and whether they are open."""
        own = self._by_structure(kernel)
        if own in NONNEGATIVE or own in NONPOSITIVE:
            yield *((0, sp.oo) if own in NONNEGATIVE else (-sp.oo, 0)), not own & ZERO
        if kernel.is_Symbol:
            if kernel.is_integer and own == POSITIVE:
                yield 1, sp.oo, False
            return
        if type(kernel) in _RANGES:
            yield _RANGES[type(kernel)]
        if isinstance(kernel, Special | Root):
            yield *kernel.bounds, self._is_interior(kernel)
        if isinstance(kernel, sp.floor | sp.ceiling):
            side, inner = 1 if isinstance(kernel, sp.floor) else -1, kernel.args[0]
            yield *(inner - side, side * sp.oo)[::side], True
            yield *(-side * sp.oo, inner)[::side], False
        if isinstance(kernel, sp.LambertW):
            edge = self.has(kernel.args[0] + sp.exp(-1), POSITIVE)
            yield *((-1, sp.oo) if len(kernel.args) == 1 else (-sp.oo, -1)), edge
        if isinstance(kernel, sp.exp) or kernel.is_Pow and self.has(kernel.base, NONNEGATIVE):
            base, exponent = kernel.args if kernel.is_Pow else (sp.E, kernel.args[0])
            growth = signs.times(self.sign(base - 1), self.sign(exponent))
            if growth in NONNEGATIVE or growth in NONPOSITIVE:
                yield *((1, sp.oo) if growth in NONNEGATIVE else (-sp.oo, 1)), not growth & ZERO
        yield from self._monotone_ranges(kernel)

    def _is_interior(self, kernel: sp.Expr) -> bool:
        """Whether a special function stays off the ends of its range."""
        if isinstance(kernel, Root):
            return type(kernel) is Root  # a crossing may be at an end
        if len(kernel.args) == 1:
            return True
        if any(shape.has(sp.floor, sp.ceiling) and not self.has(shape, POSITIVE) for shape in kernel.args[:-1]):
            return False  # a count may be 0, and then all the mass is at one end
        argument = kernel.args[-1]
        bounded = isinstance(kernel, Inverse) or len(kernel.args) == 3
        return self.has(argument, POSITIVE) and (not bounded or self.has(1 - argument, POSITIVE))

    def _monotone_ranges(self, kernel: sp.Expr) -> Iterator[tuple]:
        """The values of a monotone function of a linear argument at the bounds of its variable."""
        variable = last_symbol(kernel)
        places = [k for k, arg in enumerate(kernel.args) if variable in symbols_of(arg)]
        if len(places) != 1:
            return
        if kernel.is_Pow and self.has(kernel.base, NONNEGATIVE):
            direction = self.sign(kernel.exp if places == [0] else kernel.base - 1)
        elif isinstance(kernel, Special) and kernel.direction and places == [len(kernel.args) - 1]:
            direction = signs.OF_NUMBER[kernel.direction]
        elif isinstance(kernel, _INCREASING):
            direction = POSITIVE
        else:
            return
        line = linear(kernel.args[places[0]], variable)
        direction = signs.times(direction, self.sign(line[1])) if line else ANY
        if direction in (POSITIVE, NEGATIVE):
            for bounds, from_below in zip(self.bounds(variable), (True, False), strict=True):
                for value, strict in bounds:
                    edge = kernel.xreplace({variable: value})
                    if self._is_real_edge(kernel, places[0], edge, kernel.args[places[0]].xreplace({variable: value})):
                        yield *((edge, sp.oo) if from_below == (direction == POSITIVE) else (-sp.oo, edge)), strict

    def _is_real_edge(self, kernel: sp.Expr, place: int, edge: sp.Expr, argument: sp.Expr) -> bool:
        if edge.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.I):
            return False
        if isinstance(kernel, Inverse | gamma_p | gamma_q | beta_i | beta_lower | sp.asin):
            low, bounded = -1 if isinstance(kernel, sp.asin) else 0, not isinstance(kernel, gamma_p | gamma_q)
            return self.has(argument - low, NONNEGATIVE) and (not bounded or self.has(1 - argument, NONNEGATIVE))
        needs_positive = isinstance(kernel, sp.log) or kernel.is_Pow and place == 0
        return not needs_positive or self.has(argument, POSITIVE)

    def _of_sum(self, expr: sp.Expr) -> Sign:
        coefficient, powers = factors(expr, fully=True)
        if not coefficient.is_Rational:
            return ANY
        found = signs.times(self.sign(coefficient), self.facts.get(product(powers), ANY))
        parts = self.sign(coefficient)
        for base, exponent in powers.items():
            if base.is_Add and exponent.is_Integer:
                own = self._of_polynomial(base)
                own = own if exponent % 2 else POSITIVE | own & ZERO
                parts = signs.times(parts, (own & NONZERO or ANY) if exponent < 0 else own)
            else:
                parts = signs.times(parts, self.sign(product({base: exponent})))
        return found & parts

    def _of_polynomial(self, expr: sp.Expr) -> Sign:
        if not symbols_of(expr):
            return self.sign(expr)
        found = self.facts.get(expr, ANY) & self._by_structure(expr)
        if found in signs.AS_NUMBER or (parts := in_last_kernel(expr)) is None:
            return found
        kernel, terms = parts
        lower, upper = self.bounds(kernel)
        for low, high in pairs(lower or _UNBOUNDED, upper or _UNBOUNDED):
            found &= self._between(terms, low, high)
            if found in signs.AS_NUMBER:
                return found
        if len(terms) == 3 and self.has(terms[1] ** 2 - 4 * terms[0] * terms[2], NEGATIVE):
            return found & self.sign(terms[2])
        if len(terms) == 2 and kernel.is_Pow and kernel.exp == sp.S.Half:
            # a + b*sqrt(c), with a and b of opposite signs, has the sign of the larger.
            first, second = self.sign(terms[0]), self.sign(terms[1])
            larger = self.sign(terms[0] ** 2 - terms[1] ** 2 * kernel.base)
            if larger in (POSITIVE, NEGATIVE):
                return found & (first if larger == POSITIVE else second)
        if len(terms) > 2 and all(term.is_Rational for term in terms):
            found &= _by_sturm(terms, lower, upper)
        return found

    def _between(self, terms: list[sp.Expr], low: Bound | None, high: Bound | None) -> Sign:
        """The signs of the polynomial with coefficients `terms`, on one interval."""
        if low is None and high is None:
            zero = Bound(sp.S.Zero, False)
            return self._between(terms, zero, None) | self._between(terms, None, zero)
        n = len(terms) - 1
        start, step = (low.value, 1) if low else (high.value, -1)  # type: ignore[union-attr]
        step = high.value - low.value if low and high else step
        shifted = [
            step**j * sp.Add(*(comb(k, j) * terms[k] * start ** (k - j) for k in range(j, n + 1))) for j in range(n + 1)
        ]
        if low and high:
            shifted = [sp.Add(*(comb(n - j, k - j) * shifted[j] for j in range(k + 1))) for k in range(n + 1)]
        found = ZERO
        for coefficient in shifted:
            if (found := signs.plus(found, self.sign(coefficient))) == ANY:
                return ANY
        if not (low or high).strict:  # type: ignore[union-attr]
            found |= self.sign(shifted[0])
        return found | self.sign(shifted[-1]) if low and high and not high.strict else found


@lru_cache(maxsize=8192)
def in_last_kernel(expr: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """The kernel of a polynomial that is eliminated first, and the coefficients of its powers."""
    fraction = Fraction(expr)
    generators, degrees = fraction.generators, fraction.numerator.degrees()
    moving = [k for k, generator in enumerate(generators) if degrees[k] > 0 and symbols_of(generator)]
    if not moving or not fraction.denominator.is_constant():
        return None
    index = max(moving, key=lambda k: (seniority(last_symbol(generators[k])), -k))
    if degrees[index] > _HIGHEST_DEGREE:
        return None
    groups = fraction.collect(fraction.numerator / fraction.denominator, [index])
    terms = [fraction.expression(groups[d,]) if (d,) in groups else sp.S.Zero for d in range(degrees[index] + 1)]
    return generators[index], terms


def _by_sturm(terms: list[sp.Expr], lower: list[Bound], upper: list[Bound]) -> Sign:
    """The sign of a rational polynomial that has no root between rational bounds."""
    low, high = (next((b.value for b in bounds if b.value.is_Rational), None) for bounds in (lower, upper))
    polynomial = sp.Poly(terms[::-1], sp.Dummy())
    if polynomial.count_roots(low, high):
        return ANY
    return POSITIVE if polynomial.eval(next(point for point in (low, high, 0) if point is not None)) > 0 else NEGATIVE
