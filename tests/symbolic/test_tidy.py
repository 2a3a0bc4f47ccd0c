"""Tidying gives a textbook's form, and never changes a value."""

import random

import pytest
import sympy as sp
from sympy import asin, atan, cos, cosh, exp, gamma, log, pi, sin, sinh, sqrt, tan, uppergamma

from symrisk.special import Phi, beta_i, beta_i_inv, gamma_p, gamma_q
from symrisk.symbolic.identities import contiguous, neighbours
from symrisk.symbolic.normal import without_idle_floors
from symrisk.symbolic.tidy import tidy
from tests.symbolic.calculus_checks import CTX, a, agree, b, points, t

INSIDE = CTX.within(t, sp.S.Zero, sp.S.One)


@pytest.mark.parametrize(
    ("written", "wanted"),
    [
        (-log(1 / t - 1), log(t / (1 - t))),
        (log(1 / (2 * (1 - t))), -log(2 - 2 * t)),
        (-1 / t + t**-2, (1 - t) / t**2),
        (a * t - a - b, -a * (1 - t) - b),
        (Phi(a / b + b - log(t) / b), Phi(b + (a - log(t)) / b)),
        (1 - Phi(t), Phi(-t)),
        (1 - beta_i_inv(a, b, t), beta_i_inv(b, a, 1 - t)),
        (pi / 2 - atan(exp(t)), atan(exp(-t))),
        (t / sqrt(t * (1 - t)), sqrt(t / (1 - t))),
        (b**a * (b + t) ** -a, (1 + t / b) ** -a),
        (gamma(1 / a) / a, gamma(1 + 1 / a)),
        (gamma(t / 2) * gamma(1 - t / 2), pi / sin(pi * t / 2)),
        (uppergamma(a + 1, t) - t**a * exp(-t), a * uppergamma(a, t)),
        (2 * exp(t) / (1 + exp(2 * t)), 1 / cosh(t)),
        (exp(t) - exp(-t), 2 * sinh(t)),
        (sin(t) / cos(t), tan(t)),
        (a / t - a, a * (1 - t) / t),
        (-(1 + b * log(t)) / b, -1 / b - log(t)),
        (exp((a - b - t) / b), exp((a - t) / b - 1)),
        (sp.expand((t - a) ** 3 + b), b + (t - a) ** 3),
        (a + b * (-log(1 - t) - t * log(t) / (1 - t)), a - b * (log(1 - t) + t * log(t) / (1 - t))),
        (log(1 - t) - log(1 - sqrt(t)) - log(2), log((1 + sqrt(t)) / 2)),
        ((a + b) * beta_i(a, b, t) - a * beta_i(a + 1, b, t), b * beta_i(a, b + 1, t)),
    ],
    ids=str,
)
def test_textbook_forms(written, wanted):
    assert tidy(written, INSIDE) == wanted


@pytest.mark.parametrize("kernel", [gamma_p(a + 1, t), gamma_q(a + 1, t), beta_i(a + 1, b + 1, t)], ids=str)
def test_neighbours_are_equal(kernel):
    others = [other.subs(t, sp.Rational(2, 7)) for other in neighbours(kernel, INSIDE)]
    assert len(others) == 2 * (len(kernel.args) - 1)
    assert all(agree(other, kernel.subs(t, sp.Rational(2, 7))) for other in others)


@pytest.mark.parametrize("pair", [(0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1)])
def test_contiguous_ratios_are_equal(pair):
    ratios = beta_i(a, b, t), beta_i(a + 1, b, t), beta_i(a, b + 1, t)
    changes = [item for change in contiguous([ratios[k] for k in pair], INSIDE) for item in change.items()]
    assert len(changes) == 2
    assert all(agree(*(side.subs(t, sp.Rational(2, 7)) for side in change)) for change in changes)


def test_a_number_that_only_constants_need_is_not_spread():
    written = (12 * log(t) + 12 * atan(t) + 12 * exp(t) - pi**2) / (12 * (1 - t))
    assert tidy(written, INSIDE) == (log(t) + atan(t) + exp(t) - pi**2 / 12) / (1 - t)


def test_whole_numbers_leave_a_floor():
    ctx = INSIDE.given([sp.Eq(sp.floor(a), a)])
    assert without_idle_floors(b * sp.floor(a + a * sp.ceiling(b * t)), ctx) == b * (a + a * sp.ceiling(b * t))
    assert without_idle_floors(sp.floor(a / 2 + b), ctx) == sp.floor(a / 2 + b)


@pytest.mark.parametrize("seed", range(60))
def test_value_is_kept(seed):
    rng = random.Random(seed)
    parts = [t, 1 - t, a, b + t, t**a, (b + t) ** -a, (1 - t) ** (1 / b), exp(t), exp(-a * t), 1 + exp(2 * t)]
    parts += [1 - exp(t), log(t), log(1 - t), Phi(t - a), gamma_q(a + 1, t), beta_i(a, b + 1, t), sqrt(2 + t**2)]
    parts += [atan(t), asin(sqrt(t)), sin(t), cos(t), gamma(t), gamma(1 - t), gamma(a), b**a, t - 2]

    def term():
        return rng.choice([1, -1, 2]) * sp.Mul(*(part ** rng.choice([1, 1, -1, 2]) for part in rng.sample(parts, 3)))

    formula = term() * (term() + rng.choice([1, term()])) if seed % 2 else term() + rng.choice([0, term()])
    for point in points(0, 1):
        assert agree(tidy(formula, INSIDE).subs(t, point), formula.subs(t, point)), formula
