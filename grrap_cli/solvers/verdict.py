"""From what a solver found to a Result. No design gets into one but through the plain evaluator."""

import math
from typing import Any

from grrap_cli.model.components import Graded
from grrap_cli.model.design import Choice, Design
from grrap_cli.model.problem import Problem, Subsystem
from grrap_cli.model.result import Evaluation, Result, fits
from grrap_cli.reliability.evaluation import evaluate
from grrap_cli.solvers.binding import binding_limits

_NUDGES = (0, -1, 1, -2, 2, -8, 8)


def confirmed(problem: Problem, design: Design) -> Result:
    """The design as feasible, if it is within the limits and reaches the target.

    Solvers work on the hazard -ln r. Near 1 a float holds r so coarsely that rounding to it can
    pass a limit, so the next floats are tried too.
    """
    allowed = problem.objective.allowed_unreliability if problem.objective else 1.0
    for ulps in _NUDGES:
        pairs = zip(problem.decided, design, strict=True)
        nudged = tuple(_nudged(subsystem, choice, ulps) for subsystem, choice in pairs)
        evaluation = evaluate(problem, design=nudged)
        if evaluation.feasible and fits(evaluation.unreliability, allowed):
            return feasible_result(problem, evaluation)
    return Result(reason="the only design found misses a limit or the target by a rounding error")


def revised(result: Result, **changes: Any) -> Result:
    return result.model_copy(update=changes)


def _nudged(subsystem: Subsystem, choice: Choice, ulps: int) -> Choice:
    if not (ulps and choice.r and isinstance(subsystem.component, Graded)):
        return choice
    least, most = subsystem.component.reliability
    r = min(max(choice.r + ulps * math.ulp(choice.r), least), most)
    return choice.model_copy(update={"r": r})


def feasible_result(problem: Problem, evaluation: Evaluation) -> Result:
    return Result(
        status="feasible",
        reliability=evaluation.reliability,
        unreliability=evaluation.unreliability,
        use=dict(evaluation.use),
        binding=binding_limits(problem, evaluation),
        design=tuple(outcome.choice for outcome in evaluation.outcomes or ()),
    )
