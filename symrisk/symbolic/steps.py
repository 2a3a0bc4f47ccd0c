"""Formulas that jump: a staircase is one formula in floor(u(t)), however many steps it has.

The standard form has only floors of increasing functions, so it is continuous from the right.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, fmpq

from symrisk.errors import UndecidedError
from symrisk.numeric.balls import Program, as_rational, compiled
from symrisk.numeric.precision import NAN
from symrisk.special import Entry, Position, Root, Special, Table, integral, root, summation
from symrisk.symbolic import floors
from symrisk.symbolic.antiderivative import by_rules
from symrisk.symbolic.context import NOTHING, Context, Undecided, symbols_of
from symrisk.symbolic.decide import compare, holds
from symrisk.symbolic.definite import Integrand
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.floors import whole_part
from symrisk.symbolic.inverse import closed_inverse, invert
from symrisk.symbolic.limits import ABOVE, BELOW, divergence, is_infinite, limit
from symrisk.symbolic.normal import is_zero, normal
from symrisk.symbolic.powers import replaced
from symrisk.symbolic.signs import NONNEGATIVE, POSITIVE
from symrisk.symbolic.sums import closed_sum
from symrisk.symbolic.tidy import tidy

_T = sp.Dummy("t", real=True)
_STILL = sp.Dummy("s", real=True)
_MOST_WRITTEN_OUT = 200


class Crossing(Root):
    """The least t in [low, high] at which `body`, nondecreasing with jumps, reaches `level`.

    Once everything is a number it is found exactly, by a search over the steps.
    """

    allowed = NONNEGATIVE
    is_search = True

    def __new__(cls, body: Any, variable: Any, low: Any, high: Any, level: Any) -> sp.Expr:
        crossing = super().__new__(cls, body, variable, low, high, level)
        return crossing if crossing.free_symbols else _search(crossing)

    def _eval_is_integer(self) -> bool | None:
        body, variable, low, high, _ = self.args
        whole_ends = all(is_infinite(end) or end.is_integer for end in (low, high))
        return True if whole_ends and not body.xreplace({sp.floor(variable): _T}).has(variable) else None

    def equation(self) -> sp.Basic:
        body, *_, level = self.args
        return sp.Rel(body, level, ">=" if self.allowed == NONNEGATIVE else ">", evaluate=False)

    def _latex(self, printer: Any) -> str:
        return rf"\min\left\{{{printer._print(self.args[1])} : {printer._print(self.equation())}\right\}}"

    def _pretty(self, printer: Any) -> Any:
        return printer._helper_print_function(self.func, (self.args[1], self.equation()), func_name="least")

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        """Zero, between its jumps, on a staircase."""
        body, variable = self.args[:2]
        if slope(body, variable) != 0:
            raise UndecidedError(
                "the quantile of a law with infinitely many atoms among a density has no derivative here"
            )
        return sp.S.Zero

    def _compile(self) -> Program:
        body, variable, low, high, level = self.args
        parameters = sorted(self.free_symbols & (body.free_symbols | low.free_symbols | high.free_symbols), key=str)
        height = compiled(level)

        def run(scope: dict) -> arb | fmpq:
            values = [scope[symbol] for symbol in parameters]
            at = height(scope)
            if not all(isinstance(value, fmpq) for value in values) or not arb(at).is_finite():
                return NAN
            given = dict(zip(parameters, map(as_rational, values), strict=True))
            fixed = body.xreplace(given), variable, low.xreplace(given), high.xreplace(given)
            ends = [at] if isinstance(at, fmpq) else [at.lower().fmpq(), at.upper().fmpq()]
            if not all(_is_reached(*fixed, as_rational(end)) for end in ends):
                return NAN
            found = [compiled(self.func(*fixed, as_rational(end)))({}) for end in ends]
            return found[0] if len(found) == 1 or found[0] == found[1] else arb(found[0]).union(arb(found[1]))

        return run


class StrictCrossing(Crossing):
    """The least t in [low, high] past which `body` exceeds `level`."""

    allowed = POSITIVE


def _is_reached(body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, level: sp.Rational) -> bool:
    """False for a level that an endless staircase only tends to, or one beyond it, as at the edge of a ball."""
    return not any(
        is_infinite(end) and side * (level - bound) >= 0 and _limit_at(body, variable, end) == bound
        for end, bound, side in ((low, 0, -1), (high, 1, 1))
    )


@lru_cache(maxsize=256)
def _limit_at(body: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> sp.Expr:
    return limit(body.xreplace({variable: _T}), _T, end, BELOW if end > 0 else ABOVE, NOTHING)


@lru_cache(maxsize=4096)
def steps_of(expr: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The outermost parts of `expr` that jump as `variable` moves."""
    if variable not in symbols_of(expr):
        return ()
    if isinstance(expr, sp.floor | sp.ceiling):
        inner = steps_of(expr.args[0], variable)  # a step function of steps alone jumps only where they do
        return inner if variable not in symbols_of(expr.xreplace(dict.fromkeys(inner, _STILL))) else (expr,)
    if isinstance(expr, Crossing):
        return (expr,)
    return tuple(dict.fromkeys(node for arg in expr.args for node in steps_of(arg, variable)))


def slope(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative between the jumps."""
    frozen = {node: sp.Dummy() for node in steps_of(expr, variable) if not _also_slides(node)}
    return derivative(expr.xreplace(frozen), variable).xreplace({dummy: node for node, dummy in frozen.items()})


def _also_slides(node: sp.Expr) -> bool:
    return isinstance(node, Crossing) and slope(*node.args[:2]) != 0


def one_sided(expr: sp.Expr, variable: sp.Symbol, side: int) -> sp.Expr:
    """The limit from `side` of a formula whose steps all rise with `variable`."""
    changes = {}
    for node in steps_of(expr, variable):
        if isinstance(node, Crossing):
            changes[node] = (StrictCrossing if side == ABOVE else Crossing)(*node.args)
        else:
            whole = sp.floor(node.args[0]) if side == ABOVE else sp.ceiling(node.args[0]) - 1
            changes[node] = whole if isinstance(node, sp.floor) else whole + 1
    return expr.xreplace(changes) if changes else expr


def mirrored(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The formula at minus its variable, in standard form again."""
    turned = expr.xreplace({variable: -variable})
    return turned.xreplace({node: _rising(node) for node in steps_of(turned, variable)})


def _rising(node: sp.Expr) -> sp.Expr:
    """A step function of something that falls, written with one of its negative. They differ only at the jumps."""
    if not isinstance(node, Crossing):
        return -sp.floor(-node.args[0]) - int(isinstance(node, sp.floor))
    body, variable, low, high, level = node.args
    return -node.func(1 - mirrored(body, variable), variable, -high, -low, 1 - level)


def settled(expr: sp.Expr, ctx: Context) -> sp.Expr:
    """`expr` with the floors worked out whose argument is a number that SymPy could not place."""
    for node in expr.atoms(sp.floor, sp.ceiling):
        if not symbols_of(node):
            sign = 1 if isinstance(node, sp.floor) else -1
            return settled(replaced(expr, node, sign * whole_part(sign * node.args[0], ctx)), ctx)
    return expr


def step_place(node: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, k: sp.Expr, ctx: Context) -> sp.Expr:
    """Where step k of `node` begins: where a floor becomes k, or a search over a staircase comes to that step of it."""
    if isinstance(node, Crossing):
        return invert(node.args[-1], variable, low, high, replaced(node.args[0], _lone_floor(node), k - 1), ctx)
    return invert(node.args[0], variable, low, high, k, ctx)


def _step_value(node: sp.Expr, k: sp.Expr, ctx: Context) -> sp.Expr:
    if not isinstance(node, Crossing):
        return k
    return step_place(_own_floor(node), _T, node.args[2], node.args[3], k, ctx)


def step_range(node: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> tuple[sp.Expr, sp.Expr]:
    """The first and the last step of `node` on (low, high); for a floor these are its values."""
    if isinstance(node, Crossing):
        return _step_found(node, variable, low, ABOVE, ctx), _step_found(node, variable, high, BELOW, ctx)
    first, last = (_end_value(node.args[0], variable, end, side, ctx) for end, side in ((low, ABOVE), (high, BELOW)))
    return normal(settled(sp.floor(first), ctx), ctx), normal(settled(sp.ceiling(last), ctx), ctx) - 1


def _step_found(search: Crossing, variable: sp.Dummy, point: sp.Expr, side: int, ctx: Context) -> sp.Expr:
    """The step of its staircase that a search finds on one side of `point`."""
    body, own, low, high, level = search.args
    level, end = level.xreplace({variable: point}), low if side == ABOVE else high
    if is_infinite(end) and is_zero(limit(body.xreplace({own: _T}), _T, end, side, ctx) - level, ctx):
        return end
    found = (StrictCrossing if side == ABOVE else Crossing)(body, own, low, high, level)
    return settled(_own_floor(search).xreplace({_T: found}), ctx)


def _own_floor(search: Crossing) -> sp.Expr:
    return steps_of(search.args[0].xreplace({search.args[1]: _T}), _T)[0]


def without_idle_steps(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> sp.Expr:
    """`expr` with the value in place of each step function that does not change on (low, high)."""
    nodes = (
        node for node in steps_of(expr, variable) if isinstance(node, sp.floor) or _is_plain_search(node, variable)
    )
    ranges = {node: step_range(node, variable, low, high, ctx) for node in nodes}
    idle = {node: _step_value(node, first, ctx) for node, (first, last) in ranges.items() if first == last}
    return tidy(expr.xreplace(idle), ctx) if idle else expr


def _is_plain_search(node: sp.Expr, variable: sp.Dummy) -> bool:
    return isinstance(node, Crossing) and symbols_of(node) == {variable} and _lone_floor(node) is not None


def _end_value(expr: sp.Expr, variable: sp.Dummy, end: sp.Expr, side: int, ctx: Context) -> sp.Expr:
    direct = expr.has(Position) or variable in symbols_of(end)
    return expr.xreplace({variable: end}) if direct else limit(expr, variable, end, side, ctx)


def crossing(
    expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, level: sp.Expr, side: int, ctx: Context
) -> sp.Expr:
    """The least point at which `expr` reaches `level`, or from ABOVE the least past which it exceeds it."""
    nodes = steps_of(expr, variable)
    if not all(isinstance(node, sp.floor) for node in nodes):
        if any(_lone_floor(n) is None for n in nodes if isinstance(n, Crossing)):
            return root(expr, variable, low, high, level)
        expr = one_sided(expr, variable, ABOVE)
    elif len(nodes) == 1 and variable not in symbols_of(height := expr.xreplace({nodes[0]: _T})):
        first, last = step_range(nodes[0], variable, low, high, ctx)
        if (index := closed_inverse(height, _T, first, last, level, ctx)) is not None:
            down, up = (sp.floor, sp.ceiling) if index.is_rational_function() else (floors.floor, floors.ceiling)
            whole = down(index) + 1 if side == ABOVE else up(index)
            return step_place(nodes[0], variable, low, high, whole, ctx)
    return root(expr, variable, low, high, level, StrictCrossing if side == ABOVE else Crossing)


@lru_cache(maxsize=1024)
def _search(problem: Crossing) -> sp.Expr:
    """Narrow the interval to one step of each floor in turn; what is left is smooth."""
    body, variable, low, high, level = problem.args
    if level.has(sp.I) or level in (0, 1) and not _is_reached(*problem.args):
        return sp.nan  # SymPy tries 0, 1 and complex numbers for a symbol when it asks whether a formula is constant
    body = body.xreplace({variable: _T})

    def reached(point: sp.Expr) -> bool:
        return holds(settled(replaced(body, _T, point), NOTHING) - level, problem.allowed, NOTHING)

    while nodes := steps_of(body, _T):
        first, last = step_range(nodes[0], _T, low, high, NOTHING)

        def place(k: sp.Expr, node: sp.Expr = nodes[0], a: sp.Expr = low, b: sp.Expr = high) -> sp.Expr:
            return step_place(node, _T, a, b, k, NOTHING)

        k = _last_failing(lambda k: reached(place(k)), first, last)
        low, high = low if k == first else place(k), high if k == last else place(k + 1)
        body = replaced(body, nodes[0], _step_value(nodes[0], k, NOTHING))
    if holds(limit(body, _T, low, ABOVE, NOTHING) - level, problem.allowed, NOTHING):
        return low
    if compare(limit(body, _T, high, BELOW, NOTHING), level, NOTHING) <= 0:
        return high
    return tidy(invert(body, _T, low, high, level, NOTHING), NOTHING)


def _lone_floor(search: Crossing) -> sp.Expr | None:
    """The floor through which alone the body of a search depends on its variable."""
    body, variable = search.args[:2]
    node, *others = steps_of(body, variable)
    return None if others or not isinstance(node, sp.floor) or body.xreplace({node: _STILL}).has(variable) else node


def _last_failing(passes: Callable[[sp.Expr], bool], first: sp.Expr, last: sp.Expr) -> sp.Expr:
    """The last whole k in (first, last] that fails a test which, once passed, stays passed; else `first`."""
    low, high, stride = first, last + 1, 1
    while high - low > 1:
        if is_infinite(low) or is_infinite(high):
            middle = (
                sp.S.Zero
                if is_infinite(low) and is_infinite(high)
                else high - stride
                if is_infinite(low)
                else low + stride
            )
            stride *= 2
            if stride.bit_length() > 4000:
                raise UndecidedError("a level is not reached by any step of a staircase")
        else:
            middle = (low + high) // 2
        low, high = (low, middle) if passes(middle) else (middle, high)
    return low


def integral_over_steps(
    expr: sp.Expr, variable: sp.Dummy, whole: tuple[sp.Expr, sp.Expr], start: sp.Expr, end: sp.Expr, ctx: Context
) -> sp.Expr:
    """The integral from `start` to `end`, which lie in the interval `whole`, as a sum over the steps."""
    expr = one_sided(expr, variable, ABOVE)
    nodes = steps_of(expr, variable)
    if not nodes or isinstance(nodes[0], Crossing) and _lone_floor(nodes[0]) is None:
        primitive = None if nodes or is_infinite(start) or is_infinite(end) else by_rules(expr, variable, *whole, ctx)
        if primitive is None:
            return integral(expr, variable, start, end) if expr != 0 else expr
        return primitive.xreplace({variable: end}) - primitive.xreplace({variable: start})
    if end in (whole[1], variable) and (separate := _term_by_term(expr, variable, whole, start, end, ctx)) is not None:
        return separate
    k = sp.Dummy("k", integer=True)
    first, last = step_range(nodes[0], variable, start, end, ctx)
    if end == variable:  # at a jump either step gives the same integral
        last = step_range(nodes[0], variable, end, end, ctx)[0]
    left, right = (step_place(nodes[0], variable, *whole, index, ctx) for index in (k, k + 1))
    step = expr.xreplace({nodes[0]: _step_value(nodes[0], k, ctx)})

    def over(a: sp.Expr, b: sp.Expr) -> sp.Expr:
        return integral_over_steps(step, variable, whole, a, b, ctx)

    if (last - first).is_Integer and last - first <= _MOST_WRITTEN_OUT:
        indices = [first + j for j in range(last - first + 1)]
        places = [start, *(left.xreplace({k: index}) for index in indices[1:]), end]
        parts = zip(indices, places, places[1:], strict=False)
        return sp.Add(*(integral_over_steps(step.xreplace({k: j}), variable, whole, a, b, ctx) for j, a, b in parts))
    # Whole steps throughout, less what the first and the last of them reach beyond the ends.
    term = tidy(over(left, right), ctx)
    total = closed_sum(term, k, first, last, ctx)
    if total is None and (infinite := _divergence(term, k, first, last, ctx)):
        return infinite
    total = _added_up(term, k, first, last) if total is None else total
    for index, a, b in ((first, left, start), (last, end, right)):
        if not is_infinite(index) and not is_zero((a - b).xreplace({k: index}), ctx):
            total -= over(a, b).xreplace({k: index})
    return total


def _divergence(term: sp.Expr, k: sp.Dummy, first: sp.Expr, last: sp.Expr, ctx: Context) -> sp.Expr:
    """The infinite value of a sum, by the integral test; 0 if it converges, or if that cannot be told."""
    for end, side in () if term.has(Special, sp.sin, sp.cos) else ((last, BELOW), (first, ABOVE)):
        try:
            if is_infinite(end) and (sign := divergence(term, k, end, side, ctx)):
                return sign * sp.oo
        except UndecidedError as question:
            if isinstance(question, Undecided) and not any(symbol.is_Dummy for symbol in symbols_of(question.expr)):
                raise
    return sp.S.Zero


def is_rational_in(term: sp.Expr, k: sp.Dummy) -> bool:
    """Whether `term` is a polynomial in k and in entries of tables, which its program evaluates exactly."""
    kinds = (sp.Add, sp.Mul, sp.Rational, Entry, Table)
    return all(
        isinstance(node, kinds) or node == k or node.is_Pow and node.exp.is_Integer and node.exp > 0
        for node in sp.preorder_traversal(term)
    )


def _added_up(term: sp.Expr, k: sp.Dummy, first: sp.Expr, last: sp.Expr) -> sp.Expr:
    """The sum as a rational number if its terms are, as in a moment of a sample; else left standing."""
    if (last - first).is_Integer and first.is_Integer and is_rational_in(term, k):
        program = compiled(term)
        return as_rational(sum((program({k: fmpq(j)}) for j in range(first, last + 1)), fmpq(0)))
    return summation(term, k, first, last)


def _term_by_term(
    expr: sp.Expr, variable: sp.Dummy, whole: tuple[sp.Expr, sp.Expr], start: sp.Expr, end: sp.Expr, ctx: Context
) -> sp.Expr | None:
    """The integral of a sum whose terms have different steps, or none, if each has a closed and finite one."""
    groups: dict[tuple[sp.Expr, ...], sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(expr, deep=False)):
        groups[steps_of(term, variable)] = groups.get(steps_of(term, variable), 0) + term
    if len(groups) == 1:
        return None
    parts = [integral_over_steps(group, variable, whole, start, end, ctx) for nodes, group in groups.items() if nodes]
    if () in groups:
        smooth = Integrand(groups[()], variable, *(whole if variable in (start, end) else (start, end)), ctx)
        try:
            parts.append(smooth.above() if start == variable else smooth.below() if end == variable else smooth.whole())
        except Undecided as question:  # the sign of a divergence may hang on the level, of which `ctx` knows nothing
            if not any(symbol.is_Dummy for symbol in symbols_of(question.expr)):
                raise
            return None
    return None if any(is_infinite(part) or part.has(sp.Sum, sp.Integral) for part in parts) else sp.Add(*parts)
