"""The plain evaluator. Every design that a solver returns has passed through it."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats
from grrap_cli.errors import InputError, counted
from grrap_cli.model.design import Choice, Outcome, odds_of, outcomes
from grrap_cli.model.numbers import complement, parse_probability, reported
from grrap_cli.model.precise import odds_of_reliability
from grrap_cli.model.problem import Problem
from grrap_cli.model.result import Evaluation
from grrap_cli.model.target import Target
from grrap_cli.reliability.construction import diagram_of
from grrap_cli.reliability.diagram.decimals import precise_unreliability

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
    reliability, unreliability = system_chances(problem, chances)
    if chosen is None:
        return Evaluation(reliability, unreliability)
    use = {
        resource: math.fsum(outcome.use.get(resource, 0.0) for outcome in chosen)
        for resource in problem.resources
    }

    def precisely() -> Decimal:
        q = precise_failures(problem, chances, chosen)
        return precise_unreliability(diagram_of(problem.network), q)

    is_met = None
    if problem.objective:
        is_met = Target.of(problem.objective).is_met(reliability, unreliability, precisely)
    return Evaluation(reliability, unreliability, chosen, use, problem.budget, is_met)


def system_chances(problem: Problem, chances: Chances) -> tuple[float, float]:
    """The reliability and the unreliability. Neither is 0 by underflow."""
    diagram = diagram_of(problem.network)
    works, fails = diagram.probabilities(*chances)
    if fails == 0:
        down = np.sign(chances.q)
        fails = math.ulp(0) * diagram.probabilities(1 - down, down)[1]
    if works == 0:
        up = np.sign(chances.p)
        works = math.ulp(0) * diagram.probabilities(up, 1 - up)[0]
    return reported(works, fails)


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
    p = np.array([subsystem.fixed_reliability or 0.0 for subsystem in problem.subsystems])
    q = fixed_failures(problem)
    for subsystem, outcome in zip(problem.decided, chosen, strict=True):
        q[subsystem.index], p[subsystem.index] = outcome.unreliability, 1 - outcome.unreliability
        if outcome.unreliability > 0.9 and outcome.choice.n:  # 1 - q has lost digits
            up = odds_of(problem, subsystem, outcome.choice).up
            p[subsystem.index] = max(float(up), math.ulp(0)) if up else 0.0
    return Chances(p, q)


def precise_failures(
    problem: Problem, chances: Chances, chosen: Sequence[Outcome] | None
) -> list[Decimal]:
    """Each q in long decimals: from the design where there is one, and else from p as typed."""
    q = [odds_of_reliability(p).down for p in chances.p.tolist()]
    for subsystem, outcome in zip(problem.decided, chosen or (), strict=False):
        q[subsystem.index] = odds_of(problem, subsystem, outcome.choice).down
    return q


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
