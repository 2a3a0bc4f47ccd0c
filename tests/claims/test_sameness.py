import pytest
import sympy as sp

import symrisk as sr
from symrisk.claims.sameness import are_same, with_standard_variables
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.printing import as_text
from symrisk.symbolic.signs import ZERO
from symrisk.symbolic.text import parse

x, p, m, s = sp.symbols("x p m s")
LEVEL = [p > 0, p < 1]


@pytest.mark.parametrize(
    ("law", "name", "variable"),
    [
        (sr.Normal(m, s), "superdistribution", x),
        (sr.Poisson(3), "superexpectation", x),
        (sr.Poisson(3), "superquantile", p),
        (sr.Beta(2, 3), "superdistribution", x),
    ],
    ids=str,
)
def test_own_formulas_are_proved_as_objects_and_as_text(law, name, variable):
    formula, given = getattr(law, name)(variable), [*law.conditions, *(LEVEL if variable == p else [])]
    for other in (formula, as_text(formula)):
        assert sr.check(formula, "==", other, given=given).status == "proved"


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("Root(t + exp(t), t, -oo, oo, 2*(x + 1)/s)", "Root(w + exp(w), w, -oo, oo, 2*x/s + 2/s)", True),
        ("Integral(t**x, (t, 0, 1))", "Integral(x**t, (x, 0, 1))", False),
        ("Integral(Integral(t**u, (t, 0, 1)), (u, 1, 2))", "Integral(Integral(u**t, (u, 0, 1)), (t, 1, 2))", True),
        ("Integral(Integral(t**u, (t, 0, 1)), (u, 1, 2))", "Integral(Integral(u**t, (t, 0, 1)), (u, 1, 2))", False),
        ("Piecewise((0, x < 0), (1, True))", "Piecewise((0, x <= 0), (1, True))", False),
        ("Crossing(floor(t), t, 0, oo, x)", "StrictCrossing(floor(t), t, 0, oo, x)", False),
    ],
)
def test_sameness_ignores_only_names_and_arithmetic(first, second, same):
    assert are_same(*with_standard_variables(parse(first), parse(second))) is same


def test_one_formula_still_needs_a_value_and_a_relation_that_allows_equality():
    assert "log(x) has no real value" in sr.check("log(x) == log(x)").reason
    assert sr.check("exp(x) < exp(x)").status == "refuted"


def test_a_bound_variable_is_no_part_of_a_witness():
    assert set(sr.check("Integral(1/t, (t, 1, x)) == x", given="x > 1").witness) == {x}


def test_what_cancels_in_a_branch_needs_a_value_only_there():
    assert sr.check("Piecewise((x/x, x > 0), (1, True)) == 1").status == "proved"
    assert sr.check("Piecewise((x/x, x >= 0), (1, True)) == 1").status == "undecided"


def test_a_shape_of_zero_puts_all_the_mass_at_one_end():
    assert sr.check("gamma_p(x, 3) < 1", given="x >= 0").witness == {x: 0}
    assert NOTHING.given([x >= 0]).sign(parse("gamma_q(floor(x), 3)")) & ZERO


def test_a_crossing_solves_no_equation():
    law = sr.Poisson(3)
    assert sr.check(law.cdf(law.quantile(p)), "==", p, given=LEVEL).status == "refuted"


def test_the_geometric_quantile():
    quantile, given = sr.Geometric(s).quantile(p), [*LEVEL, s > 0, s < 1]
    assert sr.check(quantile, "==", "ceiling(log(1 - p)/log(1 - s))", given=given).status == "proved"
    witness = sr.check(quantile, "==", "floor(log(1 - p)/log(1 - s)) + 1", given=given).witness
    assert witness[p] == witness[s]


def test_the_hint_about_e():
    assert "exp(1)" in sr.check("log(e) == 1").reason
    assert "exp(1)" not in sr.check("e + e == 2*e").reason


def test_typed_integrals_and_sums_must_converge():
    assert sr.check("Integral(1/t, (t, 0, 1)) < Integral(1/u, (u, 0, 1)) + 1").status == "refuted"
    assert "(t, -1, 1)) has no real value" in sr.check("Integral(1/t, (t, -1, 1)) == Integral(1/u, (u, -1, 1))").reason
    assert "_u" not in sr.check("Sum((-1)**k, (k, 1, oo)) == 0").reason
    assert sr.check("Sum(k, (k, 1, n)) == n*(n + 1)/2", given=["floor(n) == n", "n > 0"]).status == "proved"
