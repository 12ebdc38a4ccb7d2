"""The whole paper: its worked examples, Ex 1 and Ex 2."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from grrap_cli.errors import listing
from grrap_cli.files.problems import bundled_file, load
from grrap_cli.model.problem import Problem
from grrap_cli.model.result import TOLERANCE
from grrap_cli.reliability.checks.declared import Finding
from grrap_cli.reliability.evaluation import evaluate
from grrap_cli.solvers.algorithms import SWARMS
from grrap_cli.studies import published
from grrap_cli.studies.claims import Claim, judge
from grrap_cli.studies.comparison import Comparison
from grrap_cli.studies.examples import check_examples
from grrap_cli.studies.folder import Folder
from grrap_cli.studies.runner import Runner
from grrap_cli.studies.tasks import OPTIMUM, Contender, Key, Plan, Results, tasks_for
from grrap_cli.studies.tuning import Tuning, run_tuning

TUNING_RUNS = 5
QUICK = {"runs": 6, "solutions": 50, "generations": 100}


@dataclass(frozen=True)
class Reproduction:
    findings: list[Finding]
    """What must hold, whatever the swarms do."""
    tuning: Tuning
    comparison: Comparison
    claims: list[Claim]

    @property
    def passed(self) -> bool:
        return all(finding.passed for finding in self.findings)

    def as_data(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "checks": [asdict(finding) for finding in self.findings],
            "claims": [claim._asdict() for claim in self.claims],
            "tuning": self.tuning.as_data(),
            "comparison": self.comparison.as_data(),
        }


def reproduce(plan: Plan, runner: Runner, out: Path | None) -> tuple[Reproduction, Folder]:
    problems = [load(bundled_file(name)) for name in published.PROBLEMS]
    folder = Folder(out, "reproduce", plan.model_dump(), problems)
    ex2 = tasks_for(problems, [OPTIMUM], plan, 1)
    ex2 += tasks_for(problems, [Contender(name, name) for name in SWARMS], plan, plan.runs)
    tuning = run_tuning(problems, plan, min(TUNING_RUNS, plan.runs), runner, folder, ex2)
    comparison = Comparison(tuning.problems, list(SWARMS), plan, tuning.results)
    findings = [*check_examples(), *audit(problems, tuning.results)]
    return Reproduction(findings, tuning, comparison, judge(comparison, tuning)), folder


def audit(problems: Sequence[Problem], results: Results) -> Iterator[Finding]:
    """Evaluate every stored design again, and hold it against the limits and the proved bound."""
    by_name = {problem.name: problem for problem in problems}
    optima = {name: results[Key(name, OPTIMUM.label, 0)] for name in by_name}
    infeasible, too_good, designs = [], [], 0
    for key, result in results.items():
        if result.design is not None:
            found = evaluate(by_name[key.problem], design=result.design)
            designs, name = designs + 1, f"{key.contender} run {key.run} on {key.problem}"
            error = abs(found.unreliability - (result.unreliability or 0))
            if not found.feasible or error > TOLERANCE * found.unreliability:
                infeasible.append(name)
            elif found.unreliability < (optima[key.problem].bound or 0) * (1 - TOLERANCE):
                too_good.append(name)
    unproved = [name for name, optimum in optima.items() if optimum.status != "optimal"]
    for title, failures, count in (
        ("every optimum is proved", unproved, f"{len(optima)} problems"),
        ("every design is feasible, and as reliable as stated", infeasible, f"{designs:,} designs"),
        ("no run beats a proved bound", too_good, f"{designs:,} designs"),
    ):
        yield Finding(title, not failures, f"not so for {listing(failures)}" if failures else count)
