import pickle
import random

import pytest
import sympy as sp
from sympy import Rational as R

import symrisk as sr
from symrisk.claims.enclosure import certified_sign
from symrisk.symbolic.text import parse
from tests.claims.reference import holds_at, random_formula

x, y, p, u = sp.symbols("x y p u")
a, s = sp.symbols("a s", positive=True)
m = sp.Symbol("m", real=True)
n = sp.Symbol("n", positive=True, integer=True)
LEVEL = [p > 0, p < 1]

TRUE = [
    ("log(x) <= x - 1", "x > 0"),
    ("exp(x) >= 1 + x",),
    ("cos(x) >= 1 - x**2/2",),
    ("log(x) <= x/exp(1)", "x > 0"),
    ("sin(x) >= 2*x/pi", "0 <= x <= pi/2"),
    ("x**x >= x", "x > 0"),
    ("sqrt(x**2) == Abs(x)",),
    ("log(x*y) == log(x) + log(y)", "x > 0", "y > 0"),
    ("sin(3*x) == 3*sin(x) - 4*sin(x)**3",),
    ("atan(x) + atan(1/x) == pi/2", "x > 0"),
    ("Max(x, y) + Min(x, y) == x + y",),
    ("Abs(x + y) <= Abs(x) + Abs(y)",),
    ("sqrt(x*y) <= (x + y)/2", "x >= 0", "y >= 0"),
    ("(x**3 - x - 1)**2 >= 0",),
    ("floor(x) + floor(x + 1/2) == floor(2*x)",),
    ("sqrt(3 + 2*sqrt(2)) == 1 + sqrt(2)",),
    ("gamma(x)*gamma(1 - x) == pi/sin(pi*x)", "0 < x < 1"),
    ("erfc(x) <= exp(-x**2)", "x >= 0"),
]
"""Each is sharp, so that moving a side by any amount the wrong way makes it false."""


def assert_refuted(left, relation, right, given=()):
    verdict = sr.check(left, relation, right, given=given)
    assert verdict.status == "refuted", verdict
    assert not any(value.has(sp.Float) for value in verdict.witness.values())
    assert all(holds_at(c.lhs, c.rel_op, c.rhs, verdict.witness) for c in given)
    assert holds_at(left, relation, right, verdict.witness) is False


def relations(texts):
    return [part for text in texts for part in sp.And.make_args(parse(text))]


@pytest.mark.parametrize("case", TRUE, ids=lambda case: case[0])
def test_a_sharp_claim_is_proved_and_refuted_once_moved(case):
    assert sr.check(case[0], given=case[1:]).status == "proved"
    claim = parse(case[0])
    moved = claim.rhs + R(1 if claim.rel_op == ">=" else -1, 10 ** random.Random(case[0]).randint(3, 40))
    assert_refuted(claim.lhs, claim.rel_op, moved, relations(case[1:]))


@pytest.mark.parametrize(
    "case",
    [
        ("log(x) < x - 1", "x > 0"),
        ("sqrt(x**2) == x",),
        ("x**2 != 2",),
        ("(x**3 - x - 1)**2 > 0",),
        ("x**2 + y**2 > 2*x*y",),
        ("sqrt(x) > 0", "x >= 0"),
        ("(x - 1/3)**2 >= 1e-80",),
        ("exp(x) >= 1 + x + 1e-80",),
        ("exp(-(x - 777)**2*1e12) < 1/2",),
        ("log(x) > x**(1/100)", "x > 3"),
        ("sin(x) < 1 - 1e-9",),
        ("atan(x) + atan(1/x) == pi/2", "x != 0"),
        ("ceiling(x) == floor(x) + 1",),
        ("Max(y, 1000)*x == 1000*x",),
        ("exp(pi*sqrt(163)) == 262537412640768744",),
    ],
    ids=lambda case: case[0],
)
def test_a_fault_is_found_however_narrow(case):
    claim = parse(case[0])
    assert_refuted(claim.lhs, claim.rel_op, claim.rhs, relations(case[1:]))


@pytest.mark.parametrize(
    "case",
    [
        ("log(x) <= x - 1",),
        ("x/x == 1",),
        ("sqrt(x)**2 == x",),
        ("exp(log(x)) == x",),
        ("log(x*y) == log(x) + log(y)",),
        ("log(x**2) == 2*log(x)",),
        ("(x**2 - 1)/(x - 1) == x + 1",),
        ("x**x > 0", "x >= 0"),
    ],
    ids=lambda case: case[0],
)
def test_a_side_with_no_value_is_neither_proved_nor_a_witness(case):
    verdict = sr.check(case[0], given=case[1:])
    assert verdict.status == "undecided"
    assert "has no real value" in verdict.reason


def test_a_branch_needs_a_value_only_where_it_is_taken():
    assert sr.check("Piecewise((sqrt(x), x > 0), (0, True)) >= 0")
    assert sr.check(1 / sp.Piecewise((1, x > 0), (0, True)), "==", 1, given=x > 0)


def test_values_at_single_points_count():
    assert sr.check(sp.Heaviside(x), "==", sp.Piecewise((0, x < 0), (1, True))).witness == {x: 0}
    left_continuous = sp.Piecewise((0, x <= R(1, 7)), (1, True))
    assert sr.check(sr.PointMass("1/7").cdf(x), "==", left_continuous).witness == {x: R(1, 7)}


@pytest.mark.parametrize(
    ("law", "formula", "given"),
    [
        (sr.Normal(m, s), m + s * sp.exp(-(sp.erfinv(2 * p - 1) ** 2)) / (sp.sqrt(2 * sp.pi) * (1 - p)), []),
        (sr.Weibull(a, s), s * sp.uppergamma(1 + 1 / a, -sp.log(1 - p)) / (1 - p), []),
        (
            sr.LogLogistic(a, s),
            s / (1 - p) * (sp.pi / a / sp.sin(sp.pi / a) - sp.betainc(1 + 1 / a, 1 - 1 / a, 0, p)),
            [a > 1],
        ),
        (sr.Pareto(a, 1), sp.Piecewise((a / (a - 1) * (1 - p) ** (-1 / a), a > 1), (sp.oo, True)), []),
        (sr.Bernoulli(u), sp.Min(1, u / (1 - p)), [u >= 0, u <= 1]),
    ],
    ids=str,
)
def test_published_superquantiles(law, formula, given):
    assert sr.check(law.superquantile(p), "==", formula, given=[*LEVEL, *given]).status == "proved"
    assert sr.check(law.superquantile(p), "==", formula + p / 10**80, given=[*LEVEL, *given]).status == "refuted"


def test_a_formula_that_is_wrong_for_some_parameters():
    verdict = sr.check(sr.Pareto(a, 1).superquantile(p), "==", a / (a - 1) * (1 - p) ** (-1 / a), given=LEVEL)
    assert verdict.witness[a] < 1


def test_a_root_is_known_by_its_equation():
    law = sr.InverseGaussian(1, 2)
    assert sr.form(law.quantile(p)) == "implicit"
    assert sr.check(law.cdf(law.quantile(p)), "==", p, given=LEVEL)


def test_inequalities_with_an_inverse_function():
    assert sr.check(sr.Normal(m, s).superquantile(p), ">", sr.Normal(m, s).quantile(p), given=LEVEL)


def test_integrals_and_sums():
    assert sr.check(sp.Integral(sp.exp(-(u**2)), (u, 0, x)), "==", sp.sqrt(sp.pi) * sp.erf(x) / 2)
    assert sr.check(sp.Sum(u, (u, 1, n)), "==", n * (n + 1) / 2)
    assert not sr.check(sp.Integral(1 / u, (u, 0, 1)), "<", 10**9)


def test_quadrature_alone_settles_nothing():
    for relation, word in ((">", "holds numerically"), ("<", "probably false")):
        verdict = sr.check(sp.Integral(u**u, (u, 0, 1)), relation, "0.78343051071213440705")
        assert verdict.status == "undecided"
        assert word in verdict.reason


@pytest.mark.parametrize(
    ("integral", "digits"),
    [(sp.Integral(u**u, (u, 0, 1)), "0.783430"), (sp.Integral(sp.exp(-u) / (1 + u**2), (u, 0, sp.oo)), "0.621449")],
)
def test_an_enclosure_of_an_integral_refutes(integral, digits):
    below, above = R(digits), R(digits) + R(1, 10**6)
    assert certified_sign(integral - below) in (1, None)
    assert certified_sign(integral - above) in (-1, None)
    assert sr.check(integral, "<", below - R(1, 1000)).status == "refuted"
    assert sr.check(integral, "==", above + R(1, 1000)).status == "refuted"


def test_integer_symbols():
    j = sp.Symbol("j", integer=True)
    assert sr.check(j**2, ">=", j)
    assert sr.check(2**n, ">=", n**2).witness == {n: 3}
    assert sr.check(2**n, ">=", n**2, given=n >= 4)
    assert sr.check("x**2 >= x", given="floor(x) == x")


def test_forms_of_input():
    assert sr.check(sp.exp(x) > 0)
    assert sr.check("0 < exp(x) < exp(x) + 1")
    assert not sr.check("0 < x**2 + 1 < 2")
    assert sr.check(R(7, 100), "==", 0.07)
    assert sr.check("a*x", ">", 0, given=[x > 0, a > 1])
    for bare in (True, False, sp.true, R(7, 100) < 0.07):
        assert "bare" in sr.check(bare).reason
        with pytest.raises(sr.UndecidedError):
            bool(sr.check(bare))
    verdict = sr.check("x > 0")
    assert pickle.loads(pickle.dumps(verdict)) == verdict


@pytest.mark.parametrize(
    ("args", "given", "message"),
    [
        ((x, "=>", 1), (), "relation"),
        ((x, "=="), (), "right side"),
        (("x + 1",), (), "comparison"),
        ((x, "==", sp.I), (), "real"),
        ((x, "==", sp.Symbol("x", positive=True)), (), "two symbols"),
        ((x, ">", 0), ["x > 1", "x < 0"], "cannot hold"),
        ((n, ">", 0), [n > 1, n < 2], "cannot hold|no values"),
        (("__import__('os') > 0",), (), "cannot read"),
    ],
)
def test_bad_input(args, given, message):
    with pytest.raises(sr.InvalidInputError, match=message):
        sr.check(*args, given=given)


def judge_random_claim(seed):
    draw = random.Random(seed)
    symbols = [x] if draw.random() < 0.7 else [x, y]
    left, right = random_formula(draw, symbols, 3), random_formula(draw, symbols, 2)
    relation = draw.choice(["<=", "<", ">=", ">", "==", "!="])
    given = [c for v in symbols for c in draw.choice([[], [v > 0], [v >= 0], [v > 0, v <= 1], [v >= 1], [v < -1]])]
    verdict = sr.check(left, relation, right, given=given)
    grid = [R(k, 4) for k in range(-12, 13)] + [R(1, 1000), R(-1, 1000), 30, -30]
    if verdict.status == "refuted":
        assert all(holds_at(c.lhs, c.rel_op, c.rhs, verdict.witness) for c in given)
        assert holds_at(left, relation, right, verdict.witness) is False, (left, relation, right, verdict)
    for point in ({v: draw.choice(grid) for v in symbols} for _ in range(60 * (verdict.status == "proved"))):
        if all(c.subs(point) for c in given):
            assert holds_at(left, relation, right, point), (left, relation, right, given, point)
    return verdict.status


def test_verdicts_on_random_claims_agree_with_mpmath():
    statuses = [judge_random_claim(seed) for seed in range(60)]
    assert statuses.count("proved") >= 5
    assert statuses.count("refuted") >= 20
