"""equake against the plane wave that a fault across a slab sends out, and the laws of energy."""
import itertools
import math
from pathlib import Path

import pytest

SOURCES = [f"equake/{name}.c" for name in
           ("equake", "element", "equations", "matrix", "model", "source")] + ["input/rows.c"]
SAMPLE = (Path(__file__).parent / "format-1.txt").read_text()

DENSITY, P_SPEED, S_SPEED = 2500, 4000, 2000
RISE_S, SLIP_M = 0.2, 0.5
CELL_M, HALF_CELLS, RECEIVER_CELLS = 10, 150, 60
WIDTH_M = 2e7  # so wide that the slab's edges do not matter
WAVES = [pytest.param(0, P_SPEED, id="P"), pytest.param(1, S_SPEED, id="S-along-y"),
         pytest.param(2, S_SPEED, id="S-along-z")]


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program(*SOURCES, flags=["-fopenmp"])


@pytest.fixture(scope="module")
def generator(compile_program):
    return compile_program("equake/generate.c")


@pytest.fixture(scope="module")
def basin(generator):
    return generator.output(4, 400, 30, 1)


def slab(slip_axis, steps, absorbing=False):
    """A slab, two cells wide each way, cut by a fault at x = 0, with a receiver on each side."""
    points = itertools.product(range(-HALF_CELLS, HALF_CELLS + 1), range(3), range(3))
    number = {point: index for index, point in enumerate(points, 1)}
    rows = [f"time 0.001 {steps} 10", f"fault 1 0 0 {RISE_S}",
            f"material {DENSITY} {P_SPEED} {S_SPEED}"]
    rows += [f"node {i * CELL_M} {j * WIDTH_M / 2} {k * WIDTH_M / 2}" for i, j, k in number]
    for cell in itertools.product(range(-HALF_CELLS, HALF_CELLS), range(2), range(2)):
        for order in itertools.permutations(range(3)):
            corners = [tuple(cell[axis] + (axis in order[:moves]) for axis in range(3))
                       for moves in range(4)]
            rows.append("element {} {} {} {} 1".format(*map(number.get, corners)))
            for face in corners[:3], corners[1:]:
                if absorbing and all(abs(corner[0]) == HALF_CELLS for corner in face):
                    rows.append("absorb {} {} {} 1".format(*map(number.get, face)))
    slip = " ".join(str(SLIP_M * (axis == slip_axis)) for axis in range(3))
    rows += [f"slip {index} {slip}" for point, index in number.items() if point[0] == 0]
    rows += [f"receiver {number[side * RECEIVER_CELLS, 1, 1]}" for side in (1, -1)]
    return "\n".join(rows) + "\n"


def table(output, name):
    rows = [row.split() for row in output.splitlines()]
    return [[float(value) for value in row[1:]] for row in rows if row[0] == name]


def without(text, *keywords):
    return "".join(row for row in text.splitlines(True) if not row.startswith(keywords))


def share_of_slip(t):
    phase = 2 * math.pi * min(max(t / RISE_S, 0), 1)
    return (phase - math.sin(phase)) / (2 * math.pi)


def radiated_energy_j(speed):
    """Each side takes density x speed x area x the integral of its velocity squared."""
    return 2 * DENSITY * speed * WIDTH_M**2 * (SLIP_M / 2)**2 * 1.5 / RISE_S


@pytest.mark.parametrize("axis, speed", WAVES)
def test_a_plane_wave_has_the_speed_shape_and_energy_of_theory(app, write_input, axis, speed):
    output = app.output(write_input(slab(axis, steps=520)))  # over before an echo comes back
    records = table(output, "receiver")
    assert len(records) == 2 * 52
    for side, (t, _, *motion) in zip(itertools.cycle((1, -1)), records):
        expected = [0, 0, 0]
        expected[axis] = side * SLIP_M / 2 * share_of_slip(t - RECEIVER_CELLS * CELL_M / speed)
        assert motion == pytest.approx(expected, abs=0.001 * SLIP_M)
    assert table(output, "energy")[-1][1] == pytest.approx(radiated_energy_j(speed), rel=0.002)


@pytest.mark.parametrize("axis, speed", WAVES)
def test_absorbing_faces_let_a_plane_wave_out(app, write_input, axis, speed):
    output = app.output(write_input(slab(axis, steps=1000, absorbing=True)))
    assert abs(table(output, "energy")[-1][1]) < 0.001 * radiated_energy_j(speed)


def test_damping_takes_energy_from_a_wave_at_its_rate(app, write_input):
    output = app.output(write_input(slab(1, steps=600) + "damping 0.2\n"))
    (start, before), *_, (end, after) = table(output, "energy")[25:]
    assert math.log(before / after) / (end - start) == pytest.approx(0.2, rel=0.02)


def test_energy_is_conserved_after_the_source_ends(app, basin, write_input):
    output = app.output(write_input(without(basin, "absorb", "damping")))
    energies = [energy for _, energy in table(output, "energy")]
    assert energies[0] > 0
    assert energies == pytest.approx([energies[0]] * 10, rel=1e-12)


def test_the_basin_only_loses_energy_after_the_source_ends(app, basin, write_input):
    energies = [energy for _, energy in table(app.output(write_input(basin)), "energy")]
    assert len(energies) == 10
    assert all(before > after > 0 for before, after in zip(energies, energies[1:]))


@pytest.mark.parametrize("damping", [0, 20])
def test_slow_slip_parts_two_blocks_about_their_centre_of_mass(app, write_input, damping):
    rows = without(SAMPLE, "time", "fault", "absorb", "slip", "damping")
    rows = rows.replace("node -10.5", "node -31.5")  # three times the mass of the front
    rows += f"time 0.0005 4000 4000\nfault 1 0 0 1\ndamping {damping}\n"
    rows += "".join(f"slip {node} 1 0 0\n" for node in (1, 2, 3))
    (_, _, *motion), = table(app.output(write_input(rows)), "receiver")
    assert motion == pytest.approx([0.75, 0, 0], abs=1e-5)


def test_sin_and_cos_are_called_for_each_node_and_axis(compile_program, basin, write_input):
    counting = compile_program(*SOURCES, "equake/tests/count_calls.c",
                               flags=["-fopenmp", "-Wl,--wrap=sin,--wrap=cos"])
    (sin_calls, cos_calls), = table(counting.output(write_input(basin)), "calls")
    assert cos_calls in (125 * 3 * 30, 125 * 3 * 31)  # the rise ends on a step, within rounding
    assert sin_calls == 2 * cos_calls


def test_generated_meshes_are_seeded_and_fill_their_cube(generator, basin):
    assert basin == generator.output(4, 400, 30, 1) != generator.output(4, 400, 30, 2)
    nodes, volume = table(without(basin, "material"), "node"), 0
    for *corners, _ in table(without(basin, "material"), "element"):
        origin, *others = (nodes[int(corner) - 1] for corner in corners)
        a, b, c = ([x - x0 for x, x0 in zip(other, origin)] for other in others)
        volume += abs(sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3))) / 6
    assert volume == pytest.approx(12000**3, rel=1e-12)
    assert basin.count("absorb") == 5 * 4 * 4 * 2


def test_output_does_not_depend_on_threads(app, basin, compile_program, write_input):
    path = write_input(basin)
    without_openmp = compile_program(*SOURCES).output(path)
    assert [app.output(path, threads=count) for count in (1, 2, 5)] == [without_openmp] * 3


def test_models_as_people_save_them_give_the_same_output(app, write_input, resave):
    clean = app.output(write_input(SAMPLE))
    assert app.output(write_input(resave(SAMPLE))) == clean


@pytest.mark.parametrize("old, new, message", [
    ("format 1", "format 2", "1: this program reads format 1, not 2"),
    ("format 1", "My model", "1: unknown keyword 'My'"),
    ("time 0.0001", "time 0.01", "6: a time step of 0.01 s may be unstable at node 1"),
    ("time 0.0001 20 10", "", "15: the file ends with no 'time' row"),
    ("damping 0.5", "time 1 1 1", "4: 'time' was given on line 2"),
    ("damping 0.5", "damping -1", "4: the damping must not be negative"),
    ("damping 0.5", "receiver 1", "4: the node must be defined above this row"),
    ("fault 1", "fault 0", "3: the fault's normal must not be zero"),
    ("5500 3200", "3200 5500", "5: the P speed must be more than"),
    ("node 0 0 0", "node 0 0", "6: expected 4 fields (node X Y Z)"),
    ("3 5 1", "3 6 1", "12: a node must be a whole number from 1 to 5"),
    ("3 5 1", "3 5 2", "12: the material must be a whole number from 1 to 1"),
    ("3 5 1", "4 5 1", "12: the element is flat"),
    ("absorb 1 2 4", "absorb 1 5 4", "13: the face has no area"),
    ("receiver 4", "node 1 1 1", "15: node 6 is in no element"),
    ("receiver 4", "slip 1 1 1 1", "15: node 1 has a slip already"),
    ("0.01 0", "1e200 0", " the motion is out of range"),
])
def test_a_bad_model_is_refused_with_line_and_cause(app, write_input, old, new, message):
    path = write_input(SAMPLE.replace(old, new, 1))
    assert app.refusal(path).startswith(f"{path}:{message}")


def test_bad_arguments_are_refused(app, generator):
    assert "usage" in app.refusal()
    assert "CELLS_A_SIDE must be a whole number" in generator.refusal(101, 400, 30, 1)
