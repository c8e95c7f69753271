"""What all figures share: type, colours, legends and saving."""
import io
import math
import os
import re
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .results import Curve

FORMATS = (".png", ".svg", ".pdf")

# The palette of Okabe and Ito, which colour-blind readers can tell apart, and three more.
COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255",
           "#999933", "#777777"]
MARKERS = "os^vD<>ph*X"
DASHES = ["-", "--", "-.", ":"]

SETTINGS: Any = {
    "font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 11,
    "axes.titlesize": 11, "figure.titlesize": 12, "axes.linewidth": 0.7, "lines.linewidth": 1.2,
    "lines.markersize": 5, "grid.color": "0.9", "grid.linewidth": 0.6, "legend.frameon": False,
    "legend.fontsize": 10, "legend.handlelength": 2.8, "savefig.dpi": 200, "pdf.fonttype": 42,
}

# Its lightness rises steadily, so it can be read in grey.
COLOUR_MAP = "viridis"


class Picture(Figure):
    """A figure that keeps this style when it is saved, and shows itself in a notebook."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(SETTINGS):
            super().savefig(*arguments, **{"bbox_inches": "tight", **options})

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png", dpi=110)
        return image.getvalue()


def plain(name: str) -> str:
    """A name of the user's, kept from being read as mathematics, and with only what XML allows."""
    name = re.sub("[\0-\t\v-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "?", name)
    return name.replace("$", r"\$")


def panels(count: int, columns: int = 2, size: tuple[float, float] = (3.9, 3.5)
           ) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Picture(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def looks(curves: list[Curve]) -> list[dict[str, Any]]:
    """Each curve's label and line. The first tag that varies sets the colour, the rest dashes."""
    keys: list[str] = []
    for key in curves[0].tags:
        with_key = {tuple(curve.tags[k] for k in [*keys, key]) for curve in curves}
        if len(with_key) > len({tuple(curve.tags[k] for k in keys) for curve in curves}):
            keys.append(key)
    if "grad" in keys and len({curve.tags.get("flux") for curve in curves}) > 1:
        keys = list(dict.fromkeys(["grad", "flux", *keys]))
    names = [[curve.tags[key] for key in keys or list(curve.tags)[:2]] for curve in curves]
    firsts = list(dict.fromkeys(name[0] for name in names))
    rests = list(dict.fromkeys(tuple(name[1:]) for name in names))
    return [{"label": plain(", ".join(filter(None, name))),
             "color": COLOURS[firsts.index(name[0]) % len(COLOURS)],
             "marker": MARKERS[firsts.index(name[0]) % len(MARKERS)], "markerfacecolor": "none",
             "linestyle": DASHES[rests.index(tuple(name[1:])) % len(DASHES)]} for name in names]


def look(index: int, label: str) -> dict[str, Any]:
    """The line of the index-th of several, which its dashes tell apart in grey."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)],
            "label": plain(label)}


def is_labelled(line: Line2D) -> bool:
    return not re.fullmatch(r"_child\d+|_nolegend_", str(line.get_label()))


def add_legend(figure: Figure) -> None:
    """One legend for all panels, to their right."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        entries.update({line.get_label(): line for line in axes.lines if is_labelled(line)})
    if not entries:
        return
    # matplotlib leaves out a label that starts with an underscore, unless it is set afterwards.
    legend = figure.legend(entries.values(), [" "] * len(entries), loc="center left",
                           bbox_to_anchor=(1, 0.5), ncol=1 + len(entries) // 17)
    for text, label in zip(legend.get_texts(), entries):
        text.set_text(label)


def save(figure: Figure, path: Path) -> None:
    """Replaces the file only once the new one is whole."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        figure.savefig(temporary, format=path.suffix[1:].lower())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
