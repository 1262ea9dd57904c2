# SPDX-License-Identifier: GPL-2.0
"""The harness's scripts, verdicts and publishing, on made-up figures. Prints TAP."""

import json
import lzma
import re
import runpy
import tempfile
from pathlib import Path

from harness import measure, script, sets, tables, targets
from harness.host import TOP, Json


def equal(name: str, wanted: object, got: object) -> None:
    print(f"ok - {name}" if wanted == got else f"not ok - {name}\n#   {wanted!r} != {got!r}")


def case(name: str, samples: measure.Samples, own: bool = False, domains: bool = False) -> Json:
    return {"set": name, "whole": True, "own": own, "domains": domains, "keys": 1000,
            "work": measure.summarise(samples)}


LOAD = case("hosts", {
    "tenth-load": {"rtrie": [100]}, "tenth-peak": {"rtrie": [1]},
    **{work: {"rtrie": [value], "baseline": [2 * value], "dnsmasq": [2 * value], "unbound": [4444]}
       for work, value in (("load", 1300), ("held", 5), ("peak", 10))}})

TABLES = {
    "cases": [case("words", {
        "insert": {"rtrie": [12], "baseline": [10]},
        **{work: {"rtrie": [1], "hash": [2]} for work in ("add", "add-new")},
        **{work: {"rtrie": [6666]} for work in ("add-rate", "add-new-rate")}})],
    "expiry": [
        case("random", {"expire": {"rtrie": [2]}, "late": {"rtrie": [5, 1500, 5]}}),
        case("random", {"expire": {"rtrie": [6], "baseline": [5]}, "late": {"rtrie": [5, 5, 5]},
                        "deadline": {"rtrie": [61]}})]}


def test_scripts() -> None:
    steps = script.searches(["rtrie", "rbtree", "lpm"], {"longest"}, 2)
    equal("peers that can do the work take turns, and another begins each round",
          ["rtrie", "lpm", "lpm", "rtrie"], [step.peer for step in steps if step.work])
    steps = script.updates(["rtrie", "baseline"], set(measure.WORK), 2, 3)
    equal("updates hold one table at a time", ["create", "free"] * 48,
          [step.op for step in steps if step.op in ("create", "free")])
    guests = measure.guests(measure.PEERS, {"bytes", "hit", "insert"}, 100_000, None)
    equal("bytes come from a guest with one peer", [1] * 5,
          [len({step.peer for step in steps}) for steps, wanted in guests if "bytes" in wanted])


def test_memory() -> None:
    def pacing(work: set[str], keys: int) -> list[bool]:
        return [step.paced for steps, _ in measure.guests(["rtrie"], work, keys, 1)
                for step in steps if step.op in ("insert", "delete")]

    equal("updates are paced for memory, but not for a burst or where they are timed",
          [[True, True, False], [False]],
          [pacing({"thinned-bytes", "burst-bytes"}, 100), pacing({"bytes", "insert"}, 10**7)])
    results: list[Json] = [
        {}, {"keys": 100, "ns": 1, "bytes": 4000}, {"bytes": 3000, "sidesteps_sum": 500},
        {"keys": 90, "ns": 1, "bytes": 2000}, {"bytes": 400, "sidesteps_sum": 10}]
    wanted = {"bytes": 40, "live": 30, "sidesteps": 5, "thinned-bytes": 200, "thinned-live": 40}
    equal("memory after deletes is divided by the keys that remain", list(wanted.items()),
          [(name, value) for name, _, value in
           measure.figures(script.alone("rtrie", set(wanted), 0, 1), results, 100)
           if name in wanted])


def test_verdicts() -> None:
    times = case("words", {"hit": {"rtrie": [10.5, 21, 42], "baseline": [10, 40, 40]},
                           "free": {"rtrie": [10.5], "baseline": [10]},
                           "build": {"rtrie": [10.6], "baseline": [10]}})
    row, = targets.over_baseline([times])
    equal("a ratio is taken round by round", 1.05, row["times"]["hit"])
    equal("only more than a twentieth slower is a miss", ["build"], row["slower"])

    def judged(*cases: Json) -> list[tuple[str, bool]]:
        return [(each["set"], each["met"]) for each in targets.judge({"times": list(cases)})]

    hosts = case("hosts", {"bytes": {"rtrie": [38]}}, domains=True)
    equal("the targets for hosts apply to the built-in set", [("hosts", False)],
          judged(hosts, case("words", {"bytes": {"rtrie": [1]}}, own=True)))
    equal("a file of host names takes its place", [("mine", True)],
          judged(hosts, case("mine", {"bytes": {"rtrie": [37]}}, own=True, domains=True)))
    equal("slab pages are set against the baseline's", [("words", True), ("words", False)],
          judged(case("words", {"bytes": {"rtrie": [28], "baseline": [30]}})))
    other = case("suffixes", {"bytes": {"rtrie": [3], "rbtree": [2]}, "batch": {"rtrie": [3]},
                              "hit": {"rtrie": [3], "rhashtable": [1]}})
    changes: list[Json] = [{}, {"whole": False}, {"keys": 10_001}]
    equal("some targets hold for any set, some for a sample too, and one for small tables",
          [[1.5, 1, 3], [1, 3], [1.5, 1]],
          [[each["measured"] for each in targets.judge({"times": [other | change]})]
           for change in changes])

    match = case("hosts", {"stored": {"rtrie": [3], "rhashtable": [2]},
                           "below": {"rtrie": [2], "rhashtable": [4]}})
    equal("loads and longest matches are judged",
          [(1.5, False), (0.5, True), (0.5, False), (0.5, True), (0.5, True), (13, False),
           (10, True)],
          [(each["measured"], each["met"])
           for each in targets.judge({"matches": [match], "loads": {"cases": [LOAD]}})])
    equal("named tables are judged, and one late round is a miss",
          [(1.2, False), (1.2, False), (0.5, True), (0.5, True), (3, True), (1.5, False),
           (61, False)],
          [(each["measured"], each["met"]) for each in targets.of_tables(TABLES)])


def test_files() -> None:
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "mine.xz")
        path.write_bytes(lzma.compress(b"a.example\n"))
        keyset = sets.from_file(path, "domain")
    assert keyset.source
    equal("an xz file is unpacked", b"a.example\n", keyset.source.read_bytes())
    keyset.source.unlink()
    keyset.source.parent.rmdir()
    equal("only the tries get host names as they are", ["domain", "domain", "reversed"],
          [keyset.form(peer) for peer in ("rtrie", "baseline", "rbtree")])
    plain = runpy.run_path(str(TOP / "bench/run"))["without_directory"]
    equal("the recorded command names no directory", ["--file=a.xz", "b.ko", "--full", "1,all"],
          [plain(word) for word in ("--file=/x/a.xz", "../y=z/b.ko", "--full", "1,all")])


def test_publishing() -> None:
    render = runpy.run_path(str(TOP / "bench/publish"))["render"]
    results = json.loads((TOP / "docs/performance/results.json").read_text())
    mine = case("words", {work: {"rtrie": [7777], "baseline": [5555]}
                          for work in ("hit", "insert", "bytes")}, own=True, domains=True)
    results["times"].append(mine)
    files = {path.name: text for path, text in render(results).items()}
    page = files["performance.md"]
    equal("a file is published apart from a built-in set of its name", (True, 2, False),
          ("7,777" in page, re.findall(r"^\| ns per key .*", page, re.M)[0].count("words"),
           "7,777" in files["speed.svg"]))
    equal("the verdict on the baseline is reported", True, "MISSED: insert, hit" in
          tables.report({"machine": results["machines"]["times"], "times": [mine]}))
    equal("the page and the plots show no baseline and no verdict", [],
          [(name, word) for name in ("performance.md", "speed.svg", "growth.svg")
           for word in ("baseline", "5,555", "MISSED") if word in files[name]])


def test_publishing_parts() -> None:
    publish = runpy.run_path(str(TOP / "bench/publish"))
    old = json.loads((TOP / "docs/performance/results.json").read_text())
    machine = old["machines"]["times"] | {"cpu": "Abacus"}
    point = case("random", {work: {"rtrie": [1]} for work in ("hit", "insert", "bytes")})
    runs: list[Json] = [{"tables": TABLES, "growth": [point, point | {"keys": 5000}]},
                        {"loads": {"cases": [LOAD]}},
                        {"process": [case("words", {"hit": {"rtrie": [1], "judy": [8888]}})]}]
    merge = old
    for load, run in enumerate(runs):
        merge = publish["merged"](merge, {"machine": machine | {"load": load}} | run)
    files = {path.name: text for path, text in publish["render"](merge).items()}
    page = files["performance.md"]
    equal("runs of some parts replace those, and keep the rest", [],
          [text for text in ("6,666", "4,444", "8,888", "in flight") if text not in page])
    equal("each machine is named once", [1, 1],
          [page.count(text) for text in ("Abacus", tables.machine(old["machines"]["times"]))])
    equal("no older point stays in the plot of growth", 3 * 2, files["growth.svg"].count("<circle"))


test_scripts()
test_memory()
test_verdicts()
test_files()
test_publishing()
test_publishing_parts()
