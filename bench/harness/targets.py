# SPDX-License-Identifier: GPL-2.0
"""What rtrie sets out to achieve, and how a run measures up."""

import math
from collections.abc import Iterator

from .host import Json

# A title, two figures as WORK/PEER, and the bound on their quotient for words and for paths.
RATIOS = (
    ("lookup: speed-up over rbtree", "hit/rbtree", "hit/rtrie", ">=", 1.5, 1.5),
    ("longest match: speed-up over LPM trie", "longest/lpm", "longest/rtrie", ">=", 4, 6),
    ("batched lookup: speed-up over rbtree", "hit/rbtree", "batch/rtrie", ">=", 4, 2.5),
    ("batched lookup: time over rhashtable's lookup (an aim)",
     "batch/rtrie", "hit/rhashtable", "<=", 1, 1),
    ("insert: time over rbtree's", "insert/rtrie", "insert/rbtree", "<=", 1.25, 1.25),
    ("insert: speed-up over LPM trie", "insert/lpm", "insert/rtrie", ">=", 2, 2),
    ("delete: time over rbtree's", "delete/rtrie", "delete/rbtree", "<=", 1.25, 1.25),
    ("delete: speed-up over LPM trie", "delete/lpm", "delete/rtrie", ">=", 2, 2),
    ("listing: time over rbtree's", "list/rtrie", "list/rbtree", "<=", 1.5, 1.5),
    ("bytes over rbtree's", "bytes/rtrie", "bytes/rbtree", "<=", 1, 1),
    ("bytes over LPM trie's", "bytes/rtrie", "bytes/lpm", "<=", None, 0.1),
    ("lookup time: sorted over shuffled insertion", "sorted-hit/rtrie", "hit/rtrie", "<=", 1.1, 1.1),
)


def median(case: Json, figure: str) -> float | None:
    work, peer = figure.split("/")
    value: float | None = case["work"].get(work, {}).get(peer, {}).get("median")
    return value


def verdict(title: str, keys: str, measured: float, sense: str, bound: float) -> Json:
    return {"target": title, "set": keys, "measured": round(measured, 3), "sense": sense,
            "bound": bound, "met": measured >= bound if sense == ">=" else measured <= bound}


def ratios(cases: list[Json]) -> Iterator[Json]:
    whole = {case["set"]: case for case in cases if case["whole"]}
    for title, above, below, sense, *bounds in RATIOS:
        for name, bound in zip(("words", "paths"), bounds):
            if bound and name in whole:
                top, bottom = median(whole[name], above), median(whole[name], below)
                if top and bottom:
                    yield verdict(title, name, top / bottom, sense, bound)


def growth(cases: list[Json]) -> Iterator[Json]:
    """In a random binary search tree, ten times the keys cost 2 ln 10 more steps."""
    def series(figure: str) -> list[tuple[int, float]]:
        return sorted((case["keys"], value) for case in cases
                      if case["set"] == "random" and (value := median(case, figure)))

    sizes, steps = series("bytes/rtrie"), series("sidesteps/rtrie")
    if len(sizes) > 1:
        (few, before), (many, after) = sizes[-2:]
        yield verdict(f"bytes per key: {many:,} over {few:,} keys", "random",
                      after / before, "<=", 1.1)
    if len(steps) > 1:
        (few, before), (many, after) = steps[0], steps[-1]
        yield verdict("sidesteps added by ten times the keys", "random",
                      (after - before) / math.log10(many / few), "<=", round(2 * math.log(10), 1))


def judge(cases: list[Json]) -> list[Json]:
    """Every target for which the run has the figures."""
    return [*ratios(cases), *growth(cases)]
