"""Raise the precision until the digits of a number are settled."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import mpmath
import sympy as sp
from flint import arb, fmpq, fmpz
from mpmath import libmp

from symrisk.errors import PrecisionError, UndefinedError
from symrisk.numeric.balls import Scope, ball_at, is_cut_short
from symrisk.numeric.precision import Real, is_infinite, working

Guarantee = Literal["exact", "certified", "estimated"]

_DOUBLE_BITS = 53
_SPARE_BITS = 16_384
_SPARE_BITS_OF_QUADRATURE = 1_200


@dataclass(frozen=True)
class Value:
    """A number to a stated count of digits: `str()` gives the digits and `float()` the nearest double.

    The true value lies within `radius` of `value`. The `guarantee` is "exact" for a rational or infinite value,
    "certified" if ball arithmetic proves the radius, and "estimated" if quadrature does. A value that cannot be told
    from zero prints as `0e-4000`, which says that its size is below 1e-4000.
    """

    value: mpmath.mpf
    radius: mpmath.mpf
    guarantee: Guarantee
    digits: int
    _text: str = field(repr=False)
    _double: float = field(repr=False)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Value({self._text}, {self.guarantee})"

    def __float__(self) -> float:
        return self._double

    def _mpmath_(self, prec: int, rounding: str) -> mpmath.mpf:
        return self.value


@lru_cache(maxsize=1024)
def is_estimated(expr: sp.Basic) -> bool:
    """Whether digits of `expr` rest on quadrature, or on cutting a sum short."""
    return expr.has(sp.Integral) or any(map(is_cut_short, expr.atoms(sp.Sum)))


def refinements(expr: sp.Basic, bits: int, scope: Scope | None = None, spare: int | None = None) -> Iterator[Real]:
    """Ever tighter enclosures of `expr`, aiming at `bits` of relative accuracy and using at most `spare` bits more."""
    if spare is None:
        spare = _SPARE_BITS_OF_QUADRATURE if is_estimated(expr) else _SPARE_BITS + 2 * bits
    precision, most = bits + 32, bits + 32 + spare
    while True:
        ball = ball_at(expr, precision, scope)
        yield ball
        if precision >= most:
            return
        accuracy = ball.rel_accuracy_bits() if isinstance(ball, arb) else bits
        precision = min(most, precision + bits - accuracy + 48 if 8 < accuracy < bits else 2 * precision)


def enclose(expr: sp.Basic, bits: int) -> arb:
    """A ball around the number `expr` with `bits` of relative accuracy, or the tightest one around zero."""
    found = _remembered(expr, bits)
    if isinstance(found, str):
        raise PrecisionError(found)
    return found


@lru_cache(maxsize=4096)
def _remembered(expr: sp.Basic, bits: int) -> arb | str:
    """SymPy asks for the same digits again and again as it builds a formula, and a failure is the dearest answer."""
    try:
        return _enclosure(expr, bits)
    except PrecisionError as error:
        return str(error)


def _enclosure(expr: sp.Basic, bits: int) -> arb:
    for ball in refinements(expr, bits):
        if isinstance(ball, fmpq):
            with working(bits + 8):
                return arb(ball)
        if is_infinite(ball) or ball.is_finite() and ball.rel_accuracy_bits() >= bits:
            return ball
    _require_zero(expr, ball, bits)
    return ball


def numeric_sign(expr: sp.Basic, scope: Scope | None = None, spare: int = 256) -> int | None:
    """The sign of a number, or None if `spare` extra bits do not show it or it is not real."""
    try:
        for ball in refinements(expr, 32, scope, spare):
            if ball > 0 or ball < 0 or ball == 0:
                return 1 if ball > 0 else -1 if ball < 0 else 0
    except (UndefinedError, PrecisionError):
        pass
    return None


def settle(expr: sp.Basic, digits: int, scope: Scope | None = None) -> Value:
    """`expr`, with the values in `scope` for its symbols, correctly rounded to `digits` digits."""
    bits = max(int(3.33 * digits) + 8, _DOUBLE_BITS + 8)
    guarantee: Guarantee = "estimated" if is_estimated(expr) else "certified"
    for ball in refinements(expr, bits, scope):
        if isinstance(ball, fmpq) or ball.is_zero():
            return _exact(ball if isinstance(ball, fmpq) else fmpq(0), digits, bits)
        if is_infinite(ball):
            sign = 1 if ball > 0 else -1
            return Value(sign * mpmath.inf, mpmath.mpf(0), "exact", digits, str(sign * sp.oo), sign * float("inf"))
        if ball.is_finite() and (accuracy := ball.rel_accuracy_bits()) >= bits:
            text, certain = _decimal(ball, digits, max(bits, min(accuracy, 5 * bits)))
            low, high = _ends(ball)
            # A tie in disguise never resolves; past four times the bits asked for, either neighbour is a right answer.
            if certain and _double(low) == _double(high) or accuracy > 4 * bits:
                return Value(_mpf(ball.mid()), _mpf(ball.rad()), guarantee, digits, text, _double(_raw(ball.mid())))
    _require_zero(expr, ball, bits)
    with working(64):
        size = ball.abs_upper()
        exponent = (size.log() / arb(10).log()).upper().ceil().unique_fmpz()
    return Value(mpmath.mpf(0), _mpf(size), guarantee, digits, f"0e{exponent}", 0.0)


def as_float(ball: arb, bits: int) -> sp.Float:
    """The midpoint as a SymPy float of `bits` bits; 0 for a ball around 0."""
    if is_infinite(ball):
        return sp.oo if ball > 0 else -sp.oo
    return sp.Float(0) if ball.contains(0) else sp.Float(_mpf(ball.mid()), precision=bits)


def _require_zero(expr: sp.Basic, ball: arb, bits: int) -> None:
    if not (ball.is_finite() and ball.contains(0) and ball.rad() < arb((1, -bits))):
        text = str(expr)
        raise PrecisionError(
            f"the digits of {text if len(text) < 200 else text[:200] + '...'} cannot be had: at the highest "
            f"precision it is only known to lie in {ball.str(5)}; it may be singular or not real"
        )


def _exact(number: fmpq, digits: int, bits: int) -> Value:
    if number == 0:
        return Value(mpmath.mpf(0), mpmath.mpf(0), "exact", digits, "0", 0.0)
    size = abs(number)
    exponent = int((size.p.bit_length() - size.q.bit_length() - 1) * 0.30102999566) - 2
    while size >= fmpq(10) ** (exponent + 1):
        exponent += 1
    scaled = size * fmpq(10) ** (digits - 1 - exponent)
    whole = (scaled + fmpq(1, 2)).floor()
    if whole - scaled == fmpq(1, 2) and whole % 2:
        whole -= 1
    text = _layout(number < 0, whole, exponent, digits, trim=whole == scaled)
    with working(bits + 32):
        ball = arb(number)
    try:
        double = int(number.p) / int(number.q)
    except OverflowError:
        double = float("inf") if number > 0 else float("-inf")
    return Value(_mpf(ball.mid()), _mpf(ball.rad()), "exact", digits, text, double)


def _decimal(ball: arb, digits: int, bits: int) -> tuple[str, bool]:
    """The rounded digits of the midpoint, and whether every point of the ball rounds to them."""
    magnitude = int(ball.mid().man_exp()[1]).bit_length()
    with working(bits + 2 * magnitude + 32):
        size = abs(ball)
        exponent = int((size.mid().log() / arb(10).log()).mid().floor().unique_fmpz())
        scaled = size * arb(10) ** (digits - 1 - exponent)
        if scaled.mid() < arb(10) ** (digits - 1) - fmpq(1, 20):
            exponent, scaled = exponent - 1, scaled * 10
        rounded = scaled + fmpq(1, 2)
        whole = rounded.mid().floor().unique_fmpz()
        return _layout(ball < 0, whole, exponent, digits, trim=False), whole < rounded < whole + 1


def _layout(negative: bool, whole: fmpz, exponent: int, digits: int, trim: bool) -> str:
    """Write whole * 10**(exponent + 1 - digits), positionally where no digit has to be made up."""
    figures = str(whole)
    if len(figures) > digits:
        figures, exponent = figures[:digits], exponent + 1
    suffix = ""
    if 0 <= exponent < digits:
        head, tail = figures[: exponent + 1], figures[exponent + 1 :]
    elif -6 < exponent < 0:
        head, tail = "0", "0" * (-exponent - 1) + figures
    else:
        head, tail, suffix = figures[0], figures[1:], f"e{exponent:+d}"
    tail = tail.rstrip("0") if trim else tail
    return ("-" if negative else "") + head + ("." + tail if tail else "") + suffix


def _raw(point: arb) -> tuple:
    mantissa, exponent = point.man_exp()
    return libmp.from_man_exp(int(mantissa), int(exponent))


def _mpf(point: arb) -> mpmath.mpf:
    return mpmath.mp.make_mpf(_raw(point))


def _ends(ball: arb) -> tuple[tuple, tuple]:
    middle, radius = _raw(ball.mid()), _raw(ball.rad())
    bits = middle[3] + 64
    return libmp.mpf_sub(middle, radius, bits, "f"), libmp.mpf_add(middle, radius, bits, "c")


def _double(raw: tuple) -> float:
    """The nearest double, with one rounding among the subnormals too."""
    sign, mantissa, exponent, length = raw
    if exponent + length > 1025:
        size = float("inf")
    elif exponent + length < -1080:
        size = 0.0
    else:
        try:
            size = float(int(mantissa) << exponent) if exponent >= 0 else int(mantissa) / (1 << -exponent)
        except OverflowError:
            size = float("inf")
    return -size if sign else size
