"""Problems on the unit square or cube with closed forms, one for each kind of physics."""
import math
from typing import Any

CRACKS = {"hot": {"where": "x < 0.5 && y < 0.5 && (x == 0 || y == 0)", "value": 1},
          "cold": {"where": "x > 0.5 && y > 0.5 && (x == 1 || y == 1)", "value": 0}}
SQUARES = "(x - 0.5) * (y - 0.5) > 0 ? 100 : 1"
STEP = "cos(2 * y) * (cosh(2 * x) + (x > 0.5) * 0.6 * sinh(1) * cosh(2 * x - 1))"
HOT = "(1000 + 300 * cos(3 * y) * exp(3 * x - 3))"


def bratu_peak(load: float) -> float:
    angle = 0.0
    for _ in range(1000):
        angle = math.sqrt(2 * load) * math.cosh(angle / 4)
    return 2 * math.log(math.cosh(angle / 4))


# Each has a case, and true values by JSON path. By Keller's duality, the cracks and the
# checkerboards conduct exactly as the geometric mean of their k.
PROBLEMS: dict[str, tuple[dict[str, Any], dict[str, float]]] = {
    "two cracks": ({"boundaries": CRACKS}, {"boundaries.hot.inflow": 1}),
    "checkerboard": ({"conductivity": SQUARES, "boundaries": {
        "hot": {"where": "x == 0", "value": 1}, "cold": {"where": "x == 1", "value": 0}}},
        {"boundaries.hot.inflow": 10}),
    "floating conductor": (
        {"boundaries": {**CRACKS, "hot": {"where": CRACKS["hot"]["where"], "conductor": 2}},
         "probes": {"on": [0, 0.2], "middle": [0.5, 0.5]}}, {"probes.on": 2, "probes.middle": 1}),
    "periodic": ({"conductivity": "(x - 0.5) * (abs(y - 0.5) - 0.25) > 0 ? 9 : 1",
                  "interfaces": {"across": {"periodic": ["xmin", "xmax"], "jump": 1}}},
                 {"interfaces.across.flow": 3}),
    "contact resistance": (
        {"regions": {"left": {"where": "x < 0.5"}, "right": {"where": "x > 0.5"}},
         "interfaces": {"paste": {"between": ["left", "right"], "resistance": 0.3}},
         "boundaries": {"default": {"value": STEP}}, "probes": {"p": [0.4, 0.3]}},
        {"interfaces.paste.flow": -math.sinh(1) * math.sin(2),
         "probes.p": math.cos(0.6) * math.cosh(0.8)}),
    "axisymmetric": (
        {"axisymmetric": "y", "probes": {"p": [0, 0.2]},
         "boundaries": {side: {"value": "1 / hypot(x, y + 0.2)"}
                        for side in ("xmax", "ymin", "ymax")}},
        {"probes.p": 2.5, "boundaries.ymin.inflow": 2 * math.pi * (1 - 0.2 / math.sqrt(1.04))}),
    "point source": (
        {"points": {"well": {"at": [0.3, 0.4], "power": "2 * pi"}}, "probes": {"p": [0.4, 0.4]},
         "boundaries": {side: {"value": "-log(hypot(x - 0.3, y - 0.4))"}
                        for side in ("xmin", "xmax", "ymin", "ymax")}},
        {"probes.p": math.log(10), "boundaries.xmin.inflow": -math.atan(4 / 3) - math.atan(2)}),
    "probe beside a point source": (
        {"points": {"well": {"at": [0.3, 0.4], "power": "2 * pi"}}, "probes": {"p": [0.301, 0.4]},
         "boundaries": {"default": {"value": "-log(hypot(x - 0.3, y - 0.4))"}}},
        {"probes.p": math.log(1000)}),
    "strong sink": ({"source": "-1e4 * phi", "boundaries": {"xmin": {"value": 1}},
                     "probes": {"p": [0.03, 0.4]}},
                    {"probes.p": math.exp(-3), "boundaries.xmin.inflow": 100}),
    "k of phi": (  # exp(phi) solves the linear problem
        {"conductivity": "exp(phi)", "probes": {"middle": [0.5, 0.5]},
         "boundaries": {**CRACKS, "hot": {**CRACKS["hot"], "value": 3}}},
        {"boundaries.hot.inflow": math.exp(3) - 1,
         "probes.middle": math.log((math.exp(3) + 1) / 2)}),
    "near runaway": (
        {"source": "3.5 * exp(phi)", "probes": {"peak": [0.5, 0.3]},
         "boundaries": {"xmin": {"value": 0}, "xmax": {"value": 0}}},
        {"probes.peak": bratu_peak(3.5)}),
    "radiation": (
        {"temperature_unit": "K", "conductivity": 20, "probes": {"p": [1, 0.3]},
         "boundaries": {"default": {"value": HOT}, "xmax": {
             "emissivity": 1, "surroundings": 0,
             "flux": f"18000 * cos(3 * y) + 5.670374419e-8 * {HOT}^4"}}},
        {"probes.p": 1000 + 300 * math.cos(0.9), "boundaries.xmax.inflow": 6000 * math.sin(3)})}
