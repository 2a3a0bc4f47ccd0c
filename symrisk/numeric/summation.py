"""Sums over a range of integers. A finite one is certified; an infinite one is cut short, and so estimated."""

from collections.abc import Callable

from flint import arb, ctx, fmpq

from symrisk.errors import PrecisionError, UndefinedError
from symrisk.numeric.precision import NAN, Real, epsilon, is_infinite, working
from symrisk.numeric.quadrature import integral

_MOST_TERMS = 3_000_000
_MOST_ENDLESS_TERMS = 200_000
_DIRECT_TERMS = 4_096
_QUIET_TERMS = 8


def summation(term: Callable[[Real], Real], first: Real, last: Real) -> Real:
    """term(first) + ... + term(last)."""
    if is_infinite(first):
        if is_infinite(last):
            return summation(term, first, fmpq(0)) + summation(term, fmpq(1), last)
        return summation(lambda k: term(-k), -last, -first)
    if not isinstance(first, fmpq) or not (isinstance(last, fmpq) or is_infinite(last)):
        return NAN
    if is_infinite(last):
        return _endless(term, first)
    if last - first > _MOST_TERMS:
        raise PrecisionError(f"a sum has more than {_MOST_TERMS} terms")
    total: Real = fmpq(0)
    for k in range(int(first.ceil()), int(last.floor()) + 1):
        total += term(fmpq(k))
        if isinstance(total, fmpq) and total.height_bits() > 4 * ctx.prec:
            total = arb(total)
    return total


def _endless(term: Callable[[Real], Real], first: fmpq) -> arb:
    """Stop once the terms have long been falling, and a geometric tail at their present rate is negligible."""
    total, size, before, quiet = arb(0), arb(0), NAN, 0
    for k in range(_MOST_ENDLESS_TERMS):
        value = arb(term(first + k))
        if not value.is_finite():
            return NAN
        total, now = total + value, abs(value.mid())
        size = size.max(now).mid()
        tail = now / (1 - now / before) if now < before else now if now.is_zero() else NAN
        tail = value.abs_upper() if value.rel_accuracy_bits() < 4 else tail  # lost in its own rounding
        quiet = quiet + 1 if size > 0 and tail <= epsilon(ctx.prec).max(total.rad() / size) * size else 0
        if quiet == _QUIET_TERMS:
            return total + arb(0, 4) * tail
        if k == _DIRECT_TERMS and now < before and (rest := _by_gregory(term, first + k + 1, size)) is not None:
            return total + rest
        before = now
    raise PrecisionError(f"an infinite sum has not settled after {_MOST_ENDLESS_TERMS} terms; it may diverge")


def _by_gregory(term: Callable[[Real], Real], first: fmpq, size: arb) -> arb | None:
    """The sum of a smooth, slowly falling tail: its integral, corrected by forward differences at its start."""
    small = epsilon(ctx.prec) * size
    correction, weights = arb(0), [arb(1)]
    differences: list[arb] = []
    for order in range(ctx.prec):
        with working(2 * ctx.prec):
            value = arb(term(first + order))
            for j, earlier in enumerate(differences):
                differences[j], value = value, value - earlier
            differences.append(value)
            # Gregory's coefficients are those of z/log(1 + z).
            weights.append(sum((w * (-1) ** (order - j) / (order - j + 2) for j, w in enumerate(weights)), arb(0)))
            correction += weights[-1] * value
        if order > 1 and (abs(value) < small or value.contains(0)):
            try:
                return integral(lambda: (term, first, arb.pos_inf())) + correction + arb(0, 1) * abs(value)
            except (PrecisionError, UndefinedError):
                break
    return None
