"""The plan of a frontier construction: what each level decides, and in which slots.

A node holds a slot of the state from its first step to its last. Sets of slots are bit masks.
"""

import heapq
from typing import NamedTuple

from grrap_cli.reliability.structures.blocks import Graph, Link


class Step(NamedTuple):
    subsystem: int
    tail: int
    head: int
    """The same slot as `tail` when the step decides whether that node works."""
    directed: bool
    tail_end: int
    head_end: int
    """The last step of each node."""
    entering: int
    entering_targets: int
    entering_root: int
    leaving: int
    last_in: int
    """The nodes that no later arc leads into."""
    last_out: int
    """The nodes that no later arc leads out of."""
    root_entered: bool
    all_entered: bool
    """Whether the root and every target have entered by now."""


def plan(graph: Graph, order: list[Link]) -> tuple[list[Step], int]:
    """The steps, and the number of slots that they use."""
    decisions = _with_nodes(graph, order)
    end: dict[int, int] = {}
    last_in: dict[int, int] = {}
    last_out: dict[int, int] = {}
    for index, (_, tail, head, directed) in enumerate(decisions):
        end[tail] = end[head] = last_out[tail] = last_in[head] = index
        if not directed:
            last_out[head] = last_in[tail] = index
    slot: dict[int, int] = {}
    free: list[int] = []
    slots, awaited = 0, 1 + len(graph.targets)
    steps = []
    for index, (subsystem, tail, head, directed) in enumerate(decisions):
        entering = targets = root = leaving = closed_in = closed_out = 0
        ends = (tail,) if tail == head else (tail, head)
        for node in ends:
            if node not in slot:
                slot[node] = heapq.heappop(free) if free else slots
                slots = max(slots, slot[node] + 1)
                entering |= 1 << slot[node]
                targets |= (node in graph.targets) << slot[node]
                root |= (node == graph.root) << slot[node]
            closed_in |= (last_in.get(node, -1) <= index) << slot[node]
            closed_out |= (last_out.get(node, -1) <= index) << slot[node]
        for node in ends:
            if end[node] == index:
                leaving |= 1 << slot[node]
                heapq.heappush(free, slot[node])
        awaited -= (targets | root).bit_count()
        places = (subsystem, slot[tail], slot[head], directed, end[tail], end[head])
        masks = (entering, targets, root, leaving, closed_in, closed_out)
        steps.append(Step(*places, *masks, graph.root in slot, awaited == 0))
    return steps, slots


def _with_nodes(graph: Graph, order: list[Link]) -> list[Link]:
    """The links, with each node that can fail as a loop before its first link."""
    undecided = dict(graph.failing)
    decisions = []
    for link in order:
        for node in (link.tail, link.head):
            if node in undecided:
                decisions.append(Link(undecided.pop(node), node, node, directed=False))
        decisions.append(link)
    return decisions
