"""The inverse of a strictly monotone function on an interval, on the right branch.

A formula in which the variable stands once is undone from the outside in. Otherwise the equation is brought to a
polynomial of degree at most two in one kernel, to Lambert's z*exp(z) = k, or to an incomplete gamma or beta ratio.
Each branch is chosen by a sign that is proved on the interval. What is left is an implicit `Root`.
"""

from collections.abc import Callable
from functools import lru_cache
from math import gcd

import sympy as sp

from symrisk.errors import SymriskError, UndecidedError
from symrisk.numeric.value import as_float, enclose, is_estimated, numeric_sign
from symrisk.special import Root, Special, at_number, power_of, root
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import Fraction, factors, product
from symrisk.symbolic.context import NOTHING, Context, symbols_of
from symrisk.symbolic.decide import difference, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.normal import is_zero, normal, normal_factors, unfold
from symrisk.symbolic.ratios import as_ratio
from symrisk.symbolic.samples import between, points
from symrisk.symbolic.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE

_LEVEL, _U, _E = (sp.Dummy(name, real=True) for name in "yuE")
_DEPTH = 12
_GUESS_BITS = 64
_LARGEST_DENOMINATOR = 10**5

_UNDO: dict[type, Callable[[sp.Expr], sp.Expr]] = {
    sp.exp: sp.log,
    sp.log: sp.exp,
    sp.atan: sp.tan,
    sp.asin: sp.sin,
    sp.acos: sp.cos,
    sp.sinh: sp.asinh,
    sp.asinh: sp.sinh,
    sp.acosh: sp.cosh,
    sp.tanh: sp.atanh,
    sp.atanh: sp.tanh,
    sp.LambertW: lambda y: y * sp.exp(y),
}


def invert(
    expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, level: sp.Expr, ctx: Context, rising: bool = True
) -> sp.Expr:
    """The point of (low, high) at which `expr`, strictly monotone there, equals `level`."""
    closed = closed_inverse(expr, variable, low, high, level, ctx)
    if closed is not None:
        return closed
    # Undo the outer functions first: it shortens the equation, and keeps a far tail from cancelling.
    solver, inner, value = _Solver(expr, variable, low, high, ctx), expr, _LEVEL
    constant, moving = expr.as_independent(variable, as_Add=True)
    best = (moving, _LEVEL - constant, 1 if rising else -1)
    while (step := solver.peel(inner, value)) is not None and step[0] != inner:
        inner, value = step
        if (
            side := None if inner.has(sp.floor) else solver.side(derivative(inner, variable), constant=True)
        ) is not None:
            best = (inner, value, side)
    body, value, side = best
    return with_rational_roots(root(side * body, variable, low, high, side * value.xreplace({_LEVEL: level})))


def with_rational_roots(expr: sp.Expr) -> sp.Expr:
    """`expr` with each implicit root that is a short rational written so: digits suggest it, and algebra proves it."""
    found = {}
    for node in (node for node in expr.atoms(Root) if type(node) is Root and node.is_number and not is_estimated(node)):
        body, variable, low, high, level = node.args
        try:
            near = as_float(enclose(node, _GUESS_BITS), _GUESS_BITS)
        except SymriskError:
            continue
        guess = sp.Rational(near).limit_denominator(_LARGEST_DENOMINATOR) if abs(near) < 10**6 else sp.S.Zero
        if abs(guess - near) <= abs(near) / 2 ** (_GUESS_BITS - 8) and not body.has(sp.floor, sp.ceiling, Root):
            inside = all(NOTHING.has(difference(*ends), POSITIVE) for ends in ((guess, low), (high, guess)))
            if inside and is_zero(body.xreplace({variable: guess}) - level, NOTHING):
                found[node] = guess
    return expr.xreplace(found)


def closed_inverse(
    expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, level: sp.Expr, ctx: Context
) -> sp.Expr | None:
    """As `invert`, but None in place of an implicit root."""
    formula = _formula(expr, variable, low, high, ctx)
    return None if formula is None else formula.xreplace({_LEVEL: level})


@lru_cache(maxsize=2048)
def _formula(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> sp.Expr | None:
    solver = _Solver(expr, variable, low, high, ctx)
    found = solver.solve(expr, _LEVEL, _DEPTH)
    return None if found is None or solver.refuted(found) else found


def _raised(value: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    number, rest = value.as_coeff_Mul(rational=True)
    front = power_of(abs(number), exponent)
    return front * (sp.sign(number) * rest) ** exponent if isinstance(front, Special) else value**exponent


def _square_and_rest(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(u, v) with `expr` equal to u**2*v."""
    coefficient, powers = factors(expr)
    halves = {base: e // 2 for base, e in powers.items() if e.is_Integer}
    return product(halves), product({base: e - 2 * halves.get(base, 0) for base, e in powers.items()}, coefficient)


class _Solver:
    def __init__(self, whole: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> None:
        self.whole, self.variable, self.middle = whole, variable, between(low, high)
        self.ends, self.ctx = (low, high), ctx.within(variable, low, high)

    def refuted(self, formula: sp.Expr) -> bool:
        """Whether the formula, composed back at a point, visibly fails to return it."""
        if not formula.has(sp.LambertW, sp.Pow, sp.asin, sp.acos, sp.atan) or self.whole.has(Root, sp.Integral):
            return False
        for point in points(symbols_of(self.whole), self.ctx, 1):
            level = at_number(self.whole.xreplace(point | {self.variable: _U}), _U, point[self.variable])
            gap = formula.xreplace(point).xreplace({_LEVEL: level}) - point[self.variable]
            return gap.has(sp.I) or bool(numeric_sign(gap, spare=0))
        return False

    def moves(self, expr: sp.Expr) -> bool:
        return self.variable in symbols_of(expr)

    def side(self, expr: sp.Expr, constant: bool = False) -> int | None:
        """The sign of `expr` along the graph. One that is known to be `constant` can be read at a single point."""
        expr = expr.xreplace({_LEVEL: self.whole})
        found = self.ctx.sign(expr)
        if constant and found not in NONNEGATIVE and found not in NONPOSITIVE:
            found = sign_of(expr.xreplace({self.variable: self.middle}), self.ctx)
            found = found if found in NONZERO else signs.ANY
        if found not in NONNEGATIVE and found not in NONPOSITIVE:
            found = sign_of(expr, self.ctx)
        return 1 if found in NONNEGATIVE else -1 if found in NONPOSITIVE else None

    def never_zero(self, expr: sp.Expr) -> bool:
        return sign_of(expr.xreplace({_LEVEL: self.whole}), self.ctx) in NONZERO

    def solve(self, expr: sp.Expr, value: sp.Expr, depth: int) -> sp.Expr | None:
        """The variable, given that `expr` equals `value`."""
        if expr == self.variable:
            return value
        if depth == 0 or not self.moves(expr):
            return None
        for step in (self.peel, self.rewrite, self.polynomial, self.lambert, self.ratio, self.logarithms):
            try:
                inner = step(expr, value)
            except UndecidedError:
                continue
            if inner is not None and inner[0] != expr:
                return self.solve(*inner, depth if step == self.peel else depth - 1)
        return None

    def peel(self, expr: sp.Expr, value: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        if expr.is_Add or expr.is_Mul:
            constant, rest = expr.as_independent(self.variable, as_Add=expr.is_Add)
            return rest, value - constant if expr.is_Add else value / constant
        if isinstance(expr, Root):
            body, inner, *ends, level = expr.args
            return None if any(map(self.moves, (body, *ends))) else (level, body.xreplace({inner: value}))
        moving = [arg for arg in expr.args if self.moves(arg)]
        if len(moving) != 1 or not isinstance(argument := moving[0], sp.Expr):
            return None
        if expr.is_Pow and argument is expr.exp:
            return argument, sp.log(value) / sp.log(expr.base)
        if expr.is_Pow:
            if expr.exp == -1 or not expr.exp.is_Integer:
                return argument, _raised(value, 1 / expr.exp)
            if expr.exp == 2 and (parts := _square_and_rest(value))[0].has(_LEVEL):
                # The argument may change its sign together with the root of the square.
                side = self.side(normal(argument / parts[0].xreplace({_LEVEL: self.whole}), self.ctx))
                if side is not None:
                    return argument, side * parts[0] * sp.sqrt(parts[1])
            side = self.side(argument, constant=expr.exp % 2 == 0)
            return None if side is None else (argument, side * (side**expr.exp * value) ** (1 / expr.exp))
        if type(expr) in _UNDO:
            return argument, _UNDO[type(expr)](value)
        if isinstance(expr, Special) and argument is expr.args[-1]:
            return None if (solved := expr.solved(value)) is None else (argument, solved)
        if isinstance(expr, sp.cosh):
            return None if (side := self.side(argument, constant=True)) is None else (argument, side * sp.acosh(value))
        if isinstance(expr, sp.sin | sp.cos | sp.tan | sp.cot):
            return self.wave(expr, value)
        return None

    def wave(self, expr: sp.Expr, value: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """Undo a trigonometric function on the half period in which its argument lies."""
        angle = expr.args[0]
        start = sp.S.Zero if isinstance(expr, sp.cos | sp.cot) else -sp.pi / 2
        turns = ((angle - start) / sp.pi).xreplace({self.variable: self.middle})
        for k in [sp.floor(turns)] if turns.is_number else (0, -1, 1, -2, 2, 3):
            offset = angle - k * sp.pi - start
            if self.ctx.has(offset, NONNEGATIVE) and self.ctx.has(sp.pi - offset, NONNEGATIVE):
                turned = -value if k % 2 else value
                inverses = {sp.sin: sp.asin(turned), sp.cos: sp.acos(turned), sp.tan: sp.atan(value)}
                return angle, k * sp.pi + inverses.get(type(expr), sp.pi / 2 - sp.atan(value))
        return None

    def rewrite(self, expr: sp.Expr, value: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """The normal form, if the variable stands in it fewer times, or under functions that can be undone."""
        other = normal(expr, self.ctx)
        fewer = other.count(self.variable) < expr.count(self.variable) or expr.count(self.variable) == 1
        return (other, value) if fewer else None

    def polynomial(self, expr: sp.Expr, value: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        equation = unfold(expr, self.ctx) - _U
        found = self.in_kernels(equation)
        if squared := len(found[0]) == 2 and (radical := found[0][0]).is_Pow and radical.exp == sp.S.Half:
            parts = [sp.Add(*(c * found[0][1] ** j for (i, j), c in found[1].items() if i == k)) for k in (0, 1)]
            found = self.in_kernels(parts[0] ** 2 - parts[1] ** 2 * radical.base)
        if len(found[0]) != 1:
            return None
        (kernel,), terms = found[0], {d: c.xreplace({_U: value}) for (d,), c in found[1].items()}
        top = max(terms)
        if top > 2:
            # A shift that removes the second term may leave a pure power, or a quadratic in one.
            shift = normal(terms.get(top - 1, sp.S.Zero) / (top * terms[top]), self.ctx)
            if shift == 0 or shift.has(_LEVEL) or top > 12:
                return None
            shifted = Fraction(sp.Add(*(c * (_E - shift) ** d for d, c in terms.items())))
            groups = shifted.collect(shifted.numerator, [shifted.generators.index(_E)])
            step = gcd(*(d for (d,) in groups))
            kernel, terms = (kernel + shift) ** step, {d // step: shifted.expression(c) for (d,), c in groups.items()}
        c, b, a = (terms.get(d, sp.S.Zero) for d in range(3))
        if max(terms) == 1:
            return kernel, -c / b
        return self.quadratic(kernel, (a, b, c), squared) if max(terms) == 2 else None

    def quadratic(self, kernel: sp.Expr, terms: tuple[sp.Expr, ...], squared: bool) -> tuple[sp.Expr, sp.Expr] | None:
        a, b, c = terms
        square, rest = _square_and_rest(b**2 - 4 * a * c)
        # The two roots meet only where the function turns, unless squaring has brought in the second one.
        side = self.side((2 * a * kernel + b) / square, constant=not squared or self.never_zero(rest))
        if side is None:
            return None
        radical = side * square * sp.sqrt(rest)
        if self.never_zero(a):
            return kernel, (radical - b) / (2 * a)
        return (kernel, -2 * c / (radical + b)) if self.never_zero(a * kernel + b) else None

    def in_kernels(self, equation: sp.Expr, moves: Callable[[sp.Expr], bool] | None = None) -> tuple[list, dict]:
        """The numerator of `equation` as a polynomial in as high powers of its moving kernels as will do."""
        fraction = Fraction(equation)
        generators, top = fraction.generators, fraction.numerator
        chosen = [k for k, g in enumerate(generators) if (moves or self.moves)(g) and top.degrees()[k] > 0]
        groups = fraction.collect(top, chosen)
        lowest = [min(column) for column in zip(*groups, strict=True)]
        steps = [
            gcd(*(d - low for d in column)) or 1 for low, column in zip(lowest, zip(*groups, strict=True), strict=True)
        ]
        terms = {
            tuple((d - low) // step for d, low, step in zip(degrees, lowest, steps, strict=True)): fraction.expression(
                c
            )
            for degrees, c in groups.items()
        }
        return [generators[k] ** step for k, step in zip(chosen, steps, strict=True)], terms

    def lambert(self, expr: sp.Expr, value: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """Solve alpha + beta*u + (gamma + delta*u)*exp(rate*u) = 0, where beta or delta is 0."""
        plain = unfold(expr, self.ctx)
        kernels = [g for g in Fraction(plain).generators if self.moves(g)]
        logarithm = next((g for g in kernels if isinstance(g, sp.log)), None)
        growth = next((g for g in kernels if isinstance(g, sp.exp)), None)
        if logarithm is not None:
            unknown, inner = logarithm, self.solve(logarithm.args[0], _E, 2)
            marked = plain.xreplace({logarithm: _U})
        elif growth is not None:
            unknown = growth.args[0].as_independent(self.variable, as_Add=False)[1]
            inner = self.solve(unknown, _U, 2)
            marked = plain.replace(lambda g: isinstance(g, sp.exp), lambda g: self.in_powers_of_e(g, unknown))
        else:
            return None
        if inner is None:
            return None
        marked = normal(marked.xreplace({self.variable: inner}), self.ctx.within(_E, sp.S.Zero, sp.oo))
        found, terms = self.in_kernels(marked - value, lambda g: g.has(_U, _E))
        if len(found) != 2 or _U not in found or max(map(max, terms)) > 1:
            return None
        flip = -1 if found.index(_U) else 1
        base, rate = found[::flip][1].as_base_exp()
        alpha, beta, gamma, delta = (terms.get(d[::flip], sp.S.Zero) for d in ((0, 0), (1, 0), (0, 1), (1, 1)))
        if base != _E or beta != 0 and delta != 0 or not self.never_zero(beta + delta):
            return None
        if delta == 0:
            scale, shift, argument = -rate, alpha / beta, rate * gamma / beta * sp.exp(-rate * alpha / beta)
        else:
            scale, shift, argument = rate, gamma / delta, -rate * alpha / delta * sp.exp(rate * gamma / delta)
        # The two branches meet only where the function turns, which it does not do inside the interval.
        side = self.side(scale * (unknown + shift) + 1, constant=True)
        if side is None:
            return None
        return unknown, (sp.LambertW(argument) if side > 0 else sp.LambertW(argument, -1)) / scale - shift

    def ratio(self, expr: sp.Expr, value: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """Solve an incomplete gamma or beta ratio that is written out, such as 1 - (1 + t + t**2/2)*exp(-t)."""
        found = as_ratio(expr, self.variable, self.ends, self.ctx)
        return None if found is None else (found.function, (value - found.constant) / found.factor)

    def logarithms(self, expr: sp.Expr, value: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """Turn a product of powers into a sum of logarithms, or such a sum into a rational function."""
        terms = [term.as_independent(self.variable, as_Add=False) for term in sp.Add.make_args(unfold(expr, self.ctx))]
        if len(terms) > 1 and all(isinstance(kernel, sp.log) for _, kernel in terms):
            ratios = [normal(c / terms[0][0], self.ctx) for c, _ in terms]
            if all(ratio.is_Rational for ratio in ratios):
                scale = sp.ilcm(*(ratio.q for ratio in ratios))
                inside = sp.Mul(*(k.args[0] ** (r * scale) for r, (_, k) in zip(ratios, terms, strict=True)))
                return inside, sp.exp(value * scale / terms[0][0])
        powers = normal_factors(expr, self.ctx)[1]
        if len(powers) > 1 and not all(e.is_Integer for e in powers.values()) and (side := self.side(expr)):
            return sp.expand_mul(unfold(sp.log(side * expr), self.ctx), deep=False), sp.log(side * value)
        return None

    def in_powers_of_e(self, kernel: sp.Expr, unknown: sp.Expr) -> sp.Expr:
        constant, rest = kernel.args[0].as_independent(self.variable, as_Add=True)
        rate = normal(rest / unknown, self.ctx)
        return kernel if self.moves(rate) else sp.exp(constant) * _E**rate
