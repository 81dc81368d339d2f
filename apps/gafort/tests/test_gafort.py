"""gafort against a search of every gene's value, and the expectations of random choice."""
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml

FOLDER = Path(__file__).resolve().parents[1]
APP = yaml.safe_load((FOLDER / "app.yaml").read_text())
# For each compiler: its package, and its strictest flags.
COMPILERS = {"gfortran": ("gfortran", "-Wall -Wextra -fcheck=bounds"),
             "flang-new-19": ("flang-19", "")}


@pytest.fixture(scope="module", params=COMPILERS)
def program(request, tmp_path_factory):
    """Built by the app's own command, in a copy of its source."""
    package, flags = COMPILERS[request.param]
    if not shutil.which(request.param):
        pytest.skip(f"{request.param} is missing: install {package}")
    folder = tmp_path_factory.mktemp("gafort")
    shutil.copy(FOLDER / "gafort.f90", folder)
    settings = (f"FC={request.param} OUT=gafort LDLIBS= "
                f"FFLAGS='-O2 -ffp-contract=off -std=f2018 -Werror {flags}'")
    subprocess.run(f"{settings}; {APP['build']}", shell=True, cwd=folder, check=True)
    return folder / "gafort"


def run(program, *arguments):
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True,
                          timeout=120)


def search(program, *arguments):
    """The best and the mean fitness of each generation, the best point, and the checksum."""
    result = run(program, *arguments)
    assert (result.returncode, result.stderr) == (0, "")
    *history, point, checksum = (row.split()[1:] for row in result.stdout.splitlines())
    _, best, mean = np.array(history, dtype=float).T
    return best, mean, np.array(point, dtype=float), checksum[0]


def peaks(x):
    return np.sin(5.1 * np.pi * x + 0.5)**6 / 16**(((x - 0.0667) / 0.8)**2)


def grid(bits):
    return np.linspace(0, 1, 2**bits)


def test_the_default_input_finds_the_highest_peak(program):
    arguments, = (item["args"] for item in APP["inputs"] if item["size"] == "default")
    best, _, point, _ = search(program, *arguments.split())
    assert point == pytest.approx([grid(15)[peaks(grid(15)).argmax()]] * 8, abs=0.002)
    assert best[-1] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("bits", [5, 10, 15])
def test_one_gene_reaches_the_best_of_all_its_values(program, bits):
    _, _, point, _ = search(program, 1, bits, 2000, 30, 1)
    assert point == pytest.approx([grid(bits)[peaks(grid(bits)).argmax()]], rel=1e-14)


def test_the_best_fitness_is_the_height_at_the_best_point(program):
    best, _, point, _ = search(program, 5, 30, 20, 3, 7)
    assert best[-1] == pytest.approx(peaks(point).prod(), rel=1e-12)


def test_the_best_individual_is_never_lost(program):
    best, *_ = search(program, 8, 15, 6, 200, 1)
    assert len(best) == 200 and best[-1] > best[0]
    assert (np.diff(best) >= 0).all()


def test_two_generations_have_the_mean_fitness_that_probability_gives(program):
    bits, individuals = 4, 200000
    height, values = peaks(grid(bits)), np.arange(2**bits)
    wins = (2 * height.argsort().argsort() + 1) / 4**bits
    digits = values[:, None] >> np.arange(bits) & 1
    inherited = (digits[:, None] + digits[None, :]) / 2  # mother, father, bit
    one = (inherited + (1 - 2 * inherited) * 0.1 / bits)[:, :, None]
    child = np.einsum("m,f,mfc->c", wins, wins, np.where(digits, one, 1 - one).prod(axis=-1))
    _, mean, _, _ = search(program, 1, bits, individuals, 2, 1)
    assert mean == pytest.approx([height.mean(), child @ height],
                                 abs=4 * height.std() / individuals**0.5)


def test_runs_are_seeded(program):
    first, again, other = (search(program, 8, 15, 50, 10, seed)[3] for seed in (1, 1, 2))
    assert first == again != other


def test_the_build_leaves_only_the_program(program):
    assert sorted(path.name for path in program.parent.iterdir()) == ["gafort", "gafort.f90"]


@pytest.mark.parametrize("arguments, message", [
    ([], "usage: gafort GENES"),
    ([0, 15, 9, 9, 1], "GENES must be a whole number from 1 to 32, not '0'"),
    ([8, 31, 9, 9, 1], "BITS must be a whole number from 2 to 30, not '31'"),
    *(([8, 15, text, 9, 1], "INDIVIDUALS must be") for text in ("", "3,000", "3 000", "2.5", -4)),
    *(([8, 15, 9, 9, text], "SEED must be") for text in (0, 2**31 - 1, 2**32 + 1, "1" * 99)),
])
def test_bad_arguments_are_refused_with_the_cause(program, arguments, message):
    result = run(program, *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith(message)
