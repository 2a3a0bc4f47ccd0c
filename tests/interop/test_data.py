"""Files as people save them."""

import io
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import symrisk as sr
from symrisk.interop.datafile import read_columns
from tests.cli.running import refusal, run, values

# Every form below holds the losses 1234.5, -0.25, 17 and 25000.75.
MEAN, LARGEST = "6563", "25000.75"
CLEAN = "day,loss\nmon,1234.5\ntue,-0.25\nwed,17\nthu,25000.75\n"
ALONE = "1234.5\n-0.25\n17\n25000.75\n"

FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-16, big end first": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "code page": CLEAN.replace("mon", "März").encode("cp1252"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "   "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Losses of 2024, by day\n\n" + CLEAN,
    "title from a spreadsheet": "Report;2024\n;\n" + CLEAN.replace(",", ";"),
    "comments": "# made by a script\n" + CLEAN,
    "header as a comment": "# loss\n" + ALONE,
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n , \n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "case and spaces": CLEAN.replace("day,loss", " Day , LOSS "),
    "all quoted": '"day","loss"\n"a, b","1234.5"\n"c\nd","-0.25"\n"e" ,"17"\n"f","25000.75"\n',
    "semicolons in a cell": "day,loss\na;b,1234.5\nc;d,-0.25\ne;f,17\ng;h,25000.75\n",
    "thousands": 'day,loss\na,"1,234.5"\nb,-0.25\nc,17\nd,"25,000.75"\n',
    "thousands with points": "day;loss\na;1.234,5\nb;-0,25\nc;17\nd;25.000,75\n",
    "thousands with spaces": "loss\n1\u00a0234,5\n−0,25\n17\n25 000,75\n",
    "thousands with apostrophes": "loss\n1'234.5\n-0.25\n17\n25’000.75\n",
    "one column, thousands unquoted": "loss\n1,234.5\n-0.25\n17\n25,000.75\n",
    "one column, decimal commas": "loss\n" + ALONE.replace(".", ","),
    "percent": "loss\n123450%\n-25 %\n1700%\n2500075%\n",
    "accounts": 'loss\n"$1,234.50"\n($0.25)\n$17.00\n"$25,000.75"\n',
    "exponents": "loss\n1.2345E+03\n-2.5e-1\n+17.\n2.500075D4\n",
    "full-width digits": "loss\n１２３４．５\n-0.25\n17\n25000.75\n",
}
WITHOUT_HEADER = {
    "one column": ALONE,
    "one column, decimal commas": ALONE.replace(".", ","),
    "labels": CLEAN.partition("\n")[2],
    "dates": "2024-01-02,1234.5\n2024-01-03,-0.25\n2024-01-04,17\n2024-01-05,25000.75\n",
    "German": "02.01.2024;1234,5\n03.01.2024;-0,25\n04.01.2024;17\n05.01.2024;25000,75\n",
    "title": "Losses\n\n" + CLEAN.partition("\n")[2],
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "losses.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("column", ["", "--column loss"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_law(saved, form, column):
    path = saved(FORMS[form])
    assert values(f"eval mean {column} --data", path) == [MEAN]
    assert values(f"eval quantile 0 0.5 1 {column} --data", path) == ["-0.25", "17", LARGEST]


@pytest.mark.parametrize("form", WITHOUT_HEADER)
def test_no_header(saved, form):
    assert values("eval mean --data", saved(WITHOUT_HEADER[form])) == [MEAN]


@pytest.mark.parametrize(
    ("name", "page"), [("Größe", "cp1252"), ("Größe", "cp850"), ("Убыток", "cp1251"), ("損失", "cp932")]
)
def test_a_name_is_found_in_its_code_page(saved, name, page):
    path = saved(f"n,{name}\n1,2.5\n2,3.5\n".encode(page))
    assert values("eval mean --column", name.upper(), "--data", path) == ["3"]


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("a;b\nx;1.234\ny;2.500\n", "", ["row 2", "'1.234'", "--decimal"]),
        ('a,b\nx,7\ny,"1,234"\n', "", ["row 3", "'1,234'", "--decimal"]),
        ("loss\n987\n1.234\n", "", ["row 3", "--decimal"]),
        ("1,5\n2,25\n", "", ["row 1", "--delimiter none"]),
        ("1,5\n2,25\n", "--column 1", ["row 1", "--delimiter none"]),
        ("1 500\n2 250\n", "--column 1", ["row 1", "--delimiter none"]),
        ("a;b\nx;1,5\ny;2.5\n", "", ["row 3", "'2.5'", "comma"]),
        ("loss\n1\n\nabc\n2\n", "", ["row 4", "'abc' is not a number"]),
        ("loss\nabc\n1\n2\n", "--column loss", ["row 2", "'abc'"]),
        ("loss\nabout 3\n1\n2\n", "", ["row 2", "--header"]),
        ("1O5\n1\n2\n", "", ["row 1", "'1O5'"]),
        ("loss\nn/a\n1\n", "", ["row 2", "--skip-missing"]),
        ("loss\n1\n#DIV/0!\n", "", ["row 3"]),
        ("loss\n1\ninf\n", "", ["row 3", "finite"]),
        ("loss\n1\n1e999999999\n", "", ["row 3", "4000 digits"]),
        ("loss\n$1\n€2\n", "", ["row 3", "another unit"]),
        ("a,b\nx,1\ny,\n", "", ["row 3", "column 'b'", "empty"]),
        ("a,b\nx,1\ny\n", "", ["row 3", "empty"]),
        ("a,b\nx,1\ny,1,234.5\nz,2\n", "", ["row 3", "3 cells"]),
        ('a,b\nx,1\n"y,2\nz,3\n', "", ["row 3", "never closed"]),
        ("a,b\nx,1\ny,2\nTotal,3\n", "", ["row 4", "summary"]),
        ("a,b\nx,1\ny,2\nTotal,3\nSource: me,\n", "--skip-missing", ["row 4", "summary"]),
        ("a,b\nx,1\ny,2\nTotal,3\nCount,2\n", "", ["row 4", "summary"]),
        ("a,b\nx,1\ny,2\nTotal losses,3\n", "", ["row 4", "summary"]),
        ("a,b\nTotal,3\nx,1\ny,2\n", "", ["row 2", "summary"]),
        ("a,b\nx,1\ny,2\nSubtotal,3\nz,5\nw,1\nSubtotal,6\n", "", ["row 4", "summary"]),
        ("a,b\nx,4\ny,6\n,10\n", "", ["row 4", "no label"]),
        ("id,loss\n1,1.5k\n2,2.5k\n3,4k\n", "", ["'id', 'loss'", "--column"]),
        ("year,loss\n2020,1 Mio\n2021,2 Mio\n", "", ["'year', 'loss'", "--column"]),
        ("year,loss\n2020,\n2021,\n", "", ["no values in column 'loss'"]),
        ("[1, 5, 30]", "", ["one row", "each line"]),
        ("c(1, 5, 30)", "", ["one row", "each line"]),
        ("1.5,2.5,3.5,4.5", "", ["one row", "each line"]),
        ("2020-01-01,\n2020-01-02,0.02\n2020-01-03,0.04\n", "", ["row 1", "--skip-missing"]),
        ("2020-01-01,none yet\n2020-01-02,0.02\n2020-01-03,0.04\n", "", ["row 1", "not a number"]),
        ("name,2020\nA,1.5\nB,2.5\n", "", ["row 1", "year", "--header"]),
        (",0\n0,1.5\n1,2.5\n", "--column 2", ["row 1", "--header"]),
        ("a,b\n1,2\n", "", ["'a', 'b'", "--column"]),
        ("a,loss\n1,2\n", "--column los", ["did you mean loss?"]),
        ("a,a\n1,2\n", "--column a", ["columns 1 and 2"]),
        ("a,w\n1,2\n2,-1\n", "--weights w", ["row 3", "at least 0"]),
        ("a,w\n1,0\n", "--weights w", ["not all be 0"]),
        ("", "", ["no rows"]),
        ("loss\n", "", ["no rows"]),
        (b"PK\x03\x04", "", ["save it as CSV"]),
        ("n,Größe\n1,2\n".encode("cp1252"), "--column Ωμέγα", ["--encoding"]),
        ("1\n", "--encoding klingon", ["not an encoding"]),
        ("1\n", "--decimal x", ["point or comma"]),
    ],
)
def test_what_is_unclear_names_its_row_and_the_remedy(saved, content, options, expected):
    message = refusal(f"eval mean {options} --data", saved(content))
    assert [part for part in expected if part not in message] == []


@pytest.mark.parametrize(
    ("content", "options", "mean"),
    [
        ("a;b\nx;1.234\ny;2.500\n", "--decimal comma", "1867"),
        ("a;b\nx;1.234\ny;2.500\n", "--decimal point", "1.867"),
        ("a;b\n0,5;1.234\n0,5;2.500\n", "--column b", "1867"),
        ("a,b\nx,1.234\ny,2\n", "", "1.617"),
        ("1,5\n2,25\n", "--delimiter none", "1.875"),
        ("1,5\n2,25\n", "--decimal comma", "1.875"),
        ("1,5\n2,25\n", "--delimiter comma --column 1", "1.5"),
        ("1,5\n2,25\n", "--column 2", "15"),
        ("1,3\n5,1\n", "--weights 2", "2"),
        ("0,5 1,5\n0,5 2,5\n", "--column 2", "2"),
        (",0\n0,1.5\n1,2.5\n", "--column 0", "2"),
        (",0\n0,1.5\n1,2.5\n", "--column 2 --header 1", "2"),
        ("day,2023,2024\nmon,1,3\ntue,2,5\n", "--column 2024", "4"),
        ("#,loss\n1,3\n2,5\n", "--column loss", "4"),
        ("id,loss\n#1,3\n#2,5\n", "", "4"),
        ("Net Loss,w\n1,3\n5,1\n", "--column net_loss --weights W --gains", "-2"),
        ("0.1\n0.2\n0.3000000000000000000000000000000000000003\n", "--digits 50", "0.2" + "0" * 38 + "1"),
    ],
)
def test_options_settle_it(saved, content, options, mean):
    assert values(f"eval mean {options} --data", saved(content)) == [mean]


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        ("Report\nloss\n1\n3\n", "", "row 1 is taken as a title"),
        ("loss\n1\n\n3\n", "", "row 3 is empty"),
        ('loss\n""\n1\n3\n', "", "row 2 is empty"),
        ("loss\n1\n# 7\n3\n", "", "row 3 is taken as a comment"),
        ("a,b\nx,1\ny,NA\nz,3\n", "--skip-missing --column b", "2 of 3 rows are used"),
        ("a,b\nx,1\ny,3\n", "", "taken from column 'b'"),
        ("A,\nB,1\nC,3\n", "--column 2", "row 1 is taken as a title"),
        ("1 Mio\n1\n3\n", "", "'1 Mio', is taken as the header"),
        ("2000\n-1996\n", "", "may be a year"),
        ("a,b\nx,3\ntotal loss,1\ny,2\n", "--column b", "row 3: 'total loss' may be a summary"),
        ("1\n1\n2\n4\n", "", "row 4: 4 is the sum"),
        ("1.5,2,3.5\n", "--column 2", "the one value 2"),
        ("loss\n1.500\n2.500\n", "", "read as a decimal point"),
        ("loss\n100%\n3\n", "", "no percent sign"),
    ],
)
def test_nothing_is_dropped_or_guessed_silently(saved, content, options, note):
    status, out, err = run(f"eval mean {options} --data", saved(content))
    assert (status, out) == (0, "mean() = 2  (exact)\n")
    assert err.startswith("symrisk: warning: ") and note in err and err.count("\n") == 1


@pytest.mark.parametrize(
    "content",
    [
        "a,b\ngood,1\naverage,2\naverage,2\npoor,3\n",
        "a,b\ntotal,1\ntotal,3\n",
        "b\n1\n2\n3\n",
        "a,b\nSummer,1\nMaxwell,3\n",
    ],
)
def test_ordinary_rows_are_not_taken_for_totals(saved, content):
    assert run("eval mean --column b --data", saved(content)) == (0, "mean() = 2  (exact)\n", "")


def test_standard_input_and_the_calculus(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert values("eval --data - '2*data.clip(low=0, high=100)' mean") == ["108.5"]


def test_a_missing_file(tmp_path):
    assert "cannot read" in refusal("eval mean --data", tmp_path / "none.csv")


def test_a_large_weighted_sample_against_a_plain_sum(saved):
    generator = random.Random(1)
    rows = [(Decimal(generator.randrange(-9999, 9999)) / 100, generator.randrange(4)) for _ in range(5000)]
    path = saved("gain;w\n" + "".join(f"{value};{weight}\n" for value, weight in rows).replace(".", ","))
    losses = sorted(-Fraction(value) for value, weight in rows for _ in range(weight))
    tail = sum(losses[-500:]) / 500
    assert values(f"eval cvar 1-500/{len(losses)} --gains --weights w --data", path) == [str(sr.evaluate(tail))]


def test_special_values_for_other_readers(saved):
    table = read_columns(saved("p,value\n0.5,0x1.8p1\n0.9,-Inf\n1,NaN\n"))
    assert list(map(str, table.numbers(table.find("value"), special=True))) == ["3", "-Infinity", "NaN"]


@pytest.mark.parametrize("copies", [1, 100])
@pytest.mark.parametrize("wrap", [np.array, pd.Series])
def test_arrays_and_series(wrap, copies):
    for kind in ("float16", "float32", "float64"):
        assert sr.Empirical(wrap([0.1, 0.7] * copies, dtype=kind)).mean() == sp.Rational(2, 5)
    for kind in ("int8", "uint64"):
        X = sr.Empirical(wrap([100, 127] * copies, dtype=kind), weights=wrap([2, 1] * copies, dtype=kind))
        assert X.mean() == 109


def test_a_series_keeps_its_values_and_not_its_index():
    assert sr.Empirical(pd.Series([1, 2, 6], index=[9, 8, 7], dtype="Int64")).mean() == 3
    for series in (pd.Series([1.0, None]), pd.Series([1, None], dtype="Int64"), pd.Series([1, None], dtype="Float32")):
        with pytest.raises(sr.InvalidInputError, match="value 2"):
            sr.Empirical(series)
