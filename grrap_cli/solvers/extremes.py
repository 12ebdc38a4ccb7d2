"""The least and the most of each resource that designs can use."""

import math
from collections.abc import Callable, Iterable

from grrap_cli.errors import listing
from grrap_cli.model.components import Catalog, Graded
from grrap_cli.model.problem import Problem
from grrap_cli.model.redundancy import hazard_of
from grrap_cli.model.result import fits

LEAST, MOST = 0, 1


def component_use(problem: Problem, component: Graded | Catalog, end: int) -> dict[str, float]:
    """The LEAST or the MOST of each resource, each taken alone, that one subsystem uses."""
    units = component.units[end]
    if isinstance(component, Graded):
        use = component.use(units, hazard_of(component.reliability[end]), problem.duration)
        return dict.fromkeys(problem.resources, 0.0) | use
    pick: Callable[[Iterable[float]], float] = max if end == MOST else min
    uses = [problem.part_use(part) for part in component.parts]
    return {name: units * pick(use.get(name, 0.0) for use in uses) for name in problem.resources}


def total_use(problem: Problem, end: int) -> dict[str, float]:
    """The LEAST or the MOST of each resource, each taken alone, that a design uses."""
    components = [s.component for s in problem.decided if s.component is not None]
    distinct = {id(component): component for component in components}
    use = {key: component_use(problem, component, end) for key, component in distinct.items()}
    return {name: math.fsum(use[id(c)][name] for c in components) for name in problem.resources}


def shortfall(problem: Problem) -> str | None:
    """Why no design can fit, when some limit is too low by itself."""
    least = total_use(problem, LEAST)
    short = [
        f"{name} is limited to {limit:.12g}, but every design needs at least {least[name]:.12g}"
        for name, limit in problem.budget.items()
        if not fits(least[name], limit)
    ]
    return listing(short) or None
