"""Counterexamples. A point is proposed by any means, and becomes a witness only when it is checked exactly."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import sympy as sp

from symrisk.claims.claim import Claim
from symrisk.claims.enclosure import certified_sign
from symrisk.claims.proof import LINE, Region
from symrisk.claims.reading import NotDefined, Reading, ZeroToZero
from symrisk.claims.sign import sign_in
from symrisk.claims.verdict import Verdict
from symrisk.errors import SymriskError, UndecidedError
from symrisk.numeric.balls import rational
from symrisk.numeric.value import is_estimated, numeric_sign, settle
from symrisk.symbolic import signs
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.context import NOTHING, Contradiction, symbols_of
from symrisk.symbolic.decide import difference
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.normal import normal
from symrisk.symbolic.samples import Point, fits, points
from symrisk.symbolic.signs import ZERO, Sign

_MOST_QUADRATURES, _CALLS_TO_ENCLOSE = 4, 3_000_000


def decimal(number: sp.Expr) -> str:
    """A number as a reason shows it: exactly if that is short, else to six digits."""
    if is_infinite(number) or number.is_Rational and max(abs(number.p), number.q) < 10**6:
        return str(number)
    try:
        text = str(settle(number, 6))
        return f"0 to within 1{text[1:]}" if text.startswith("0e") else text
    except SymriskError:
        return str(number)


def place(point: Point) -> str:
    """ "at x = 1, y = 2, ", or nothing if there are no symbols."""
    values = ", ".join(f"{symbol} = {_short(value)}" for symbol, value in point.items())
    return f"at {values}, " if point else ""


def _short(value: sp.Expr) -> str:
    long = value.is_Rational and max(abs(value.p), value.q) > 10**24
    if long and 0 < abs(1 - value) < sp.Rational(1, 10**6):
        return f"1 {'-' if value < 1 else '+'} {decimal(abs(1 - value))}"
    return decimal(value) if long else str(value)


def _shown(part: sp.Expr) -> str:
    return str(part.doit(deep=False) if part.is_Pow else part)


def _exactly(gap: sp.Expr, allowed: Sign) -> bool:
    found = sign_in(gap, allowed, NOTHING)
    if found & allowed and found not in allowed:
        raise UndecidedError(f"the sign of {gap} is not known")
    return found in allowed


@dataclass
class Search:
    """Tries points against a claim, and keeps the evidence of those that do not refute it."""

    claim: Claim
    is_one_formula: bool = False
    """Whether the sides are one formula, and so agree whatever 0**0 is taken to be."""
    agreeing: int = 0
    """The count of points at which the claim holds, as far as digits show."""
    estimate: str | None = None
    """What quadrature says against the claim."""
    undefined: str | None = None
    """Where a side has no value."""
    quadratures: int = 0
    seen: list[Point] = field(default_factory=list)

    def among(self, candidates: Iterable[Point]) -> Verdict | None:
        """The refutation by the first of the points that gives one."""
        for point in candidates:
            if point not in self.seen:
                self.seen.append(point)
                try:
                    if (verdict := self._at(point)) is not None:
                        return verdict
                except SymriskError:
                    continue
        return None

    def allows(self, point: Point) -> bool:
        """Whether a point is shown to meet the conditions and the symbols' own assumptions."""
        read = Reading(NOTHING, point, _exactly)
        try:
            return all(fits(v, symbol) for symbol, v in point.items()) and all(map(read.satisfies, self.claim.given))
        except (NotDefined, SymriskError):
            return False

    def _at(self, point: Point) -> Verdict | None:
        claim, read = self.claim, Reading(NOTHING, point, _exactly)
        if not self.allows(point):
            return None
        try:
            *_, left, right = map(read, (*claim.written, claim.left, claim.right))
        except NotDefined as fault:
            if isinstance(fault, ZeroToZero) and self.is_one_formula:
                return None
            part = "a side" if fault.args[0] is sp.nan else _shown(fault.args[0])
            self.undefined = self.undefined or f"{place(point)}{part} has no real value"
            return None
        gap = difference(left, right)
        if is_estimated(gap) and is_estimated(gap := normal(gap, NOTHING)):
            found = sign_in(gap, claim.allowed, NOTHING)
            if found & claim.allowed and (found := self._by_quadrature(point, gap)) & claim.allowed:
                return None
        elif (sign := numeric_sign(gap, spare=1000)) is not None:
            found = signs.OF_NUMBER[sign]
        else:
            found = ZERO if claim.allowed & ZERO else sign_in(gap, claim.allowed, NOTHING)
        if found & claim.allowed:
            self.agreeing += 1
            return None
        return refutation(point, left, right, sp.S.Zero if found == ZERO else gap)

    def suspects(self, candidates: Iterable[Point]) -> Iterator[Point]:
        """The points for which one quick evaluation does not speak for the claim; the others count as agreeing."""
        for point in candidates:
            if self._looks_true(point):
                self.agreeing += point not in self.seen and self.allows(point)
            else:
                yield point

    def _looks_true(self, point: Point) -> bool:
        gap = sp.Add(self.claim.left, -self.claim.right, evaluate=False)
        if is_estimated(gap) or not all(value.is_Rational for value in point.values()):
            return False
        found = signs.OF_NUMBER[numeric_sign(gap, {symbol: rational(v) for symbol, v in point.items()}, spare=0)]
        return found in self.claim.allowed

    def _by_quadrature(self, point: Point, gap: sp.Expr) -> Sign:
        """The signs that are certified for a number with integrals; quadrature only says whether to try."""
        if self.quadratures >= _MOST_QUADRATURES:
            return signs.ANY
        self.quadratures += 1
        if not (sign := numeric_sign(gap, spare=64)) or signs.OF_NUMBER[sign] & self.claim.allowed:
            self.agreeing += 1
            return signs.ANY
        self.quadratures += _MOST_QUADRATURES // 2
        self.estimate = self.estimate or f"{place(point)}quadrature puts left - right at {decimal(gap)}"
        return signs.OF_NUMBER[attempt(partial(certified_sign, gap), _CALLS_TO_ENCLOSE)]


def refutation(point: Point, left: sp.Expr, right: sp.Expr, gap: sp.Expr) -> Verdict:
    """The verdict for a point at which the sides are certified to break the claim."""
    if gap == 0:
        return Verdict("refuted", f"{place(point)}both sides are {decimal(left)}", point)
    reason = f"{place(point)}the left side is {decimal(left)} and the right side is {decimal(right)}"
    return Verdict("refuted", reason + ("" if is_infinite(gap) else f"; left - right is {decimal(gap)}"), point)


def samples(claim: Claim, count: int) -> Iterator[Point]:
    """Points that the conditions are likely to allow."""
    try:
        yield from in_region(claim, Region(pending=claim.given), count)
    except Contradiction:
        return


def on_edges(claim: Claim, region: Region) -> Iterator[Point]:
    """Points at which an inequality that bounds a region is an equation."""
    for gap, allowed in region.ctx.facts.items():
        if allowed & ZERO and allowed != ZERO:
            try:
                yield from in_region(claim, replace(region, ctx=region.ctx.assume(gap, ZERO)), 1)
            except Contradiction:
                continue


def in_region(claim: Claim, region: Region, count: int) -> Iterator[Point]:
    """Points of a region, each with a value for every symbol of the claim."""
    ctx, values = region.ctx, {symbol: region.ctx.reduce(value) for symbol, value in region.values.items()}
    for condition in region.pending:
        gap = difference(condition.lhs, condition.rhs).xreplace(values)
        if LINE not in symbols_of(gap) and not gap.has(sp.nan, sp.zoo):
            whole = isinstance(condition.lhs, sp.floor) and symbols_of(condition).isdisjoint(values)
            try:
                ctx = ctx.given([condition]) if whole else ctx.assume(gap, signs.OF_RELATION[condition.rel_op])
            except Contradiction:
                return
    free = [symbol for symbol in claim.symbols if symbol not in values]
    inside = ctx.within(LINE, *map(ctx.reduce, region.ends)) if region.ends else ctx
    for point in points([*free, LINE] if region.ends else free, inside, count):
        found = {symbol: values.get(symbol, symbol).xreplace(point) for symbol in claim.symbols}
        if not any(symbols_of(value) or value.has(sp.nan, sp.zoo, sp.I) for value in found.values()):
            yield found
            if region.ends:
                yield {symbol: sp.floor(v) if values.get(symbol) == LINE else v for symbol, v in found.items()}
