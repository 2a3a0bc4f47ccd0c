"""From a user's formula to arcs, checking on the way that it is nondecreasing, or convex."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from symrisk.convex.arc import Arc, Point, T, edge, value_at
from symrisk.convex.potential import Potential
from symrisk.errors import InvalidInputError, UndecidedError
from symrisk.symbolic.algebra import linear
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import difference, less, resolve, same
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.inverse import closed_inverse
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, substitute
from symrisk.symbolic.normal import normal, normal_factors
from symrisk.symbolic.pieces import Piece, TooManySteps, pieces
from symrisk.symbolic.signs import NONNEGATIVE, POSITIVE
from symrisk.symbolic.steps import settled, step_place, step_range, steps_of, without_idle_steps
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.validate import agree, where_negative
from symrisk.symbolic.zeros import in_order

_STEP = sp.Dummy("k", integer=True)


@dataclass(frozen=True)
class Subject:
    """How errors speak of a formula: `name` of `variable` must be such that it follows `rule`."""

    name: str
    variable: sp.Symbol
    rule: str

    def error(self, fault: str) -> InvalidInputError:
        """The error for a formula that breaks the rule."""
        return InvalidInputError(f"{self.name} must be {self.rule}, but {fault}")

    def at(self, point: sp.Expr) -> str:
        """A place, as text."""
        return f"{self.variable} = {point}"

    def claim(self) -> str:
        """What a warning says was not proved."""
        return f"that {self.name} is {self.rule}"


def real_pieces(expr: sp.Expr, subject: Subject, low: sp.Expr, high: sp.Expr, ctx: Context) -> list[Piece]:
    """The smooth pieces, in T, of a formula that has to be real and finite on all of (low, high)."""
    found = _pieces_or_stairs(expr.xreplace({subject.variable: T}), low, high, ctx)
    for piece in found:
        if not _is_finite(piece):
            raise _not_finite(piece, subject)
    return found


def domain_pieces(
    expr: sp.Expr, subject: Subject, low: sp.Expr, high: sp.Expr, ctx: Context
) -> tuple[list[Piece], ...]:
    """The smooth pieces before, on and after the interval on which a formula is real and finite."""
    found = _pieces_or_stairs(expr.xreplace({subject.variable: T}), low, high, ctx)
    finite = [k for k, piece in enumerate(found) if _is_finite(piece)]
    if not finite:
        return found, [], []
    for piece in found[finite[0] : finite[-1]]:
        if not _is_finite(piece):
            raise _not_finite(piece, subject)
    return found[: finite[0]], found[finite[0] : finite[-1] + 1], found[finite[-1] + 1 :]


def _pieces_or_stairs(expr: sp.Expr, low: sp.Expr, high: sp.Expr, ctx: Context) -> list[Piece]:
    """The smooth pieces; or, if the formula has endless steps floor(a*T + b) with a > 0, pieces that keep them."""
    try:
        return pieces(expr, T, low, high, ctx)
    except TooManySteps:
        expr = expr.replace(sp.ceiling, lambda inside: sp.floor(inside) + 1)  # they differ only at the jumps
        node, *others = steps_of(expr, T)
        line = linear(node.args[0], T)
        if others or line is None or not ctx.has(line[1], POSITIVE):
            raise
        # The cases change within a step of where they would if the floor were not there.
        breaks = (piece.low for piece in pieces(expr.xreplace({node: node.args[0]}), T, low, high, ctx)[1:])
        wholes = (settled(node.xreplace({T: place}), ctx) + more for place in breaks for more in (0, 1))
        cuts = in_order(((whole - line[0]) / line[1] for whole in wholes), ctx)
        found = []
        for a, b in pairwise([low, *(cut for cut in cuts if less(low, cut, ctx) and less(cut, high, ctx)), high]):
            first, last = step_range(node, T, a, b, ctx)
            step, inner = first if first == last else _STEP, ctx
            for gap in (gap for gap in (step - first, last - step) if not gap.has(sp.oo)):
                inner = inner.assume(gap, NONNEGATIVE)
            found += pieces(expr.xreplace({node: step}), T, a, b, inner)
        if any(formula.has(T) and formula.has(_STEP) for _, _, formula in found):
            raise
    return [Piece(a, b, without_idle_steps(formula.xreplace({_STEP: node}), T, a, b, ctx)) for a, b, formula in found]


def _staircase(piece: Piece, subject: Subject, ctx: Context) -> Arc:
    """The arc of a piece that changes by steps alone."""
    low, high, formula = piece
    (node,) = steps_of(formula, T)
    first, last = step_range(node, T, low, high, ctx)
    height = formula.xreplace({node: T})
    rise = normal(height.xreplace({T: T + 1}) - height, ctx.within(T, first, last), deep=True)
    # The rise is proved between the whole numbers too, and by continuity at the first of them.
    if (point := where_negative(rise, T, first, last - 1, ctx, subject.claim())) is not None:
        for k in (sp.floor(point), sp.floor(point) + 1):
            if less(rise.xreplace({T: k}), sp.S.Zero, ctx):
                raise subject.error(f"it falls at {subject.at(step_place(node, T, low, high, k + 1, ctx))}")
        raise UndecidedError(f"cannot tell whether {subject.name} rises at every one of its steps")
    start, end = (
        edge(height, k, side, ctx) if is_infinite(k) else value_at(height, k, ctx)
        for k, side in ((first, ABOVE), (last, BELOW))
    )
    return Arc(Point(T, formula), low, high, Point(low, start), Point(high, end), ctx)


def _is_finite(piece: Piece) -> bool:
    return not is_infinite(piece.formula) and not piece.formula.has(sp.nan, sp.zoo, sp.I)


def _not_finite(piece: Piece, subject: Subject) -> InvalidInputError:
    what = piece.formula if is_infinite(piece.formula) else "not a real number, or not given,"
    return subject.error(f"it is {what} for {piece.low} < {subject.variable} < {piece.high}")


def rising_arcs(found: list[Piece], subject: Subject, ctx: Context, of_slope: bool = False) -> list[tuple[Arc, int]]:
    """The graph of each piece, with the index of the piece. `of_slope` says that the pieces are the subject's slope."""
    noun = "its slope" if of_slope else "it"
    arcs = []
    for k, (low, high, formula) in enumerate(found):
        if steps_of(formula, T):
            arcs.append((_staircase(found[k], subject, ctx), k))
            continue
        inside = ctx.within(T, low, high)
        rate = normal(derivative(formula, T), inside)
        if (point := where_negative(rate, T, low, high, ctx, subject.claim())) is not None:
            raise subject.error(f"{noun} decreases at {subject.at(point)}")
        height = edge(formula, low, ABOVE, ctx) if same(rate, sp.S.Zero, inside) else tidy(formula, inside)
        arcs += [(Arc.through(Point(T, height), a, b, ctx), k) for a, b in _invertible(height, low, high, ctx)]
    for (before, _), (after, _) in pairwise(arcs):
        if less(after.start.y, before.end.y, ctx) or is_infinite(before.end.y) or is_infinite(after.start.y):
            raise subject.error(f"{noun} goes from {before.end.y} to {after.start.y} at {subject.at(after.low)}")
    return arcs


def _invertible(formula: sp.Expr, low: sp.Expr, high: sp.Expr, ctx: Context) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The interval, cut in two if that is what gives the inverse a closed form, as for t**3."""
    if T in symbols_of(formula) and closed_inverse(formula, T, low, high, T, ctx) is None:
        lines = (linear(base, T) for base in normal_factors(derivative(formula, T), ctx, fully=True)[1])
        for centre in [*(normal(-line[0] / line[1], ctx) for line in lines if line and line[1].is_number), sp.S.Zero]:
            halves = ((low, centre), (centre, high))
            if all(ctx.has(difference(b, a), POSITIVE) for a, b in halves) and all(
                closed_inverse(formula, T, a, b, T, ctx) is not None for a, b in halves
            ):
                yield from halves
                return
    yield low, high


def slope_arcs(found: list[Piece], subject: Subject, ctx: Context) -> list[tuple[Arc, sp.Expr]]:
    """The graph of the derivative of a convex function given by its pieces, each arc with the function on it."""
    for low, high, formula in found:
        if steps_of(formula, T):
            raise subject.error(f"it jumps again and again between {low} and {high}")
    for before, after in pairwise(found):
        left, right = edge(before.formula, before.high, BELOW, ctx), edge(after.formula, after.low, ABOVE, ctx)
        if is_infinite(left) or not agree(left, right, ctx, subject.claim()):
            fault = f"it jumps from {left} to {right}" if left != right else f"it tends to {left}"
            raise subject.error(f"{fault} at {subject.at(after.low)}")
    slopes = [piece._replace(formula=derivative(piece.formula, T)) for piece in found]
    return [(arc, found[k].formula) for arc, k in rising_arcs(slopes, subject, ctx, of_slope=True)]


def convex_potential(expr: sp.Expr, subject: Subject, low: sp.Expr, high: sp.Expr, ctx: Context) -> Potential:
    """The closed convex function that a formula gives on an interval."""

    def written(x: sp.Expr) -> sp.Expr:
        return resolve(substitute(expr, subject.variable, x), ctx)

    before, inside, after = ([], [], []) if same(low, high, ctx) else domain_pieces(expr, subject, low, high, ctx)
    if any(piece.formula == -sp.oo for piece in before + after):
        raise subject.error("it takes the value -oo, so it is not proper")
    if not inside:
        spots = [x for x in dict.fromkeys([low, *_written_points(expr, subject.variable), high]) if not is_infinite(x)]
        spots = [
            x
            for x in spots
            if not less(x, low, ctx)
            and not less(high, x, ctx)
            and written(x).is_finite is not False
            and written(x) is not sp.nan
        ]
        if len(spots) != 1:
            raise subject.error("it is finite nowhere, or only at separate points")
        return Potential.at_point(spots[0], written(spots[0]), ctx)
    f = Potential.joined(slope_arcs(inside, subject, ctx))
    for x in _written_points(expr, subject.variable):
        if not (less(inside[0].low, x, ctx) and less(x, inside[-1].high, ctx)) or written(x).has(sp.nan, sp.zoo):
            continue
        if not agree(written(x), limit := resolve(f.view(x), ctx), ctx, subject.claim()):
            raise subject.error(f"at {subject.at(x)} it is {written(x)}, and {limit} in the limit")
    return f


def _written_points(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The points at which the conditions of a `Piecewise` change, as far as they are linear."""
    lines = (
        linear(condition.lhs - condition.rhs, x) for condition in expr.atoms(sp.Rel) if not condition.has(sp.oo, -sp.oo)
    )
    return sorted({-line[0] / line[1] for line in lines if line}, key=sp.default_sort_key)
