# A furnace wall of firebrick and insulating brick, 0.36 m thick, in SI units and degrees Celsius.
# Both conduct better when hot. The gas radiates to the inside, and the outside loses heat by
# radiation and natural convection. The conductivities are made up, but of the usual size.
parameters: {gas: 1200}
mesh: cartesian
n: 60           # a multiple of 3 puts faces on the joint
scale: 0.36
temperature_unit: C
tables:
  k_fire: [[0, 1.0], [400, 1.15], [800, 1.35], [1400, 1.7]]
regions:
  firebrick: {where: "x < 0.24", conductivity: k_fire(phi)}
  insulation: {where: "x > 0.24", conductivity: 0.12 + 1.6e-4 * phi}
boundaries:
  xmin: {h: 30, ambient: gas, emissivity: 0.8}
  xmax: {h: "1.3 * abs(phi - 25)^(1/3)", ambient: 25, emissivity: 0.9}
  default: insulated
probes:
  joint: [0.24, 0.18]
