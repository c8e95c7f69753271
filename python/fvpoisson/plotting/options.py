"""The options of fvplot, which are also the keywords of plot()."""
import argparse
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from . import curves, sections
from .results import Array

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"


def match(pattern: str, text: str, what: str) -> tuple[Any, ...]:
    if not (found := re.fullmatch(pattern, text.replace(" ", "").lower())):
        raise argparse.ArgumentTypeError(f'"{text}" is not {what}')
    return found.groups()


def parse_plane(text: str) -> sections.Plane:
    axis, position = match(f"([xyz])(?:=({NUMBER}))?", text, "a plane such as z=0.5, or an axis")
    return sections.Plane(sections.AXES.index(axis), float(position) if position else None)


def parse_line(text: str) -> Array:
    point = f"({NUMBER}),({NUMBER})(?:,({NUMBER}))?"
    numbers = match(f"{point}:{point}", text, "two points such as 0,0.5:1,0.5")
    return np.array([float(number or 0) for number in numbers]).reshape(2, 3)


def parse_window(text: str) -> Array:
    point = f"({NUMBER}),({NUMBER})"
    corners = np.array(match(f"{point}:{point}", text, "two corners such as 0,0:0.5,0.2"), float)
    if (corners[:2] == corners[2:]).any():
        raise argparse.ArgumentTypeError(f'"{text}" has no area')
    return corners.reshape(2, 2)


def parse_view(text: str) -> tuple[float, ...]:
    return tuple(map(float, match(f"({NUMBER}),({NUMBER})", text, "two angles such as -60,25")))


def parse_time(text: str) -> float:
    return float(match(f"({NUMBER})", text, "a number")[0])


SWITCH = {"choices": ["on", "off"]}
FLAG = {"action": "store_true"}

OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "o": ("X.png, X.svg or X.pdf [the first file, as .png]", {"type": Path, "metavar": "FILE"}),
    "field": ("phi, error, gradient, heat_flux, region, mesh and others [phi]", {}),
    "slice": ("a plane such as z=0.5, or an axis for its middle [the thinnest]",
              {"type": parse_plane, "metavar": "PLANE"}),
    "window": ("only this rectangle of a flat view, such as 0,0:0.5,0.2",
               {"type": parse_window, "metavar": "P:Q"}),
    "surface": ("a shaded view of a 3D body", FLAG),
    "cut": ("that view, less what is before a plane", {"type": parse_plane, "metavar": "PLANE"}),
    "view": ("that view, from this azimuth and elevation in degrees [-60,25]",
             {"type": parse_view, "metavar": "A,E"}),
    "line": ("the field from one point to another, such as 0,0.5:1,0.5",
             {"type": parse_line, "metavar": "P:Q"}),
    "time": ("the saved frame nearest to this time [the last]",
             {"type": parse_time, "metavar": "T"}),
    "smooth": ("interpolate, with isolines, or colour each cell [on for phi]", SWITCH),
    "edges": ("draw the cells' edges [if they are few, and each is coloured]", SWITCH),
    "history": ("a transient run's probes and inflows against time", FLAG),
    "steps": ("the bands of -accuracy, mesh by mesh", FLAG),
    "norm": (f"a study's panels, of {', '.join(curves.NORMS)} [mean,max]", {"metavar": "N[,N]"}),
    "quantity": ("a probe, boundary or mean to chart; may be repeated",
                 {"action": "append", "metavar": "NAME"}),
    "residuals": ("draw residual histories", FLAG),
    "title": ("the title; '' for none", {}),
}


def parser() -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(
        prog="fvplot", add_help=False, allow_abbrev=False,
        description="Draws the HDF5 files of fvpoisson: the field or the history of a solve, a "
                    "study, a sweep, or a mesh.")
    for name, (summary, settings) in OPTIONS.items():
        made.add_argument(f"-{name}", help=summary, **settings)
        made.add_argument(f"--{name}", help=argparse.SUPPRESS, **settings)
    made.add_argument("-h", "-help", "--help", action="help", help="print this text")
    return made


def parse_command_line(words: Sequence[str]) -> argparse.Namespace:
    joined: list[str] = []
    for word in words:  # argparse takes a value such as -1,0:1,0 for an option
        if joined and re.fullmatch("--?(line|window|view|time)", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    made = parser()
    made.add_argument("files", nargs="+", type=Path, metavar="FILE.h5",
                      help="several studies, or residuals, share one figure")
    return made.parse_intermixed_args(joined)


def parse_keywords(keywords: Mapping[str, Any]) -> argparse.Namespace:
    """Takes True for "on", and sequences for lists and points."""
    def text(value: Any) -> str:
        if isinstance(value, str) or not np.iterable(value):
            return str(value)
        return ("," if all(map(np.isscalar, value)) else ":").join(map(text, value))

    options = parser().parse_args([])
    for name, value in keywords.items():
        if name not in OPTIONS or name == "o":
            raise InputError(f'plot() has no option "{name}"; it has: {", ".join([*OPTIONS][1:])}')
        settings = OPTIONS[name][1]
        if settings is SWITCH and value not in ("on", "off", None):
            value = "on" if value else "off"
        elif name == "quantity" and isinstance(value, str):
            value = [value]
        elif "action" not in settings and value is not None:
            try:
                value = settings.get("type", str)(text(value))
            except argparse.ArgumentTypeError as mistake:
                raise InputError(f"{name}: {mistake}") from None
        setattr(options, name, value)
    return options
