"""Find the command, parse its arguments, and turn whatever goes wrong into one message and a status."""

import argparse
import importlib
import io
import os
import pkgutil
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import symrisk
from symrisk.cli.command import Command, Status, message_of, say, status_of
from symrisk.errors import InvalidInputError, SymriskError, SymriskWarning
from symrisk.symbolic.text import suggestion

_ORDER = ("derive", "eval", "check", "table", "audit", "plot", "families")
_STATUSES = "exit status: 0 done or proved, 1 refuted or failed, 2 bad input, 3 undecided"


def commands() -> dict[str, Command]:
    """Every command that a module of this folder defines, by name."""
    names = [module.name for module in pkgutil.iter_modules([os.path.dirname(__file__)])]
    modules = [importlib.import_module(f"{__package__}.{name}") for name in names]
    found = [module.COMMAND for module in modules if hasattr(module, "COMMAND")]
    return {command.name: command for command in sorted(found, key=lambda c: _ORDER.index(c.name))}


class _Parser(argparse.ArgumentParser):
    """A word with one leading minus is a value, such as -oo or -Exponential(1), unless it is exactly a short option."""

    def _parse_optional(self, word: str) -> Any:
        is_value = not word.startswith("--") and word not in self._option_string_actions
        return None if is_value else super()._parse_optional(word)

    def parse(self, words: Sequence[str]) -> argparse.Namespace:
        """The arguments, with options allowed anywhere among the other words."""
        args, unknown = self.parse_known_intermixed_args(words)
        if unknown and unknown[0].startswith("--"):
            option = unknown[0].partition("=")[0]
            self.error(f"{option} is not an option{suggestion(option, self._option_string_actions)}")
        if unknown:
            self.error(f"{unknown[0]!r} is one argument too many")
        return args

    def error(self, message: str) -> NoReturn:
        raise InvalidInputError(f"{message} (see {self.prog} --help)")


def _parser(command: Command) -> _Parser:
    parser = _Parser(
        prog=f"symrisk {command.name}",
        usage=f"%(prog)s {command.usage} [options]",
        description=command.summary,
        epilog="\n  ".join(["examples:", *command.examples]) + f"\n\n{_STATUSES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.configure(parser)
    return parser


def _overview(known: dict[str, Command]) -> str:
    return "\n".join(
        [
            "usage: symrisk COMMAND ...\n",
            "Exact quantiles, superquantiles (CVaR) and their relatives: formulas, and digits that are right.\n",
            "commands:",
            *(f"  {name:<10}{command.summary}" for name, command in known.items()),
            "\nexamples:",
            *(f"  {command.examples[0]}" for command in known.values()),
            "\nsymrisk COMMAND --help describes a command, and symrisk --version prints the version.",
            _STATUSES,
        ]
    )


def _dispatch(words: list[str]) -> Status:
    known = commands()
    if words[:1] in (["--version"], ["-V"]):
        print(f"symrisk {symrisk.__version__}")
        return Status.DONE
    if not words:
        print(_overview(known), file=sys.stderr)
        return Status.BAD_INPUT
    name, *rest = [words[1], "--help"] if words[0] == "help" and words[1:] else words
    if name in ("-h", "--help", "help"):
        print(_overview(known))
        return Status.DONE
    if name not in known:
        raise InvalidInputError(f"{name!r} is not a command{suggestion(name, known) or '; use ' + ', '.join(known)}")
    try:
        args = _parser(known[name]).parse(rest)
    except SystemExit:  # argparse has printed the help
        return Status.DONE
    return known[name].run(args)


@contextmanager
def _long_numbers() -> Iterator[None]:
    """Let results have more digits than Python prints by default; input has limits of its own."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(before)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, by default the program's own, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), _long_numbers():
        warnings.simplefilter("default", SymriskWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {' '.join(str(message).split())}")
        try:
            status = _dispatch(list(sys.argv[1:] if argv is None else argv))
            sys.stdout.flush()
        except SymriskError as error:
            status = status_of(error)
            say(f"{'undecided' if status == Status.UNDECIDED else 'error'}: {message_of(error)}")
        except KeyboardInterrupt:
            status = Status.INTERRUPTED
            say("interrupted")
        except RecursionError:
            status = Status.BAD_INPUT
            say("error: the input is nested too deeply to work with")
        except BrokenPipeError:
            status = Status.BROKEN_PIPE
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more as it exits
        except OSError as error:
            status = Status.BAD_INPUT
            say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
    return int(status)
