"""`convergence`: in what senses a sequence of laws tends to a limit; Theorems 4 and 5."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from symrisk.claims.verdict import Verdict
from symrisk.convex.arc import V
from symrisk.convex.recipe import context_of
from symrisk.distribution.distribution import Distribution, distribution
from symrisk.errors import InvalidInputError, PrecisionError, SymriskError, UndecidedError
from symrisk.risk.trial import Trial
from symrisk.symbolic import exact
from symrisk.symbolic.cases import Case, cases
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.digits import evaluate
from symrisk.symbolic.limits import BELOW, sign_near
from symrisk.symbolic.signs import OF_RELATION, POSITIVE

_SHOWN_INDICES = (10, 101, 1000)


def convergence(Xk: Distribution, k: Any, X: Distribution) -> "Convergence":
    """In what senses the laws Xk tend to X as their parameter k grows; each answer is a `Verdict`."""
    distribution(Xk, "the sequence"), distribution(X, "the limit")
    index = exact.variable(k, Xk.free_symbols)
    if index in X.free_symbols:
        raise InvalidInputError(f"the limit must not depend on the index {index}, and {X} does")
    if any(other.name == index.name and other != index for other in Xk.free_symbols):
        raise InvalidInputError(f"{Xk} has another symbol named {index}, with other assumptions than the index")
    if index.is_nonpositive:
        raise InvalidInputError(f"the index {index} must be able to grow without bound")
    for condition in Xk.conditions:
        if index in condition.free_symbols and condition.rel_op != "==":
            with suppress(UndecidedError):
                sign = sign_near(condition.lhs - condition.rhs, index, sp.oo, BELOW, NOTHING)
                if not NOTHING.sign(sp.S(sign)) & OF_RELATION[condition.rel_op]:
                    raise InvalidInputError(f"{Xk} needs {condition}, which fails for all large {index}")
    return Convergence(Xk, index, X)


@dataclass(frozen=True, repr=False)
class Convergence:
    """Verdicts on a sequence of laws and a candidate for its limit, for all values of any other parameters."""

    sequence: Distribution
    index: sp.Symbol
    limit: Distribution

    def __repr__(self) -> str:
        return f"convergence({self.sequence}, {self.index}, {self.limit})"

    @cached_property
    def in_distribution(self) -> Verdict:
        """Whether F_k tends to F wherever F is continuous; Theorem 4 (a) to (c)."""
        return self._judged(Trial.in_distribution, lambda X: X.cdf(self.limit.quantile("2/3") + sp.Rational(1, 97)))

    @cached_property
    def superquantiles(self) -> Verdict:
        """Whether the superquantiles and superexpectations converge; Theorem 4 (d), (e).

        They do if and only if the laws converge in distribution and E[max(0, X_k)] tends to E[max(0, X)].
        """
        return self._judged(Trial.superquantiles, lambda X: X.superquantile("1/2"))

    @cached_property
    def means(self) -> Verdict:
        """Whether E[X_k] tends to E[X], which must be defined."""
        self.limit.mean()
        return self.expectations(V, V)

    def expectations(self, g: Any, x: Any) -> Verdict:
        """Whether E[g(X_k)] tends to E[g(X)], by Theorem 5 or by computing both."""
        g, x = exact.formula(g, x, "the function", self.sequence.free_symbols | self.limit.free_symbols)
        if self.index != x and self.index in g.free_symbols:
            raise InvalidInputError(f"the function must not depend on the index {self.index}, and {g} does")
        return self._judged(lambda trial: trial.expectations(g.xreplace({x: V})), lambda X: X.expect(g, x))

    def _judged(self, judge: Callable[[Trial], Verdict], sample: Callable[[Distribution], sp.Expr]) -> Verdict:
        """The verdict on the whole sequence, or failing that on its even and its odd terms."""
        verdict = self._in_every_case(self.sequence, judge)
        if verdict.status != "undecided":
            return verdict
        halves = []
        for name, offset in (("even", 0), ("odd", 1)) if self.index.is_integer else ():
            half = self._in_every_case(self.sequence.subs({self.index: 2 * self.index + offset}), judge)
            halves.append(replace(half, reason=f"for {name} {self.index}, {half.reason}"))
            if half.status != "proved":
                break
        if halves and halves[-1].status != "undecided":
            return replace(halves[-1], reason="; ".join(h.reason for h in halves if h.status == halves[-1].status))
        return replace(verdict, reason=verdict.reason + self._evidence(sample))

    def _in_every_case(self, sequence: Distribution, judge: Callable[[Trial], Verdict]) -> Verdict:
        """Proved in every case of the parameters, or refuted in one."""
        ctx = context_of([*sequence.conditions, *self.limit.conditions]).assume(self.index - 1, POSITIVE)
        try:
            found = cases(lambda ctx: judge(Trial(sequence, self.index, self.limit, ctx)), ctx)
        except (UndecidedError, PrecisionError) as error:
            return Verdict("undecided", str(error))
        for status in ("refuted", "undecided"):
            for case in (case for case in found if case.outcome.status == status):
                return replace(case.outcome, reason=_conditional(case))
        return Verdict("proved", "; ".join(map(_conditional, found)))

    def _evidence(self, sample: Callable[[Distribution], sp.Expr]) -> str:
        if self.limit.free_symbols or self.sequence.free_symbols != {self.index}:
            return ""
        try:
            values = [evaluate(sample(self.sequence.subs({self.index: k})), 6) for k in _SHOWN_INDICES]
            shown = ", ".join(f"{value} at {self.index} = {k}" for k, value in zip(_SHOWN_INDICES, values, strict=True))
            return f"; as evidence only, one such quantity is {shown}, and {evaluate(sample(self.limit), 6)} for X"
        except SymriskError:
            return ""


def _conditional(case: Case) -> str:
    return f"if {case.condition()}, {case.outcome.reason}" if case.answers else case.outcome.reason
