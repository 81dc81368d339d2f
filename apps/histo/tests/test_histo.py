"""histo against Python's own counting and colour conversion."""
import colorsys
from collections import Counter
from pathlib import Path

import pytest

READER = ["histo/histogram.c", "input/rows.c"]
SAMPLE = (Path(__file__).parent / "format-1.txt").read_text()


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("histo/histo.c", *READER)


@pytest.fixture(scope="module")
def generator(compile_program):
    return compile_program("histo/generate.c")


def numbers(lines):
    return [tuple(map(int, line.split())) for line in lines]


def test_version_1_of_the_format_is_read(app, write_input):
    assert app.output("--counts", write_input(SAMPLE)) == "0 0 1\n1 0 1\n2 1 2\n"


def test_counts_are_exact_until_they_saturate(app, generator, write_input):
    text = generator.output(256, 16000, 1)
    expected = Counter(numbers(text.splitlines()[2:]))
    assert expected.total() == 16000 and max(expected.values()) > 256
    found = numbers(app.output("--counts", write_input(text)).splitlines())
    assert {(x, y): count for x, y, count in found} == {
        point: min(count, 255) for point, count in expected.items()}


def test_every_count_has_its_shade_of_red_in_its_place(app, write_input, tmp_path):
    points = "".join(f"{count % 20} {count // 20}\n" * count for count in range(260))
    image = tmp_path / "image.ppm"
    with image.open("wb") as file:
        assert app.run(write_input("format 1\nbins 20 13\n" + points), stdout=file).returncode == 0
    *header, pixels = image.read_bytes().split(b"\n", 3)
    assert header == [b"P6", b"20 13", b"255"]
    assert (pixels[0], pixels[-3]) == (64, 255)
    assert list(pixels[0::3]) == pytest.approx(
        [255 * (1 + 63 * min(count, 255) / 255) ** (1 / 3) / 4 for count in range(260)], abs=0.501)
    assert pixels[1::3] == pixels[2::3] == bytes(260)


def test_all_hues_agree_with_colorsys(compile_program):
    rows = numbers(compile_program("histo/tests/print_colours.c", *READER).output().splitlines())
    assert len(rows) == 36 * 5 * 6
    for hue, saturation, value, *colour in rows:
        expected = colorsys.hsv_to_rgb(hue / 360, saturation / 100, value / 100)
        assert colour == pytest.approx([255 * part for part in expected], abs=0.501)


def test_generated_points_are_seeded(generator):
    assert generator.output(64, 99, 1) == generator.output(64, 99, 1) != generator.output(64, 99, 2)


def test_points_as_people_save_them_give_the_same_counts(app, write_input, resave):
    clean = app.output("--counts", write_input(SAMPLE))
    assert app.output("--counts", write_input(resave(SAMPLE))) == clean


@pytest.mark.parametrize("old, new, message", [
    (SAMPLE, "", " expected 'format 1'"),
    ("format", "My points\nformat", "1: expected 'format 1'; start a title with #"),
    ("format 1", "format 2", "1: this program reads version 1"),
    ("bins 3 2\n", "", "2: expected 'bins WIDTH HEIGHT'"),
    ("bins 3", "bins 16385", "2: the width must be a whole number from 1 to 16384"),
    ("2 1", "3 1", "4: X must be a whole number from 0 to 2"),
    ("2 1", "2 2", "4: Y must be a whole number from 0 to 1"),
    ("2 1", "-1 1", "4: X must be a whole number from 0 to 2"),
    ("2 1", "2", "4: expected 2 fields"),
])
def test_bad_points_are_refused_with_line_and_cause(app, write_input, old, new, message):
    path = write_input(SAMPLE.replace(old, new, 1))
    assert app.refusal(path).startswith(f"{path}:{message}")


def test_bad_arguments_are_refused(app, generator):
    assert "usage" in app.refusal()
    assert "usage" in generator.refusal(10)
    assert "SIDE must be a whole number" in generator.refusal(0, 10, 1)


def test_a_full_disk_is_an_error(app, write_input):
    with open("/dev/full", "w") as full:
        result = app.run(write_input(SAMPLE), stdout=full)
    assert result.returncode == 1 and "cannot write" in result.stderr
