"""A field along a straight line."""
from dataclasses import replace

import h5py
import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError
from . import sections, style
from .quantities import Field, triangulate
from .results import Array
from .sections import AXES, FLAT, Section

# A line this near to a triangle, as a share of the triangle's size, runs through it.
NEAR = 1e-5

MISSES = "-line: the line misses the mesh"


def section_through(mesh: h5py.Group, start: Array, end: Array) -> Section:
    """A flat section that holds the line."""
    points = mesh["points"][()]
    size = np.ptp(points, axis=0).max()
    if mesh.attrs["dim"] == 2:
        section = sections.flatten(mesh)
        normal = np.cross(*section.frame)
        if abs((np.array([start, end]) - section.corners[0]) @ normal).max() > NEAR * size:
            raise InputError("-line: the line is not in the plane of the mesh")
        return section
    # The plane passes just beside the middle, so that it is no face of a symmetric body.
    along = (end - start) / np.linalg.norm(end - start)
    middle = points.mean(axis=0) + 0.01 * np.ptp(points, axis=0) * [0.31, 0.57, 0.83]
    normal = max(np.cross(along, [middle - start, *FLAT * size * np.eye(3)]), key=np.linalg.norm)
    normal /= np.linalg.norm(normal)
    heights = (points - start) @ normal
    parts = [sections.cut_at_heights(mesh, heights + side * 1e-3 * FLAT * size) for side in (1, -1)]
    return replace(max(parts, key=lambda part: len(part.cells)),
                   frame=np.array([along, np.cross(normal, along)]))


def trace(section: Section, field: Field, smooth: bool, start: Array, end: Array
          ) -> tuple[Array, Array, Array]:
    """For each triangle on the line, in order: the shares of the way at which the line enters and
    leaves it, the values there, and its region."""
    triangles = triangulate(section, field, smooth)
    corners = ((triangles.points - start) @ section.frame.T)[triangles.corners]
    sides = np.roll(corners, -2, 1) - np.roll(corners, -1, 1)

    def cross(a: Array, b: Array) -> Array:
        return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]

    # Each corner's weight along the line is first + slope * share, and must not be negative.
    with np.errstate(all="ignore"):
        area = cross(sides[:, 0], sides[:, 1])[:, None]
        first = cross(np.roll(corners, -1, 1), sides) / area
        slope = cross(sides, section.frame @ (end - start)) / area
        limit = -(first + NEAR) / slope
        enter = np.where(slope > 0, limit, 0).max(axis=1).clip(0)
        leave = np.where(slope < 0, limit, 1).min(axis=1).clip(None, 1)
        hit = (enter < leave) & ((slope != 0) | (first > -NEAR)).all(axis=1)
    hit &= abs(area[:, 0]) > FLAT * (sides ** 2).sum(axis=(1, 2))
    order = np.flatnonzero(hit)[(enter + leave)[hit].argsort()]
    shares = np.stack([enter, leave], 1)[order]
    weights = first[order, None] + slope[order, None] * shares[..., None]
    values = (weights * triangles.values[triangles.corners[order]][:, None]).sum(axis=2)
    return shares, values, field.regions[section.cells[triangles.polygons[order]]]


def profile_figure(file: h5py.File, field: Field, smooth: bool, start: Array, end: Array) -> Figure:
    """Against the coordinate if only one changes. Grey lines mark where the region changes."""
    if field.values is None or not (end - start).any():
        raise InputError("-line needs a field, and two different points")
    section = section_through(file["mesh"], start, end)
    if not len(section.cells):
        raise InputError(MISSES)
    shares, values, regions = trace(section, field, smooth, start, end)
    if not len(shares):
        raise InputError(MISSES)
    axis, *others = np.flatnonzero(end - start)
    where = (shares * np.linalg.norm(end - start) if others
             else start[axis] + shares * (end - start)[axis])
    figure, (axes,) = style.panels(1, size=(5.6, 3.7))
    gaps = np.full((len(where), 1), np.nan)
    axes.plot(np.hstack([where, gaps]).ravel(), np.hstack([values, gaps]).ravel(),
              color=style.COLOURS[1], solid_capstyle="round")
    follows = shares[1:, 0] > shares[:-1].mean(axis=1)  # and does not run beside the one before
    for border in where[1:, 0][follows & (np.diff(regions) != 0)]:
        axes.axvline(border, color="0.6", linewidth=0.6, zorder=1)
    axes.set(xlabel="distance along the line" if others else f"${AXES[axis]}$", ylabel=field.label)
    axes.ticklabel_format(useOffset=False)
    axes.margins(x=0)
    axes.grid(True, axis="y")
    return figure
