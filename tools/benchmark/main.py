"""The command line of tools/bench."""
import argparse
import json
import shlex
import tempfile
from pathlib import Path

from . import accuracy, bands, bands_studies, cooling, hybrid, machine, parts, rows, sweep
from .findings import Findings
from .fvpoisson import Fvpoisson
from .openfoam import OpenFoam
from .process import Failure, run, say

ROOT = Path(__file__).resolve().parents[2]
ROWS = {row.__name__: row for row in (rows.speed, rows.ranks, rows.dinf, rows.large, rows.crowd,
                                      rows.first, accuracy.accuracy, accuracy.cubic,
                                      hybrid.hybrid, hybrid.layers,
                                      sweep.sweep, cooling.cooling, bands.bands,
                                      bands_studies.studies, parts.parts, parts.edges)}


def absolute(text: str) -> Path:
    return Path(text).resolve()


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/bench", formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Runs fvpoisson and OpenFOAM in turn, as whole processes that write their\n"
                    "results, and prints Markdown tables. The targets hold for a million cells.",
        epilog="rows:\n" + "\n".join(f"  {name:9} {row.__doc__}" for name, row in ROWS.items()))
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help="what to measure [all]")
    add("--cells", type=float, default=1e6, help="about how many cells the main meshes have [1e6]")
    add("--dim", type=int, choices=[2, 3], help="only quadrilaterals, or only tetrahedra")
    add("--repeats", type=int, default=3, help="runs of each program [3]")
    add("--cache", type=absolute, default=ROOT / "build" / "bench",
        help="the folder that keeps prepared meshes [build/bench]")
    add("--program", type=absolute, help="the fvpoisson to measure [what tools/build makes]")
    add("--options", default="", help="more for every solve, as in --options='-linear amg'")
    add("--json", type=absolute, help="also save every run's figures here")
    add("--plot", type=absolute, help="save the accuracy row's picture here")
    options = parser.parse_args()
    for name in options.rows:
        if name not in ROWS:
            parser.error(f"there is no row {name}; choose from {', '.join(ROWS)}")
    if options.repeats < 1 or not options.cells >= 1000:
        parser.error("--repeats must be at least 1, and --cells at least 1000")
    if any(letter.isspace() for letter in str(options.cache)):
        parser.error(f"OpenFOAM cannot work in {options.cache}; give --cache a path without spaces")
    return options


def measure(options: argparse.Namespace, scratch: Path, findings: Findings) -> None:
    if not options.program:
        run(ROOT / "tools" / "build")
    ours = Fvpoisson(options.program or ROOT / "build" / "fvpoisson", options.cache, scratch,
                     shlex.split(options.options))
    bench = rows.Bench(ours, OpenFoam(ours), options.program or ROOT / "tools" / "run",
                       options.cells, [options.dim] if options.dim else [2, 3], options.repeats,
                       options.plot, findings)
    for name in options.rows or ROWS:
        say(f"measuring {name}")
        findings.bandwidth = max(findings.bandwidth, machine.bandwidth())
        ROWS[name](bench)


def main() -> int:
    """Fails if a program does, but not for a missed target; what was measured is still printed."""
    options, findings, description = parse(), Findings(), machine.describe()
    status = 0
    try:
        options.cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=options.cache) as scratch:
            measure(options, Path(scratch), findings)
    except (Failure, OSError) as failure:
        say(str(failure))
        status = 1
    except KeyboardInterrupt:
        status = 130
    print(f"{description}\n\n{findings.markdown()}", end="")
    if options.json:
        options.json.write_text(json.dumps({"machine": description, **findings.data()}, indent=1))
    return status
