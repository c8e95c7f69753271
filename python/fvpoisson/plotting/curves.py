"""Figures of curves: errors and quantities against h, and residuals against iterations."""
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from . import style
from .results import Array, Curve

NORMS = {"mean": "mean error", "max": "maximum error", "volume_mean": "volume-weighted mean error",
         "l2": "$L^2$ error"}

# A curve gets a reference slope if its final order is this near to a whole number.
NEAR_ORDER = 0.3


def final_order(h: Array, errors: Array) -> float:
    """The slope of a fit through the three finest meshes."""
    return float(np.polyfit(np.log(h[-3:]), np.log(errors[-3:]), 1)[0])


def place_triangle(h: Array, error: Array, order: int, gap: float) -> tuple[Array, Array]:
    """The two ends of a slope under the fine end of a curve."""
    x = h[-1] * (h[0] / h[-1]) ** np.array([0.06, 0.22])
    return x, gap * error[-1] * (x / h[-1]) ** order


def is_clear(x: Array, y: Array, lines: list[tuple[Array, Array]], margin: float) -> bool:
    """Whether every curve passes above or below the triangle."""
    heights = [np.exp(np.interp(np.log(x), np.log(h[::-1]), np.log(error[::-1])))
               for h, error in lines]
    return all((margin * height > y).all() or (height < margin * y[0]).all() for height in heights)


def draw_slopes(axes: Axes, lines: list[tuple[Array, Array]]) -> None:
    """A triangle for each whole order, under the lowest such curve that leaves room for it."""
    bottom, top = axes.get_ylim()
    gap, drawn = (bottom / top) ** 0.05, {0}
    for h, error in sorted(lines, key=lambda line: line[1][-1]):
        observed = final_order(h, error) if len(h) > 1 and h[-2] > h[-1] else 0
        order = max(0, round(observed))
        x, y = place_triangle(h, error, order, gap)
        if (order in drawn or abs(observed - order) > NEAR_ORDER
                or not is_clear(x, y, lines, gap ** 0.5)):
            continue
        drawn.add(order)
        axes.plot(x[[0, 1, 1, 0]], y[[0, 0, 1, 0]], color="0.35", linewidth=0.7)
        axes.annotate(str(order), (x[1], np.sqrt(y.prod())), xytext=(3, -1), color="0.25",
                      textcoords="offset points", va="center", fontsize=10)


def set_h_axis(axes: Axes) -> None:
    axes.set(xscale="log", xlabel="$h$")
    low, high = axes.get_xlim()
    if high < 50 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 5 * low else (1, 2, 3, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(True)


def draw_errors(axes: Axes, curves: list[Curve], norm: str) -> None:
    lines = []
    for curve, look in zip(curves, style.looks(curves)):
        shown = curve.errors[norm] > 0
        if shown.any():
            lines.append((curve.h[shown], curve.errors[norm][shown]))
            axes.loglog(*lines[-1], **look)
    if lines:
        draw_slopes(axes, lines)
        set_h_axis(axes)
    else:
        axes.text(0.5, 0.5, "every error is zero", ha="center", transform=axes.transAxes)
    axes.set_ylabel(NORMS[norm])


def error_figure(curves: list[Curve], norms: list[str]) -> Figure:
    figure, panels = style.panels(len(norms))
    for axes, norm in zip(panels, norms):
        draw_errors(axes, curves, norm)
    style.add_legend(figure)
    return figure


def draw_quantity(axes: Axes, curves: list[Curve], name: str) -> None:
    """Its values, with the band and the extrapolated value of the finest mesh."""
    verdicts = set()
    for curve, look in zip(curves, style.looks(curves)):
        if name not in curve.quantities or not len(curve.h):
            continue
        axes.plot(curve.h, curve.quantities[name]["value"], **look)
        last = {key: values[-1] for key, values in curve.quantities[name].items()}
        verdicts.add(last["convergence"])
        if np.isfinite(last["band"]):
            axes.errorbar(curve.h[-1], last["value"], last["band"], color=look["color"], capsize=3)
        if np.isfinite(last["extrapolated"]):
            axes.axhline(last["extrapolated"], color=look["color"], linestyle=":", linewidth=0.9,
                         label=f"{look['label']}: extrapolated")
    set_h_axis(axes)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.set(ylabel=style.plain(name), title="convergence: " + ", ".join(sorted(verdicts)))


def quantity_figure(curves: list[Curve], names: list[str]) -> Figure:
    figure, panels = style.panels(len(names), 2 if len(names) <= 4 else 3, (3.9, 3.0))
    for axes, name in zip(panels, names):
        draw_quantity(axes, curves, name)
    style.add_legend(figure)
    return figure


def residual_figure(curves: list[Curve]) -> Figure:
    figure, (axes,) = style.panels(1, size=(5.2, 3.7))
    for curve, look in zip(curves, style.looks(curves)):
        axes.plot(curve.residuals, markevery=1 + len(curve.residuals) // 15, **look)
    if any((curve.residuals > 0).any() for curve in curves):
        axes.set_yscale("log", nonpositive="mask")
    axes.set(xlabel="outer iteration", ylabel="residual")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(True)
    style.add_legend(figure)
    return figure
