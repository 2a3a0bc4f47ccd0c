"""Write formulas.md, with every formula derived by symrisk. Run it from the top of the repository:

python -m docs.make_formulas
"""

import inspect
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import sympy as sp

import symrisk as sr
from symrisk.families.declare import FAMILIES, Family
from symrisk.symbolic.printing import as_latex, legend, named_parts

PAGE = Path(__file__).with_name("formulas.md")
NAMES = [name for name in sr.families.__all__ if FAMILIES[name].domains]
LETTERS = {
    "shape": "alpha",
    "loc": "mu",
    "scale": "sigma",
    "rate": "lambda",
    "df": "nu",
    "df1": "m",
    "df2": "n",
    "low": "a",
    "mode": "c",
    "high": "b",
    "prob": "theta",
    "value": "c",
}
INTRODUCTION = """\
# Formulas of the families

symrisk derived every formula on this page from the family's [declaration](families.md). `python -m docs.make_formulas`
writes the page, and a test checks that it is current.

| Sign | Meaning | Method |
|---|---|---|
| $`F_X(x)`$ | distribution function | `cdf` |
| $`Q_X(p)`$ | quantile, for $`0 < p < 1`$ | `quantile` |
| $`E_X(x)`$ | superexpectation, the mean of $`\\max(x, X)`$ | `superexpectation` |
| $`\\bar Q_X(p)`$ | superquantile; the conjugate of $`E_X`$ is $`-(1 - p)\\bar Q_X(p)`$ | `superquantile` |
| $`\\bar F_X(x)`$ | superdistribution, shown where it has a closed form | `superdistribution` |

The first case that holds applies. Parameters are taken strictly inside their domains here;
the methods also cover the ends. The [special functions](#special-functions) are explained at the foot of the page.
"""

x, p = sp.symbols("x p")


def rows(X: sr.Distribution) -> Iterator[tuple[str, sp.Expr]]:
    """Each quantity's sign and formula."""
    yield "F_X(x)", X.cdf(x)
    yield "Q_X(p)", X.quantile(p)
    yield "E_X(x)", X.superexpectation(x)
    yield r"\bar Q_X(p)", X.superquantile(p)
    if sr.form(superdistribution := X.superdistribution(x)) == "closed":
        yield r"\bar F_X(x)", superdistribution
    for sign, quantity in ((r"\mathrm{E}[X]", X.mean), (r"\mathrm{Var}[X]", X.variance)):
        try:
            yield sign, quantity()
        except sr.UndefinedError:
            continue
        except sr.UndecidedError:  # both tails are heavy for some parameters: keep to those with a finite upper tail
            finite = next(condition for value, condition in reversed(X.superquantile(p).args) if value != sp.oo)
            yield sign + rf"\ \text{{for}}\ {as_latex(finite)}", getattr(X.assuming(finite), quantity.__name__)()


def display(sign: str, formula: sp.Expr) -> str:
    """One block of mathematics, with each root and each long repeated part named once."""
    short, parts = named_parts(formula)
    where = "".join(rf",\qquad {as_latex(letter)} = {as_latex(part)}" for letter, part in parts)
    if short.is_Symbol and parts:
        short, where = formula, ""
    name, _, scope = sign.partition(r"\ \text{for}")
    text = f"{name} = {as_latex(short)}{where}" + (rf"\quad\text{{for}}{scope}" if scope else "")
    return "```math\n" + text.replace("<", r"\lt ").replace(">", r"\gt ") + "\n```"


def escaped(text: str) -> str:
    """Plain text, in which Markdown is not to read a product as emphasis."""
    return text.replace("*", r"\*")


def section(name: str, family: Family) -> tuple[str, list[sp.Expr]]:
    """The text for one family, and its formulas."""
    letters = {parameter: sp.Symbol(LETTERS.get(parameter, parameter)) for parameter in family.domains}
    X = family.make(**letters)
    strict = [sp.Rel(c.lhs, c.rhs, c.rel_op[0]) for c in X.conditions if c.rel_op in ("<=", ">=")]
    found = list(rows(X.assuming(*strict)))
    parameters = "; ".join(f"`{key}` $`{as_latex(letters[key])}`$: {domain}" for key, domain in family.domains.items())
    summary = " ".join(inspect.getdoc(family.make).partition("\n\n")[0].split())
    blocks = [f"## {name}", escaped(summary), f"Parameters: {parameters}.", *(display(*row) for row in found)]
    return "\n\n".join(blocks), [formula for _, formula in found]


def legend_rows(formulas: Iterable[sp.Expr]) -> list[str]:
    """A row of the last table for each special function in the formulas."""
    return [f"| $`{as_latex(call)}`$ | `{call}` | {escaped(meaning)} |" for call, meaning in legend(*formulas)]


def page(sections: Iterable[str], formulas: Iterable[sp.Expr]) -> str:
    """The whole page, from the text for each family and the formulas whose functions are to be explained."""
    blocks = [
        INTRODUCTION.rstrip(),
        ", ".join(f"[{name}](#{name.lower()})" for name in NAMES),
        *sections,
        "## Special functions",
        "\n".join(["| Sign | In SymPy | Meaning |", "|---|---|---|", *legend_rows(formulas)]),
    ]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    texts, formulas = zip(*(section(name, FAMILIES[name]) for name in NAMES), strict=True)
    PAGE.write_text(page(texts, chain(*formulas)), encoding="utf-8", newline="\n")
