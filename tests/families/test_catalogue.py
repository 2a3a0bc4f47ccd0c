"""What holds of every family, with inputs drawn from its declaration."""

import random
import re

import pytest
import sympy as sp

import symrisk as sr
from docs import make_formulas
from symrisk.families.declare import FAMILIES, by_density, independent_first
from symrisk.families.declare import x as variable
from symrisk.special import Special
from symrisk.symbolic import antiderivative
from tests.families.test_oracle import LATTICES
from tests.laws import check_fenchel_young, check_inverse_pair, check_laws, close, mp

x, p = sp.symbols("x p")
NAMES = make_formulas.NAMES
CONTINUOUS = [name for name in NAMES if name not in LATTICES | {"PointMass"}]
STALE = "run python -m docs.make_formulas"
TINY = sp.Rational(1, 10**300)


def drawn(name, sizes):
    """The family with each parameter at one of `sizes` from the edge of its domain."""
    rng, domains, values = random.Random(f"{name} {sizes}"), FAMILIES[name].domains, {}
    for parameter in independent_first(domains):
        domain, size = domains[parameter], sp.Rational(rng.choice(sizes))
        low, high = (values.get(end, end) for end in (domain.low, domain.high))
        size = sp.ceiling(size) if domain.whole else size
        if low is None:
            values[parameter] = rng.choice([-1, 1]) * size
        else:
            values[parameter] = low + (size if high is None else (high - low) * size / (1 + size))
    return FAMILIES[name].make(**values)


def symbolic(name):
    """The family with the symbols that the page of formulas uses, so that the two share their work."""
    return FAMILIES[name].make(*(sp.Symbol(make_formulas.LETTERS.get(key, key)) for key in FAMILIES[name].domains))


def test_the_catalogue_is_exported():
    assert len(sr.families.__all__) == 47
    assert all(getattr(sr, name) is FAMILIES[name].make and name in sr.__all__ for name in sr.families.__all__)


def check_that_formulas_come_from_the_rules(name, monkeypatch):
    monkeypatch.setattr(antiderivative, "_by_sympy", lambda expr, *_: pytest.fail(f"no rule for {expr}"))
    antiderivative.antiderivative.cache_clear()
    X = symbolic(name)
    formulas = X.superexpectation(x), X.conjugate_superexpectation(p), X.superquantile(p)
    implicit = {"TukeyLambda": [0], "InverseGaussian": [1, 2]}.get(name, [])
    assert list(map(sr.form, formulas)) == ["implicit" if k in implicit else "closed" for k in range(3)]
    assert not any(formula.has(sp.I, sp.Float) or formula.atoms(sp.Dummy) for formula in formulas)
    numeric = drawn(name, ("2/7", "7/3", "9/2"))
    values = dict(zip(X._call.args, numeric._call.args, strict=True))
    assert close(formulas[2].subs(values | {p: sp.Rational(19, 20)}), numeric.superquantile("19/20"))


def printed():
    """The page of formulas, the text for each family in it, and the rows of its legend."""
    page = make_formulas.PAGE.read_text("utf-8")
    _, *sections, legend = re.split(r"\n\n(?=## )", page)
    return page, dict(zip(NAMES, sections, strict=True)), legend.splitlines()[4:]


@pytest.mark.parametrize("name", NAMES)
def test_symbolic_formulas_and_their_part_of_the_page(name, monkeypatch):
    """One test, so that each formula is derived once."""
    if name in CONTINUOUS:
        with monkeypatch.context() as patch:
            check_that_formulas_come_from_the_rules(name, patch)
    text, formulas = make_formulas.section(name, FAMILIES[name])
    _, sections, legend = printed()
    assert r"\int" not in text
    assert sections[name] == text, STALE
    assert set(make_formulas.legend_rows(formulas)) <= set(legend), STALE


def unevaluated(call):
    name, *letters = re.findall(r"\w+", call)
    function = Special.named.get(name) or getattr(sp, name)
    return function(*map(sp.Symbol, letters), evaluate=False) if letters else function


def test_the_rest_of_the_page():
    page, sections, legend = printed()
    signs, calls = zip(*(re.findall("`(.*?)`", row) for row in legend), strict=True)
    assert page == make_formulas.page(sections.values(), map(unevaluated, calls)), STALE
    heads = [re.split(r"(?<=[{(])[a-z]\b|\\left", sign)[0] for sign in signs]
    assert [head for head in heads if not any(head in text for text in sections.values())] == [], STALE


@pytest.mark.parametrize("name", ["Exponential", "Uniform", "Pareto", "Lomax", "GeneralizedPareto", "Laplace"])
def test_closed_superdistributions(name):
    assert sr.form(symbolic(name).superdistribution(x)) == "closed"


@pytest.mark.parametrize("name", NAMES)
def test_laws(name):
    check_laws(drawn(name, ("2/7", "7/3", "9/2")))


@pytest.mark.parametrize("name", NAMES)
def test_laws_at_extreme_parameters(name):
    """Without the laws that put numbers in by plain `subs`, where SymPy writes out each thousandth power."""
    X = drawn(name, ("1/50", "1000"))
    check_inverse_pair(X)
    if X.superquantile("1/2") != sp.oo:
        check_fenchel_young(X)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_far_tails_keep_their_digits_under_plain_evalf(name):
    X = drawn(name, ("2/7", "7/3", "9/2"))
    for value in (X.quantile(TINY), X.quantile(tail=TINY), X.superquantile(tail=TINY), X.cdf(TINY)):
        assert value == sp.oo or close(mp.mpf(str(value.evalf(30))), value), value


@pytest.mark.parametrize(
    ("X", "level", "quantile"),
    [
        (sr.Pareto(10**6, 3), TINY, lambda p: 3 * (1 - p) ** (-mp.mpf(1) / 10**6)),
        (sr.Weibull(10**6), TINY, lambda p: p ** (mp.mpf(1) / 10**6)),
        (sr.Kumaraswamy(10**6, 2), sp.Rational(3, 4), lambda p: mp.mpf(2) ** (-mp.mpf(1) / 10**6)),
        (sr.HyperbolicSecant(), 1 - TINY, lambda p: mp.log(2 / mp.pi * 10**300)),
    ],
    ids=lambda value: str(value) if isinstance(value, sr.Distribution) else "",
)
def test_extreme_quantiles(X, level, quantile):
    assert close(X.quantile(level), quantile(mp.mpf(level.p) / level.q))


def test_large_shapes_have_exact_moments():
    laws = sr.Gamma(40), sr.Gamma("74/3"), sr.Gamma(10**6), sr.StudentT(1000)
    assert [X.variance() for X in laws] == [40, sp.Rational(74, 3), 10**6, sp.Rational(1000, 998)]


def test_a_thousand_digits():
    """With three degrees of freedom, the superquantile is 3*sqrt(3)/(pi*(3 + t**2)*(1 - p)) at the quantile t."""
    with mp.workdps(1020):
        angle = mp.findroot(lambda a: a + mp.sin(2 * a) / 2 - 9 * mp.pi / 20, 0.94)
        wanted = mp.nstr(20 * mp.sqrt(3) * mp.cos(angle) ** 2 / mp.pi, 1000, strip_zeros=False)
    assert str(sr.evaluate(sr.StudentT(3).superquantile("19/20"), digits=1000)) == wanted


@pytest.mark.parametrize("name", NAMES)
def test_a_bad_parameter_is_named(name):
    good = dict(zip(FAMILIES[name].domains, drawn(name, ("7/3",))._call.args, strict=True))
    for parameter, domain in FAMILIES[name].domains.items():
        bad = float("nan") if domain.low is None else good.get(domain.low, domain.low) - 1
        with pytest.raises(sr.InvalidInputError, match=f"{parameter} of {name}"):
            FAMILIES[name].make(**good | {parameter: bad})


def test_a_family_by_its_density():
    assert by_density(2 * variable, 0, 1).superquantile("1/4") == sp.Rational(7, 9)


def test_the_example_of_a_new_family(monkeypatch):
    text = make_formulas.PAGE.with_name("families.md").read_text("utf-8")
    (source,), names = re.findall(r"```python\n(.*?)```", text, re.DOTALL), {}
    monkeypatch.setitem(FAMILIES, "Nakagami", None)
    exec(source, names)
    assert len(source.splitlines()) <= 15
    assert close(FAMILIES["Nakagami"].make("3/2", 3).superquantile("1/3"), sr.Maxwell().superquantile("1/3"))


@pytest.mark.parametrize("shape", ["-1/4", "-2/5", "1/3"])
def test_one_variance_serves_both_signs_of_tukeys_shape(shape):
    formula, a = symbolic("TukeyLambda").assuming("alpha > -1").variance(), sp.Rational(shape)
    wanted = 2 * (1 / (1 + 2 * a) - sp.gamma(a + 1) ** 2 / sp.gamma(2 * a + 2)) / a**2
    assert len(formula.args) == 3
    assert close(formula.subs(sp.Symbol("alpha"), a), wanted)


@pytest.mark.parametrize("name", ["Binomial", "NegativeBinomial"])
def test_the_short_lattice_formulas_hold_on_the_first_step(name):
    """There one shape of an incomplete beta ratio is 0, and E(x) is the mean plus x times the mass at 0."""
    X, half = symbolic(name).assuming("theta > 0", "theta < 1"), sp.S.Half
    values = dict(zip(symbolic(name)._call.args, (3, half), strict=True))
    mean = sp.Rational(3, 2) if name == "Binomial" else 3
    assert close(X.superexpectation(x).subs(values).subs(x, half), mean + half / 8)
