# SPDX-License-Identifier: GPL-2.0
"""The time and memory that loading a whole list takes, beside dnsmasq and Unbound.

The peers take turns in one guest, and read shuffled files from memory: rtrie and dnsmasq the same
one. loads.sh sets them up, and tools/loading.c times them. The memory held is the growth of
SUnreclaim, VmallocUsed and AnonPages. The peak is the largest resident size of the process, which
for rtrie is the client, without the table.

rtrie also loads a tenth of each list. Both figures include the client's start, so linear growth
gives a ratio under 10.
"""

import random
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import sets
from .host import TOOLS, TOP, Json, emulate, kernel, program, run, say
from .measure import no_samples, summarise
from .script import rotated
from .sets import KeySet

DNSMASQ_LINE = b"address=/%s/#\n"
UNBOUND_LINE = b'local-zone: "%s." always_null\n'


@dataclass(frozen=True)
class Load:
    peer: str
    kind: str
    file: Path
    prefix: str = ""  # of the kinds of work that its figures count for


def write_list(path: Path, line: bytes, keys: list[bytes]) -> Path:
    path.write_bytes(b"".join(line % key for key in keys))
    Path(f"{path}.last").write_bytes(keys[-1])
    return path


def loads_of(kind: str, keys: list[bytes], scratch: Path, baseline: bool) -> Iterator[Load]:
    """Yield the loads of one round. Only host names are for the resolvers too."""
    line = DNSMASQ_LINE if kind == "domain" else b"%s\n"
    whole = write_list(scratch / f"{kind}.list", line, keys)
    tenth = write_list(scratch / f"{kind}.tenth", line, keys[:len(keys) // 10 or 1])
    yield Load("rtrie", kind, tenth, "tenth-")
    yield Load("rtrie", kind, whole)
    if kind == "domain":
        yield Load("dnsmasq", kind, whole)
        if baseline:
            yield Load("baseline", kind, whole)
        yield Load("unbound", kind, write_list(scratch / "zones", UNBOUND_LINE, keys))


def shuffled(keyset: KeySet, most: int | None) -> list[bytes]:
    assert keyset.source
    keys = ([name.encode() for name in sets.host_names(keyset)] if keyset.domains
            else keyset.source.read_bytes().splitlines())
    random.Random(0).shuffle(keys)
    return keys[:most]


def measure(names: KeySet, most: int | None, rounds: int, baseline: Path | None,
            scratch: Path) -> Json:
    """Load at most @most keys of each set. @baseline is the build directory of another commit."""
    keysets = {"domain": names, "bytes": sets.by_name("words"), "path": sets.by_name("paths")}
    keys = {kind: shuffled(keyset, most) for kind, keyset in keysets.items()}
    by_kind = [list(loads_of(kind, keys[kind], scratch, bool(baseline))) for kind in keys]
    order = [load for round in range(rounds) for loads in by_kind for load in rotated(loads, round)]

    unbound = kernel("unbound")
    files = [TOOLS / "loading", TOP / "bench/loads.sh", program("dnsmasq"), unbound / "bin/unbound",
             *{f"{load.file}{suffix}" for load in order for suffix in ("", ".last")}]
    if baseline:
        files += [shutil.copy(baseline / "6.12/rtrie.ko", scratch / "baseline-6.12.ko"),
                  shutil.copy(baseline / "userspace/rtrie", scratch / "baseline")]
    say(f"{names.name}: loading {len(keys['domain']):,} names, emulated")
    guest, *lines = emulate(files, "sh loads.sh " + " ".join(
        f"{load.peer}:{load.kind}:{load.file.name}" for load in order))

    samples = {kind: no_samples() for kind in keys}
    for load, line in zip(order, lines, strict=True):
        for work, value in line.items():
            samples[load.kind][load.prefix + work][load.peer].append(value)
    return {"cases": [{"set": keysets[kind].name, "keys": len(keys[kind]),
                       "work": summarise(samples[kind])} for kind in keys],
            "dnsmasq": f"dnsmasq {run(program('dnsmasq'), '--version').split()[2]}",
            "unbound": f"Unbound {(unbound / 'version').read_text().strip().split('-')[0]}",
            **guest}
