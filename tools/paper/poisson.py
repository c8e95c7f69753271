"""Section 6: the gradient schemes inside the Poisson solver."""
from collections.abc import Callable
from pathlib import Path

from fvpoisson.plotting import curves, style
from fvpoisson.plotting.curves import final_order
from fvpoisson.plotting.results import Curve

from . import meshers, published
from .workshop import Workshop, scientific

SCHEMES = "d0,d1,d2,dinf,dx,ls"
FLUXES = "overrelaxed,custom"

# The edges of the square or cube are cut into about this many parts.
DIVISIONS = {2: [8, 16, 32, 64, 128, 256], 3: [5, 8, 12, 18, 27]}


def summary(line: Curve) -> list[str]:
    return [scientific(line.errors["mean"][-1]), f"{final_order(line.h, line.errors['mean']):z.1f}"]


def reproduce_convergence(workshop: Workshop) -> None:
    common = {"case": "unitsquare_tanh", "n": 32, "levels": workshop.levels(5)}
    lines = workshop.study("poisson", mesh="perturbed", grad=SCHEMES, flux=FLUXES, **common)
    (cartesian,) = workshop.study("poisson_cartesian", mesh="cartesian", **common)
    cartesian.tags.update(grad="Cartesian grid", flux="")
    workshop.figure("poisson", curves.error_figure([*lines, cartesian], ["mean", "max"]))
    rows = [[f"`{first.tags['grad']}`", *summary(first), *summary(second)]
            for first, second in zip(lines, lines[len(lines) // 2:])]
    workshop.table("Mean error of the solution on the finest `perturbed` grid, and its order.",
                   ["Gradient", "`overrelaxed`", "order", "`custom`", "order"],
                   [*rows, ["Cartesian grid", *summary(cartesian) * 2]])


def reproduce_cost(workshop: Workshop) -> None:
    n = 32 if workshop.quick else 512
    runs = workshop.report("study", case="unitsquare_tanh", n=n, levels=1, grad=SCHEMES,
                           flux=FLUXES, outer="plain", cell_tol=1e-8, o="cost.h5")["runs"]
    rows = []
    for flux, theirs in published.COST.items():
        pairs = [(run, theirs[run["grad"]]) for run in runs if run["flux"] == flux]
        rows.append([f"`{flux}`", "iterations",
                     *(f"{run['outer_iterations']} ({count})" for run, (count, _) in pairs)])
        rows.append(["", "gradient, % of time", *(
            f"{100 * run['kernels']['gradient'] / run['kernels']['solve']:.1f} ({share})"
            for run, (_, share) in pairs)])
    workshop.table(f"The plain iteration on `perturbed` {n}² (the paper's, on 512²).",
                   ["Flux", "", *(f"`{name}`" for name in SCHEMES.split(","))], rows)


def sine_study(workshop: Workshop, dim: int, label: str, **options: object) -> list[Curve]:
    lines = workshop.study(f"sine_{label.lower()}_{dim}d", **options,
                           case="unitsquare_sin" if dim == 2 else "unitcube_sin")
    for line in lines:
        line.tags = {"grad": line.tags["grad"], "series": label}
    return lines


def make_meshes(workshop: Workshop, mesher: Callable[[Path, int, float], None], dim: int) -> str:
    divisions = DIVISIONS[dim][:workshop.levels(len(DIVISIONS[dim]))]
    names = [f"{mesher.__name__}_{dim}d_{n}.msh" for n in divisions]
    for name, n in zip(names, divisions):
        mesher(workshop.data / name, dim, 1 / n)
    return ",".join(names)


def reproduce_sine(workshop: Workshop) -> None:
    figure, panels = style.panels(2, size=(3.9, 3.8))
    rows = []
    for axes, dim in zip(panels, (2, 3)):
        lines = []
        for label, mesher in (("Gmsh", meshers.gmsh), ("Netgen", meshers.netgen)):
            lines += sine_study(workshop, dim, label, grad="d0,ls",
                                mesh=make_meshes(workshop, mesher, dim))
        for mesh, grad in (("perturbed", "d0,ls"), ("cartesian", "ls")) if dim == 2 else ():
            lines += sine_study(workshop, dim, mesh, grad=grad, mesh=mesh, n=16,
                                levels=workshop.levels(6))
        curves.draw_errors(axes, lines, "mean")
        axes.set_title(f"{dim}D")
        rows += [[f"{line.tags['series']}, {dim}D", f"{line.h[-1] ** -dim:,.0f}",
                  f"`{line.tags['grad']}`", *summary(line)] for line in lines]
    style.add_legend(figure)
    workshop.mesh_figure("triangles", {name: {"mesh": f"{name.lower()}_2d_16.msh"}
                                       for name in ("Netgen", "Gmsh")})
    workshop.figure("sine", figure)
    workshop.table("Mean error of the sine problems on the finest mesh, and its order.",
                   ["Mesh", "Cells", "Gradient", "Mean error", "Order"], rows)
