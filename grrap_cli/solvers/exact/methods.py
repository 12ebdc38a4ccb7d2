"""The heuristics and the bounds of the search. Any of them may be left out, but for one bound."""

from grrap_cli.solvers.exact.adaptive.layers import layers_bound
from grrap_cli.solvers.exact.adaptive.walk import adaptive_bound
from grrap_cli.solvers.exact.cuts.bound import cut_bound
from grrap_cli.solvers.exact.designs.annealing.heuristic import annealing
from grrap_cli.solvers.exact.designs.pricing import Pricing
from grrap_cli.solvers.exact.protocols import MakeBound, MakeHeuristic
from grrap_cli.solvers.exact.routes.dive import Routes

HEURISTICS: dict[str, MakeHeuristic] = {"pricing": Pricing, "annealing": annealing}
BOUNDS: dict[str, MakeBound] = {
    "routes": Routes,
    "adaptive": adaptive_bound,
    "layers": layers_bound,
    "cuts": cut_bound,
}

OPENING = {"pricing", "routes"}
"""These start alone, in one thread. They finish a small problem before the others could load."""
LEAST_SHARES = {"annealing": 0.2, "layers": 0.5, "cuts": 0.6}
"""Of the effort, beside the leading tree's 1. These gain in leaps, so they keep a good share
however long they have shown nothing."""
