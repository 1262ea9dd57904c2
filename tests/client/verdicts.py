#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0
"""verdicts.py FORM SEED STEM: draw random lists, and find the verdicts that they should give.

Write the lists to STEM.list, names to STEM.names, and each name with "listed" or "free" to
STEM.verdicts. Every list has a domain of its own, so one file holds them all. The verdicts
come from dnsmasq or Unbound, as resolvers.py asks them, or for the form adblock from a model.
"""

import itertools
import random
import re
import sys
from collections.abc import Callable
from pathlib import Path

import resolvers

LISTS = 200

ZONE_TYPES = ["static", "refuse", "deny", "always_nxdomain", "always_null", "always_refuse",
              "inform_deny", "inform", "typetransparent"] + ["transparent", "always_transparent"] * 3
ZONE_HEAD = ["$ORIGIN rpz.test.", "$TTL 60", "@ SOA ns.test. root.test. 1 2 3 4 5"]

Name = Callable[[], str]


def dnsmasq_rule(draw: random.Random, name: Name) -> str:
    names = "/".join(draw.choice(["", "", "", ".", "*."]) + name()
                     for _ in range(draw.choice([1, 1, 1, 2])))
    return draw.choice(["address=/{}/#", "address=/{}/0.0.0.0", "address=/{}/::", "address=/{}/",
                        "local=/{}/", "server=/{}/#", "server=/{}/#",
                        f"server=/{{}}/{resolvers.HOST}#{resolvers.UPSTREAM_PORT}"]).format(names)


def unbound_rule(draw: random.Random, name: Name) -> str:
    if draw.random() < 0.4:
        return f'local-data: "{name()}. {draw.choice(["A 0.0.0.0", "AAAA ::"])}"'
    return f'local-zone: "{name()}." {draw.choice(ZONE_TYPES)}'


def rpz_rule(draw: random.Random, name: Name) -> str:
    action = draw.choice(["CNAME .", "CNAME *.", "CNAME rpz-drop.", "A 0.0.0.0"] +
                         ["CNAME rpz-passthru."] * 3)
    return f"{draw.choice(['', '*.'])}{name()} {action}"


def adblock_rule(draw: random.Random, name: Name) -> str:
    allows = draw.random() < 0.4
    pattern = draw.choice(["||{}^", "||{}^", "||{}^|", "|{}^", "|{}|", "://{}^", ".{}^", "||*.{}^"])
    holes = "|".join(name() for _ in range(draw.randint(1, 3)))
    modifiers = [modifier for modifier in ["important", f"denyallow={holes}"]
                 if draw.random() < 0.25]
    rule = "@@" * allows + pattern.format(name()) + "$" * bool(modifiers) + ",".join(modifiers)
    if draw.random() < 0.1:
        rule += f"\n{rule}{',' if modifiers else '$'}badfilter"
    return rule


RULES = {"dnsmasq": dnsmasq_rule, "unbound": unbound_rule, "rpz": rpz_rule, "adblock": adblock_rule}


def parents(name: str) -> list[str]:
    """The names above this one, nearest first."""
    return [name[dot.end():] for dot in re.finditer(r"\.", name)]


def pattern_fits(pattern: str, name: str) -> bool:
    """Match as an ad blocker does: a pattern stands for a regular expression."""
    meanings = {"||": r"^http://(.*\.)?", "^": "$", "*": ".*", ".": r"\."}
    regex = re.sub(r"\|\||[|^*.]", lambda mark: meanings.get(mark[0], "$" if mark.start() else "^"),
                   pattern)
    return bool(re.search(regex, "http://" * pattern.startswith(("||", "://")) + name))


def adblock_lists(lines: list[str], name: str) -> bool:
    """Of the rules that fit, an important one wins, and then an exception."""
    fitting = []
    for line in lines:
        pattern, _, rest = line.removeprefix("@@").partition("$")
        modifiers = dict(modifier.partition("=")[::2] for modifier in rest.split(","))
        holes = modifiers.get("denyallow", "").split("|")
        if ("badfilter" not in modifiers and f"{line}{',' if rest else '$'}badfilter" not in lines
                and pattern_fits(pattern, name) and not {name, *parents(name)} & set(holes)):
            fitting.append(("important" in modifiers, line.startswith("@@")))
    return bool(fitting) and not max(fitting)[1]


def stand_in(owners: set[str], name: str) -> str:
    """The name for which Unbound gives the verdict that a policy zone has for this one.

    To Unbound, a name that a zone mentions hides a wildcard from the names below it. So if
    such a name lies in between, ask for one that is directly below the longest wildcard.
    """
    mentioned = owners | {parent for owner in owners for parent in parents(owner)}
    chain = [name, *parents(name)]
    for child, parent in zip(chain, chain[1:]):
        if name not in owners and f"*.{parent}" in owners:
            return f"w.{parent}" if child in mentioned else name
    return name


def ask_resolver(form: str, path: Path, lists: list[list[str]],
                 names: list[list[str]]) -> set[str]:
    asked = {name: name for some in names for name in some}
    if form == "rpz":
        asked = {name: stand_in({line.split()[0] for line in lines}, name)
                 for lines, some in zip(lists, names) for name in some}

    resolvers.start_loopback()
    with resolvers.Resolver(form, path) as resolver:
        blocked = resolver.blocked(list(asked))
    listed = {name for name in asked if asked[name] in blocked}
    if blocked - listed:
        raise SystemExit(f"a hidden wildcard cannot explain that {min(blocked - listed)} is blocked")
    if form == "rpz":
        print(f"# Unbound passes over a wildcard for {len(listed - blocked)} names")
    return listed


def main() -> None:
    form, seed, stem = sys.argv[1:]
    draw = random.Random(seed)
    lists, names = [], []
    for number in range(LISTS):
        levels = [[".".join([*labels, f"list{number}.example"])
                   for labels in itertools.product(["a", "ba"], repeat=depth)] for depth in range(4)]
        rules = [RULES[form](draw, lambda: draw.choice(draw.choice(levels)))
                 for _ in range(draw.randint(1, 8))]
        lists.append("\n".join(rules).splitlines())
        draw.shuffle(lists[-1])
        names.append([below + name for level in levels for name in level for below in ["", "w."]])

    def write(suffix: str, lines: list[str]) -> Path:
        path = Path(f"{stem}.{suffix}").absolute()
        path.write_text("".join(f"{line}\n" for line in lines))
        return path

    path = write("list", ZONE_HEAD * (form == "rpz") + sum(lists, []))
    if form == "adblock":
        listed = {name for lines, some in zip(lists, names) for name in some
                  if adblock_lists(lines, name)}
    else:
        listed = ask_resolver(form, path, lists, names)

    every_name = [name for some in names for name in some]
    write("names", every_name)
    write("verdicts", [f"{name} {'listed' if name in listed else 'free'}" for name in every_name])
    print(f"# {form}: {len(listed)} of {len(every_name)} names are listed")


main()
