"""What a command is, how it ends, and where it speaks."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from symrisk.errors import PrecisionError, SymriskError, UndecidedError

_IN_SHELL_WORDS = {"assuming() or given=": "--given"}


class Status(IntEnum):
    """The exit statuses. The last two are what a shell reports for a program that the signal has ended."""

    DONE = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141


@dataclass(frozen=True)
class Command:
    """`symrisk NAME ...`. `run` prints its results and returns a status; it leaves every `SymriskError` to `main`."""

    name: str
    summary: str
    usage: str
    """What follows the name, such as "DISTRIBUTION QUANTITY [POINT ...]"."""
    examples: tuple[str, ...]
    """Whole command lines, for --help."""
    configure: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], Status]


def status_of(error: SymriskError) -> Status:
    """The status with which an error ends the program."""
    return Status.UNDECIDED if isinstance(error, UndecidedError | PrecisionError) else Status.BAD_INPUT


def message_of(error: SymriskError) -> str:
    """The error in one line, with the command line's options in place of Python's."""
    message = " ".join(str(error).splitlines())
    for python, shell in _IN_SHELL_WORDS.items():
        message = message.replace(python, shell)
    return message


def say(message: str) -> None:
    """Write a message, which is no part of the result, to standard error."""
    print(f"symrisk: {message}", file=sys.stderr)


def has_unicode() -> bool:
    """Whether standard output can encode mathematical signs."""
    return (getattr(sys.stdout, "encoding", None) or "utf-8").lower().startswith("utf")
