import json
from dataclasses import replace
from pathlib import Path

import pytest

from grrap_cli.files.problems import load
from grrap_cli.studies import published
from grrap_cli.studies.claims import judge
from grrap_cli.studies.examples import check_examples
from grrap_cli.studies.reproduction import audit, reproduce
from grrap_cli.studies.runner import Runner
from grrap_cli.studies.tasks import Key, Plan

TINY = {"runs": 2, "solutions": 20, "generations": 40}


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return reproduce(Plan(**TINY), Runner(), tmp_path_factory.mktemp("paper"))[0]


def test_the_papers_exact_results_come_out():
    findings = list(check_examples())
    assert len(findings) == 8
    assert [finding for finding in findings if not finding.passed] == []


def test_the_audit_catches_each_kind_of_fault(found):
    results = {key: run for key, run in found.tuning.results.items() if key.problem == "p1"}
    optimum, run = Key("p1", "optimum", 0), Key("p1", "ssoa3", 0)
    heavy = tuple(choice.model_copy(update={"n": 10}) for choice in results[run].design)

    def passed(key, **fault):
        faulty = results | {key: results[key].model_copy(update=fault)}
        return [finding.passed for finding in audit([load("p1")], faulty)]

    assert passed(run) == [True, True, True]
    assert passed(optimum, status="feasible") == [False, True, True]
    assert passed(run, design=heavy) == [True, False, True]
    assert passed(run, unreliability=results[run].unreliability * 0.99) == [True, False, True]
    assert passed(optimum, bound=0.5) == [True, True, False]


@pytest.mark.parametrize(
    ("step", "verdict"), [(2, "confirmed"), (1, "not significant"), (0.5, "contradicted")]
)
def test_a_claim_follows_the_runs(found, step, verdict):
    results = dict(found.comparison.results)
    for key, run in results.items():
        if key.contender in published.RANKING:
            q = 1e-3 * step ** published.RANKING.index(key.contender)
            results[key] = run.model_copy(update={"unreliability": q, "convergence": ()})
    claims = judge(replace(found.comparison, results=results), found.tuning)
    assert {claim.verdict for claim in claims[:9]} == {verdict}


def test_the_command_fails_on_a_fault_and_not_on_a_contradiction(grrap, monkeypatch):
    line = "reproduce --out paper --json " + " ".join(f"--{k} {v}" for k, v in TINY.items())
    run = grrap(line)
    assert run.status == 0
    assert {claim["verdict"] for claim in run.json["claims"]} > {"confirmed"}
    report = Path("paper/report.md").read_text()
    assert all(f"Table {number}" in report for number in (2, 7, 8, 9, 10, 11, 13))
    assert "reconstruct" in report

    monkeypatch.setattr("grrap_cli.reports.studies.write_plots", lambda *_: None)
    file = Path("paper/runs/p1/optimum-0.json")
    file.write_text(json.dumps(json.loads(file.read_text()) | {"bound": 0.5}))
    assert grrap(line).status == 1
