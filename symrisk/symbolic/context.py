"""What is assumed of the symbols: facts are added here, and `prover` draws signs from them."""

from collections.abc import Iterable
from functools import lru_cache, reduce

import sympy as sp

from symrisk.errors import UndecidedError
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import factors, linear, product, split_product
from symrisk.symbolic.printing import as_pretty
from symrisk.symbolic.prover import Bound, Prover, in_last_kernel
from symrisk.symbolic.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Sign
from symrisk.symbolic.variables import last_symbol, node_count, seniority, symbols_of

__all__ = [
    "NOTHING",
    "Bound",
    "Context",
    "Contradiction",
    "Undecided",
    "essence",
    "last_symbol",
    "node_count",
    "seniority",
    "symbols_of",
]


class Contradiction(Exception):
    """The conditions cannot all hold."""


class Undecided(UndecidedError):
    """The sign of `expr` is needed, and it may lie in any of `cases`."""

    def __init__(self, expr: sp.Expr, cases: Iterable[Sign]) -> None:
        super().__init__(expr, tuple(cases))
        self.expr, self.cases = self.args

    def __str__(self) -> str:
        options = " or ".join(as_pretty(signs.relation(self.expr, case), unicode=False) for case in self.cases)
        hint = "; pass the one that holds to assuming() or given=" if self.expr.free_symbols else ""
        return f"cannot tell whether {options}{hint}"


class Context(Prover):
    """An immutable set of facts, each the possible signs of an expression. Start from `NOTHING` and add to it."""

    _parent: "Context | None"

    def assume(self, expr: sp.Expr, allowed: Sign) -> "Context":
        """This context, with `expr` known to have one of the `allowed` signs. Raises `Contradiction` if it cannot."""
        return _assume(self, self.reduce(expr), allowed)

    def given(self, conditions: Iterable[sp.Basic]) -> "Context":
        """This context, with inequalities added."""
        return reduce(_given, conditions, self)

    def within(self, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> "Context":
        """This context, with low < variable < high in place of what it knew of that variable."""
        return _within(self, variable, low, high)

    def _learn(self, expr: sp.Expr, allowed: Sign) -> list[tuple[sp.Expr, Sign]]:
        """Record one fact, and return the facts about earlier symbols that it implies."""
        self.facts[expr] = allowed
        parts = in_last_kernel(expr) if allowed != NONZERO else None
        if parts is None or len(parts[1]) != 2 or (slope := self._parent.sign(parts[1][1])) not in (POSITIVE, NEGATIVE):  # type: ignore[union-attr]
            return []
        kernel, (constant, factor) = parts
        bound, allowed = Bound(-constant / factor, not allowed & ZERO), signs.times(allowed, slope)
        if (
            bound.value.is_Rational
            and allowed != ZERO
            and (kernel in self.integers or kernel.is_Symbol and kernel.is_integer)
        ):
            side = 1 if allowed in NONNEGATIVE else -1
            whole = side * (sp.floor(side * bound.value) + 1 if bound.strict else sp.ceiling(side * bound.value))
            bound = Bound(whole, False)
        lower, upper = self._parent.bounds(kernel)  # type: ignore[union-attr]
        implied = []
        if allowed in NONNEGATIVE:
            self._lower[kernel] = (*self._lower.get(kernel, ()), bound)
            implied += [(bound, high) for high in upper]
        if allowed in NONPOSITIVE:
            self._upper[kernel] = (*self._upper.get(kernel, ()), bound)
            implied += [(low, bound) for low in lower]
        return [(b.value - a.value, POSITIVE if a.strict or b.strict else NONNEGATIVE) for a, b in implied]


NOTHING = Context()


@lru_cache(maxsize=4096)
def _within(parent: Context, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> Context:
    if variable in parent._fresh and parent._parent is not None:
        return _within(parent._parent, variable, low, high)
    child = Context(parent)
    child._fresh = frozenset([variable])
    child._lower[variable] = () if low == -sp.oo else (Bound(low, True),)
    child._upper[variable] = () if high == sp.oo else (Bound(high, True),)
    return child


@lru_cache(maxsize=4096)
def _given(parent: Context, condition: sp.Basic) -> Context:
    if condition.rel_op != "==" or not isinstance(condition.lhs, sp.floor) or not symbols_of(condition.lhs):
        return parent.assume(condition.lhs - condition.rhs, signs.OF_RELATION[condition.rel_op])
    child = Context(parent)
    child.integers |= {condition.rhs} if condition.rhs.is_Symbol and condition.lhs.args[0] == condition.rhs else set()
    return child


@lru_cache(maxsize=4096)
def _assume(parent: Context, expr: sp.Expr, allowed: Sign) -> Context:
    before = parent.sign(expr)
    if not before & allowed:
        raise Contradiction
    if before in allowed or not symbols_of(expr):
        return parent
    core, allowed = essence(expr, allowed & before, parent)
    if allowed == ZERO and (solution := _solve(core, parent)):
        return _eliminate(parent, *solution)
    child = Context(parent)
    child._fresh = symbols_of(core).union(parent.values, *map(symbols_of, parent.facts))
    for implied in child._learn(core, allowed) if symbols_of(core) else ():
        child = _assume(child, *implied)
    return child


def essence(expr: sp.Expr, allowed: Sign, ctx: Context) -> tuple[sp.Expr, Sign]:
    """The statement that `expr` has an `allowed` sign, without the factors whose sign is known: 1 - 1/a is a - 1."""
    coefficient, powers = factors(expr, fully=True)
    for base, exponent in list(powers.items()):
        if (own := ctx.sign(product({base: exponent}))) in (POSITIVE, NEGATIVE):
            del powers[base]
            coefficient *= signs.AS_NUMBER[own]
        elif exponent.is_Integer and exponent % 2:
            powers[base] = sp.S.One
    core, allowed = product(powers), signs.times(allowed, ctx.sign(coefficient))
    return essence(core.args[0] - 1, allowed, ctx) if isinstance(core, sp.log) else (core, allowed)


def _solve(expr: sp.Expr, ctx: Context) -> tuple[sp.Symbol, sp.Expr] | None:
    _, powers = split_product(expr)
    expr = next(iter(powers)) if len(powers) == 1 else expr
    for symbol in sorted(symbols_of(expr), key=seniority, reverse=True):
        if (line := linear(expr, symbol)) and ctx.has(line[1], NONZERO):
            return symbol, -line[0] / line[1]
    return None


def _eliminate(parent: Context, symbol: sp.Symbol, value: sp.Expr) -> Context:
    """Start again from nothing, with every fact restated without `symbol`."""
    ctx = Context()
    ctx.integers = parent.integers
    ctx.values = {old: known.subs(symbol, value) for old, known in parent.values.items()} | {symbol: value}
    for expr, allowed in [(symbol, signs.declared(symbol)), *parent.facts.items()]:
        ctx = ctx.assume(expr, allowed)
    return ctx
