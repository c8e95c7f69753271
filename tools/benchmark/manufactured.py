"""Seeded problems on the unit square or cube whose solutions are known, to try bands on.

Every formula is text that both a case file and NumPy can read. The true flows and means come from
graded Gauss rules on the exact solution.
"""
import itertools
import math
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

AXES = "xyz"
WORDS = {"exp": np.exp, "sin": np.sin, "cos": np.cos, "abs": np.abs, "sign": np.sign,
         "atan2": np.arctan2}


@dataclass
class Solution:
    phi: str
    conductivity: list[list[str]]
    source: str = "0"
    gradient: Optional[list[str]] = None  # without it, every side has its value
    rough_sides: tuple[str, ...] = ()  # whose flows the rules cannot find
    meshes: tuple[str, ...] = ("cartesian", "perturbed", "triangles", "composite")


@dataclass
class Trial:
    family: str
    case: dict[str, Any]
    options: list[object]
    truths: dict[str, float]  # by JSON path


def evaluate(formula: str, points: np.ndarray) -> np.ndarray:
    names = {**WORDS, **dict(zip(AXES, points.T))}
    return eval(formula.replace("^", "**"), names) + np.zeros(len(points))


def scalar(k: str, dim: int) -> list[list[str]]:
    return [[k if i == j else "0" for j in range(dim)] for i in range(dim)]


def linear(factors: np.ndarray) -> str:
    return "(" + " + ".join(f"{a:.17g} * {axis}" for a, axis in zip(factors, AXES)) + ")"


def wave(random: np.random.Generator, dim: int) -> Solution:
    """The real part of exp(w . x), with a tensor k that may vary as exp(c . x)."""
    w = random.uniform(-2, 2, dim) + 1j * random.uniform(-6, 6, dim)
    root = np.eye(dim) + random.choice([0, 0.4]) * random.uniform(-1, 1, (dim, dim))
    tensor = root @ root.T * 10 ** random.uniform(-2, 2)
    tensor = (tensor + tensor.T) / 2
    c = random.choice([0, 2]) * random.uniform(-1, 1, dim)
    varying = f" * exp{linear(c)}" if c.any() else ""
    amplitude = np.exp(1j * random.uniform(0, 2 * math.pi))

    def real_part(a: complex) -> str:
        return (f"exp{linear(w.real)} * ({a.real:.17g} * cos{linear(w.imag)}"
                f" + {-a.imag:.17g} * sin{linear(w.imag)})")

    return Solution(real_part(amplitude), [[f"{k:.17g}{varying}" for k in row] for row in tensor],
                    real_part(-amplitude * ((w + c) @ tensor @ w)) + varying,
                    [real_part(amplitude * each) for each in w])


def peak(random: np.random.Generator, dim: int) -> Solution:
    """A Gaussian that coarse meshes do not resolve."""
    centre, sharpness = random.uniform(0.1, 0.9, dim), random.uniform(0.08, 0.4) ** -2
    arms = [f"({axis} - {at:.17g})" for axis, at in zip(AXES, centre)]
    square = f"{sharpness:.17g} * (" + " + ".join(f"{arm}^2" for arm in arms) + ")"
    phi = f"exp(-{square})"
    return Solution(phi, scalar("1", dim), f"{sharpness:.17g} * ({2 * dim} - 4 * {square}) * {phi}",
                    [f"{-2 * sharpness:.17g} * {arm} * {phi}" for arm in arms])


def crack(random: np.random.Generator, dim: int) -> Solution:
    """r^a sin(a theta) about a point of the lower side, down to the a = 1/2 of a crack's tip."""
    a, tip = random.choice([0.5, 2 / 3]), random.choice([0.5, random.uniform(0.2, 0.8)])
    return Solution(f"((x - {tip:.17g})^2 + y^2)^{a / 2:.17g}"
                    f" * sin({a:.17g} * atan2(abs(y), x - {tip:.17g}))",
                    scalar("1", dim), rough_sides=("ymin",))


def checkerboard(random: np.random.Generator, dim: int) -> Solution:
    """Kellogg's solution at the meeting of four squares, for a contrast of 2 to 1,000."""
    contrast = 10 ** random.uniform(0.3, 3)
    a = 4 / math.pi * math.atan(contrast ** -0.5)
    angle = f"{a:.17g} * ({math.pi / 4:.17g} - atan2(abs(y - 0.5), abs(x - 0.5)))"
    good = "((x - 0.5) * (y - 0.5) > 0)"
    return Solution(f"sign(x - 0.5) * ((x - 0.5)^2 + (y - 0.5)^2)^{a / 2:.17g} * ({good}"
                    f" * cos({angle}) + (1 - {good}) * {contrast ** 0.5:.17g} * sin({angle}))",
                    scalar(f"(1 + {contrast - 1:.17g} * {good})", dim),
                    meshes=("cartesian", "triangles"))


FAMILIES = [wave, peak, wave, crack, checkerboard]


def rule(dim: int) -> tuple[np.ndarray, np.ndarray]:
    """Over the unit cube, with a break at one half."""
    nodes, weights = np.polynomial.legendre.leggauss(12 if dim < 3 else 8)
    n_panels = 16 if dim < 3 else 6
    line = ((np.arange(n_panels)[:, None] + (nodes + 1) / 2) / n_panels).ravel()
    shares = np.tile(weights / (2 * n_panels), n_panels)
    points = np.stack(np.meshgrid(*[line] * dim, indexing="ij"), axis=-1).reshape(-1, dim)
    return points, np.prod(np.meshgrid(*[shares] * dim), axis=0).ravel()


def inflow(solution: Solution, dim: int, axis: int, end: int) -> float:
    points, weights = rule(dim - 1)
    points = np.insert(points, axis, end, axis=1)
    total = 0.0
    for j, k in enumerate(solution.conductivity[axis]):
        step = 1e-5 * np.eye(dim)[j]
        slope = (evaluate(solution.gradient[j], points) if solution.gradient else
                 (evaluate(solution.phi, points + step) - evaluate(solution.phi, points - step))
                 / 2e-5)
        total += weights @ (evaluate(k, points) * slope)
    return float((2 * end - 1) * total)


def condition(solution: Solution, kind: str, axis: int, end: int, h: float) -> dict[str, object]:
    if kind == "value" or not solution.gradient:
        return {"value": solution.phi}
    flux = f"{2 * end - 1} * (" + " + ".join(
        f"{k} * {slope}" for k, slope in zip(solution.conductivity[axis], solution.gradient)) + ")"
    return {"flux": flux} if kind == "flux" else {
        "h": h, "ambient": f"{solution.phi} + {flux} / {h:.17g}"}


def draw(seed: int) -> Trial:
    random = np.random.default_rng(seed)
    family, dim = FAMILIES[seed % len(FAMILIES)], int(random.choice([2, 2, 3]))
    solution = family(random, dim)
    probes = {"inside": random.uniform(0, 1, dim), "other": random.uniform(0, 1, dim)}
    truths = {f"probes.{name}": float(evaluate(solution.phi, at[None])[0])
              for name, at in probes.items()}
    boundaries = {}
    kinds = random.permutation([random.choice(["value", "h"]),
                                *random.choice(["value", "h", "flux"], 2 * dim - 1)])
    for kind, (axis, end) in zip(kinds, itertools.product(range(dim), (0, 1))):
        name = AXES[axis] + ("min", "max")[end]
        boundaries[name] = condition(solution, kind, axis, end, 10 ** random.uniform(-1, 3))
        if "flux" not in boundaries[name] and name not in solution.rough_sides and axis < 2:
            truths[f"boundaries.{name}.inflow"] = inflow(solution, dim, axis, end)
    if solution.gradient:
        points, weights = rule(dim)
        truths["regions.all.mean"] = float(weights @ evaluate(solution.phi, points))

    mesh = random.choice(solution.meshes)
    n = int(random.choice([1, 2, 3, 4, 6, 10, 16] if dim == 2 else [1, 2, 3, 4]))
    n += -n % (4 if mesh == "composite" else 2 if family is checkerboard else 1)
    case = {"conductivity": solution.conductivity, "source": solution.source,
            "regions": {"all": {"where": "x > -1"}}, "boundaries": boundaries,
            "probes": {name: at.tolist() for name, at in probes.items()}}
    return Trial(family.__name__, case,
                 ["-mesh", mesh, "-dim", dim, "-n", n, "-flux", f"hybrid{random.integers(3)}",
                  "-goals", ",".join(path.split(".")[1] for path in truths), "-bands"], truths)
