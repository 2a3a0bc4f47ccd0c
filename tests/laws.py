"""One suite of laws that every distribution with numeric parameters has to obey."""

import pickle

import mpmath
import sympy as sp

import symrisk as sr

x, p = sp.symbols("x p")
LEVELS = (sp.Rational(1, 7), sp.Rational(1, 2), sp.Rational(19, 20))
DIGITS = 25

mp = mpmath.mp.clone()
mp.dps = 60


def number(expr):
    return mp.mpf(sr.evaluate(expr, digits=DIGITS + 5).value)


def close(first, second, scale=0):
    """Whether two numbers agree to DIGITS digits, of their own size or of `scale`."""
    first, second = (number(value) if isinstance(value, sp.Basic) else mp.mpf(value) for value in (first, second))
    if mp.isinf(first) or mp.isinf(second):
        return first == second
    return abs(first - second) <= mp.mpf(10) ** -DIGITS * max(abs(first), abs(second), abs(scale))


def rational(expr, digits=DIGITS + 5):
    return sp.Rational(str(sr.evaluate(expr, digits=digits)))


def neighbours(point):
    """Short rationals just below and just above a number."""
    middle = rational(point, 12) if point != 0 else sp.S.Zero
    step = abs(middle) / 10**9 or sp.Rational(1, 10**9)
    return middle - step, middle + step


def check_clean(formula, variable):
    assert formula.free_symbols <= {variable}, formula
    assert not formula.has(sp.Float, sp.I, sp.exp_polar, sp.zoo, sp.nan) and not formula.atoms(sp.Dummy), formula
    assert pickle.loads(pickle.dumps(formula)) == formula
    assert sp.latex(formula)


def check_inverse_pair(X):
    """(1.4): F(x) >= p exactly when Q(p) <= x."""
    for level in LEVELS:
        below, above = neighbours(X.quantile(level))
        assert number(X.cdf(below) - level) < 0 <= number(X.cdf(above) - level), (X, level)
        assert close(X.cdf(above) + X.survival(above), 1), (X, level)


def check_slope(X):
    """(3.14): the derivative of the superexpectation is F. Across a kink, a chord lies between its two values."""
    for level in LEVELS:
        below, above = neighbours(X.quantile(level))
        chord = number((X.superexpectation(above) - X.superexpectation(below)) / (above - below))
        slack = mp.mpf(10) ** -DIGITS
        assert number(X.cdf(below)) - slack <= chord <= number(X.cdf(above)) + slack, (X, level)
        if not (formula := X.superexpectation(x)).has(sp.floor):
            assert close(formula.diff(x).subs(x, above), X.cdf(above)), (X, level)


def check_fenchel_young(X):
    """E(x) + E*(p) >= x p, with equality on the curve; and (3.18), which ties E* to the superquantile."""
    points = [neighbours(X.quantile(level)) for level in LEVELS]
    for level, (below, above) in zip(LEVELS, points, strict=True):
        conjugate = X.conjugate_superexpectation(level)
        assert close(-conjugate / (1 - level), X.superquantile(level), number(above)), (X, level)
        gaps = [number(X.superexpectation(at) + conjugate - at * level) for at in (below, points[0][0], points[-1][1])]
        size = max(abs(number(conjugate)), abs(number(above)))
        assert min(gaps) >= -size * mp.mpf(10) ** -DIGITS, (X, level)
        assert gaps[0] <= number(above - below), (X, level)


def check_formulas(X):
    """A formula at a symbol, with a number put in by plain SymPy, gives what the number gives."""
    level = LEVELS[-1]
    point = neighbours(X.quantile(level))[1]
    for method, variable, value in (
        (X.cdf, x, point),
        (X.superexpectation, x, point),
        (X.quantile, p, level),
        (X.conjugate_superexpectation, p, level),
        (X.superquantile, p, level),
    ):
        check_clean(formula := method(variable), variable)
        put_in = formula.subs(variable, value)
        assert close(mp.mpf(str(put_in.evalf(DIGITS + 5)).replace("oo", "inf")), method(value), number(point) / 1000), (
            X,
            method,
        )


def check_laws(X):
    """Every law that needs nothing but X itself."""
    assert pickle.loads(pickle.dumps(X)) == X
    check_inverse_pair(X)
    check_formulas(X)
    if X.superquantile(LEVELS[0]) == sp.oo:
        assert (X.superexpectation(0), X.conjugate_superexpectation(LEVELS[0]), X.bpoe(0)) == (sp.oo, -sp.oo, 1)
    else:
        check_slope(X)
        check_fenchel_young(X)


def check_round_trips(X):
    """Each constructor, given X's own formula, gives X back; and so does the biconjugate, taken from formulas."""
    D = sr.Distribution
    copies = [D.from_cdf(X.cdf(x), x), D.from_quantile(X.quantile(p), p)]
    points = [neighbours(X.quantile(level))[1] for level in LEVELS]
    if X.superquantile(LEVELS[0]) != sp.oo:
        copies += [
            D.from_superexpectation(X.superexpectation(x), x),
            D.from_conjugate_superexpectation(X.conjugate_superexpectation(p), p),
            D.from_superquantile(X.superquantile(p), p),
        ]
        conjugate = sr.ConvexFunction(X.superexpectation(x), x).conjugate()
        biconjugate = sr.ConvexFunction(conjugate(p), p).conjugate()
        for point in points:
            assert close(biconjugate(point), X.superexpectation(point)), (X, point)
    if all(X.cdf(knot, side="left") == X.cdf(knot) for knot in _knots(X.cdf(x))):
        copies.append(D.from_density(X.density(x), x))
    for copy in copies:
        for level, point in zip(LEVELS, points, strict=True):
            assert close(copy.cdf(point), X.cdf(point)), (copy, point)
            assert close(copy.superquantile(level), X.superquantile(level), number(point)), (copy, level)


def _knots(formula):
    return [relation.rhs for relation in formula.atoms(sp.Rel)]
