"""The plain evaluator. Every design that a solver returns has passed through it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats
from grrap_cli.errors import InputError, counted
from grrap_cli.model.design import Choice, Outcome, outcomes
from grrap_cli.model.numbers import complement, parse_probability, reported_reliability
from grrap_cli.model.problem import Problem
from grrap_cli.model.result import Evaluation
from grrap_cli.reliability.construction import diagram_of

Given = float | str | Sequence[float | str]
"""One reliability for all subsystems, or one for each."""


class Chances(NamedTuple):
    """Each subsystem's probability of working and of failing."""

    p: Floats
    q: Floats


def evaluate(
    problem: Problem, p: Given | None = None, design: Sequence[Choice] | None = None
) -> Evaluation:
    """The exact reliability at `p`, or of a design, or at the problem's own probabilities."""
    chosen = None if design is None else outcomes(problem, design)
    chances = chances_of(problem, p, chosen)
    if chances is None:
        raise InputError(
            f"{problem.name!r} has no reliability for every subsystem; give --p, or --n and --r, "
            "or --design, or add 'probabilities' to the file"
        )
    works, fails = diagram_of(problem.network).probabilities(*chances)
    reliability, unreliability = reported_reliability(works, fails), min(fails, 1.0)
    if chosen is None:
        return Evaluation(reliability, unreliability)
    use = {
        resource: math.fsum(outcome.use.get(resource, 0.0) for outcome in chosen)
        for resource in problem.resources
    }
    return Evaluation(reliability, unreliability, chosen, use, problem.budget)


def chances_of(
    problem: Problem, p: Given | None = None, chosen: Sequence[Outcome] | None = None
) -> Chances | None:
    """From `p`, a design's outcomes, the file's probabilities or the fixed ones, in that order."""
    if p is not None and chosen is not None:
        raise InputError("give either probabilities or a design, not both")
    if chosen is not None:
        return design_chances(problem, chosen)
    if p is None:
        p = problem.probabilities
    if p is None and not problem.decided:
        p = [subsystem.fixed_reliability or 0.0 for subsystem in problem.subsystems]
    return None if p is None else _given_chances(p, len(problem.subsystems))


def design_chances(problem: Problem, chosen: Sequence[Outcome]) -> Chances:
    q = fixed_failures(problem)
    q[[s.index for s in problem.decided]] = [outcome.unreliability for outcome in chosen]
    return Chances(1 - q, q)


def fixed_failures(problem: Problem) -> Floats:
    """Each subsystem's failure probability where it is fixed, and 1 where it is not."""
    return np.array([complement(s.fixed_reliability or 0.0) for s in problem.subsystems])


def _given_chances(given: Given, count: int) -> Chances:
    values = [given] if isinstance(given, str) or np.ndim(given) == 0 else list(given)  # type: ignore[arg-type]
    if len(values) not in (1, count):
        raise InputError(
            f"{len(values)} probabilities for {counted(count, 'subsystem')}; give one for each "
            "or one for all, with a point for decimals"
        )
    try:
        p = [parse_probability(value) for value in values]
    except ValueError as error:
        raise InputError(str(error)) from None
    return Chances(np.resize(p, count), np.resize(list(map(complement, p)), count))
