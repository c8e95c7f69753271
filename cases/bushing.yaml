# A high-voltage bushing. Two floating foils share the voltage between the rod and the flange.
# k is the permittivity, so an inflow is a charge, here of the upper half.
# Try: fvpoisson matrix -case bushing.yaml -terminals rod,flange,tank -flux hybrid
mesh: bushing.geo
scale: 0.001
axisymmetric: y
parameters: {eps0: 8.8541878e-12, voltage: 100e3}
regions:
  paper: {conductivity: 3.5 * eps0}
  oil: {conductivity: 2.2 * eps0}
boundaries:
  rod: {value: voltage}
  inner_foil: {conductor: 0}
  outer_foil: {conductor: 0}
  flange: {value: 0}
  tank: {value: 0}
