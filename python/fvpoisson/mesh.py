"""A mesh that is built once, and serves many runs."""
import os
from collections.abc import Mapping, Sequence
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import library
from .cases import Floats, numbers
from .errors import InputError
from .foreign import read_meshio

Indices = NDArray[np.int64]
Lists = Union[ArrayLike, Sequence[Any]]
Path = Union[str, "os.PathLike[str]"]

# FvpoissonShape, and in 3D by the number of corners.
POLYGON, POLYHEDRON = 0, 5
SHAPES = {4: 1, 5: 2, 6: 3, 8: 4}


def integers(values: Any, what: str) -> Indices:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must be lists of whole numbers") from None
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{what} must be whole numbers, not {array.dtype}")
    return np.ascontiguousarray(array, np.int64)


def flatten(lists: Any, what: str) -> tuple[Indices, Indices, NDArray[np.bool_]]:
    """Offsets and nodes as the C library takes them, and which items are lists of faces."""
    if isinstance(lists, np.ndarray) and lists.ndim == 2:
        return (np.arange(len(lists) + 1, dtype=np.int64) * lists.shape[1],
                integers(lists, what).ravel(), np.zeros(len(lists), bool))
    try:
        nested = np.array([len(item) > 0 and np.ndim(item[0]) > 0 for item in lists], bool)
        rows = [[len(item), *(node for face in item for node in (len(face), *face))] if is_nested
                else item for item, is_nested in zip(lists, nested)]
    except TypeError:
        raise InputError(f"{what} must each be a list of vertices") from None
    return (np.cumsum([0, *map(len, rows)], dtype=np.int64),
            integers([node for row in rows for node in row], what), nested)


def members_of(name: str, region: ArrayLike, n_cells: int) -> Indices:
    """A region's cells, from a list of them or a mask."""
    chosen = np.asarray(region)
    if chosen.dtype == bool and chosen.shape == (n_cells,):
        chosen = np.flatnonzero(chosen)
    return integers(chosen, f'the cells of region "{name}"').ravel()


def choose_shapes(dim: int, sizes: Indices, nested: NDArray[np.bool_]) -> Indices:
    shapes = np.where(nested, POLYHEDRON, POLYGON if dim == 2 else -1)
    for size, shape in SHAPES.items():
        shapes[(shapes < 0) & (sizes == size)] = shape
    if (shapes < 0).any():
        cell = shapes.argmin()
        raise InputError(f"cell {cell} has {sizes[cell]} corners; in 3D a cell has 4, 5, 6 or 8, "
                         "or is a list of faces")
    return shapes


def fetch(function: str, owner: Any, name: str, *shape: int) -> Floats:
    """A whole field of a mesh or a run."""
    values = np.empty(shape)
    library.opened().check(function, owner, name, library.WHOLE, values.ctypes.data)
    return values


def measure(mesh: Any) -> tuple[Floats, Floats]:
    """The centroids and the volumes of a mesh of the C library."""
    count = library.call("mesh_count", mesh, library.WHOLE)
    return (fetch("mesh_field", mesh, "centroid", count, 3),
            fetch("mesh_field", mesh, "volume", count))


class Mesh:
    """Polygons or polyhedra. `centroids` (n, 3) and `volumes` (n,) are in the cells' order."""

    def __init__(self, points: ArrayLike, cells: Lists, *,
                 boundaries: Optional[Mapping[str, Lists]] = None,
                 regions: Optional[Mapping[str, ArrayLike]] = None,
                 dim: Optional[int] = None, comm: Any = None) -> None:
        """`points` is (n, 2) or (n, 3). A cell lists its corners, counted from 0 and in Gmsh's
        order; a general polyhedron lists its faces. A boundary lists faces by their vertices, and a
        region is a list of cells or a mask. Under MPI all ranks of `comm` give the same."""
        given = numbers(points)
        if given is None or given.ndim != 2 or given.shape[1] not in (2, 3) or not len(given):
            raise InputError("points must be numbers of the shape (n, 2) or (n, 3)")
        vertices = np.zeros((len(given), 3))
        vertices[:, :given.shape[1]] = given
        offsets, nodes, nested = flatten(cells, "the cells")
        sizes = np.diff(offsets)
        if not len(sizes):
            raise InputError("the mesh has no cells")
        dim = dim or (2 if (sizes == 3).any() or not np.ptp(vertices, axis=0).all() else 3)
        shapes = choose_shapes(dim, sizes, nested)

        fortran, opened = library.communicator(comm), library.opened()
        made = library.Handle("cells")
        opened.check("cells_create", opened.handle, dim, len(vertices), vertices.ctypes.data,
                     made.address)
        # The library takes cells of one shape at a time.
        starts = [0, *(np.flatnonzero(np.diff(shapes)) + 1).tolist(), len(sizes)]
        for start, end in zip(starts, starts[1:]):
            opened.check("cells_add", made, None, int(shapes[start]), end - start,
                         offsets[start:].ctypes.data, nodes.ctypes.data)
        for name, region in (regions or {}).items():
            ids = members_of(name, region, len(sizes))
            opened.check("cells_name_cells", made, str(name), len(ids), ids.ctypes.data)
        for name, faces in (boundaries or {}).items():
            offsets, nodes, _ = flatten(faces, f'the faces of "{name}"')
            opened.check("cells_name_faces", made, str(name), len(offsets) - 1, offsets.ctypes.data,
                         nodes.ctypes.data)
        self._build(comm, "mesh_create_f", fortran, made.address)

    def _build(self, comm: Any, function: str, *arguments: Any) -> None:
        opened = library.opened()
        self.comm, self.handle = comm, library.Handle("mesh")
        opened.check(function, opened.handle, *arguments, self.handle.address,
                     speaks=library.rank(comm) == 0)
        self.dim: int = library.call("mesh_dim", self.handle)
        self.centroids, self.volumes = measure(self.handle)

    @classmethod
    def read(cls, path: Path, *, scale: float = 1, comm: Any = None) -> "Mesh":
        """Any file or folder that the program reads."""
        mesh = cls.__new__(cls)
        fortran = library.communicator(comm)
        mesh._build(comm, "mesh_load_f", fortran, os.fspath(path), scale)
        return mesh

    @classmethod
    def from_meshio(cls, mesh: Any, *, comm: Any = None) -> "Mesh":
        """The cells of the highest dimension in a meshio.Mesh, with its named sets and tags."""
        return cls(mesh.points, **read_meshio(mesh), comm=comm)

    def __len__(self) -> int:
        return len(self.volumes)

    def __repr__(self) -> str:
        return f"<fvpoisson.Mesh of {len(self)} cells in {self.dim}D>"
