"""A block's failure probability as a polynomial in the q, evaluated modulo a prime.

Nothing is rounded, so equal polynomials give equal values. Two that differ, and have degree n,
agree at a random point with a chance of at most n / PRIME (Schwartz and Zippel).
"""

import numpy as np

from grrap_cli.compiled import Ints, inlined, kernel
from grrap_cli.reliability.diagram.nodes import FAILS, WORKS, Diagram, children, levels_of, nodes_of

PRIME = 2**31 - 1


class Polynomials:
    """Those of a diagram's blocks. A point has a q for each level of its block."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.value, self.reach = np.zeros((2, len(diagram.low)), np.int64)

    def at(self, block: int, points: Ints) -> tuple[Ints, Ints]:
        """For each point: the value, and the slope in each q."""
        values, slopes = np.zeros(len(points), np.int64), np.zeros_like(points)
        _evaluate(self.diagram, block, points, self.value, self.reach, values, slopes)
        return values, slopes


@kernel
def _evaluate(
    diagram: Diagram, block: int, points: Ints, value: Ints, reach: Ints, values: Ints, slopes: Ints
) -> None:
    for row in range(len(points)):
        _ascend(diagram, block, points[row], value, reach)
        values[row] = value[diagram.root[block]]
        _descend(diagram, block, points[row], value, reach, slopes[row])


@inlined
def _ascend(diagram: Diagram, block: int, q: Ints, value: Ints, reach: Ints) -> None:
    value[FAILS], value[WORKS] = 1, 0
    for level in levels_of(diagram, block):
        down = q[level - diagram.first_level[block]]
        for node in nodes_of(diagram, level):
            low, high = children(diagram, node)
            value[node] = (value[high] + down * (value[low] - value[high])) % PRIME
            reach[node] = 0


@inlined
def _descend(diagram: Diagram, block: int, q: Ints, value: Ints, reach: Ints, slope: Ints) -> None:
    reach[diagram.root[block]] = 1
    for place in range(len(q) - 1, -1, -1):
        for node in nodes_of(diagram, diagram.first_level[block] + place):
            low, high = children(diagram, node)
            slope[place] = (slope[place] + reach[node] * (value[low] - value[high])) % PRIME
            reach[low] = (reach[low] + reach[node] * q[place]) % PRIME
            reach[high] = (reach[high] + reach[node] * (1 - q[place])) % PRIME
