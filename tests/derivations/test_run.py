"""One full run of the derivations, and runs that must fail."""

import re

import pytest
import sympy as sp

import symrisk as sr
from derivations.runner import command
from derivations.runner.command import PAGE, TOPICS, main, page_of


def test_every_verdict_is_expected_and_the_page_is_current(tmp_path, capsys):
    """These are one test, so that the run is made once however the tests are spread over workers."""
    status = main(["--page", str(page := tmp_path / "paper.md")])
    table, progress = capsys.readouterr()
    assert re.findall(r".*NOT AS EXPECTED.*(?:\n {8}.*)*", table) == []
    assert status == 0
    count = sum(len(page_of(topic).statements) for topic in TOPICS)
    assert f"{count} of {count} verdicts are as expected" in table
    assert re.findall(r"\[\d+/\d+\] (\w+)", progress) == list(TOPICS)
    assert page.read_text("utf-8") == PAGE.read_text("utf-8"), "run python -m derivations"


@pytest.fixture
def spoiled(monkeypatch):
    right = sr.Distribution.superquantile
    monkeypatch.setattr(
        sr.Distribution, "superquantile", lambda *args, **options: right(*args, **options) + sp.Rational(1, 10**20)
    )


@pytest.mark.parametrize("topic", ["portfolio", "referee"])
def test_a_superquantile_spoiled_by_1e_20_fails(spoiled, topic, capsys):
    assert main([topic]) == 1
    assert "NOT AS EXPECTED (holds): false as printed" in capsys.readouterr().out


def test_a_failed_run_leaves_the_page_alone(spoiled, monkeypatch, tmp_path):
    monkeypatch.setattr(command, "TOPICS", ["referee"])
    (page := tmp_path / "paper.md").write_text("as it was")
    assert main(["--page", str(page)]) == 1
    assert page.read_text() == "as it was"


def test_named_topics_run_alone_and_write_no_page(tmp_path, capsys):
    assert main(["derivations/referee.py", "--page", str(tmp_path / "paper.md")]) == 0
    assert "3 of 3 verdicts" in capsys.readouterr().out
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["quantile"], "no derivation named 'quantile'"), (["--page", "no/such/folder.md"], "a folder that exists")],
)
def test_bad_arguments(arguments, message, capsys):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == 2
    assert message in capsys.readouterr().err
