"""wavelet against a coder that is written from the filters' taps, and a centroid by quadrature."""
import math
import random
import struct
from pathlib import Path

import pytest

SAMPLE = (Path(__file__).parent / "format-1.bin").read_bytes()
TAPS = [{-2: -1 / 8, -1: 1 / 4, 0: 3 / 4, 1: 1 / 4, 2: -1 / 8}, {-1: -1 / 2, 0: 1, 1: -1 / 2}]


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("wavelet/wavelet.c", "wavelet/pyramid.c")


def analyse(line):
    last = len(line) - 1
    return [sum(tap * line[last - abs(last - abs(i + k))] for k, tap in TAPS[i % 2].items())
            for i in range(len(line))]


def pyramid(rows, levels=4):
    if levels == 0:
        return rows
    rows = [list(row) for row in zip(*map(analyse, zip(*map(analyse, rows))))]
    for row, coarse in zip(rows[::2], pyramid([row[::2] for row in rows[::2]], levels - 1)):
        row[::2] = coarse
    return rows


def coded(width, height, step, spread, levels):
    return b"PYRAMID\1" + struct.pack(f"<2h{2 + len(levels)}i",
                                      width, height, step, spread, *levels)


def pixels(app, path):
    return [int(line) for line in app.output("--pixels", path).splitlines()]


def test_version_1_of_the_format_is_read(app, write_input):
    """Only the coarsest level is set, to 1,000, which stands for 1,000^(4/3)."""
    assert pixels(app, write_input(SAMPLE)) == [10000] * 256


def test_an_image_comes_back_within_the_quantisers_error(app, write_input):
    draw = random.Random(1)
    image = [[draw.randrange(10 ** 6) for _ in range(48)] for _ in range(32)]
    levels = [round(math.copysign(abs(value) ** 0.75, value))
              for row in pyramid(image) for value in row]
    found = pixels(app, write_input(coded(48, 32, 1, 200000, levels)))
    assert found == pytest.approx([value for row in image for value in row], abs=60)


@pytest.mark.parametrize("level", [1, -2, 7])
def test_a_level_becomes_the_centroid_of_its_bin(app, write_input, level):
    low, high = (10000 * (abs(level) + half) ** (4 / 3) for half in (-0.5, 0.5))
    points = [low + (high - low) * (i + 0.5) / 2000 for i in range(2000)]
    centroid = sum(x * math.exp(-x / 9000) for x in points) / sum(
        math.exp(-x / 9000) for x in points)
    found = pixels(app, write_input(coded(16, 16, 10000, 9000, [level] + [0] * 255)))
    assert found == pytest.approx([math.copysign(centroid, level)] * 256, abs=0.51)


def test_the_checksum_follows_the_pixels(app, write_input):
    assert app.output(write_input(SAMPLE)) != app.output(write_input(SAMPLE[:-4] + b"\3\0\0\0"))


def test_about_two_thirds_of_the_generated_levels_repeat(app, compile_program, write_input):
    data = compile_program("wavelet/generate.c", "wavelet/pyramid.c").data(16, 100, 1)
    assert 0.3 < len(set(struct.unpack("<65536i", data[20:]))) / 65536 < 0.4
    found = pixels(app, write_input(data))
    assert 0.1 < min(found) / 2 ** 27 < 0.11 and 0.96 < max(found) / 2 ** 27 < 0.98


@pytest.mark.parametrize("data, message", [
    (coded(24, 16, 1, 1, []), "byte 10: the width must be a multiple of 16"),
    (coded(16, 16400, 1, 1, []), "byte 10: the height must be from 16 to 16384"),
    (coded(16, 16, 0, 1, []), "byte 12: the step must be from 1"),
    (coded(16, 16, 1, 1, [5]), "byte 24: cannot read a level: the file ends"),
])
def test_a_bad_pyramid_is_refused_with_place_and_cause(app, write_input, data, message):
    path = write_input(data)
    assert app.refusal(path).startswith(f"{path}: {message}")
