"""Whether two formulas are one formula, but for the names of bound variables and the way they are multiplied out."""

from itertools import chain, count, islice

import sympy as sp

from symrisk.special import Root, held
from symrisk.special.held import held_power
from symrisk.special.implicit import Bound
from symrisk.symbolic.algebra import spread

BINDERS = (Root, sp.Integral, sp.Sum)


def with_standard_variables(*formulas: sp.Expr) -> list[sp.Expr]:
    """The formulas with each bound variable named by the depth of what it binds, so that equal parts cancel."""
    taken = {symbol.name for formula in formulas for symbol in formula.free_symbols}

    def standard(variable: sp.Symbol, depth: int) -> sp.Symbol:
        names = (name for name in chain("tuvw", (f"t{k}" for k in count(1))) if name not in taken)
        return Bound(next(islice(names, depth - 1, None)), real=True) if isinstance(variable, Bound) else variable

    def renamed(node: sp.Basic, outer: dict[sp.Basic, sp.Basic]) -> sp.Basic:
        if node.is_Atom or not node.has(Bound):
            return outer.get(node, node)
        if isinstance(node, Root):
            own = standard(node.args[1], _depth(node))
            body = renamed(node.args[0], outer | {node.args[1]: own})
            return node.func(body, own, *(renamed(arg, outer) for arg in node.args[2:]))
        if isinstance(node, BINDERS):
            limits, inner = list[tuple](), dict(outer)
            for k, (variable, *ends) in enumerate(reversed(node.limits)):
                limits.insert(0, (standard(variable, _depth(node) - k), *(renamed(end, inner) for end in ends)))
                inner[variable] = limits[0][0]
            return node.func(renamed(node.function, inner), *limits)
        args = [renamed(arg, outer) for arg in node.args]
        return node.func(*args, evaluate=False) if node.is_Piecewise or node.is_Relational else node.func(*args)

    return [renamed(formula, {}) for formula in formulas]


def _depth(node: sp.Basic) -> int:
    own = 1 if isinstance(node, Root) else len(node.limits) if isinstance(node, BINDERS) else 0
    return own + max(map(_depth, node.args), default=0)


def are_same(first: sp.Expr, second: sp.Expr) -> bool:
    """Whether arithmetic alone shows the formulas to be equal wherever both have a value."""
    names: dict[object, sp.Symbol] = {}
    known: dict[sp.Basic, sp.Expr] = {}

    def named(*key: object) -> sp.Symbol:
        return names.setdefault(key, sp.Dummy())

    def outline(node: sp.Basic) -> sp.Expr:
        if node not in known:
            known[node] = worked_out(node)
        return known[node]

    def worked_out(node: sp.Basic) -> sp.Expr:
        if node.is_Atom:
            return node if node.is_Rational else named(node)
        if isinstance(node, held | held_power):
            return outline(node.plain())
        args = [outline(arg) for arg in node.args]
        if node.is_Add or node.is_Mul or node.is_Pow and node.exp.is_Integer:
            return node.func(*args)
        args = [spread(arg) for arg in args]
        kind = next((kind for kind in (sp.Integral, sp.Sum) if isinstance(node, kind)), node.func)
        return named(kind, frozenset(args) if isinstance(node, sp.And | sp.Or | sp.Max | sp.Min) else tuple(args))

    return first == second or spread(outline(first) - outline(second)) == 0
