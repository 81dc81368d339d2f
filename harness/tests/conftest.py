"""Runs the memobench command on experiments that a test writes."""
import csv
import json
import os
import subprocess
import textwrap

import pytest

# Counts as a memoizing library does, and changes what sin returns if SKEW is set.
LIBRARY = r"""
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
static int calls;
double sin(double x)
{
    calls++;
    return ((double (*)(double))dlsym(RTLD_NEXT, "sin"))(x) + (getenv("SKEW") ? 1e-9 : 0);
}
__attribute__((destructor)) static void report(void)
{
    FILE *file = getenv("MEMO_STATS") && calls ? fopen(getenv("MEMO_STATS"), "a") : NULL;
    if (file) {
        fprintf(file, "{\"version\":1,\"functions\":{\"sin\":{\"calls\":%d,\"hits\":1}}}\n", calls);
        fclose(file);
    }
}
"""

SOLVER = r"""
#include <math.h>
#include <stdio.h>
#ifndef STEPS
#define STEPS 3
#endif
int main(void)
{
    for (volatile int i = 0; i < STEPS; i++)
        printf("%.12f\n", sin(i));
}
"""


class Outcome:
    """What one command left behind."""

    def __init__(self, process, folder):
        self.status, self.stdout, self.stderr = process.returncode, process.stdout, process.stderr
        self.folder = folder

    @property
    def run(self):
        return json.loads((self.folder / "run.json").read_text())

    @property
    def samples(self):
        lines = (self.folder / "samples.jsonl").read_text().splitlines()
        return [json.loads(line) for line in lines]

    @property
    def times(self):
        return self.lines_of("time")

    def lines_of(self, metric):
        with open(self.folder / "summary.csv", newline="", encoding="utf-8") as file:
            return [line for line in csv.DictReader(file) if line["metric"] == metric]

    def line(self, variant):
        (line,) = [line for line in self.times if line["variant"] == variant]
        return line


class Bench:
    """A user's folder, with solver.c in it."""

    def __init__(self, program, folder, tools):
        self.program, self.folder = program, folder
        self.scratch = tools / "tmp"
        self.scratch.mkdir()
        unset = {"CC", "CFLAGS", "LDLIBS", "LD_PRELOAD"}
        self.env = {name: value for name, value in os.environ.items() if name not in unset}
        # Drawing takes seconds and has its own tests. Even looking for a Python outlasts most runs.
        self.env.update(TMPDIR=str(self.scratch), PYTHON="/bin/true")
        self.runs = 0
        self.write("solver.c", SOLVER)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def command(self, *arguments, env=None):
        return subprocess.run([self.program, *arguments], cwd=self.folder, capture_output=True,
                              text=True, env={**self.env, **(env or {})}, timeout=120)

    def run(self, experiment, *flags, env=None):
        """Two rounds, unless there are flags."""
        self.write("experiment.yaml", experiment)
        self.runs += 1
        out = self.folder / f"out-{self.runs}"
        flags = flags or ["--smoke"]
        return Outcome(self.command("run", "experiment.yaml", "--out", out, *flags, env=env), out)

    def start(self, experiment):
        """A run that would go on for a long time."""
        self.write("experiment.yaml", experiment)
        arguments = [self.program, "run", "experiment.yaml", "--out", "out", "--rounds", "1000"]
        return subprocess.Popen(arguments, cwd=self.folder, env=self.env, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def outcome(self, process, name):
        return Outcome(process, self.folder / name)


@pytest.fixture
def bench(build, tmp_path, tmp_path_factory):
    """Every test works under a name that breaks careless quoting."""
    return Bench(build / "bin/memobench", tmp_path / "a b'é:[x]", tmp_path_factory.mktemp("tools"))


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "libcount.so"
    subprocess.run(["gcc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", path, "-xc", "-", "-ldl"],
                   input=LIBRARY, text=True, check=True)
    return path
