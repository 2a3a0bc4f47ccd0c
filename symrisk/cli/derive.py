"""`symrisk derive`: formulas."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial

import sympy as sp

from symrisk.cli import sheet
from symrisk.cli.arguments import add_distribution, add_quantity_options, read_distribution, read_quantity, variable_of
from symrisk.cli.command import Command, Status, has_unicode, message_of, say, status_of
from symrisk.cli.sheet import Entry
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.law import MOST_BRANCHES
from symrisk.distribution.names import QUANTITIES
from symrisk.errors import InvalidInputError, PrecisionError, UndecidedError, UndefinedError
from symrisk.special import Table
from symrisk.symbolic.exact import exact

_SHEET = ("cdf", "quantile", "superexpectation", "conjugate_superexpectation", "superquantile", "superdistribution")
_TOO_LONG = f"the law has more than {MOST_BRANCHES} values, too many to write out; symrisk eval gives its numbers"


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser, "the quantities, if not the whole sheet")
    add_quantity_options(parser)
    parser.add_argument(
        "--format", choices=("pretty", "text", "latex", "json"), default="pretty", help="(default: pretty)"
    )


def _wanted(X: Distribution, words: list[str], args: Namespace) -> list[Entry]:
    """The entries, as yet without formulas. On the whole sheet, --order sets the order of the last one."""
    if words:
        asked = [read_quantity(word, args, strict=False) for word in words]
    else:
        asked = [read_quantity(word, Namespace(order=None, side=args.side), strict=False) for word in _SHEET]
        last = read_quantity("superquantile", Namespace(order=args.order or "2", side=None))
        asked += [last] if last[1]["order"] != 1 else []
    for name in ("order", "side") if words else ():
        if getattr(args, name) is not None and not any(name in options for _, options in asked):
            takers = ", ".join(quantity.name for quantity in QUANTITIES.values() if name in quantity.options)
            raise InvalidInputError(f"--{name} applies only to {takers}")
    taken = X.free_symbols.union(*(sp.S(options.get("order", 1)).free_symbols for _, options in asked))
    return [Entry(q, options, q.argument and variable_of(q.argument, taken)) for q, options in asked]


def _derived(X: Distribution, entry: Entry) -> tuple[Entry, Status]:
    point = [] if entry.variable is None else [entry.variable]
    try:
        formula = getattr(X, entry.quantity.name)(*point, **entry.options)
    except (UndefinedError, UndecidedError, PrecisionError) as error:
        failure = "undefined" if isinstance(error, UndefinedError) else "undecided"
        return replace(entry, failure=failure, reason=message_of(error)), status_of(error)
    if formula.has(Table):
        return replace(entry, failure="omitted", reason=_TOO_LONG), Status.BAD_INPUT
    return replace(entry, formula=formula), Status.DONE


def _run(args: Namespace) -> Status:
    X, words = read_distribution(args, also=exact(args.order or 1, "the order").free_symbols)
    entries, statuses = zip(*(_derived(X, entry) for entry in _wanted(X, words, args)), strict=True)
    if Status.DONE not in statuses and len({entry.reason for entry in entries}) == 1:
        say(f"{entries[0].failure if statuses[0] == Status.UNDECIDED else 'error'}: {entries[0].reason}")
        return statuses[0]
    writers = {"text": sheet.text, "latex": sheet.latex, "json": sheet.as_json}
    print(writers.get(args.format, partial(sheet.pretty, unicode=has_unicode()))(X, list(entries)))
    # That a quantity does not exist is an answer, unless it was asked for by name.
    return max(status if words or status == Status.UNDECIDED else Status.DONE for status in statuses)


COMMAND = Command(
    "derive",
    "Print the formulas of a distribution.",
    "DISTRIBUTION [QUANTITY ...]",
    (
        'symrisk derive "Exponential(rate=lam)"',
        'symrisk derive "Pareto(a, s)" cvar bpoe --given "a > 1" --format latex',
        'symrisk derive "Uniform(0, 1)" superquantile --order n',
        'symrisk derive --density "2*x" --support 0 1',
        'symrisk derive --cdf "1 - exp(-lam*x)" --support 0 oo --given "lam > 0"',
    ),
    _configure,
    _run,
)
