"""A sequence of laws as its index grows: the one law that it is for all large indices, and the limits of its views."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

import sympy as sp

from symrisk.convex.arc import V
from symrisk.convex.view import View
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.law import Law
from symrisk.errors import UndecidedError
from symrisk.symbolic.context import Context, Contradiction, Undecided, symbols_of
from symrisk.symbolic.decide import less, resolve
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import BELOW, NoLimit, limit, sign_near
from symrisk.symbolic.pieces import Piece
from symrisk.symbolic.signs import NONNEGATIVE, OF_NUMBER, POSITIVE
from symrisk.symbolic.steps import step_range, steps_of
from symrisk.symbolic.zeros import in_order, zeros

Result = TypeVar("Result")

_MOST_QUESTIONS = 200
_MOST_CUTS = 8


class Sequence:
    """The laws X_k, in one case of the other parameters."""

    def __init__(self, laws: Distribution, index: sp.Symbol, ctx: Context) -> None:
        self.laws, self.index, self.ctx = laws, index, ctx
        self._late = ctx

    def eventually(self, question: Callable[[Law], Result]) -> Result:
        """The answer for all large indices: each comparison that depends on the index is settled in the limit."""
        for _ in range(_MOST_QUESTIONS):
            try:
                return question(self.laws._under(self._late))
            except Undecided as open_question:
                gap = open_question.expr
                if self.index not in symbols_of(gap) or any(symbol.is_Dummy for symbol in symbols_of(gap)):
                    raise
                sign = sign_near(gap, self.index, sp.oo, BELOW, self.ctx)
                try:
                    later = self._late.assume(gap, OF_NUMBER[sign])
                except Contradiction:
                    break
                if later is self._late or sign == 0:
                    break
                self._late = later
        raise UndecidedError(f"cannot tell what shape {self.laws} has for large {self.index}")

    def limit(self, expr: sp.Expr, ctx: Context | None = None) -> sp.Expr:
        """The limit of a formula in the index."""
        return limit(expr, self.index, sp.oo, BELOW, ctx or self.ctx)

    def formula(self, quantity: Callable[[Law], sp.Expr]) -> sp.Expr:
        """A quantity of X_k, as one formula for all large k."""
        return self.eventually(lambda law: resolve(quantity(law), law.ctx))

    def pointwise(self, view: Callable[[Law], View], cuts: list[sp.Expr]) -> Iterator[Piece]:
        """The limit of a view, as formulas in V on open intervals between and within `cuts`."""
        knots = self.eventually(lambda law: [knot.value for knot in view(law).knots])
        places = [self.limit(knot) for knot in knots]
        for low, high in pairwise(in_order([*cuts, *places], self.ctx)):
            passed = sum(not less(low, place, self.ctx) for place in places)
            formula = self.eventually(lambda law, cell=2 * passed: view(law).cell(cell))  # type: ignore[misc]
            yield from self._limits(formula, low, high, _MOST_CUTS)

    def _limits(self, formula: sp.Expr, low: sp.Expr, high: sp.Expr, cuts_left: int) -> list[Piece]:
        inside = self.ctx.within(V, low, high)
        for node in steps_of(formula, V):
            if (
                isinstance(node, sp.floor)
                and self.index not in symbols_of(node)
                and inside.has(derivative(node.args[0], V), POSITIVE)
            ):
                first, last = step_range(node, V, low, high, self.ctx)
                for gap in (node - first, last - node):
                    inside = inside if gap.has(sp.oo, -sp.oo) else inside.assume(gap, NONNEGATIVE)
        try:
            return [Piece(low, high, self.limit(formula, inside))]
        except Undecided as question:
            if V not in symbols_of(question.expr):
                raise
            plain = cuts_left and not question.expr.has(sp.floor, sp.ceiling)
            if not (cuts := zeros(question.expr, V, low, high, self.ctx) if plain else ()):
                raise NoLimit(f"cannot work out the limit of {formula}") from None
        return [piece for a, b in pairwise([low, *cuts, high]) for piece in self._limits(formula, a, b, cuts_left - 1)]
