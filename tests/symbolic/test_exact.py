from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy as sp

import symrisk as sr
from symrisk.symbolic.exact import conditions, exact


@pytest.mark.parametrize(
    "value",
    [
        0.07,
        Fraction(7, 100),
        Decimal("0.07"),
        "7%",
        "7/100",
        "7e-2",
        sp.Float("0.07", 40),
        numpy.float32(0.07),
        numpy.array(0.07),
    ],
)
def test_every_kind_of_number_is_read_as_its_decimal(value):
    assert exact(value, "it") == sp.Rational(7, 100)


def test_binary_values_are_exact():
    assert exact(mpmath.mpf(0.1), "it") == sr.binary64(0.1) == sr.binary64("1/10") == sp.Rational(Fraction(0.1))
    assert exact(0.1 * sp.Symbol("a"), "it") == sp.Symbol("a") / 10


@pytest.mark.parametrize(
    "value",
    [float("nan"), Decimal("NaN"), sp.nan, sp.I, sp.sqrt(-2), 1j, None, True, [1], "x < 1", sp.Function("f")(1)],
)
def test_what_is_no_real_number_is_named(value):
    with pytest.raises(sr.InvalidInputError, match="the rate"):
        sr.Exponential(value)


def test_a_rounded_float_gets_a_warning_that_shows_the_exact_form():
    with pytest.warns(sr.SymriskWarning, match='"1/3"') as caught:
        sr.Exponential(1 / 3)
    assert caught[0].filename == __file__


def test_conditions_name_the_symbols_at_hand():
    a = sp.Symbol("a", positive=True)
    assert conditions(["1 < a <= 2", a > 0], [a]) in ((sp.Lt(1, a), a <= 2), (a <= 2, sp.Lt(1, a)))
    for bad in (a < 0, "a + 1", sp.Or(a < 1, a > 2)):
        with pytest.raises(sr.InvalidInputError, match="condition"):
            conditions([bad], [a])
