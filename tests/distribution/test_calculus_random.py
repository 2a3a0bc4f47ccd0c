"""Seeded random compositions of the whole calculus, against clouds of weighted points."""

import random

import pytest

import symrisk as sr

cloud = pytest.importorskip("tests.distribution.cloud")


@pytest.mark.parametrize(
    ("depth", "seed"), [*((1, seed) for seed in range(3, 14)), *((2, seed) for seed in (2, 4, 5, 7))]
)
def test_compositions(depth, seed):
    text, oracle = cloud.composition(random.Random(seed), depth)
    for name, ask, (low, high) in cloud.comparisons(cloud.built(text), oracle):
        assert low <= float(sr.evaluate(ask(), digits=8)) <= high, f"{text}.{name}"
