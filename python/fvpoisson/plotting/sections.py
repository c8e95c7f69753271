"""A mesh as flat polygons: the cells of a 2D mesh; in 3D their cuts by a plane, or the surface."""
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Optional

import h5py
import numpy as np

from ..errors import InputError
from .results import Array

AXES = "xyz"

# The faces of the standard cells by their number of corners, as in src/mesh/shape.c.
FACES = {
    4: [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]],
    5: [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
    6: [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    8: [[0, 4, 7, 3], [1, 2, 6, 5], [0, 1, 5, 4], [3, 7, 6, 2], [0, 3, 2, 1], [4, 5, 6, 7]],
}

# An extent below this share of the largest counts as none.
FLAT = 1e-9

Edge = tuple[int, int]


@dataclass
class Plane:
    axis: int
    position: Optional[float] = None  # None for the middle of the mesh


@dataclass
class Section:
    """Flat polygons in space. Each corner lies on a mesh edge, or at a vertex, whose ends agree."""
    starts: Array  # [polygons + 1] into the corners
    cells: Array  # the cell of each polygon
    ends: Array  # [corners, 2] vertices
    shares: Array  # [corners] of the way from the first end to the second
    points: Array  # the mesh's
    frame: Array = field(default_factory=lambda: np.eye(3)[:2])  # the picture's axes in space
    axis_names: tuple[str, str] = ("u", "v")
    place: str = ""

    def at_corners(self, values: Array) -> Array:
        """Interpolates what is given at the vertices."""
        first, second = values[self.ends[:, 0]], values[self.ends[:, 1]]
        return first + ((second - first).T * self.shares).T

    @cached_property
    def corners(self) -> Array:
        return self.at_corners(self.points)

    @cached_property
    def owners(self) -> Array:
        """The polygon of each corner."""
        return np.repeat(np.arange(len(self.cells)), np.diff(self.starts))

    @cached_property
    def following(self) -> Array:
        """The next corner round each polygon."""
        following = np.arange(1, len(self.ends) + 1)
        following[self.starts[1:] - 1] = self.starts[:-1]
        return following

    @cached_property
    def polygons(self) -> list[Array]:
        """In the picture's axes."""
        flat = self.corners @ self.frame.T
        return [flat[a:b] for a, b in zip(self.starts, self.starts[1:])]


def of_faces(points: Array, starts: Array, cells: Array, vertices: Array) -> Section:
    ends = np.stack([vertices, vertices], 1)
    return Section(starts, cells, ends, np.zeros(len(ends)), points)


def facing(section: Section, axis: int) -> Section:
    """The section as seen along an axis."""
    u, v = (other for other in range(3) if other != axis)
    return replace(section, frame=np.eye(3)[[u, v]], axis_names=(AXES[u], AXES[v]))


def read_cells(mesh: h5py.Group) -> tuple[Array, Array]:
    """All cells' nodes in a row, and where each cell's start."""
    nodes = mesh["cells"][()]
    if "cell_offsets" in mesh:
        return nodes, mesh["cell_offsets"][()]
    return nodes.ravel(), np.arange(len(nodes) + 1) * nodes.shape[1]


def flatten(mesh: h5py.Group) -> Section:
    nodes, starts = read_cells(mesh)
    section = of_faces(mesh["points"][()], starts, np.arange(len(starts) - 1), nodes)
    extents = np.ptp(section.corners, axis=0)
    if extents.min() <= FLAT * extents.max():
        return facing(section, int(extents.argmin()))
    centred = section.corners - section.corners.mean(axis=0)
    return replace(section, frame=np.linalg.eigh(centred.T @ centred)[1][:, :0:-1].T)


def vertex_mask(nodes: Array, starts: Array) -> Array:
    """Which nodes are vertices, and not a polyhedron's counts."""
    mask = np.ones(len(nodes), bool)
    general = np.diff(starts) > max(FACES)
    mask[starts[:-1][general]] = False
    heads, ends = starts[:-1][general] + 1, starts[1:][general]
    while len(heads):
        mask[heads] = False
        heads = heads + 1 + np.maximum(nodes[heads], 0)
        heads, ends = heads[heads < ends], ends[heads < ends]
    return mask


def faces_of(nodes: list[int]) -> Iterator[list[int]]:
    if len(nodes) in FACES:
        yield from ([nodes[corner] for corner in face] for face in FACES[len(nodes)])
        return
    head = 1
    for _ in range(nodes[0]):
        yield nodes[head + 1:head + 1 + nodes[head]]
        head += 1 + nodes[head]


def cut_cell(nodes: list[int], above: list[bool]) -> Iterator[list[Edge]]:
    """The loops of edges that the plane cuts, each edge with its lower end first. A face leads
    from an edge that rises to the next that falls, which rises in the face beyond."""
    following: dict[Edge, Edge] = {}
    for face in faces_of(nodes):
        cut = [(a, b) for a, b in zip(face, face[1:] + face[:1]) if above[a] != above[b]]
        for rising, (top, bottom) in zip(cut, cut[1:] + cut[:1]):
            if above[top]:
                following[rising] = (bottom, top)
    while following:
        loop, edge = [], next(iter(following))
        while edge in following:
            loop.append(edge)
            edge = following.pop(edge)
        yield loop


def cut_at_heights(mesh: h5py.Group, heights: Array) -> Section:
    """Cuts where a linear function, given at the vertices, is zero."""
    nodes, starts = read_cells(mesh)
    is_vertex = vertex_mask(nodes, starts)
    signs = np.where(heights > 0, 1, -1).astype(np.int8)[nodes * is_vertex] * is_vertex
    crossed = np.minimum.reduceat(signs, starts[:-1]) * np.maximum.reduceat(signs, starts[:-1]) < 0
    above = (heights > 0).tolist()
    loops = [(c, loop) for c in np.flatnonzero(crossed)
             for loop in cut_cell(nodes[starts[c]:starts[c + 1]].tolist(), above)]
    ends = np.array([edge for _, loop in loops for edge in loop], int).reshape(-1, 2)
    low, high = heights[ends].T
    return Section(np.cumsum([0] + [len(loop) for _, loop in loops]),
                   np.array([c for c, _ in loops], int), ends,
                   low / (low - high), mesh["points"][()])


def cut(mesh: h5py.Group, plane: Optional[Plane], option: str = "-slice") -> Section:
    """With no plane, cuts through the middle of the thinnest direction."""
    points, (nodes, starts) = mesh["points"][()], read_cells(mesh)
    used = points[np.bincount(nodes[vertex_mask(nodes, starts)], minlength=len(points)) > 0]
    plane = plane or Plane(2 - int(np.ptp(used, axis=0)[::-1].argmin()))
    name, low, high = AXES[plane.axis], used[:, plane.axis].min(), used[:, plane.axis].max()
    position = (low + high) / 2 if plane.position is None else plane.position
    margin = FLAT * (high - low)
    if not low - margin <= position <= high + margin:
        raise InputError(f"{option}: {name} = {position:g} misses the mesh, "
                         f"which has {low:g} <= {name} <= {high:g}")
    # Just off the plane, so that round-off does not choose between two layers of cells.
    made = cut_at_heights(mesh, points[:, plane.axis] - min(position + margin, high - margin))
    if not len(made.cells):
        raise InputError(f"the plane {name} = {position:g} cuts no cell; "
                         f"choose another with {option}")
    return replace(facing(made, plane.axis), place=f"{name} = {position:g}")


def all_faces(nodes: Array, starts: Array) -> Iterator[tuple[Array, Array]]:
    """Batches of cells, with a face of each as a row of vertices."""
    sizes = np.diff(starts)
    for size, faces in FACES.items():
        cells = np.flatnonzero(sizes == size)
        yield from ((cells, nodes[starts[cells, None] + face]) for face in faces)
    by_size = defaultdict(list)
    for c in np.flatnonzero(sizes > max(FACES)):
        for face in faces_of(nodes[starts[c]:starts[c + 1]].tolist()):
            by_size[len(face)].append([c, *face])
    for rows in map(np.array, by_size.values()):
        yield rows[:, 0], rows[:, 1:]


def surface(mesh: h5py.Group) -> Section:
    """The faces that have one cell. A face is known by the sum of its vertices' random keys."""
    points, batches = mesh["points"][()], list(all_faces(*read_cells(mesh)))
    keys = np.random.default_rng(1).integers(2 ** 64, size=len(points), dtype=np.uint64)
    sums = [keys[faces].sum(axis=1) for _, faces in batches]
    _, inverse, counts = np.unique(np.concatenate(sums), return_inverse=True, return_counts=True)
    lone = np.split(counts[inverse] == 1, np.cumsum([len(batch) for batch in sums]))
    kept = [(cells[mask], faces[mask]) for (cells, faces), mask in zip(batches, lone)]
    sizes = np.concatenate([np.full(*faces.shape) for _, faces in kept])
    return of_faces(points, np.append(0, sizes.cumsum()), np.concatenate([c for c, _ in kept]),
                    np.concatenate([faces.ravel() for _, faces in kept]))


def section(file: h5py.File, plane: Optional[Plane] = None) -> Section:
    if file["mesh"].attrs["dim"] == 3:
        return cut(file["mesh"], plane)
    if plane:
        raise InputError(f"-slice is for 3D meshes, and {file.filename} is 2D")
    return flatten(file["mesh"])
