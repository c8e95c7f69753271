# A square coaxial line. k is the permittivity in pF/m, so the core's inflow is the capacitance in
# pF/m. Bowman's conformal map gives C / eps = 10.234092569, or 190.290613 pF/m.
mesh: square_coax.geo
scale: 0.001
conductivity: 2.1 * 8.8541878128
boundaries:
  core: {value: 1}
  shield: {value: 0}
