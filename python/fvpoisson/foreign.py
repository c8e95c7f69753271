"""The cells and the named groups of a meshio.Mesh. meshio itself is not imported."""
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import library
from .errors import InputError

# The dimension of each family of cells, and its corners; None if all its nodes are.
FAMILIES = {"vertex": (0, 1), "line": (1, 2), "triangle": (2, 3), "quad": (2, 4),
            "polygon": (2, None), "tetra": (3, 4), "pyramid": (3, 5), "wedge": (3, 6),
            "hexahedron": (3, 8), "polyhedron": (3, None)}

# Where meshio's readers keep a number for the group of each cell.
TAGS = ("gmsh:physical", "medit:ref", "nastran:ref", "netgen:index", "su2:tag", "ugrid:ref",
        "avsucd:material", "CellEntityIds")


def family(block: Any) -> tuple[int, Any]:
    if (name := block.type.rstrip("0123456789")) not in FAMILIES:
        raise InputError(f'cells of the type "{block.type}" are not supported')
    return FAMILIES[name]


def groups_of(mesh: Any, b: int) -> Iterator[tuple[str, Any]]:
    """The name of each group in block b, and its cells' places in the block."""
    for name, members in mesh.cell_sets.items():
        if not name.startswith("gmsh:") and b < len(members) and members[b] is not None:
            yield name, np.asarray(members[b], np.int64)
    if "cell_tags" in mesh.cell_data:  # MED's families
        for number, names in getattr(mesh, "cell_tags", {}).items():
            for name in names:
                yield name, np.flatnonzero(mesh.cell_data["cell_tags"][b] == number)
    named = {tuple(np.ravel(pair).tolist()): name for name, pair in mesh.field_data.items()}
    for tags in (np.ravel(mesh.cell_data[key][b]) for key in TAGS if key in mesh.cell_data):
        for tag in map(int, np.unique(tags[tags != 0])):
            yield named.get((tag, family(mesh.cells[b])[0]), str(tag)), np.flatnonzero(tags == tag)


def read_meshio(mesh: Any) -> dict[str, Any]:
    """The arguments of Mesh, but for the points."""
    dim = max((family(block)[0] for block in mesh.cells), default=0)
    if dim < 2:
        raise InputError("the mesh has no surface or volume cells")
    blocks, n_cells = [], 0
    members: dict[str, list[Any]] = defaultdict(list)
    boundaries: dict[str, list[Any]] = defaultdict(list)
    for b, block in enumerate(mesh.cells):
        own_dim, n_corners = family(block)
        corners = block.data[:, :n_corners] if n_corners else block.data
        if own_dim == dim and n_corners and block.data.shape[1] > n_corners:
            library.warn(f"{block.type} cells are taken as flat; Mesh.read() keeps their curvature")
        for name, chosen in groups_of(mesh, b):
            if len(chosen) and own_dim == dim:
                members[name].append(n_cells + chosen)
            elif len(chosen) and own_dim == dim - 1:
                boundaries[name] += [corners[i] for i in chosen]
        if own_dim == dim:
            blocks.append(corners)
            n_cells += len(corners)
    regions = {name: np.unique(np.concatenate(parts)) for name, parts in members.items()}
    return {"cells": blocks[0] if len(blocks) == 1 else [cell for rows in blocks for cell in rows],
            "dim": dim, "boundaries": boundaries, "regions": regions}
