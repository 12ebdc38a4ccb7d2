"""A wide diagram without most of the subsystems that good designs leave unbuilt."""

import numpy as np

from grrap_cli.compiled import Flags
from grrap_cli.reliability.diagram.nodes import Diagram
from grrap_cli.reliability.diagram.restriction import restricted

_WIDE = 400  # nodes on a mean level; a narrower diagram is swept sooner than it is restricted
_WHOLE = 0.03  # the share of coolings that see every subsystem, so that no route is ruled out
_SPARE = 0.3  # the share of the unbuilt that stay; more find more routes, in slower sweeps
_EFFORT = (10.0, 5e4)  # of restricting: for each node, and each level


def core_of(
    diagram: Diagram, is_unbuilt: Flags, random: np.random.Generator
) -> tuple[Diagram, float]:
    """The diagram for one cooling, and the effort of making it.

    The system must be able to work without the unbuilt subsystems.
    """
    levels = len(diagram.subsystem)
    if diagram.nodes < _WIDE * levels or random.random() < _WHOLE:
        return diagram, 0.0
    left_out = np.flatnonzero(is_unbuilt & (random.random(len(is_unbuilt)) >= _SPARE)).tolist()
    if not left_out:
        return diagram, 0.0
    numbers = {i: i for i in range(len(is_unbuilt))}
    core = restricted(diagram, dict.fromkeys(left_out, True), numbers)
    return core, _EFFORT[0] * diagram.nodes + _EFFORT[1] * levels
