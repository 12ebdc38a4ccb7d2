"""Where a system is weak: single points of failure, cuts, paths and importance."""

import itertools
import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from grrap_cli.compiled import Floats
from grrap_cli.errors import TooLargeError
from grrap_cli.model.design import Choice, outcomes
from grrap_cli.model.problem import Problem
from grrap_cli.reliability.analysis import minimal_sets
from grrap_cli.reliability.construction import diagram_of
from grrap_cli.reliability.diagram.nodes import Diagram
from grrap_cli.reliability.evaluation import Chances, Given, chances_of, evaluate

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Importance:
    """A measure is None without probabilities, and where it would divide by zero."""

    subsystem: str
    unreliability: float | None = None
    birnbaum: float | None = None
    criticality: float | None = None
    risk_achievement: float | None = None
    risk_reduction: float | None = None


@dataclass(frozen=True)
class MinimalSet:
    subsystems: list[str]
    probability: float | None
    """That all of a cut are down, or all of a path are up."""


@dataclass(frozen=True)
class Analysis:
    reliability: float | None
    unreliability: float | None
    minimal_paths: int | None
    minimal_cuts: int | None
    """A count is None where counting would pass the memory budget."""
    single_points_of_failure: list[str]
    max_order: int
    cuts: list[MinimalSet]
    paths: list[MinimalSet]
    """The likeliest of at most `max_order` members; without probabilities, the smallest."""
    subsystems: list[Importance]

    def as_data(self) -> dict[str, Any]:
        return asdict(self)


def analyze(
    problem: Problem,
    p: Given | None = None,
    design: Sequence[Choice] | None = None,
    max_order: int = 4,
    top: int = 20,
) -> Analysis:
    """The weak spots at `p`, of a design, or of the bare structure. Lists `top` cuts and paths."""
    diagram, names = diagram_of(problem.network), problem.network.names
    chances = chances_of(problem, p, None if design is None else outcomes(problem, design))
    evaluation = None if chances is None else evaluate(problem, p, design)

    def survey(
        build: Callable[[Diagram], minimal_sets.Family], chance: Floats | None
    ) -> tuple[int | None, list[MinimalSet]]:
        try:
            family = build(diagram)
        except TooLargeError as error:
            _log.warning("%s", error)
            return None, []
        ranked = family.likeliest(np.full(len(names), 0.5) if chance is None else chance, max_order)
        return family.count(), [
            MinimalSet([names[i] for i in members], _all_of(members, chance))
            for members in itertools.islice(ranked, top)
        ]

    cut_count, cuts = survey(minimal_sets.minimal_cuts, chances.q if chances else None)
    path_count, paths = survey(minimal_sets.minimal_paths, chances.p if chances else None)
    # With all else working, the slope is 1 just for a subsystem that fails the system alone.
    fatal = np.flatnonzero(diagram.gradient(np.zeros(len(names))))
    return Analysis(
        reliability=evaluation.reliability if evaluation else None,
        unreliability=evaluation.unreliability if evaluation else None,
        minimal_paths=path_count,
        minimal_cuts=cut_count,
        single_points_of_failure=[names[i] for i in fatal],
        max_order=max_order,
        cuts=cuts,
        paths=paths,
        subsystems=importances(problem, chances) if chances else list(map(Importance, names)),
    )


def importances(problem: Problem, chances: Chances) -> list[Importance]:
    diagram = diagram_of(problem.network)
    _, system = diagram.probabilities(*chances)
    measures = []
    for i, slope in enumerate(diagram.gradient(chances.q).tolist()):
        p, q = float(chances.p[i]), float(chances.q[i])
        if_up = system - q * slope
        if if_up < 1e-3 * system:  # the subtraction has lost digits
            is_this = np.arange(len(chances.q)) == i
            perfected = np.where(is_this, 1.0, chances.p), np.where(is_this, 0.0, chances.q)
            _, if_up = diagram.probabilities(*perfected)
        measures.append(
            Importance(
                subsystem=problem.network.names[i],
                unreliability=q,
                birnbaum=slope,
                criticality=_ratio(q * slope, system),
                risk_achievement=_ratio(system + p * slope, system),
                risk_reduction=_ratio(system, if_up),
            )
        )
    return measures


def _ratio(numerator: float, denominator: float) -> float | None:
    ratio = numerator / denominator if denominator else math.inf
    return ratio if ratio < math.inf else None


def _all_of(members: list[int], chance: Floats | None) -> float | None:
    if chance is None:
        return None
    return math.prod(chance[members].tolist(), start=1.0)
