"""A finding is the outcome of one check, with what it was made on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

import symrisk as sr
from derivations.instances import LEVELS, NAMES, k

DIGITS = 30
OPPOSITE = {"<=": ">", "<": ">=", ">=": "<", ">": "<="}


@dataclass(frozen=True)
class Finding:
    """The `status` of one claim about a `subject`, which is `general` if its parameters were left free."""

    status: str
    subject: str
    general: bool
    detail: str
    digits: int | None = None
    is_premise: bool = False
    formula: str = ""


Findings = Iterator[Finding]


def _parts(on: Any) -> tuple[Any, ...]:
    """The objects of symrisk that a check is made on. A subject that is none of these is given as its name."""
    return () if isinstance(on, str) else on if isinstance(on, tuple) else (on,)


def _parameters(on: Any) -> set[sp.Symbol]:
    return {symbol for part in _parts(on) for symbol in part.free_symbols} - {k}


def _finding(on: Any, status: str, detail: str) -> Finding:
    names = [NAMES[part][0] if part in NAMES else str(part) for part in _parts(on)] or [on]
    return Finding(status, names[0] if len(names) == 1 else f"({', '.join(names)})", bool(_parameters(on)), detail)


def claim(on: Any, left: Any, relation: str, right: Any, *, given: Sequence[Any] = ()) -> Finding:
    """`sr.check` on a claim about the law, function or tuple of them `on`. The symbols p and u lie in (0, 1)."""
    left, right = sp.S(left), sp.S(right)
    symbols = sp.Tuple(left, right, *given).free_symbols
    ranges = [bound for level in LEVELS if level in symbols for bound in (level > 0, level < 1)]
    conditions = [condition for part in _parts(on) for condition in part.conditions]
    verdict = sr.check(left, relation, right, given=[*conditions, *ranges, *given])
    detail = verdict.reason
    if verdict.status == "refuted":
        witness = {symbol: value for symbol, value in (verdict.witness or {}).items() if symbol in symbols}
        place = ", ".join(sorted(f"{symbol} = {value}" for symbol, value in witness.items()))
        sides = f"{left.subs(witness)} {relation.replace('==', '=')} {right.subs(witness)}"
        detail = f"it would need {sides}" + (f" at {place}" if place else "")
    found = _finding(on, verdict.status, detail)
    narrowed = any(set() < condition.free_symbols <= _parameters(on) for condition in map(sp.S, given))
    return replace(found, general=found.general and not narrowed)


def equivalent(on: Any, first: tuple[Any, str, Any], second: tuple[Any, str, Any]) -> Findings:
    """Two inequalities hold together and fail together."""
    (a, one, b), (c, other, d) = first, second
    yield claim(on, c, other, d, given=[sp.Rel(a, b, one)])
    yield claim(on, c, OPPOSITE[other], d, given=[sp.Rel(a, b, OPPOSITE[one])])


def judged(on: Any, verdict: sr.Verdict, what: str) -> Finding:
    """A verdict of `sr.dominates` or `sr.convergence` on the claim `what`."""
    return _finding(on, verdict.status, verdict.reason if verdict.status == "undecided" else f"it would need {what}")


def observed(on: Any, answer: bool, what: str) -> Finding:
    """An exact yes or no, such as the equality of two sets."""
    return _finding(on, "proved" if answer else "refuted", f"it would need {what}")


def recomputed(X: sr.Distribution, quantity: str, point: Any, **options: Any) -> Finding:
    """`sr.verify`: the digits of a formula against quadrature of its definition."""
    report = sr.verify(X, quantity, point, DIGITS, **options)
    status = {True: "proved", False: "refuted", None: "undecided"}[report.agrees]
    return replace(_finding(X, status, report.reason), digits=DIGITS)


def derived(on: Any, name: str, value: sp.Expr, formula: sp.Expr, *, given: Sequence[Any] = ()) -> Finding:
    """A derived `value` equals a `formula`, which the page then displays after the LaTeX `name`."""
    conditions = rf" \qquad ({', '.join(map(sp.latex, given))})" if given else ""
    return replace(claim(on, value, "==", formula, given=given), formula=f"{name} = {sp.latex(formula)}{conditions}")


def denied(finding: Finding) -> Finding:
    """The finding that a claim is false, which takes just one value of any parameters. Undecided stays undecided."""
    if finding.status == "undecided":
        return finding
    status = "proved" if finding.status == "refuted" else "refuted"
    return replace(finding, status=status, general=False, detail="a proved claim to be false")


def premise(finding: Finding) -> Finding:
    """A hypothesis of a counterexample: unless it is proved, the counterexample counts for nothing."""
    return replace(finding, is_premise=True)
