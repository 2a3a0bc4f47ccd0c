"""A staircase read step by step, which is how the distances reach a lattice law or a large sample."""

from dataclasses import dataclass

import sympy as sp

from symrisk.convex.arc import Arc, T, Y
from symrisk.errors import UndecidedError
from symrisk.symbolic.context import Context
from symrisk.symbolic.steps import slope, step_place, step_range, steps_of
from symrisk.symbolic.tidy import tidy

K = sp.Dummy("k", integer=True)
"""The index of a step."""


@dataclass(frozen=True)
class Steps:
    """Step K, for first <= K <= last, is at the height `level` from `place` at K to `place` at K + 1.

    The arc itself may begin inside its first step, and end inside its last.
    """

    first: sp.Expr
    last: sp.Expr
    place: sp.Expr
    level: sp.Expr
    ctx: Context

    @staticmethod
    def are_plain(arc: Arc) -> bool:
        """Whether the arc is one staircase, with no mass between its steps."""
        nodes = steps_of(arc.at.y, T) if arc.jumps(Y) else ()
        return len(nodes) == 1 and isinstance(nodes[0], sp.floor) and slope(arc.at.y, T) == 0

    @classmethod
    def of(cls, arc: Arc) -> "Steps":
        """The steps of a plain staircase."""
        if not cls.are_plain(arc):
            raise UndecidedError("this distance is not available for a law with many steps and other mass between them")
        nodes = steps_of(arc.at.y, T)
        first, last = step_range(nodes[0], T, arc.low, arc.high, arc.ctx)
        place = arc.at.x.xreplace({T: step_place(nodes[0], T, arc.low, arc.high, K, arc.ctx)})
        return cls(first, last, tidy(place, arc.ctx), arc.at.y.xreplace({nodes[0]: K}), arc.ctx)

    def at(self, formula: sp.Expr, k: sp.Expr) -> sp.Expr:
        """A formula in K on one step."""
        return tidy(formula.xreplace({K: k}), self.ctx)
