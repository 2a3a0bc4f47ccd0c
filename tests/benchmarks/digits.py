"""Superquantiles at 50 digits, against mpmath's findroot and quad, and a closed form written in python-flint."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from statistics import geometric_mean

import mpmath
from flint import arb, ctx, fmpq
from scipy import special

import symrisk as sr
from tests.benchmarks.timing import timed

DIGITS = 50
mp = mpmath.mp.clone()
mp.dps = DIGITS + 5
HALF = mp.mpf(1) / 2


@dataclass
class Case:
    law: sr.Distribution
    cdf: Callable
    density: Callable
    bracket: tuple
    top: object
    in_flint: Callable

    def in_mpmath(self, level):
        p = mp.mpf(level.numerator) / level.denominator
        quantile = mp.findroot(lambda x: self.cdf(x) - p, self.bracket, solver="anderson")
        return mp.quad(lambda x: x * self.density(x), [quantile, self.top]) / (1 - p)


def newton(cdf, density, p, start):
    """Three steps take a double to 50 digits. Nothing is certified, so this is a floor on the cost."""
    x = arb(start)
    for _ in range(3):
        x = (x - (cdf(x) - p) / density(x)).mid()
    return x


def normal(p):
    return (-(arb(2 * (1 - p)).erfcinv() ** 2)).exp() / (2 * arb.pi()).sqrt() / (1 - p)


def lognormal(p):
    return arb(0.5).exp() * (arb(2 * (1 - p)).erfcinv() - arb(0.5).sqrt()).erfc() / 2 / (1 - p)


def weibull(p):
    return (-arb(1 - p).log()).gamma_upper(fmpq(5, 3)) / (1 - p)


def gamma(p):
    a, start = arb(2.5), special.gammaincinv(2.5, float(p))
    x = newton(lambda x: x.gamma_lower(a, regularized=1), lambda x: x ** (a - 1) * (-x).exp() / a.gamma(), p, start)
    return a * x.gamma_upper(a + 1, regularized=1) / (1 - p)


def student(p):
    def density(x):
        return 8 / (3 * arb.pi() * arb(5).sqrt() * (1 + x**2 / 5) ** 3)

    start = special.stdtrit(5, float(p))
    x = newton(lambda x: 1 - (5 / (5 + x**2)).beta_lower(2.5, 0.5, regularized=1) / 2, density, p, start)
    return (5 + x**2) / 4 * density(x) / (1 - p)


def beta(p):
    def density(x):
        return x**1.5 * (1 - x) ** 2.5 * 256 / (3 * arb.pi())

    x = newton(lambda x: x.beta_lower(2.5, 3.5, regularized=1), density, p, special.betaincinv(2.5, 3.5, float(p)))
    return 5 * (1 - x).beta_lower(3.5, 3.5, regularized=1) / 12 / (1 - p)


def cases():
    gamma_scale, beta_scale, student_scale = mp.gamma(2.5), mp.beta(2.5, 3.5), mp.sqrt(5) * mp.beta(2.5, HALF)
    cdfs = {
        normal: mp.ncdf,
        lognormal: lambda x: mp.ncdf(mp.log(x)),
        weibull: lambda x: 1 - mp.exp(-(x**1.5)),
        gamma: lambda x: mp.gammainc(2.5, 0, x, regularized=True),
        student: lambda x: 1 - mp.betainc(2.5, HALF, 0, 5 / (5 + x**2), regularized=True) / 2,
        beta: lambda x: mp.betainc(2.5, 3.5, 0, x, regularized=True),
    }
    rows = [
        (normal, sr.Normal(), mp.npdf, (0, 4), mp.inf),
        (lognormal, sr.LogNormal(), lambda x: mp.npdf(mp.log(x)) / x, (1, 15), mp.inf),
        (weibull, sr.Weibull("3/2"), lambda x: 1.5 * mp.sqrt(x) * mp.exp(-(x**1.5)), (HALF, 4), mp.inf),
        (gamma, sr.Gamma("5/2"), lambda x: x**1.5 * mp.exp(-x) / gamma_scale, (2, 9), mp.inf),
        (student, sr.StudentT(5), lambda x: (1 + x**2 / 5) ** -3 / student_scale, (0.1, 4), mp.inf),
        (beta, sr.Beta("5/2", "7/2"), lambda x: x**1.5 * (1 - x) ** 2.5 / beta_scale, (0.4, 0.9), 1),
    ]
    return [Case(law, cdfs[in_flint], *rest, in_flint) for in_flint, law, *rest in rows]


def levels(count, seed):
    return [Fraction(k, 10**6) for k in random.Random(seed).sample(range(600_000, 990_000), count)]


def require_same(ours, theirs):
    for first, second in zip(ours, theirs, strict=True):
        assert abs(mp.mpf(first) / mp.mpf(second) - 1) < mp.mpf(10) ** (2 - DIGITS), (first, second)


def one_level():
    """one superquantile at a new level, 50 digits; both sides have had one call to warm up"""
    ratios = []
    for case in cases():
        first, *rest = levels(41, seed=1)
        sr.evaluate(case.law.superquantile(first), DIGITS), case.in_mpmath(first)
        ours, values = timed(lambda c=case, r=rest: [str(sr.evaluate(c.law.superquantile(p), DIGITS)) for p in r])
        theirs, expected = timed(lambda c=case, r=rest: list(map(c.in_mpmath, r)))
        require_same(values, expected)
        ratios.append(theirs / ours)
        print(f"  {case.law!s:22} symrisk {25 * ours:6.2f} ms   mpmath {25 * theirs:6.1f} ms   {ratios[-1]:5.0f} times")
    print(f"  geometric mean: {geometric_mean(ratios):.0f} times faster (to reach: 10)")


def table():
    """a table of 1,000 levels, 50 digits"""
    ratios, limits = [], []
    for case in cases():
        points = sorted(levels(1000, seed=2))
        ours, made = timed(lambda c=case, p=points: sr.table(c.law, "superquantile", p, digits=DIGITS))
        theirs, expected = timed(lambda c=case, p=points: list(map(c.in_mpmath, p)))
        with ctx.workdps(DIGITS + 10):
            floor, balls = timed(lambda c=case, p=points: [c.in_flint(fmpq(*level.as_integer_ratio())) for level in p])
        require_same([row.value for row in made.rows], expected)
        require_same([ball.mid().str(DIGITS + 5, radius=False) for ball in balls], expected)
        ratios.append(theirs / ours)
        limits.append(theirs / floor)
        times = f"symrisk {ours:5.2f} s   mpmath {theirs:5.1f} s   flint {floor:5.3f} s"
        print(f"  {case.law!s:22} {times}   {ratios[-1]:4.0f} times", flush=True)
    ratio, limit = geometric_mean(ratios), geometric_mean(limits)
    print(f"  geometric mean: {ratio:.0f} times faster (to reach: 50; flint alone: {limit:.0f})")
