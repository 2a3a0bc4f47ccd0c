"""What every special function shares: right digits from `evalf`, printing, and code for `lambdify`."""

from collections.abc import Callable
from typing import Any, ClassVar

import mpmath
import sympy as sp
from sympy.printing.pretty.stringpict import prettyForm

from symrisk.errors import PrecisionError, UndefinedError
from symrisk.numeric.value import as_float, enclose


class Certified:
    """Mixin for a SymPy class whose `evalf` goes through ball arithmetic on the exact arguments."""

    free_symbols: set[sp.Symbol]

    def _pythoncode(self: Any, printer: Any) -> str:
        return f"float({self._mpmathcode(printer)})"

    def _eval_evalf(self, prec: int) -> sp.Float | None:
        if self.free_symbols:
            return None
        try:
            return as_float(enclose(self, max(prec + 4, 64)), prec)
        except (UndefinedError, PrecisionError):  # SymPy's way is to leave it unevaluated; printing relies on that
            return None


def at_mpmath_precision(number: sp.Expr) -> mpmath.mpf:
    """A SymPy number as an `mpf` at mpmath's working precision."""
    return +as_float(enclose(number, mpmath.mp.prec + 12), mpmath.mp.prec + 8)._to_mpmath(mpmath.mp.prec + 8)


def from_mpmath(value: Any) -> sp.Expr:
    """The exact value of a number that code made by `lambdify` passes in."""
    value = mpmath.mpmathify(value)
    if not mpmath.isfinite(value):
        return sp.sympify(value)
    return sp.Rational(*map(int, mpmath.libmp.to_rational(value._mpf_)))


def special_function(name: str) -> Callable[..., mpmath.mpf]:
    """The mpmath version of the special function of that name. Code made by `lambdify` calls this."""
    function = Special.named[name]
    return lambda *args: at_mpmath_precision(function(*map(from_mpmath, args)))


class Special(Certified, sp.Function):
    """A real function whose last argument is the main one; the others are its parameters."""

    named: ClassVar[dict[str, type["Special"]]] = {}
    """Every special function, by the name that it prints with and that text may use."""

    symbol: ClassVar[tuple[str, str]]
    """Its name in LaTeX and in Unicode."""
    scipy: ClassVar[str | None] = None
    """Its name in `scipy.special`, which takes the arguments in the same order, if it is there."""
    bounds: ClassVar[tuple[sp.Expr, sp.Expr]] = (-sp.oo, sp.oo)
    """The range of its values."""
    direction: ClassVar[int] = 1
    """1 if it increases with its main argument, -1 if it decreases, 0 if neither."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "symbol" in vars(cls):
            Special.named[cls.__name__] = cls

    def slope(self) -> sp.Expr:
        """The derivative in the main argument."""
        raise NotImplementedError

    def solved(self, value: sp.Expr) -> sp.Expr | None:
        """The main argument at which the function takes `value`, if that has a name."""
        return None

    def asymptote(self, at: sp.Expr) -> sp.Expr | None:
        """An elementary function that differs from this by o(1), if it is unbounded as its argument tends to `at`."""
        return None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.slope() if argindex == len(self.args) else super().fdiff(argindex)

    def _eval_is_extended_real(self) -> bool | None:
        return True if self.is_number else None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = self.symbol[0] + r"\left(" + ", ".join(map(printer._print, self.args)) + r"\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pretty(self, printer: Any) -> prettyForm:
        name = self.symbol[1] if printer._use_unicode else type(self).__name__
        return printer._helper_print_function(self.func, self.args, func_name=name)

    def _mpmathcode(self, printer: Any) -> str:
        lookup = printer._module_format(f"{__name__}.special_function")
        return f"{lookup}({type(self).__name__!r})({', '.join(map(printer._print, self.args))})"

    def _numpycode(self, printer: Any) -> str:
        if self.scipy is None:
            lookup = printer._module_format(f"{__name__}.special_function")
            function = f"{printer._module_format('numpy.vectorize')}({lookup}({type(self).__name__!r}), otypes='d')"
        else:
            function = printer._module_format(f"scipy.special.{self.scipy}")
        return f"{function}({', '.join(map(printer._print, self.args))})"


def subscripted(function: Special, printer: Any, exp: str | None = None) -> str:
    """LaTeX for a function whose one parameter is set as a subscript."""
    parameter, z = map(printer._print, function.args)
    text = rf"{function.symbol[0]}_{{{parameter}}}\left({z}\right)"
    return text if exp is None else f"{text}^{{{exp}}}"


class Probability(Special):
    """A distribution or survival function, whose complement is a function of the same kind."""

    bounds = (sp.S.Zero, sp.S.One)

    def complement(self) -> sp.Expr:
        """1 minus this, written without the subtraction."""
        raise NotImplementedError


class Inverse(Special):
    """The inverse of a `Probability` in its main argument."""

    forward: ClassVar[type[Probability]]

    def solved(self, value: sp.Expr) -> sp.Expr:
        return self.forward(*self.args[:-1], value)

    def slope(self) -> sp.Expr:
        return 1 / self.forward(*self.args[:-1], self, evaluate=False).slope()

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex == len(self.args):
            return self.slope()
        return -self.forward(*self.args[:-1], self, evaluate=False).fdiff(argindex) * self.slope()


def complement_is_shorter(level: sp.Expr) -> bool:
    """Whether 1 - level is the better way to write a level: it drops a subtraction, or a long run of nines."""
    if level.is_Rational:
        return 0 < 1 - level < sp.Rational(1, 10**6)
    return level.is_Add and level.args[0] is sp.S.One and len(level.args) == 2
