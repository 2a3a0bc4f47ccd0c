"""`symrisk table`: a file of reference values."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from symrisk.cli.arguments import add_distribution, add_quantity_options, read_distribution, read_quantity
from symrisk.cli.command import Command, Status, say
from symrisk.cli.points import points_in, values_in
from symrisk.errors import InvalidInputError
from symrisk.reference.files import writable, write_whole
from symrisk.reference.tables import INPUTS
from symrisk.reference.tabulate import table

_FORMATS = ("csv", "json")


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser, "the quantity, and any points, each a number or a range FIRST:LAST:STEP")
    add_quantity_options(parser)
    parser.add_argument("--tail", action="store_true", help="the points are tails 1 - p")
    parser.add_argument(
        "--grid", action="append", default=[], metavar="NAME=VALUES", help="values of a parameter: a=1/2,1,2 or a=1:5:1"
    )
    parser.add_argument("--digits", type=int, default=30, metavar="N", help="significant digits (default: 30)")
    parser.add_argument("--inputs", choices=INPUTS, default="exact", help="binary64 rounds inputs to doubles first")
    parser.add_argument("-o", "--output", metavar="FILE", help="a .json or .csv file (default: standard output)")
    parser.add_argument("--format", choices=_FORMATS, help="by default that of the file's name, or else csv")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes to share the work (default: 1)")


def _grid(words: list[str]) -> dict[str, list[Any]]:
    grid = {}
    for word in words:
        name, mark, values = (part.strip() for part in word.partition("="))
        if not mark or name in grid:
            raise InvalidInputError(f"--grid needs NAME=VALUES, once for each name, such as a=1,2,5, not {word}")
        grid[name] = values_in(values)
    return grid


def _format(args: Namespace, output: str | None) -> str:
    """The format, once it is sure that the file can be written and is not the input."""
    if output is None:
        return args.format or "csv"
    target, suffix = writable(output), Path(output).suffix.lower()[1:]
    if args.data is not None and target.exists() and Path(args.data).exists() and target.samefile(args.data):
        raise InvalidInputError(f"{output} is the file of data; write the table to another")
    if args.format is None and suffix not in _FORMATS:
        raise InvalidInputError(f"the name {output} does not end in .json or .csv; say --format json or --format csv")
    return args.format or suffix


def _run(args: Namespace) -> Status:
    output = None if args.output in ("-", "/dev/stdout") else args.output
    form = _format(args, output)
    X, words = read_distribution(args)
    quantity, options = read_quantity(words[0] if words else None, args)
    options |= {"grid": _grid(args.grid), "tail": args.tail, "jobs": args.jobs}
    if not args.grid and X.free_symbols:
        name = min(symbol.name for symbol in X.free_symbols)
        raise InvalidInputError(f"values are needed for {name}; give them as in --grid {name}=1,2,5")
    points = [point for word in words[1:] for point in points_in(word)]
    made = table(X, quantity.name, points or None, args.digits, args.inputs, **options)
    text = str(made.to_json() if form == "json" else made.to_csv())
    if output is None:
        sys.stdout.write(text)
    else:
        write_whole(output, text)
        say(f"wrote {len(made)} value{'s' * (len(made) != 1)} to {output}")
    return Status.DONE


COMMAND = Command(
    "table",
    "Write reference values, by default at the points where implementations go wrong.",
    "DISTRIBUTION QUANTITY [POINT ...]",
    (
        'symrisk table "Gamma(5/2, 2)" superquantile --inputs binary64 -o gamma.json',
        'symrisk table "Gamma(a, 2)" quantile 0.9:0.99:0.01 --grid a=1/2,1,5 --digits 50 --jobs 4 -o gamma.csv',
    ),
    _configure,
    _run,
)
