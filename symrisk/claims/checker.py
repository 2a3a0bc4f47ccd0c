"""Is this formula right?"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from math import lcm
from typing import Any

import sympy as sp

from symrisk.claims.claim import Claim, from_sides, from_statement
from symrisk.claims.proof import Doubt, Proof, has_curved_steps
from symrisk.claims.sameness import are_same
from symrisk.claims.verdict import Verdict
from symrisk.claims.witness import Search, in_region, on_edges, samples
from symrisk.errors import InvalidInputError
from symrisk.symbolic import signs
from symrisk.symbolic.algebra import linear
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.samples import Point

_CALLS = 8_000_000
_CALLS_FOR_DOMAIN = 150_000
_MOST_VARIABLES = 3
_MOST_DOUBTS = 12
_BARE_BOOLEAN = (
    "the claim is a bare {}: Python or SymPy decided it as it was built, and not always rightly; "
    'pass its sides apart, as in check(left, "<=", right), or pass it as text'
)


def check(left: Any, relation: str | None = None, right: Any = None, *, given: Any = ()) -> Verdict:
    """The `Verdict` on "left relation right", for all real values that `given` and the symbols' assumptions allow.

    One argument also serves: the text of a claim, or a SymPy relation. A claim is proved only if both sides are
    defined at every such point, and refuted only at a point where both are.
    """
    if (relation is None) != (right is None):
        raise InvalidInputError('give a whole claim, or a left side, a relation such as "==", and a right side')
    if relation is not None:
        return _judged(from_sides(left, relation, right, given))
    if (claims := from_statement(left, given)) is None:
        return Verdict("undecided", _BARE_BOOLEAN.format(left))
    worst = ("refuted", "undecided", "proved")
    return min(map(_judged, claims), key=lambda verdict: worst.index(verdict.status))


def _judged(claim: Claim) -> Verdict:
    same = signs.ZERO in claim.allowed and attempt(partial(are_same, claim.left, claim.right))
    verdict = _on_one_formula(claim) if same else verdict_on(claim)
    letter = next((symbol for symbol in claim.symbols if symbol.name in ("e", "E")), None)
    if verdict.status == "proved" or letter is None:
        return verdict
    return replace(verdict, reason=f"{verdict.reason} ({letter} is read as a symbol; Euler's number is exp(1))")


def _on_one_formula(claim: Claim) -> Verdict:
    """The sides are one formula, so all that is left to ask is whether it has a value."""
    domain = replace(claim, left=sp.S.Zero, right=sp.S.Zero, written=(*claim.written, claim.left, claim.right))
    search = Search(domain, is_one_formula=True)
    for proof, places in islice(_proofs(replace(domain, left=claim.left, right=claim.left)), 2):
        doubts = list[Doubt]()
        if attempt(partial(_follow, proof, places, search, doubts), _CALLS_FOR_DOMAIN) and not doubts:
            return _proved(claim, proof)
        if search.undefined:
            return _where_defined(search)
    attempt(lambda: search.among(samples(domain, 4)), _CALLS_FOR_DOMAIN)
    if search.undefined:
        return _where_defined(search)
    return Verdict("proved", "the sides are the same formula, so they are equal wherever it has a value")


def _where_defined(search: Search) -> Verdict:
    hint = "exclude such values with given="
    return Verdict("undecided", f"it holds wherever both sides are defined, but {search.undefined}; {hint}")


def verdict_on(claim: Claim, calls: int = _CALLS, thorough: bool = True) -> Verdict:
    """A few samples, then the proofs, whose doubts say where to look for a witness, then a wider search."""
    search = Search(claim)
    if (verdict := attempt(lambda: search.among(samples(claim, 4)), calls // 4)) is not None:
        return verdict
    for rank, (proof, places) in enumerate(_proofs(claim)):
        doubts = list[Doubt]()
        outcome = attempt(partial(_follow, proof, places, search, doubts), calls // 4 if rank else calls)
        if isinstance(outcome, Verdict):
            return outcome
        if outcome and not doubts:
            return _proved(claim, proof)
        if outcome and proof.shown and search.undefined and all(doubt.undefined is not None for doubt in doubts):
            return _where_defined(search)
    if thorough:
        if (verdict := attempt(lambda: search.among(search.suspects(samples(claim, 120))), calls // 4)) is not None:
            return verdict
        for proof in _with_fixed_parameters(claim):
            if isinstance(outcome := attempt(partial(_follow, proof, {}, search, []), calls // 12), Verdict):
                return outcome
    return Verdict("undecided", _evidence(search))


def _proofs(claim: Claim) -> Iterator[tuple[Proof, Point]]:
    """The attempts, each with what it has put for some symbols of the claim."""
    variables = _variables(claim)
    yield from ((Proof(claim, variable), {}) for variable in variables[:2])
    # A floor that steps without end is one formula in the whole part of x and the rest.
    for x in filter(None, variables):
        floors = [node for side in (claim.left, claim.right) for node in side.atoms(sp.floor, sp.ceiling, sp.frac)]
        rates = [line[1] for node in floors if (line := linear(node.args[0], x)) and line[1].is_Rational]
        if rates and not x.is_integer:
            whole, rest = sp.Symbol(f"whole {x}", integer=True), sp.Symbol(f"rest {x}", nonnegative=True)
            own = signs.declared(x)
            given = (*claim.given, sp.Lt(rest, 1), *([] if own == signs.ANY else [signs.relation(x, own)]))
            places = {x: lcm(*(rate.q for rate in rates)) * (whole + rest)}
            yield Proof(replace(claim, given=given).at(places), rest), places
    yield from ((Proof(claim, variable), {}) for variable in variables[2:])


def _variables(claim: Claim) -> list[sp.Symbol | None]:
    """The symbols to cut along, the most deeply involved first. None stands for splitting by cases alone."""

    def involvement(symbol: sp.Symbol) -> int:
        nodes = (node for side in (claim.left, claim.right) for node in sp.preorder_traversal(side))
        return sum(not (node.is_Add or node.is_Mul) and symbol in node.free_symbols for node in nodes)

    ranked = sorted(filter(involvement, claim.symbols), key=lambda symbol: -involvement(symbol))[:_MOST_VARIABLES]
    if ranked and has_curved_steps(claim, ranked[0]):
        return [None, *ranked]  # the steps may well cancel
    return [*ranked[:1], None, *ranked[1:]]


def _follow(proof: Proof, places: Point, search: Search, doubts: list[Doubt]) -> Verdict | bool:
    """A refutation from among the doubts of a proof, which are noted; else whether the proof ran to its end."""
    for doubt in proof.doubts():
        doubts.append(doubt)
        found = chain(in_region(proof.claim, doubt.region, 6), on_edges(proof.claim, doubt.region))
        points = ({x: places.get(x, x).xreplace(point) for x in search.claim.symbols} for point in found)
        if (verdict := search.among(points)) is not None:
            return verdict
        if sum(doubt.undefined is None for doubt in doubts) >= _MOST_DOUBTS:
            return False
    return True


def _with_fixed_parameters(claim: Claim) -> Iterator[Proof]:
    """Proofs in one variable, at sample values of the others: they find a fault however narrow it is."""
    for variable in islice(filter(None, _variables(claim)), 1) if len(claim.symbols) > 1 else ():
        for point in attempt(lambda: list(samples(claim, 4))) or ():
            yield Proof(claim, variable, {symbol: value for symbol, value in point.items() if symbol != variable})


def _proved(claim: Claim, proof: Proof) -> Verdict:
    if not proof.shown:
        raise InvalidInputError(f"no values satisfy the conditions {_conditions(claim)}")
    what = "the sides are equal" if claim.relation == "==" else f"left {claim.relation} right"
    scope = f" for all {', '.join(map(str, claim.symbols))}" if claim.symbols else ""
    return Verdict("proved", what + scope + (f" with {_conditions(claim)}" if claim.given else ""))


def _conditions(claim: Claim) -> str:
    return ", ".join(f"{c.lhs} {c.rel_op} {c.rhs}" for c in claim.given)


def _evidence(search: Search) -> str:
    if search.estimate is not None:
        return f"it is probably false: {search.estimate}, but that is an estimate and certifies nothing"
    count = search.agreeing
    agreement = f"it holds numerically at {count} point{'s' * (count != 1)}" if count else "no point could be tried"
    return f"no proof and no counterexample was found; {agreement}" + (
        f"; {search.undefined}" if search.undefined else ""
    )
