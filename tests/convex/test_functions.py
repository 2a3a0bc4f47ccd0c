import pickle
import random

import pytest
import sympy as sp
from sympy import Abs, Eq, FiniteSet, Interval, Max, Piecewise, Rational, cosh, exp, log, oo, sqrt

import symrisk as sr
from tests.laws import close, mp

x, u = sp.symbols("x u")
a = sp.Symbol("a", positive=True)
F = sr.ConvexFunction
HALF = Rational(1, 2)

# A function, its domain, its conjugate inside the conjugate's domain, and that domain.
PAIRS = [
    (x**2 / 2, None, u**2 / 2, sp.Reals),
    (x**4 / 4, None, 3 * Abs(u) ** Rational(4, 3) / 4, sp.Reals),
    (Abs(x), None, 0, Interval(-1, 1)),
    (exp(x), None, u * log(u) - u, Interval(0, oo)),
    (-log(x), None, -1 - log(-u), Interval.open(-oo, 0)),
    (1 / x, (0, oo), -2 * sqrt(-u), Interval(-oo, 0)),
    (x * log(x), None, exp(u - 1), sp.Reals),
    (log(1 + exp(x)), None, u * log(u) + (1 - u) * log(1 - u), Interval(0, 1)),
    (sqrt(1 + x**2), None, -sqrt(1 - u**2), Interval(-1, 1)),
    (-sqrt(1 - x**2), None, sqrt(1 + u**2), sp.Reals),
    (cosh(x), None, u * sp.asinh(u) - sqrt(1 + u**2), sp.Reals),
    (-log(sp.cos(x)), (-sp.pi / 2, sp.pi / 2), u * sp.atan(u) - log(1 + u**2) / 2, sp.Reals),
    (Piecewise((x**2 / 2, Abs(x) <= 1), (Abs(x) - HALF, True)), None, u**2 / 2, Interval(-1, 1)),
    (0, (-1, 2), Max(-u, 2 * u), sp.Reals),
    (Piecewise((5, Eq(x, 2)), (oo, True)), None, 2 * u - 5, sp.Reals),
]


@pytest.mark.parametrize(("expr", "domain", "conjugate", "slopes"), PAIRS)
def test_conjugate_pairs(expr, domain, conjugate, slopes):
    star = F(expr, x, domain).conjugate()
    assert star.domain == slopes
    for slope in (Rational(-7, 3), Rational(-1, 3), Rational(2, 5), Rational(7, 2)):
        want = sp.S(conjugate).subs(u, slope) if slope in slopes else oo
        assert close(star(slope), want) and close(star(u).subs(u, slope), want)


def test_end_values_are_limits():
    assert [F(x * log(x), x)(point) for point in (-1, 0, 1)] == [oo, 0, 0]
    assert F(x**2, x, Interval.open(0, 1)).domain == Interval(0, 1)
    assert F(-log(x), x)(0) == oo


@pytest.mark.parametrize(
    ("expr", "domain", "minimum", "argmin"),
    [
        ((x - 3) ** 2 + 1, None, 1, FiniteSet(3)),
        (x**2, (1, 2), 1, FiniteSet(1)),
        (Max(Abs(x) - 1, 0), None, 0, Interval(-1, 1)),
        (Max(x, 0), None, 0, Interval(-oo, 0)),
        (exp(x), None, 0, sp.EmptySet),
        (x, None, -oo, sp.EmptySet),
        (x * log(x), None, -exp(-1), FiniteSet(exp(-1))),
        (a * x**2 + x, None, -1 / (4 * a), FiniteSet(-1 / (2 * a))),
    ],
)
def test_minimum_and_argmin(expr, domain, minimum, argmin):
    f = F(expr, x, domain)
    assert (f.minimum(), f.argmin()) == (minimum, argmin)


def random_polyhedral(draw):
    """A maximum of lines on an interval, with the points at which an extremum of it plus a line can lie."""
    lines = [(Rational(draw.randint(-6, 6), 2), Rational(draw.randint(-4, 4))) for _ in range(draw.randint(1, 4))]
    low = Rational(draw.randint(-4, 0))
    high = low + draw.randint(4, 7)
    crossings = {(d - b) / (m - n) for m, b in lines for n, d in lines if m != n}
    corners = {low, high, *(c for c in crossings if low < c < high)}

    def value(t):
        return max(m * t + b for m, b in lines) if low <= t <= high else oo

    return F(Max(*(m * x + b for m, b in lines)), x, (low, high)), value, corners


@pytest.mark.parametrize("seed", range(12))
def test_polyhedral_calculus_agrees_with_brute_force(seed):
    draw = random.Random(seed)
    (f, f_at, f_corners), (g, g_at, g_corners) = random_polyhedral(draw), random_polyhedral(draw)
    total, convolution, conjugate = f + 2 * g, f.inf_convolution(g), f.conjugate()
    for t in (Rational(draw.randint(-24, 24), 4) for _ in range(5)):
        assert conjugate(t) == max(c * t - f_at(c) for c in f_corners)
        assert total(t) == f_at(t) + 2 * g_at(t)
        assert convolution(t) == min(f_at(c) + g_at(t - c) for c in f_corners | {t - c for c in g_corners})
        nearest = f.prox(t)
        grid = [*f_corners, *(nearest + Rational(k, 50) for k in (-1, 1))]
        least = f_at(nearest) + (t - nearest) ** 2 / 2
        assert all(least <= f_at(c) + (t - c) ** 2 / 2 for c in grid)
        assert f.moreau_envelope()(t) == least


def test_smooth_sum_and_convolution():
    best = mp.findroot(lambda t: mp.exp(t) + 2 * t, (-1, 0), solver="anderson")
    assert close((F(exp(x), x) + F(x**2, x)).minimum(), mp.exp(best) + best**2)
    assert sp.simplify(F(x**2, x).inf_convolution(F(a * x**2, x))(u) - a * u**2 / (1 + a)) == 0
    assert F(-log(x), x).prox(u).subs(u, 3) == (3 + sqrt(13)) / 2
    assert (F(x, x, (0, 1)) + F(x**2, x, (1, 2)) + 3)(1) == 5
    assert (0 * F(x**2, x, (0, 1)))(u).subs(u, HALF) == 0


def test_epigraph_distance():
    assert F(x**2, x).epigraph_distance((3, 0)) == sqrt(5)
    assert F(x**2, x).epigraph_distance((1, 7)) == 0
    assert F(x, x, (0, 1)).epigraph_distance((4, 9)) == 3
    assert F(Abs(x), x).epigraph_distance((0, -2)) == 2


@pytest.mark.parametrize(
    ("expr", "domain", "words"),
    [
        (x**3, None, "slope decreases at x = -"),
        (-Abs(x), None, "slope goes from 1 to -1 at x = 0"),
        (1 / x**2, None, "tends to oo at x = 0"),
        (sp.sign(x), None, "jumps from -1 to 1 at x = 0"),
        (sp.sin(x), None, "slope decreases"),
        (x**2 - exp(-(10**6) * (x - 7) ** 2) / 10**4, None, "slope decreases"),
        (Piecewise((1, Eq(x, 0)), (x**2, True)), None, "at x = 0 it is 1"),
        (Piecewise((-oo, x < 0), (x, True)), None, "not proper"),
        (sqrt(x**2 - 1), None, "not a real number"),
        (x, (2, 1), "empty"),
    ],
)
def test_what_is_not_convex_is_refused(expr, domain, words):
    with pytest.raises(sr.InvalidInputError, match=words):
        F(expr, x, domain)


def test_improper_results_and_open_questions():
    with pytest.raises(sr.UndefinedError, match="do not meet"):
        F(x, x, (0, 1)) + F(x, x, (2, 3))
    with pytest.raises(sr.UndefinedError, match="no slope in common"):
        F(x, x).inf_convolution(F(2 * x, x))
    with pytest.raises(sr.InvalidInputError, match="at least 0"):
        -1 * F(x**2, x)
    with pytest.raises(sr.UndecidedError, match="k >= 0"):
        F("k*x^2", "x")


def test_it_is_a_value():
    f = (F("k*x^2", "x", given="k > 0") + 2 * F(Abs(x), x)).conjugate()
    assert pickle.loads(pickle.dumps(f)) == f and hash(f) == hash(f.subs({}))
    assert repr(f) == "(ConvexFunction(k*x**2, x, given=[k > 0]) + 2*ConvexFunction(Abs(x), x)).conjugate()"
    assert f.subs({"k": 1})(4) == 1
    with pytest.raises(AttributeError):
        f.name = "f"
