# SPDX-License-Identifier: GPL-2.0
"""The part 'service': rtrie-block beside iptables rules, and beside a plain load.

BusyBox serves the lists in the same guest. The rules do the service's work in the legacy back end.
A packet that is no query is UDP over loopback, and so passes both OUTPUT and INPUT.
"""

import random
from pathlib import Path

from . import measure, sets
from .host import TOOLS, TOP, Json, emulate, program, say

LISTS = 5
ROUNDS = 7
MILLISECONDS = 200


def case(keyset: sets.KeySet, most: int | None, rounds: int | None, scratch: Path) -> Json:
    """At most @most of the set's names are dealt out to the lists."""
    names = sets.host_names(keyset)
    random.Random(0).shuffle(names)
    names = names[:most]
    files = [scratch / f"list.{i + 1}" for i in range(LISTS)]
    for i, path in enumerate(files):
        path.write_text("".join(f"0.0.0.0 {name}\n" for name in names[i::LISTS]))

    say(f"{keyset.name}: the service with {len(names):,} names, emulated")
    samples = measure.no_samples()
    for line in emulate([*files, TOP / "bench/service.sh", program("ip"),
                         *(TOOLS / tool for tool in ("queries", "loading", "passing"))],
                        f"sh service.sh {rounds or ROUNDS} {MILLISECONDS}", "--firewall"):
        samples[line["work"]][line["peer"]].append(line["figure"])
    return {"set": keyset.name, "keys": len(names), "work": measure.summarise(samples)}
