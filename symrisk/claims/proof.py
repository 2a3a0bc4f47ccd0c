"""A proof cuts what the conditions allow into regions, until the claim is shown in each or a doubt is left.

A region is split whenever reading the claim asks for a sign that is not one all over it: along a chosen variable at
the zeros of the function in question, each zero being a region too, and among the other symbols by cases.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import sympy as sp

from symrisk.claims.claim import Claim
from symrisk.claims.identity import masked
from symrisk.claims.reading import NotDefined, Reading
from symrisk.claims.sign import sign_in, signs_between
from symrisk.errors import SymriskError, UndecidedError
from symrisk.numeric.value import is_estimated
from symrisk.special import Inverse, Root
from symrisk.symbolic import signs
from symrisk.symbolic.context import NOTHING, Context, Contradiction, Undecided, symbols_of
from symrisk.symbolic.decide import difference
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.signs import ANY, POSITIVE, ZERO, Sign
from symrisk.symbolic.steps import Crossing, whole_part

LINE = sp.Dummy("t", real=True)
"""Stands for the variable along which regions are cut."""

_MOST_REGIONS, _MOST_CURVED_REGIONS = 400, 40
_FEW_INTEGERS = 120


@dataclass(frozen=True)
class Region:
    """The points of `ctx` at which some symbols have `values`. The one whose value is `LINE` lies between `ends`."""

    ctx: Context = NOTHING
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    ends: tuple[sp.Expr, sp.Expr] | None = None
    known: Mapping[sp.Expr, Sign] = field(default_factory=dict)
    """The signs that were found when it was cut."""
    pending: tuple[sp.Basic, ...] = ()
    """The conditions that `ctx` has yet to take in."""

    @property
    def inside(self) -> Context:
        """The context, with the range of `LINE`."""
        return self.ctx.within(LINE, *map(self.ctx.reduce, self.ends)) if self.ends else self.ctx


@dataclass(frozen=True)
class Doubt:
    """A region where the claim was not shown, perhaps because the part `undefined` has no value there."""

    region: Region
    undefined: sp.Expr | None = None


class _Split(Exception):
    """The argument lists the regions that take the place of the one at hand."""


class Proof:
    """One attempt at a claim, cutting along `variable` if there is one, with `values` for some other symbols."""

    def __init__(self, claim: Claim, variable: sp.Symbol | None, values: Mapping[sp.Symbol, sp.Expr] | None = None):
        self.claim, self.variable = claim, variable
        self.shown = 0
        """The count of regions in which the claim was shown."""
        self.start = Region(values=dict(values or {}), pending=claim.given)
        self.whole = variable is not None and (
            bool(variable.is_integer) or variable in NOTHING.given(filter(_declares_whole, claim.given)).integers
        )

    def doubts(self) -> Iterator[Doubt]:
        """The regions in which the claim was not shown. If there are none, it is proved."""
        waiting = [self.start] if self.variable is None else list(self._line(self.variable))
        for _ in range(_MOST_CURVED_REGIONS if has_curved_steps(self.claim, self.variable) else _MOST_REGIONS):
            if not waiting:
                return
            region = waiting.pop()
            try:
                if not self._holds(region):
                    yield Doubt(region)
            except _Split as split:
                waiting += reversed(split.args[0])
            except NotDefined as fault:
                yield Doubt(region, fault.args[0])
            except Contradiction:
                continue
            except Undecided as question:
                parts = self._cases(region, question)
                waiting += reversed(parts or [])
                yield from [Doubt(region)] if parts is None else []
            except SymriskError:
                yield Doubt(region)
        yield from map(Doubt, waiting)

    def _line(self, variable: sp.Symbol) -> Iterator[Region]:
        declared, line = signs.declared(variable), replace(self.start, values={**self.start.values, variable: LINE})
        parts = [(-sp.oo, sp.S.Zero, signs.NEGATIVE), (sp.S.Zero, sp.oo, POSITIVE)]
        if declared == ANY:
            yield from self._interval(line, -sp.oo, sp.oo)
            return
        yield from (part for a, b, sign in parts if declared & sign for part in self._interval(line, a, b))
        yield from self._point(line, sp.S.Zero) if declared & ZERO else ()

    def _interval(self, region: Region, low: sp.Expr, high: sp.Expr) -> Iterator[Region]:
        """The part of a region between two ends; for an integer variable, one that starts and ends at integers."""
        if not self.whole or symbols_of(low) or symbols_of(high):
            yield replace(region, ends=(low, high))
            return
        first, last = whole_part(low) + 1, -whole_part(-high) - 1
        if last - first < _FEW_INTEGERS:
            yield from (part for k in range(first, last + 1) for part in self._point(region, sp.Integer(k)))
            return
        yield replace(region, ends=(first, last))
        yield from (part for end in (first, last) if not is_infinite(end) for part in self._point(region, end))

    def _point(self, region: Region, value: sp.Expr) -> Iterator[Region]:
        if not (self.whole and not symbols_of(value) and sign_in(value - whole_part(value), ZERO, NOTHING) == POSITIVE):
            known = {gap.xreplace({LINE: value}): sign for gap, sign in region.known.items()}
            yield replace(region, values={**region.values, self.variable: value}, ends=None, known=known)

    def _cases(self, region: Region, question: Undecided) -> list[Region] | None:
        """The region under each answer to a question about parameters; None if the answers would teach nothing."""
        symbols, parts = symbols_of(question.expr), []
        if not symbols or not symbols <= set(self.claim.symbols) or is_estimated(question.expr):
            return None
        if question.expr in region.known and any(region.known[question.expr] in case for case in question.cases):
            return None
        for case in question.cases:
            try:
                ctx = region.ctx.assume(question.expr, case)
            except Contradiction:
                continue
            case &= region.known.get(question.expr, ANY)
            parts += [replace(region, ctx=ctx, known={**region.known, question.expr: case})] if case else []
        return parts

    def _holds(self, region: Region) -> bool:
        """Whether the claim holds all over a region, or the conditions hold nowhere in it."""
        read = Reading(region.inside, region.values, lambda gap, signs: self._has(gap, signs, region), LINE)
        moving = [c for c in region.pending if region.ends and self.variable in symbols_of(c)]
        try:
            if fixed := [condition for condition in region.pending if condition not in moving]:
                ctx = self._given(fixed[0], read, region)
                raise _Split([replace(region, ctx=ctx, pending=(*fixed[1:], *moving))])
            if not all(read.satisfies(c) for c in moving if not (self.whole and _declares_whole(c))):
                return True
        except NotDefined:
            return True
        for part in self.claim.written:
            read(part)
        gap = difference(read(self.claim.left), read(self.claim.right))
        found = self._has(gap, self.claim.allowed, region, ANY if self.whole else self.claim.allowed)
        self.shown += found
        return found

    def _given(self, condition: sp.Basic, read: Reading, region: Region) -> Context:
        if _declares_whole(condition) and condition.rhs not in read.values:
            return region.ctx.given([condition])
        gap = difference(read(condition.lhs), read(condition.rhs))
        allowed = signs.OF_RELATION[condition.rel_op]
        if not allowed & region.known.get(gap, ANY) & (ANY if symbols_of(gap) else sign_in(gap, allowed, region.ctx)):
            raise Contradiction
        return region.ctx if is_estimated(gap) else region.ctx.assume(gap, allowed)

    def _has(self, gap: sp.Expr, allowed: Sign, region: Region, wanted: Sign = ANY) -> bool:
        found = region.known.get(gap, ANY)
        moving = region.ends is not None and LINE in symbols_of(gap)
        if found & allowed and found not in allowed and not (moving and gap in region.known):
            # Along the line the slower arguments come later, unless they are all that there is.
            later = moving and (symbols_of(gap) == {LINE} or gap.has(Inverse, Root))
            found &= region.inside.sign(masked(gap, region.inside)) if later else sign_in(gap, allowed, region.inside)
        if not found & allowed or found in allowed:
            return found in allowed
        if region.ends is None or not moving:
            raise Undecided(gap, (found & allowed, found & ~allowed))
        if gap in region.known:
            raise UndecidedError(f"the sign of {gap} is not known")
        regions: list[Region] = []
        for a, b, sign in signs_between(gap, LINE, tuple(map(region.ctx.reduce, region.ends)), region.ctx, wanted):
            part = replace(region, known={**region.known, gap: sign})
            regions += self._point(part, a) if a == b else self._interval(part, a, b)
        raise _Split(sorted(regions, key=lambda part: part.ends is None))  # an interval has the plainer witness


def has_curved_steps(claim: Claim, variable: sp.Symbol | None) -> bool:
    """Whether the claim has a crossing, or a floor of more than a polynomial: such steps are slow to place."""
    nodes = sp.Tuple(claim.left, claim.right).atoms(sp.floor, sp.ceiling, Crossing)
    steps = (node for node in nodes if variable in symbols_of(node))
    return any(isinstance(step, Crossing) or not step.args[0].is_polynomial(variable) for step in steps)


def _declares_whole(condition: sp.Basic) -> bool:
    """Whether a condition is floor(n) = n."""
    return (
        condition.rel_op == "=="
        and condition.rhs.is_Symbol
        and condition.lhs == sp.floor(condition.rhs, evaluate=False)
    )
