"""The names of the algorithms. This imports nothing slow, as `--help` lists them."""

from typing import Literal, get_args

Swarm = Literal["ssoa3", "sso", "bso", "nsso", "ifsso", "psso", "pso"]
Algorithm = Literal["exact", Swarm]
SWARMS: tuple[Swarm, ...] = get_args(Swarm)
ALGORITHMS: tuple[Algorithm, ...] = get_args(Algorithm)
