"""The integral that stands for a function of an independent sum at a point v."""

from itertools import product

import sympy as sp
from flint import arb, ctx

from symrisk.numeric import quadrature
from symrisk.numeric.balls import Program, Scope, bound, compiled
from symrisk.numeric.precision import NAN, Real, epsilon
from symrisk.numeric.quadrature import Function
from symrisk.special import Quadrature, Root, integral
from symrisk.symbolic.algebra import linear


class Convolution(Quadrature):
    """An integral with v in a limit and v - t in its integrand, which may be singular where v - t is 0.

    The nodes come nearer to that limit than a ball around v is wide, so v is made exact. The point of a root search or
    of an outer quadrature is a ball only by rounding, and its midpoint serves as well. A root is found once, and the
    integral is taken at both ends of its ball.
    """

    def _compile(self) -> Program:
        free = self.free_symbols
        roots = {node: sp.Dummy() for node in _outermost_roots(self) if node.free_symbols <= free}
        plain = self.xreplace(roots)
        program, slots = _with_peaks(plain), {slot: compiled(node) for node, slot in roots.items()}
        symbols = tuple(plain.free_symbols)

        def run(scope: Scope) -> Real:
            values = {s: slots[s](scope) if s in slots else scope[s] for s in symbols}
            total = None
            for point in product(*(_exact_points(value, s not in slots) for s, value in values.items())):
                found = arb(program(dict(zip(values, point, strict=True))))
                total = found if total is None else total.union(found)
            return NAN if total is None else total

        return run


def _with_peaks(plain: sp.Integral) -> Program:
    """Quadrature cut at the peaks of the integrand and at the centre of each term, which may lie far apart."""
    ((variable, *ends),) = plain.limits
    integrand, (low, high) = bound(plain.function, variable), map(compiled, ends)
    nested = plain.function.has(sp.Integral)
    humps = [bound(-(line**2), variable) for line in sorted(_lines(plain.function, variable), key=sp.default_sort_key)]

    def run(scope: Scope) -> Real:
        def problem() -> tuple[Function, Real, Real]:
            fresh = dict(scope)
            return integrand(fresh), low(fresh), high(fresh)

        function = problem()[0]
        height = [] if nested else [lambda t: abs(arb(function(t))).log()]
        return quadrature.integral(problem, [*height, *(hump(dict(scope)) for hump in humps)])

    return run


def _lines(node: sp.Basic, variable: sp.Symbol) -> set[sp.Expr]:
    """The largest parts that are linear in the variable. A standardised term has its centre where one of them is 0."""
    if variable not in node.free_symbols or isinstance(node, sp.Integral | sp.Sum | Root):
        return set()
    if isinstance(node, sp.Expr) and linear(node, variable) is not None:
        return {node}
    return set().union(*(_lines(arg, variable) for arg in node.args))


def _outermost_roots(node: sp.Basic) -> set[Root]:
    return {node} if isinstance(node, Root) else set().union(*map(_outermost_roots, node.args))


def _exact_points(value: Real, movable: bool) -> list[Real]:
    """The points that stand for a ball; none if it is too wide for that."""
    if not isinstance(value, arb) or value.is_exact():
        return [value]
    size = abs(value.mid()).max(arb(1))
    if not value.rad() < epsilon(24) * size:
        return []
    return [value.mid()] if movable and value.rad() < epsilon(ctx.prec - 8) * size else [value.lower(), value.upper()]


def convolution(body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The unevaluated integral of `body`, with its constant factor in front."""
    return integral(body, variable, low, high).replace(Quadrature, Convolution)
