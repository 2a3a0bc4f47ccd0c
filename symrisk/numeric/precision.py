"""The working precision, and the two kinds of number that evaluation passes around."""

import threading
from typing import TypeAlias

from flint import arb, ctx, fmpq

Real: TypeAlias = arb | fmpq
"""A rational stays exact for as long as it can, so that 1 - p and a comparison at a breakpoint lose nothing."""

NAN = arb.nan()

LOCK = threading.RLock()
"""Held by every evaluation and every derivation. The precisions of python-flint and of mpmath, which SymPy changes as
it works, are global, and curves fill their caches lazily."""


class working:
    """Hold python-flint's precision, which is global, at `bits`; keep other threads out, and restore it after."""

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        LOCK.acquire()
        self._before = ctx.prec
        ctx.prec = self._bits

    def __exit__(self, *_: object) -> None:
        ctx.prec = self._before
        LOCK.release()


def epsilon(bits: int) -> arb:
    """2**-bits, exactly."""
    return arb((1, -bits))


def is_infinite(value: Real) -> bool:
    """Whether the value is exactly plus or minus infinity, as opposed to an unbounded ball."""
    return isinstance(value, arb) and not value.is_finite() and value.is_exact() and not value.is_nan()
