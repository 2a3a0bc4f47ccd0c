"""`symrisk plot`: the paper's pictures, as a file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from symrisk.cli.arguments import add_distribution, read_distribution
from symrisk.cli.command import Command, Status, say
from symrisk.errors import InvalidInputError
from symrisk.pictures.figure import plot, rendered

_KINDS = ("png", "svg", "pdf", "eps", "jpg", "jpeg")
_DPI = range(20, 601)


def _configure(parser: ArgumentParser) -> None:
    add_distribution(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="a .png, .svg, .pdf, .eps or .jpg file")
    parser.add_argument("--title", metavar="TEXT", help="(default: the distribution)")
    parser.add_argument("--dpi", type=int, default=100, metavar="N", help="dots per inch (default: 100)")


def _run(args: Namespace) -> Status:
    path = Path(args.output)
    if (kind := path.suffix[1:].lower()) not in _KINDS:
        raise InvalidInputError(
            f"the name of a picture must end in .png, .svg, .pdf, .eps or .jpg, not {args.output!r}"
        )
    if not path.parent.is_dir():
        raise InvalidInputError(f"cannot write {path}: there is no folder {path.parent}")
    if args.dpi not in _DPI:
        raise InvalidInputError(f"--dpi must be from {_DPI[0]} to {_DPI[-1]}, not {args.dpi}")
    X, words = read_distribution(args)
    if words:
        raise InvalidInputError(f"{words[0]!r} is one argument too many: the picture shows all the quantities")
    title = Path(args.data).name if args.title is None and args.data and not args.words else args.title
    try:
        figure = plot(X, title=title)
    except ImportError as error:
        raise InvalidInputError(str(error)) from None
    path.write_bytes(rendered(figure, kind, args.dpi))
    say(f"wrote {path}")
    return Status.DONE


COMMAND = Command(
    "plot",
    "Draw the paper's pictures of a distribution.",
    "DISTRIBUTION -o FILE",
    (
        'symrisk plot "mixture([(1/2, Normal(0, 1)), (1/2, PointMass(2))])" -o curves.png',
        "symrisk plot --data returns.csv --gains -o losses.pdf",
    ),
    _configure,
    _run,
)
