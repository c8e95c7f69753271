"""Bands against true errors."""
import csv
import functools
import json
import statistics
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterator

from . import manufactured
from .process import Failure, run
from .rows import Bench

CASES = Path(__file__).resolve().parents[2] / "cases"

# Each part's dimension, and three coarse values of its `size`.
PARTS = {"pipe": (2, [0.08, 0.04, 0.02]), "square_coax": (2, [4, 2, 1]), "iso2": (2, [40, 20, 10]),
         "spheres": (3, [0.2, 0.1, 0.06]), "iso4": (3, [0.4, 0.2, 0.1]),
         "heat_sink": (3, [12, 6, 4]), "pcb": (3, [12, 8, 4])}
ACCURACIES = {2: [1e-3, 1e-4, 1e-5], 3: [1e-2, 3e-3, 1e-3]}

# By Keller's duality, each conducts exactly as the geometric mean of its k.
DUALS = {
    "two cracks": ({"boundaries": {
        "hot": {"where": "x < 0.5 && y < 0.5 && (x == 0 || y == 0)", "value": 1},
        "cold": {"where": "x > 0.5 && y > 0.5 && (x == 1 || y == 1)", "value": 0}}}, 1.0),
    "checkerboard": ({"conductivity": "(x - 0.5) * (y - 0.5) > 0 ? 100 : 1", "boundaries": {
        "hot": {"where": "x == 0", "value": 1}, "cold": {"where": "x == 1", "value": 0}}}, 10.0)}

# A true value, and how far that is itself uncertain, by JSON path.
Truths = dict[str, tuple[float, float]]


def look_up(report: dict[str, Any], path: str) -> Any:
    return functools.reduce(lambda within, key: within[key], path.split("."), report)


def solve(bench: Bench, *options: object) -> dict[str, Any]:
    """A run that falls short of its accuracy still has bands."""
    command = [bench.ours.program, *options, *bench.ours.options, "-o", "none", "-json"]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode not in (0, 4):
        raise Failure(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return json.loads(done.stdout)


def ratios(report: dict[str, Any], truths: Truths) -> Iterator[float]:
    """Each band over its true error, of which the reference's uncertainty is forgiven."""
    for path, (truth, uncertainty) in truths.items():
        band, error = look_up(report["bands"], path), abs(look_up(report, path) - truth)
        yield band / (error - uncertainty if band < error and uncertainty < error
                      else max(error, uncertainty, 1e-300))


def references(part: str) -> Truths:
    with open(CASES / "references.tsv") as file:
        return {row["json_path"]: (float(row["value"]), float(row["uncertainty"]))
                for row in csv.DictReader(file, delimiter="\t") if row["problem"] == part}


def part_trials(bench: Bench, part: str) -> Iterator[tuple[str, dict[str, Any], Truths]]:
    (dim, sizes), truths = PARTS[part], references(part)
    common = ["-case", CASES / f"{part}.yaml",
              "-goals", ",".join(path.split(".")[1] for path in truths)]
    for size in sizes:
        mesh = bench.ours.cache / f"{part}_{size}.msh"
        if not mesh.exists():
            run("gmsh", f"-{dim}", CASES / f"{part}.geo", "-setnumber", "size", size, "-order", 2,
                "-o", mesh)
        yield f"`{part}`, `-bands`", solve(bench, *common, "-mesh", mesh, "-bands"), truths
    for accuracy in ACCURACIES[dim]:
        yield (f"`{part}`, `-accuracy`",
               solve(bench, *common, "-mesh", CASES / f"{part}.geo", "-accuracy", accuracy), truths)


def trials(bench: Bench) -> Iterator[tuple[str, dict[str, Any], Truths]]:
    case = bench.ours.scratch / "case.yaml"
    for part in PARTS:
        yield from part_trials(bench, part)
    for name, (text, flow) in DUALS.items():
        case.write_text(json.dumps(text))
        for mesh, dim, n in [(mesh, dim, n) for mesh in ("cartesian", "triangles")
                             for dim, sizes in ((2, (2, 8, 32)), (3, (2, 6))) for n in sizes]:
            yield (name, solve(bench, "-case", case, "-mesh", mesh, "-dim", dim, "-n", n, "-bands"),
                   {"boundaries.hot.inflow": (flow, 0)})
    for seed in range(500):
        trial = manufactured.draw(seed)
        case.write_text(json.dumps(trial.case))
        yield (f"manufactured: {trial.family}", solve(bench, "-case", case, *trial.options),
               {path: (truth, 1e-9 * abs(truth)) for path, truth in trial.truths.items()})


def bands(bench: Bench) -> None:
    """error bands against true errors, on the parts and on manufactured problems"""
    found, groups = bench.findings, defaultdict(list)
    for label, report, truths in trials(bench):
        groups[label] += ratios(report, truths)
    for label, values in groups.items():
        found.add(f"{label}: least band over error, of {len(values)}", min(values))
        found.add(f"{label}: median band over error", statistics.median(values))
    parts = [value for label in groups if label.startswith("`") for value in groups[label]]
    made = [value for label in groups if label.startswith("manu") for value in groups[label]]
    found.add("parts: least band over error", min(parts), least=1)
    found.add("parts: median band over error", statistics.median(parts), most=6)
    found.add("manufactured: share of bands that hold the truth",
              statistics.mean(value >= 1 for value in made), least=0.99)
