# SPDX-License-Identifier: GPL-2.0
"""The parts of the benchmark. Each returns its share of the results."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence

from . import sets
from .host import TOOLS, TOP, Failure, Json, json_lines, run, say
from .sets import KeySet, Tapes
from .uml import Uml

LPM_KEY_MAX = 256

# Each of these lists runs in a fresh guest, from its first step to the last one
# that is wanted. An entry is a kind of work and its step for tools/guest.
GUESTS = (
    (("insert", "insert:shuffled"), ("hit", "lookup:hit"), ("miss", "lookup:miss"),
     ("batch", "batch:batch"), ("longest", "longest:longest"), ("list", "list:list"),
     ("sidesteps", "stat"), ("delete", "delete:delete")),
    (("sorted-insert", "insert:sorted"), ("sorted-hit", "lookup:hit")),
    (("refill", "insert:shuffled"), ("free", "free")),
)
WORK = ("insert", "sorted-insert", "hit", "sorted-hit", "miss", "batch", "longest", "list",
        "delete", "free", "bytes", "sidesteps")
LACKS: dict[str, set[str]] = {
    "rtrie": set(),
    "rbtree": {"batch", "longest", "sidesteps"},
    "rhashtable": {"batch", "longest", "list", "sidesteps"},
    "lpm": {"batch", "list", "sidesteps"},
}
PEERS = tuple(LACKS)
ORDERS = ("sorted", "reversed", "shuffled")

Plan = list[tuple[str, str]]
Samples = dict[str, dict[str, list[float]]]


def summarise(samples: Samples) -> Json:
    return {work: {peer: {"median": round(statistics.median(values), 2),
                          "samples": [round(value, 2) for value in values]}
                   for peer, values in by_peer.items()}
            for work, by_peer in samples.items()}


def plans(peer: str, work: set[str]) -> list[Plan]:
    wanted = {"insert" if name == "bytes" else name for name in work} - LACKS[peer]
    return [[guest[0], *(entry for entry in guest[1:] if entry[0] in wanted)]
            for guest in GUESTS if any(name in wanted for name, _ in guest)]


def figures(peer: str, tapes: Tapes, plan: Plan, uml: Uml) -> Iterator[tuple[str, float]]:
    results = uml.play(peer, tapes, [step for _, step in plan])
    keys, full = tapes.size["keys"], results[0]["bytes"]
    for (work, _), result in zip(plan, results):
        if work == "sidesteps":
            yield work, result["sidesteps_sum"] / keys
            continue
        yield work, result["ns"] / (result["keys"] or keys)
        if work == "insert":
            yield "bytes", full / keys
        # The allowance is for a hash table's buckets and the allocator's spare slabs.
        if work in ("delete", "free") and result["bytes"] > full / 2 + 2**20:
            raise Failure(f"{peer} still holds {result['bytes']} of {full} bytes after {work}, "
                          "so the time of its deferred frees was not counted")


def case(uml: Uml, keyset: KeySet, keys: int | None, peers: Sequence[str], work: set[str],
         rounds: int, queries: int) -> Json:
    """Time one set at one size. Each round starts with another peer."""
    jobs = []
    for peer in peers:
        kind = "rtrie" if peer == "baseline" else peer
        guests = plans(kind, work)
        names = [step.split(":")[1] for plan in guests for _, step in plan if ":" in step]
        tapes = sets.tapes(keyset, kind, keys, queries, names)
        if peer == "lpm" and tapes.size["key_max"] > LPM_KEY_MAX:
            say(f"{keyset.name}: skipping lpm, which takes no key over {LPM_KEY_MAX} bytes")
        else:
            jobs.append((peer, tapes, guests))

    say(f"{keyset.name}: {tapes.size['keys']:,} keys, {rounds} round{'s' * (rounds > 1)}")
    samples: Samples = defaultdict(lambda: defaultdict(list))
    for _ in range(rounds):
        for peer, peer_tapes, guests in jobs:
            for plan in guests:
                for name, value in figures(peer, peer_tapes, plan, uml):
                    if name in work:
                        samples[name][peer].append(value)
        jobs = jobs[1:] + jobs[:1]
    return {"set": keyset.name, "whole": keys is None,
            **sets.tapes(keyset, "rtrie", keys, queries).size, "work": summarise(samples)}


def steps(uml: Uml, keyset: KeySet, keys: int | None, rounds: int, queries: int) -> Json:
    """Count sidesteps in the real module and in the two models."""
    tapes = sets.tapes(keyset, "rtrie", keys, queries, ORDERS)
    say(f"{keyset.name}: sidesteps with {tapes.size['keys']:,} keys")
    means: Samples = defaultdict(lambda: defaultdict(list))
    worst: Samples = defaultdict(lambda: defaultdict(list))
    for order in ORDERS:
        for seed in range(rounds):
            real = uml.play("rtrie", tapes, [f"insert:{order}", "stat"])[1]
            models = json_lines(run(TOOLS / "steps", tapes.directory / order, seed))
            for count in ({"model": "rtrie", **real}, *models):
                means[order][count["model"]].append(count["sidesteps_sum"] / count["keys"])
                worst[order][count["model"]].append(count["sidesteps_max"])
    return {"set": keyset.name, "keys": tapes.size["keys"],
            "mean": summarise(means), "max": summarise(worst)}


def emulated(keyset: KeySet, keys: int, rounds: int) -> Json:
    """System calls in a QEMU guest with two CPUs."""
    names = ("shuffled", "delete", "hit", "miss", "longest")
    tapes = sets.tapes(keyset, "rtrie", keys, keys, names)
    say(f"{keyset.name}: system calls with {tapes.size['keys']:,} keys, emulated")
    files = [TOOLS / "syscalls", *(tapes.directory / name for name in names)]
    output = run("env", "RTRIE_ACCEL=tcg", TOP / "scripts/vm", "--kernel", "6.12",
                 "--timeout", 900, *(word for file in files for word in ("--put", file)),
                 f"cd /data && ./syscalls {tapes.size['key_max']} {rounds}")
    samples: Samples = defaultdict(lambda: defaultdict(list))
    for line in json_lines(output):
        samples[line["work"]][line["peer"]].append(line["ns"])
    return {"set": keyset.name, **tapes.size, "work": summarise(samples)}
