"""Integration rules for one product of powers, each valid on the whole interval at hand.

A rule gets the powers of a product in `t`, without its constant factor, and returns an antiderivative or None. Linear
and other changes of variable happen before a rule is tried, so each is stated for the plainest case.
"""

from collections.abc import Callable

import sympy as sp

from symrisk.special import Phi, Ti, beta_i, beta_lower, complete_beta, complete_gamma, expint_log, gamma_q, power_of
from symrisk.symbolic.algebra import Powers, coefficients, factors, linear, product, spread
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import holds, sign_of
from symrisk.symbolic.derivative import derivative
from symrisk.symbolic.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO

Rule = Callable[[Powers, sp.Dummy, Context], sp.Expr | None]

LONGEST_SUM = 24
"""An integer parameter up to this gives an elementary sum; a larger one keeps the special function."""


def is_natural(exponent: sp.Expr, most: int = LONGEST_SUM) -> bool:
    """Whether the exponent is one of 0, 1, ..., `most`."""
    return exponent.is_Integer and 0 <= exponent <= most


def real_log(expr: sp.Expr, ctx: Context) -> sp.Expr | None:
    """log|expr|, written without the bars, if `expr` keeps one sign."""
    found = sign_of(expr, ctx)
    return sp.log(expr) if found in NONNEGATIVE else sp.log(-expr) if found in NONPOSITIVE else None


def _rest(powers: Powers, *taken: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    return [(base, exponent) for base, exponent in powers.items() if base not in taken]


def power(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """(a + b*t)**e."""
    if len(powers) != 1:
        return None
    ((base, exponent),) = powers.items()
    if t in symbols_of(exponent) or (line := linear(base, t)) is None:
        return None
    if not holds(exponent + 1, ZERO, ctx):
        return base ** (exponent + 1) / ((exponent + 1) * line[1])
    return None if (logarithm := real_log(base, ctx)) is None else logarithm / line[1]


def gamma_kernel(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """t**e * exp(-k*t**c)."""
    if sp.E not in powers or _rest(powers, t, sp.E):
        return None
    k, monomial = sp.factor_terms(-powers[sp.E]).as_independent(t, as_Add=False)
    base, c = monomial.as_base_exp()
    e = powers.get(t, sp.S.Zero)
    if base != t or t in symbols_of(c) | symbols_of(e):
        return None
    if holds(k, ZERO, ctx) or holds(c, ZERO, ctx):
        return None
    a, z = spread((e + 1) / c), k * monomial
    if is_natural(a - 1):
        return -sp.exp(-z) * sp.Add(*(sp.ff(a - 1, j) * z ** (a - 1 - j) for j in range(int(a)))) / (c * k**a)
    if a == 0:
        return sp.Ei(-z) / c
    if is_natural(-a):
        inner = gamma_kernel({t: e + c, sp.E: powers[sp.E]}, t, ctx)
        return None if inner is None else (t ** (e + 1) * sp.exp(-z) + k * c * inner) / (e + 1)
    if not ctx.has(t, POSITIVE) or not holds(k, POSITIVE, ctx):
        return None
    upper = complete_gamma(a) * gamma_q(a, z) if ctx.has(a, POSITIVE) else sp.uppergamma(a, z)
    return -upper / (c * k**a)


def gaussian(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """t**n * exp(b*t - k*t**2), for k > 0."""
    n = powers.get(t, sp.S.Zero)
    terms = coefficients(powers[sp.E], t) if sp.E in powers and not _rest(powers, t, sp.E) else None
    if terms is None or len(terms) != 3 or not is_natural(n) or not holds(terms[2], NEGATIVE, ctx):
        return None
    b, k, kernel = terms[1], -terms[2], sp.exp(powers[sp.E])
    before = sp.S.Zero
    current = sp.sqrt(sp.pi / k) * sp.exp(terms[0] + b**2 / (4 * k)) * Phi(sp.sqrt(2 * k) * (t - b / (2 * k)))
    for j in range(int(n)):
        before, current = current, (b * current + j * before - t**j * kernel) / (2 * k)
    return current


def inverse_gaussian(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """t**e * exp(-a*t - b/t), for a, b > 0 and e half of an odd number."""
    e = powers.get(t, sp.S.Zero)
    if sp.E not in powers or _rest(powers, t, sp.E) or not is_natural(abs(e) - sp.S.Half):
        return None
    terms = coefficients(-t * powers[sp.E], t)
    if terms is None or len(terms) != 3 or not all(holds(c, POSITIVE, ctx) for c in (terms[0], terms[2])):
        return None
    (b, constant, a), kernel = terms, sp.exp(powers[sp.E])
    rising, falling = sp.sqrt(2 * a * t), sp.sqrt(2 * b / t)
    near, far = (
        sp.sqrt(sp.pi) * sp.exp(side * 2 * sp.sqrt(a * b) - constant) * Phi(-rising - side * falling)
        for side in (-1, 1)
    )
    # The derivative of t**k*kernel ties the antiderivatives for the exponents k - 2, k - 1 and k.
    k, lower, upper = -sp.S.Half, (far - near) / sp.sqrt(b), -(far + near) / sp.sqrt(a)
    while k < e:
        k += 1
        lower, upper = upper, (k * upper + b * lower - t**k * kernel) / a
    while k > e:
        lower, upper = (t**k * kernel + a * upper - k * lower) / b, lower
        k -= 1
    return upper


def beta_kernel(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """t**e * (u + v*t**c)**f."""
    rest = _rest(powers, t)
    if len(rest) != 1 or not rest[0][0].is_Add or not ctx.has(t, POSITIVE):
        return None
    (base, f), e = rest[0], powers.get(t, sp.S.Zero)
    u, moving = base.as_independent(t, as_Add=True)
    v, monomial = sp.factor_terms(moving).as_independent(t, as_Add=False)
    variable, c = monomial.as_base_exp()
    if variable != t or t in symbols_of(c) | symbols_of(e) | symbols_of(f):
        return None
    # A high power of t is beyond the prover, but a falling base is positive if it is not negative at the upper end.
    ends = [u + v * power_of(end.value, c) for end in ctx.bounds(t)[1]] if c.is_Rational and c > 0 else []
    if not (ctx.has(base, POSITIVE) or ctx.has(v, NEGATIVE) and any(ctx.has(end, NONNEGATIVE) for end in ends)):
        return None
    a = spread((e + 1) / c)
    if is_natural(f) or is_natural(a - 1) or a.is_Integer and f.is_Integer and abs(a) + abs(f) <= LONGEST_SUM:
        return None  # elementary, by another route
    if holds(u, POSITIVE, ctx) and holds(v, NEGATIVE, ctx):
        z, front, shapes = -v * monomial / u, u ** (f + a) * (-v) ** -a, (a, f + 1)
    elif holds(u, POSITIVE, ctx):
        z, front, shapes = v * monomial / base, u ** (f + a) * v**-a, (a, spread(-f - a))
    else:
        z, front, shapes = base / (v * monomial), (-u) ** (f + a) * v**-a, (f + 1, spread(-f - a))
    found = _incomplete_beta(*shapes, z, ctx)
    return None if found is None else front * found / c


def _incomplete_beta(a: sp.Expr, b: sp.Expr, z: sp.Expr, ctx: Context) -> sp.Expr | None:
    """An antiderivative of z**(a - 1) * (1 - z)**(b - 1) on (0, 1)."""
    if a.is_Rational and b.is_Rational and a.q == b.q == 2 and abs(a) + abs(b) <= (3 if a > 0 and b > 0 else 8):
        return _of_halves(a, b, z)
    if ctx.has(a, POSITIVE) and ctx.has(b, POSITIVE):
        return complete_beta(a, b) * beta_i(a, b, z)
    if ctx.has(b, POSITIVE):
        return -beta_lower(b, a, 1 - z)
    if holds(a, POSITIVE, ctx):
        return beta_lower(a, b, z)
    if holds(b, POSITIVE, ctx):
        return -beta_lower(b, a, 1 - z)
    if not a.is_Rational or a.is_Integer or a < -LONGEST_SUM:
        return None
    higher = _incomplete_beta(a + 1, b, z, ctx)
    return None if higher is None else (z**a * (1 - z) ** b + (a + b) * higher) / a


def _of_halves(a: sp.Expr, b: sp.Expr, z: sp.Expr) -> sp.Expr:
    """Shapes that are halves of odd numbers step down, or up, to the arcsine."""
    if a > 1 and a + b != 1:
        return ((a - 1) * _of_halves(a - 1, b, z) - z ** (a - 1) * (1 - z) ** b) / (a + b - 1)
    if a > 1:
        return ((a - 1) * _of_halves(a - 1, b + 1, z) - z ** (a - 1) * (1 - z) ** b) / b
    if a < 0:
        return (z**a * (1 - z) ** b + (a + b) * _of_halves(a + 1, b, z)) / a
    if b > 1:
        return ((b - 1) * _of_halves(a, b - 1, z) + z**a * (1 - z) ** (b - 1)) / (a + b - 1)
    if b < 0:
        return ((a + b) * _of_halves(a, b + 1, z) - z**a * (1 - z) ** b) / b
    if any(symbol.is_Dummy for symbol in symbols_of(sp.denom(z))):
        return 2 * sp.atan(sp.sqrt(product(*factors(z / (1 - z))[::-1])))
    return 2 * sp.asin(sp.sqrt(z))


def quadratic(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """t**n * (a + b*t + c*t**2)**f, for f a negative integer or half of an odd one."""
    rest, n = _rest(powers, t), powers.get(t, sp.S.Zero)
    if len(rest) != 1 or not is_natural(n) or (terms := coefficients(rest[0][0], t)) is None or len(terms) != 3:
        return None
    (q, f), (a, b, c) = rest[0], terms
    if not (2 * f).is_Integer or abs(f) > LONGEST_SUM or is_natural(f):
        return None
    discriminant, slope = b**2 - 4 * a * c, b + 2 * c * t

    def of(n: sp.Expr, f: sp.Expr) -> sp.Expr | None:
        """Each step lowers n, or moves f towards -1 or -1/2, by a derivative that is plain to check."""
        if n >= 2:
            steps = [(1 / c, n - 2, f + 1), (-b / c, n - 1, f), (-a / c, n - 2, f)]
            front = sp.S.Zero
        elif n == 1:
            steps, front = [(-b / (2 * c), 0, f)], real_log(q, ctx) if f == -1 else q ** (f + 1) / (f + 1)
            front = None if front is None else front / (2 * c)
        elif f < -1:
            front = slope * q ** (f + 1) / (discriminant * (f + 1))
            steps = [(-2 * c * (2 * f + 3) / (discriminant * (f + 1)), 0, f + 1)]
        elif f > 0:
            steps, front = [(-f * discriminant / (2 * c * (2 * f + 1)), 0, f - 1)], slope * q**f / (2 * c * (2 * f + 1))
        else:
            return t if f == 0 else _simplest_quadratic(q, f, c, slope, discriminant, ctx)
        parts = [(weight, of(sp.S(m), g)) for weight, m, g in steps if weight != 0]
        if front is None or any(part is None for _, part in parts):
            return None
        return front + sp.Add(*(weight * part for weight, part in parts))

    return None if n > 8 or holds(discriminant, ZERO, ctx) or holds(c, ZERO, ctx) else of(n, f)


def _simplest_quadratic(
    q: sp.Expr, f: sp.Expr, c: sp.Expr, slope: sp.Expr, discriminant: sp.Expr, ctx: Context
) -> sp.Expr | None:
    """The integral of 1/q or of 1/sqrt(q)."""
    no_roots = holds(discriminant, NEGATIVE, ctx)
    width = sp.sqrt(-discriminant if no_roots else discriminant)
    if f == -1 and no_roots:
        return 2 * sp.atan(slope / width) / width
    if f == -1:
        first, second = real_log(slope - width, ctx), real_log(slope + width, ctx)
        return None if first is None or second is None else (first - second) / width
    if no_roots:
        return sp.asinh(slope / width) / sp.sqrt(c)
    if holds(c, NEGATIVE, ctx):
        return sp.asin(-slope / width) / sp.sqrt(-c)
    side = 1 if ctx.has(slope, POSITIVE) else -1 if ctx.has(slope, NEGATIVE) else None
    return None if side is None else side * sp.acosh(side * slope / width) / sp.sqrt(c)


def ladder(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """f(c*v**k)/v for linear v, where the integral of f(z)/z has a name."""
    kernel = next((base for base, e in powers.items() if e == 1 and type(base) in _NEXT_RUNG), None)
    rest = _rest(powers, kernel)
    if kernel is None or len(rest) != 1 or rest[0][1] != -1 or linear(rest[0][0], t) is None:
        return None
    argument = kernel.args[-1]
    rate = spread(derivative(argument, t) * rest[0][0] / argument)
    if t in symbols_of(rate) or isinstance(kernel, sp.Ei) and not ctx.has(argument, NEGATIVE):
        return None
    return _NEXT_RUNG[type(kernel)](*kernel.args) / rate


_NEXT_RUNG: dict[type, Callable[..., sp.Expr]] = {
    sp.polylog: lambda n, z: sp.polylog(n + 1, z),
    sp.atan: lambda z: Ti(2, z),
    Ti: lambda n, z: Ti(n + 1, z),
    sp.Ei: lambda z: expint_log(1, -z),
    expint_log: lambda n, z: -expint_log(n + 1, z),
}


def dilogarithm(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """log(u)/v for linear u and v."""
    kernel = next((base for base, e in powers.items() if e == 1 and isinstance(base, sp.log)), None)
    rest = _rest(powers, kernel)
    if kernel is None or len(rest) != 1 or rest[0][1] != -1 or (below := linear(rest[0][0], t)) is None:
        return None
    v, argument = rest[0][0], kernel.args[-1]
    if (inside := linear(argument, t)) is None:
        return None
    at_pole = inside[0] - inside[1] * below[0] / below[1]
    logarithm = real_log(v, ctx)
    if holds(at_pole, ZERO, ctx) or logarithm is None:
        return None
    if holds(at_pole, POSITIVE, ctx):
        return (sp.log(at_pole) * logarithm - sp.polylog(2, spread(1 - argument / at_pole))) / below[1]
    return (kernel * sp.log(1 - argument / at_pole) + sp.polylog(2, spread(argument / at_pole))) / below[1]


def wave(powers: Powers, t: sp.Dummy, ctx: Context) -> sp.Expr | None:
    """t**n * exp(k*t) times the sine or cosine of a linear function."""
    rest, n = _rest(powers, t, sp.E), powers.get(t, sp.S.Zero)
    if len(rest) != 1 or rest[0][1] != 1 or not isinstance(kernel := rest[0][0], sp.sin | sp.cos) or not is_natural(n):
        return None
    growth = powers.get(sp.E, sp.S.Zero)
    k, rate = derivative(growth, t), derivative(kernel.args[0], t)
    if t in symbols_of(k) | symbols_of(rate) or holds(k**2 + rate**2, ZERO, ctx):
        return None
    total, current = sp.S.Zero, kernel
    for j in range(int(n) + 1):
        current = sp.expand((k * current - derivative(current, t)) / (k**2 + rate**2))
        total += (-1) ** j * sp.ff(n, j) * t ** (n - j) * current
    return total * sp.exp(growth)


RULES: tuple[Rule, ...] = (
    power,
    gaussian,
    gamma_kernel,
    inverse_gaussian,
    quadratic,
    beta_kernel,
    ladder,
    dilogarithm,
    wave,
)
