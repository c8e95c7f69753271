"""Flat figures of a field: smooth with isolines, or cell by cell; and their colour bars."""
from typing import Any, Optional

import h5py
import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from ..errors import InputError
from . import results, style
from .quantities import Field, Triangles, triangulate
from .results import Array
from .sections import Section

# Beyond this many polygons, edges hide the colours and vector files grow slow to open.
MANY_POLYGONS = 5000

# A domain longer than this many times its width is stretched to fill the figure.
MOST_ASPECT = 20

# A field whose range is below this share of its size shows only round-off.
UNIFORM = 1e-12


class Scale(ScalarMappable):
    """The colours of a field that has these values, and its isolines if it is smooth."""

    def __init__(self, file: h5py.File, field: Field, values: Array, smooth: bool) -> None:
        finite = values[np.isfinite(values)]
        low, high = (finite.min(), finite.max()) if len(finite) else (0, 0)
        colours = matplotlib.colormaps[style.COLOUR_MAP]
        self.label, self.names, self.levels = field.label, {}, np.empty(0)
        if field.name == "region":
            names = results.column(file.get("regions/name") or file["mesh/regions/name"])
            self.names = {r: style.plain(names[r]) if r >= 0 else "no region"
                          for r in np.unique(finite.round().astype(int))}
            colours = ListedColormap(colours(np.linspace(0.15, 0.95, len(self.names))))
            low, high = -0.5, len(self.names) - 0.5
        elif high - low <= UNIFORM * abs(high):
            low, high = low - 0.01 * (abs(high) or 1), high + 0.01 * (abs(high) or 1)
        elif smooth:
            levels = MaxNLocator(16, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
            self.levels = levels[abs(levels - (low + high) / 2) < 0.495 * (high - low)]
        super().__init__(Normalize(low, high), colours)

    def shown(self, values: Array) -> Array:
        """What the colour map is applied to."""
        return np.searchsorted(list(self.names), values.round()) if self.names else values

    def line_colours(self, levels: Array) -> Array:
        """Light on the dark half of the map, and dark on the rest."""
        dark = np.asarray(self.norm(levels)) < 0.5
        return np.where(dark[:, None], [1, 1, 1, 0.6], [0, 0, 0, 0.6])

    def add_bar(self, axes: Axes, width: float, height: float) -> None:
        """Beside a picture of that shape, or under a low one."""
        low = height < 0.4 * width
        place: Any = (0.2, -0.13 * width / height, 0.6, 0.025 * width / height) if low else (
            1 + 0.04 * max(1, height / width), 0, 0.035 * max(1, height / width), 1)
        bar = axes.figure.colorbar(self, cax=axes.inset_axes(place),
                                   orientation="horizontal" if low else "vertical")
        if self.names:
            bar.set_ticks(range(len(self.names)), labels=list(self.names.values()))
            return
        bar.set_label(self.label)
        bar.formatter.set_useMathText(True)
        bar.formatter.set_useOffset(False)
        bar.formatter.set_powerlimits((-3, 5))
        bar.ax.yaxis.set_offset_position("left")
        if len(self.levels):
            bar.add_lines(self.levels, self.line_colours(self.levels), [0.5] * len(self.levels))
            bar.set_ticks(self.levels[::1 + len(self.levels) // 9])


def frame_axes(axes: Axes, section: Section, window: Optional[Array]) -> tuple[float, float]:
    """Returns the picture's shape."""
    flat = section.corners @ section.frame.T if window is None else window
    (left, bottom), (right, top) = flat.min(axis=0), flat.max(axis=0)
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=f"${section.axis_names[0]}$",
             ylabel=f"${section.axis_names[1]}$")
    axes.ticklabel_format(scilimits=(-3, 5), useOffset=False, useMathText=True)
    axes.locator_params(axis="x", nbins=max(1, round(6 * min(1, (right - left) / (top - bottom)))))
    if not 1 / MOST_ASPECT < (right - left) / (top - bottom) < MOST_ASPECT:
        return 1, 1
    axes.set_aspect("equal")
    return right - left, top - bottom


def draw_mesh(axes: Axes, section: Section) -> PolyCollection:
    count = len(section.cells)
    cells = PolyCollection(section.polygons, facecolors="none", edgecolors="black",
                           linewidths=min(0.6, 12 / count ** 0.5), rasterized=count > MANY_POLYGONS)
    axes.add_collection(cells)
    return cells


def in_window(section: Section, window: Optional[Array]) -> Array:
    """Which polygons have a bounding box that meets it."""
    if window is None:
        return np.ones(len(section.cells), bool)
    flat = section.corners @ section.frame.T
    low = np.minimum.reduceat(flat, section.starts[:-1])
    high = np.maximum.reduceat(flat, section.starts[:-1])
    seen = ((low < window.max(axis=0)) & (high > window.min(axis=0))).all(axis=1)
    if not seen.any():
        raise InputError(f"-window misses the mesh, which spans {low[:, 0].min():g},"
                         f"{low[:, 1].min():g}:{high[:, 0].max():g},{high[:, 1].max():g}")
    return seen


def draw_smooth(axes: Axes, flat: Array, triangles: Triangles, scale: Scale) -> None:
    mesh = Triangulation(*flat.T, triangles.corners)
    axes.tripcolor(mesh, triangles.values, shading="gouraud", cmap=scale.cmap, norm=scale.norm,
                   rasterized=True, zorder=0)
    if len(scale.levels) and np.isfinite(triangles.values).all():
        axes.tricontour(mesh, triangles.values, scale.levels, linewidths=0.5, linestyles="-",
                        colors=scale.line_colours(scale.levels))


def field_figure(file: h5py.File, section: Section, field: Field, smooth: bool,
                 edges: Optional[bool], window: Optional[Array]) -> Figure:
    """With `edges` None, draws them if they are few and the field is not smooth. The colours span
    what is in the window."""
    figure, (axes,) = style.panels(1, size=(6, 4.8))
    seen, shape = in_window(section, window), frame_axes(axes, section, window)
    if field.values is None:
        draw_mesh(axes, section)
        return figure
    if edges is None:
        edges = not smooth and bool(seen.sum() <= MANY_POLYGONS)
    triangles = triangulate(section, field, smooth=True)
    flat = triangles.points @ section.frame.T
    values = triangles.values if smooth else field.values[section.cells]
    shown = triangles.corners[seen[triangles.polygons]] if smooth else seen
    scale = Scale(file, field, values[shown], smooth)
    if smooth:
        draw_smooth(axes, flat, triangles, scale)
    if edges or not smooth:
        cells = draw_mesh(axes, section)
        cells.set(edgecolor=(0, 0, 0, 0.35), antialiased=edges,
                  linewidth=0.7 * edges * cells.get_linewidth()[0])
    if not smooth:
        cells.set(array=np.ma.masked_invalid(scale.shown(values)), cmap=scale.cmap, norm=scale.norm,
                  facecolor=None)
    axes.add_collection(LineCollection(flat[triangles.outline()], colors="black", linewidths=0.7,
                                       capstyle="round", zorder=3))
    scale.add_bar(axes, *shape)
    return figure
