"""A staircase read step by step, which is how the distances reach a lattice law or a large sample."""

from dataclasses import dataclass

import sympy as sp

from symrisk.convex.arc import Arc
from symrisk.distribution.atoms import K, Steps
from symrisk.errors import UndecidedError
from symrisk.symbolic.context import Context
from symrisk.symbolic.tidy import tidy


@dataclass(frozen=True)
class Treads:
    """Step K, for first <= K <= last, is at the height `level` from `place` at K to `place` at K + 1.

    The arc itself may begin inside its first step, and end inside its last.
    """

    first: sp.Expr
    last: sp.Expr
    place: sp.Expr
    level: sp.Expr
    ctx: Context

    @classmethod
    def of(cls, arc: Arc) -> "Treads":
        """The level parts between the atoms of a plain staircase."""
        if not Steps.fits(arc):
            raise UndecidedError("this distance is not available for a law with many steps and other mass between them")
        atoms = Steps.of(arc)
        return cls(atoms.first - 1, atoms.last, tidy(atoms.value, arc.ctx), atoms.level, arc.ctx)

    def at(self, formula: sp.Expr, k: sp.Expr) -> sp.Expr:
        """A formula in K on one step."""
        return tidy(formula.xreplace({K: k}), self.ctx)
