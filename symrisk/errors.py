"""The errors and the warning that symrisk raises."""

import sys
import warnings
from types import FrameType


class SymriskError(Exception):
    """Base of every error that symrisk raises on purpose."""


class InvalidInputError(SymriskError, ValueError):
    """An argument breaks a rule. The message names the value and the rule."""


class UndefinedError(SymriskError):
    """The quantity does not exist, like the mean of a Cauchy law."""


class UndecidedError(SymriskError):
    """A comparison that the answer needs cannot be settled. The message says what to assume."""


class PrecisionError(SymriskError):
    """The digits asked for cannot be had."""


class SymriskWarning(UserWarning):
    """Input was accepted, but may not mean what its author intended."""


def warn(message: str) -> None:
    """Issue a `SymriskWarning` that points at the nearest caller outside symrisk."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "symrisk":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SymriskWarning, stacklevel=level)
