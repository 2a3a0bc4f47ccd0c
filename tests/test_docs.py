"""Every example in the README, the pages under docs/ and the docstrings is run."""

import contextlib
import doctest
import importlib
import io
import pkgutil
import re
import shlex
from pathlib import Path

import pytest

import symrisk
from symrisk.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```", re.DOTALL | re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_python(text, names, page):
    test, report = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0), []
    failed = doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append, clear_globs=False).failed
    names.update(test.globs)
    assert not failed, "".join(report)


def run_commands(text):
    """`$ symrisk ...` must print what follows it. `$ cat FILE` shows a file: it is checked, or written if it is new."""
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        program, *arguments = shlex.split(command.replace("\\\n", " "), comments=True)
        printed = io.StringIO()
        if program == "cat":
            if not Path(arguments[0]).exists():
                Path(arguments[0]).write_text(shown, encoding="utf-8")
            printed.write(Path(arguments[0]).read_text(encoding="utf-8"))
        else:
            assert program == "symrisk", f"cannot run {command}"
            with (
                contextlib.redirect_stdout(printed),
                contextlib.redirect_stderr(printed),
                contextlib.suppress(SystemExit),
            ):
                main(arguments)
        assert doctest.OutputChecker().check_output(shown, printed.getvalue(), FLAGS), (
            f"{command}\n{printed.getvalue()}"
        )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        if kind == "pycon":
            run_python(text, names, page)
        else:
            run_commands(text)


def test_docstrings():
    found = pkgutil.walk_packages(symrisk.__path__, "symrisk.")
    modules = [importlib.import_module(info.name) for info in found if not info.name.endswith("__main__")]
    results = [doctest.testmod(module, optionflags=FLAGS) for module in modules]
    assert sum(result.attempted for result in results) > 0 == sum(result.failed for result in results)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+\.\w+|[\w./-]+/)(?:#[\w-]*)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
