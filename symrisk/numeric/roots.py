"""Roots of monotone functions, accepted only inside a bracket whose signs were checked."""

from collections.abc import Callable

from flint import arb, ctx

from symrisk.errors import PrecisionError, UndefinedError
from symrisk.numeric.precision import NAN, Real, epsilon, is_infinite, working

_SEARCH_BITS = 256
_FARTHEST = 2**70
_NEAR = 2.0**-24


def chart(low: Real, high: Real) -> Callable[[arb], arb]:
    """An increasing map from the line onto (low, high) that resolves each end on a logarithmic scale."""
    if is_infinite(low):
        return arb.sinh if is_infinite(high) else lambda u: high - (-u).exp()
    if is_infinite(high):
        return lambda u: low + u.exp()
    width = high - low
    return lambda u: low + width / (1 + (-u).exp()) if u < 0 else high - width / (1 + u.exp())


def increasing_root(function: Callable[[arb], Real], level: Real, low: Real, high: Real, start: float = 0) -> arb:
    """A ball around the point of (low, high) where an increasing function reaches `level`.

    The ball is wide, or NaN, if the working precision cannot tell the signs apart. `start` is a guess, in the
    coordinate of `chart`.
    """
    search = _Search(function, level, chart(low, high))
    guess = arb(start)
    if ctx.prec > 2 * _SEARCH_BITS:
        with working(_SEARCH_BITS):
            guess = search.run(guess, arb(1))
        if search.left is not None and search.right is not None:
            return search.certify(search.run(guess, (search.right - search.left).mid()))
    return search.certify(search.run(guess, arb(1)))


class _Search:
    """The secant method, kept inside a bracket [left, right] that only a checked sign can move."""

    def __init__(self, function: Callable[[arb], Real], level: Real, place: Callable[[arb], arb]) -> None:
        self.function, self.level, self.place = function, level, place
        self.left: arb | None = None
        self.right: arb | None = None

    def probe(self, u: arb) -> tuple[int | None, arb]:
        """The sign at u (0 if unclear, None if there is no value), and a residual for the secant."""
        try:
            value = arb(self.function(self.place(u)))
        except (UndefinedError, PrecisionError):
            return None, NAN
        gap = value - self.level
        sign = 1 if gap > 0 else -1 if gap < 0 else 0 if gap.is_finite() else None
        if sign == 1 and (self.right is None or u < self.right):
            self.right = u
        if sign == -1 and (self.left is None or u > self.left):
            self.left = u
        # Tails are nearly straight on a logarithmic scale.
        return sign, ((value / self.level).log() if self.level > 0 or self.level < 0 else gap).mid()

    def run(self, u: arb, stride: arb) -> arb:
        """The best point that the working precision can find."""
        sign, residual = self.probe(u)
        if sign is None:  # a round number is just where a formula with steps has no ball
            sign, residual = self.probe(u := (u + stride / arb.pi()).mid())
        last = before_last = arb(_FARTHEST)
        previous: tuple[arb, arb] | None = None
        for _ in range(4 * ctx.prec + 200):
            if not sign or abs(u) > _FARTHEST:
                break
            target = NAN if previous is None else (u - residual * (u - previous[0]) / (residual - previous[1])).mid()
            if self.left is None or self.right is None:
                if not 0 < (u - target) * sign < stride:
                    target = (u - sign * stride).mid()
                stride *= 2
            elif not (self.left <= target <= self.right and 2 * abs(target - u) < before_last):
                target = ((self.left + self.right) / 2).mid()
            before_last, last = last, abs(target - u)
            # Once the secant has taken hold, its next error is about the product of its last two steps.
            error = last * before_last if last < before_last * before_last.sqrt() < _NEAR else last
            if error < epsilon(ctx.prec - 8) * (1 + abs(u)):
                return target
            outcome = self.probe(target)
            if outcome[0] is None and (self.left is None or self.right is None):
                stride = last / 2  # the function overflowed out there
                continue
            previous, u, (sign, residual) = (u, residual), target, outcome
        return u

    def certify(self, u: arb) -> arb:
        """Close the bracket around u, widening the attempt until both signs are certain."""
        margin, growth = epsilon(ctx.prec - 12) * (1 + abs(u)), 16
        while margin < 64:
            if self.left is None or self.left < u - 2 * margin:
                self.probe((u - margin).mid())
            if self.right is None or self.right > u + 2 * margin:
                self.probe((u + margin).mid())
            if self.left is not None and self.right is not None and self.right - self.left < 5 * margin:
                break
            margin, growth = margin * growth, min(growth**2, 2 ** (ctx.prec // 8))
        if self.left is None or self.right is None:
            return NAN
        return self.place(self.left).union(self.place(self.right))
