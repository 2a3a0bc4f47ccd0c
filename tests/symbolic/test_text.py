"""Formulas as people type them, and what must be refused."""

import pytest
import sympy as sp

from symrisk import InvalidInputError
from symrisk.special import Phi, Phi_inv
from symrisk.symbolic.digits import evaluate
from symrisk.symbolic.text import parse

a, b, x, y, lam, mu, sigma = sp.symbols("a b x y lambda mu sigma")
R = sp.Rational


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.07", R(7, 100)),
        ("95%", R(19, 20)),
        ("99.9 %", R(999, 1000)),
        ("1-1e-300", 1 - R(1, 10**300)),
        ("1_000", 1000),
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("2^-x*y", 2**-x * y),
        ("a/b/x", a / (b * x)),
        ("a/(b/x)", a * x / b),
        ("a-(b-x)", a - b + x),
        ("a/-b*-x", a * x / b),
        ("lambda*λ", lam**2),
        ("λx", lam * x),
        ("(x − µ)²/(2σ²)", (x - mu) ** 2 / (2 * sigma**2)),
        ("x₁ + x1", 2 * sp.Symbol("x1")),
        ("beta*gamma*N*E*I*S*Q*O", sp.Mul(*sp.symbols("beta gamma N E I S Q O"))),
        ("gamma*gamma(a)", sp.Symbol("gamma") * sp.gamma(a)),
        ("E^2", sp.Symbol("E") ** 2),
        ("E**x + 2e^-x + e^{2x}", sp.exp(x) + 2 * sp.exp(-x) + sp.exp(2 * x)),
        ("e*e^x", sp.Symbol("e") * sp.Symbol("e") ** x),
        ("6x(1-x)^2", 6 * x * (1 - x) ** 2),
        ("(a+1)(b+1) x", (a + 1) * (b + 1) * x),
        ("1/√(2π) exp(-|x|)", sp.exp(-abs(x)) / sp.sqrt(2 * sp.pi)),
        ("√x·10⁻³", sp.sqrt(x) / 1000),
        ("|x-|y||", abs(x - abs(y))),
        ("LN(x) + max(x, 0) + log10(100)", sp.log(x) + sp.Max(x, 0) + 2),
        ("Φ(x) + Φ⁻¹(y) + Γ(a)", Phi(x) + Phi_inv(y) + sp.gamma(a)),
        ("hyper((1, a), (2,), x)", sp.hyper((1, a), (2,), x)),
        ("Phi^-1(x) + Φ^(-1)(y) + Phi^{-1}(a)", Phi_inv(x) + Phi_inv(y) + Phi_inv(a)),
        ("phi(x)", sp.exp(-(x**2) / 2) / sp.sqrt(2 * sp.pi)),
        ("phi(1 - phi)", sp.Symbol("phi") * (1 - sp.Symbol("phi"))),
        ("[1 - log(x)]/a + 2[x + y]^2 + exp[-x]", (1 - sp.log(x)) / a + 2 * (x + y) ** 2 + sp.exp(-x)),
        ("([1 - x], [a/2])", ([1 - x], [a / 2])),
        ("-Inf", -sp.oo),
        ("a > 0 & b ≤ 1", (a > 0) & (b <= 1)),
        ("(a < 0) | (a > 1)", (a < 0) | (a > 1)),
        ("a = 2", sp.Eq(a, 2)),
        ("0 < x < 1", sp.Lt(0, x) & (x < 1)),
        ("Piecewise((0, x < 0), (x, True))", sp.Piecewise((0, x < 0), (x, True))),
        ("{0: 1/2, a: [1, (2, 3)]}", {0: R(1, 2), a: [1, (2, 3)]}),
        ("+".join(["x"] * 500), 500 * x),
    ],
)
def test_reads(text, expected):
    assert parse(text) == expected


def test_names_stand_for_the_symbols_given():
    rate, e = sp.Symbol("λ", positive=True), sp.Symbol("e")
    assert parse("lambda(1 - x) + e^x", [rate, e]) == rate * (1 - x) + e**x


def test_a_known_symbol_that_is_called_is_ambiguous():
    gamma, beta = sp.symbols("gamma beta")
    with pytest.raises(InvalidInputError, match="ambiguous"):
        parse("gamma(1 + x)/2", [gamma])
    assert parse("gamma*Gamma(x)*beta(a, beta)", [gamma, beta]) == gamma * sp.gamma(x) * sp.beta(a, beta)


def test_a_comparison_of_numbers_is_left_undecided():
    assert isinstance(parse("Eq(1, 1)"), sp.Rel) and isinstance(parse("1 < 2"), sp.Rel)


def test_roots_integrals_and_sums():
    assert str(evaluate(parse("Root(t^3, t, 0, 2, 2)"), 8)) == "1.2599210"
    assert str(evaluate(parse("Integral(exp(-t^2), (t, 0, oo))"), 8)) == "0.88622693"
    assert float(evaluate(parse("Sum(k^2, (k, 1, 10))"))) == 385


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "empty"),
        ("(x", "never closed"),
        ("x)", "closes nothing"),
        ("|x", "never closed"),
        ("x +", "well-formed"),
        ("1.2.3", "well-formed"),
        ("5!", "'!'"),
        ("1,000", "comma"),
        ("0x10", "hexadecimal"),
        ("1/2x", "two ways"),
        ("e^-2x", "two ways"),
        ("log x", "needs brackets"),
        ("x if a else b", "Piecewise"),
        ("sqr(x)", "did you mean sqrt"),
        ("F^-1(x)", "two ways"),
        ("Phi^2(x)", "needs brackets"),
        ("N(1-x)", r"N\*\(...\).*Phi"),
        ("Gamma(a, x)", "uppergamma"),
        ("xe^(-x)", r"x\*e\^"),
        ("f(x)", r"f\*\(...\)"),
        ("beta(1 - x)", "two arguments"),
        ("nan", "NaN"),
        ("1/0", "divides by zero"),
        ("1/(1/0)", "divides by zero"),
        ("oo - oo", "undefined"),
        ("sin(oo)", "undefined"),
        ("[1]*3", "a list"),
        ("(x < 1) + 1", "stands where"),
        ("Piecewise((1, x))", "comparison"),
        ("{1: 2, 1.0: 3}", "distinct"),
        ("x.real", "not part of a formula"),
        ("x.subs(x, 1)", "not part of a formula"),
        ("x[0]", "not part of a formula"),
        ("print('x')", "not a known name"),
        ("sympify('x')", "not a known name"),
    ],
)
def test_refuses(text, reason):
    with pytest.raises(InvalidInputError, match=reason):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        *["9**9**9**9", "2^2^2^2^2^2", "exp(exp(exp(9)))", "e^exp(99)", "exp(1e8*log(9))", "cosh(cosh(99))"],
        *["gamma(gamma(9))", "factorial(1e9)", "binomial(1e9, 5e8)", "zeta(2, 1e9)", "polygamma(1000, 1000)"],
        *["1e999999999", "1e-5000", "1" * 5000, "(2x)^1e6", "(x + 1)^1e9", "(x^1e6)^1e6", "2^(x + 1e5)"],
        *["sqrt(1e3999 + 1)", "floor(exp(1e9))", "sin(exp(1e8))", "Sum(k, (k, 1, 1e100))"],
        *["1e3999*" * 1000 + "1", "+".join(f"1/(1e3990 + {k})" for k in range(400)), "x" * 10_001],
        *["(" * 41 + "x" + ")" * 41, "-" * 5000 + "x", "x^" * 30 + "x", "x^" * 3000 + "x"],
        "Max(" + ", ".join(f"a{k}" for k in range(1200)) + ")",
    ],
    ids=lambda text: text[:20],
)
def test_limits(text):
    with pytest.raises(InvalidInputError, match="larger than|more than|longer than|too"):
        parse(text)
