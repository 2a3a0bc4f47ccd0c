"""`audit`: someone's floats against the truth at the same doubles."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from symrisk.distribution.distribution import Distribution, distribution
from symrisk.errors import InvalidInputError, SymriskError, warn
from symrisk.interop.datafile import Columns, read_columns
from symrisk.reference.answers import Answer, answers_in, answers_of, as_float, by_name, called
from symrisk.reference.definition import with_doubles
from symrisk.reference.findings import Audit, Finding
from symrisk.reference.numerals import as_double, plain_number, rational, read
from symrisk.reference.question import Question
from symrisk.reference.slips import Sample, recognised
from symrisk.reference.tables import ReferenceTable, Row
from symrisk.reference.tabulate import grid_axes, read_points, tabulated
from symrisk.reference.truth import value_at

_DIGITS = 30
_WORST = 5
_NUDGE = sp.Rational(1, 2**100)
_JUMP = 2.0**80
"""A condition number beyond this comes from a jump."""

Case = tuple[float, ...]


class _Truth:
    """The rows at any doubles: those of a table where it has them, and else those of the distribution."""

    def __init__(self, source: Distribution | ReferenceTable, question: Question, names: Sequence[str]) -> None:
        self.source, self.question, self.names = source, question, tuple(names)
        self.rows: dict[tuple[Case, float | None], tuple[Row, int]] = {}
        self._laws: dict[Case, Distribution] = {}
        if isinstance(source, ReferenceTable) and source.inputs == "binary64":
            self.keep(source, None)

    @cached_property
    def X(self) -> Distribution:
        """The distribution, with doubles for its parameters."""
        if isinstance(self.source, Distribution):
            return with_doubles(self.source)
        return self.source.law() if self.source.inputs == "binary64" else with_doubles(self.source.law())

    def law(self, case: Case) -> Distribution:
        """The distribution at some values of the grid's parameters."""
        if case not in self._laws:
            symbols = {symbol.name: symbol for symbol in self.X.free_symbols}
            values = {symbols[name]: rational(value) for name, value in zip(self.names, case, strict=True)}
            self._laws[case] = self.X.subs(values) if values else self.X
        return self._laws[case]

    def keep(self, table: ReferenceTable, case: Case | None) -> list[tuple[Case, float | None]]:
        """Remember the rows of a table at doubles, and give their places."""
        places = []
        for row in table:
            own = row if case is None else replace(row, parameters=tuple(map(repr, case)))
            places.append((tuple(map(float, own.parameters)), None if row.point is None else float(row.point)))
            self.rows[places[-1]] = own, table.digits
        return places

    def cover(self, answers: Sequence[Answer]) -> None:
        """Work out the rows that are still missing."""
        missing: dict[Case, dict[float | None, Any]] = {}
        for case, point, _, where in answers:
            if (case, point) not in self.rows:
                try:
                    if not all(map(math.isfinite, case)):
                        raise InvalidInputError(f"each parameter must be finite, not {case}")
                    self.law(case)
                    exact = read_points(self.question, point if point is None else [point], doubles=True)
                except InvalidInputError as error:
                    raise InvalidInputError(f"{where}: {error}") from None
                missing.setdefault(case, {})[point] = (exact or [None])[0]
        for case, points in missing.items():
            self.keep(tabulated(self.law(case), self.question, {}, list(points.values()), _DIGITS, True), case)

    def condition(self, finding: Finding) -> float | None:
        """|x f'(x)/f(x)|, on the steeper side; None where it has no meaning or cannot be had."""
        if finding.point is None or not math.isfinite(finding.point):
            return None
        x, found = rational(finding.point), []
        for factor in (1, 1 - _NUDGE, 1 + _NUDGE):
            try:
                value = value_at(self.law(finding.parameters), self.question, x * factor, 45)
            except SymriskError:
                if factor == 1:
                    return None
            else:
                found.append(plain_number(str(value)))
        numbers = [rational(number) for number in found if number is not None]
        if len(numbers) < len(found) or not numbers[0]:
            return math.inf if found[0] is not None and any(other != found[0] for other in found) else None
        steepest = max(float(abs(other / numbers[0] - 1) / _NUDGE) for other in numbers)
        return math.inf if steepest > _JUMP else steepest

    def slips(self, findings: Sequence[Finding]) -> tuple[str, ...]:
        """The common slips that the values match."""

        def sample(finding: Finding) -> Sample:
            point = rational(finding.point or 0)
            level = 1 - point if self.question.tail else point
            return Sample(self.law(finding.parameters), level, finding.got, float(finding.truth))

        if all(finding.relative_error < 1e-9 for finding in findings):
            return ()
        try:
            return recognised(list(map(sample, findings)), self.question)
        except InvalidInputError as error:
            warn(f"slips were not looked for: {error}")
            return ()


def _limit(value: Any, name: str) -> float | None:
    if value is None:
        return None
    if isinstance(limit := as_float(value), str) or not 0 <= limit < math.inf:
        raise InvalidInputError(f"{name} must be a number of at least 0, not {value!r}")
    return limit


def _asked(X: Any, quantity: Any, tail: Any, options: dict[str, Any]) -> Question:
    if not isinstance(X, ReferenceTable):
        distribution(X, "X, unless it is a table,")
        return Question.of(quantity, options, tail)
    own = Question(X.quantity, X.options, X.argument == "tail")
    given = {name: value for name, value in options.items() if value is not None}
    same_name = quantity is None or Question.of(quantity, {}).name == own.name
    if not same_name or Question.of(own.name, dict(own.options) | given, own.tail or tail) != own:
        raise InvalidInputError(f"the table holds {own.text(own.argument)}, so it cannot judge another quantity")
    return own


def _places(truth: _Truth, points: Any, grid: Any) -> list[tuple[Case, float | None]]:
    """Where a function is to be called."""
    source, question = truth.source, truth.question
    given = read_points(question, points, doubles=True)
    if isinstance(source, Distribution):
        axes = grid_axes(source, grid, doubles=True)
        truth.names = tuple(symbol.name for symbol in axes)
        return truth.keep(tabulated(truth.X, question, axes, given, _DIGITS, True), None)

    def double(text: str) -> float:
        return float(text) if source.inputs == "binary64" else as_double(read(text), "the point")

    places = [(tuple(map(double, row.parameters)), row.point and double(row.point)) for row in source]
    if points is not None:
        cases = dict.fromkeys(case for case, _ in places)
        places = [(case, as_double(point, "the point")) for case in cases for point in given or ()]
    return list(dict.fromkeys(places))  # type: ignore[arg-type]


def audit(
    function: Any,
    X: Distribution | ReferenceTable,
    quantity: str | None = None,
    points: Any = None,
    *,
    tolerance: float | None = None,
    relative_tolerance: float | None = None,
    grid: Mapping[Any, Iterable[Any]] | None = None,
    tail: bool = False,
    columns: tuple[Any, Any] = (None, None),
    **options: Any,
) -> Audit:
    """The errors of an implementation, in ulps, against the truth at the very doubles that it was given.

    `function` is called as function(point, *parameters of the grid), by default at the hard points. The parameters
    go by keyword if it has their names. In its place may stand pairs (point, value), or the path of a CSV file whose
    two `columns` hold them. A table may stand for X.

    >>> import math, symrisk as sr
    >>> sr.audit(lambda p: -math.log1p(-p), sr.Exponential(1), "quantile", [1e-20, 0.5], tolerance=1).passed
    True
    """
    question = _asked(X, quantity, tail, options)
    limits = _limit(tolerance, "the tolerance"), _limit(relative_tolerance, "the relative tolerance")
    names = X.parameters if isinstance(X, ReferenceTable) else sorted(symbol.name for symbol in X.free_symbols)
    truth = _Truth(X, question, names)
    if grid is not None and (isinstance(X, ReferenceTable) or not callable(function)):
        raise InvalidInputError("a grid goes with a function and a distribution; a table or a file has its own values")
    if callable(function):
        places = _places(truth, points, grid)
        function = by_name(function, truth.names, question.argument is not None)
        answers = [Answer(*place, called(function, *place), "the table") for place in places]
    elif points is not None:
        raise InvalidInputError("points go with a function; a file or a list of pairs has its own")
    elif isinstance(function, str | os.PathLike | Columns):
        if not isinstance(columns, tuple | list) or len(columns) != 2:
            raise InvalidInputError(f"columns must name those of the points and of the values, not {columns!r}")
        named = [str(name) for name in columns if name is not None]
        file = function if isinstance(function, Columns) else read_columns(function, named=named)
        answers = answers_in(file, question, names, *columns)
    elif names or question.argument is None:
        raise InvalidInputError("pairs (point, value) need a quantity of a point, and numbers for all parameters")
    else:
        answers = answers_of(function)
    truth.cover(answers)
    findings = []
    for case, point, got, _ in answers:
        row, digits = truth.rows[case, point]
        findings.append(Finding.of(row, got, digits))
    ranked = sorted((k for k, f in enumerate(findings) if not f.problem), key=lambda k: -findings[k].ulps)[:_WORST]
    for k in ranked:
        findings[k] = replace(findings[k], condition=truth.condition(findings[k]))
    title = X.distribution if isinstance(X, ReferenceTable) else repr(X)
    return Audit(
        f"{question.text(question.argument)} of {title if len(title) < 100 else title[:97] + '...'}",
        (*truth.names, *filter(None, [question.argument])),
        tuple(findings),
        tuple(findings[k] for k in ranked),
        truth.slips(findings),
        *limits,
    )
