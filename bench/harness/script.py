# SPDX-License-Identifier: GPL-2.0
"""The scripts for tools/guest, which say who does what in a guest, and in which order.

A peer is one of the structures that are compared. A tape is a file of queries
with their right answers. A kind of work is a row of the results, such as "hit".
A round gives one sample of each kind of work for each peer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeVar

Peer = TypeVar("Peer")

# Longest matches that go by labels or components, so that a hash table can do them too.
MATCHES = ("stored", "below", "unlisted")

# The operation that each kind of search times. Its tapes are named after the kind.
SEARCHES = {"hit": "lookup", "miss": "lookup", "batch": "batch", "longest": "longest",
            "list": "list", **dict.fromkeys(MATCHES, "longest")}
# Memory has two figures: "bytes" are whole pages of slab, and "live" are the objects in them.
BUILT = {"built-bytes", "built-live"}  # of a table that was built from sorted keys
THINNED = {"thinned-bytes", "thinned-live"}  # after deleting nine keys in ten
BURST = {"burst-bytes"}  # after inserts that do not wait for replaced blocks to be freed
UNTIMED = {"bytes", "live", "sidesteps", *BUILT, *THINNED, *BURST}
TRIES_ONLY = {"batch", "build", "live", "thinned-live", "sidesteps", *BUILT, *BURST}
UNSUPPORTED: dict[str, set[str]] = {
    "rtrie": set(),
    "charged": {*SEARCHES, "sorted-hit", "sidesteps"},  # these would only repeat rtrie's
    "baseline": set(),
    "rbtree": {"longest", *TRIES_ONLY},
    "rhashtable": {"longest", "list", *TRIES_ONLY},
    "lpm": {"list", *TRIES_ONLY},
}

# The rounds cycle through this many tapes of each kind, so that the caches cannot learn one.
DRAWS = 3
WARM_UP = f"hit.{DRAWS}"  # a tape that no round times


@dataclass(frozen=True)
class Step:
    """One line of a script."""
    peer: str
    op: str
    tape: str | None = None
    work: str | None = None  # the kind of work that its time counts for, if any
    round: int = 0
    paced: bool = False  # wait for retired blocks to be freed after every 64 keys


def rotated(peers: Sequence[Peer], number: int) -> list[Peer]:
    """Return the peers in an order that starts with another one for each @number."""
    return [peers[(number + place) % len(peers)] for place in range(len(peers))]


def fill(peer: str, tape: str = "shuffled", work: str | None = None, round: int = 0) -> list[Step]:
    return [Step(peer, "create"), Step(peer, "insert", tape, work, round)]


def search_steps(peers: Sequence[str], work: set[str], rounds: int) -> list[Step]:
    """Search tables that are full. Each peer first wins the caches back from the others."""
    steps = []
    for round in range(rounds):
        for peer in rotated(peers, round):
            timed = [Step(peer, op, f"{name}.{round % DRAWS}", name, round)
                     for name, op in SEARCHES.items() if name in work - UNSUPPORTED[peer]]
            if timed:
                steps += [Step(peer, "lookup", WARM_UP), *timed]
    return steps


def searches(peers: Sequence[str], work: set[str], rounds: int) -> list[Step]:
    """Fill a table for each peer that has a search to do, and then search them in turn."""
    steps = search_steps(peers, work, rounds)
    busy = dict.fromkeys(step.peer for step in steps)
    return [*(step for peer in busy for step in fill(peer)), *steps]


def lifetimes(peer: str, work: set[str], round: int) -> Iterator[list[Step]]:
    """Yield the steps for each table that a round of updates needs, from creating to freeing it."""
    if "delete" in work:
        yield [*fill(peer, "shuffled", "insert", round),
               Step(peer, "delete", "delete", "delete", round), Step(peer, "free")]
    if "free" in work or ("insert" in work and "delete" not in work):
        yield [*fill(peer, "shuffled", "insert", round), Step(peer, "free", None, "free", round)]
    if work & {"sorted-insert", "sorted-hit"}:
        hits = [Step(peer, "lookup", WARM_UP),
                Step(peer, "lookup", f"hit.{round % DRAWS}", "sorted-hit", round)]
        yield [*fill(peer, "sorted", "sorted-insert", round),
               *(hits if "sorted-hit" in work else []), Step(peer, "free")]
    if "build" in work:
        # A build gives no answers, so lookups check it.
        yield [Step(peer, "create"), Step(peer, "build", "sorted", "build", round),
               Step(peer, "lookup", WARM_UP), Step(peer, "free")]


def updates(peers: Sequence[str], work: set[str], rounds: int, repeats: int) -> list[Step]:
    """Keep one table at a time, or a peer would fill the holes in another's slab pages."""
    steps = []
    for number in range(rounds * repeats):
        round, repeat = divmod(number, repeats)
        wanted = work - {"sorted-hit"} if repeat else work
        # Every peer goes through its first table before any starts on its second.
        for tables in zip_longest(*(lifetimes(peer, wanted - UNSUPPORTED[peer], round)
                                    for peer in rotated(peers, number))):
            steps += [step for table in tables for step in table or ()]
    return steps


def alone(peer: str, work: set[str], round: int, search_rounds: int) -> list[Step]:
    """Fill one table in a guest of its own, so that all growth of the slab is that table's.

    Updates that are not timed are paced. Otherwise the guest's scheduler would decide how many
    replaced blocks wait at once, and so how many holes they leave: see burst_alone().
    """
    stat = [] if "live" in UNSUPPORTED[peer] else [Step(peer, "stat", round=round)]
    thin = [Step(peer, "delete", "thin", round=round, paced=True), *stat]
    return [Step(peer, "create"),
            Step(peer, "insert", "shuffled", "insert", round, paced="insert" not in work), *stat,
            *search_steps([peer], work, search_rounds), *(thin if work & THINNED else [])]


def built_alone(peer: str, round: int) -> list[Step]:
    """The same for a table that is built from sorted keys."""
    return [Step(peer, "create"), Step(peer, "build", "sorted", round=round),
            Step(peer, "stat", round=round)]


def burst_alone(peer: str, round: int) -> list[Step]:
    """The same for inserts at full speed. All retired blocks are freed before the pages count."""
    return fill(peer, round=round)
