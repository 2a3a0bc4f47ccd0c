import pytest

from symrisk.cli import main


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (["Exponential(lam)", "superquantile", "(1 - log(1 - p))/lam"], 0, "proved"),
        (["Exponential(lam)", "cvar", "(1 - ln(1 - alpha))/lam"], 0, "alpha is read as the level"),
        (["Exponential(lam)", "superquantile", "(1 - log(p))/lam"], 1, "the right formula is superquantile(p) = "),
        (["Exponential(lam)", "superquantile", "(n - log(1 - p))/lam", "--order", "n"], 0, "proved"),
        (["Exponential(1)", "superquantile", "<=", "1 + 1/sqrt(1 - p)"], 0, "proved"),
        (["Exponential(lam)", "mean", "1/lam"], 0, "proved"),
        (["Exponential(1)", "cdf", "1 - exp(-x)"], 1, "x = -"),
        (["Exponential(1)", "cdf", "1 - exp(-x)", "--given", "x >= 0"], 0, "proved"),
        (["Pareto(a, 1)", "superquantile", "a/(a - 1)*(1 - p)^(-1/a)", "--given", "a > 1"], 0, "proved"),
        (["Pareto(a, 1)", "superquantile", "a/(a - 1)*(1 - p)^(-1/a)"], 1, "left side is oo"),
        (["Bernoulli(p)", "superquantile", "Min(1, p/(1 - q))"], 0, "proved"),
        (["--density", "2*x", "--support", "0", "1", "quantile", "sqrt(p)", "--given", "p > 1/2"], 0, "proved"),
        (["log(x) <= x - 1", "--given", "x > 0"], 0, "proved"),
        (["log(x) < x - 1", "--given", "x > 0"], 1, "x = 1"),
        (["log(x) <= x - 1"], 3, "--given"),
        (["Exponential(1)", "cvar", "<=", "quantile"], 1, "refuted"),
        (["Exponential(lam)", "cvar", ">", "VaR"], 0, "for all lam, p with"),
        (["Exponential(lam)", "cvar", ">", "mean"], 0, "for all lam, p with"),
        (["Exponential(1)", "cvar", ">=", "cdf"], 2, "function of a point"),
        (["Exponential(1)", "cvar", "quantile + 1"], 2, "names a quantity"),
        (["Uniform(0, 1)", "quantile", "q"], 0, "q is read as the level"),
        (["Gumbel(m, b)", "mean", "m + b*gamma"], 2, "EulerGamma"),
        (["Normal(0, 1)", "cvar", "0.95", "2.0627"], 2, '--given "p = 0.95"'),
        (["Geometric(p)", "Q", "ceiling(log(1 - q)/log(1 - p))"], 3, "at p = 1, "),
        (["Normal(mean=0)"], 2, "no claim"),
        (["Normal(0, 1)"], 2, "no claim"),
        (["Normal(0, 1)", "superquantile"], 2, "one formula"),
        (["Exponential(lam)", "superquantile", "(1 - log(1 - p))/lambda"], 2, "lambda"),
        (["Exponential(1)", "superquantile", "=>", "1"], 2, "relation"),
    ],
)
def test_check(words, status, text, capsys):
    assert main(["check", *words]) == status
    captured = capsys.readouterr()
    assert text in captured.out + captured.err
    assert status == 1 or "the right formula" not in captured.out
    assert (captured.out == "") == (status == 2)
