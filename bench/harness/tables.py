# SPDX-License-Identifier: GPL-2.0
"""Results as Markdown tables, padded so that they read well on a terminal too."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

from .host import Json
from .targets import judge, over_baseline

PEERS = {"rtrie": "rtrie", "charged": "charged", "baseline": "baseline", "rbtree": "rbtree",
         "rhashtable": "rhashtable", "lpm": "LPM trie", "hash": "hash map", "plain": "plain",
         "badr-oommen": "Badr-Oommen", "mehlhorn": "Mehlhorn", "vaishnavi": "Vaishnavi",
         "sleator-tarjan": "Sleator-Tarjan", "dnsmasq": "dnsmasq", "unbound": "Unbound",
         "judy": "Judy"}
WORK = {
    "insert": "insert, shuffled", "sorted-insert": "insert, sorted",
    "build": "build from sorted keys", "hit": "lookup, hit",
    "sorted-hit": "hit after sorted insert", "miss": "lookup, miss", "batch": "lookup, batched",
    "longest": "longest match", "list": "list a prefix", "delete": "delete",
    "free": "free the table", "readers": "two readers", "readers+writer": "two readers, a writer",
    "bytes": "bytes per key", "live": "bytes per key, live",
    "built-bytes": "bytes after a build", "built-live": "bytes after a build, live",
    "thinned-bytes": "bytes after deleting 9 in 10", "thinned-live": "the same, live",
    "burst-bytes": "bytes after a burst", "sidesteps": "mean sidesteps",
    "stored": "a stored key", "below": "two levels below one", "unlisted": "an unlisted key",
    "timed-insert": "insert with a deadline", "expire": "expiry",
}
LOADS = {"load": "time, ms", "held": "memory held, MiB", "peak": "peak of the process, MiB"}

# A grid's rows: each has a label, a kind of work and the peers to show.
Rows = Sequence[tuple[str, str, Sequence[str]]]
ALL = ("rtrie", "rbtree", "rhashtable", "lpm")
TIME_ROWS: Rows = (
    ("hit", "hit", ALL), ("batched", "batch", ALL), ("miss", "miss", ALL[:3]),
    ("longest match", "longest", ALL), ("list", "list", ALL),
    ("insert", "insert", ("rtrie", "charged", *ALL[1:])),
    ("sorted insert", "sorted-insert", ALL[:2]), ("build", "build", ALL), ("delete", "delete", ALL))
MEMORY_ROWS: Rows = (
    ("inserts", "bytes", ("rtrie", "charged", *ALL[1:])), ("inserts, live", "live", ALL),
    ("burst", "burst-bytes", ALL), ("build", "built-bytes", ALL),
    ("build, live", "built-live", ALL), ("deletes", "thinned-bytes", ALL),
    ("deletes, live", "thinned-live", ALL))
PROCESS_ROWS: Rows = [(work, work, ("rtrie", "judy"))
                      for work in ("hit", "miss", "list", "insert", "delete", "bytes")]
MATCH_ROWS: Rows = [(work, work, ("rtrie", "baseline", "rhashtable"))
                    for work in ("stored", "below", "unlisted")]
ADD_ROWS: Rows = (
    ("new key, ns", "add-new", ("rtrie", "hash")), ("stored key, ns", "add", ("rtrie", "hash")),
    ("worker, new keys/s", "add-new-rate", ("rtrie",)),
    ("worker, stored keys/s", "add-rate", ("rtrie",)))
EXPIRY = {"expire": "ns to expire a key", "late": "ms until all are gone",
          "deadline": "bytes per deadline, live"}
# The README's rows: the work, the peer that stands for rtrie, and those beside it.
RIVALS = ("lpm", "rhashtable", "rbtree")
SUMMARY = {
    "lookup, ns": ("hit", "rtrie", RIVALS),
    "batched lookup, ns": ("batch", "rtrie", RIVALS),
    "longest match, ns": ("longest", "rtrie", RIVALS),
    "insert, ns": ("insert", "rtrie", RIVALS),
    "charged insert, ns": ("insert", "charged", ("lpm",)),
    "build from sorted keys, ns": ("build", "rtrie", RIVALS),
    "delete, ns": ("delete", "rtrie", RIVALS),
    "bytes of slab": ("bytes", "rtrie", RIVALS),
}
SMALL_SUMMARY = ("lookup, ns", "insert, ns", "charged insert, ns", "delete, ns")


def table(rows: list[list[str]], labels: int = 1) -> str:
    """The first row is the heading. The first @labels columns align left, the others right."""
    widths = [max(3, *map(len, column)) for column in zip(*rows)]
    rule = ["-" * (width - 1) + ("-" if i < labels else ":") for i, width in enumerate(widths)]
    return "\n".join("| " + " | ".join(text.ljust(width) if i < labels else text.rjust(width)
                                       for i, (text, width) in enumerate(zip(row, widths))) + " |"
                     for row in (rows[0], rule, *rows[1:]))


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}"


def cell(figure: Json | None) -> str:
    """Show the median, and half the range of the samples as a percentage of it."""
    if not figure:
        return "-"
    samples, median = figure["samples"], figure["median"]
    if len(samples) < 2 or not median:
        return number(median)
    return f"{number(median)}±{(max(samples) - min(samples)) / 2 / median:.0%}"


def peers_of(work: Json) -> list[str]:
    return [peer for peer in PEERS if any(peer in by_peer for by_peer in work.values())]


def titles(peers: list[str]) -> list[str]:
    return [PEERS[peer] for peer in peers]


def case(result: Json) -> str:
    work = {name: each for name, each in result["work"].items() if name in WORK}
    peers = peers_of(work)
    head = [f"{result['set']}, {result['keys']:,} keys: ns per key", *titles(peers)]
    return table([head, *([title, *(cell(work[name].get(peer)) for peer in peers)]
                          for name, title in WORK.items() if name in work)])


def grid(title: str, cases: list[Json], rows: Rows, sizes: bool = True) -> str:
    """Show the cases side by side. A row for which none has a figure is left out."""
    lines = [[title, "", *(each["set"] for each in cases)]]
    if sizes:
        lines.append(["keys", "", *(f"{each['keys']:,}" for each in cases)])
    for label, work, peers in rows:
        for peer in peers:
            figures = [each["work"].get(work, {}).get(peer) for each in cases]
            if any(figures):
                lines.append([label, PEERS[peer], *map(cell, figures)])
                label = ""
    return table(lines, labels=2)


def summary(large: list[Json], small: Json) -> str:
    """A cell has the median of each large set, or in the last rows that of the small one."""
    def medians(results: list[Json], work: str, peer: str) -> str:
        figures = [result["work"][work].get(peer) for result in results]
        return " / ".join(f"{each['median']:,.0f}" for each in figures) if all(figures) else "-"

    def row(title: str, results: list[Json]) -> list[str]:
        work, ours, rivals = SUMMARY[title]
        return [medians(results, work, ours),
                *(medians(results, work, peer) if peer in rivals else "-" for peer in RIVALS)]

    return table([["per key", *titles(["rtrie", *RIVALS])],
                  *([title, *row(title, large)] for title in SUMMARY),
                  *([f"small table: {title}", *row(title, [small])] for title in SMALL_SUMMARY)])


def process(cases: list[Json]) -> str:
    return grid("per key", cases, PROCESS_ROWS, sizes=False)


def matches(cases: list[Json]) -> str:
    return grid("ns", cases, MATCH_ROWS)


def loads(result: Json) -> str:
    names = result["cases"][0]
    peers = peers_of(names["work"])
    return table([[f"{names['keys']:,} {names['set']}",
                   *(result.get(peer, PEERS[peer]) for peer in peers)],
                  *([title, *(cell(names["work"][name][peer]) for peer in peers)]
                    for name, title in LOADS.items())])


def named(result: Json) -> str:
    cases = result["expiry"]
    expiry = [["keys with deadlines", *(f"{each['keys']:,}" for each in cases)],
              *([title, *(cell(each["work"].get(work, {}).get("rtrie")) for each in cases)]
                for work, title in EXPIRY.items())]
    return f"{grid('an add', result['cases'], ADD_ROWS)}\n\n{table(expiry)}"


def steps(results: list[Json]) -> str:
    models = peers_of(results[0]["mean"])
    rows = [["sidesteps: mean (most)", "order", "keys", *titles(models)]]
    for result in results:
        for order, means in result["mean"].items():
            rows.append([result["set"], order, f"{result['keys']:,}",
                         *(f"{means[model]['median']:.1f} "
                           f"({result['max'][order][model]['median']:.0f})" for model in models)])
    return table(rows, labels=2)


def answers(result: Json) -> str:
    return table([["answers/s", "rtrie", result["dnsmasq"]],
                  *([f"{load['window']} in flight", cell(load["rtrie"]), cell(load["dnsmasq"])]
                    for load in result["loads"])])


def policies(result: Json) -> str:
    titles = {"two lookups in the retry loop": ("loop", "ours"),
              "the same, bare": ("loop", "plain"), "longest suffix": ("suffix", "ours"),
              "longest prefix, reversed beforehand": ("suffix", "plain")}
    cases = result["cases"]
    learner = cases[0]["work"]["learner"]["ours"]["median"]
    return (table([["ns", *(f"{each['keys']:,} paths" for each in cases)],
                   *([title, *(cell(each["work"][work][peer]) for each in cases)]
                     for title, (work, peer) in titles.items())]) +
            f"\n\nAn empty table that learns, capped for 1,000 paths, takes "
            f"{learner / 1024:.0f} KiB.")


def service(result: Json) -> str:
    titles = {"others": ("answers/s to others", "rules"),
              "own": ("answers/s to this machine", "rules"),
              "passing": ("ns added to other packets", "rules"),
              "changed": ("refresh, all changed, ms", "`load --replace`"),
              "unchanged": ("refresh, none changed, ms", "`load --replace`"),
              "why": ("`why`, ms", "a reload")}
    return table([[f"{result['keys']:,} {result['set']}", "beside", "service", "other"],
                  *([*title, *(cell(result["work"][work][peer]) for peer in ("ours", "plain"))]
                    for work, title in titles.items())], labels=2)


def targets(verdicts: list[Json]) -> str:
    return table([["target", "keys", "wanted", "measured", "result"],
                  *([each["target"], each["set"],
                     f"{'≥' if each['sense'] == '>=' else '≤'} {each['bound']:g}",
                     f"{each['measured']:.3f}" if each["bound"] < 1 else f"{each['measured']:.2f}",
                     "met" if each["met"] else "MISSED"] for each in verdicts)], labels=2)


def beside_baseline(rows: list[Json]) -> str:
    work = [name for name in WORK if any(name in row["times"] for row in rows)]
    return table([["time over the baseline's", "keys", *work, f"all ≤ {rows[0]['bound']:g}"],
                  *([row["set"], f"{row['keys']:,}",
                     *(f"{row['times'][name]:.2f}" if name in row["times"] else "-"
                       for name in work),
                     f"MISSED: {', '.join(row['slower'])}" if row["slower"] else "met"]
                    for row in rows)])


def profile(result: Json, work: str) -> str:
    """Show the hottest functions and lines side by side. The two columns are independent."""
    found = result["profile"][work]
    functions, lines = ([f"{share:5.1%} {place}" for place, share in found[view]]
                        for view in ("functions", "lines"))
    head = [f"{result['set']}, {result['keys']:,} keys, {WORK[work]}: {found['samples']:,} samples",
            "lines of rtrie"]
    return table([head, *(list(row) for row in zip_longest(functions, lines, fillvalue=""))], 2)


def machine(host: Json) -> str:
    return (f"{host['cpu']}, {host['cpus']} CPUs, {host['memory_gib']} GiB; "
            f"Debian's Linux {host['kernel']}{' on huge pages' * host['huge_pages']}; "
            f"gcc {host['gcc']}.")


def report(results: Json) -> str:
    """Return all of a run for the terminal, with the verdicts."""
    cases = [*results.get("times", []), *results.get("growth", [])]
    compared = [*cases, *results.get("matches", [])]
    profiled = [*compared, *results.get("tables", {}).get("expiry", [])]
    parts = [f"{machine(results['machine'])} Load average {results['machine']['load']}.",
             *map(case, cases),
             *(profile(each, work) for each in profiled for work in each.get("profile", ()))]
    if "tables" in results:
        parts += ["Named tables:", *map(case, results["tables"]["cases"])]
    shown: dict[str, tuple[str, Callable[[Any], str]]] = {
        "tables": ("Adds and expiry", named), "process": ("In a user process", process),
        "matches": ("Longest match", matches), "steps": ("Sidesteps", steps),
        "emulated": ("System calls, emulated", case),
        "answers": ("Blocked queries, emulated", answers),
        "loads": ("Loading a list, emulated", loads), "policies": ("Policies, emulated", policies),
        "service": ("The service, emulated", service)}
    parts += [f"{title}:\n\n{show(results[part])}" for part, (title, show) in shown.items()
              if results.get(part)]
    if rows := over_baseline(compared):
        parts.append(beside_baseline(rows))
    if verdicts := judge(results):
        parts.append(targets(verdicts))
    return "\n\n".join(parts)
