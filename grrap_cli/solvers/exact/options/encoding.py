"""From a problem to an instance, and from the solver's picks back to a design."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from grrap_cli.compiled import Floats, Records, records
from grrap_cli.errors import TooLargeError
from grrap_cli.model import ceilings
from grrap_cli.model.components import Graded
from grrap_cli.model.design import Design, outcomes
from grrap_cli.model.network import Network
from grrap_cli.model.problem import Problem
from grrap_cli.model.redundancy import Sparing
from grrap_cli.model.result import TOLERANCE
from grrap_cli.reliability.diagram.nodes import Diagram
from grrap_cli.reliability.evaluation import fixed_failures
from grrap_cli.reliability.structures.blocks import Graph, series_blocks
from grrap_cli.solvers.exact.instance import NONE, OPTION, PICK, SUBSYSTEM, Instance
from grrap_cli.solvers.exact.options.menus import Menu, log_hazard, menu_of
from grrap_cli.solvers.exact.options.symmetry import interchangeable
from grrap_cli.solvers.extremes import LEAST, component_use, total_use


@dataclass(frozen=True)
class Encoding:
    problem: Problem
    resources: tuple[str, ...]
    instance: Instance
    menus: dict[int, Menu]
    """By the index of each subsystem that is not fixed."""

    def design(self, picks: Records) -> Design:
        rows = (picks["option"] - self.instance.subsystems["first"]).tolist()
        return tuple(
            self.menus[s.index].choice(s.name, rows[s.index], float(picks["t"][s.index]))
            for s in self.problem.decided
        )

    def picks(self, design: Design) -> Records:
        """Picks that are at least as good as the design, wherever its choices are affordable."""
        picks = records(len(self.instance.subsystems), PICK)
        picks["option"] = self.instance.subsystems["first"]
        for s, outcome in zip(self.problem.decided, outcomes(self.problem, design), strict=True):
            menu, choice = self.menus[s.index], outcome.choice
            if isinstance(s.component, Graded):
                rows = np.flatnonzero(menu.units == choice.n)
                picks["t"][s.index] = log_hazard((choice.n and choice.r) or 0.5)
            else:
                use = np.array([outcome.use.get(resource, 0.0) for resource in self.resources])
                rows = np.flatnonzero((menu.use <= use * (1 + TOLERANCE / 4)).all(axis=1))
            picks["option"][s.index] += rows[-1] if len(rows) else 0
        return picks


def encode(problem: Problem, diagram: Diagram, limits: Mapping[str, float]) -> Encoding:
    """The instance in which just these resources count. A subsystem may be left no options."""
    menus = _menus(problem, limits)
    sizes = [len(menus[i].units) if i in menus else 1 for i in range(len(problem.subsystems))]
    if sum(sizes) > ceilings.OPTIONS:
        raise TooLargeError(
            f"the subsystems have {sum(sizes):,} options together, over the limit of "
            f"{ceilings.OPTIONS:,}; lower 'units', remove parts, or fix some subsystems"
        )
    subsystems = _subsystems(problem, diagram, sizes)
    options, use = records(sum(sizes), OPTION), np.zeros((sum(sizes), len(limits)))
    options["owner"] = np.repeat(np.arange(len(sizes)), sizes)
    options["failure"] = fixed_failures(problem)[options["owner"]]
    for index, menu in menus.items():
        rows = slice(subsystems["first"][index], subsystems["end"][index])
        options["units"][rows], options["failure"][rows] = menu.units, menu.failure
        options["scale"][rows], use[rows] = menu.scale, menu.use
    cost = list(limits).index("cost") if options["scale"].any() else NONE
    return Encoding(
        problem, tuple(limits), Instance(diagram, subsystems, options, use, cost), menus
    )


def limit_array(limits: Mapping[str, float]) -> Floats:
    return np.array(list(limits.values()), float)


def _menus(problem: Problem, limits: Mapping[str, float]) -> dict[int, Menu]:
    least = total_use(problem, LEAST)
    by_component: dict[int, Menu] = {}
    for subsystem in problem.decided:
        if subsystem.component is not None and id(subsystem.component) not in by_component:
            own = component_use(problem, subsystem.component, LEAST)
            room = {
                k: limit * (1 + 2 * TOLERANCE) - least[k] + own[k] for k, limit in limits.items()
            }
            by_component[id(subsystem.component)] = menu_of(problem, subsystem, room)
    return {s.index: by_component[id(s.component)] for s in problem.decided}


def _subsystems(problem: Problem, diagram: Diagram, sizes: list[int]) -> Records:
    subsystems = records(len(sizes), SUBSYSTEM)
    subsystems["end"] = np.cumsum(sizes)
    subsystems["first"] = subsystems["end"] - sizes
    subsystems["block"] = subsystems["twin"] = NONE
    levels = np.diff(diagram.first_level)
    subsystems["block"][diagram.subsystem] = np.repeat(np.arange(len(levels)), levels)
    subsystems["is_alone"][diagram.subsystem] = np.repeat(levels == 1, levels)
    _place_arcs(problem.network, subsystems)
    for s in problem.decided:
        if isinstance(s.component, Graded):
            worst, best = map(log_hazard, s.component.reliability)
            fields = ["beta", "best_t", "worst_t", *Sparing._fields]
            subsystems[fields][s.index] = (s.component.beta, best, worst, *s.component.sparing)
    unnamed = {id(c): c.model_copy(update={"name": None}) for c in problem.components}
    for group in interchangeable(diagram):
        latest: dict[object, int] = {}
        for index in sorted(group):
            if component := unnamed.get(id(problem.subsystems[index].component)):
                subsystems["twin"][index] = latest.get(component, NONE)
                latest[component] = index
    return subsystems


def _place_arcs(network: Network, subsystems: Records) -> None:
    subsystems["tail"] = subsystems["head"] = NONE
    if not network.arcs:
        return
    graph = Graph.of(network)
    arcs = subsystems[: len(graph.links)]
    _, arcs["tail"], arcs["head"], _ = zip(*graph.links, strict=True)
    if not network.reachable().issuperset(network.required_nodes):
        return
    for block in series_blocks(graph)[0]:
        nodes = {node for link in block.links for node in (link.tail, link.head)}
        if nodes == {block.root, *block.targets} and not any(k.directed for k in block.links):
            arcs["is_spanning"][[link.subsystem for link in block.links]] = True
