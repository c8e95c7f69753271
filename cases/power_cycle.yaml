# A chip on a copper spreader is switched on for 2 s in every 10, in SI units and degrees Celsius.
# The section is turned about the y axis, so the parts are discs. In the long run the mean flow
# through the cooler is the mean power, 0.2 * load.
parameters: {load: 40}
mesh: cartesian
n: 20
scale: 0.01
axisymmetric: y
regions:
  chip: {where: "x < 0.004 && y > 0.009", conductivity: 130, capacity: 1.65e6,
         power: "load * (mod(t, 10) < 2)"}
  mould: {where: "x > 0.004 && y > 0.009", conductivity: 0.9, capacity: 1.7e6}
  spreader: {where: "y < 0.009", conductivity: 390, capacity: 3.45e6}
boundaries:
  ymin: {h: 8000, ambient: 25}
  default: insulated
probes:
  junction: [0, 0.01]
initial: 25
transient: {end: 30, save: [2, 10, 12, 20, 22, 30], tolerance: 1e-3}
