"""The arguments for and against the convergence of a sequence of laws: Theorem 4, as corrected, and Theorem 5."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, pairwise

import sympy as sp

from symrisk.claims.verdict import Verdict
from symrisk.convex.arc import END, V
from symrisk.convex.view import View
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.law import Law
from symrisk.errors import PrecisionError, UndecidedError, UndefinedError
from symrisk.risk.sequence import Sequence
from symrisk.symbolic.context import NOTHING, Context, Undecided, symbols_of
from symrisk.symbolic.decide import difference, resolve, same, sign_of
from symrisk.symbolic.limits import ABOVE, BELOW, is_bounded, is_infinite, limit, sign_near, substitute
from symrisk.symbolic.pieces import Piece, pieces
from symrisk.symbolic.samples import points, rational_between, shares
from symrisk.symbolic.signs import NONZERO
from symrisk.symbolic.steps import settled, steps_of
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import zeros

_SAMPLES = 12
_MOMENTS = (2, 4, 8)


def _first_decided(*arguments: Callable[[], Verdict]) -> Verdict:
    """The first argument that settles the matter. A question about the parameters is passed on, to be branched on."""
    reasons = []
    for argument in arguments:
        try:
            if (verdict := argument()).status != "undecided":
                return verdict
            reasons.append(verdict.reason)
        except (UndecidedError, PrecisionError) as error:
            symbols = symbols_of(error.expr) if isinstance(error, Undecided) else ()
            if symbols and not any(symbol.is_Dummy for symbol in symbols):
                raise
            reasons.append(str(error))
    return Verdict("undecided", reasons[0])


class Trial:
    """The arguments, in one case of the parameters."""

    def __init__(self, laws: Distribution, index: sp.Symbol, target: Distribution, ctx: Context) -> None:
        self.ctx, self.index, self.law = ctx, index, target._under(ctx)
        self.sequence = Sequence(laws, index, ctx)
        self.parameters = (laws.free_symbols | target.free_symbols) - {index}

    def in_distribution(self) -> Verdict:
        return _first_decided(
            lambda: self._pointwise(Law.cdf, (-sp.oo, sp.oo), "F", "x"),
            lambda: self._pointwise(Law.quantile, (sp.S.Zero, sp.S.One), "Q", "p"),
        )

    def _pointwise(self, view: Callable[..., View], ends: tuple[sp.Expr, sp.Expr], name: str, letter: str) -> Verdict:
        """Monotone functions that converge off a countable set converge wherever their limit is continuous."""
        target, variable, unproved = view(self.law), sp.Symbol(letter), None
        for low, high, found in self.sequence.pointwise(view, [*ends, *(knot.value for knot in target.knots)]):
            inside = self.ctx.within(V, low, high)
            if same(found, wanted := resolve(target(V, inside), inside), inside):
                continue
            for point in self._points(found, wanted):
                for share in islice(shares(), _SAMPLES):
                    at = rational_between(low.xreplace(point), high.xreplace(point), share)
                    formulas = [formula.xreplace(point) for formula in (found, wanted)]
                    values = [tidy(settled(substitute(formula, V, at), NOTHING), NOTHING) for formula in formulas]
                    steps = (node for formula in formulas for node in steps_of(formula, V))
                    if all(_is_between_steps(node, at) for node in steps) and _differ(*values):
                        reason = f"{name}_k({at}) tends to {values[0]}, but {name}({at}) is {values[1]}"
                        return Verdict("refuted", reason + _where(point), point | {variable: at})
            unproved = unproved or [f.xreplace({V: variable}) for f in (found, wanted)]
        if unproved:
            return Verdict("undecided", f"{name}_k tends to {unproved[0]}, which is not shown to be {unproved[1]}")
        return Verdict("proved", f"{name}_k({letter}) tends to {name}({letter}) wherever {name} is continuous")

    def _points(self, *formulas: sp.Expr) -> Iterator[dict[sp.Symbol, sp.Expr]]:
        """Values of the parameters at which this case holds for all large indices."""
        symbols = self.parameters.union(*map(symbols_of, formulas)) - {V, *self.ctx.values}
        tied = [fact for fact in self.ctx.facts.items() if self.index in symbols_of(fact[0])]
        for drawn in points(symbols, self.ctx, _SAMPLES) if symbols else [{}]:
            point = {symbol: value for symbol, value in drawn.items() if symbol != self.index}
            late = ((sign_near(e.xreplace(point), self.index, sp.oo, BELOW, NOTHING), allowed) for e, allowed in tied)
            if all(NOTHING.has(sp.S(sign), allowed) for sign, allowed in late):
                yield point | {symbol: value.xreplace(point) for symbol, value in self.ctx.values.items()}

    def _by_value(self, quantity: Callable[[Law], sp.Expr], name: str) -> Verdict:
        """Compute the quantity, whose `name` has a {} for the variable, and take its limit."""
        wanted, (own, other) = resolve(quantity(self.law), self.ctx), (name.format(X) for X in ("X_k", "X"))
        try:
            found = self.sequence.limit(self.sequence.formula(quantity))
        except UndefinedError:
            reason = f"{own} is undefined for all large {self.index}"
            return next(
                (Verdict("refuted", reason + _where(point), point | {self.index: sp.oo}) for point in self._points()),
                Verdict("undecided", reason),
            )
        if same(found, wanted, self.ctx):
            return Verdict("proved", f"{own} tends to {wanted}, which is {other}")
        for point in self._points(found, wanted):
            if _differ(*(values := [tidy(value.xreplace(point), NOTHING) for value in (found, wanted)])):
                reason = f"{own} tends to {values[0]}, but {other} is {values[1]}"
                return Verdict("refuted", reason + _where(point), point | {self.index: sp.oo})
        return Verdict("undecided", f"{own} tends to {found}, which is not shown to be {wanted}")

    def superquantiles(self) -> Verdict:
        weak = self.in_distribution()
        if self.law.heavy(END):
            if weak.status == "proved" or self.sequence.eventually(lambda law: law.heavy(END)):
                return Verdict("proved", "the superquantiles of X are infinite, and those of X_k tend to infinity")
            grows = self._by_value(lambda law: law.superquantile(sp.S.Half), "the superquantile of {} at 1/2")
            return grows if grows.status == "refuted" else Verdict("undecided", "the superquantiles of X are infinite")
        if weak.status == "refuted":
            return replace(weak, reason=f"the laws do not even converge in distribution: {weak.reason}")
        tails = _first_decided(
            lambda: self._by_value(lambda law: law.excess(sp.S.Zero), "E[max(0, {})]"),
            lambda: self._by_moments(sp.Max(0, V)),
        )
        if tails.status != "proved" or weak.status != "proved":
            return weak if tails.status == "proved" else tails
        return Verdict("proved", f"the laws converge in distribution, and {tails.reason}")

    def expectations(self, g: sp.Expr) -> Verdict:
        def by_value() -> Verdict:
            return self._by_value(*((Law.mean, "E[{}]") if g == V else (lambda law: law.expect(g), "E[g({})]")))

        return _first_decided(*(by_value, lambda: self._by_moments(g))[:: 1 if g.is_polynomial(V) else -1])

    def _by_moments(self, g: sp.Expr) -> Verdict:
        """Theorem 5, for a g that may jump where X has no atom: g(X_k) is uniformly integrable."""
        ctx, failed = self.ctx, Verdict("undecided", "the conditions of Theorem 5 are not shown to hold")
        found = pieces(g, V, -sp.oo, sp.oo, ctx)
        if any(piece.formula.has(sp.nan, sp.zoo, sp.I) or is_infinite(piece.formula) for piece in found):
            return failed
        for before, after in pairwise(found):
            x = after.low
            values = [limit(before.formula, V, x, BELOW, ctx), limit(after.formula, V, x, ABOVE, ctx)]
            if any(map(is_infinite, values)) or not self._is_harmless(g, x, values):
                return failed
        if not all(self._is_harmless(g, x, [substitute(piece.formula, V, x)]) for piece, x in _written(g, found, ctx)):
            return failed
        if self.in_distribution().status != "proved":
            return failed
        ends = ((found[0].formula, -sp.oo, ABOVE), (found[-1].formula, sp.oo, BELOW))
        if all(is_bounded(formula, V, end, side, ctx) for formula, end, side in ends):
            return Verdict("proved", "the laws converge in distribution and g is bounded, (3.24)")
        for power in _MOMENTS:
            if all(is_bounded(formula / V ** (power - 1), V, end, side, ctx) for formula, end, side in ends):
                moment = self.sequence.formula(lambda law, power=power: law.expect(V**power))  # type: ignore[misc]
                if not is_infinite(moment) and is_bounded(moment, self.index, sp.oo, BELOW, ctx):
                    return Verdict("proved", f"Theorem 5 applies, since E[X_k**{power}] stays bounded")
                break
        return failed

    def _is_harmless(self, g: sp.Expr, x: sp.Expr, limits: list[sp.Expr]) -> bool:
        """Whether g is finite at x, and is continuous there or X has no atom there."""
        ctx, own = self.ctx, resolve(substitute(g, V, x), self.ctx)
        if is_infinite(own) or own.has(sp.nan, sp.zoo):
            return False
        levels = (resolve(self.law.cdf(side)(x), ctx) for side in (BELOW, ABOVE))
        return all(same(own, value, ctx) for value in limits) or same(next(levels), next(levels), ctx)


def _written(g: sp.Expr, found: list[Piece], ctx: Context) -> Iterator[tuple[Piece, sp.Expr]]:
    """The points inside smooth pieces at which a formula by cases may have a value of its own."""
    switches = [node.lhs - node.rhs for node in g.atoms(sp.Rel)]
    switches += [node.args[0] for node in g.atoms(sp.sign, sp.Heaviside)]
    switches += [sp.sin(sp.pi * node.args[0]) for node in g.atoms(sp.floor, sp.ceiling, sp.frac)]
    for piece in found:
        for switch in switches:
            for low, high, formula in pieces(switch, V, piece.low, piece.high, ctx):
                yield from ((piece, x) for x in (*zeros(formula, V, low, high, ctx), *([low] * (low != piece.low))))


def _is_between_steps(node: sp.Expr, at: sp.Expr) -> bool:
    if not isinstance(node, sp.floor | sp.ceiling):
        return False
    return _differ(*(settled(substitute(whole(node.args[0]), V, at), NOTHING) for whole in (sp.floor, sp.ceiling)))


def _differ(first: sp.Expr, second: sp.Expr) -> bool:
    """Whether two numbers are certainly not equal."""
    gap = difference(first, second)
    return not gap.has(sp.nan, sp.zoo) and sign_of(gap, NOTHING) in NONZERO


def _where(point: dict[sp.Symbol, sp.Expr]) -> str:
    return ", for " + ", ".join(f"{symbol} = {value}" for symbol, value in point.items()) if point else ""
