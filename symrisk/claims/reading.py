"""A formula read strictly: every case is chosen, and every operation is shown to be defined before it is carried out.

The normal form takes for granted that what it is given is real. Nothing reaches it from a claim except through here.
"""

from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from symrisk.errors import UndecidedError, UndefinedError
from symrisk.numeric.value import is_estimated
from symrisk.special import (
    Inverse,
    Phi,
    Phi_inv,
    Quadrature,
    Root,
    Summation,
    Ti,
    beta_i,
    beta_lower,
    expint_log,
    gamma_p,
    gamma_q,
    student_t,
)
from symrisk.special.gamma import large_gamma
from symrisk.special.table import Entry, Position
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import spread
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import difference, sign_of
from symrisk.symbolic.definite import Integrand, total
from symrisk.symbolic.limits import ABOVE, BELOW, NoLimit, divergence, is_infinite, limit
from symrisk.symbolic.pieces import pieces
from symrisk.symbolic.samples import points
from symrisk.symbolic.signs import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO, Sign
from symrisk.symbolic.steps import Crossing, whole_part
from symrisk.symbolic.sums import closed_sum

Guards = list[tuple[sp.Expr, Sign]]

_MOST_TERMS, _MOST_BITS, _LARGEST_ORDER = 200, 300_000, 300
_WRITTEN_OUT = (
    *(sp.gamma, sp.loggamma, sp.factorial, sp.binomial, sp.beta, sp.uppergamma, sp.lowergamma),
    *(sp.harmonic, sp.expint, sp.zeta),
)
_TOTAL = (
    *(sp.exp, sp.sin, sp.cos, sp.atan, sp.sinh, sp.cosh, sp.tanh, sp.sech, sp.asinh, sp.erf, sp.erfc, sp.erfi),
    *(sp.Si, sp.Shi, sp.fresnels, sp.fresnelc, Phi, Entry, Position),
)
_DOMAINS: dict[Any, Callable[..., Guards]] = {
    (sp.log, sp.loggamma, sp.Ci, sp.Chi, large_gamma): lambda z: [(z, POSITIVE)],
    (sp.Ei, sp.coth, sp.csch): lambda z: [(z, NONZERO)],
    (sp.asin, sp.acos): lambda z: [(1 - z, NONNEGATIVE), (1 + z, NONNEGATIVE)],
    (sp.atanh, sp.erfinv): lambda z: [(1 - z, POSITIVE), (1 + z, POSITIVE)],
    (sp.tan, sp.sec): lambda z: [(sp.cos(z), NONZERO)],
    (sp.cot, sp.csc): lambda z: [(sp.sin(z), NONZERO)],
    sp.acosh: lambda z: [(z - 1, NONNEGATIVE)],
    sp.erfcinv: lambda z: [(z, POSITIVE), (2 - z, POSITIVE)],
    sp.li: lambda z: [(z, POSITIVE), (z - 1, NONZERO)],
    sp.LambertW: lambda z, branch=0: [(z + sp.exp(-1), NONNEGATIVE), *([(z, NEGATIVE)] if branch else [])],
    Phi_inv: lambda p: [(p, POSITIVE), (1 - p, POSITIVE)],
    (gamma_p, gamma_q, sp.lowergamma): lambda a, z: [(a, POSITIVE), (z, NONNEGATIVE)],
    beta_i: lambda a, b, z: [(a, POSITIVE), (b, POSITIVE), (z, NONNEGATIVE), (1 - z, NONNEGATIVE)],
    student_t: lambda df, z: [(df, POSITIVE)],
    Ti: lambda n, z: [(n, POSITIVE)],
    expint_log: lambda n, z: [(n, NONNEGATIVE), (z, POSITIVE)],
    Inverse: lambda *args: [(arg, POSITIVE) for arg in (*args, 1 - args[-1])],
    (sp.besseli, sp.besselj, sp.besselk, sp.bessely): lambda order, z: [(z, POSITIVE)],
}


class NotDefined(Exception):
    """A formula has no real value; the argument is the part at fault."""


class ZeroToZero(NotDefined):
    """The part is 0**0, to which some give the value 1."""


class Reading:
    """Formulas in a region: `ctx`, with `values` for some symbols.

    `has(gap, allowed)` answers whether a formula that was read has one of some signs all over the region, and raises if
    the region must be split first. In `variable`, if there is one, what is read comes out smooth.
    """

    def __init__(
        self,
        ctx: Context,
        values: Mapping[sp.Symbol, sp.Expr],
        has: Callable[[sp.Expr, Sign], bool],
        variable: sp.Dummy | None = None,
    ) -> None:
        self.ctx, self.has, self.variable = ctx, has, variable
        self.values = {symbol: ctx.reduce(value) for symbol, value in values.items()} | ctx.values
        self._known: dict[sp.Basic, sp.Expr] = {}

    def __call__(self, expr: sp.Expr) -> sp.Expr:
        """The value of `expr`, which may be infinite. Raises `NotDefined`."""
        if expr.is_Atom or isinstance(expr, sp.CRootOf):
            if expr in (sp.nan, sp.zoo, sp.I) or isinstance(expr, sp.CRootOf) and not expr.is_real:
                raise NotDefined(expr)
            return self.values.get(expr, expr)
        if expr not in self._known:
            found = self._operation(expr)
            if found.has(sp.nan, sp.zoo, sp.AccumBounds):
                raise NotDefined(expr)
            self._known[expr] = found
        return self._known[expr]

    def satisfies(self, condition: sp.Basic) -> bool:
        """Whether a Boolean combination of comparisons holds."""
        if condition.is_Relational:
            if isinstance(condition.lhs, sp.floor) and condition.lhs.args[0] == condition.rhs in self.ctx.integers:
                return condition.rel_op in ("==", "<=", ">=")
            return self.has(difference(self(condition.lhs), self(condition.rhs)), signs.OF_RELATION[condition.rel_op])
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self.satisfies, condition.args))
        if condition in (sp.true, sp.false):
            return bool(condition)
        plain = condition.args[1].as_relational(condition.args[0]) if isinstance(condition, sp.Contains) else None
        if plain is None and (plain := condition.to_nnf()) == condition:
            raise UndecidedError(f"the condition {condition} is not made of comparisons")
        return self.satisfies(plain)

    def _moves(self, expr: sp.Expr) -> bool:
        return self.variable in symbols_of(expr)

    def _sign(self, gap: sp.Expr) -> int:
        return 1 if self.has(gap, POSITIVE) else -1 if self.has(gap, NEGATIVE) else 0

    def _require(self, expr: sp.Expr, guards: Guards) -> None:
        for gap, allowed in guards:
            if not self.has(gap, allowed):
                raise NotDefined(expr)
            if self._moves(gap):
                self._sign(gap)  # where it touches the edge of its domain a function is not smooth

    def _operation(self, expr: sp.Expr) -> sp.Expr:
        if isinstance(expr, sp.Piecewise):
            return self(next((value for value, condition in expr.args if self.satisfies(condition)), sp.nan))
        if isinstance(expr, sp.Integral | sp.Sum | Root) or not all(isinstance(arg, sp.Expr) for arg in expr.args):
            return self._bound(expr)
        args = [self(arg) for arg in expr.args]
        if isinstance(expr, sp.Max | sp.Min):
            best, *others = args
            for other in others:
                gap = difference(best, other) * (1 if isinstance(expr, sp.Max) else -1)
                best = best if self.has(gap, NONNEGATIVE) else other
            return best
        if isinstance(expr, sp.Abs):
            return args[0] if self.has(args[0], NONNEGATIVE) else -args[0]
        if isinstance(expr, sp.sign | sp.Heaviside):
            return expr.func(self._sign(args[0]), *args[1:])
        if any(map(is_infinite, args)):
            return self._extended(expr, args)
        if _is_too_long(expr, args):
            raise UndecidedError(f"the exact value of {expr} is too long to write out")
        if expr.is_Add or expr.is_Mul or isinstance(expr, _TOTAL):
            return expr.func(*args)
        if isinstance(expr, sp.re | sp.im):
            return args[0] if isinstance(expr, sp.re) else sp.S.Zero
        if isinstance(expr, sp.floor | sp.ceiling | sp.frac):
            whole = -self._floor(-args[0]) if isinstance(expr, sp.ceiling) else self._floor(args[0])
            return args[0] - whole if isinstance(expr, sp.frac) else whole
        if isinstance(expr, sp.acot):
            return sp.atan(1 / args[0]) if self.has(args[0], NONZERO) else sp.pi / 2
        if expr.is_Pow:
            return self._power(expr, *args)
        for k in range(len(args) - 1) if isinstance(expr, gamma_p | gamma_q | beta_i) else ():
            # With a shape of 0 all the mass is at one end, as the formulas of lattice laws take it to be.
            if not self.has(args[k], POSITIVE) and self.has(args[k], ZERO):
                others = [(arg, POSITIVE) for j, arg in enumerate(args[:-1]) if j != k]
                inside = [(args[-1], NONNEGATIVE), *([(1 - args[-1], NONNEGATIVE)] if isinstance(expr, beta_i) else [])]
                self._require(expr, others + inside)
                return sp.S.Zero if k or isinstance(expr, gamma_q) else sp.S.One
        self._require(expr, self._guards(expr, args))
        return expr.func(*args)

    def _extended(self, expr: sp.Expr, args: list[sp.Expr]) -> sp.Expr:
        """An operation with an infinite argument."""
        if expr.is_Add:
            return sp.Add(*filter(is_infinite, args))
        if expr.is_Mul:
            return sp.Mul(*(arg if is_infinite(arg) else self._sign(arg) for arg in args))
        if not is_infinite(found := expr.func(*args)) and (found.has(sp.oo, -sp.oo, sp.I) or symbols_of(found)):
            raise UndecidedError(f"{expr} has an infinite argument")
        return found

    def _is_whole(self, expr: sp.Expr) -> bool:
        return bool(expr.xreplace({n: sp.Dummy(integer=True) for n in self.ctx.integers}).is_integer)

    def _power(self, expr: sp.Expr, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if base == 0 and exponent == 0:
            raise ZeroToZero(expr)
        if exponent.is_Integer:
            self._require(expr, [] if exponent > 0 else [(base, NONZERO)])
        elif self._is_whole(exponent) and not self._moves(exponent) and not self.has(base, NONNEGATIVE):
            return sp.Pow(-1, exponent) * (-base) ** exponent
        else:
            self._require(expr, [(base, NONNEGATIVE)])
            if not self.ctx.has(exponent, POSITIVE) and not self.has(base, POSITIVE):
                self._require(expr, [(exponent, POSITIVE)])
                return sp.S.Zero
            if self.ctx.has(base, ZERO):
                return sp.S.Zero
        return base**exponent

    def _guards(self, expr: sp.Expr, args: list[sp.Expr]) -> Guards:
        first, last = args[0], args[-1]
        if isinstance(expr, sp.LambertW) and last not in (first, 0, -1):
            raise NotDefined(expr)
        if isinstance(expr, sp.gamma | sp.polygamma | sp.factorial | sp.harmonic | sp.beta | sp.binomial):
            shifted = {sp.polygamma: [last], sp.beta: args, sp.binomial: [first + 1, last + 1, first - last + 1]}
            own = shifted.get(type(expr), [first if isinstance(expr, sp.gamma) else first + 1])
            return [(sp.sin(sp.pi * z), NONZERO) for z in own if not self.has(z, POSITIVE)]
        if isinstance(expr, sp.uppergamma | sp.expint):
            converges = first if isinstance(expr, sp.uppergamma) else first - 1
            return [(last, NONNEGATIVE), *([] if self.has(last, POSITIVE) else [(converges, POSITIVE)])]
        if isinstance(expr, sp.polylog):
            return [(1 - last, NONNEGATIVE), *([] if self.has(1 - last, POSITIVE) else [(first - 1, POSITIVE)])]
        if isinstance(expr, sp.zeta):
            return [(first - 1, NONZERO), *((shift, POSITIVE) for shift in args[1:])]
        if isinstance(expr, beta_lower | sp.betainc | sp.betainc_regularized):
            guards = [(first, POSITIVE), *((gap, NONNEGATIVE) for z in args[2:] for gap in (z, 1 - z))]
            short = not isinstance(expr, sp.betainc_regularized) and all(self.has(1 - z, NONZERO) for z in args[2:])
            return guards if short else [*guards, (args[1], POSITIVE)]
        for kinds, guards_of in _DOMAINS.items():
            if isinstance(expr, kinds):
                return guards_of(*args)
        raise UndecidedError(f"nothing is known here about where {type(expr).__name__} is defined")

    def _floor(self, argument: sp.Expr) -> sp.Expr:
        if not symbols_of(argument) and not is_estimated(argument):
            return whole_part(argument)
        if (whole := sp.Add(*filter(self._is_whole, sp.Add.make_args(spread(argument))))) != 0:
            return whole + self._floor(spread(argument) - whole)
        if not self._moves(argument):
            return self._one_step(argument)
        ends = [bound.value for side in self.ctx.bounds(self.variable) for bound in side[:1]]
        if len(ends) < 2 or symbols_of(middle := argument.xreplace({self.variable: sp.Add(*ends) / 2})):
            raise UndecidedError(f"floor({argument}) may take any number of steps")
        # Both questions split the region unless the floor is what it is in the middle.
        whole = whole_part(middle)
        if self.has(argument - whole, NONNEGATIVE) and self.has(whole + 1 - argument, POSITIVE):
            return whole
        raise UndecidedError(f"the steps of floor({argument}) could not be placed")

    def _one_step(self, argument: sp.Expr) -> sp.Expr:
        """The floor as a number, if the context keeps its argument on one step."""
        if not is_estimated(argument):
            found = {whole_part(argument.xreplace(point)) for point in points(symbols_of(argument), self.ctx, 6)}
            for whole in found or [sp.S.Zero] if len(found) < 2 else ():
                above, below = argument - whole, whole + 1 - argument
                if sign_of(above, self.ctx) in NONNEGATIVE and sign_of(below, self.ctx) == POSITIVE:
                    return whole
        return sp.floor(argument)

    def _bound(self, expr: sp.Expr) -> sp.Expr:
        """A root, an integral or a sum."""
        inner = sp.Dummy("u", real=True)
        if isinstance(expr, Root):
            body, variable, *rest = expr.args
        elif isinstance(expr, sp.Integral | sp.Sum) and len(expr.limits[-1]) == 3:
            variable, *rest = expr.limits[-1]
            body = expr.func(expr.function, *expr.limits[:-1]) if len(expr.limits) > 1 else expr.function
        else:
            raise UndecidedError(f"nothing is known here about {type(expr).__name__}")
        body = body.xreplace({variable: inner}).xreplace(self.values)
        low, high, *level = map(self, rest)
        if isinstance(expr, Crossing):
            found = expr.func(body.xreplace({inner: variable}), variable, low, high, *level)
            if symbols_of(found):
                self._require(expr, [(difference(limit(body, inner, high, BELOW, self.ctx), level[0]), POSITIVE)])
            return found
        if isinstance(expr, Root):
            for end, side in ((low, ABOVE), (high, BELOW)):
                edge = limit(body, inner, end, side, self.ctx)
                self._require(expr, [(side * difference(level[0], edge), POSITIVE)])
            return expr.func(body.xreplace({inner: variable}), variable, low, high, *level)
        if isinstance(expr, sp.Sum):
            try:
                return self._sum(expr, body, inner, low, high)
            except NotDefined:  # perhaps only between the integers, as (-1)**k
                raise UndecidedError(f"the terms of {expr} were not shown to have values") from None
        if not (direction := self._sign(difference(high, low))):
            return sp.S.Zero
        try:
            return direction * self._integral(expr, body, inner, *(low, high)[::direction])
        except (UndefinedError, NotDefined):
            raise NotDefined(expr) from None

    def _integral(self, expr: sp.Integral, body: sp.Expr, inner: sp.Dummy, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        """symrisk's own integrals were found to converge when they were made, and have no closed form to look for."""
        if isinstance(expr, Quadrature):
            variable = expr.limits[-1][0]
            return expr.func(body.xreplace({inner: variable}), (variable, low, high))
        parts = []
        for a, b, formula in pieces(body, inner, low, high, self.ctx):
            inside = self.ctx.within(inner, a, b)
            Reading(inside, {}, lambda gap, allowed, ctx=inside: _plainly(gap, allowed, ctx), inner)(formula)  # type: ignore[misc]
            parts.append(Integrand(formula, inner, a, b, self.ctx).whole())
            try:
                for end, side in ((a, ABOVE), (b, BELOW)) if is_estimated(parts[-1]) else ():
                    divergence(formula, inner, end, side, self.ctx)
            except NoLimit:
                raise UndecidedError(f"{expr} was not shown to converge") from None
        return total(parts)

    def _sum(self, expr: sp.Sum, term: sp.Expr, k: sp.Dummy, first: sp.Expr, last: sp.Expr) -> sp.Expr:
        variable = expr.limits[-1][0]
        if (count := last - first + 1).is_Integer and 0 <= count <= _MOST_TERMS:
            return sp.Add(*(Reading(self.ctx, {k: first + j}, self.has)(term) for j in range(count)))
        if isinstance(expr, Summation):
            return expr.func(term.xreplace({k: variable}), (variable, first, last))
        if all(is_infinite(end) or self._is_whole(end) for end in (first, last)) and self.has(count, NONNEGATIVE):
            inside = self.ctx.within(k, first - sp.S.Half, last + sp.S.Half)
            term = Reading(inside, {}, lambda gap, allowed: _plainly(gap, allowed, inside), k)(term)
            if (closed := closed_sum(term, k, first, last, self.ctx)) is not None:
                return closed
        raise UndecidedError(f"no closed form was found for {expr}")


def _is_too_long(expr: sp.Expr, args: list[sp.Expr]) -> bool:
    """Whether SymPy would spend long writing out a power, or a function such as gamma, at these numbers."""
    if expr.is_Pow or isinstance(expr, sp.exp) and args[0].has(sp.log):
        bases = args[:1] if expr.is_Pow else args[0].atoms(sp.log)
        bits = sum(max(abs(n.p), n.q).bit_length() - 1 for base in bases for n in base.atoms(sp.Rational))
        times = max(abs(term.as_coeff_Mul()[0]) for term in sp.Add.make_args(args[-1]))
        return not symbols_of(args[0]) and bool(bits * times > _MOST_BITS)
    orders = args if isinstance(expr, sp.beta | sp.binomial) else args[:1]
    return isinstance(expr, _WRITTEN_OUT) and any(n.is_Rational and abs(n) > _LARGEST_ORDER for n in orders)


def _plainly(gap: sp.Expr, allowed: Sign, ctx: Context) -> bool:
    """The answer for the body of an integral or a sum, whose range is not split."""
    found = sign_of(gap, ctx)
    if found & allowed and found not in allowed:
        raise UndecidedError(f"the sign of {gap} is not known")
    return found in allowed
