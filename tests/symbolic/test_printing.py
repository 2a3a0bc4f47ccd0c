"""Formulas are set as in print, and no setting changes a value."""

import random

import pytest
import sympy as sp

from symrisk.special import Phi, gamma_q, integral, root
from symrisk.symbolic.printing import as_conditions, as_latex, as_pretty, as_text, legend, named_parts
from symrisk.symbolic.text import parse

a, b, p, t, x, lam, mu, xi = sp.symbols("a b p t x lam mu xi")


@pytest.mark.parametrize(
    "text",
    [
        *["x - mu", "1 - lam*x", "x**2 - 2*x + 1", "2 - p - p**2", "1 + xi*x", "a + 1", "exp(x) - 1", "floor(x) + 1"],
        *["x + exp(-lam*x)/lam", "(a + b)/2", "log(2*(1 - p))", "-(a + b)/2", "1/lam**2", "exp(1)", "x/sqrt(2)"],
        *["exp(-x**2/2)/sqrt(2*pi)", "sqrt(-2*log(1 - p))", "-(1 - p)*(1 - log(1 - p))/lam", "1/(2*(a + 1))"],
        *["a*(1 - p)**(-1/a)/(a - 1)", "(x**a)**b", "(-2)**x", "(1/2)**x", "1/(1 - p)**(3/2)"],
        *["(a + b)/2 + sin(p)", "sqrt(2/pi)*a", "sqrt(pi/2)*a"],
    ],
)
def test_text_as_in_print(text):
    assert as_text(parse(text)) == text
    assert sp.simplify(parse(text) - sp.sympify(text)) == 0


def _random(generator, depth):
    if depth == 0:
        return generator.choice(
            [a, b, x, sp.pi, sp.E, sp.sqrt(2), sp.sqrt(6), *map(sp.Rational, ("-1", "2", "-3/2", "1/6"))]
        )
    left, right = _random(generator, depth - 1), _random(generator, generator.randrange(depth))
    power = generator.choice([2, -1, -2, sp.S.Half, -sp.S.Half, a, -1 / b])
    return generator.choice([left + right, left - right, left * right, left / right, left**power, sp.atan(left)])


def test_random_formulas_read_back():
    generator, point = random.Random(3), {a: sp.Rational(3, 7), b: sp.Rational(11, 5), x: sp.Rational(-13, 9)}
    formulas = [
        f for f in (_random(generator, 4) for _ in range(100)) if not f.has(sp.zoo, sp.nan, sp.I, sp.AccumBounds)
    ]
    assert len(formulas) > 60
    for formula in formulas:
        expected = complex(formula.evalf(subs=point))
        for text in (as_text(formula), as_pretty(formula), as_pretty(formula, unicode=False)):
            assert complex(parse(text).evalf(subs=point)) == pytest.approx(expected, rel=1e-9), text


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (1 - xi * x, r"1 - \xi x"),
        ((a + b) / 2, r"\frac{a + b}{2}"),
        (-(x**2) / (2 * a), r"-\frac{x^{2}}{2 a}"),
        (3 * 2**x * (a + 1), r"3 \left(a + 1\right) \cdot 2^{x}"),
        ((1 - p) ** (-1 / a), r"\left(1 - p\right)^{-1/a}"),
        (sp.exp(x) ** a, r"\left(e^{x}\right)^{a}"),
        (lam * x, r"\mathit{lam} \, x"),
        (sp.Symbol("sigma_max") + sp.Symbol("x2"), r"\sigma_{\mathrm{max}} + x_{2}"),
        (sp.Symbol("loss_rate_"), r"\text{loss\_rate\_}"),
        (sp.Symbol("ratebar"), r"\mathit{ratebar}"),
        (sp.Symbol(r"\a{50%}"), r"\text{\textbackslash{}a\{50\%\}}"),
        (integral(t**t, t, p, sp.S.One) / (1 - p), r"\frac{1}{1 - p} \int\limits_{p}^{1} u^{u}\, du"),
    ],
)
def test_latex(formula, expected):
    assert as_latex(formula) == expected


def test_pretty():
    formula = Phi((x - mu) ** 2) / sp.sqrt(sp.pi)
    assert as_pretty(formula) == "Φ((x - μ)²)/√π"
    assert as_pretty(formula, unicode=False) == "Phi((x - mu)^2)/sqrt(pi)"


def test_a_root_gets_a_letter_that_is_free():
    z, w = sp.symbols("z w")
    found = root(t + sp.sin(t), t, -sp.oo, sp.oo, z)
    assert named_parts(found**2 + Phi(found)) == (w**2 + Phi(w), [(w, found)])


def test_legend():
    assert [as_text(call) for call, _ in legend(Phi(x) + sp.exp(x), gamma_q(b, x))] == ["Phi(z)", "gamma_q(a, z)"]


def test_a_root_sign_has_brackets_only_where_it_needs_them():
    assert [as_pretty(sp.sqrt(z)) for z in (p, mu, 1 - p)] == ["√p", "√μ", "√(1 - p)"]


def test_conditions_as_a_reader_writes_them():
    conditions = [lam > 0, a > 0, 1 - a > 0, p <= 1, p >= 0, b - a > 0, sp.Ne(xi, 1)]
    assert as_conditions(conditions, as_pretty) == ["lam > 0", "0 < a < 1", "0 ≤ p ≤ 1", "b > a", "ξ ≠ 1"]
    assert as_latex((a > 0) & (a <= 1)) == r"0 < a \leq 1"
    assert as_pretty((a > 0) & ((b > 1) | (p > 1))) == "a > 0 and (b > 1 or p > 1)"


def test_roots_of_one_equation_share_a_letter():
    body = t**a - (1 - t) ** a
    first, turned, other = (
        root(body, t, sp.S.Zero, sp.S.One, x),
        root(-body, t, sp.S.Zero, sp.S.One, -x),
        root(-body, t, sp.S.Zero, sp.S.One, x),
    )
    assert [len(named_parts(sp.Piecewise((first, a > 0), (last, True)))[1]) for last in (turned, other)] == [1, 2]


def test_a_long_call_is_written_once():
    step, z = sp.ceiling(sp.log(1 - p) / sp.log(1 - a)), sp.Symbol("z")
    assert named_parts(step + a**step) == (z + a**z, [(z, step)])
    for formula in (sp.log(1 - p) + a ** sp.log(1 - p), sp.Piecewise((step, a > 1), (1 + step, True))):
        assert named_parts(formula) == (formula, [])
