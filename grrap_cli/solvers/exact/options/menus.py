"""The options that each kind of component offers. A new kind of component needs only a menu."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from grrap_cli.compiled import Floats, Ints
from grrap_cli.errors import TooLargeError
from grrap_cli.model import ceilings
from grrap_cli.model.components import Catalog, Graded
from grrap_cli.model.design import Choice
from grrap_cli.model.problem import Problem, Subsystem
from grrap_cli.model.redundancy import hazard_of, subsystem_failure
from grrap_cli.solvers.exact.options.combinations import mixtures, undominated


@dataclass(frozen=True)
class Menu:
    """Options from the least reliable to the most, with the fields of `instance.OPTION`."""

    units: Ints
    failure: Floats
    scale: Floats
    use: Floats
    choice: Callable[[str, int, float], Choice]
    """The choice of a named subsystem that takes an option at a log-hazard t."""


def menu_of(problem: Problem, subsystem: Subsystem, room: Mapping[str, float]) -> Menu:
    """The subsystem's options. `room` is the most of each limited resource that it can have."""
    if isinstance(subsystem.component, Graded):
        return _graded_menu(problem, subsystem.component, room)
    assert subsystem.component is not None
    if subsystem.component.mixing and len(subsystem.component.parts) > 1:
        return _mixed_menu(problem, subsystem.component, room, subsystem.name)
    return _single_part_menu(problem, subsystem.component, room)


def log_hazard(reliability: float) -> float:
    return math.log(hazard_of(reliability))


def _graded_menu(problem: Problem, component: Graded, room: Mapping[str, float]) -> Menu:
    worst, best = component.reliability
    has_curves = "cost" in room and component.alpha > 0 and worst < best
    units = np.arange(component.units[0], component.units[1] + 1)
    # Too few units fail whatever their r, so they take the cheapest; without a price, the best.
    grades = [worst if n < component.required else best for n in units]
    failure, scale, use = (
        np.ones(len(units)),
        np.zeros(len(units)),
        np.zeros((len(units), len(room))),
    )
    for row, (n, r) in enumerate(zip(units.tolist(), grades, strict=True)):
        failure[row] = subsystem_failure(hazard_of(r), n, component.sparing)
        amounts = component.use(n, hazard_of(r), problem.duration)
        if has_curves and n >= component.required:
            scale[row] = component.use(n, 1.0, problem.duration)["cost"]
            amounts["cost"] = 0.0
        use[row] = [amounts.get(resource, 0.0) for resource in room]

    def choice(name: str, row: int, t: float) -> Choice:
        r = grades[row]
        if scale[row] and t > log_hazard(best):
            r = worst if t >= log_hazard(worst) else min(max(math.exp(-math.exp(t)), worst), best)
        return Choice(subsystem=name, n=int(units[row]), r=r)

    return Menu(units, failure, scale, use, choice)


def _part_use(problem: Problem, catalog: Catalog, room: Mapping[str, float]) -> Floats:
    uses = map(problem.part_use, catalog.parts)
    return np.array([[use.get(resource, 0.0) for resource in room] for use in uses])


def _single_part_menu(problem: Problem, catalog: Catalog, room: Mapping[str, float]) -> Menu:
    least, most = catalog.units
    if len(catalog.parts) * (most - least + 1) > ceilings.COMBINATIONS:
        raise _too_many(catalog.name or "a subsystem")
    part, units = (axis.ravel() for axis in np.mgrid[: len(catalog.parts), least : most + 1])
    use = _part_use(problem, catalog, room)[part] * units[:, None]
    fitting = np.flatnonzero((use <= list(room.values())).all(axis=1))
    part, units, use = part[fitting], units[fitting], use[fitting]
    hazards, sparing = [each.hazard(problem.duration) for each in catalog.parts], catalog.sparing
    pairs = list(zip(part.tolist(), units.tolist(), strict=True))
    failure = np.array([subsystem_failure(hazards[j], n, sparing) for j, n in pairs])
    return _catalog_menu(catalog, units, failure, use, lambda row: dict([pairs[row]]))


def _mixed_menu(problem: Problem, catalog: Catalog, room: Mapping[str, float], name: str) -> Menu:
    hazards = np.array([part.hazard(problem.duration) for part in catalog.parts])
    use, space = _part_use(problem, catalog, room), np.array(list(room.values()), float)
    tree = mixtures(hazards, use, space, catalog.units[1], catalog.required)
    if tree is None:
        raise _too_many(catalog.name or name)
    rows = np.flatnonzero(tree.units >= catalog.units[0])
    units = tree.units[rows].astype(np.int64)
    return _catalog_menu(
        catalog, units, tree.failure[rows], tree.use[rows], lambda row: tree.counts(rows[row])
    )


def _catalog_menu(
    catalog: Catalog,
    units: Ints,
    failure: Floats,
    use: Floats,
    counts: Callable[[int], dict[int, int]],
) -> Menu:
    kept = undominated(failure, use)

    def choice(name: str, row: int, t: float) -> Choice:
        parts = {catalog.part_names[j]: n for j, n in counts(kept[row]).items() if n}
        return Choice(subsystem=name, n=sum(parts.values()), parts=parts)

    return Menu(units[kept], failure[kept], np.zeros(len(kept)), use[kept], choice)


def _too_many(name: str) -> TooLargeError:
    return TooLargeError(
        f"the catalog of {name!r} has more affordable combinations than the limit of "
        f"{ceilings.COMBINATIONS:,}; lower its 'units', remove parts, or set 'mixing: false'"
    )
