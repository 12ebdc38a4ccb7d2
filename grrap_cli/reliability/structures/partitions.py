"""Frontier states of an undirected network: which frontier nodes are joined so far.

A state is two words. The first holds four bits for each slot: the slot of its group's leader,
the member that leaves last. That form is unique, and needs no relabelling when a node leaves.
The second marks the leaders of groups with a terminal and, 16 bits up, the nodes that are down.
"""

import numpy as np

from grrap_cli.compiled import Indices, Ints, Words, inlined, kernel
from grrap_cli.reliability.diagram.nodes import FAILS, WORKS
from grrap_cli.reliability.structures.steps import Step

SLOTS = 16
OPEN = -1

_ALL_ALONE = np.uint64(0xFEDCBA9876543210)
_ONES = 0x1111111111111111
_MARKS = 0xFFFF


class Partitions:
    def __init__(self) -> None:
        self.end = np.zeros(SLOTS, np.int64)

    def start(self) -> Words:
        return np.array([[_ALL_ALONE, 0]], np.uint64)

    def words(self, states: Words, step: Step) -> int:
        return 2

    def expand(self, states: Words, step: Step, successors: Words, outcome: Indices) -> None:
        self.end[step.tail] = step.tail_end * SLOTS + step.tail
        self.end[step.head] = step.head_end * SLOTS + step.head
        _expand(states.view(np.int64), step, self.end, successors.view(np.int64), outcome)


@kernel
def _expand(states: Ints, step: Step, end: Ints, successors: Ints, outcome: Indices) -> None:
    down_bits = (1 << step.tail | 1 << step.head) << SLOTS
    for state in range(len(states)):
        leaders = states[state, 0]
        flags = states[state, 1] | step.entering_targets | step.entering_root
        low, high = 2 * state, 2 * state + 1
        if step.tail == step.head:
            outcome[low] = _store(leaders, flags | down_bits, step, successors, low)
        else:
            outcome[low] = _store(leaders, flags, step, successors, low)
            if not flags & down_bits:
                leaders, flags = _join(leaders, flags, step, end)
        marks = flags & _MARKS
        if step.all_entered and not marks & (marks - 1):
            outcome[high] = WORKS
        else:
            outcome[high] = _store(leaders, flags, step, successors, high)


@inlined
def _join(leaders: int, flags: int, step: Step, end: Ints) -> tuple[int, int]:
    first, second = leaders >> 4 * step.tail & 15, leaders >> 4 * step.head & 15
    stays = first if end[first] > end[second] else second
    goes = first ^ second ^ stays
    differing = leaders ^ goes * _ONES
    differing |= differing >> 1
    differing |= differing >> 2
    members = ~differing & _ONES
    mark = flags >> goes & 1
    return leaders ^ members * (goes ^ stays), flags & ~(1 << goes) | mark << stays


@inlined
def _store(leaders: int, flags: int, step: Step, successors: Ints, row: int) -> int:
    """Let nodes leave. A marked leader that leaves takes a terminal with it for good."""
    for slot in (step.tail, step.head):
        if step.leaving >> slot & 1:
            leaders = leaders & ~(15 << 4 * slot) | slot << 4 * slot
    successors[row, 0], successors[row, 1] = leaders, flags & ~(step.leaving << SLOTS)
    return FAILS if flags & step.leaving else OPEN
