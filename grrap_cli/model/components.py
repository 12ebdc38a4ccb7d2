"""The components on offer: graded ones (choose n and r) and catalogs (choose parts)."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from grrap_cli.model import ceilings
from grrap_cli.model.fields import (
    Amount,
    Amounts,
    AnyCase,
    Count,
    Definition,
    Flag,
    FrozenDict,
    Mistake,
    Name,
    Positive,
    PositiveCount,
    Probability,
    normal_key,
    refuse_repeats,
)
from grrap_cli.model.numbers import complement
from grrap_cli.model.precise import Odds, odds_of_hazard, odds_of_reliability
from grrap_cli.model.redundancy import Sparing, hazard_of

GRADED_RESOURCES = ("volume", "cost", "weight")


def _as_range(value: object) -> object:
    if not isinstance(value, list | tuple):
        return value, value
    if len(value) != 2:
        raise ValueError("write one number or [least, most], with a point for decimals")
    return value


UnitRange = Annotated[
    tuple[Count, Count], BeforeValidator(_as_range, json_schema_input_type=int | tuple[int, int])
]
ReliabilityRange = Annotated[
    tuple[Probability, Probability],
    BeforeValidator(_as_range, json_schema_input_type=float | tuple[float, float]),
]


class BaseComponent(Definition):
    """What both kinds have: how many units, and how they stand in for each other."""

    name: Name | None = None
    units: UnitRange = (1, 10)
    """The least and the most units, or one number. From 0, the subsystem may be left out."""
    required: PositiveCount = 1
    """How many units must work: the k of k out of n."""
    redundancy: Annotated[Literal["active", "cold", "warm"], AnyCase] = "active"
    """Whether spares run, rest, or age at a reduced rate."""
    dormancy: Probability | None = None
    """For warm spares: the dormant failure rate over the active one."""
    switch: Probability = 1.0
    """For standby: the probability that the switch works, applied once."""

    @model_validator(mode="after")
    def _check_redundancy(self) -> Self:
        least, most = self.units
        if least > most:
            raise Mistake(f"units run from {least} down to {most}; swap the two", "units")
        if most > ceilings.UNITS:
            raise Mistake(f"a subsystem has at most {ceilings.UNITS:,} units", "units")
        if self.required > max(most, 1):
            cause = f"{self.required} units are required of at most {most}; raise 'units'"
            raise Mistake(cause, "required")
        if self.redundancy == "warm" and self.dormancy is None:
            cause = "warm spares need 'dormancy', the dormant failure rate over the active one"
            raise Mistake(cause, "redundancy")
        if self.redundancy != "warm" and self.dormancy is not None:
            raise Mistake("'dormancy' needs 'redundancy: warm'; add that, or remove it", "dormancy")
        if self.redundancy == "active" and self.switch != 1:
            raise Mistake("'switch' needs 'redundancy: cold' or 'warm', or remove it", "switch")
        return self

    @property
    def sparing(self) -> Sparing:
        dormancy = 1.0 if self.redundancy == "active" else self.dormancy or 0.0
        return Sparing(self.required, dormancy, self.switch, complement(self.switch))


class Graded(BaseComponent):
    """Units of any reliability within bounds, at a cost that rises with it (Eqs. 2-4)."""

    alpha: Amount
    """The scale of the cost in Eq. 3."""
    beta: Annotated[Positive, Field(le=10)]
    """The exponent of the cost in Eq. 3."""
    volume: Amount
    """n units take volume * n^2 (Eq. 2)."""
    weight: Amount
    """n units weigh weight * n * exp(n/4) (Eq. 4)."""
    reliability: ReliabilityRange = (0.5, 0.999999)
    """The bounds on the reliability r of one unit."""

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        least, most = self.reliability
        if least > most:
            raise Mistake(f"r runs from {least} down to {most}; swap the two", "reliability")
        if least == 0 or most == 1:
            cause = "Eq. 3 has no cost at r = 0 or 1; use bounds like [0.5, 0.999999]"
            raise Mistake(cause, "reliability")
        return self

    def use(self, n: int, hazard: float, mission_time: float) -> dict[str, float]:
        """Eqs. 2-4. A subsystem that is left out uses nothing."""
        if n == 0:
            return dict.fromkeys(GRADED_RESOURCES, 0.0)
        wiring = math.exp(n / 4)
        return {
            "volume": self.volume * n**2,
            "cost": self.alpha * (mission_time / hazard) ** self.beta * (n + wiring),
            "weight": self.weight * n * wiring,
        }


class Part(Definition):
    """One item of a catalog."""

    name: Name | None = None
    """By default part1, part2, ..."""
    reliability: Probability | None = None
    failure_rate: Amount | None = None
    """Failures per unit of mission_time."""
    mtbf: Positive | None = None
    """The mean time between failures, in the unit of mission_time."""
    use: Amounts = Field(default_factory=FrozenDict)
    """What one unit uses of each resource."""

    @model_validator(mode="after")
    def _check_one_measure(self) -> Self:
        if [self.reliability, self.failure_rate, self.mtbf].count(None) != 2:
            raise Mistake("give a part exactly one of 'reliability', 'failure_rate' and 'mtbf'")
        return self

    def hazard(self, mission_time: float) -> float:
        """-ln of the reliability over the mission."""
        if self.reliability is not None:
            return hazard_of(self.reliability)
        return mission_time / self.mtbf if self.mtbf else mission_time * (self.failure_rate or 0)

    def odds(self, mission_time: float) -> Odds:
        if self.reliability is not None:
            return odds_of_reliability(self.reliability)
        return odds_of_hazard(self.hazard(mission_time))


class Catalog(BaseComponent):
    """Units chosen from a list of parts."""

    parts: Annotated[tuple[Part, ...], Field(min_length=1)]
    mixing: Flag = False
    """Whether one subsystem may hold different parts."""

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        refuse_repeats(self.part_names, "part name", "parts")
        if self.mixing and self.redundancy != "active" and len(self.parts) > 1:
            cause = (
                "the reliability of standby with mixed parts depends on their order of use; "
                "set 'mixing: false' or 'redundancy: active'"
            )
            raise Mistake(cause, "mixing")
        return self

    @property
    def part_names(self) -> list[str]:
        return [part.name or f"part{number}" for number, part in enumerate(self.parts, 1)]


def _kind(component: Any) -> str:
    if not isinstance(component, Mapping):
        return "Catalog" if isinstance(component, Catalog) else "Graded"
    keys = set(map(normal_key, component))
    is_graded = "parts" not in keys and keys & {"alpha", "beta", "volume", "weight", "reliability"}
    return "Graded" if is_graded else "Catalog"


Component = Annotated[
    Annotated[Graded, Tag("Graded")] | Annotated[Catalog, Tag("Catalog")], Discriminator(_kind)
]
