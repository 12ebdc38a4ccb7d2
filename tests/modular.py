"""Random problems that are rich in modules, and all their designs at once."""

import itertools
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import strategies as st

from grrap_cli import Objective, from_data, optimize
from grrap_cli.model.design import outcomes
from tests.oracles import catalog_choices, states, works
from tests.strategies import catalogs, graphs, path_sets

ROUNDING = 1 + 1e-11

# What may take the place of an arc from 0 to 1.
_PIECES = [
    [(0, 1), (0, 1)],
    [(0, 2), (2, 1)],
    [(0, 2), (2, 1), (0, 1)],
    [(0, 2), (2, 1), (0, 3), (3, 1)],
    [(0, 2), (0, 3), (2, 3), (2, 1), (3, 1)],
    [(0, 2), (0, 3), (2, 3), (2, 1), (3, 1)],
]


@st.composite
def _nested_graphs(draw, most):
    network = draw(graphs(3) | graphs(3, may_fail=False) | graphs(6, may_fail=False))
    arcs = network["arcs"]
    for turn, piece in enumerate(draw(st.lists(st.sampled_from(_PIECES), max_size=4)), 1):
        if len(arcs) + len(network["nodes"]) + len(piece) - 1 <= most:
            arc = arcs.pop(draw(st.integers(0, len(arcs) - 1)))
            names = [arc["from"], arc["to"], 10 * turn, 10 * turn + 1]
            arcs += [arc | {"from": names[a], "to": names[b]} for a, b in piece]
    return network | {"arcs": draw(st.permutations(arcs))}


@st.composite
def _nested_path_sets(draw, most):
    outer, inner = draw(path_sets(most // 2)), draw(path_sets(most // 2))
    two_of_three = [["s0", "s1"], ["s0", "s2"], ["s1", "s2"]]
    routes = draw(st.sampled_from([inner["paths"], two_of_three]))
    paths = [
        [name for name in path if name != "s0"] + [f"i{name}" for name in route]
        for path in outer["paths"]
        for route in (routes if "s0" in path else [[]])
    ]
    names = draw(st.permutations(sorted({name for path in paths for name in path})))
    return {"subsystems": [{"name": name} for name in names], "paths": paths}


def modular_networks(most=10):
    return st.one_of(_nested_graphs(most), _nested_graphs(most), _nested_path_sets(most))


@st.composite
def modular_problems(draw, most_designs=20_000):
    """Subsystems are fixed where there would be too many designs."""
    network = draw(modular_networks())
    slots = [*network.get("arcs", []), *network.get("nodes", []), *network.get("subsystems", [])]
    components = draw(st.lists(catalogs(2), min_size=1, max_size=2))
    choices = max(len(c["parts"]) * (c["units"][1] - c["units"][0] + 1) + 1 for c in components)
    most_open = int(np.log(most_designs) / np.log(choices)) - draw(st.integers(0, 1))
    for slot in draw(st.permutations(slots))[most_open:]:
        slot["reliability"] = draw(st.sampled_from([0, 0.7, 0.7, 0.999, 1]))
    limit = st.sampled_from([0.6, 5, 8, 12, 20]) | st.floats(1, 30)
    limits = draw(st.fixed_dictionaries({"cost": limit}, optional={"mass": limit}))
    return from_data({"network": network, "components": components, "limits": limits})


class AllDesigns:
    """The failure and the use of every design within the limits, summed over every state."""

    def __init__(self, problem):
        self.menus = [list(catalog_choices(subsystem)) for subsystem in problem.decided]
        failure = np.array([not works(problem.network, s) for s in states(problem.network)], float)
        failure = failure.reshape((2,) * len(problem.subsystems))
        use = np.zeros((1, len(problem.resources)))
        for subsystem in problem.subsystems:
            q, own = self._options(problem, subsystem)
            failure = np.tensordot(failure, np.array([q, 1 - q]), (0, 0))
            use = (use[:, None] + own).reshape(-1, use.shape[1])
        limits = np.array([problem.budget.get(name, np.inf) for name in problem.resources])
        self.rows = np.flatnonzero((use <= limits * (1 + 1e-12)).all(axis=1))
        self.failure = failure.ravel()[self.rows]
        self.use = dict(zip(problem.resources, use[self.rows].T, strict=True))

    def design(self, index):
        return next(itertools.islice(itertools.product(*self.menus), self.rows[index], None))

    def _options(self, problem, subsystem):
        if subsystem not in problem.decided:
            failure = float(1 - Decimal(repr(subsystem.fixed_reliability)))
            return np.array([failure]), np.zeros((1, len(problem.resources)))
        place, others = problem.decided.index(subsystem), [menu[0] for menu in self.menus]
        designs = ([*others[:place], own, *others[place + 1 :]] for own in self.menus[place])
        found = [outcomes(problem, design)[place] for design in designs]
        uses = [[each.use.get(name, 0.0) for name in problem.resources] for each in found]
        return np.array([each.unreliability for each in found]), np.array(uses)


def assert_equals_exhaustive_search(problem, data):
    """The most reliable design, and the cheapest for a target that is drawn from the data."""
    every, result = AllDesigns(problem), optimize(problem)
    if not len(every.failure):
        assert result.status == "infeasible"
        return
    assert result.status == "optimal"
    assert result.bound <= every.failure.min() * ROUNDING
    assert result.unreliability == pytest.approx(every.failure.min(), rel=1e-9, abs=0)

    target = data.draw(st.sampled_from(sorted(set(every.failure)))) * (1 + 1e-7)
    if 0 < target < 1:
        resource = data.draw(st.sampled_from(problem.resources))
        least = every.use[resource][every.failure <= target].min()
        objective = Objective(minimize=resource, unreliability=target)
        result = optimize(problem.with_objective(objective))
        assert result.status == "optimal"
        assert result.bound <= least * ROUNDING
        assert result.use[resource] == pytest.approx(least, rel=1e-9, abs=0)
