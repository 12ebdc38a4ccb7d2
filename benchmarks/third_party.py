"""Runs on other people's data, which is not part of this project."""

import csv
import logging
from collections.abc import Iterator
from pathlib import Path

from benchmarks.engine import bounded, evaluated
from benchmarks.measure import Row, timed
from grrap_cli import import_network, load, optimize


def _rows(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text().splitlines()))


def mixed_components(folder: Path) -> Iterator[Row]:
    """optima.csv has the columns `problem` and `optimum`, a reliability."""
    optima = {row["problem"]: float(row["optimum"]) for row in _rows(folder / "optima.csv")}
    seconds, results = timed(lambda: [optimize(load(folder / f"{name}.yaml")) for name in optima])
    for result, optimum in zip(results, optima.values(), strict=True):
        assert result.status == "optimal" and abs((result.reliability or 0) - optimum) < 1e-9
    slowest = max(result.seconds for result in results)
    measured = f"{seconds:.1f} s together with reading, at most {slowest:.3f} s"
    yield Row(f"all {len(optima)} proved", measured)


def real_networks(folder: Path) -> Iterator[Row]:
    """expected.csv has the columns `file`, `source`, `sink` and `reliability`, at p = 0.9."""
    logging.getLogger("grrap_cli").setLevel(logging.ERROR)
    for row in _rows(folder / "expected.csv"):
        problem = import_network(folder / row["file"], row["source"], row["sink"]).problem
        seconds, reliability = evaluated(problem)
        assert abs(reliability - float(row["reliability"])) < 1e-12, row["file"]
        yield Row(f"{row['file']}, {len(problem.subsystems)} arcs", f"{seconds:.3f} s")
        yield bounded(row["file"], problem)
