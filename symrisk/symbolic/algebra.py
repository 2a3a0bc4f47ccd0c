"""Expressions as rational functions of their kernels, in python-flint's polynomial arithmetic.

A kernel is whatever is not a sum, a product or an integer power: a symbol, a logarithm, `exp(x)`, `x**(1/a)`. Powers
of one base share a generator, so `exp(2*x) - exp(x)**2` is zero here. Every step holds for all values of the symbols;
steps that need a sign are in `normal`.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from math import lcm
from typing import TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from symrisk.numeric.balls import as_rational

Powers: TypeAlias = dict[sp.Expr, sp.Expr]
"""A product, as the exponent of each base. The base of an exponential is E."""
Key: TypeAlias = tuple[sp.Expr, sp.Expr]
"""A base, and the unit of which its exponents are rational multiples."""

ONE, ZERO = sp.S.One, sp.S.Zero
_LARGEST_EXPANSION = 40
_LARGEST_FACTORED_DEGREE = 64
_LARGEST_DENOMINATOR = 12
_LARGEST_MULTIPLE = 120


@lru_cache(maxsize=16384)
def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    return sp.exp(exponent) if base is sp.E else base**exponent


def product(powers: Mapping[sp.Expr, sp.Expr], coefficient: sp.Expr = ONE) -> sp.Expr:
    """The expression that `powers` stands for."""
    parts = [base if e is ONE else _power(base, e) for base, e in powers.items()]
    return parts[0] if coefficient is ONE and len(parts) == 1 else sp.Mul(coefficient, *parts)


def multiply(powers: Powers, more: Mapping[sp.Expr, sp.Expr], times: sp.Expr = ONE) -> None:
    """Multiply `powers` in place by `more` to the power `times`."""
    for base, exponent in more.items():
        total = powers.get(base, ZERO) + (exponent if times is ONE else exponent * times)
        if total == 0:
            powers.pop(base, None)
        else:
            powers[base] = total


def split_product(expr: sp.Expr) -> tuple[sp.Expr, Powers]:
    """The rational coefficient and the powers of a product, as it is written."""
    coefficient, rest = expr.as_coeff_Mul(rational=True)
    powers: Powers = {}
    for factor in sp.Mul.make_args(rest) if rest is not ONE else ():
        base, exponent = _base_and_exponent(factor)
        multiply(powers, {base: exponent})
    return coefficient, powers


def primes(number: sp.Rational) -> dict[sp.Expr, int]:
    """The multiplicities of the small primes in a positive rational; a large cofactor stays whole."""
    found: dict[sp.Expr, int] = {}
    for part, sign in ((number.p, 1), (number.q, -1)):
        for prime, times in fmpz(part).factor() if part.bit_length() < 64 else _small_primes(part):
            found[sp.Integer(int(prime))] = sign * times
    return found


def _small_primes(number: int) -> Iterable[tuple[int, int]]:
    for prime in sp.primerange(100):
        if times := sp.multiplicity(prime, number):
            number //= prime**times
            yield prime, times
    if number > 1:
        yield number, 1


def _base_and_exponent(node: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    if isinstance(node, sp.exp):
        return sp.E, node.args[0]
    return node.args if node.is_Pow else (node, ONE)


@lru_cache(maxsize=16384)
def _kernel(node: sp.Expr) -> tuple[sp.Expr, tuple[tuple[Key, sp.Rational], ...]]:
    """A kernel as an algebraic factor, still to be converted, times rational powers of keys."""
    base, exponent = _base_and_exponent(node)
    bases = primes(base) if base.is_Rational and base > 0 else {base: 1}
    factor, keys = ONE, []
    for term in sp.Add.make_args(exponent):
        multiple, unit = term.as_coeff_Mul(rational=True)
        for part, times in bases.items():
            power = multiple * times
            if unit is ONE and (_is_composite(part) or power.q > _LARGEST_DENOMINATOR):
                whole = power.p // power.q
                if abs(whole) <= _LARGEST_EXPANSION or not part.is_Add:
                    factor, power = factor * part**whole, power - whole
            fits = power.q <= _LARGEST_DENOMINATOR and (abs(power.p) <= _LARGEST_MULTIPLE or part.is_Symbol)
            if not fits or unit is ONE and part.is_Add and abs(power) > 1:
                keys.append(((part, abs(power) * unit), sp.sign(power)))
            elif power:
                keys.append(((part, unit), power))
    return factor, tuple(keys)


def _is_composite(base: sp.Expr) -> bool:
    return base.is_Add or base.is_Mul or base.is_Pow or base.is_Rational or isinstance(base, sp.exp)


def _is_algebraic_step(node: sp.Expr) -> bool:
    return node.is_Pow and node.exp.is_Integer and (abs(node.exp) <= _LARGEST_EXPANSION or not node.base.is_Add)


@lru_cache(maxsize=16384)
def _rank(key: Key) -> tuple:
    """A fixed order in which a kernel comes before those inside it."""
    return -sum(1 for _ in sp.preorder_traversal(key[0])), key[0].sort_key(), key[1].sort_key()


class Fraction:
    """`expr` as `numerator/denominator`, coprime polynomials in `generators`. It is shared, so never change it."""

    def __new__(cls, expr: sp.Expr) -> "Fraction":
        return _fraction(expr)

    def _set_up(self, expr: sp.Expr) -> None:
        self._steps: dict[Key, int] = {}
        self._scan(expr)
        self._keys = sorted(self._steps, key=_rank)
        self._ring = fmpq_mpoly_ctx.get(("g", max(len(self._keys), 1)), "lex")
        self._variables = dict(zip(self._keys, self._ring.gens(), strict=False))
        self._one = self._ring.constant(1)
        self.numerator, self.denominator = self._convert(expr)
        for key in self._keys:
            self._reduce_radical(key)
        self.numerator, self.denominator = self._cancel(self.numerator, self.denominator)

    @cached_property
    def generators(self) -> list[sp.Expr]:
        """What each variable of the polynomials stands for."""
        return [product({base: unit / self._steps[base, unit]}) for base, unit in self._keys]

    def powers(self, degrees: Iterable[int]) -> Powers:
        """The monomial with these degrees."""
        found: Powers = {}
        for key, degree in zip(self._keys, degrees, strict=False):
            if degree:
                multiply(found, {key[0]: key[1] * sp.Rational(int(degree), self._steps[key])})
        return found

    def expression(self, polynomial: fmpq_mpoly) -> sp.Expr:
        """A polynomial of this ring, expanded."""
        return sp.Add(*(product(self.powers(degrees), as_rational(c)) for degrees, c in polynomial.terms()))

    def collect(self, polynomial: fmpq_mpoly, chosen: list[int]) -> dict[tuple[int, ...], fmpq_mpoly]:
        """The coefficients of a polynomial, by the degrees of the generators with the `chosen` indices."""
        groups: dict[tuple[int, ...], dict] = {}
        for degrees, c in polynomial.terms():
            rest = tuple(0 if k in chosen else d for k, d in enumerate(degrees))
            groups.setdefault(tuple(int(degrees[k]) for k in chosen), {})[rest] = c
        return {degrees: self._ring.from_dict(terms) for degrees, terms in groups.items()}

    def factored(self, polynomial: fmpq_mpoly, fully: bool) -> tuple[sp.Expr, Powers]:
        """A polynomial of this ring as a product: of irreducible factors if `fully`, else of square-free ones."""
        if polynomial.is_zero():
            return ZERO, {}
        monomial = polynomial.term_content()
        rest = polynomial / monomial
        powers = self.powers(monomial.monoms()[0])
        if max(rest.degrees()) > _LARGEST_FACTORED_DEGREE:
            content = rest.leading_coefficient()
            parts = [(rest / content, 1)]
        else:
            content, parts = rest.factor() if fully else rest.factor_squarefree()
        for part, times in parts:
            multiply(powers, {self.expression(part): sp.Integer(int(times))})
        return as_rational(content), powers

    def _scan(self, node: sp.Expr) -> None:
        if node.is_Add or node.is_Mul:
            for arg in node.args:
                self._scan(arg)
        elif _is_algebraic_step(node):
            self._scan(node.base)
        elif not node.is_Rational:
            factor, keys = _kernel(node)
            self._scan(factor)
            for key, power in keys:
                self._steps[key] = lcm(self._steps.get(key, 1), power.q)
                if key[1] is ONE and _is_composite(key[0]):
                    self._scan(key[0])

    def _convert(self, node: sp.Expr) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if node.is_Rational:
            return self._one * fmpq(node.p, node.q), self._one
        if node.is_Add:
            top, bottom = self._convert(node.args[0])
            for arg in node.args[1:]:
                n, d = self._convert(arg)
                if d == bottom:
                    top += n
                else:
                    common = bottom.gcd(d)
                    top, bottom = top * (d / common) + n * (bottom / common), bottom * (d / common)
            return self._cancel(top, bottom)
        if node.is_Mul:
            top = bottom = self._one
            for arg in node.args:
                n, d = self._convert(arg)
                top, bottom = top * n, bottom * d
            return top, bottom
        if _is_algebraic_step(node):
            top, bottom = self._convert(node.base)
            times = int(node.exp)
            return (top**times, bottom**times) if times > 0 else (bottom**-times, top**-times)
        factor, keys = _kernel(node)
        top, bottom = self._convert(factor)
        for key, power in keys:
            times = int(power * self._steps[key])
            step = self._variables[key] ** abs(times)
            top, bottom = (top * step, bottom) if times > 0 else (top, bottom * step)
        return top, bottom

    def _cancel(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if bottom.is_constant():
            return top, bottom
        common = top.gcd(bottom)
        return top / common, bottom / common

    def _reduce_radical(self, key: Key) -> None:
        """Use g**n = base, for a generator g that is an n-th root of a sum or a number."""
        degree, index = self._steps[key], self._keys.index(key)
        if key[1] is not ONE or not _is_composite(key[0]):
            return
        highest = int(max(self.numerator.degrees()[index], self.denominator.degrees()[index])) // degree
        if highest < 1:
            return
        top, bottom = self._convert(key[0])

        def reduced(polynomial: fmpq_mpoly) -> fmpq_mpoly:
            total = self._one * 0
            for (d,), c in self.collect(polynomial, [index]).items():
                total += (
                    c * self._variables[key] ** (d % degree) * top ** (d // degree) * bottom ** (highest - d // degree)
                )
            return total

        self.numerator, self.denominator = reduced(self.numerator), reduced(self.denominator)


@lru_cache(maxsize=4096)
def _fraction(expr: sp.Expr) -> Fraction:
    made = object.__new__(Fraction)
    made._set_up(expr)
    return made


def factors(expr: sp.Expr, fully: bool = False) -> tuple[sp.Expr, Powers]:
    """`expr` as a rational coefficient times powers of kernels and of expanded sums."""
    coefficient, powers = _factors(expr, fully)
    return coefficient, dict(powers)


@lru_cache(maxsize=16384)
def _factors(expr: sp.Expr, fully: bool) -> tuple[sp.Expr, Powers]:
    coefficient, written = split_product(expr)
    powers: Powers = {}
    for base, exponent in written.items():
        if not (base.is_Add and exponent.is_Integer):
            multiply(powers, {base: exponent})
            continue
        fraction = Fraction(base)
        for polynomial, times in ((fraction.numerator, exponent), (fraction.denominator, -exponent)):
            content, parts = fraction.factored(polynomial, fully)
            coefficient *= content**times
            multiply(powers, parts, times)
    return (coefficient, powers) if coefficient.is_Rational and coefficient != 0 else (coefficient, {})


@lru_cache(maxsize=8192)
def spread(expr: sp.Expr) -> sp.Expr:
    """The one way in which an exponent is written: a sum of terms, with its constant apart, such as 1 - 1/a."""
    if expr.is_Atom:
        return expr
    fraction = Fraction(expr)
    if fraction.denominator.is_zero():
        return expr
    whole, rest = divmod(fraction.numerator, fraction.denominator)
    if rest.is_zero():
        return fraction.expression(whole)
    content, below = fraction.factored(fraction.denominator, True)
    inverse = product({base: -e for base, e in below.items()})
    parts = (term * inverse / content for term in sp.Add.make_args(fraction.expression(rest)))
    return fraction.expression(whole) + sp.Add(*parts)


def completed_powers(fraction: Fraction) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The numerator as c*(x - a)**n plus a rest without x, for each generator x that allows it with n > 2."""
    top = fraction.numerator
    for k, degree in enumerate(map(int, top.degrees())):
        if not 2 < degree < len(top) or fraction.denominator.degrees()[k] > 0:
            continue
        slope = top.derivative(k)
        bases = [base for base, times in slope.factor_squarefree()[1] if times == degree - 1]
        if bases and bases[0].degrees()[k] == 1:
            weight, left = divmod(slope, bases[0] ** (degree - 1) * bases[0].derivative(k) * degree)
            if left.is_zero():
                power = fraction.expression(weight) * fraction.expression(bases[0]) ** degree
                yield power, fraction.expression(top - weight * bases[0] ** degree)


def coefficients(expr: sp.Expr, variable: sp.Expr) -> list[sp.Expr] | None:
    """The coefficients of a polynomial in `variable`, constant first; None if `expr` is no such polynomial."""
    fraction = Fraction(expr)
    generators = fraction.generators
    moving = [k for k, g in enumerate(generators) if g.has(variable)]
    used = [k for k in moving if fraction.numerator.degrees()[k] > 0]
    if any(fraction.denominator.degrees()[k] > 0 for k in moving) or any(generators[k] != variable for k in used):
        return None
    groups, below = fraction.collect(fraction.numerator, used), fraction.expression(fraction.denominator)
    if not used:
        return [fraction.expression(fraction.numerator) / below]
    if max(groups)[0] > 10_000:
        return None
    return [fraction.expression(groups[d,]) / below if (d,) in groups else ZERO for d in range(max(groups)[0] + 1)]


def linear(expr: sp.Expr, variable: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) if `expr` is a + b*variable with b not identically zero."""
    found = coefficients(expr, variable)
    return (found[0], found[1]) if found is not None and len(found) == 2 else None
