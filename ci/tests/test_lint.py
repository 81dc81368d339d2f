"""Each linter of ci/lint can fail, in a tree whose path needs quoting."""
import os
import shutil
import subprocess

import pytest

FAULTS = [
    ("clang-format", "layout.c", "int  answer;\n"),
    ("clang-tidy", "null.c", "int get(void)\n{\n    int *at = 0;\n    return *at;\n}\n"),
    ("clang-tidy", "null.h", "static inline int get(void)\n{\n    int *at = 0;\n"
                             "    return *at;\n}\n"),
    ("clang-tidy", "leak.cc", "int get()\n{\n    return *new int(1);\n}\n"),
    ("flake8", "tests/test_unused.py", "import os\n"),
    ("mypy", "untyped.py", "def same(value):\n    return value\n"),
    ("shellcheck", "a script", "#!/bin/sh\nls $1\n"),
]


@pytest.fixture
def tree(root, tmp_path):
    folder = tmp_path / "a b'é"
    (folder / "tests").mkdir(parents=True)
    for name in ".clang-format", ".clang-tidy", ".flake8", "mypy.ini":
        shutil.copy(root / name, folder)
    return folder


def lint(root, tree, tools, *arguments):
    for tool in tools:
        if not shutil.which(tool):
            pytest.skip(f"{tool} is not installed")
    return subprocess.run([root / "ci/lint", *arguments], cwd=tree, capture_output=True,
                          text=True, timeout=300, env={"PATH": os.environ["PATH"]})


@pytest.mark.parametrize("tool, name, text", FAULTS, ids=[fault[1] for fault in FAULTS])
def test_a_fault_fails_the_check_and_names_the_file(root, tree, tool, name, text):
    (tree / name).write_text(text)
    done = lint(root, tree, [tool], "check")
    assert done.returncode == 1
    assert name in done.stdout + done.stderr
    assert tool in done.stderr.splitlines()[-1]


def test_format_mends_the_named_file_and_leaves_the_others(root, tree):
    tools = ["clang-format", "clang-tidy"]
    for name in "named.c", "other.c":
        (tree / name).write_text("#include <omp.h>\nint  answer;\n")
    assert lint(root, tree, tools, "format", "named.c").returncode == 0
    assert lint(root, tree, tools, "check", "named.c").returncode == 0
    assert lint(root, tree, tools, "check", "other.c").returncode == 1


def test_a_file_that_does_not_exist_is_an_error(root, tree):
    done = lint(root, tree, [], "check", "absent.c")
    assert done.returncode != 0 and "absent.c" in done.stderr
