"""Tables hold the right values at the right points, and their files are exact, stable and safe."""

import csv
import io
import json
import math
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
import sympy as sp

import symrisk as sr
from symrisk.distribution.names import QUANTITIES
from symrisk.reference import progress
from symrisk.reference.numerals import read, written

FIXTURES = Path(__file__).parent / "tables"
x, a = sp.Symbol("x"), sp.Symbol("a", positive=True)
MIXED = sr.mixture([("1/2", sr.Exponential(2)), ("1/4", sr.PointMass(1)), ("1/4", sr.Uniform(-3, -2))])


@pytest.mark.parametrize("name", QUANTITIES)
def test_every_quantity_gives_what_its_method_gives(name):
    X = sr.Exponential(2).clip("1/10", 3)
    many = [Fraction(k, 120) for k in range(121)] if QUANTITIES[name].argument else None
    for row in (*sr.table(X, name, digits=20), *sr.table(X, name, many, digits=20)[::6]):
        value = sr.evaluate(getattr(X, name)(*filter(None, [row.point])), 20)
        assert (row.value, float(row)) == (str(value).replace("oo", "inf"), float(value))


def test_many_levels_against_mpmath():
    made = sr.table(sr.Normal(0, 1), "CVaR", [Fraction(k, 25) for k in range(1, 25)], digits=50)
    with mpmath.workdps(70):
        for k, row in enumerate(made, 1):
            p = mpmath.mpf(k) / 25
            expected = mpmath.npdf(mpmath.sqrt(2) * mpmath.erfinv(2 * p - 1)) / (1 - p)
            assert (row.value, row.guarantee) == (mpmath.nstr(expected, 50, strip_zeros=False), "certified")


def test_default_points_are_the_hard_ones():
    points = [Fraction(row.point) for row in sr.table(MIXED, "cdf")]
    assert points == sorted(set(points)) and points[-1] > 340
    for knot in (-3, -2, 0, 1):
        k = points.index(knot)
        assert knot - Fraction(1, 10**13) < points[k - 1] and points[k + 1] < knot + Fraction(1, 10**13)
    levels = [row.point for row in sr.table(sr.Discrete({0: "1/3", 1: "2/3"}), "quantile")]
    assert {"0", "1e-300", "1/3", "0.95", "0." + "9" * 300, "1"} <= set(levels)
    doubles = {float(row.point) for row in sr.table(MIXED, "quantile", inputs="binary64")}
    assert {5e-324, 0.25, math.nextafter(0.25, 0), math.nextafter(0.25, 1), 1 - 2**-53} <= doubles


@pytest.mark.parametrize("X", [sr.Poisson(3), sr.Empirical(range(5000))], ids=["lattice", "sample"])
def test_default_points_of_many_atoms_are_few_and_straddle_jumps(X):
    values = {Fraction(row.point): row.value for row in sr.table(X, "cdf", inputs="binary64", digits=5)}
    below = {point: Fraction(repr(math.nextafter(point, -1))) for point in values if point.denominator == 1}
    assert len(values) < 150 and sum(values[before] != values[k] for k, before in below.items() if before in values) > 5


def test_binary64_is_the_truth_at_the_doubles():
    (row,) = sr.table(sr.Exponential("0.1"), "quantile", ["0.95"], inputs="binary64")
    with mpmath.workdps(50):
        expected = -mpmath.log(1 - mpmath.mpf(0.95)) / mpmath.mpf(0.1)
        assert (row.point, row.value, row.value_hex) == (
            "0.95",
            mpmath.nstr(expected, 30, strip_zeros=False),
            float(expected).hex(),
        )
    assert row.value != sr.table(sr.Exponential("0.1"), "quantile", ["0.95"])[0].value


def test_binary64_rounds_values_and_rescales_probabilities():
    tenth, rest = Fraction(0.1), Fraction(0.9)
    (row,) = sr.table(sr.Discrete({0: "0.1", "0.3": "0.9"}), "mean", inputs="binary64")
    assert abs(Fraction(row.value) - Fraction(0.3) * rest / (tenth + rest)) < 1e-30
    data = [k / 10 for k in range(100)]
    (row,) = sr.table(sr.Empirical(data), "mean", inputs="binary64")
    assert abs(Fraction(row.value) - sum(map(Fraction, data)) / 100) < 1e-29


def test_a_grid_with_infinite_and_undefined_values():
    made = sr.table(sr.StudentT("n", "m"), "variance", grid={"n": [1, 2, 4], "m": [0, "1/3"]})
    assert [(row.parameters, row.value) for row in made][::2] == [
        (("1", "0"), "nan"),
        (("2", "0"), "inf"),
        (("4", "0"), "2"),
    ]
    assert made[0].guarantee == "undefined" and made[1].parameters == ("1", "1/3")
    with pytest.raises(sr.UndefinedError):
        sr.table(sr.Cauchy(), "mean")


def test_tails():
    (row,) = sr.table(sr.Pareto(2), "superquantile", "1e-300", tail=True, order=2)
    assert (row.point, row.value) == ("1e-300", "4e+150")


@pytest.mark.parametrize("form", ["json", "csv"])
@pytest.mark.parametrize(
    ("X", "grid"),
    [
        (-MIXED, None),
        (3 - sr.Gamma(a, "pi").truncate(high=7) / 2, {a: ["1/3", "sqrt(2)"]}),
        (sr.Distribution.from_density("a*x**(a - 1)", "x", (0, 1), given="a > 0"), {"a": [2]}),
        (sr.Distribution.from_cdf(sp.Piecewise((0, x < 0), (x, x < 1), (1, True)), x).transform(x**2, x), None),
        (sr.Exponential("lambda").assuming("lambda > 1"), {"lambda": [2]}),
        (sr.independent_sum(sr.Normal(), sr.Normal()), None),
        (sr.Empirical([1, 2], weights=[1, "1/3"]), None),
        (sr.Empirical([k / 7 for k in range(30_000)] + [1.0]), None),
        (sr.Empirical([Fraction(k, 3) for k in range(100)], weights=range(1, 101)), None),
    ],
    ids=range(9),
)
def test_a_file_loads_without_loss(X, grid, form, tmp_path):
    made = sr.table(X, "cdf", ["-oo", "-1/3", "-sqrt(2)", "0.75"], grid=grid)
    getattr(made, f"to_{form}")(tmp_path / "t")
    loaded = sr.load_table(tmp_path / "t")
    assert loaded == made == pickle.loads(pickle.dumps(made)) and hash(loaded) == hash(made)
    assert loaded.law() == X


@pytest.mark.parametrize(
    "number", ["0", "-12.5", "1e-300", "1e+22", "0.0001", "-1/3", "1." + "3" * 5000, "1200"], ids=len
)
def test_numbers_are_written_exactly(number):
    exact = Fraction(number) if "/" in number else Fraction(Decimal(number))
    assert written(exact) == number and read(number) == sp.Rational(exact.numerator, exact.denominator)


@pytest.mark.parametrize("form", ["json", "csv"])
def test_files_of_version_1_stay_loadable(form):
    gamma, mixed, sample = (sr.load_table(FIXTURES / f"{name}.v1.{form}") for name in ("gamma", "mixed", "sample"))
    assert (gamma.distribution, gamma.inputs, gamma.parameters, gamma.digits) == ("Gamma(a, 2)", "binary64", ("a",), 20)
    assert (gamma[4].parameters, gamma[4].point, gamma[5].value) == (("2.5",), "0.95", "inf")
    assert [(row.point, row.value) for row in mixed][::3] == [("-6", "0"), ("-log(2)", "0.666666666667")]
    assert mixed.options == (("side", "left"),) and mixed.law().cdf(-5) == 2 * sp.exp(-5) / 3
    assert (sample.argument, sample[0].value, sample.law().mean()) == ("tail", "17.25", sp.Rational(2419, 284))
    for table, name in ((gamma, "gamma"), (mixed, "mixed"), (sample, "sample")):
        assert getattr(table, f"to_{form}")() == (FIXTURES / f"{name}.v1.{form}").read_text()


@pytest.mark.parametrize(
    ("form", "change", "message"),
    [
        ("json", lambda t: t.replace('"format_version": 1', '"format_version": 2'), "version 2.*upgrade"),
        ("csv", lambda t: t.replace("format_version: 1", "format_version: 2"), "version 2.*upgrade"),
        ("json", lambda t: t[:-30], "damaged"),
        ("csv", lambda t: t[: t.rindex("\n", 0, -1) + 1], "5 rows, and says that it has 6"),
        ("csv", lambda t: t[:-12], "row 6 has"),
        ("json", lambda t: t.replace('"value": "inf"', '"value": 1.5'), "in row 3 the value cannot be 1.5"),
        ("json", lambda t: t.replace('"digits"', '"places"'), "digits is missing"),
        ("csv", lambda t: "p,value\n0.5,1\n", "not a table that symrisk wrote"),
        ("json", lambda t: "", "not a table that symrisk wrote"),
    ],
)
def test_a_bad_file_is_refused(form, change, message, tmp_path):
    (tmp_path / "t").write_text(change((FIXTURES / f"gamma.v1.{form}").read_text()))
    with pytest.raises(sr.InvalidInputError, match=message):
        sr.load_table(tmp_path / "t")


def test_other_line_ends_marks_and_new_keys_change_nothing(tmp_path):
    text = (FIXTURES / "gamma.v1.csv").read_text()
    (tmp_path / "t").write_bytes(('# later: "key"\n' + text).replace("\n", "\r\n").encode("utf-16"))
    assert sr.load_table(tmp_path / "t") == sr.load_table(FIXTURES / "gamma.v1.json")


@pytest.mark.parametrize(
    "node", [{"call": "open", "arguments": ["1"]}, {"call": "Normal", "arguments": ["open('f', 'w')"]}]
)
def test_text_in_a_file_is_not_run(node, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t").write_text(json.dumps(json.loads((FIXTURES / "gamma.v1.json").read_text()) | {"definition": node}))
    loaded = sr.load_table("t")
    with pytest.raises(sr.InvalidInputError):
        loaded.law()
    assert os.listdir() == ["t"]


def test_no_cell_is_a_formula_in_a_spreadsheet(tmp_path):
    odd = sp.Symbol("=1+1,=2;@x, +y")
    made = sr.table(-sr.Normal(odd, 1), "quantile", [0, "1/3"], grid={odd: ["-1/3", "-pi"]})
    for delimiter in ",;":
        for cell in (cell for row in csv.reader(io.StringIO(made.to_csv()), delimiter=delimiter) for cell in row):
            assert not cell.lstrip().startswith(("=", "+", "@"))
            assert not cell.startswith("-") or math.isfinite(float(cell))
    made.to_csv(tmp_path / "t.csv")
    assert sr.load_table(tmp_path / "t.csv") == made
    row = list(csv.reader(io.StringIO(made.to_csv())))[-2]
    assert float(row[2]) == float.fromhex(row[3]) == -math.inf


def test_the_bytes_depend_on_neither_the_hash_seed_nor_the_workers():
    law = "mixture([(1/2, Exponential(a).clip(high=b)), (1/2, PointMass(2))])"
    command = [sys.executable, "-m", "symrisk", "table", law, "cvar", "--grid", "a=1,2", "--grid", "b=3"]
    runs = [
        subprocess.run(
            [*command, "--jobs", n],
            env=os.environ | {"PYTHONHASHSEED": n},
            capture_output=True,
            check=True,
            cwd=FIXTURES.parents[2],
        )
        for n in "12"
    ]
    X = sr.mixture([("1/2", sr.Exponential("a").clip(high="b")), ("1/2", sr.PointMass(2))])
    with ThreadPoolExecutor(2) as pool:
        text = sr.table(X, "cvar", grid={"a": [1, 2], "b": [3]}, executor=pool).to_csv()
    assert runs[0].stdout == runs[1].stdout == text.encode() and not runs[0].stderr


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file(failure, tmp_path, monkeypatch):
    def fail(_):
        raise failure

    (tmp_path / "t.json").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        sr.table(sr.Uniform(), "mean").to_json(tmp_path / "t.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("t.json", "old")]


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_DELAY", 0)
    sr.table(sr.Uniform(), "cdf", range(16))
    assert ("8/16 values" in stream.getvalue()) if terminal else not stream.getvalue()


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((sr.Normal(), "cvar", [0.5, 95]), {}, "from 0 to 1, not 95"),
        ((sr.Normal(), "cvar", []), {}, "empty"),
        ((sr.Normal(), "cdf", [math.nan]), {}, "NaN"),
        ((sr.Normal(), "cdf", ["1e400"]), {"inputs": "binary64"}, "range of doubles"),
        ((sr.Normal(), "mean", [1]), {}, "no points"),
        ((sr.Normal(), "cdf"), {"inputs": "float"}, "binary64"),
        ((sr.Normal(), "cdf"), {"digits": 0}, "digits"),
        ((sr.Normal(), "cdf"), {"jobs": 0}, "jobs"),
        ((sr.Normal(), "cdf"), {"grid": {"a": [1]}}, "each parameter"),
        ((sr.Gamma("a"), "cdf"), {}, "needed for a"),
        ((sr.Gamma("a"), "cdf"), {"grid": {"a": [1, -1]}}, "must be positive"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(sr.InvalidInputError, match=message):
        sr.table(*arguments, **options)


def test_a_parameter_with_the_name_of_a_function_is_read_back():
    X = sr.Uniform(0, "gamma(gamma)")
    assert sr.table(X, "mean", grid={"gamma": [3]}).law() == X
