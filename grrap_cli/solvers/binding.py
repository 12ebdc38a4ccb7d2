"""Which limits keep a design from getting better."""

from collections.abc import Iterator, Mapping

from grrap_cli.model.components import Catalog, Graded
from grrap_cli.model.design import Outcome
from grrap_cli.model.problem import Problem
from grrap_cli.model.redundancy import hazard_of
from grrap_cli.model.result import Evaluation, fits
from grrap_cli.reliability.construction import diagram_of

_SLIGHTLY_BETTER = 1 - 1e-4


def binding_limits(problem: Problem, evaluation: Evaluation) -> tuple[str, ...]:
    """The limits that block every step that draws on them, where a step betters one subsystem.

    When no step fits but no limit blocks them alone, all that block some.
    """
    relevant = set(diagram_of(problem.network).subsystem.tolist())
    steps = [
        step
        for subsystem, outcome in zip(problem.decided, evaluation.outcomes or (), strict=True)
        if subsystem.index in relevant and subsystem.component and outcome.unreliability > 0
        for step in _steps(problem, subsystem.component, outcome)
    ]

    def blocks(name: str, step: Mapping[str, float]) -> bool:
        return not fits(evaluation.use[name] + step.get(name, 0.0), evaluation.limits[name])

    blocking = [name for name in evaluation.limits if any(blocks(name, step) for step in steps)]
    alone = [n for n in blocking if all(blocks(n, step) for step in steps if step.get(n, 0) > 0)]
    is_stuck = all(any(blocks(name, step) for name in blocking) for step in steps)
    return tuple(alone or (blocking if is_stuck else ()))


def _steps(
    problem: Problem, component: Graded | Catalog, outcome: Outcome
) -> Iterator[Mapping[str, float]]:
    """The further use of one more unit, of a slightly better grade, or of a better part."""
    choice = outcome.choice
    has_room = choice.n < component.units[1]
    if isinstance(component, Graded):
        r = (choice.r or 0.0) if choice.n else component.reliability[0]
        if has_room:
            yield _more(component.use(choice.n + 1, hazard_of(r), problem.duration), outcome.use)
        if choice.n and r < component.reliability[1]:
            better = component.use(choice.n, hazard_of(r) * _SLIGHTLY_BETTER, problem.duration)
            yield _more(better, outcome.use)
        return
    parts = dict(zip(component.part_names, component.parts, strict=True))
    held = [parts[name] for name, count in (choice.parts or {}).items() if count]
    if has_room:
        yield from map(problem.part_use, held if held and not component.mixing else parts.values())
    for old in held:
        for new in parts.values():
            if new.hazard(problem.duration) < old.hazard(problem.duration):
                swap = _more(problem.part_use(new), problem.part_use(old))
                yield {
                    name: more * (1 if component.mixing else choice.n)
                    for name, more in swap.items()
                }


def _more(after: Mapping[str, float], before: Mapping[str, float]) -> dict[str, float]:
    return {name: amount - before.get(name, 0.0) for name, amount in after.items()}
