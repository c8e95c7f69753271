"""Chooses the figure that some files and options ask for; and the command fvplot."""
import argparse
import contextlib
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any, Optional, Union

import h5py
import matplotlib
from matplotlib.figure import Figure

from ..errors import InputError
from . import charts, curves, fields, options, profiles, results, sections, solids, style
from .quantities import read_field
from .results import Curve

FIELD_OPTIONS = {"field", "time", "smooth"}
USUAL_VIEW = (-60, 25)


def refuse_others(arguments: argparse.Namespace, allowed: set[str], what: str) -> None:
    for name in options.OPTIONS:
        value = getattr(arguments, name)
        if name not in {"o", "title", *allowed} and value is not None and value is not False:
            raise InputError(f"-{name} does not apply to {what}")


def choose_quantities(lines: list[Curve], wanted: list[str]) -> list[str]:
    names = charts.choose(list(dict.fromkeys(name for curve in lines for name in curve.quantities)),
                          wanted, "study")
    if wanted:
        return names
    varied = [name for name in names if any(
        curve.quantities[name]["value"].any() for curve in lines if name in curve.quantities)]
    if len(varied) > charts.MOST_PANELS:
        print(f"fvplot: drawing {charts.MOST_PANELS} of {len(varied)} quantities; "
              "choose others with -quantity", file=sys.stderr)
    return (varied or names)[:charts.MOST_PANELS]


def draw_study(files: list[h5py.File], arguments: argparse.Namespace) -> Figure:
    lines = [curve for file in files for curve in results.read_curves(file)]
    if not any(len(curve.h) for curve in lines):
        raise InputError(f"no run in {files[0].filename} converged; -residuals may show why")
    if n_failed := sum(curve.n_failed for curve in lines):
        print(f"fvplot: leaving out {n_failed} failed run(s)", file=sys.stderr)
    if arguments.quantity or not all(curve.errors for curve in lines):
        refuse_others(arguments, {"quantity"}, "a study's probes and inflows")
        return curves.quantity_figure(lines, choose_quantities(lines, arguments.quantity or []))
    refuse_others(arguments, {"norm"}, "a study, which stores no fields")
    norms = (arguments.norm or "mean,max").split(",")
    for norm in norms:
        if norm not in curves.NORMS:
            raise InputError(f'-norm: "{norm}" is not one of: {", ".join(curves.NORMS)}')
    return curves.error_figure(lines, norms)


def draw_residuals(files: list[h5py.File], arguments: argparse.Namespace) -> Figure:
    refuse_others(arguments, {"residuals"}, "residuals")
    lines = []
    for file in files:
        lines += results.read_curves(file) if results.is_study(file) else [
            results.read_history(file)]
    if not any(len(curve.residuals) for curve in lines):
        raise InputError(f"{files[0].filename} holds no residuals, since nothing was solved")
    return curves.residual_figure([curve for curve in lines if len(curve.residuals)])


def draw_chart(summary: charts.Summary, arguments: argparse.Namespace) -> Figure:
    wanted = arguments.quantity or []
    if "runs" in summary:
        refuse_others(arguments, {"quantity"}, "a sweep")
        return charts.sweep_figure(summary, wanted)
    if arguments.steps:
        refuse_others(arguments, {"quantity", "steps"}, "-steps")
        if "accuracy" not in summary:
            raise InputError("-steps needs the result of a run with -accuracy")
        return charts.steps_figure(summary, wanted)
    refuse_others(arguments, {"quantity", "history"}, "-history")
    if "transient" not in summary:
        raise InputError("-history needs the result of a finished transient run")
    return charts.history_figure(summary, wanted)


def draw_field(file: h5py.File, arguments: argparse.Namespace) -> Figure:
    solved = "solution" in file or "frames" in file
    field = read_field(file, arguments.field or ("phi" if solved else "mesh"), arguments.time)
    smooth = arguments.smooth == "on" if arguments.smooth else field.name == "phi"
    smooth = smooth and field.name != "region"
    edges = arguments.edges and arguments.edges == "on"
    if arguments.line is not None:
        refuse_others(arguments, {"line", *FIELD_OPTIONS}, "-line")
        figure = profiles.profile_figure(file, field, smooth, *arguments.line)
        dim = file["mesh"].attrs["dim"]
        place = " to ".join(f"({', '.join(f'{x:g}' for x in p[:dim])})" for p in arguments.line)
    elif arguments.surface or arguments.cut or arguments.view:
        refuse_others(arguments, {"surface", "cut", "view", "edges", *FIELD_OPTIONS}, "a 3D view")
        if file["mesh"].attrs["dim"] != 3:
            raise InputError(f"-surface, -cut and -view are for 3D, and {file.filename} is 2D")
        figure, place = solids.solid_figure(file, field, smooth, edges,
                                            arguments.view or USUAL_VIEW, arguments.cut)
    else:
        refuse_others(arguments, {"slice", "window", "edges", *FIELD_OPTIONS}, "a flat view")
        section = sections.section(file, arguments.slice)
        figure = fields.field_figure(file, section, field, smooth, edges, arguments.window)
        place = section.place
    title = describe(file, place, field.time) if arguments.title is None else arguments.title
    figure.axes[0].set_title(style.plain(title))
    return figure


def describe(file: h5py.File, place: str, time: Optional[float]) -> str:
    names = [results.text(file["settings"], key) for key in ("case", "grad", "flux")
             if "settings" in file]
    failed = "solution" in file and not file["solution"].attrs.get("converged", True)
    return ", ".join(filter(None, [
        *dict.fromkeys(name for name in names if name != "none"),
        f"{len(file['mesh/cell_volume']):,} cells", place,
        "" if time is None else f"t = {time:g}", "NOT CONVERGED" * failed,
        "UNFINISHED" * (results.text(file, "content") == "unfinished")]))


def subject(file: h5py.File) -> str:
    if results.is_study(file):
        return f"{results.text(file, 'case')}, {results.text(file, 'of')}"
    return results.text(file["settings"], "case")


def entitle(figure: Figure, usual: str, arguments: argparse.Namespace) -> Figure:
    if title := usual if arguments.title is None else arguments.title:
        figure.suptitle(style.plain(title))
    return figure


def draw_files(files: list[h5py.File], arguments: argparse.Namespace) -> Figure:
    if results.text(files[0], "content") == "matrix":
        raise InputError(f"{files[0].filename} holds a matrix, of which there is no figure")
    is_sweep = any(results.text(file, "content") == "sweep" for file in files)
    if arguments.residuals and not is_sweep:
        figure = draw_residuals(files, arguments)
    elif all(map(results.is_study, files)):
        figure = draw_study(files, arguments)
    elif len(files) > 1:
        raise InputError("only studies and residuals can share a figure; give one file at a time")
    elif is_sweep or arguments.history or arguments.steps:
        return draw([results.read_summary(files[0])], arguments)
    else:
        return draw_field(files[0], arguments)
    return entitle(figure, "; ".join(dict.fromkeys(map(subject, files))), arguments)


def draw(sources: list[Any], arguments: argparse.Namespace) -> Figure:
    """Takes HDF5 files, as paths or streams, or one summary."""
    with matplotlib.rc_context(style.SETTINGS), contextlib.ExitStack() as stack:
        if isinstance(summary := sources[0], dict):
            case = summary.get("case") or summary.get("runs", [summary])[0].get("case", "")
            return entitle(draw_chart(summary, arguments), case, arguments)
        return draw_files([stack.enter_context(results.open_file(s)) for s in sources], arguments)


def check_output(path: Path) -> None:
    if path.suffix.lower() not in style.FORMATS:
        raise InputError(f'-o: "{path}" must end in one of: {", ".join(style.FORMATS)}')


def plot(source: Union[Path, IO[bytes], charts.Summary], path: Union[str, "os.PathLike[str]", None],
         keywords: Mapping[str, Any]) -> Figure:
    """The plot() of the package's results."""
    if path is not None:
        check_output(Path(path))
    figure = draw([source], options.parse_keywords(keywords))
    if path is not None:
        style.save(figure, Path(path))
    return figure


def fail(status: int, message: str) -> int:
    print(f"fvplot: {message}", file=sys.stderr)
    return status


def main() -> int:
    arguments = options.parse_command_line(sys.argv[1:])
    first = arguments.files[0]
    output = arguments.o or first.parent / f"{first.stem}.png"
    if output.resolve() in [path.resolve() for path in arguments.files]:
        return fail(2, f"-o: {output} is also an input")
    try:
        check_output(output)
        figure = draw(arguments.files, arguments)
    except InputError as mistake:
        return fail(2, str(mistake))
    except (OSError, LookupError) as fault:
        return fail(2, f"cannot read {', '.join(map(str, arguments.files))}: {fault}")
    try:
        style.save(figure, output)
    except OSError as fault:
        return fail(1, f"cannot write {output}: {fault.strerror}")
    print(output)
    return 0
