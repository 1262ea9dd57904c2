# SPDX-License-Identifier: GPL-2.0
"""The part 'policies': what a BPF agent pays for the retry loop, suffixes and learning.

A program puts 4,096 random queries that all find a rule. The byte table that stands beside the
suffix table gets its keys and queries reversed beforehand. A learning table's memory is what a
cgroup is charged for each of 200.
"""

import random

from . import measure, sets
from .host import BUILD, TOP, Json, emulate, run, say

SIZES = (1_000, 50_000)
ROUNDS = 15


def case(paths: list[str], rounds: int) -> Json:
    say(f"paths: policies with {len(paths):,} keys, emulated")
    rules = BUILD / "rules"
    rules.write_text("\n".join(paths) + "\n")
    samples = measure.no_samples()
    for line in emulate([rules, BUILD / "bpf/policies"], f"./policies rules {rounds}"):
        samples[line["work"]][line["peer"]].append(line["figure"])
    return {"set": "paths", "keys": len(paths), "work": measure.summarise(samples)}


def cases(most: int | None, rounds: int | None) -> Json:
    """No table gets more than @most keys."""
    run(TOP / "scripts/deps", "bpf")
    run("make", "-s", "userspace")
    run("make", "-s", "-C", TOP / "bench/bpf", f"O={BUILD / 'bpf'}")
    source = sets.by_name("paths").source
    assert source
    paths = source.read_text().splitlines()
    random.Random(0).shuffle(paths)
    sizes = dict.fromkeys(min(keys, most or keys) for keys in SIZES)
    return {"cases": [case(paths[:keys], rounds or ROUNDS) for keys in sizes]}
