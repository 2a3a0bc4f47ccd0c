"""Put a number into a formula without SymPy stalling on it, or losing its digits.

SymPy writes out (3/7)**1000000, factors the base of (1 - 1e-300)**(1/1000), and gives up on a sum that cancels more
than 100 digits. The two functions here hold such numbers as they are; they print as the plain formula.
"""

from typing import Any

import sympy as sp
from flint import arb
from sympy.printing.precedence import PRECEDENCE, precedence

from symrisk.errors import PrecisionError, UndefinedError
from symrisk.numeric.balls import Scope, compiled
from symrisk.numeric.functions import power
from symrisk.numeric.precision import Real, working
from symrisk.special.base import Special

_MOST_BITS = 12_000
"""A longer integer could not even be printed."""
_MOST_FACTORED_BITS = 256
_TRIAL_BITS = 192
_NEAR = sp.Rational(1, 10**9)
_FAR = 100


class _Held(Special):
    """A number that prints as `plain`, and becomes it under `doit`."""

    direction = 0

    def plain(self) -> sp.Expr:
        raise NotImplementedError

    def doit(self, **hints: Any) -> sp.Expr:
        plain = self.plain()
        return plain.func(*plain.args).doit(**hints) if plain.args else plain

    def _sympystr(self, printer: Any) -> str:
        return printer._print(self.plain())

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = printer._print(self.plain())
        text = rf"\left({text}\right)" if exp is not None or self.plain().is_Add else text
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        return printer._print(self.plain())

    def _mpmathcode(self, printer: Any) -> str:
        return f"({printer._print(self.plain())})"

    _pythoncode = _numpycode = _mpmathcode


class held_power(_Held):
    """A power of a positive quantity whose rational factor is too long to write out."""

    bounds = (sp.S.Zero, sp.oo)
    precedence = PRECEDENCE["Pow"]

    @staticmethod
    def _ball(base: Real, exponent: Real) -> Real:
        return power(base, exponent)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        base, exponent = self.args
        return self * (exponent / base if argindex == 1 else sp.log(base))

    def plain(self) -> sp.Expr:
        return sp.Pow(*self.args, evaluate=False)


class held(_Held):
    """A number whose digits SymPy's own `evalf` would lose."""

    @property
    def precedence(self) -> int:
        return precedence(self.args[0])

    @staticmethod
    def _ball(value: Real) -> Real:
        return value

    def plain(self) -> sp.Expr:
        return self.args[0]


def at_number(formula: sp.Expr, variable: sp.Symbol, value: sp.Rational) -> sp.Expr:
    """`formula` at a rational value of its variable."""
    remote = abs(value) > _FAR or 0 < min(abs(value), abs(1 - value)) < _NEAR or value.q.bit_length() > _TRIAL_BITS
    scope: Scope = {}
    done = {variable: value}

    def put(node: sp.Basic) -> sp.Basic:
        if node not in done and not node.is_Atom:
            if isinstance(node, sp.Piecewise):
                done[node] = node.subs(variable, value)
            elif not (node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sp.Function)):
                done[node] = node.xreplace({variable: value})
            elif (args := tuple(map(put, node.args))) == node.args:
                done[node] = node
            elif node.is_Pow:
                done[node] = power_of(*args)
            elif isinstance(node, sp.floor | sp.ceiling) and args[0].is_number and not args[0].is_Rational:
                done[node] = node.func(*args, evaluate=False)  # SymPy would round a near miss; `steps.settled` decides
            else:
                built = node.func(*args)
                done[node] = held(built) if remote and _is_fragile(built, scope) else built
        return done.get(node, node)

    return put(formula)


def power_of(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """base**exponent, held if its rational factor would take long to write out."""
    return held_power(base, exponent) if _is_long_power(base, exponent) else base**exponent


def _is_long_power(base: sp.Expr, exponent: sp.Expr) -> bool:
    """Whether SymPy would make very long integers, or factor long ones, to write this power of a positive number."""
    number = base.as_coeff_Mul(rational=True)[0]
    if not exponent.is_Rational or abs(exponent) == 1 or number <= 0:
        return False
    bits = max(number.p.bit_length(), number.q.bit_length()) - 1
    if not base.is_number:
        return abs(exponent) > _FAR and bits > 0
    if exponent.is_Integer:
        return abs(exponent) > _FAR and bits * abs(exponent) > _MOST_BITS
    long = bits > _MOST_FACTORED_BITS or bits * max(abs(exponent), exponent.q) > _MOST_BITS
    return long and not (base.is_Rational and abs(exponent) < _FAR and _is_perfect_power(base, exponent.q))


def _is_perfect_power(number: sp.Rational, degree: int) -> bool:
    return all(sp.integer_nthroot(part, degree)[1] for part in (number.p, number.q))


def _is_fragile(node: sp.Expr, scope: Scope) -> bool:
    """Whether a sum cancels, or a function that SymPy evaluates is badly conditioned there."""
    exposed = node.is_Add or isinstance(node, sp.Function) and not isinstance(node, Special | sp.exp | sp.floor)
    if node.is_Mul:  # what SymPy makes of a function at once, such as -Ei(z)
        return any(_is_fragile(arg, scope) for arg in node.args)
    if not exposed or node.free_symbols or node.has(sp.Integral, sp.Sum, sp.oo, -sp.oo):
        return False
    try:
        with working(_TRIAL_BITS):
            values = [arb(compiled(arg)(scope)) for arg in node.args]
            if node.is_Add:
                return sum(values, arb(0)).rel_accuracy_bits() < _TRIAL_BITS // 3
            if isinstance(node, sp.log):
                return not abs(values[0] - 1) > float(_NEAR)
            whole = arb(compiled(node)(scope))
            return not abs(values[-1]) < _FAR or whole.rel_accuracy_bits() < _TRIAL_BITS - 40
    except (UndefinedError, PrecisionError):
        return False
