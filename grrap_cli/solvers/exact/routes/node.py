"""A node of the tree: the options that each subsystem still has, and the room to work on them."""

import math
from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats, Records, helper, records
from grrap_cli.solvers.exact.incumbent import allowed
from grrap_cli.solvers.exact.instance import NONE, Instance, curve_cost

ENTRY = [("option", "i8"), ("low", "f8"), ("high", "f8")]
"""An option that is still open; for a curve, with t from low to high."""
DROPPED = -1

_POINT = [
    ("entry", "i8"),
    ("t", "f8"),
    ("log_down", "f8"),  # ln q
    ("log_up", "f8"),  # ln(1 - q)
    ("value", "f8"),  # its term in the bound
    ("weight", "f8"),  # its share in the soft minimum
]
_SPAN = [
    ("first_entry", "i8"),
    ("end_entry", "i8"),
    ("first_point", "i8"),
    ("end_point", "i8"),
    ("least_failure", "f8"),
    ("least_log_down", "f8"),
    ("most_log_down", "f8"),
    ("least_log_up", "f8"),
    ("most_log_up", "f8"),
    ("down_weight", "f8"),
    ("up_weight", "f8"),
    ("down_share", "f8"),
    ("up_share", "f8"),
    ("clip_down", "f8"),  # ln q and ln(1 - q) at the q beyond which its term stays flat
    ("clip_up", "f8"),
    ("least_value", "f8"),
    ("best_point", "i8"),
    ("total_weight", "f8"),
]
_MOST_POINTS = 2_000_000
_FINENESS = 2.0  # more cells give a tighter bound, and a dearer one


class Node(NamedTuple):
    entries: Records
    """In the order of the options."""
    spans: Records
    """By subsystem: where its entries and points are, and its part in the bound."""
    points: Records
    point_use: Floats
    """By point and resource, as a share of the limit."""
    least_use: Floats
    """By subsystem and resource, with the sums in a last row."""
    cells: int
    """Into how many cells a curve is cut."""
    effort: Floats
    """One number: what the work on nodes has cost so far, but for the state's `passes`."""


def node_for(instance: Instance) -> Node:
    options, resources = instance.use.shape
    count, curves = len(instance.subsystems), int(np.count_nonzero(instance.options["scale"]))
    cells = round(_FINENESS * math.sqrt(count)) + 2
    cells = max(1, min(cells, _MOST_POINTS // (2 * curves + 1)))
    points = options + 2 * cells * curves
    return Node(
        entries=records(options, ENTRY),
        spans=records(count, _SPAN),
        points=records(points, _POINT),
        point_use=np.zeros((points, resources)),
        least_use=np.zeros((count + 1, resources)),
        cells=cells,
        effort=np.zeros(1),
    )


def root_entries(instance: Instance) -> Records:
    entries = records(len(instance.options), ENTRY)
    owners = instance.subsystems[instance.options["owner"]]
    is_curve = instance.options["scale"] > 0
    entries["option"] = np.arange(len(entries))
    entries["low"], entries["high"] = owners["best_t"] * is_curve, owners["worst_t"] * is_curve
    return entries


@helper
def compact(instance: Instance, node: Node, count: int) -> int:
    """Close the gaps that dropped entries left. Returns the new count, or 0 for an empty node."""
    entries, kept, source = node.entries, 0, 0
    for i in range(len(node.spans)):
        node.spans[i].first_entry = kept
        while source < count and entries[source].option < instance.subsystems[i].end:
            if entries[source].option != DROPPED:
                entries[kept] = entries[source]
                kept += 1
            source += 1
        node.spans[i].end_entry = kept
        if kept == node.spans[i].first_entry:
            return 0
    return kept


@helper
def tighten(instance: Instance, node: Node, count: int, limit: Floats) -> int:
    """Drop what cannot fit the limits, and what only repeats a design with twins swapped."""
    before = -1
    while count != before and count:
        before = count = compact(instance, node, count)
        if count:
            _drop_unaffordable(instance, node, limit)
            count = compact(instance, node, count)
        if count:
            _order_twins(instance, node)
            count = compact(instance, node, count)
    return count


@helper
def _drop_unaffordable(instance: Instance, node: Node, limit: Floats) -> None:
    least, total = node.least_use, len(node.spans)
    for k in range(len(limit)):
        least[total, k] = 0.0
        for i in range(total):
            least[i, k] = math.inf
            for e in range(node.spans[i].first_entry, node.spans[i].end_entry):
                entry = node.entries[e]
                use = instance.use[entry.option, k]
                if k == instance.cost:
                    option = instance.options[entry.option]
                    use += curve_cost(instance.subsystems[i], option, entry.high)
                least[i, k] = min(least[i, k], use)
            least[total, k] += least[i, k]
    for i in range(total):
        for e in range(node.spans[i].first_entry, node.spans[i].end_entry):
            entry = node.entries[e]
            option = instance.options[entry.option]
            for k in range(len(limit)):
                room = allowed(limit[k]) - least[total, k] + least[i, k]
                room -= instance.use[entry.option, k]
                if k == instance.cost and option.scale and room > 0:
                    dearest = math.log(option.scale / room) / instance.subsystems[i].beta
                    entry.low = max(entry.low, dearest - 1e-14)
                if room < 0 or entry.low > entry.high:
                    entry.option = DROPPED
                    break


@helper
def _order_twins(instance: Instance, node: Node) -> None:
    """Some optimum gives no subsystem an earlier option of their menu than its twin."""
    entries = node.entries
    for i in range(len(node.spans)):
        twin = instance.subsystems[i].twin
        if twin == NONE:
            continue
        own, other = node.spans[i], node.spans[twin]
        shift = instance.subsystems[i].first - instance.subsystems[twin].first
        lowest, highest = 1 << 60, DROPPED
        for e in range(other.first_entry, other.end_entry):
            if entries[e].option != DROPPED:
                lowest = min(lowest, entries[e].option)
        for e in range(own.first_entry, own.end_entry):
            if entries[e].option < lowest + shift:
                entries[e].option = DROPPED
            highest = max(highest, entries[e].option)
        for e in range(other.first_entry, other.end_entry):
            if entries[e].option > highest - shift:
                entries[e].option = DROPPED
