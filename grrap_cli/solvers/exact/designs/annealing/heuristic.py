"""A series of ever longer coolings. Some start anywhere, and the others from the incumbent."""

import math

import numpy as np

from grrap_cli.solvers.exact.designs.annealing.cooling import cool
from grrap_cli.solvers.exact.designs.annealing.grades import picks_of
from grrap_cli.solvers.exact.designs.annealing.walk import Room, log_odds, walk_for
from grrap_cli.solvers.exact.designs.pricing import Pricing
from grrap_cli.solvers.exact.incumbent import Incumbent
from grrap_cli.solvers.exact.instance import NONE, Instance
from grrap_cli.solvers.random import derived_seed

_FIRST_STEPS = 3.0  # for each subsystem; short coolings try more regions, long ones go deeper
_GROWTH = 1.05
_FRESH_HEAT, _INCUMBENT_HEAT = 1.3, 0.65
_CALL_EFFORT = 5e4


def annealing(instance: Instance, best: Incumbent, seed: int) -> "Annealing | None":
    """It needs a resource, and a subsystem that matters and has a choice of options."""
    subsystems = instance.subsystems[instance.diagram.subsystem]
    has_choice = (subsystems["end"] - subsystems["first"] > 1).any()
    return Annealing(instance, best, seed) if has_choice and len(best.limit) else None


class Annealing:
    def __init__(self, instance: Instance, best: Incumbent, seed: int) -> None:
        self.instance, self.best = instance, best
        self.walk, self.polisher = walk_for(instance, seed), Pricing(instance, best, seed)
        scratch, blocks = self.polisher.scratch, len(instance.diagram.root)
        self.room = Room(scratch.q, scratch.value, scratch.reach, np.zeros(blocks))
        self.random = np.random.default_rng(derived_seed(seed, "annealing"))
        self.steps = _FIRST_STEPS * len(instance.diagram.subsystem)
        self.coolings = self.elites = 0
        self.walk.state["minimized"] = best.state["minimized"]

    def improve(self, effort: float) -> float:
        state, spent = self.walk.state[0], 0.0
        while True:
            if state["step"] == state["steps"]:
                self._start_cooling()
            self._follow_incumbent()
            cool(self.instance.diagram, self.walk, self.room, self.best.state, effort - spent)
            spent += float(state["effort"]) + _CALL_EFFORT
            has_ended = state["step"] == state["steps"] and state["record"] < math.inf
            if has_ended or state["record"] < state["goal"]:
                spent += self.polisher.offer(
                    picks_of(self.walk.table, self.walk.slots["record_grade"])
                )
            if spent >= effort or self.best.state[0]["must_stop"]:
                return spent

    def _follow_incumbent(self) -> None:
        state, market = self.walk.state[0], self.walk.market
        state["target"] = log_odds(self.best.state[0]["cutoff"])
        if (market["limit"] != self.best.limit).any() and state["record"] < math.inf:
            state["record"] = max(state["record"], state["target"])  # it may no longer fit
        state["goal"] = min(state["target"], state["record"])
        market["limit"] = self.best.limit
        market["scale"] = np.maximum(market["scale"], 1 / np.maximum(self.best.limit, 1e-100))

    def _start_cooling(self) -> None:
        walk, state, slots = self.walk, self.walk.state[0], self.walk.slots
        if state["record"] < math.inf:
            walk.elites[self.elites % len(walk.elites)] = slots["record_grade"]
            self.elites += 1
        has_incumbent = self.best.state[0]["value"] < math.inf
        options = self.best.picks["option"] if has_incumbent else slots["first"]
        if has_incumbent and self.coolings % 2 == 0:
            state["heat"], state["elites"] = _INCUMBENT_HEAT, min(self.elites, len(walk.elites))
        else:
            state["heat"], state["elites"] = _FRESH_HEAT, 0
            # The first option may be to build nothing, which would leave all without a slope.
            built = np.minimum(slots["first"] + 1, slots["end"] - 1)
            matters = self.instance.subsystems["block"] != NONE
            options = np.where(matters, self.random.integers(built, slots["end"]), options)
        slots["kept_grade"] = walk.table.spans["latest"][options]
        state["step"], state["steps"], state["record"] = 0, self.steps, math.inf
        self.steps *= _GROWTH
        self.coolings += 1
