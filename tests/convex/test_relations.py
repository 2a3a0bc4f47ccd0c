import pytest
import sympy as sp
from sympy import FiniteSet, Interval, Piecewise, Rational, exp, log, oo, sqrt

import symrisk as sr
from tests.laws import close, mp

x, t = sp.symbols("x t")
graph = sr.MonotoneRelation.from_function
HALF = Rational(1, 2)


def test_jumps_and_ends_are_filled_in():
    G = graph(Piecewise((x, x < 1), (x + 1, True)), x, (0, 2))
    images = [G(point) for point in (-1, 0, HALF, 1, 2, 3)]
    assert images == [sp.EmptySet, Interval(-oo, 0), FiniteSet(HALF), Interval(1, 2), Interval(3, oo), sp.EmptySet]
    assert [G(t).subs(t, point) for point in (-1, 0, HALF, 1, 2, 3)] == images
    assert [G.lower(point) for point in (-1, 0, 1, 2, 3)] == [-oo, -oo, 1, 3, oo]
    assert [G.upper(t).subs(t, point) for point in (-1, 0, 1, 2, 3)] == [-oo, 0, 2, oo, oo]
    assert (G.domain, G.range) == (Interval(0, 2), sp.Reals)
    assert G.inverse()(Rational(3, 2)) == FiniteSet(1)


def test_open_domain_and_range():
    assert graph(log(x), x).domain == Interval.open(0, oo)
    assert graph(log(x), x)(0) == sp.EmptySet
    assert graph(sp.atan(x), x).range == Interval.open(-sp.pi / 2, sp.pi / 2)
    assert graph(Piecewise((-oo, x < 2), (oo, True)), x)(2) == sp.Reals


@pytest.mark.parametrize("expr", [sp.sign(x), x**3, exp(x), sp.Max(x, 0) + sp.Heaviside(x - 1), x + sp.atan(x)])
def test_minty_point_is_on_the_line_and_on_the_curve(expr):
    G = graph(expr, x)
    formulas = G.minty(t)
    for value in (-3, HALF, Rational(5, 2), 10):
        first, second = G.minty(value)
        assert close(first + second, value) and close(formulas[0].subs(t, value), first)
        near = sp.Rational(str(sr.evaluate(first, 40)))
        step = Rational(1, 10**30)
        assert expr.subs(x, near - step).evalf(50) <= second.evalf(50) <= expr.subs(x, near + step).evalf(50)


def test_potential_integrates_the_relation():
    assert graph(sp.sign(x), x).potential(1, 5)(-3) == 7
    assert graph(-1 / x, x, (0, oo)).potential(1)(t).subs(t, 2) == -log(2)
    assert graph(sp.floor(x), x, (0, 3)).potential(0)(Rational(5, 2)) == 2
    f = graph(exp(x + x**3), x).potential(0)
    assert sr.form(f(t)) == "integral" and close(f(1), mp.quad(lambda s: mp.exp(s + s**3), [0, 1]))
    with pytest.raises(sr.InvalidInputError, match="domain"):
        graph(log(x), x).potential(-1)


def test_stieltjes_integral_counts_jumps_but_not_end_rays():
    G = graph(x + sp.Heaviside(x - 1), x, (0, 2))
    assert G.integral(x**2, x) == Rational(8, 3) + 1
    assert G.integral(Piecewise((1, x <= 1), (0, True)), x) == 2
    assert graph(x, x).integral(exp(-(x**2)), x) == sqrt(sp.pi)
    assert graph(x, x).integral(1, x) == oo


def test_distance():
    assert graph(sp.sign(x), x).distance((3, 0)) == 1
    assert graph(sp.sign(x), x).distance((HALF, 0)) == HALF
    assert graph(x**2, x, (0, oo)).distance((3, 0)) == sqrt(5)
    assert graph(x, x).distance((0, t)).subs(t, -2) == sqrt(2)


@pytest.mark.parametrize(
    ("expr", "words"),
    [(x**2, "decreases at x = -"), (-1 / x, "goes from oo to -oo at x = 0"), (x - sp.sign(x), "goes from 1 to -1")],
)
def test_what_is_not_monotone_is_refused(expr, words):
    with pytest.raises(sr.InvalidInputError, match=words):
        graph(expr, x)
