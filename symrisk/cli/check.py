"""`symrisk check`: is this formula right?"""

import re
from argparse import ArgumentParser, Namespace

import sympy as sp

from symrisk.claims import Verdict, check
from symrisk.cli.arguments import add_distribution, add_quantity_options, read_distribution, read_quantity, variable_of
from symrisk.cli.command import Command, Status, say
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.names import Quantity
from symrisk.distribution.names import quantity as quantity_by_name
from symrisk.errors import InvalidInputError
from symrisk.symbolic import exact
from symrisk.symbolic.printing import as_text

_STATUSES = {"proved": Status.DONE, "refuted": Status.REFUTED, "undecided": Status.UNDECIDED}

_CONSTANTS = dict.fromkeys("eE", "Euler's number is exp(1)") | {"gamma": "Euler's constant is EulerGamma"}


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser, 'the quantity, a relation such as "<=" if it is not "==", and the formula, in x or p')
    add_quantity_options(parser)


def _run(args: Namespace) -> Status:
    by_option = args.data is not None or any(
        v is not None for name, v in vars(args).items() if name.startswith("from_")
    )
    if len(args.words) == 1 and not by_option:
        if args.order is not None or args.side is not None:
            raise InvalidInputError("--order and --side go with a distribution and a quantity")
        if not re.search("[=<>≤≥≠]", re.sub(r"[(,]\s*\w+\s*=(?!=)", "", args.words[0])):
            raise InvalidInputError(
                f'{args.words[0]!r} is no claim; give a comparison with ==, <=, <, >= or >, such as "log(x) <= x - 1", '
                "or a distribution, a quantity and a formula"
            )
        return _report(check(args.words[0], given=args.given))
    # A formula needs the conditions on its parameters at once; the others wait until the variable is known.
    conditions, own = exact.conditions(args.given), {"x", "p", args.variable}
    args.given = [c for c in conditions if by_option and own.isdisjoint(symbol.name for symbol in c.free_symbols)]
    X, words = read_distribution(args)
    quantity, options = read_quantity(words[0] if words else None, args)
    if len(words) not in (2, 3):
        raise InvalidInputError(f"after {quantity.name} give one formula, in quotes, with a relation before it if any")
    if len(words) == 3 and re.fullmatch(r"[-+\d./%e]+", words[1]):
        raise InvalidInputError(
            f'{words[1]} stands where a relation such as "<=" should; for a claim at one value, '
            f'add --given "{quantity.argument or "x"} = {words[1]}", and for digits use symrisk eval'
        )
    if about_parameters := [c for c in conditions if c.free_symbols <= X.free_symbols and c not in X.conditions]:
        X = X.assuming(*about_parameters)
    order = options.get("order", sp.S.One)
    parameters = X.free_symbols | getattr(order, "free_symbols", set())
    other = _quantity_named(words[-1], parameters)
    variables = _variable(quantity.argument, "0" if other else words[-1], parameters)
    formula = _beside(quantity, other, X, variables) if other else words[-1]
    truth = getattr(X, quantity.name)(*variables, **options)
    ranges = [(sp.Gt(p, 0), sp.Lt(p, 1)) for p in variables if quantity.argument == "p"]
    if quantity.name == "conjugate_superexpectation" and exact.exact(formula, "the formula", parameters).has(sp.oo):
        ranges = []  # a formula with an infinite branch is meant for the whole line
    ranges += [(sp.Ge(order, 1), sp.Eq(sp.floor(order), order))] if isinstance(order, sp.Symbol) else []
    given = [*X.conditions, *(c for pair in ranges for c in pair), *conditions]
    status = _report(check(truth, words[1] if len(words) == 3 else "==", formula, given=given))
    if status == Status.REFUTED and not other:
        arguments = ", ".join([*map(str, variables), *(f"{name}={value}" for name, value in options.items())])
        print(f"the right formula is {quantity.name}({arguments}) = {as_text(truth)}")
    return status


def _quantity_named(word: str, parameters: frozenset[sp.Symbol]) -> Quantity | None:
    """The quantity that a word names, unless it is a parameter or a small letter, such as q."""
    if word in map(str, parameters) or not re.fullmatch(r"[A-Z]|[A-Za-z][\w-]+\*?|E\*", word) or "-" in word[:2]:
        return None
    try:
        return quantity_by_name(word)
    except InvalidInputError:
        return None


def _beside(first: Quantity, second: Quantity, X: Distribution, variables: list[sp.Symbol]) -> sp.Expr:
    """The formula of the second quantity, at the level or the point of the first."""
    if second.argument not in (None, first.argument):
        kind = "level" if second.argument == "p" else "point"
        raise InvalidInputError(f"{second.name} is a function of a {kind} and {first.name} is not; give a formula")
    return getattr(X, second.name)(*(variables if second.argument else []))


def _variable(argument: str | None, text: str, parameters: frozenset[sp.Symbol]) -> list[sp.Symbol]:
    """The variable of a formula, if the quantity has one: x or p, or else the one symbol that is no parameter."""
    others = exact.exact(text, "the formula", parameters).free_symbols - parameters
    found = [] if argument is None else [variable_of(argument, parameters)]
    if named := sorted(name for name in map(str, others) if _quantity_named(name, parameters)):
        raise InvalidInputError(f"{named[0]} names a quantity, which may be a whole side but not a part of a formula")
    if found and len(others) == 1 and others != {*found} and {*map(str, others)}.isdisjoint("eE"):
        say(f"{(found := list(others))[0]} is read as {'the level' if argument == 'p' else 'the point'}")
    if unknown := sorted(map(str, others - {*found})):
        known = ", ".join(sorted(map(str, {*parameters, *found}))) or "no symbol"
        hint = "".join(f" ({_CONSTANTS[name]})" for name in unknown if name in _CONSTANTS)
        raise InvalidInputError(f"the formula has {', '.join(unknown)} in it{hint}, but may use {known}")
    return found


def _report(verdict: Verdict) -> Status:
    print(str(verdict).replace("given=", "--given"))
    return _STATUSES[verdict.status]


COMMAND = Command(
    "check",
    "Prove or refute a formula for a quantity, or any identity or inequality.",
    "(DISTRIBUTION QUANTITY [RELATION] FORMULA | CLAIM)",
    (
        'symrisk check "Exponential(lam)" superquantile "(1 - log(1 - p))/lam"',
        'symrisk check "Pareto(a, 1)" superquantile "a/(a - 1)*(1 - p)^(-1/a)" --given "a > 1"',
        'symrisk check "Exponential(1)" superquantile "<=" "1 + 1/sqrt(1 - p)"',
        'symrisk check "Normal(mu, sigma)" cvar ">" quantile',
        'symrisk check "log(x) <= x - 1" --given "x > 0"',
    ),
    _configure,
    _run,
)
