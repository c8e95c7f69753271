"""One field of a file, and its values on the triangles that draw it."""
from dataclasses import dataclass
from typing import Any, Optional

import h5py
import numpy as np

from ..errors import InputError
from . import results
from .results import Array
from .sections import Section

LABELS = {"phi": r"$\phi$", "error": r"$\phi - \phi_\mathrm{exact}$", "gradient": r"$|\nabla\phi|$",
          "heat_flux": r"$|k\,\nabla\phi|$", "non_orthogonality": "non-orthogonality (degrees)",
          "error_share": r"$\log_{10}$ of the share of the estimated error"}


@dataclass
class Field:
    name: str
    values: Optional[Array]  # for each cell; None for the bare mesh
    regions: Array
    centroids: Array
    slopes: Optional[Array] = None  # the gradient in each cell
    at_vertices: Optional[Array] = None
    time: Optional[float] = None

    @property
    def label(self) -> str:
        return LABELS.get(self.name, self.name.replace("_", " "))


def choose_frame(file: h5py.File, time: Optional[float]) -> tuple[Optional[float], dict[str, Any]]:
    """The time and the datasets of the saved frame nearest to `time`, or of the last."""
    if "frames" not in file:
        if time is not None:
            raise InputError(f"-time: {file.filename} is not of a transient run")
        return None, {}
    times = file["frames/time"][()].ravel()
    times = times[:file["frames/count"][()].item()] if "count" in file["frames"] else times
    if not len(times):
        raise InputError(f"{file.filename} has no finished frame")
    frame = len(times) - 1 if time is None else abs(times - time).argmin()
    return times[frame], dict(file[f"frames/{frame}"])


def read_field(file: h5py.File, name: str, time: Optional[float] = None) -> Field:
    """A vector gives its length."""
    fields = {key: values for group in ("solution", "quality")
              for key, values in file.get(group, {}).items()}
    if time is not None:
        fields = {key: values for key, values in fields.items() if key == "region"}
    time, frame = choose_frame(file, time)
    fields.update(frame)
    fields.update({key: file["mesh"][key] for key in ("region", "cell_volume")
                   if key in file["mesh"]})
    at_vertices = fields.pop("vertex_phi", None)
    if name not in (*fields, "mesh"):
        raise InputError(f'-field: {file.filename} has no "{name}"; '
                         f'it has: {", ".join([*fields, "mesh"])}')
    centroids = file["mesh/cell_centroid"][()]
    regions = fields["region"][()] if "region" in fields else np.zeros(len(centroids), int)
    field = Field(name, None, regions, centroids, time=time)
    if name != "mesh":
        values = fields[name][()]
        field.values = np.linalg.norm(values, axis=1) if values.ndim > 1 else values
        if name == "error_share":  # its largest four decades
            field.values = np.log10(values.clip(max(1e-4 * values.max(), 1e-300)))
    if name == "phi":
        field.slopes = fields["gradient"][()]
        # One value at a vertex would smear the jump across a contact resistance.
        if at_vertices is not None and not results.has_jumps(file):
            field.at_vertices = at_vertices[()]
    return field


@dataclass
class Triangles:
    """A section's polygons as fans about their centres. Each region has its own nodes."""
    points: Array  # [nodes, 3]
    values: Array  # [nodes]
    corners: Array  # [triangles, 3] nodes: a side of the polygon, then its centre
    polygons: Array  # [triangles]

    def outline(self) -> Array:
        """The pairs of nodes along the boundaries of the body and of its regions."""
        sides = np.sort(self.corners[:, :2], axis=1)
        _, first, counts = np.unique(sides @ [len(self.points), 1], return_index=True,
                                     return_counts=True)
        return sides[first[counts == 1]]


def mean_by(groups: Array, values: Array, weights: Array) -> Array:
    return np.bincount(groups, values * weights) / np.bincount(groups, weights)


def triangulate(section: Section, field: Field, smooth: bool) -> Triangles:
    """A smooth field has at each corner the mean of what the cells there give; any other has each
    cell's value all over it, and no node in common with the next."""
    owners, cells = section.owners, section.cells[section.owners]
    edges = np.unique(section.ends @ np.array([len(section.points), 1]), return_inverse=True)[1]
    parts = field.regions[cells] + 1 if smooth else owners
    _, first, nodes = np.unique(edges * (int(parts.max()) + 1) + parts, return_index=True,
                                return_inverse=True)
    centres = np.add.reduceat(section.corners, section.starts[:-1])
    centres /= np.diff(section.starts)[:, None]

    if smooth and field.at_vertices is not None:
        at_nodes = section.at_corners(field.at_vertices)[first]
    else:
        offsets = section.corners - field.centroids[cells]
        values = (field.regions if field.values is None else field.values)[cells]
        if smooth and field.slopes is not None:
            values = values + (offsets * field.slopes[cells]).sum(axis=1)
        squared = (offsets ** 2).sum(axis=1)
        at_nodes = mean_by(nodes, values, 1 / np.maximum(squared / squared.max(), 1e-30))
    at_centres = mean_by(owners, at_nodes[nodes], np.ones(len(owners)))
    return Triangles(np.concatenate([section.corners[first], centres]),
                     np.concatenate([at_nodes, at_centres]),
                     np.stack([nodes, nodes[section.following], len(first) + owners], 1), owners)
