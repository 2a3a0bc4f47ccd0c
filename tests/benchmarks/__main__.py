"""python -m tests.benchmarks [NAME ...]: symrisk beside each baseline in one run, with the values compared."""

import argparse
import platform

import flint
import mpmath
import sympy

from tests.benchmarks import digits, formulas, growth, startup

BENCHMARKS = {
    "level": digits.one_level,
    "table": digits.table,
    "three": formulas.three_families,
    "twenty": formulas.twenty_families,
    "sample": startup.sample,
    "import": startup.importing,
    "growth": growth.everything,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; all by default")
names = parser.parse_args().names or list(BENCHMARKS)
if unknown := set(names) - set(BENCHMARKS):
    parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
versions = f"SymPy {sympy.__version__}, mpmath {mpmath.__version__}, python-flint {flint.__version__}"
print(f"Python {platform.python_version()} on {platform.machine()}, {versions}; all times are CPU time")
for name in names:
    print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
    BENCHMARKS[name]()
