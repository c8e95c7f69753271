"""The command line of reproduce-paper."""
import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import matplotlib

from fvpoisson.plotting import style

from . import gradients, meshers, poisson, stencils
from .workshop import Failure, Workshop

TOOLS = Path(__file__).resolve().parents[1]

PARTS = {
    "stencils": ("One-dimensional stencils", stencils.reproduce),
    "families": ("The four grid families", gradients.reproduce_families),
    "exactness": ("Linear and quadratic fields", gradients.reproduce_exactness),
    "poisson": ("The Poisson problem", poisson.reproduce_convergence),
    "cost": ("Iterations and cost", poisson.reproduce_cost),
    "sine": ("Gmsh and Netgen meshes", poisson.reproduce_sine),
    "boundary_layer": ("The boundary layer", gradients.reproduce_boundary_layer),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="reproduce-paper", add_help=False,
        description="Regenerates the tables and result figures of Syrakos et al. (2017). It builds "
                    "the program, unless the variable FVPOISSON names one.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} [all]")
    parser.add_argument("-o", type=Path, default=Path("paper-results"), metavar="FOLDER",
                        help="for report.md, the figures and their data [paper-results]")
    parser.add_argument("-quick", "--quick", action="store_true", help="the coarsest meshes only")
    parser.add_argument("-h", "-help", "--help", action="help", help="print this text")
    arguments = parser.parse_intermixed_args()
    for part in arguments.parts:
        if part not in PARTS:
            parser.error(f'"{part}" is not one of: {", ".join(PARTS)}')
    return arguments


def prepare(parts: list[str]) -> Path:
    """Installs and builds what is missing, and returns the program."""
    if "sine" in parts and (packages := meshers.missing_packages()):
        subprocess.run([str(TOOLS / "install-packages"), *packages], check=True)
    if "FVPOISSON" in os.environ:
        return Path(os.environ["FVPOISSON"]).absolute()
    subprocess.run([TOOLS / "build"], check=True)
    return TOOLS.parent / "build" / "fvpoisson"


def main() -> int:
    arguments = parse_arguments()
    parts = arguments.parts or list(PARTS)
    matplotlib.rcParams.update(style.SETTINGS)
    try:
        workshop = Workshop(prepare(parts), arguments.o.absolute(), arguments.quick)
        workshop.data.mkdir(parents=True, exist_ok=True)
        (workshop.folder / "report.md").unlink(missing_ok=True)
        workshop.write("# Syrakos et al. (2017), reproduced")
        for title, reproduce in (PARTS[part] for part in parts):
            start = time.monotonic()
            workshop.write(f"## {title}")
            reproduce(workshop)
            print(f"{title}: {time.monotonic() - start:.0f} s", file=sys.stderr)
    except (Failure, OSError, subprocess.CalledProcessError) as failure:
        print(f"reproduce-paper: {failure}", file=sys.stderr)
        return 1
    return 0
