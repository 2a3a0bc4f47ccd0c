"""`symrisk eval`: digits, and their guarantee."""

from argparse import ArgumentParser, Namespace

import sympy as sp

from symrisk.cli.arguments import add_distribution, add_quantity_options, read_distribution, read_quantity
from symrisk.cli.command import Command, Status
from symrisk.cli.points import points_in
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.names import Quantity, plain
from symrisk.errors import InvalidInputError
from symrisk.reference import verify
from symrisk.reference.numerals import written
from symrisk.symbolic.digits import checked_digits, evaluate
from symrisk.symbolic.exact import conditions, exact

_MOMENT = Quantity("moment", "x")
_VERDICTS = {True: Status.DONE, False: Status.REFUTED, None: Status.UNDECIDED}


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser, "the quantity, and its points or levels, such as 0.95, 95%%, 1-1e-300 or 0.9:0.99:0.01")
    add_quantity_options(parser)
    parser.add_argument("--tail", action="store_true", help="the points are tails 1 - p")
    parser.add_argument("--digits", type=int, default=30, metavar="N", help="significant digits (default: 30)")
    parser.add_argument("--verify", action="store_true", help="recompute each value from its definition with mpmath")


def _points(quantity: Quantity, name: str, words: list[str]) -> list[str | None]:
    """The point of each call, for the quantity that was asked for by `name`."""
    what = "power" if quantity is _MOMENT else "level" if quantity.argument == "p" else "point"
    if words and quantity.argument is None:
        raise InvalidInputError(f"{quantity.name} takes no point, so {words[0]!r} is one argument too many")
    if not words and plain(name) == "var":
        raise InvalidInputError(f"{name} is the value at risk, and needs a level after it; for Var(X) ask for variance")
    if not words and quantity.argument is not None:
        raise InvalidInputError(f"{quantity.name} needs a {what} after it; symrisk derive prints formulas")
    words = [text for word in words for text in (map(written, points_in(word)) if ":" in word else [word])]
    for word in words:
        if exact(word, f"the {what}").free_symbols:
            raise InvalidInputError(f"the {what} must be a number, not {word!r}; symrisk derive prints formulas")
    return [*words] or [None]


def _with_values(X: Distribution, given: list[str]) -> Distribution:
    """The distribution with the number in place of each parameter that a condition such as a = 2 fixes."""
    sides = [c.args[::way] for c in conditions(given, X.free_symbols) if isinstance(c, sp.Eq) for way in (1, -1)]
    values = {name: value for name, value in sides if name in X.free_symbols and not value.free_symbols}
    return X.subs(values) if values else X


def _require_numbers(X: Distribution, order: object = None) -> None:
    """Refuse symbolic parameters."""
    if names := sorted(symbol.name for symbol in X.free_symbols | getattr(order, "free_symbols", set())):
        hint = " (Euler's number is exp(1))" if {"e", "E"} & set(names) else ""
        raise InvalidInputError(
            f"a number is needed for {', '.join(names)}{hint}; symrisk derive prints formulas with symbols"
        )


def _run(args: Namespace) -> Status:
    digits = checked_digits(args.digits)
    X, words = read_distribution(args)
    quantity, options = read_quantity(words[0] if words else None, args, more=[_MOMENT])
    if args.verify and quantity is _MOMENT:
        raise InvalidInputError("--verify does not apply to moment")
    if args.tail and quantity.argument != "p":
        raise InvalidInputError(f"--tail goes with a function of the level, and {quantity.name} is not one")
    X = _with_values(X, args.given)
    _require_numbers(X, options.get("order"))
    points = _points(quantity, words[0], words[1:])
    texts = [[] if point is None else [f"1 - ({point})" if args.tail else point] for point in points]
    formulas: list[sp.Expr] = [getattr(X, quantity.name)(*text, **options) for text in texts]
    named = [f"{name}={value}" for name, value in options.items()]
    shown = [[f"tail={point}"] for point in points] if args.tail else texts
    calls = [f"{quantity.name}({', '.join([*text, *named])})" for text in shown]
    statuses = set()
    for call, point, formula in zip(calls, texts, formulas, strict=True):
        value = evaluate(formula, digits)
        print(f"{call:<{max(map(len, calls))}} = {value}  ({value.guarantee})", flush=True)
        if args.verify:
            report = verify(X, quantity.name, point[0] if point else None, digits=digits, **options)
            verdict = {True: "agrees with", False: "DISAGREES with", None: "could not be checked against"}
            found = f", which gives {report.recomputed}" if report.agrees is False else ""
            print(f"  {verdict[report.agrees]} the definition{found}: {report.reason}")
            statuses.add(_VERDICTS[report.agrees])
    return Status.REFUTED if Status.REFUTED in statuses else max(statuses, default=Status.DONE)


COMMAND = Command(
    "eval",
    "Print the digits of a quantity, and their guarantee.",
    "DISTRIBUTION QUANTITY [POINT ...]",
    (
        'symrisk eval "Normal(0, 1)" superquantile 0.95 0.99 --digits 50',
        'symrisk eval "Gamma(5/2, 2)" cvar 1-1e-300 --verify',
        'symrisk eval "Binomial(10, 1/2)" cdf 5 --side left',
        "symrisk eval --data losses.csv --column loss superquantile 95%",
    ),
    _configure,
    _run,
)
