# One cell of a square array of square fibres, which fill a quarter of it. With a unit jump across
# the cell, the flow is the effective conductivity: sqrt((1 + 3 k) / (3 + k)) = 1.5442 for k = 10.
mesh: cartesian
n: 32
parameters: {k: 10}
conductivity: 1
regions:
  fibre: {where: "x < 0.5 && y < 0.5", conductivity: k}
interfaces:
  along: {periodic: [xmin, xmax], jump: 1}
  across: {periodic: [ymin, ymax]}
