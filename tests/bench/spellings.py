# SPDX-License-Identifier: GPL-2.0
"""Write tapes of longest matches for keys that tools/workload never draws.

Each kind of table gets the tapes KIND.keys and KIND.queries, in the directory that is named.
"""

import struct
import sys
from collections.abc import Iterable
from pathlib import Path

LONG = "a-label-of-several-words"

# Each stored key, with queries whose longest match it is.
MATCHES = {
    "domain": {
        "": ["", ".", "org", "bads.example", "ads.example..", "x.@[.example", "\xe9.example"],
        "ads.example": ["ADS.Example.", "WWW.ads.example", "a..ads.example", ".ads.example"],
        "x.org": ["x.org", "X.ORG."],
        ".x.org": [".x.org", "w.x.org", "A.B.X.org"],
        f"{LONG}.az": [f"{LONG}.{LONG}.AZ".title()],
        "`{.example": ["x.`{.example"],
        "\xc9.example": ["\xc9.Example"],
    },
    "path": {
        "": ["", "home", "homes/an", "relative"],
        "/": ["/", "//", "/home", "/home/ann", "/HOME/an", "/home//an"],
        "/home/an": ["/home/an/", "/home/an///", "/home/an//x", f"/home/an/{LONG}/x"],
        "home/an": ["home/an/notes"],
    },
}


def write(path: Path, records: Iterable[tuple[str, int]]) -> None:
    """A record is a struct bench_record."""
    path.write_bytes(b"".join(
        struct.pack(f"=QII{(len(key) + 7) // 8 * 8}s", value, 1, 8 * len(key), key.encode("latin1"))
        for key, value in records))


for kind, matches in MATCHES.items():
    values = {key: rank << 16 | len(key) for rank, key in enumerate(matches, 1)}
    write(Path(sys.argv[1], f"{kind}.keys"), values.items())
    write(Path(sys.argv[1], f"{kind}.queries"),
          ((query, values[key]) for key in matches for query in matches[key]))
