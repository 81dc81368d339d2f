"""Includes point one way."""
import subprocess

import pytest


@pytest.fixture
def check(root, tmp_path):
    def run(file, line, program=("ci/check-includes",)):
        (tmp_path / file).parent.mkdir(parents=True)
        (tmp_path / file).write_text(f"#include <stdio.h>\n{line}\n")
        return subprocess.run([root / program[0], *program[1:], file], cwd=tmp_path, text=True,
                              capture_output=True, timeout=60)
    return run


@pytest.mark.parametrize("file, line", [
    ("impls/core/a.h", '#include "impls/strategies/direct.h"'),
    ("impls/core/saved/a.h", '#include "../../strategies/direct.h"'),
    ("impls/strategies/a.h", "#  include <impls/preload/state.h>"),
    ("impls/pass/a.c", '#include "impls/wrap/text.h"'),
    ("impls/hwsim/a.c", '#include "harness/base/error.h"'),
    ("./microbench/a.cc", '#include "harness/base/error.h"'),
    ("apps/fft/a.c", '#include "impls/core/key.h"'),
    ("harness/results/a.c", '#include "harness/experiment/app.h"'),
    ("harness/model/a.c", '#include "impls/core/call.h"'),
    ("harness/cli/run.c", '#include "impls/trace/reader.h"'),
    ("impls/corelike/a.c", '#include "impls/core/key.h"'),
])
def test_an_include_that_points_the_wrong_way_is_named(check, file, line):
    done = check(file, line)
    assert done.returncode == 1 and done.stderr.startswith(f"{file}:2: ")


@pytest.mark.parametrize("file, line", [
    ("impls/strategies/adaptive/a.h", '#include "impls/core/key.h"'),
    ("apps/fft/a.c", '#include "../input/text.h"'),
    ("harness/experiment/a.c", '#include "harness/meters/meter.h"'),
    ("harness/cli/trace.c", '#include "impls/trace/reader.h"'),
])
def test_an_include_that_points_down_passes(check, file, line):
    done = check(file, line)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_lint_checks_includes(check):
    done = check("impls/pass/a.h", '#include "harness/base/error.h"', ("ci/lint", "check"))
    assert done.returncode == 1 and "impls/pass may not include harness/base" in done.stderr
