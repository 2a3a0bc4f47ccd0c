"""Compile a SymPy expression into a function on balls.

A class that SymPy lacks joins in by one of two methods: `_ball(*values)`, a static method on the values of its
arguments, or `_compile()`, which returns a `Program` and suits a class that binds a variable.
"""

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import sympy as sp
from flint import arb, fmpq, fmpq_poly
from sympy.core.logic import fuzzy_and, fuzzy_or

from symrisk.errors import InvalidInputError, PrecisionError, UndefinedError
from symrisk.numeric.functions import BALL_FUNCTIONS, CONSTANTS
from symrisk.numeric.precision import NAN, Real, working
from symrisk.numeric.quadrature import Function, integral
from symrisk.numeric.summation import summation

Scope: TypeAlias = dict[Any, Real]
"""The values of symbols at one point and one precision; shared subexpressions are remembered in it too."""
Program: TypeAlias = Callable[[Scope], Real]

_LONGEST_WHOLE_SUM = 20_000
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_COMPARISONS |= {"==": operator.eq, "!=": operator.ne}


def rational(number: sp.Rational) -> fmpq:
    """A SymPy rational as python-flint's."""
    return fmpq(number.p, number.q)


def as_rational(number: fmpq) -> sp.Rational:
    """A python-flint rational as SymPy's."""
    return sp.Rational(int(number.p), int(number.q))


@lru_cache(maxsize=8192)
def compiled(expr: sp.Basic) -> Program:
    """The program that encloses `expr` at the working precision. A NaN ball means that more precision is needed."""
    if expr.is_Rational or expr.is_Float:
        value = rational(sp.Rational(expr))
        return lambda scope: value
    if expr.is_Symbol:
        return operator.itemgetter(expr)
    if expr in CONSTANTS:
        constant = CONSTANTS[expr]
        return lambda scope: constant()
    if expr.is_Add or expr.is_Mul:
        return _arithmetic(expr)
    program = _operation(expr)
    key = object()

    def remembered(scope: Scope) -> Real:
        if key not in scope:
            scope[key] = program(scope)
        return scope[key]

    return remembered


def ball_at(expr: sp.Basic, bits: int, scope: Scope | None = None) -> Real:
    """One evaluation of `expr` at a precision of `bits`."""
    program = compiled(expr)
    with working(bits):
        return program(dict(scope or {}))


def bound(body: sp.Expr, variable: sp.Symbol) -> Callable[[Scope], Function]:
    """`body` as a function of `variable`, with the parts that do not depend on it computed once."""
    slots: dict[sp.Basic, sp.Dummy] = {}

    def hoist(node: sp.Basic) -> None:
        if variable not in node.free_symbols:
            if isinstance(node, sp.Expr) and not node.is_Atom:
                slots.setdefault(node, sp.Dummy())
        elif _is_plain(node):
            for arg in node.args:
                hoist(arg)

    hoist(body)
    inner = _with_slots(body, slots)
    program = compiled(inner)
    outer = [(slot, compiled(part)) for part, slot in slots.items()]
    outer += [(symbol, compiled(symbol)) for symbol in inner.free_symbols - {variable, *slots.values()}]

    def close(scope: Scope) -> Function:
        fixed = {slot: part(scope) for slot, part in outer}
        return lambda value: program({**fixed, variable: value})

    return close


def _is_plain(node: sp.Basic) -> bool:
    """Whether the node is a function of the values of all its arguments: it binds nothing and skips nothing."""
    return node.is_Add or node.is_Mul or type(node) in BALL_FUNCTIONS or hasattr(node, "_ball")


def _with_slots(node: sp.Basic, slots: dict[sp.Basic, sp.Dummy]) -> sp.Basic:
    if node in slots:
        return slots[node]
    if _is_plain(node):
        return node.func(*(_with_slots(arg, slots) for arg in node.args), evaluate=False)
    return node


def _arithmetic(expr: sp.Expr) -> Program:
    parts = [compiled(arg) for arg in expr.args]
    combine = operator.add if expr.is_Add else operator.mul
    if len(parts) != 2:
        return lambda scope: reduce(combine, [part(scope) for part in parts])
    first, second = parts
    if expr.is_Add and expr.args[0] in (1, -1):
        # 1 - exp(z) and 1 - Phi(z) have forms of their own that do not cancel.
        taken = -expr.args[0] * expr.args[1]
        if isinstance(taken, sp.exp):
            exponent = compiled(taken.args[0])
            return lambda scope: -first(scope) * arb(exponent(scope)).expm1()
        if hasattr(taken, "complement"):
            rest = compiled(taken.complement())
            return lambda scope: first(scope) * rest(scope)
    return lambda scope: combine(first(scope), second(scope))


def _operation(expr: sp.Basic) -> Program:
    if hasattr(expr, "_compile"):
        return expr._compile()
    if isinstance(expr, sp.Piecewise):
        return _piecewise(expr)
    if isinstance(expr, sp.Integral):
        return _integral(expr)
    if isinstance(expr, sp.Sum):
        return _sum(expr)
    if isinstance(expr, sp.CRootOf) and expr.is_real:
        return _polynomial_root(expr)
    if isinstance(expr, sp.hyper):
        top, bottom, argument = [compiled(a) for a in expr.ap], [compiled(b) for b in expr.bq], compiled(expr.argument)
        return lambda scope: arb(argument(scope)).hypgeom([a(scope) for a in top], [b(scope) for b in bottom])
    if expr in (sp.nan, sp.zoo, sp.I):
        return _failing(expr)
    function = getattr(expr, "_ball", None) or BALL_FUNCTIONS.get(type(expr))
    if function is None:
        raise PrecisionError(f"no digits can be had for {type(expr).__name__}: it has no ball evaluation")
    parts = [compiled(arg) for arg in expr.args]
    return lambda scope: function(*[part(scope) for part in parts])


def _failing(expr: sp.Basic) -> Program:
    def fail(scope: Scope) -> Real:
        raise UndefinedError(f"the expression contains {expr}, which is not a real number")

    return fail


def _polynomial_root(root: sp.CRootOf) -> Program:
    polynomial = fmpq_poly([rational(c) for c in reversed(root.poly.all_coeffs())])
    return lambda scope: sorted(z.real for z, _ in polynomial.complex_roots() if z.imag.is_zero())[root.index]


def _piecewise(expr: sp.Piecewise) -> Program:
    branches = [(compiled(value), _condition(condition)) for value, condition in expr.args]

    def choose(scope: Scope) -> Real:
        possible: list[arb] = []
        for value, condition in branches:
            truth = condition(scope)
            if truth and not possible:
                return value(scope)
            if truth is not False:
                try:
                    possible.append(arb(value(scope)))
                except UndefinedError:
                    return NAN
            if truth:
                return reduce(arb.union, possible)
        if possible:
            return NAN
        raise UndefinedError(f"no branch of {expr} applies")

    return choose


def _condition(condition: sp.Basic) -> Callable[[Scope], bool | None]:
    """True, False, or None where the balls overlap."""
    if condition in (sp.true, sp.false):
        return lambda scope: bool(condition)
    if condition.is_Relational:
        left, right = compiled(condition.lhs), compiled(condition.rhs)
        test, opposite = _COMPARISONS[condition.rel_op], _COMPARISONS[_OPPOSITES[condition.rel_op]]

        def compare(scope: Scope) -> bool | None:
            a, b = left(scope), right(scope)
            return True if test(a, b) else False if opposite(a, b) else None

        return compare
    if isinstance(condition, sp.And | sp.Or):
        parts = [_condition(arg) for arg in condition.args]
        join = fuzzy_and if isinstance(condition, sp.And) else fuzzy_or
        return lambda scope: join(part(scope) for part in parts)
    if (plain := condition.to_nnf()) != condition:
        return _condition(plain)
    raise InvalidInputError(f"the condition {condition} is not made of comparisons")


def is_cut_short(expr: sp.Sum) -> bool:
    """Whether a sum stops once its terms have died out: it is infinite, or a very long one of a formula."""
    if any(end.is_infinite for limits in expr.limits for end in limits[1:]):
        return True
    ends = (end for limits in expr.limits for end in limits[1:])
    is_data = any(hasattr(node, "entries") for node in sp.preorder_traversal(expr.function))
    return not is_data and any(end.is_Integer and abs(end) > _LONGEST_WHOLE_SUM for end in ends)


def _sum(expr: sp.Sum) -> Program:
    *inner, (variable, low, high) = expr.limits
    term = bound(expr.func(expr.function, *inner) if inner else expr.function, variable)
    first, last = compiled(low), compiled(high)
    short = is_cut_short(expr)
    return lambda scope: summation(term(scope), first(scope), last(scope), short)


def _integral(expr: sp.Integral) -> Program:
    *inner, outermost = expr.limits
    if len(outermost) != 3:
        raise InvalidInputError(f"{expr} has no limits, so it has no value")
    variable, low, high = outermost
    body = expr.func(expr.function, *inner) if inner else expr.function
    if any(getattr(node, "is_search", False) and node.has(variable) for node in sp.preorder_traversal(body)):
        raise PrecisionError("quadrature cannot settle an integrand that holds a search over the steps of a staircase")
    integrand, limits = bound(body, variable), (compiled(low), compiled(high))
    bumps = [node.args[0] for node in body.atoms(sp.exp) if node.free_symbols <= expr.free_symbols | {variable}]
    exponents = [bound(bump, variable) for bump in bumps if variable in bump.free_symbols]
    symbols: Sequence[sp.Symbol] = tuple(expr.free_symbols)

    def run(scope: Scope) -> Real:
        def problem() -> tuple[Function, Real, Real]:
            fresh = {symbol: scope[symbol] for symbol in symbols}
            return integrand(fresh), limits[0](fresh), limits[1](fresh)

        return integral(problem, [exponent(scope) for exponent in exponents])

    return run
