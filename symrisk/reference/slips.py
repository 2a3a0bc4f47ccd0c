"""What people compute by mistake in place of a quantity, and whether some values are one of those."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sympy as sp

from symrisk.distribution.distribution import Distribution
from symrisk.errors import SymriskError
from symrisk.reference.points import spread
from symrisk.reference.question import Question
from symrisk.symbolic.digits import evaluate

Slip = tuple[str, str, Callable[[sp.Expr], sp.Expr]]
"""Its kind, what the values then are, and those values as a function of the point."""

LEVEL, GAINS, LOWER, ATOM = "p for 1 - p", "gains for losses", "the lower tail", "an atom not split"
UPPER, SIDE, OTHER = "the upper tail", "the other side of a jump", "another quantity"

_CLOSE = 1e-5
"""Loose enough for single precision and for a rough quadrature."""
_SAMPLE = 8
_SHARE = 0.7
_CONFUSED = {
    "superquantile": ("quantile",),
    "superexpectation": ("excess",),
    "excess": ("superexpectation",),
    "bpoe": ("survival",),
    "superdistribution": ("cdf",),
    "variance": ("std",),
    "std": ("variance",),
}


class Sample(NamedTuple):
    """What an implementation gave at a point, and the truth there. A point is p, and never 1 - p."""

    law: Distribution
    point: sp.Expr
    got: float
    truth: float


def _slips(X: Distribution, question: Question) -> Iterator[Slip]:
    name, options = question.name, dict(question.options)
    plain = Question(name, question.options)

    def f(point: sp.Expr, law: Distribution = X) -> sp.Expr:
        return plain.exact(law, point if plain.argument else None)

    if plain.argument == "p":
        yield LEVEL, f"the {name} at the level 1 - p", lambda p: f(1 - p)
    if name in ("superquantile", "conjugate_superexpectation", "integrated_quantile"):
        word = UPPER if name == "integrated_quantile" else LOWER
        yield word, "taken on the other side of Q(p)", lambda p: -f(1 - p, -X)
        yield word, "taken over as much mass at the other end", lambda p: -f(p, -X)
    if name in ("cdf", "survival", "superdistribution", "bpoe"):
        yield LOWER if name in ("survival", "bpoe") else UPPER, f"1 minus the {name}", lambda x: 1 - f(x)
    if name in ("excess", "integrated_cdf"):
        yield LOWER if name == "excess" else UPPER, "taken on the other side of x", lambda x: f(-x, -X)
    yield GAINS, "those of -X", lambda point: f(point, -X)
    if name == "superquantile":
        yield GAINS, "those of -X at the level 1 - p", lambda p: f(1 - p, -X)
    if name in ("quantile", "superquantile"):
        yield GAINS, "the true ones with the other sign", lambda p: -f(p)
    if name == "superquantile" and options["order"] == 1:
        yield ATOM, "E[X | X >= Q(p)]", lambda p: _tail_mean(X, p, "left")
        yield ATOM, "E[X | X > Q(p)]", lambda p: _tail_mean(X, p, "right")
        yield OTHER, "the integral of Q from p to 1, not divided by 1 - p", lambda p: (1 - p) * f(p)
    if "side" in options:
        other = Question.of(name, {"side": "left" if options["side"] == "right" else "right"})
        yield SIDE, f"those with side={dict(other.options)['side']!r}", lambda point: other.exact(X, point)
    if name == "survival":
        yield SIDE, "P(X >= x)", lambda x: 1 - X.cdf(x, side="left")
    if name == "superquantile" and options["order"] > 1:
        yield OTHER, "those of order 1", X.superquantile
    for confused in _CONFUSED.get(name, ()):
        yield OTHER, f"those of the {confused}", partial(_other_quantity, X, confused)


def _other_quantity(X: Distribution, name: str, point: sp.Expr) -> sp.Expr:
    question = Question.of(name, {})
    return question.exact(X, point if question.argument else None)


def _tail_mean(X: Distribution, p: sp.Expr, side: str) -> sp.Expr:
    x = X.quantile(p)
    mass = 1 - X.cdf(x, side="left") if side == "left" else X.survival(x)
    return x + X.excess(x) / mass if mass != 0 and x.is_finite is not False else sp.nan


def _is_close(got: float, truth: float) -> bool:
    return math.isclose(got, truth, rel_tol=_CLOSE, abs_tol=1e-12 if truth == 0 else 0)


def _telling(samples: list[Sample], question: Question) -> list[Sample]:
    """A few, from the body if possible: far out, a slip is hidden by rounding."""
    if question.argument in ("p", "tail"):
        body = [sample for sample in samples if 1e-6 < sample.point < 1 - 1e-6]
    else:
        body = [sample for sample in samples if 1e-6 < abs(sample.got) < 1e9 and abs(sample.got - 1) > 1e-6]
    return spread(body or samples, _SAMPLE)


def recognised(samples: Sequence[Sample], question: Question) -> tuple[str, ...]:
    """A sentence for each slip that explains most of the wrong values, and leaves most of the right ones right."""
    usable = [sample for sample in samples if math.isfinite(sample.got) and not math.isnan(sample.truth)]
    wrong = _telling([sample for sample in usable if not _is_close(sample.got, sample.truth)], question)
    right = _telling([sample for sample in usable if _is_close(sample.got, sample.truth)], question)
    if not wrong:
        return ()
    candidates = {sample.law: list(_slips(sample.law, question)) for sample in wrong + right}

    def explains(k: int, some: list[Sample]) -> bool:
        misses = 0
        for law, point, got, _ in some:
            try:
                misses += not _is_close(got, float(evaluate(candidates[law][k][2](point), 12)))
            except SymriskError:
                misses += 1
            if misses > (1 - _SHARE) * len(some):
                return False
        return True

    found: dict[str, str] = {}
    for k, (kind, meaning, _) in enumerate(candidates[wrong[0].law]):
        if kind not in found and explains(k, wrong) and explains(k, right):
            found[kind] = f"{kind}: the values are {meaning}"
    return tuple(found.values())
