#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""Judge what the client printed in guest/files.sh with readers that are not its own.

outputs.py keys            print the file of awkward keys
outputs.py CHECK DIR KIND  exit 0 if the output in DIR passes CHECK
"""

import json
import re
import subprocess
import sys
import unicodedata
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

LOOK_ALIKES = ["", "   ", " x ", "#x", " #x", '"x"', "\ufeffx", "x\ufeff", "a\\n", "a\r", "\u009b2J",
               "é", "\u00a0", "😀", "0.0.0.0 x", "1.2.3.4", "x 5", "x # y", "-", "&amp;", "\\N"]


def awkward() -> list[bytes]:
    """Keys that a careless reader or writer would change."""
    keys = [text.encode() for text in LOOK_ALIKES]
    keys += [bytes([byte]) for byte in range(256)]
    keys += [b"<" + bytes([byte]) + b">" for byte in range(256)]
    keys += [bytes(range(256)) * 16, b"k" * 4096, b"\xfe" * 4096]
    return keys + [b"\xff\xfex", b"\xc0\x80", b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\xe2\x82"]


def value_of(position: int) -> int:
    """Values lie on both sides of what a double holds exactly."""
    return [0, 2**53 - 2, 2**64 - 1000][position % 3] + position


def stored(kind: str) -> dict[bytes, int]:
    """The table that the awkward keys make."""
    table = {}
    for position, key in enumerate(awkward()):
        if kind == "path":
            key = key.rstrip(b"/") or key[:1]
        elif kind == "domain":
            key = key.lower().removesuffix(b".")
        table[key] = value_of(position)
    return table


def read_json(path: Path) -> Any:
    """Read numbers as JavaScript would."""
    return json.loads(path.read_text("utf-8"), parse_int=float)


def is_safe(path: Path) -> bool:
    """Whether the file is UTF-8 with no control character but tab and newline."""
    text = path.read_bytes().decode()
    return all(unicodedata.category(char) != "Cc" or char in "\t\n" for char in text)


def check_round_trip(folder: Path, kind: str) -> None:
    entries = read_json(folder / f"{kind}.json")
    table = {bytes.fromhex(entry["key_hex"]) if "key_hex" in entry else entry["key"].encode():
             int(entry["value"]) for entry in entries}
    assert table == stored(kind) and len(entries) == len(table)


def check_text(folder: Path, kind: str) -> None:
    assert all(is_safe(folder / f"{kind}.{suffix}") for suffix in ("dump", "json", "dot"))
    keys = [line.split("\t")[0] for line in (folder / f"{kind}.dump").read_text("utf-8").split("\n")]
    assert {"a\\n" if kind != "domain" else "1.2.3.4", '""', '"\\xc2\\x9b2j"'} <= {
        key.lower() for key in keys}
    assert ("é" in keys, "#x" in keys) == (kind != "domain", kind in ("bytes", "suffix"))


def check_dot(folder: Path, kind: str) -> None:
    svg = subprocess.run(["dot", "-Tsvg", folder / f"{kind}.dot"], capture_output=True, check=True)
    assert not svg.stderr
    texts = [text.text or "" for text in ElementTree.fromstring(svg.stdout).iterfind(".//{*}text")]
    values = {int(found[1]) for text in texts if (found := re.search(r"= (\d+)$", text))}
    assert values == set(stored(kind).values())
    for run in ("amp;", r"\x01", r"\t", "N"):
        assert any(text.startswith(f"{run} = ") for text in texts), run


def check_records(folder: Path, kind: str) -> None:
    stat = read_json(folder / "stat.json")
    assert (stat["name"], stat["kind"], stat["keys"]) == ("default", kind, 8)
    assert stat["nodes"] > 0 and stat["bytes"] > 0
    assert 0 < stat["sidesteps_mean"] <= stat["sidesteps_max"]
    tables = {table["name"]: table for table in read_json(folder / "tables.json")}
    assert (tables["p"]["kind"], tables["p"]["keys"], tables["p"]["public"]) == ("path", 2, False)
    assert read_json(folder / "answers.json") == [{"key": "/c d", "value": 1}, None]
    assert read_json(folder / "empty.json") == []


def main() -> None:
    if sys.argv[1] == "keys":
        for position, key in enumerate(awkward()):
            escaped = "".join(f"\\x{byte:02x}" for byte in key)
            print(f'"{escaped}"\t{value_of(position)}')
    else:
        globals()[f"check_{sys.argv[1]}"](Path(sys.argv[2]), sys.argv[3])


main()
