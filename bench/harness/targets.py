# SPDX-License-Identifier: GPL-2.0
"""What rtrie sets out to achieve, and how a run measures up."""

import math
import statistics
from collections.abc import Iterator, Sequence

from .host import Json
from .measure import WORK
from .named import EXPIRY_WORK, PLAIN_WORK
from .script import MATCHES, UNTIMED

SETS = ("words", "hosts", "paths")

# Each target has a title, a dividend and a divisor written as WORK/PEER, a comparison, and a
# bound for each of SETS. Without a divisor, the bound is on the first figure itself.
RATIOS = (
    ("slab bytes per key", "bytes/rtrie", None, "<=", (29, 37, 39)),
    ("slab bytes over the baseline's", "bytes/rtrie", "bytes/baseline", "<=", (0.9,) * 3),
    ("build: time over shuffled inserts'", "build/rtrie", "insert/rtrie", "<=", (0.25,) * 3),
    ("after a build: slab over live bytes",
     "built-bytes/charged", "built-live/charged", "<=", (1.1,) * 3),
    ("insert: time over rbtree's (an aim)", "insert/rtrie", "insert/rbtree", "<=", (1, 1, 1.3)),
    ("insert: charged over uncharged (an aim)",
     "insert/charged", "insert/rtrie", "<=", (1.15,) * 3),
    ("lookup: speed-up over rbtree", "hit/rbtree", "hit/rtrie", ">=", (3, 2.5, 1.7)),
    ("longest match: speed-up over LPM trie", "longest/lpm", "longest/rtrie", ">=", (8, 8, 6)),
    ("lookup: time over rhashtable's (an aim)",
     "hit/rtrie", "hit/rhashtable", "<=", (1.25, 1.5, 1.5)),
    ("delete: time over rbtree's (an aim)", "delete/rtrie", "delete/rbtree", "<=", (1, 1.25, 1.25)),
    ("delete: speed-up over LPM trie", "delete/lpm", "delete/charged", ">=", (2, None, 2)),
    ("listing: time over rbtree's", "list/rtrie", "list/rbtree", "<=", (1.5, None, 1.5)),
    ("lookup time: sorted over shuffled insertion",
     "sorted-hit/rtrie", "hit/rtrie", "<=", (1.1, None, 1.1)),
)

# No operation may take longer than this, as a multiple of the baseline's time.
SLOWDOWN_MAX = 1.05
TIMED = [work for work in (*WORK, *MATCHES) if work not in UNTIMED]

# These have one bound for every case of their sort that has the figures.
WHOLE_SET_RATIOS = (("slab bytes over rbtree's", "bytes/rtrie", "bytes/rbtree", "<=", 1),)
ANY_SIZE_RATIOS = (("batch: time over single lookups'", "batch/rtrie", "hit/rtrie", "<=", 1.05),)
SMALL_KEYS = 10_000
SMALL_RATIOS = (("small table, lookup: time over rhashtable's (an aim)",
                 "hit/rtrie", "hit/rhashtable", "<=", 1.6),)
LOAD_RATIOS = (
    ("load --replace: time over dnsmasq's start", "load/rtrie", "load/dnsmasq", "<=", 0.35),
    ("its peak memory over dnsmasq's (an aim)", "peak/rtrie", "peak/dnsmasq", "<=", 1),
    ("its time over the baseline's", "load/rtrie", "load/baseline", "<=", SLOWDOWN_MAX),
    ("ten times the keys: time of a load", "load/rtrie", "tenth-load/rtrie", "<=", 12),
    ("ten times the keys: the client's peak memory", "peak/rtrie", "tenth-peak/rtrie", "<=", 10),
)
MATCH_RATIOS = tuple((f"longest match, {work}: time over rhashtable's (an aim)",
                      f"{work}/rtrie", f"{work}/rhashtable", "<=", 1) for work in MATCHES)

TABLE_RATIOS = (
    *((f"named table, {work}: time over the baseline's", f"{work}/rtrie", f"{work}/baseline",
       "<=", SLOWDOWN_MAX) for work in (*PLAIN_WORK, *EXPIRY_WORK)),
    ("add, new key: time over a hash map's (an aim)", "add-new/rtrie", "add-new/hash", "<=", 1),
    ("add, stored key: time over a hash map's (an aim)", "add/rtrie", "add/hash", "<=", 1),
)
EXPIRY_GROWTH_MAX = 3
LATE_SECONDS_MAX = 1
DEADLINE_BYTES_MAX = 60

POLICY_RATIOS = (
    ("two lookups: time in the retry loop over bare", "loop/ours", "loop/plain", "<=", 1.25),
    ("longest match: time of suffixes over reversed bytes", "suffix/ours", "suffix/plain", "<=",
     1.2),
)
LEARNER_KIB_MAX = 64

SERVICE_RATIOS = (
    ("service: answers to others over the rules'", "others/ours", "others/plain", ">=", 1),
    ("service: answers to this machine over the rules'", "own/ours", "own/plain", ">=", 1),
    ("service: time added to other packets over the rules'", "passing/ours", "passing/plain",
     "<=", 1),
    ("refresh, five lists changed: time over a load's", "changed/ours", "changed/plain", "<=", 1.5),
    ("refresh, nothing changed: time over a load's", "unchanged/ours", "unchanged/plain", "<=",
     0.2),
    ("why: time over a reload's from the copies", "why/ours", "why/plain", "<=", 1),
)


def samples(case: Json, figure: str) -> list[float]:
    work, peer = figure.split("/")
    return list(case["work"].get(work, {}).get(peer, {}).get("samples", ()))


def median(case: Json, figure: str) -> float | None:
    values = samples(case, figure)
    return statistics.median(values) if values else None


def quotient(case: Json, dividend: str, divisor: str) -> float | None:
    """Divide round by round where possible, so that a slow spell of the machine cancels out."""
    tops, bottoms = samples(case, dividend), samples(case, divisor)
    if not tops or not bottoms or not all(bottoms):
        return None
    if len(tops) != len(bottoms):
        return statistics.median(tops) / statistics.median(bottoms)
    return statistics.median(top / bottom for top, bottom in zip(tops, bottoms))


def verdict(title: str, keys: str, measured: float, sense: str, bound: float) -> Json:
    return {"target": title, "set": keys, "measured": round(measured, 3), "sense": sense,
            "bound": bound, "met": measured >= bound if sense == ">=" else measured <= bound}


def cases_for(cases: list[Json], name: str) -> list[Json]:
    """Return the cases that a set's targets apply to. The user's host names replace `hosts`."""
    whole = [case for case in cases if case["whole"]]
    own = [case for case in whole if name == "hosts" and case["own"] and case["domains"]]
    return own or [case for case in whole if case["set"] == name and not case["own"]]


def ratios(cases: list[Json]) -> Iterator[Json]:
    for title, dividend, divisor, sense, bounds in RATIOS:
        for name, bound in zip(SETS, bounds):
            for case in cases_for(cases, name):
                measured = quotient(case, dividend, divisor) if divisor else median(case, dividend)
                if bound and measured:
                    yield verdict(title, case["set"], measured, sense, bound)


def in_every_case(cases: list[Json],
                  targets: Sequence[tuple[str, str, str, str, float]]) -> Iterator[Json]:
    for title, dividend, divisor, sense, bound in targets:
        for case in cases:
            if measured := quotient(case, dividend, divisor):
                yield verdict(title, f"{case['set']}, {case['keys']:,}", measured, sense, bound)


def over_baseline(cases: list[Json]) -> list[Json]:
    """For each case, divide the time of each operation by the baseline's."""
    rows = []
    for case in cases:
        times = {work: round(ratio, 3) for work in TIMED
                 if (ratio := quotient(case, f"{work}/rtrie", f"{work}/baseline"))}
        if times:
            rows.append({"set": case["set"], "keys": case["keys"], "times": times,
                         "bound": SLOWDOWN_MAX,
                         "slower": [work for work in times if times[work] > SLOWDOWN_MAX]})
    return rows


def growth(cases: list[Json]) -> Iterator[Json]:
    """Judge how memory and sidesteps grow with the number of random keys."""
    def series(figure: str) -> list[tuple[int, float]]:
        return [(case["keys"], value) for case in cases if (value := median(case, figure))]

    sizes, steps = series("bytes/rtrie"), series("sidesteps/rtrie")
    if len(sizes) > 1:
        (few, before), (many, after) = sizes[-2:]
        yield verdict(f"bytes per key: {many:,} over {few:,} keys", "random",
                      after / before, "<=", 1.1)
    if len(steps) > 1:
        (few, before), (many, after) = steps[0], steps[-1]
        # In a random binary search tree, ten times the keys cost 2 ln 10 more steps.
        yield verdict("sidesteps added by ten times the keys", "random",
                      (after - before) / math.log10(many / few), "<=", round(2 * math.log(10), 1))


def of_tables(result: Json) -> Iterator[Json]:
    """Judge the part 'tables'. The bound on lateness holds for every round."""
    few, many = result["expiry"]
    yield from in_every_case([*result["cases"], few, many], TABLE_RATIOS)
    among_few, among_many = median(few, "expire/rtrie"), median(many, "expire/rtrie")
    if among_few and among_many:
        yield verdict("expiry: time among many keys over few", many["set"],
                      among_many / among_few, "<=", EXPIRY_GROWTH_MAX)
    latest = max(samples(few, "late/rtrie") + samples(many, "late/rtrie"))
    yield verdict("expiry: seconds late, at worst", many["set"], latest / 1000, "<=",
                  LATE_SECONDS_MAX)
    yield verdict("bytes per deadline", many["set"], samples(many, "deadline/rtrie")[0], "<=",
                  DEADLINE_BYTES_MAX)


def of_policies(cases: list[Json]) -> list[Json]:
    most = max(samples(case, "learner/ours")[0] for case in cases)
    return [*in_every_case(cases, POLICY_RATIOS),
            verdict("KiB of an empty learning table for 1,000 keys", "paths", most / 1024, "<=",
                    LEARNER_KIB_MAX)]


def judge(results: Json) -> list[Json]:
    """Return a verdict on every target for which the run has the figures."""
    times, grown = results.get("times", []), results.get("growth", [])
    verdicts = [
        *ratios(times),
        *in_every_case([case for case in times if case["whole"]], WHOLE_SET_RATIOS),
        *in_every_case(times + grown, ANY_SIZE_RATIOS),
        *in_every_case([case for case in times if case["keys"] <= SMALL_KEYS], SMALL_RATIOS),
        *growth(grown),
        *in_every_case(results.get("matches", []), MATCH_RATIOS)]
    if "loads" in results:
        verdicts += in_every_case(results["loads"]["cases"], LOAD_RATIOS)
    if "tables" in results:
        verdicts += of_tables(results["tables"])
    if "policies" in results:
        verdicts += of_policies(results["policies"]["cases"])
    if "service" in results:
        verdicts += in_every_case([results["service"]], SERVICE_RATIOS)
    return verdicts
