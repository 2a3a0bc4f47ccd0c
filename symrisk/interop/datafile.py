"""A table of text as people save it: its title, its header, and its columns of numbers."""

import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import compress
from pathlib import Path

from symrisk.errors import InvalidInputError, warn
from symrisk.interop.datanumbers import MISSING, decimal_mark, decimals, is_number
from symrisk.interop.datatext import (
    COMMENT,
    ONE_COLUMN,
    SAMPLE,
    SPACES,
    Record,
    declared_delimiter,
    decoded,
    find_delimiter,
    records,
)
from symrisk.symbolic.text import suggestion

_DECIMAL_MARKS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";", "none": ONE_COLUMN}
_LONGEST_TITLE = 20
_HEADER_REMEDY = "give the header's row with --header, or 0 if there is none"
_LIKE_A_VALUE = re.compile(r"[-+<>~=]?\s*[0-9](?!.*[^\W\d_]{2})|#[A-Z/0]+[!?]$")
"""A date, a mistyped number or a spreadsheet's error, none of which is a column's name."""
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")


def _key(name: str) -> str:
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold()).lstrip("#")


@dataclass(frozen=True)
class Columns:
    """The rows below the header. `names` is empty if there is none, and `rows` has the number of each in the file."""

    source: str
    names: tuple[str, ...]
    width: int
    rows: Sequence[int]
    records: Sequence[Record]
    delimiter: str
    decimal: str | None
    may_be_one_column: bool
    is_code_page_guessed: bool

    def label(self, index: int) -> str:
        """A column as a message names it."""
        return repr(self.names[index]) if self.names and self.names[index] else str(index + 1)

    def where(self, k: int, index: int) -> str:
        """The place of the k-th cell of a column."""
        return f"{self.source}, row {self.rows[k]}" + (f", column {self.label(index)}" if self.width > 1 else "")

    def find(self, column: str | int) -> int:
        """The index of the column with this name, in any letter case and spacing, or with this number from 1."""
        name = str(column).strip()
        found = [k for k, own in enumerate(self.names) if own == name]
        found = found or [k for k, own in enumerate(self.names) if _key(own) == _key(name)]
        if len(found) > 1:
            numbers = " and ".join(str(k + 1) for k in found)
            raise InvalidInputError(f"{self.source} has {name!r} as the name of columns {numbers}; give the number")
        if found or name in map(str, range(1, self.width + 1)):
            return found[0] if found else int(name) - 1
        listing = f"; it has {', '.join(map(self.label, range(self.width)))}"
        hint = suggestion(name, self.names) or listing
        if not self.names:
            hint = f"; it has no header, so give a number from 1 to {self.width}"
        if self.is_code_page_guessed and not "".join([name, *self.names]).isascii():
            hint += " (it is not UTF-8: name its code page with --encoding)"
        raise InvalidInputError(f"{self.source} has no column {name!r}{hint}")

    def cells(self, index: int) -> list[str]:
        """The text of a column."""
        return [record[index].strip() if index < len(record) else "" for record in self.records]

    def numeric(self, looks_right: Callable[[str], bool] = is_number) -> list[int]:
        """The columns that hold numbers, by the look of the first rows."""
        head = replace(self, records=self.records[:SAMPLE])
        filled = ([cell for cell in head.cells(k) if cell.lower() not in MISSING] for k in range(self.width))
        return [k for k, cells in enumerate(filled) if cells and 2 * sum(map(looks_right, cells)) >= len(cells)]

    def numbers(self, index: int, *, special: bool = False) -> list[Decimal]:
        """A column as exact decimals. With `special`, NaN, infinities and hexadecimal floats are values too."""
        cells = self.cells(index)

        def where(k: int) -> str:
            return self.where(k, index)

        others = (cell.strip() for record in self.records[:SAMPLE] for cell in record)
        mark = self.decimal or decimal_mark(cells, others, self.delimiter, where)
        return decimals(cells, mark, where, special=special)

    def only(self, keep: Sequence[bool]) -> "Columns":
        """The rows for which `keep` is true."""
        return replace(self, rows=list(compress(self.rows, keep)), records=list(compress(self.records, keep)))


def read_columns(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    named: Iterable[str] = (),
) -> Columns:
    """The table in a file, or on standard input for "-". What is not given is found from the file.

    `header` is the row of the names, or 0 for none. `named` are columns that will be asked for, which help to find it.
    """
    source = "standard input" if path == "-" else os.fspath(path)
    names = [name.strip() for name in named]
    if decimal is not None and decimal.lower() not in _DECIMAL_MARKS:
        raise InvalidInputError(f"the decimal mark must be point or comma, not {decimal!r}")
    decimal = decimal and _DECIMAL_MARKS[decimal.lower()]
    text, guessed = decoded(_bytes(path, source), source, encoding, [name for name in names if not name.isascii()])
    declared, text = declared_delimiter(text)
    delimiter, doubtful = declared if delimiter is None else _DELIMITERS.get(delimiter.lower(), delimiter), False
    if delimiter is None:
        delimiter, doubtful = find_delimiter(text, decimal)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InvalidInputError(f"the delimiter must be one character, tab, space or none, not {delimiter!r}")
    every = records(text, delimiter, source)
    rows, found = _filled(every, names, header, source)
    start, has_names = _start(rows, found, names, header, source)
    if start == len(found):
        raise InvalidInputError(f"{source} has no rows of numbers")
    if header is None and (titles := rows[: start - has_names]):
        below = f"row {rows[start - 1]} as the header" if has_names else "there is no header"
        warn(f"{source}: {_rows(titles)} taken as a title, and {below}; --header ROW settles it")
    heads = tuple(cell.strip() for cell in found[start - 1]) if has_names else ()
    width = len(heads) or _filled_width(found[start : start + SAMPLE])
    table = Columns(source, heads, width, rows[start:], found[start:], delimiter, decimal, doubtful, guessed)
    _check_shape(table)
    if width == 1 and (gaps := _gaps(rows[start - has_names :], every)):
        warn(f"{source}: {_rows(gaps)} empty, and left out")  # in a lone column, an empty row may be a missing value
    return table


def _bytes(path: str | os.PathLike[str], source: str) -> bytes:
    try:
        if path != "-":
            return Path(path).read_bytes()
        return sys.stdin.buffer.read() if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()
    except OSError as error:
        raise InvalidInputError(f"cannot read {source}: {error.strerror}") from None


def _holds(record: Record, names: list[str]) -> bool:
    """Whether a record has the columns that are asked for by name, and not by number."""
    words = {_key(name) for name in names if name not in map(str, range(1, len(record) + 1))}
    return bool(words) and words <= set(map(_key, record))


def _filled(found: list[Record], names: list[str], header: int | None, source: str) -> tuple[list[int], list[Record]]:
    """The records that are neither empty nor comments, and their rows. A header may be written as a comment."""
    keep = [bool("".join(record).strip()) for record in found]
    comments = [k for k, record in enumerate(found) if record and record[0][:1] == "#"]
    comments = [k for k in comments if COMMENT.match(found[k][0]) and (found[k][0] != "#" or len(found[k]) == 1)]
    for k in comments:
        keep[k] = False
    first = keep.index(True) if any(keep) else len(keep)
    heads = [k for k in comments if k + 1 == header or header is None and k < first and _holds(found[k], names)]
    if heads and not any(_holds(record, names) for record in found[first : first + SAMPLE]):
        keep[heads[-1]] = True
    if within := [k + 1 for k in comments if k > first and not keep[k]]:
        warn(f"{source}: {_rows(within)} taken as a comment, for starting with #")
    return list(compress(range(1, len(found) + 1), keep)), list(compress(found, keep))


def _rows(numbers: Sequence[int]) -> str:
    return f"row {numbers[0]} " + (f"and {len(numbers) - 1} more are each" if numbers[1:] else "is")


def _gaps(rows: Sequence[int], every: list[Record]) -> list[int]:
    between = range(rows[0], rows[-1]) if rows[-1] - rows[0] >= len(rows) else ()
    return [row for row in between if not "".join(every[row - 1]).strip()]


def _filled_width(found: Sequence[Record]) -> int:
    """The commonest number of cells, less the empty columns at the right."""
    widths = [len(record) for record in found]
    used = max(k + 1 for record in found for k, cell in enumerate(record) if cell.strip())
    return min(used, max(sorted(set(widths)), key=widths.count))


def _is_value(cell: str) -> bool:
    cell = cell.strip()
    return bool(cell) and (is_number(cell) or cell.lower() in MISSING or bool(_LIKE_A_VALUE.match(cell)))


def _start(rows: list[int], found: list[Record], names: list[str], header: int | None, source: str) -> tuple[int, bool]:
    """The index of the first record of values, and whether the one before it is a header."""
    if header:
        if header not in rows:
            raise InvalidInputError(f"{source} has nothing in row {header}, so that cannot be its header")
        return rows.index(header) + 1, True
    head = found[:SAMPLE]
    if header == 0 or not head:
        return 0, False
    body = head[len(head) // 2 :]
    width = _filled_width(body)
    shapes = [[k < len(record) and _is_value(record[k]) for k in range(width)] for record in head]
    valued = [k for k in range(width) if 2 * sum(shape[k] for shape in shapes[len(head) // 2 :]) >= len(body)]
    worded = [not any(shape) and sum(map(bool, record)) >= width for shape, record in zip(shapes, head, strict=True)]
    # A title such as "Report;2024" looks like values, but an empty row and then a header follow it.
    after_gap = (k for k in range(1, min(len(head) - 1, _LONGEST_TITLE)) if rows[k] > rows[k - 1] + 1 and worded[k])
    first = next(after_gap, 0) if width > 1 and not worded[0] else 0
    is_data = [
        bool(valued) and all(shape[j] for j in valued) or k > 0 and worded[k - 1] and any(shape)
        for k, shape in enumerate(shapes)
    ]
    start = next((k for k in range(first, len(head)) if is_data[k]), len(head))
    by_name = [k for k, record in enumerate(head[: max(start + 1, _LONGEST_TITLE)]) if _holds(record, names)]
    if above := [k for k in by_name if k < start] or [k for k in by_name if worded[k]][:1]:
        return above[-1] + 1, True
    if start in by_name and not any(worded[:start]):
        warn(f"{source}: row {rows[start]} looks like values, but is taken as the header for holding {names[0]!r}")
        return start + 1, True
    if start == len(head):
        return 1, True
    while start > 0 and rows[start] == rows[start - 1] + 1 and _are_both_dated(head[start - 1], head[start]):
        start -= 1
    if start == 0:
        _check_years(head, f"{source}, row {rows[0]}")
        return 0, False
    cells = [cell.strip() for cell in head[start - 1]]
    words = [word for cell in cells for word in cell.split()] if start > 1 and width == 1 else []
    numeric = list(filter(is_number, cells + words))
    if numeric:
        raise InvalidInputError(
            f"{source}, row {rows[start - 1]}: with {numeric[0]!r} in it, this may be a header or a row of values; "
            f"{_HEADER_REMEDY}"
        )
    if width == 1 and cells[0][:1].isdigit():
        warn(f"{source}: row {rows[start - 1]}, {cells[0]!r}, is taken as the header; {_HEADER_REMEDY}")
    # A row that names no column of values is no header. As a title, it is reported.
    is_naming = any(cell for k, cell in enumerate(cells) if k in valued or not valued)
    return start, width == 1 or len(cells) > 1 and is_naming


def _are_both_dated(record: Record, below: Record) -> bool:
    """Whether two rows have a date or the like in the same column, so that the upper is no more a header."""
    pairs = ((cell.strip(), other.strip()) for cell, other in zip(record, below, strict=False))
    return len(record) > 1 and any(all(_LIKE_A_VALUE.match(c) and not is_number(c) for c in pair) for pair in pairs)


def _check_years(head: list[Record], where: str) -> None:
    """A first row whose numbers are all years, above columns that hold nothing like a year, may be a header."""
    columns = [k for k, cell in enumerate(head[0]) if is_number(cell.strip())]
    below = [record[k].strip() for record in head[1:] for k in columns if k < len(record)]
    if below and all(_YEAR.fullmatch(head[0][k].strip()) for k in columns) and not any(map(_YEAR.fullmatch, below)):
        doubt = f"{where}: {head[0][columns[0]].strip()!r} may be a year in a header, or a value"
        if not any(cell.lstrip("-").isdigit() for cell in below):
            raise InvalidInputError(f"{doubt}; {_HEADER_REMEDY}")
        warn(f"{doubt}; it is counted as a value; {_HEADER_REMEDY}")


def _check_shape(table: Columns) -> None:
    """Refuse a row whose cells may have slipped into other columns."""
    if set(map(len, table.records)) != {table.width}:
        for row, record in zip(table.rows, table.records, strict=True):
            is_short = len(record) < table.width and table.delimiter == SPACES
            if is_short or "".join(record[table.width :]).strip():
                raise InvalidInputError(
                    f"{table.source}, row {row}: there are {len(record)} cells, not {table.width}; put quotation "
                    "marks around a cell that holds the delimiter, or name the delimiter with --delimiter"
                )
