"""The program's commands as functions. Each fills a run of the C library, and executes it."""
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Optional, Union

import numpy as np

from . import library
from .cases import Translation
from .errors import ConvergenceError, InputError
from .mesh import Mesh, Path
from .results import Matrix, Report, Result, Run, Series, scratch_file

Case = Union[Path, Mapping[str, Any]]
AnyMesh = Union[Mesh, Path, Sequence[Path], None]


def word(value: Any) -> str:
    """An option's value as the command line has it."""
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (np.generic, np.ndarray)):
        value = value.tolist()
    return ",".join(map(word, value)) if isinstance(value, Iterable) else str(value)


def set_options(run: library.Handle, options: Mapping[str, Any]) -> None:
    check = library.opened().check
    for name, value in options.items():
        if name in ("parameters", "set", "petsc") and not isinstance(value, (Mapping, type(None))):
            raise InputError(f"{name} must be a dict of names and values, not {value!r}")
        if name in ("parameters", "set"):
            for parameter, setting in (value or {}).items():
                check("run_set", run, "set", f"{parameter}={word(setting)}")
        elif name == "petsc":
            set_options(run, {f"-{key.lstrip('-')}": word(setting).lower() if setting is False
                              else setting for key, setting in (value or {}).items()})
        elif value is not None and value is not False:
            check("run_set", run, name, None if value is True else word(value))


def set_case(run: library.Handle, case: Optional[Case], mesh: AnyMesh) -> None:
    check = library.opened().check
    if isinstance(case, Mapping):
        translation = Translation(case, len(mesh) if isinstance(mesh, Mesh) else None)
        check("run_set_case_text", run, "case", translation.text)
        for name, values in translation.fields.items():
            check("run_set_field", run, name, len(values), values.ctypes.data)
    elif isinstance(case, (str, os.PathLike)):
        check("run_set", run, "case", word(case))
    elif case is not None:
        raise InputError(f"a case is a path, a built-in name or a dict, not {type(case).__name__}")


def execute(command: str, case: Optional[Case], mesh: AnyMesh, *, comm: Any = None,
            verbose: bool = False, **options: Any) -> Run:
    if isinstance(case, Mapping) and isinstance(case.get("mesh"), Mesh):
        mesh = case["mesh"] if mesh is None else mesh
        case = {key: value for key, value in case.items() if key != "mesh"}
    if comm is None and isinstance(mesh, Mesh):
        comm = mesh.comm
    fortran, opened = library.communicator(comm), library.opened()
    run, rank = library.Handle("run"), library.rank(comm)
    opened.check("run_create_f", opened.handle, fortran, command, run.address)
    set_case(run, case, mesh)
    if isinstance(mesh, Mesh):
        run.borrowed.append(mesh.handle)
        opened.check("run_set_mesh", run, mesh.handle)
    elif isinstance(mesh, (str, os.PathLike, Sequence, type(None))):
        options["mesh"] = mesh
    else:
        raise InputError("a mesh is a Mesh, a path or a generator's name, not "
                         f"{type(mesh).__name__}; see Mesh.from_meshio()")
    set_options(run, options)
    try:
        opened.check("run_execute", run, speaks=rank == 0, verbose=verbose)
    except BaseException as failure:
        if isinstance(failure, ConvergenceError):
            failure.summary = json.loads(library.call("run_json", run) or "null")
        run.close()
        raise
    return Run(run, rank)


def solve(case: Case, mesh: AnyMesh = None, **options: Any) -> Result:
    """Solves a case: a path, a built-in name, or a dict with the keys of a case file.

    Keywords are the program's options, such as flux="hybrid", accuracy=1e-3, goals=["tip"] or
    bands=True, and also:
        parameters  a dict that overrides the case's parameters
        petsc       a dict of PETSc's options, such as {"pc_type": "lu"}
        comm        a communicator of mpi4py; all ranks by default
        verbose     print progress and notices on standard error
    No file is written unless `o` names one. A result short of the accuracy comes with a warning.
    """
    return Result(execute("solve", case, mesh, **options))


def study(case: Case, mesh: AnyMesh = None, **options: Any) -> Series:
    """Solves on a series of meshes. `mesh`, `grad` and `flux` may be lists; see solve()."""
    if "o" in options:
        return Series(execute("study", case, mesh, **options), options["o"])
    with scratch_file(shared=False) as path:
        return Series(execute("study", case, mesh, o=path, **options), path)


def sweep(case: Case, mesh: AnyMesh = None, **options: Any) -> Series:
    """Solves for each combination of parameters={"h": [10, 20], ...}; the last varies fastest."""
    return Series(execute("sweep", case, mesh, **options))


def matrix(case: Case, terminals: Sequence[str], mesh: AnyMesh = None, **options: Any) -> Matrix:
    """The capacitance or conductance matrix of the terminals; see solve() for the options."""
    return Matrix(execute("matrix", case, mesh, terminals=terminals, **options))


def inspect(mesh: AnyMesh = None, case: Optional[Case] = None, **options: Any) -> Report:
    """A mesh's size, groups and quality, as `fvpoisson mesh` gives them. o="X.h5" saves it."""
    return Report(execute("mesh", case, mesh, **options))
