"""Stochastic dominance of first and second order; Theorem 8."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import sympy as sp

from symrisk.claims import staircases
from symrisk.claims.checker import verdict_on
from symrisk.claims.claim import Claim
from symrisk.claims.comparison import Crossed, Margin
from symrisk.claims.parametric import by_density_ratio, by_jensen, by_location_and_scale
from symrisk.claims.verdict import Verdict
from symrisk.claims.witness import Search, decimal, place, samples
from symrisk.convex.recipe import context_of
from symrisk.distribution.distribution import Distribution
from symrisk.errors import InvalidInputError, UndecidedError
from symrisk.symbolic import exact
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.cases import Case, cases
from symrisk.symbolic.context import NOTHING, Context
from symrisk.symbolic.samples import Point, points

_CALLS, _CALLS_PER_ARGUMENT, _CALLS_PER_SAMPLE = 16_000_000, 2_000_000, 700_000
_SUFFICIENT = (
    (("survival", "quantile"), ("cdf", "quantile")),
    (("excess", "superquantile", "survival"), ("integrated_cdf", "integrated_quantile", "cdf")),
)
"""By order and orientation, the functions whose order implies the dominance."""


def dominates(
    X: Distribution, Y: Distribution, *, order: int = 1, orientation: Literal["loss", "gain"] = "loss", given: Any = ()
) -> Verdict:
    """The `Verdict` on "X is at most as risky as Y": (4.13) for order 1, (4.14) for order 2.

    With orientation="gain" the variables are gains, and the claim is the textbook's "X dominates Y". With symbolic
    parameters the claim is for all values that the two distributions and `given` allow.
    """
    for name, value in (("X", X), ("Y", Y)):
        if not isinstance(value, Distribution):
            raise InvalidInputError(f"{name} must be a Distribution, not {value!r}")
    if isinstance(order, bool) or order not in (1, 2):
        raise InvalidInputError(f"the order of dominance must be 1 or 2, not {order!r}")
    if orientation not in ("loss", "gain"):
        raise InvalidInputError(f'the orientation must be "loss" or "gain", not {orientation!r}')
    conditions = (*X.conditions, *Y.conditions, *exact.conditions(given, X.free_symbols | Y.free_symbols))
    question = _Question(X, Y, int(order), orientation == "gain", tuple(dict.fromkeys(conditions)))
    context_of(conditions)
    if X == Y:
        return question.proved()
    return question.for_all_parameters() if X.free_symbols | Y.free_symbols else question.for_numbers({})


@dataclass(frozen=True)
class _Question:
    first: Distribution
    second: Distribution
    order: int
    gains: bool
    conditions: tuple[sp.Basic, ...]

    @property
    def symbols(self) -> list[sp.Symbol]:
        return sorted(self.first.free_symbols | self.second.free_symbols, key=sp.default_sort_key)

    @property
    def compared(self) -> str:
        """The function of a law, named {0}, whose value for X must not exceed that for Y."""
        names = (("P({0} > x)", "P({0} <= x)"), ("E[max(0, {0} - x)]", "E[max(0, x - {0})]"))
        return names[self.order - 1][self.gains]

    def proved(self, why: str = "") -> Verdict:
        scope = ", ".join(["x", *map(str, self.symbols)])
        return Verdict("proved", f"{self.compared.format('X')} <= {self.compared.format('Y')} for all {scope}{why}")

    def margin(self, ctx: Context) -> Margin:
        laws = self.first._under(ctx), self.second._under(ctx)
        return Margin(*laws[::-1], 1) if self.gains and self.order == 1 else Margin(*laws, self.order, self.gains)

    def for_numbers(self, values: Point, calls: int = _CALLS) -> Verdict:
        """The verdict at values of all the parameters."""
        own = replace(self, first=self.first.subs(values), second=self.second.subs(values)) if values else self
        margin = own.margin(NOTHING)
        if margin.is_infinite(margin.second):
            return own.proved(f", as {self.compared.format('Y')} is infinite")
        atoms = [staircases.rational_atoms(law) for law in (margin.first, margin.second)]
        finite = None not in atoms
        work = partial(_outcome, margin, atoms if finite else None)
        outcome = work() if finite else attempt(work, calls)
        if isinstance(outcome, Crossed):
            return own.refuted(outcome.args[0], values)
        if outcome is True:
            return own.proved()
        return Verdict("undecided", f"no crossing was found, but {outcome or 'the comparison is too much work'}")

    def refuted(self, point: sp.Expr, values: Point) -> Verdict:
        method = (("survival", "cdf"), ("excess", "integrated_cdf"))[self.order - 1][self.gains]
        first, second = (getattr(law, method)(point) for law in (self.first, self.second))
        name = "x" + "_" * any(symbol.name == "x" for symbol in values)
        witness = {sp.Symbol(name): point, **values}
        shown = [self.compared.format(law).replace(" x", f" {name}") for law in "XY"]
        texts = decimal(first), decimal(second)
        by = f", by {decimal(first - second)}" if texts[0] == texts[1] else ""
        return Verdict(
            "refuted", f"{place(witness)}{shown[0]} = {texts[0]} exceeds {shown[1]} = {texts[1]}{by}", witness
        )

    def for_all_parameters(self) -> Verdict:
        """Arguments for all values of the parameters; each suggests values to try where it fails."""
        allowed, tried = Claim(sp.Add(*self.symbols), "==", sp.S.Zero, self.conditions), list[Verdict]()

        def refutation(candidates: Iterable[Point]) -> Verdict | None:
            for point in filter(Search(allowed).allows, candidates):
                values = {symbol: point[symbol] for symbol in self.symbols}
                if (verdict := attempt(partial(self.for_numbers, values, _CALLS_PER_SAMPLE))) is not None:
                    tried.append(verdict)
                    if verdict.status == "refuted":
                        return verdict
            return None

        for argument in (by_jensen, by_location_and_scale, by_density_ratio):
            found = attempt(partial(self._in_cases, argument), _CALLS_PER_ARGUMENT)
            if found and all(case.outcome for case in found):
                return self.proved()
            failing = (case.ctx for case in found or () if case.outcome is False)
            if (verdict := refutation(p for ctx in failing for p in points(self.symbols, ctx, 8))) is not None:
                return verdict
        drawn = sorted(samples(allowed, 20), key=lambda point: max(map(_is_extreme, point.values())))
        if (verdict := refutation(drawn[:3])) is not None:
            return verdict
        for method in _SUFFICIENT[self.order - 1][self.gains]:
            if (claim := attempt(partial(self._as_claim, method))) is not None:
                if (verdict := verdict_on(claim, _CALLS_PER_ARGUMENT, thorough=False)).status == "proved":
                    return self.proved()
                if verdict.witness and drawn and (verdict := refutation([{**drawn[0], **verdict.witness}])) is not None:
                    return verdict
        if (verdict := refutation(drawn[3:10])) is not None:
            return verdict
        count = sum(verdict.status == "proved" for verdict in tried)
        return Verdict("undecided", f"no proof for all parameters was found; it is proved at {count} sets of values")

    def _in_cases(self, argument: Callable[[Margin, Context], bool | None]) -> list[Case]:
        return cases(lambda ctx: argument(self.margin(ctx), ctx), context_of(self.conditions))

    def _as_claim(self, method: str) -> Claim:
        """The inequality between one function of each law."""
        variable = sp.Symbol("the variable")
        first, second = (getattr(law.assuming(*self.conditions), method)(variable) for law in (self.first, self.second))
        if "quantile" in method:
            given = (*self.conditions, sp.Gt(variable, 0), sp.Lt(variable, 1))
            return Claim(first, ">=" if self.gains else "<=", second, given)
        return Claim(first, "<=", second, self.conditions)


def _is_extreme(value: sp.Expr) -> bool:
    return not value.is_Rational or max(abs(value.p), value.q) > 200


def _outcome(margin: Margin, atoms: list | None) -> Crossed | UndecidedError | bool:
    """True if the margin is nowhere negative; else where it is, or why that is not known."""
    try:
        if margin.is_infinite(margin.first):
            return Crossed(sp.S.Zero)
        if atoms is not None:
            staircases.settle_finite(margin, *atoms)
            return True
        cells, doubt = margin.cells(), None
        for cell in cells:
            margin.probe(*cell)
        if attempt(partial(by_location_and_scale, margin, NOTHING), _CALLS_PER_ARGUMENT // 10):
            return True
        for cell in cells:
            try:
                staircases.settle(margin, *cell)
            except UndecidedError as error:
                doubt = error
        return doubt or True
    except Crossed as crossing:
        return crossing
