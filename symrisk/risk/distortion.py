"""A coherent spectral measure at heart: a concave distortion g, from which its spectrum and its mixing law are read.

With u = 1 - s, the spectrum is g'(u) and the mixing law has the distribution function 1 - g(u) + u*g'(u).
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

import sympy as sp

from symrisk.convex.arc import START, Arc, Point, T, V, X, Y, edge
from symrisk.convex.graph import Subject, real_pieces
from symrisk.convex.view import Knot, View
from symrisk.distribution.distorted import distorted_mean
from symrisk.distribution.law import Law
from symrisk.errors import InvalidInputError, UndecidedError
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import less, resolve, same
from symrisk.symbolic.definite import Integrand, total
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite
from symrisk.symbolic.normal import normal
from symrisk.symbolic.pieces import Piece
from symrisk.symbolic.steps import slope
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.validate import agree, where_negative

ZERO, ONE = sp.S.Zero, sp.S.One


class Distortion:
    """g, as smooth pieces in T that meet continuously on (0, 1]. `mixing` is its mixing law, if that is known."""

    def __init__(self, pieces: Sequence[Piece], ctx: Context, mixing: Law | None = None) -> None:
        self.pieces, self.ctx, self._mixing = pieces, ctx, mixing

    def risk(self, law: Law) -> sp.Expr:
        """The value of the measure."""
        would_nest = any(derivative(piece.formula, T).has(sp.Integral) for piece in self.pieces)
        if would_nest and self._mixing is not None and not law.heavy(START):
            return _mixed_superquantiles(self._mixing, law)
        return distorted_mean(law, self.pieces)

    @cached_property
    def jump(self) -> sp.Expr:
        """g(0+), the weight of sup X."""
        return edge(self.pieces[0].formula, ZERO, ABOVE, self.ctx)

    @cached_property
    def by_level(self) -> list[Piece]:
        """The pieces of the spectrum."""
        return [
            _mirrored(piece._replace(formula=derivative(piece.formula, T)), self.ctx) for piece in self.pieces[::-1]
        ]

    @cached_property
    def view(self) -> View:
        """g on [0, 1]."""
        return _view(self.pieces, self.ctx, lambda u, value: u if u in (0, 1) else value())

    @cached_property
    def spectrum(self) -> View:
        """The spectrum on [0, 1], continuous from the right. The weight of sup X shows only as oo at 1."""
        return _view(
            self.by_level, self.ctx, lambda s, value: sp.oo if s == 1 and less(ZERO, self.jump, self.ctx) else value()
        )

    def mixing(self) -> Law:
        """The law of the level, in the mixture of superquantiles that the measure is."""
        if self._mixing is not None:
            return self._mixing
        ctx, arcs = self.ctx, [Arc.segment(X, -sp.oo, ZERO, ZERO, self.ctx)]
        for piece, (low, high, rate) in zip(self.pieces[::-1], self.by_level, strict=True):
            level = tidy(1 - _mirrored(piece, ctx).formula + (1 - T) * rate, ctx.within(T, low, high))
            first = edge(level, low, ABOVE, ctx)
            if T in symbols_of(rate) and not same(derivative(rate, T), ZERO, ctx.within(T, low, high)):
                last = 1 - self.jump if high == 1 else edge(level, high, BELOW, ctx)
                arcs.append(Arc(Point(T, level), low, high, Point(low, first), Point(high, last), ctx))
            else:
                arcs.append(Arc.segment(X, low, high, first, ctx))
        return Law.of(_without_idle_corners([*arcs, Arc.segment(X, ONE, sp.oo, ONE, ctx)]), X)


def _without_idle_corners(arcs: list[Arc]) -> list[Arc]:
    kept = arcs[:1]
    for arc in arcs[1:]:
        if not (arc.moves(Y) or kept[-1].moves(Y)) and same(arc.at.y, kept[-1].at.y, arc.ctx):
            arc = Arc.segment(X, kept.pop().low, arc.high, arc.at.y, arc.ctx)
        kept.append(arc)
    return kept


def _mirrored(piece: Piece, ctx: Context) -> Piece:
    """The piece in the variable 1 - T."""
    low, high = tidy(1 - piece.high, ctx), tidy(1 - piece.low, ctx)
    return Piece(low, high, tidy(piece.formula.xreplace({T: 1 - T}), ctx.within(T, low, high)))


def _view(pieces: Sequence[Piece], ctx: Context, at: Callable[[sp.Expr, Callable[[], sp.Expr]], sp.Expr]) -> View:
    """The function with these pieces. `at` gives it at a knot, from the knot and a way to get the limit there."""

    def at_knot(knot: Knot) -> sp.Expr:
        piece, side = (pieces[knot.last], ABOVE) if knot.last < len(pieces) else (pieces[-1], BELOW)
        return at(knot.value, lambda: edge(piece.formula, knot.value, side, ctx))

    arcs = [Arc.segment(X, low, high, ZERO, ctx) for low, high, _ in pieces]
    return View(arcs, X, lambda k: pieces[k].formula.xreplace({T: V}), at_knot, side=ABOVE)


def _mixed_superquantiles(mixing: Law, law: Law) -> sp.Expr:
    view, parts = law.for_symbols.superquantile, []
    for arc in mixing.chain.cut(X, (knot.value for knot in view.knots if not is_infinite(knot.value))).arcs:
        if arc.moves(Y):
            inside = law.ctx.within(V, arc.start.x, arc.end.x)
            value = view(V, inside) if arc.moves(X) else resolve(view(arc.at.x), law.ctx)
            parts.append(value if is_infinite(value) else arc.integral(value.xreplace({V: arc.at.x}), Y))
    return found if is_infinite(found := total(parts)) else tidy(found, law.ctx)


def from_distortion(expr: sp.Expr, u: sp.Symbol, ctx: Context) -> Distortion:
    """A user's g, which is coherent if it is concave."""
    subject = Subject(f"the distortion {expr}", u, "concave and nondecreasing, from at least 0 to 1")
    found = real_pieces(expr, subject, ZERO, ONE, ctx)
    if less(first := edge(found[0].formula, ZERO, ABOVE, ctx), ZERO, ctx):
        raise subject.error(f"it tends to {first} at {subject.at(ZERO)}")
    if not agree(last := edge(found[-1].formula, ONE, BELOW, ctx), ONE, ctx, subject.claim()):
        raise subject.error(f"it tends to {last} at {subject.at(ONE)}")
    for left, right, place in _junctions(found, ctx):
        if is_infinite(left) or not agree(left, right, ctx, subject.claim()):
            raise subject.error(f"it jumps from {left} to {right} at {subject.at(place)}")
    slopes = [piece._replace(formula=derivative(piece.formula, T)) for piece in found]
    _check_monotone(slopes, -1, subject, "its slope increases", ctx)
    if less(edge(slopes[-1].formula, ONE, BELOW, ctx), ZERO, ctx):
        raise subject.error(f"it decreases near {subject.at(ONE)}")
    return Distortion(found, ctx)


def from_spectrum(expr: sp.Expr, s: sp.Symbol, ctx: Context) -> Distortion:
    """g(u) is the integral of the spectrum from 1 - u to 1."""
    subject = Subject(f"the spectrum {expr}", s, "nonnegative and nondecreasing on (0, 1), with the integral 1")
    found = real_pieces(expr, subject, ZERO, ONE, ctx)
    _check_monotone(found, 1, subject, "it decreases", ctx)
    if less(edge(found[0].formula, ZERO, ABOVE, ctx), ZERO, ctx):
        raise subject.error(f"it is negative near {subject.at(ZERO)}")
    parts = [Integrand(formula, T, low, high, ctx) for low, high, formula in found[::-1]]
    masses = [part.whole() for part in parts]
    if not agree(mass := total(masses), ONE, ctx, subject.claim()):
        raise subject.error(f"its integral is {tidy(mass, ctx)}")
    above = [Piece(part.low, part.high, sp.Add(part.above(), *masses[:k])) for k, part in enumerate(parts)]
    return Distortion([_mirrored(piece, ctx) for piece in above], ctx)


def _junctions(found: list[Piece], ctx: Context) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """The limits from the left and from the right where two pieces meet, and the place."""
    return [
        (edge(before.formula, after.low, BELOW, ctx), edge(after.formula, after.low, ABOVE, ctx), after.low)
        for before, after in pairwise(found)
    ]


def _check_monotone(found: list[Piece], direction: int, subject: Subject, fault: str, ctx: Context) -> None:
    for low, high, formula in found:
        rate = normal(direction * derivative(formula, T), ctx.within(T, low, high))
        if (point := where_negative(rate, T, low, high, ctx, subject.claim())) is not None:
            raise subject.error(f"{fault} at {subject.at(point)}")
    for left, right, place in _junctions(found, ctx):
        if less(direction * right, direction * left, ctx):
            raise subject.error(f"{fault} from {left} to {right} at {subject.at(place)}")


def from_mixing(mixing: Law) -> Distortion:
    """The spectrum at s is the integral of 1/(1 - p) over the levels p <= s of the mixture."""
    ctx, (low, high) = mixing.ctx, mixing.support
    if less(low, ZERO, ctx) or less(ONE, high, ctx):
        raise InvalidInputError(f"a mixing law must lie in [0, 1], but its support is from {low} to {high}")
    found, before = [], ZERO
    for arc in mixing.for_symbols.chain.cut(X, [ZERO, ONE]).arcs:
        if less(arc.start.x, ZERO, ctx) or not less(arc.start.x, ONE, ctx):
            continue
        if not arc.moves(X):
            before += (arc.end.y - arc.start.y) / (1 - arc.at.x)
            continue
        if arc.jumps(X) or arc.jumps(Y):
            raise UndecidedError("a mixing law may have only finitely many atoms, at most some thousands")
        arc = arc if arc.at.x == T else arc.by(X)
        part = Integrand(slope(arc.at.y, T) / (1 - T), T, arc.low, arc.high, ctx)
        found.append(_mirrored(Piece(arc.low, arc.high, (1 - T) * (before + part.below()) + 1 - arc.at.y), ctx))
        before = before + part.whole() if arc.high != 1 else before
    return Distortion(found[::-1], ctx, mixing)
