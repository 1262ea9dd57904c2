# SPDX-License-Identifier: GPL-2.0
"""The measurements. case(), matches(), steps() and emulated() each give a part of the results."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from . import script, sets
from .host import TOOLS, Failure, Json, emulate, json_lines, run, say
from .script import Step
from .sets import KeySet
from .uml import Uml

LPM_KEY_MAX = 256
WORK = ("insert", "sorted-insert", "build", "hit", "sorted-hit", "miss", "batch", "longest", "list",
        "delete", "free", "bytes", "live", "built-bytes", "built-live", "thinned-bytes",
        "thinned-live", "burst-bytes", "sidesteps")
PEERS = ("rtrie", "charged", "rbtree", "rhashtable", "lpm")
ORDERS = ("sorted", "reversed", "shuffled")
RANDOM_MODELS = ("badr-oommen", "sleator-tarjan")  # the others count the same in every round
SMALL_TABLES = {"domain": 10_000, "path": 1_000}  # keys, for the longest matches

SEARCH_ROUNDS = 7
UPDATE_ROUNDS = 5

# With more keys than this, a round of updates is long and steady, so fewer are needed.
LARGE_KEYS = 150_000
LARGE_UPDATE_ROUNDS = 3

# With more keys than this, each peer fills one table only, in a guest of its own.
HUGE_KEYS = 5_000_000
HUGE_SEARCH_ROUNDS = 3

# A round of updates fills a small table repeatedly, until it has inserted about this many keys.
ROUND_KEYS = 50_000
REPEATS_MAX = 10

# The memory of a small table varies from one fill to the next. A large one is measured once,
# except after a burst.
MEMORY_ROUNDS = 3

# The value of each round, by kind of work and by peer.
Samples = dict[str, dict[str, list[float]]]


def no_samples() -> Samples:
    return defaultdict(lambda: defaultdict(list))


def summarise(samples: Samples) -> Json:
    return {work: {peer: {"median": round(statistics.median(values), 2),
                          "samples": [round(value, 2) for value in values]}
                   for peer, values in by_peer.items()}
            for work, by_peer in samples.items()}


def guests(peers: Sequence[str], work: set[str], keys: int,
           rounds: int | None) -> Iterator[tuple[list[Step], set[str]]]:
    """Yield the script of each guest, and the kinds of work to take from it."""
    huge = keys > HUGE_KEYS
    search_rounds = rounds or (HUGE_SEARCH_ROUNDS if huge else SEARCH_ROUNDS)
    update_rounds = rounds or (LARGE_UPDATE_ROUNDS if keys > LARGE_KEYS else UPDATE_ROUNDS)
    repeats = max(1, min(ROUND_KEYS // keys, REPEATS_MAX))
    solo_rounds = (rounds or MEMORY_ROUNDS) if repeats > 1 else 1
    solo = work & (script.UNTIMED | ({"insert", *script.SEARCHES} if huge else set()))
    shared = work - solo

    for peer in peers:
        able = solo - script.UNSUPPORTED[peer]
        for round in range(solo_rounds):
            if filled := able - script.BUILT - script.BURST:
                yield script.alone(peer, filled, round, search_rounds), filled
            if able & script.BUILT:
                yield script.built_alone(peer, round), able & script.BUILT
        for round in range(rounds or MEMORY_ROUNDS) if able & script.BURST else ():
            yield script.burst_alone(peer, round), script.BURST
    for steps in (script.searches(peers, shared, search_rounds),
                  script.updates(peers, shared, update_rounds, repeats)):
        if steps:
            yield steps, shared


def figures(steps: list[Step], results: list[Json], keys: int) -> Iterator[tuple[str, Step, float]]:
    """Yield each figure in a guest's results, after its kind of work and its step."""
    bytes_when_full, prefix, held = 0, "", keys
    for step, result in zip(steps, results):
        if step.work:
            yield step.work, step, result["ns"] / (result["keys"] or keys)
        if step.op == "stat":
            yield f"{prefix}live", step, result["bytes"] / held
            yield f"{prefix}sidesteps", step, result["sidesteps_sum"] / held
        elif step.op in ("insert", "build"):
            bytes_when_full, held = result["bytes"], keys
            prefix = "built-" if step.op == "build" else ""
            yield f"{prefix}bytes", step, bytes_when_full / keys
            yield f"{prefix}burst-bytes", step, bytes_when_full / keys
        elif step.tape == "thin":
            prefix, held = "thinned-", keys - result["keys"]
            yield "thinned-bytes", step, result["bytes"] / held
        # Some memory may stay behind, in a hash table's buckets and in spare slabs.
        elif step.op in ("delete", "free") and result["bytes"] > bytes_when_full / 2 + 2**20:
            raise Failure(f"{step.peer} still holds {result['bytes']} of {bytes_when_full} bytes "
                          f"after {step.op}, so the time of its deferred frees was not counted")


def case(uml: Uml, keyset: KeySet, keys: int | None, peers: Sequence[str], work: set[str],
         rounds: int | None, queries: int, create: str = "create") -> Json:
    """Measure one set at one size. Each round gives one sample, the median of its repeats."""
    size = sets.tapes(keyset, "rtrie", keys, queries).size
    if "lpm" in peers and size["key_max"] > LPM_KEY_MAX:
        say(f"{keyset.name}: skipping lpm, which takes no key over {LPM_KEY_MAX} bytes")
        peers = [peer for peer in peers if peer != "lpm"]
    say(f"{keyset.name}: {size['keys']:,} keys")

    repeats: dict[tuple[str, str, int], list[float]] = defaultdict(list)
    for steps, wanted in guests(peers, work, size["keys"], rounds):
        steps = [replace(step, op=create) if step.op == "create" else step for step in steps]
        tapes = {peer: sets.tapes(keyset, peer, keys, queries,
                                  (step.tape for step in steps if step.tape and step.peer == peer))
                 for peer in {step.peer for step in steps}}
        for name, step, value in figures(steps, uml.play(tapes, steps), size["keys"]):
            if name in wanted:
                repeats[name, step.peer, step.round].append(value)

    samples = no_samples()
    for (name, peer, _), values in repeats.items():
        samples[name][peer].append(statistics.median(values))
    return {"set": keyset.name, "whole": keys is None, "own": keyset.from_user,
            "domains": keyset.domains, **size, "work": summarise(samples),
            **({"profile": uml.profile.take(work)} if uml.profile else {})}


def matches(uml: Uml, keyset: KeySet, peers: Sequence[str], rounds: int | None,
            queries: int) -> Iterator[Json]:
    """Time longest matches in a large and a small table. Half the set or more stays unlisted.

    rhashtable does all probes of a query under one RCU read lock, and has these advantages. It
    finds separators and folds case a word at a time, and hashes lower-case queries where they lie.
    It skips a probe that is shorter or longer than every stored key, and probes for keys that
    start with a dot only if it holds one.
    """
    form = "domain" if keyset.domains else "path"
    keyset = replace(keyset, common_form=form)
    half = sets.tapes(keyset, "rtrie", None, queries).size["keys"] // 2 or 1
    for keys in dict.fromkeys((half, min(half, SMALL_TABLES[form]))):
        yield case(uml, keyset, keys, peers, set(script.MATCHES), rounds, queries)


def steps(uml: Uml, keyset: KeySet, keys: int | None, rounds: int, queries: int) -> Json:
    """Count sidesteps in the real module and in the models.

    Rotations are not counted. A splay tree changes as it is searched, so its counts are those of
    one pass. Uniform searches do not show it at its best, which is when a few keys are popular.
    """
    tapes = sets.tapes(keyset, "rtrie", keys, queries, ORDERS)
    say(f"{keyset.name}: sidesteps with {tapes.size['keys']:,} keys")
    means, worst = no_samples(), no_samples()
    for order in ORDERS:
        one_round = [*script.fill("rtrie", order), Step("rtrie", "stat"), Step("rtrie", "free")]
        results = uml.play({"rtrie": tapes}, one_round * rounds)
        for seed, real in enumerate(each for each in results if "sidesteps_sum" in each):
            models = json_lines(run(TOOLS / "steps", tapes.directory / order, seed,
                                    *(RANDOM_MODELS if seed else ())))
            for count in ({"model": "rtrie", **real}, *models):
                means[order][count["model"]].append(count["sidesteps_sum"] / count["keys"])
                worst[order][count["model"]].append(count["sidesteps_max"])
    return {"set": keyset.name, "keys": tapes.size["keys"],
            "mean": summarise(means), "max": summarise(worst)}


def emulated(keyset: KeySet, keys: int, rounds: int) -> Json:
    """Time system calls in a QEMU guest with two CPUs.

    rtrie's table is private, and a batch has 256 keys. The rows for two readers divide the elapsed
    time by the lookups of both. The writer never pauses, so three threads then share two CPUs.
    """
    names = ("shuffled", "delete", "hit", "miss", "longest")
    tapes = sets.tapes(keyset, "rtrie", keys, keys, names)
    say(f"{keyset.name}: system calls with {tapes.size['keys']:,} keys, emulated")
    files = [TOOLS / "syscalls", *(tapes.directory / name for name in names)]
    samples = no_samples()
    for line in emulate(files, f"./syscalls {tapes.size['key_max']} {rounds}"):
        samples[line["work"]][line["peer"]].append(line["ns"])
    return {"set": keyset.name, **tapes.size, "work": summarise(samples)}
