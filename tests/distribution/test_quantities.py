import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest
import sympy as sp
from sympy import Interval, Piecewise, Rational, exp, log, oo, sqrt

import symrisk as sr
from tests.laws import close, mp

x, p, q, lam, mu, sigma, shape = sp.symbols("x p q lam mu sigma shape")
HALF = Rational(1, 2)
COIN = sr.Discrete({0: HALF, 1: HALF})


def test_the_papers_exponential_example():
    X = sr.Distribution.from_cdf(Piecewise((0, x < 0), (1 - exp(-lam * x), True)), x, given=[lam > 0])
    assert X.superexpectation(x) == Piecewise((1 / lam, x < 0), (x + exp(-lam * x) / lam, True))
    assert X.quantile(p) == -log(1 - p) / lam
    assert X.superquantile(p) == (1 - log(1 - p)) / lam
    assert sp.expand(X.conjugate_superexpectation(p).subs(p, Rational(2, 3)) + (1 + log(3)) / (3 * lam)) == 0
    assert [X.conjugate_superexpectation(p).subs(p, v) for v in (-1, 0, 1, 2)] == [oo, -1 / lam, 0, oo]


def test_an_atom_is_split_and_both_sides_are_kept():
    assert (COIN.quantile(HALF), COIN.quantile(HALF, side="right")) == (0, 1)
    assert (COIN.cdf(0), COIN.cdf(0, side="left"), COIN.survival(0)) == (HALF, 0, HALF)
    assert COIN.superquantile("1/4") == COIN.cvar(0.25) == Rational(2, 3)
    assert [COIN.quantile(level, side=side) for level in (0, 1) for side in ("left", "right")] == [0, 0, 1, 1]
    assert COIN.characteristic_curve().inverse()(1) == Interval(1, oo)
    assert [COIN.superdistribution(v) for v in (HALF, "3/4", 1)] == [0, Rational(1, 3), 1]


def test_ends_of_the_line_and_of_the_levels():
    X = sr.Normal(mu, sigma)
    assert [X.cdf(oo), X.excess(oo), X.superexpectation(-oo), X.bpoe(-oo)] == [1, 0, mu, 1]
    assert [X.quantile(0), X.superquantile(0), X.superquantile(1), X.integrated_quantile(1)] == [-oo, mu, oo, mu]
    assert X.support == sp.Reals and sr.PointMass(3).support == sp.FiniteSet(3)


@pytest.mark.parametrize("digits", [1, 30, 300])
def test_far_tails(digits):
    with mp.workdps(digits + 30):
        z = mp.findroot(lambda t: mp.log(mp.ncdf(-t)) + 300 * mp.ln10, 37)
        want = mp.npdf(z) * 10**300
        formula = sr.Normal().superquantile(tail="1e-300")
        for got in (sr.evaluate(formula, digits=digits).value, formula.evalf(digits + 1)):
            assert abs(mp.mpf(got) / want - 1) < mp.mpf(10) ** -digits * 5
    assert sr.Exponential(lam).quantile(tail=q) == -log(q) / lam
    assert close(sr.Normal().cdf(-1000), mp.ncdf(-1000)) and close(sr.Normal().survival(1000), mp.ncdf(-1000))
    assert close(sr.Normal().integrated_cdf(-50), mp.npdf(50) - 50 * mp.ncdf(-50))


def test_a_shape_condition_is_a_branch():
    formula = sr.Pareto(shape).superquantile(p)
    assert [formula.subs({shape: v, p: Rational(3, 4)}) for v in (HALF, 1, 2)] == [oo, oo, 4]
    assert not sr.Pareto(shape).assuming("shape > 1").superquantile(p).has(Piecewise)
    assert [sr.Pareto(shape).variance().subs(shape, v) for v in (2, 3)] == [oo, Rational(3, 4)]


def test_infinite_means():
    heavy, light = sr.Pareto(HALF), -sr.Pareto(HALF)
    assert [heavy.mean(), heavy.superexpectation(x), heavy.conjugate_superexpectation(p), heavy.bpoe(x)] == [
        oo,
        oo,
        -oo,
        1,
    ]
    assert heavy.integrated_cdf(4) == 1
    for undefined in (heavy.superexpectation_function, heavy.hardy_littlewood):
        with pytest.raises(sr.UndefinedError):
            undefined()
    assert [light.mean(), light.superquantile(0), light.superquantile(HALF), light.integrated_cdf(0)] == [
        -oo,
        -oo,
        -2,
        oo,
    ]
    assert light.conjugate_superexpectation(0) == oo and light.bpoe(-4) == Rational(3, 4)
    with pytest.raises(sr.UndefinedError, match="mean"):
        sr.Distribution.from_density(1 / (sp.pi * (1 + x**2)), x).mean()


def test_moments_and_expectations():
    X, n = sr.Normal(mu, sigma), sp.Symbol("n", integer=True, positive=True)
    assert X.std() == sigma and sp.expand(X.moment(4)) == mu**4 + 6 * mu**2 * sigma**2 + 3 * sigma**4
    assert [sp.simplify(sr.Normal().moment(n).subs(n, k)) for k in (3, 6)] == [0, 15]
    assert close(sr.Normal().expect(sp.Abs(x), x), sqrt(2 / sp.pi))
    assert close(sr.Normal().expect("cos(x)", "x"), exp(-HALF))
    assert [sr.Exponential(1).expect(exp(q * x), x).subs(q, v) for v in (HALF, 1)] == [2, oo]
    assert COIN.expect(sp.Heaviside(x, 1), x) == 1
    with pytest.raises(sr.UndefinedError, match="not a real number"):
        sr.Normal().expect(log(x), x)


def test_densities():
    assert [sr.Uniform(0, 2).density(v) for v in (-1, 0, 2, 3)] == [0, HALF, HALF, 0]
    assert sp.simplify(sr.Exponential(lam).quantile_density(p) - 1 / (lam * (1 - p))) == 0
    assert COIN.density(x) == COIN.quantile_density(p) == 0


def test_an_unknown_order_of_breakpoints_is_a_branch():
    formula = (lam * sr.Discrete({1: HALF, mu: HALF})).superquantile(Rational(1, 4))
    for a, b in sp.utilities.iterables.cartes((-2, 0, 3), (0, 1, 5)):
        low, high = sorted((a, a * b))
        assert formula.subs({lam: a, mu: b}) == Rational(low + 2 * high, 3)


def test_a_parameter_may_share_a_name_with_an_argument():
    assert sp.simplify(sr.Uniform(0, p).superquantile(p) - p * (1 + p) / 2) == 0
    X = sr.Distribution.from_density(lam * exp(-lam * x), x, (0, oo), given="lam > 0").subs({lam: x})
    assert X.mean() == 1 / x


def test_it_is_a_value():
    X = (2 - sr.Pareto(shape, "3/2") * 3).assuming(shape > 1)
    assert repr(X) == "(2 - 3*Pareto(shape, 3/2)).assuming(shape > 1)"
    assert pickle.loads(pickle.dumps(X)) == X and len({X, X.subs({}), X.subs(shape, 2)}) == 2
    assert X.conditions == (shape > 0, shape > 1) and X.subs({"shape": 3}).mean() == Rational(-19, 4)
    assert (numpy.float64(2) * COIN).mean() == 1
    with pytest.raises(sr.InvalidInputError, match="1/2 > 1"):
        X.subs({shape: 0.5})


def test_a_large_sample_is_exact():
    data = [(k * 7919 % 1013) / 8 for k in range(3000)]
    ordered, X = sorted(map(Rational, data)), sr.Empirical(data)
    assert X.quantile(0.9) == ordered[2699] and X.quantile(0.9, side="right") == ordered[2700]
    assert X.superquantile(0.9) == sum(ordered[2700:]) / 300
    assert X.bpoe(sum(ordered[2700:]) / 300) == Rational(1, 10)
    assert X.variance() == sum(v**2 for v in ordered) / 3000 - (sum(ordered) / 3000) ** 2
    assert X.cdf(ordered[100], side="left") == Rational(ordered.index(ordered[100]), 3000)
    assert pickle.loads(pickle.dumps(X)) == X


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sr.Exponential(-1), "rate of Exponential must be positive, not -1"),
        (lambda: sr.Uniform(2, 1), "greater than low, not 1"),
        (lambda: sr.Normal(0, oo), "finite"),
        (lambda: sr.Normal(sd=1), "mu, sigma"),
        (lambda: COIN.quantile(95), "from 0 to 1, not 95.*0.95"),
        (lambda: COIN.quantile(0.5, tail=0.5), "not both"),
        (lambda: COIN.cdf(0, side="up"), "side"),
        (lambda: COIN.superquantile(0.5, order=-1), "order"),
        (lambda: sr.Discrete({0: 0.5, 1: 0.4}), "sum to 1, not 9/10"),
        (lambda: sr.Discrete({0: 1.5, 1: -0.5}), "at least 0, not -1/2"),
        (lambda: sr.Empirical([]), "at least one"),
        (lambda: sr.Empirical([0.5] * 99 + [float("nan")]), "value 100 .* NaN"),
        (lambda: sr.Empirical([1, 2], weights=[1]), "one weight for each"),
        (lambda: sr.Empirical([1, 2], weights=[0, 0]), "not all be 0"),
    ],
)
def test_bad_input_names_the_value_and_the_rule(call, words):
    with pytest.raises(sr.InvalidInputError, match=words):
        call()


def test_threads_that_share_a_new_distribution_get_the_same_values():
    levels = [Rational(k, 13) for k in range(1, 13)]

    def fresh():
        return sr.mixture([(HALF, sr.Exponential(1).clip(high=3)), (HALF, sr.Poisson(1).clip(high=2))])

    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(fresh().superquantile, levels))
    assert shared == list(map(fresh().superquantile, levels))


def test_an_interrupt_leaves_a_distribution_usable():
    X, left = sr.Distribution.from_density(sp.Max(0, 7 - sp.Abs(x)) / 49, x), 0

    def interrupt(frame, event, argument):
        nonlocal left
        left -= 1
        if left < 0 and frame.f_globals["__name__"].startswith("symrisk.symbolic"):
            raise KeyboardInterrupt

    for left in (100, 1000, 3000):  # noqa: B007
        sys.settrace(interrupt)
        try:
            with pytest.raises(KeyboardInterrupt):
                X.superquantile(p, order=2)
        finally:
            sys.settrace(None)
    assert X.superquantile(HALF, order=2) == 7 - 7 * Rational(4, 9)


def test_an_implicit_root_that_is_rational_is_written_so():
    assert sr.Distribution.from_quantile(p + p**5, p).cdf(Rational(17, 32)) == HALF
    assert sr.Uniform(-1, 2).transform(x**3 - x, x).cdf(0) == Rational(1, 3)


def test_a_huge_power_is_not_written_out():
    assert close(sr.Pareto(10**6, 3).bpoe(4), (mp.mpf(3 * 10**6) / (4 * 999999)) ** 10**6)
    assert len(str(sr.Pareto(1000, 3).bpoe(x))) < 100


def test_a_divergent_sum_is_infinite():
    formula = sr.Geometric(q).expect(2**x, x)
    assert [formula.subs(q, v) for v in (Rational(1, 4), HALF, Rational(3, 4))] == [oo, oo, 3]


def test_a_point_just_below_an_irrational_atom():
    below = Rational(str(exp(3).evalf(230))) - Rational(1, 10**200)
    assert close(sr.Poisson(2).transform(exp(x), x).cdf(below), 5 * mp.exp(-2))


def test_a_curve_with_endless_gaps_is_cut_exactly():
    X = sr.comonotone_sum(sr.Exponential(1), sr.Poisson(3))
    assert close(X.cdf(4), 1 - mp.exp(-1))
    top = 4 * mp.exp(-3)  # the quantile jumps over 2 at this level
    assert close(X.truncate(high=2).mean(), (mp.quad(lambda s: -mp.log(1 - s), [0, top]) + 3 * mp.exp(-3)) / top)


def test_a_formula_holds_at_the_edge_of_a_domain():
    assert sr.NegativeBinomial(2, q).bpoe(2).subs(q, 1) == sr.Binomial(mu, q).bpoe(x).subs({mu: 5, q: 0, x: 2}) == 0


def test_a_comonotone_sum_of_lattice_laws_is_cut_at_an_atom():
    masses = {2 * k: mp.exp(-3) * 3**k / mp.factorial(k) for k in range(4, 70)}
    X = sr.comonotone_sum(sr.Poisson(3), sr.Poisson(3)).truncate(low=8)
    assert close(X.mean(), sum(value * mass for value, mass in masses.items()) / sum(masses.values()))
