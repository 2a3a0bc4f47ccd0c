"""The law that a formula defines, checked against the paper's characterisation of that kind of formula."""

from itertools import pairwise

import sympy as sp

from symrisk.convex.arc import Arc, Point, T, X, Y, edge
from symrisk.convex.graph import Subject, real_pieces, rising_arcs, slope_arcs
from symrisk.distribution.law import Law
from symrisk.errors import UndecidedError
from symrisk.numeric.value import is_estimated, settle
from symrisk.symbolic.antiderivative import by_rules
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import same
from symrisk.symbolic.definite import Integrand, centres, total
from symrisk.symbolic.limits import BELOW
from symrisk.symbolic.pieces import Piece
from symrisk.symbolic.steps import steps_of
from symrisk.symbolic.tidy import tidy
from symrisk.symbolic.validate import agree, where_negative

ZERO, ONE = sp.S.Zero, sp.S.One


def from_cdf(expr: sp.Expr, x: sp.Symbol, ctx: Context) -> Law:
    """(1.1)."""
    subject = Subject(f"the distribution function {expr}", x, "nondecreasing from 0 to 1")
    arcs = [arc for arc, _ in rising_arcs(real_pieces(expr, subject, -sp.oo, sp.oo, ctx), subject, ctx)]
    return _from_zero_to_one(arcs, subject, "it")


def _from_zero_to_one(arcs: list[Arc], subject: Subject, noun: str) -> Law:
    for corner, wanted in ((arcs[0].start, ZERO), (arcs[-1].end, ONE)):
        if not agree(corner.y, wanted, arcs[0].ctx, subject.claim()):
            raise subject.error(f"{noun} tends to {corner.y} as {subject.variable} tends to {corner.x}")
    return Law.of(arcs, X)


def from_quantile(expr: sp.Expr, p: sp.Symbol, ctx: Context) -> Law:
    """(1.2)."""
    subject = Subject(f"the quantile function {expr}", p, "finite and nondecreasing on (0, 1)")
    return Law.of(
        [arc.swapped() for arc, _ in rising_arcs(real_pieces(expr, subject, ZERO, ONE, ctx), subject, ctx)], Y
    )


def from_density(expr: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, ctx: Context) -> Law:
    """(3.31)."""
    subject = Subject(f"the density {expr}", x, "nonnegative with total mass 1")
    found = [] if same(low, high, ctx) else real_pieces(expr, subject, low, high, ctx)
    for a, b, formula in found:
        if steps_of(formula, T):
            raise UndecidedError(f"{subject.name} has too many steps to be checked; give the distribution function")
        if (point := where_negative(formula, T, a, b, ctx, subject.claim())) is not None:
            raise subject.error(f"it is negative at {subject.at(point)}")
    parts = density_parts(found, ctx)
    mass = total([own for _, own in parts])
    if not agree(mass, ONE, ctx, subject.claim()):
        mass = tidy(mass, ctx)
        raise subject.error(f"its mass is {settle(mass, 15) if is_estimated(mass) and not symbols_of(mass) else mass}")
    if not is_estimated(mass) and not same(mass, ONE, ctx):  # 1 in disguise: dividing by it shows that a half is a half
        parts = density_parts([piece._replace(formula=piece.formula / mass) for piece in found], ctx)
    return Law.of(density_arcs(parts, ctx), Y)


def density_parts(found: list[Piece], ctx: Context) -> list[tuple[Integrand, sp.Expr]]:
    """The pieces of a density that are not zero, each with its mass."""
    parts = []
    for low, high, formula in found:
        if not same(formula, ZERO, ctx.within(T, low, high)):
            cuts = centres(formula, T, low, high, ctx) if by_rules(formula, T, low, high, ctx) is None else []
            halves = list(pairwise([low, *cuts, high]))
            closed = all(by_rules(formula, T, a, b, ctx) is not None for a, b in halves)
            parts += [Integrand(formula, T, a, b, ctx) for a, b in (halves if closed else [(low, high)])]
    return [(part, part.whole()) for part in parts]


def density_arcs(parts: list[tuple[Integrand, sp.Expr]], ctx: Context) -> list[Arc]:
    """The arcs of a density of mass 1. An integral that stays open on the last one is taken from the top down."""
    arcs, before = [], ZERO
    for k, (part, mass) in enumerate(parts):
        last = k == len(parts) - 1
        after = ONE if last else tidy(before + mass, ctx)
        level = 1 - part.above() if last and is_estimated(mass) else before + part.below()
        at = Point(T, tidy(level, ctx.within(T, part.low, part.high)))
        arcs.append(Arc(at, part.low, part.high, Point(part.low, before), Point(part.high, after), ctx))
        before = after
    return arcs


def from_superexpectation(expr: sp.Expr, x: sp.Symbol, ctx: Context) -> Law:
    """Theorem 1, with a mean of minus infinity allowed."""
    rule = f"convex, with slope tending to 0 on the left and {x} as its asymptote on the right, by (3.17)"
    subject = Subject(f"the superexpectation {expr}", x, rule)
    found = real_pieces(expr, subject, -sp.oo, sp.oo, ctx)
    parts = slope_arcs(found, subject, ctx)
    if not agree(gap := edge(found[-1].formula - T, sp.oo, BELOW, ctx), ZERO, ctx, subject.claim()):
        raise subject.error(f"its distance above {x} tends to {gap}")
    return _from_zero_to_one([arc.with_moment(T * arc.at.y - value) for arc, value in parts], subject, "its slope")


def from_conjugate(expr: sp.Expr, p: sp.Symbol, ctx: Context) -> Law:
    """Theorem 2, with a mean of minus infinity allowed."""
    rule = "finite, convex and continuous on (0, 1], and 0 at 1, by Theorem 2"
    return _from_conjugate(expr, Subject(f"the conjugate superexpectation {expr}", p, rule), ctx)


def from_superquantile(expr: sp.Expr, p: sp.Symbol, ctx: Context) -> Law:
    """The corollary of Theorem 2, with a mean of minus infinity allowed."""
    name = f"for the superquantile {expr}, its product with {p} - 1"
    return _from_conjugate((p - 1) * expr, Subject(name, p, f"convex, and tend to 0 as {p} tends to 1, by (3.21)"), ctx)


def _from_conjugate(expr: sp.Expr, subject: Subject, ctx: Context) -> Law:
    found = real_pieces(expr, subject, ZERO, ONE, ctx)
    parts = slope_arcs(found, subject, ctx)
    if not agree(last := edge(found[-1].formula, ONE, BELOW, ctx), ZERO, ctx, subject.claim()):
        raise subject.error(f"it tends to {last} at {subject.at(ONE)}")
    return Law.of([arc.swapped().with_moment(value) for arc, value in parts], Y)
