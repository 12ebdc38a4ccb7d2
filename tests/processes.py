"""The real `grrap` program, for what cannot be seen inside one process."""

import shlex
import subprocess
import sys
import time
from contextlib import contextmanager


def command(line, module="grrap_cli"):
    return [sys.executable, "-m", module, *shlex.split(line)]


def finished(line, **options):
    return subprocess.run(command(line), capture_output=True, text=True, timeout=200, **options)


@contextmanager
def started(line, module="grrap_cli", **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command(line, module), **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
