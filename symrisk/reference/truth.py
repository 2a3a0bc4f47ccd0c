"""The true values of a quantity at many points: derived once, then evaluated without SymPy where that is safe."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, as_completed
from functools import lru_cache

import sympy as sp

from symrisk.convex.arc import T
from symrisk.distribution.distribution import Distribution
from symrisk.errors import PrecisionError, SymriskError, UndecidedError, UndefinedError
from symrisk.numeric.balls import rational
from symrisk.numeric.value import Value, is_estimated, settle
from symrisk.reference.question import Question
from symrisk.symbolic.digits import evaluate
from symrisk.symbolic.steps import steps_of

Outcome = tuple[str, str, float]
"""The digits, the guarantee and the nearest double."""
Task = tuple[Distribution, Sequence[sp.Expr | None]]

UNDEFINED = "undefined"
FAILED = "failed"
"""The guarantee of an outcome whose digits could not be had. Its text is then the reason."""

_POINT = sp.Dummy("point", real=True)
_WORTH_DERIVING = 20
"""The points for each arc of a law from which one formula for them all pays."""
_CHUNKS = 200
_ONE_AT_A_TIME = threading.RLock()
"""Threads would derive the same formulas at once, in the caches of one law, and gain nothing by it."""


@lru_cache(maxsize=32)
def _formula(X: Distribution, question: Question) -> tuple[sp.Expr, frozenset[sp.Expr]] | None:
    """One closed formula for all points, and the points at which it is not to be used; None if there is none."""
    arcs = X._under(X._ctx).arcs
    if any(steps_of(formula, T) for arc in arcs for formula in arc.at):
        return None
    try:
        formula = question.exact(X, _POINT)
    except SymriskError:
        return None
    knots = {value for arc in arcs for value in (*arc.start, *arc.end, 1 - arc.start.y)}
    return None if is_estimated(formula) else (formula, frozenset(knots))


def value_at(X: Distribution, question: Question, point: sp.Expr | None, digits: int, derive: bool = False) -> Value:
    """The quantity at one point. With `derive`, through a formula for all points if there is one."""
    found = _formula(X, question) if derive and point is not None and point.is_Rational else None
    if found and point is not None and point not in found[1] and (question.argument == "x" or 0 < point.p < point.q):
        try:
            value = settle(found[0], digits, {_POINT: rational(point)})
        except SymriskError:
            pass  # the formula may be singular at a point where the quantity is not
        else:
            # Digits that end in zeros may be those of an exact value, which only the method itself can tell.
            is_round = not value.value or str(value).partition("e")[0].endswith("0" * min(4, 1 + digits // 10))
            if value.guarantee == "exact" or not is_round:
                return value
    return evaluate(question.exact(X, point), digits)


def _outcomes(task: Task, question: Question, digits: int, derive: bool) -> list[Outcome]:
    X, points = task
    found: list[Outcome] = []
    for point in points:
        try:
            with _ONE_AT_A_TIME:
                value = value_at(X, question, point, digits, derive)
            found.append((str(value).replace("oo", "inf"), value.guarantee, float(value)))
        except UndefinedError as error:
            found.append((str(error), UNDEFINED, float("nan")))
        except (PrecisionError, UndecidedError) as error:
            found.append((str(error), FAILED, float("nan")))
    return found


def outcomes(
    tasks: Sequence[Task],
    question: Question,
    digits: int,
    executor: Executor | None = None,
    advance: Callable[[int], None] = lambda count: None,
) -> list[Outcome]:
    """The outcome at each point of each task, in order. How the work is spread changes nothing in them."""
    size = max(8, sum(len(points) for _, points in tasks) // _CHUNKS)
    chunks = [
        ((X, points[k : k + size]), question, digits, len(points) >= _WORTH_DERIVING * len(X._under(X._ctx).arcs))
        for X, points in tasks
        for k in range(0, len(points), size)
    ]
    if executor is None:
        found: list[Outcome] = []
        for chunk in chunks:
            found += (more := _outcomes(*chunk))
            advance(len(more))
        return found
    futures = []
    try:
        for chunk in chunks:
            futures.append(executor.submit(_outcomes, *chunk))
        for future in as_completed(futures):
            advance(len(future.result()))
    finally:
        for future in futures:
            future.cancel()
    return [outcome for future in futures for outcome in future.result()]
