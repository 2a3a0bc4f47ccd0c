"""`symrisk families`: the catalogue."""

import inspect
import textwrap
from argparse import ArgumentParser, Namespace

from symrisk.cli.command import Command, Status
from symrisk.cli.expression import ALIASES, maker_name
from symrisk.errors import InvalidInputError
from symrisk.families.declare import FAMILIES
from symrisk.symbolic.text import suggestion

_CALCULUS = """\
New distributions from these:
  a*X + b, -X, X.transform(x^2, x), X.truncate(low=0, high=1), X.clip(low=0, high=1), X.upper_tail(0.9),
  X.hardy_littlewood(order=1), X.order_statistic(k, n), mixture([(0.9, X), (0.1, Y)]), comonotone_sum(X, Y),
  and for independent variables independent_sum(X, Y), maximum(X, Y), minimum(X, Y)"""


def _configure(parser: ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="a family, or a part of a name (default: all)")


def _named(word: str) -> list[str]:
    if (name := maker_name(word)) in FAMILIES:
        return [str(name)]
    found = [name for name in sorted(FAMILIES) if word.lower() in name.lower()]
    if not found:
        raise InvalidInputError(f"{word!r} is not a family{suggestion(word, FAMILIES)}")
    return found


def _described(name: str) -> str:
    family = FAMILIES[name]
    parameters = inspect.signature(family.make).parameters.values()
    call = ", ".join(p.name if p.default is p.empty else f"{p.name}={p.default}" for p in parameters)
    summary = " ".join((inspect.getdoc(family.make) or "").partition("\n\n")[0].split())
    domains = "; ".join(f"{parameter}: {domain}" for parameter, domain in family.domains.items())
    also = f"  (also {', '.join(a for a in ALIASES[name] if a.isascii())})" if name in ALIASES else ""
    lines = [*textwrap.wrap(summary, 110), *textwrap.wrap(domains, 110)]
    return "\n    ".join([f"{name}({call}){also}", *lines])


def _run(args: Namespace) -> Status:
    names = [name for word in args.names for name in _named(word)] or sorted(FAMILIES)
    print("\n".join(map(_described, dict.fromkeys(names))))
    if not args.names:
        print(f"\n{_CALCULUS}")
    return Status.DONE


COMMAND = Command(
    "families",
    "List the families, with their parameters.",
    "[NAME ...]",
    ("symrisk families", "symrisk families pareto", "symrisk families log"),
    _configure,
    _run,
)
