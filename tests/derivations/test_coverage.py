"""Nothing is missing from the table, and the files keep to the public API."""

import ast
import re
from pathlib import Path

import pytest

import derivations
import symrisk as sr
from derivations.runner.command import PAGE, TOPICS, page_of
from derivations.runner.pages import DEFINITION, FALSE

FOLDER = Path(derivations.__file__).parent
STATEMENTS = [statement for topic in TOPICS for statement in page_of(topic).statements]
LAST_NUMBER = {1: 12, 2: 27, 3: 36, 4: 15}
PARTS = {3: "ab", 4: "abcde", 9: "abc"}
SLIPS = [
    *("(1.3)", "before (1.4)", "after (1.5)", "(1.7)", "(2.22)", "after (3.11)", '(3.22): "increasing"'),
    *("(3.22): the inequality", "proof of Theorem 3(a)", "Theorem 4(d)", "Theorem 4(e)", "after Theorem 4"),
    *("before Theorem 5", "(3.35)", "after (4.5)", "(4.6)", "after (4.6)", "(4.8)", "proof of Theorem 9"),
    *("note, before (11)", "note (13), second line", "note (13), (14)", "note (16), (17), (18)", "note (20)"),
    *("note (21)", "note (24)", "note, after (24)", "note, last paragraph", "Manuscript"),
]
CORRECTED_TOGETHER = {
    "Theorem 4(d), (e)": ["Theorem 4(d)", "Theorem 4(e)", "after Theorem 4", "note, last paragraph"],
    "Theorem 7, (4.8)": ["(4.8)"],
    "note (13), (14), (16), (17), (18)": ["note (13), (14)", "note (16), (17), (18)"],
    "note (24)": ["note (24)", "note, after (24)"],
}


def places(remark):
    return [statement.where for statement in STATEMENTS if statement.remark == remark]


def numbers(pattern):
    """Those that have a row of their own: a remark before or after a number does not count."""
    own = [s.where for s in STATEMENTS if s.expected != FALSE and not re.search("before|after|proof", s.where)]
    return {number for where in own for number in re.findall(pattern, where)}


def test_every_number_of_the_paper_has_a_row():
    expected = {f"{section}.{n}" for section, last in LAST_NUMBER.items() for n in range(1, last + 1)}
    assert numbers(r"\((\d\.\d+)\)") == expected


def test_every_number_of_the_note_has_a_row():
    assert numbers(r"\((\d+)\)") == {str(n) for n in range(1, 31)}


def test_every_theorem_is_checked():
    checked = [s.where for s in STATEMENTS if s.expected not in (FALSE, DEFINITION) and s.remark != "an addition"]
    for name in ("Corollary", "Example"):
        assert any(where.startswith(name) for where in checked)
    for number in range(1, 10):
        rows = [where for where in checked if where.startswith(f"Theorem {number}")]
        assert rows
        assert "".join(re.findall(r"\(([a-e])\)", " ".join(rows))) == PARTS.get(number, "")


def test_every_slip_is_refuted_and_corrected():
    assert sorted(places("as printed")) == sorted(SLIPS)
    mended = [slip for where in places("corrected") for slip in CORRECTED_TOGETHER.get(where, [where])]
    assert sorted(mended) == sorted(SLIPS)
    assert sorted(places("an addition")) == ["(3.33)", "(4.10), (4.11)", "Theorem 3(b)", "Theorem 7", "Theorem 9"]


def test_every_file_is_run():
    assert {path.stem for path in FOLDER.glob("*.py")} - {"__init__", "__main__", "instances", "routes"} == set(TOPICS)


@pytest.mark.parametrize("path", sorted(FOLDER.rglob("*.py")), ids=lambda path: str(path.relative_to(FOLDER)))
def test_only_the_public_api_is_used(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.module.startswith("symrisk")
        elif isinstance(node, ast.Import):
            assert not any(alias.name.startswith("symrisk.") for alias in node.names)
        elif isinstance(node, ast.Attribute):
            assert not re.match("_[^_]", node.attr)
            assert getattr(node.value, "id", None) != "sr" or node.attr in sr.__all__


def test_formulas_cannot_break_a_table_on_github():
    for statement in STATEMENTS:
        assert not re.search(r"[|<>`$\n]|\\\\|\\operatorname", statement.formula), statement.title
        bare = re.sub(r"\\[{}]", "", statement.formula)
        assert bare.count("{") == bare.count("}"), statement.title
    for table in re.findall(r"(?:^\|.*\n)+", PAGE.read_text("utf-8"), re.MULTILINE):
        assert len({len(re.findall(r"(?<!\\)\|", line)) for line in table.splitlines()}) == 1
