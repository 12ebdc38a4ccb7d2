"""Table 12: which rule each algorithm applies to what."""

from typing import NamedTuple

from grrap_cli.solvers.algorithms import Swarm

UM0, UM1, UM2, UM3, UM4, UM5 = range(6)


class Method(NamedTuple):
    gbest: int
    """The rule for the solution that holds gBest. With UM0 it is treated like the others."""
    integers: int
    floats: int
    is_affixed: bool
    """Whether n and r are one variable, which one draw moves (section 3.4)."""


METHODS: dict[Swarm, Method] = {
    "ssoa3": Method(gbest=UM2, integers=UM0, floats=UM0, is_affixed=True),
    "sso": Method(gbest=UM0, integers=UM0, floats=UM0, is_affixed=True),
    "bso": Method(gbest=UM4, integers=UM0, floats=UM0, is_affixed=True),
    "nsso": Method(gbest=UM0, integers=UM0, floats=UM1, is_affixed=False),
    "ifsso": Method(gbest=UM0, integers=UM0, floats=UM3, is_affixed=False),
    "psso": Method(gbest=UM0, integers=UM0, floats=UM5, is_affixed=False),
    "pso": Method(gbest=UM0, integers=UM5, floats=UM5, is_affixed=False),
}
