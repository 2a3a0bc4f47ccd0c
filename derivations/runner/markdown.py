"""docs/paper.md: the table of verdicts, with formulas."""

import re

from derivations.instances import NAMES
from derivations.runner.pages import FALSE, Row

OPENING = r"""# The papers, checked

`python -m derivations` checks each numbered statement of two texts and writes this page, so do not edit it by hand.
`python -m derivations quantiles duality` runs only the topics named. Each topic is one short file in
[derivations/](../derivations/), written with the public API.

- R. T. Rockafellar and J. O. Royset, *Random variables, monotone relations and convex analysis*, preprint of
  11 July 2013. Numbers such as (3.18), and the theorems, are from here.
- R. T. Rockafellar, *The convex analysis of random variables*, an undated note. Its numbers are marked "note".

Both were read as text extracted by machine, so a slip may be the extraction's and not the authors'. The journal version
of 2014 was not seen, and may differ. Most slips are small, and leave the ideas of both texts intact. The one that
matters in practice is Theorem 4(d), (e).

The checks started from a list of slips compiled by a language model, and they confirm each of its entries. Three
further slips have rows here: a phrase in the proof of Theorem 9, the second line of the note's (13), and the sentence
after its (24). A few more need no counterexample: the proof of Theorem 3(b) has [1, p] for [p, 1]; the line after (4.5)
cites (3.12) for (3.13); at an end of the domain, the min and max of (2.8) are an inf and a sup; and "increasing" after
the note's (21) takes the same correction as in (3.22).

## How to read a verdict

| Verdict | What was established |
|---|---|
| proved for all parameters of a family | The row's checks were proved symbolically, with the parameters left free. |
| holds exactly on named instances | They were proved for those laws or functions, in exact arithmetic. |
| agrees numerically to so many digits | At one point, a formula matches quadrature of its definition. |
| false as printed | An exact counterexample meets the hypotheses and breaks the conclusion. |
| definition | The line gives a name or a notation, and there is nothing to check. |

**No row is a proof of a general theorem.** Arguments such as x and p are symbols, and so range over all their values,
unless the row names points. The two sides of an identity come by different routes, but all exact routes share symrisk's
algebra, and the proofs are those of `sr.check`. An undecided check makes the run fail.

In words, Q1 is the superquantile $`\bar Q`$, Q2 is the second-order superquantile $`\bar{\bar Q}`$, and F1 is the
superdistribution function $`\bar F`$. A formula that is "read back" is given to symrisk as new input, with nothing kept
of where it came from. The parameters mu and nu are real, p and u lie in (0, 1), the others are positive, and
k = 1, 2, ... is an index.
"""


def _text(words: str) -> str:
    return re.sub(r"[\\|*_<\[$`]", lambda found: "\\" + found[0], words)


def _line(row: Row) -> str:
    statement = row.statement
    formula = f"<br>$`{statement.formula}`$" if statement.formula else ""
    verdict = _text(row.verdict).replace(FALSE, f"**{FALSE}**")
    return f"| {_text(statement.title)} | {_text(statement.words)}{formula} | {_text(statement.routes)} | {verdict} |"


def markdown(topics: list[tuple[str, str, list[Row]]]) -> str:
    """The page, from the name, the title and the rows of each topic."""
    lines = [OPENING, "| Instance | What it is |", "|---|---|"]
    lines += [f"| {_text(name)} | {_text(meaning)} |" for name, meaning in NAMES.values() if meaning]
    lines += ["", "## Contents", "", "| Name | Topic | False as printed |", "|---|---|---|"]
    for topic, title, rows in topics:
        slips = "; ".join(row.statement.where for row in rows if row.outcome == FALSE)
        lines.append(f"| [{topic}](../derivations/{topic}.py) | {title} | {_text(slips)} |")
    for _, title, rows in topics:
        lines += ["", f"## {title}", "", "| Where | Statement | Routes | Verdict |", "|---|---|---|---|"]
        lines += map(_line, rows)
        for formula in (formula for row in rows for formula in row.formulas):
            lines += ["", "```math", formula.replace(r"\operatorname", r"\mathrm"), "```"]  # GitHub refuses the former
    return "\n".join(lines) + "\n"
