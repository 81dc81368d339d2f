"""weather against conservation laws, and against answers worked out in double precision."""
import math
from collections import namedtuple
from pathlib import Path

import pytest

SAMPLE = (Path(__file__).parent / "format-1.txt").read_text()
GRAVITY, R_AIR, R_VAPOUR, CP, VAPORISATION, FUSION = 9.81, 287.04, 461.5, 1005, 2.501e6, 3.34e5
Layer = namedtuple("Layer", "height kelvin vapour cloud rain snow")


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("weather/weather.c", "weather/column.c", "weather/microphysics.c",
                           "input/rows.c")


@pytest.fixture(scope="module")
def generator(compile_program):
    return compile_program("weather/generate.c")


@pytest.fixture
def simulate(app, write_input):
    def run(text):
        rows = [row.split() for row in app.output(write_input(text)).splitlines()]
        return ([Layer(*map(float, row[1:])) for row in rows if row[0] == "layer"],
                {row[0]: float(row[1]) for row in rows if row[0] != "layer"})
    return run


def column(layers, steps, step=1, ascent=0, depth=20):
    """Layers of (kelvin, vapour, cloud, rain, snow), each `depth` hPa deep, from 1000 hPa up."""
    rows = "".join(f"layer {1000 - depth * k} {' '.join(map(str, layer))}\n"
                   for k, layer in enumerate(layers, 1))
    return f"format 1\nstep {step}\ndroplets 100\nground 1000\n{rows}lift {steps} {ascent}\n"


def saturation(kelvin, hpa, ice=False):
    """In g/kg, by Buck's (1981) fits, which the app does not use."""
    celsius = kelvin - 273.15
    vapour_hpa = (6.1115 * math.exp(22.452 * celsius / (272.55 + celsius)) if ice else
                  6.1121 * math.exp(17.502 * celsius / (240.97 + celsius)))
    return 1000 * R_AIR / R_VAPOUR * vapour_hpa / (hpa - vapour_hpa)


def test_water_is_conserved_through_a_storm(simulate, generator):
    text = generator.output(30, 120, 4, 1)
    layers, budget = simulate(text)
    kg_m2_per_g_kg = 2500 / GRAVITY / 1000
    initial = kg_m2_per_g_kg * sum(
        float(row.split()[3]) for row in text.splitlines() if row.startswith("layer"))
    final = kg_m2_per_g_kg * sum(sum(layer[2:]) for layer in layers)
    assert (budget["initial"], budget["final"]) == pytest.approx((initial, final), rel=1e-6)
    assert initial + budget["inflow"] == pytest.approx(
        final + budget["outflow"] + budget["rain"] + budget["snow"], rel=1e-5)
    assert budget["rain"] > 10 and max(layer.snow for layer in layers) > 0.1
    assert min(min(layer) for layer in layers) >= 0


@pytest.mark.parametrize("start", [(258, 1.5, 2, 1, 1), (278, 3, 1, 1, 2)])
def test_every_change_of_phase_pays_its_latent_heat(simulate, start):
    [end], budget = simulate(column([start], steps=100, depth=200))
    fallen_snow = budget["snow"] / (20000 / GRAVITY) * 1000
    heat = VAPORISATION * (start[1] - end.vapour) + FUSION * (end.snow + fallen_snow - start[4])
    assert abs(end.kelvin - start[0]) > 0.5
    assert end.kelvin - start[0] == pytest.approx(heat / 1000 / CP, abs=2e-3)


def test_dry_air_cools_at_the_adiabatic_rate(simulate):
    layers, _ = simulate(column([(290, 0, 0, 0, 0)] * 20, steps=400, step=10, ascent=50))
    middles = [(low.height + high.height) / 2 for low, high in zip(layers, layers[1:])]
    lapse = (layers[1].kelvin - layers[-1].kelvin) / (middles[-1] - middles[0])
    assert lapse == pytest.approx(GRAVITY / CP, rel=1e-3)


def test_saturated_air_follows_the_moist_adiabat(simulate):
    start = (295, saturation(295, 995), 0, 0, 0)
    layers, _ = simulate(column([start] * 30, steps=3000, step=2, ascent=20, depth=10))
    kelvin = 295
    for hpa in range(995, 705, -1):
        latent = VAPORISATION * saturation(kelvin, hpa) / 1000
        kelvin -= (R_AIR * kelvin + latent) / hpa / (
            CP + VAPORISATION * latent / (R_VAPOUR * kelvin**2))
    assert layers[-1].kelvin == pytest.approx(kelvin, abs=0.3)


def test_snow_dries_the_air_to_saturation_over_ice(simulate):
    start = (250, saturation(250, 900), 0, 0, 3)
    [end], budget = simulate(column([start], steps=400, step=5, depth=200))
    assert end.vapour == pytest.approx(saturation(end.kelvin, 900, ice=True), rel=0.01)
    assert budget["snow"] > 1 and budget["rain"] == 0


def test_rain_and_snow_fall_at_their_usual_speeds(simulate):
    _, budget = simulate(column([(273, saturation(273, 990), 0, 1, 1)], steps=1))
    kg_m3 = 99000 / (R_AIR * 273) / 1000
    assert 5 < budget["rain"] / kg_m3 < 6.5
    assert 1 < budget["snow"] / kg_m3 < 1.6


def test_cloud_turns_to_rain_at_the_published_rate(simulate):
    [end], _ = simulate(column([(285, saturation(285, 990), 1, 0, 0)], steps=1))
    assert end.rain / 1000 == pytest.approx(1350 * 1e-3**2.47 * 100**-1.79, rel=1e-4)


def test_generated_columns_are_seeded(generator):
    first, again, other = (generator.output(5, 5, 4, seed) for seed in (1, 1, 2))
    assert first == again != other


def test_columns_as_people_save_them_give_the_same_output(app, write_input, resave):
    clean = app.output(write_input(SAMPLE))
    assert app.output(write_input(resave(SAMPLE))) == clean


BAD_COLUMNS = [
    (SAMPLE, "", " expected 'format 1'"),
    ("format 1", "format 2", "1: this program reads version 1"),
    ("step 2.5\n", "", "2: expected 'step SECONDS'"),
    ("2.5", "600", "2: the step in seconds must be from 0.01 to 30"),
    ("288.5", "15.3", "5: the temperature in kelvin must be from 150 to 330"),
    ("11.5", "-1", "5: the vapour in g/kg must be from 0 to 50"),
    ("700", "950", "6: layers go upwards"),
    (" 0.4", "", "6: expected 7 fields"),
    ("lift", "sink", "7: expected 'layer' or 'lift', not 'sink'"),
    ("lift 20 5.5\n", "", "6: the file has no 'lift' row"),
    ("lift 20 5.5", "layer 60 220 0 0 0 0\nlayer 50 220 0 0 0 0\nlift 999 400",
     "9: the air leaves the model's range"),
    ("lift 20 5.5\n", "lift 1 0\n" * 100001, "100007: more than 100000 lift rows"),
    (SAMPLE, column([(280, 0, 0, 0, 0)] * 2001, 1, depth=0.25), "2005: more than 2000 layers"),
]


@pytest.mark.parametrize("old, new, message", BAD_COLUMNS, ids=[bad[2] for bad in BAD_COLUMNS])
def test_a_bad_column_is_refused_with_line_and_cause(app, write_input, old, new, message):
    path = write_input(SAMPLE.replace(old, new, 1))
    assert app.refusal(path).startswith(f"{path}:{message}")


def test_bad_arguments_are_refused(app, generator):
    assert "usage" in app.refusal()
    assert "usage" in generator.refusal(10)
    assert "LAYERS must be a whole number" in generator.refusal(0, 10, 10, 1)


def test_a_full_disk_is_an_error(app, write_input):
    with open("/dev/full", "w") as full:
        result = app.run(write_input(SAMPLE), stdout=full)
    assert result.returncode == 1 and "cannot write" in result.stderr
