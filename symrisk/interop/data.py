"""The empirical law of a column in a file."""

import decimal
import re
from collections import defaultdict
from decimal import Decimal
from itertools import pairwise

from symrisk.distribution.distribution import Distribution
from symrisk.distribution.law import FEW_STEPS
from symrisk.errors import InvalidInputError, warn
from symrisk.families.finite import Empirical
from symrisk.interop.datafile import Columns
from symrisk.interop.datanumbers import MISSING, is_number
from symrisk.interop.datatotals import check_totals
from symrisk.special import Table

_WITHOUT_ROUNDING = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
_WRAPPING = re.compile(r"^[\w.]*[\[({]+|^[<>~≈]\s*|[\])}]+$|(?<=[0-9])\s*(?:[^\W\d]{1,12}\.?\s*){1,2}[$€£*]?$")
_ONE_A_LINE = "write one value on each line, with no brackets"


def sample_of(
    table: Columns, column: str | None, weights: str | None, *, gains: bool = False, skip_missing: bool = False
) -> Distribution:
    """The law of the losses in a column, which need not be named if no other holds numbers. Gains are negated."""
    by = None if weights is None else table.find(weights)
    index = _only_column(table, by) if column is None else table.find(column)
    if table.may_be_one_column and index == 0 and by is None:
        raise _one_column_or_two(table)
    if index == by:
        raise InvalidInputError(f"the column {table.label(index)} cannot hold both the values and their weights")
    table = _complete(table, [index] if by is None else [index, by], skip_missing)
    values = table.numbers(index)
    check_totals(table, index, values)
    if _is_one_row(table) and len(table.numeric(_is_nearly_a_number)) > 1 + (by is not None):
        warn(f"{table.source} has one row, so the sample is the one value {values[0]}; for more, {_ONE_A_LINE}")
    if gains:
        values = list(map(Decimal.copy_negate, values))
    return Empirical(values) if by is None else _weighted(values, table, by)


def _only_column(table: Columns, weights: int | None) -> int:
    """The one column that can be meant. If there are others, a warning says which it is."""
    others = [k for k in range(table.width) if k != weights]
    if len(others) == 1:
        return others[0]
    found = [k for k in table.numeric() if k != weights]
    rivals = [k for k in table.numeric(_is_nearly_a_number) if k != weights]
    if len(found) != 1 and table.may_be_one_column:
        raise _one_column_or_two(table)
    if len(rivals) > 1 and _is_one_row(table):
        raise InvalidInputError(f"{table.source} has its numbers in one row; {_ONE_A_LINE}")
    if not found:
        raise InvalidInputError(f"{table.source} has no column of numbers; name the values with --column")
    if len(rivals) > 1:
        raise InvalidInputError(
            f"{table.source} has numbers in the columns {', '.join(map(table.label, rivals))}; choose one with --column"
        )
    empty = [k for k in others if table.names and table.names[k] and k not in table.numeric(bool)]
    if empty and _counts_rows(table.cells(found[0])):
        raise InvalidInputError(
            f"{table.source} has no values in column {table.label(empty[0])}, and column {table.label(found[0])} "
            "only counts upwards; name the values with --column"
        )
    warn(f"{table.source}: the values are taken from column {table.label(found[0])}; --column settles it")
    return found[0]


def _is_nearly_a_number(cell: str) -> bool:
    """Whether a cell is a number, perhaps with a unit or a list's bracket that cannot be read, as in 1.5k or [1."""
    return is_number(cell) or is_number(_WRAPPING.sub("", cell))


def _is_one_row(table: Columns) -> bool:
    return len(table.rows) == 1 and not table.names


def _counts_rows(cells: list[str]) -> bool:
    """Whether the cells are consecutive whole numbers, as years and serial numbers are."""
    return all(cell.isdecimal() and len(cell) < 20 for cell in cells) and all(
        int(after) == int(cell) + 1 for cell, after in pairwise(cells)
    )


def _one_column_or_two(table: Columns) -> InvalidInputError:
    k = next((k for k, record in enumerate(table.records) if is_number(table.delimiter.join(record))), 0)
    name = "comma" if table.delimiter == "," else "space"
    return InvalidInputError(
        f"{table.source}, row {table.rows[k]}: {table.delimiter.join(table.records[k])!r} may be one number or "
        f"several; say --delimiter none for one, or --delimiter {name} and --column for several"
    )


def _complete(table: Columns, indices: list[int], skip_missing: bool) -> Columns:
    """The table without the rows that lack a value, if leaving them out is allowed."""
    for index in indices:
        cells = table.cells(index)
        if MISSING.isdisjoint(map(str.lower, cells)):
            continue
        keep = [cell.lower() not in MISSING for cell in cells]
        first, count = keep.index(False), keep.count(False)
        more = f", as in {count - 1} more row{'s' * (count > 2)}" if count > 1 else ""
        what = f"{cells[first]!r} is not a number" if cells[first] else "the cell is empty"
        if count == len(keep):
            raise InvalidInputError(f"{table.where(first, index)}: {what}, and no other row has a value")
        if not skip_missing:
            raise InvalidInputError(f"{table.where(first, index)}: {what}{more}; --skip-missing leaves such rows out")
        warn(f"{table.where(first, index)}: {what}{more}; {len(keep) - count} of {len(keep)} rows are used")
        table = table.only(keep)
    return table


def _weighted(values: list[Decimal], table: Columns, index: int) -> Distribution:
    weights = table.numbers(index)
    if min(weights) < 0:
        k = next(k for k, weight in enumerate(weights) if weight < 0)
        raise InvalidInputError(f"{table.where(k, index)}: a weight must be at least 0, not {weights[k]}")
    if not any(weights):
        raise InvalidInputError(f"{table.source}: the weights in column {table.label(index)} must not all be 0")
    if len(values) <= FEW_STEPS:
        return Empirical(values, weights)
    totals: defaultdict[Decimal, Decimal] = defaultdict(Decimal)
    with decimal.localcontext(_WITHOUT_ROUNDING):
        for value, weight in zip(values, weights, strict=True):
            totals[value] += weight
    kept = sorted(value for value, total in totals.items() if total)
    return Empirical(Table(kept), Table(map(totals.__getitem__, kept)))
