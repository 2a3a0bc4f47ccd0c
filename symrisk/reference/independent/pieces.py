"""A law's curve as atoms, gaps and smooth pieces. A staircase is taken apart one step at a time, as it is walked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symrisk.convex.arc import END, START, Arc, T, X, Y
from symrisk.reference.independent.formulas import Formulas, Scope
from symrisk.reference.independent.machine import Number, Real, Unreached
from symrisk.special import beta_i, complete_gamma, gamma_q
from symrisk.symbolic.context import symbols_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.steps import Crossing, step_place, step_range, steps_of
from symrisk.symbolic.tidy import tidy

Steps = tuple[int, ...]
"""The index that each staircase of an arc has reached."""

_LONGEST_STRIDE = 2**4000


@dataclass(frozen=True)
class Stair:
    """One node that jumps. It is `value` from T = `start` on, where both are formulas in `index`."""

    index: sp.Dummy
    value: sp.Expr
    start: sp.Expr
    first: sp.Expr
    last: sp.Expr


def _stair(node: sp.Expr, arc: Arc) -> Stair:
    k = sp.Dummy("k", integer=True)
    if isinstance(node, sp.floor):
        start = step_place(node, T, arc.low, arc.high, k, arc.ctx)
        return Stair(k, k, start, *step_range(node, T, arc.low, arc.high, arc.ctx))
    if isinstance(node, sp.ceiling):
        below = _stair(sp.floor(node.args[0]), arc)
        return Stair(below.index, below.value + 1, below.start, below.first, below.last)
    body, t, low, high, level = node.args
    body = body.xreplace({t: T})
    floors = steps_of(body, T)
    if len(floors) != 1 or isinstance(floors[0], Crossing) or T in symbols_of(height := body.xreplace({floors[0]: k})):
        raise Unreached("the law is built on the quantiles of a law with endless atoms among a density")
    first, last = step_range(floors[0], T, low, high, arc.ctx)
    place = step_place(floors[0], T, low, high, k, arc.ctx)
    start = step_place(sp.floor(level, evaluate=False), T, arc.low, arc.high, height.xreplace({k: k - 1}), arc.ctx)
    return Stair(k, place, start, first, last + 1)


def _one_step_down(node: sp.Expr, lower: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """A lattice law's distribution function at the step before, as itself less one term of the law."""
    before, z = node.xreplace(lower), node.args[-1]
    a, b = node.args[0], node.args[-2]
    moves = [old - new for old, new in zip(node.args, before.args, strict=False)] if before.func == node.func else []
    if isinstance(node, gamma_q) and moves == [1, 0]:
        return node - z ** (a - 1) * sp.exp(-z) / complete_gamma(a)
    if moves == [0, 1, 0]:
        return node - z**a * (1 - z) ** (b - 1) * complete_gamma(a + b - 1) / (complete_gamma(a) * complete_gamma(b))
    if moves == [-1, 1, 0]:
        return node - z**a * (1 - z) ** (b - 1) * complete_gamma(a + b) / (complete_gamma(a + 1) * complete_gamma(b))
    if moves == [1, -1, 0]:
        return node + z ** (a - 1) * (1 - z) ** b * complete_gamma(a + b) / (complete_gamma(a) * complete_gamma(b + 1))
    if isinstance(node, gamma_q) and moves == [-1, 0]:
        return node + z**a * sp.exp(-z) / complete_gamma(a + 1)
    return before


@dataclass(frozen=True)
class Point:
    """A point of the curve: its x, and the masses below and above it. `t` is its parameter."""

    x: Number
    below: Number
    above: Number
    t: Number


@dataclass(frozen=True)
class Piece:
    """A smooth part of the curve, or else a straight one: an atom or a gap."""

    stretch: "Stretch"
    steps: Steps
    start: Point
    end: Point
    smooth: bool
    mass: Number | None
    """None where it is only known as the difference of the two levels."""
    is_jump: bool = False
    """Whether it fills the jump into the cell of `steps`."""

    def corner(self, toward: int) -> Point:
        """`start` or `end`."""
        return self.end if toward == END else self.start

    def at(self, t: Number) -> Point:
        """The point of a smooth piece at a parameter."""
        return self.stretch.point(self.steps, t)

    def rate(self, t: Number) -> Real:
        """The mass per unit of the parameter."""
        return self.stretch.formulas(self.stretch.rate)(self.stretch.scope(self.steps, t))


class Stretch:
    """One arc. Its cells lie between the jumps of its staircases."""

    def __init__(self, arc: Arc, formulas: Formulas) -> None:
        self.arc, self.formulas, self.machine = arc, formulas, formulas.machine
        nodes = dict.fromkeys(node for axis in (X, Y) for node in steps_of(arc.at[axis], T))
        self.stairs = [_stair(node, arc) for node in nodes]
        self._values = {node: stair.value for node, stair in zip(nodes, self.stairs, strict=True)}
        self.x, self.below = (formula.xreplace(self._values) for formula in arc.at)
        self._rises = T in symbols_of(self.below)
        self.smooth = self._rises and T in symbols_of(self.x)
        self.start, self.end = (
            Point(*map(formulas.number, (corner.x, corner.y, 1 - corner.y, t)))
            for corner, t in ((arc.start, arc.low), (arc.end, arc.high))
        )
        self._jumps: dict[tuple[bool, ...], sp.Expr] = {}

    @cached_property
    def above(self) -> sp.Expr:
        """1 - y."""
        return tidy(1 - self.arc.at.y, self.arc.inside).xreplace(self._values) if self.smooth else 1 - self.below

    @cached_property
    def rate(self) -> sp.Expr:
        """dy/dT."""
        return derivative(self.below, T)

    def scope(self, steps: Steps, t: Number) -> Scope:
        """The values of the symbols."""
        return {T: t} | {stair.index: self.formulas.whole(k) for stair, k in zip(self.stairs, steps, strict=True)}

    def point(self, steps: Steps, t: Number) -> Point:
        """The point of a cell at a parameter."""
        scope, number = self.scope(steps, t), self.formulas.number
        return Point(number(self.x, scope), number(self.below, scope), number(self.above, scope), t)

    def _begins(self, stair: Stair, k: int) -> Number:
        return self.formulas.number(stair.start, {stair.index: self.formulas.whole(k)})

    def _edge(self, steps: Steps, toward: int) -> tuple[Number, Steps] | None:
        """Where a cell ends, and the cell beyond; None at the end of the arc."""
        nearest = self.end.t if toward == END else self.start.t
        moving: list[int] = []
        for j, (stair, k) in enumerate(zip(self.stairs, steps, strict=True)):
            if k != (stair.last if toward == END else stair.first):
                t = self._begins(stair, k + (toward == END))
                ahead = toward * self.machine.gap(nearest, t)
                nearest, moving = (t, [j]) if ahead > 0 else (nearest, moving + [j] * (ahead == 0 and bool(moving)))
        return (nearest, tuple(k + toward * (j in moving) for j, k in enumerate(steps))) if moving else None

    def _cell(self, steps: Steps, start: Point, end: Point) -> Piece:
        return Piece(self, steps, start, end, self.smooth, None if self._rises else self.formulas.whole(0))

    def _corner(self, steps: Steps, toward: int) -> tuple[Point, Steps | None]:
        if (edge := self._edge(steps, toward)) is None:
            return self.end if toward == END else self.start, None
        return self.point(steps, edge[0]), edge[1]

    def _jump(self, before: Steps, steps: Steps, start: Point, end: Point) -> Piece:
        moved = tuple(old != new for old, new in zip(before, steps, strict=True))
        if moved not in self._jumps:
            lower = {stair.index: stair.index - 1 for stair, moves in zip(self.stairs, moved, strict=True) if moves}
            named = {node: _one_step_down(node, lower) for node in self.below.atoms(gamma_q, beta_i)}
            before_it = self.below.xreplace(named | lower) if self.arc.jumps(Y) else self.below
            self._jumps[moved] = sp.expand_mul(self.below - before_it)
        return Piece(
            self, steps, start, end, False, self.formulas.number(self._jumps[moved], self.scope(steps, end.t)), True
        )

    def pieces(self, steps: Steps, toward: int) -> Iterator[Piece]:
        """The cell of `steps`, and then every jump and cell towards one end."""
        near, _ = self._corner(steps, -toward)
        while True:
            self.machine.spend(20)
            far, following = self._corner(steps, toward)
            yield self._cell(steps, *(near, far)[::toward])
            if following is None:
                return
            near = self.point(following, far.t)
            yield self._jump(steps, following, far, near) if toward == END else self._jump(following, steps, near, far)
            steps = following

    def after(self, piece: Piece, toward: int) -> Iterator[Piece]:
        """The pieces of the arc that lie beyond one of them."""
        steps = piece.steps
        if piece.is_jump and toward == START:
            steps = self._corner(steps, START)[1] or steps
        found = self.pieces(steps, toward)
        if not piece.is_jump:
            next(found)
        return found

    def steps_at(self, t: Number, side: int = END) -> Steps:
        """The cell that lies next to a parameter, towards one side."""

        def begun(stair: Stair, k: int) -> bool:
            ahead = self.machine.gap(t, self._begins(stair, k))
            return ahead > 0 or ahead == 0 and side == END

        return tuple(_last(stair, begun) for stair in self.stairs)

    def find(self, passed: Callable[[Point], bool]) -> Piece:
        """The first piece whose end has `passed`, a test that stays true from there to the end of the arc."""

        def short_of(stair: Stair, k: int) -> bool:
            t = self._begins(stair, k)
            if self.machine.gap(t, self.start.t) <= 0 or self.machine.gap(t, self.end.t) >= 0:
                return self.machine.gap(t, self.start.t) <= 0
            return not passed(self.point(self.steps_at(t) if len(self.stairs) > 1 else (k,), t))

        for piece in self.pieces(tuple(_last(stair, short_of) for stair in self.stairs), END):
            if passed(piece.end):
                break
        return piece


def _last(stair: Stair, holds: Callable[[Stair, int], bool]) -> int:
    """The last index of a staircase for which a test holds that fails from there on; at least the first."""
    low = None if stair.first.is_infinite else int(stair.first)
    high = None if stair.last.is_infinite else int(stair.last) + 1
    stride = 1
    while low is None or high is None or high - low > 1:
        if stride > _LONGEST_STRIDE:
            raise Unreached("no step of a staircase reaches the point")
        if low is None or high is None:
            middle, stride = low + stride if low is not None else high - stride if high is not None else 0, 2 * stride
        else:
            middle = (low + high) // 2
        low, high = (middle, high) if holds(stair, middle) else (low, middle)
    return low
