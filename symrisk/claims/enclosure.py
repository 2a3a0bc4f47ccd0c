"""A few certified digits of a number with integrals in it: enough to confirm a fault that quadrature has found."""

from functools import lru_cache
from heapq import heappop, heappush
from itertools import count

import sympy as sp
from flint import arb

from symrisk.numeric.precision import NAN, working
from symrisk.numeric.value import enclose, is_estimated, numeric_sign
from symrisk.symbolic.bisection import Bisection
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.decide import BY_CASES, difference
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.limits import is_infinite
from symrisk.symbolic.signs import POSITIVE

_BITS, _MOST_CUTS, _MOST_BOXES_IN_A_TAIL = 96, 250, 20
_NEGLIGIBLE = 1e-6
_U = sp.Dummy("u", real=True)


def certified_sign(number: sp.Expr) -> int | None:
    """The sign of a number, if enclosures of its integrals show it."""
    slots = {node: sp.Dummy() for node in number.atoms(sp.Integral) if not node.free_symbols}
    plain = number.xreplace(slots)
    if is_estimated(plain) or any(len(node.limits) > 1 or any(map(is_estimated, node.args)) for node in slots):
        return None
    return numeric_sign(plain, {slot: _enclosure(node) for node, slot in slots.items()}, spare=64)


@lru_cache(maxsize=64)
def _enclosure(integral: sp.Integral) -> arb:
    """The sum over boxes, of which the one with the widest ball is cut next."""
    ((variable, low, high),) = integral.limits
    if not NOTHING.has(difference(high, low), POSITIVE):
        return NAN
    body, line = integral.function.xreplace({variable: _U}), Bisection(_U, low, high, NOTHING)
    boxes, order = list[tuple](), count()

    def add(a: sp.Expr, b: sp.Expr) -> None:
        ball = _over_box(body, a, b, line)
        heappush(boxes, (-float(ball.rad()) if ball.is_finite() else -float("inf"), next(order), a, b, ball))

    add(low, high)
    while len(boxes) < _MOST_CUTS and (cut := line.cut(*boxes[0][2:4])) is not None:
        _, _, a, b, _ = heappop(boxes)
        add(a, cut)
        add(cut, b)
    with working(_BITS):
        return sum(box[-1] for box in boxes)


def _over_box(body: sp.Expr, low: sp.Expr, high: sp.Expr, line: Bisection) -> arb:
    values = line.span(body, low, high)
    if is_infinite(low) or is_infinite(high) or not values.is_bounded:
        return _over_tail(body, low, high, line) if (low == line.low) != (high == line.high) else NAN
    width, middle = enclose(high - low, _BITS), (low + high) / 2
    if middle.is_Rational and not body.has(*BY_CASES, sp.floor, sp.ceiling, sp.frac):
        # The midpoint rule errs by at most width**2/4 times the radius of the slope.
        centre, slope = line.span(body, middle, middle), line.span(derivative(body, _U), low, high)
        if slope.is_bounded and centre.is_bounded:
            with working(_BITS):
                return width * (centre.ball() + arb(0, 1) * width * slope.ball().rad() / 4)
    with working(_BITS):
        return width * values.ball()


def _over_tail(body: sp.Expr, low: sp.Expr, high: sp.Expr, line: Bisection) -> arb:
    """If |f| <= k*(d/D)**(-1 -+ 1/8) at a distance d from the end, and D at the cut, the integral is at most 8*k*D."""
    end, cut = (low, high) if low == line.low else (high, low)
    if is_infinite(end) and cut * end != sp.oo:
        return NAN
    ratio, distance = (_U / cut, abs(cut)) if is_infinite(end) else ((_U - end) / (cut - end), high - low)
    at_cut, reach = line.span(body, cut, cut), enclose(distance, _BITS)
    with working(_BITS):
        if not (size := abs(at_cut.ball())) * reach < _NEGLIGIBLE:
            return NAN
        height = sp.Rational(str(((2 * size).max(_NEGLIGIBLE**2 / reach)).upper().fmpq()))
        found = arb(0, 8) * enclose(height, _BITS) * reach
    bound, tail = height * ratio ** sp.Rational(-9 if is_infinite(end) else -7, 8), Bisection(_U, low, high, NOTHING)
    parts = (part for side in (1, -1) for part in tail.parts(bound + side * body, _MOST_BOXES_IN_A_TAIL))
    return found if all(part.before == part.after == 1 for part in parts) else NAN
