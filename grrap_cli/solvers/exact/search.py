"""The search as a whole: dives from the open node of least bound, with the heuristic between."""

import heapq
import itertools
import math

import numpy as np

from grrap_cli.compiled import Floats, Records
from grrap_cli.solvers.exact.designs.polish import scratch_for
from grrap_cli.solvers.exact.designs.pricing import seek, seeker_for
from grrap_cli.solvers.exact.incumbent import Incumbent
from grrap_cli.solvers.exact.instance import Instance
from grrap_cli.solvers.exact.routes.dive import BOUND, DUAL, GAP, bench_for, dive, stack_for
from grrap_cli.solvers.exact.routes.node import root_entries

OPEN_NODE_BYTES = 600_000_000
"""Past this, each node's subtree is finished depth first, which needs no more memory."""

_OVERHEAD_BYTES = 400
_TREE_PER_HEURISTIC = 5  # their shares of the effort

_OpenNode = tuple[float, int, Floats, Records]


class Search:
    def __init__(self, instance: Instance, best: Incumbent, seed: int) -> None:
        self.instance, self.best, self.state = instance, best, best.state[0]
        self.scratch, self.bench = scratch_for(instance), bench_for(instance)
        self.seeker, self.stack = seeker_for(instance, best.limit, seed), stack_for(instance)
        self.queue: list[_OpenNode] = []
        self.overflow: list[_OpenNode] = []
        self.bytes = 0
        self.turn = itertools.count()
        self.open_bound = 0.0

    def start_from(self, picks: Records) -> None:
        self.seeker.picks[:] = picks
        self.seek(0)

    def seek(self, episodes: int) -> None:
        seek(self.instance, self.best, self.seeker, self.scratch, episodes)

    def dive(self, nodes: int) -> int:
        """From the node at the bottom of the stack. Returns how many it leaves open there."""
        return dive(self.instance, self.best, self.bench, self.scratch, self.stack, nodes)

    @property
    def value(self) -> float:
        return float(self.state["value"])

    @property
    def nodes(self) -> int:
        return int(self.state["nodes"])

    @property
    def is_finished(self) -> bool:
        return bool(self.open_bound == math.inf or self.state["value"] == 0)

    @property
    def bound(self) -> float:
        """A lower bound on the value of every design, whatever has been explored so far."""
        return float(min(self.open_bound, self.state["floor"], self.state["value"]))

    def run(self) -> None:
        """Search until the tree is closed or `must_stop` is set."""
        state = self.state
        self.seek(4 * len(self.best.picks))
        if state["must_stop"]:  # no time to search, but this compiles the tree's kernel too
            self.dive(0)
            return
        seeking = int(state["passes"])
        self._push(self._root_head(), root_entries(self.instance))
        nodes = 16 if self.instance.diagram.nodes < 2_000 else 1
        while not (self.is_finished or state["must_stop"]):
            self._explore(nodes)
            if state["passes"] > _TREE_PER_HEURISTIC * seeking:
                before = int(state["passes"])
                self.seek(8)
                seeking += int(state["passes"]) - before

    def _root_head(self) -> Floats:
        """A dual point near the incumbent."""
        blocks = len(self.instance.diagram.root)
        q = np.clip(self.scratch.q, 1e-30, 0.5)
        head = np.zeros(self.stack.heads.shape[1])
        head[GAP] = 1.0
        log_weights = np.column_stack([np.log(q), np.log1p(-q)]).ravel()
        slopes = np.full(blocks, 1 / max(blocks, 1))
        head[DUAL:] = np.concatenate([log_weights, slopes, self.seeker.market["price"]])
        return head

    def _explore(self, nodes: int) -> None:
        stack = self.stack
        _, _, head, entries = self.overflow.pop() if self.overflow else heapq.heappop(self.queue)
        self.bytes -= head.nbytes + entries.nbytes + _OVERHEAD_BYTES
        stack.heads[0], stack.entries[: len(entries)], stack.ends[1] = head, entries, len(entries)
        for j in range(self.dive(nodes)):
            self._push(
                stack.heads[j].copy(), stack.entries[stack.ends[j] : stack.ends[j + 1]].copy()
            )
        bounds = [node[0] for node in (*self.queue[:1], *self.overflow)]
        self.open_bound = min(bounds, default=math.inf)

    def _push(self, head: Floats, entries: Records) -> None:
        self.bytes += head.nbytes + entries.nbytes + _OVERHEAD_BYTES
        node = (float(head[BOUND]), -next(self.turn), head, entries)
        if self.bytes > OPEN_NODE_BYTES:
            self.overflow.append(node)
        else:
            heapq.heappush(self.queue, node)
