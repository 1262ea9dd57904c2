# SPDX-License-Identifier: GPL-2.0
"""Paths and commands on the machine that runs the benchmark, and a description of it."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / "build" / "bench"
TOOLS = BUILD / "tools"

# What a run can measure. Its results have an entry for each part that it did.
PARTS = ("times", "growth", "process", "matches", "tables", "steps", "emulated", "answers", "loads",
         "policies", "service")

Json = dict[str, Any]


class Failure(Exception):
    """An error to report without a traceback."""


def say(text: str) -> None:
    print(f"bench: {text}", file=sys.stderr, flush=True)


def run(*command: object, cwd: Path = TOP) -> str:
    """Return what a command prints; its errors go straight to the user."""
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          text=True, check=False)
    if done.returncode:
        sys.stderr.write(done.stdout)
        raise Failure(f"{Path(words[0]).name} failed")
    return done.stdout.strip()


def json_lines(output: str) -> list[Json]:
    return [json.loads(line) for line in output.splitlines() if line.startswith("{")]


def kernel(name: str) -> Path:
    return Path(run(TOP / "scripts/kernel", name))


def program(name: str) -> str:
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/sbin")
    if not path:
        raise Failure(f"{name} is not installed")
    return path


def emulate(files: Iterable[object], command: str, *options: str) -> list[Json]:
    """Run a command among @files in an emulated stock kernel, and return its lines of JSON."""
    return json_lines(run("env", "RTRIE_ACCEL=tcg", TOP / "scripts/vm", "--kernel", "6.12",
                          "--timeout", 1800, *options, *(f"--put={file}" for file in files),
                          command))


def build_tools() -> None:
    run("make", "-s", "-C", TOP / "bench/tools", f"O={TOOLS}")


def describe() -> Json:
    cpu = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.M)
    return {
        "cpu": cpu[1] if cpu else "unknown CPU",
        "cpus": os.cpu_count(),
        "memory_gib": round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30),
        "load": round(os.getloadavg()[0], 1),
        "kernel": (kernel("source") / "version").read_text().strip(),
        "gcc": run("gcc", "-dumpfullversion"),
    }
