"""Programs that are built against the header and the library, as users build them."""
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

TOP = Path(__file__).parents[3]
BUILD = (TOP / os.environ.get("MEMOBENCH_BUILD", "build")).resolve()
EXAMPLE = re.search(r"```c\n(.*?)```", (TOP / "docs/channels.md").read_text(), re.S)[1]


def compile_text(folder, text, compiler="gcc"):
    (folder / "program.c").write_text(text)
    return subprocess.run(
        [compiler, "-O2", "-Wall", "-Wextra", "-Werror", f"-I{BUILD}/include", "-o", "program",
         "program.c", BUILD / "lib/libmemo_channels.a"], cwd=folder, capture_output=True, text=True)


def run(folder, **settings):
    return subprocess.run([folder / "program"], env={**os.environ, **settings},
                          capture_output=True, text=True, timeout=60)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    assert compile_text(folder, EXAMPLE).stderr == ""
    return folder


def steps_to_one(n):
    return 0 if n == 1 else 1 + steps_to_one(3 * n + 1 if n % 2 else n // 2)


EXPECTED = f"{sum(steps_to_one(27 + i % 4) for i in range(100))}\n"


def test_the_manuals_example_reports_its_hits(example, tmp_path):
    assert run(example, MEMO_STATS=str(tmp_path / "stats")).stdout == EXPECTED
    counts = json.loads((tmp_path / "stats").read_text())["functions"]["serve"]
    assert (counts["calls"], counts["hits"], counts["partial_hits"]) == (100, 96, 3)


def test_a_variable_turns_memoization_off(example, tmp_path):
    outcome = run(example, MEMO_STATS=str(tmp_path / "stats"), MEMO_CHANNEL_ENTRIES="0")
    assert outcome.stdout == EXPECTED and not (tmp_path / "stats").exists()


def test_a_bad_variable_is_named_and_ignored(example):
    outcome = run(example, MEMO_CHANNEL_PATIENCE="long")
    assert outcome.stdout == EXPECTED and "MEMO_CHANNEL_PATIENCE=long is ignored" in outcome.stderr


def test_the_example_builds_with_clang(tmp_path):
    compiler = shutil.which("clang-19") or shutil.which("clang")
    if not compiler:
        pytest.skip("there is no clang")
    assert compile_text(tmp_path, EXAMPLE, compiler).stderr == ""
    assert run(tmp_path).stdout == EXPECTED


def test_a_deadlock_is_told_on_stderr(tmp_path):
    compile_text(tmp_path, EXAMPLE.replace("MEMO_SEND(self->in.answers, self->steps);", ""))
    outcome = run(tmp_path)
    assert outcome.returncode == 1
    assert outcome.stderr.startswith("memo: deadlock: 1 task is blocked; 'ask' receives at program")


@pytest.mark.parametrize("right, wrong", [
    ("long n, steps;", "int n, steps;"),
    ("MEMO_SEND(self->in.answers, self->steps)", "MEMO_SEND(self->in.answers, self->in)"),
    ("long total;\n    if", "int total;\n    if"),
    ("MEMO_END;\n}\n\nstruct ask", "return;\n    MEMO_END;\n}\n\nstruct ask"),
])
def test_a_value_of_the_wrong_type_does_not_compile(tmp_path, right, wrong):
    assert right in EXAMPLE
    assert compile_text(tmp_path, EXAMPLE.replace(right, wrong)).returncode != 0


def with_effect(parameter, value):
    """The example, in which `serve` begins with an effect that prints."""
    effect = f"""static const long table[] = {{7}};
        static void show({parameter} value) {{ printf("%ld\\n", *(const long *)value * *table); }}
        struct serve {{"""
    return EXAMPLE.replace("struct serve {", effect).replace(
        "MEMO_BEGIN;", f"MEMO_BEGIN; MEMO_EFFECT(show, {value});", 1)


@pytest.mark.parametrize("parameter", ["const long *", "const void *"])
def test_an_effects_value_may_be_const(tmp_path, parameter):
    assert compile_text(tmp_path, with_effect(parameter, "table[0]")).stderr == ""
    assert run(tmp_path).stdout == "49\n" * 100 + EXPECTED


@pytest.mark.parametrize("text, words", [
    (with_effect("long *", "self->n"), "takes a const pointer"),  # it could change the log
    (with_effect("const char *const *", '"text"'), "cannot be an array"),
    (EXAMPLE.replace("MEMO_RECEIVE(self->in.questions, &self->n)",
                     "MEMO_CHOOSE(&self->steps, MEMO_ON_RECEIVE(self->in.questions, &self->n))"),
     "not compatible with any association"),
], ids=["writing-effect", "array", "long-arm"])
def test_a_wrong_pointer_is_an_error_and_no_mere_warning(tmp_path, text, words):
    assert words in compile_text(tmp_path, text).stderr


def test_a_routines_name_leaves_its_likely_neighbours_free(tmp_path):
    assert compile_text(tmp_path, "int serve_step, serve_body;\n" + EXAMPLE).stderr == ""
