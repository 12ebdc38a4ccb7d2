"""The rules applied to a whole solution."""

from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats, Record, Records, Words, helper, inlined, records
from grrap_cli.solvers.random import below, generator, uniform
from grrap_cli.solvers.swarm.methods import UM0, UM1, UM3, UM5, Method
from grrap_cli.solvers.swarm.rules import (
    FRESH,
    GBEST,
    PBEST,
    boundary_grade,
    fading_step,
    fine_step,
    next_velocity,
    source_of,
)
from grrap_cli.solvers.swarm.space import COST, VARIABLE, Space, assign, fresh_n, fresh_r, units_of


class Population(NamedTuple):
    variables: Records
    """By row and axis. The first half of the rows are the solutions, the second their pBests."""
    velocity: Floats
    """By solution and axis, for n and for r."""
    random: Words


class Rows(NamedTuple):
    gbest: int
    pbest: int
    own: int


class Age(NamedTuple):
    generation: int
    generations: int
    best_generation: int
    """The last in which gBest improved."""


def population_for(space: Space, solutions: int, seed: int) -> Population:
    axes = len(space.axes)
    variables = records(2 * solutions * axes, VARIABLE).reshape(2 * solutions, axes)
    return Population(variables, np.zeros((solutions, axes, 2)), generator(seed))


@inlined
def copy_row(variables: Records, source: int, target: int) -> None:
    for j in range(variables.shape[1]):
        variables[target, j] = variables[source, j]


@inlined
def _row_of(source: int, rows: Rows) -> int:
    # Arithmetic, as a branch on a random draw is mispredicted half the time.
    to_gbest, to_pbest = rows.gbest - rows.own, rows.pbest - rows.own
    return rows.own + (source == GBEST) * to_gbest + (source == PBEST) * to_pbest


@helper
def scatter(space: Space, population: Population, row: int) -> None:
    """A random solution."""
    for j in range(len(space.axes)):
        n = fresh_n(space.axes[j], population.random)
        assign(space, j, population.variables[row, j], n, fresh_r(space.axes[j], population.random))


@inlined
def move_affixed(space: Space, population: Population, rows: Rows, thresholds: Record) -> None:
    """UM0 with one draw for both n and r."""
    variables, random = population.variables, population.random
    for j in range(len(space.axes)):
        source = source_of(uniform(random), thresholds)
        if source == FRESH:
            n = fresh_n(space.axes[j], random)
            assign(space, j, variables[rows.own, j], n, fresh_r(space.axes[j], random))
        else:
            variables[rows.own, j] = variables[np.uint32(_row_of(source, rows)), j]


@inlined
def move_apart(
    space: Space, population: Population, rows: Rows, thresholds: Record, method: Method, age: Age
) -> None:
    """One rule for each n and another for each r, with draws of their own."""
    variables, random, velocity = population.variables, population.random, population.velocity
    for j in range(len(space.axes)):
        axis, own = space.axes[j], variables[rows.own, j]
        pbest, gbest = variables[rows.pbest, j], variables[rows.gbest, j]
        if method.integers == UM0:
            source = source_of(uniform(random), thresholds)
            n = fresh_n(axis, random) if source == FRESH else variables[_row_of(source, rows), j].n
        else:
            draws, span = (uniform(random), uniform(random)), float(axis.most_n - axis.least_n)
            step = next_velocity(
                velocity[rows.own, j, 0], pbest.n - own.n, gbest.n - own.n, draws, span
            )
            n, velocity[rows.own, j, 0] = own.n + step, step
        if method.floats == UM5:
            draws, span = (uniform(random), uniform(random)), axis.most_r - axis.least_r
            step = next_velocity(
                velocity[rows.own, j, 1], pbest.r - own.r, gbest.r - own.r, draws, span
            )
            r, velocity[rows.own, j, 1] = own.r + step, step
        else:
            source = source_of(uniform(random), thresholds)
            r = variables[_row_of(source, rows), j].r
            if source == FRESH:
                r = fresh_r(axis, random)
            elif method.floats == UM1:
                r += fine_step(uniform(random), age.generation, age.best_generation)
            elif method.floats == UM3:
                r += fading_step(uniform(random), age.generation, age.generations)
        assign(space, j, own, n, r)


@helper
def move_to_boundary(space: Space, solution: Records, j: int) -> None:
    """UM2: one variable takes the r that spends what the others leave of the cost limit."""
    axis, variable, others = space.axes[j], solution[j], 0.0
    for other in range(len(solution)):
        others += solution[other].cost if other != j else 0.0
    scale = space.use[axis.first_row + units_of(variable.n), COST]
    r = boundary_grade(variable.r, scale, axis.beta, space.limit[COST] - others)
    assign(space, j, variable, variable.n, r)


@helper
def shake_to_boundary(space: Space, solution: Records, random: Words) -> None:
    """UM4: two r are drawn anew, and then any one is moved to the boundary."""
    first = below(random, len(solution))
    second = (first + 1 + below(random, len(solution) - 1)) % len(solution)
    for j in (first, second):
        assign(space, j, solution[j], solution[j].n, fresh_r(space.axes[j], random))
    move_to_boundary(space, solution, below(random, len(solution)))
