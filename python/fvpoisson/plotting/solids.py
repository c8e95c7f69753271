"""A shaded view of a 3D body. matplotlib cannot hide one polygon behind another reliably, so the
triangles are drawn here into a depth buffer, and lines are found between its pixels."""
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Optional

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import sections, style
from .fields import Scale
from .quantities import Field, triangulate
from .results import Array
from .sections import AXES, Plane, Section

PIXELS = 1600  # along the longer side
BATCH = 2_000_000  # candidate pixels at a time
CREASE = np.cos(np.radians(35))  # faces at a larger angle get a line between them


@dataclass
class Scene:
    """Triangles, each with its own corners."""
    corners: Array  # [n, 3, 3] across, up, and towards the eye
    values: Array  # [n, 3]
    beyond: Array  # [n, 3] how far on the side that is cut away
    polygons: Array  # [n]
    regions: Array  # [n]


def camera(azimuth: float, elevation: float) -> Array:
    """Its axes as rows. The angles are in degrees, from x towards y, and from there towards z."""
    a, e = np.radians([azimuth, elevation])
    eye = np.array([np.cos(a) * np.cos(e), np.sin(a) * np.cos(e), np.sin(e)])
    right = np.array([-np.sin(a), np.cos(a), 0])
    return np.array([right, np.cross(eye, right), eye])


def compose(mesh: h5py.Group, field: Field, smooth: bool, frame: Array,
            plane: Optional[Plane]) -> tuple[Scene, str]:
    """The surface, and the face of a cut that takes away what is on the eye's side."""
    parts: list[Section] = [sections.surface(mesh)]
    if plane:
        parts.append(sections.cut(mesh, plane, "-cut"))
    columns, n_polygons = [], 0
    for part in parts:
        triangles = triangulate(part, field, smooth)
        corners = triangles.points[triangles.corners]
        beyond = np.full(corners.shape[:2], -1.0)
        if plane and part is parts[0]:
            beyond = corners[..., plane.axis] - parts[1].corners[0, plane.axis]
            beyond *= -1 if frame[2, plane.axis] < 0 else 1
        kept = beyond.min(axis=1) <= 0
        columns.append([column[kept] for column in (
            corners @ frame.T, triangles.values[triangles.corners], beyond,
            n_polygons + triangles.polygons, field.regions[part.cells[triangles.polygons]])])
        n_polygons += len(part.cells)
    return Scene(*map(np.concatenate, zip(*columns))), parts[-1].place


def fragments(corners: Array) -> Iterator[tuple[Array, Array, Array, Array]]:
    """Batches of the pixels inside triangles: the triangle, x, y, and the corners' weights."""
    low = np.ceil(corners[..., :2].min(axis=1)).astype(int)
    size = np.floor(corners[..., :2].max(axis=1)).astype(int) - low + 1
    (ax, ay), (bx, by) = (corners[:, 1:, :2] - corners[:, :1, :2]).transpose(1, 2, 0)
    area = ax * by - ay * bx
    counts = size.prod(axis=1) * (abs(area) > 1e-9)
    breaks = np.flatnonzero(np.diff(counts.cumsum() // BATCH)) + 1
    for batch in np.split(np.arange(len(counts)), breaks):
        t = np.repeat(batch, counts[batch])
        index = np.arange(len(t)) - np.repeat(counts[batch].cumsum() - counts[batch], counts[batch])
        x, y = low[t, 0] + index % size[t, 0], low[t, 1] + index // size[t, 0]
        dx, dy = x - corners[t, 0, 0], y - corners[t, 0, 1]
        u, v = (dx * by[t] - dy * bx[t]) / area[t], (ax[t] * dy - ay[t] * dx) / area[t]
        inside = (u > -1e-9) & (v > -1e-9) & (u + v < 1 + 1e-9)
        u, v = u[inside], v[inside]
        yield t[inside], x[inside], y[inside], np.stack([1 - u - v, u, v], 1)


def rasterise(scene: Scene) -> tuple[Array, Array, Array]:
    """Each pixel's nearest triangle, or -1, with its depth and value. Moves the scene to pixels."""
    flat = scene.corners.reshape(-1, 3)
    zoom = PIXELS / np.ptp(flat, axis=0)[:2].max()
    scene.corners = zoom * (scene.corners - flat.min(axis=0)) + 3.4
    shape = tuple(scene.corners[..., 1::-1].max(axis=(0, 1)).astype(int) + 4)
    seen, depth, value = np.full(shape, -1), np.zeros(shape), np.zeros(shape)
    for t, x, y, weights in fragments(scene.corners):
        z = np.einsum("ij,ij->i", weights, scene.corners[t, :, 2])
        kept = np.einsum("ij,ij->i", weights, scene.beyond[t]) <= 0
        nearer = np.flatnonzero(kept & (z > depth[y, x]))
        order = nearer[z[nearer].argsort()]  # of several for one pixel, the last is kept
        at = y[order], x[order]
        seen[at], depth[at] = t[order], z[order]
        value[at] = np.einsum("ij,ij->i", weights[order], scene.values[t[order]])
    drawn = np.argwhere(seen >= 0)
    (bottom, left), (top, right) = drawn.min(axis=0) - 2, drawn.max(axis=0) + 3
    return (seen[bottom:top, left:right], depth[bottom:top, left:right],
            value[bottom:top, left:right])


def changes(image: Array) -> Array:
    """The pixels that differ from the one below, or from the one on the left."""
    return (image != np.roll(image, 1, 0)) | (image != np.roll(image, 1, 1))


def find_outlines(scene: Scene, normals: Array, seen: Array, depth: Array) -> Array:
    """Silhouettes, creases, steps in depth, and the borders of regions; two pixels wide."""
    lines = changes(np.where(seen < 0, -2, scene.regions[seen]))
    for axis in (0, 1):
        before = np.roll(seen, 1, axis)
        at = np.nonzero((seen != before) & (seen >= 0) & (before >= 0))
        own, other = normals[seen[at]], normals[before[at]]
        slope = np.maximum(*(abs(n[:, 1 - axis]) / np.maximum(n[:, 2], 1e-3) for n in (own, other)))
        step = abs(depth - np.roll(depth, 1, axis))[at]
        lines[at] |= ((own * other).sum(axis=1) < CREASE) | (step > 1.5 * slope + 0.5)
    return lines | np.roll(lines, -1, 0) | np.roll(lines, -1, 1)


def shade(scene: Scene, seen: Array, depth: Array, colours: Array, edges: bool) -> Array:
    """Lights the colours from above the eye's left, and adds the lines."""
    normals = np.cross(*(scene.corners[:, 1:] - scene.corners[:, :1]).transpose(1, 0, 2))
    normals /= np.copysign(np.linalg.norm(normals, axis=1).clip(1e-300), normals[:, 2])[:, None]
    colours *= (0.68 + 0.32 * (normals @ [-0.3, 0.6, 0.74]).clip(0))[seen][..., None]
    if edges:
        colours[changes(scene.polygons[seen])] *= 0.45
    colours[seen < 0] = 1
    colours[find_outlines(scene, normals, seen, depth)] = 0.08
    return colours


def draw_triad(axes: Axes, frame: Array) -> None:
    triad = axes.inset_axes((-0.08, -0.04, 0.18, 0.18), xlim=(-1.4, 1.4), ylim=(-1.4, 1.4))
    triad.set_aspect(1)
    triad.set_axis_off()
    for name, (x, y, _) in zip(AXES, frame.T):
        if (length := np.hypot(x, y)) > 0.1:
            triad.plot([0, x], [0, y], color="black", linewidth=0.8)
            triad.text(x * (1 + 0.3 / length), y * (1 + 0.3 / length), f"${name}$", ha="center",
                       va="center")


def solid_figure(file: h5py.File, field: Field, smooth: bool, edges: Optional[bool],
                 view: tuple[float, float], plane: Optional[Plane]) -> tuple[Figure, str]:
    """Also returns the place of the cut."""
    frame = camera(*view)
    scene, place = compose(file["mesh"], field, smooth, frame, plane)
    seen, depth, value = rasterise(scene)
    figure, (axes,) = style.panels(1, size=(6, 4.8))
    colours = np.full((*seen.shape, 3), 0.93)
    if field.values is not None:
        scale = Scale(file, field, scene.values[scene.beyond <= 0], smooth)
        colours = scale.to_rgba(scale.shown(value))[..., :3]
        isolines = changes(np.searchsorted(scale.levels, value))
        isolines |= np.roll(isolines, -1, 0)
        ink = scale.line_colours(value[isolines])
        colours[isolines] += ink[:, 3:] * (ink[:, :3] - colours[isolines])
        scale.add_bar(axes, *seen.shape[::-1])
    image = shade(scene, seen, depth, colours, field.values is None if edges is None else edges)
    axes.imshow((255 * image).astype(np.uint8), origin="lower", interpolation="antialiased")
    axes.set_axis_off()
    draw_triad(axes, frame)
    return figure, place and f"cut at {place}"
