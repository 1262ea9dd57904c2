# SPDX-License-Identifier: GPL-2.0
"""The part 'tables': named tables that are plain, that learn, and whose keys expire.

The tables are made through /dev/rtrie, and the module reaches them by rtrie_table_get(). Plain
ones are timed as in the part 'times', and are not published. All but adds have a baseline.
"""

from collections.abc import Sequence

from . import measure, script, sets
from .host import Failure, Json, say
from .script import Step
from .sets import KeySet
from .uml import Uml

SETS = ("words", "random")
SIZES = (10_000, 100_000)
PLAIN_WORK = ("hit", "miss", "insert", "delete")
EXPIRY_WORK = ("timed-insert", "expire")
FEW_KEYS, MANY_KEYS = 10_000, 1_000_000  # among which some expire
ROUNDS = 5


def play(uml: Uml, keyset: KeySet, keys: int, queries: int,
         steps: list[Step]) -> list[tuple[Step, Json]]:
    tapes = sets.tapes(keyset, "rtrie", keys, queries, (step.tape for step in steps if step.tape))
    return list(zip(steps, uml.play({step.peer: tapes for step in steps}, steps)))


def adds(uml: Uml, keyset: KeySet, keys: int, rounds: int, queries: int) -> Json:
    """Time the callers in ns, and the worker in adds per second. Lookups check the new keys.

    One caller adds a chunk of the tape, and its clock stops while the worker empties the queue.
    The worker's rate is the adds over its CPU time, until the replaced blocks are freed. With a
    CPU to itself it can sustain that, if the queue holds the adds of the one or two ticks before
    it wakes. Callers on several CPUs would contend for the queue's lock, which one CPU cannot show.

    The hash map is preallocated for just these keys. A new key costs one update, and a stored one
    a lookup and an atomic add in place. Keys are padded to the longest within the time, so the
    set 'random', which needs no padding, shows the map at its best.
    """
    steps = []
    for round in range(rounds):
        for peer in script.rotated(("rtrie", "hash"), round):
            steps += [Step(peer, "learning" if peer == "rtrie" else "create"),
                      Step(peer, "add-new", "shuffled"), Step(peer, "lookup", script.WARM_UP),
                      Step(peer, "add", f"hit.{round % script.DRAWS}"),
                      *[Step(peer, "describe")] * (peer == "rtrie"), Step(peer, "free")]
    samples = measure.no_samples()
    for step, result in play(uml, keyset, keys, queries, steps):
        if result.get("dropped"):
            raise Failure(f"the table dropped {result['dropped']} adds")
        if step.op in ("add-new", "add"):
            samples[step.op][step.peer].append(result["ns"] / result["keys"])
            if step.peer == "rtrie":
                samples[f"{step.op}-rate"]["rtrie"].append(
                    1e9 * result["keys"] / result["worker_ns"])
    return measure.summarise(samples)


def expiry(uml: Uml, keys: int, peers: Sequence[str], rounds: int, queries: int) -> Json:
    """Let keys expire, and put them back, which fails if one of them is still there.

    Every key has a day to live, and in each round 1,000 are stored again with 100 ms. For their
    time the module empties the caches, since a real deadline comes long after its store, and keeps
    the CPU until the timer has rung. The clock then runs until they are gone and freed.
    Putting them back times an insert with a deadline.

    Lateness is the wall-clock time, in an idle guest, from the first deadline of another 1,000
    until a program that asks every millisecond finds all gone. The timer's slack lets a kernel with
    fewer interrupts take up to 200 ms more. A deadline's bytes are the table's less its trie's.
    """
    say(f"random: expiry among {keys:,} keys")
    steps = [Step(peer, op, tape) for peer in peers for op, tape in (
        ("expiring", None), ("insert", "shuffled"), ("stat", None), ("describe", None))]
    for round in range(rounds):
        for number, op in enumerate(("expire", "await"), 2 * round):
            for peer in script.rotated(peers, round):
                steps += [Step(peer, op, f"due.{number}", op if op == "expire" else None),
                          Step(peer, "insert", f"due.{number}", "timed-insert")]
    samples = measure.no_samples()
    for step, result in play(uml, sets.by_name("random"), keys, queries, steps):
        if step.op == "stat":
            trie_bytes = result["bytes"]
        elif step.op == "describe":
            samples["deadline"][step.peer].append((result["bytes"] - trie_bytes) / keys)
        elif step.op == "await":
            samples["late"][step.peer].append(result["late_ms"])
        # On a busy host, the keys can be gone before the clock starts.
        elif step.work and result["keys"]:
            samples[step.work][step.peer].append(result["ns"] / result["keys"])
    return {"set": "random", "keys": keys, "work": measure.summarise(samples),
            **({"profile": uml.profile.take(set(EXPIRY_WORK))} if uml.profile else {})}


def tables(uml: Uml, peers: Sequence[str], most: int | None, rounds: int | None,
           queries: int) -> Json:
    """No table gets more than @most keys."""
    few, many, *sizes = (min(keys, most or keys) for keys in (FEW_KEYS, MANY_KEYS, *SIZES))
    cases = []
    for keyset in map(sets.by_name, SETS):
        for keys in dict.fromkeys(sizes):
            case = measure.case(uml, keyset, keys, peers, set(PLAIN_WORK), rounds, queries, "table")
            case["work"] |= adds(uml, keyset, keys, rounds or ROUNDS, queries)
            cases.append(case)
    return {"cases": cases, "expiry": [expiry(uml, keys, peers, rounds or ROUNDS, queries)
                                       for keys in (few, many)]}
