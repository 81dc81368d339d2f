"""population against the logistic curve, the moments of a drifting cloud, and conservation."""
import math
import struct
from pathlib import Path

import pytest

MODEL = (Path(__file__).parent / "format-1.txt").read_text()
BREEDING = "species 0.9 0.4 22 9 4 0.001 0\n"
M2_A_KM2 = 1e6


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("population/population.c", "population/model.c", "input/rows.c")


@pytest.fixture(scope="module")
def generator(compile_program):
    return compile_program("population/generate.c")


@pytest.fixture
def simulate(app, write_input):
    """Runs a model, and gives the totals by day and the final densities by column and row."""
    def run(text):
        rows = [row.split() for row in app.output("--map", write_input(text)).splitlines()]
        return ({float(row[1]): float(row[2]) for row in rows if row[0] == "aphids"},
                {(int(row[1]), int(row[2])): float(row[3]) for row in rows if row[0] == "density"})
    return run


def logistic(start, celsius, days):
    """The exact density of the BREEDING species."""
    rate = math.log(0.9 + 0.4 * math.exp(-((celsius - 22) / (9 if celsius < 22 else 4))**2 / 2))
    capacity = rate / 0.001
    return capacity / (1 + (capacity / start - 1) * math.exp(-rate * days))


@pytest.mark.parametrize("celsius", [-5, 14.3, 22, 26.5, 38])
def test_one_cell_converges_to_the_logistic_curve(simulate, celsius):
    def error(steps):
        _, density = simulate(
            f"grid 1 1 1 1 1\n{BREEDING}colony 1 1 5\nperiod 20 {steps} 0 0\n{celsius}\n")
        return abs(density[1, 1] / logistic(5, celsius, 20) - 1)
    assert error(100_000) < 1e-4
    assert error(1000) / error(2000) == pytest.approx(2, rel=0.02)


def test_each_cell_follows_its_zone_through_the_periods(simulate):
    first, second = [[5, 12, 18], [22, 25, 30]], [[20, 28, 0], [9, 16, 23]]
    cells = [(column, row) for column in range(6) for row in range(4)]
    text = "grid 6 4 1 2 2\n" + BREEDING
    text += "".join(f"colony {column + 1} {row + 1} 5\n" for column, row in cells)
    for days, zones in (3, first), (4, second):
        text += f"period {days} 5000 0 0\n" + "".join(f"{a} {b} {c}\n" for a, b, c in zones)
    totals, density = simulate(text)
    assert list(totals) == [3, 7]
    for column, row in cells:
        between = logistic(5, first[row // 2][column // 2], 3)
        expected = logistic(between, second[row // 2][column // 2], 4)
        assert density[column + 1, row + 1] == pytest.approx(expected, rel=1e-3)


def test_aphids_are_conserved_when_growth_is_off(simulate, generator):
    rows = generator.output(3, 4, 2, 1).splitlines()
    rows[2] = "species 1 0 22 9 4 0 25"
    start = sum(float(row.split()[3]) for row in rows if row.startswith("colony"))
    totals, density = simulate("\n".join(rows))
    assert list(totals.values()) == pytest.approx([start * 80**2 * M2_A_KM2] * 730, rel=1e-12)
    assert min(density.values()) > 0


@pytest.mark.parametrize("east, south", [(0, 0), (3, -1), (-2, 4)])
def test_a_cloud_drifts_and_spreads_at_the_given_rates(simulate, east, south):
    days, steps, cell_km, diffusion = 2, 20, 2, 1.5
    _, density = simulate(f"grid 45 45 {cell_km} 45 1\nspecies 1 0 22 9 4 0 {diffusion}\n"
                          f"colony 23 23 1\nperiod {days} {steps} {east} {south}\n15\n")
    for axis, drift in enumerate([east, south]):
        mean, square = (sum(share * ((cell[axis] - 23) * cell_km)**power
                            for cell, share in density.items()) for power in (1, 2))
        upwind_diffusion = abs(drift) * (cell_km - abs(drift) * days / steps) / 2
        assert mean == pytest.approx(drift * days, abs=1e-12)
        assert square - mean**2 == pytest.approx(2 * (diffusion + upwind_diffusion) * days)


def test_the_checksum_covers_every_bit_of_the_map(app, simulate, write_input):
    _, density = simulate(MODEL)
    checksum = 0xcbf29ce484222325
    for byte in struct.pack("<8d", *density.values()):
        checksum = (checksum ^ byte) * 0x100000001b3 % 2**64
    assert app.output(write_input(MODEL)).endswith(f"checksum {checksum:016x}\n")


def test_the_generated_year_is_seeded_and_has_about_600_temperatures(generator):
    text = generator.output(12, 4, 6, 1)
    assert text == generator.output(12, 4, 6, 1) != generator.output(12, 4, 6, 2)
    maps = [row for row in text.splitlines() if not row[0].isalpha()]
    assert 500 < len({float(field) for row in maps for field in row.split()}) < 700


def test_models_as_people_save_them_give_the_same_output(app, write_input, resave):
    clean = app.output(write_input(MODEL))
    assert app.output(write_input(resave(MODEL))) == clean


@pytest.mark.parametrize("old, new, message", [
    (MODEL, "", " the file ends early; expected a 'grid' row"),
    ("format 1", "Aphids in May", "1: expected a 'grid' row, not 'Aphids'; start a title with #"),
    ("format 1", "format 2", "1: this program reads format 1, not 2"),
    ("grid 4", "grid 1025", "2: the number of columns must be a whole number from 1 to 1024"),
    ("grid 4", "grid 5", "2: the side of a zone must divide"),
    ("4 2 10.0 2 2", "1024 1024 10 1 96", "2: the maps would hold more than 100000000"),
    ("2 2\n", "2 3\n", "9: the file ends after 2 of its 3 periods"),
    ("2 2\n", "2 1\n", "8: more rows than the 1 periods"),
    ("0.9", "90", "3: the survival must be from"),
    ("colony 4 2", "colony 4 3", "5: the row must be a whole number from 1 to 2"),
    ("6.0", "96.0", "6: the steps are too long to be stable; this period needs at least 5"),
    ("0.9", "0.00001", "6: the steps are too long to be stable; this period needs at least 6"),
    (" -0.5", "", "7: expected 2 fields"),
    ("24.1", "297.2", "9: a temperature in Celsius must be from -100 to 100"),
    ("24.1 19.7\n", "", "8: the file ends early; expected a row of temperatures"),
    ("0.001 5.0\ncolony 1 1 8.5", "0 5\ncolony 1 1 1e305", " the number of aphids overflows"),
])
def test_a_bad_model_is_refused_with_line_and_cause(app, write_input, old, new, message):
    path = write_input(MODEL.replace(old, new, 1))
    assert app.refusal(path).startswith(f"{path}:{message}")


def test_bad_arguments_are_refused(app, generator):
    assert "usage" in app.refusal()
    assert "usage" in generator.refusal(3)
    assert "ZONE_SIDE must be a whole number from 1 to 8" in generator.refusal(128, 9, 1, 1)


def test_a_full_disk_is_an_error(app, write_input):
    with open("/dev/full", "w") as full:
        result = app.run(write_input(MODEL), stdout=full)
    assert result.returncode == 1 and "cannot write" in result.stderr
