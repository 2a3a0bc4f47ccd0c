"""From the bytes of a file to its records: the encoding and the delimiter."""

import codecs
import csv
import io
import re
from itertools import islice

from symrisk.errors import InvalidInputError
from symrisk.interop.datanumbers import is_number

Record = tuple[str, ...]
"""A row of cells. The garbage collector stops looking at tuples of text, which matters for a million of them."""

SAMPLE = 200
"""How many rows are looked at to find the layout."""
SPACES = " "
"""The delimiter that stands for any run of white space."""
ONE_COLUMN = "\x1f"
"""The delimiter of a file that has none."""
COMMENT = re.compile(r"#(?:[#\s]|$)")
"""A spreadsheet's #N/A and a label #7 are not comments."""

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1", b"\x93NUMPY", b"%PDF")
_CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp850 cp852 cp866 mac_roman iso8859_15 koi8_r"
_CODE_PAGES += " iso8859_2 cp932 gbk big5 cp949"
_QUOTED = re.compile(r'"[^"]*"')
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.I)
_END = "\x03"


def decoded(data: bytes, source: str, encoding: str | None, names: list[str]) -> tuple[str, bool]:
    """The text of a file, and whether its code page is a guess. One in which it holds all the `names` is preferred."""
    if data.startswith(_PACKED):
        raise InvalidInputError(f"{source} is a workbook or another packed file, not text; save it as CSV")
    declared = encoding or next((name for mark, name in _MARKED if data.startswith(mark)), None)
    if declared is None and 4 * data[:4096].count(0) > len(data[:4096]):
        declared = "utf-16-le" if data[1:4096:2].count(0) > data[:4096:2].count(0) else "utf-16-be"
    try:
        text, guessed = data.decode(declared or "utf-8"), False
    except LookupError:
        raise InvalidInputError(f"{encoding!r} is not an encoding; use one such as utf-8, utf-16 or cp1252") from None
    except UnicodeError:
        if declared:
            raise InvalidInputError(f"{source} is not valid {declared}; name its encoding with --encoding") from None
        pages = ((page, data[:65536].decode(page, "replace").casefold()) for page in _CODE_PAGES.split())
        page = next((page for page, head in pages if all(name.casefold() in head for name in names)), "cp1252")
        text, guessed = data.decode(page, "replace"), True
    if "\0" in text or _END in text or ONE_COLUMN in text:
        raise InvalidInputError(f"{source} is not text; save it as CSV, or name its encoding with --encoding")
    return text.lstrip("\ufeff").rstrip("\x1a"), guessed


def declared_delimiter(text: str) -> tuple[str | None, str]:
    """The delimiter that a first line such as `sep=;` declares, and the text with that line emptied."""
    found = _DECLARED.match(text)
    return (found[1], text[found.end() :]) if found else (None, text)


def find_delimiter(text: str, decimal: str | None) -> tuple[str, bool]:
    """The delimiter, and whether it is a comma or a space that might as well be a part of each row's one number."""
    every = (line.strip(" \r\n") for line in io.StringIO(text[: 1 << 20], newline=""))
    kept = islice((line for line in every if line.strip(",;\t ") and not COMMENT.match(line)), SAMPLE)
    lines = [_QUOTED.sub(lambda quoted: "0" if is_number(quoted[0][1:-1]) else "q", line) for line in kept]
    body = [k for k, line in enumerate(lines) if any(map(is_number, re.split(r"[\s,;|]", line)))]
    body = body[len(body) // 4 :]  # a title may have a number in it
    if not body:
        return next((mark for mark in "\t;|," if lines and mark in lines[-1]), ONE_COLUMN), False
    rows = [lines[k] for k in body]
    for mark in "\t;|":
        if 2 * sum(mark in row for row in rows) > len(rows) and _has_numbers(rows, mark):
            return mark, False
    if all(len(row.split()) > 1 and all(map(is_number, row.split())) for row in rows):
        mark = SPACES
    else:
        mark = "," if any("," in row for row in rows) else SPACES
    split = [row for row in rows if mark in row]
    if 2 * sum(map(is_number, split)) < len(split):
        return (mark if 2 * len(split) >= len(rows) else ONE_COLUMN), False
    first = next((k for k, line in enumerate(lines) if is_number(line)), 0)
    if not split or mark == decimal or any(mark not in line for line in lines[max(first - 1, 0) :] if line):
        has_header = first > 0 and mark == "," and mark in lines[first - 1] and mark != decimal and bool(split)
        return (mark if has_header else ONE_COLUMN), False
    return mark, first == 0 or mark == SPACES


def _has_numbers(rows: list[str], mark: str) -> bool:
    """Whether cutting at `mark` frees a number, which it does not if the mark is just punctuation in a cell."""
    return any(is_number(cell.strip()) for row in rows for cell in row.split(mark))


def records(text: str, delimiter: str, source: str) -> list[Record]:
    """Every record of the text, the empty ones too, so that the k-th is row k + 1 of a spreadsheet."""
    stream = io.StringIO(f"{text}\n{_END}", newline="")
    lines = (line.replace("\t", " ").strip() for line in stream) if delimiter == SPACES else stream
    found: list[Record] = []
    try:
        found.extend(map(tuple, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        found.append(())
    if found.pop() != (_END,):
        raise InvalidInputError(f"{source}, row {len(found) + 1}: a quotation mark is never closed")
    return found
