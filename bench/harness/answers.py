# SPDX-License-Identifier: GPL-2.0
"""How many blocked DNS queries the firewall target answers in a second, beside dnsmasq."""

import os
import re
import shutil
from statistics import median

from .host import BUILD, TOOLS, TOP, Failure, Json, describe, json_lines, run, say
from .sets import KeySet

WINDOWS = (1, 64)  # queries in flight
MILLISECONDS = 2000
HOST_NAME = re.compile(r"(?=.{1,253}$)([a-z0-9_][a-z0-9_-]{0,62}\.)+[a-z][a-z0-9-]{0,62}")


def program(name: str) -> str:
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/sbin")
    if not path:
        raise Failure(f"{name} is not installed")
    return path


def load(lines: list[Json], window: int) -> Json:
    rates = {peer: [line["rate"] for line in lines
                    if line["peer"] == peer and line["window"] == window]
             for peer in ("rtrie", "dnsmasq")}
    return {"window": window,
            "ratio": median(ours / theirs for ours, theirs in zip(*rates.values())),
            **{peer: {"median": median(each), "samples": each} for peer, each in rates.items()}}


def measure(keyset: KeySet, rounds: int) -> Json:
    """Both get those keys of the set that are plain host names."""
    assert keyset.source
    keys = keyset.source.read_text(encoding="utf-8", errors="replace").lower().split()
    names = sorted(set(filter(HOST_NAME.fullmatch, keys)))
    if not names:
        raise Failure(f"{keyset.name} has no host names")
    listed = BUILD / "listed"
    listed.write_text("\n".join(names) + "\n")

    say(f"{keyset.name}: answers for {len(names):,} names, emulated")
    files = [listed, TOOLS / "queries", TOP / "bench/answers.sh", program("dnsmasq"), program("ip")]
    kernel, *lines = json_lines(run(
        "env", "RTRIE_ACCEL=tcg", TOP / "scripts/vm", "--kernel", "6.12", "--firewall",
        "--timeout", 1800, *(f"--put={file}" for file in files),
        f"sh answers.sh {rounds} {MILLISECONDS} {' '.join(map(str, WINDOWS))}"))
    version = run(program("dnsmasq"), "--version").split()[2]
    return {"set": keyset.name, "keys": len(names), "dnsmasq": f"dnsmasq {version}", **kernel,
            "cpu": describe()["cpu"], "loads": [load(lines, window) for window in WINDOWS]}
