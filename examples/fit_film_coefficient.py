"""Finds the film coefficient h that explains a measured temperature.

The plate is that of the benchmark NAFEMS T4, where h = 750 gives 18.2538 at the sensor.
"""
import numpy as np
from scipy.optimize import brentq

import fvpoisson

MEASURED = 18.2538

# A grid of 0.6 x 1 m, which is built once and serves every solve.
x, y = np.meshgrid(np.linspace(0, 0.6, 49), np.linspace(0, 1, 81))
index = np.arange(x.size).reshape(x.shape)
corners = [index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]]
mesh = fvpoisson.Mesh(np.column_stack([x.ravel(), y.ravel()]), np.stack(corners, -1).reshape(-1, 4))


def sensor(h: float) -> float:
    case = {"conductivity": 52,
            "boundaries": {"heated": {"where": "y < 1e-9", "value": 100},
                           "cooled": {"where": "x > 0.6 - 1e-9 || y > 1 - 1e-9",
                                      "h": h, "ambient": 0}},
            "probes": {"sensor": [0.6, 0.2]}}
    return fvpoisson.solve(case, mesh=mesh).probes["sensor"]


print(f"h = {brentq(lambda h: sensor(h) - MEASURED, 10, 10_000, rtol=1e-6):.1f} W/m2 K")
