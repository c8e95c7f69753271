# A 20 W chip under an aluminium heat sink in moving air, in SI units and degrees Celsius.
# Add -mesh heat_sink.geo, or make the mesh first: gmsh -3 heat_sink.geo
mesh: heat_sink.msh
scale: 0.001
regions:
  sink: {conductivity: 200}
  chip: {conductivity: 120, source: 20 / (0.012 * 0.012 * 0.002)}
boundaries:
  fins: {h: 40, ambient: 25}
  board: {h: 400, ambient: 35}
  chip_edges: insulated
probes:
  junction: [0, 0, -0.002]
  fin_tip: [0.019, 0, 0.024]
