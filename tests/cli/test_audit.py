"""`symrisk audit`."""

import json
from pathlib import Path

import pytest

from symrisk.cli import main

UNIFORM = ["audit", "Uniform(0, 1)", "superquantile", "theirs.csv"]


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "data",
    [
        b"p,value\n0.5,0.75\n0.25,0.625\n",
        b"0.5 0.75\n0.25 0.625\n",
        b"0x1p-1,0x1.8p-1\n0x1p-2,0X1.4P-1\n",
        b'"","level","ES"\n"1",0.5,0.75\n"2",0.25,0.625\n',
        b"CVaR,P\r\n7.5E-01,50%\r\n\r\n6.25E-01,25%\r\n",
        "Niveau;Wert\n0,5;0,75\n0,25;0,625\n".encode("utf-16"),
    ],
)
def test_files_of_any_origin_give_one_result(data, capsys):
    Path("theirs.csv").write_bytes(data)
    assert main([*UNIFORM, "--tolerance", "0", "--format", "json"]) == 0
    findings = json.loads(capsys.readouterr().out)["findings"]
    assert [(f["point"], f["got"], f["ulps"]) for f in findings] == [(0.5, 0.75, 0), (0.25, 0.625, 0)]


@pytest.mark.parametrize(
    ("cell", "problem"),
    [(cell, None) for cell in ("inf", "Inf", "+Infinity", "1.#INF", "1.#INF00e+000", "∞")]
    + [(cell, "NaN") for cell in ("nan", "-nan(ind)", "NaN", "NA", "1.#QNAN", "-1.#IND00")],
)
def test_spellings_of_infinity_and_nan(cell, problem, capsys):
    Path("theirs.csv").write_text(f"p,value\n0.5,0.6931471805599453\n1,{cell}\n", encoding="utf-8")
    assert main(["audit", "Exponential(1)", "VaR", "theirs.csv", "--format", "json"]) == bool(problem)
    assert json.loads(capsys.readouterr().out)["findings"][1]["problem"] == problem


def test_the_tolerance_sets_the_status(capsys):
    Path("theirs.csv").write_text(f"0.5,{0.75 + 4 * 2**-53!r}\n")
    assert [main([*UNIFORM, *more]) for more in ([], ["--tolerance", "4"], ["--tolerance", "3"])] == [0, 0, 1]
    assert capsys.readouterr().out.endswith("FAILED: 1 of 1 not within 3 ulps\n")


def test_a_table_is_the_truth_and_a_slip_is_named(capsys):
    words = ["Uniform(0, b)", "cvar", "0.25", "--grid", "b=2", "--inputs", "binary64", "-o", "t.json"]
    assert main(["table", *words]) == 0
    Path("theirs.csv").write_text("b,p,value\n2,0.25,1.75\n4,0.125,3.75\n")
    assert main(["audit", "--table", "t.json", "theirs.csv"]) == 1
    assert "p for 1 - p" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p,value\n0.5,1\n95,1\n", "row 3: the level p must be from 0 to 1"),
        ("p,value\n0.5,1\n0.6,1\n0.7,one\n", "row 4"),
        ("p,value\n0.5,1\nnan,1\n", "row 3"),
        ("a,b,c\n1,2,3\n", "--points and --values"),
        ("tail,value\n0.1,1\n", "--tail"),
        ("", "no rows"),
    ],
)
def test_bad_files(text, message, capsys):
    Path("theirs.csv").write_text(text)
    assert main(UNIFORM) == 2
    assert message in capsys.readouterr().err


def test_hints(capsys):
    Path("theirs.csv").write_text("0.5,8.5\n")
    assert main(UNIFORM) == 0 and "unless --tolerance" in capsys.readouterr().err
    assert main([*UNIFORM[:-1], "t.json"]) == 2 and "--table" in capsys.readouterr().err
