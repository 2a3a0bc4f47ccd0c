"""Formulas evaluated by mpmath alone, to judge verdicts and witnesses by another route."""

import mpmath
import sympy as sp

DIGITS = 130
RELATIONS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


def real_value(expr, point):
    """The value at an exact point, or None if any part of the formula is not a finite real number there."""
    with mpmath.workdps(DIGITS):
        try:
            return _value(sp.sympify(expr), point)
        except (ArithmeticError, ValueError):
            return None


def _value(expr, point):
    if expr.is_Symbol:
        return _value(sp.sympify(point[expr]), {})
    if expr.is_Atom or isinstance(expr, sp.CRootOf) or type(expr).__name__ == "Root":
        found = mpmath.mpmathify(expr.evalf(DIGITS + 10)._to_mpmath(mpmath.mp.prec + 30))
    else:
        args = [_value(arg, point) for arg in expr.args]
        if max(map(abs, args)) > 10**6 and (isinstance(expr, sp.exp) or expr.is_Pow and abs(args[1]) > 10**6):
            raise OverflowError
        found = _FUNCTIONS.get(type(expr), getattr(mpmath, type(expr).__name__, None))(*args)
    if not isinstance(found, mpmath.mpf) or not mpmath.isfinite(found):
        raise ValueError(expr)
    return found


_FUNCTIONS = {
    sp.Add: lambda *args: _chopped(mpmath.fsum(args), max(map(abs, args))),
    sp.Mul: lambda *args: mpmath.fprod(args),
    sp.Pow: mpmath.power,
    sp.Abs: abs,
    sp.Max: max,
    sp.Min: min,
    sp.ceiling: mpmath.ceil,
}


def _chopped(total, largest):
    return total if abs(total) > largest * mpmath.mpf(10) ** (15 - DIGITS) else mpmath.mpf(0)


def sign_at(expr, point):
    """-1, 0 or 1, or None where the formula has no real value."""
    value = real_value(expr, point)
    return None if value is None else int(mpmath.sign(value))


def holds_at(left, relation, right, point):
    """Whether a claim holds at a point; None where a side has no real value."""
    sign = sign_at(sp.Add(left, sp.Mul(-1, right, evaluate=False), evaluate=False), point)
    return None if sign is None else sign in RELATIONS[relation]


def random_formula(draw, symbols, depth):
    """A formula that is apt to have kinks, poles and gaps in its domain."""
    if depth == 0:
        return draw.choice([*symbols, *symbols, sp.Rational(draw.randint(-3, 4), draw.choice((1, 1, 2)))])
    a, b = (random_formula(draw, symbols, draw.randrange(depth)) for _ in range(2))
    binary = (lambda: a + b, lambda: a - b, lambda: a * b, lambda: a / b, lambda: a**b, lambda: a**2 - b)
    unary = (sp.exp, sp.log, sp.sqrt, sp.atan, sp.tanh, sp.erf, sp.asin, sp.sin, sp.Abs, sp.floor)
    found = draw.choice(binary)() if draw.random() < 0.6 else draw.choice(unary)(a)
    plain = not found.has(sp.I, sp.nan, sp.zoo, sp.re, sp.im, sp.arg, sp.oo, -sp.oo)
    return found if plain and (found.free_symbols or real_value(found, {}) is not None) else symbols[0]
