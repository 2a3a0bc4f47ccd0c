"""Sums of independent laws: which terms to add first, and the sums that consist of atoms."""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce

import sympy as sp
from flint import fmpq

from symrisk.convex.arc import X, Y
from symrisk.distribution import calculus
from symrisk.distribution.atoms import Steps, finite_law, has_steps, is_tabled, listed
from symrisk.distribution.convolution import closed_sum, open_sum
from symrisk.distribution.law import FEW_STEPS, MOST_BRANCHES, Law
from symrisk.errors import UndecidedError
from symrisk.numeric.balls import as_rational, rational
from symrisk.symbolic.tidy import tidy

ZERO, ONE = sp.S.Zero, sp.S.One
_MOST_PAIRS = 1_100_000
_MOST_DERIVED = 200


def independent_sum(laws: Sequence[Law]) -> Law:
    """Sums with a closed form come first, so that integrals nest no deeper than they must; atoms come last."""
    atomic = sorted((law for law in laws if _is_atomic(law)), key=has_steps)
    others: list[Law] = []
    for law in (law for law in laws if not _is_atomic(law)):
        k = 0
        while k < len(others):
            if (closed := closed_sum(others[k], law)) is None:
                k += 1
            else:
                law, others, k = closed, others[:k] + others[k + 1 :], 0
        others.append(law)
    return reduce(_added, [reduce(_added, group) for group in (others, atomic) if group])


def _is_atomic(law: Law) -> bool:
    return all(not (arc.moves(X) and arc.moves(Y)) or Steps.fits(arc) for arc in law.arcs)


def _added(first: Law, second: Law) -> Law:
    if _is_atomic(first) and _is_atomic(second) and (law := _of_lists(first, second)) is not None:
        return law
    for one, other in ((first, second), (second, first)):
        if (atoms := listed(one, FEW_STEPS + 2 if has_steps(one) else _MOST_PAIRS)) is not None:
            return _shifted(other, atoms)
    for arc in (*first.arcs, *second.arcs):
        if arc.jumps(X) or arc.kinked or arc.jumps(Y) and not Steps.fits(arc):
            raise UndecidedError(
                "a term of this independent sum has a long run of atoms or gaps within a density or another run; "
                "write it as a mixture of simpler laws, or truncate it"
            )
    for one, other in ((first, second), (second, first)):
        if has_steps(one) and not _is_atomic(other) and any(arc.jumps(Y) or not arc.moves(X) for arc in other.arcs):
            return calculus.mixture([(weight, _added(one, part)) for weight, part in _atoms_and_density(other)])
    if has_steps(first) and has_steps(second):  # a sample lies on no lattice
        for one, other in ((first, second), (second, first)):
            if is_tabled(one) and (atoms := listed(one, MOST_BRANCHES)) is not None:
                return _shifted(other, atoms)
    return open_sum(first, second)


def _shifted(law: Law, atoms: list[tuple[sp.Expr, sp.Expr]]) -> Law:
    return calculus.mixture([(mass, calculus.affine(law, ONE, value)) for value, mass in atoms])


def _of_lists(first: Law, second: Law) -> Law | None:
    """Every sum of two atoms, if there are not too many."""
    a, b = (listed(law, _MOST_PAIRS if is_tabled(law) else _MOST_DERIVED) for law in (first, second))
    if a is None or b is None or len(a) * len(b) > _MOST_PAIRS:
        return None
    if not all(number.is_Rational for pair in a + b for number in pair):
        if has_steps(first) or has_steps(second):
            return None
        return finite_law(((tidy(x + y, first.ctx), p * q) for x, p in a for y, q in b), first.ctx)
    masses: dict[fmpq, fmpq] = defaultdict(fmpq)
    left, right = ([(rational(x), rational(p)) for x, p in atoms] for atoms in (a, b))
    for x, p in left:
        for y, q in right:
            masses[x + y] += p * q
    return finite_law((tuple(map(as_rational, pair)) for pair in masses.items()), first.ctx)


def _atoms_and_density(law: Law) -> list[tuple[sp.Expr, Law]]:
    """The law as a mixture of its atoms and the rest."""
    parts = []
    for atomic in (True, False):
        arcs, level = [], ZERO
        for arc in law.arcs:
            if arc.moves(Y) and (arc.jumps(Y) or not arc.moves(X)) == atomic:
                arcs.append(arc.scaled(Y, ONE, level - arc.start.y))
                level = arcs[-1].end.y
        parts.append((level, Law.of([arc.scaled(Y, 1 / level, ZERO) for arc in arcs], Y)))
    return parts
