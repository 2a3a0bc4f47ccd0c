"""The symbols of a formula, their order, and its count of nodes."""

from functools import lru_cache

import sympy as sp


@lru_cache(maxsize=32768)
def symbols_of(expr: sp.Basic) -> frozenset[sp.Symbol]:
    """`free_symbols`, remembered."""
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        return frozenset().union(*map(symbols_of, expr.args))
    return frozenset(expr.free_symbols)


@lru_cache(maxsize=32768)
def node_count(expr: sp.Basic) -> int:
    """The count of nodes in a formula."""
    return 1 + sum(map(node_count, expr.args))


def seniority(symbol: sp.Symbol) -> tuple:
    """The order of symbols: the bounds of each are written in earlier ones.

    The user's come first, then internal variables by age, and last those of integration, which are named u.
    """
    return (1 + (symbol.name == "u"), symbol.dummy_index) if symbol.is_Dummy else (0, symbol.name)


def last_symbol(expr: sp.Expr) -> sp.Symbol:
    """The symbol of `expr` on which the bounds of none of its others depend."""
    return max(symbols_of(expr), key=seniority)
