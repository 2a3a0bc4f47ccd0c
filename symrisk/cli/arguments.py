"""The arguments that commands share: a distribution, however it is given, and a quantity with its options."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any

import sympy as sp

from symrisk.cli.expression import parse_distribution
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.names import Quantity, is_quantity, plain, quantity
from symrisk.errors import InvalidInputError, warn
from symrisk.interop.data import sample_of
from symrisk.interop.datafile import read_columns
from symrisk.symbolic import exact
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.decide import sign_of
from symrisk.symbolic.printing import as_text
from symrisk.symbolic.signs import NEGATIVE, ZERO

_FORMULAS = {
    "cdf": ("x", "the distribution function", Distribution.from_cdf),
    "density": ("x", "the density", Distribution.from_density),
    "quantile": ("p", "the quantile function", Distribution.from_quantile),
    "superexpectation": ("x", "the superexpectation", Distribution.from_superexpectation),
    "conjugate": ("p", "the conjugate superexpectation", Distribution.from_conjugate_superexpectation),
    "superquantile": ("p", "the superquantile function", Distribution.from_superquantile),
}
_OF_DATA = ("column", "weights", "gains", "skip_missing", "header")
_MOST_WORDS = 4
_SECOND_ORDER = ("supersuperquantile", "secondordersuperquantile")


def add_distribution(parser: ArgumentParser, then: str = "") -> None:
    """Add the ways to give a distribution. They take all positional words; `then` describes those that follow it."""
    parser.add_argument(
        "words",
        nargs="*",
        metavar="DISTRIBUTION ...",
        help='a family or an expression in families, such as "Gamma(a, 2).clip(high=10)", unless an option below '
        f"gives the distribution{'; then ' + then if then else ''}",
    )
    group = parser.add_argument_group("a distribution from a formula")
    for name, (letter, what, _) in _FORMULAS.items():
        flags = [f"--{name}", *["--pdf"] * (name == "density")]
        group.add_argument(*flags, dest=f"from_{name}", metavar="FORMULA", help=f"{what}, in {letter}")
    group.add_argument("--support", nargs=2, metavar=("LOW", "HIGH"), help="where --density or --cdf holds")
    group.add_argument("--variable", metavar="NAME", help="the variable of the formula, if it is not x or p")
    group = parser.add_argument_group("a distribution from data")
    group.add_argument("--data", metavar="FILE", help="a CSV or other table of text; - is standard input")
    group.add_argument("--column", metavar="NAME", help="the column of values, by name or by number from 1")
    group.add_argument("--weights", metavar="NAME", help="the column of weights")
    group.add_argument("--gains", action="store_true", help="the values are gains or returns: the loss is minus each")
    group.add_argument("--skip-missing", action="store_true", help="leave out rows whose value is empty or NA")
    group.add_argument("--header", type=int, metavar="ROW", help="the row with the names of the columns; 0 for none")
    group.add_argument("--decimal", metavar="MARK", help="point or comma, where the file does not show it")
    group.add_argument("--delimiter", metavar="MARK", help="a character, tab, space or none, likewise")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250, likewise")
    parser.add_argument(
        "--given", action="append", default=[], metavar="CONDITION", help='assume this of the parameters: "a > 1"'
    )


def read_distribution(args: Namespace, *, also: Iterable[sp.Symbol] = ()) -> tuple[Distribution, list[str]]:
    """The distribution, and the positional words that are left. --given may speak of its parameters, and of `also`."""
    sources = [name for name in _FORMULAS if getattr(args, f"from_{name}") is not None]
    every = [*sources, *(["data"] if args.data is not None else [])]
    if len(every) > 1:
        raise InvalidInputError(f"give the distribution once, not by both --{every[0]} and --{every[1]}")
    for option in () if sources else ("support", "variable"):
        if getattr(args, option) is not None:
            raise InvalidInputError(f"--{option} goes with a formula, such as --density")
    for option in _OF_DATA if args.data is None else ():
        if getattr(args, option) not in (None, False):
            hint = '; for a distribution X of gains, write "-X"' if option == "gains" else ""
            raise InvalidInputError(f"--{option.replace('_', '-')} goes with --data{hint}")
    words = _joined(args.words)
    names = {"data": _from_data(args)} if args.data is not None else {}
    is_expression = bool(names and words and re.search(r"\bdata\b", words[0]))
    if every and not is_expression and words and re.match(r"\w+\(.*\)$", words[0]):
        raise InvalidInputError(f"give the distribution once, not by both --{every[0]} and {words[0]!r}")
    if sources:
        return _from_formula(sources[0], args), words
    if not names and not words:
        raise InvalidInputError('give a distribution, such as "Normal(0, 1)", or --cdf, --density, --quantile, --data')
    X = names["data"] if names and not is_expression else parse_distribution(words.pop(0), names)
    known = X.free_symbols | set(also)
    for condition in exact.conditions(args.given, known):
        if condition.free_symbols and not condition.free_symbols & known:
            parameters = ", ".join(sorted(map(str, X.free_symbols))) or "it has none"
            warn(f"the condition {condition} is about no parameter of the distribution ({parameters})")
    return X.assuming(*args.given) if args.given else X, words


def _joined(words: list[str]) -> list[str]:
    """The words, with those that only together name a quantity, such as expected shortfall, made one."""
    found, k = [], 0
    while k < len(words):
        ends = (
            end for end in range(k + 1, min(k + _MOST_WORDS, len(words)) + 1) if is_quantity(" ".join(words[k:end]))
        )
        end = next(ends, k + 1)
        found.append(" ".join(words[k:end]))
        k = end
    return found


def formula_parameters(args: Namespace) -> set[sp.Symbol]:
    """The parameters in the formula that gives the distribution, and in its support; none if no formula does."""
    found: set[sp.Symbol] = set()
    for source, (letter, what, _) in _FORMULAS.items():
        if (text := getattr(args, f"from_{source}")) is not None:
            expr, x = exact.formula(text, args.variable or letter, what)
            found |= sp.Tuple(expr, *exact.interval(args.support, "the support")).free_symbols - {x}
    return found


def _from_data(args: Namespace) -> Distribution:
    table = read_columns(
        args.data,
        encoding=args.encoding,
        delimiter=args.delimiter,
        decimal=args.decimal,
        header=args.header,
        named=[name for name in (args.column, args.weights) if name is not None],
    )
    return sample_of(table, args.column, args.weights, gains=args.gains, skip_missing=args.skip_missing)


def _from_formula(source: str, args: Namespace) -> Distribution:
    letter, what, make = _FORMULAS[source]
    expr, x = exact.formula(getattr(args, f"from_{source}"), args.variable or letter, what)
    ends = exact.interval(args.support, "the support")
    others = expr.free_symbols - ends[0].free_symbols - ends[1].free_symbols
    if others and x not in others and args.variable is None:
        raise InvalidInputError(f"{what} {expr} has no {x} in it; name its variable with --variable")
    if args.support is None or source not in ("density", "cdf"):
        try:
            X = make(expr, x, given=args.given)
        except InvalidInputError as error:
            if source not in ("density", "cdf") or expr.has(sp.Piecewise):
                raise
            raise InvalidInputError(f"{error}; if it holds only on an interval, add --support LOW HIGH") from None
        is_of_levels = letter == "p" and ends == (0, 1)
        if args.support is not None and not is_of_levels and X.support != sp.Interval(*ends):
            raise InvalidInputError(f"{what} settles the support itself, as {X.support}; leave out --support")
        return X
    low, high = ends
    if low == sp.oo or high == -sp.oo or sign_of(high - low, NOTHING) == NEGATIVE:
        raise InvalidInputError(f"the support from {low} to {high} is empty")
    given = [
        *args.given,
        *([sp.Gt(high, low)] if (high - low).free_symbols and not (high - low).has(sp.oo, -sp.oo) else []),
    ]
    if source == "density":
        return Distribution.from_density(expr, x, ends, given=given)
    below = [] if low == -sp.oo else [(0, x < low)]
    above = [(expr, True)] if high == sp.oo else [(expr, x < high), (1, True)]
    X = Distribution.from_cdf(sp.Piecewise(*below, *above), x, given=given)
    for end in dict.fromkeys(end for end in ends if not end.is_infinite):
        if sign_of(mass := X.cdf(end) - X.cdf(end, side="left"), NOTHING) != ZERO:
            warn(
                f"{what} is 0 before --support and 1 from its end, which puts an atom of mass {as_text(mass)} at {end}"
            )
    return X


def add_quantity_options(parser: ArgumentParser) -> None:
    """Add --order and --side."""
    parser.add_argument("--order", metavar="N", help="the order of a superquantile, superdistribution or bpoe")
    parser.add_argument("--side", choices=("left", "right"), help="which limit of cdf or quantile to take at a jump")


def read_quantity(
    word: str | None, args: Namespace, *, strict: bool = True, more: Iterable[Quantity] = ()
) -> tuple[Quantity, dict[str, Any]]:
    """The quantity, or one of `more`, that a word names, and its options. If `strict`, one that it lacks is refused."""
    if word is None:
        raise InvalidInputError("name a quantity after the distribution, such as superquantile")
    options = {name: getattr(args, name) for name in ("order", "side") if getattr(args, name) is not None}
    if "order" in options:
        order = exact.finite(options["order"], "the order")
        options["order"] = int(order) if order.is_Integer else order
    if plain(word) in _SECOND_ORDER:
        if options.setdefault("order", 2) != 2:
            raise InvalidInputError(f"{word} has order 2; for --order {args.order} ask for superquantile")
        word = "superquantile"
    found = next((own for own in more if own.name == plain(word)), None) or quantity(word)
    if strict and (extra := [name for name in options if name not in found.options]):
        raise InvalidInputError(f"--{extra[0]} does not apply to {found.name}")
    return found, {name: value for name, value in options.items() if name in found.options}


def variable_of(argument: str, taken: Iterable[sp.Symbol]) -> sp.Symbol:
    """The symbol x or p, or the next letter in its line if a parameter has that name."""
    names = {symbol.name for symbol in taken}
    letters = {"x": "xyz", "p": "pqr"}[argument]
    choices = [*letters, *(f"{argument}{k}" for k in range(len(names)))]
    return sp.Symbol(next(name for name in choices if name not in names))
