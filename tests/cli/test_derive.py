"""The sheet, in each format."""

import json

import pytest
import sympy as sp

import symrisk as sr
from symrisk.symbolic.text import parse
from tests.cli.running import refusal, run

lam, p, x = sp.symbols("lam p x")


def entries(line):
    status, out, err = run(f"derive {line} --format json")
    assert (status, err) == (0, "")
    return json.loads(out)["quantities"]


@pytest.mark.parametrize(
    "source",
    [
        '"Exponential(rate=lam)"',
        '--cdf "1 - e^(-lam x)" --support 0 oo --given "lam > 0"',
        '--density "lam exp(-lam t)" --variable t --support 0 inf --given "lam > 0"',
        '--quantile "-log(1 - p)/lam" --given "lam > 0"',
        '--superquantile "(1 - log(1 - p))/lam" --given "lam > 0"',
    ],
)
def test_the_exponential_example_of_the_paper(source):
    printed = [1 - sp.exp(-lam * x), -sp.log(1 - p) / lam, x + sp.exp(-lam * x) / lam]
    printed += [(1 - p) * (sp.log(1 - p) - 1) / lam, (1 - sp.log(1 - p)) / lam, 1 - sp.exp(1 - lam * x)]
    printed += [(2 - sp.log(1 - p)) / lam]
    for entry, expected in zip(entries(source), printed, strict=True):
        assert entry["form"] == "closed"
        assert sp.simplify((parse(entry["text"]) - expected).subs({lam: 2, x: 3, p: sp.Rational(1, 3)})) == 0


def test_cases_in_the_parameters_are_headings():
    assert run('derive "Pareto(α, 1)" conjugate').out.splitlines()[1:] == [
        "where α > 0",
        "",
        "conjugate superexpectation  [closed]",
        "  if α > 1:",
        "    E_X*(p) = ∞                              if p < 0",
        "            = -α·(1 - p)^(1 - 1/α)/(α - 1)   if 0 ≤ p ≤ 1",
        "            = ∞                              if p > 1",
        "  otherwise:",
        "    E_X*(p) = -∞",
    ]


def test_ranges_leave_out_a_point_that_has_its_own_case():
    conditions = [line.partition(" if ")[2] for line in run('derive "Normal(0, 1)" conjugate').out.splitlines()]
    assert list(filter(None, conditions)) == ["p < 0", "p = 0", "0 < p < 1", "p = 1", "p > 1"]


@pytest.mark.parametrize("law", ["Normal(0, 1)", "Poisson(3)"])
def test_text_reads_back_in_every_form(law):
    X, level = getattr(sr, law.partition("(")[0])(*parse(f"[{law.partition('(')[2][:-1]}]")), sp.Rational(9, 10)
    lines = [line for line in run("derive --format text", law, "cvar", "bpoe").out.splitlines() if line[0] != "#"]
    lines += run("derive --format text", law, "supersuperquantile").out.splitlines()
    formulas = [parse(line.partition(" = ")[2]).subs({p: level, x: 4}) for line in lines if line[0] != "#"]
    expected = [X.cvar(level), X.bpoe(4), X.cvar(level, order=2)]
    assert [str(sr.evaluate(f, 8)) for f in formulas] == [str(sr.evaluate(f, 8)) for f in expected]


def test_a_root_and_its_functions_are_explained():
    out = run('derive "Normal(0, 1)" bpoe').out
    assert "[implicit]" in out and "where z is the t in" in out and "Φ(z) is the standard normal distribution" in out


def test_latex_keeps_names_as_text():
    out = run('derive "Exponential(loss_rate)" --format latex').out
    assert "loss_rate" not in out and out.count(r"\[") == out.count(r"\]") == 7 and out.isascii()
    assert r"\frac{1 - \log{\left(1 - p \right)}}{\text{loss\_rate}}" in out


def test_parameters_named_x_and_p():
    found = entries('"Uniform(x, p)" cdf quantile')
    assert [entry["variable"] for entry in found] == ["y", "q"]
    assert parse(found[1]["text"]).subs({x: 2, p: 6, "q": sp.Rational(1, 4)}) == 3


def test_orders():
    assert entries('"Exponential(1)" --order 3')[-1]["text"] == "3 - log(1 - p)"
    assert entries('"Exponential(1)" cvar cdf --order p')[0]["text"] == "p - log(1 - q)"
    assert "applies only to" in refusal('derive "Exponential(1)" cdf --order 2')


@pytest.mark.parametrize("style", ["pretty", "text", "latex", "json"])
@pytest.mark.parametrize(("law", "word", "status"), [("StudentT(n)", "undecided", 3), ("Cauchy()", "undefined", 2)])
def test_one_failure_keeps_the_rest(law, word, status, style):
    outcome = run(f'derive "{law}" mean quantile --format {style}')
    assert outcome.status == status and word in outcome.out and "closed" in outcome.out


def test_undecided_says_what_to_give():
    status, out, err = run('derive --cdf "1 - exp(-a*x)" --support 0 oo')
    assert (status, out) == (3, "") and "a > 0; pass that to --given" in err


def test_a_condition_on_no_parameter_is_noted():
    assert "lambda > 1 is about no parameter" in run('derive "Pareto(lam)" cdf --given "λ > 1"').err


def test_a_large_sample_is_not_written_out(tmp_path):
    (tmp_path / "many.txt").write_text("\n".join(map(str, range(0, 9000, 3))))
    assert "too many to write out" in refusal("derive cvar --data", tmp_path / "many.txt")


def test_at_one_level():
    found = entries('"Uniform(0, b)" cvar 0.95 1/2 mean cdf b/4')
    assert [parse(entry["text"]).subs({"b": 40}) for entry in found] == [39, 30, 20, sp.Rational(1, 4)]
    assert "Qbar(19/20) = " in run('derive "Uniform(0, b)" cvar 0.95').out
    assert "takes no point" in refusal('derive "Uniform(0, b)" mean 1')


def test_a_condition_on_the_level_narrows_it():
    (entry,) = entries('"Laplace()" cvar --given "p > 1/2"')
    assert entry["variable"] == "p" and sp.simplify(parse(entry["text"]) - 1 + sp.log(2 * (1 - p))) == 0
    assert entries('"Bernoulli(p)" quantile --given "p > 1/2" --given "q > 1/2"')[0]["text"] == "1"
    assert "neither a parameter" in refusal('derive "Laplace()" cvar --given "x > 0"')


def test_a_parameter_has_one_spelling_and_its_bounds_are_chained():
    assert run("derive LogNormal(mu,sigma) mean")[1].startswith("X ~ LogNormal(μ, σ)\nwhere σ > 0\n")
    assert r"\texttt{LogNormal($\mu$, $\sigma$)}" in run("derive LogNormal(mu,sigma) mean --format latex")[1]
    assert "# where n >= 0, n is whole, 0 <= w <= 1\n" in run("derive Binomial(n,w) mean --format text")[1]
    assert "Eq(" not in run("derive Bernoulli(w) mean --given w=1/2")[1]


def test_a_repeated_part_has_a_letter():
    assert "  where z = ⌈log(1 - p)/log(1 - w)⌉" in run("derive Geometric(w) cvar")[1]
