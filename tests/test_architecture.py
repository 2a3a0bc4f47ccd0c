"""docs/architecture.md and docs/reference.md stay true."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import symrisk

ROOT = Path(__file__).parent.parent
FOLDERS = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs" / "architecture.md").read_text("utf-8"), re.MULTILINE)
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(path.read_text("utf-8"))
    for path in (ROOT / "symrisk").rglob("*.py")
}


def imports(name):
    for node in ast.walk(MODULES[name]):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("symrisk"):
            full = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (module if module in MODULES else node.module for module in full)


def folder(name):
    return [*name.split("."), ""][1]


def test_every_folder_is_listed_and_imports_only_from_above():
    assert {path.parent.name for path in (ROOT / "symrisk").glob("*/__init__.py")} == set(FOLDERS)
    wrong = [
        (name, other)
        for name in MODULES
        if folder(name) in FOLDERS[:-1]
        for other in imports(name)
        if folder(other) not in ("errors", *FOLDERS[: FOLDERS.index(folder(name)) + 1])
    ]
    assert wrong == []


def test_there_is_no_import_cycle():
    order = list(graphlib.TopologicalSorter({name: set(imports(name)) for name in MODULES}).static_order())
    assert len(order) == len(MODULES)


def test_importing_leaves_the_extras_alone():
    code = "import sys, symrisk; print({'numpy', 'scipy', 'matplotlib', 'pandas', 'sympy.stats'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "set()\n"


def test_the_reference_names_everything_public():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "reference.md").read_text("utf-8")))
    classes = ("Distribution", "ConvexFunction", "MonotoneRelation", "SpectralRisk", "Joint")
    methods = {name for kind in classes for name in dir(getattr(symrisk, kind)) if not name.startswith("_")}
    assert {*symrisk.__all__, *methods} - words == set()
