"""One-sided limits, signs near a point, and the divergence of integrals, all read from asymptotic series."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple, TypeVar

import sympy as sp

from symrisk.errors import UndecidedError
from symrisk.special import Inverse, Root, Special
from symrisk.symbolic.algebra import linear
from symrisk.symbolic.asymptotes import (
    DISCONTINUOUS,
    REWRITTEN,
    euler_maclaurin,
    limit_law,
    shifted_up,
    singular_part,
    stirling,
)
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.monomial import UNIT, VANISHING, Monomial, Unsupported, growth, known_growth, strict_sign
from symrisk.symbolic.monomial import W as INFINITE
from symrisk.symbolic.normal import is_zero, normal, unfold
from symrisk.symbolic.powers import replaced
from symrisk.symbolic.series import Insufficient, Series
from symrisk.symbolic.signs import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO

Result = TypeVar("Result")

ABOVE, BELOW = 1, -1
"""The side from which a point is approached."""
_ORDERS = (1, 2, 4, 7)
_NEW = sp.Dummy("z", real=True)


class NoLimit(UndecidedError):
    """The behaviour of a formula at a point could not be worked out."""


def limit(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: int, ctx: Context) -> sp.Expr:
    """The limit of `expr` as `variable` tends to `point` from `side`."""
    if variable not in symbols_of(expr):
        return expr
    if not is_infinite(point) and is_regular(expr, variable, point, ctx):
        return substitute(_without_zero_powers(expr, variable, point, ctx), variable, point)
    return _read(Series.limit, expr, variable, point, side, ctx)


def is_bounded(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: int, ctx: Context) -> bool:
    """Whether `expr` stays bounded close to `point` on `side`. It need not have a limit."""

    def read(series: Series) -> bool:
        bounded = all(known_growth(m, ctx) in (-1, 0) for m in (*series.terms, *series.errors))
        return bounded or growth(series.lead()[1], ctx) <= 0

    return _read(read, expr, variable, point, side, ctx)


def _without_zero_powers(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, ctx: Context) -> sp.Expr:
    """SymPy keeps 0**a, and makes zoo**a of 0**-a; at a regular point the exponent is known to be positive."""
    powers = (node for node in expr.atoms(sp.Pow) if not node.exp.is_Rational and variable in symbols_of(node.base))
    return expr.xreplace({node: sp.S.Zero for node in powers if ctx.has(substitute(node.base, variable, point), ZERO)})


def sign_near(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: int, ctx: Context) -> int:
    """The sign that `expr` keeps close to `point` on `side`."""
    return _read(
        lambda s: strict_sign(s.lead()[0], ctx) if s.terms or s.errors else 0, expr, variable, point, side, ctx
    )


def divergence(integrand: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: int, ctx: Context) -> int:
    """0 if the integral converges at `point`, else the sign of its infinite value."""
    if not is_infinite(point) and is_regular(integrand, variable, point, ctx):
        return 0
    integrand = ctx.reduce(integrand)
    if (change := _inverted(integrand, variable, point, side, ctx)) is not None:
        with suppress(NoLimit):
            return divergence(change.expr * change.stretch, _NEW, change.point, change.side, ctx)
    # In w the integral converges if the integrand, times this, is below 1/(w log(w) loglog(w) ...).
    stretch = Monomial(frozenset((depth, sp.S.One) for depth in range(5)))
    stretch *= UNIT if is_infinite(point) else INFINITE**-2

    def read(series: Series) -> int:
        if all(known_growth(m * stretch, ctx) == -1 for m in (*series.terms, *series.errors)):
            return 0
        coefficient, monomial = series.lead()
        return strict_sign(coefficient, ctx) if growth(monomial * stretch, ctx) >= 0 else 0

    return _expanded(read, integrand, variable, point, side, ctx)


def is_infinite(value: sp.Expr) -> bool:
    """Whether the value is plus or minus infinity."""
    return value is sp.S.Infinity or value is sp.S.NegativeInfinity


def substitute(expr: sp.Expr, variable: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """`expr` at a value of its variable; a branch that the value rules out is never evaluated."""
    return expr.subs(variable, value) if expr.has(sp.Piecewise) else replaced(expr, variable, value)


def is_regular(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, ctx: Context) -> bool:
    """Whether `expr` is plainly continuous at `point`, so that its limit is its value."""
    if variable not in symbols_of(expr) or expr.is_Symbol:
        return True
    if not all(isinstance(arg, sp.Expr) and is_regular(arg, variable, point, ctx) for arg in expr.args):
        return False
    if expr.is_Add or expr.is_Mul or isinstance(expr, sp.exp | sp.sin | sp.cos | sp.atan | sp.Abs | sp.Max | sp.Min):
        return True
    if expr.is_Pow and expr.exp.is_Integer:
        return expr.exp > 0 or ctx.has(substitute(expr.base, variable, point), NONZERO)
    if expr.is_Pow or isinstance(expr, sp.log):
        allowed = NONNEGATIVE if expr.is_Pow and ctx.has(substitute(expr.exp, variable, point), POSITIVE) else POSITIVE
        return ctx.has(substitute(expr.args[0], variable, point), allowed)
    shapes = (arg for arg in expr.args[:-1] if variable in symbols_of(arg)) if isinstance(expr, Special) else ()
    if not all(ctx.has(substitute(shape, variable, point), POSITIVE) for shape in shapes):
        return False
    if isinstance(expr, Inverse | sp.asin | sp.acos):
        level = substitute(expr.args[-1], variable, point)
        return ctx.has(level * (1 - level), POSITIVE) or not isinstance(expr, Inverse)
    if isinstance(expr, Special) and expr.bounds == (0, 1):
        return ctx.has(substitute(expr.args[-1], variable, point), NONNEGATIVE) or len(expr.args) == 1
    return False


class _Change(NamedTuple):
    """A formula in _NEW, the size of the old variable's derivative in it, and where it tends from which side."""

    expr: sp.Expr
    stretch: sp.Expr
    point: sp.Expr
    side: int


def _inverted(expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: int, ctx: Context) -> _Change | None:
    """Take as the variable an inverse function that tends to an end of its range: what it inverts expands better."""
    if not expr.has(Inverse, Root, sp.LambertW) or expr.has(sp.Piecewise):
        return None
    for node in sorted(expr.atoms(Inverse, Root, sp.LambertW), key=sp.default_sort_key):
        inverted, low, high, level = _equation(node)
        line = linear(level, variable) if variable in symbols_of(level) else None
        if line is None or inverted.has(sp.floor, sp.ceiling) or not ctx.has(line[1], NONZERO):
            continue
        if any(variable in symbols_of(part) for part in node.args[:-1]) and not isinstance(node, sp.LambertW):
            continue
        target = strict_sign(line[1], ctx) * point if is_infinite(point) else substitute(level, variable, point)
        for end, own in ((low, ABOVE), (high, BELOW)):
            with suppress(NoLimit):
                if _equal(limit(inverted, _NEW, end, own, ctx), target, ctx):
                    changed = expr.xreplace({node: _NEW, variable: (inverted - line[0]) / line[1]})
                    return _Change(changed, side * own * derivative(inverted, _NEW) / line[1], end, own)
    return None


def _equation(node: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr, sp.Expr]:
    """The monotone function of _NEW that `node` inverts, the ends of its interval, and the value that it is to take."""
    if isinstance(node, Root):
        return node.args[0].xreplace({node.args[1]: _NEW}), *node.args[2:]
    if isinstance(node, Inverse):
        return node.forward(*node.args[:-1], _NEW), *node.bounds, node.args[-1]
    low, high = (-sp.S.One, sp.oo) if len(node.args) == 1 else (-sp.oo, -sp.S.One)
    return _NEW * sp.exp(_NEW), low, high, node.args[0]


def _equal(first: sp.Expr, second: sp.Expr, ctx: Context) -> bool:
    return first == second or not is_infinite(first) and not is_infinite(second) and is_zero(first - second, ctx)


def _read(
    read: Callable[[Series], Result], expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: int, ctx: Context
) -> Result:
    if (change := _inverted(expr, variable, point, side, ctx)) is not None:
        with suppress(NoLimit):
            return _read(read, change.expr, _NEW, change.point, change.side, ctx)
    return _expanded(read, expr, variable, point, side, ctx)


def _expanded(
    read: Callable[[Series], Result], expr: sp.Expr, variable: sp.Symbol, point: sp.Expr, side: int, ctx: Context
) -> Result:
    expr, point = ctx.reduce(expr), ctx.reduce(point)
    for order in _ORDERS:
        try:
            return read(_expansion(variable, point, side, ctx).of(expr, order))
        except Insufficient:
            if order == 1:
                beyond = (point, sp.oo) if side == ABOVE else (-sp.oo, point)
                near = ctx.within(variable, *beyond) if variable.is_Dummy else ctx
                expr = sp.S.Zero if is_zero(expr, near) else normal(expr, near)
        except Unsupported:
            break
    raise NoLimit(f"cannot work out how {expr} behaves as its variable tends to {point}")


class _Expansion:
    """Series in w, for a variable that is +-w near infinity and point +- 1/w near a point."""

    def __init__(self, variable: sp.Symbol, point: sp.Expr, side: int, ctx: Context) -> None:
        self.variable, self.ctx = variable, ctx
        self.zero = Series({}, frozenset(), ctx)
        self._known: dict[tuple[sp.Expr, int], Series] = {}
        if is_infinite(point):
            self.start, self.speed = self.zero.like(sp.sign(point), INFINITE), self.zero.like(sp.sign(point))
        else:
            self.start = self.zero.like(point) + self.zero.like(sp.S(side), INFINITE**-1)
            self.speed = self.zero.like(sp.S(-side), INFINITE**-2)

    def of(self, expr: sp.Expr, order: int) -> Series:
        if self.variable not in symbols_of(expr):
            if expr.has(sp.nan, sp.zoo) or is_infinite(expr):
                raise Unsupported
            return self.zero.like(expr)
        found = self._known.get((expr, order))
        if found is None:
            found = self._expand(expr, order)
            if len(self._known) > 2000:
                self._known = {}
            self._known[expr, order] = found
        return found

    def _expand(self, expr: sp.Expr, order: int) -> Series:
        if expr == self.variable:
            return self.start
        if expr.is_Add:
            parts = [self.of(arg, order) for arg in expr.args]
            return Series.of(
                [t for s in parts for t in s.terms.items()], [e for s in parts for e in s.errors], self.ctx
            )
        if expr.is_Mul:
            total = self.zero.like(sp.S.One)
            for arg in expr.args:
                total *= self.of(arg, order)
            return total
        if expr.is_Pow and self.variable not in symbols_of(expr.exp):
            return self.of(expr.base, order).power(expr.exp, max(order, 1))
        if expr.is_Pow and self.variable.is_integer and self._sign(expr.base, order) < 0:
            size = self.of(sp.Pow(-expr.base, expr.exp), order)  # the sign alternates
            return self.zero.error(*size.terms, *size.errors)
        if expr.is_Pow and self.ctx.has(expr.base, NEGATIVE):
            raise Unsupported
        if expr.is_Pow or isinstance(expr, sp.exp):
            exponent = expr.exp * sp.log(expr.base) if expr.is_Pow else expr.args[0]
            return self.of(exponent, order).exp(max(order, 1))
        if isinstance(expr, sp.log):
            return self.of(expr.args[0], order).log(max(order, 1))
        hurwitz = isinstance(expr, sp.zeta) and self.variable not in symbols_of(expr.args[0])
        if (hurwitz or isinstance(expr, sp.loggamma | sp.polygamma)) and self.of(expr.args[-1], order).limit() == sp.oo:
            terms, omitted = (euler_maclaurin if hurwitz else stirling)(expr, max(order, 1))
            size = self.of(omitted, 1)
            return self.of(terms, order) + self.zero.error(*size.terms, *size.errors)
        if (plain := self._simpler(expr, order)) is not None:
            return self.of(plain, order)
        return self._by_derivative(expr, order)

    def _sign(self, expr: sp.Expr, order: int) -> int:
        series = self.of(expr, order)
        return strict_sign(series.lead()[0], self.ctx) if series.terms or series.errors else 0

    def _holds(self, condition: sp.Basic, order: int) -> bool:
        if condition.is_Relational:
            return bool(condition.func(self._sign(condition.lhs - condition.rhs, order), 0))
        return bool(
            condition.func(*(self._holds(arg, order) for arg in condition.args)) if condition.args else condition
        )

    def _simpler(self, expr: sp.Expr, order: int) -> sp.Expr | None:
        """An equal expression, near the point, that is closer to exponentials and logarithms."""
        if isinstance(expr, sp.Piecewise):
            for value, condition in expr.args:
                if self._holds(condition, order):
                    return value
            raise Unsupported
        if isinstance(expr, sp.Abs | sp.sign | sp.Heaviside):
            sign = self._sign(expr.args[0], order)
            return sign * expr.args[0] if isinstance(expr, sp.Abs) else expr.func(sign, *expr.args[1:])
        if isinstance(expr, sp.Max | sp.Min):
            first, rest = expr.args[0], expr.func(*expr.args[1:])
            return first if (self._sign(first - rest, order) > 0) == isinstance(expr, sp.Max) else rest
        if type(expr) in REWRITTEN:
            return REWRITTEN[type(expr)](*expr.args)
        if isinstance(expr, sp.tan | sp.cot):
            ratio = sp.sin(expr.args[0]) / sp.cos(expr.args[0])
            return ratio if isinstance(expr, sp.tan) else 1 / ratio
        if isinstance(expr, sp.asinh | sp.acosh):
            z = expr.args[0]
            sign = self._sign(z, order)
            return sign * sp.log(sign * z + sp.sqrt(z**2 + (1 if isinstance(expr, sp.asinh) else -1)))
        if isinstance(expr, sp.gamma) and (at := self.of(expr.args[0], order).limit()) in (0, sp.oo):
            return (
                sp.gamma(expr.args[0] + 1) / expr.args[0]
                if at == 0
                else sp.exp(sp.loggamma(*expr.args, evaluate=False), evaluate=False)
            )
        if isinstance(expr, sp.loggamma | sp.polygamma) and self.of(expr.args[-1], order).limit() == 0:
            return shifted_up(expr)
        if isinstance(expr, sp.Function) and not isinstance(expr, Special | sp.gamma):
            plain = unfold(expr, self.ctx)
            return plain if plain.func is not expr.func else None
        return None

    def _by_derivative(self, expr: sp.Expr, order: int) -> Series:
        """f = its value at the limit of its arguments + the integral of its derivative."""
        if isinstance(expr, sp.floor | sp.ceiling):
            return self._of_step(expr, order)
        front, constant_known = self._front(expr, order)
        if order == 0 or isinstance(expr, sp.sin | sp.cos) and not constant_known:
            if not constant_known and not isinstance(expr, sp.sin | sp.cos):
                raise Unsupported
            return front + self.zero.error(VANISHING if constant_known else UNIT)
        slope = derivative(expr, self.variable)
        implicit = slope.has(expr.func) and not isinstance(expr, sp.Integral) or isinstance(expr, sp.sin | sp.cos)
        try:
            if slope.has(sp.Derivative):
                raise Unsupported
            change = self.of(slope, order - 1 if implicit else order) * self.speed
            rest = change.integral(order)
        except (Insufficient, Unsupported):
            if not constant_known:
                raise
            return front + self.zero.error(VANISHING)
        if not constant_known:
            return rest + self.zero.error(UNIT)
        small = {m: c for m, c in rest.terms.items() if growth(m, self.ctx) < 0}
        if len(small) < len(rest.terms) and not any(growth(m, self.ctx) > 0 for m in front.terms):
            return rest + self.zero.error(UNIT)  # the function is unbounded, though SymPy left its value standing
        errors = [e if growth(e, self.ctx) < 0 else VANISHING for e in rest.errors]
        errors += [e for e in front.errors if growth(e, self.ctx) >= 0]
        large = Series({m: c for m, c in front.terms.items() if growth(m, self.ctx) >= 0}, frozenset(), self.ctx)
        return large + Series.of(small.items(), errors, self.ctx)

    def _of_step(self, expr: sp.Expr, order: int) -> Series:
        inner = self.of(expr.args[0], order)
        if is_infinite(value := inner.limit()):
            return inner + self.zero.error(UNIT)
        if not value.is_number:
            raise Unsupported
        nearest = sp.floor(value + sp.S.Half) if value.is_Rational else value.round()
        return self.zero.like(expr.func(nearest + sp.Rational(self._sign(expr.args[0] - nearest, order), 2)))

    def _front(self, expr: sp.Expr, order: int) -> tuple[Series, bool]:
        """A series that differs from `expr` by o(1), and whether there is one."""
        if isinstance(expr, sp.Integral):
            return self._front_of_integral(expr, order)
        if isinstance(expr, DISCONTINUOUS):
            raise Unsupported
        if not isinstance(expr, sp.Function | Root) or not all(isinstance(arg, sp.Expr) for arg in expr.args):
            raise Unsupported
        if isinstance(expr, Root):
            return self._front_of_root(expr, order), True
        values = [self.of(arg, order).limit() for arg in expr.args]
        if (law := limit_law(expr, values, lambda part: self.of(part, order).limit(), self.ctx)) is not None:
            return self.zero.like(law), True
        moving = [value for arg, value in zip(expr.args, values, strict=True) if self.variable in symbols_of(arg)]
        special = [is_infinite(value) or not self.ctx.has(value, NONZERO) for value in moving]
        if len(moving) > 1 and sum(special) + (values[-1] == 1) > 1:
            raise Unsupported  # the limit may depend on how the arguments race each other
        if (singular := singular_part(expr, values)) is not None:
            if len(moving) > 1:
                raise Unsupported
            return self.of(singular, order), True
        if isinstance(expr, sp.sin | sp.cos) and is_infinite(values[0]):
            return self.zero, False
        value = expr.func(*values)
        if value.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.I, sp.AccumBounds):
            return self.zero, False
        return self.zero.like(value), True

    def _front_of_integral(self, expr: sp.Integral, order: int) -> tuple[Series, bool]:
        if self.variable in symbols_of(expr.function) or len(expr.limits) != 1:
            raise Unsupported
        inner, *ends = expr.limits[0]
        values = [end if is_infinite(end) else self.of(end, order).limit() for end in ends]
        moving = [(end, value) for end, value in zip(ends, values, strict=True) if self.variable in symbols_of(end)]
        for end, value in moving if len(moving) > 1 or values[0] != values[1] else ():
            side = -sp.sign(value) if is_infinite(value) else self._sign(end - value, order)
            try:
                if divergence(expr.function.xreplace({inner: _NEW}), _NEW, value, int(side), self.ctx):
                    return self.zero, False
            except NoLimit:  # with one end fixed, the limit is the integral itself, whatever its value
                if len(moving) > 1:
                    raise Unsupported from None
        return self.zero.like(expr.func(expr.function, (inner, *values))), True

    def _front_of_root(self, expr: Root, order: int) -> Series:
        body, inner, low, high, level = expr.args
        if any(self.variable in symbols_of(part) for part in (body, low, high)) or body.has(sp.floor, sp.ceiling):
            raise Unsupported
        value = self.of(level, order).limit()
        for end, side in ((low, ABOVE), (high, BELOW)):
            if _equal(limit(body, inner, end, side, self.ctx), value, self.ctx):
                if is_infinite(end):
                    raise Unsupported
                return self.zero.like(end)
        return self.zero.like(expr.func(body, inner, low, high, value))


_expansion = lru_cache(maxsize=256)(_Expansion)
