"""Builds a program twice, with the pass and with the plain compiler, and compares the two.

To save compile time many cases share a program, and each runs in a process of its own. A case is
source text that defines `run_case`. A comment in it says what must come of that line:

    // memoized NAME[: TEXT]    a remark that holds TEXT, and hits at run time
    // refused NAME[: TEXT]     a missed remark that holds TEXT, and no table
"""
import json
import os
import random
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest
from counted_run import run_counted

COMPILERS = {
    ".c": ("memo-cc", "clang-19"),
    ".cpp": ("memo-c++", "clang++-19"),
    ".f90": ("memo-fc", "flang-new-19"),
}
REMARK = re.compile(r"([^\s:]+):(\d+):\d+:.*?'(.+?)' is (not )?memoized: (.*)")
EXPECTATION = re.compile(r"(?://|!) (memoized|refused) (\S+?)(?:: (.*))?$")

C_PRELUDE = r"""
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <fenv.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define REPEAT for (int i = 0; i < any_int(48); i++)
#define COSTLY(x) (j0(x) + j1(x) + erf(x))
#define KEPT __attribute__((noinline, unused)) static
/* The compiler knows nothing of what these return. */
KEPT double any(double x) { volatile double hidden = x; return hidden; }
KEPT int any_int(int n) { volatile int hidden = n; return hidden; }
KEPT void *any_pointer(void *p) { void *volatile hidden = p; return hidden; }
KEPT void show(double x) { printf("%a\n", x); }
"""


@dataclass(frozen=True)
class Remark:
    file: str
    line: int
    name: str
    memoized: bool
    text: str


@dataclass
class Program:
    path: Path
    remarks: list
    diagnostics: str = ""

    def run(self, *arguments, stats=True, **settings):
        """With tables from the first call on."""
        return run_counted([self.path, *arguments], self.path.parent, stats,
                           **{"MEMO_WARMUP": "0", **settings})

    def memoized(self):
        return {remark.name for remark in self.remarks if remark.memoized}


@dataclass
class Pair:
    plain: Program
    memo: Program

    def same_output(self, *arguments, **settings):
        """Counted hits and verified hits take other paths than inlined ones, so it tries all three.
        Returns the counted run."""
        expected = self.plain.run(*arguments, **settings)
        assert expected.stdout
        runs = [self.memo.run(*arguments, stats=False, **settings),
                self.memo.run(*arguments, MEMO_VERIFY="1", **settings),
                self.memo.run(*arguments, **settings)]
        for run in runs:
            assert run.stderr == expected.stderr
            assert run.stdout.splitlines() == expected.stdout.splitlines()
        return runs[-1]


@dataclass
class Cases(Pair):
    expectations: dict  # by case: (line, verb, name, text)

    def check(self, case, **settings):
        run = self.same_output(case, **settings)
        for line, verb, name, text in self.expectations[case]:
            remarks = [remark for remark in self.memo.remarks if remark.name == name]
            lines = line, line + 1  # a function's body may open below its name
            assert any(remark.line in lines and remark.memoized == (verb == "memoized") and
                       text in remark.text for remark in remarks), (line, verb, name, text, remarks)
            if verb == "memoized":
                assert run.hits(name) > 0, (name, run.functions_if_any)
            else:
                assert name not in run.functions_if_any
        return run


@dataclass
class Profiled:
    """A profile-guided build. Choices rest on measured times, so tests forge the figures."""
    forge: "Forge"
    words: tuple
    plain: Program
    probed: Program

    def record(self, *arguments):
        """Returns all of the profile's lines so far."""
        run, expected = self.probed.run(*arguments), self.plain.run(*arguments)
        assert (run.stdout, run.stderr) == (expected.stdout, expected.stderr)
        return self.lines()

    def lines(self):
        text = (self.forge.folder / "recorded.memoprof").read_text()
        return [json.loads(line) for line in text.splitlines()]

    def forged(self, figures=lambda probe: {}):
        """A line by which each candidate that ran gains much, and as much as any other. `figures`
        gives changes to that, or None to leave the candidate out."""
        seen = {(probe["file"], probe["function"], probe["probe"]): probe
                for line in self.lines() for probe in line["probes"] if "observed" in probe}
        probes = [{**probe, "executions": 10**6, "observed": 10**6, "distinct": 256,
                   "most_distinct": 256, "collisions": 0, "near_hits": 0, "cost_ps": 10**8,
                   "varied_bytes": "f" * 16, **changes}
                  for _, probe in sorted(seen.items()) if (changes := figures(probe)) is not None]
        return {"memo_profile": 1, "cpu_ns": 10**12, "hit_ps": 2000, "miss_ps": 10000,
                "long_hit_ps": 8000, "long_miss_ps": 40000, "array_hit_ps": 1000,
                "probes": probes}

    def forged_at_random(self, seed):
        """Any candidates, any size of table, and false claims that inputs are small or steady."""
        draw = random.Random(seed)
        share = draw.choice([0.4, 0.7, 1])
        return self.forged(lambda probe: None if draw.random() > share else {
            "cost_ps": draw.choice([1, 3, 9]) * 10**8,
            "most_distinct": draw.choice([1, 16, 256, 5000]),
            "varied_bytes": draw.choice(["0", "ff", f"{draw.getrandbits(64):x}", "f" * 16]),
            **{bits: "".join(draw.choice(["00000001", "00000007", "ffffffff"]) for _ in range(16))
               for bits in ("one_bits", "edge_bits") if draw.random() < 0.5}})

    def use(self, *lines, strategy="direct"):
        (self.forge.folder / "used.memoprof").write_text(
            "".join(json.dumps(line) + "\n" for line in lines))
        return Pair(self.plain, self.forge.compile(*self.words, "-fmemo-profile-use=used.memoprof",
                                                   output="memoized", strategy=strategy))


def c_main(names):
    branches = "".join(f'if (!strcmp(argv[1], "{name}")) run_{name}();\n' for name in names)
    return f"int main(int argc, char **argv)\n{{\n{branches}return argc != 2;\n}}\n"


def fortran_main(names):
    branches = "".join(f"if (name == '{name}') call run_{name}()\n" for name in names)
    return ("program cases\ncharacter(len=80) :: name\ncall get_command_argument(1, name)\n"
            f"{branches}end program\n")


class Forge:
    def __init__(self, build, folder):
        self.bin = build / "bin"
        self.folder = folder

    def write(self, name, source, prelude=True):
        """Returns the name. C and C++ get C_PRELUDE, by a line of their own."""
        if prelude and not name.endswith(".f90"):
            (self.folder / "prelude.h").write_text(C_PRELUDE)
            source = '#include "prelude.h"\n' + source
        (self.folder / name).write_text(source + "\n")
        return name

    def driver(self, name):
        if not (self.bin / name).exists():
            pytest.skip(f"{name} was not built: it needs clang-19 and llvm-19-dev")
        return self.bin / name

    def compile(self, *words, output, plain=False, strategy="direct", fails=False):
        """The first word is a file, whose suffix chooses the compiler. `direct` never bypasses.
        With no strategy, the pass chooses."""
        suffix = Path(words[0]).suffix
        driver, compiler = COMPILERS.get(suffix, COMPILERS[".c"])
        driver = self.driver(driver)
        if not shutil.which(compiler):
            pytest.skip(f"{compiler} is not installed")
        if "-fuse-ld=lld" in words and not shutil.which("ld.lld-19"):
            pytest.skip("lld-19 is not installed")
        if plain:
            command = [compiler, *(word for word in words if not word.startswith("-fmemo-"))]
        else:
            command = [driver, *([f"-fmemo-strategy={strategy}"] if strategy else []),
                       "-Rpass=memo", "-Rpass-missed=memo", *words]
            if suffix != ".f90":  # a release of clang trusts its passes unless told
                command += ["-fverify-intermediate-code", "-fno-caret-diagnostics"]
        libraries = [] if "-c" in words or "-S" in words else ["-lm"]
        done = subprocess.run([*command, "-ffp-contract=off", *libraries, "-o", output],
                              cwd=self.folder, env={**os.environ, "MEMO_PASS_CHECK": "1"},
                              text=True, capture_output=True, timeout=120)
        diagnostics = "\n".join(
            line for line in done.stderr.splitlines() if not REMARK.search(line))
        assert done.returncode == int(fails), diagnostics
        return Program(self.folder / output, [
            Remark(Path(file).name, int(line), name, not negation, text)
            for file, line, name, negation, text in REMARK.findall(done.stderr)], diagnostics)

    def pair(self, *words, **options):
        return Pair(self.compile(*words, output="plain", plain=True),
                    self.compile(*words, output="memoized", **options))

    def profiled(self, *words):
        return Profiled(self, words, self.compile(*words, output="plain", plain=True),
                        self.compile(*words, "-fmemo-profile-generate=recorded.memoprof",
                                     output="probed"))

    def cases(self, file, cases, *flags, **options):
        lines, expectations = [], {}
        lines_above = 0 if file.endswith(".f90") else 1
        for case, source in cases.items():
            expectations[case] = []
            for line in source.replace("run_case", f"run_{case}").splitlines():
                lines.append(line)
                if found := EXPECTATION.search(line):
                    expectations[case].append((lines_above + len(lines), *found.groups("")))
        main = fortran_main if file.endswith(".f90") else c_main
        pair = self.pair(self.write(file, "\n".join([*lines, main(cases)])), *flags, **options)
        return Cases(pair.plain, pair.memo, expectations)


@pytest.fixture
def forge(build, tmp_path):
    return Forge(build, tmp_path)


@pytest.fixture(scope="session")
def new_forge(build, tmp_path_factory):
    """For fixtures that outlive a test."""
    return lambda: Forge(build, tmp_path_factory.mktemp("pass"))
