"""Bands against true errors."""
import csv
import functools
import itertools
import json
import statistics
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterable, Iterator

from . import bands_physics as physics, manufactured
from .process import Failure, run
from .rows import Bench

CASES = Path(__file__).resolve().parents[2] / "cases"

# Each part's dimension, and three coarse values of its `size`.
PARTS: dict[str, tuple[int, list[float]]] = {
    "pipe": (2, [0.08, 0.04, 0.02]), "square_coax": (2, [4, 2, 1]), "iso2": (2, [40, 20, 10]),
    "spheres": (3, [0.2, 0.1, 0.06]), "iso4": (3, [0.4, 0.2, 0.1]),
    "heat_sink": (3, [12, 6, 4]), "pcb": (3, [12, 8, 4])}
ACCURACIES = {2: 1e-6, 3: 1e-3}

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


def ratio(value: float, band: float, truth: float, uncertainty: float) -> float:
    """A band over its true error, of which the reference's uncertainty is forgiven."""
    error = abs(value - truth)
    if error <= uncertainty:
        return max(band / max(uncertainty, 1e-300), 1)
    return band / (error - uncertainty if band < error else error)


def ratios(report: dict[str, Any], truths: Truths) -> Iterator[float]:
    for path, truth in truths.items():
        yield ratio(look_up(report, path), look_up(report["bands"], path), *truth)


def step_ratios(report: dict[str, Any], truths: Truths) -> Iterator[float]:
    for step, (path, truth) in itertools.product(report["accuracy"]["steps"], truths.items()):
        yield ratio(step[path]["value"], step[path]["band"], *truth)


def references(part: str) -> Truths:
    with open(CASES / "references.tsv") as file:
        return {row["json_path"]: (float(row["value"]), float(row["uncertainty"]))
                for row in csv.DictReader(file, delimiter="\t") if row["problem"] == part}


def goals(paths: Iterable[str]) -> list[str]:
    return ["-goals", ",".join(path.split(".")[1] for path in paths)]


def part_mesh(bench: Bench, part: str, size: float, order: int, *options: object) -> Path:
    mesh = bench.ours.cache / ("_".join(map(str, [part, size, order, *options[2:]])) + ".msh")
    if not mesh.exists():
        run("gmsh", "-3", CASES / f"{part}.geo", "-setnumber", "size", size, "-order", order,
            *options, "-bin", "-o", bench.ours.scratch / "part.msh")
        (bench.ours.scratch / "part.msh").rename(mesh)
    return mesh


def part_ratios(bench: Bench, part: str) -> Iterator[tuple[str, Iterable[float]]]:
    (dim, sizes), truths = PARTS[part], references(part)
    common = ["-case", CASES / f"{part}.yaml", *goals(truths)]
    for size in sizes:
        report = solve(bench, *common, "-mesh", part_mesh(bench, part, size, 2), "-bands")
        yield f"`{part}`, `-bands`", ratios(report, truths)
    report = solve(bench, *common, "-mesh", CASES / f"{part}.geo", "-accuracy", ACCURACIES[dim])
    yield f"`{part}`, `-accuracy`", step_ratios(report, truths)


def all_ratios(bench: Bench) -> Iterator[tuple[str, Iterable[float]]]:
    case = bench.ours.scratch / "case.yaml"
    for part in PARTS:
        yield from part_ratios(bench, part)
    for name, (text, values) in physics.PROBLEMS.items():
        case.write_text(json.dumps(text))
        truths = {path: (value, 0.0) for path, value in values.items()}
        for mesh, n, degree in itertools.product(("cartesian", "triangles"), (4, 16), (1, 2)):
            yield name, ratios(solve(bench, "-case", case, "-mesh", mesh, "-n", n, *goals(truths),
                                     "-flux", f"hybrid{degree}", "-bands"), truths)
    for seed in range(500):
        trial = manufactured.draw(seed)
        case.write_text(json.dumps(trial.case))
        yield (f"manufactured: {trial.family}",
               ratios(solve(bench, "-case", case, *trial.options),
                      {path: (truth, 1e-9 * abs(truth)) for path, truth in trial.truths.items()}))


def bands(bench: Bench) -> None:
    """error bands against true errors, on the parts and on manufactured problems"""
    found = bench.findings
    groups: dict[str, list[float]] = defaultdict(list)
    for label, more in all_ratios(bench):
        groups[label] += more
    for label, values in groups.items():
        found.add(f"{label}: least band over error, of {len(values)}", min(values))
        found.add(f"{label}: median band over error", statistics.median(values))
    parts = [value for label in groups if label.startswith("`") for value in groups[label]]
    made = [value for label in groups if label.startswith("manu") for value in groups[label]]
    found.add("parts: least band over error", min(parts), least=1)
    found.add("parts: median band over error", statistics.median(parts), most=6)
    found.add("manufactured: share of bands that hold the truth",
              statistics.mean(value >= 1 for value in made), least=0.99)
