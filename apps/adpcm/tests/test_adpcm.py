"""adpcm by the noise of its round trip, against a quantiser that does not adapt."""
import math
import os
import struct
from pathlib import Path

import pytest

SAMPLE = Path(__file__).parent / "format-1.bin"


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("adpcm/adpcm.c", "adpcm/codec.c", flags=["-fsanitize=undefined"])


def speech(samples):
    return b"SPEECH\1" + struct.pack(f"<{len(samples)}h", *samples)


def round_trip(app, path, search="linear"):
    lines = app.output("--samples", search, path).splitlines()
    return tuple(zip(*(map(int, line.split()) for line in lines)))


def decibels(samples, heard):
    return 10 * math.log10(sum(x * x for x in samples)
                           / sum((x - y) ** 2 for x, y in zip(samples, heard, strict=True)))


def test_version_1_of_the_format_is_read(app):
    assert app.output("linear", SAMPLE).startswith("samples 4\n")


@pytest.mark.parametrize("hz, peak", [(300, 20000), (1020, 1000), (1020, 20000), (3100, 8000)])
def test_tones_come_back_better_than_four_plain_bits_could_give(app, write_input, hz, peak):
    samples = [round(peak * math.sin(2 * math.pi * hz * i / 8000)) for i in range(4000)]
    codes, heard = round_trip(app, write_input(speech(samples)))
    assert set(codes) <= set(range(16))
    assert decibels(samples[1000:], heard[1000:]) > 6.02 * 4 + 1.76 + 3


def test_speech_survives_and_both_searches_agree(app, compile_program, write_input):
    data = compile_program("adpcm/generate.c").data(3, 1)
    samples, path = struct.unpack("<24000h", data[7:]), write_input(data)
    codes, heard = round_trip(app, path)
    assert round_trip(app, path, "binary") == (codes, heard)
    printed = float(app.output("linear", path).split()[3])
    assert printed == pytest.approx(decibels(samples, heard)) and printed > 15


def test_the_loudest_square_wave_stays_in_range(app, write_input):
    path = write_input(speech(([32767] * 9 + [-32768] * 9) * 200))
    codes, heard = round_trip(app, path)
    assert round_trip(app, path, "binary") == (codes, heard)
    assert -32768 <= min(heard) < -30000 and 30000 < max(heard) <= 32767


@pytest.mark.parametrize("data, message", [
    (b"RIFF....WAVE", "byte 1: the file does not begin with 'SPEECH'"),
    (b"SPEECH\2", "byte 7: this program reads version 1"),
    (speech([]), "byte 7: cannot read a sample: the file ends"),
    (speech([1, 2])[:-1], "byte 9: cannot read a sample: the file ends"),
])
def test_bad_speech_is_refused_with_place_and_cause(app, write_input, data, message):
    path = write_input(data)
    assert app.refusal("linear", path).startswith(f"{path}: {message}")


def test_speech_past_the_limit_is_refused_unread(app, write_input):
    path = write_input(speech([]))
    os.truncate(path, 7 + 2 * 500_000_001)
    assert f"{path}: byte 7: more than the limit of 500000000" in app.refusal("linear", path)


def test_bad_arguments_are_refused(app, tmp_path):
    assert "usage" in app.refusal() and "usage" in app.refusal("ternary", SAMPLE)
    assert "cannot open" in app.refusal("linear", tmp_path / "absent")
    assert "Is a directory" in app.refusal("linear", tmp_path)
