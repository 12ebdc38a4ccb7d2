"""What a caller may choose about a solve, and what a solve reports while it runs."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

from pydantic import Field

from grrap_cli.model.design import Design
from grrap_cli.model.fields import AnyCase, Definition, Positive, PositiveCount, Probability
from grrap_cli.model.schedule import Schedule
from grrap_cli.solvers.algorithms import Algorithm

EXACT_TIME_LIMIT = 30.0
GRADED_GAP, CATALOG_GAP = 1e-4, 1e-9


class Settings(Definition):
    """See `optimize` for the meaning of each."""

    algorithm: Annotated[Algorithm, AnyCase] = "exact"
    seed: int = 0
    time_limit: Positive | None = None
    gap: Annotated[Probability, Field(lt=1)] | None = None
    start: Design | None = None
    jobs: Annotated[PositiveCount, Field(le=1024)] | None = None
    solutions: PositiveCount = 100
    generations: Annotated[PositiveCount, Field(le=10_000_000)] = 1000
    schedule: Schedule | None = None


class Progress(NamedTuple):
    """The unreliability of the best design so far, or its use of the minimized resource."""

    seconds: float
    value: float | None
    bound: float | None = None
    nodes: int | None = None


Watcher = Callable[[Progress], None]
