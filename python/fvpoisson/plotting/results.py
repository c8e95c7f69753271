"""Reading the files of fvpoisson; docs/output.md and docs/studies.md have their layouts."""
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Union

import h5py
import numpy as np

from ..errors import InputError

FORMAT_VERSION = 1

Array = np.ndarray[Any, Any]


@dataclass
class Curve:
    """One scheme on one series of meshes. Arrays cover its good runs, from coarse to fine."""
    h: Array
    errors: dict[str, Array]
    tags: dict[str, str]  # what tells it from other curves: grad, flux, series, file
    quantities: dict[str, dict[str, Array]] = field(default_factory=dict)
    residuals: Array = field(default_factory=lambda: np.empty(0))  # of the finest run, good or not
    n_failed: int = 0


def open_file(path: Union[Path, IO[bytes]]) -> h5py.File:
    if not isinstance(path, Path):
        return h5py.File(path, "r")
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if not h5py.is_hdf5(path):
        raise InputError(f"{path} is not an HDF5 file; give the .h5 file that fvpoisson wrote")
    file = h5py.File(path, "r")
    version = file.attrs.get("format_version")
    if version is None:
        raise InputError(f"{path} was not written by fvpoisson")
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}, "
                         f"and this fvplot reads up to {FORMAT_VERSION}")
    return file


def text(node: h5py.HLObject, attribute: str) -> str:
    value = node.attrs.get(attribute, "")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def column(dataset: h5py.Dataset) -> Array:
    is_text = h5py.check_string_dtype(dataset.dtype)
    return dataset.asstr("utf-8", "replace")[()] if is_text else dataset[()]


def is_study(file: h5py.File) -> bool:
    return text(file, "content") == "study"


def quantity_name(group: h5py.Group) -> str:
    kind = {"probes": "probe", "inflows": "inflow"}.get(text(group, "kind"), "phi")
    return f"{kind} {text(group, 'name')}"


def read_curves(file: h5py.File) -> list[Curve]:
    runs = file["runs"]
    quantities = [file["quantities"][str(q)] for q in range(len(file.get("quantities", [])))]
    curves = []
    for number in np.unique(runs["curve"]):
        rows = np.flatnonzero(runs["curve"][()] == number)
        good = rows[runs["converged"][()][rows] != 0]
        tags = {key: column(runs[key])[rows[0]] for key in ("grad", "flux", "series")}
        curves.append(Curve(
            h=runs["h"][()][good],
            errors={norm: column(values)[good] for norm, values in runs.get("error", {}).items()},
            tags={**tags, "series": Path(tags["series"]).name, "file": Path(file.filename).stem},
            quantities={quantity_name(group): {key: column(group[key])[good] for key in group}
                        for group in quantities},
            residuals=np.array(file.get(f"residuals/{rows[-1]}", [])),
            n_failed=len(rows) - len(good)))
    return curves


def read_history(file: h5py.File) -> Curve:
    """The residuals of a single solve."""
    if "history" not in file:
        raise InputError(f"{file.filename} holds a mesh, and so no residuals")
    tags = {key: text(file["settings"], key) for key in ("grad", "flux")}
    tags.update(series=Path(text(file["settings"], "mesh")).name, file=Path(file.filename).stem)
    return Curve(np.empty(0), {}, tags, residuals=file["history/residual"][()])


def has_jumps(file: h5py.File) -> bool:
    """Whether phi jumps across some interface."""
    return "interfaces/jump" in file and bool(np.any(file["interfaces/jump"][()]))


def named_rows(file: h5py.File, group: str, item: str) -> dict[str, Array]:
    if f"{group}/name" not in file:
        return {}
    names = column(file[group]["name"])
    return dict(zip(names, file[group][item][()].reshape(len(names), -1)))


def read_summary(file: h5py.File) -> dict[str, Any]:
    """The parts of the program's JSON object that are charted."""
    if "summary" in file:
        return dict(json.loads(file["summary"][()]))
    summary: dict[str, Any] = {"case": text(file["settings"], "case") if "settings" in file else ""}
    if "transient/time" in file:
        summary["transient"] = {key: file["transient"][key][()] for key in ("time", "mean")}
        summary["transient"].update({kind: named_rows(file, f"transient/{kind}", "value")
                                     for kind in ("probes", "inflows")})
    if "accuracy/steps" in file:
        steps = file["accuracy/steps"]
        values, bands = (named_rows(file, "accuracy/steps", item) for item in ("value", "band"))
        summary["accuracy"] = {key: file["accuracy"][key][()] for key in ("target", "met")}
        summary["accuracy"]["steps"] = [
            {"cells": cells, "reached": steps["reached"][i],
             **{path: {"value": values[path][i], "band": bands[path][i]} for path in values}}
            for i, cells in enumerate(steps["cells"])]
    return summary
