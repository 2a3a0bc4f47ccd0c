"""`ReferenceTable`: values as text with all that is needed to read them, and its way to and from a file."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from symrisk.distribution.distribution import Distribution
from symrisk.errors import InvalidInputError
from symrisk.reference import formats
from symrisk.reference.definition import rebuilt
from symrisk.reference.files import as_path, write_whole
from symrisk.reference.numerals import DECIMAL
from symrisk.reference.question import Question

CONVENTION = (
    "X is a loss; p is the confidence level, so the tail has mass 1 - p; "
    "Q(p) = min{x : F(x) >= p}; an atom at the quantile is split"
)
INPUTS = ("exact", "binary64")

_GUARANTEES = re.compile("exact|certified|estimated|undefined")
_VALUE = re.compile(f"{DECIMAL.pattern}|-?inf|nan")
_HEX = re.compile(r"-?(?:0x[01]\.[0-9a-f]{1,13}p[-+](?:[0-9]{1,3}|10[01][0-9]|102[0-3])|inf)|nan")
_ANY = re.compile(".+")
_ROWS_SHOWN = 40


@dataclass(frozen=True)
class Row:
    """One value, all in text. With binary64 inputs, a point or a parameter is the double that its text rounds to."""

    parameters: tuple[str, ...]
    point: str | None
    value: str
    guarantee: str
    value_hex: str
    """The correctly rounded double."""

    def __float__(self) -> float:
        return float.fromhex(self.value_hex)


@dataclass(frozen=True, repr=False)
class ReferenceTable:
    """Reference values, from `table` or `load_table`. It is a sequence of `Row`."""

    distribution: str
    quantity: str
    options: tuple[tuple[str, Any], ...]
    argument: str | None
    """What a point is: "x", "p" or "tail"; None for a quantity such as the mean."""
    parameters: tuple[str, ...]
    """The names of the grid's parameters."""
    digits: int
    inputs: str
    rows: tuple[Row, ...]
    convention: str = CONVENTION
    _definition: str = field(default="null")

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, index: Any) -> Any:
        return self.rows[index]

    def law(self) -> Distribution:
        """The distribution, made again from the table's record of it."""
        if (definition := json.loads(self._definition)) is None:
            raise InvalidInputError(f"the table names its distribution, {self.distribution}, but cannot make it again")
        return rebuilt(definition)

    def to_json(self, path: Any = None) -> str | None:
        """Write the table as JSON, all at once or not at all; with no path, return the text."""
        return _delivered(formats.json_text(self._document()), path)

    def to_csv(self, path: Any = None) -> str | None:
        """Write the table as CSV, all at once or not at all; with no path, return the text."""
        return _delivered(formats.csv_text(self._document()), path)

    def _document(self) -> dict[str, Any]:
        return {
            "format": formats.FORMAT,
            "format_version": formats.VERSION,
            "distribution": self.distribution,
            "quantity": self.quantity,
            "options": dict(self.options),
            "argument": self.argument,
            "parameters": list(self.parameters),
            "digits": self.digits,
            "inputs": self.inputs,
            "convention": self.convention,
            "definition": json.loads(self._definition),
            "count": len(self.rows),
            "rows": list(map(self._record, self.rows)),
        }

    def _record(self, row: Row) -> dict[str, Any]:
        record: dict[str, Any] = {}
        doubles = self.inputs == "binary64"
        if self.parameters:
            record["parameters"] = dict(zip(self.parameters, row.parameters, strict=True))
            if doubles:
                record["parameters_hex"] = {name: float(text).hex() for name, text in record["parameters"].items()}
        if row.point is not None:
            record |= {"point": row.point} | ({"point_hex": float(row.point).hex()} if doubles else {})
        return record | {"value": row.value, "value_hex": row.value_hex, "guarantee": row.guarantee}

    def __repr__(self) -> str:
        what = Question(self.quantity, self.options, self.argument == "tail").text(self.argument)
        title = f"{what} of {self.distribution}: {self.digits} digits, {self.inputs} inputs"
        lines = [[*self.parameters, *filter(None, [self.argument]), "value", "guarantee"]]
        half = _ROWS_SHOWN // 2
        rows = self.rows if len(self.rows) <= _ROWS_SHOWN else self.rows[:half] + self.rows[-half:]
        lines += [[*map(_brief, filter(None, (*row.parameters, row.point))), row.value, row.guarantee] for row in rows]
        text = aligned(lines)
        if len(rows) < len(self.rows):
            text.insert(half + 1, f"... and {len(self.rows) - len(rows)} more rows")
        return "\n".join([title, *text])


def aligned(lines: list[list[str]]) -> list[str]:
    """Cells in columns."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]


def _brief(text: str) -> str:
    if re.fullmatch(r"0\.9{12,}", text):
        return f"1 - 1e-{len(text) - 2}"
    return text if len(text) <= 40 else f"{text[:24]}...{text[-13:]}"


def _delivered(text: str, path: Any) -> str | None:
    if path is None:
        return text
    write_whole(path, text)
    return None


def load_table(path: Any) -> ReferenceTable:
    """The table in a JSON or CSV file that `table` wrote. Nothing in the file is evaluated, or run."""
    try:
        return _table_of(formats.document_of(as_path(path).read_bytes()))
    except OSError as error:
        raise InvalidInputError(f"cannot load {path}: {error.strerror}") from None
    except InvalidInputError as error:
        raise InvalidInputError(f"cannot load {path}: {error}") from None


def _entry(record: Any, key: Any, kind: Any, where: str = "its") -> Any:
    """An entry of a dict, which must be of a type, or be text that matches a pattern."""
    value = record.get(key, ...) if isinstance(record, dict) else ...
    is_pattern = isinstance(kind, re.Pattern)
    if not (isinstance(value, str) and kind.fullmatch(value) if is_pattern else isinstance(value, kind)):
        raise InvalidInputError(
            f"{where} {key} is missing" if value is ... else f"{where} {key} cannot be {value!r:.60}"
        )
    return value


def _table_of(document: dict[str, Any]) -> ReferenceTable:
    inputs, argument = (
        _entry(document, "inputs", re.compile("|".join(INPUTS))),
        _entry(document, "argument", str | None),
    )
    question = Question.of(_entry(document, "quantity", str), _entry(document, "options", dict), argument == "tail")
    names, records = _entry(document, "parameters", list), _entry(document, "rows", list)
    if argument != question.argument or not all(isinstance(name, str) for name in names):
        raise InvalidInputError(f"its argument {argument!r} or its parameters {names} do not suit {question.name}")
    if len(records) != _entry(document, "count", int):
        raise InvalidInputError(f"it has {len(records)} rows, and says that it has {document['count']}")
    number = _ANY if inputs == "exact" else re.compile(f"{DECIMAL.pattern}|-?inf")

    def row(k: int, record: Any) -> Row:
        where = f"in row {k} the"
        grid = _entry(record, "parameters", dict, where) if names else {}
        return Row(
            tuple(_entry(grid, name, number, f"{where} parameter") for name in names),
            argument and _entry(record, "point", number, where),
            _entry(record, "value", _VALUE, where),
            _entry(record, "guarantee", _GUARANTEES, where),
            _entry(record, "value_hex", _HEX, where),
        )

    return ReferenceTable(
        _entry(document, "distribution", str),
        question.name,
        question.options,
        argument,
        tuple(names),
        _entry(document, "digits", int),
        inputs,
        tuple(row(k, record) for k, record in enumerate(records, 1)),
        _entry(document, "convention", str),
        json.dumps(_entry(document, "definition", dict | None)),
    )
