"""Sections 5.2 to 5.5 and appendix C: the gradient schemes by themselves."""
import math

from fvpoisson.plotting import curves
from fvpoisson.plotting.curves import final_order
from fvpoisson.plotting.results import Curve

from . import published
from .workshop import Workshop, scientific

# The cells per side of the coarsest grid, and the number of grids.
SERIES = {"cartesian": (4, 8), "elliptic": (4, 8), "composite": (4, 8), "perturbed": (8, 7),
          "curved": (8, 7)}

SCHEMES = "d0,d1,d2,dinf,dx,ls0,ls1,ls1.5,ls2"


def study(workshop: Workshop, name: str, mesh: str, **options: object) -> list[Curve]:
    n, levels = SERIES[mesh]
    return workshop.study(name, of="gradient", mesh=mesh, n=n, levels=workshop.levels(levels),
                          **options)


def norms(mesh: str) -> list[str]:
    return ["volume_mean" if mesh == "composite" else "mean", "max"]


def order_row(mesh: str, lines: list[Curve]) -> list[str]:
    by_name = {line.tags["grad"]: line for line in lines}
    row = [f"`{mesh}`"]
    for name, column in published.ORDER_COLUMNS.items():
        line = by_name[name]
        mean, largest = (final_order(line.h, line.errors[norm]) for norm in norms(mesh))
        theirs = published.ORDERS[mesh][column]
        row.append(f"{mean:z.1f}, {largest:z.1f} ({theirs[0]}, {theirs[1]})")
    return row


def reproduce_families(workshop: Workshop) -> None:
    workshop.mesh_figure("grids", {mesh: {"mesh": mesh, "n": n} for mesh, n in
                                   [("elliptic", 16), ("composite", 8), ("perturbed", 16)]})
    rows = []
    for mesh in published.ORDERS:
        lines = study(workshop, mesh, mesh, case="unitsquare_tanh", grad=SCHEMES)
        workshop.figure(mesh, curves.error_figure(lines, norms(mesh)))
        rows.append(order_row(mesh, lines))
    lines = study(workshop, "interface", "composite", case="unitsquare_tanh", grad=SCHEMES,
                  ls_weights="interface")
    workshop.figure("interface", curves.error_figure(lines, norms("composite")))
    workshop.table("Orders of the mean and maximum error of the gradient (the paper's).",
                   ["Grid", *(f"`{name}`" for name in published.ORDER_COLUMNS)], rows)


def exactness_table(workshop: Workshop, mesh: str, field: str, theirs: published.Table) -> None:
    measures = [name for name in ("skewness", "unevenness") if name in theirs]
    lines = study(workshop, f"{mesh}_{field}", mesh, case=f"unitsquare_{field}",
                  grad=",".join(name for name in theirs if name not in measures))
    rows = []
    for r in range(len(lines[0].h)):
        n = SERIES[mesh][0] << r
        quality = workshop.report("mesh", mesh=mesh, n=n)["quality"] if measures else {}
        ours = [quality[name]["mean"] for name in measures]
        ours += [line.errors["mean"][r] for line in lines]
        rows.append([str(n)] + [
            f"{scientific(value)} ({scientific(column[r])})" if column else scientific(value, 0)
            for value, column in zip(ours, theirs.values())])
    workshop.table(f"Mean error of the gradient of the {field} field on `{mesh}` (the paper's).",
                   ["n", *(name if name in measures else f"`{name}`" for name in theirs)], rows)


def reproduce_exactness(workshop: Workshop) -> None:
    exactness_table(workshop, "elliptic", "linear", published.ELLIPTIC_LINEAR)
    exactness_table(workshop, "elliptic", "quadratic", published.ELLIPTIC_QUADRATIC)
    exactness_table(workshop, "perturbed", "linear", published.PERTURBED_LINEAR)


def reproduce_boundary_layer(workshop: Workshop) -> None:
    thickness, slope = 1e-3, 1000  # of the layer, and of the case's field in it
    lines = study(workshop, "boundary_layer", "curved", case="boundary_layer",
                  grad="d0,ls0,ls1,ls1.5,tg")
    workshop.figure("boundary_layer", curves.error_figure(lines, norms("curved")))
    rows = []
    for r in range(len(lines[0].h)):
        n = SERIES["curved"][0] << r
        drop = 1 - math.cos(math.pi / 2 / n)
        rows.append([str(n), f"{drop * n / thickness:.3g}",
                     *(scientific(line.errors["mean"][r] / slope, 1) for line in lines)])
    workshop.table("Mean error of the gradient on `curved`, over its true size.",
                   ["n", "γ/Δy", *(f"`{line.tags['grad']}`" for line in lines)], rows)
