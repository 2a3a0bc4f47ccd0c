"""Run the command line in this process."""

import contextlib
import io
import shlex
from typing import NamedTuple

from symrisk.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run(line, *more):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([*shlex.split(line), *map(str, more)])
    return Outcome(status, out.getvalue(), err.getvalue())


def values(line, *more):
    """The digits that a successful `eval` prints."""
    status, out, err = run(line, *more)
    assert status == 0, err
    return [row.rpartition(" = ")[2].split()[0] for row in out.splitlines() if not row.startswith(" ")]


def refusal(line, *more):
    """The one message of a command that is refused."""
    status, out, err = run(line, *more)
    assert (status, out) == (2, "")
    *warnings, message = err.splitlines()
    assert message.startswith("symrisk: error: ") and all(w.startswith("symrisk: warning: ") for w in warnings)
    return message
