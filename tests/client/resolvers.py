# SPDX-License-Identifier: GPL-2.0
"""Ask a real dnsmasq or Unbound which names it blocks.

The resolver's only upstream server is in this process, and a name is blocked if a query
for one of its addresses does not arrive there. All of it must run in a network namespace
that has nothing but loopback, so that no query can leave.
"""

import fcntl
import itertools
import select
import socket
import struct
import subprocess
from pathlib import Path

HOST = "127.0.0.1"
RESOLVER_PORT = 5300
UPSTREAM_PORT = 5301
A, AAAA = 1, 28

UNBOUND = f"""server:
    interface: {HOST}@{RESOLVER_PORT}
    username: ""
    chroot: ""
    directory: ""
    pidfile: ""
    use-syslog: no
    verbosity: 0
    do-ip6: no
    do-not-query-localhost: no
    qname-minimisation: no
    module-config: "respip iterator"
forward-zone:
    name: "."
    forward-addr: {HOST}@{UPSTREAM_PORT}
"""


def start_loopback() -> None:
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        raise SystemExit("run this in a network namespace of its own")
    set_flags, up = 0x8914, 1
    with socket.socket() as any_socket:
        fcntl.ioctl(any_socket, set_flags, struct.pack("16sH22x", b"lo", up))


def command(form: str, rules: Path) -> list[str]:
    if form == "dnsmasq":
        return ["dnsmasq", "--no-daemon", "--no-resolv", "--no-hosts",
                "--bind-interfaces", f"--listen-address={HOST}", f"--port={RESOLVER_PORT}",
                f"--server={HOST}#{UPSTREAM_PORT}", f"--conf-file={rules}"]
    config = rules.with_suffix(".conf")
    config.write_text(UNBOUND + (f'rpz:\n name: rpz.test\n zonefile: "{rules}"\n'
                                 if form == "rpz" else f'server:\n include: "{rules}"\n'))
    return ["unbound", "-d", "-c", str(config)]


def question(name: str, record: int) -> bytes:
    labels = b"".join(bytes([len(label)]) + label.encode() for label in name.split("."))
    return labels + struct.pack("!xHH", record, 1)


def question_of(message: bytes) -> bytes:
    return message[12:message.index(0, 12) + 5]


class Resolver:
    """One run of the program that reads lists of this form, with one list."""

    def __init__(self, form: str, rules: Path) -> None:
        self.upstream = socket.socket(type=socket.SOCK_DGRAM)
        self.upstream.bind((HOST, UPSTREAM_PORT))
        self.client = socket.socket(type=socket.SOCK_DGRAM)
        self.arrived: set[bytes] = set()
        self.serial = itertools.count()
        self.log = rules.with_suffix(".log")
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command(form, rules), stderr=log)

    def __enter__(self) -> "Resolver":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.upstream.close()
        self.client.close()

    def send(self, asked: bytes) -> None:
        header = struct.pack("!3H6x", next(self.serial) % 65536, 0x0100, 1)
        self.client.sendto(header + asked, (HOST, RESOLVER_PORT))

    def serve(self) -> None:
        """Answer one query with "no such record"."""
        query, sender = self.upstream.recvfrom(4096)
        self.arrived.add(question_of(query))
        self.upstream.sendto(query[:2] + struct.pack("!2H6x", 0x8580, 1) + question_of(query),
                             sender)

    def catch_up(self) -> None:
        """Wait until a new name has been resolved.

        Some rules drop a query, so there may be no answer to wait for. But queries are
        taken in turn: all before this one have then gone upstream, or never will.
        """
        for _ in range(600):
            marker = question(f"{next(self.serial)}.marker.example", A)
            self.send(marker)
            while ready := select.select([self.upstream, self.client], [], [], 0.2)[0]:
                if self.upstream in ready:
                    self.serve()
                elif question_of(self.client.recv(4096)) == marker:
                    return
            if self.process.poll() is not None:
                break
        raise SystemExit(f"the resolver does not answer:\n{self.log.read_text()[-2000:]}")

    def blocked(self, names: list[str]) -> set[str]:
        self.catch_up()
        for name in names:
            self.send(question(name, A))
            self.send(question(name, AAAA))
            self.catch_up()
        return {name for name in names
                if not {question(name, A), question(name, AAAA)} <= self.arrived}
