# Seepage under a dam. phi is the head in metres, and an inflow is in m^3/s per metre of dam.
# A conformal map gives the flow k H K(1 - m) / (2 K(m)), where K is the elliptic integral and
# m = 1 - (cos(pi / 4) / cosh(0.3 pi))^2 for this pile and base. That is 3.0499e-5.
mesh: dam.geo
conductivity: 1e-5
boundaries:
  reservoir: {value: 8}
  river: {value: 0}
  base: insulated
  pile: insulated
