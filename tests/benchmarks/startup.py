"""Importing the package, and taking in a large sample."""

import compileall
import random
import resource
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import symrisk as sr
from tests.benchmarks.timing import ROOT, cold, timed

SIZE = 10**6


def floats(count):
    draw = random.Random(3)
    return [draw.gauss(0, 1) for _ in range(count)]


def with_symrisk():
    data = floats(SIZE)
    seconds, (X, value) = timed(lambda: (X := sr.Empirical(data), X.superquantile("19/20")))
    later, _ = timed(lambda: [X.superquantile(Fraction(k, 101)) for k in range(1, 101)])
    return seconds, later / 100, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, str(value)


def with_decimals():
    data = floats(SIZE)
    seconds, ordered = timed(lambda: sorted(map(Decimal, map(repr, data))))
    return seconds, str(sum(map(Fraction, ordered[-SIZE // 20 :])) / (SIZE // 20))


def sample():
    """Empirical of a million floats and one superquantile, against sorting their decimals"""
    (ours, later, megabytes, value), (theirs, expected) = cold(with_symrisk), cold(with_decimals)
    assert value == expected
    print(f"  symrisk {ours:.2f} s   sorting {theirs:.2f} s   {ours / theirs:.2f} times as long (at most 3)")
    print(f"  peak memory of the process {megabytes:.0f} MB (under 500); a later query {1000 * later:.2f} ms")


def _import_time(module):
    code = f"import time; t = time.process_time(); import {module}; print(time.process_time() - t)"
    return float(subprocess.run([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout)


def importing():
    """import symrisk against import sympy; the best of 15 runs each, in turn"""
    compileall.compile_dir(ROOT / "symrisk", quiet=1)  # as an install does
    runs = [(_import_time("symrisk"), _import_time("sympy")) for _ in range(15)]
    ours, theirs = map(min, zip(*runs, strict=True))
    print(f"  symrisk {ours:.3f} s   sympy {theirs:.3f} s   {ours / theirs:.2f} times as long (at most 1.3)")
