"""The sum of two independent variables: each function of the sum at v is the mean of that of one term at v - X."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import sympy as sp

from symrisk.convex.arc import END, START, Arc, Point, T, V, X, Y, edge, value_at
from symrisk.convex.chain import Chain
from symrisk.convex.view import View, knots_of
from symrisk.distribution import calculus
from symrisk.distribution.atoms import K, Steps, has_steps
from symrisk.distribution.convolution_integral import convolution
from symrisk.distribution.law import Law
from symrisk.errors import UndecidedError
from symrisk.numeric.value import enclose
from symrisk.special import Phi, Root, beta_i, beta_lower, gamma_p, gamma_q, summation
from symrisk.symbolic.algebra import coefficients
from symrisk.symbolic.antiderivative import by_rules
from symrisk.symbolic.context import Context, Undecided, symbols_of
from symrisk.symbolic.decide import compare, less, resolve, same
from symrisk.symbolic.definite import total
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, is_regular, limit
from symrisk.symbolic.steps import settled, steps_of
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import in_order

ZERO, ONE, HALF = sp.S.Zero, sp.S.One, sp.S.Half
_MUCH_WIDER = 8
_SLOW = (beta_i, gamma_p, gamma_q)
_WORSE_THAN_AN_INTEGRAL = (beta_lower, beta_i, sp.hyper)


class Pair:
    """Two independent terms. Means are taken over `outer`, of the functions of `inner`."""

    def __init__(self, outer: Law, inner: Law) -> None:
        self.outer, self.inner, self.ctx = outer, inner, outer.ctx
        self._found: dict[tuple, sp.Expr] = {}

    @cached_property
    def cells(self) -> list[tuple[sp.Expr, sp.Expr]]:
        """The intervals between the sums of two knots."""
        first, second = ([knot.value for knot in knots_of(law.arcs, X)[1:-1]] for law in (self.outer, self.inner))
        cuts = in_order((tidy(a + b, self.ctx) for a in first for b in second), self.ctx)
        return list(pairwise([-sp.oo, *cuts, sp.oo]))

    def mean(self, view: View, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        """The mean of view(V - X) for V between `low` and `high`, within one cell; or at `low`, if they are equal."""
        if (view, low, high) not in self._found:
            v, ctx = (low, self.ctx) if low == high else (V, self.ctx.within(V, low, high))
            parts = []
            for arc in (arc for arc in self.outer.arcs if arc.moves(Y)):
                if not arc.moves(X):
                    parts.append((arc.end.y - arc.start.y) * view(v - arc.at.x, ctx))
                else:
                    parts += [self._share(arc, view, k, low, high) for k, b in enumerate(view.arcs) if b.moves(X)]
            self._found[view, low, high] = tidy(sp.Add(*parts), ctx)
        return self._found[view, low, high]

    def _share(self, arc: Arc, view: View, k: int, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        """The part of a mean that comes from X on `arc` and V - X on arc k of the view."""
        other = view.arcs[k]
        v, ctx = (low, self.ctx) if low == high else (V, self.ctx.within(V, low, high))

        def past(a: sp.Expr, b: sp.Expr) -> bool:
            return not less(low, a + b, self.ctx)

        def before(a: sp.Expr, b: sp.Expr) -> bool:
            return not less(a + b, high, self.ctx)

        if before(arc.start.x, other.start.x) or past(arc.end.x, other.end.x) or view.on_arc(k) == 0:
            return ZERO
        own_start = is_infinite(other.end.x) or not is_infinite(arc.start.x) and before(arc.start.x, other.end.x)
        own_end = is_infinite(other.start.x) or not is_infinite(arc.end.x) and past(arc.end.x, other.start.x)
        if arc.jumps(Y):
            return _over_steps(arc, view, k, v, (own_start, own_end), ctx)
        first = arc.low if own_start else tidy(arc.parameter(X, v - other.end.x), ctx)
        last = arc.high if own_end else tidy(arc.parameter(X, v - other.start.x), ctx)
        if V not in symbols_of(formula := view.on_arc(k)):
            bottom = arc.start.y if own_start else value_at(arc.at.y, first, ctx)
            return formula * ((arc.end.y if own_end else value_at(arc.at.y, last, ctx)) - bottom)
        factors = formula.xreplace({V: v - arc.at.x}), tidy(derivative(arc.at.y, T), arc.inside)
        body = sp.Mul(*factors)
        found = _closed(body, first, last, ctx) if _may_close(*factors) else None
        return convolution(body, T, first, last) if found is None else found

    def is_closed(self) -> bool:
        """Whether the distribution function of the sum has no integral or sum left in it."""
        return not any(self.mean(self.inner.cdf(), *cell).has(sp.Integral) for cell in self.cells)


def _over_steps(arc: Arc, view: View, k: int, v: sp.Expr, own_ends: tuple[bool, bool], ctx: Context) -> sp.Expr:
    """The sum of mass*view(v - x) over the atoms x of a staircase for which v - x is on arc k."""
    steps, formula = Steps.of(arc), view.on_arc(k)

    def last_leaving(j: int) -> sp.Expr:
        """The last atom that leaves v - x beyond corner j, or at it if the formula beyond it holds there."""
        corner = view.arcs[j].start.x
        beyond = next(i for i in range(j, len(view.arcs)) if view.arcs[i].moves(X))
        at_corner = has_atoms or is_regular(view.on_arc(beyond), V, corner, ctx)
        index = steps.step_at(v - corner)
        return settled(sp.floor(index) if at_corner else sp.ceiling(index) - 1, ctx)

    has_atoms = any(part.jumps(Y) or not part.moves(X) for part in view.arcs)
    first = steps.first if own_ends[0] else last_leaving(k + 1) + 1
    last = steps.last if own_ends[1] else last_leaving(k)
    if V not in symbols_of(formula):
        bottom = arc.start.y if own_ends[0] else steps.level.xreplace({K: first - 1})
        return formula * ((arc.end.y if own_ends[1] else steps.level.xreplace({K: last})) - bottom)
    term = formula.xreplace({V: v - steps.value}).replace(sp.floor, lambda inside: sp.floor(sp.expand(inside)))
    if any(node.has(v) for node in steps_of(term, K) if symbols_of(v)):
        raise UndecidedError(
            "two laws with many atoms can be added only if the spacing of one is a multiple of that of the other"
        )
    return summation(steps.mass * term, K, first, last)


def _may_close(*factors: sp.Expr) -> bool:
    """Whether the rules are worth a try: a search that fails takes seconds."""
    if any(factor.has(Root, sp.Integral, sp.Sum) for factor in factors):
        return False
    return (
        any(_is_exponential(factor, 1) for factor in factors)
        or all(_is_exponential(factor, 2) for factor in factors)
        or all(factor.is_rational_function(T) for factor in factors)
    )


def _is_exponential(expr: sp.Expr, degree: int) -> bool:
    """Whether it is a polynomial in T and in exponentials and waves of polynomials of at most that degree."""
    if T not in symbols_of(expr) or expr == T:
        return True
    if expr.is_Add or expr.is_Mul or expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return all(_is_exponential(arg, degree) for arg in expr.args)
    whole_gamma = isinstance(expr, gamma_p | gamma_q) and expr.args[0].is_Integer
    if whole_gamma or isinstance(expr, sp.exp | sp.sin | sp.cos) or degree == 2 and isinstance(expr, Phi | sp.erf):
        return 0 < len(coefficients(expr.args[-1], T) or ()) <= degree + 1
    return False


def _closed(body: sp.Expr, first: sp.Expr, last: sp.Expr, ctx: Context) -> sp.Expr | None:
    """The integral over T by the rules. A question about the parameters alone is passed on, to be split into cases."""
    try:
        if (found := by_rules(body, T, first, last, ctx)) is None or found.has(*_WORSE_THAN_AN_INTEGRAL):
            return None
        ends = limit(found, T, last, BELOW, ctx), limit(found, T, first, ABOVE, ctx)
    except UndecidedError as error:
        asked = symbols_of(error.expr) if isinstance(error, Undecided) else ()
        if asked and not any(symbol.is_Dummy for symbol in asked):
            raise
        return None
    return None if any(end.has(sp.oo, -sp.oo, sp.nan, sp.zoo) for end in ends) else ends[0] - ends[1]


def closed_sum(first: Law, second: Law) -> Law | None:
    """The law of the sum, if the rules give its distribution function in closed form."""
    if any(arc.jumps(X) or arc.jumps(Y) or arc.kinked for law in (first, second) for arc in law.arcs):
        return None
    for pair in _pairs(first, second):
        if pair.is_closed():
            levels = (Point(T, pair.mean(pair.inner.cdf(), *cell).xreplace({V: T})) for cell in pair.cells)
            arcs = [
                Arc.through(at, *cell, pair.ctx) if T in symbols_of(at.y) else Arc.segment(X, *cell, at.y, pair.ctx)
                for at, cell in zip(levels, pair.cells, strict=True)
            ]
            return Summed(Chain.joined(arcs, X, rays=X), (first, second))
    return None


def _pairs(first: Law, second: Law) -> list[Pair]:
    """Both ways round, the better first: no integral in an integrand, no sharp step or slow function in it."""
    widths = [_width(law) for law in (first, second)]

    def cost(k: int) -> tuple:
        outer, inner = (first, second) if k == 0 else (second, first)
        inside = [inner.cdf().on_arc(j) for j, arc in enumerate(inner.arcs) if arc.moves(X)]
        outside = [derivative(arc.at.y, T) * arc.at.x for arc in outer.arcs]
        nested = [any(part.has(kind) for part in inside + outside) for kind in (sp.Integral, Root)]
        sharp, slow = 0 < _MUCH_WIDER * widths[1 - k] < widths[k], any(part.has(*_SLOW) for part in inside)
        return *nested, sharp, slow, sum(not is_infinite(end) for end in inner.support)

    return [Pair(*(first, second)[:: 1 - 2 * k]) for k in sorted((0, 1), key=cost)]


def _width(law: Law) -> float:
    """The distance between the quartiles, or 0 if it is not a number that comes cheaply."""
    gap = law.quantile()(sp.Rational(3, 4)) - law.quantile()(sp.Rational(1, 4))
    return 0 if symbols_of(gap) or gap.has(sp.Integral, sp.Sum) else float(enclose(gap, 16))


def open_sum(first: Law, second: Law) -> Law:
    """The law of the sum as integrals or sums. If one has a staircase, the other has only atoms, or none."""
    stepped = [law for law in (first, second) if has_steps(law)]
    if not stepped:
        return Convolved(_pairs(first, second)[0])
    outer = stepped[0] if len(stepped) == 1 or _is_coarser(first, second) else second
    return Convolved(Pair(outer, second if outer is first else first))


def _is_coarser(first: Law, second: Law) -> bool:
    """Whether the steps of the first are a whole number of those of the second apart."""
    a, b = (derivative(Steps.of(next(a for a in law.arcs if a.jumps(Y))).value, K) for law in (first, second))
    return bool(tidy(a / b, first.ctx).is_integer)


class Summed(Law):
    """The law of a sum that knows its independent terms, and takes its moments from theirs."""

    def __init__(self, chain: Chain, terms: tuple[Law, Law]) -> None:
        self.terms = terms
        super().__init__(chain)

    def heavy(self, toward: int) -> bool:
        return any(term.heavy(toward) for term in self.terms)

    def mean(self) -> sp.Expr:
        if self.heavy(END) and self.heavy(START):
            return super().mean()
        return tidy(total([term.mean() for term in self.terms]), self.ctx)

    def variance(self) -> sp.Expr:
        return sp.oo if is_infinite(self.mean()) else tidy(total([term.variance() for term in self.terms]), self.ctx)

    def expect(self, function: sp.Expr) -> sp.Expr:
        if not (weights := coefficients(function, V)):
            return super().expect(function)
        degree = len(weights) - 1
        if is_infinite(top := total([term.expect(V**degree) for term in self.terms])):
            return compare(weights[-1], ZERO, self.ctx) * top
        a, b = ([term.expect(V**j) for j in range(degree + 1)] for term in self.terms)
        parts = (w * sp.binomial(n, j) * a[j] * b[n - j] for n, w in enumerate(weights) for j in range(n + 1))
        return tidy(sp.Add(*parts), self.ctx)


@calculus.affine.register
def _affine(law: Summed, factor: sp.Expr, shift: sp.Expr) -> Law:
    if factor == 1 and shift == 0:
        return law
    first, second = calculus.affine(law.terms[0], factor, ZERO), calculus.affine(law.terms[1], factor, shift)
    if same(factor, ZERO, law.ctx):
        return second
    if isinstance(law, Convolved):
        return Convolved(Pair(first, second))
    return Summed(calculus.affine(Law(law.chain), factor, shift).chain, (first, second))


class Convolved(Summed):
    """A sum with no closed form. Each tail, and each partial expectation, is one integral or sum of its own."""

    def __init__(self, pair: Pair) -> None:
        self.pair, self.terms, self.ctx = pair, (pair.outer, pair.inner), pair.ctx
        self._centre = _centre(*self.terms)
        cuts = in_order([pair.cells[0][0], *(high for _, high in pair.cells), *self._centre], self.ctx)
        arcs = [self._arc(low, high) for low, high in pairwise(cuts)]
        super().__init__(Chain.joined(arcs, X, rays=X), self.terms)

    def _level(self, x: sp.Expr, side: int) -> sp.Expr:
        if is_infinite(x):
            return ONE if x > 0 else ZERO
        if has_steps(self.pair.inner):
            cell = next(cell for cell in self.pair.cells if cell[side == BELOW] == x)
            return edge(self.pair.mean(self.pair.inner.cdf(), *cell).xreplace({V: T}), x, side, self.ctx)
        first, second = ([arc for arc in law.arcs if not arc.moves(X)] for law in self.terms)
        hits = [(a, b) for a in first for b in second if compare(a.at.x + b.at.x, x, self.ctx) == 0]
        atom = sp.Add(*((a.end.y - a.start.y) * (b.end.y - b.start.y) for a, b in hits))
        if any(same(x, centre, self.ctx) for centre in self._centre):
            return tidy((1 + side * atom) / 2, self.ctx)
        if not less(x, sum(term.support[1] for term in self.terms), self.ctx):
            return tidy(1 - (atom if side == BELOW else ZERO), self.ctx)
        return tidy(self.pair.mean(self.pair.inner.cdf(), x, x) - (atom if side == BELOW else 0), self.ctx)

    def _arc(self, low: sp.Expr, high: sp.Expr) -> Arc:
        pair, ctx = self.pair, self.ctx
        cell = next(cell for cell in pair.cells if not less(cell[1], high, ctx))
        start, end = Point(low, self._level(low, ABOVE)), Point(high, self._level(high, BELOW))
        first, second = ([arc for arc in law.arcs if arc.moves(Y)] for law in self.terms)
        spans = ((a.start.x + b.start.x, a.end.x + b.end.x) for a in first for b in second)
        if not any(less(a, high, ctx) and less(low, b, ctx) for a, b in spans):
            return Arc.segment(X, low, high, start.y, ctx)
        lower = start.y == 0 and end.y != 1
        level = pair.mean(pair.inner.cdf(), *cell) if lower else 1 - pair.mean(pair.inner.survival, *cell)

        def area(toward: int) -> sp.Expr | None:
            corner = end if toward == END else start
            if is_infinite(corner.x):
                return sp.oo if self.heavy(toward) else self._partial(toward, *cell).xreplace({V: T})
            if (side := next((side for side in (toward, -toward) if not self.heavy(side)), None)) is None:
                return None
            between = self._partial(side, *cell).xreplace({V: T}) - self._partial(side, corner.x, corner.x)
            return between - ((1 if side == END else 0) - corner.y) * (corner.x - T)

        kinked = bool(steps_of(level, V)) and all(arc.moves(X) and not arc.jumps(Y) for arc in pair.inner.arcs)
        return Arc(Point(T, level.xreplace({V: T})), low, high, start, end, ctx, area, True, kinked)

    def _partial(self, toward: int, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        return self.pair.mean(self.pair.inner.excess if toward == END else self.pair.inner.integrated_cdf, low, high)

    def _direct(self, own: View, of_term: View) -> View:
        """The view `own`, with the mean of `of_term` as its formula."""
        if has_steps(self.pair.inner):
            return own
        return _Unbroken(
            self.arcs,
            X,
            lambda k: self.pair.mean(of_term, *self._cell(k)),
            lambda knot: own(knot.value),
            (own(-sp.oo), own(sp.oo)),
            own.side,
        )

    def _cell(self, k: int) -> tuple[sp.Expr, sp.Expr]:
        return next(cell for cell in self.pair.cells if not less(cell[1], self.arcs[k].end.x, self.ctx))

    def cdf(self, side: int = ABOVE) -> View:
        return self._direct(super().cdf(side), self.pair.inner.cdf())

    @property
    def survival(self) -> View:
        return self._direct(super().survival, self.pair.inner.survival)

    def moment(self, toward: int, k: int) -> sp.Expr:
        x, y = self.chain.corner(k)
        mass = 1 - y if toward == END else y
        if mass == 0 or mass == 1:
            return mass * self.mean() if mass else ZERO
        return toward * (sp.oo if self.heavy(toward) else self._partial(toward, x, x)) + x * mass

    def partial_expectation(self, toward: int, k: int) -> sp.Expr:
        arc = self.arcs[k]
        if arc.moves(X) and arc.moves(Y):
            return self._partial(toward, *self._cell(k))
        return super().partial_expectation(toward, k)

    def integral_of_quantile(self, toward: int, k: int) -> Iterator[sp.Expr]:
        x = self.arcs[k].at.x
        partial = self.partial_expectation(toward, k).xreplace({V: x})
        yield partial + x * (1 - V) if toward == END else x * V - partial


class _Unbroken(View):
    """A view that writes no branch for a knot with no atom and one formula on both sides."""

    def _host(self, index: int, cells: list[int]) -> int | None:
        knot = self.knots[index // 2]
        if knot.first == knot.last and index + 1 in cells and self.cell(index - 1) == self.cell(index + 1):
            return index + 1
        return super()._host(index, cells)


def _centre(first: Law, second: Law) -> list[sp.Expr]:
    """The point, if one is found, about which the sum is symmetric. Its level is 1/2, which no quadrature can show."""
    if any(arc.jumps(Y) or arc.at.y.has(sp.Integral, sp.Sum) for law in (first, second) for arc in law.arcs):
        return []
    if (across := _mirror(first, second)) is not None:
        return [tidy(across, first.ctx)]
    own = [_mirror(law, law) for law in (first, second)]
    return [] if None in own else [tidy(sp.Add(*own) / 2, first.ctx)]


def _mirror(first: Law, second: Law) -> sp.Expr | None:
    """The c, if it is seen, for which c - X has the law of Y."""
    ctx, pairs = first.ctx, list(zip(first.arcs, reversed(second.arcs), strict=False))
    sums = [a.end.x + b.start.x for a, b in pairs[:-1]] or [first.quantile()(HALF) + second.quantile()(HALF)]
    c = resolve(sums[0], ctx)
    if (
        len(first.arcs) != len(second.arcs)
        or c.has(Root, sp.oo, -sp.oo, sp.nan)
        or not all(same(c, s, ctx) for s in sums)
    ):
        return None
    for k, (a, b) in enumerate(pairs):
        if a.moves(X) != b.moves(X):
            return None
        if a.moves(X):
            turned = second.survival.on_arc(len(pairs) - 1 - k).xreplace({V: c - V})
            if not same(first.cdf().on_arc(k), turned, ctx.within(V, a.start.x, a.end.x)):
                return None
    return c
