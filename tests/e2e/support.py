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

# Lets any user start more ranks than there are cores, for commands that call mpirun or start MPI.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    **{f"OMPI_MCA_{name}": value for name, value in MPI_SETTINGS.items()},
} if OPEN_MPI else {"MPIR_CVAR_ENABLE_HEAVY_YIELD": "1"}
MPIRUN = ["env", *(f"{name}={value}" for name, value in MPI_ENVIRONMENT.items()), "mpirun"]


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
    subprocess.run(["gmsh", f"-{dim}", str(script), "-o", str(path), *map(str, options)],
                   check=True, capture_output=True)
    return path


def order(coarse, fine, norm="mean"):
    """The observed order between two reports on the same domain."""
    ratio = (fine["cells"] / coarse["cells"]) ** (1 / fine["dim"])
    return math.log(coarse["error"][norm] / fine["error"][norm]) / math.log(ratio)
