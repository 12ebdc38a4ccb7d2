"""The one compiled loop of all seven swarms: STEPS 2 to 8 of section 3.5."""

import math
from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats, Records, inlined, kernel, records
from grrap_cli.model import result
from grrap_cli.model.components import GRADED_RESOURCES
from grrap_cli.model.problem import Problem
from grrap_cli.model.schedule import Schedule
from grrap_cli.model.target import Target
from grrap_cli.reliability.diagram.nodes import Diagram, system_failure
from grrap_cli.reliability.evaluation import fixed_failures
from grrap_cli.solvers.swarm.methods import UM0, UM2, Method
from grrap_cli.solvers.swarm.moves import (
    Age,
    Population,
    Rows,
    copy_row,
    move_affixed,
    move_apart,
    move_to_boundary,
    scatter,
    shake_to_boundary,
)
from grrap_cli.solvers.swarm.space import VARIABLE, Space

_fits = inlined(result.fits)

_STATE = [
    ("minimized", "i8"),  # a resource, or -1
    ("target", "f8"),
    ("value", "f8"),  # of the best feasible solution: its unreliability, or the minimized use
    ("evaluations", "i8"),
    ("generations", "i8"),  # that are complete, the random start included
    ("must_stop", "?"),  # set from another thread
]


class Flight(NamedTuple):
    """The course of one run."""

    state: Records
    stages: Records
    loss: Floats
    """By solution: 1 less Eq. 8 for its pBest, which unlike Eq. 8 keeps its digits near 1."""
    best: Records
    """The best feasible solution met. gBest need not be feasible."""
    history: Floats
    """By generation from 0: the loss of gBest, and the value of the best feasible solution."""
    q: Floats
    scratch: Floats


def flight_for(
    problem: Problem, diagram: Diagram, schedule: Schedule, solutions: int, generations: int
) -> Flight:
    state = records(1, _STATE)
    state["minimized"], state["target"], state["value"] = -1, math.inf, math.inf
    if problem.objective:
        state["minimized"] = GRADED_RESOURCES.index(problem.resource(problem.objective.minimize))
        state["target"] = -math.expm1(-Target.of(problem.objective).most_hazard)
    stages = records(len(schedule.stages), [("cg", "f8"), ("cp", "f8"), ("cw", "f8")])
    stages[:] = [(stage.cg, stage.cp, stage.cw) for stage in schedule.stages]
    return Flight(
        state=state,
        stages=stages,
        loss=np.full(solutions, math.inf),
        best=records(len(problem.decided), VARIABLE),
        history=np.zeros((generations + 1, 2)),
        q=fixed_failures(problem),
        scratch=np.zeros(len(diagram.low)),
    )


@kernel
def fly(
    diagram: Diagram, space: Space, method: Method, population: Population, flight: Flight
) -> None:
    state, variables, loss = flight.state[0], population.variables, flight.loss
    solutions, generations = len(loss), len(flight.history) - 1
    leader, best_generation = 0, 1
    for generation in range(generations + 1):
        thresholds = flight.stages[max(generation - 1, 0) * len(flight.stages) // generations]
        for i in range(solutions):
            if state.must_stop:
                return
            rows = Rows(solutions + leader, solutions + i, i)
            if generation == 0:
                scatter(space, population, i)
            elif i == leader and method.gbest != UM0:
                copy_row(variables, rows.gbest, i)
                if method.gbest == UM2:
                    move_to_boundary(space, variables[i], generation % len(space.axes))
                else:
                    shake_to_boundary(space, variables[i], population.random)
            elif method.is_affixed:
                move_affixed(space, population, rows, thresholds)
            else:
                age = Age(generation, generations, best_generation)
                move_apart(space, population, rows, thresholds, method, age)
            for j in range(len(space.axes)):
                flight.q[space.axes[j].subsystem] = variables[i, j].q
            unreliability = system_failure(diagram, flight.q, flight.scratch)
            trial = _judge(space, flight, variables[i], unreliability)
            if trial < loss[leader]:
                leader, best_generation = i, max(generation, 1)
            if trial < loss[i]:
                loss[i] = trial
                copy_row(variables, i, rows.pbest)
            elif i == leader and method.gbest != UM0:
                copy_row(variables, rows.gbest, i)
        flight.history[generation, 0], flight.history[generation, 1] = loss[leader], state.value
        state.generations += 1


@inlined
def _judge(space: Space, flight: Flight, solution: Records, unreliability: float) -> float:
    """The solution's loss. It is kept if it is the best feasible one so far.

    With a target, one that reaches it has a negative loss, which rises with the minimized use.
    """
    state = flight.state[0]
    state.evaluations += 1
    volume = cost = weight = 0.0
    for j in range(len(solution)):
        volume += solution[j].volume
        cost += solution[j].cost
        weight += solution[j].weight
    use, ratio = (volume, cost, weight), 1.0
    for k in range(len(use)):
        if not _fits(use[k], space.limit[k]):
            ratio = min(ratio, space.limit[k] / use[k])
    if ratio < 1 or unreliability > state.target:
        return 1 - ratio**3 + ratio**3 * unreliability
    value = unreliability if state.minimized < 0 else use[state.minimized]
    if value < state.value:
        state.value = value
        for j in range(len(solution)):
            flight.best[j] = solution[j]
    return value if state.minimized < 0 else -1 / (value + 1e-100)
