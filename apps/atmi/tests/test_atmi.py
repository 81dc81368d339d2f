"""The thermal model against closed forms and a Fourier series, and its scenario reader."""
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

APP = Path(__file__).resolve().parents[1]
SOURCES = ["atmi.c", "model.c", "scenario.c", "../input/rows.c"]

# The standard package.
D1, K1, A1, H1 = 0.5e-3, 120, 7e-5, 4e4
D2, K2, A2 = 5e-3, 400, 1.16e-4
RESISTANCE, WIDTH = 0.3, 0.07

CORE = "rectangle core -2e-3 -1e-3 4e-3 3e-3 20\n"
SMALL = "sink_resistance 0.05\n" + CORE + "sensor a 0.5e-3 0\nsteady\n"


def compile_c(out, *arguments):
    subprocess.run(["gcc", "-O2", "-Wall", "-Wextra", "-Wshadow", "-Werror", "-o", out, *arguments],
                   cwd=APP, check=True)
    return out


def compile_atmi(out, *flags):
    if subprocess.run("pkg-config --exists gsl", shell=True).returncode:
        pytest.skip("GSL is missing: install libgsl-dev")
    return compile_c(out, *flags, *SOURCES, "-lgsl", "-lgslcblas", "-lm")


@pytest.fixture(scope="module")
def atmi(tmp_path_factory):
    return compile_atmi(tmp_path_factory.mktemp("atmi") / "atmi", "-fopenmp")


@pytest.fixture(scope="module")
def serial_atmi(tmp_path_factory):
    return compile_atmi(tmp_path_factory.mktemp("atmi") / "serial")


@pytest.fixture(scope="module")
def generate(tmp_path_factory):
    program = compile_c(tmp_path_factory.mktemp("atmi") / "generator", "floorplan-generator.c")
    return lambda *arguments: subprocess.check_output([program, *map(str, arguments)], text=True)


@pytest.fixture
def run(atmi, tmp_path):
    def run(text, program=atmi, threads=1):
        (tmp_path / "chip.txt").write_bytes(text.encode())
        return subprocess.run([program, "chip.txt"], cwd=tmp_path, capture_output=True, text=True,
                              env={**os.environ, "OMP_NUM_THREADS": str(threads)}, timeout=60)
    return run


@pytest.fixture
def rises(run):
    def rises(text):
        result = run(text)
        assert result.returncode == 0, result.stderr
        return [float(line.split("\t")[-1]) for line in result.stdout.splitlines()[1:]]
    return rises


def series_rise(rectangles, x, y, s=0.0, modes=1200):
    """The finite sink solved by a cosine series: no Bessel function, triangle or image."""
    w = np.arange(modes) * np.pi / WIDTH
    squared = w[:, None] ** 2 + w[None, :] ** 2 + 1e-12

    def through(below, d, k, a):
        u = np.sqrt(squared + s / a)
        tanh = np.tanh(u * d)
        return (below + tanh / (k * u)) / (1 + k * u * below * tanh)

    def terms(start, length, at):
        mean = np.cos(w * (start + length / 2 + WIDTH / 2)) * np.sinc(w * length / 2 / np.pi)
        return np.where(w == 0, 1, 2) / WIDTH * mean * np.cos(w * (at + WIDTH / 2))

    z = through(through(RESISTANCE * WIDTH**2, D2, K2, A2) + 1 / H1, D1, K1, A1)
    return sum(watts * terms(left, width, x) @ z @ terms(bottom, height, y)
               for left, bottom, width, height, watts in rectangles)


def series_step(rectangles, x, y, t, nodes=12):
    """Inverted on Abate and Valko's fixed Talbot contour, not by Gaver-Stehfest."""
    r = 2 * nodes / (5 * t)
    total = math.exp(r * t) * series_rise(rectangles, x, y, r, 400) / r / 2
    for angle in np.arange(1, nodes) * np.pi / nodes:
        cot = 1 / math.tan(angle)
        s = r * angle * (cot + 1j)
        slope = 1 + 1j * (angle + (angle * cot - 1) * cot)
        total += (np.exp(s * t) * series_rise(rectangles, x, y, s, 400) / s * slope).real
    return total * r / nodes


def test_a_very_large_disk_tends_to_the_resistances_in_series(rises):
    # So good a sink that each of the four terms is at least 8% of the sum.
    radius, density, resistance = 0.06, 1e5, 0.001
    got = rises(f"sink_resistance {resistance}\ndisk {radius} {density * math.pi * radius**2}\n"
                "steady\n")
    expected = density * (D1 / K1 + 1 / H1 + D2 / K2 + resistance * WIDTH**2)
    assert got == pytest.approx([expected], rel=2e-3)


def test_a_long_time_tends_to_the_steady_state(rises):
    early, late, steady = rises(CORE + "sensor a 0 0\nstep 1 1000 2\nsteady\n")
    assert late == pytest.approx(steady, rel=1e-3)
    assert early < 0.9 * steady


@pytest.mark.parametrize("source, area", [(CORE + "sensor a 0 0\n", 12e-6),
                                          ("disk 2e-3 20\n", math.pi * 4e-6)])
def test_a_short_time_tends_to_the_half_space(rises, source, area):
    expected = [2 * 20 / area * math.sqrt(A1 * t / math.pi) / K1 for t in (1e-6, 1e-5, 1e-4)]
    assert rises(source + "step 1e-6 1e-4 3\n") == pytest.approx(expected, rel=1e-3)


def test_two_halves_of_a_rectangle_add_up_to_the_whole(rises):
    rest = ("sensor inside 1e-3 0.3e-3\nsensor seam 0 0\nsensor corner 2e-3 2e-3\n"
            "sensor outside -3e-3 2.5e-3\nstep 0.05 0.05 1\nsteady\n")
    left = rises("rectangle left -2e-3 -1e-3 2e-3 3e-3 10\n" + rest)
    right = rises("rectangle right 0 -1e-3 2e-3 3e-3 10\n" + rest)
    assert list(np.add(left, right)) == pytest.approx(rises(CORE + rest), rel=1e-3)


def test_an_irregular_floorplan_agrees_with_the_fourier_series(rises, generate):
    text = generate(5, 7)
    rows = [line.split() for line in text.splitlines()]
    blocks = [list(map(float, row[2:])) for row in rows if row[0] == "rectangle"]
    expected = [series_rise(blocks, *map(float, row[2:])) for row in rows if row[0] == "sensor"]
    assert len(expected) == 5
    assert rises(text) == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("t", [0.01, 0.3, 10])
def test_a_step_response_agrees_with_the_fourier_series(rises, t):
    expected = series_step([(-2e-3, -1e-3, 4e-3, 3e-3, 20)], 0.5e-3, 0, t)
    got = rises(CORE + f"sensor a 0.5e-3 0\nstep {t} {t} 1\n")
    assert got == pytest.approx([expected], rel=3e-3)


def test_a_trace_is_the_convolution_of_its_power_with_the_step_response(rises):
    # Within 0.1 ms the centre sees a half-space, whose response is known at every lag.
    def step(n):
        return 2 / 12e-6 * math.sqrt(A1 * n * 2e-6 / math.pi) / K1

    watts = (([20] * 7 + [5] * 4) * 5)[:50]
    expected = [sum(watts[m] * (step(n - m + 1) - step(n - m)) for m in range(n + 1))
                for n in range(50)]
    got = rises(CORE + "sensor a 0 0\ntrace 2e-6 50\nphase 7 20\nphase 4 5\n")
    assert got == pytest.approx(expected, rel=5e-3)


def test_each_column_of_a_phase_drives_its_own_source(rises):
    chip = "rectangle a 0 0 1e-3 1e-3 {}\nrectangle b 1e-3 0 2e-3 1e-3 {}\nsensor s 0 0\n"
    trace = rises(chip.format(0, 0) + "trace 1e-3 10\nphase 10 3 8\n")
    assert trace[-1:] == pytest.approx(rises(chip.format(3, 8) + "step 1e-2 1e-2 1\n"), rel=1e-6)


def test_a_sweep_gives_what_each_package_gives_alone(rises):
    alone = [rises(f"{SMALL}copper_thickness {d}\ninterface_conductance {h}\n")[0]
             for d in (3e-3, 6e-3) for h in (1e4, 3e4, 9e4)]
    assert len(set(alone)) == 6
    assert alone == rises(SMALL + "sweep copper_thickness 3e-3 6e-3\n"
                          "sweep interface_conductance 1e4 3e4 9e4\n")


def test_a_grid_puts_sensors_at_the_centres_of_its_cells(rises):
    sensors = "".join(f"sensor s {x}e-3 {y}e-3\n" for y in (0.5, 1.5) for x in (-1, 1, 3))
    assert rises(CORE + "grid -2e-3 0 6e-3 2e-3 3 2\nsteady\n") == pytest.approx(
        rises(CORE + sensors + "steady\n"), rel=1e-6)


@pytest.mark.parametrize("name", ["step", "sweep", "map", "migration", "irregular"])
def test_output_does_not_depend_on_threads_or_openmp(run, serial_atmi, generate, name):
    text = generate(5, 1) if name == "irregular" else (APP / f"inputs/{name}-test.txt").read_text()
    serial = run(text, serial_atmi)
    assert serial.returncode == 0 and serial.stdout.count("\n") > 2
    for threads in (1, 2, 5):
        assert run(text, threads=threads).stdout == serial.stdout


@pytest.mark.parametrize("saved", [
    "\ufeff" + SMALL.replace("\n", "\r\n\r\n"),
    SMALL.replace(" ", ",").replace("rectangle", "Rectangle").replace("steady", "STEADY"),
    "# A title\n" + SMALL.replace(" ", ";").replace(".", ",").rstrip(),
])
def test_a_file_as_people_save_it_gives_the_same_result(rises, saved):
    assert rises(saved) == rises(SMALL)


@pytest.mark.parametrize("text, message", [
    ("", ": no source"),
    (CORE + "steady\n", ": no sensor"),
    (CORE + "sensor a 0 0\n", ": nothing to compute"),
    (CORE + "sensor a 0 0\ntrace 1 5\n", ": the trace has no 'phase' row"),
    ("version 2\n", ":1: this program reads version 1"),
    (SMALL + "rectangel b 0 0 1 1 1\n", ":5: unknown keyword 'rectangel'"),
    (SMALL + "rectangle b 0 0 1e-3 1e-3\n", ":5: expected 7 fields"),
    (SMALL + "rectangle b 0 0 0 1e-3 1\n", ":5: the width must be from"),
    (SMALL + "rectangle b 0 0 1e-3 1e-3 nan\n", ":5: the power must be a finite number"),
    ("rectangle b 0 0 2 2 1\n" + SMALL, ":1: (2, 2) is outside the middle of the sink"),
    (SMALL + "sweep sink_width 0.07 0.005\n", ":2: (-0.002, -0.001) is outside the middle"),
    (SMALL + "silicon_thickness 0.5\n", ":5: silicon_thickness must be from 1e-05 to 0.01 m"),
    (SMALL + "sweep sink_resistance 1 2\n", ":5: sink_resistance is given twice"),
    (SMALL + "sweep colour 1 2\n", ":5: unknown parameter 'colour'"),
    (SMALL + "disk 1 1\n", ":5: a disk must be the only source"),
    (SMALL + "step 2 1 5\n", ":5: the last time must be after the first"),
    (SMALL + "trace 1 5\n", ":5: a trace cannot be combined"),
    (CORE + "trace 1 5\nphase 1 2 3\n", ":3: expected 3 fields"),
    (SMALL + "grid 0 0 1e-3 1e-3 9999 9999\n", ":5: more than the limit of 10000 sensors"),
    (CORE * 1001, ":1001: more than the limit of 1000 sources"),
], ids=lambda value: value[-30:])
def test_bad_input_names_file_line_and_cause(run, text, message):
    result = run(text)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith("chip.txt" + message)


def test_an_integral_that_does_not_converge_is_an_error_and_not_a_number(run):
    result = run("silicon_thickness 1e-5\ndisk 10 1\nsteady\n")
    assert result.returncode == 1
    assert "did not converge" in result.stderr
    assert "centre" not in result.stdout
