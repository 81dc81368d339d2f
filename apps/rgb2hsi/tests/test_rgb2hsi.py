"""rgb2hsi against the inverse conversion, and its reader on files as programs save them."""
import itertools

import numpy as np
import pytest

PLAIN = "P3\n3 2\n255\n10 13 32\n255 0 0\n0 255 0\n0 0 255\n90 90 90\n0 0 0\n"
PIXELS = bytes(map(int, PLAIN.split()[4:]))  # they begin with what looks like blanks
RAW = b"P6\n3 2\n255\n" + PIXELS


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("rgb2hsi/rgb2hsi.c", "rgb2hsi/ppm.c")


@pytest.fixture(scope="module")
def generator(compile_program):
    return compile_program("rgb2hsi/generate.c")


def tiles(text):
    return np.array([line.split() for line in text.splitlines()[1:]], dtype=float)


def to_rgb(hue, saturation, intensity):
    sector, angle = divmod(hue % 360, 120)
    least = intensity * (1 - saturation)
    leading = intensity * (1 + saturation * np.cos(np.radians(angle))
                           / np.cos(np.radians(60 - angle)))
    return np.roll([leading, 3 * intensity - least - leading, least], int(sector))


def test_known_colours(app, write_input):
    assert tiles(app.output("--tile", 1, write_input(PLAIN)))[1:] == pytest.approx(np.array(
        [[0, 1, 1 / 3], [120, 1, 1 / 3], [240, 1, 1 / 3], [0, 0, 90 / 255], [0, 0, 0]]))


def test_colours_survive_the_round_trip(app, write_input):
    colours = np.array(list(itertools.product([0, 1, 2, 77, 128, 201, 254, 255], repeat=3)), "u1")
    found = tiles(app.output("--tile", 1, write_input(b"P6 32 16 255\n" + colours.tobytes())))
    assert np.array([to_rgb(*pixel) for pixel in found]) == pytest.approx(colours / 255, abs=1e-7)


def test_a_tile_is_the_mean_of_its_pixels_even_at_an_edge(app, generator, write_input):
    path = write_input(generator.data(70, 40, 2, 1))
    pixels = tiles(app.output("--tile", 1, path)).reshape(40, 70, 3)
    text = app.output(path)
    assert text.startswith("tiles 3 x 2\n")
    assert tiles(text) == pytest.approx(np.array(
        [pixels[y:y + 32, x:x + 32].mean(axis=(0, 1)) for y in (0, 32) for x in (0, 32, 64)]))


def test_generated_images_are_seeded(generator):
    assert generator.data(9, 9, 2, 1) == generator.data(9, 9, 2, 1) != generator.data(9, 9, 2, 2)


SAVED = {
    "raw": RAW,
    "gimp": b"P6\n# Created by GIMP\n3 2\n255\n" + PIXELS,
    "one-line": b"P6 3 2 255 " + PIXELS + b"\n",
    "crlf-header": b"P6\r\n3 2\r\n255\r\n" + PIXELS,
    "cr-header": b"P6\r3 2\r255\r" + PIXELS,
    "last-comment": b"P6\n3 2\n255# levels\n" + PIXELS,
    "16-bit": b"P6\n3 2\n65535\n" + bytes(byte for level in PIXELS for byte in (level, level)),
    "notepad": "\ufeff" + PLAIN.replace("\n", "\r\n").rstrip(),
    "typed": "# A title\n\n" + PLAIN.lower().replace(" ", " \t").replace("\n", " # a, b\n\n"),
}


@pytest.mark.parametrize("way", SAVED)
def test_images_as_people_save_them_give_the_same_pixels(app, write_input, way):
    clean = app.output("--tile", 1, write_input(PLAIN))
    assert app.output("--tile", 1, write_input(SAVED[way])) == clean


def test_every_image_of_every_file_is_converted(app, write_input):
    once = app.output(write_input(RAW))
    path = write_input(RAW + PLAIN.encode())
    assert app.output(path, path) == once * 4


@pytest.mark.parametrize("content, message", [
    ("", "1: not a PPM image"),
    (b"\x89PNG\r\n", "1: not a PPM image"),
    ("P5 1 1 255 a", "1: not a PPM image"),
    ("P3\n16385 1", "2: the width must be a whole number from 1 to 16384"),
    ("P3\n3 2\n0\n", "3: the largest level must be a whole number from 1 to 65535"),
    ("P3" + " " * 70000, "1: more than 65536 bytes of blanks and comments"),
    (PLAIN.replace("32", "256"), "4: a level must be a whole number from 0 to 255"),
    (PLAIN.replace("32", "3.2"), "4: a level must be a whole number from 0 to 255"),
    (PLAIN[:-6], "9: the file ends before a level"),
    (PLAIN + "1 2 3\n", "10: more follows than the header's width and height allow"),
    (RAW[:-1], "4: the file ends in row 2 of 2"),
    (RAW.replace(b"255", b"100"), "4: row 1 has a level above 100"),
], ids=range(12))
def test_bad_images_are_refused_with_line_and_cause(app, write_input, content, message):
    path = write_input(content)
    assert app.refusal(path).startswith(f"{path}:{message}")


def test_bad_arguments_are_refused(app, generator, tmp_path):
    assert "usage" in app.refusal("--tile", 4)
    assert "PIXELS must be a whole number" in app.refusal("--tile", 0, "a.ppm")
    assert "cannot read: Is a directory" in app.refusal(tmp_path)
    assert "WIDTH must be a whole number" in generator.refusal(0, 1, 1, 1)


def test_a_full_disk_is_an_error(app, write_input):
    with open("/dev/full", "w") as full:
        result = app.run(write_input(RAW), stdout=full)
    assert result.returncode == 1 and "cannot write" in result.stderr
