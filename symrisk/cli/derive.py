"""`symrisk derive`: formulas."""

from argparse import ArgumentParser, Namespace

from symrisk.cli.arguments import add_distribution, add_quantity_options, read_distribution, read_quantity, variable_of
from symrisk.cli.command import Command, Status
from symrisk.symbolic.printing import as_text

_SHEET = "cdf quantile superexpectation conjugate superquantile superdistribution supersuperquantile"


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser, "the quantities")
    add_quantity_options(parser)


def _run(args: Namespace) -> Status:
    X, words = read_distribution(args)
    for word in words or _SHEET.split():
        quantity, options = read_quantity(word, args, strict=False)
        point = [variable_of(quantity.argument, X.free_symbols)] if quantity.argument else []
        print(f"{word} = {as_text(getattr(X, quantity.name)(*point, **options))}")
    return Status.DONE


COMMAND = Command(
    "derive",
    "Print the formulas of a distribution.",
    "DISTRIBUTION [QUANTITY ...]",
    ('symrisk derive "Exponential(rate=lam)"',),
    _configure,
    _run,
)
