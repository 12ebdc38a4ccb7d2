"""Runs the suites, and prints a line for each measurement. A wrong result stops the run."""

import argparse
import gc
import os
from collections.abc import Callable, Iterator
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `grrap` command does

from benchmarks import engine, exact, peers, program, quality, swarm, third_party
from benchmarks.measure import Row
from grrap_cli import load, optimize

SUITES: dict[str, Callable[[], Iterator[Row]]] = {
    module.__name__.rpartition(".")[2]: module.run
    for module in (exact, quality, swarm, engine, peers, program)
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("suites", nargs="*", help=f"of {', '.join(SUITES)}; by default all")
    parser.add_argument("--mixed-components", type=Path, help="problem files and optima.csv")
    parser.add_argument("--real-networks", type=Path, help="network files and expected.csv")
    given = parser.parse_args()
    if unknown := set(given.suites) - SUITES.keys():
        parser.error(f"no suite is named {min(unknown)!r}")
    chosen = {name: SUITES[name]() for name in given.suites}
    if given.mixed_components:
        chosen["mixed components"] = third_party.mixed_components(given.mixed_components)
    if given.real_networks:
        chosen["real networks"] = third_party.real_networks(given.real_networks)
    for problem, algorithm in (("p9", "exact"), ("fyffe", "exact"), ("p9", "ssoa3")):
        optimize(load(problem), algorithm)  # so that no suite times a compilation
    for name, rows in (chosen or {name: run() for name, run in SUITES.items()}).items():
        print(f"\n{name}")
        gc.freeze()  # or each full collection would walk the peers' modules too
        for row in rows:
            print(f"  {row.work:<44}{row.measured}", flush=True)


main()
