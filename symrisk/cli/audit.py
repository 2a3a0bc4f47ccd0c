"""`symrisk audit`: a file of another program's values against the truth."""

import json
import math
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

from symrisk.cli.arguments import add_distribution, add_quantity_options, read_distribution, read_quantity
from symrisk.cli.command import Command, Status
from symrisk.errors import InvalidInputError, warn
from symrisk.interop.datafile import read_columns
from symrisk.reference.auditing import audit
from symrisk.reference.findings import Audit
from symrisk.reference.tables import load_table

_GROSS = 1e-6
_OF_A_FILE = ("encoding", "delimiter", "decimal", "header")


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser, "the quantity, and the file of points and values (- is standard input)")
    add_quantity_options(parser)
    parser.add_argument("--table", metavar="FILE", help="take the distribution, quantity and truth from this table")
    parser.add_argument("--tail", action="store_true", help="the points are tails 1 - p")
    parser.add_argument("--points", metavar="COLUMN", help="the column of points, by name or by number from 1")
    parser.add_argument("--values", metavar="COLUMN", help="the column of values, likewise")
    parser.add_argument("--tolerance", type=float, metavar="ULPS", help="fail, with status 1, beyond this error")
    parser.add_argument("--relative-tolerance", type=float, metavar="R", help="likewise; with both, either suffices")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="json lists every point")


def _strict(value: Any) -> Any:
    """JSON has no infinity and no NaN, so they are written as text."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_strict, value))
    return repr(value) if isinstance(value, float) and not math.isfinite(value) else value


def _json(report: Audit) -> str:
    summary = {name: getattr(report, name) for name in ("passed", "max_ulps", "max_relative_error")}
    return json.dumps(_strict(summary | asdict(report)), indent=2)


def _run(args: Namespace) -> Status:
    # These options describe the file of --data if there is one, and otherwise the audited file.
    reading = {} if args.data is not None else {name: getattr(args, name) for name in _OF_A_FILE}
    vars(args).update(dict.fromkeys(reading))
    truth: Any
    if args.table is None:
        truth, words = read_distribution(args)
        quantity, options = read_quantity(words.pop(0) if words else None, args)
        options["quantity"] = quantity.name
    elif args.data is not None or any(key.startswith("from_") and value for key, value in vars(args).items()):
        raise InvalidInputError("give either a distribution or --table, which has its own")
    else:
        truth, words, options = load_table(args.table), args.words, {"order": args.order, "side": args.side}
    if len(words) != 1:
        after = "with --table, which names the distribution and the quantity" if args.table else "after the quantity"
        raise InvalidInputError(f"name one file of points and values {after}" + f", not {words}" * bool(words))
    if words[0].lower().endswith(".json"):
        raise InvalidInputError(
            f"the values to audit go in a CSV file, not {words[0]}; a table of symrisk's goes after --table"
        )
    columns = args.points, args.values
    file = read_columns(words[0], named=filter(None, columns), **reading)
    limits = {"tolerance": args.tolerance, "relative_tolerance": args.relative_tolerance}
    report = audit(file, truth, tail=args.tail, columns=columns, **limits, **options)
    print(_json(report) if args.format == "json" else report)
    if report.passed and set(limits.values()) == {None} and report.max_relative_error > _GROSS:
        warn(f"a relative error of {report.max_relative_error:.2g} does not fail the audit unless --tolerance is given")
    return Status.DONE if report.passed else Status.REFUTED


COMMAND = Command(
    "audit",
    "Measure the errors of another program's values, in ulps.",
    "DISTRIBUTION QUANTITY FILE",
    (
        'symrisk audit "Gamma(5/2, 2)" superquantile theirs.csv --tolerance 16',
        "symrisk audit --table gamma.json theirs.csv",
    ),
    _configure,
    _run,
)
