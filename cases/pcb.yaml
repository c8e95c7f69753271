# A four-layer circuit board. 1 W enters a 10 x 10 mm copper pad, and both faces of the board lose it
# to still air. Finite elements (DOLFINx, degree 3, graded meshes) give 53.640 C at the pad.
mesh: pcb.geo
scale: 0.001
regions:
  copper: {conductivity: 390}
  fr4: {conductivity: 0.3}
boundaries:
  pad: {flux: 1e4}
  air: {h: 10, ambient: 25}
probes:
  pad: [0, 0, 0.0016]
