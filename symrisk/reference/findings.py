"""The result of an audit: the error at each point, and the report on them all."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from symrisk.reference.numerals import nearest_double, plain_number
from symrisk.reference.tables import Row, aligned

ENOUGH_DIGITS = 20
"""A truth with fewer digits says less than its own correctly rounded double."""
_FAILURES_SHOWN = 5


@dataclass(frozen=True)
class Finding:
    """One point: what the implementation gave, the digits of the truth, and the error.

    `problem` names a wrong infinity, a NaN or an exception, and the errors are then infinite. `condition` is
    |x f'(x)/f(x)|, the ulps by which one ulp of the input moves the truth; only the worst points have it.
    """

    point: float | None
    parameters: tuple[float, ...]
    got: float
    truth: str
    ulps: float
    relative_error: float
    problem: str | None = None
    condition: float | None = None

    @classmethod
    def of(cls, row: Row, got: float | str, digits: int) -> "Finding":
        """Compare a float, or the text of a failure, with a row of a table at doubles."""
        where = None if row.point is None else float(row.point), tuple(map(float, row.parameters))
        double, value = float(row), math.nan if isinstance(got, str) else got
        if not (math.isfinite(double) and math.isfinite(value)):
            if value == double or math.isnan(value) and math.isnan(double):
                return cls(*where, value, row.value, 0.0, 0.0)
            return cls(*where, value, row.value, math.inf, math.inf, _problem(got, double))
        truth = Fraction((plain_number(row.value) or 0) if digits >= ENOUGH_DIGITS and double else double)
        # A truth just below a power of two has the smaller spacing, even if it rounds up to that power.
        spacing = math.ulp(math.nextafter(double, 0) if abs(truth) < abs(double) else double)
        error = (
            Fraction(0) if row.guarantee == "exact" and _prints_as(value, row, digits) else abs(Fraction(value) - truth)
        )
        relative = nearest_double(error / abs(truth)) if truth else math.inf if error else 0.0
        return cls(*where, value, row.value, nearest_double(error / Fraction(spacing)), relative)


def _prints_as(value: float, row: Row, digits: int) -> bool:
    """Whether a double is an exact truth that had to be cut to `digits` digits, as 2**-100 has."""
    truth = Fraction(plain_number(row.value) or 0)
    return (
        value == float(row)
        and digits >= ENOUGH_DIGITS
        and abs(Fraction(value) - truth) * 10 ** (digits - 1) <= abs(truth)
    )


def _problem(got: float | str, truth: float) -> str:
    if isinstance(got, str):
        return got
    if math.isnan(got):
        return "NaN"
    if math.isnan(truth):
        return "a value where there is none"
    return "a wrong infinity" if math.isinf(got) else "a missed infinity"


@dataclass(frozen=True, repr=False)
class Audit:
    """The errors of an implementation. `findings` has every point, and `worst` those of the largest finite errors."""

    what: str
    names: tuple[str, ...]
    """Those of the parameters of the grid, and of the point."""
    findings: tuple[Finding, ...]
    worst: tuple[Finding, ...]
    slips: tuple[str, ...]
    """A sentence for each common slip that the values match."""
    tolerance: float | None
    relative_tolerance: float | None

    @property
    def max_ulps(self) -> float:
        """The largest error in units in the last place; infinite if there is a problem."""
        return max(finding.ulps for finding in self.findings)

    @property
    def max_relative_error(self) -> float:
        """The largest relative error; infinite if there is a problem."""
        return max(finding.relative_error for finding in self.findings)

    @property
    def problems(self) -> tuple[Finding, ...]:
        """The points with a wrong infinity, a NaN or an exception."""
        return tuple(finding for finding in self.findings if finding.problem)

    @property
    def failures(self) -> tuple[Finding, ...]:
        """The problems, and the points that are within none of the tolerances given."""
        return tuple(finding for finding in self.findings if finding.problem or self._exceeds(finding))

    def _exceeds(self, finding: Finding) -> bool:
        pairs = (finding.ulps, self.tolerance), (finding.relative_error, self.relative_tolerance)
        over = [error > limit for error, limit in pairs if limit is not None]
        return bool(over) and all(over)

    @property
    def passed(self) -> bool:
        """Whether there is no failure; and, if no tolerance was given, no slip."""
        return not self.failures and not (self.slips and self.tolerance is None and self.relative_tolerance is None)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = [f"{self.what} at {_count(len(self.findings), 'point')}"]
        if finite := [finding for finding in self.findings if not finding.problem]:
            ulps = [finding.ulps for finding in finite]
            lines += [
                f"ulps: largest {max(ulps):.3g}, median {statistics.median(ulps):.3g}; "
                f"largest relative error {max(finding.relative_error for finding in finite):.2g}; "
                f"{sum(error <= 0.5 for error in ulps)} correctly rounded"
            ]
        if worst := [finding for finding in self.worst if finding.ulps > 0.5]:
            rows = [
                [*self._cells(f), f"{f.ulps:.3g}", f"{f.relative_error:.2g}", _condition(f.condition)] for f in worst
            ]
            lines += self._block("worst points", ["ulps", "relative", "condition"], rows)
        if problems := self.problems:
            kinds = Counter(str(finding.problem).partition(":")[0] for finding in problems)
            title = "problems (" + ", ".join(f"{kind} at {_count(n, 'point')}" for kind, n in kinds.items()) + ")"
            lines += self._block(
                title, ["problem"], [[*self._cells(f), str(f.problem)] for f in problems[:_FAILURES_SHOWN]]
            )
        return "\n".join([*lines, *(f"likely slip, {slip}" for slip in self.slips), self._verdict()])

    def _block(self, title: str, headings: list[str], rows: list[list[str]]) -> list[str]:
        return [f"{title}:", *(f"  {line}" for line in aligned([[*self.names, "got", "truth", *headings], *rows]))]

    def _cells(self, finding: Finding) -> list[str]:
        place = [*finding.parameters, *([] if finding.point is None else [finding.point])]
        double = float(finding.truth)
        return [*map(repr, place), repr(finding.got), repr(double) if 0 < abs(double) < math.inf else finding.truth]

    def _verdict(self) -> str:
        limits = [] if self.tolerance is None else [f"{self.tolerance:g} ulps"]
        limits += [] if self.relative_tolerance is None else [f"a relative error of {self.relative_tolerance:g}"]
        if not limits:
            return "no tolerance was given, so the size of the errors is not judged" if self.passed else "FAILED"
        if self.passed:
            return f"passed: every point is within {' or '.join(limits)}"
        return f"FAILED: {len(self.failures)} of {len(self.findings)} not within {' or '.join(limits)}"


def _count(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"


def _condition(condition: float | None) -> str:
    return "-" if condition is None else f"{condition:.3g}"
