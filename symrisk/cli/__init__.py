"""The terminal. A command is a module of this folder that defines `COMMAND`, a `command.Command`."""

from symrisk.cli.program import main

__all__ = ["main"]
