"""The designs that are left after one that only seemed to reach the target.

The search works in floats, and takes a design that misses the target by less than their rounding.
No design that is nowhere better reaches it either. So the rest fall into regions, in each of which
one subsystem is better, and each region is a problem of its own.
"""

import bisect
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from grrap_cli.model.components import Catalog, Graded, Part
from grrap_cli.model.design import Choice, Design, Outcome, outcome_of
from grrap_cli.model.problem import Problem, Subsystem
from grrap_cli.model.redundancy import hazard_of
from grrap_cli.model.result import TOLERANCE
from grrap_cli.reliability.evaluation import evaluate
from grrap_cli.solvers.exact.options.menus import menu_of
from grrap_cli.solvers.reach import best_choice

Ladder = tuple[Outcome, ...]
"""A catalog's choices, from the least reliable to the most."""


@dataclass(frozen=True)
class Region:
    whole: Problem
    narrowed: Mapping[str, Graded | Ladder] = field(default_factory=dict)
    """What is left to some subsystems, by name."""

    @cached_property
    def problem(self) -> Problem:
        """In it, each rung of a ladder is a part, named by its position."""
        if not self.narrowed:
            return self.whole
        data = self.whole.as_data()
        network, components = self.whole.network.model_dump(exclude_defaults=True), {}
        for subsystem in self.whole.decided:
            is_narrowed = subsystem.name in self.narrowed
            name = f"own {subsystem.index}" if is_narrowed else f"shared {id(subsystem.component)}"
            components[name] = self._component(subsystem).model_copy(update={"name": name})
            key, position = self.whole.network.places[subsystem.index]
            network[key][position]["component"] = name
        changes = {"network": network, "components": list(components.values())}
        return Problem.model_validate(data | changes | {"mission_time": self.whole.duration})

    def original(self, design: Design) -> Design:
        """A design of `problem`, as one of the whole."""
        return tuple(
            left[int(next(iter(choice.parts or {})))].choice
            if isinstance(left := self.narrowed.get(choice.subsystem), tuple)
            else choice
            for choice in design
        )

    def beyond(self, miss: Design) -> Iterator["Region"]:
        """Regions that hold every design of this one that reaches the target, but not the miss.

        Each subsystem is first made as good as it can be without reaching it, to leave few.
        """
        design = list(miss)
        for position, subsystem in enumerate(self.whole.decided):

            def is_enough(choice: Choice, position: int = position) -> bool:
                trial = [*design[:position], choice, *design[position + 1 :]]
                return bool(evaluate(self.whole, design=trial).meets_target)

            left = self._left(subsystem)
            better: list[Graded | Ladder] = []
            if isinstance(left, Graded):
                best = best_choice(self.whole, Subsystem(0, subsystem.name, left, None))
                if is_enough(best):
                    better += _better_grades(left, design[position])
                else:
                    design[position] = best
            else:
                first = bisect.bisect_left(left, True, key=lambda rung: is_enough(rung.choice))
                better += [left[first:]] * (first < len(left))
                if first and _is_as_good(self.whole, subsystem, left[first - 1], design[position]):
                    design[position] = left[first - 1].choice
            for part in better:
                yield Region(self.whole, {**self.narrowed, subsystem.name: part})

    def _left(self, subsystem: Subsystem) -> Graded | Ladder:
        if subsystem.name in self.narrowed:
            return self.narrowed[subsystem.name]
        if isinstance(subsystem.component, Graded):
            return subsystem.component
        limits = dict.fromkeys(self.whole.resources, math.inf) | dict(self.whole.budget)
        room = {name: limit * (1 + TOLERANCE) for name, limit in limits.items()}
        menu = menu_of(self.whole, subsystem, room)
        choices = (menu.choice(subsystem.name, row, 0.0) for row in range(len(menu.units)))
        return tuple(outcome_of(self.whole, subsystem, choice) for choice in choices)

    def _component(self, subsystem: Subsystem) -> Graded | Catalog:
        left = self.narrowed.get(subsystem.name, subsystem.component)
        assert left is not None
        if not isinstance(left, tuple):
            return left
        unused = dict.fromkeys(self.whole.resources, 0.0)
        parts = [
            Part(name=str(row), failure_rate=self._rate(rung), use=unused | dict(rung.use))
            for row, rung in enumerate(left)
        ]
        return Catalog(units=(1, 1), parts=tuple(parts))

    def _rate(self, rung: Outcome) -> float:
        hazard = -math.log1p(-rung.unreliability) if rung.unreliability < 1 else 1e3
        return hazard / self.whole.duration


def _is_as_good(problem: Problem, subsystem: Subsystem, rung: Outcome, choice: Choice) -> bool:
    return rung.unreliability <= outcome_of(problem, subsystem, choice).unreliability


def _better_grades(component: Graded, choice: Choice) -> Iterator[Graded]:
    """More units, or no more and a better r."""
    (least, most), (_, best) = component.units, component.reliability
    if choice.n < most:
        yield component.model_copy(update={"units": (choice.n + 1, most)})
    if choice.n >= component.required and choice.r is not None and choice.r < best:
        r = max(math.exp(-hazard_of(choice.r) * (1 - TOLERANCE)), math.nextafter(choice.r, 1))
        changes = {"units": (least, choice.n), "reliability": (min(r, best), best)}
        yield component.model_copy(update=changes)
