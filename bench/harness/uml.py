# SPDX-License-Identifier: GPL-2.0
"""Boot User-Mode Linux, with tools/guest as its only process."""

import os
import re
import shlex
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from . import baseline
from .host import BUILD, TOOLS, TOP, Failure, Json, json_lines, kernel, run, say
from .profile import Profile
from .script import Step
from .sets import Tapes

KINDS = {"path": 1, "domain": 2}  # as in enum rtrie_kind; the other forms are bytes
# The steps that make a table, and its memory as a multiple of table_bytes().
CREATES = {"create": 1, "table": 1, "learning": 1, "expiring": 2}
TIMEOUT = 1800
TROUBLE = re.compile(r"WARNING:|BUG:|Kernel panic|allocation failure")

# Under tools/launch a process loses its AVX registers at each page fault.
SSE_ONLY = ("GLIBC_TUNABLES=glibc.cpu.hwcaps="
            "-AVX,-AVX2,-AVX512F,-AVX512VL,-AVX_Fast_Unaligned_Load")


def table_bytes(peer: str, size: Json) -> int:
    """Return an upper bound on the memory that the peer's table needs."""
    keys, key_bytes, key_max = (int(size[name]) for name in ("keys", "key_bytes", "key_max"))
    if peer == "lpm":
        return 2 * keys * (8 + (1 << (47 + key_max).bit_length()))
    return 160 * keys + 2 * key_bytes


def memory_mib(tapes: dict[str, Tapes], steps: list[Step]) -> int:
    """Return the memory to give a guest. Any excess costs time, since it touches every page."""
    held, most = {}, 0
    for step in steps:
        if step.op in (*CREATES, "free"):
            held[step.peer] = (table_bytes(step.peer, tapes[step.peer].size)
                               * CREATES.get(step.op, 0))
            most = max(most, sum(held.values()))
    tape = max((tapes[step.peer].directory / step.tape).stat().st_size
               for step in steps if step.tape)
    return 96 + int(1.1 * (most + 2 * tape)) // 2**20


def guest_path(path: Path) -> str:
    """The guest sees only BUILD, which is its read-only root."""
    return f"/{path.relative_to(BUILD)}"


def script_line(step: Step, tapes: Tapes) -> str:
    words = [step.peer, step.op]
    if step.op in CREATES:
        words += [str(KINDS.get(tapes.form, 0)), str(tapes.size["key_max"]),
                  str(tapes.size["keys"])]
    if step.tape:
        words.append(guest_path(tapes.directory / step.tape))
    if step.paced:
        words.append("paced")
    return " ".join(words) + "\n"


class Uml:
    """Guests load copies of the modules from @scratch, so the tree may change during a run."""

    def __init__(self, scratch: Path, baseline_module: Path | None, huge: bool, profile: bool,
                 verbose: bool) -> None:
        self.program = kernel("uml") / "vmlinuz"
        self.scratch, self.verbose = scratch, verbose
        self.profile = Profile(self.program, scratch / "rtrie.ko") if profile else None
        self.environment = [SSE_ONLY, f"RTRIE_MODULE={guest_path(scratch / 'rtrie.ko')}",
                            f"BENCH_MODULE={guest_path(scratch / 'rtrie_bench.ko')}",
                            *["HUGE_PAGES=1"] * huge, *["SYMBOLS=1"] * profile]
        if baseline_module:
            baseline.rename(baseline_module, scratch / "baseline.ko")
            self.environment.append(f"BASELINE_MODULE={guest_path(scratch / 'baseline.ko')}")
        # Always build with DWARF. It changes no code, and a profile then needs no other build.
        run("env", f"KBUILD_ARGS=CFLAGS_MODULE=-g {os.environ.get('KBUILD_ARGS', '')}",
            TOP / "scripts/kbuild", "uml", "bench")
        shutil.copy(TOP / "build/uml/rtrie.ko", scratch)
        shutil.copy(TOP / "build/uml/bench/rtrie_bench.ko", scratch)
        for mount_point in ("cgroup", "dev", "proc"):
            (BUILD / mount_point).mkdir(exist_ok=True)

    def command(self, mib: int, script: Path) -> list[str]:
        return [
            str(TOOLS / "launch"), str(self.program), f"mem={mib}M",
            "hostfs=/proc/self/cwd", "root=/dev/root", "rootfstype=hostfs", "ro",
            "con0=null,fd:1", "console=tty", "quiet", "loglevel=5",
            f"uml_dir={self.scratch.name}", f"init={guest_path(TOOLS / 'guest')}",
            *self.environment, "--", guest_path(script),
        ]

    def boot(self, command: list[str]) -> str:
        # On its way out, User-Mode Linux signals its whole process group.
        with subprocess.Popen(command, cwd=BUILD, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, errors="replace",
                              start_new_session=True) as guest:
            recorder = None
            try:
                recorder = self.profile.attach(guest.pid) if self.profile else None
                return guest.communicate(timeout=TIMEOUT)[0]
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(guest.pid, signal.SIGKILL)
                guest.wait()
                if recorder:
                    recorder.wait()

    def play(self, tapes: dict[str, Tapes], steps: list[Step]) -> list[Json]:
        """Run a script in a new guest, and return a result for each step. @tapes are by peer."""
        script = self.scratch / "script"
        script.write_text("".join(script_line(step, tapes[step.peer]) for step in steps))
        command = self.command(memory_mib(tapes, steps), script)
        if self.verbose:
            say(f"in {BUILD}: {shlex.join(command)}\n{script.read_text()}")
        output = self.boot(command)
        if self.verbose:
            say(output)
        results = json_lines(output)
        if len(results) != len(steps) or TROUBLE.search(output):
            said = "\n".join(line for line in output.splitlines() if not line.startswith("{"))
            raise Failure(f"the guest failed after {len(results)} steps, and said:\n{said}")
        if self.profile:
            self.profile.add(output, steps, results)
        return results
