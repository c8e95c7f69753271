"""What the commands return."""
import contextlib
import io
import json
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Optional

import numpy as np

from . import library
from .cases import Floats
from .errors import InputError
from .mesh import Path as AnyPath, fetch, measure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Run(NamedTuple):
    handle: Optional[library.Handle]
    rank: int


@contextlib.contextmanager
def scratch_file(shared: bool) -> Iterator[Path]:
    """A path for an HDF5 file. A `shared` one is the same on all ranks, wherever they run."""
    if not shared:
        with tempfile.TemporaryDirectory(prefix="fvpoisson-") as folder:
            yield Path(folder, "result.h5")
        return
    path = Path(".fvpoisson-plot.h5")
    try:
        yield path
    finally:
        if library.rank() == 0:
            path.unlink(missing_ok=True)
            path.with_suffix(".xdmf").unlink(missing_ok=True)


class Report:
    """`summary` is the program's JSON object, and str() gives its printed table."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._text: str = library.call("run_summary", run.handle)
        self.summary: dict[str, Any] = json.loads(library.call("run_json", run.handle))

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    def __repr__(self) -> str:
        return self._text.rstrip()

    def __getstate__(self) -> dict[str, Any]:
        """A copy, such as one from another process, has the numbers but not the solver."""
        return {**vars(self), "_run": Run(None, self._run.rank)}

    def _handle(self) -> library.Handle:
        if not (self._run.handle and self._run.handle.close.alive):
            raise InputError("this result has been closed, or is a copy without its solver")
        return self._run.handle

    def write(self, path: AnyPath) -> None:
        """The last state as X.h5 or X.vtu, or the summary as X.json. All ranks call it."""
        library.opened().check("run_write", self._handle(), os.fspath(path),
                               speaks=self._run.rank == 0)

    def close(self) -> None:
        """Frees the mesh and the solver, which only write() and plot() need."""
        if self._run.handle:
            self._run.handle.close()


class Result(Report):
    """A solve. Arrays have a row for each cell, in the order of the mesh, and are whole on every
    rank; after `accuracy` they are those of the refined mesh. Vectors have three components."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.centroids, self.volumes = measure(library.call("run_mesh", run.handle))
        self.phi: Floats = fetch("run_field", run.handle, "phi", len(self.volumes))
        self.gradient: Floats = fetch("run_field", run.handle, "gradient", len(self.phi), 3)
        self.heat_flux: Floats = fetch("run_field", run.handle, "heat_flux", len(self.phi), 3)
        self.probes: dict[str, float] = self.summary.get("probes", {})
        self.bands: dict[str, Any] = self.summary.get("bands", {})
        self.inflows: dict[str, float] = {
            name: entry["inflow"] for kind in ("regions", "boundaries")
            for name, entry in self.summary.get(kind, {}).items() if "inflow" in entry}

    def field(self, name: str) -> Floats:
        """Such as "error" if the case has `exact`, or "error_share". All ranks call it."""
        if name in ("phi", "gradient", "heat_flux"):
            return np.asarray(getattr(self, name))
        return fetch("run_field", self._handle(), name, len(self.phi))

    def plot(self, path: Optional[AnyPath] = None, **options: Any) -> Optional["Figure"]:
        """A matplotlib figure, also saved if there is a path. Keywords are fvplot's options, such
        as field="heat_flux" or slice="y=0". Under MPI all ranks call it, and rank 0 draws."""
        from .plotting import command
        if options.get("history") or options.get("steps"):
            return None if self._run.rank else command.plot(self.summary, path, options)
        if options.get("time") is not None and "transient" in self.summary:
            saved = Path(self.summary.get("output") or "")
            if saved.suffix not in (".h5", ".hdf5"):
                raise InputError('earlier frames are kept only in a file: solve with o="NAME.h5"')
            return None if self._run.rank else command.plot(saved, path, options)
        with scratch_file(shared=self.summary["ranks"] > 1) as scratch:
            self.write(scratch)
            return None if self._run.rank else command.plot(scratch, path, options)


class Series(Report):
    """A study or a sweep. `runs` has the summary of each solve."""

    def __init__(self, run: Run, saved: Optional[AnyPath] = None) -> None:
        super().__init__(run)
        self.runs: list[dict[str, Any]] = self.summary["runs"]
        is_hdf5 = saved is not None and Path(saved).suffix in (".h5", ".hdf5") and not run.rank
        self._hdf5 = Path(saved).read_bytes() if saved and is_hdf5 else None

    def write(self, path: AnyPath) -> None:
        """The summary as X.json. The other formats are written as the runs go."""
        if Path(path).suffix.lower() != ".json":
            raise InputError('a study or a sweep writes only X.json afterwards; give it o="X.h5" '
                             'or csv="X.csv" for those')
        super().write(path)

    def plot(self, path: Optional[AnyPath] = None, **options: Any) -> Optional["Figure"]:
        """As Result.plot()."""
        from .plotting import command
        if self._run.rank:
            return None
        return command.plot(io.BytesIO(self._hdf5) if self._hdf5 else self.summary, path, options)


class Matrix(Report):
    """matrix[i, j] is the inflow through terminal i when j is at 1, and all other data are 0."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.terminals: list[str] = self.summary["terminals"]
        self.matrix: Floats = np.array(self.summary["matrix"], float)
