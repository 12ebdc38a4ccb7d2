"""An SSOA3 run on the decision diagram, and the same loop on the paper's stored vectors."""

import math
from collections.abc import Iterator
from typing import Any
from unittest import mock

import numba
import numpy as np

from benchmarks.measure import Row, timed
from grrap_cli import load, optimize
from grrap_cli.compiled import Floats, Ints, helper
from grrap_cli.reliability.checks import bat
from grrap_cli.solvers.swarm import flight, solver


@helper
def _stored_failure(vectors: Ints, q: Floats, scratch: Floats) -> float:
    """Section 3.1 of the paper: the reliability is summed over the connected vectors."""
    reliability = 0.0
    for vector in vectors:
        product = 1.0
        for i in range(len(q)):
            product *= 1 - q[i] if vector >> i & 1 else q[i]
        reliability += product
    return 1 - reliability


def run() -> Iterator[Row]:
    problem = load("p15")
    half = np.full(len(problem.subsystems), 0.5)
    (batch,) = bat.batches(problem.network, half, half)
    vectors = np.flatnonzero(batch.connected)
    ours, result = timed(lambda: optimize(problem, "ssoa3"))
    loop = numba.njit(nogil=True, error_model="numpy", _nrt=False)(flight.fly.py_func)

    def fly(diagram: object, *others: Any) -> None:
        loop(vectors, *others)

    with (
        mock.patch.object(flight, "system_failure", _stored_failure),
        mock.patch.object(solver, "fly", fly),
    ):
        optimize(problem, "ssoa3", generations=1)
        stored, same = timed(lambda: optimize(problem, "ssoa3"))
    # Rounding differs, so the two runs may part. Each sum must still match the plain evaluator.
    assert math.isclose(same.convergence[-1].value, same.unreliability, rel_tol=1e-6)
    assert same.evaluations == result.evaluations
    yield Row("SSOA3 on p15", f"{ours * 1000:.0f} ms")
    yield Row(f"summing {len(vectors):,} vectors", f"{stored:.1f} s, {stored / ours:.0f}x as long")
