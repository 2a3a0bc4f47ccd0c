"""Balls for the incomplete gamma and beta ratios, sound for large parameters too.

Each function computes the smaller tail directly. Arb is asked first; where its ball is poor, a series of positive
terms with a geometric bound on the remainder takes over.
"""

from collections.abc import Callable

from flint import arb, ctx

from symrisk.numeric.precision import NAN, Real, epsilon, working

_LARGE = 500
_LARGE_GAMMA = 50
"""From this shape on, Arb may fall back on quadrature near the mode, which takes a thousand times as long."""
_MOST_TERMS = 2_000_000


def gamma_ratio(a: Real, z: Real, upper: bool) -> arb:
    """Q(a, z) if `upper`, else P(a, z)."""
    if a == 0:
        return arb(0 if upper else 1)
    with working(ctx.prec + _guard_bits(a)):
        a, z = arb(a), arb(z)
        if z.contains(0) and z.upper() > 0 and z.is_finite():  # P rises from 0
            lower = gamma_ratio(a, z.upper(), False).union(arb(0))
            return 1 - lower if upper else lower
        above = z.mid() > a.mid() and z.mid() > 1
        small = NAN
        if a < _LARGE_GAMMA or above and a < _LARGE and z > 2 * a:
            small = z.gamma_upper(a, regularized=1) if above else z.gamma_lower(a, regularized=1)
        if _is_poor(small) and z > 0:
            small = _better(small, _gamma_series(a, z, above))
        if _is_poor(small) and a >= _LARGE_GAMMA:
            small = _better(small, z.gamma_upper(a, regularized=1) if above else z.gamma_lower(a, regularized=1))
        return small if above == upper else 1 - small


def beta_ratio(a: Real, b: Real, z: Real) -> arb:
    """I_z(a, b)."""
    if a == 0 or b == 0:
        return arb(1 if a == 0 else 0)
    flip = (arb(z) * (a + b + 2)).mid() > arb(a + 1).mid()
    a, b, z, rest = (b, a, 1 - z, z) if flip else (a, b, z, 1 - z)
    with working(ctx.prec + _guard_bits(a + b)):
        shapes = a, b
        a, b, z, rest = arb(a), arb(b), arb(z), arb(rest)
        if z.contains(0) and z.upper() > 0 and z < 1:  # the ratio rises from 0
            small = beta_ratio(a, b, z.upper()).union(arb(0))
            return 1 - small if flip else small
        small = z.beta_lower(a, b, regularized=1) if a + b < _LARGE or z.is_zero() else NAN
        near_one = 50 * rest < 1 and rest > 0 and b < 10 * _LARGE
        if _is_poor(small) and z > 0:
            small = _better(small, _beta_near_one(*shapes, z, rest) if near_one else _beta_series(a, b, z, rest))
        if _is_poor(small) and a + b >= _LARGE and not (near_one and small.is_finite()):
            small = _better(small, z.beta_lower(a, b, regularized=1))
        return 1 - small if flip else small


def _beta_front(a: arb, b: arb, z: arb, rest: arb) -> arb:
    return (a * z.log() + b * rest.log() + (a + b).lgamma() - (a + 1).lgamma() - b.lgamma()).exp()


def _beta_series(a: arb, b: arb, z: arb, rest: arb) -> arb:
    """I_z(a, b), with rest = 1 - z. The ratio of terms moves monotonically towards z."""
    return _beta_front(a, b, z, rest) * _series(lambda n: z * (a + b + n) / (a + 1 + n), z)


def _beta_near_one(a: Real, b: Real, z: arb, rest: arb) -> arb:
    """I_z(a, b) where the plain series would take about 1/rest terms for each digit."""
    if not a * rest > ctx.prec:
        with working(3 * ctx.prec):  # the complement cancels fewer than 2*a*rest bits
            first, last = (_beta_series(arb(b), arb(a), end, 1 - end) for end in (rest.lower(), rest.upper()))
            return (1 - first).union(1 - last)
    # By parts, a rises and b falls. Once b <= 1, (1 - t)**(b - 1) is largest at z, so the next term bounds the rest.
    total, term, small = arb(0), arb(1), epsilon(ctx.prec)
    for n in range(10 * _LARGE + 2 * ctx.prec):
        if arb(b - n) <= 1 and abs(term) < small * abs(total):
            return _beta_front(arb(a), arb(b), z, rest) / rest * (total + term.union(arb(0)))
        total += term
        term *= (b - 1 - n) * z / ((a + 1 + n) * rest)
    return NAN


def _gamma_series(a: arb, z: arb, above: bool) -> arb:
    front = (a * z.log() - z - (a + 1).lgamma()).exp()
    if above:
        # Gamma(s, z) = z^(s-1) e^-z + (s-1) Gamma(s-1, z), and Gamma(s, z) <= z^(s-1) e^-z / (1 - max(s-1, 0)/z).
        total = _series(lambda n: (a - 1 - n) / z if a - 1 - n >= 0 else NAN, arb(0))
        if total.is_finite():
            return front * a / z * total
    lower = front * _series(lambda n: z / (a + 1 + n), arb(0)) if z < a + _MOST_TERMS / 100 else NAN
    return 1 - lower if above else lower


def _series(ratio: Callable[[int], arb], last_ratio: arb) -> arb:
    """1 + r(0) + r(0) r(1) + ..., for ratios that lie between the current one and `last_ratio`."""
    total, term, small = arb(0), arb(1), epsilon(ctx.prec)
    for n in range(_MOST_TERMS):
        r = ratio(n)
        if n % 16 == 0:
            bound = r.max(last_ratio)
            if not term.is_finite():
                break
            if bound < 1 and term < small * total:
                return total + (term / (1 - bound)).union(arb(0))
            if n and total.rel_accuracy_bits() < 2:
                break
        total += term
        term *= r
    return NAN


def _guard_bits(size: Real) -> int:
    """a log z - lgamma(a) cancels about log2(a) bits."""
    size = arb(size)
    return 10 + (2 * int(float(size.mid().log())) if size > 2 else 0)


def _is_poor(ball: arb) -> bool:
    return not ball.is_finite() or ball.rel_accuracy_bits() < ctx.prec // 2


def _better(first: arb, second: arb) -> arb:
    return second if not first.is_finite() or second.rad() < first.rad() else first
