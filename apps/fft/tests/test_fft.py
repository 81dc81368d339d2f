"""fft against a direct DFT and Parseval's theorem, on files that Python's wave module writes."""
import io
import struct
import wave

import numpy as np
import pytest

NOISE = np.random.default_rng(1).integers(-32768, 32768, 1000)


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("fft/fft.c", "fft/sound.c")


@pytest.fixture(scope="module")
def generator(compile_program):
    return compile_program("fft/generate.c")


def wav(samples, channels=1, width=2):
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((channels, width, 8000, 0, "NONE", ""))
        sound.writeframes(samples.astype("<i2").tobytes())
    return file.getvalue()


def chunk(name, content):
    return name + struct.pack("<I", len(content)) + content + bytes(len(content) % 2)


def spectrum(text):
    return np.array(text.splitlines()[2:], dtype=float)


@pytest.mark.parametrize("size", [2, 4, 64, 512])
def test_the_spectrum_is_that_of_a_direct_dft(app, write_input, size):
    frames = NOISE[:len(NOISE) // size * size].reshape(-1, size) / 32768
    turns = np.outer(np.arange(size), np.arange(size // 2 + 1)) / size
    power = (abs(frames @ np.exp(-2j * np.pi * turns)) ** 2).mean(axis=0)
    power[1:-1] *= 2
    text = app.output(size, write_input(wav(NOISE)))
    assert text.startswith(f"frames {len(frames)}\nbin_width_hz {8000 / size:g}\n")
    assert spectrum(text) == pytest.approx(np.sqrt(power) / size, rel=1e-10)


def test_a_generated_tone_peaks_at_its_frequency_and_keeps_its_power(app, generator, write_input):
    path = write_input(generator.data(8192, 123600, 1))
    with wave.open(str(path)) as sound:
        samples = np.frombuffer(sound.readframes(8192), "<i2") / 32768
    found = spectrum(app.output(4096, path))
    assert found.argmax() == round(123.6 * 4096 / 8000)
    assert (found ** 2).sum() == pytest.approx((samples ** 2).mean(), rel=1e-13)


def test_generated_sound_is_seeded(generator):
    assert generator.data(99, 1000, 1) == generator.data(99, 1000, 1) != generator.data(99, 1000, 2)


CLEAN = wav(NOISE)
EXTENSIBLE = b"\xfe\xff" + CLEAN[22:36] + struct.pack("<HHIH14x", 22, 16, 4, 1)


@pytest.mark.parametrize("saved", [
    wav(NOISE.repeat(2), channels=2),
    CLEAN[:12] + chunk(b"JUNK", b"odd") + CLEAN[12:36] + chunk(b"LIST", b"INFO") + CLEAN[36:],
    CLEAN + chunk(b"id3 ", b"a title"),
    CLEAN[:12] + chunk(b"fmt ", EXTENSIBLE) + CLEAN[36:],
    CLEAN[:40] + struct.pack("<I", 0x7ffff000) + CLEAN[44:],
    CLEAN[:40] + struct.pack("<I", 0xffffffff) + CLEAN[44:],
], ids=["stereo", "chunks-before", "tags-after", "extensible", "piped-by-sox", "size-of-all-ones"])
def test_sound_as_editors_save_it_gives_the_same_spectrum(app, write_input, saved):
    clean = app.output(64, write_input(CLEAN))
    assert app.output(64, write_input(saved)) == clean


@pytest.mark.parametrize("content, message", [
    (b"", "0: cannot read a chunk's name: the file ends"),
    (b"ID3\4" + CLEAN, "4: not a WAV file"),
    (wav(NOISE, width=1), "36: the samples must be 16-bit PCM"),
    (CLEAN[:12] + CLEAN[36:], "20: the samples come before their 'fmt' chunk"),
    (CLEAN[:12] + b"JUNK\0\0\0\2", "20: more than 16777216 bytes come before the samples"),
    (CLEAN[:22] + bytes(2) + CLEAN[24:], "22: the number of channels must be from 1 to 64"),
    (CLEAN[:100], "100: cannot read a sample: the file ends"),
    (wav(NOISE[:63]), "44: 63 samples do not fill a frame of 64"),
    (CLEAN[:40] + struct.pack("<I", 2**30 + 2), "44: the samples take more than the limit"),
], ids=range(9))
def test_bad_sound_is_refused_with_place_and_cause(app, write_input, content, message):
    path = write_input(content)
    assert app.refusal(64, path).startswith(f"{path}: byte {message}")


def test_bad_arguments_are_refused(app, generator):
    assert "usage" in app.refusal()
    assert "must be a power of two" in app.refusal(1000, "tone.wav")
    assert "SAMPLES must be a whole number" in generator.refusal(0, 1000, 1)


def test_a_full_disk_is_an_error(app, write_input):
    with open("/dev/full", "w") as full:
        result = app.run(64, write_input(CLEAN), stdout=full)
    assert result.returncode == 1 and "cannot write" in result.stderr
