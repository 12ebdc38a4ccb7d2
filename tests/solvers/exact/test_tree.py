"""Each bound alone in a tree, one short dive at a time."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from grrap_cli.solvers.exact import methods
from grrap_cli.solvers.exact.tree import Diver, Tree
from tests.modular import ROUNDING, AllDesigns
from tests.plans import plans, search_of


@pytest.mark.parametrize("name", ["routes", "adaptive", "cuts"])
@given(problem=plans(), has_target=st.booleans(), share=st.floats(0, 1))
def test_a_bound_holds_wherever_its_search_is_stopped(name, problem, has_target, share):
    every = AllDesigns(problem)
    assume(len(every.failure) and every.failure.min() < 0.999)
    if has_target:
        target = np.quantile(every.failure[every.failure < 0.999], share) * (1 + 1e-7)
        least = every.use["km"][every.failure <= target].min()
        instance, best = search_of(problem, -math.log1p(-target), minimized=0)
    else:
        least = -math.log1p(-every.failure.min())
        instance, best = search_of(problem, min(least * 1.001 * 1000**share, 20))
    bound = methods.BOUNDS[name](instance, best)
    assume(bound)
    diver = Diver(bound, best)
    tree = Tree(diver)
    while not tree.is_closed:
        assert min(tree.bound, best.state[0]["value"]) <= least * ROUNDING
        diver.work(1.0)
        tree.climb()
    assert best.state[0]["value"] == pytest.approx(least, rel=2e-9, abs=0)
    assert tree.bound >= least * (1 - 2e-9)
