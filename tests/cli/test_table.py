"""`symrisk table`."""

from pathlib import Path

import pytest

import symrisk as sr
from symrisk.cli import main


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_ranges_and_a_grid_go_to_standard_output(capsys):
    assert main(["table", "Uniform(0, b)", "CVaR", "0:1:1/2", "95%", "--grid", "b=2,4"]) == 0
    out, err = capsys.readouterr()
    rows = [line.split(",")[:3] for line in out.splitlines() if not line.startswith("#")]
    assert rows[:3] == [["param_b", "p", "value"], ["2", "0", "1"], ["2", "0.5", "1.5"]]
    assert rows[-1] == ["4", "0.95", "3.9"] and len(rows) == 9 and not err


@pytest.mark.parametrize(("name", "first"), [("t.json", "{"), ("T.CSV", "#")])
def test_the_name_of_the_file_chooses_the_format(name, first, capsys):
    assert main(["table", "Gamma(5/2, 2)", "superquantile", "--inputs", "binary64", "-o", name]) == 0
    assert Path(name).read_text()[0] == first and not capsys.readouterr().out
    assert sr.load_table(name) == sr.table(sr.Gamma("5/2", 2), "superquantile", inputs="binary64")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("Normal() cvar 0.5 95 -o old.csv", "from 0 to 1"),
        ("Normal() cvar 0,95 -o old.csv", "not one point"),
        ("Normal() cvar 1:0:0.1 -o old.csv", "FIRST:LAST:STEP"),
        ("Gamma(a) cvar -o old.csv", "--grid a="),
        ("Gamma(a) cvar --grid a -o old.csv", "NAME=VALUES"),
        ("Normal() cvar -o absent/t.csv", "no folder absent"),
        ("Normal() cvar -o t.txt", "--format"),
        ("--data old.csv cvar -o old.csv", "file of data"),
    ],
)
def test_bad_input_leaves_the_old_file(words, message, capsys):
    Path("old.csv").write_text("1\n2\n")
    assert main(["table", *words.split()]) == 2
    assert message in capsys.readouterr().err and Path("old.csv").read_text() == "1\n2\n"


def test_an_interrupted_run_leaves_the_old_file(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    Path("old.csv").write_text("old")
    monkeypatch.setattr("symrisk.reference.truth.value_at", interrupt)
    assert main(["table", "Normal()", "cvar", "-o", "old.csv"]) == 130
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_a_level_that_rounds_to_one_is_reported(capsys):
    assert main(["table", "Uniform(0, 1)", "Q", "1-1e-20", "1", "--inputs", "binary64"]) == 0
    assert capsys.readouterr().err.count("--tail") == 1
