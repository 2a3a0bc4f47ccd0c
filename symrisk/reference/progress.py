"""One line of progress, on a terminal only."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_DELAY = 0.5
_WIDTH = 24


@contextmanager
def progress(total: int, noun: str) -> Iterator[Callable[[int], None]]:
    """A function to call with each count of items done. The line appears after a moment, and is wiped at the end."""
    stream, started = sys.stderr, time.monotonic()
    on_terminal = getattr(stream, "isatty", bool)()
    done, shown = 0, ""

    def advance(count: int) -> None:
        nonlocal done, shown
        done += count
        if on_terminal and (spent := time.monotonic() - started) >= _DELAY:
            bar = ("#" * (_WIDTH * done // total)).ljust(_WIDTH, "-")
            shown = f"[{bar}] {done}/{total} {noun}, {spent * (total - done) / done:.0f} s left".ljust(len(shown))
            print(f"\r{shown}", end="", file=stream, flush=True)

    try:
        yield advance
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=stream, flush=True)
