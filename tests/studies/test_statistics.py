import math

import numpy as np
import pytest

from grrap_cli.studies import statistics

BASE = np.linspace(0, 1, 12)


def test_a_sample_that_is_always_lower_is_better():
    samples = {"high": BASE + math.log(2), "low": BASE, "twin": BASE.copy()}
    high_low, high_twin, low_twin = statistics.pairwise(samples)
    assert (high_low.better, high_twin.better, low_twin.better) == ("low", "twin", None)
    assert high_low.ratio == pytest.approx(2)
    assert high_low.p == pytest.approx(3 * 2 / 2**12)
    assert statistics.mean_ranks(samples) == {"low": 1.5, "twin": 1.5, "high": 3}


def test_friedman_matches_its_formula():
    # One order in all n blocks of three gives a chi-square of 2n, with two degrees of freedom.
    samples = {"a": BASE, "b": BASE + 1, "c": BASE + 2}
    assert statistics.friedman(samples) == pytest.approx(math.exp(-12))
    assert statistics.friedman(dict.fromkeys("abc", BASE)) == 1
    assert statistics.friedman({"a": BASE, "b": BASE + 1}) is None


def test_a_run_without_a_design_scores_worst():
    assert statistics.scores([0.0, 1e-9, 0.9, None]).argsort().tolist() == [0, 1, 2, 3]
