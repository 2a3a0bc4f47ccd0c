"""Ball versions of SymPy's functions."""

from collections.abc import Callable
from functools import reduce

import sympy as sp
from flint import arb, fmpq

from symrisk.errors import UndefinedError
from symrisk.numeric.incomplete import beta_ratio
from symrisk.numeric.precision import NAN, Real

_LARGEST_EXACT_BITS = 20_000


def power(base: Real, exponent: Real) -> Real:
    """The real power; a negative base needs an integer exponent."""
    if isinstance(exponent, fmpq) and exponent.q == 1:
        n = int(exponent.p)
        if isinstance(base, fmpq) and base.height_bits() * abs(n) < _LARGEST_EXACT_BITS:
            if n < 0 and base == 0:
                raise UndefinedError("division by zero")
            return base**n
        base = arb(base)
        if n > 0 and base.contains(0) and base.is_finite():
            top = base.abs_upper() ** n
            return top.union(-top if n % 2 else arb(0))
        return base**n
    base = arb(base)
    if base < 0 and not arb(exponent).contains_integer():
        raise UndefinedError(f"a fractional power of the negative number {base.str(6, radius=False)} is not real")
    if base.contains(0) and base.is_finite() and exponent > 0:
        return base if base.is_zero() else (base.upper() ** exponent).union(arb(0))
    return base.sqrt() if isinstance(exponent, fmpq) and exponent == fmpq(1, 2) else base ** arb(exponent)


def _log(value: Real) -> arb:
    if value <= 0:
        raise UndefinedError(f"the logarithm of {arb(value).str(6, radius=False)} is not a real number")
    return arb(value - 1).log1p() if isinstance(value, fmpq) and 2 * value > 1 else arb(value).log()


def _floor(value: Real) -> Real:
    if isinstance(value, fmpq):
        return fmpq(value.floor())
    ball = value.floor()
    whole = ball.unique_fmpz() if ball.is_exact() and ball.is_finite() else None
    return ball if whole is None else fmpq(whole)


def _sign(value: Real) -> Real:
    return fmpq(1) if value > 0 else fmpq(-1) if value < 0 else fmpq(0) if value == 0 else arb(0, 1)


def _heaviside(value: Real, at_zero: Real) -> Real:
    return at_zero if value == 0 else (1 + _sign(value)) / 2


def _larger(first: Real, second: Real) -> Real:
    return first if first >= second else second if second >= first else arb(first).max(arb(second))


def _lambert(value: Real, branch: Real = 0) -> arb:
    return arb(value).lambertw(-1 if branch == -1 else 0) if branch in (0, -1) else NAN


def erfc(value: Real) -> arb:
    """Arb's own loses all its digits at a large argument that is not exact; the incomplete gamma function does not."""
    value = arb(value)
    return (value * value).gamma_upper(arb(0.5)) / arb.pi().sqrt() if value > 1000 else value.erfc()


def _polylog(order: Real, value: Real) -> arb:
    return arb(value).polylog(arb(order))


def _beta(a: Real, b: Real) -> arb:
    return arb(a).gamma() * arb(b).gamma() * arb(a + b).rgamma()


def _between(a: Real, b: Real, low: Real, high: Real) -> arb:
    return beta_ratio(a, b, high) - beta_ratio(a, b, low)


def _method(name: str) -> Callable[..., arb]:
    """Arb takes the main argument first, where SymPy takes it last."""
    method = getattr(arb, name)
    return lambda *args: method(arb(args[-1]), *map(arb, args[:-1]))


_SAME_NAME = "exp sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch asinh acosh atanh"
_SAME_NAME += " erf erfi erfinv erfcinv gamma expint li"
_OTHER_NAME = {
    sp.loggamma: "lgamma",
    sp.factorial: "fac",
    sp.uppergamma: "gamma_upper",
    sp.lowergamma: "gamma_lower",
    sp.Ei: "ei",
    sp.Si: "si",
    sp.Ci: "ci",
    sp.Shi: "shi",
    sp.Chi: "chi",
    sp.besseli: "bessel_i",
    sp.besselj: "bessel_j",
    sp.besselk: "bessel_k",
    sp.bessely: "bessel_y",
    sp.fresnels: "fresnel_s",
    sp.fresnelc: "fresnel_c",
}

BALL_FUNCTIONS: dict[type, Callable[..., Real]] = {
    **{getattr(sp, name): _method(name) for name in _SAME_NAME.split()},
    **{function: _method(name) for function, name in _OTHER_NAME.items()},
    sp.Pow: power,
    sp.log: _log,
    sp.Abs: abs,
    sp.sign: _sign,
    sp.Heaviside: _heaviside,
    sp.floor: _floor,
    sp.ceiling: lambda value: -_floor(-value),
    sp.frac: lambda value: value - _floor(value),
    sp.re: lambda value: value,
    sp.Max: lambda *values: reduce(_larger, values),
    sp.Min: lambda *values: -reduce(_larger, (-value for value in values)),
    sp.acot: lambda value: (1 / arb(value)).atan(),
    sp.atan2: lambda y, x: arb.atan2(arb(y), arb(x)),
    sp.erfc: erfc,
    sp.LambertW: _lambert,
    sp.polylog: _polylog,
    sp.zeta: lambda *args: arb.zeta(*map(arb, args)),
    sp.polygamma: lambda n, z: arb(z).digamma() if n == 0 else -power(fmpq(-1), n) * arb(n).fac() * arb(n + 1).zeta(z),
    sp.harmonic: lambda n: arb(n + 1).digamma() + arb.const_euler(),
    sp.beta: _beta,
    sp.binomial: lambda n, k: arb(n).fac() * arb(k + 1).rgamma() * arb(n - k + 1).rgamma(),
    sp.betainc: lambda a, b, low, high: _between(a, b, low, high) * _beta(a, b),
    sp.betainc_regularized: _between,
}

CONSTANTS: dict[sp.Basic, Callable[[], arb]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    sp.oo: arb.pos_inf,
    -sp.oo: arb.neg_inf,
}
