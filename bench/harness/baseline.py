# SPDX-License-Identifier: GPL-2.0
"""The baseline is the module of another commit, renamed so that both can be loaded at once."""

from pathlib import Path

from .host import Failure


def rename(module: Path, copy: Path) -> None:
    """Turn "rtrie" into "rbase" in the names of the module, its device and its symbols.

    The kernel finds an exported symbol by a string in the module's data, which
    objcopy would leave as it is. A name of the same length moves nothing, and
    keeps the exports in their sorted order. peer_baseline.c looks them up.
    """
    image = module.read_bytes()
    if not image.startswith(b"\x7fELF") or b"\0name=rtrie\0" not in image:
        raise Failure(f"{module} is no rtrie.ko; --baseline takes a copy of build/ or its module")
    copy.write_bytes(image.replace(b"rtrie", b"rbase"))
