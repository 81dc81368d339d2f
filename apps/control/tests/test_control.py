"""control against the closed form of its integral, and against its own error bars."""
import math
import statistics

import pytest

EXPONENT = 0.7
INTEGRAL = math.pi * (1 + 1 / math.e) / (1 + math.pi**2) / (1 + EXPONENT)**2
INTEGRAL_OF_SQUARE = ((1 - math.e**-2) / 4 * math.pi**2 / (1 + math.pi**2)
                      * 2 / (1 + 2 * EXPONENT)**3)
DEVIATION = math.sqrt(INTEGRAL_OF_SQUARE - INTEGRAL**2)


@pytest.fixture(scope="module")
def app(compile_program):
    return compile_program("control/control.c", flags=["-fopenmp"])


def estimate(app, samples, seed):
    result = dict(row.split() for row in app.output(samples, seed).splitlines())
    assert int(result["samples"]) == samples
    return float(result["integral"]), float(result["standard_error"])


@pytest.mark.parametrize("samples", [1000, 4096, 4097, 2_000_000])
def test_the_estimate_is_within_four_standard_errors_of_the_integral(app, samples):
    integral, _ = estimate(app, samples, 1)
    assert integral == pytest.approx(INTEGRAL, abs=4 * DEVIATION / math.sqrt(samples))


def test_the_standard_error_is_that_of_the_closed_form(app):
    _, error = estimate(app, 1_000_000, 1)
    assert error == pytest.approx(DEVIATION / 1000, rel=0.005)


def test_seeds_scatter_as_independent_samples_do(app):
    # Were a run's ten batches to share a stream, the scatter would be three times as wide.
    runs = [estimate(app, 40_960, seed) for seed in range(100)]
    scores = [(integral - INTEGRAL) / error for integral, error in runs]
    assert statistics.mean(scores) == pytest.approx(0, abs=0.4)
    assert statistics.stdev(scores) == pytest.approx(1, abs=0.25)


def test_output_does_not_depend_on_threads(app, compile_program):
    without_openmp = compile_program("control/control.c").output(50_000, 1)
    assert [app.output(50_000, 1, threads=count) for count in (1, 2, 5)] == [without_openmp] * 3


@pytest.mark.parametrize("arguments, message", [
    ([], "usage"),
    ([100], "usage"),
    ([1, 1], "SAMPLES must be a whole number from 2 to 1000000000"),
    ([1_000_000_001, 1], "SAMPLES must be a whole number"),
    (["1e6", 1], "SAMPLES must be a whole number"),
    ([100, -1], "SEED must be a whole number"),
])
def test_bad_arguments_are_refused(app, arguments, message):
    assert message in app.refusal(*arguments)


def test_a_full_disk_is_an_error(app):
    with open("/dev/full", "w") as full:
        result = app.run(100, 1, stdout=full)
    assert result.returncode == 1 and "cannot write" in result.stderr
