"""The one guard around open-ended SymPy calls.

The budget counts function calls and not seconds, so a busy machine gives the same answers. It uses the tracing hook,
which belongs to the calling thread and exists on every platform.
"""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

Result = TypeVar("Result")

DEFAULT_CALLS = 600_000


class _Spent(BaseException):
    """Not an `Exception`, so that SymPy's own handlers let it through."""


def attempt(work: Callable[[], Result], calls: int = DEFAULT_CALLS) -> Result | None:
    """The result of `work`, or None if it fails or makes more than `calls` function calls.

    The calls of an attempt within another count for both.
    """
    left = calls

    def count(frame: FrameType | None, event: str, argument: Any) -> None:
        nonlocal left
        left -= 1 if frame is not None else argument
        if left < 0 and frame is not None and _may_stop(frame):
            raise _Spent

    before: Any = sys.gettrace()
    sys.settrace(count)
    try:
        return work()
    except (_Spent, Exception):  # noqa: BLE001 - SymPy fails in every way there is, and each means "no candidate"
        return None
    finally:
        sys.settrace(before)
        if getattr(before, "__code__", None) is count.__code__:
            before(None, "spent", calls - left)


def _may_stop(frame: FrameType) -> bool:
    """Whether an exception here reaches the guard and leaves no state half changed."""
    code = frame.f_code
    if code.co_flags & inspect.CO_GENERATOR or code.co_name in ("__exit__", "__del__"):
        return False
    if not frame.f_globals.get("__name__", "").startswith(("sympy.", "symrisk.symbolic.")):
        return False
    outer: FrameType | None = frame
    while outer is not None and outer.f_code is not attempt.__code__:
        if outer.f_code.co_name == "<module>":
            return False
        outer = outer.f_back
    return True
