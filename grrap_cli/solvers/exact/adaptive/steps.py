"""The system as one chain of decisions, through all blocks and from the top of each down."""

from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats, Ints, inlined
from grrap_cli.reliability.diagram.nodes import FAILS, WORKS
from grrap_cli.solvers.exact.instance import NONE, Instance


class Steps(NamedTuple):
    """A state is a node that the earlier steps can lead to. The last two are FAILS and WORKS."""

    subsystem: Ints
    first_state: Ints
    """By step, then for the end, and one past that."""
    low: Ints
    high: Ints
    """By state: the state of the next step when the subsystem is down, and when it is up."""
    least_use: Floats
    """By step and resource: the least that this step and all later ones need."""


def steps_of(instance: Instance) -> Steps:
    """Subsystems that cannot affect the system come last."""
    diagram, subsystems = instance.diagram, instance.subsystems
    idle = np.flatnonzero(subsystems["block"] == NONE)
    order = np.concatenate([diagram.subsystem[::-1], idle], dtype=np.int64)
    nodes, first_state, links = diagram.root[-1:].astype(np.int64), [0, 1], []
    for level in range(len(diagram.subsystem) - 1, len(diagram.subsystem) - 1 - len(order), -1):
        children = _children(instance, level, nodes) if level >= 0 else np.array([nodes, nodes])
        nodes = np.union1d(children, [FAILS])
        links.append(first_state[-1] + np.searchsorted(nodes, children))
        first_state.append(first_state[-1] + len(nodes))
    least = np.minimum.reduceat(instance.use, subsystems["first"])[order]
    least_use = np.vstack([least[::-1].cumsum(axis=0)[::-1], np.zeros(least.shape[1])])
    low, high = np.hstack(links)
    return Steps(order, np.array(first_state), low.copy(), high.copy(), least_use)


@inlined
def states_of(steps: Steps, step: int) -> range:
    # Unsigned indices spare numba its test for negative ones.
    return range(np.uint32(steps.first_state[step]), np.uint32(steps.first_state[step + 1]))


@inlined
def successors(steps: Steps, state: int) -> tuple[np.uint32, np.uint32]:
    return np.uint32(steps.low[state]), np.uint32(steps.high[state])


def _children(instance: Instance, level: int, nodes: Ints) -> Ints:
    """Low and high. A node of a lower level waits, and a block that works leads to the next."""
    diagram, block = (
        instance.diagram,
        instance.subsystems["block"][instance.diagram.subsystem[level]],
    )
    is_due = nodes >= diagram.first_node[level]
    children = np.where(is_due, [diagram.low[nodes], diagram.high[nodes]], nodes)
    return np.where((children == WORKS) & (block > 0), diagram.root[block - 1], children)
