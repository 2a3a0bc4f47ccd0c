"""A law as a measure: places on its curve, and integrals from a place to one end, with the mass checked."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise

import sympy as sp

from symrisk.convex.arc import END, START, T, Y
from symrisk.distribution.law import Law
from symrisk.reference.independent.formulas import Formulas
from symrisk.reference.independent.machine import Number, Real, Unreached
from symrisk.reference.independent.pieces import Piece, Point, Stretch
from symrisk.reference.independent.solvers import Chart, log_ratio, solve

_DEEPEST = 24
_WIDE = 8
"""An interval that spans more than this on its piece's chart is integrated on the chart."""


@dataclass(frozen=True)
class Place:
    """A point on a piece of the k-th arc that has mass. It may split an atom."""

    k: int
    piece: Piece
    point: Point


@dataclass(frozen=True)
class Weight:
    """A weight on levels: its `density` at a point, and its `integral` from there to the top."""

    density: Callable[[Point], Real]
    integral: Callable[[Point], Real]


@dataclass
class Tally:
    """The running integrals of 1 and of g, and of their sizes."""

    g: Callable[[Real], Real]
    weight: Weight | None
    mass: Real = 0
    value: Real = 0
    size: Real = 0
    last: Real = 0
    """The share of the latest atom."""

    def add(self, mass: Real, value: Real, size: Real) -> None:
        """Add one piece's share."""
        self.mass, self.value, self.size = self.mass + mass, self.value + value, self.size + size


class Measure:
    """Reads only the curve of a law: no area, no moment, and no inverse other than where a staircase steps."""

    def __init__(self, law: Law, formulas: Formulas) -> None:
        self.formulas, self.machine, self.mp = formulas, formulas.machine, formulas.mp
        self._arcs = [arc for arc in law.arcs if arc.moves(Y)]
        self._stretches: dict[int, Stretch] = {}

    def _stretch(self, k: int) -> Stretch:
        if k not in self._stretches:
            self._stretches[k] = Stretch(self._arcs[k], self.formulas)
        return self._stretches[k]

    def end(self, toward: int) -> Point:
        """The point at inf X or sup X."""
        return self._stretch(len(self._arcs) - 1).end if toward == END else self._stretch(0).start

    def _first_piece(self, passed: Callable[[Point], bool]) -> tuple[int, Piece] | None:
        k = bisect_left(range(len(self._arcs)), True, key=lambda k: passed(self._stretch(k).end))
        return (k, self._stretch(k).find(passed)) if k < len(self._arcs) else None

    def at_x(self, x: Number, side: int) -> Place | None:
        """The place that has the mass of X <= x below it, or towards START of X < x. None if that is all the mass."""
        gap = self.machine.gap
        found = self._first_piece(lambda point: gap(point.x, x) > 0 if side == END else gap(point.x, x) >= 0)
        if found is None:
            return None
        k, piece = found
        if not piece.smooth or gap(piece.start.x, x) >= 0:
            return Place(k, piece, piece.start)
        if gap(piece.end.x, x) == 0:
            return Place(k, piece, piece.end)
        if piece.stretch.x == T:
            return Place(k, piece, piece.at(x))
        t = solve(self.machine, lambda t: self.mp.asinh(gap(piece.at(t).x, x)), piece.start.t, piece.end.t)
        return Place(k, piece, piece.at(t))

    def at_level(self, p: Number, q: Number, side: int, close: Real = 0) -> Place | None:
        """The first place with the mass p below it and q above, or towards END the last. None past the top."""
        gap, is_low = self.machine.gap, p() < q()

        def ahead(point: Point) -> Real:
            return gap(point.below, p) if is_low else gap(q, point.above)

        found = self._first_piece(lambda point: ahead(point) > 0 if side == END else ahead(point) >= 0)
        if found is None:
            return None
        k, piece = found
        for corner in (piece.start, piece.end):
            if ahead(corner) == 0:
                return Place(k, piece, corner)
        if not piece.smooth:
            return Place(k, piece, replace(piece.end, below=p, above=q))
        if piece.stretch.below == T:
            return Place(k, piece, piece.at(p))

        def miss(t: Number) -> Real:
            point = piece.at(t)
            return log_ratio(self.machine, *((point.below(), p()) if is_low else (q(), point.above())))

        return Place(k, piece, piece.at(solve(self.machine, miss, piece.start.t, piece.end.t, close)))

    @cached_property
    def middle(self) -> Place:
        """A place near the median."""
        half = self.formulas.number(sp.S.Half)
        place = self.at_level(half, half, START, close=0.01)
        assert place is not None
        return place

    def mass(self, start: Point, end: Point) -> Real:
        """The mass between two points, by the law's own formula for its levels."""
        gap = self.machine.gap
        return gap(end.below, start.below) if end.below() < start.above() else gap(start.above, end.above)

    def integral(
        self, g: Callable[[Real], Real], place: Place | None, toward: int, weight: Weight | None = None
    ) -> Tally:
        """The integral of g(X) from a place to one end, or with no place over the whole line."""
        tally, middle = Tally(g, weight), self.middle
        if place is not None and toward * self.mass(middle.point, place.point) >= 0:
            self._walk(tally, place, toward, None)
        else:  # outwards from where the mass is, so that a long staircase can be left once it no longer matters
            self._walk(tally, middle, toward, None)
            if tally.value != self.mp.inf:
                self._walk(tally, middle, -toward, place)
        ends = (self.end(-toward) if place is None else place.point, self.end(toward))[::toward]
        if self.mp.isfinite(tally.value) and not self._matches(tally.mass, self.mass(*ends), 0, slack=256):
            raise Unreached(f"it found a mass of {self.mp.nstr(tally.mass, 12)} where the law has another")
        return tally

    def _matches(self, found: Real, expected: Real, floor: Real, slack: int = 1) -> bool:
        return abs(found - expected) <= slack * self.machine.epsilon * max(abs(expected), floor)

    def _walk(self, tally: Tally, origin: Place, toward: int, stop: Place | None) -> None:
        for k in range(origin.k, len(self._arcs) if toward == END else -1, toward):
            stretch, stops = self._stretch(k), stop is not None and stop.k == k
            limit = stop.point if stop is not None and stops else stretch.end if toward == END else stretch.start
            for piece in self._pieces(k, origin, toward):
                last = stop is not None and stops and _same(piece, stop.piece)
                near = origin.point if piece is origin.piece else piece.corner(-toward)
                far, mass, size = limit if last else piece.corner(toward), tally.mass, tally.size
                self._add(tally, piece, *(near, far)[::toward])
                if self.mp.isinf(tally.value):
                    return
                if last or piece.is_jump and self._is_spent(tally, mass, size, (far, limit)[::toward]):
                    break
            if stops:
                return

    def _pieces(self, k: int, origin: Place, toward: int) -> Iterator[Piece]:
        stretch = self._stretch(k)
        if k == origin.k:
            return chain([origin.piece], stretch.after(origin.piece, toward))
        return stretch.pieces(stretch.steps_at((stretch.start if toward == END else stretch.end).t, toward), toward)

    def _is_spent(self, tally: Tally, mass: Real, size: Real, rest: tuple[Point, ...]) -> bool:
        """Whether the last step added nothing to the `mass` and `size` before it, and the `rest` cannot either."""
        small = self.machine.epsilon / 2**16
        if tally.mass - mass > small * mass or tally.size - size > small * size:
            return False
        heights = [abs(tally.g(x)) for point in rest if self.mp.isfinite(x := point.x())]
        return (
            self.mass(*rest) <= 2**12 * small * mass
            and self._weighted(tally, *rest) * max(heights) <= 2**12 * small * size
        )

    def _weighted(self, tally: Tally, *ends: Point) -> Real:
        if (weight := tally.weight) is None:
            return self.mass(*ends)
        return self.machine.gap(*(lambda point=point: weight.integral(point) for point in ends))

    def _add(self, tally: Tally, piece: Piece, start: Point, end: Point) -> None:
        if start is end:
            return
        if piece.smooth:
            self._add_smooth(tally, piece, start, end, 0)
            return
        whole = start is piece.start and end is piece.end
        mass = piece.mass() if piece.mass is not None and (whole or not piece.is_jump) else self.mass(start, end)
        if mass:
            value = tally.g(piece.end.x()) * (mass if tally.weight is None else self._weighted(tally, start, end))
            is_endless = piece.is_jump and self.mp.isinf(piece.stretch.end.t() - piece.stretch.start.t())
            is_far = is_endless and 0 < mass < self.mp.ldexp(tally.mass, -self.machine.horizon)
            if is_far and abs(value) >= (1 - self.machine.epsilon) * max(abs(tally.last), tally.size / 2**16) > 0:
                self.machine.divergent_size = max(self.machine.divergent_size, tally.size)
                value *= self.mp.inf
            tally.add(mass, value, abs(value))
            tally.last = value

    def _add_smooth(self, tally: Tally, piece: Piece, start: Point, end: Point, depth: int) -> None:
        """One quadrature, if it settles and finds the mass that is there; else the same on parts."""
        mp, chart = self.mp, Chart(self.machine, piece.start.t, piece.end.t)
        first, last = chart.coordinate(start.t), chart.coordinate(end.t)
        if last <= first:
            return
        if mp.isinf(last - first) and first < 0 < last and min(-first, last) > _WIDE / 2:
            cuts = [chart.point(mp.zero)[0]]  # from near one end of the piece right up to the other
        else:
            found = self._quadrature(tally, piece, start, end, chart if _WIDE < last - first < mp.inf else None)
            if found is not None:
                (mass, value), (_, size) = found
                if mp.isinf(value) or self._matches(mass, self.mass(start, end), tally.mass):
                    tally.add(mass, value, size)
                    return
            if depth >= _DEEPEST:
                raise Unreached("a quadrature does not settle, or does not find the mass that the law has")
            if depth % 2 and mp.isfinite(last - first):
                cuts = [chart.point((first + last) / 2)[0]]
            else:
                cuts = [self._share(piece, start, end, odds) for odds in (mp.ldexp(1, -40), 1, mp.ldexp(1, 40))]
        parts = pairwise([start, *map(piece.at, cuts), end])
        for part in sorted(parts, key=lambda part: -self.mass(*part)):
            self._add_smooth(tally, piece, *part, depth + 1)

    def _quadrature(
        self, tally: Tally, piece: Piece, start: Point, end: Point, chart: Chart | None
    ) -> tuple[list[Real], list[Real]] | None:
        def integrands(t: Number, stretch: Real = 1) -> list[Real]:
            point, rate = piece.at(t), piece.rate(t) * stretch
            if not rate:
                return [rate, rate]
            value = tally.g(point.x()) * rate * (1 if tally.weight is None else tally.weight.density(point))
            if self.mp.isnan(value):
                raise Unreached("the law's formula has no value at a point where it is needed")
            return [rate, value]

        integrals, floors = self.formulas.quadrature.integrals, [tally.mass, tally.size]
        if chart is not None:
            first, last = chart.coordinate(start.t), chart.coordinate(end.t)
            return integrals(lambda u: integrands(*chart.point(u())), lambda: first, lambda: last, 1, floors)
        finite = [point.t for point in (start, end) if self.mp.isfinite(point.t())]
        scale = 1 if len(finite) == 2 else abs(self.machine.gap(self._share(piece, start, end, 1), finite[0]))
        return integrals(integrands, start.t, end.t, scale, floors)

    def _share(self, piece: Piece, start: Point, end: Point, odds: Real) -> Number:
        """A parameter that divides the mass between two points in about the ratio `odds`."""

        def miss(t: Number) -> Real:
            point = piece.at(t)
            return log_ratio(self.machine, self.mass(start, point), odds * self.mass(point, end))

        return solve(self.machine, miss, start.t, end.t, close=0.5)


def _same(first: Piece, second: Piece) -> bool:
    return (first.steps, first.is_jump) == (second.steps, second.is_jump)
