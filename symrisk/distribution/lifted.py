"""The Hardy-Littlewood transform as users see it: each of its functions is one of X, of the same order or the next."""

from functools import cached_property

import sympy as sp

from symrisk.convex.arc import END, V, X
from symrisk.convex.view import Knot, View
from symrisk.distribution import higher
from symrisk.distribution.law import Law
from symrisk.symbolic.limits import ABOVE, is_infinite


class Lifted(Law):
    """The law whose quantiles are the superquantiles of `base`, of an order of at least 1; (4.3)."""

    def __init__(self, base: Law, order: sp.Expr) -> None:
        self.base, self.order = base, order
        plain = higher.hardy_littlewood(base, order)
        super().__init__(plain.chain)
        self.memo.update(plain.memo)

    def cdf(self, side: int = ABOVE) -> View:
        right = higher.superdistribution(self.base, self.order, upper=False)

        def at_knot(knot: Knot) -> sp.Expr:
            return self.chain.corner(knot.first).y

        return right if side == ABOVE else View(self.arcs, X, right.on_arc, at_knot, (sp.S.Zero, sp.S.One), side)

    @property
    def survival(self) -> View:
        return higher.superdistribution(self.base, self.order, upper=True)

    @cached_property
    def superquantile(self) -> View:
        return higher.superquantile(self.base, self.order + 1)

    def heavy(self, toward: int) -> bool:
        if toward == END:
            return not higher.is_finite(self.base, self.order + 1)
        return is_infinite(self.support[0]) and super().heavy(toward)

    def moment(self, toward: int, k: int) -> sp.Expr:
        level = self.chain.corner(k).y
        if toward == END:
            return (1 - level) * self.superquantile(level) if level != 1 else sp.S.Zero
        return self.mean() - self.moment(END, k) if self._has_mean() else super().moment(toward, k)

    def partial_expectation(self, toward: int, k: int) -> sp.Expr:
        if toward == END or not (self.arcs[k].kinked and self._has_mean()):
            return super().partial_expectation(toward, k)
        return super().partial_expectation(END, k) + V - self.mean()  # no quadrature across the kinks

    def _has_mean(self) -> bool:
        return not self.heavy(END) and not is_infinite(self.support[0])


def hardy_littlewood(law: Law, order: sp.Expr) -> Law:
    """The transform of any order. That of a transform is one of X."""
    if order == 0:
        return law
    return Lifted(law.base, law.order + order) if isinstance(law, Lifted) else Lifted(law, order)
