"""`symrisk eval`: digits, and their guarantee."""

from argparse import ArgumentParser, Namespace

from symrisk.cli.arguments import add_distribution, add_quantity_options, read_distribution, read_quantity
from symrisk.cli.command import Command, Status
from symrisk.errors import InvalidInputError
from symrisk.symbolic.digits import checked_digits, evaluate


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser, "the quantity, and its points or levels")
    add_quantity_options(parser)
    parser.add_argument("--digits", type=int, default=30, metavar="N", help="significant digits (default: 30)")


def _run(args: Namespace) -> Status:
    digits = checked_digits(args.digits)
    X, words = read_distribution(args)
    quantity, options = read_quantity(words[0] if words else None, args)
    if bool(words[1:]) != bool(quantity.argument):
        raise InvalidInputError(f"{quantity.name} takes {'a point' if quantity.argument else 'no point'}")
    for point in [[word] for word in words[1:]] or [[]]:
        value = evaluate(getattr(X, quantity.name)(*point, **options), digits)
        print(f"{quantity.name}({', '.join(point)}) = {value}  ({value.guarantee})")
    return Status.DONE


COMMAND = Command(
    "eval",
    "Print the digits of a quantity, and their guarantee.",
    "DISTRIBUTION QUANTITY [POINT ...]",
    ('symrisk eval "Normal(0, 1)" superquantile 0.95 0.99 --digits 50',),
    _configure,
    _run,
)
