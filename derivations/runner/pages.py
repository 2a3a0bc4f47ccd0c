"""A page is a list of statements. The verdict on a statement is read off its findings."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import symrisk as sr
from derivations.runner.findings import Finding, Findings

HOLDS, FALSE, DEFINITION, UNDECIDED = "holds", "false as printed", "definition", "undecided"
Check = Callable[[], Findings]


@dataclass(frozen=True)
class Statement:
    """What is said at `where`, in words and as a LaTeX formula, how it is checked, and the expected outcome."""

    where: str
    formula: str
    words: str
    routes: str = ""
    expected: str = DEFINITION
    check: Check | None = None
    remark: str = ""

    @property
    def title(self) -> str:
        return f"{self.where}, {self.remark}" if self.remark else self.where

    def run(self) -> "Row":
        if self.check is None:
            return Row(self, DEFINITION, DEFINITION)
        try:
            findings = list(self.check())
        except sr.SymriskError as error:
            return Row(self, UNDECIDED, f"{UNDECIDED}: {type(error).__name__}: {error}")
        return Row(self, *_verdict(findings, self.expected), tuple(f.formula for f in findings if f.formula))


@dataclass(frozen=True)
class Row:
    """A statement, the `outcome` of its checks, what they established in words, and the formulas that they derived."""

    statement: Statement
    outcome: str
    verdict: str
    formulas: tuple[str, ...] = ()

    @property
    def as_expected(self) -> bool:
        return self.outcome == self.statement.expected


def _listed(items: Iterable[str], separator: str = ", ") -> str:
    return separator.join(dict.fromkeys(items))


def _verdict(findings: list[Finding], expected: str) -> tuple[str, str]:
    claims = [f for f in findings if not f.is_premise]
    for f in findings:
        if f.status == "undecided" or (f.is_premise and f.status != "proved"):
            return UNDECIDED, f"{UNDECIDED}: check {findings.index(f) + 1}, on {f.subject}: {f.detail}"
    if not claims:
        return UNDECIDED, f"{UNDECIDED}: nothing was checked"
    if refuted := [f for f in claims if f.status == "refuted"]:
        if expected == FALSE and len(refuted) < len(claims):
            return UNDECIDED, f"{UNDECIDED}: only {len(refuted)} of {len(claims)} counterexamples refute it"
        return FALSE, f"{FALSE}: " + _listed((f"on {f.subject} {f.detail}" for f in refuted), "; ")
    exact = [f for f in claims if f.digits is None]
    particular = [f.subject for f in exact if not f.general]
    scopes = {
        "proved for all parameters of": [f.subject for f in exact if f.subject not in particular],
        "holds exactly on": particular,
    }
    for f in claims:
        if f.digits is not None:
            scopes.setdefault(f"agrees numerically to {f.digits} digits on", []).append(f.subject)
    return HOLDS, "; ".join(f"{scope} {_listed(subjects)}" for scope, subjects in scopes.items() if subjects)


@dataclass
class Page:
    """One topic. A check's docstring gives the statement in its first paragraph, and the routes in its second."""

    title: str
    statements: list[Statement] = field(default_factory=list)

    def definition(self, where: str, formula: str, words: str) -> None:
        """A numbered line that only gives a name or a notation."""
        self.statements.append(Statement(where, formula, words))

    def result(self, where: str, formula: str, *, expected: str = HOLDS, remark: str = "") -> Callable[[Check], Check]:
        """A statement that is expected to hold."""

        def add(check: Check) -> Check:
            words, routes = (" ".join(part.split()) for part in (inspect.getdoc(check) or "").split("\n\n"))
            self.statements.append(Statement(where, formula, words, routes, expected, check, remark))
            return check

        return add

    def printed(self, where: str, formula: str) -> Callable[[Check], Check]:
        """A statement as it is printed, with counterexamples that are all expected to refute it."""
        return self.result(where, formula, expected=FALSE, remark="as printed")

    def corrected(self, where: str, formula: str) -> Callable[[Check], Check]:
        """What takes the place of a statement that is false as printed."""
        return self.result(where, formula, remark="corrected")

    def addition(self, where: str, formula: str) -> Callable[[Check], Check]:
        """Something more that can be said of a true statement."""
        return self.result(where, formula, remark="an addition")
