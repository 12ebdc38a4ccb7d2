"""The Newton direction for the soft bound. An error here costs nodes, never correctness.

The bound is concave in the shares, w and lam. A point's features are the slopes of its value in
those. The gradient is made of their means under the soft weights, and the Hessian of their
covariances over the temperature. Each block is solved alone, which leaves a system in the prices.
"""

import math
from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats, Ints, Record, helper
from grrap_cli.reliability.diagram.nodes import levels_of
from grrap_cli.solvers.exact.designs.polish import Scratch
from grrap_cli.solvers.exact.instance import Instance
from grrap_cli.solvers.exact.routes.bound import clipped_logs, is_open
from grrap_cli.solvers.exact.routes.node import Node
from grrap_cli.solvers.exact.routes.shares import LANES, fill_covariance

DOWN, UP, FIT, USE = range(4)
"""The features: the slopes in the two shares, in w, and from USE on in each price."""

# In a larger block the weights stay where the incumbent put them, and only w moves.
_MOST_LEVELS = 300
_MOST_NODES = 2_000_000


class Newton(NamedTuple):
    mean: Floats
    spread: Floats
    """By subsystem: the mean of the features, and their covariance over the temperature."""
    levels: Ints
    lanes: Floats
    covariance: Floats
    system: Floats
    prices: Floats
    """Linear systems, with their right sides as further columns."""
    response: Floats
    """For each log weight and w: its step, and its change for each price's step."""
    offset: Floats
    step: Floats


def newton_for(instance: Instance) -> Newton:
    diagram, resources = instance.diagram, instance.use.shape[1]
    count, blocks, features = len(instance.subsystems), len(diagram.root), USE + resources
    levels = min(int(np.diff(diagram.first_level).max(initial=0)), _MOST_LEVELS)
    rows = 2 * levels * (diagram.nodes <= _MOST_NODES)
    return Newton(
        mean=np.zeros((count + 1, features)),
        spread=np.zeros((count, features, features)),
        levels=np.zeros(rows // 2, np.int64),
        lanes=np.zeros(LANES * len(diagram.low) * bool(rows)),
        covariance=np.zeros((rows + 1, rows + LANES)),
        system=np.zeros((rows + 1, rows + resources + 2)),
        prices=np.zeros((resources, resources + 1)),
        response=np.zeros((2 * count + blocks, resources + 1)),
        offset=np.zeros(blocks),
        step=np.zeros(2 * count + blocks + resources),
    )


@helper
def newton_step(
    instance: Instance,
    node: Node,
    scratch: Scratch,
    newton: Newton,
    dual: Floats,
    cutoff: float,
    temperature: float,
) -> float:
    """Fill `newton.step` from the last evaluation, and return the bound's slope along it."""
    count, variables = len(node.spans), len(newton.response)
    prices, resources = newton.prices, len(newton.prices)
    for i in range(count):
        _moments(
            node, node.spans[i], newton.mean[i], newton.spread[i], newton.mean[count], temperature
        )
    _start_price_system(newton, dual[variables:])
    for row in range(variables):
        for column in range(resources + 1):
            newton.response[row, column] = 0.0
    gain = 0.0
    for block in range(len(newton.offset)):
        if not math.isnan(newton.offset[block]):
            gain += _eliminate_block(instance, node, scratch, newton, dual, block, cutoff)
    for k in range(resources):
        newton.step[variables + k] = prices[k, resources]
    _solve(prices, resources, resources + 1)
    for k in range(resources):
        gain += newton.step[variables + k] * prices[k, resources]
        newton.step[variables + k] = prices[k, resources]
    for row in range(variables):
        newton.step[row] = newton.response[row, resources]
        for k in range(resources):
            newton.step[row] -= newton.response[row, k] * prices[k, resources]
    return gain


@helper
def _moments(
    node: Node, span: Record, mean: Floats, spread: Floats, feature: Floats, temperature: float
) -> None:
    """A running mean and covariance (West's), which lose no digits when one point dominates."""
    features, total = len(mean), 0.0
    for a in range(features):
        mean[a] = 0.0
        for b in range(features):
            spread[a, b] = 0.0
    for p in range(np.uint32(span.first_point), np.uint32(span.end_point)):
        point = node.points[p]
        if point.weight < 1e-6:
            continue
        feature[DOWN], feature[UP] = clipped_logs(point, span)
        feature[FIT] = span.down_share * feature[DOWN] + span.up_share * feature[UP]
        for k in range(features - USE):
            feature[USE + k] = node.point_use[p, k]
        share = point.weight / (total + point.weight)
        for a in range(features):
            feature[a] -= mean[a]
            mean[a] += share * feature[a]
            for b in range(a + 1):
                spread[a, b] += share * total * feature[a] * feature[b]
        total += point.weight
    for a in range(features):
        for b in range(a + 1):
            spread[a, b] = spread[b, a] = spread[a, b] / (total * temperature)


@helper
def _start_price_system(newton: Newton, price: Floats) -> None:
    """The prices' own part. Its damping stops a falling price at 0 and at most doubles the sum."""
    prices, resources, scale = newton.prices, len(price), 0.01
    for k in range(resources):
        scale += price[k] / 2
        for column in range(resources + 1):
            prices[k, column] = -1.0 if column == resources else 0.0
    for k in range(resources):
        for i in range(len(newton.spread)):
            prices[k, resources] += newton.mean[i, USE + k]
            for other in range(resources):
                prices[k, other] += newton.spread[i, USE + k, USE + other]
        overdraft = prices[k, resources]
        prices[k, k] += abs(overdraft) / (price[k] + (scale if overdraft > 0 else 1e-14)) + 1e-12


@helper
def _eliminate_block(
    instance: Instance,
    node: Node,
    scratch: Scratch,
    newton: Newton,
    dual: Floats,
    block: int,
    cutoff: float,
) -> float:
    """Solve for the block's variables in terms of the prices. Returns its gain at fixed ones."""
    diagram, system, covariance = instance.diagram, newton.system, newton.covariance
    count, resources = len(node.spans), len(newton.prices)
    rows = 0
    for level in levels_of(diagram, block):
        if is_open(node.spans[diagram.subsystem[level]]):
            if rows < len(newton.levels):
                newton.levels[rows] = level
            rows += 1
    levels = newton.levels[: rows * (rows <= len(newton.levels))]
    rows = 2 * len(levels)
    if rows:
        fill_covariance(diagram, block, node.spans, scratch, levels, newton.lanes, covariance)
    w, right = dual[2 * count + block], rows + 1
    for column in range(right + resources + 1):
        system[rows, column] = 0.0
    system[rows, rows] = 1 / (w * (1 + w * cutoff))
    system[rows, right + resources] = newton.offset[block]
    for level in levels_of(diagram, block):
        i = diagram.subsystem[level]
        if is_open(node.spans[i]):
            system[rows, rows] += newton.spread[i, FIT, FIT]
            system[rows, right + resources] += newton.mean[i, FIT]
            for k in range(resources):
                system[rows, right + k] += newton.spread[i, FIT, USE + k]
    for row in range(rows):
        i, side = diagram.subsystem[levels[row // 2]], row % 2
        spread = newton.spread[i, side]
        of_down, of_up, of_fit = w * spread[DOWN], w * spread[UP], w * spread[FIT]
        down, up, own = covariance[row - side], covariance[row - side + 1], covariance[row]
        for column in range(np.uint32(rows)):
            system[row, column] = of_down * down[column] + of_up * up[column]
            system[rows, column] += of_fit * own[column]
        system[row, row] += 1.0
        system[row, rows] = spread[FIT]
        for k in range(resources):
            system[row, right + k] = spread[USE + k]
        system[row, right + resources] = newton.mean[i, side] - dual[2 * i + side]
    for column in range(resources + 1):
        newton.response[2 * count + block, column] = system[rows, right + column]
    _solve(system, right, right + resources + 1)
    return _fold_into_prices(instance, newton, dual, block, rows)


@helper
def _fold_into_prices(
    instance: Instance, newton: Newton, dual: Floats, block: int, rows: int
) -> float:
    """Take the block's Schur complement, and keep its solution in `response`."""
    system, prices, resources = newton.system, newton.prices, len(newton.prices)
    own = 2 * len(newton.spread) + block
    w, right = dual[own], rows + 1
    gain = newton.response[own, resources] * system[rows, right + resources]
    for k in range(resources):
        for column in range(resources + 1):
            prices[k, column] -= newton.response[own, k] * system[rows, right + column]
    for column in range(resources + 1):
        newton.response[own, column] = system[rows, right + column]
        for row in range(rows):
            i, side = instance.diagram.subsystem[newton.levels[row // 2]], row % 2
            newton.response[2 * i + side, column] = system[row, right + column]
            share_step = 0.0
            for other in range(np.uint32(rows)):
                share_step += newton.covariance[row, other] * system[other, right + column]
            for k in range(resources):
                prices[k, column] -= w * newton.spread[i, side, USE + k] * share_step
            if column == resources:
                gain += w * (newton.mean[i, side] - dual[2 * i + side]) * share_step
    return gain


@helper
def _solve(matrix: Floats, size: int, columns: int) -> None:
    """Gaussian elimination in place. The columns from `size` on become the solutions."""
    for pivot in range(size):
        largest = pivot
        for row in range(pivot + 1, size):
            if abs(matrix[row, pivot]) > abs(matrix[largest, pivot]):
                largest = row
        scale = 1 / matrix[largest, pivot]
        for column in range(np.uint32(pivot), np.uint32(columns)):
            moved = matrix[largest, column] * scale
            matrix[largest, column] = matrix[pivot, column]
            matrix[pivot, column] = moved
        for row in range(pivot + 1, size):
            factor = matrix[row, pivot]
            for column in range(np.uint32(pivot + 1), np.uint32(columns)):
                matrix[row, column] -= factor * matrix[pivot, column]
    for pivot in range(size - 1, 0, -1):
        for row in range(pivot):
            for column in range(np.uint32(size), np.uint32(columns)):
                matrix[row, column] -= matrix[row, pivot] * matrix[pivot, column]
