"""What is assumed of the symbols, and the signs that follow from it quickly.

The prover is sound and incomplete. It treats a sum as a polynomial in its kernels, and eliminates them one at a time,
innermost last: if g lies between low and high, the substitution g = (low + high*s)/(1 + s) leaves a polynomial in
s > 0, which has the sign of its coefficients when they all agree. Slower arguments are in `decide`.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from itertools import product as pairs
from math import comb
from typing import Any, NamedTuple

import sympy as sp

from symrisk.errors import UndecidedError
from symrisk.numeric.value import is_estimated, numeric_sign
from symrisk.special import Inverse, Phi_inv, Root, Special, beta_i, beta_lower, gamma_p, gamma_q
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import Fraction, factors, linear, product, split_product
from symrisk.symbolic.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Sign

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


class Contradiction(Exception):
    """The conditions cannot all hold."""


class Undecided(UndecidedError):
    """The sign of `expr` is needed, and it may lie in any of `cases`."""

    def __init__(self, expr: sp.Expr, cases: Iterable[Sign]) -> None:
        super().__init__(expr, tuple(cases))
        self.expr, self.cases = self.args

    def __str__(self) -> str:
        options = " or ".join(str(signs.relation(self.expr, case)) for case in self.cases)
        hint = "; pass the one that holds to assuming() or given=" if self.expr.free_symbols else ""
        return f"cannot tell whether {options}{hint}"


class Context:
    """An immutable set of facts, each the possible signs of an expression. Start from `NOTHING` and add to it."""

    def __init__(self, parent: "Context | None" = None) -> None:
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

    def assume(self, expr: sp.Expr, allowed: Sign) -> "Context":
        """This context, with `expr` known to have one of the `allowed` signs. Raises `Contradiction` if it cannot."""
        return _assume(self, self.reduce(expr), allowed)

    def given(self, conditions: Iterable[sp.Basic]) -> "Context":
        """This context, with inequalities added."""
        return reduce(_given, conditions, self)

    def within(self, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> "Context":
        """This context, with low < variable < high in place of what it knew of that variable."""
        return _within(self, variable, low, high)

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
        if found in signs.AS_NUMBER or (parts := _in_last_kernel(expr)) is None:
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

    def _learn(self, expr: sp.Expr, allowed: Sign) -> list[tuple[sp.Expr, Sign]]:
        """Record one fact, and return the facts about earlier symbols that it implies."""
        self.facts[expr] = allowed
        parts = _in_last_kernel(expr) if allowed != NONZERO else None
        if parts is None or len(parts[1]) != 2 or (slope := self._parent.sign(parts[1][1])) not in (POSITIVE, NEGATIVE):  # type: ignore[union-attr]
            return []
        kernel, (constant, factor) = parts
        bound, allowed = Bound(-constant / factor, not allowed & ZERO), signs.times(allowed, slope)
        if (
            bound.value.is_Rational
            and allowed != ZERO
            and (kernel in self.integers or kernel.is_Symbol and kernel.is_integer)
        ):
            side = 1 if allowed in NONNEGATIVE else -1
            whole = side * (sp.floor(side * bound.value) + 1 if bound.strict else sp.ceiling(side * bound.value))
            bound = Bound(whole, False)
        lower, upper = self._parent.bounds(kernel)  # type: ignore[union-attr]
        implied = []
        if allowed in NONNEGATIVE:
            self._lower[kernel] = (*self._lower.get(kernel, ()), bound)
            implied += [(bound, high) for high in upper]
        if allowed in NONPOSITIVE:
            self._upper[kernel] = (*self._upper.get(kernel, ()), bound)
            implied += [(low, bound) for low in lower]
        return [(b.value - a.value, POSITIVE if a.strict or b.strict else NONNEGATIVE) for a, b in implied]


NOTHING = Context()


@lru_cache(maxsize=32768)
def symbols_of(expr: sp.Basic) -> frozenset[sp.Symbol]:
    """`free_symbols`, remembered."""
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        return frozenset().union(*map(symbols_of, expr.args))
    return frozenset(expr.free_symbols)


@lru_cache(maxsize=32768)
def node_count(expr: sp.Basic) -> int:
    """The count of nodes in a formula."""
    return 1 + sum(map(node_count, expr.args))


def seniority(symbol: sp.Symbol) -> tuple:
    """The order of symbols: the bounds of each are written in earlier ones.

    The user's come first, then internal variables by age, and last those of integration, which are named u.
    """
    return (1 + (symbol.name == "u"), symbol.dummy_index) if symbol.is_Dummy else (0, symbol.name)


def last_symbol(expr: sp.Expr) -> sp.Symbol:
    """The symbol of `expr` on which the bounds of none of its others depend."""
    return max(symbols_of(expr), key=seniority)


@lru_cache(maxsize=8192)
def _in_last_kernel(expr: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]] | None:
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


@lru_cache(maxsize=4096)
def _within(parent: Context, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> Context:
    if variable in parent._fresh and parent._parent is not None:
        return _within(parent._parent, variable, low, high)
    child = Context(parent)
    child._fresh = frozenset([variable])
    child._lower[variable] = () if low == -sp.oo else (Bound(low, True),)
    child._upper[variable] = () if high == sp.oo else (Bound(high, True),)
    return child


@lru_cache(maxsize=4096)
def _given(parent: Context, condition: sp.Basic) -> Context:
    if condition.rel_op != "==" or not isinstance(condition.lhs, sp.floor) or not symbols_of(condition.lhs):
        return parent.assume(condition.lhs - condition.rhs, signs.OF_RELATION[condition.rel_op])
    child = Context(parent)
    child.integers |= {condition.rhs} if condition.rhs.is_Symbol and condition.lhs.args[0] == condition.rhs else set()
    return child


@lru_cache(maxsize=4096)
def _assume(parent: Context, expr: sp.Expr, allowed: Sign) -> Context:
    before = parent.sign(expr)
    if not before & allowed:
        raise Contradiction
    if before in allowed or not symbols_of(expr):
        return parent
    core, allowed = essence(expr, allowed & before, parent)
    if allowed == ZERO and (solution := _solve(core, parent)):
        return _eliminate(parent, *solution)
    child = Context(parent)
    child._fresh = symbols_of(core).union(parent.values, *map(symbols_of, parent.facts))
    for implied in child._learn(core, allowed) if symbols_of(core) else ():
        child = _assume(child, *implied)
    return child


def essence(expr: sp.Expr, allowed: Sign, ctx: Context) -> tuple[sp.Expr, Sign]:
    """The statement that `expr` has an `allowed` sign, without the factors whose sign is known: 1 - 1/a is a - 1."""
    coefficient, powers = factors(expr, fully=True)
    for base, exponent in list(powers.items()):
        if (own := ctx.sign(product({base: exponent}))) in (POSITIVE, NEGATIVE):
            del powers[base]
            coefficient *= signs.AS_NUMBER[own]
        elif exponent.is_Integer and exponent % 2:
            powers[base] = sp.S.One
    core, allowed = product(powers), signs.times(allowed, ctx.sign(coefficient))
    return essence(core.args[0] - 1, allowed, ctx) if isinstance(core, sp.log) else (core, allowed)


def _solve(expr: sp.Expr, ctx: Context) -> tuple[sp.Symbol, sp.Expr] | None:
    _, powers = split_product(expr)
    expr = next(iter(powers)) if len(powers) == 1 else expr
    for symbol in sorted(symbols_of(expr), key=seniority, reverse=True):
        if (line := linear(expr, symbol)) and ctx.has(line[1], NONZERO):
            return symbol, -line[0] / line[1]
    return None


def _eliminate(parent: Context, symbol: sp.Symbol, value: sp.Expr) -> Context:
    """Start again from nothing, with every fact restated without `symbol`."""
    ctx = Context()
    ctx.integers = parent.integers
    ctx.values = {old: known.subs(symbol, value) for old, known in parent.values.items()} | {symbol: value}
    for expr, allowed in [(symbol, signs.declared(symbol)), *parent.facts.items()]:
        ctx = ctx.assume(expr, allowed)
    return ctx
