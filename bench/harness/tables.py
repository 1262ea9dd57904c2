# SPDX-License-Identifier: GPL-2.0
"""Results as Markdown tables, padded so that they read well on a terminal too."""

from itertools import zip_longest

from .host import Json
from .targets import quotient

PEERS = {"rtrie": "rtrie", "charged": "charged", "baseline": "baseline", "rbtree": "rbtree",
         "rhashtable": "rhashtable", "lpm": "LPM trie", "hash": "hash map", "plain": "plain",
         "badr-oommen": "Badr-Oommen", "mehlhorn": "Mehlhorn", "vaishnavi": "Vaishnavi",
         "sleator-tarjan": "Sleator-Tarjan", "dnsmasq": "dnsmasq", "unbound": "Unbound"}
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
}
LOADS = {"load": "time, ms", "held": "memory held, MiB", "peak": "peak of the process, MiB"}
ADDS = {"add-new": "new", "add": "stored"}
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
    return f"{number(median)} ±{(max(samples) - min(samples)) / 2 / median:.0%}"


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


def ratio(result: Json, dividend: str, divisor: str) -> str:
    value = quotient(result, dividend, divisor)
    return "-" if value is None else f"{value:.2f}"


def matches(results: list[Json]) -> str:
    peers = peers_of(results[0]["work"])
    rows = [["longest match, ns", "query", *titles(peers), "ratio"]]
    for result in results:
        rows += [[f"{result['set']}, {result['keys']:,} keys", title,
                  *(cell(result["work"][name][peer]) for peer in peers),
                  ratio(result, f"{name}/rtrie", f"{name}/rhashtable")]
                 for name, title in WORK.items() if name in result["work"]]
    return table(rows, labels=2)


def loads(result: Json) -> str:
    names = result["cases"][0]
    peers = peers_of(names["work"])
    beside = [[f"{names['set']}, {names['keys']:,} listed", *titles(peers)],
              *([title, *(cell(names["work"][name][peer]) for peer in peers)]
                for name, title in LOADS.items()),
              ["rtrie's time over this",
               *(ratio(names, "load/rtrie", f"load/{peer}") for peer in peers)]]
    growth = [["load --replace", "keys", "ms", "a tenth", "ratio", "peak, MiB", "a tenth", "ratio"]]
    for each in result["cases"]:
        growth.append([each["set"], f"{each['keys']:,}"])
        for name in ("load", "peak"):
            growth[-1] += [cell(each["work"][name]["rtrie"]),
                           cell(each["work"][f"tenth-{name}"]["rtrie"]),
                           ratio(each, f"{name}/rtrie", f"tenth-{name}/rtrie")]
    return (f"{table(beside)}\n\n{table(growth)}\n\n"
            f"{result['dnsmasq']}, {result['unbound']}, Linux {result['kernel']}, {result['cpu']}.")


def named(result: Json) -> str:
    adds = [["an add, ns", "key", "rtrie", "hash map", "ratio", "worker, adds per second"]]
    for each in result["cases"]:
        adds += [[f"{each['set']}, {each['keys']:,} keys", title,
                  *(cell(each["work"][name][peer]) for peer in ("rtrie", "hash")),
                  ratio(each, f"{name}/rtrie", f"{name}/hash"),
                  cell(each["work"][f"{name}-rate"]["rtrie"])] for name, title in ADDS.items()]
    among = result["expiry"]
    expiry = [["expiry among random keys", f"{among['few']:,}", f"{among['keys']:,}", "ratio"],
              *([title, *(cell(among["work"].get(work, {}).get("rtrie"))
                          for work in (f"few-{name}", name)),
                 ratio(among, f"{name}/rtrie", f"few-{name}/rtrie")]
                for name, title in EXPIRY.items())]
    return f"{table(adds, labels=2)}\n\n{table(expiry)}"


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
    return table([[f"{result['set']}, {result['keys']:,} listed: answers per second", "rtrie",
                   "dnsmasq", "ratio"],
                  *([f"{load['window']} in flight", cell(load["rtrie"]), cell(load["dnsmasq"]),
                     f"{load['ratio']:.1f}"] for load in result["loads"])]
                 ) + f"\n\n{result['dnsmasq']}, Linux {result['kernel']}, {result['cpu']}."


def policies(result: Json) -> str:
    titles = {"loop": "two lookups: in the retry loop, and bare",
              "suffix": "longest match: suffixes, and reversed bytes"}
    rows = [[title, f"{each['keys']:,}", cell(each["work"][work]["ours"]),
             cell(each["work"][work]["plain"]),
             f"{quotient(each, f'{work}/ours', f'{work}/plain'):.2f}"]
            for work, title in titles.items() for each in result["cases"]]
    learner = result["cases"][0]["work"]["learner"]["ours"]["median"]
    return (table([["ns in a BPF program", "paths", "first", "second", "ratio"], *rows]) +
            f"\n\nAn empty table that learns, with the cap for 1,000 paths, takes "
            f"{learner / 1024:.0f} KiB.")


def service(result: Json) -> str:
    titles = {"others": "answers to others per second, beside the rules",
              "own": "answers to this machine per second, beside the rules",
              "passing": "ns added to a packet that is no query, beside the rules",
              "changed": "ms to refresh five changed lists, beside `load --replace`",
              "unchanged": "ms to refresh with nothing changed, beside the same",
              "why": "ms for `why`, beside a reload from the copies"}
    return table([[f"{result['set']}, {result['keys']:,} listed", "service", "beside", "ratio"],
                  *([title, cell(result["work"][work]["ours"]), cell(result["work"][work]["plain"]),
                     ratio(result, f"{work}/ours", f"{work}/plain")]
                    for work, title in titles.items())])


def targets(verdicts: list[Json]) -> str:
    return table([["target", "keys", "wanted", "measured", "result"],
                  *([each["target"], each["set"],
                     f"{'≥' if each['sense'] == '>=' else '≤'} {each['bound']:g}",
                     f"{each['measured']:.3f}" if each["bound"] < 1 else f"{each['measured']:.2f}",
                     "met" if each["met"] else "MISSED"] for each in verdicts)], labels=2)


def over_baseline(rows: list[Json]) -> str:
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


def machine(results: Json) -> str:
    host = results["machine"]
    return (f"{host['cpu']}, {host['cpus']} CPUs, {host['memory_gib']} GiB, "
            f"load average {host['load']} at the start.\n"
            f"User-Mode Linux from Debian's source {host['kernel']}, gcc {host['gcc']}, "
            f"on {'huge' if results['huge_pages'] else '4 KiB'} pages.\n"
            f"To repeat the run: `{results['command']}`.")


def report(results: Json) -> str:
    parts = [machine(results), *map(case, results["cases"])]
    if results["matches"]:
        parts.append(matches(results["matches"]))
    parts += [profile(each, work) for each in (*results["cases"], *results["matches"])
              for work in each.get("profile", ())]
    if results.get("tables"):
        parts += ["Named tables:", *map(case, results["tables"]["cases"]), named(results["tables"])]
    if results["steps"]:
        parts.append(steps(results["steps"]))
    if results["emulated"]:
        parts += ["System calls, emulated by QEMU on two CPUs:", case(results["emulated"])]
    if results["answers"]:
        parts += ["Blocked queries, emulated by QEMU on two CPUs:", answers(results["answers"])]
    if results["loads"]:
        parts += ["Loading a list, emulated by QEMU on two CPUs:", loads(results["loads"])]
    if results.get("policies"):
        parts += ["Policies, emulated by QEMU on two CPUs:", policies(results["policies"])]
    if results.get("service"):
        parts += ["The service, emulated by QEMU on two CPUs:", service(results["service"])]
    if results["baseline"]:
        parts.append(over_baseline(results["baseline"]))
    if results["targets"]:
        parts.append(targets(results["targets"]))
    return "\n\n".join(parts)
