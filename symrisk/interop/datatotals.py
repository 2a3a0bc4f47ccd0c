"""Rows that sum up other rows, and so must not be counted as values."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import accumulate

from symrisk.errors import InvalidInputError, warn
from symrisk.interop.datafile import Columns

_SUMS = "total|sum|gesamt|insgesamt|overall"
_MEANS = "mean|average|avg"
_OTHERS = "count|median|min|max|std|stdev|variance"
_STEMS = f"{_SUMS}|{_MEANS}|{_OTHERS}".split("|")
_SUM = rf"(?:grand |sub-?|zwischen|gesamt)?(?:{_SUMS})(?:s|e|me)?"
_PLAINLY = re.compile(rf"\W*(?:{_SUM}|{_MEANS})\W*")
_PERHAPS = re.compile(rf".*\b(?:{_SUM}|{_MEANS})\b.*|\W*(?:{_OTHERS})(?:imum)?\W*", re.S)
_FEWEST_TERMS = 3
"""That one value is the sum of fewer others is too common to mean anything."""


def check_totals(table: Columns, index: int, values: Sequence[Decimal]) -> None:
    """Refuse a row that is a summary by its label and its place or value. Warn of one that only may be."""
    last, labels = len(values) - 1, _labels(table)
    sums = [Decimal(0), *accumulate(values)] if labels else []
    times, doubtful, start = Counter(labels.values()), [], 0
    for k, label in labels.items():
        above, others = sums[k] - sums[start], sums[-1] - values[k]
        is_alone = times[label] == 1
        is_sum = values[k] != 0 and (k - start > 1 and values[k] == above or is_alone and values[k] == others)
        if is_sum or is_alone and k in (0, last) and _PLAINLY.fullmatch(label.lower()):
            raise InvalidInputError(
                f"{table.source}, row {table.rows[k]}: {label!r} looks like a summary of other rows; "
                "remove the row, or rename it if it is a value"
            )
        doubtful += [k] if is_alone or re.search(rf"\b{_SUM}\b", label.lower()) else []
        start = k + 1
    if doubtful:
        more = f", like {len(doubtful) - 1} more" if doubtful[1:] else ""
        where = f"{table.source}, row {table.rows[doubtful[0]]}"
        warn(f"{where}: {labels[doubtful[0]]!r} may be a summary of other rows, but is counted as a value{more}")
    elif last > 1 and values[last] != 0 and sum(values) == 2 * values[last]:
        what = f"{table.where(last, index)}: {values[last]} is the sum of the values above it"
        if _has_lost_its_label(table):
            raise InvalidInputError(f"{what}, in a row with no label; remove the row, or label it if it is a value")
        if sum(map(bool, values[:last])) >= _FEWEST_TERMS:
            warn(f"{what}, and is counted as a value; remove the row if it is a total")


def _labels(table: Columns) -> dict[int, str]:
    """The rows with a word for a summary in them, each with that cell. A word that every row has marks none."""
    if not _has_stem(map(" ".join, table.records)):
        return {}
    found: dict[int, str] = {}
    for cells in filter(_has_stem, map(table.cells, range(table.width))):
        distinct = set(cells)
        words = {cell for cell in distinct if _PERHAPS.fullmatch(cell.lower())}
        if words and words != distinct:
            found |= {k: cell for k, cell in enumerate(cells) if cell in words}
    return dict(sorted(found.items()))


def _has_stem(cells: Iterable[str]) -> bool:
    """A quick first look, which spares a long file the patterns."""
    text = " ".join(cells).lower()
    return any(stem in text for stem in _STEMS)


def _has_lost_its_label(table: Columns) -> bool:
    """Whether some column is empty in the last row alone."""
    return any(not cells[-1] and all(cells[:-1]) for cells in map(table.cells, range(table.width)))
