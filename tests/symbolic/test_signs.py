"""The sign provers, the normal form under them, and spans, against mpmath on seeded random formulas."""

import random

import pytest
import sympy as sp
from flint import arb
from sympy import Rational as R

from symrisk.errors import UndecidedError
from symrisk.numeric.balls import rational
from symrisk.numeric.precision import working
from symrisk.symbolic import signs
from symrisk.symbolic.context import NOTHING, Contradiction, Undecided
from symrisk.symbolic.decide import compare, holds, resolve, sign_of
from symrisk.symbolic.pieces import pieces
from symrisk.symbolic.samples import points
from symrisk.symbolic.signs import ANY, NONNEGATIVE, POSITIVE
from symrisk.symbolic.spans import Span, span
from symrisk.symbolic.zeros import signed, zeros
from tests.claims.reference import random_formula, real_value, sign_at

a, b = sp.symbols("a b")
t = sp.Dummy("t", real=True)
GRID = [R(k, 4) for k in range(-12, 13)] + [R(1, 100), R(-1, 100), R(99, 100), R(20), R(-20)]


def judge_random_sign(seed):
    """The sign found, after checking it at points; a formula that is not real at all of them is out of scope."""
    draw = random.Random(seed)
    ranges = [[], [a > 0], [a >= 0], [a > 0, a < 1], [a >= 0, a <= 1], [a >= 1], [a <= -1], [a > -1]]
    given = draw.choice(ranges) + draw.choice([[], [b > 0], [b >= a], [b > a, b < a + 1], [a * b >= 1], [b <= 0]])
    try:
        ctx = NOTHING.given(given)
    except Contradiction:
        assert not any(all(c.subs({a: v, b: w}) for c in given) for v in GRID for w in GRID)
        return ANY
    symbols = draw.choice([[a], [a, b]])
    expr = random_formula(draw, symbols, 3) - random_formula(draw, symbols, 2)
    quick, slow = ctx.sign(expr), sign_of(expr, ctx)
    if slow == ANY:
        return ANY
    sample = ({a: draw.choice(GRID), b: draw.choice(GRID)} for _ in range(40))
    found = {sign_at(expr, point) for point in sample if all(c.xreplace(point) for c in given)}
    assert all(signs.OF_NUMBER[sign] in quick for sign in found - {None}), (expr, given, quick, found)
    assert None in found or all(signs.OF_NUMBER[sign] in slow for sign in found), (expr, given, slow, found)
    return slow


def test_signs_of_random_formulas():
    assert sum(judge_random_sign(seed) != ANY for seed in range(20, 110)) > 15


def judge_random_zeros(seed):
    draw = random.Random(seed)
    expr = (random_formula(draw, [a], 3) - random_formula(draw, [a], 2)).xreplace({a: t})
    low, high = draw.choice([(0, 1), (0, sp.oo), (1, 3), (-sp.oo, sp.oo)])
    try:
        parts = [
            part
            for start, end, formula in pieces(expr, t, sp.S(low), sp.S(high), NOTHING)
            if not formula.has(sp.nan)
            for part in signed(formula, t, start, end, NOTHING)
        ]
    except UndecidedError:
        return 0
    for start, end, sign in parts:
        inside = [v for v in GRID if start.evalf(30) + 1e-20 < v < end.evalf(30) - 1e-20]
        assert {sign_at(expr, {t: v}) for v in inside} <= {sign, None}, (expr, start, end, sign)
    return len(parts)


def test_zeros_of_random_formulas():
    assert sum(judge_random_zeros(seed) > 1 for seed in range(10, 20)) > 1


def judge_random_span(seed):
    draw = random.Random(seed)
    expr, (low, high) = random_formula(draw, [a], 4), sorted(draw.sample(GRID, 2))
    with working(80):
        box = Span.of(rational(low)).hull(Span.of(rational(high)))
        found = span(expr, a, draw.choice([box, box._replace(high=arb.pos_inf())]), {})
        for value in (real_value(expr, {a: v}) for v in GRID if low <= v <= high):
            assert value is None or not (arb(value) < found.low or arb(value) > found.high), (expr, low, high)
    return found.is_bounded


def test_spans_hold_the_values():
    assert sum(judge_random_span(seed) for seed in range(300)) > 100


@pytest.mark.parametrize(
    ("expr", "given", "point"),
    [
        (sp.sin(a) + a / 100, [a > 0, sp.cos(a) > 0], {a: 5}),
        (sp.exp(-a) + 1 / a, [sp.Ne(a, 0)], {a: R(-1, 10)}),
        (sp.exp(t) - t * sp.exp(b) - sp.exp(a) + a * sp.exp(b), [t > a, t > b], {a: -5, b: 0, t: R(1, 10)}),
    ],
)
def test_monotonicity_is_not_argued_across_what_the_facts_leave_out(expr, given, point):
    assert signs.OF_NUMBER[sign_at(expr, point)] in sign_of(expr, NOTHING.given(given))


def test_zeros_are_exact_where_they_can_be():
    assert zeros(t**2 - 2, t, -sp.oo, sp.oo, NOTHING) == (-sp.sqrt(2), sp.sqrt(2))
    assert zeros(sp.log(t) - t + 1, t, sp.S.Zero, sp.oo, NOTHING) == (1,)
    (root,) = zeros(sp.cos(t) - t, t, sp.S.Zero, sp.S.One, NOTHING)
    assert abs(root.evalf(20) - sp.Float("0.73908513321516064166", 20)) < 1e-18


def test_an_open_comparison_says_what_to_assume():
    with pytest.raises(Undecided, match="a > 1"):
        holds(a - 1, POSITIVE, NOTHING.given([a > 0]))
    assert compare(a, a**2, NOTHING.given([a > 0, a < 1])) == 1
    assert resolve(sp.Max(a, b) - sp.Abs(a - b), NOTHING.given([b > a])) == a


def test_facts_chain_and_contradict():
    assert NOTHING.given([a > 1, b >= a]).sign(b - 1) == POSITIVE
    assert NOTHING.given([sp.Eq(b, 2 * a), a >= 0]).sign(b) == NONNEGATIVE
    with pytest.raises(Contradiction):
        NOTHING.given([a > 1, b > a, b < 1])


def test_samples_meet_the_conditions():
    given = [a > 0, a < 1, sp.Eq(b, a**2)]
    found = list(points([a, b], NOTHING.given(given), 10))
    assert len(found) > 5
    assert all(condition.subs(point) for point in found for condition in given)


def test_equal_radicals_in_different_shapes():
    gap = sp.sqrt(2) + sp.sqrt(3) - sp.sqrt(5 + 2 * sp.sqrt(6))
    assert compare(gap, sp.S.Zero, NOTHING) == 0
    assert compare(gap, sp.Rational(1, 10**200), NOTHING) == -1
