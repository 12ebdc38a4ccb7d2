"""Small random planning problems, as the exact solver sees them."""

import itertools

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from grrap_cli import from_data
from grrap_cli.reliability.construction import diagram_of
from grrap_cli.solvers.exact.incumbent import no_incumbent
from grrap_cli.solvers.exact.instance import NONE
from grrap_cli.solvers.exact.options.encoding import encode, limit_array

MESHES = [
    list(itertools.combinations(range(4), 2)),
    [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (1, 3)],
    [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5), (0, 5)],
    [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3), (0, 1)],
    [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 0)],
    [(0, 1), (1, 2), (2, 3), (3, 4), (4, 1), (1, 3), (4, 5), (2, 6)],
]


@st.composite
def plans(draw):
    """Links to build or to double, on a mesh. Failures are rare or common, and often alike."""
    pairs = draw(st.sampled_from(MESHES))
    last = max(map(max, pairs))
    ends = [{"terminals": "all"}] * 2 + [{"source": 0, "sink": last}, {"terminals": [0, 2, last]}]
    rate = draw(st.sampled_from([1e-9, 1e-5, 1e-3, 1e-3, 0.01, 0.06]))
    length = draw(st.sampled_from([st.just(3), st.integers(1, 3), st.integers(1, 12)]))
    units = draw(st.sampled_from([[0, 1], [0, 2], [0, 2], [1, 2]]))
    lengths = [draw(length) for _ in pairs]
    parts = [{"reliability": 1 - rate * km, "use": {"km": km, "crews": 1}} for km in lengths]
    limits = {"km": sum(lengths) * draw(st.floats(units[0] + 0.3 * (not units[0]), units[1]))}
    if draw(st.booleans()):
        limits["crews"] = len(pairs) + draw(st.integers(-1, 3))
    network = {
        "arcs": pairs,
        "directed": draw(st.integers(0, 9)) == 9,
        **draw(st.sampled_from(ends)),
    }
    components = [{"units": units, "parts": [part]} for part in parts]
    return from_data({"network": network, "components": components, "limits": limits})


def search_of(problem, cutoff, minimized=NONE):
    instance = encode(problem, diagram_of(problem.network), problem.budget).instance
    assume((instance.subsystems["first"] < instance.subsystems["end"]).all())
    limit = limit_array(problem.budget)
    return instance, no_incumbent(len(instance.subsystems), limit, 1e-9, minimized, cutoff)


def hazard_of(instance, designs):
    """Each design is a row of options."""
    failures = [
        instance.diagram.probabilities(1 - q, q)[1] for q in instance.options["failure"][designs]
    ]
    return -np.log1p(-np.minimum(failures, 1 - 1e-16))
