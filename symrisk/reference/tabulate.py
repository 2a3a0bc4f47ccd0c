"""`table`: from a distribution, a quantity and points to a `ReferenceTable`."""

import json
import math
import signal
from collections.abc import Iterable, Iterator, Mapping
from concurrent import futures
from concurrent.futures import Executor
from contextlib import contextmanager
from itertools import product
from typing import Any

import sympy as sp

from symrisk.distribution.distribution import Distribution, distribution
from symrisk.errors import InvalidInputError, PrecisionError, UndefinedError, warn
from symrisk.families.finite import PointMass
from symrisk.reference.definition import described, with_doubles
from symrisk.reference.numerals import as_double, plain_number, rational, written
from symrisk.reference.points import hard_points
from symrisk.reference.progress import progress
from symrisk.reference.question import Question, numeric
from symrisk.reference.tables import INPUTS, ReferenceTable, Row
from symrisk.reference.truth import FAILED, UNDEFINED, outcomes
from symrisk.symbolic.digits import checked_digits
from symrisk.symbolic.exact import finite, variable

MOST_ROWS = 10**7
_MOST_JOBS = 256


def table(
    X: Distribution,
    quantity: str,
    points: Any = None,
    digits: int = 30,
    inputs: str = "exact",
    *,
    grid: Mapping[Any, Iterable[Any]] | None = None,
    tail: bool = False,
    jobs: int = 1,
    executor: Executor | None = None,
    **options: Any,
) -> ReferenceTable:
    """Reference values of a quantity, by default at the hard points, for each combination of values in `grid`.

    `inputs="binary64"` first rounds points and parameters to doubles. With `tail=True` the points are 1 - p. The
    other options are the method's own, `order` and `side`. `jobs` processes, or any `executor`, share the work.

    >>> import symrisk as sr
    >>> sr.table(sr.Exponential(1), "superquantile", ["0.95"], digits=10)[0].value
    '3.995732274'
    """
    X, question, digits = distribution(X, "X"), Question.of(quantity, options, tail), checked_digits(digits)
    if inputs not in INPUTS:
        raise InvalidInputError(f'inputs must be "exact" or "binary64", not {inputs!r}')
    doubles = inputs == "binary64"
    axes, given = grid_axes(X, grid, doubles), read_points(question, points, doubles)
    if (count := math.prod(map(len, axes.values())) * len(given or [0])) > MOST_ROWS:
        raise InvalidInputError(f"a table may have at most {MOST_ROWS} rows, not {count}")
    with _workers(jobs, executor) as pool:
        X = with_doubles(X) if doubles else X
        return tabulated(X, question, axes, given, digits, doubles, pool)


def _listed(values: Any) -> list[Any]:
    single = isinstance(values, str | bytes) or not isinstance(values, Iterable) or getattr(values, "shape", 0) == ()
    return [values] if single else list(values)


def read_points(question: Question, points: Any, doubles: bool) -> list[Any] | None:
    """The exact points, checked; None for the default ones. A quantity such as the mean has the one point None."""
    if question.argument is None:
        if points is not None:
            raise InvalidInputError(f"{question.name} takes no points")
        return [None]
    if points is None:
        return None
    found = []
    for value in _listed(points):
        quick = plain_number(value) if isinstance(value, str) and len(value) < 40 and "e" not in value else None
        point = question.point(value, suspect=not doubles) if quick is None else rational(quick)
        if doubles:
            meant, point = point, rational(float(value) if _is_float(value) else as_double(point, "the point"))
            if question.argument != "x" and point in (0, 1) and point != meant:
                advice = "; give 1 - p with --tail or tail=True" * (point == 1 and not question.tail)
                warn(
                    f"as a double, the {'tail' if question.tail else 'level'} {written(meant)[:40]} is {point}{advice}"
                )
        if not (question.argument == "x" or point.is_Rational and 0 <= point.p <= point.q):
            question.exact(PointMass(0), point)  # the method says what is wrong with a level
        found.append(point)
    if not found:
        raise InvalidInputError("points is empty; leave it out to get the default points")
    return found


def _is_float(value: Any) -> bool:
    """A narrower float of NumPy's is a double as it stands; its shortest decimal would round to another."""
    return getattr(getattr(value, "dtype", None), "kind", "") == "f"


def grid_axes(X: Distribution, grid: Any, doubles: bool) -> dict[sp.Symbol, list[sp.Expr]]:
    """The exact values of each parameter of the grid, which must cover those of X."""
    if grid is not None and not isinstance(grid, Mapping):
        raise InvalidInputError(f"grid must be a mapping from parameters to their values, not {grid!r}")
    axes: dict[sp.Symbol, list[sp.Expr]] = {}
    known = {symbol.name: symbol for symbol in X.free_symbols}
    for key, values in (grid or {}).items():
        name = key if key in known else variable(key, X.free_symbols).name
        if name not in known or known[name] in axes:
            listing = ", ".join(sorted(known)) or "none; write a name in place of a number"
            raise InvalidInputError(f"the grid must name each parameter of {X} once, not {key}; it has {listing}")
        numbers = [finite(value, f"a value of {name}", suspect=not doubles) for value in _listed(values)]
        if not numbers or any(number.free_symbols for number in numbers):
            raise InvalidInputError(f"the grid needs one or more numbers for {name}, not {values!r}")
        axes[known[name]] = [rational(as_double(n, f"the value of {name}")) for n in numbers] if doubles else numbers
    if missing := sorted(name for name, symbol in known.items() if symbol not in axes):
        raise InvalidInputError(f"values are needed for {', '.join(missing)}; give them in the grid")
    return axes


@contextmanager
def _workers(jobs: Any, executor: Any) -> Iterator[Executor | None]:
    if isinstance(jobs, bool) or not hasattr(jobs, "__index__") or not 1 <= jobs <= _MOST_JOBS:
        raise InvalidInputError(f"jobs must be a whole number from 1 to {_MOST_JOBS}, not {jobs!r}")
    if executor is not None and (jobs != 1 or not hasattr(executor, "submit")):
        raise InvalidInputError(f"give either jobs or a concurrent.futures executor, not {executor!r} and jobs={jobs}")
    if jobs == 1:
        yield executor
        return
    # Ctrl-C then ends a worker at once, and without a traceback.
    pool = futures.ProcessPoolExecutor(jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_DFL))
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def tabulated(
    X: Distribution,
    question: Question,
    axes: dict[sp.Symbol, list[sp.Expr]],
    given: list[Any] | None,
    digits: int,
    doubles: bool,
    executor: Executor | None = None,
) -> ReferenceTable:
    """The table, from checked arguments that have been rounded already if they are to be `doubles`."""

    def text(number: sp.Expr) -> str:
        return repr(as_double(number, "the point")) if doubles else written(number)

    cases = list(product(*axes.values()))
    laws = [numeric(X.subs(dict(zip(axes, case, strict=True))) if axes else X) for case in cases]
    tasks = []
    with progress(len(laws), "sets of points") as advance:
        for law in laws:
            tasks.append((law, given or hard_points(law, question, doubles)))
            advance(1)
    with progress(sum(len(points) for _, points in tasks), "values") as advance:
        found = iter(outcomes(tasks, question, digits, executor, advance))
    rows, reasons = [], []
    for case, (law, points) in zip(cases, tasks, strict=True):
        parameters = tuple(map(text, case))
        for point, (value, guarantee, double) in zip(points, found, strict=False):
            where = None if point is None else text(point)
            if guarantee == FAILED:
                if given is not None:
                    raise PrecisionError(f"{question.text(where)} of {law}: {value}")
                warn(f"{question.text(where)[:80]} of {law} is left out: {value}")
                continue
            reasons += [value] if guarantee == UNDEFINED else []
            rows.append(Row(parameters, where, "nan" if guarantee == UNDEFINED else value, guarantee, double.hex()))
    if len(reasons) == len(rows):
        raise UndefinedError(reasons[0]) if reasons else PrecisionError(f"no value of {question.name} can be had")
    names = tuple(symbol.name for symbol in axes)
    return ReferenceTable(
        repr(X),
        question.name,
        question.options,
        question.argument,
        names,
        digits,
        INPUTS[doubles],
        tuple(rows),
        _definition=json.dumps(described(X)),
    )
