"""Compiling a bound's kernel in another process, as numba compiles one kernel at a time.

The process writes to the cache. Should it fail, the kernel is compiled where it is first called.
"""

import atexit
import subprocess
import sys
import threading
from typing import Any

from grrap_cli.compiled import cores, off_the_clock, would_be_cached

_WARM_UP = "grrap_cli.solvers.exact.warm_up"

_children: dict[str, subprocess.Popen[bytes]] = {}
_starting = threading.Lock()


def compile_aside(bound: str, kernel: Any) -> bool:
    """Start on it, unless that was done or is of no use. Returns whether it did."""
    with _starting:
        if bound in _children or not (sys.executable and cores() > 1 and would_be_cached(kernel)):
            return False
        words, quiet = [sys.executable, "-P", "-m", _WARM_UP, bound], subprocess.DEVNULL
        _children[bound] = subprocess.Popen(words, stdin=quiet, stdout=quiet, stderr=quiet)
    return True


def await_compilation(bound: str) -> None:
    if (child := _children.get(bound)) and child.returncode is None:
        with off_the_clock():
            child.wait()


@atexit.register
def _stop_children() -> None:
    for child in _children.values():
        child.kill()
        child.wait()
