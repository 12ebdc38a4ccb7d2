"""Frontier states of a directed or mixed network: what reaches each frontier node so far.

A state has a word for each slot: REACHED if the root reaches that node, or else the set of
frontier nodes that do. After those come such sets for the targets that are still waiting,
largest first. A set that holds another is dropped, as reaching the smaller reaches it too.
"""

import numpy as np

from grrap_cli.compiled import Indices, Ints, Words, helper, inlined, kernel
from grrap_cli.reliability.diagram.nodes import FAILS, WORKS
from grrap_cli.reliability.structures.partitions import OPEN
from grrap_cli.reliability.structures.steps import Step

_REACHED = 1 << 62


class Reachability:
    def __init__(self, slots: int) -> None:
        self.slots = slots

    def start(self) -> Words:
        return np.zeros((1, self.slots), np.uint64)

    def words(self, states: Words, step: Step) -> int:
        used = states.shape[1]
        while used > self.slots and not states[:, used - 1].any():
            used -= 1
        return used + step.entering_targets.bit_count()

    def expand(self, states: Words, step: Step, successors: Words, outcome: Indices) -> None:
        _expand(states.view(np.int64), step, self.slots, successors.view(np.int64), outcome)


@kernel
def _expand(states: Ints, step: Step, slots: int, successors: Ints, outcome: Indices) -> None:
    for row in range(len(successors)):
        state, is_up = successors[row], row & 1
        for word in range(len(state)):
            state[word] = states[row >> 1, word] if word < states.shape[1] else 0
        _enter(state, step)
        if step.tail == step.head and not is_up:
            state[step.tail] = 0
        elif step.tail != step.head and is_up:
            _connect(state, step.tail, step.head)
            if not step.directed:
                _connect(state, step.head, step.tail)
        outcome[row] = _settle(state, step, slots)


@inlined
def _enter(state: Ints, step: Step) -> None:
    spare = len(state) - 1
    for slot in (step.tail, step.head):
        if step.entering >> slot & 1:
            state[slot] = _REACHED if step.entering_root >> slot & 1 else 1 << slot
        if step.entering_targets >> slot & 1:
            state[spare] = 1 << slot
            spare -= 1


@inlined
def _connect(state: Ints, tail: int, head: int) -> None:
    sources = state[tail]
    for word in range(len(state)):
        if state[word] >> head & 1:
            state[word] = _REACHED if sources == _REACHED else state[word] | sources


@helper
def _settle(state: Ints, step: Step, slots: int) -> int:
    """Forget what can no longer matter, and say whether the outcome is certain."""
    is_alive = not step.root_entered
    for slot in range(slots):
        state[slot] = 0 if step.last_out >> slot & 1 else state[slot] & ~step.last_in
        is_alive |= state[slot] == _REACHED
    waiting = slots
    for word in range(slots, len(state)):
        sources = state[word]
        state[word] = 0
        if sources != 0 and sources != _REACHED:
            if not sources & ~step.last_in:
                return FAILS
            waiting = _insert(state, slots, waiting, sources & ~step.last_in)
    if step.all_entered and waiting == slots:
        return WORKS
    return OPEN if is_alive else FAILS


@inlined
def _insert(state: Ints, first: int, end: int, sources: int) -> int:
    """Add a set to the sorted sets in state[first:end], of which none holds another."""
    for word in range(first, end):
        if not state[word] & ~sources:
            return end
    kept = first
    for word in range(first, end):
        other, state[word] = state[word], 0
        if sources & ~other:
            state[kept] = other
            kept += 1
    at = kept
    while at > first and state[at - 1] < sources:
        state[at] = state[at - 1]
        at -= 1
    state[at] = sources
    return kept + 1
