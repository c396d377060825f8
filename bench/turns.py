"""Long runs that take turns on the cores, so that a busy spell slows all alike.

Each is a process of its own, which is stopped while another has its turn.
"""

import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

ROOT = Path(__file__).parents[1]


class Run(NamedTuple):
    """The wall time of all its turns, and the most memory that it held, MiB."""

    seconds: float
    memory: float


def in_turns(module: str, *runs: tuple[float, list[str]]) -> list[Run]:
    """Time what `module` does inside `timed`, for each turn's seconds and arguments.

    An empty folder is given as a last argument. Turns in proportion to the work make
    the runs end together.
    """
    with ExitStack() as stack:
        processes = [stack.enter_context(_ready(module, given)) for _, given in runs]
        seconds, memory = [0.0] * len(runs), [0.0] * len(runs)
        while not all(memory):
            for index, ((turn, _), process) in enumerate(
                zip(runs, processes, strict=True)
            ):
                if memory[index]:
                    continue
                start = time.perf_counter()
                process.send_signal(signal.SIGCONT)
                ended = select.select([process.stdout], [], [], turn)[0]
                if not ended:
                    process.send_signal(signal.SIGSTOP)
                    _await_stop(process)
                seconds[index] += time.perf_counter() - start
                if ended:
                    printed = process.communicate()[0]
                    if process.returncode:
                        raise RuntimeError(f"{process.args} failed")
                    memory[index] = float(printed)
    return list(map(Run, seconds, memory))


@contextmanager
def timed() -> Iterator[None]:
    """In a process that `in_turns` started: the work that counts."""
    signal.raise_signal(signal.SIGSTOP)
    yield
    print(_peak_memory(), flush=True)


@contextmanager
def _ready(module: str, arguments: list[str]) -> Iterator[subprocess.Popen]:
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", module, *arguments, folder]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
            try:
                _await_stop(process)
                yield process
            finally:
                process.kill()


def _await_stop(process: subprocess.Popen) -> None:
    if not os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1]):
        raise RuntimeError(f"{process.args} ended too soon")


def _peak_memory() -> float:
    import resource

    # Linux keeps a parent's peak in its child's ru_maxrss, but not in VmHWM.
    status = Path("/proc/self/status")
    if status.exists():
        return float(status.read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
