"""The incomplete gamma and beta ratios, by sums of positive terms and continued fractions.

mpmath's own `gammainc` and `betainc` fail, or return 0, for some large parameters.
"""

from collections.abc import Callable

from mpmath.libmp import NoConvergence

from symrisk.reference.independent.machine import Machine, Real, Unreached

_MOST_TERMS = 10**6


def _fraction(machine: Machine, first: Real, term: Callable[[int], tuple[Real, Real]]) -> Real:
    """first + a1/(b1 + a2/(b2 + ...)) with (an, bn) = term(n), by Lentz's method."""
    mp = machine.mp
    tiny, tolerance = mp.ldexp(1, -4 * mp.prec), mp.ldexp(1, 8 - mp.prec)
    value = upper = first or tiny
    lower, quiet, n = mp.zero, 0, 0
    while quiet < 2:
        n += 1
        machine.spend(12)
        a, b = term(n)
        lower, upper = 1 / (b + a * lower or tiny), b + a / upper or tiny
        value *= (factor := lower * upper)
        quiet = quiet + 1 if abs(factor - 1) < tolerance else 0
    return value


def _series(machine: Machine, top: list[Real], bottom: Real, z: Real, length: Real) -> Real:
    """A hypergeometric series with one parameter below, of about `length` terms more than usual."""
    machine.spend(100 + int(length))
    try:
        return machine.mp.hypsum(len(top), 1, ("R",) * (len(top) + 1), [*top, bottom], z, maxterms=_MOST_TERMS)
    except NoConvergence:
        raise Unreached("a series converges too slowly") from None


def gamma_ratio(machine: Machine, a: Real, z: Real, upper: bool) -> Real:
    """P(a, z), or Q(a, z) if `upper`."""
    mp = machine.mp
    if a == 0 or z == mp.inf or z <= 0:
        return mp.mpf((a != 0 and z <= 0) == upper)

    def front() -> Real:
        return mp.exp(a * mp.log(z) - z - mp.loggamma(a))

    def lower() -> Real:
        return front() / a * _series(machine, [mp.one], a + 1, z, 10 * mp.sqrt(min(a, z)))

    with mp.extraprec(20 + 2 * max(0, mp.mag(a))):
        if z > a + 1 + mp.sqrt(a * mp.prec) + mp.prec / 2:
            tail = front() / _fraction(machine, z + 1 - a, lambda n: (n * (a - n), z + 2 * n + 1 - a))
            return tail if upper else 1 - tail
        return machine.total(lambda: (mp.one, -lower())) if upper else lower()


def beta_ratio(machine: Machine, a: Real, b: Real, z: Real, rest: Real) -> Real:
    """I_z(a, b), where `rest` is 1 - z."""
    mp = machine.mp
    if a == 0 or b == 0:
        return mp.mpf(a == 0)
    if z <= 0 or rest <= 0:
        return mp.mpf(z > 0)
    with mp.extraprec(20 + 2 * max(0, mp.mag(a + b))):
        if z * (b + 1) > rest * (a + 1):
            return machine.total(lambda: (mp.one, -beta_part(machine, b, a, rest, z) / mp.beta(a, b)))
        return beta_part(machine, a, b, z, rest) / mp.beta(a, b)


def beta_part(machine: Machine, a: Real, b: Real, z: Real, rest: Real) -> Real:
    """The integral of t**(a - 1)*(1 - t)**(b - 1) from 0 to z."""
    mp = machine.mp

    def term(n: int) -> tuple[Real, Real]:
        m = n // 2
        top = -(a + m) * (a + b + m) if n % 2 else m * (b - m)
        return top * z / ((a + n - 1) * (a + n)), 1

    front = z**a * rest**b / a
    if z < 0.85:
        return front * _series(machine, [a + b, mp.one], a + 1, z, 10 * mp.sqrt(abs(a + b)))
    return front / _fraction(machine, mp.one, term)
