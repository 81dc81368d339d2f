"""Compiles small programs against the generated memo.h, and runs them."""
import shutil
import subprocess

import pytest
from counted_run import run_counted

CLANG = next((name for name in ("clang-19", "clang") if shutil.which(name)), "clang")
COMPILERS = {
    "gcc-c11": ["gcc", "-std=c11", "-x", "c"],
    "gcc-c++17": ["g++", "-std=c++17", "-x", "c++"],
    "clang-c11": [CLANG, "-std=c11", "-x", "c"],
    "clang-c++17": [CLANG.replace("clang", "clang++"), "-std=c++17", "-x", "c++"],
}
WARNINGS = ["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Werror"]


class Workshop:
    def __init__(self, build, folder):
        self.include = build / "include"
        self.folder = folder

    def try_compile(self, source, *flags, compiler="gcc-c11", name="program"):
        command = COMPILERS[compiler]
        if not shutil.which(command[0]):
            pytest.skip(f"{command[0]} is not installed")
        (self.folder / f"{name}.c").write_text(source + "\n")
        objects = [flag for flag in flags if flag.endswith(".o")]
        flags = [flag for flag in flags if flag not in objects]
        return subprocess.run([command[0], *objects, *command[1:], "-O2", "-ffp-contract=off",
                               *WARNINGS, "-I", self.include, f"{name}.c", "-o", name, *flags],
                              cwd=self.folder, text=True, capture_output=True)

    def compile(self, *arguments, **options):
        done = self.try_compile(*arguments, **options)
        assert done.returncode == 0 and not done.stderr, done.stderr

    def run(self, name="program", stats=True, **settings):
        return run_counted([f"./{name}"], self.folder, stats, **settings)


@pytest.fixture
def shop(build, tmp_path):
    return Workshop(build, tmp_path)


@pytest.fixture(params=["gcc-c11", pytest.param("gcc-c++17", marks=pytest.mark.slow),
                        pytest.param("clang-c11", marks=pytest.mark.slow), "clang-c++17"])
def compiler(request):
    return request.param
