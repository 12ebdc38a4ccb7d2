"""The questions that the search answers: the most reliable design, the cheapest, or any at all."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from grrap_cli.compiled import cores
from grrap_cli.errors import TooLargeError, listing
from grrap_cli.model.components import Catalog
from grrap_cli.model.design import Design
from grrap_cli.model.numbers import reliability_text
from grrap_cli.model.problem import Objective, Problem
from grrap_cli.model.result import TOLERANCE, Result
from grrap_cli.reliability.construction import diagram_of
from grrap_cli.reliability.diagram.reduction import reduced
from grrap_cli.solvers.clock import Clock
from grrap_cli.solvers.exact.incumbent import HOPELESS, no_incumbent
from grrap_cli.solvers.exact.instance import NONE
from grrap_cli.solvers.exact.options.encoding import encode, limit_array
from grrap_cli.solvers.exact.search import Search
from grrap_cli.solvers.extremes import MOST, shortfall, total_use
from grrap_cli.solvers.settings import CATALOG_GAP, GRADED_GAP, Progress, Settings, Watcher
from grrap_cli.solvers.verdict import confirmed, revised

_LEAST_GAP = 4 * TOLERANCE  # a falling limit must fall by more than a sum may pass it
_MARGIN = 0.99  # the search aims a little inside the gap, for the rounding of r


class _Found(NamedTuple):
    design: Design | None
    bound: float
    """On the hazard, or on the resource that is minimized."""
    is_finished: bool


def solve(problem: Problem, settings: Settings, clock: Clock, watch: Watcher) -> Result:
    solver = _Solver(problem, settings, clock, watch)
    result = solver.cheapest(problem.objective) if problem.objective else solver.most_reliable()
    return revised(result, nodes=solver.nodes, options={"gap": solver.gap})


class _Solver:
    def __init__(self, problem: Problem, settings: Settings, clock: Clock, watch: Watcher) -> None:
        self.problem, self.seed, self.start = problem, settings.seed, settings.start
        self.clock, self.watch = clock, watch
        default_gap = GRADED_GAP if problem.is_graded else CATALOG_GAP
        self.gap = max(default_gap if settings.gap is None else settings.gap, _LEAST_GAP)
        self.nodes = 0

    def most_reliable(self) -> Result:
        problem = self.problem
        if reason := shortfall(problem):
            return Result(status="infeasible", reason=reason)
        design, hazard, is_finished = self._search(problem.budget, HOPELESS)
        if design is None and is_finished:
            design, _, is_finished = self._search(problem.budget, math.inf)
            hazard = HOPELESS
        if design is None:
            return self._conflict() if is_finished else _none_found()
        result = confirmed(problem.with_objective(None) if problem.objective else problem, design)
        return self._with_bound(result, result.unreliability, -math.expm1(-hazard))

    def cheapest(self, objective: Objective) -> Result:
        problem, resource = self.problem, self.problem.resource(objective.minimize)
        if reason := shortfall(problem):
            return Result(status="infeasible", reason=reason)
        target = objective.allowed_unreliability * (1 + TOLERANCE / 2)
        cutoff = -math.log1p(-target) if target < 1 else math.inf
        most = min(total_use(problem, MOST)[resource], problem.budget.get(resource, math.inf))
        try:
            found = self._search({**problem.budget, resource: most}, cutoff, resource)
        except TooLargeError:
            most = self._start_unmixed({**problem.budget, resource: most}, cutoff, resource)
            found = self._search({**problem.budget, resource: most}, cutoff, resource)
        if found.design is None:
            return self._out_of_reach() if found.bound == math.inf else _none_found()
        result = confirmed(problem, found.design)
        return self._with_bound(result, result.use.get(resource), found.bound)

    def _start_unmixed(self, limits: Mapping[str, float], cutoff: float, resource: str) -> float:
        """A limit on the resource that cuts the mixtures down: what it takes without mixing."""
        problem, data = self.problem, self.problem.as_data()
        for component, fields in zip(problem.components, data["components"], strict=True):
            if isinstance(component, Catalog):
                fields["mixing"] = False
        self.problem, self.start = Problem.model_validate(data), None
        self.start = self._search(limits, cutoff, resource).design
        self.problem = problem
        use = confirmed(problem, self.start).use if self.start else {}
        return use.get(resource, limits[resource])

    def _out_of_reach(self) -> Result:
        best = self.most_reliable()
        if best.status == "infeasible":
            return best
        reason = "no design within the limits reaches the target"
        if best.reliability is not None and best.unreliability is not None:
            which = "the best" if best.status == "optimal" else "the best that was found"
            reliability = reliability_text(best.reliability, best.unreliability)
            reason += f"; {which} has reliability {reliability}"
        return Result(
            status="infeasible",
            reason=reason,
            best_reliability=best.reliability,
            best_unreliability=best.unreliability,
        )

    def _conflict(self) -> Result:
        """Leave out each limit in turn. One that the proof can do without is not in conflict."""
        limits = dict(self.problem.budget)
        for name in self.problem.budget:
            others = {other: limit for other, limit in limits.items() if other != name}
            try:
                found = self._search(others, math.inf)
            except TooLargeError:
                continue
            if found.design is None and found.is_finished:
                limits = others
        named = listing([f"{name} ({limit:.12g})" for name, limit in limits.items()])
        return Result(status="infeasible", reason=f"no design meets the limits on {named} together")

    def _with_bound(self, result: Result, value: float | None, bound: float) -> Result:
        if value is None:
            return result
        bound = max(0.0, min(bound, value))
        gap = 1 - bound / value if value else 0.0
        status = "optimal" if gap <= self.gap else "feasible"
        return revised(result, status=status, bound=bound, gap=gap)

    def _search(
        self, limits: Mapping[str, float], cutoff: float, minimized: str | None = None
    ) -> _Found:
        """With an infinite cutoff reliability plays no part, and any design that fits will do."""
        diagram = diagram_of(self.problem.network) if cutoff < math.inf else reduced([])
        encoding = encode(self.problem, diagram, limits)
        subsystems = encoding.instance.subsystems
        if (subsystems["first"] == subsystems["end"]).any():
            return _Found(None, math.inf, True)
        best = no_incumbent(
            subsystems=len(subsystems),
            limit=limit_array(limits),
            gap=self.gap * _MARGIN,
            minimized=NONE if minimized is None else list(limits).index(minimized),
            cutoff=cutoff if cutoff < math.inf else 1.0,
        )
        search = Search(encoding.instance, best, self.seed, cores())
        if self.start is not None:
            search.start_from(encoding.picks(self.start))
        for stage in search.stages():
            self.clock.supervise(stage, search.states, lambda: self._report(search, minimized))
            if self.clock.stopped:
                break
        self.nodes += search.nodes
        design = encoding.design(best.picks) if search.value < math.inf else None
        return _Found(design, search.bound, search.is_finished)

    def _report(self, search: Search, minimized: str | None) -> None:
        value, bound = search.value, search.bound
        if minimized is None:
            value, bound = -math.expm1(-value), -math.expm1(-bound)
        shown = value if search.value < math.inf else None
        self.watch(Progress(self.clock.seconds, shown, bound, self.nodes + search.nodes))


def _none_found() -> Result:
    return Result(reason="no design was found in time, though one may exist; raise --time-limit")
