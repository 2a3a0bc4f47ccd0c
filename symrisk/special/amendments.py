"""Two repairs to SymPy itself, made on import, without which a formula goes wrong once it is in the user's hands.

Neither changes a result that was right. They cannot be subclasses, since those would not equal the user's own formulas.
"""

import copyreg
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import sympy as sp
from flint import arb
from sympy.core.evalf import evalf_table

from symrisk.errors import SymriskError
from symrisk.numeric.value import as_float, is_estimated, refinements

Evaluator = Callable[[sp.Expr, int, dict], tuple]
_SPARE_BITS = 3_000


def _through_balls(expr: sp.Expr, prec: int) -> tuple | None:
    """The value of an exact real number in the form that SymPy's `evalf` passes around, if balls give it."""
    if not expr.is_number or expr.has(sp.Float, sp.I) or is_estimated(expr):
        return None
    with suppress(SymriskError, TypeError):
        for ball in refinements(expr, prec, spare=_SPARE_BITS):
            if isinstance(ball, arb) and ball.is_finite() and not ball.contains(0) and ball.rel_accuracy_bits() > prec:
                return as_float(ball, prec)._mpf_, None, prec, None
    return None


def _sensitive(own: Evaluator | None) -> Evaluator:
    """SymPy gives 0 for the logarithm of 1 - 1e-300, and any sign for a tangent that near its pole."""

    def evaluate(expr: sp.Expr, prec: int, options: dict) -> tuple:
        if (found := _through_balls(expr, prec)) is not None:
            return found
        if own is None:
            raise KeyError(type(expr))  # which sends SymPy on to the class's own method
        return own(expr, prec, options)

    return evaluate


def _cancelling(own: Evaluator) -> Evaluator:
    """SymPy gives up on a sum that cancels more than 100 digits."""

    def evaluate(expr: sp.Expr, prec: int, options: dict) -> tuple:
        found = own(expr, prec, options)
        is_poor = isinstance(found, tuple) and found[1] is None and found[2] is not None and found[2] < prec
        return is_poor and _through_balls(expr, prec) or found

    return evaluate


def amend() -> None:
    """Make `evalf` right in far tails, and `pickle` keep a `Piecewise` as it is written."""
    for function in (sp.log, sp.tan, sp.cot):
        evalf_table[function] = _sensitive(evalf_table.get(function))
    evalf_table[sp.Add] = _cancelling(evalf_table[sp.Add])
    copyreg.pickle(sp.Piecewise, lambda formula: (partial(sp.Piecewise, evaluate=False), formula.args))
