"""A case given as a dict, as the text of a case file and the arrays that it names."""
import json
import os
from collections.abc import Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Floats = NDArray[np.float64]

# The keys that may have a value for each cell, at the top or in a region.
CELL_KEYS = ("conductivity", "source", "capacity", "initial")


def numbers(value: Any) -> Optional[Floats]:
    """An array or a list of numbers as an array; None for anything else."""
    if isinstance(value, (str, Mapping)):
        return None
    try:
        array = np.asarray(value)
    except ValueError:
        return None
    return array.astype(float) if array.ndim and array.dtype.kind in "biuf" else None


def plain(value: Any) -> Any:
    """What JSON cannot write by itself."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    hint = '; write a formula as text, such as "x + y", or give an array' if callable(value) else ""
    raise InputError(f"a case cannot hold a {type(value).__name__}{hint}")


class Translation:
    """`text` is the case as JSON, which is YAML too. It uses `fields` by their names."""

    def __init__(self, case: Mapping[str, Any], n_cells: Optional[int]) -> None:
        self.n_cells = n_cells
        self.fields: dict[str, Floats] = {}
        keys = self.material(case)
        if isinstance(keys.get("regions"), Mapping):
            keys["regions"] = {
                str(name): self.material(entry) if isinstance(entry, Mapping) else entry
                for name, entry in keys["regions"].items()}
        if isinstance(declared := keys.get("fields") or {}, Mapping):
            for name, value in declared.items():
                self.take(name, numbers(value))
            if self.fields:
                keys["fields"] = {**declared, **dict.fromkeys(self.fields)}
        try:
            self.text = json.dumps(keys, default=plain, ensure_ascii=False, indent=1)
        except TypeError as fault:
            raise InputError(f"the case cannot be written: {fault}") from None

    def take(self, name: str, values: Optional[Floats]) -> None:
        if values is None:
            return
        if values.ndim != 1:
            raise InputError(f"{name} needs one number a cell, not the shape {values.shape}")
        self.fields[name] = np.ascontiguousarray(values)

    def name(self, key: str, values: Floats) -> str:
        name = f"{key}_array_{len(self.fields) + 1}"
        self.take(name, values)
        return name

    def material(self, entry: Mapping[str, Any]) -> dict[str, Any]:
        return {key: self.datum(key, value) if key in CELL_KEYS else value
                for key, value in entry.items()}

    def datum(self, key: str, value: Any) -> Any:
        """A conductivity may be one tensor, or have a number, a diagonal or a tensor a cell."""
        array = numbers(value)
        if array is None:
            return value
        if key != "conductivity" or array.ndim == 1 and len(array) in (1, self.n_cells):
            return self.name(key, array)
        if array.shape in ((2,), (3,), (2, 2), (3, 3)):
            return value
        if array.ndim == 1:
            return self.name(key, array)
        size = array.shape[1]
        if array.shape[1:] not in ((2,), (3,), (2, 2), (3, 3)):
            raise InputError(f"conductivity has the shape {array.shape}; for n cells in d "
                             "dimensions it may have (n,), (n, d), (n, d, d) or (d, d)")
        if array.ndim == 2:
            return [[self.name(key, array[:, i]) if i == j else 0 for j in range(size)]
                    for i in range(size)]
        return [[self.name(key, array[:, i, j]) for j in range(size)] for i in range(size)]
