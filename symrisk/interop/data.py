"""The empirical law of a column in a file."""

import decimal
from collections import defaultdict
from decimal import Decimal

from symrisk.distribution.distribution import Distribution
from symrisk.distribution.law import FEW_STEPS
from symrisk.errors import InvalidInputError, warn
from symrisk.families.finite import Empirical
from symrisk.interop.datafile import Columns
from symrisk.interop.datanumbers import MISSING, is_number
from symrisk.special import Table

_WITHOUT_ROUNDING = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)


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
    if gains:
        values = list(map(Decimal.copy_negate, values))
    return Empirical(values) if by is None else _weighted(values, table, by)


def _only_column(table: Columns, weights: int | None) -> int:
    others = [k for k in range(table.width) if k != weights]
    found = others if len(others) == 1 else [k for k in table.numeric() if k != weights]
    if len(found) == 1:
        return found[0]
    if table.may_be_one_column:
        raise _one_column_or_two(table)
    if not found:
        raise InvalidInputError(f"{table.source} has no column of numbers; name the values with --column")
    raise InvalidInputError(
        f"{table.source} has numbers in the columns {', '.join(map(table.label, found))}; choose one with --column"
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
