"""Follows "Your own" in docs/strategies.md, from the page's text, in a copy of the build."""
import csv
import os
import re
import shutil
import subprocess

import pytest

pytestmark = pytest.mark.slow

NOT_NEEDED = {"microbench", "mypy", "sysroot", "tests", "traces"}


def shell(folder, command):
    env = {name: value for name, value in os.environ.items()
           if name not in {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD"}}
    return subprocess.run(["sh", "-ec", command], cwd=folder, text=True, timeout=600,
                          env={**env, "XDG_CACHE_HOME": str(folder / "cache")},
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def link_sources(root, top):
    for name in ("Makefile", "version.h", "apps", "ci", "configs", "harness", "impls", "microbench",
                 "packaging"):
        (top / name).symlink_to(root / name)


@pytest.fixture(scope="module")
def blocks(root):
    """Each block of code, with the file to save it as, or "" if it is to be run."""
    text = (root / "docs/strategies.md").read_text().split("## Your own")[1]
    return re.findall(r"(?:Save this as `(\S+)`:\n\n)?```\w+\n(.*?)```", text, re.S)


@pytest.fixture(scope="module")
def walked(root, build, blocks, tmp_path_factory):
    """The tree after the last step, and what the steps printed."""
    if not (build / "bin/memo-cc").exists():
        pytest.skip("the walk-through uses the pass, which needs clang-19 and llvm-19-dev")
    top = tmp_path_factory.mktemp("walk")
    link_sources(root, top)
    for folder in build.iterdir():
        is_another_build = (folder / "generated").exists()
        if folder.is_dir() and folder.name not in {"share", *NOT_NEEDED} and not is_another_build:
            shutil.copytree(folder, top / "build" / folder.name, symlinks=True)
    shutil.copytree(build / "share/memobench/variants", top / "build/share/memobench/variants")
    old_name = os.environ.get("MEMOBENCH_BUILD", "build")
    for dependencies in (top / "build").rglob("*.d"):
        dependencies.write_text(dependencies.read_text().replace(f"{old_name}/", "build/"))
    printed = ""
    for file, text in blocks:
        if file:
            (top / file).parent.mkdir(exist_ok=True)
            (top / file).write_text(text)
        else:
            done = shell(top, text)
            assert done.returncode == 0, done.stdout
            printed += done.stdout
    return top, printed


def test_the_new_strategy_is_ranked_among_the_others(walked):
    rows = re.findall(r"^ +\d+  (\w+) +([\d.]+)% +([\d.]+)", walked[1], re.M)
    hits = {name: float(share) for name, share, _ in rows}
    assert {"second", "adaptive", "assoc", "direct", "lru", "null"} <= set(hits)
    assert list(hits.values()) == sorted(hits.values(), reverse=True)
    assert hits["second"] > hits["null"] == 0
    assert all(float(ns) > 0 for *_, ns in rows)


def test_it_hits_in_every_mechanism(walked):
    with (walked[0] / "results/second/summary.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["metric"] == "time"]
    for variant in "preload-second", "header-second", "pass-second":
        assert any(int(row["hits"] or 0) for row in rows if row["variant"] == variant), variant


def test_the_other_strategies_are_not_built_again(walked, build):
    for file in "lib/libmemo-direct.so", "lib/memo/runtime/direct.h", "lib/memo/replay-direct.so":
        assert (walked[0] / "build" / file).stat().st_mtime == (build / file).stat().st_mtime


def test_a_wrong_value_fails_with_the_call_that_shows_it(root, blocks, tmp_path):
    link_sources(root, tmp_path)
    (tmp_path / "ideas").mkdir()
    right = blocks[0][1]
    wrong = right.replace("slot[0] == MEMO_SECOND_EMPTY || ", "")  # an empty slot matches zero
    assert wrong != right
    (tmp_path / "ideas/second.h").write_text(wrong)
    done = shell(tmp_path, "make strategy NAME=second STRATEGY_DIR=ideas")
    assert done.returncode != 0
    assert re.search(r"second gave a wrong value in call \d+.*\n +key 0\n +gave 0\n +expected 0x",
                     done.stdout), done.stdout
    assert not (tmp_path / "build/lib").exists()


@pytest.mark.parametrize("file, arguments, message", [
    ("mine.h", "NAME=mien", "no strategy 'mien': give NAME= one of .* mine"),
    ("mine.h", "NAME=", "no strategy ''"),
    ("my-idea.h", "NAME=my-idea", "ideas/my-idea.h: .* use letters, digits and _"),
    ("direct.h", "NAME=direct", "ideas/direct.h: there is already a strategy 'direct'"),
    ("mine.c", "NAME=mine", "no NAME.h in STRATEGY_DIR=ideas"),
    ("mine.h", "NAME=mine STRATEGY_DIR='my ideas'", "with a space"),
])
def test_a_mistake_in_a_name_is_explained(root, tmp_path, file, arguments, message):
    link_sources(root, tmp_path)
    (tmp_path / "ideas").mkdir()
    (tmp_path / "ideas" / file).touch()
    done = shell(tmp_path, f"make strategy STRATEGY_DIR=ideas {arguments}")
    assert done.returncode != 0 and re.search(message, done.stdout), done.stdout


def test_a_file_saved_on_windows_and_the_one_beside_it_join_the_header(root, blocks, tmp_path):
    (tmp_path / "body.inc").write_text(blocks[0][1])
    (tmp_path / "second.h").write_bytes(b'\xef\xbb\xbf# include "body.inc"\r\n')
    header = subprocess.check_output(["impls/header/generate", tmp_path / "second.h"], cwd=root)
    subprocess.run(["gcc", "-fsyntax-only", "-nostdinc", "-DMEMO_STRATEGY=second", "-xc", "-"],
                   input=header, check=True)
