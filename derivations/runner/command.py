"""Run the derivations, print the verdicts, and after a full run write the page."""

import argparse
import importlib
import shutil
import sys
import textwrap
import time
from collections.abc import Sequence
from pathlib import Path

from derivations.runner.markdown import markdown
from derivations.runner.pages import Page, Row

TOPICS = """
    quantiles superquantiles coherency relations conjugates set_convergence expectations superexpectations duality
    estimates convergence moments densities minimisation superdistributions dominance comonotonicity
    note_curves note_quantiles note_risk ladder reliability portfolio insurance referee
""".split()  # noqa: SIM905
PAGE = Path(__file__).parents[2] / "docs" / "paper.md"


def page_of(topic: str) -> Page:
    return importlib.import_module(f"derivations.{topic}").page


def _run(topic: str, place: str) -> list[Row]:
    print(f"[{place}] {topic} ", end="", file=sys.stderr, flush=True)
    start, rows = time.perf_counter(), []
    for statement in page_of(topic).statements:
        rows.append(row := statement.run())
        print("." if row.as_expected else "F", end="", file=sys.stderr, flush=True)
    print(f" {time.perf_counter() - start:.1f} s", file=sys.stderr)
    return rows


def _print_table(results: dict[str, list[Row]]) -> None:
    left = max(len(row.statement.title) for rows in results.values() for row in rows) + 4
    width = max(shutil.get_terminal_size((120, 24)).columns, left + 40)
    for topic, rows in results.items():
        print(f"\n{topic}: {page_of(topic).title}")
        for row in rows:
            verdict = row.verdict if row.as_expected else f"NOT AS EXPECTED ({row.statement.expected}): {row.verdict}"
            print(textwrap.fill(f"  {row.statement.title}".ljust(left) + verdict, width, subsequent_indent=" " * left))


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status 0 if every verdict is the expected one, 1 if not, and 2 for bad arguments."""
    parser = argparse.ArgumentParser(prog="python -m derivations", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"all by default: {', '.join(TOPICS)}")
    parser.add_argument("--page", type=Path, default=PAGE, help="where a full run writes the page (docs/paper.md)")
    options = parser.parse_args(arguments)
    topics = list(dict.fromkeys(Path(name).stem.lower() for name in options.names)) or TOPICS
    if unknown := [topic for topic in topics if topic not in TOPICS]:
        parser.error(f"there is no derivation named {unknown[0]!r}; choose from {', '.join(TOPICS)}")
    if not options.names and (options.page.is_dir() or not options.page.parent.is_dir()):
        parser.error(f"the page must be a file in a folder that exists, and {options.page} is not")

    results = {topic: _run(topic, f"{count}/{len(topics)}") for count, topic in enumerate(topics, 1)}
    _print_table(results)
    expected = [row.as_expected for rows in results.values() for row in rows]
    print(f"\n{sum(expected)} of {len(expected)} verdicts are as expected")
    if all(expected) and not options.names:
        text = markdown([(topic, page_of(topic).title, rows) for topic, rows in results.items()])
        options.page.write_text(text, encoding="utf-8", newline="\n")
        print(f"wrote {options.page}", file=sys.stderr)
    return 0 if all(expected) else 1
