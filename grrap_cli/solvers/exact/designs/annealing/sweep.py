"""The descent: each subsystem in turn takes the grade of least energy.

Q is linear in each q, so all of them can answer exactly in one pass down the diagram.
"""

import math

from grrap_cli.compiled import Record, Records, helper, inlined, wide
from grrap_cli.reliability.diagram.nodes import (
    FAILS,
    Diagram,
    block_failure,
    children,
    nodes_of,
    start_descent,
)
from grrap_cli.solvers.exact.designs.annealing.grades import Table
from grrap_cli.solvers.exact.designs.annealing.walk import (
    Room,
    Walk,
    charge,
    log_odds,
    odds,
    regrade,
    use_of,
)
from grrap_cli.solvers.exact.designs.pricing import level_slope
from grrap_cli.solvers.exact.instance import NONE, block_hazard


@helper
def sweep(diagram: Diagram, walk: Walk, room: Room, stiffness: float) -> tuple[float, int]:
    """The trial's log-odds afterwards, and how many subsystems took another option."""
    table, q, value, reach = walk.table, room.q, room.value, room.reach
    for i in range(len(q)):
        q[i] = table.grades[walk.slots[i].grade].q
    later = earlier = 0.0
    for block in range(len(diagram.root) - 1, -1, -1):
        room.later[block] = later
        later += block_hazard(block_failure(diagram, block, q, value))
    changes = 0
    for block in range(len(diagram.root)):
        failure, elsewhere = value[diagram.root[block]], odds(earlier + room.later[block])
        start_descent(diagram, block, reach)
        for level in range(diagram.first_level[block + 1] - 1, diagram.first_level[block] - 1, -1):
            i = wide(diagram.subsystem[level])
            slot, down = walk.slots[i], q[i]
            if not slot.is_held:
                slope = level_slope(diagram, level, value, reach)
                base = max(failure - slope * down, 0.0)
                grade = response(table, walk.market, slot, (elsewhere, base, slope), stiffness)[0]
                if grade != slot.grade:
                    changes += table.grades[grade].option != table.grades[slot.grade].option
                    regrade(table, walk.market, slot, grade)
                    down = table.grades[grade].q
                    failure = base + slope * down
                slot.weight = slope / max(elsewhere + failure, 1e-300)
            slot.is_held = False
            for node in nodes_of(diagram, level):
                low, high = children(diagram, node)
                here = reach[node]
                reach[low] += here * down
                reach[high] += here * (1.0 - down)
        earlier += block_hazard(reach[FAILS])
    return log_odds(earlier), changes


@helper
def response(
    table: Table, market: Records, slot: Record, stake: tuple[float, float, float], stiffness: float
) -> tuple[int, float]:
    """The subsystem's grade of least energy, and that energy.

    The stake is the odds of the other blocks, and its own block's failure as base + slope * q.
    """
    elsewhere, base, slope = stake
    floor = _log_odds(elsewhere, base)
    best, least = slot.grade, math.inf
    for option in range(slot.first, slot.end):
        span, energy, curved = table.spans[option], 0.0, wide(NONE)
        for k in range(len(market)):
            others = market[k].total - use_of(table, market, slot.grade, k)
            energy += charge(market[k], others + table.use[option, k], stiffness)
            curved = k if market[k].is_curved else curved
        if energy + floor >= least:
            continue
        if curved != NONE:
            resource = market[curved]
            _slide(table.grades, span, elsewhere + base, slope, resource.price * resource.scale)
            total = resource.total - use_of(table, market, slot.grade, curved)
            total += table.use[option, curved]
            energy += charge(resource, total + table.grades[span.latest].cost, stiffness)
            energy -= charge(resource, total, stiffness)
        energy += _log_odds(elsewhere, base + slope * table.grades[span.latest].q)
        if energy < least:
            best, least = span.latest, energy
    return best, least


@inlined
def _log_odds(elsewhere: float, failure: float) -> float:
    return math.log(max((elsewhere + failure) / max(1 - failure, 1e-16), 1e-300))


@inlined
def _slide(grades: Records, span: Record, base: float, slope: float, rate: float) -> None:
    """Move along a curve while ln(base + slope * q) + rate * cost falls."""
    for way in (1, -1):
        while span.first <= span.latest + way < span.end:
            here, there = grades[span.latest], grades[span.latest + way]
            middle = base + slope * 0.5 * (here.q + there.q)
            if not slope * (there.q - here.q) + rate * (there.cost - here.cost) * middle < 0:
                break
            span.latest += way
