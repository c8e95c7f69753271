"""The hybrid scheme's speed, memory and solver. A docstring here is a row's line of help."""
import json
from functools import partial
from pathlib import Path

from .problems import Problem
from .process import Run, fastest_ratio, in_turn, run, time_ratio
from .rows import Bench

CASES = Path(__file__).resolve().parents[2] / "cases"
PAD = 53.640  # by finite elements: cases/references.tsv


def hybrid(bench: Bench) -> None:
    """the hybrid scheme on 0.3 times the tetrahedra: against cubic, a tenth of them, and 2 ranks"""
    found = bench.findings
    small, big = (Problem.of_about(3, share * bench.cells) for share in (0.03, 0.3))
    jobs = {"cubic": partial(bench.ours.solve, big, "-flux", "cubic"),
            "hybrid1, 2 ranks": partial(bench.ours.solve, big, "-flux", "hybrid1", ranks=2)}
    for flux in ("hybrid1", "hybrid2"):
        jobs[flux] = partial(bench.ours.solve, big, "-flux", flux)
        jobs[f"{flux}, a tenth"] = partial(bench.ours.solve, small, "-flux", flux)
    runs = dict(zip(jobs, in_turn(bench.repeats, *jobs.values())))
    kept = {name: found.keep(f"tetrahedra, {name}", each, profile=True)
            for name, each in runs.items()}

    found.add("hybrid1: time over cubic's", time_ratio(runs["hybrid1"], runs["cubic"]), most=1)
    found.add("hybrid1: KB a cell", kept["hybrid1"].memory / kept["hybrid1"].cells / 1e3, most=3)
    found.add("hybrid2: time over hybrid1's", time_ratio(runs["hybrid2"], runs["hybrid1"]), most=4)
    found.add("hybrid1: 2 ranks, times as fast as 1",
              fastest_ratio(runs["hybrid1"], runs["hybrid1, 2 ranks"]), least=1.6)
    for flux in ("hybrid1", "hybrid2"):
        tenth, title = f"{flux}, a tenth", f"{flux}, ten times the cells"
        to_ten = 10 * kept[tenth].cells / kept[flux].cells
        found.add(f"{title}: times the time", to_ten * time_ratio(runs[flux], runs[tenth]), most=13)
        found.add(f"{title}: times the memory", to_ten * kept[flux].memory / kept[tenth].memory,
                  most=10.5)
        found.add(f"{flux}: most iterations",
                  max(kept[name].report["inner_iterations"] for name in (flux, tenth)), most=40)


def solve_board(bench: Bench, size: float, prisms: int) -> Run:
    mesh = bench.ours.scratch / "board.msh"
    run("gmsh", "-3", CASES / "pcb.geo", "-setnumber", "size", size, "-setnumber", "prisms", prisms,
        "-bin", "-o", mesh)
    done = run(bench.ours.program, "-case", CASES / "pcb.yaml", "-mesh", mesh, "-flux", "hybrid",
               "-linear", "amg", *bench.ours.options, "-o", "none", "-json")
    done.report = json.loads(done.text)
    done.cells, done.error = done.report["cells"], abs(done.report["probes"]["pad"] - PAD)
    return done


def layers(bench: Bench) -> None:
    """the hybrid scheme's multilevel solver on the circuit board, as prisms and as tetrahedra"""
    for kind, prisms, finest in (("prisms", 1, 0.68), ("tetrahedra", 0, 1)):
        size = finest * (1e6 / bench.cells) ** (1 / 3)
        solved = [solve_board(bench, factor * size, prisms) for factor in (4, 2, 1)]
        for one in solved:
            bench.findings.keep(f"board, {one.cells:,} {kind}", [one])
        bench.findings.add(f"board as {kind}: most iterations",
                           max(one.report["inner_iterations"] for one in solved), most=150)
