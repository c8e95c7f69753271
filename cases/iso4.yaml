# Validation case 4 of ISO 10211 (thermal bridges in building construction): an iron bar through
# insulation. The data are as third parties quote them. The standard gives 0.540 W, and 0.805 C at
# the hottest point outside.
mesh: iso4.geo
regions:
  iron: {conductivity: 50}
  insulation: {conductivity: 0.1}
boundaries:
  outside: {h: 10, ambient: 0}
  inside: {h: 10, ambient: 1}
probes:
  bar_end: [0, 0, 0]
