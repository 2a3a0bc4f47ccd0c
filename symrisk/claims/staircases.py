"""Dominance where a law has a staircase: a sample, or a law on a lattice.

A stretch of steps is settled at once if the monotone functions that are compared keep clear of each other on it, or if
the margin is not negative between the steps either; otherwise it is halved. An endless one is settled by the masses.
"""

from heapq import merge
from itertools import groupby
from operator import itemgetter

import sympy as sp
from flint import fmpq

from symrisk.claims.comparison import Crossed, Margin, at_least, density
from symrisk.convex.arc import T, V, X, Y
from symrisk.distribution.law import Law
from symrisk.errors import UndecidedError
from symrisk.numeric.balls import as_rational, compiled, rational
from symrisk.numeric.value import is_estimated
from symrisk.special import Special, Table
from symrisk.symbolic.algebra import linear, spread
from symrisk.symbolic.bisection import Bisection, log_ratio
from symrisk.symbolic.context import NOTHING, symbols_of
from symrisk.symbolic.decide import less, same
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite
from symrisk.symbolic.normal import normal, unfold
from symrisk.symbolic.signs import POSITIVE
from symrisk.symbolic.steps import step_place, step_range, steps_of

_MOST_STRETCHES = 3000
_FARTHEST_STEP = 10**5
_K = sp.Dummy("k", real=True)


def rational_atoms(law: Law) -> list[tuple[fmpq, fmpq]] | None:
    """Each value of a finite law of rationals, with the distribution function there; None for any other law."""
    found = []
    for arc in (arc for arc in law.arcs if arc.moves(Y)):
        nodes = steps_of(arc.at.y, T)
        if not arc.moves(X) and arc.end.x.is_Rational and arc.end.y.is_Rational:
            found.append((rational(arc.end.x), rational(arc.end.y)))
        elif (
            len(nodes) == 1 and nodes[0].has(Table) and T not in symbols_of(level := arc.at.y.xreplace({nodes[0]: _K}))
        ):
            first, last = step_range(nodes[0], T, arc.low, arc.high, arc.ctx)
            place = arc.at.x.xreplace({T: step_place(nodes[0], T, arc.low, arc.high, _K, arc.ctx)})
            programs = compiled(place), compiled(level)
            steps = [tuple(run({_K: fmpq(k)}) for run in programs) for k in range(first + 1, last + 1)]
            if not all(isinstance(number, fmpq) for step in steps[:1] for number in step) or not arc.end.x.is_Rational:
                return None
            found += [*steps, (rational(arc.end.x), rational(arc.end.y))]
        else:
            return None
    return found


def settle_finite(margin: Margin, first: list[tuple[fmpq, fmpq]], second: list[tuple[fmpq, fmpq]]) -> None:
    """Walk along the values of two finite laws: the margin is constant, or linear, between them."""
    tagged = ([(x, side, level) for x, level in atoms] for side, atoms in enumerate((first, second)))
    levels, gaps = [fmpq(0), fmpq(0)], []
    for x, changes in groupby(merge(*tagged, key=itemgetter(0)), key=itemgetter(0)):
        for _, side, level in changes:
            levels[side] = level
        gaps.append((x, levels[0] - levels[1]))
    if margin.order == 2:
        stretches = [(a, b, gap) for (a, gap), (b, _) in zip(gaps, gaps[1:], strict=False)]
        area, gaps = fmpq(0), []
        for a, b, gap in stretches if margin.gains else reversed(stretches):
            area += gap * (b - a)
            gaps.append((b, -area) if margin.gains else (a, area))
    x, least = min(gaps, key=itemgetter(1), default=(fmpq(0), fmpq(0)))
    if least < 0:
        raise Crossed(as_rational(x))


def settle(margin: Margin, low: sp.Expr, high: sp.Expr) -> None:
    """Show that the margin is not negative on a cell; else raise."""
    waiting = [(low, high)]
    for _ in range(_MOST_STRETCHES):
        if not waiting:
            return
        a, b = waiting.pop()
        sides = list(margin.formulas(margin.view, a, b))
        nodes = list(dict.fromkeys(node for side in sides for node in steps_of(side, V)))
        if not nodes:
            if (a, b) == (low, high) or not _keep_clear(margin, a, b):
                margin.settle(a, b, sides[1] - sides[0])
        elif not all(isinstance(node, sp.floor) for node in nodes):
            break
        elif not (_keep_clear(margin, a, b) or _between_steps(margin, sides, nodes, a, b) or _tail(margin, a, b)):
            middle = _halfway(nodes[0], a, b)
            if less(margin.limit(middle, False), sp.S.Zero, NOTHING) and not is_estimated(sides[1] - sides[0]):
                raise Crossed(middle)
            waiting += [(middle, b), (a, middle)]
    raise UndecidedError(f"the steps between {low} and {high} could not all be compared")


def _halfway(node: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """A place where a floor steps: the first or last, if the stretch does not begin or end at one, else the middle."""
    first, last = step_range(node, V, low, high, NOTHING)
    if not is_infinite(low) and not _is_step(node, low):
        k = first + 1
    elif not is_infinite(high) and not _is_step(node, high):
        k = last
    elif is_infinite(first) or is_infinite(last):
        k = 0 if first < 0 <= last else 2 * first + 2 if is_infinite(last) else 2 * last
        if abs(k) > _FARTHEST_STEP:
            raise UndecidedError("the tails could not be compared")
    else:
        k = (first + last + 1) // 2
    return normal(step_place(node, V, low, high, sp.S(k), NOTHING), NOTHING)


def _is_step(node: sp.Expr, point: sp.Expr) -> bool:
    return is_infinite(point) or bool(normal(node.args[0].xreplace({V: point}), NOTHING).is_Integer)


def _keep_clear(margin: Margin, low: sp.Expr, high: sp.Expr) -> bool:
    """Survival functions fall; a convex function lies below its chords and above its tangents."""
    if is_infinite(low) or is_infinite(high):
        return False
    first, second = margin.first, margin.second
    if margin.order == 1:
        return at_least(margin.value(second, high, from_below=True), margin.value(first, low))
    for near, far in ((low, high), (high, low)):
        slope = second.cdf(BELOW if near == high else ABOVE)(near) - (0 if margin.gains else 1)
        start = margin.value(second, near)
        if at_least(start, margin.value(first, near)) and at_least(
            start + slope * (far - near), margin.value(first, far)
        ):
            return True
    return False


def _is_positive(function: sp.Expr, low: sp.Expr, high: sp.Expr, boxes: int = 40) -> bool:
    """Whether a smooth function is quickly shown not to be negative."""
    if same(function, sp.S.Zero, NOTHING.within(V, low, high)):
        return True
    parts = Bisection(V, low, high, NOTHING).parts(function, boxes)
    return not is_estimated(function) and all(part.before in (0, 1) and part.after in (0, 1) for part in parts)


def _between_steps(margin: Margin, sides: list[sp.Expr], nodes: list[sp.Expr], low: sp.Expr, high: sp.Expr) -> bool:
    """Only the values at the steps matter, so it is enough that the margin holds with a real number for the floor.

    A staircase on the side that should be smaller is taken one step late, against a law with no steps.
    """
    node, stepped = nodes[0], [bool(steps_of(side, V)) for side in sides]
    if len(nodes) > 1 or not (line := linear(node.args[0], V)) or not (_is_step(node, low) and _is_step(node, high)):
        return False
    densities = margin.formulas(density, low, high)
    if any(
        has_steps and (own != 0 or side.has(Special))
        for has_steps, own, side in zip(stepped, densities, sides, strict=True)
    ):
        return False
    if margin.gains and not stepped[1] or not (is_infinite(high) or at_least(margin.limit(high, True), sp.S.Zero)):
        return False
    shift = 0 if stepped[1] else -1
    late = {node: node.args[0] + shift, V: V + shift / line[1]} if stepped[0] else {}
    return _is_positive(sides[1].xreplace({node: node.args[0]}) - sides[0].xreplace(late), low, high)


def _tail(margin: Margin, low: sp.Expr, high: sp.Expr) -> bool:
    """If all through a tail one law has more mass than the other, the margin is monotone there, or has a sign."""
    if is_infinite(low) == is_infinite(high):
        return False
    side, start = (1, low) if is_infinite(high) else (-1, high)
    ends = margin.limit(start, side < 0), margin.limit(side * sp.oo, side > 0)
    if not at_least(ends[0], sp.S.Zero):
        return False
    for heavier in (1, 0):
        # Is the margin of order 1 positive, or does the one of order 2 rise towards the end?
        rises = (heavier == 1) == (side > 0) if margin.order == 1 else heavier == 0
        enough = rises or margin.order == 2 and ends[1] is not None and at_least(ends[1], sp.S.Zero)
        if enough and _outweighs(margin, heavier, side, low, high):
            return True
    return False


def _outweighs(margin: Margin, heavier: int, side: int, low: sp.Expr, high: sp.Expr) -> bool:
    """Whether one law has more mass than the other beyond each point of a tail.

    Where the masses m(k) of a lattice law fall, their sum from k on lies between the integrals of m from k and k - 1.
    """
    survivals, densities = margin.formulas(lambda law: law.survival, low, high), margin.formulas(density, low, high)
    nodes = [steps_of(survival, V) for survival in survivals]
    logarithms = []
    for index, (survival, own, steps) in enumerate(zip(survivals, densities, nodes, strict=True)):
        if not steps:
            if own == 0:
                return index != heavier
            if not (tail := NOTHING.within(V, low, high)).has(own, POSITIVE):
                return False
            logarithms.append(log_ratio(own, sp.S.One, tail))
            continue
        if len(steps) > 1 or own != 0 or not (line := linear(steps[0].args[0], V)):
            return False
        shift = 0 if nodes[0] == nodes[1] else side if index == heavier else -side
        if not shift and not all(_is_step(steps[0], end) for end in (low, high)):
            return False  # on one lattice the masses are compared one by one, which takes in the whole tail only so
        ends = [end if is_infinite(end) else line[0] + line[1] * end - side for end in (low, high)]
        inside = NOTHING.within(_K, *ends)
        mass = normal(survival.xreplace({steps[0]: _K - 1}) - survival.xreplace({steps[0]: _K}), inside, deep=True)
        if mass.has(Special, V) or not inside.has(mass, POSITIVE):
            return False
        logarithms.append(unfold(sp.log(mass), inside).xreplace({_K: steps[0].args[0] + shift}) + sp.log(line[1]))
        if shift:
            bound = _by_stirling(logarithms[-1], -1 if index == heavier else 1, low, high)
            if bound is None or not _is_positive(-side * derivative(bound, V), low, high):
                return False
            logarithms[-1] = bound
    gap = _by_stirling(logarithms[heavier] - logarithms[1 - heavier], -1, low, high)
    return gap is not None and _is_positive(gap, low, high)


def _by_stirling(expr: sp.Expr, side: int, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """An elementary upper bound, or for a `side` of -1 a lower one, of a sum with logarithms of gamma functions."""
    total, inside = sp.S.Zero, NOTHING.within(V, low, high)
    for term in sp.Add.make_args(spread(expr)):
        times, kernel = term.as_coeff_Mul()
        if isinstance(kernel, sp.log) and isinstance(kernel.args[0], sp.gamma) and V in symbols_of(kernel):
            if not inside.has(z := kernel.args[0].args[0], POSITIVE):
                return None
            rest = 1 / (12 * z) if times * side > 0 else 0
            term = times * ((z - sp.S.Half) * sp.log(z) - z + sp.log(2 * sp.pi) / 2 + rest)
        total += term
    return None if any(V in symbols_of(node) for node in total.atoms(sp.gamma)) else total
