# SPDX-License-Identifier: GPL-2.0
"""The part 'process': the trie beside JudySL, each in a new user process for every round."""

import json

from . import measure, script, sets
from .host import BUILD, TOP, Json, run, say
from .uml import KINDS

PEERS = ("rtrie", "judy")
TAPES = ("shuffled", "sorted", "hit", "miss", "delete")
ROUNDS = 7
PROGRAM = BUILD / "process/process"


def build() -> None:
    run("make", "-s", "-C", TOP / "tests/process", f"O={PROGRAM.parent}", PROGRAM)


def case(keyset: sets.KeySet, keys: int | None, rounds: int, queries: int) -> Json:
    tapes = {peer: sets.tapes(keyset, peer, keys, queries, TAPES) for peer in PEERS}
    say(f"{keyset.name}: {tapes['rtrie'].size['keys']:,} keys, in a process")
    samples = measure.no_samples()
    for round in range(rounds):
        for peer in script.rotated(PEERS, round):
            line = run(PROGRAM, peer, KINDS.get(tapes[peer].form, 0), cwd=tapes[peer].directory)
            for work, value in json.loads(line).items():
                samples[work][peer].append(value)
    return {"set": keyset.name, **tapes["rtrie"].size, "work": measure.summarise(samples)}
