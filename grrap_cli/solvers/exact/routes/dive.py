"""The compiled node loop: a dive of some nodes, depth first, from one open node."""

import math
from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats, Ints, Records, helper, kernel, records
from grrap_cli.solvers.exact.designs.polish import Scratch, polish_and_offer, scratch_for
from grrap_cli.solvers.exact.incumbent import Incumbent, allowed, discard, is_new, worthless_from
from grrap_cli.solvers.exact.instance import NONE, PICK, Instance, effort_of_a_pass, system_hazard
from grrap_cli.solvers.exact.protocols import Branch
from grrap_cli.solvers.exact.routes.ascent import raise_bound
from grrap_cli.solvers.exact.routes.branching import choose_split, drop_costly, write_child
from grrap_cli.solvers.exact.routes.cells import lay_points
from grrap_cli.solvers.exact.routes.newton import Newton, newton_for
from grrap_cli.solvers.exact.routes.node import (
    DROPPED,
    ENTRY,
    Node,
    node_for,
    root_entries,
    tighten,
)
from grrap_cli.solvers.exact.routes.slopes import bound_by_slopes

BOUND, GAP, DUAL = 0, 1, 2
"""The columns of a head: the node's bound, its parent's gap, and from DUAL on a dual point."""

_DEPTH = 64
_LAST_DIGITS = 1e-3  # below this gap the slopes are tried too; above, they rarely pay
_NODES_OF_A_DIVE = 16  # more save calls, but stray from the least bound
_LARGE_DIAGRAM = 2_000
_EFFORT_OF_A_CALL = 3e4
_MOST_ROUNDS = 12
_WORTH_A_ROUND = 0.6  # a node is bounded again when it has shrunk to this share


class Stack(NamedTuple):
    """Open nodes. Node j has heads[j] and entries[ends[j]:ends[j + 1]]."""

    heads: Floats
    entries: Records
    ends: Ints


class Bench(NamedTuple):
    """Room to work on one node."""

    node: Node
    newton: Newton
    duals: Floats
    picks: Records


def stack_for(instance: Instance) -> Stack:
    duals = 2 * len(instance.subsystems) + len(instance.diagram.root) + instance.use.shape[1]
    capacity = 3 * len(instance.options) + 20_000
    return Stack(
        np.zeros((_DEPTH, DUAL + duals)), records(capacity, ENTRY), np.zeros(_DEPTH + 1, int)
    )


def bench_for(instance: Instance) -> Bench:
    newton = newton_for(instance)
    picks = records(len(instance.subsystems), PICK)
    return Bench(node_for(instance), newton, np.zeros((2, len(newton.step))), picks)


class Routes:
    """The bound from the routes through the diagram. It applies to every instance."""

    def __init__(self, instance: Instance, best: Incumbent) -> None:
        self.instance, self.best = instance, best
        self.scratch, self.bench = scratch_for(instance), bench_for(instance)
        self.stack, self.pass_effort = stack_for(instance), effort_of_a_pass(instance)

    def root(self) -> Branch:
        """Its dual point is left for the first dive, when there is an incumbent to start near."""
        return Branch(0.0, np.zeros(0), root_entries(self.instance))

    def dive(self, branch: Branch, effort: float) -> tuple[list[Branch], float]:
        (heads, entries, ends), state = self.stack, self.best.state[0]
        heads[0] = branch.head if len(branch.head) else self._first_head()
        entries[: len(branch.entries)], ends[1] = branch.entries, len(branch.entries)
        nodes = _NODES_OF_A_DIVE if self.instance.diagram.nodes < _LARGE_DIAGRAM else 1
        before = int(state["passes"])
        count = dive(self.instance, self.best, self.bench, self.scratch, self.stack, nodes)
        branches = [
            Branch(float(heads[j, BOUND]), heads[j].copy(), entries[ends[j] : ends[j + 1]].copy())
            for j in range(count)
        ]
        return branches, (int(state["passes"]) - before) * self.pass_effort + _EFFORT_OF_A_CALL

    def _first_head(self) -> Floats:
        instance, best = self.instance, self.best
        has_design = best.state[0]["value"] < math.inf
        options = instance.options[
            best.picks["option"] if has_design else instance.subsystems["first"]
        ]
        on_curve = np.exp(best.picks["t"] * options["units"]) if has_design else 0.1
        q = np.clip(np.where(options["scale"] > 0, on_curve, options["failure"]), 1e-30, 0.5)
        blocks = len(instance.diagram.root)
        log_weights = np.column_stack([np.log(q), np.log1p(-q)]).ravel()
        slopes, prices = np.full(blocks, 1 / max(blocks, 1)), np.full(len(best.limit), 2.0)
        return np.concatenate([[0.0, 1.0], log_weights, slopes, prices])


@kernel
def dive(
    instance: Instance, best: Incumbent, bench: Bench, scratch: Scratch, stack: Stack, nodes: int
) -> int:
    """Explore up to `nodes` nodes from the one on the stack. Returns how many it then holds."""
    state, heads, ends = best.state[0], stack.heads, stack.ends
    depth = 1
    while depth and nodes and not state.must_stop:
        count = ends[depth] - ends[depth - 1]
        if depth == len(heads) or ends[depth] + count > len(stack.entries):
            break
        depth -= 1
        head = heads[depth]
        if head[BOUND] >= worthless_from(state):
            state.floor = min(state.floor, head[BOUND])
            continue
        for e in range(count):
            bench.node.entries[e] = stack.entries[ends[depth] + e]
        for index in range(bench.duals.shape[1]):
            bench.duals[0, index] = head[DUAL + index]
        nodes -= 1
        state.nodes += 1
        count = _bound_node(instance, best, bench, scratch, head, count)
        if not count:
            continue
        split = choose_split(instance, bench.node, bench.newton, bench.duals[0], head[GAP])
        if split.subsystem == NONE:
            # What is left is one design, to the last digits, and too near the cutoff to close.
            if _has_curve(bench.node, count):
                state.floor = min(state.floor, head[BOUND])
            continue
        if instance.cost == NONE and head[GAP] < _LAST_DIGITS:
            price = bench.duals[0, len(bench.newton.response) :]
            bound, by_slope = bound_by_slopes(instance, bench.node, scratch, state, price)
            state.passes += 3
            if bound > state.cutoff:
                discard(state, bound)
                continue
            if by_slope.subsystem != NONE and bound > state.cutoff * (1 - head[GAP]):
                split = by_slope
            if state.minimized == NONE:
                head[BOUND] = max(head[BOUND], bound)
        for is_left in (split.left_share < 0.5, split.left_share >= 0.5):
            written = write_child(bench.node, count, split, is_left, stack.entries[ends[depth] :])
            ends[depth + 1] = ends[depth] + written
            heads[depth, BOUND], heads[depth, GAP] = head[BOUND], head[GAP]
            for index in range(bench.duals.shape[1]):
                heads[depth, DUAL + index] = bench.duals[0, index]
            depth += 1
    return depth


@helper
def _bound_node(
    instance: Instance, best: Incumbent, bench: Bench, scratch: Scratch, head: Floats, count: int
) -> int:
    """Bound and shrink the node while that pays. Returns its entries, or 0 once it is closed."""
    state, node, dual = best.state[0], bench.node, bench.duals[0]
    for _ in range(_MOST_ROUNDS):
        count = tighten(instance, node, count, best.limit)
        if not count:
            return 0
        cutoff = state.cutoff
        limit = best.limit[state.minimized] if state.minimized != NONE else 0.0
        lay_points(instance, node, best.limit, cutoff)
        for i in range(len(node.spans)):
            scratch.q[i] = node.spans[i].least_failure
        at_best = system_hazard(instance.diagram, scratch.q, scratch.value)
        if state.minimized == NONE:
            head[BOUND] = max(head[BOUND], at_best)
        else:
            head[BOUND] = max(head[BOUND], node.least_use[len(node.spans), state.minimized])
        if at_best > cutoff:
            discard(state, at_best)
            return 0
        bound = raise_bound(instance, node, scratch, bench.newton, state, bench.duals, head[GAP])
        if bound.hard >= 1:
            discard(state, bound.hard * cutoff)
            return 0
        head[GAP] = min(1 - bound.hard, 1.0) if bound.hard < 1 else 1.0
        if state.minimized == NONE:
            head[BOUND] = max(head[BOUND], bound.hard * cutoff)
        else:
            # With less of the resource the bound rises at its price, and soon passes the target.
            price = dual[len(bench.newton.response) + state.minimized]
            head[BOUND] = max(head[BOUND], limit * (1 - (1 - bound.hard) / price))
        left, excess = drop_costly(node, 1 - bound.hard)
        discard(state, (bound.hard + excess) * cutoff)
        value = state.value
        _round(instance, best, bench, scratch)
        if (left > _WORTH_A_ROUND and state.value == value) or state.must_stop:
            break
    return count


@helper
def _round(instance: Instance, best: Incumbent, bench: Bench, scratch: Scratch) -> None:
    """Try the design that takes each subsystem's best point."""
    node, picks = bench.node, bench.picks
    is_settled = True
    for i in range(len(picks)):
        span = node.spans[i]
        point = node.points[span.best_point]
        picks[i].option, picks[i].t = node.entries[point.entry].option, point.t
        for e in range(span.first_entry, span.end_entry):
            is_settled &= e == point.entry or node.entries[e].option == DROPPED
    for k in range(len(best.limit)):
        use = 0.0
        for i in range(len(picks)):
            use += instance.use[picks[i].option, k]
        if use > allowed(best.limit[k]):
            return
    if is_new(best, picks) or is_settled:
        budget = best.limit[instance.cost] if instance.cost != NONE else 0.0
        polish_and_offer(instance, best, picks, scratch, budget)


@helper
def _has_curve(node: Node, count: int) -> bool:
    has_curve = False
    for e in range(count):
        entry = node.entries[e]
        has_curve |= entry.option != DROPPED and entry.low < entry.high
    return has_curve
