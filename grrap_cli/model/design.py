"""A design: how many units of which grade or part each subsystem gets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator

from grrap_cli.errors import InputError, counted, suggestion
from grrap_cli.model.components import Catalog, Graded
from grrap_cli.model.fields import Count, Definition, FrozenDict, Name, Probability
from grrap_cli.model.precise import Odds, odds_of_reliability, subsystem_odds
from grrap_cli.model.problem import Problem, Subsystem
from grrap_cli.model.redundancy import hazard_of, mixed_failure, subsystem_failure
from grrap_cli.model.validation import validated


class Choice(Definition):
    """The units of one subsystem: `r` for a graded component, `parts` for a catalog."""

    subsystem: Name
    n: Count
    r: Probability | None = None
    parts: Annotated[Mapping[Name, Count], AfterValidator(FrozenDict)] | None = None

    def as_data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


Design = tuple[Choice, ...]


@dataclass(frozen=True)
class Outcome:
    """What a choice gives and takes."""

    choice: Choice
    unreliability: float
    """Above 0 if the subsystem can fail."""
    use: Mapping[str, float]


def graded_design(problem: Problem, n: Sequence[object], r: Sequence[object]) -> Design:
    """The design with these n and r, for the subsystems that are not fixed."""
    wanted = len(problem.decided)
    if len(n) != wanted or len(r) != wanted:
        raise InputError(
            f"{len(n)} values of n and {len(r)} of r for {counted(wanted, 'subsystem')} that "
            "are not fixed; give one of each for each"
        )
    return tuple(
        validated(Choice, {"subsystem": subsystem.name, "n": units, "r": grade})
        for subsystem, units, grade in zip(problem.decided, n, r, strict=True)
    )


def outcomes(problem: Problem, design: Sequence[Choice]) -> tuple[Outcome, ...]:
    """The outcome for each subsystem that is not fixed. Refuses a design that does not fit."""
    choices = {choice.subsystem: choice for choice in design}
    names = dict.fromkeys(subsystem.name for subsystem in problem.decided)
    misfit = f"the design does not fit {problem.name!r}"
    for name in choices:
        if name not in names:
            raise InputError(f"{misfit}, which has no subsystem {name!r} to decide")
    if not len(design) == len(choices) == len(names):
        raise InputError(f"{misfit}: give one choice for each of its {len(names)} open subsystems")
    found = []
    for subsystem in problem.decided:
        try:
            found.append(outcome_of(problem, subsystem, choices[subsystem.name]))
        except InputError as error:
            raise InputError(f"{misfit}: {subsystem.name!r} {error.cause}") from None
    return tuple(found)


def outcome_of(problem: Problem, subsystem: Subsystem, choice: Choice) -> Outcome:
    component = subsystem.component
    if component is None:
        raise InputError("has no component; add 'components' to the problem")
    least, most = component.units
    if not least <= choice.n <= most:
        raise InputError(f"takes {least} to {most} units, not {choice.n}")
    if isinstance(component, Graded):
        return _graded_outcome(problem, component, choice)
    return _catalog_outcome(problem, component, choice)


def odds_of(problem: Problem, subsystem: Subsystem, choice: Choice) -> Odds:
    """The chances of a choice that fits, in long decimals."""
    component = subsystem.component
    assert component is not None
    if isinstance(component, Graded):
        return subsystem_odds([odds_of_reliability(choice.r or 0.0)] * choice.n, component.sparing)
    catalog, units = dict(zip(component.part_names, component.parts, strict=True)), []
    for name, count in (choice.parts or {}).items():
        units += [catalog[name].odds(problem.duration)] * count
    return subsystem_odds(units, component.sparing)


def _graded_outcome(problem: Problem, component: Graded, choice: Choice) -> Outcome:
    if choice.r is None or choice.parts is not None:
        raise InputError("is graded, so it takes 'r' and no 'parts'")
    if choice.n == 0:
        return Outcome(choice, 1.0, {})
    least, most = component.reliability
    if not least <= choice.r <= most:
        raise InputError(f"takes r from {least} to {most}, not {choice.r}")
    hazard = hazard_of(choice.r)
    failure = max(subsystem_failure(hazard, choice.n, component.sparing), math.ulp(0))
    return Outcome(choice, failure, component.use(choice.n, hazard, problem.duration))


def _catalog_outcome(problem: Problem, component: Catalog, choice: Choice) -> Outcome:
    if choice.parts is None or choice.r is not None:
        raise InputError("has a catalog, so it takes 'parts' and no 'r'; use --design")
    catalog = dict(zip(component.part_names, component.parts, strict=True))
    for name in choice.parts:
        if name not in catalog:
            raise InputError(f"has no part {name!r}{suggestion(name, catalog)}")
    if sum(choice.parts.values()) != choice.n:
        raise InputError(f"has n = {choice.n}, but its parts add up to another number")
    kinds = sum(count > 0 for count in choice.parts.values())
    if kinds > 1 and not component.mixing:
        raise InputError("does not allow mixing; give it one kind of part")
    units = [catalog[name] for name, count in choice.parts.items() for _ in range(count)]
    hazards = [unit.hazard(problem.duration) for unit in units]
    if kinds == 1:
        failure = subsystem_failure(hazards[0], choice.n, component.sparing)
    else:
        failure = mixed_failure(hazards, component.required)
    if hazards.count(0) < component.required:
        failure = max(failure, math.ulp(0))
    amounts: dict[str, list[float]] = {}
    for unit in units:
        for resource, amount in problem.part_use(unit).items():
            amounts.setdefault(resource, []).append(amount)
    return Outcome(choice, failure, {name: math.fsum(each) for name, each in amounts.items()})
