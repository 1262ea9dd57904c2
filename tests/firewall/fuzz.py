# SPDX-License-Identifier: GPL-2.0
"""Usage: fuzz.py PARSE SEED COUNT

Make COUNT packets, sound and damaged, and compare what the program PARSE reads in
each with the model. Print how often each outcome was met.
"""

import random
import struct
import subprocess
import sys
from collections import Counter

import model
from model import Packet, Question, Reading

BATCH = 10000
EDGES = (0, 1, 2, 6, 7, 8, 17, 44, 46, 51, 63, 64, 128, 192, 255)
TEXT = (b"adsADS-09_" * 26)[:250] + b"...\0\xc0\xff"

rng = random.Random()


def one_in(count: int) -> bool:
    return rng.random() * count < 1


def be16(*numbers: int) -> bytes:
    return b"".join((number % 65536).to_bytes(2, "big") for number in numbers)


def about(length: int) -> int:
    """A length field, which now and then lies."""
    return rng.choice((0, length - 1, length + 1, rng.randint(0, length))) if one_in(20) else length


def name() -> bytes:
    if one_in(8):
        sizes = [63, 63, 63, rng.randint(59, 63)] if one_in(2) else [1] * rng.randint(125, 129)
        rng.shuffle(sizes)
    else:
        sizes = [rng.choice((63, 64)) if one_in(40) else rng.randint(1, 9)
                 for _ in range(rng.randint(0, 4))]
    ending = be16(0xc000 + rng.randint(0, 40)) if one_in(30) else b"\0"
    return b"".join(bytes([size]) + rng.randbytes(size).translate(TEXT) for size in sizes) + ending


def message() -> bytes:
    questions = rng.choice((0, 2, 256)) if one_in(15) else 1
    flags = rng.getrandbits(16 if one_in(10) else 15)
    whole = rng.randbytes(2) + be16(flags, questions) + rng.randbytes(6) + name() + rng.randbytes(4)
    if one_in(12):
        return whole[:-rng.randint(1, 6 if one_in(2) else len(whole))]
    return whole + rng.randbytes(rng.choice((0, 0, 11, 300)))


def tcp() -> bytes:
    words = rng.randint(0, 15) if one_in(4) else 5
    flags = rng.getrandbits(8) & (255 if one_in(10) else 255 - 32)
    header = rng.randbytes(12) + bytes([words * 16, flags]) + rng.randbytes(max(words, 5) * 4 - 14)
    messages = [message() for _ in range(rng.choice((0, 1, 1, 1, 2, 5)))]
    return header + b"".join(be16(about(len(each))) + each for each in messages)


def udp(packet: Packet) -> bytes:
    payload = message()
    if one_in(6):
        others = [message() for _ in range(rng.randint(1, 3))]
        packet.udp_gso = True
        packet.gso_size = max(1, about(max(map(len, others))))
        payload = b"".join(each.ljust(packet.gso_size, b"\0") for each in others) + payload
    return rng.randbytes(4) + be16(about(8 + len(payload))) + rng.randbytes(2) + payload


def ipv4(protocol: int, body: bytes, more: bool, offset: int) -> bytes:
    words = rng.randint(0, 15) if one_in(5) else 5
    size = max(words, 5) * 4
    fragment = rng.getrandbits(2) << 14 | more << 13 | offset
    return (bytes([64 + words, 0]) + be16(about(size + len(body)), 1, fragment) +
            bytes([64, protocol]) + rng.randbytes(size - 10) + body)


def ipv6(protocol: int, body: bytes, more: bool, offset: int) -> bytes:
    chain = rng.choices(model.EXTENSIONS, k=rng.choice((0, 0, 1, 2, 12)))
    if more or offset:
        chain.insert(rng.randint(0, len(chain)), -1)
    for kind in chain:
        length = 255 if one_in(100) else rng.randint(0, 3)
        if kind == -1:
            kind, rest = model.FRAGMENT, be16(offset << 3 | more) + rng.randbytes(4)
        elif kind == model.FRAGMENT:
            rest = be16(rng.getrandbits(2) << 1) + rng.randbytes(4)
        else:
            rest = rng.randbytes(6 + length * (4 if kind == model.AUTHENTICATION else 8))
        protocol, body = kind, bytes([protocol, length]) + rest + body
    return b"\x60\0\0\0" + be16(about(len(body))) + bytes([protocol, 64]) + rng.randbytes(32) + body


def make_packet() -> Packet:
    packet = Packet(b"", one_in(2))
    protocol, body = (model.UDP, udp(packet)) if one_in(2) else (model.TCP, tcp())
    if not packet.udp_gso and one_in(8):
        packet.gso_size = rng.randint(1, 1500)
    if one_in(40):
        protocol = rng.getrandbits(8)

    # What is cut off often stays in the buffer as padding, where it would complete the query.
    more, padding = one_in(8), rng.choice((b"", b"", bytes(40), rng.randbytes(9)))
    if more or one_in(12):
        cut = rng.randint(0, len(body))
        body, padding = body[:cut], rng.choice((padding, body[cut:]))
    offset = 1 << rng.randint(0, 12) if one_in(30) else 0
    data = bytearray((ipv6 if packet.ipv6 else ipv4)(protocol, body, more, offset) + padding)

    while one_in(5):
        data[rng.randrange(len(data))] = rng.choice(EDGES) if one_in(2) else rng.getrandbits(8)
    packet.data = bytes(data[:rng.randrange(len(data))] if one_in(25) else data)
    return packet


def spell(question: Question) -> str:
    """A name as PARSE prints it: what is right of any label with a dot, and ~ if there is one."""
    labels = question.labels
    dotted = [i for i, label in enumerate(labels) if b"." in label]
    kept = [b"", *labels[dotted[-1] + 1:]] if dotted else labels
    return (("~" if dotted else "=") + b".".join(kept).hex() +
            f"/{question.type}/{question.dns_class}/{question.end}")


def expected(reading: Reading) -> str:
    return " ".join([str(reading.port), *map(spell, reading.questions),
                     "unreadable" if reading.unreadable else "end"])


def record(packet: Packet, reading: Reading) -> bytes:
    before = rng.choice((0, 0, 14))
    return struct.pack("6I", before + len(packet.data), before, before + reading.limit, packet.ipv6,
                       packet.gso_size, packet.udp_gso) + bytes(before) + packet.data


def main(program: str, seed: int, count: int) -> None:
    outcomes: Counter[str] = Counter()
    rng.seed(seed)
    for done in range(0, count, BATCH):
        packets = [make_packet() for _ in range(min(BATCH, count - done))]
        readings = [model.read(packet) for packet in packets]
        lines = subprocess.run([program], input=b"".join(map(record, packets, readings)),
                               stdout=subprocess.PIPE, check=True).stdout.decode().splitlines()
        for packet, reading, line in zip(packets, readings, lines, strict=True):
            if line != expected(reading):
                sys.exit(f"seed {seed}: {packet}\nmodel:  {expected(reading)}\nparser: {line}")
            asked = min(len(reading.questions), 2)
            outcomes[reading.unreadable or ("no query", "one query", "several queries")[asked]] += 1
    for outcome, times in outcomes.most_common():
        print(times, outcome)


main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
