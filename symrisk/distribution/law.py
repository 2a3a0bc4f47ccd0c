"""A law is a chain from y = 0 to y = 1. Here are the paper's functions of first order, each a view of that chain."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

import sympy as sp

from symrisk.convex.arc import END, START, Arc, T, V, X, Y
from symrisk.convex.chain import Chain
from symrisk.convex.potential import Potential
from symrisk.convex.view import Knot, View, knots_of
from symrisk.errors import UndefinedError
from symrisk.special import Table
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import resolve
from symrisk.symbolic.definite import total
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite
from symrisk.symbolic.steps import step_place, step_range, steps_of
from symrisk.symbolic.tidy import tidy

FEW_STEPS = 64
"""A staircase with no more steps than this is written out as segments, which keeps its numbers elementary."""
MOST_BRANCHES = 2_000
"""A table of no more values than this is written out when it is read at a symbol."""


def _complement(level: sp.Expr) -> sp.Expr:
    return 1 - level


class Law:
    """The characteristic curve (3.5) of a random variable, in one case of its parameters."""

    def __init__(self, chain: Chain) -> None:
        if chain.arcs[-1].end.y != 1:  # a total that is 1 without looking it
            top = knots_of(chain.arcs, Y)[-1].first - 1
            chain = Chain([*chain.arcs[:top], *(arc.reaching(sp.S.One) for arc in chain.arcs[top:])])
        self.chain = _with_top_atom(_written_out(chain, FEW_STEPS))
        self.arcs: Sequence[Arc] = self.chain.arcs
        self.ctx: Context = chain.ctx
        self.memo: dict = {}
        """Views of higher order, and laws derived from this one."""
        self._sums: dict[int, list[sp.Expr]] = {START: [sp.S.Zero], END: [sp.S.Zero]}

    @classmethod
    def of(cls, arcs: Sequence[Arc], axis: int) -> "Law":
        """The law through arcs that follow one another along `axis`; what lies between them is an atom or a gap."""
        return cls(Chain.joined(arcs, axis, rays=X))

    @cached_property
    def for_symbols(self) -> "Law":
        """The same law, with a table of moderate size written out."""
        tabled = any(arc.jumps(Y) and arc.at.y.has(Table) for arc in self.arcs)
        return Law(_written_out(self.chain, MOST_BRANCHES)) if tabled else self

    def cdf(self, side: int = ABOVE) -> View:
        """F, (1.1), or from BELOW P(X < x)."""
        return self.chain.coordinate(X, side)

    @property
    def survival(self) -> View:
        """1 - F."""
        return self.chain.coordinate(X, ABOVE, _complement)

    def quantile(self, side: int = BELOW) -> View:
        """Q, (1.2), or from ABOVE Q+; extended as in (3.6)."""
        return self.chain.coordinate(Y, side)

    @cached_property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        """inf X and sup X."""
        return self.quantile(ABOVE)(sp.S.Zero), self.quantile(BELOW)(sp.S.One)

    def moment(self, toward: int, k: int) -> sp.Expr:
        """The integral of Q over the levels from corner k to one end. If that end makes it infinite, it stays so."""
        sums = self._sums[toward]
        count = len(self.arcs) - k if toward == END else k
        while len(sums) <= count:
            arc = self.arcs[-len(sums) if toward == END else len(sums) - 1]
            sums.append(sums[-1] if sums[-1] == toward * sp.oo else total([sums[-1], arc.whole_moment()]))
        return sums[count]

    def heavy(self, toward: int) -> bool:
        """Whether E[X+], or towards START E[X-], is infinite."""
        arc = self.arcs[-1 if toward == END else 0]
        return is_infinite(arc.area(toward))

    def mean(self) -> sp.Expr:
        """(3.4)."""
        if self.heavy(END) and self.heavy(START):
            raise UndefinedError("the mean is undefined: both tails are so heavy that E[X+] and E[X-] are infinite")
        return sp.oo if self.heavy(END) else tidy(self.moment(END, 0), self.ctx)

    def _beyond(self, toward: int, k: int) -> sp.Expr:
        """`moment` from the end of arc k that lies `toward` that side."""
        return self.moment(toward, k + 1 if toward == END else k)

    def integral_of_quantile(self, toward: int, k: int) -> Iterator[sp.Expr]:
        """The integral of Q from the level V, on arc k, to one end.

        The last form has no y(T) in it, so it holds inside a jump too, and it is stationary in T.
        """
        arc, beyond = self.arcs[k], self._beyond(toward, k)
        if arc.jumps(Y):
            own = self._expectation_at_t(toward, k)
            yield own + arc.at.x * (1 - V) if toward == END else arc.at.x * V - own
            return
        if arc.moves(X):
            yield tidy(arc.moment(toward) + beyond, arc.inside)
        yield arc.moment(toward, V) + beyond

    def _expectation_at_t(self, toward: int, k: int) -> sp.Expr:
        arc = self.arcs[k]
        return tidy(self.partial_expectation(toward, k).xreplace({V: arc.at.x}), arc.inside)

    def partial_expectation(self, toward: int, k: int) -> sp.Expr:
        """E[(X - V)+] for V on arc k, or towards START E[(V - X)+]."""
        arc, beyond, bound = self.arcs[k], self._beyond(toward, k), 1 if toward == END else 0
        if arc.jumps(X):
            return toward * (arc.moment(toward) + beyond) - V * (bound - arc.at.y)
        return arc.area(toward) + toward * beyond - V * (bound - arc.corner(toward).y)

    def _by_x(self, toward: int, linear: int, at_infinity: tuple[Callable[[], sp.Expr], ...]) -> View:
        """A partial expectation plus `linear` times x."""

        def at_knot(knot: Knot) -> sp.Expr:
            if is_infinite(knot.value):
                return at_infinity[knot.value == sp.oo]()
            mass = (1 if toward == END else 0) - self.chain.corner(knot.first).y
            return toward * self.moment(toward, knot.first) + knot.value * (linear - mass)

        if self.heavy(toward):
            return self.constant(X, sp.oo)
        return View(self.arcs, X, lambda k: self.partial_expectation(toward, k) + linear * V, at_knot)

    def constant(self, axis: int, value: sp.Expr) -> View:
        """The function with one value everywhere."""
        return View([Arc.segment(axis, -sp.oo, sp.oo, sp.S.Zero, self.ctx)], axis, lambda k: value, lambda knot: value)

    @cached_property
    def superexpectation(self) -> View:
        """E_X, (3.13)."""
        return self._by_x(END, 1, (self.mean, lambda: sp.oo))

    @cached_property
    def excess(self) -> View:
        """(3.11)."""
        return self._by_x(END, 0, (lambda: sp.oo, lambda: sp.S.Zero))

    @cached_property
    def integrated_cdf(self) -> View:
        """(3.9)."""
        return self._by_x(START, 0, (lambda: sp.S.Zero, lambda: sp.oo))

    @cached_property
    def conjugate(self) -> View:
        """E_X*, (3.18)."""
        if self.heavy(END):
            return self.constant(Y, -sp.oo)

        def along(k: int) -> Iterator[sp.Expr]:
            return (-form for form in self.integral_of_quantile(END, k))

        return View(self.arcs, Y, along, lambda knot: -self.moment(END, knot.last))

    @cached_property
    def integrated_quantile(self) -> View:
        """(3.10)."""

        def along(k: int) -> sp.Expr | Iterator[sp.Expr]:
            return -sp.oo if self.heavy(START) else self.integral_of_quantile(START, k)

        def at_knot(knot: Knot) -> sp.Expr:
            return self.mean() if knot.last == len(self.arcs) else self.moment(START, knot.first)

        return View(self.arcs, Y, along, at_knot)

    @cached_property
    def superquantile(self) -> View:
        """(1.6)."""
        if self.heavy(END):
            return self.constant(Y, sp.oo)

        def at_knot(knot: Knot) -> sp.Expr:
            return self.support[1] if knot.last == len(self.arcs) else self.moment(END, knot.last) / (1 - knot.value)

        return View(self.arcs, Y, self.superquantile_along, at_knot)

    def superquantile_along(self, k: int) -> Iterator[sp.Expr]:
        """The superquantile at the level V, on arc k: as in (1.6), and as the quantile plus the excess of (1.11)."""
        arc = self.arcs[k]
        if arc.moves(X) and not arc.jumps(Y):
            yield next(self.integral_of_quantile(END, k)) / (1 - V)
        if not arc.jumps(X):
            yield arc.at.x + self._expectation_at_t(END, k) / (1 - V)

    def potential(self) -> Potential:
        """E_X as a convex function; Theorem 1."""
        if self.heavy(END):
            raise UndefinedError("the superexpectation is infinite everywhere, since E[X+] is infinite")

        def corners(axis: int, k: int) -> sp.Expr:
            return self.superexpectation(self.chain.corner(k).x) if axis == X else -self.moment(END, k)

        values = [(self.partial_expectation(END, k) + V).xreplace({V: arc.at.x}) for k, arc in enumerate(self.arcs)]
        return Potential(self.chain, values, corners)

    def expect(self, function: sp.Expr) -> sp.Expr:
        """E[g(X)] for a formula g in V; (3.2)."""
        return tidy(self.chain.integral(function), self.ctx)

    def variance(self) -> sp.Expr:
        """Infinite if the mean is."""
        mean = self.mean()
        return (
            sp.oo if is_infinite(mean) or is_infinite(square := self.expect(V**2)) else tidy(square - mean**2, self.ctx)
        )


def _with_top_atom(chain: Chain) -> Chain:
    """The chain with its atom at sup X as an arc of its own, where a staircase ended on a flat step."""
    last = chain.arcs[knots_of(chain.arcs, Y)[-1].first - 1]
    if not last.jumps(Y) or is_infinite(last.end.x):
        return chain
    return chain.cut(X, [resolve(chain.coordinate(Y, BELOW)(last.end.y), chain.ctx)])


def _written_out(chain: Chain, most: int) -> Chain:
    """The chain with a corner at each step of every staircase that has no more than `most` steps."""
    cuts = [cut for arc in chain.arcs if arc.jumps(Y) for cut in _few_steps(arc, most)]
    return chain.cut(X, cuts) if cuts else chain


def _few_steps(arc: Arc, most: int) -> Iterable[sp.Expr]:
    for node in steps_of(arc.at.y, T):
        first, last = step_range(node, T, arc.low, arc.high, arc.ctx) if isinstance(node, sp.floor) else (0, sp.oo)
        if (count := sp.S(last - first)).is_Integer and count <= most:
            for k in range(1, count + 1):
                yield tidy(arc.at.x.xreplace({T: step_place(node, T, arc.low, arc.high, first + k, arc.ctx)}), arc.ctx)
