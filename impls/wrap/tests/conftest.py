"""Writes small projects, wraps them, and builds and runs both forms."""
import re
import shutil
import subprocess

import pytest
from counted_run import run_counted

WARNINGS = ["-Wall", "-Wextra", "-Wshadow", "-Werror"]


class Project:
    def __init__(self, build, folder):
        self.build, self.folder = build, folder

    def write(self, files):
        for name, content in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(content.encode())

    def read(self, name):
        return (self.folder / name).read_bytes().decode()

    def try_wrap(self, *arguments):
        return subprocess.run([self.build / "bin/memobench", "wrap", *arguments], cwd=self.folder,
                              text=True, capture_output=True, timeout=60)

    def wrap(self, *arguments):
        done = self.try_wrap(*arguments)
        assert done.returncode == 0, done.stderr
        return done

    def verdicts(self, *arguments):
        return dict(re.findall(r"^\S+: (\S+): (.*)$", self.wrap(*arguments).stdout, re.M))

    def compile(self, compiler, program, *arguments):
        if not shutil.which(compiler):
            pytest.skip(f"{compiler} is not installed")
        done = subprocess.run([compiler, "-O2", "-ffp-contract=off", *WARNINGS, "-I",
                               self.build / "include", *arguments, "-o", program, "-lm"],
                              cwd=self.folder, text=True, capture_output=True)
        assert done.returncode == 0 and not done.stderr, done.stderr

    def run(self, program, *arguments, **settings):
        """What it prints, and the counts of each function."""
        run = run_counted([f"./{program}", *arguments], self.folder,
                          **{"MEMO_WARMUP": "0", **settings})
        assert not run.stderr
        return run.stdout, run.functions_if_any


@pytest.fixture
def project(build, tmp_path):
    if not (build / "lib/memobench/wrap").exists():
        pytest.skip("memobench wrap was not built: it needs libclang-19-dev")
    return Project(build, tmp_path)
