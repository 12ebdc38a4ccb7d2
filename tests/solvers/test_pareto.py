import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grrap_cli import load, optimize, pareto
from tests.oracles import feasible_evaluations
from tests.strategies import catalog_problems


def exhaustive_front(problem):
    front = []
    for cost, q in sorted(
        (round(e.use["cost"], 11), e.unreliability) for e in feasible_evaluations(problem)
    ):
        if not front or q < front[-1][1] * (1 - 1e-12):
            front.append((cost, q))
    return front


def holds(points, cost, q):
    """Whether some point is as good as this one, within the gap."""
    return any(c <= cost + 1e-10 and other <= q * (1 + 2e-9) for c, other in points)


@settings(max_examples=settings().max_examples // 2)
@given(catalog_problems(), st.sampled_from([None, None, 2, 3]))
def test_catalog_fronts_equal_exhaustive_search(problem, wanted):
    expected, results = exhaustive_front(problem), pareto(problem, "cost", wanted)
    if not expected:
        assert [result.status for result in results] == ["infeasible"]
        return
    found = [(result.use["cost"], result.unreliability) for result in results]
    assert {result.status for result in results} == {"optimal"}
    assert found == sorted(found)
    for cost, q in found:
        assert not any(c < cost - 1e-9 and other <= q for c, other in expected)
        assert not any(c <= cost and other < q * (1 - 2e-9) for c, other in expected)
    assert all(
        holds(found, *point)
        for point in (expected if wanted is None else (expected[0], expected[-1]))
    )
    assert len(found) <= (wanted or len(expected))


def test_a_thinned_front_has_as_many_points_as_asked():
    assert len(pareto(load("cooling-water"), "cost", 7)) == 7


def test_a_graded_front_rises_from_the_cheapest_design_to_the_best():
    problem = load("p4")
    front = pareto(problem)
    assert [result.status for result in front] == ["optimal"] * 20
    assert [result.unreliability for result in front] == sorted(
        (r.unreliability for r in front), reverse=True
    )
    assert {(choice.n, round(choice.r, 3)) for choice in front[0].design} == {(1, 0.5)}
    assert front[-1].unreliability == pytest.approx(optimize(problem).unreliability)
