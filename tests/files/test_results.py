import json
import os
from pathlib import Path

import jsonschema
import pytest

from grrap_cli import InputError, Schedule, evaluate, load, optimize, read_result, write_result
from grrap_cli.files.output import csv_text, write_file
from grrap_cli.files.results import read_schedule, write_schedule
from grrap_cli.files.schemas import schema_texts

FORMAT_1 = Path(__file__).parent / "format1"


@pytest.mark.parametrize(("name", "algorithm"), [("cooling-water", "exact"), ("p1", "pso")])
def test_a_result_matches_its_schema_and_reads_back(tmp_path, name, algorithm):
    result, file = optimize(load(name), algorithm), tmp_path / "result.json"
    write_result(result, file)
    jsonschema.validate(
        json.loads(file.read_text()), json.loads(schema_texts()["result.schema.json"])
    )
    assert read_result(file) == result


def test_a_schedule_reads_back(tmp_path):
    write_schedule(Schedule.published(), tmp_path / "params.yaml")
    assert read_schedule(tmp_path / "params.yaml") == Schedule.published()


def test_files_of_format_1_still_open():
    problem, result = load(FORMAT_1 / "problem.yaml"), read_result(FORMAT_1 / "result.json")
    assert problem.fingerprint == result.fingerprint
    assert evaluate(problem, design=result.design).unreliability == pytest.approx(
        result.unreliability, rel=1e-12
    )
    assert read_schedule(FORMAT_1 / "params.yaml") == Schedule.published()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not valid JSON"),
        ("[]", "expected keys"),
        ("{}", "no 'design'"),
        ('{"format": 9}', "upgrade"),
        ("[" * 99_999, "nested"),
    ],
    ids=range(5),
)
def test_what_is_no_result_is_refused(tmp_path, text, cause):
    (tmp_path / "r.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_result(tmp_path / "r.json")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    write_file(tmp_path / "kept", "old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="No space"):
        write_file(tmp_path / "kept", "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "old")]


def test_a_name_is_no_formula_in_csv():
    assert csv_text([["=1+1", "@x", "a,b", -1.5]]) == "'=1+1,'@x,\"a,b\",-1.5\n"
