"""A closed proper convex function as its subdifferential's chain, with the function's value along each arc."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import sympy as sp

from symrisk.convex.arc import END, START, Arc, Point, T, V, X, Y, edge
from symrisk.convex.chain import Chain, combined, overlay
from symrisk.convex.view import Knot, View
from symrisk.errors import InvalidInputError, UndecidedError, UndefinedError
from symrisk.special import integral
from symrisk.symbolic.antiderivative import antiderivative
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import less
from symrisk.symbolic.definite import total
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite
from symrisk.symbolic.samples import between
from symrisk.symbolic.steps import integral_over_steps, slope
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import in_order


class Potential:
    """f on arc k is `values[k]`. By (2.17) its conjugate there is x*y - f, so no supremum is ever taken.

    `corners(axis, k)` may give f (for X) or its conjugate (for Y) at corner k, where a limit would be hard.
    """

    def __init__(
        self, chain: Chain, values: Sequence[sp.Expr], corners: Callable[[int, int], sp.Expr] | None = None
    ) -> None:
        self.chain, self.values, self.ctx, self._corners = chain, values, chain.ctx, corners

    @classmethod
    def joined(cls, parts: Sequence[tuple[Arc, sp.Expr]]) -> "Potential":
        """The function with these smooth parts, which meet continuously."""
        chain, known = Chain.joined([arc for arc, _ in parts], X), dict(parts)
        values = []
        for k, arc in enumerate(chain.arcs):
            if arc in known:
                values.append(known[arc])
            else:
                near = chain.arcs[k - 1 if k else 1]
                values.append(edge(known[near], *((near.high, BELOW) if k else (near.low, ABOVE)), chain.ctx))
        return cls(chain, values)

    @classmethod
    def at_point(cls, x: sp.Expr, value: sp.Expr, ctx: Context) -> "Potential":
        """The function that is finite at one point only."""
        return cls(Chain([Arc.segment(Y, -sp.oo, sp.oo, x, ctx)]), [value])

    @classmethod
    def of(cls, chain: Chain, x: sp.Expr, value: sp.Expr) -> "Potential":
        """The integral (2.15) of a curve, equal to `value` at `x`."""
        ctx, (low, high, *_) = chain.ctx, chain.extent(X)
        if less(x, low, ctx) or less(high, x, ctx):
            raise InvalidInputError(f"the point {x} must lie in the domain of the relation, from {low} to {high}")
        values: list[sp.Expr] = []
        for k, arc in enumerate(chain.arcs):
            own = _primitive(arc)
            if k:
                own += edge(values[-1], chain.arcs[k - 1].high, BELOW, ctx) - edge(own, arc.low, ABOVE, ctx)
            values.append(own)
        there = cls(chain, values).view(x)
        if is_infinite(there):
            raise InvalidInputError(
                f"the point {x} must lie in the domain of the relation, whose potential is infinite there"
            )
        return cls(chain, [own + value - there for own in values])

    def corner(self, axis: int, k: int) -> sp.Expr:
        """f, or for the axis Y its conjugate, at corner k."""
        if self._corners is not None:
            return self._corners(axis, k)
        # At a corner of a segment no limit is needed.
        sides = [(j, side) for j, side in ((k, ABOVE), (k - 1, BELOW)) if 0 <= j < len(self.values)]
        j, side = min(sides, key=lambda pair: self.chain.arcs[pair[0]].moves(axis))
        arc = self.chain.arcs[j]
        formula = self.values[j] if axis == X else tidy(arc.at.x * arc.at.y - self.values[j], arc.inside)
        return edge(formula, arc.low if side == ABOVE else arc.high, side, self.ctx)

    @cached_property
    def view(self) -> View:
        """f as a function of x."""

        def along(k: int) -> Iterator[sp.Expr]:
            arc, value = self.chain.arcs[k], self.values[k]
            if not arc.jumps(X):
                yield tidy(value, arc.inside)
            # Through the conjugate the form is stationary in T, so it also serves where T is a root or x jumps.
            yield V * arc.at.y - tidy(arc.at.x * arc.at.y - value, arc.inside)

        def at_knot(knot: Knot) -> sp.Expr:
            return self.corner(X, knot.last if knot.first == 0 else knot.first)

        return View(self.chain.arcs, X, along, at_knot)

    @cached_property
    def conjugate(self) -> "Potential":
        """The Legendre-Fenchel transform, (2.16)."""
        values = [arc.at.x * arc.at.y - value for arc, value in zip(self.chain.arcs, self.values, strict=True)]
        return Potential(self.chain.swapped(), values, lambda axis, k: self.corner(1 - axis, k))

    def domain(self) -> tuple[sp.Expr, sp.Expr, bool, bool]:
        """The ends of the interval on which f is finite, and whether each is left out."""
        low, high, *_ = self.chain.extent(X)
        return low, high, *(is_infinite(end) or is_infinite(self.view(end)) for end in (low, high))  # type: ignore[return-value]

    def scaled(self, factor: sp.Expr) -> "Potential":
        """A positive multiple."""

        def corners(axis: int, k: int) -> sp.Expr:
            return found if is_infinite(found := self.corner(axis, k)) else factor * found

        chain = Chain(arc.scaled(Y, factor, sp.S.Zero) for arc in self.chain.arcs)
        return Potential(chain, [factor * value for value in self.values], corners)

    def indicator(self) -> "Potential":
        """0 on the closure of the domain."""
        low, high, *_ = self.chain.extent(X)
        if low == high:
            return Potential.at_point(low, sp.S.Zero, self.ctx)
        return Potential.joined([(Arc.segment(X, low, high, sp.S.Zero, self.ctx), sp.S.Zero)])

    def plus(self, other: "Potential") -> "Potential":
        """The sum: subgradients add at equal x."""
        parts = []
        for cell in overlay([self.chain, other.chain], X):
            arc = combined([part for _, part in cell], X, lambda values: sp.Add(*values), linear=False)
            own = (f._value_along(k, arc) for f, (k, _) in zip((self, other), cell, strict=True))
            parts.append((arc, sp.Add(*own)))
        if parts:
            return Potential.joined(parts)
        x = in_order((f.chain.extent(X)[0] for f in (self, other)), self.ctx)[-1]
        if is_infinite(value := total([self.view(x), other.view(x)])):
            raise UndefinedError("the sum is infinite everywhere, since the two domains do not meet")
        return Potential.at_point(x, value, self.ctx)

    def _value_along(self, k: int, other: Arc) -> sp.Expr:
        """f on arc k, in the parameter of another arc over the same x."""
        arc = self.chain.arcs[k]
        if arc.at.x == other.at.x:
            return self.values[k]
        return self.view.on_arc(k).xreplace({V: other.at.x})

    def envelope(self) -> "Potential":
        """The Moreau envelope. Its gradient at x + y is y, and its value there is f(x) + y**2/2."""
        chain = minty_chain(self.chain, Y)
        return Potential(
            chain, [value + arc.at.y**2 / 2 for arc, value in zip(self.chain.arcs, self.values, strict=True)]
        )


def minty_chain(chain: Chain, axis: int) -> Chain:
    """One coordinate of a curve against x + y, by (2.3) a function on the whole line."""

    def moved(point: Point) -> Point:
        return Point(total(list(point)), point[axis])

    return Chain(Arc(moved(arc.at), arc.low, arc.high, moved(arc.start), moved(arc.end), arc.ctx) for arc in chain.arcs)


def _primitive(arc: Arc) -> sp.Expr:
    """An antiderivative of y dx along an arc."""
    if not arc.moves(X) or not arc.moves(Y):
        return arc.at.x * arc.at.y if arc.moves(X) else sp.S.Zero
    for toward, corner in ((START, arc.start), (END, arc.end)):
        if (arc.declared or arc.jumps(Y)) and not is_infinite(corner.y) and not is_infinite(area := arc.area(toward)):
            return corner.y * arc.at.x + area
    if arc.jumps(X):
        return arc.at.x * arc.at.y - _primitive(arc.swapped())
    body = arc.at.y * slope(arc.at.x, T)
    if arc.jumps(Y) or arc.kinked:
        start = between(arc.low, arc.high) if is_infinite(arc.low) else arc.low
        found = integral_over_steps(body, T, (arc.low, arc.high), start, T, arc.ctx)
        if start != arc.low and found.has(sp.Sum):  # it would be empty to the left of its start
            raise UndecidedError("cannot integrate a staircase that is endless to the left and has no closed sum")
        return found
    if (found := antiderivative(body, T, arc.low, arc.high, arc.ctx)) is not None:
        return found
    if (found := antiderivative(arc.at.x * derivative(arc.at.y, T), T, arc.low, arc.high, arc.ctx)) is not None:
        return arc.at.x * arc.at.y - found
    return integral(body, T, between(arc.low, arc.high), T)
