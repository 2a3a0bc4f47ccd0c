"""Is this formula right?"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symrisk.claims.claim import Claim, from_sides, from_statement
from symrisk.claims.proof import Doubt, Proof
from symrisk.claims.verdict import Verdict
from symrisk.claims.witness import Search, in_region, samples
from symrisk.errors import InvalidInputError
from symrisk.symbolic.budget import attempt

_CALLS = 4_000_000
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
        return verdict_on(from_sides(left, relation, right, given))
    if (claims := from_statement(left, given)) is None:
        return Verdict("undecided", _BARE_BOOLEAN.format(left))
    worst = ("refuted", "undecided", "proved")
    return min(map(verdict_on, claims), key=lambda verdict: worst.index(verdict.status))


def verdict_on(claim: Claim, calls: int = _CALLS, thorough: bool = True) -> Verdict:
    """A few samples, then the proofs, whose doubts say where to look for a witness, then a wider search."""
    search = Search(claim)
    if (verdict := attempt(lambda: search.among(samples(claim, 3)), calls)) is not None:
        return verdict
    only_undefined = False
    for variable in _variables(claim):
        proof, doubts = Proof(claim, variable), list[Doubt]()
        outcome = attempt(partial(_follow, proof, search, doubts), calls)
        if isinstance(outcome, Verdict):
            return outcome
        if outcome and not doubts:
            return _proved(claim, proof)
        if only_undefined := bool(outcome) and search.undefined is not None and all(d.undefined for d in doubts):
            break
    if thorough and not only_undefined:
        if (verdict := attempt(lambda: search.among(samples(claim, 120)), calls)) is not None:
            return verdict
        for proof in _with_fixed_parameters(claim):
            if isinstance(outcome := attempt(partial(_follow, proof, search, []), calls // 4), Verdict):
                return outcome
    return Verdict("undecided", _evidence(search, only_undefined and proof.shown > 0))


def _variables(claim: Claim) -> list[sp.Symbol | None]:
    """The symbols to cut along, the most deeply involved first. None stands for splitting by cases alone."""

    def involvement(symbol: sp.Symbol) -> int:
        nodes = (node for side in (claim.left, claim.right) for node in sp.preorder_traversal(side))
        return sum(not (node.is_Add or node.is_Mul) and symbol in node.free_symbols for node in nodes)

    ranked = sorted(filter(involvement, claim.symbols), key=lambda symbol: -involvement(symbol))[:_MOST_VARIABLES]
    return [*ranked[:1], None, *ranked[1:]]


def _follow(proof: Proof, search: Search, doubts: list[Doubt]) -> Verdict | bool:
    """A refutation from among the doubts of a proof, which are noted; else whether the proof ran to its end."""
    for doubt in proof.doubts():
        doubts.append(doubt)
        if (verdict := search.among(in_region(proof.claim, doubt.region, 6))) is not None:
            return verdict
        if sum(doubt.undefined is None for doubt in doubts) >= _MOST_DOUBTS:
            return False
    return True


def _with_fixed_parameters(claim: Claim) -> Iterator[Proof]:
    """Proofs in one variable, at sample values of the others: they find a fault however narrow it is."""
    for variable in filter(None, _variables(claim)[:1]) if len(claim.symbols) > 1 else ():
        for point in attempt(lambda: list(samples(claim, 4))) or ():
            yield Proof(claim, variable, {symbol: value for symbol, value in point.items() if symbol != variable})


def _proved(claim: Claim, proof: Proof) -> Verdict:
    if not proof.shown:
        raise InvalidInputError(f"no values satisfy the conditions {', '.join(map(str, claim.given))}")
    what = "the sides are equal" if claim.relation == "==" else f"left {claim.relation} right"
    scope = f" for all {', '.join(map(str, claim.symbols))}" if claim.symbols else ""
    return Verdict("proved", what + scope + (f" with {', '.join(map(str, claim.given))}" if claim.given else ""))


def _evidence(search: Search, holds_where_defined: bool) -> str:
    if holds_where_defined:
        return f"it holds wherever both sides are defined, but {search.undefined}; exclude such values with given="
    if search.estimate is not None:
        return f"it is probably false: {search.estimate}, but that is an estimate and certifies nothing"
    count = search.agreeing
    agreement = f"it holds numerically at {count} point{'s' * (count != 1)}" if count else "no point could be tried"
    return f"no proof and no counterexample was found; {agreement}" + (
        f"; {search.undefined}" if search.undefined else ""
    )
