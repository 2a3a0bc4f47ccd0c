"""Sums over a range of integers. A whole sum is certified; one that is cut short is estimated."""

from collections.abc import Callable

from flint import arb, ctx, fmpq

from symrisk.errors import PrecisionError, UndefinedError
from symrisk.numeric.precision import NAN, Real, epsilon, is_infinite, working
from symrisk.numeric.quadrature import integral

_MOST_TERMS = 3_000_000
_MOST_ENDLESS_TERMS = 200_000
_DIRECT_TERMS = (64, 4_096)
_SLOW = fmpq(21, 20)
_QUIET_TERMS = 8


def summation(term: Callable[[Real], Real], first: Real, last: Real, cut_short: bool = True) -> Real:
    """term(first) + ... + term(last). If it is `cut_short`, terms that have died out are left out."""
    if is_infinite(first):
        if is_infinite(last):
            return summation(term, first, fmpq(0)) + summation(term, fmpq(1), last)
        return summation(lambda k: term(-k), -last, -first)
    if not isinstance(first, fmpq) or not (isinstance(last, fmpq) or is_infinite(last)):
        return NAN
    if cut_short:
        return _until_negligible(term, first, last)
    if last - first > _MOST_TERMS:
        raise PrecisionError(f"a sum has more than {_MOST_TERMS} terms")
    total: Real = fmpq(0)
    for k in range(int(first.ceil()), int(last.floor()) + 1):
        total += term(fmpq(k))
        if isinstance(total, fmpq) and total.height_bits() > 4 * ctx.prec:
            total = arb(total)
    return total


def _until_negligible(term: Callable[[Real], Real], first: fmpq, last: Real) -> arb:
    """Stop once the terms have long been falling, and a geometric tail at their present rate is negligible."""
    total, size, before, quiet = arb(0), arb(0), NAN, 0
    for k in range(_MOST_ENDLESS_TERMS):
        if first + k > last:
            return total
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
        slow = k in _DIRECT_TERMS and now < before < now * _SLOW
        if slow and (rest := _by_gregory(term, first + k + 1, last, size)) is not None:
            return total + rest
        before = now
    raise PrecisionError(f"a sum has not settled after {_MOST_ENDLESS_TERMS} terms; it may diverge")


def _by_gregory(term: Callable[[Real], Real], first: fmpq, last: Real, size: arb) -> arb | None:
    """The sum of a smooth, slowly falling tail: its integral, corrected by forward differences at its start."""
    small = epsilon(ctx.prec) * size
    if not is_infinite(last) and not (last - first > ctx.prec and abs(arb(term(last))) < small):
        return None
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
                return integral(lambda: (term, first, last)) + correction + arb(0, 1) * abs(value)
            except (PrecisionError, UndefinedError):
                break
    return None
