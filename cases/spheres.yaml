# An eighth of a spherical furnace: three resistances in series, which pass 90.477868 W. The probe is
# in the middle of the insulation, at r = 0.35, where the temperature is 261.714286 C.
mesh: spheres.geo
regions:
  refractory: {conductivity: 1.5}
  insulation: {conductivity: 0.1}
boundaries:
  inner: {value: 600}
  outer: {h: 10, ambient: 20}
  symmetry: insulated
probes:
  mid: [0.1, 0.15, 0.3]
