"""A cube that starts at 1 and whose walls are held at 0, in fvpoisson and in laplacianFoam.

Both have the same error in space, to a few percent. Each runs with its fastest settings whose mean
error at the end is within ALLOWANCE of laplacianFoam's converged error. Errors in time and space
can cancel, and either program may profit by that."""
import json
from functools import partial
from pathlib import Path
from typing import Callable, Iterable, TypeVar

import h5py
import numpy as np

from . import foam_files
from .openfoam import SCHEMES, SOLVERS, take_errors
from .problems import Array, Problem
from .process import Failure, Run, in_turn, run, say, time_ratio
from .rows import Bench

END = 0.05
ALLOWANCE = 1.1
STEPS = [5, 6, 7, 8, 10, 14, 20, 24, 28, 40, 56, 80]
CONVERGED = (80, 3)  # steps and correctors
OUR_TOLS = [1e-3, 1e-4]

Settings = TypeVar("Settings")


def exact(points: Array) -> Array:
    waves = np.pi * np.arange(1, 16, 2)
    sizes = 4 / waves * np.exp(-waves ** 2 * END)
    return np.asarray(np.prod([np.sin(np.outer(x, waves)) @ sizes for x in points.T], axis=0))


def prepare_peer(bench: Bench, problem: Problem) -> Path:
    case, mesh = bench.ours.scratch / "cooling", bench.ours.prepare(problem)
    with h5py.File(mesh) as file:
        centroids = file["mesh/cell_centroid"][()]
    foam_files.write_mesh_and_fields(mesh, case)
    patches = (case / "constant" / "polyMesh" / "boundary").read_text()
    walls = np.zeros(int(patches.split("nFaces")[1].split(";")[0]))
    foam_files.write_field(case / "0" / "T", 1, walls, 3)
    foam_files.write_field(case / "0" / "exact", exact(centroids), walls, 3)
    configure(case, (1, 0))
    run("renumberMesh", "-overwrite", folder=case)
    return case


def configure(case: Path, settings: tuple[int, int]) -> None:
    """Time runs to 1, so the diffusivity is END."""
    steps, correctors = settings
    dictionaries = {
        "constant/transportProperties": f"DT [0 2 -1 0 0 0 0] {END};",
        "system/fvSchemes": SCHEMES.replace("steadyState", "backward"),
        "system/fvSolution": f"solvers {{ T {{ {SOLVERS[3]} tolerance 0; relTol 0.1; }} }}\n"
                             f"SIMPLE {{ nNonOrthogonalCorrectors {correctors}; }}",
        "system/controlDict": "application laplacianFoam; startFrom startTime; startTime 0;\n"
                              f"stopAt endTime; endTime 1; deltaT {1 / steps};\n"
                              f"writeControl timeStep; writeInterval {steps}; writeFormat binary;"}
    for name, text in dictionaries.items():
        foam_files.write(case / name, "dictionary", text)


def solve_peer(case: Path, settings: tuple[int, int]) -> Run:
    configure(case, settings)
    done = run("laplacianFoam", folder=case)
    done.cells, done.error = take_errors([case], 1)
    done.report = {"correctors": settings[1]}
    return done


def solve_ours(bench: Bench, problem: Problem, settings: tuple[int, float]) -> Run:
    steps, tol = settings
    case = bench.ours.scratch / "cooling.json"
    case.write_text(json.dumps({
        "conductivity": 1, "capacity": 1, "initial": 1, "boundaries": {"default": {"value": 0}},
        "transient": {"end": END, **({"step": END / steps} if steps else {})}}))
    bench.ours.result.unlink(missing_ok=True)
    done = run(bench.ours.program, "-case", case, "-mesh", bench.ours.prepare(problem),
               *(["-tol", tol] if tol else []), *bench.ours.options,
               "-o", bench.ours.result, "-json")
    errors = bench.ours.read("solution/phi") - exact(bench.ours.read("mesh/cell_centroid"))
    done.report, done.cells = json.loads(done.text), len(errors)
    done.error = float(np.abs(errors).mean())
    return done


def cheapest(solve: Callable[[Settings], Run], candidates: Iterable[Settings],
             most_error: float) -> Settings:
    """The first of the candidates that is accurate enough."""
    for settings in candidates:
        error = solve(settings).error
        say(f"{settings}: mean error {error:.2e}, for at most {most_error:.2e}")
        if error <= most_error:
            return settings
    raise Failure(f"no settings reach a mean error of {most_error:.2e}")


def cooling(bench: Bench) -> None:
    """a cube of 0.3 of the cells, cooling from a sudden start, against laplacianFoam"""
    problem, found = Problem.of_about(3, 0.3 * bench.cells), bench.findings
    case = prepare_peer(bench, problem)
    peer, ours = partial(solve_peer, case), partial(solve_ours, bench, problem)
    most_error = ALLOWANCE * peer(CONVERGED).error
    by_solves = sorted(((steps, correctors) for steps in STEPS[6:] for correctors in range(1, 4)),
                       key=lambda pair: pair[0] * (pair[1] + 1.5))
    peer_best = cheapest(peer, by_solves, most_error)
    our_best = cheapest(ours, [(steps, tol) for steps in STEPS for tol in OUR_TOLS], most_error)
    our_runs, peer_runs = in_turn(bench.repeats, partial(ours, our_best), partial(peer, peer_best))
    found.keep(f"cooling, {our_best[0]} steps with -tol {our_best[1]:g}", our_runs)
    found.keep(f"cooling, OpenFOAM, {peer_best[0]} steps", peer_runs)
    found.keep("cooling, all defaults", [ours((0, 0))])
    found.add("cooling: times as fast as OpenFOAM", time_ratio(peer_runs, our_runs), least=3)
