"""Section 5.1: the derivative of tanh(x) from a few uneven neighbours. The solver has no 1D meshes,
so the formulas are evaluated here."""
import numpy as np

from fvpoisson.plotting import curves, style
from fvpoisson.plotting.curves import final_order
from fvpoisson.plotting.results import Array, Curve

from .workshop import Workshop

STENCILS = [(0.05, 0.10), (-0.10, 0.05), (-0.10, 0.05, 0.15), (-0.20, -0.10, 0.05, 0.15)]
EXPONENTS = [0, 1, 1.5, 2, 3]
N_LEVELS = 8


def coefficients(dx: Array) -> dict[str, Array]:
    """For each scheme, what multiplies the differences phi(x + dx) - phi(x)."""
    schemes = {f"ls{q}": dx * abs(dx) ** (-2 * q) / sum(abs(dx) ** (2 - 2 * q)) for q in EXPONENTS}

    # Appendix B: rows that cancel the second derivative.
    weights = np.column_stack([np.full(len(dx) - 1, dx[0] ** -2), np.diag(-dx[1:] ** -2)])
    column = weights @ dx
    schemes["non-diagonal"] = column @ weights / (column @ column)

    # The divergence theorem, on a cell as wide as the distance to the nearest neighbour.
    if len(dx) == 2 and dx[0] < 0 < dx[1]:
        schemes["d0"] = 0.5 / dx
        schemes["da"] = 0.5 * np.sign(dx) / abs(dx).min()
    return schemes


def measure(stencil: tuple[float, ...]) -> list[Curve]:
    x = np.linspace(0, 2, 101)
    scales = 0.5 ** np.arange(N_LEVELS)
    errors: dict[str, list[float]] = {}
    for dx in np.outer(scales, stencil):
        differences = np.tanh(x + dx[:, None]) - np.tanh(x)
        for name, row in coefficients(dx).items():
            errors.setdefault(name, []).append(np.mean(abs(row @ differences - np.cosh(x) ** -2)))
    return [Curve(0.05 * scales, {"mean": np.array(values)}, {"grad": name})
            for name, values in errors.items()]


def reproduce(workshop: Workshop) -> None:
    figure, panels = style.panels(len(STENCILS))
    names = list(coefficients(np.array([-1.0, 1.0])))
    rows = []
    for axes, stencil in zip(panels, STENCILS):
        lines, title = measure(stencil), ", ".join(f"{dx:.2f}" for dx in stencil)
        curves.draw_errors(axes, lines, "mean")
        axes.set(title=rf"$\Delta x = \{{{title}\}}$ at $h = 0.05$")
        orders = {line.tags["grad"]: f"{final_order(line.h, line.errors['mean']):z.2f}"
                  for line in lines}
        rows.append([title, *(orders.get(name, "") for name in names)])
    style.add_legend(figure)
    workshop.figure("stencils", figure)
    workshop.table("Orders of the mean error in 1D.", ["Neighbours at", *names], rows)
