# Validation case 2 of ISO 10211 (thermal bridges in building construction): the section of a roof
# with an aluminium profile. The data are as third parties quote them. The standard gives 9.5 W/m,
# and A 7.1, B 0.8, C 7.9, D 6.3, E 0.8, F 16.4, G 16.3, H 16.8 and I 18.3 C, all +- 0.1.
mesh: iso2.geo
scale: 0.001
regions:
  concrete: {conductivity: 1.15}
  wood: {conductivity: 0.12}
  insulation: {conductivity: 0.029}
  aluminium: {conductivity: 230}
boundaries:
  outside: {h: 1 / 0.06, ambient: 0}
  inside: {h: 1 / 0.11, ambient: 20}
probes:
  A: [0, 0.0475]
  B: [0.5, 0.0475]
  C: [0, 0.0415]
  D: [0.015, 0.0415]
  E: [0.5, 0.0415]
  F: [0, 0.0365]
  G: [0.015, 0.0365]
  H: [0, 0]
  I: [0.5, 0]
