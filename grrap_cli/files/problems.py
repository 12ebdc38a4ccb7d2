"""Problem files, the user's own and the bundled ones."""

import logging
import re
from collections.abc import Mapping
from pathlib import Path

import yaml

from grrap_cli.errors import InputError, suggestion
from grrap_cli.files.text import read_text
from grrap_cli.files.yaml_tree import parse_yaml
from grrap_cli.model.fields import normal_key
from grrap_cli.model.problem import Problem
from grrap_cli.model.validation import LinedDict, find_line, validated
from grrap_cli.model.warnings import warnings_about

_log = logging.getLogger(__name__)

_PACKAGE = Path(__file__).parents[1]
# A wheel holds networks/ and formats/ inside the package; a checkout has them beside it.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent


def bundled() -> dict[str, Path]:
    """The files of the bundled problems by name, with p2 before p10."""
    files = {path.stem: path for path in (DATA / "networks").glob("*.yaml")}
    order = sorted(files, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(9), name))
    return {name: files[name] for name in order}


def bundled_file(name: str) -> Path:
    """The file of a bundled problem, named as `p9` or `p9.yaml`."""
    files = bundled()
    stem = name.removesuffix(".yaml").removesuffix(".yml")
    if stem not in files:
        raise InputError(f"no file or bundled problem is named {name!r}{suggestion(stem, files)}")
    return files[stem]


def locate(file: str | Path) -> Path:
    """The file itself or, when there is none, the bundled problem of that name."""
    path = Path(file)
    try:
        is_users = path.exists() and not (path.is_dir() and str(file) in bundled())
    except OSError:
        return path
    if is_users or path.name != str(file):
        return path
    if path.with_name(f"{path.name}.yaml").is_file() and path.name in bundled():
        _log.warning("%s is the bundled problem; write %s.yaml for your own file", file, file)
    return bundled_file(str(file))


def load(file: str | Path) -> Problem:
    """Read a problem from a path, or a bundled one by name. Likely slips are logged."""
    path = locate(file)
    problem = parse_problem(read_text(path), str(file), path.stem)
    for warning in warnings_about(problem):
        _log.warning("%s: %s", file, warning)
    return problem


def parse_problem(text: str, file: str, default_name: str = "problem") -> Problem:
    data = parse_yaml(text, file)
    if data is None:
        raise InputError("the file is empty; `grrap init bridge` writes one to start from", file)
    if not isinstance(data, LinedDict):
        cause = "a problem file has keys such as 'network'; for other formats use `grrap import`"
        raise InputError(cause, file, 1)
    if "name" not in map(normal_key, data):
        data["name"] = "".join(filter(str.isprintable, default_name)).strip() or "problem"
        data.lines["name"] = min(data.lines.values(), default=1)
    return validated(Problem, data, file)


def line_of(file: str | Path, *path: str | int) -> int | None:
    """The line of a value in a problem file, for a mistake that shows only when it is used."""
    return find_line(parse_yaml(read_text(locate(file)), str(file)), path)[0]


def from_data(data: Mapping[str, object]) -> Problem:
    """Build a problem from a dictionary with the keys of a problem file."""
    return validated(Problem, data)


def problem_text(problem: Problem) -> str:
    """A problem file that loads as an equal problem."""
    return yaml.safe_dump(
        problem.as_data(), sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )
