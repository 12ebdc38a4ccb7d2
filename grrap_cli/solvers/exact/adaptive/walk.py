"""A walk over the designs, step by step and depth first. Designs share the work on their start."""

import math
from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats, Ints, Records, helper, inlined, kernel, records
from grrap_cli.model.result import TOLERANCE
from grrap_cli.solvers.exact.adaptive.outlook import Outlook, cell_of, outlook_for, spare
from grrap_cli.solvers.exact.adaptive.steps import Steps, states_of, steps_of, successors
from grrap_cli.solvers.exact.incumbent import Incumbent, discard, offer, worthless_from
from grrap_cli.solvers.exact.instance import NONE, PICK, Instance, block_hazard, system_hazard
from grrap_cli.solvers.exact.protocols import Branch

_MOST_NODES, _MOST_STEPS = 50_000, 1_000  # past these no table would fit, so none is tried
_ROUNDING = 1e-15  # of a failure probability, at each step and for each state
_EFFORT_OF_A_DIVE = 5e6  # more leaves fewer branches, but strays from the least bound
_EFFORT_OF_A_BRANCH, _EFFORT_OF_AN_OPTION, _EFFORT_OF_A_STATE = 3e4, 20, 2


class Trail(NamedTuple):
    """The start of a design: the options of the steps down to the current one."""

    option: Ints
    """By step."""
    reach: Floats
    """By state: its probability under the options above."""
    used: Floats
    """By step and resource: what the options above use."""
    picks: Records
    q: Floats
    value: Floats


def adaptive_bound(instance: Instance, best: Incumbent) -> "Adaptive | None":
    """For instances without curves whose diagram is narrow."""
    is_small = 0 < instance.diagram.nodes <= _MOST_NODES and len(instance.subsystems) <= _MOST_STEPS
    if instance.cost != NONE or not is_small:
        return None
    steps = steps_of(instance)
    outlook = outlook_for(instance, steps, best)
    return Adaptive(instance, best, steps, outlook) if outlook else None


class Adaptive:
    """A branch's entries are the options of its first steps. The last is the least of its step."""

    def __init__(self, instance: Instance, best: Incumbent, steps: Steps, outlook: Outlook) -> None:
        self.instance, self.best, self.steps, self.outlook = instance, best, steps, outlook
        count = len(steps.subsystem)
        self.trail = Trail(
            option=np.zeros(count, np.int64),
            reach=np.ones(steps.first_state[-1]),
            used=np.zeros((count + 1, len(best.limit))),
            picks=records(count, PICK),
            q=np.zeros(count),
            value=np.zeros(len(instance.diagram.low)),
        )
        self.shrink = 1 - _ROUNDING * (count + int(np.diff(steps.first_state).max()))

    def root(self) -> Branch:
        first = self.instance.subsystems["first"][self.steps.subsystem[:1]]
        return Branch(self._bound_at(0), np.zeros(0), first)

    def dive(self, branch: Branch, effort: float) -> tuple[list[Branch], float]:
        state, top = self.best.state[0], len(branch.entries) - 1
        if branch.bound >= worthless_from(self.best.state.view(np.recarray)[0]):
            state["floor"] = min(state["floor"], branch.bound)
            return [], _EFFORT_OF_A_BRANCH
        self.trail.option[: top + 1] = branch.entries
        parts = (self.instance, self.best, self.steps, self.outlook, self.trail)
        last, spent = walk(*parts, top, self.shrink, float(min(effort, _EFFORT_OF_A_DIVE)))
        branches = []
        for step in range(top, last + 1):
            options = self.trail.option[: step + 1].copy()
            options[step] += step < last
            if options[step] < self.instance.subsystems["end"][self.steps.subsystem[step]]:
                branches.append(
                    Branch(max(branch.bound, self._bound_at(step)), branch.head, options)
                )
        return branches, spent + _EFFORT_OF_A_BRANCH * (1 + len(branches))

    def _bound_at(self, step: int) -> float:
        """For all designs that start as the trail does above this step."""
        state, limit, trail = self.best.state[0], self.best.limit, self.trail
        states, resource = slice(*self.steps.first_state[step : step + 2]), state["minimized"]
        spares = [
            spare(self.steps, step, k, used, limit) for k, used in enumerate(trail.used[step])
        ]
        cell = [cell_of(self.outlook, k, amount) for k, amount in enumerate(spares)]
        table = self.outlook.failure.reshape(*self.outlook.cells, -1)[..., states]
        if resource == NONE:
            return block_hazard(float(table[*cell] @ trail.reach[states]) * self.shrink)
        del cell[resource]
        failures = np.moveaxis(table, resource, -2)[*cell] @ trail.reach[states]
        too_few = int((failures * self.shrink > -math.expm1(-state["cutoff"])).sum())
        scale = self.outlook.scale[resource]
        least = trail.used[step, resource] + self.steps.least_use[step, resource]
        return float(least + (too_few / scale if scale else 0.0)) * self.shrink / (1 + TOLERANCE)


@kernel
def walk(
    instance: Instance,
    best: Incumbent,
    steps: Steps,
    outlook: Outlook,
    trail: Trail,
    top: int,
    shrink: float,
    effort: float,
) -> tuple[int, float]:
    """Try the options of step `top` from the trail's on, and all that may follow each.

    Returns the step whose option is to be tried next, which is above `top` at the end, and the
    effort spent.
    """
    state, option = best.state[0], trail.option
    for step in range(top):
        _spend(instance, steps, outlook, trail, step, best.limit)
        _descend(steps, trail, step, instance.options[option[step]].failure)
    step, spent, least_dropped = top, 0.0, math.inf
    worthless = -math.expm1(-state.cutoff)
    while step >= top and spent <= effort and not state.must_stop:
        if option[step] == instance.subsystems[steps.subsystem[step]].end:
            step -= 1
            if step >= top:
                option[step] += 1
            continue
        width = steps.first_state[step + 1] - steps.first_state[step]
        spent += _EFFORT_OF_AN_OPTION + _EFFORT_OF_A_STATE * width
        q = instance.options[option[step]].failure
        budget = _spend(instance, steps, outlook, trail, step, best.limit)
        if budget != NONE:
            failure = shrink * _failure(steps, trail, step, q, outlook.failure[budget])
            if failure > worthless:
                least_dropped = min(least_dropped, failure)
            elif step + 1 == len(option):
                _offer(instance, best, steps, trail)
                worthless = -math.expm1(-state.cutoff)
                spent += _EFFORT_OF_A_STATE * len(trail.value) + _EFFORT_OF_AN_OPTION * len(option)
            else:
                _descend(steps, trail, step, q)
                step += 1
                option[step] = instance.subsystems[steps.subsystem[step]].first
                state.nodes += 1
                spent += _EFFORT_OF_A_STATE * width
                continue
        option[step] += 1
    if least_dropped < math.inf:
        discard(state, block_hazard(least_dropped))
    return step, spent


@inlined
def _spend(
    instance: Instance, steps: Steps, outlook: Outlook, trail: Trail, step: int, limit: Floats
) -> int:
    """Add the use of the step's option. Returns the budget that is left, or NONE."""
    budget, fits = 0, True
    for k in range(len(limit)):
        used = trail.used[step + 1, k] = trail.used[step, k] + instance.use[trail.option[step], k]
        amount = spare(steps, step + 1, k, used, limit)
        budget, fits = budget * outlook.cells[k] + cell_of(outlook, k, amount), fits & (amount >= 0)
    return budget if fits else NONE


@inlined
def _failure(steps: Steps, trail: Trail, step: int, q: float, later: Floats) -> float:
    down = up = 0.0
    for state in states_of(steps, step):
        low, high = successors(steps, state)
        down += trail.reach[state] * later[low]
        up += trail.reach[state] * later[high]
    return q * down + (1 - q) * up


@inlined
def _descend(steps: Steps, trail: Trail, step: int, q: float) -> None:
    for state in states_of(steps, step + 1):
        trail.reach[state] = 0.0
    for state in states_of(steps, step):
        low, high = successors(steps, state)
        trail.reach[low] += q * trail.reach[state]
        trail.reach[high] += (1 - q) * trail.reach[state]


@helper
def _offer(instance: Instance, best: Incumbent, steps: Steps, trail: Trail) -> None:
    for step in range(len(trail.option)):
        i = steps.subsystem[step]
        trail.picks[i].option = trail.option[step]
        trail.q[i] = instance.options[trail.option[step]].failure
    offer(instance, best, trail.picks, system_hazard(instance.diagram, trail.q, trail.value))
