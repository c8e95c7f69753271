# Two wells in an aquifer 1 km square, between a river and a lake. phi is the head in metres, and
# k the transmissivity in m^2/s, which a survey has given along x.
mesh: cartesian
n: 50
scale: 1000
tables: {survey: wells.csv}
conductivity: survey(x)
points:
  town: {at: [410, 510], power: -0.012}
  farm: {at: [730, 250], power: -0.004}
boundaries:
  xmin: {value: 52}
  xmax: {value: 50}
probes:
  gauge: [500, 500]
