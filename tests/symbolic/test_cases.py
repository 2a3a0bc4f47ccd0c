import pytest
import sympy as sp

import symrisk as sr
from symrisk.symbolic.cases import by_cases
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.decide import compare, resolve

a, b, c = sp.symbols("a b c")


def test_every_order_of_three_symbols_is_covered():
    middle = a + b + c - sp.Max(a, b, c) - sp.Min(a, b, c)
    formula = by_cases(lambda ctx: resolve(middle, ctx), NOTHING)
    for values in sp.utilities.iterables.variations([0, 1, 2], 3, repetition=True):
        assert formula.subs(dict(zip((a, b, c), values, strict=True))) == sorted(values)[1]


def test_cases_that_agree_are_merged():
    def size(ctx):
        return compare(a, sp.S.Zero, ctx) * a

    assert len(by_cases(size, NOTHING).args) == 2
    assert by_cases(lambda ctx: size(ctx) ** 2, NOTHING) == a**2


def test_a_failure_in_some_cases_says_what_to_assume():
    def inverse(ctx):
        if compare(a, b, ctx) <= 0:
            raise sr.UndefinedError("no value")
        return 1 / (a - b)

    with pytest.raises(sr.UndecidedError, match="needs a > b"):
        by_cases(inverse, NOTHING)
    with pytest.raises(sr.UndefinedError):
        by_cases(inverse, NOTHING.given([a < b]))
