"""g(X): the sum of the measures that the monotone parts of g make of the arcs of X."""

from collections.abc import Iterator

import sympy as sp
from flint import fmpq

from symrisk.convex.arc import Arc, Point, T, V, X, Y, edge, value_at
from symrisk.convex.chain import Chain
from symrisk.convex.view import knots_of
from symrisk.distribution.atoms import K, Steps, atom_arcs, finite_law, has_steps, is_tabled, listed
from symrisk.distribution.calculus import added, affine
from symrisk.distribution.law import MOST_BRANCHES, Law
from symrisk.errors import InvalidInputError, SymriskError, UndecidedError
from symrisk.numeric.balls import as_rational, ball_at, rational
from symrisk.symbolic.algebra import linear
from symrisk.symbolic.context import symbols_of
from symrisk.symbolic.decide import compare, resolve, same
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.exact import is_not_real
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, substitute
from symrisk.symbolic.pieces import pieces
from symrisk.symbolic.steps import one_sided, settled, steps_of
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.zeros import signed

ZERO, ONE = sp.S.Zero, sp.S.One
_LARGEST_SAMPLE = 10**7
_WHOLE = sp.Dummy("n", real=True)


def transform(law: Law, function: sp.Expr) -> Law:
    """g(X), for a piecewise monotone formula g in V."""
    if (line := linear(function, V)) is not None:
        return affine(law, line[1], line[0])
    if (mapped := _of_sample(law, function)) is not None:
        return mapped
    nodes = steps_of(function, V)
    if len(nodes) == 1 and V not in symbols_of(outer := function.xreplace({nodes[0]: _WHOLE})):
        sign = ONE if isinstance(nodes[0], sp.floor) else -ONE
        return transform(_floored(transform(law, sign * nodes[0].args[0])), outer.xreplace({_WHOLE: sign * V}))
    try:
        return _by_arcs(law, function)
    except (InvalidInputError, UndecidedError):
        if not has_steps(law) or (atoms := listed(law, MOST_BRANCHES)) is None:
            raise
    # Between the atoms the formula need not be real, or monotone.
    images = [(resolve(substitute(function, V, x), law.ctx), x, mass) for x, mass in atoms]
    return finite_law(((_real(image, f"at {x}"), mass) for image, x, mass in images), law.ctx)


def _of_sample(law: Law, function: sp.Expr) -> Law | None:
    """A sample mapped value by value, if that gives rational numbers: the result is a table again."""
    if symbols_of(function) != {V} or not is_tabled(law):
        return None

    def image(x: sp.Expr) -> sp.Expr | None:
        try:
            value = ball_at(function, 64, {V: rational(x)}) if x.is_Rational else None
        except SymriskError:
            return None
        return as_rational(value) if isinstance(value, fmpq) else None

    if any(image(end) is None for end in law.support) or (atoms := listed(law, _LARGEST_SAMPLE)) is None:
        return None
    pairs = [(image(x), mass) for x, mass in atoms]
    return None if any(value is None for value, _ in pairs) else finite_law(pairs, law.ctx)


def _floored(law: Law) -> Law:
    """floor(X). The mass of each arc goes to a staircase, with an atom at each finite end."""
    ctx = law.ctx
    wholes = [settled(sp.floor(knot.value), ctx) for knot in knots_of(law.arcs, X)[1:-1]]
    chain = law.chain.cut(X, [*wholes, *(whole + 1 for whole in wholes)])
    masses, chains = [], []
    for k, arc in ((k, arc) for k, arc in enumerate(chain.arcs) if arc.moves(Y)):
        low, high = arc.start.x, arc.end.x
        if not arc.moves(X) or not (is_infinite(low) or is_infinite(high)) and compare(high - low, ONE, ctx) <= 0:
            masses.append((settled(sp.floor(low), ctx), tidy(arc.end.y - arc.start.y, ctx)))
            continue
        below = one_sided(chain.coordinate(X, ABOVE).on_arc(k), V, BELOW).xreplace({V: T + 1}) - arc.start.y
        whole = tidy(arc.end.y - arc.start.y, ctx)
        start = Point(low, ZERO if is_infinite(low) else value_at(below, low, ctx))
        end = Point(high - 1, whole if is_infinite(high) else value_at(below, high - 2, ctx))
        arcs = [] if same(start.y, ZERO, ctx) else [Arc.segment(Y, ZERO, start.y, low, ctx)]
        if same(start.y, end.y, ctx):
            arcs.append(Arc.segment(X, low, high - 1, start.y, ctx))
        else:
            arcs.append(Arc(Point(T, below.xreplace({T: sp.floor(T)})), low, high - 1, start, end, ctx))
        arcs += [] if same(end.y, whole, ctx) else [Arc.segment(Y, end.y, whole, high - 1, ctx)]
        chains.append(Chain.joined(arcs, Y, rays=X))
    return _collected(masses, chains, law)


def _by_arcs(law: Law, function: sp.Expr) -> Law:
    masses, chains = [], []
    for arc, formula, direction in _monotone_parts(law, function):
        _real(formula, f"between {arc.start.x} and {arc.end.x}" if arc.moves(X) else f"at {arc.at.x}")
        if direction == 0:
            masses.append((tidy(formula, law.ctx), tidy(arc.end.y - arc.start.y, law.ctx)))
        else:
            chains.append(Chain.joined([_image(arc, formula, direction)], Y, rays=X))
    return _collected(masses, chains, law)


def _collected(masses: list[tuple[sp.Expr, sp.Expr]], chains: list[Chain], law: Law) -> Law:
    if not chains:
        return finite_law(masses, law.ctx)
    return Law(added(chains + ([Chain.joined(atom_arcs(masses, law.ctx), Y, rays=X)] if masses else [])))


def _real(formula: sp.Expr, where: str) -> sp.Expr:
    if formula.has(sp.nan, sp.zoo, sp.I) or is_infinite(formula) or is_not_real(formula):
        raise InvalidInputError(f"the transform must be real and finite where X has mass, but it is not {where}")
    return formula


def _monotone_parts(law: Law, function: sp.Expr) -> Iterator[tuple[Arc, sp.Expr, int]]:
    ctx = law.ctx
    for arc in (arc for arc in law.arcs if arc.moves(Y)):
        smooth = pieces(function, V, arc.start.x, arc.end.x, ctx) if arc.moves(X) else []
        cells = [
            cell
            for a, b, formula in smooth
            for cell in ([(a, b, 0)] if formula is sp.nan else signed(derivative(formula, V), V, a, b, ctx))
        ]
        cuts = [a for a, _, _ in cells[1:]]
        if Steps.fits(arc):  # end each part at an atom, so that a pole between two atoms does no harm
            cuts += _atoms_around(arc, [*cuts, *(end for end in (arc.start.x, arc.end.x) if _is_pole(function, end))])
        for part, formula in law.chain.under(function, cuts, [arc]):
            if part.moves(Y):
                ahead = (direction for _, b, direction in cells if compare(part.end.x, b, ctx) <= 0)
                yield part, formula, next(ahead) if part.moves(X) else 0


def _is_pole(function: sp.Expr, x: sp.Expr) -> bool:
    return not is_infinite(x) and substitute(function, V, x).has(sp.nan, sp.zoo, sp.oo, -sp.oo)


def _atoms_around(arc: Arc, points: list[sp.Expr]) -> list[sp.Expr]:
    steps, found = Steps.of(arc), []
    for index in (steps.step_at(x) for x in points if not symbols_of(x)):
        below, above = (settled(k, arc.ctx) for k in (sp.ceiling(index) - 1, sp.floor(index) + 1))
        inside = (k for k in (below, above) if compare(steps.first, k, arc.ctx) <= 0 <= compare(steps.last, k, arc.ctx))
        found += [tidy(steps.value.xreplace({K: k}), arc.ctx) for k in inside]
    return found


def _image(arc: Arc, formula: sp.Expr, direction: int) -> Arc:
    """The measure on one arc under a monotone formula, with its y starting from 0."""
    if direction < 0:
        arc, formula = arc.turned(), formula.xreplace({V: -V})
    arc = arc.scaled(Y, ONE, -arc.start.y)
    if (line := linear(formula, V)) is not None:
        return arc.scaled(X, line[1], line[0])
    in_t = formula.xreplace({V: T})
    ends = edge(in_t, arc.start.x, ABOVE, arc.ctx), edge(in_t, arc.end.x, BELOW, arc.ctx)
    return arc.mapped(X, lambda x: formula.xreplace({V: x}), ends)
