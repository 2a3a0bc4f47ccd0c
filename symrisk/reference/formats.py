"""The two file forms of a table, as docs/tables.md describes them. Both hold one document, a plain dict.

Version 1 has to stay readable for good: a key may be added, and readers ignore it, but none may change its meaning.
"""

import csv
import io
import json
import re
from collections.abc import Iterator
from typing import Any

from symrisk.errors import InvalidInputError
from symrisk.reference.numerals import DECIMAL

FORMAT = "symrisk-table"
VERSION = 1

_NOTE = re.compile(r"# (\w+): (.*)")
_LINE = 2_000
_STARTS_A_CELL = re.compile(r"[,;](?! )|(?<=[,;] )[=+@ ]")
"""In a comment line, whatever would let a spreadsheet begin a cell with anything but a space and a harmless sign."""
_NUMERAL = re.compile(r"-(?:inf|0x[0-9a-f.]+p[-+][0-9]+)")


def json_text(document: dict[str, Any]) -> str:
    """One key a line, and one row a line."""
    head = [f"  {json.dumps(key)}: {json.dumps(value)}," for key, value in document.items() if key != "rows"]
    rows = ",\n".join(f"    {json.dumps(row)}" for row in document["rows"])
    return "\n".join(["{", *head, '  "rows": [', rows, "  ]", "}", ""])


def _columns(document: dict[str, Any]) -> Iterator[tuple[str, str, str | None]]:
    """The heading of each CSV column, its key in a row, and its key within that."""
    hexes = ["", "_hex"] if document["inputs"] == "binary64" else [""]
    for name in document["parameters"]:
        yield from ((f"param_{name}{suffix}", f"parameters{suffix}", name) for suffix in hexes)
    for suffix in hexes if document["argument"] else ():
        yield f"{document['argument']}{suffix}", f"point{suffix}", None
    yield from ((key, key, None) for key in ("value", "value_hex", "guarantee"))


def _inert(cell: str) -> str:
    """A cell that no spreadsheet takes for a formula. Number parsers skip the space that a numeral gets."""
    if cell[:1] not in "=+-@' \t\r" or DECIMAL.fullmatch(cell):
        return cell
    return (" " if _NUMERAL.fullmatch(cell) else "'") + cell


def _notes(key: str, value: Any) -> Iterator[str]:
    text = _STARTS_A_CELL.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(value))
    start = 0
    while (end := text.find(", ", start + _LINE) + 1) > 0:
        yield f"# {key}: {text[start:end]}\n"
        start = end + 1
    yield f"# {key}: {text[start:]}\n"


def csv_text(document: dict[str, Any]) -> str:
    """Comment lines of the form `# key: JSON`, then a header and the rows."""
    stream, columns = io.StringIO(), list(_columns(document))
    stream.writelines(line for key, value in document.items() if key != "rows" for line in _notes(key, value))
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(re.sub(r"\W", "_", heading) for heading, _, _ in columns)
    for row in document["rows"]:
        writer.writerow(_inert(row[key] if name is None else row[key][name]) for _, key, name in columns)
    return stream.getvalue()


def document_of(data: bytes) -> dict[str, Any]:
    """The document in either form. Its format and version are checked, and nothing else."""
    try:
        text = data.decode(json.detect_encoding(data)).lstrip()
        is_json = text.startswith("{")
        lines = [] if is_json else re.split(r"\r\n|\r|\n", text)
        document = json.loads(text) if is_json else _head(lines)
    except (ValueError, RecursionError) as error:
        raise InvalidInputError(f"it is damaged, or not a table that symrisk wrote ({error})") from None
    if document.get("format") != FORMAT:
        raise InvalidInputError(f'it is not a table that symrisk wrote: its "format" is not "{FORMAT}"')
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        raise InvalidInputError(f"its format_version must be a whole number from 1, not {version!r}")
    if version > VERSION:
        raise InvalidInputError(
            f"it has format version {version}, and this symrisk reads up to version {VERSION}; upgrade symrisk"
        )
    return document if is_json else document | {"rows": _rows(lines, document)}


def _head(lines: list[str]) -> dict[str, Any]:
    parts: dict[str, list[str]] = {}
    for found in filter(None, map(_NOTE.fullmatch, lines)):
        parts.setdefault(found[1], []).append(found[2].rstrip())
    return {key: json.loads(" ".join(texts)) for key, texts in parts.items()}


def _rows(lines: list[str], document: dict[str, Any]) -> list[dict[str, Any]]:
    try:
        columns = list(_columns(document))
        _, *records = csv.reader(line for line in lines if line.strip() and not line.startswith("#"))
    except (KeyError, TypeError, ValueError, csv.Error):
        raise InvalidInputError("it is damaged: its comment lines or its header are incomplete") from None
    rows = []
    for number, record in enumerate(records, 1):
        if len(record) < len(columns):
            raise InvalidInputError(f"its row {number} has {len(record)} cells, not {len(columns)}")
        row: dict[str, Any] = {}
        for (_, key, name), cell in zip(columns, record, strict=False):
            text = cell[1:] if cell.startswith("'") else cell.strip()
            row[key] = text if name is None else row.get(key, {}) | {name: text}
        rows.append(row)
    return rows
