# SPDX-License-Identifier: GPL-2.0
"""The key sets, and their tapes: files of queries and answers, which are kept between runs."""

import hashlib
import json
import lzma
import random
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .host import BUILD, TOOLS, Failure, Json, kernel, run

NAMES = ("words", "paths", "suffixes", "hosts", "random")
KINDS = ("bytes", "domain")
TRIES = ("rtrie", "charged", "baseline")
WORDS = Path("/usr/share/dict/american-english-insane")
SUFFIX_LIST = Path("/usr/share/publicsuffix/public_suffix_list.dat")
HOSTS = 200_000
RANDOM_KEYS = 200_000
HOST_NAME = re.compile(r"(?=.{1,253}$)([a-z0-9_][a-z0-9_-]{0,62}\.)+[a-z][a-z0-9-]{0,62}")


@dataclass(frozen=True)
class KeySet:
    name: str
    source: Path | None  # None for random keys
    domains: bool = False
    from_user: bool = False  # given with --file
    common_form: str | None = None  # if all peers are to get the keys in one form

    def form(self, peer: str) -> str:
        """Return the FORM argument of tools/workload, which says how a peer's keys are written."""
        if self.common_form:
            return self.common_form
        if self.domains:
            return "domain" if peer in TRIES else "reversed"
        return "bytes" if self.source else "random"


@dataclass(frozen=True)
class Tapes:
    directory: Path
    form: str
    size: Json  # keys, key_bytes and key_max


def suffixes() -> list[str]:
    lines = SUFFIX_LIST.read_text(encoding="utf-8").splitlines()
    return sorted({line.lstrip("*.!") for line in lines if line and not line.startswith("//")})


def hosts() -> list[str]:
    """Return the suffixes, and made-up names that consist of a word and a suffix."""
    rules = suffixes()
    words = [word.decode() for word in WORDS.read_bytes().lower().split() if word.isalpha()]
    names, rng = set(rules), random.Random(0)
    while len(names) < HOSTS:
        names.add(f"{rng.choice(words)}.{rng.choice(rules)}")
    return sorted(names)


def host_names(keyset: KeySet) -> list[str]:
    """Return those keys that are plain host names, which any resolver takes."""
    assert keyset.source
    keys = keyset.source.read_text(encoding="utf-8", errors="replace").lower().split()
    names = sorted(set(filter(HOST_NAME.fullmatch, keys)))
    if not names:
        raise Failure(f"{keyset.name} has no host names")
    return names


def by_name(name: str) -> KeySet:
    if name == "words":
        return KeySet(name, WORDS)
    if name == "paths":
        return KeySet(name, kernel("source") / "paths")
    if name == "random":
        return KeySet(name, None)
    path = BUILD / f"{name}.txt"
    names = suffixes() if name == "suffixes" else hosts()
    path.write_text("\n".join(names), encoding="utf-8")
    return KeySet(name, path, domains=True)


def from_file(path: Path, kind: str) -> KeySet:
    """The set is named after the file, without its directory."""
    if not path.is_file():
        raise Failure(f"{path} is not a file; --file takes one with a key on each line")
    source = path.resolve()
    if path.suffix == ".xz":
        source = BUILD / "unpacked" / hashlib.sha256(bytes(source)).hexdigest()[:12] / path.stem
        source.parent.mkdir(parents=True, exist_ok=True)
        try:
            source.write_bytes(lzma.decompress(path.read_bytes()))
        except lzma.LZMAError as error:
            raise Failure(f"{path}: {error}") from error
    return KeySet(path.name.removesuffix(".xz"), source, domains=kind == "domain",
                  from_user=True)


def tapes(keyset: KeySet, peer: str, keys: int | None, queries: int,
          names: Iterable[str] = ()) -> Tapes:
    """Write those of the named tapes that are missing. If @keys is None, use the whole set."""
    form, tool = keyset.form(peer), TOOLS / "workload"
    keys = keys or (2**32 if keyset.source else RANDOM_KEYS)
    directory = BUILD / "tapes" / hashlib.sha256(
        f"{keyset.source} {form} {keys} {queries}".encode()).hexdigest()[:12]
    stamp, size = directory / "stamp", directory / "size"
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in (tool, keyset.source) if path))

    # Tapes go stale when the keys or the program that writes them change.
    if not stamp.exists() or stamp.read_text() != digest.hexdigest():
        shutil.rmtree(directory, ignore_errors=True)
        directory.mkdir(parents=True)
        stamp.write_text(digest.hexdigest())
    missing = [name for name in set(names) if not (directory / name).exists()]
    if missing or not size.exists():
        size.write_text(run(tool, form, keyset.source, keys, queries, *missing, cwd=directory))
    return Tapes(directory, form, json.loads(size.read_text()))
