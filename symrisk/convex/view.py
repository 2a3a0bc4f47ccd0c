"""A function along a curve, read by one coordinate: a value at a number, or a `Piecewise` at a symbol."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import sympy as sp

from symrisk.convex.arc import Arc, T, V, X
from symrisk.errors import UndecidedError
from symrisk.special import Root, at_number
from symrisk.symbolic import signs
from symrisk.symbolic.cases import piecewise
from symrisk.symbolic.context import Context, Undecided, essence, symbols_of
from symrisk.symbolic.decide import difference, same, sign_of
from symrisk.symbolic.inverse import with_rational_roots
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, is_regular, substitute
from symrisk.symbolic.normal import without_idle_floors
from symrisk.symbolic.powers import replaced
from symrisk.symbolic.signs import NEGATIVE, POSITIVE, ZERO, Sign
from symrisk.symbolic.steps import one_sided, settled, steps_of
from symrisk.symbolic.tidy import shortest, tidy

_FEW_CELLS = 16


class Knot(NamedTuple):
    """A value of the coordinate at which one arc gives way to another.

    The curve is at it from corner `first` to corner `last`. Corner k is the start of arc k.
    """

    value: sp.Expr
    first: int
    last: int


def knots_of(arcs: Sequence[Arc], axis: int) -> list[Knot]:
    """The knots along an axis. Between two of them lies one arc, the one that starts at the first one's `last`."""
    moving = [k for k, arc in enumerate(arcs) if arc.moves(axis)]
    firsts, lasts = [0, *(k + 1 for k in moving)], [*moving, len(arcs)]
    values = [arcs[0].start[axis], *(arcs[k].end[axis] for k in moving)]
    return [Knot(*fields) for fields in zip(values, firsts, lasts, strict=True)]


def condition(value: sp.Expr, mark: str, knot: sp.Expr, ctx: Context) -> sp.Basic:
    """`value` against a knot. For a number it is a statement about the parameters, and is written as one."""
    if symbols_of(value) or is_infinite(knot):
        return sp.Rel(value, knot, mark, evaluate=False)
    return signs.relation(*essence(value - knot, signs.OF_RELATION[mark], ctx))


class View:
    """The line is cut into cells: what lies below the curve, then knots and the arcs between them in turn, then above.

    `along(k)` is the function on arc k, as one or several equal formulas in T and V. `at_knot` gives it at a knot.
    `outside` are its values below and above the curve. At a jump it is continuous from `side`; with no `side`
    it is continuous throughout, and a `side` of 0 marks a density, whose values at the knots do not matter.
    """

    def __init__(
        self,
        arcs: Sequence[Arc],
        axis: int,
        along: Callable[[int], sp.Expr | Iterable[sp.Expr]],
        at_knot: Callable[[Knot], sp.Expr],
        outside: tuple[sp.Expr, sp.Expr] = (sp.oo, sp.oo),
        side: int | None = None,
    ) -> None:
        self.arcs, self.axis, self.ctx, self.side = arcs, axis, arcs[0].ctx, side
        self.knots = knots_of(arcs, axis)
        self._along, self._at_knot = along, at_knot
        self._cells: dict[int, sp.Expr] = {0: outside[0], 2 * len(self.knots): outside[1]}

    def cell(self, index: int) -> sp.Expr:
        """The formula in V on a cell. The odd cells are the knots."""
        if index not in self._cells:
            if index % 2:
                self._cells[index] = tidy(self._at_knot(self.knots[index // 2]), self.ctx)
            else:
                self._cells[index] = self._formula(self.knots[index // 2 - 1].last)
        return self._cells[index]

    def on_arc(self, k: int) -> sp.Expr:
        """The formula in V on arc k, which must move along the axis."""
        return self.cell(2 * next(j for j, knot in enumerate(self.knots) if knot.last == k) + 2)

    def _formula(self, k: int) -> sp.Expr:
        arc, found = self.arcs[k], self._along(k)
        ctx = self.ctx.within(V, arc.start[self.axis], arc.end[self.axis])
        others = iter([found] if isinstance(found, sp.Basic) else found)
        forms = [next(others)]
        if any(T in symbols_of(form) for form in forms):
            t = tidy(arc.parameter(self.axis, V, self.side or BELOW), ctx)
            # Where the inverse is explicit it cancels against the arc's formulas, and the first form is as good as any.
            forms += others if t.has(Root, sp.LambertW) else ()
            sided = [one_sided(form, T, self.side or ABOVE) if not arc.jumps(self.axis) else form for form in forms]
            forms = [replaced(form, T, t) for form in sided]
            if arc.jumps(self.axis):
                # As the caller wrote it: a shorter form may cancel in a far tail.
                return without_idle_floors(forms[0], ctx)
        return shortest([tidy(form, ctx) for form in forms], ctx)

    def __call__(self, value: sp.Expr, ctx: Context | None = None) -> sp.Expr:
        """The function at `value`, of which `ctx` may know more than the curve's own context."""
        ctx = ctx or self.ctx
        cells = self.locate(value, ctx)
        if len(cells) == 1:
            return self.at(cells[0], value, ctx)
        branches: list[tuple[Any, Any]] = []
        for index in cells:
            knot = self.knots[min(index // 2, len(self.knots) - 1)].value
            neighbour = self._host(index, cells) if index % 2 else None
            if neighbour == index + 1:
                continue
            formula = self.at(index if neighbour is None else neighbour, value, ctx)
            mark = "<" if index % 2 == 0 else "==" if neighbour is None else "<="
            if branches and branches[-1][1].rel_op != "==" and self._alike(branches[-1][0], formula, len(cells)):
                branches.pop()
                mark = "<=" if mark == "==" else mark
            branches.append((formula, condition(value, mark, knot, ctx)))
        return piecewise(branches)

    def _alike(self, first: sp.Expr, second: sp.Expr, cells: int) -> bool:
        return first == second or cells < _FEW_CELLS and not is_infinite(first) and same(first, second, self.ctx)

    def at(self, index: int, value: sp.Expr, ctx: Context) -> sp.Expr:
        """The formula of one cell at `value`."""
        formula = self.cell(index)
        if V not in symbols_of(formula):
            return formula
        found = at_number(formula, V, value) if value.is_Rational else substitute(formula, V, value)
        if value.is_Symbol:
            return found
        found = settled(found, ctx) if steps_of(formula, V) else found
        found = with_rational_roots(found) if formula.has(Root) else found
        return found if value.is_Rational else tidy(found, ctx)

    def _host(self, index: int, cells: list[int]) -> int | None:
        """The neighbouring cell whose formula also gives the value at a knot, if there is one."""
        knot = self.knots[index // 2]
        if self.side == 0:  # a single value says nothing, so the first formula that has one there will do
            sides = sorted((j for j in (index + 1, index - 1) if j in cells), key=lambda j: self.cell(j) == 0)
            return next((j for j in sides if is_regular(self.cell(j), V, knot.value, self.ctx)), None)
        value = self.cell(index)
        for neighbour in (index - 1, index + 1)[:: -1 if self.side != BELOW else 1]:
            formula = self.cell(neighbour) if neighbour in cells else None
            if formula is None or V not in symbols_of(formula):
                if formula is not None and same(formula, value, self.ctx):
                    return neighbour
                continue
            continuous = self.side in (None, neighbour - index)
            arc = self.arcs[self.knots[neighbour // 2 - 1].last]
            if arc.jumps(self.axis) and not arc.jumps(1 - self.axis):
                # A crossing holds at the end of its range that lies on its own side, unless the steps never end.
                own_side = neighbour - index == (self.side or BELOW)
                there = value if own_side and not is_infinite(arc.low if neighbour > index else arc.high) else sp.nan
            elif steps_of(formula, V) and not formula.has(Root):
                there = settled(substitute(formula, V, knot.value), self.ctx) if self.axis == X else sp.nan
            elif is_regular(formula, V, knot.value, self.ctx):
                there = value if continuous and not is_infinite(value) else substitute(formula, V, knot.value)
            else:
                continue
            if same(there, value, self.ctx):
                return neighbour
        return None

    def locate(self, value: sp.Expr, ctx: Context) -> list[int]:
        """The cells in which `value` may lie."""

        def against(j: int) -> Sign:
            gap = difference(value, self.knots[j].value)
            found = sign_of(gap, ctx)
            if found not in signs.AS_NUMBER and not symbols_of(gap):
                raise UndecidedError(str(Undecided(gap, found)))
            return found

        low, high = 0, len(self.knots)
        while low < high and (found := against(middle := (low + high) // 2)) in (POSITIVE, NEGATIVE):
            low, high = (middle + 1, high) if found == POSITIVE else (low, middle)
        if low < high and found == ZERO:
            return [2 * middle + 1]
        cells = [2 * low]
        for j in range(low, high):
            found = against(j)
            cells = cells if found & NEGATIVE else []
            cells += [2 * j + 1] if found & ZERO else []
            if not found & POSITIVE:
                break
            cells.append(2 * j + 2)
        return cells
