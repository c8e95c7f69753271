"""Running and timing whole processes."""
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

ENVIRONMENT = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ,
               "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Failure(Exception):
    """A program failed, so there is nothing to measure."""


@dataclass
class Run:
    """One process, from its start to its end."""
    seconds: float
    memory: float  # the peak of the largest rank, in bytes
    text: str = ""
    cells: int = 0
    error: float = 0.0  # the mean over cells
    report: dict[str, Any] = field(default_factory=dict)  # fvpoisson's JSON


Runs = list[Run]


def say(text: str) -> None:
    print(f"bench: {text}", file=sys.stderr, flush=True)


def launcher(ranks: int) -> list[str]:
    """Both programs get the same one, which does not spend time looking for a network."""
    if ranks == 1:
        return []
    crowded = ["--bind-to", "none", "--mca", "mpi_yield_when_idle", "1"]
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "pml", "ob1",
            "--mca", "btl", "self,vader", "-n", str(ranks),
            *(crowded if ranks > len(os.sched_getaffinity(0)) else [])]


def run(*words: object, ranks: int = 1, folder: Optional[Path] = None) -> Run:
    command = launcher(ranks) + [str(word) for word in words]
    # A child's peak memory starts from its parent's, so a small parent stands in between.
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        done = subprocess.run(["time", "-f", "%M", "-o", peak.name, *command], cwd=folder,
                              env={**ENVIRONMENT, "PWD": str(folder or Path.cwd())},
                              stdin=subprocess.DEVNULL, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode:
            raise Failure(f"{' '.join(command)} exited with status {done.returncode}:\n"
                          + (done.stderr or done.stdout)[-2000:])
        return Run(seconds, 1024 * float(peak.read()), done.stdout)


def in_turn(repeats: int, *jobs: Callable[[], Run]) -> list[Runs]:
    """Each job's runs. They alternate, so that a change in the machine's speed hits all alike."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [list(runs) for runs in zip(*rounds)]


def typical(runs: Sequence[Run]) -> Run:
    """The run of median time."""
    return sorted(runs, key=lambda one: one.seconds)[len(runs) // 2]


def time_ratio(above: Runs, below: Runs) -> float:
    """The median of the ratios within each round."""
    return statistics.median(a.seconds / b.seconds for a, b in zip(above, below))


def fastest_ratio(above: Runs, below: Runs) -> float:
    """Of the fastest run of each, which no cold memory has slowed."""
    return min(one.seconds for one in above) / min(one.seconds for one in below)
