"""The first compilation, on two cores.

The tree's kernel takes longer than all the others together, and numba compiles one kernel at a
time. So a second process compiles it into the cache. Should that fail, it is compiled here.
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from grrap_cli.compiled import cores, would_be_cached
from grrap_cli.model.problem import Problem
from grrap_cli.reliability.diagram.reduction import reduced
from grrap_cli.solvers.exact.designs.pricing import Pricing
from grrap_cli.solvers.exact.incumbent import Incumbent, no_incumbent
from grrap_cli.solvers.exact.instance import NONE, Instance
from grrap_cli.solvers.exact.options.encoding import encode, limit_array
from grrap_cli.solvers.exact.routes.dive import Routes, dive

_once = threading.Lock()


@contextmanager
def compiling_aside() -> Iterator[None]:
    """On a first run: compile the solver while the block does its own work."""
    if not (sys.executable and cores() > 1 and would_be_cached(dive) and _once.acquire(False)):
        yield
        return
    quiet = subprocess.DEVNULL
    words = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(words, stdin=quiet, stdout=quiet, stderr=quiet) as child:
        try:
            yield
            Pricing(*_idle_search(), seed=0).improve(0.0)
            child.wait()
        finally:
            child.kill()


def _idle_search() -> tuple[Instance, Incumbent]:
    """One that stops at once, with arguments of the types that every search has."""
    network = {"subsystems": ["a"], "paths": [["a"]]}
    components = [{"parts": [{"reliability": 0.5, "use": {"cost": 1}}]}]
    problem = Problem.model_validate({"network": network, "components": components})
    limits = {"cost": 1.0}
    best = no_incumbent(subsystems=1, limit=limit_array(limits), gap=0.1, minimized=NONE, cutoff=1)
    best.state["must_stop"] = True
    return encode(problem, reduced([]), limits).instance, best


if __name__ == "__main__":
    gc.disable()  # the parent waits, so no time goes to tidying memory, now or at the end
    routes = Routes(*_idle_search())
    routes.dive(routes.root(), 0.0)
    os._exit(0)
