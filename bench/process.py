"""Runs a command as a process of its own, and measures it."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from typing import IO


@dataclass
class Run:
    cpu: float
    wall: float
    mebibytes: float
    lines: list[str]


def run(command: list[str], stdin: IO[bytes] | None = None) -> Run:
    start = time.monotonic()
    # Or numpy's idle threads would add to the peer's time.
    quiet = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(
        command, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=quiet
    ) as child:
        lines = list(child.stdout or [])
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{''.join(lines)}")
    cpu = usage.ru_utime + usage.ru_stime
    return Run(cpu, time.monotonic() - start, usage.ru_maxrss / 1024, lines)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
