"""Every kind of number and formula that a user may pass, as an exact SymPy object."""

import fractions
import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from symrisk.errors import InvalidInputError, PrecisionError, UndefinedError, warn
from symrisk.numeric.balls import ball_at
from symrisk.numeric.value import Value, is_estimated
from symrisk.symbolic.text import MOST_DIGITS, parse

_SUSPICIOUS_DIGITS = 16
_LARGEST_BINARY_EXPONENT = 10**7


def binary64(number: float) -> sp.Rational:
    """The exact value of the double nearest to `number`: binary64(0.1) is 3602879701896397/2**55, not 1/10."""
    try:
        value = exact(number, "the number") if not isinstance(number, float) else None
        double = (
            number if value is None else float(fractions.Fraction(value.p, value.q) if value.is_Rational else value)
        )
    except (TypeError, OverflowError):
        raise InvalidInputError(f"binary64 needs a number within the range of doubles, not {number}") from None
    if not math.isfinite(double):
        raise InvalidInputError(f"binary64 needs a finite number, not {number}")
    return sp.Rational(*double.as_integer_ratio())


def exact(value: Any, name: str, symbols: Iterable[sp.Symbol] = (), *, suspect: bool = False) -> sp.Expr:
    """`value` as a real, exact expression. It may be infinite. `name` says in an error what it stands for.

    Names in text refer to `symbols`. If `suspect`, a float that needs 16 digits or more gets a warning.
    """
    expr = _converted(value, name, symbols, suspect)
    if expr.is_Rational:
        return expr
    if not isinstance(expr, sp.Expr) or expr.is_Matrix:
        raise InvalidInputError(f"{name} must be a number or a formula, not {value}")
    expr = without_floats(expr)
    if _is_undefined(expr) or expr.has(sp.I) and not expr.has(sp.polylog) or is_not_real(expr):
        raise InvalidInputError(f"{name} must be real, not {value}")
    if any(symbol.is_extended_real is False for symbol in expr.free_symbols):
        raise InvalidInputError(f"{name} must be real, but a symbol in {value} is declared not to be")
    if expr.has(AppliedUndef, sp.Derivative):
        raise InvalidInputError(f"{name} must be an explicit formula, with no unknown function in it: {value}")
    return expr


def finite(value: Any, name: str, symbols: Iterable[sp.Symbol] = (), *, suspect: bool = False) -> sp.Expr:
    """As `exact`, but infinity is refused."""
    expr = exact(value, name, symbols, suspect=suspect)
    if expr in (sp.oo, -sp.oo):
        raise InvalidInputError(f"{name} must be finite, not {value}")
    return expr


def variable(value: Any, symbols: Iterable[sp.Symbol] = ()) -> sp.Symbol:
    """The symbol that a formula is written in."""
    symbol = parse(value, symbols) if isinstance(value, str) else value
    if not isinstance(symbol, sp.Symbol):
        raise InvalidInputError(f"the variable must be a symbol, not {value!r}")
    return symbol


def formula(expr: Any, symbol: Any, name: str, symbols: Iterable[sp.Symbol] = ()) -> tuple[sp.Expr, sp.Symbol]:
    """A formula and its variable, either of which may be text."""
    own = variable(symbol, [*symbols, *(expr.free_symbols if isinstance(expr, sp.Basic) else ())])
    value = exact(expr, name, [*symbols, own])
    if any(other.name == own.name and other != own for other in value.free_symbols):
        raise InvalidInputError(f"{name} has another symbol named {own}, with other assumptions than the variable")
    return value, own


def conditions(given: Any, symbols: Iterable[sp.Symbol] = ()) -> tuple[sp.Basic, ...]:
    """One inequality or several, as SymPy objects or text, as a tuple of relations."""
    found: list[sp.Basic] = []
    for item in [given] if isinstance(given, str | sp.Basic | bool) or not isinstance(given, Iterable) else given:
        value = parse(item, symbols) if isinstance(item, str) else item
        if isinstance(value, list | tuple | sp.And):
            found += conditions(value.args if isinstance(value, sp.And) else value, symbols)
        elif isinstance(value, sp.Rel):
            sides = (exact(side, "a side of a condition") for side in value.args)
            found.append(sp.Rel(*sides, value.rel_op, evaluate=False))
        elif value is False or value is sp.false:
            raise InvalidInputError("a condition is False, so nothing satisfies it")
        elif value is not True and value is not sp.true:
            raise InvalidInputError(f"a condition must be an inequality such as a > 1, not {item}")
    return tuple(dict.fromkeys(found))


def interval(value: Any, name: str, symbols: Iterable[sp.Symbol] = ()) -> tuple[sp.Expr, sp.Expr]:
    """The ends of a SymPy interval, a one-point set, or a pair. None is the whole line."""
    if value is None or value is sp.S.Reals:
        return -sp.oo, sp.oo
    ends = parse(value, symbols) if isinstance(value, str) else value
    if isinstance(ends, sp.Interval) or isinstance(ends, sp.FiniteSet) and len(ends) == 1:
        ends = ends.args[:2] if isinstance(ends, sp.Interval) else ends.args * 2
    if not isinstance(ends, tuple | list | sp.Tuple) or len(ends) != 2:
        raise InvalidInputError(f"{name} must be an interval that is not empty, or a pair (low, high), not {value}")
    return exact(ends[0], f"the lower end of {name}", symbols), exact(ends[1], f"the upper end of {name}", symbols)


def without_floats(expr: sp.Basic) -> sp.Basic:
    """`expr` with each SymPy `Float` replaced by the decimal that it prints."""
    floats = expr.atoms(sp.Float)
    return expr.xreplace({f: _decimal(Decimal(str(f)), "a float") for f in floats}) if floats else expr


def _converted(value: Any, name: str, symbols: Iterable[sp.Symbol], suspect: bool) -> sp.Basic:
    if isinstance(value, sp.Basic):
        return value
    if isinstance(value, str):
        found = parse(value, symbols)
        if isinstance(found, sp.Basic):
            return found
    elif isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    elif isinstance(value, Decimal):
        return _decimal(value, name)
    elif isinstance(value, Value):
        return _decimal(Decimal(str(value).replace("oo", "inf")), name)
    elif hasattr(value, "_mpf_"):
        return _binary(value, name)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        # str gives the shortest decimal that returns the float at its own width, for NumPy's kinds too.
        decimal = Decimal(str(value))
        if suspect and decimal.is_finite() and len(decimal.normalize().as_tuple().digits) >= _SUSPICIOUS_DIGITS:
            _warn_of_rounding(value, name)
        return _decimal(decimal, name)
    elif getattr(value, "shape", None) == () and hasattr(value, "__getitem__") and type(value[()]) is not type(value):
        return _converted(value[()], name, symbols, suspect)
    raise InvalidInputError(f"{name} must be a number or a formula, not {value!r}")


def _decimal(value: Decimal, name: str) -> sp.Expr:
    if value.is_nan():
        raise InvalidInputError(f"{name} must be a number, not NaN")
    if value.is_infinite():
        return sp.oo if value > 0 else -sp.oo
    if value and abs(value.adjusted()) > MOST_DIGITS:
        raise InvalidInputError(f"{name} may have at most {MOST_DIGITS} digits, and {value} has more")
    return sp.Rational(*value.as_integer_ratio())


def _binary(value: Any, name: str) -> sp.Expr:
    if not mpmath.isfinite(value):
        return _decimal(Decimal(float(value)), name)
    sign, mantissa, exponent, _ = value._mpf_
    if abs(exponent) > _LARGEST_BINARY_EXPONENT:
        raise InvalidInputError(f"{name} has too large an exponent to be written exactly: {value}")
    return (-1) ** sign * sp.Integer(int(mantissa)) * sp.Integer(2) ** int(exponent)


def _warn_of_rounding(value: Any, name: str) -> None:
    near = fractions.Fraction(float(value)).limit_denominator(10**6)
    meant = near if math.isclose(near, value, rel_tol=1e-14) else value
    warn(
        f"{name} is the float {value}, and is read as exactly that decimal; for an exact value pass text, such as "
        f'"{meant}", or use sr.binary64({value}) for the double itself'
    )


def _is_undefined(expr: sp.Basic) -> bool:
    """A branch of a `Piecewise` may be, as in 1 over a density: the formula then just has no value there."""
    if isinstance(expr, sp.Piecewise):
        return all(_is_undefined(value) for value, _ in expr.args)
    return expr in (sp.nan, sp.zoo) or any(map(_is_undefined, expr.args))


def is_not_real(expr: sp.Expr) -> bool:
    """Whether `expr` is a number that is certainly not real, such as (-8)**(1/3)."""
    if not expr.is_number or expr.is_Atom or is_estimated(expr):
        return False
    try:
        ball_at(expr, 64)
    except UndefinedError:
        return True
    except PrecisionError:
        pass
    return False
