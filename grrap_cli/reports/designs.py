"""Evaluations and results, in words and tables."""

from collections.abc import Iterator, Sequence

from grrap_cli.errors import counted, listing
from grrap_cli.model.design import Choice, outcomes
from grrap_cli.model.numbers import TINIEST, reliability_text
from grrap_cli.model.problem import Problem
from grrap_cli.model.result import Evaluation, Result, fits
from grrap_cli.reports.blocks import (
    Block,
    Column,
    Facts,
    Table,
    amount,
    chance,
    gap_size,
    unreliability_text,
)
from grrap_cli.reports.problems import component_name
from grrap_cli.solvers.settings import Progress


def reliability_facts(reliability: float, unreliability: float) -> list[tuple[str, str]]:
    figures = [
        ("reliability", reliability_text(reliability, unreliability), reliability),
        ("unreliability", unreliability_text(reliability, unreliability, 10), unreliability),
    ]
    return [
        (name, text + ", too small to hold" * (0 < value <= TINIEST))
        for name, text, value in figures
    ]


def evaluation_blocks(problem: Problem, evaluation: Evaluation) -> Iterator[Block]:
    pairs = reliability_facts(evaluation.reliability, evaluation.unreliability)
    if evaluation.outcomes is not None:
        yield design_table(problem, [outcome.choice for outcome in evaluation.outcomes])
        yield resources_table(evaluation)
        eq_8 = pairs[0][1] if evaluation.feasible else chance(evaluation.penalized)
        pairs += [("feasible", "yes" if evaluation.feasible else "no"), ("penalized (Eq. 8)", eq_8)]
        if evaluation.meets_target is not None:
            pairs += [("target", "met" if evaluation.meets_target else "missed")]
    yield Facts(pairs)


def result_blocks(problem: Problem, result: Result) -> Iterator[Block]:
    pairs = [("problem", result.problem), ("status", status_text(result))]
    if result.design is not None:
        yield design_table(problem, result.design)
        yield resources_table(result, result.binding)
        pairs += reliability_facts(result.reliability or 0.0, result.unreliability or 0.0)
        pairs += [("bound", bound_text(result))] if result.bound is not None else []
        pairs += [("binding", listing(result.binding) or "no limit")]
    yield Facts([*pairs, ("search", effort_text(result))])


def status_text(result: Result) -> str:
    if result.status == "optimal":
        best = f"least {result.objective.minimize}" if result.objective else "most reliable design"
        return f"optimal: proved to be the {best}, within a gap of {gap_size(result.gap or 0)}"
    if result.status == "feasible":
        why = "a swarm gives no bound" if result.bound is None else "the gap did not close"
        if result.bound == 0 and result.value == TINIEST:
            why = "designs that fail so rarely are not told apart"
        why = f"stopped by the {result.stopped}" if result.stopped else why
        return f"feasible, but not proved to be the best: {why}"
    verdict = "infeasible, proved" if result.status == "infeasible" else "unknown"
    return f"{verdict}: {result.reason}"


def bound_text(result: Result) -> str:
    bound, gap = result.bound or 0.0, f"gap {gap_size(result.gap or 0)}"
    if result.objective:
        resource = result.objective.minimize
        return f"no design reaches the target with {resource} below {bound:.10g} ({gap})"
    return f"no design has an unreliability below {chance(bound)} ({gap})"


def effort_text(result: Result) -> str:
    counts = {"node": result.nodes, "evaluation": result.evaluations}
    work = [counted(count, noun) for noun, count in counts.items() if count]
    return ", ".join([result.algorithm, f"seed {result.seed}", *work, f"{result.seconds:.2f} s"])


def units_text(choice: Choice) -> str:
    if choice.n == 0:
        return "left out"
    if choice.parts is None:
        r = choice.r or 0.0
        return f"r = {r:.6f}" if 0.01 < r < 0.999 else f"r = {chance(r)}"
    return " + ".join(f"{count} x {name}" for name, count in choice.parts.items() if count)


def design_table(problem: Problem, design: Sequence[Choice]) -> Table:
    columns = [Column("subsystem"), Column("component"), Column("n", str), Column("units")]
    columns += [
        Column("unreliability", chance),
        *(Column(name, amount) for name in problem.resources),
    ]
    rows = [
        [
            *(s.name, component_name(problem, s.component), outcome.choice.n),
            *(units_text(outcome.choice), outcome.unreliability),
            *(outcome.use.get(name, 0.0) for name in problem.resources),
        ]
        for s, outcome in zip(problem.decided, outcomes(problem, design), strict=True)
    ]
    return Table("", columns, rows)


def resources_table(found: Evaluation | Result, binding: Sequence[str] = ()) -> Table:
    rows = []
    for name, use in found.use.items():
        limit = found.limits.get(name)
        is_over = limit is not None and not fits(use, limit)
        slack = None if limit is None else limit - use
        if limit is not None and not is_over and limit - use < 1e-9 * limit:
            slack = 0.0
        remark = "over the limit" if is_over else "binds" * (name in binding)
        rows.append([name, use, limit, slack, remark])
    numbers = [Column(title, amount) for title in ("total", "limit", "slack")]
    return Table("", [Column("resource"), *numbers, Column("")], rows)


def progress_text(progress: Progress) -> str:
    words = [
        f"{progress.seconds:.1f} s",
        "no design yet" if progress.value is None else f"best {progress.value:.6g}",
    ]
    if progress.bound is not None:
        words.append(f"bound {progress.bound:.6g}")
        words += [f"gap {1 - progress.bound / progress.value:.2%}"] if progress.value else []
        words.append(counted(progress.nodes or 0, "node"))
    return "  ".join(words)
