"""A verdict says no more than the checks established."""

from dataclasses import replace

import pytest

import symrisk as sr
from derivations.instances import COIN, ESCAPING, EXPONENTIAL, k, lam, p
from derivations.runner.findings import claim, denied, equivalent, judged, premise, recomputed
from derivations.runner.pages import FALSE, HOLDS, UNDECIDED, Statement


def row(*findings, expected=HOLDS):
    return Statement("(0.0)", "", "", expected=expected, check=lambda: iter(findings)).run()


def true():
    return claim(COIN, COIN.mean(), "<", 1)


def false():
    return claim(COIN, COIN.mean(), "==", 1)


def undecided():
    return judged(COIN, sr.Verdict("undecided", "no idea"), "something")


def test_families_instances_and_digits_are_told_apart():
    family = claim(EXPONENTIAL, EXPONENTIAL.mean(), "==", 1 / lam)
    assert row(family, true(), recomputed(sr.Normal(0, 1), "cdf", 1)).verdict == (
        "proved for all parameters of Exponential(lambda); holds exactly on B; "
        "agrees numerically to 30 digits on Normal(0, 1)"
    )


def test_an_index_is_no_parameter():
    assert row(claim(ESCAPING, ESCAPING.survival(0), "==", 1 / k)).verdict == "holds exactly on A_k"


def test_a_condition_on_the_parameters_is_not_all_parameters():
    everywhere = claim(EXPONENTIAL, EXPONENTIAL.mean(), ">", 0)
    narrowed = claim(EXPONENTIAL, EXPONENTIAL.mean(), "<", 1, given=[lam > 1])
    assert "all parameters" not in row(everywhere, narrowed).verdict


def test_a_condition_that_is_always_true_narrows_nothing():
    assert claim(EXPONENTIAL, EXPONENTIAL.mean(), ">", 0, given=[lam > 0]).general


def test_a_denial_is_not_for_all_parameters():
    assert "all parameters" not in row(denied(claim(EXPONENTIAL, EXPONENTIAL.mean(), "<", 1))).verdict


def test_a_refutation_shows_both_sides():
    assert row(false(), expected=FALSE).verdict == "false as printed: on B it would need 1/2 = 1"
    assert row(false(), expected=FALSE).as_expected
    assert not row(true(), false()).as_expected
    assert not row(true(), expected=FALSE).as_expected


@pytest.mark.parametrize("expected", [HOLDS, FALSE])
def test_undecided_never_passes(expected):
    good = true() if expected == HOLDS else false()
    for findings in ([], [premise(true())], [good, undecided()], [good, denied(undecided())], [premise(false()), good]):
        assert row(*findings, expected=expected).outcome == UNDECIDED


def test_every_counterexample_must_refute():
    assert not row(false(), true(), expected=FALSE).as_expected


def test_an_error_is_a_failed_row():
    def check():
        yield claim(COIN, sr.Cauchy().mean(), "==", 0)

    result = replace(row().statement, check=check).run()
    assert not result.as_expected
    assert "UndefinedError" in result.verdict


def test_an_equivalence_needs_both_directions():
    assert not row(*equivalent(COIN, (p, "<=", sr.Uniform().quantile("1/4")), (COIN.quantile(p), "<=", 0))).as_expected
    assert row(*equivalent(COIN, (2 * p, "<=", 1), (COIN.quantile(p), "<=", 0))).as_expected
