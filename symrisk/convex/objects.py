"""`MonotoneRelation` and `ConvexFunction`, the two public faces of a curve. Each gives the other, by (2.13)."""

import operator
from typing import Any

import sympy as sp

from symrisk.convex import distance
from symrisk.convex.arc import Arc, Point, V, X, Y
from symrisk.convex.chain import Chain
from symrisk.convex.graph import Subject, convex_potential, domain_pieces, rising_arcs
from symrisk.convex.potential import Potential, minty_chain
from symrisk.convex.recipe import Call, Recipe, formula_call, interval_of
from symrisk.convex.view import condition
from symrisk.errors import InvalidInputError, UndefinedError
from symrisk.symbolic import exact
from symrisk.symbolic.cases import piecewise
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import compare, resolve, same
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite
from symrisk.symbolic.pieces import Piece
from symrisk.symbolic.tidy import tidy


def _interval(low: sp.Expr, high: sp.Expr, left_open: bool = False, right_open: bool = False) -> sp.Set:
    if low == high:
        return sp.S.EmptySet if is_infinite(low) else sp.FiniteSet(low)
    return sp.Interval(low, high, left_open, right_open)


def _image(chain: Chain, x: sp.Expr) -> Any:
    """The set (2.5)."""
    below, above = (chain.coordinate(X, side) for side in (BELOW, ABOVE))
    branches: list[tuple[Any, Any]] = []
    for cell in (cells := above.locate(x, chain.ctx)):
        low, high = (view.at(cell, x, chain.ctx) for view in (below, above))
        knot = above.knots[min(cell // 2, len(above.knots) - 1)].value
        image, mark = _interval(low, low if same(low, high, chain.ctx) else high), "==" if cell % 2 else "<"
        if branches and branches[-1][0] == image:
            branches.pop()
            mark = "<=" if cell % 2 else "<"
        branches.append((image, condition(x, mark, knot, chain.ctx) if cell != cells[-1] else sp.true))
    return piecewise(branches)


class _Curve(Recipe):
    def _point(self, point: Any) -> list[sp.Expr]:
        if not isinstance(point, tuple | list | sp.Tuple) or len(point) != 2:
            raise InvalidInputError(f"a point must be a pair of numbers, not {point!r}")
        return [self._finite(value, "a coordinate of the point") for value in point]


class MonotoneRelation(_Curve):
    """A maximal monotone relation in the plane, (2.1). Make one with `from_function`, or as a subdifferential."""

    def __init__(self) -> None:
        raise TypeError("make a MonotoneRelation with MonotoneRelation.from_function(expr, x)")

    @classmethod
    def from_function(cls, expr: Any, x: Any, domain: Any = None, *, given: Any = ()) -> "MonotoneRelation":
        """The graph of a nondecreasing function with its jumps filled in, (2.7). Off `domain` it is -oo and oo."""
        call, conditions = formula_call(
            cls.from_function, "MonotoneRelation.from_function", expr, x, "the function", given, domain=domain
        )
        subject = Subject(f"the function {call.args[0]}", call.args[1], "nondecreasing")

        def build(ctx: Context) -> Chain:
            low, high = interval_of(call, "domain", ctx)
            if same(low, high, ctx):
                return Chain([Arc.segment(Y, -sp.oo, sp.oo, low, ctx)])
            before, inside, after = domain_pieces(call.args[0], subject, low, high, ctx)
            if not inside and (wall := _wall(before)) is not None:
                return Chain([Arc.segment(Y, -sp.oo, sp.oo, wall, ctx)])
            if not inside or any(p.formula == sp.oo for p in before) or any(p.formula == -sp.oo for p in after):
                raise subject.error("it is oo before it is finite, or -oo after, or nowhere finite")
            return Chain.joined([arc for arc, _ in rising_arcs(inside, subject, ctx)], X)

        return cls._made(call, build, conditions)._checked()

    def __call__(self, x: Any) -> sp.Set:
        """The closed interval of all p with (x, p) in the relation, (2.5); empty off the domain."""
        return self._ask(_image, self._finite(x, "x"))

    def lower(self, x: Any) -> sp.Expr:
        """The least p at x, which is continuous from the left; (2.8)."""
        return self._ask(lambda chain, x: chain.coordinate(X, BELOW)(x), self._finite(x, "x"))

    def upper(self, x: Any) -> sp.Expr:
        """The greatest p at x, which is continuous from the right; (2.8)."""
        return self._ask(lambda chain, x: chain.coordinate(X, ABOVE)(x), self._finite(x, "x"))

    @property
    def domain(self) -> sp.Set:
        """The interval of all x, (2.4)."""
        return self._ask(lambda chain: _interval(*chain.extent(X)))

    @property
    def range(self) -> sp.Set:
        """The interval of all p, (2.4)."""
        return self._ask(lambda chain: _interval(*chain.extent(Y)))

    def inverse(self) -> "MonotoneRelation":
        """The relation with its coordinates swapped, (2.2)."""
        return self._derived("inverse", lambda ctx: self._under(ctx).swapped())

    def minty(self, t: Any) -> tuple[sp.Expr, sp.Expr]:
        """The one point (x, p) of the relation with x + p = t, (2.3)."""
        t = self._finite(t, "t")
        x, p = (self._ask(lambda c, t, axis=axis: minty_chain(c, axis).coordinate(X, ABOVE)(t), t) for axis in (X, Y))
        return x, p

    def potential(self, x0: Any, value: Any = 0) -> "ConvexFunction":
        """The convex function with this subdifferential that equals `value` at `x0`, (2.15)."""
        x0, value = self._finite(x0, "x0"), self._finite(value, "the value")

        def build(ctx: Context) -> Potential:
            return Potential.of(self._under(ctx), resolve(x0, ctx), resolve(value, ctx))

        return self._derived("potential", build, x0, value, kind=ConvexFunction)._checked()

    def distance(self, point: Any) -> sp.Expr:
        """The Euclidean distance from the point (x, p) to the relation."""
        return self._ask(lambda chain, *xy: distance.to_curve(chain, Point(*xy)), *self._point(point))

    def integral(self, h: Any, x: Any) -> sp.Expr:
        """The Stieltjes integral of h against the relation, over the interior of its domain; (3.2), (3.33)."""
        h, x = exact.formula(h, x, "the integrand", self.free_symbols)
        return self._ask(lambda chain: tidy(chain.integral(h.xreplace({x: V})), chain.ctx))


def _wall(found: list[Piece]) -> sp.Expr | None:
    """The point at which a function goes from -oo straight to oo."""
    values = [piece.formula for piece in found]
    return found[0].high if values == [-sp.oo, sp.oo] else None


class ConvexFunction(_Curve):
    """A closed proper convex function on the line, (2.9).

    It is `oo` off `domain` and wherever the formula is not real; at an end of its domain it takes its limit.

    >>> import symrisk as sr
    >>> sr.ConvexFunction("exp(x)", "x").conjugate()("u")
    Piecewise((oo, u < 0), (0, Eq(u, 0)), (u*(log(u) - 1), True))
    """

    def __init__(self, expr: Any, x: Any, domain: Any = None, given: Any = ()) -> None:
        call, conditions = formula_call(ConvexFunction, "ConvexFunction", expr, x, "the function", given, domain=domain)
        subject = Subject(f"the function {call.args[0]}", call.args[1], "convex")
        self._set_up(
            call,
            lambda ctx: convex_potential(call.args[0], subject, *interval_of(call, "domain", ctx), ctx),
            conditions,
        )
        self._checked()

    def __call__(self, x: Any) -> sp.Expr:
        """The value at x."""
        return self._ask(lambda f, x: f.view(x), self._exact(x, "x"))

    @property
    def domain(self) -> sp.Set:
        """The interval on which the function is finite, (2.10)."""
        return self._ask(lambda f: _interval(*f.domain()))

    def conjugate(self) -> "ConvexFunction":
        """The Legendre-Fenchel conjugate sup(x*p - f(x)), (2.16)."""
        return self._derived("conjugate", lambda ctx: self._under(ctx).conjugate)

    def subdifferential(self) -> MonotoneRelation:
        """The graph of the subgradients, (2.12)."""
        return self._derived("subdifferential", lambda ctx: self._under(ctx).chain, kind=MonotoneRelation)

    def minimum(self) -> sp.Expr:
        """The infimum, -f*(0) by (2.19)."""
        return self._ask(lambda f: tidy(-resolve(f.conjugate.view(sp.S.Zero), f.ctx), f.ctx))

    def argmin(self) -> sp.Set:
        """The set of minimisers, the subdifferential of f* at 0 by (2.19). It may be empty."""
        return self._ask(lambda f: _image(f.conjugate.chain, sp.S.Zero))

    def __add__(self, other: Any) -> "ConvexFunction":
        if isinstance(other, Recipe) and not isinstance(other, ConvexFunction):
            return NotImplemented
        if not isinstance(other, ConvexFunction):
            other = ConvexFunction(self._finite(other, "the constant"), sp.Dummy("x"))

        def build(ctx: Context) -> Potential:
            return self._under(ctx).plus(other._under(ctx))

        return self._made(Call(operator.add, "{0} + {1}", (self, other)), build)._checked()

    __radd__ = __add__

    def __rmul__(self, factor: Any) -> "ConvexFunction":
        if isinstance(factor, Recipe):
            return NotImplemented
        factor = self._finite(factor, "the factor", suspect=True)

        def build(ctx: Context) -> Potential:
            f, c = self._under(ctx), resolve(factor, ctx)
            if (sign := compare(c, sp.S.Zero, ctx)) < 0:
                raise InvalidInputError(f"a multiple of a convex function needs a factor of at least 0, not {factor}")
            return f.scaled(c) if sign else f.indicator()

        return self._made(Call(_times, "{0}*{1}", (factor, self)), build)._checked()

    __mul__ = __rmul__

    def inf_convolution(self, other: "ConvexFunction") -> "ConvexFunction":
        """inf(f(u) + g(x - u)), the conjugate of the sum of the conjugates."""
        if not isinstance(other, ConvexFunction):
            raise InvalidInputError(f"inf_convolution needs another ConvexFunction, not {other!r}")

        def build(ctx: Context) -> Potential:
            try:
                return self._under(ctx).conjugate.plus(other._under(ctx).conjugate).conjugate
            except UndefinedError:
                raise UndefinedError("the inf-convolution is -oo everywhere: the two have no slope in common") from None

        return self._derived("inf_convolution", build, other)._checked()

    def prox(self, x: Any) -> sp.Expr:
        """The u that minimises f(u) + (x - u)**2/2: the first coordinate of Minty's point (2.3)."""
        return self._ask(lambda f, x: minty_chain(f.chain, X).coordinate(X, ABOVE)(x), self._finite(x, "x"))

    def moreau_envelope(self) -> "ConvexFunction":
        """The minimum of f(u) + (x - u)**2/2, as a function of x."""
        return self._derived("moreau_envelope", lambda ctx: self._under(ctx).envelope())

    def epigraph_distance(self, point: Any) -> sp.Expr:
        """The Euclidean distance from the point (x, v) to the epigraph, (2.10)."""
        return self._ask(lambda f, *xy: distance.to_epigraph(f, Point(*xy)), *self._point(point))


def _times(factor: sp.Expr, f: ConvexFunction) -> ConvexFunction:
    return f.__rmul__(factor)
