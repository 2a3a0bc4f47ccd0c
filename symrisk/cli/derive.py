"""`symrisk derive`: formulas."""

import re
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import sympy as sp

from symrisk.cli import sheet
from symrisk.cli.arguments import (
    add_distribution,
    add_quantity_options,
    formula_parameters,
    read_distribution,
    read_quantity,
    variable_of,
)
from symrisk.cli.command import Command, Status, has_unicode, message_of, say, status_of
from symrisk.cli.sheet import Entry
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.law import MOST_BRANCHES
from symrisk.distribution.names import QUANTITIES, is_quantity
from symrisk.errors import InvalidInputError, PrecisionError, UndecidedError, UndefinedError
from symrisk.special import Table
from symrisk.symbolic.exact import conditions, exact
from symrisk.symbolic.printing import as_text

_SHEET = ("cdf", "quantile", "superexpectation", "conjugate_superexpectation", "superquantile", "superdistribution")
_TOO_LONG = f"the law has more than {MOST_BRANCHES} values, too many to write out; symrisk eval gives its numbers"


@dataclass(frozen=True)
class _AtPoint(Entry):
    """An entry at one point or level, whose `variable` only bears the text of that point."""

    point: sp.Expr = sp.S.Zero

    @property
    def is_for_levels(self) -> bool:
        return False


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser, "the quantities, if not the whole sheet, each perhaps with points or levels")
    add_quantity_options(parser)
    parser.add_argument(
        "--format", choices=("pretty", "text", "latex", "json"), default="pretty", help="(default: pretty)"
    )


def _is_point(word: str, X: Distribution) -> bool:
    """Whether a word is a number, or a formula in the parameters, and so no attempt at a quantity's name."""
    if is_quantity(word):
        return False
    return not re.fullmatch(r"[^\W\d][\w *-]*", word) or word in ("oo", "inf", "pi", *map(str, X.free_symbols))


def _entries(X: Distribution, words: list[str], args: Namespace) -> list[Entry]:
    """The entries, each at the points that follow its name, if any do."""
    starts = [k for k, word in enumerate(words) if k == 0 or not _is_point(word, X)]
    wanted = _wanted(X, [words[k] for k in starts], args)
    if not words:
        return wanted
    found: list[Entry] = []
    for entry, (start, end) in zip(wanted, pairwise([*starts, len(words)]), strict=True):
        points = [exact(word, "the point", X.free_symbols) for word in words[start + 1 : end]]
        if points and entry.variable is None:
            raise InvalidInputError(f"{entry.quantity.name} takes no point, so {words[start + 1]!r} is one too many")
        found += [_AtPoint(entry.quantity, entry.options, sp.Symbol(as_text(at)), point=at) for at in points] or [entry]
    return found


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
    point = [] if entry.variable is None else [entry.point if isinstance(entry, _AtPoint) else entry.variable]
    try:
        formula = getattr(X, entry.quantity.name)(*point, **entry.options)
    except (UndefinedError, UndecidedError, PrecisionError) as error:
        failure = "undefined" if isinstance(error, UndefinedError) else "undecided"
        return replace(entry, failure=failure, reason=message_of(error)), status_of(error)
    if formula.has(Table):
        return replace(entry, failure="omitted", reason=_TOO_LONG), Status.BAD_INPUT
    return replace(entry, formula=formula), Status.DONE


def _read(args: Namespace) -> tuple[Distribution, list[Entry], bool]:
    """The distribution, its entries, and whether they were named. A condition on a variable narrows its range."""
    order = exact(args.order or 1, "the order").free_symbols
    letters = set(sp.symbols("x y p q")) - formula_parameters(args) - order
    given = conditions(args.given)
    later = [condition for condition in given if condition.free_symbols & letters]
    args.given = [condition for condition in given if condition not in later]
    X, words = read_distribution(args, also=order)
    entries = _entries(X, words, args)
    known = X.free_symbols | {entry.variable for entry in entries}
    for condition in later:
        if unknown := sorted(map(str, condition.free_symbols & letters - known)):
            raise InvalidInputError(
                f"{unknown[0]} in {as_text(condition)} is neither a parameter nor the variable of a formula asked for"
            )
    return X.assuming(*later) if later else X, entries, bool(words)


def _run(args: Namespace) -> Status:
    X, wanted, is_named = _read(args)
    entries, statuses = zip(*(_derived(X, entry) for entry in wanted), strict=True)
    if Status.DONE not in statuses and len({entry.reason for entry in entries}) == 1:
        say(f"{entries[0].failure if statuses[0] == Status.UNDECIDED else 'error'}: {entries[0].reason}")
        return statuses[0]
    writers = {"text": sheet.text, "latex": sheet.latex, "json": sheet.as_json}
    print(writers.get(args.format, partial(sheet.pretty, unicode=has_unicode()))(X, list(entries)))
    # That a quantity does not exist is an answer, unless it was asked for by name.
    return max(status if is_named or status == Status.UNDECIDED else Status.DONE for status in statuses)


COMMAND = Command(
    "derive",
    "Print the formulas of a distribution.",
    "DISTRIBUTION [QUANTITY [POINT ...] ...]",
    (
        'symrisk derive "Exponential(rate=lam)"',
        'symrisk derive "Pareto(a, s)" cvar bpoe --given "a > 1" --format latex',
        'symrisk derive "Exponential(lam)" cvar 0.95',
        'symrisk derive "Uniform(0, 1)" superquantile --order n',
        'symrisk derive --density "2*x" --support 0 1',
        'symrisk derive --cdf "1 - exp(-lam*x)" --support 0 oo --given "lam > 0"',
    ),
    _configure,
    _run,
)
