"""Charts of a run's summary: histories in time, sweeps, and bands closing on a value."""
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from ..errors import InputError
from . import style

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


def swept_parameters(runs: list[Summary]) -> list[str]:
    """Those that tell the runs apart, the one with the most values first. A parameter that merely
    follows from others comes later in the case, and adds nothing."""
    def count(names: list[str]) -> int:
        return len({tuple(run["parameters"][name] for name in names) for run in runs})

    swept: list[str] = []
    for name in runs[0]["parameters"]:
        if count([*swept, name]) > count(swept):
            swept.append(name)
    return sorted(swept, key=lambda name: -count([name])) or list(runs[0]["parameters"])[:1]


def sweep_figure(summary: Summary, wanted: list[str]) -> Figure:
    """Each result that varies against one parameter, with a line for each value of the others."""
    runs = [run for run in summary["runs"] if run.get("converged") and run.get("parameters")]
    if not runs:
        raise InputError("no run of the sweep converged")
    across, *others = swept_parameters(runs)
    table: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        label = ", ".join(f"{name} = {run['parameters'][name]:g}" for name in others)
        for name, value, band in quantities(run):
            table[name][label].append((run["parameters"][across], value, band))
    names = choose(list(table), wanted, "sweep")
    if not wanted:
        values = {name: [row[1] for rows in table[name].values() for row in rows] for name in names}
        varied = [name for name in names if np.ptp(values[name]) > 1e-8 * max(np.abs(values[name]))]
        names = ([name for name in varied if not name.startswith("phi ")] or varied or names)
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


def steps_figure(summary: Summary, wanted: list[str]) -> Figure:
    """Each goal with its band on each mesh, and the accuracy that they amount to."""
    accuracy = summary["accuracy"]
    cells = [step["cells"] for step in accuracy["steps"]]
    goals = {goal_name(path): g for g, path in enumerate(accuracy["goals"])}
    names = choose(list(goals), wanted, "run")[:len(wanted) + MOST_PANELS - 1]
    figure, panels = style.panels(len(names) + 1, 2 if len(names) < 4 else 3, (3.9, 3.0))
    for axes, name in zip(panels, names):
        value, band = (np.array([step[key][goals[name]] for step in accuracy["steps"]], float)
                       for key in ("values", "bands"))
        axes.fill_between(cells, value - band, value + band, color=style.COLOURS[1], alpha=0.2,
                          linewidth=0)
        axes.errorbar(cells, value, band, color=style.COLOURS[1], marker="o", markersize=3,
                      elinewidth=0.7, capsize=2)
        axes.axhline(value[-1], color="0.3", linestyle=":", linewidth=0.8)
        axes.set(ylabel=style.plain(name), title=with_band(value[-1], band[-1]))
        axes.ticklabel_format(axis="y", useOffset=False)
    panels[-1].semilogy(cells, [step["reached"] for step in accuracy["steps"]], marker="o",
                        markersize=3, color=style.COLOURS[0])
    panels[-1].axhline(accuracy["target"], color="0.3", linestyle="--", linewidth=0.8)
    panels[-1].set(ylabel="accuracy", title=f"target {accuracy['target']:g}"
                   + ("" if accuracy["met"] else ", NOT MET"))
    for axes in panels:
        axes.set(xlabel="cells", xscale="log" if cells[-1] > 20 * cells[0] else "linear")
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.locator_params(axis="x", **({} if cells[-1] > 20 * cells[0] else {"nbins": 5}))
        axes.grid(True)
    return figure


def goal_name(path: str) -> str:
    """Such as "probe tip" for "probes.tip", and "inflow base" for "boundaries.base.inflow"."""
    kind, rest = path.split(".", 1)
    if kind in ("probes", "phi"):
        return f"{kind.rstrip('s')} {rest}"
    return " ".join(rest.rsplit(".", 1)[::-1])


def with_band(value: float, band: float) -> str:
    """To the second digit of the band."""
    if not (0 < band < np.inf and value):
        return f"{value:.6g}"
    digits = int(np.floor(np.log10(abs(value))) - np.floor(np.log10(band))) + 2
    return f"{value:#.{max(digits, 1)}g} \N{PLUS-MINUS SIGN} {band:.2g}"
