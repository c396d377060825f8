"""How long `hydro-bem run wigley3` takes: warm, the first time, and read-only."""

import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.report import Figure

RUN = ("-m", "hydro_bem", "run", "wigley3")
YARDSTICK = ("-c", "import numba, scipy.linalg")
_PACKAGES = ("hydro_bem", "hydro_bem_kernels")
_REPEATS = 7


def python(*arguments: str, **environment: str) -> subprocess.CompletedProcess:
    """Run Python to its end, and keep what it printed."""
    command = [sys.executable, *arguments]
    return _checked(command, env=os.environ | environment)


def unprivileged() -> list[str] | None:
    """What to put before a command so that it obeys permissions, as root does not."""
    if os.name != "posix":
        return None
    if os.geteuid():
        return []
    dropped = ["--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    return ["setpriv", *dropped] if shutil.which("setpriv") else None


@contextmanager
def read_only_installation() -> Iterator[Path]:
    """A copy of both packages, with nothing compiled, in which nothing is writable."""
    with TemporaryDirectory() as folder:
        site = Path(folder, "site")
        for package in _PACKAGES:
            source = Path(find_spec(package).origin).parent
            fresh = shutil.ignore_patterns("__pycache__")
            shutil.copytree(source, site / package, ignore=fresh)
        for path in (site, *site.rglob("*")):
            path.chmod(0o555)
        yield site


def python_in(site: Path, home: Path, *arguments: str) -> subprocess.CompletedProcess:
    """Run Python from the installation `site`, as a user whose home is `home`."""
    unset = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
    environment = {key: one for key, one in os.environ.items() if key not in unset}
    environment |= {"HOME": str(home), "PYTHONPATH": str(site)}
    command = [*unprivileged(), sys.executable, *arguments]
    return _checked(command, env=environment, cwd=site)


def _checked(command: list[str], **settings: object) -> subprocess.CompletedProcess:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **settings)
    if done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    return done


def _seconds(arguments: tuple[str, ...]) -> float:
    start = time.perf_counter()
    python(*arguments)
    return time.perf_counter() - start


def _first_run(table: str, yardstick: float) -> Figure:
    """Compile from nothing; in a read-only installation, where that can be had."""
    if unprivileged() is None:
        with TemporaryDirectory() as cache:
            start = time.perf_counter()
            done, where = python(*RUN, NUMBA_CACHE_DIR=cache), "empty cache"
            seconds = time.perf_counter() - start
    else:
        with read_only_installation() as site:
            start = time.perf_counter()
            done, where = python_in(site, site, *RUN), "read-only installation and home"
            seconds = time.perf_counter() - start
    if done.stdout != table:
        raise RuntimeError(f"the first run printed another table:\n{done.stdout}")
    compiling = re.search(r"Compiling took ([\d.]+) s", done.stderr)[1]
    note = f"{seconds:.1f} s, of which it reports {compiling} s of compiling; {where}"
    return Figure("the first run over the same", seconds / yardstick, 40, False, note)


def measure() -> list[Figure]:
    table = python(*RUN).stdout
    # In turns, so that a busy spell of the machine slows both alike.
    rounds = [(_seconds(RUN), _seconds(YARDSTICK)) for _ in range(_REPEATS)]
    run, yardstick = map(min, zip(*rounds, strict=True))
    imports = python("-X", "importtime", "-m", "hydro_bem", "run", "--help").stderr
    heavy = re.findall(r"\| +(numba|scipy)$", imports, re.MULTILINE)
    return [
        Figure(
            "run wigley3 over importing numba and scipy.linalg",
            run / yardstick,
            3,
            at_least=False,
            note=f"{run:.2f} s and {yardstick:.2f} s, warm cache",
        ),
        Figure("numba and scipy imports by --help", len(heavy), 0, at_least=False),
        # The best of several, like the yardstick.
        min((_first_run(table, yardstick) for _ in range(3)), key=lambda x: x.value),
    ]
