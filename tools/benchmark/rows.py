"""The measurements of speed, memory and scaling. A docstring here is a row's line of help."""
import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Optional

import numpy as np

from .findings import Findings
from .fvpoisson import Fvpoisson
from .openfoam import OpenFoam
from .problems import Problem
from .process import Run, fastest_ratio, in_turn, run, time_ratio, typical


@dataclass
class Bench:
    ours: Fvpoisson
    peer: OpenFoam
    front_door: Path  # what the README's first command runs
    cells: float
    dims: list[int]
    repeats: int
    plot: Optional[Path]
    findings: Findings

    @property
    def problems(self) -> list[Problem]:
        return [Problem.of_about(dim, self.cells) for dim in self.dims]


def speed(bench: Bench) -> None:
    """time, memory and error against OpenFOAM, on one core"""
    found = bench.findings
    for problem in bench.problems:
        kind = problem.kind
        least_gain, most_error = (4, 1.8e-7) if problem.dim == 2 else (2.5, 3.7e-5)
        ours, peers = in_turn(bench.repeats, partial(bench.ours.solve, problem),
                              partial(bench.peer.solve, problem))
        our, peer = found.keep(kind, ours, profile=True), found.keep(f"{kind}, OpenFOAM", peers)
        found.add(f"{kind}: times as fast as OpenFOAM", time_ratio(peers, ours), least=least_gain)
        found.add(f"{kind}: mean error", our.error, most=most_error)
        found.add(f"{kind}: peak memory over OpenFOAM's", our.memory / peer.memory, most=0.65)


def ranks(bench: Bench) -> None:
    """two ranks against one from a partitioned file, and OpenFOAM's two ranks"""
    found = bench.findings
    for problem in bench.problems:
        kind = problem.kind
        one, two, peer_one, peer_two = in_turn(
            bench.repeats, *(partial(bench.ours.solve, problem, ranks=n) for n in (1, 2)),
            *(partial(bench.peer.solve, problem, ranks=n) for n in (1, 2)))
        found.keep(f"{kind}, 1 rank", one, profile=True)
        found.keep(f"{kind}, 2 ranks", two, profile=True)
        found.keep(f"{kind}, OpenFOAM, 1 rank", peer_one)
        found.keep(f"{kind}, OpenFOAM, 2 ranks", peer_two)
        found.add(f"{kind}: 2 ranks, times as fast as 1", fastest_ratio(one, two), least=1.6)
        found.add(f"{kind}: the same for OpenFOAM", fastest_ratio(peer_one, peer_two))
        found.add(f"{kind}: 2 ranks, times as fast as OpenFOAM's 2", time_ratio(peer_two, two))


def dinf(bench: Bench) -> None:
    """-grad dinf -flux custom against the default"""
    for problem in bench.problems:
        default, other = in_turn(
            bench.repeats, partial(bench.ours.solve, problem),
            partial(bench.ours.solve, problem, "-grad", "dinf", "-flux", "custom"))
        bench.findings.keep(f"{problem.kind}, default", default)
        bench.findings.keep(f"{problem.kind}, dinf with custom", other, profile=True)
        bench.findings.add(f"{problem.kind}: dinf with custom, time over the default's",
                           time_ratio(other, default), most=1.5)
        bench.findings.add(f"{problem.kind}: dinf with custom, memory over the default's",
                           typical(other).memory / typical(default).memory, most=1.4)


def large(bench: Bench) -> None:
    """ten times the cells, on the perturbed generator; needs about 10 GB of memory"""
    found = bench.findings
    for dim in bench.dims:
        sides = [round((factor * bench.cells) ** (1 / dim)) for factor in (1, 10)]
        runs = in_turn(bench.repeats, *(
            partial(bench.ours.solve_on, dim, "-mesh", "perturbed", "-n", n) for n in sides))
        small, big = (found.keep(f"perturbed {n}^{dim}", each, profile=True)
                      for n, each in zip(sides, runs))
        growth, title = big.cells / small.cells, f"{dim}D, ten times the cells"
        found.add(f"{title}: growth of time a cell", time_ratio(*runs[::-1]) / growth, most=1.3)
        found.add(f"{title}: growth of memory a cell", big.memory / small.memory / growth,
                  most=1.05)
        found.add(f"{title}: growth of outer iterations",
                  big.report["outer_iterations"] / small.report["outer_iterations"])


def used_memory(one: Run) -> float:
    """Of the largest rank, beyond what it had once the libraries had started."""
    return one.report["memory"]["peak"] - one.report["memory"]["start"]


def crowd(bench: Bench) -> None:
    """16 oversubscribed ranks from a partitioned file: the answer, and each rank's memory"""
    found = bench.findings
    for problem in bench.problems:
        kind = problem.kind
        one = found.keep(f"{kind}, 16 parts on 1 rank", [bench.ours.solve(problem, parts=16)])
        phi = bench.ours.read("solution/phi")
        many = found.keep(f"{kind}, 16 ranks", [bench.ours.solve(problem, ranks=16)])
        change = float(np.abs(bench.ours.read("solution/phi") - phi).mean())
        # Each run may stop with an iteration error of 1% of the discretisation error.
        found.add(f"{kind}: 16 ranks, mean change of phi over the mean error", change / one.error,
                  most=0.02)
        found.add(f"{kind}: 16 ranks, largest memory over one rank's, less start-up",
                  used_memory(many) / used_memory(one), most=0.1)


def first(bench: Bench) -> None:
    """the README's first command"""
    command = partial(run, bench.front_door, "-case", "unitsquare_tanh", "-grad", "dinf",
                      "-flux", "custom", "-json", folder=bench.ours.scratch)
    runs = in_turn(3 * bench.repeats, command)[0]
    for one in runs:
        one.report = json.loads(one.text)
        one.cells, one.error = one.report["cells"], one.report["error"]["mean"]
    bench.findings.keep("first command", runs, profile=True)
    bench.findings.add("first command: seconds", typical(runs).seconds, most=0.25)
