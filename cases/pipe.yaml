# A steam pipe off centre in its lagging. In closed form, the heat loss is
# 2 pi k dT / acosh((R^2 + r^2 - e^2) / (2 R r)) = 36.557998 W/m.
mesh: pipe.geo
conductivity: 0.04
boundaries:
  pipe: {value: 150}
  jacket: {value: 20}
