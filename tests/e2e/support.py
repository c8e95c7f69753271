"""Runs the program as a user does. FVPOISSON names the executable."""
import functools
import json
import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
CASES = ROOT / "cases"
PROGRAM = os.environ.get("FVPOISSON", str(ROOT / "build" / "fvpoisson"))
BUILD = Path(PROGRAM).parent

# The Python package, with the library that was built.
sys.path.insert(0, str(BUILD / "python"))

# Launchers that share a folder for their sessions remove it under each other.
SESSIONS = tempfile.TemporaryDirectory(prefix="fvp-mpi-")
LAUNCHER = subprocess.run(["mpirun", "--version"], capture_output=True, text=True).stdout
OPEN_MPI = "Open MPI" in LAUNCHER or "OpenRTE" in LAUNCHER
MPI_SETTINGS = {"pml": "ob1", "btl": "self,vader", "mpi_yield_when_idle": "1",
                "rmaps_base_oversubscribe": "1", "hwloc_base_binding_policy": "none",
                "orte_tmpdir_base": SESSIONS.name, "odls_base_sigkill_timeout": "0"}

# Lets any user start more ranks than there are cores.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    **{f"OMPI_MCA_{name}": value for name, value in MPI_SETTINGS.items()},
} if OPEN_MPI else {}


def require_cores(ranks):
    """Only Open MPI's ranks yield when they wait. Others, sharing a core, take minutes."""
    if not OPEN_MPI and int(ranks) > len(os.sched_getaffinity(0)):
        pytest.skip(f"this MPI needs a core for each of {ranks} ranks")


class Launcher(list):
    """MPIRUN + ["-n", ranks, ...] is a command, if the machine can run it."""

    def __add__(self, words):
        require_cores(words[1])
        return [*self, *words]


MPIRUN = Launcher(["env", *map("=".join, MPI_ENVIRONMENT.items()), "mpirun"])


@functools.cache
def sanitized():
    """Whether the program was built with the sanitizers, which no memory limit can hold."""
    return b"__asan_init" in Path(PROGRAM).read_bytes()


def without_progress(text):
    """Standard error, less the lines that only a slow run prints."""
    return re.sub(r"^\[ *[\d.]+ s\] .*\n", "", text, flags=re.M)


def run(*args, ranks=1, cwd=None, status=0, timeout=300):
    """Runs fvpoisson and checks its exit status, unless `status` is None."""
    launcher = MPIRUN + ["-n", str(ranks)] if ranks > 1 else []
    done = subprocess.run(launcher + [PROGRAM] + [str(a) for a in args], cwd=cwd, timeout=timeout,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          errors="replace")
    done.stderr = without_progress(done.stderr)
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


def report(*args, **options):
    """The JSON object of a run, which writes no file unless -o is given."""
    output = [] if "-o" in args else ["-o", "none"]
    return json.loads(run(*args, *output, "-json", **options).stdout)


def refusal(*args, **options):
    """The message of a run that must exit 2."""
    return run(*args, status=2, **options).stderr


def gmsh(path, geo, *options, dim=2):
    """Meshes the geometry script `geo` into `path`."""
    script = Path(path).with_suffix(".geo")
    script.write_text(geo)
    done = subprocess.run(["gmsh", f"-{dim}", str(script), "-o", str(path), *map(str, options)],
                          capture_output=True, text=True)
    # Recent releases say this of prisms of order 3 or more, and still write them.
    assert not done.returncode or "FaceClosureFull not implemented" in done.stderr, done.stderr
    return path


def order(coarse, fine, norm="mean"):
    """The observed order between two reports on the same domain."""
    ratio = (fine["cells"] / coarse["cells"]) ** (1 / fine["dim"])
    return math.log(coarse["error"][norm] / fine["error"][norm]) / math.log(ratio)
