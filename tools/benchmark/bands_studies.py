"""The bands of studies against true errors."""
import json
import statistics
import subprocess
from typing import Iterator

from .bands import CASES, PARTS, part_mesh, ratio, references
from .process import Failure
from .rows import Bench


def study_ratios(bench: Bench, part: str, *options: object) -> Iterator[float]:
    """Of every estimate that a study gives; one of whose runs failed gives fewer."""
    command = [bench.ours.program, "study", "-case", CASES / f"{part}.yaml", *options,
               "-o", "none", "-json"]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode not in (0, 3):
        raise Failure(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    for report in json.loads(done.stdout)["runs"]:
        for path, truth in references(part).items():
            kind, name = path.replace("boundaries", "inflows").split(".")[:2]
            estimate = (report.get("extrapolation") or {}).get(kind, {}).get(name)
            if estimate and estimate["band"] is not None:
                yield ratio(estimate["value"], estimate["band"], *truth)


def studies(bench: Bench) -> None:
    """the bands of studies against true errors, on the parts"""
    groups: dict[str, list[float]] = {"subdivided, flat": [], "subdivided, curved": [],
                                      "from the geometry": [], "lists of meshes": []}
    for part, (dim, sizes) in PARTS.items():
        coarse, levels = sizes[0], 5 if dim == 2 else 3
        fluxes = ["-flux", "overrelaxed,hybrid0" + ",cubic,hybrid1" * (dim == 2)]
        geometry = bench.ours.scratch / f"{part}.geo"
        geometry.write_text(f"size = {coarse};\n" + (CASES / f"{part}.geo").read_text())
        files = ",".join(str(part_mesh(bench, part, round(coarse / 1.4 ** i, 4), 1))
                         for i in range(levels + 1))
        series: dict[str, list[object]] = {
            "subdivided, flat": [part_mesh(bench, part, coarse, 1), "-levels", levels],
            "from the geometry": [geometry, "-levels", levels], "lists of meshes": [files]}
        if part in ("pipe", "spheres"):
            series["subdivided, curved"] = [part_mesh(bench, part, coarse, 2), "-levels", levels]
        for label, options in series.items():
            groups[label] += study_ratios(bench, part, *fluxes, "-mesh", *options)
    groups["all"] = [value for values in groups.values() for value in values]
    for label, values in groups.items():
        bench.findings.add(f"studies, {label}: share of {len(values)} bands that hold the truth",
                           statistics.mean(value >= 1 for value in values),
                           least=0.9 if label == "all" else None)
        bench.findings.add(f"studies, {label}: median band over error", statistics.median(values))
