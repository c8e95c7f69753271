# A chip on a spreader, with thermal paste between them. The paste is too thin to mesh, so it is a
# resistance. All the power crosses it, and the mean drop there is load * gap / 3 / 1e-4 m^2 = 8 K.
# Try: fvpoisson sweep -case chip_paste.yaml -set gap=25e-6,50e-6,100e-6
mesh: chip_paste.geo
scale: 0.001
parameters: {load: 48, gap: 50e-6}
regions:
  chip: {conductivity: 120, power: load}
  spreader: {conductivity: 390}
interfaces:
  paste: {between: [chip, spreader], resistance: gap / 3}
boundaries:
  cold_plate: {h: 5000, ambient: 30}
probes:
  junction: [0, 0, 0.0038]
