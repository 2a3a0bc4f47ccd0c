import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp

from symrisk.symbolic.budget import attempt

x = sp.Symbol("x")


def endless():
    while True:
        sp.count_ops(x + 1)


def test_work_is_cut_off_on_any_thread():
    before = sys.gettrace()
    assert attempt(endless, 5000) is None
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(attempt, endless, 5000).result() is None
    assert sys.gettrace() is before


def test_a_result_or_a_failure_comes_back():
    assert attempt(lambda: sp.integrate(x, x)) == x**2 / 2
    assert attempt(lambda: sp.Poly(sp.sin(x), x)) is None


def test_an_interrupt_gets_through():
    def interrupted():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        attempt(interrupted)


def test_an_inner_attempt_is_charged_to_the_outer_one():
    rounds = []
    attempt(lambda: [rounds.append(attempt(endless, 1000) or sp.count_ops(x + 1)) for _ in range(100)], 5000)
    assert 0 < len(rounds) <= 5
