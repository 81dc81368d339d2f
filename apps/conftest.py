"""Fixtures for the apps' tests, which compile the programs that they run."""
import os
import subprocess
from pathlib import Path

import pytest

FLAGS = ["-O2", "-ffp-contract=off", "-Wall", "-Wextra", "-Wshadow", "-Werror"]

# Each rewrites the text of a file whose fields are split by single spaces.
WAYS_TO_SAVE = {
    "bom": lambda text: "\ufeff" + text,
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no-last-newline": lambda text: text.rstrip("\n"),
    "blank-rows": lambda text: "\n" + text.replace("\n", "\n \t\n"),
    "comments": lambda text: "# A title; it's 3\" long\n" + text.replace("\n", " # a, b; c\n"),
    "aligned": lambda text: text.replace(" ", " \t ").replace("\n", " \n  "),
    "tabs": lambda text: text.replace(" ", "\t"),
    "commas": lambda text: text.replace(" ", ","),
    "commas-and-spaces": lambda text: text.replace(" ", ", "),
    "padded-rows": lambda text: text.replace(" ", ",").replace("\n", ",,\n,,,\n"),
    "semicolons": lambda text: text.replace(" ", ";"),
    "decimal-commas": lambda text: text.replace(" ", ";").replace(".", ","),
    "tabs-and-decimal-commas": lambda text: text.replace(" ", "\t").replace(".", ","),
    "quoted": lambda text: "".join(
        '"' + line.replace(" ", '","') + '"\n' for line in text.splitlines()
    ),
    "other-case": str.swapcase,
}


class Program:
    """A compiled program."""

    def __init__(self, path):
        self.path = path

    def run(self, *arguments, threads=1, stdout=subprocess.PIPE):
        return subprocess.run(
            [self.path, *map(str, arguments)],
            env={**os.environ, "OMP_NUM_THREADS": str(threads), "OMP_WAIT_POLICY": "passive"},
            stdout=stdout, stderr=subprocess.PIPE, text=True, errors="replace", timeout=120,
        )

    def output(self, *arguments, threads=1):
        """What a run that must succeed prints."""
        result = self.run(*arguments, threads=threads)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout

    def data(self, *arguments):
        """The same, as bytes."""
        result = subprocess.run([self.path, *map(str, arguments)], capture_output=True, timeout=120)
        assert (result.returncode, result.stderr) == (0, b"")
        return result.stdout

    def refusal(self, *arguments):
        """The message of a run that must fail, and not by a signal."""
        result = self.run(*arguments)
        assert result.returncode in (1, 2)
        return result.stderr


@pytest.fixture(scope="session")
def compile_program(tmp_path_factory):
    """Compiles C files, named from the apps folder, into a Program."""
    def compile_sources(*sources, flags=()):
        path = tmp_path_factory.mktemp("program") / "program"
        subprocess.run(["gcc", *FLAGS, *flags, "-o", path, *sources, "-lm"],
                       cwd=Path(__file__).parent, check=True)
        return Program(path)
    return compile_sources


@pytest.fixture
def write_input(tmp_path):
    """Writes text or bytes to the test's input file, and returns its path."""
    def write(content):
        path = tmp_path / "input.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path
    return write


@pytest.fixture(params=WAYS_TO_SAVE)
def resave(request):
    """In turn, each way in which editors and spreadsheets change a file but not its meaning."""
    return WAYS_TO_SAVE[request.param]
