"""Cut a formula that is defined by cases, or has singular points, into smooth pieces."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from symrisk.errors import InvalidInputError, UndecidedError
from symrisk.special import Inverse, Root, beta_i, beta_lower, gamma_p, gamma_q
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import resolve, satisfied
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.inverse import invert
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, is_regular, limit
from symrisk.symbolic.signs import POSITIVE
from symrisk.symbolic.zeros import signed

_MOST_STEPS = 2000


class TooManySteps(UndecidedError):
    """A floor or ceiling cannot be written out as pieces."""


class Piece(NamedTuple):
    """A formula that is smooth on the open interval (low, high). It may be infinite, and is NaN where not real."""

    low: sp.Expr
    high: sp.Expr
    formula: sp.Expr


def pieces(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> list[Piece]:
    """The smooth pieces of `expr` on (low, high), from left to right. Values at single points are not looked at."""
    merged: list[Piece] = []
    for piece in _Cutter(variable, ctx).cut(expr, low, high):
        if merged and merged[-1].formula == piece.formula and _joins(piece, variable, ctx):
            piece = piece._replace(low=merged.pop().low)
        merged.append(piece)
    return merged


def _joins(piece: Piece, variable: sp.Dummy, ctx: Context) -> bool:
    """Whether the formula is smooth across the lower end of its piece."""
    roots = (node.base for node in piece.formula.atoms(sp.Pow) if not node.exp.is_Integer)
    return is_regular(piece.formula, variable, piece.low, ctx) and all(
        ctx.has(base.xreplace({variable: piece.low}), POSITIVE) for base in roots
    )


def _guards(node: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """What must be positive for the node to be real and smooth, and what must merely not be zero."""
    first, last = node.args[0], node.args[-1]
    if node.is_Pow:
        return ([], [first] if last < 0 else []) if last.is_Integer else ([first], [])
    if isinstance(node, sp.log | sp.gamma | sp.loggamma):
        return [first], []
    if isinstance(node, sp.asin | sp.acos | sp.atanh | sp.erfinv):
        return [1 - first, 1 + first], []
    if isinstance(node, Inverse | beta_i | beta_lower):
        return [last, 1 - last], []
    if isinstance(node, gamma_p | gamma_q | sp.uppergamma | sp.lowergamma | sp.expint):
        return [last], []
    if isinstance(node, sp.LambertW):
        return [first + sp.exp(-1), *([-first] if len(node.args) == 2 else [])], []
    positive = {sp.acosh: [first - 1], sp.polylog: [1 - last], sp.erfcinv: [first, 2 - first]}
    if isinstance(node, sp.tan | sp.sec | sp.cot | sp.csc):
        return [], [(sp.cos if isinstance(node, sp.tan | sp.sec) else sp.sin)(first)]
    return positive.get(type(node), []), [first] if isinstance(node, sp.Ei | sp.coth | sp.csch | sp.acot) else []


class _Cutter:
    def __init__(self, variable: sp.Dummy, ctx: Context) -> None:
        self.variable, self.ctx = variable, ctx

    def cut(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr) -> Iterator[Piece]:
        if self.variable not in symbols_of(expr):
            yield Piece(low, high, resolve(expr, self.ctx))
        elif expr.is_Symbol or isinstance(expr, Root | sp.Integral | sp.hyper):
            yield Piece(low, high, self.ctx.reduce(expr))
        elif isinstance(expr, sp.Piecewise):
            yield from self.branches(expr.args, low, high)
        elif isinstance(expr, sp.DiracDelta):
            raise InvalidInputError(f"{expr} is not a function; give an atom as a jump of the distribution function")
        else:
            for a, b, args in self.cut_all(expr.args, low, high):
                yield from [Piece(a, b, sp.nan)] if sp.nan in args else self.apply(expr.func, args, a, b)

    def cut_all(self, exprs: tuple[sp.Expr, ...], low: sp.Expr, high: sp.Expr) -> list[tuple[sp.Expr, sp.Expr, tuple]]:
        cells: list[tuple[sp.Expr, sp.Expr, tuple]] = [(low, high, ())]
        for expr in exprs:
            cells = [(c, d, (*done, formula)) for a, b, done in cells for c, d, formula in self.cut(expr, a, b)]
        return cells

    def signs(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[tuple[sp.Expr, sp.Expr, int]]:
        if expr.has(sp.oo, -sp.oo) and expr.is_Add and (infinite := [a for a in expr.args if is_infinite(a)]):
            expr = infinite[0]
        return signed(expr, self.variable, low, high, self.ctx)

    def branches(self, pairs: tuple, low: sp.Expr, high: sp.Expr) -> list[Piece]:
        found, waiting = [], [(0, low, high, False)]
        while waiting:
            index, a, b, holds = waiting.pop()
            if index == len(pairs):
                found.append(Piece(a, b, sp.nan))
            elif holds:
                found += self.cut(pairs[index][0], a, b)
            else:
                cells = self.truths(pairs[index][1], a, b)
                waiting += [(index + (not truth), c, d, truth) for c, d, truth in reversed(cells)]
        return found

    def truths(self, condition: sp.Basic, low: sp.Expr, high: sp.Expr) -> list[tuple[sp.Expr, sp.Expr, bool]]:
        if self.variable not in symbols_of(condition):
            return [(low, high, satisfied(condition, self.ctx))]
        if condition.is_Relational:
            return [
                (c, d, bool(condition.func(sign, 0)))
                for a, b, gap in self.cut(condition.lhs - condition.rhs, low, high)
                for c, d, sign in ([(a, b, 0)] if gap is sp.nan else self.signs(gap, a, b))
            ]
        if not isinstance(condition, sp.And | sp.Or):
            plain = condition.args[1].as_relational(condition.args[0]) if isinstance(condition, sp.Contains) else None
            return self.truths(condition.to_nnf() if plain is None else plain, low, high)
        decisive = isinstance(condition, sp.Or)
        cells = [(low, high, not decisive)]
        for part in condition.args:
            cells = [new for a, b, t in cells for new in ([(a, b, t)] if t == decisive else self.truths(part, a, b))]
        return cells

    def apply(self, function: type, args: tuple, low: sp.Expr, high: sp.Expr) -> Iterator[Piece]:
        """The pieces of `function` of smooth arguments."""
        if function in (sp.Max, sp.Min) and len(args) > 1:
            for a, b, sign in self.signs(args[0] - args[1], low, high):
                yield from self.apply(function, (args[(sign > 0) != (function is sp.Max)], *args[2:]), a, b)
        elif function in (sp.Abs, sp.sign, sp.Heaviside):
            for a, b, sign in self.signs(args[0], low, high):
                yield Piece(a, b, sign * args[0] if function is sp.Abs else function(sign, *args[1:]))
        elif function in (sp.floor, sp.ceiling, sp.frac) and self.variable in symbols_of(args[0]):
            for a, b, whole in self.steps(args[0], low, high):
                yield Piece(a, b, {sp.floor: whole, sp.ceiling: whole + 1, sp.frac: args[0] - whole}[function])
        elif function is sp.Pow and not args[1].is_Integer and self.is_whole(args[1]):
            for a, b, sign in self.signs(args[0], low, high):
                yield Piece(a, b, sp.S(sign) ** args[1] * (sign * args[0]) ** args[1])
        elif function is sp.Add and (infinite := {arg for arg in args if is_infinite(arg)}):
            yield Piece(low, high, sp.Add(*infinite))
        else:
            node = args[0] if function in (sp.Max, sp.Min, sp.re) else function(*args)
            yield from self.guarded(node, low, high) if node.func is function else [Piece(low, high, node)]

    def is_whole(self, expr: sp.Expr) -> bool:
        return bool(expr.is_integer) or expr in self.ctx.integers

    def guarded(self, node: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[Piece]:
        cells = [Piece(low, high, node)]
        positive, nonzero = ([], []) if node.is_Add or node.is_Mul else _guards(node)
        for guard in positive + nonzero:
            if self.variable in symbols_of(guard):
                cells = [
                    Piece(c, d, formula if sign > 0 or sign < 0 and guard in nonzero else sp.nan)
                    for a, b, formula in cells
                    for c, d, sign in ([(a, b, 1)] if formula is sp.nan else self.signs(guard, a, b))
                ]
        return cells

    def steps(self, expr: sp.Expr, low: sp.Expr, high: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        """The intervals on which the floor of `expr` is constant, with that floor."""
        for a, b, direction in self.signs(derivative(expr, self.variable), low, high):
            ends = [limit(expr, self.variable, a, ABOVE, self.ctx), limit(expr, self.variable, b, BELOW, self.ctx)]
            if any(is_infinite(end) or not end.is_number for end in ends) or abs(ends[1] - ends[0]) > _MOST_STEPS:
                raise TooManySteps(f"a floor or ceiling may take at most {_MOST_STEPS} steps, between numeric bounds")
            wholes = list(map(sp.Integer, range(sp.floor(min(ends)), sp.ceiling(max(ends)))))
            cuts = [invert(expr, self.variable, a, b, k, self.ctx, rising=direction > 0) for k in wholes[1:]]
            for (c, d), whole in zip(pairwise([a, *cuts[::direction], b]), wholes[::direction], strict=True):
                yield c, d, whole
