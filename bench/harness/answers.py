# SPDX-License-Identifier: GPL-2.0
"""How many blocked DNS queries the firewall target answers in a second, beside dnsmasq.

A client asks across a veth pair for listed names, and checks that each answer is 0.0.0.0. The
target is in INPUT, in the nft back end. dnsmasq logs nothing and meets no rule. The rate includes
the client's own work. The target runs on the client's CPU, while dnsmasq can have the other one.
"""

from statistics import median

from .host import BUILD, TOOLS, TOP, Json, emulate, program, run, say
from .sets import KeySet, host_names

WINDOWS = (1, 64)  # queries in flight
MILLISECONDS = 2000


def load(lines: list[Json], window: int) -> Json:
    rates = {peer: [line["rate"] for line in lines
                    if line["peer"] == peer and line["window"] == window]
             for peer in ("rtrie", "dnsmasq")}
    return {"window": window,
            **{peer: {"median": median(each), "samples": each} for peer, each in rates.items()}}


def measure(keyset: KeySet, rounds: int) -> Json:
    names = host_names(keyset)
    listed = BUILD / "listed"
    listed.write_text("\n".join(names) + "\n")

    say(f"{keyset.name}: answers for {len(names):,} names, emulated")
    files = [listed, TOOLS / "queries", TOP / "bench/answers.sh", program("dnsmasq"), program("ip")]
    kernel, *lines = emulate(
        files, f"sh answers.sh {rounds} {MILLISECONDS} {' '.join(map(str, WINDOWS))}", "--firewall")
    version = run(program("dnsmasq"), "--version").split()[2]
    return {"set": keyset.name, "keys": len(names), "dnsmasq": f"dnsmasq {version}", **kernel,
            "loads": [load(lines, window) for window in WINDOWS]}
