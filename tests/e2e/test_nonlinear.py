"""Steady problems in which k, the source or a condition depends on phi."""
import json
import math

import pytest

from bars import bar, ends, root, solve, words
from support import CASES, order, refusal, report, run

SIGMA = 5.670374419e-8
SQUARE = {"mesh": "perturbed", "n": 12}
FLUXES = ["overrelaxed", "hybrid1"]


def integral(table, end):
    """Of a table that is linear between its rows, from its first row."""
    total = 0
    for (a, at_a), (b, at_b) in zip(table, table[1:]):
        width = min(max(end - a, 0), b - a)
        total += width * (at_a + (at_b - at_a) * width / (b - a) / 2)
    return total


def bratu(strength):
    return {"conductivity": 1, "source": f"{strength} * exp(phi)", "boundaries": ends(0, 0)}


THETA = root(lambda theta: theta - math.sqrt(6) * math.cosh(theta / 4), 0, 4.8)
EXACT = {
    "kirchhoff": {"conductivity": "exp(phi)", "exact": "log(2 + exp(x) * cos(y))",
                  "boundaries": {"default": {"value": "log(2 + exp(x) * cos(y))"}}},
    "fin": {"conductivity": 1, "source": "-4 * phi", "boundaries": ends(1),
            "exact": "cosh(2 * (1 - x)) / cosh(2)"},
    "bratu": {**bratu(3), "exact": f"-2 * log(cosh((x - 0.5) * {THETA} / 2) / cosh({THETA} / 4))"},
}


@pytest.mark.parametrize("flux, least", [("overrelaxed", 1.8), ("cubic", 3.5), ("hybrid0", 1.8),
                                         ("hybrid1", 2.7), ("hybrid2", 3.6)])
@pytest.mark.parametrize("name", EXACT)
def test_a_scheme_keeps_its_order(name, flux, least, tmp_path):
    """Over two doublings, since one alone scatters by half an order with the flux cubic."""
    case = {"mesh": "triangles", "n": 3 if "hybrid" in flux else 6, **EXACT[name]}
    runs = solve(tmp_path, case, "study", "-levels", 3, "-flux", flux)["runs"]
    assert order(runs[0], runs[2]) > least


@pytest.mark.parametrize("unit, zero, flux", [("K", 0, "overrelaxed"), ("C", 273.15, "hybrid1")])
def test_nafems_t2(unit, zero, flux, tmp_path):
    result = solve(tmp_path, {
        "mesh": bar(tmp_path, 5, 0.1), "conductivity": 55.6, "temperature_unit": unit,
        "boundaries": ends(1000 - zero, {"emissivity": 0.98, "surroundings": 300 - zero}, 0.1),
    }, "-flux", flux)
    assert result["boundaries"]["right"]["mean"] + zero == pytest.approx(927.0, abs=0.05)


def test_a_source_linear_in_phi_takes_one_solve_and_holds_an_insulated_body(tmp_path):
    result = solve(tmp_path, {**SQUARE, "conductivity": 1, "source": "2000 * (37 - phi) + 500"})
    assert result["nonlinear_iterations"] == 0 and not result["warnings"]
    assert [result["phi"]["min"], result["phi"]["max"]] == pytest.approx([37.25, 37.25])


@pytest.mark.parametrize("flux", FLUXES)
@pytest.mark.parametrize("held, far", [(3000, 4), (4, 3000), (300, 4)])
def test_a_radiating_plate_needs_no_guess_and_few_iterations(held, far, flux, tmp_path):
    table = [[4, 20], [300, 170], [1000, 120], [3000, 90]]
    result = solve(tmp_path, {
        "mesh": bar(tmp_path, 100, 0.1), "temperature_unit": "K", "tables": {"k": table},
        "conductivity": "k(phi)",
        "boundaries": ends(held, {"emissivity": 0.9, "surroundings": far}, 0.1)}, "-flux", flux)
    face = root(lambda phi: (integral(table, held) - integral(table, phi)) / 0.1
                - 0.9 * SIGMA * (phi ** 4 - far ** 4), 4, 3000)
    assert result["nonlinear_iterations"] <= 10
    assert result["boundaries"]["right"]["mean"] == pytest.approx(face, rel=1e-2)


def test_an_inflow_may_rise_with_phi_if_the_body_sheds_it_faster(tmp_path):
    result = solve(tmp_path, {**SQUARE, "conductivity": 1,
                              "boundaries": ends(0, {"flux": "1 + phi / 2"})})
    assert result["boundaries"]["right"]["mean"] == pytest.approx(2)


def test_conditions_of_phi_add_up_on_one_face(tmp_path):
    side = {"h": "2 + phi / 100", "ambient": 280, "flux": "900 - phi", "surroundings": 100,
            "emissivity": "0.5 + phi / 2000"}
    result = solve(tmp_path, {**SQUARE, "conductivity": 3, "temperature_unit": "K",
                              "boundaries": ends(side)})
    assert result["phi"]["mean"] == pytest.approx(root(
        lambda phi: (2 + phi / 100) * (280 - phi) + 900 - phi
        + (0.5 + phi / 2000) * SIGMA * (100 ** 4 - phi ** 4), 100, 900))


@pytest.mark.parametrize("k, source, peak", [("1 - phi / 10", 35, 10 - math.sqrt(12.5)),
                                             ("exp(phi)", 8000, math.log(1001))])
def test_a_trial_state_where_k_is_negative_or_overflows_is_no_failure(k, source, peak, tmp_path):
    result = solve(tmp_path, {"mesh": bar(tmp_path, 200), "conductivity": k, "source": source,
                              "boundaries": ends(0, 0)}, "-flux", "hybrid1")
    assert result["phi"]["max"] == pytest.approx(peak, rel=2e-2)


@pytest.mark.parametrize("flux", FLUXES)
def test_a_k_that_jumps_with_phi_converges(flux, tmp_path):
    result = solve(tmp_path, {**SQUARE, "conductivity": "phi < 0 ? 2.2 : 0.6",
                              "boundaries": ends(-10, 15)}, "-flux", flux)
    assert result["boundaries"]["right"]["inflow"] == pytest.approx(22 + 9, rel=3e-2)


@pytest.mark.parametrize("case, flux", [
    (bratu(4), "overrelaxed"), (bratu(4), "hybrid1"), (bratu(50), "overrelaxed"),
    ({**bratu(0), "source": "1 + 12 * phi"}, "overrelaxed"),
    ({"conductivity": 1, "boundaries": ends(0, {"flux": "1 + 2 * phi"})}, "hybrid1"),
    ({**bratu(0), "source": 60, "conductivity": "1 - phi / 10"}, "overrelaxed"),
    ({"conductivity": 1, "source": -1000, "temperature_unit": "K",
      "boundaries": ends({"emissivity": 1, "surroundings": 300})}, "overrelaxed")])
def test_no_steady_state_exits_3_and_says_so(case, flux, tmp_path):
    done = run(*words(tmp_path, {"mesh": bar(tmp_path, 20), **case}), "-flux", flux, "-json",
               status=3, cwd=tmp_path)
    assert "steady state" in done.stderr and json.loads(done.stdout)["converged"] is False
    assert not list(tmp_path.glob("*.h5"))


@pytest.mark.parametrize("name, value", [("kirchhoff", math.log(2 + math.exp(0.5) * math.cos(0.4))),
                                         ("bratu", 2 * math.log(math.cosh(THETA / 4)))])
def test_a_band_holds_a_nonlinear_answer(name, value, tmp_path):
    case = {"mesh": "triangles", "n": 4, "probes": {"p": [0.5, 0.4]}, **EXACT[name]}
    result = solve(tmp_path, case, "-accuracy", 1e-5)
    assert abs(result["probes"]["p"] - value) <= result["bands"]["probes"]["p"] < 1e-5


def test_leaving_a_table_is_a_warning(tmp_path):
    result = solve(tmp_path, {**SQUARE, "tables": {"k": [[0, 1], [50, 2]]},
                              "conductivity": "k(phi)", "boundaries": ends(0, 100)})
    assert any('table "k"' in text for text in result["warnings"])


def test_radiation_needs_a_unit(tmp_path):
    case = {**SQUARE, "conductivity": 1, "boundaries": ends(1, {"emissivity": 1, "ambient": 0})}
    assert "temperature_unit" in refusal(*words(tmp_path, case), cwd=tmp_path)


def test_the_furnace_wall_carries_one_flux_through_all_its_layers_on_any_ranks():
    one, three = (report("-case", CASES / "furnace_wall.yaml", ranks=n) for n in (1, 3))
    hot, shell = (one["boundaries"][name]["mean"] for name in ("xmin", "xmax"))
    joint = one["probes"]["joint"]
    fire = [[0, 1.0], [400, 1.15], [800, 1.35], [1400, 1.7]]
    fluxes = [30 * (1200 - hot) + 0.8 * SIGMA * (1473.15 ** 4 - (hot + 273.15) ** 4),
              (integral(fire, hot) - integral(fire, joint)) / 0.24,
              (0.12 * (joint - shell) + 0.8e-4 * (joint ** 2 - shell ** 2)) / 0.12,
              1.3 * (shell - 25) ** (4 / 3) + 0.9 * SIGMA * ((shell + 273.15) ** 4 - 298.15 ** 4)]
    assert fluxes == pytest.approx([one["boundaries"]["xmin"]["inflow"] / 0.36] * 4, rel=1e-2)
    assert three["probes"] == pytest.approx(one["probes"], rel=1e-7) and not one["warnings"]
