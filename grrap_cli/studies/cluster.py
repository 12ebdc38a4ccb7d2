"""Runs on Dask distributed, which repeats the task of a worker that dies."""

import logging
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from grrap_cli.errors import GrrapError, InputError
from grrap_cli.model.result import Result
from grrap_cli.studies.tasks import Task
from grrap_cli.version import __version__

_log = logging.getLogger(__name__)

_TIMEOUT = 4


def perform_on_cluster(
    tasks: Sequence[Task], address: str
) -> Generator[tuple[Task, Result], None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask; install grrap with its extra 'cluster'") from None
    try:
        client = distributed.Client(address, timeout=_TIMEOUT, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {address}; start one with `dask scheduler`, and give "
            "its address as tcp://host:8786"
        ) from None
    with client:
        if not client.nthreads():
            _log.warning("waiting for a worker; start one with `dask worker %s`", address)
        running = dict(zip(client.map(_perform, tasks, pure=False), tasks, strict=True))
        for future in distributed.as_completed(running, loop=client.loop):
            yield running.pop(future), _result_of(future)


def _perform(task: Task) -> Result:
    return task.perform()


def _result_of(future: Any) -> Result:
    try:
        result = future.result()
    except GrrapError:
        raise
    except (Exception, CancelledError) as error:
        raise InputError(
            f"the cluster failed ({type(error).__name__}); check that the scheduler runs and that "
            "its workers have grrap installed, then repeat the command to resume"
        ) from None
    if result.version != __version__:
        raise InputError(f"a worker has grrap {result.version}; install {__version__} on all")
    return result
