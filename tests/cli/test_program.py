"""The program as a whole: help, the catalogue, and how it ends."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import symrisk as sr
from symrisk.cli.program import _parser, commands
from symrisk.families.declare import FAMILIES
from tests.cli.running import refusal, run


def program(line, **options):
    environment = os.environ | {"PYTHONPATH": str(Path(sr.__file__).parent.parent), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "symrisk", *shlex.split(line)]
    return subprocess.run(command, env=environment, stderr=subprocess.PIPE, text=True, check=False, **options)


@pytest.mark.parametrize("name", commands())
def test_help_has_examples_that_parse(name):
    status, out, _ = run(f"{name} --help")
    assert status == 0 and name in run("--help").out and run(f"help {name}").out == out
    for example in commands()[name].examples:
        assert example in out
        _parser(commands()[name]).parse(shlex.split(example)[2:])


def test_version_and_no_command():
    assert run("--version") == (0, f"symrisk {sr.__version__}\n", "")
    assert run("").status == 2
    assert "did you mean derive" in refusal("derve")


def test_families():
    out = run("families").out
    assert [name for name in FAMILIES if f"\n{name}(" not in f"\n{out}"] == []
    assert run("families gaussian").out.startswith("Normal(mu=0, sigma=1)")
    assert "sigma: positive" in run("families normal").out
    assert "did you mean Pareto" in refusal("families paretto")


def test_ctrl_c(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(sr.Distribution, "mean", interrupt)
    assert run('eval "Normal(0, 1)" mean') == (130, "", "symrisk: interrupted\n")


def test_a_terminal_without_unicode():
    done = program('derive "Normal(μ, größe)" quantile conjugate', stdout=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, "")
    assert r"mu + gr\xf6\xdfe*Phi_inv(p)" in done.stdout and "oo" in done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe in another way")
def test_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    done = program("families", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")
