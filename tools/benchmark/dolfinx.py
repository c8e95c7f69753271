"""DOLFINx as the peer on real parts. DOLFINX_PYTHON names a Python that has version 0.10 or later.
"""
import json
import math
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import meshio
import numpy as np

from .process import Failure, Run, run

# What the case files say. A region has k and a source; a flow is that of the first wall.
PROBLEMS: dict[str, dict[str, Any]] = {
    "pipe": {"scale": 1, "regions": {"lagging": (0.04, 0)},
             "walls": {"pipe": {"value": 150}, "jacket": {"value": 20}}},
    "square_coax": {"scale": 1e-3, "regions": {"ptfe": (2.1 * 8.8541878128, 0)},
                    "walls": {"core": {"value": 1}, "shield": {"value": 0}}},
    "iso2": {"scale": 1e-3,
             "regions": {"concrete": (1.15, 0), "wood": (0.12, 0), "insulation": (0.029, 0),
                         "aluminium": (230, 0)},
             "walls": {"inside": {"h": 1 / 0.11, "flux": 20 / 0.11}, "outside": {"h": 1 / 0.06}}},
    "spheres": {"scale": 1, "regions": {"refractory": (1.5, 0), "insulation": (0.1, 0)},
                "walls": {"inner": {"value": 600}, "outer": {"h": 10, "flux": 200}}},
    "iso4": {"scale": 1, "regions": {"iron": (50, 0), "insulation": (0.1, 0)},
             "walls": {"inside": {"h": 10, "flux": 10}, "outside": {"h": 10}}},
    "heat_sink": {"scale": 1e-3, "regions": {"sink": (200, 0), "chip": (120, 20 / 288e-9)},
                  "walls": {"fins": {"h": 40, "flux": 1000}, "board": {"h": 400, "flux": 14000}},
                  "probe": [0, 0, -0.002]},
    "pcb": {"scale": 1e-3, "regions": {"copper": (390, 0), "fr4": (0.3, 0)},
            "walls": {"pad": {"flux": 1e4}, "air": {"h": 10, "flux": 250}},
            "probe": [0, 0, 0.0016]}}


def save_arrays(source: Path, path: Path) -> None:
    """Turns a Gmsh file of simplices into what dolfinx_solve.py reads."""
    mesh = meshio.read(source, "gmsh")
    dim = max(block.dim for block in mesh.cells)

    def gather(of_dim: int) -> tuple[np.ndarray, np.ndarray]:
        blocks = [i for i, block in enumerate(mesh.cells) if block.dim == of_dim]
        return (np.concatenate([mesh.cells[i].data for i in blocks]),
                np.concatenate([mesh.cell_data["gmsh:physical"][i] for i in blocks]))

    (cells, regions), (faces, walls) = gather(dim), gather(dim - 1)
    groups = {f"region {name}" if of_dim == dim else f"wall {name}":
              regions == tag if of_dim == dim else np.sort(faces[walls == tag, :dim])
              for name, (tag, of_dim) in mesh.field_data.items()}
    np.savez(path, dim=dim, order=1 + (cells.shape[1] > dim + 1), points=mesh.points, cells=cells,
             **groups)


@dataclass
class Dolfinx:
    scratch: Path
    python: str = os.environ.get("DOLFINX_PYTHON", "python3")

    def version(self) -> str:
        try:
            return run(self.python, "-c", "import dolfinx; print(dolfinx.__version__)").text.strip()
        except Failure:
            raise Failure(f"{self.python} has no DOLFINx. Install fenics-dolfinx from conda-forge, "
                          "and set DOLFINX_PYTHON to that environment's python") from None

    def solve(self, part: str, mesh: Path, degree: int, solver: str,
              patience: Optional[float] = None) -> Run:
        """One that is not done after `patience` seconds gets an infinite time."""
        arrays, problem = mesh.with_suffix(".npz"), self.scratch / "problem.json"
        if not arrays.exists():
            save_arrays(mesh, arrays)
        problem.write_text(json.dumps(PROBLEMS[part]))
        # The forms' compiler is in the same environment. Either MPI starts as quickly as it can.
        setting = ["env", f"PATH={Path(self.python).parent}:{os.environ['PATH']}",
                   "OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self", "OMPI_MCA_ess_singleton_isolated=1",
                   "UCX_MEM_MMAP_HOOK_MODE=reloc"]
        limit = ["timeout", "-s", "KILL", "--foreground", patience] if patience else []
        try:
            done = run(*limit, *setting, self.python, "-I",
                       Path(__file__).with_name("dolfinx_solve.py"), problem, arrays, degree,
                       solver)
        except Failure as failure:
            if not re.search("status (124|137):", str(failure)):
                raise
            return Run(math.inf, 0)
        done.report = json.loads(done.text)
        return done
