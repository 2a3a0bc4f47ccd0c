"""Asymptotic series with exact coefficients and stated error terms, and their arithmetic and calculus.

Terms are compared only when an answer needs it, so a symbolic exponent raises `Undecided` only if it matters.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import sympy as sp

from symrisk.special import power_of
from symrisk.symbolic.context import Context
from symrisk.symbolic.monomial import UNIT, Monomial, Unsupported, W, growth, known_growth, strict_sign
from symrisk.symbolic.normal import is_zero, normal
from symrisk.symbolic.signs import NONZERO

_MOST_TERMS = 80


class Insufficient(Exception):
    """The known terms cancelled; more of them may help."""


@dataclass(frozen=True)
class Series:
    """The sum of `terms`, plus a quantity of the order of each monomial in `errors`."""

    terms: dict[Monomial, sp.Expr]
    errors: frozenset[Monomial]
    ctx: Context

    @classmethod
    def of(cls, terms: Iterable[tuple[Monomial, sp.Expr]], errors: Iterable[Monomial], ctx: Context) -> "Series":
        """Collect like terms, and drop those that cancel or that an error term swamps."""
        kept: list[Monomial] = []
        for error in set(errors):
            if not any(_at_most(error, other, ctx) for other in kept):
                kept = [other for other in kept if not _at_most(other, error, ctx)] + [error]
        groups: dict[Monomial, list[sp.Expr]] = {}
        for monomial, coefficient in terms:
            groups.setdefault(monomial, []).append(coefficient)
        if len(groups) > 10 * _MOST_TERMS:
            raise Unsupported
        collected = {}
        for monomial, parts in groups.items():
            if not any(_at_most(monomial, error, ctx) for error in kept):
                total = sp.Add(*parts)
                total = total if len(parts) == 1 or total.is_Rational else normal(total, ctx)
                if total != 0 and (len(parts) == 1 or ctx.has(total, NONZERO) or not is_zero(total, ctx)):
                    collected[monomial] = total
        if len(collected) > _MOST_TERMS:
            raise Unsupported
        return cls(collected, frozenset(kept), ctx)

    def like(self, coefficient: sp.Expr, monomial: Monomial = UNIT) -> "Series":
        """One exact term."""
        return Series({monomial: coefficient} if coefficient != 0 else {}, frozenset(), self.ctx)

    def error(self, *monomials: Monomial) -> "Series":
        """Error terms alone."""
        return Series({}, frozenset(monomials), self.ctx)

    def __add__(self, other: "Series") -> "Series":
        return Series.of([*self.terms.items(), *other.terms.items()], self.errors | other.errors, self.ctx)

    def __mul__(self, other: "Series") -> "Series":
        terms = [(m * n, a * b) for m, a in self.terms.items() for n, b in other.terms.items()]
        errors = [e * m for e in self.errors for m in (*other.terms, *other.errors)]
        return Series.of(terms, errors + [e * m for e in other.errors for m in self.terms], self.ctx)

    def lead(self) -> tuple[sp.Expr, Monomial]:
        """The term that dominates all others and the errors, with a coefficient that is not zero."""
        remaining = dict(self.terms)
        while remaining:
            clear = (m for m in remaining if all(m == n or known_growth(m / n, self.ctx) == 1 for n in remaining))
            top = next(clear, None)
            if top is None:
                top, *others = remaining
                for other in others:
                    top = other if growth(other / top, self.ctx) > 0 else top
                for twin in [m for m in remaining if m != top and known_growth(m / top, self.ctx) == 0]:
                    remaining[top] += remaining.pop(twin)  # their exponents are equal without looking it
            if any(growth(top / error, self.ctx) <= 0 for error in self.errors):
                break
            if self.ctx.has(remaining[top], NONZERO) or strict_sign(remaining[top], self.ctx):
                return remaining[top], top
            del remaining[top]
        raise Insufficient

    def split(self) -> tuple[dict[Monomial, sp.Expr], sp.Expr, "Series"]:
        """The terms that tend to infinity, the constant, and the rest, which tends to 0."""
        if any(growth(error, self.ctx) >= 0 for error in self.errors):
            raise Insufficient
        large = {m: c for m, c in self.terms.items() if growth(m, self.ctx) > 0}
        small = {m: c for m, c in self.terms.items() if growth(m, self.ctx) < 0}
        constant = sp.Add(*(c for m, c in self.terms.items() if m not in large and m not in small))
        return large, constant, Series(small, self.errors, self.ctx)

    def limit(self) -> sp.Expr:
        """The limit, which may be infinite."""
        if not any(known_growth(m, self.ctx) == 1 for m in self.terms) and not (parts := self.split())[0]:
            return parts[1]
        large = {m: c for m, c in self.terms.items() if known_growth(m, self.ctx) != -1}
        coefficient, monomial = Series(large, self.errors, self.ctx).lead()
        direction = growth(monomial, self.ctx)
        if direction > 0:
            return strict_sign(coefficient, self.ctx) * sp.oo
        return coefficient if direction == 0 else sp.S.Zero

    def compose(self, coefficient: Callable[[int], sp.Expr], order: int) -> "Series":
        """The power series with these coefficients, at this series, which tends to 0."""
        total, power = self.like(coefficient(0)), self.like(sp.S.One)
        total += self.error(*(m ** (order + 1) for m in (*self.terms, *self.errors)))
        for k in range(1, order + 1):
            power = power * self + self.error(*total.errors)
            total += power * self.like(coefficient(k))
        return total

    def _relative(self) -> tuple[sp.Expr, Monomial, "Series"]:
        """(c, m, d) with this series equal to c*m*(1 + d)."""
        coefficient, monomial = self.lead()
        lower = {m: c for m, c in self.terms.items() if known_growth(m / monomial, self.ctx) in (-1, None)}
        rest = Series(lower, self.errors, self.ctx)
        return coefficient, monomial, rest * self.like(1 / coefficient, monomial**-1)

    def power(self, exponent: sp.Expr, order: int) -> "Series":
        """This series to a constant power."""
        if exponent.is_Integer and 0 < exponent <= 8:
            return self if exponent == 1 else self * self.power(exponent - 1, order)
        coefficient, monomial, rest = self._relative()
        if not exponent.is_Integer and strict_sign(coefficient, self.ctx) < 0:
            raise Unsupported
        binomial = rest.compose(lambda k: sp.Mul(*(exponent - j for j in range(k))) / sp.factorial(k), order)
        return self.like(normal(power_of(coefficient, exponent), self.ctx), monomial**exponent) * binomial

    def exp(self, order: int) -> "Series":
        """The exponential. If the exponent is not known to within o(1), this is only a bound."""
        if any(growth(error, self.ctx) > 0 for error in self.errors):
            coefficient, monomial = self.lead()
            if strict_sign(coefficient, self.ctx) > 0:
                raise Insufficient
            return self.error(monomial.exponential(coefficient / 2))
        if any(growth(error, self.ctx) == 0 for error in self.errors):
            bound = Series(self.terms, frozenset(), self.ctx).exp(1)
            return self.error(*bound.terms, *bound.errors)
        large, constant, small = self.split()
        monomial = UNIT
        for m, c in large.items():
            monomial *= m.exponential(c)
        return self.like(sp.exp(constant), monomial) * small.compose(lambda k: 1 / sp.factorial(k), order)

    def log(self, order: int) -> "Series":
        """The logarithm."""
        coefficient, monomial, rest = self._relative()
        if strict_sign(coefficient, self.ctx) < 0:
            raise Unsupported
        front = Series.of([*monomial.logarithm().items(), (UNIT, sp.log(coefficient))], [], self.ctx)
        return front + rest.compose(lambda k: sp.Rational((-1) ** (k + 1), k) if k else sp.S.Zero, order)

    def integral(self, order: int) -> "Series":
        """An antiderivative in w, with no constant term."""
        total, rest = self.like(sp.S.Zero), self
        for _ in range(order):
            step = Series.of([self._primitive(m, c) for m, c in rest.terms.items()], [], self.ctx)
            total += step
            for monomial, coefficient in step.terms.items():
                rest += self._derivative(monomial) * self.like(-coefficient)
        return total + self.error(*(self._primitive(m, sp.S.One)[0] for m in (*rest.terms, *rest.errors)))

    def _derivative(self, monomial: Monomial) -> "Series":
        total = self.like(sp.S.Zero)
        for base, exponent in monomial.powers:
            if isinstance(base, int):
                below = Monomial(frozenset((depth, -sp.S.One) for depth in range(base + 1)))
                total += self.like(exponent, monomial * below)
            else:
                total += self._derivative(base) * self.like(exponent, monomial)
        return total

    def _primitive(self, monomial: Monomial, coefficient: sp.Expr) -> tuple[Monomial, sp.Expr]:
        """The leading term of the antiderivative of one term."""
        guess = monomial * W
        for depth in range(1, 11):
            if guess != UNIT:
                guess = guess * monomial / self._derivative(guess).lead()[1]
                if guess != UNIT and (top := self._derivative(guess).lead())[1] == monomial:
                    return guess, coefficient / top[0]
            guess = monomial * Monomial(frozenset((k, sp.S.One) for k in range(depth + 1)))
        raise Unsupported


def _at_most(first: Monomial, second: Monomial, ctx: Context) -> bool:
    return first == second or known_growth(first / second, ctx) in (-1, 0)
