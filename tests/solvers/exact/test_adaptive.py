"""The adaptive bound alone: without heuristics, and with the routes only where it must."""

import math
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from grrap_cli import Objective, load, optimize
from grrap_cli.reliability.construction import diagram_of
from grrap_cli.solvers.exact import methods
from grrap_cli.solvers.exact.adaptive import outlook
from grrap_cli.solvers.exact.adaptive.walk import adaptive_bound
from grrap_cli.solvers.exact.incumbent import HOPELESS, no_incumbent
from grrap_cli.solvers.exact.instance import NONE
from grrap_cli.solvers.exact.options import merging
from grrap_cli.solvers.exact.options.encoding import encode, limit_array
from grrap_cli.solvers.exact.routes.dive import Routes
from grrap_cli.solvers.exact.tree import Diver, Tree
from tests.modular import ROUNDING, AllDesigns, assert_equals_exhaustive_search, modular_problems
from tests.strategies import catalog_problems


@pytest.fixture(params=["fine cells", "coarse cells"])
def alone(request, monkeypatch):
    monkeypatch.setattr(merging, "MOST_EFFORT", 0)
    monkeypatch.setattr(methods, "HEURISTICS", {})
    monkeypatch.setattr(methods, "BOUNDS", {"it": lambda *on: adaptive_bound(*on) or Routes(*on)})
    monkeypatch.setattr(outlook, "_MOST_CELLS", 4 if request.param == "coarse cells" else 100)


def search_of(problem, minimized=NONE, cutoff=HOPELESS):
    instance = encode(problem, diagram_of(problem.network), problem.budget).instance
    limit = limit_array(problem.budget)
    return instance, no_incumbent(len(instance.subsystems), limit, 1e-9, minimized, cutoff)


@given(problem=modular_problems() | catalog_problems(), data=st.data())
def test_both_objectives_equal_exhaustive_search(alone, problem, data):
    assert_equals_exhaustive_search(problem, data)


@given(problem=modular_problems(most_designs=2_000), has_target=st.booleans(), data=st.data())
def test_the_bound_holds_wherever_the_walk_is_stopped(alone, problem, has_target, data):
    every = AllDesigns(problem)
    assume(len(every.failure) and every.failure.min() < 0.999)
    if has_target:
        target = data.draw(st.sampled_from(sorted(set(every.failure[every.failure < 0.999]))))
        target *= 1 + 1e-7
        least = every.use[next(iter(problem.budget))][every.failure <= target].min()
        instance, best = search_of(problem, 0, -math.log1p(-target))
    else:
        least, (instance, best) = -math.log1p(-every.failure.min()), search_of(problem)
    diver = Diver(adaptive_bound(instance, best), best, 1.0)
    tree = Tree(diver)
    while not tree.is_closed and best.state[0]["value"] > 0:
        assert min(tree.bound, best.state[0]["value"]) <= least * ROUNDING
        diver.work(1.0)
    assert best.state[0]["value"] == pytest.approx(least, rel=2e-9, abs=0)


def test_it_stays_away_from_curves():
    assert adaptive_bound(*search_of(load("p1"))) is None


def test_divers_share_their_table():
    search = search_of(load("fyffe"))
    first, second = adaptive_bound(*search), adaptive_bound(*search)
    assert first.outlook.failure is second.outlook.failure


def test_a_grid_of_poor_links_is_proved():
    problem = load(Path(__file__).parents[2] / "files" / "solver" / "slow-low-reliability.yaml")
    result = optimize(problem)
    assert result.status == "optimal"
    assert result.reliability == pytest.approx(0.000720124361403969, rel=1e-12)
    assert result.nodes < 200_000
    cheapest = optimize(problem.with_objective(Objective(minimize="cost", reliability=0.00072)))
    assert (cheapest.status, cheapest.use["cost"]) == ("optimal", 30)
