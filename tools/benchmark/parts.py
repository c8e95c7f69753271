"""Time to a given accuracy on real parts, against finite elements.

We start from a coarse mesh, and refine until our band is within the accuracy. DOLFINx gets the
degree, the solver and the uniform mesh that are quickest among those whose true error is within it,
which no user could know. Neither side's meshing is timed, and both sides' start-up is.
"""
import json
import math
import statistics
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Callable, Optional

from .bands import CASES, goals, look_up, part_mesh, references
from .dolfinx import Dolfinx
from .findings import table
from .process import Failure, Run, in_turn, run, say, time_ratio, typical
from .rows import Bench

STRIDE = 2 ** 0.25  # between the peer's sizes
MOST_PEER_BYTES = 6e9


@dataclass
class Part:
    name: str
    size: float  # of the coarsest mesh, on which both sides start
    order: int = 1
    ambient: Optional[float] = None  # a temperature is judged by its rise over this

    @property
    def path(self) -> str:
        return next(iter(references(self.name)))

    def miss(self, error: float) -> float:
        return abs(error / (references(self.name)[self.path][0] - (self.ambient or 0)))

    def error(self, value: float) -> float:
        return self.miss(value - references(self.name)[self.path][0])


PARTS = [Part("pipe", 0.057, 2), Part("square_coax", 4), Part("iso2", 57), Part("spheres", 0.14, 2),
         Part("iso4", 0.2), Part("heat_sink", 6, ambient=25), Part("pcb", 8, ambient=25)]


def ours(bench: Bench, part: Part, accuracy: float) -> Callable[[], Run]:
    """-accuracy is a share of the range of phi, so that of a temperature's rise is converted."""
    command = [bench.ours.program, "-case", CASES / f"{part.name}.yaml", *goals([part.path]),
               "-mesh", part_mesh(bench, part.name, part.size, part.order), *bench.ours.options,
               "-o", "none", "-json"]
    asked = accuracy
    if part.ambient is not None:
        phi = json.loads(run(*command, "-flux", "hybrid2").text)["phi"]
        asked *= 0.98 / part.miss(phi["max"] - phi["min"])

    def job() -> Run:
        done = run(*command, "-accuracy", asked)
        done.report = json.loads(done.text)
        done.error = part.error(look_up(done.report, part.path))
        if not done.error <= part.miss(look_up(done.report["bands"], part.path)) <= accuracy:
            raise Failure(f"{part.name}: our band is too wide, or misses the reference")
        return done
    return job


def peer_mesh(bench: Bench, part: Part, size: float) -> Path:
    return part_mesh(bench, part.name, float(f"{size:.3g}"), part.order, "-setnumber", "prisms", 0)


def best_peer(bench: Bench, peer: Dolfinx, part: Part, accuracy: float,
              patience: float) -> Optional[tuple[str, Callable[[], Run]]]:
    """The quickest settings that are accurate enough, if any take less than `patience` seconds."""
    best = None
    for degree in (3, 2):
        peer.solve(part.name, peer_mesh(bench, part, part.size), degree, "direct")  # compiles
        size, solvers = part.size, ["direct", "amg"]
        while solvers:
            jobs = {solver: partial(peer.solve, part.name, peer_mesh(bench, part, size), degree,
                                    solver) for solver in solvers}
            runs = {solver: job(patience) for solver, job in jobs.items()}
            quickest = min(runs, key=lambda solver: runs[solver].seconds)
            done = runs[quickest]
            if done.seconds > patience:
                break
            error = part.error(done.report["value"])
            say(f"{part.name}: DOLFINx, degree {degree}, size {size:.3g}, {quickest}: "
                f"{done.seconds:.2f} s, error {error:.1e}")
            if error <= accuracy:
                best = f"degree {degree}, size {size:.3g}, {quickest}", jobs[quickest]
                patience = done.seconds
                break
            solvers = [solver for solver in solvers if runs[solver].memory < MOST_PEER_BYTES / 2
                       and runs[solver].seconds < min(3 * done.seconds, patience)]
            # Far from the accuracy, sizes are passed over that not even order 2 degree would serve.
            size /= STRIDE ** max(1, int(math.log(error / accuracy, STRIDE) / (2 * degree)))
    return best


def race(bench: Bench, part: Part, accuracy: float, most_ratio: float) -> tuple[float, list[str]]:
    """The peer's time over ours, or `most_ratio` if it would be more; and a row for the table."""
    peer, job = Dolfinx(bench.ours.scratch), ours(bench, part, accuracy)
    first = job()
    found = best_peer(bench, peer, part, accuracy, most_ratio * first.seconds)
    row = [f"`{part.name}`", f"{100 * accuracy:g}%", f"{first.report['cells']:,}",
           f"{first.error:.1e}"]
    if not found:
        return most_ratio, [*row, f"{first.seconds:.2f}", f"over {most_ratio * first.seconds:.0f}",
                            "", ""]
    mine, theirs = in_turn(bench.repeats, job, found[1])
    return time_ratio(theirs, mine), [
        *row, f"{typical(mine).seconds:.2f}", f"{typical(theirs).seconds:.2f}",
        f"{part.error(theirs[0].report['value']):.1e}", found[0]]


def show(bench: Bench, rows: list[list[str]]) -> None:
    print(table(["Part", "Accuracy", "Our cells", "Our error", "Our s",
                 f"DOLFINx {Dolfinx(bench.ours.scratch).version()} s", "Its error", "Its settings"],
                rows), end="")


def parts(bench: Bench) -> None:
    """time to 0.1% on seven parts against DOLFINx, whose Python DOLFINX_PYTHON names"""
    Dolfinx(bench.ours.scratch).version()
    ratios, rows = zip(*(race(bench, part, 1e-3, 30) for part in PARTS))
    show(bench, list(rows))
    for part, ratio in zip(PARTS, ratios):
        bench.findings.add(f"`{part.name}` to 0.1%: DOLFINx's time over ours", ratio, least=1)
    bench.findings.add("parts to 0.1%: geometric mean", statistics.geometric_mean(ratios), least=3)


def edges(bench: Bench) -> None:
    """the same to 0.01% on two parts with inner edges; DOLFINx is stopped at ten times our time"""
    Dolfinx(bench.ours.scratch).version()
    chosen = [part for part in PARTS if part.name in ("iso4", "heat_sink")]
    ratios, rows = zip(*(race(bench, part, 1e-4, 10) for part in chosen))
    show(bench, list(rows))
    for part, ratio in zip(chosen, ratios):
        bench.findings.add(f"`{part.name}` to 0.01%: DOLFINx's time over ours, up to 10", ratio,
                           least=10)
