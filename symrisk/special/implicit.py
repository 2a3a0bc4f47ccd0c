"""The forms of last resort: the root of a monotone equation, and the unevaluated integral or sum."""

import pickle
from collections.abc import Callable
from functools import cached_property, lru_cache
from itertools import chain, count
from typing import Any

import mpmath
import sympy as sp
from sympy.printing.pretty.stringpict import prettyForm

from symrisk.errors import SymriskError
from symrisk.numeric.balls import Program, bound, compiled
from symrisk.numeric.roots import increasing_root
from symrisk.special.base import Certified, at_mpmath_precision, from_mpmath

_FEW_TERMS = 8


class Bound(sp.Symbol):
    """The variable of a root or an integral. It prints as a plain letter, yet equals no symbol of the user's."""

    __slots__ = ()


def _fresh(*parts: sp.Expr, letters: str = "tuvw") -> Bound:
    taken = {symbol.name for part in parts for symbol in part.atoms(sp.Symbol) if not symbol.is_Dummy}
    names = chain(letters, (f"{letters[0]}{k}" for k in count(1)))
    return Bound(next(name for name in names if name not in taken), real=True)


def root(
    body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, level: sp.Expr, kind: type["Root"] | None = None
) -> sp.Expr:
    """The value of `variable` in (low, high) at which `body`, increasing there, equals `level`."""
    fresh = _fresh(body, low, high, level)
    return (kind or Root)(body.xreplace({variable: fresh}), fresh, low, high, level)


def integral(body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The unevaluated integral of `body`, with its constant factor in front."""
    constant, rest = body.as_independent(variable, as_Add=False)
    fresh = _fresh(body, low, high)
    return constant * Quadrature(rest.xreplace({variable: fresh}), (fresh, low, high))


def summation(term: sp.Expr, variable: sp.Symbol, first: sp.Expr, last: sp.Expr) -> sp.Expr:
    """The unevaluated sum of `term` over the integers from `first` to `last`."""
    fresh = _fresh(term, first, last, letters="kjim")
    return Summation(term.xreplace({variable: fresh}), (fresh, first, last))


class Standalone(Certified):
    """Mixin for a class that binds a variable: `lambdify` evaluates it through symrisk, one point at a time."""

    def _code(self, printer: Any) -> tuple[str, str]:
        symbols = sorted(self.free_symbols, key=sp.default_sort_key)
        places = [sp.Symbol(f"argument{k}") for k in range(len(symbols))]
        data = pickle.dumps((sp.Basic.xreplace(self, dict(zip(symbols, places, strict=True))), places))
        lookup = printer._module_format(f"{__name__}.standalone_function")
        return f"{lookup}({data!r})", ", ".join(map(printer._print, symbols))

    def _mpmathcode(self, printer: Any) -> str:
        return "{}({})".format(*self._code(printer))

    def _numpycode(self, printer: Any) -> str:
        function, arguments = self._code(printer)
        return f"{printer._module_format('numpy.vectorize')}({function}, otypes=[float])({arguments})"


@lru_cache(maxsize=64)
def standalone_function(data: bytes) -> Callable[..., mpmath.mpf]:
    """The function behind the code that `Standalone` writes. It gives NaN where there is no value, as NumPy does."""
    expr, places = pickle.loads(data)

    def function(*values: Any) -> mpmath.mpf:
        try:
            return at_mpmath_precision(expr.xreplace(dict(zip(places, map(from_mpmath, values), strict=True))))
        except SymriskError:
            return mpmath.nan

    return function


class Root(Standalone, sp.Expr):
    """Root(body, t, low, high, level) is the t in (low, high) at which `body`, increasing in t, equals `level`."""

    is_commutative = True

    def __new__(cls, body: Any, variable: Any, low: Any, high: Any, level: Any) -> sp.Expr:
        return sp.Expr.__new__(cls, *(sp.sympify(arg, strict=True) for arg in (body, variable, low, high, level)))

    @property
    def free_symbols(self) -> set[sp.Symbol]:  # type: ignore[override]
        return set(self._free)

    @cached_property
    def _free(self) -> set[sp.Symbol]:
        """SymPy asks at every operation, and the body may be long."""
        body, variable, *rest = self.args
        return (body.free_symbols - {variable}).union(*(part.free_symbols for part in rest))

    @property
    def bound_symbols(self) -> list[sp.Symbol]:
        return [self.args[1]]

    @property
    def is_number(self) -> bool:
        return not self._free

    @property
    def bounds(self) -> tuple[sp.Expr, sp.Expr]:
        return self.args[2], self.args[3]

    def _eval_is_extended_real(self) -> bool:
        return True

    def _eval_is_finite(self) -> bool:
        return True

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        body, variable, *rest = self.args
        if variable in old.free_symbols:
            return self.func(body, variable, *(part._subs(old, new) for part in rest))
        return None

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        body, variable, _, _, level = self.args
        return (level.diff(symbol) - body.diff(symbol).subs(variable, self)) / body.diff(variable).subs(variable, self)

    def _eval_simplify(self, **_: object) -> sp.Expr:
        return self

    def _compile(self) -> Program:
        body, variable, *rest = self.args
        function, (low, high, level) = bound(body, variable), map(compiled, rest)
        return lambda scope: increasing_root(function(scope), level(scope), low(scope), high(scope))

    def equation(self) -> sp.Eq:
        """The equation as it is printed, with the minus signs off a negated one."""
        body, *_, level = self.args
        flip = -1 if body.could_extract_minus_sign() and body.is_Mul else 1
        return sp.Eq(flip * body, flip * level, evaluate=False)

    def _latex(self, printer: Any) -> str:
        variable, low, high = map(printer._print, self.args[1:4])
        equation = printer._print(self.equation())
        return rf"\operatorname*{{root}}_{{{low} < {variable} < {high}}}\left[{equation}\right]"

    def _pretty(self, printer: Any) -> prettyForm:
        within = sp.Contains(self.args[1], sp.Interval.open(*self.bounds), evaluate=False)
        return printer._helper_print_function(self.func, (self.equation(), within), func_name="root")


class Quadrature(Standalone, sp.Integral):
    """A definite integral whose `evalf` uses symrisk's quadrature, which SymPy's own can fall silently short of."""

    def __new__(cls, function: Any, *limits: Any, **options: Any) -> sp.Expr:
        if len(limits) == 1 and len(limits[0]) == 3 and limits[0][1] == limits[0][2]:
            return sp.S.Zero
        return sp.Integral.__new__(cls, function, *limits, **options)

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        if len(self.limits) != 1:
            return super()._eval_derivative(symbol)
        variable, low, high = self.limits[0]
        inside = self.function.diff(symbol) if symbol != variable else sp.S.Zero
        total = self.func(inside, self.limits[0]) if inside != 0 else sp.S.Zero
        for end, sign in ((high, 1), (low, -1)):
            if symbol in end.free_symbols:
                total += sign * self.function.subs(variable, end) * end.diff(symbol)
        return total

    def _eval_simplify(self, **_: object) -> sp.Expr:
        return self

    def _eval_is_zero(self) -> None:
        return None

    def doit(self, **_: object) -> sp.Expr:
        """Itself: `integrate` has been tried, and what it returns unchecked may be wrong."""
        return self


class Summation(Standalone, sp.Sum):
    """A sum over a range of integers, empty if the range is, whose `evalf` adds its terms in ball arithmetic."""

    def __new__(cls, term: Any, *limits: Any, **options: Any) -> sp.Expr:
        if len(limits) == 1 and len(limits[0]) == 3:
            index, first, last = map(sp.S, limits[0])
            if first.is_Integer and last.is_Integer and last - first < _FEW_TERMS:
                return sp.Add(*(term.subs(index, k) for k in range(first, last + 1)))
        return sp.Sum.__new__(cls, term, *limits, **options)

    def _eval_simplify(self, **_: object) -> sp.Expr:
        return self

    def _eval_is_zero(self) -> None:
        return None
