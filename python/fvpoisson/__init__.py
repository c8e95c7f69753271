"""Solves  capacity dphi/dt - div(k grad phi) = source  on any polygonal or polyhedral mesh.

    result = fvpoisson.solve("heat_sink.yaml", accuracy=1e-3, parameters={"load": 30})
    result.probes["junction"], result.bands, result.phi

A thin layer on the C library, in this process. Start reading at commands.py.
"""
from .commands import inspect, matrix, solve, study, sweep
from .errors import ConvergenceError, Error, InputError, ResultWarning
from .library import rank, version
from .mesh import Mesh
from .results import Matrix, Report, Result, Series

__all__ = ["ConvergenceError", "Error", "InputError", "Matrix", "Mesh", "Report", "Result",
           "ResultWarning", "Series", "inspect", "matrix", "rank", "solve", "study", "sweep",
           "version"]
__version__: str


def __getattr__(name: str) -> str:
    """The version is the library's, which is loaded only when it is needed."""
    if name == "__version__":
        return version()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
