"""All that one diver of the cut bound works with."""

from typing import NamedTuple

import numpy as np

from grrap_cli.compiled import Floats, Ints, Records, records
from grrap_cli.solvers.exact.cuts.columns import Columns, columns_of
from grrap_cli.solvers.exact.cuts.minorants import Fitting, fitting_for
from grrap_cli.solvers.exact.cuts.pool import WIDEST, Pool, pool_for
from grrap_cli.solvers.exact.cuts.rows import Draft, draft_for
from grrap_cli.solvers.exact.cuts.simplex import Program, program_for
from grrap_cli.solvers.exact.cuts.valuation import Point, point_for
from grrap_cli.solvers.exact.instance import PICK, Instance

HEAD = [
    ("rung", "f8"),  # the share of the cutoff that its search is to prove
    ("grain", "f8"),  # the share of that which is too little to count
    ("bound", "f8"),  # on the objective
    ("depth", "i8"),
    ("column", "i8"),  # that the parent was split on, or NONE
    ("side", "i8"),
    ("distance", "f8"),  # by which that moved x
    ("rounds", "i8"),  # of adding rows
    ("slow_rounds", "i8"),  # how many of the last gained little
]
"""An open node has a head and a box. That is 0 or 1 for a fixed column, and NONE for any other."""

_AIM = [
    ("hazard", "f8"),  # designs above it are not looked for
    ("room", "f8"),  # what is left of it beside the best options of the blocks of one subsystem
    ("need", "f8"),  # -ln of the ceiling that this sets on the other blocks' unreliability
    ("grain", "f8"),
    ("wants_families", "?"),
    ("is_new", "?"),  # so the program's rows no longer hold
    ("round", "i8"),
]
_LESSON = [("gain", "f8"), ("count", "f8")]
_DEPTH = 128
_MOST_GROUPS = 200  # more need fewer rounds, but widen the tableau


class Desk(NamedTuple):
    aim: Records
    columns: Columns
    program: Program
    pool: Pool
    fitting: Fitting
    point: Point
    draft: Draft
    weights: Floats
    """Of each resource in the objective."""
    base: float
    """The weighted use at x = 0, which the objective leaves out."""
    lessons: Records
    """By column and side: what splitting there has added to the bound, for each unit of x."""
    picks: Records
    q: Floats
    value: Floats
    heads: Records
    boxes: Ints


def desk_for(instance: Instance, weights: Floats) -> Desk:
    columns, count = columns_of(instance), len(instance.subsystems)
    steps = len(columns.owner)
    is_summed = instance.subsystems["is_spanning"] & ~instance.subsystems["is_alone"]
    groups = min(int(is_summed.sum()), _MOST_GROUPS)
    width = steps + groups
    program, use = program_for(width, 2 * width + 100), instance.use @ weights
    below = np.arange(steps) + columns.owner
    program.variables["cost"][:steps] = use[below + 1] - use[below]
    program.sizes["columns"] = width
    return Desk(
        aim=records(1, _AIM),
        columns=columns,
        program=program,
        pool=pool_for(instance.diagram, columns),
        fitting=fitting_for(min(count, WIDEST), min(steps, WIDEST)),
        point=point_for(columns),
        draft=draft_for(count, max(groups, 1), width),
        weights=weights,
        base=float(use[instance.subsystems["first"]].sum()),
        lessons=records(2 * steps, _LESSON).reshape(steps, 2),
        picks=records(count, PICK),
        q=np.zeros(count),
        value=np.zeros(len(instance.diagram.low)),
        heads=records(_DEPTH, HEAD),
        boxes=np.zeros((_DEPTH, steps), np.int64),
    )
