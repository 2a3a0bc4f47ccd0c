"""What an implementation gave: read from a file of any language, or got by calling a Python function."""

import inspect
import math
import numbers
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from symrisk.distribution.names import QUANTITIES, plain
from symrisk.errors import InvalidInputError, warn
from symrisk.interop.datafile import Columns
from symrisk.reference.question import Question

_OF_POINTS = {
    "p": ("p", "level", "probability", "prob", "alpha"),
    "tail": ("tail", "q"),
    "x": ("x", "threshold"),
}
_TAILS = ("'tail'", "'tailhex'")
_INFINITY = re.compile(r"([-+]?)(?:∞|1[.,]#INF[0-9e+]*|Inf(?:16|32))", re.I)
_NAN = re.compile(r"[-+]?(?:[qs]?nan[qs0-9]*(?:\(\w*\))?|1[.,]#(?:IND|[QS]NAN)[0-9e+]*)|NA|#NUM!|#DIV/0!|#N/A", re.I)
"""As C libraries, Julia, R and spreadsheets write them."""
_OF_VALUES = ("got", "result", "computed", "actual", "output", "value", "y")


class Answer(NamedTuple):
    """The doubles that went in, and the one that came out or else what happened. `where` is for messages."""

    parameters: tuple[float, ...]
    point: float | None
    got: float | str
    where: str


def as_float(value: Any) -> float | str:
    """A result as a double, or else a phrase that says what it is."""
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):
        value = value.item()
    is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
    if not (is_complex or isinstance(value, str | bytes | bool)):
        try:
            return float(value)
        except OverflowError:
            return math.inf if value > 0 else -math.inf
        except (TypeError, ValueError):
            pass
    return f"not a real number: {value!r:.60}"


def by_name(function: Callable[..., Any], names: Sequence[str], has_point: bool) -> Callable[..., Any]:
    """`function`, to be called with the parameters in the order of `names`, whatever order it has for those names."""
    try:
        own = list(inspect.signature(function).parameters.values())[has_point:]
    except (TypeError, ValueError):  # some built-in functions have no signature
        return function
    keywords = [p.name for p in own if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    if set(names) <= set(keywords):
        return lambda *args: function(*args[:has_point], **dict(zip(names, args[has_point:], strict=True)))
    if any(p.name in names and p.name != name for p, name in zip(own, names, strict=False)):
        warn(f"the function is given {', '.join(names)} in this order, since it does not have all these names")
    return function


def called(function: Callable[..., Any], parameters: tuple[float, ...], point: float | None) -> float | str:
    """function(point, *parameters). Whatever it raises is a finding, and does not end the audit."""
    try:
        value = function(*([] if point is None else [point]), *parameters)
    except Exception as error:  # noqa: BLE001
        return f"raised {type(error).__name__}: {' '.join(str(error).split())[:80]}"
    return as_float(value)


def _named(table: Columns, names: Sequence[str], taken: Sequence[int]) -> int | None:
    """The column with the first of these names; its hexadecimal twin is preferred, as the more exact."""
    own = [plain(name) if k not in taken else "" for k, name in enumerate(table.names)]
    for wanted in (plain(name) + suffix for name in names for suffix in ("hex", "")):
        if wanted in own:
            return table.find(table.names[own.index(wanted)])
    return None


def _chosen(
    table: Columns, question: Question, parameters: Sequence[str], points: Any, values: Any
) -> tuple[list[int], int | None, int]:
    """The columns of the parameters, of the point and of the value: by their names, or else by their order."""
    grid: list[int] = []
    for name in parameters:
        exactly = table.find(name) if name in table.names else None
        found = _named(table, [f"param_{name}", name], grid) if exactly is None else exactly
        if found is None:
            raise InvalidInputError(f"{table.source} needs a header with a column {name}, for that parameter's values")
        grid.append(found)
    point, value = (None if name is None else table.find(name) for name in (points, values))
    if point is None and question.argument:
        point = _named(table, [*_OF_POINTS[question.argument], "point", "input"], [*grid, value or -1])
    if value is None:
        known = [*_OF_VALUES[:5], question.name, *QUANTITIES[question.name].aliases, *_OF_VALUES[5:]]
        value = _named(table, known, [*grid, -1 if point is None else point])
    left = [k for k in range(table.width) if k not in (*grid, point, value)]
    wanted = (question.argument is not None and point is None) + (value is None)
    left = left if len(left) == wanted else [k for k in left if k in table.numeric()]
    if wanted and len(left) != wanted:
        raise InvalidInputError(
            f"cannot tell which columns of {table.source} hold the points and the values; it has "
            f"{', '.join(map(table.label, range(table.width)))}: name them, with --points and --values or in columns="
        )
    if question.argument and point is None:
        point = left.pop(0)
    return grid, point, left[0] if value is None else value


def _usual(cell: str) -> str:
    if found := _INFINITY.fullmatch(cell.strip()):
        return f"{found[1]}inf"
    return "nan" if _NAN.fullmatch(cell.strip()) else cell


def answers_in(
    table: Columns, question: Question, parameters: Sequence[str], points: Any = None, values: Any = None
) -> list[Answer]:
    """The rows of a file. Each number stands for the double that is nearest to it."""
    table = replace(table, records=[tuple(map(_usual, record)) for record in table.records])
    grid, point, value = _chosen(table, question, parameters, points, values)
    if point == value:
        raise InvalidInputError(f"column {table.label(value)} cannot hold both the points and the values")
    if point is not None and points is None and question.argument == "p" and plain(table.label(point)) in _TAILS:
        raise InvalidInputError(f"{table.source} has tails 1 - p in column {table.label(point)}; say --tail")

    def doubles(index: int) -> list[float]:
        return [math.nan if number.is_nan() else float(number) for number in table.numbers(index, special=True)]

    settings, results = list(map(doubles, grid)), doubles(value)
    places: Sequence[float | None] = [None] * len(results) if point is None else doubles(point)
    return [
        Answer(tuple(column[k] for column in settings), places[k], results[k], f"{table.source}, row {row}")
        for k, row in enumerate(table.rows)
    ]


def answers_of(pairs: Any) -> list[Answer]:
    """A mapping from points to values, or pairs of them."""
    try:
        found = [
            (as_float(point), as_float(got)) for point, got in (pairs.items() if hasattr(pairs, "items") else pairs)
        ]
    except (TypeError, ValueError):
        found = []
    if not found or any(isinstance(point, str) for point, _ in found):
        raise InvalidInputError(
            f"an audit needs a function, the path of a CSV file, or pairs of floats (point, value), not {pairs!r:.80}"
        )
    return [Answer((), float(point), got, f"pair {k}") for k, (point, got) in enumerate(found, 1)]
