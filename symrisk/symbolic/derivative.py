"""The derivative. SymPy's `diff` gives the same, but spends most of its time asking about assumptions."""

from functools import lru_cache

import sympy as sp

from symrisk.symbolic.context import symbols_of


@lru_cache(maxsize=16384)
def derivative(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """d expr / d variable."""
    if variable not in symbols_of(expr):
        return sp.S.Zero
    if expr.is_Symbol:
        return sp.S.One
    args = expr.args
    if expr.is_Add:
        return sp.Add(*(derivative(arg, variable) for arg in args))
    moving = [k for k, arg in enumerate(args) if variable in symbols_of(arg)]
    if expr.is_Mul:
        return sp.Add(*(sp.Mul(*args[:k], derivative(args[k], variable), *args[k + 1 :]) for k in moving))
    if expr.is_Pow:
        base, exponent = args
        by_base = exponent * base ** (exponent - 1) * derivative(base, variable) if 0 in moving else sp.S.Zero
        return by_base + (expr * sp.log(base) * derivative(exponent, variable) if 1 in moving else 0)
    if type(expr)._eval_derivative is sp.Function._eval_derivative:
        return sp.Add(*(expr.fdiff(k + 1) * derivative(args[k], variable) for k in moving))
    return expr.diff(variable)
