# SPDX-License-Identifier: GPL-2.0
"""What a packet asks, by the RFCs and docs/firewall.md. It shares nothing with the module."""

from dataclasses import dataclass, field

TCP, UDP = 6, 17
HOP_BY_HOP, ROUTING, FRAGMENT, AUTHENTICATION, DESTINATION = 0, 43, 44, 51, 60
EXTENSIONS = (HOP_BY_HOP, ROUTING, FRAGMENT, AUTHENTICATION, DESTINATION)


@dataclass
class Packet:
    data: bytes
    ipv6: bool
    gso_size: int = 0
    udp_gso: bool = False


@dataclass
class Question:
    labels: list[bytes]
    type: int
    dns_class: int
    end: int  # in its message


@dataclass
class Reading:
    limit: int  # no byte from here on may be read
    port: int = -1
    questions: list[Question] = field(default_factory=list)
    unreadable: str = ""  # the reason


class Unreadable(Exception):
    pass


def need(condition: object, reason: str) -> None:
    if not condition:
        raise Unreadable(reason)


def number(data: bytes, at: int) -> int:
    return data[at] * 256 + data[at + 1]


def question_of(message: bytes) -> Question:
    question = message[12:]
    labels = []
    while question[:1] != b"\0":
        need(question, "name cut off")
        size = question[0]
        need(size < 64, "pointer or long label")
        labels.append(question[1:1 + size])
        question = question[1 + size:]
    need(sum(len(label) + 1 for label in labels) + 1 <= 255, "name too long")
    need(len(question) >= 5, "no type and class")
    return Question(labels, number(question, 1), number(question, 3),
                    len(message) - len(question) + 5)


def read_message(message: bytes, tcp: bool, reading: Reading) -> None:
    need(len(message) >= 12, "DNS header cut off")
    if message[2] >= 128:
        need(not tcp, "response over TCP")
    elif number(message, 4):
        need(number(message, 4) == 1, "several questions")
        reading.questions.append(question_of(message))


def read_udp(packet: Packet, data: bytes, first_fragment: bool, reading: Reading) -> None:
    need(len(data) >= 8, "UDP header cut off")
    reading.port = number(data, 2)
    if packet.udp_gso:
        messages = [data[at:at + packet.gso_size] for at in range(8, len(data), packet.gso_size)]
    else:
        need(first_fragment or number(data, 4) <= len(data), "datagram cut off")
        messages = [data[8:number(data, 4)]]
    for message in messages or [b""]:
        read_message(message, False, reading)


def read_tcp(data: bytes, first_fragment: bool, reading: Reading) -> None:
    need(len(data) >= 20, "TCP header cut off")
    reading.port = number(data, 2)
    need(not first_fragment, "TCP in fragments")
    need(not data[13] & 32, "urgent data")
    start = data[12] // 16 * 4
    need(20 <= start <= len(data), "bad TCP offset")
    stream = data[start:]
    while stream:
        need(len(stream) >= 2 and len(stream) >= 2 + number(stream, 0), "message split")
        end = 2 + number(stream, 0)
        read_message(stream[2:end], True, reading)
        stream = stream[end:]


def read_ip(packet: Packet, reading: Reading) -> None:
    data = packet.data
    fixed = 40 if packet.ipv6 else 20
    need(len(data) >= fixed, "IP header cut off")
    stated = number(data, 4 if packet.ipv6 else 2)
    length = stated + 40 * packet.ipv6 if stated or not packet.gso_size else len(data)
    reading.limit = max(fixed, min(length, len(data)))
    if not packet.ipv6 and number(data, 6) % 8192:
        return
    need(length <= len(data), "shorter than its IP length")

    if packet.ipv6:
        protocol, rest, first_fragment = data[6], data[40:length], False
        while protocol in EXTENSIONS:
            need(len(rest) >= 4, "extension header cut off")
            size = (rest[1] + 1) * 8
            if protocol == AUTHENTICATION:
                size = (rest[1] + 2) * 4
            if protocol == FRAGMENT:
                if number(rest, 2) // 8:
                    return
                size, first_fragment = 8, first_fragment or rest[3] % 2 == 1
            need(len(rest) >= size, "extension header cut off")
            protocol, rest = rest[0], rest[size:]
    else:
        start = data[0] % 16 * 4
        need(20 <= start <= length, "bad IPv4 header length")
        protocol, rest, first_fragment = data[9], data[start:length], bool(data[6] & 32)

    if protocol == UDP:
        read_udp(packet, rest, first_fragment, reading)
    elif protocol == TCP:
        read_tcp(rest, first_fragment, reading)


def read(packet: Packet) -> Reading:
    reading = Reading(limit=len(packet.data))
    try:
        read_ip(packet, reading)
    except Unreadable as reason:
        reading.unreadable = str(reason)
    return reading
