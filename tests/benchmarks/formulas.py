"""Formulas with symbolic parameters, each in a new interpreter, against sympy.stats and integrate."""

import importlib
import signal

import mpmath
import sympy as sp

from symrisk.symbolic.budget import attempt
from tests.benchmarks.timing import cold, timed

CUT_OFF = 15
a, b, t, p, s = sp.symbols("a b t p s", positive=True)
AT = {a: sp.Rational(5, 2), b: sp.Rational(7, 2), t: sp.Rational(11, 4), p: sp.Rational(9, 10)}

# symrisk's name and parameters, then those of sympy.stats.
FAMILIES = {
    "Exponential": ((a,), "Exponential", (a,)),
    "Logistic": ((a, b), "Logistic", (a, b)),
    "LogLogistic": ((b, a), "LogLogistic", (a, b)),
    "Uniform": ((a, a + b), "Uniform", (a, a + b)),
    "Normal": ((a, b), "Normal", (a, b)),
    "LogNormal": ((a, b), "LogNormal", (a, b)),
    "Laplace": ((a, b), "Laplace", (a, b)),
    "Pareto": ((b, a), "Pareto", (a, b)),
    "Lomax": ((a, b), "Lomax", (a, b)),
    "Weibull": ((b, a), "Weibull", (a, b)),
    "Rayleigh": ((a,), "Rayleigh", (a,)),
    "Gamma": ((a, b), "Gamma", (a, b)),
    "InverseGamma": ((a, b), "GammaInverse", (a, b)),
    "Maxwell": ((a,), "Maxwell", (a,)),
    "Gumbel": ((a, b), "Gumbel", (b, a)),
    "Frechet": ((a, b), "Frechet", (a, b)),
    "StudentT": ((a,), "StudentT", (a,)),
    "Beta": ((a, b), "Beta", (a, b)),
    "Kumaraswamy": ((a, b), "Kumaraswamy", (a, b)),
    "Gompertz": ((a, 1 / b), "Gompertz", (b, a)),
}


class OutOfTime(BaseException):
    pass


def _stop(*_):
    raise OutOfTime


def digits_of(formula):
    """The formula at the test point, as text; None if it is unevaluated, or gives no real number."""
    if formula is None or formula.has(sp.Integral):
        return None
    value = attempt(lambda: complex(formula.subs(AT).evalf(20)), 10**7)
    return value.real if value is not None and abs(value.imag) < 1e-15 else None


def with_symrisk(name, quantities):
    sr = importlib.import_module("symrisk")

    def derive():
        X = getattr(sr, name)(*FAMILIES[name][0])
        return [getattr(X, quantity)(p if quantity == "superquantile" else t) for quantity in quantities]

    seconds, formulas = timed(derive)
    return seconds, list(map(digits_of, formulas))


def with_sympy(name, quantity):
    stats = importlib.import_module("sympy.stats")

    def derive():
        X = getattr(stats, FAMILIES[name][1])("X", *FAMILIES[name][2])
        signal.setitimer(signal.ITIMER_PROF, CUT_OFF, 0.1)
        try:
            if quantity == "superquantile":
                return sp.integrate(stats.quantile(X)(s), (s, p, 1)) / (1 - p)
            return stats.E(sp.Max(X, t))
        except (OutOfTime, NotImplementedError, TypeError, ValueError, AttributeError, RecursionError):
            return None
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)

    signal.signal(signal.SIGPROF, _stop)
    seconds, formula = timed(derive)
    return seconds, digits_of(formula)


def truth(name, quantity):
    """From the definition, by mpmath's quadrature of the density of sympy.stats."""
    sr, stats = importlib.import_module("symrisk"), importlib.import_module("sympy.stats")
    X = getattr(sr, name)(*FAMILIES[name][0]).subs(AT)
    Y = getattr(stats, FAMILIES[name][1])("X", *(sp.S(value).subs(AT) for value in FAMILIES[name][2]))
    density, (low, high) = sp.lambdify(s, stats.density(Y)(s), "mpmath"), map(float, X.support.args[:2])
    start = float(X.quantile(AT[p])) if quantity == "superquantile" else min(max(float(AT[t]), low), high)
    cuts = [start, *(start + 10.0**k for k in range(-2, 12) if start + 10.0**k < high and name != "Gompertz")]
    top = [min(high, start + 5) if name == "Gompertz" else high]
    if quantity == "superquantile":
        return mpmath.quad(lambda x: x * density(x), cuts + top) / (1 - AT[p])
    return AT[t] + mpmath.quad(lambda x: (x - float(AT[t])) * density(x), cuts + top)


def is_right(value, name, quantity):
    return value is not None and abs(value / float(truth(name, quantity)) - 1) < 1e-9


def three_families():
    """the superquantile with symbolic parameters, cold; the best of three runs"""
    for name in list(FAMILIES)[:3]:
        ours, (value,) = min(cold(with_symrisk, name, ["superquantile"]) for _ in range(3))
        theirs, other = min((cold(with_sympy, name, "superquantile") for _ in range(3)), key=lambda run: run[0])
        assert is_right(value, name, "superquantile")
        verdict = "the same value" if is_right(other, name, "superquantile") else "no right value"
        times = f"symrisk {ours:5.3f} s   SymPy {theirs:6.2f} s, {verdict}"
        print(f"  {name:12} {times}   {theirs / ours:4.1f} times (to reach: 3)")


def twenty_families():
    """the superexpectation and the superquantile with symbolic parameters, cold; SymPy is cut off at 15 s for each"""
    quantities, ours, theirs, ours_right, theirs_right = ["superexpectation", "superquantile"], 0, 0, 0, 0
    for name in FAMILIES:
        seconds, values = cold(with_symrisk, name, quantities)
        runs = [cold(with_sympy, name, quantity) for quantity in quantities]
        own = sum(is_right(value, name, quantity) for value, quantity in zip(values, quantities, strict=True))
        other = sum(is_right(run[1], name, quantity) for run, quantity in zip(runs, quantities, strict=True))
        baseline = sum(run[0] for run in runs)
        print(f"  {name:12} symrisk {seconds:5.2f} s, {own} right   SymPy {baseline:5.1f} s, {other} right", flush=True)
        ours, theirs, ours_right, theirs_right = (
            ours + seconds,
            theirs + baseline,
            ours_right + own,
            theirs_right + other,
        )
    print(f"  in total {ours:.1f} s against {theirs:.0f} s: {theirs / ours:.0f} times faster (to reach: 20)")
    print(f"  right answers of 40: symrisk {ours_right}, SymPy {theirs_right}")
    assert ours_right == 40
