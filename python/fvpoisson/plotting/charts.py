"""Charts of a run's summary: histories in time, sweeps, and bands closing on a value."""
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError
from . import style
from .results import Array

Summary = dict[str, Any]

MOST_PANELS = 9


def choose(names: list[str], wanted: list[str], what: str) -> list[str]:
    """Names are such as "probe tip", and may be asked for without their first word."""
    for name in wanted:
        if not any(name in (full, full.split(" ", 1)[-1]) for full in names):
            raise InputError(f'-quantity: the {what} has no "{name}"; '
                             f'it has: {", ".join(names) or "none"}')
    return [full for full in names if not wanted or {full, full.split(" ", 1)[-1]} & set(wanted)]


def history_figure(summary: Summary, wanted: list[str]) -> Figure:
    """Values above and inflows below, against time."""
    record = summary["transient"]
    lines = {**{f"probe {name}": row for name, row in record.get("probes", {}).items()},
             "phi mean": record["mean"],
             **{f"inflow {name}": row for name, row in record.get("inflows", {}).items()}}
    names = choose(list(lines), wanted, "history")
    flows = [name for name in names if name.startswith("inflow ")]
    groups = {r"$\phi$": [name for name in names if name not in flows],
              "inflow": [name for name in flows if wanted or any(lines[name])]}
    groups = {label: group for label, group in groups.items() if group}
    figure, panels = style.panels(len(groups), 1, (5.6, 3.7 if len(groups) == 1 else 2.6))
    for axes, (label, group) in zip(panels, groups.items()):
        for name in group:
            axes.plot(record["time"], lines[name], **style.look(names.index(name), name))
        axes.set(ylabel=label)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.margins(x=0)
        axes.grid(True)
    panels[-1].set_xlabel("$t$")
    figure.align_ylabels()
    style.add_legend(figure)
    return figure


def quantities(run: Summary) -> Iterator[tuple[str, float, float]]:
    """The name, value and band of each result of a solve; the band is 0 if there is none."""
    bands = run.get("bands", {})
    for name, value in run.get("probes", {}).items():
        yield f"probe {name}", value, bands.get("probes", {}).get(name, 0)
    for kind, key in (("boundaries", "inflow"), ("regions", "inflow"), ("interfaces", "flow")):
        for name, entry in run.get(kind, {}).items():
            if key in entry:
                yield f"{key} {name}", entry[key], bands.get(kind, {}).get(name, {}).get(key, 0)
    for key in ("mean", "max", "min"):
        yield f"phi {key}", run["phi"][key], bands.get("phi", {}).get(key, 0)


def sweep_figure(summary: Summary, wanted: list[str]) -> Figure:
    """Each result against the parameter with the most values; the others make the lines."""
    runs = [run for run in summary["runs"] if run.get("converged") and run.get("parameters")]
    if not runs:
        raise InputError("no run of the sweep converged")
    across, *others = sorted(summary["swept"] or runs[0]["parameters"],
                             key=lambda name: -len({run["parameters"][name] for run in runs}))
    table: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        label = ", ".join(f"{name} = {run['parameters'][name]:g}" for name in others)
        for name, value, band in quantities(run):
            table[name][label].append((run["parameters"][across], value, band))
    names = choose(list(table), wanted, "sweep")
    if not wanted:
        values = {name: [row[1] for rows in table[name].values() for row in rows] for name in names}
        varied = [name for name in names if np.ptp(values[name]) > 1e-8 * max(np.abs(values[name]))]
        given = [f"inflow {name}" for name, entry in runs[0].get("boundaries", {}).items()
                 if entry.get("condition") == "flux"]
        names = [name for name in varied
                 if not name.startswith("phi ") and name not in given] or varied or names
    names = names[:len(wanted) + MOST_PANELS]
    figure, panels = style.panels(len(names), 2 if len(names) <= 4 else 3, (3.9, 3.0))
    for axes, name in zip(panels, names):
        for index, (label, rows) in enumerate(table[name].items()):
            x, y, band = np.array(sorted(rows), float).T
            look = style.look(index, label or "_nolegend_")
            axes.plot(x, y, marker=style.MARKERS[index % len(style.MARKERS)], mfc="none", **look)
            axes.vlines(x, y - band, y + band, color=look["color"])
        axes.set(xlabel=style.plain(across), ylabel=style.plain(name),
                 xscale="log" if x[0] > 0 and x[-1] > 30 * x[0] else "linear")
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.grid(True)
    style.add_legend(figure)
    return figure


def finite(numbers: list[Any]) -> Array:
    """With NaN, which is not drawn, for what is missing or infinite."""
    return np.nan_to_num(np.array(numbers, float), nan=np.nan, posinf=np.nan)


def steps_figure(summary: Summary, wanted: list[str]) -> Figure:
    """Each goal with its band on each mesh, and the accuracy that they amount to."""
    accuracy = summary["accuracy"]
    cells = [int(step["cells"]) for step in accuracy["steps"]]
    goals = {goal_name(path): path for path in accuracy["steps"][-1] if "." in path}
    names = choose(list(goals), wanted, "run")[:len(wanted) + MOST_PANELS - 1]
    figure, panels = style.panels(len(names) + 1, 2 if len(names) < 4 else 3, (3.9, 3.0))
    for axes, name in zip(panels, names):
        value, band = (finite([step.get(goals[name], {}).get(key) for step in accuracy["steps"]])
                       for key in ("value", "band"))
        axes.fill_between(cells, value - band, value + band, color=style.COLOURS[1], alpha=0.2,
                          linewidth=0)
        axes.errorbar(cells, value, band, color=style.COLOURS[1], marker="o", markersize=3,
                      elinewidth=0.7, capsize=2)
        axes.axhline(value[-1], color="0.3", linestyle=":", linewidth=0.8)
        axes.set(ylabel=style.plain(name), title=with_band(value[-1], band[-1]))
        axes.ticklabel_format(axis="y", useOffset=False)
    panels[-1].plot(cells, finite([step["reached"] for step in accuracy["steps"]]),
                    marker="o", markersize=3, color=style.COLOURS[0])
    panels[-1].axhline(accuracy["target"], color="0.3", linestyle="--", linewidth=0.8)
    panels[-1].set(yscale="log", ylabel="accuracy",
                   title=f"target {accuracy['target']:g}" + ", NOT MET" * (not accuracy["met"]))
    ticks = [cells[0]]
    for count in cells:  # some of the meshes, with room for their labels
        ticks += [count] * (count > ticks[-1] * (cells[-1] / cells[0]) ** 0.22)
    for axes in panels:
        axes.set(xlabel="cells", xscale="log")
        axes.set_xticks(ticks, [f"{count:,}" for count in ticks])
        axes.set_xticks([], minor=True)
        axes.grid(True)
    return figure


def goal_name(path: str) -> str:
    """Such as "probe tip" for "probes.tip", and "inflow base" for "boundaries.base.inflow"."""
    kind, rest = path.split(".", 1)
    if kind in ("probes", "phi"):
        return f"{kind.rstrip('s')} {rest}"
    return " ".join(rest.rsplit(".", 1)[::-1])


def with_band(value: float, band: float) -> str:
    """To the second digit of the band, which is rounded up."""
    if np.isnan(band):
        return "no finite band"
    if not (band and value):
        return f"{value:.6g}"
    unit = 10 ** (np.floor(np.log10(band)) - 1)
    band = np.ceil(band / unit - 1e-9) * unit
    digits = int(np.floor(np.log10(abs(value))) - np.floor(np.log10(band))) + 2
    text = f"{value:#.{max(digits, 1)}g} \N{PLUS-MINUS SIGN} {band:.2g}"
    return text.replace("-", "\N{MINUS SIGN}")
