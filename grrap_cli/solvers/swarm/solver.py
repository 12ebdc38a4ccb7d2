"""One run of a swarm, from a problem to a result."""

import math
from typing import cast

import numpy as np

from grrap_cli.model.design import graded_design
from grrap_cli.model.problem import Problem
from grrap_cli.model.result import Improvement, Result
from grrap_cli.model.schedule import Schedule
from grrap_cli.reliability.construction import diagram_of
from grrap_cli.solvers.algorithms import Swarm
from grrap_cli.solvers.clock import Clock
from grrap_cli.solvers.extremes import shortfall
from grrap_cli.solvers.reach import ceiling_reason
from grrap_cli.solvers.settings import Progress, Settings, Watcher
from grrap_cli.solvers.swarm.flight import Flight, flight_for, fly
from grrap_cli.solvers.swarm.methods import METHODS
from grrap_cli.solvers.swarm.moves import population_for
from grrap_cli.solvers.swarm.space import space_of, units_of
from grrap_cli.solvers.verdict import confirmed, revised


def solve(problem: Problem, settings: Settings, clock: Clock, watch: Watcher) -> Result:
    space, diagram = space_of(problem), diagram_of(problem.network)
    if reason := shortfall(problem) or ceiling_reason(problem):
        return Result(status="infeasible", reason=reason)
    schedule = settings.schedule or Schedule.published()
    method = METHODS[cast(Swarm, settings.algorithm)]
    population = population_for(space, settings.solutions, settings.seed)
    flight = flight_for(problem, diagram, schedule, settings.solutions, settings.generations)
    state = flight.state[0]
    clock.supervise(
        work=lambda: fly(diagram, space, method, population, flight),
        state=flight.state,
        tick=lambda: watch(Progress(clock.seconds, _finite(state["value"]))),
    )
    options = {
        "solutions": settings.solutions,
        "generations": settings.generations,
        "stages": schedule.stages_data(),
    }
    return revised(
        _best_of(problem, flight),
        evaluations=int(state["evaluations"]),
        convergence=_improvements(flight),
        options=options,
    )


def _best_of(problem: Problem, flight: Flight) -> Result:
    if flight.state[0]["value"] == math.inf:
        return Result(
            reason="the swarm met no feasible design, though one may exist; try --algo exact"
        )
    n, r = flight.best["n"].tolist(), flight.best["r"].tolist()
    return confirmed(problem, graded_design(problem, list(map(units_of, n)), r))


def _improvements(flight: Flight) -> tuple[Improvement, ...]:
    history = flight.history[: flight.state[0]["generations"]]
    is_change = np.ones(len(history), bool)
    is_change[1:] = (history[1:] != history[:-1]).any(axis=1)
    changes = zip(np.flatnonzero(is_change).tolist(), history[is_change].tolist(), strict=True)
    return tuple(Improvement(when, loss, _finite(value)) for when, (loss, value) in changes)


def _finite(value: float) -> float | None:
    return float(value) if value < math.inf else None
