"""The questions that the search answers: the most reliable design, the cheapest, or any at all."""

from grrap_cli.model.problem import Problem
from grrap_cli.model.result import Result
from grrap_cli.solvers.clock import Clock
from grrap_cli.solvers.exact.cheapest import Cheapest
from grrap_cli.solvers.exact.searcher import Searcher
from grrap_cli.solvers.extremes import shortfall
from grrap_cli.solvers.settings import Settings, Watcher
from grrap_cli.solvers.verdict import revised


def solve(problem: Problem, settings: Settings, clock: Clock, watch: Watcher) -> Result:
    searcher = Searcher(problem, settings, clock, watch)
    if reason := shortfall(problem):
        result = Result(status="infeasible", reason=reason)
    elif problem.objective:
        result = Cheapest(searcher, problem.objective).result()
    else:
        result = searcher.most_reliable
    return revised(result, nodes=searcher.nodes, options={"gap": searcher.gap})
