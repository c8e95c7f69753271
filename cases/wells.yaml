# Two wells in an aquifer 1 km square, between a river and a lake. phi is the head in metres, and
# k the transmissivity in m^2/s: a permeability that was surveyed along x, times each cell's depth.
# The cells are large, so ask for the answer with: fvpoisson -case wells.yaml -accuracy 0.1%
mesh: cartesian
n: 5
scale: 1000
tables: {permeability: wells.csv}
fields:
  depth: [20, 22, 25, 24, 21,
          19, 23, 28, 26, 22,
          18, 24, 30, 27, 22,
          18, 21, 26, 25, 20,
          16, 18, 22, 21, 19]
conductivity: permeability(x) * depth
points:
  town: {at: [410, 510], power: -0.012}
  farm: {at: [730, 250], power: -0.004}
boundaries:
  xmin: {value: 52}
  xmax: {value: 50}
probes:
  gauge: [500, 500]
