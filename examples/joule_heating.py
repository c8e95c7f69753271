"""Feeds the Joule heat of a current into a thermal solve: a copper fuse link with a narrow neck.

Its ends are held at 20 C, and its sides are insulated. Then, whatever its shape, the hottest point
is at 20 + sigma V^2 / (8 k), which is 65.9 C here (Kohlrausch's relation).
"""
import numpy as np

import fvpoisson

SIGMA, K, VOLTAGE = 5.8e7, 395, 0.05  # S/m, W/m K, V
THICKNESS = 2e-4  # m

# A strip of 20 x 6 mm, with a neck 2 mm wide.
x, y = np.meshgrid(np.linspace(-0.01, 0.01, 121), np.linspace(-1, 1, 25))
y *= 0.003 - 0.002 * np.exp(-(x / 0.003) ** 2)
index = np.arange(x.size).reshape(x.shape)
corners = [index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]]
ends = {name: np.column_stack([index[:-1, column], index[1:, column]])
        for name, column in (("left", 0), ("right", -1))}
mesh = fvpoisson.Mesh(np.column_stack([x.ravel(), y.ravel()]), np.stack(corners, -1).reshape(-1, 4),
                      boundaries=ends)

electric = fvpoisson.solve(
    {"conductivity": SIGMA, "boundaries": {"left": {"value": VOLTAGE}, "right": {"value": 0}}},
    mesh)
heat = SIGMA * (electric.gradient ** 2).sum(axis=1)  # W/m3 in each cell
thermal = fvpoisson.solve(
    {"conductivity": K, "source": heat, "boundaries": {name: {"value": 20} for name in ends}}, mesh)

print(f"current {electric.inflows['left'] * THICKNESS:.2f} A")
print(f"heat {-sum(thermal.inflows.values()) * THICKNESS:.3f} W")
print(f"hottest {thermal.phi.max():.2f} C")
