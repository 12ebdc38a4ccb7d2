"""The trade-off between reliability and a resource, as a table to read and as one to export."""

from collections.abc import Iterator, Sequence

from grrap_cli.model.design import Choice, Design
from grrap_cli.model.problem import Problem
from grrap_cli.model.result import Result
from grrap_cli.reports.blocks import Column, Table, amount, as_reliability, chance, gap_size
from grrap_cli.reports.designs import units_text

_MOST_UNITS, _MOST_CHANGES = 40, 4


def front_blocks(problem: Problem, resource: str, points: Sequence[Result]) -> Iterator[Table]:
    """Each design in brief: the n of graded ones, else what changes from the row above."""
    if not points:
        return
    designs = [point.design or () for point in points]
    if problem.is_graded:
        title, texts = "n", [_first([str(c.n) for c in each], _MOST_UNITS) for each in designs]
    else:
        title, texts = "what changes", list(map(_changes, [(), *designs], designs))
    rows = [
        [*_figures(problem, resource, point, point.unreliability), text]
        for point, text in zip(points, texts, strict=True)
    ]
    yield Table("", [*_columns(problem, resource), Column(title)], rows)


def front_export(problem: Problem, resource: str, points: Sequence[Result]) -> Table:
    """Each design in full, in two columns for each subsystem."""
    names = [f"{s.name} {part}" for s in problem.decided for part in ("n", "units")]
    rows = [
        _figures(problem, resource, point, point.reliability)
        + [cell for choice in point.design or () for cell in _cells(choice)]
        for point in points
    ]
    return Table("", [*_columns(problem, resource), *map(Column, names)], rows)


def _columns(problem: Problem, resource: str) -> list[Column]:
    return [
        Column(resource, amount),
        Column("reliability", as_reliability),
        Column("unreliability", chance),
        Column("status"),
        Column("gap", gap_size),
        *(Column(name, amount) for name in problem.resources if name != resource),
    ]


def _figures(problem: Problem, resource: str, point: Result, reliability: object) -> list[object]:
    others = [point.use[name] for name in problem.resources if name != resource]
    return [point.use[resource], reliability, point.unreliability, point.status, point.gap, *others]


def _cells(choice: Choice) -> tuple[object, object]:
    return choice.n, units_text(choice) if choice.r is None else choice.r


def _changes(before: Design, after: Design) -> str:
    changed = [choice for choice in after if choice not in before] if before else []
    texts = [f"{choice.subsystem}: {units_text(choice)}" for choice in changed]
    return _first(texts, _MOST_CHANGES)


def _first(texts: Sequence[str], most: int) -> str:
    return ", ".join([*texts[:most], *["..."] * (len(texts) > most)])
