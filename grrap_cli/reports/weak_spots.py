"""An analysis in tables."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple

from grrap_cli.errors import counted, listing
from grrap_cli.reliability.analysis.weak_spots import Analysis, MinimalSet
from grrap_cli.reports.blocks import Block, Column, Facts, Table, brief, chance, whole
from grrap_cli.reports.designs import reliability_facts


def analysis_blocks(analysis: Analysis) -> Iterator[Block]:
    pairs = []
    if analysis.reliability is not None and analysis.unreliability is not None:
        pairs = reliability_facts(analysis.reliability, analysis.unreliability)
    yield Facts([*pairs, *structure_facts(analysis)])
    for noun, sets in (("cut", analysis.cuts), ("path", analysis.paths)):
        size = f"of at most {counted(analysis.max_order, 'subsystem')}"
        title = f"The {'likeliest' if pairs else 'smallest'} minimal {noun}s {size}"
        yield (
            sets_table(title, noun, sets)
            if sets
            else f"No minimal {noun} {size} is listed; raise --max-order."
        )
    if pairs:
        yield importance_table(analysis)
    else:
        yield "Give --p or --design for probabilities and importance."


def structure_facts(analysis: Analysis) -> list[tuple[str, str]]:
    counts = {"minimal cuts": analysis.minimal_cuts, "minimal paths": analysis.minimal_paths}
    return [
        ("single points of failure", listing(analysis.single_points_of_failure, 40) or "none"),
        *(
            (name, "not counted" if count is None else whole(count))
            for name, count in counts.items()
        ),
    ]


def sets_table(title: str, noun: str, sets: Sequence[MinimalSet]) -> Table:
    columns = [Column(noun), Column("all down" if noun == "cut" else "all up", chance)]
    return Table(
        title, columns, [(", ".join(s.subsystems) or "(empty)", s.probability) for s in sets]
    )


def importance_table(analysis: Analysis) -> Table:
    columns = [Column("subsystem"), Column("unreliability", chance), Column("Birnbaum", chance)]
    columns += [
        Column("criticality", chance),
        Column("risk achievement", brief),
        Column("risk reduction", brief),
    ]
    ranked = sorted(analysis.subsystems, key=lambda each: -(each.criticality or 0.0))
    return Table("Importance, the most critical first", columns, list(map(astuple, ranked)))
