"""The pictures show the right curves."""

import math
import sys
from itertools import pairwise

import pytest

import symrisk as sr
from symrisk.pictures.curves import curves
from tests.cli.running import refusal, run


def test_the_exponential_curves_are_those_of_the_paper():
    found = curves(sr.Exponential(1))
    for line, formula, error in [
        (found.graph, lambda x: -math.expm1(-max(x, 0)), 1e-9),
        (found.superexpectation, lambda x: max(x, 0) + math.exp(-max(x, 0)), 1e-9),
        (found.superquantile[:-1], lambda p: 1 - math.log(1 - p), 1e-9),
        (found.conjugate[:-1], lambda p: (1 - p) * (math.log(1 - p) - 1), 1e-9),
        (found.second_order[:-1], lambda p: 2 - math.log(1 - p), 1e-2),
    ]:
        assert len(line) > 50
        assert [y for _, y in line] == pytest.approx([formula(x) for x, _ in line], abs=error)


def test_jumps_and_gaps_are_filled_in():
    graph = curves(sr.mixture([("1/2", sr.Uniform(0, 1)), ("1/2", sr.PointMass(3))])).graph
    assert ((3, 0.5), (3, 1)) in pairwise(graph) and (1, 0.5) in graph
    assert all(a[0] <= b[0] and a[1] <= b[1] for a, b in pairwise(graph))


def test_a_lattice_is_a_staircase():
    steps = set(pairwise(curves(sr.Geometric("1/2")).graph))
    assert {((k, 1 - 0.5 ** (k - 1)), (k, 1 - 0.5**k)) for k in range(1, 8)} <= steps


def test_a_large_sample_needs_few_points():
    graph = curves(sr.Empirical(list(range(1, 20_001)))).graph
    assert len(graph) < 1500 and all(abs(p - min(max(x / 20_000, 0), 1)) < 1e-4 for x, p in graph)


def test_the_second_order_on_a_fine_lattice():
    line = curves(sr.DiscreteUniform(1, 10**4)).second_order
    assert [value for _, value in line] == pytest.approx([10**4 * (3 + p) / 4 for p, _ in line], abs=2)


def test_a_heavy_tail_leaves_the_body_in_view():
    found = curves(sr.Pareto("3/2"))
    assert found.window[0] < 1 and found.mean == 3 < found.window[1] < 30


@pytest.mark.parametrize(
    ("X", "lines"),
    [(sr.Cauchy(), [1, 2, 0, 1, 1, 0]), (-sr.Pareto(1), [1, 2, 2, 1, 3, 3]), (sr.PointMass(5), [1, 2, 3, 1, 3, 5])],
)
def test_infinite_means_and_a_constant(X, lines):
    figure = sr.plot(X)
    assert [len(axes.lines) for axes in figure.axes] == lines
    assert figure.canvas.manager is None  # pyplot does not know of it


def test_the_command_writes_a_file(tmp_path):
    assert run("plot 'Bernoulli(1/3)' --title '$ and $\\x' -o", tmp_path / "a.PNG").status == 0
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")


def test_refusals(tmp_path, monkeypatch):
    path = tmp_path / "a.png"
    assert "give a value for s" in refusal("plot 'Normal(0, s)' -o", path)
    assert "shift or scale" in refusal("plot 'Uniform(1e30, 1e30 + 1)' -o", path)
    assert ".svg" in refusal("plot 'Normal(0, 1)' -o", tmp_path / "a.txt")
    assert "no folder" in refusal("plot 'Normal(0, 1)' -o", tmp_path / "b" / "a.png")
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "pip install matplotlib" in refusal("plot 'Normal(0, 1)' -o", path)
    assert not path.exists()


def test_large_numbers_overprint_nothing():
    figure = sr.plot(sr.Uniform(0, 2_000_000))
    figure.draw_without_rendering()
    for axes in figure.axes:
        labels = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert not any(a.overlaps(b) for a, b in pairwise(labels))
        assert not axes.title.get_window_extent().overlaps(axes.yaxis.get_offset_text().get_window_extent())
        assert not (axes.get_legend() and axes.get_legend().get_window_extent().overlaps(axes.bbox))
