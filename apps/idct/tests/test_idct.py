"""idct against the transform's definition, within the bounds of IEEE 1180."""
import math
import random
import struct
from pathlib import Path

import pytest

SAMPLE = (Path(__file__).parent / "format-1.bin").read_bytes()
HEADING_BYTES = 77


def wave(frequency, position):
    return math.cos((2 * position + 1) * frequency * math.pi / 16) / (2 if frequency else 8 ** 0.5)


# By pixel, then coefficient: the double sum, where the app makes two passes.
BASIS = [[wave(place // 8, pixel // 8) * wave(place % 8, pixel % 8) for place in range(64)]
         for pixel in range(64)]


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("idct/idct.c", "idct/transform.c")


def product(matrix, vector):
    return [round(sum(a * b for a, b in zip(row, vector))) for row in matrix]


def test_version_1_of_the_format_is_read(app, write_input):
    """Two flat blocks side by side. The second has a mean of 5 steps of 16, over 8."""
    assert app.data(write_input(SAMPLE)) == b"P5\n16 8\n255\n" + bytes([128] * 8 + [138] * 8) * 8


@pytest.mark.parametrize("peak", [5, 127, 300])
def test_random_blocks_are_within_the_bounds_of_ieee_1180(app, write_input, peak):
    """The standard's procedure and limits, on 100 blocks in place of 10,000."""
    draw = random.Random(peak)
    blocks = [product(zip(*BASIS), [draw.randint(-peak, peak) for _ in range(64)])
              for _ in range(100)]
    film = b"BLOCKS\1" + struct.pack("<3h", 1, len(blocks), 1) + bytes([1] * 64) + b"".join(
        b"\x40" + b"".join(struct.pack("<bh", *pair) for pair in enumerate(block))
        for block in blocks)
    pixels = app.data(write_input(film)).split(b"\n", 3)[3]
    expected = [min(max(value + 128, 0), 255)
                for block in blocks for value in product(BASIS, block)]
    errors = [found - wanted for found, wanted in zip(pixels, expected, strict=True)]
    assert max(map(abs, errors)) <= 1
    assert sum(error ** 2 for error in errors) / len(errors) <= 0.02
    assert abs(sum(errors)) / len(errors) <= 0.0015


def test_about_half_of_the_generated_blocks_repeat(app, compile_program, write_input):
    film, blocks, at = compile_program("idct/generate.c").data(3, 1), [], HEADING_BYTES
    while at < len(film):
        blocks.append(film[at:at + 1 + 3 * film[at]])
        at += len(blocks[-1])
    assert len(blocks) == 3 * 44 * 36 and 0.4 < len(set(blocks)) / len(blocks) < 0.6
    assert app.data(write_input(film)).count(b"P5\n352 288\n255\n") == 3


@pytest.mark.parametrize("data, message", [
    (b"", "byte 0: cannot read the heading: the file ends"),
    (SAMPLE[:7] + b"\1\4" + SAMPLE[9:], "byte 7: the number of columns must be from 1 to 1024"),
    (SAMPLE[:-3] + b"\x40\5\0", "byte 79: a coefficient's place must be from 0 to 63, not 64"),
    (SAMPLE[:-1], "byte 80: cannot read a coefficient's level: the file ends"),
    (SAMPLE + b"\0", "byte 82: expected the end of the file"),
])
def test_a_bad_film_is_refused_with_place_and_cause(app, write_input, data, message):
    path = write_input(data)
    assert app.refusal(path).startswith(f"{path}: {message}")
