"""memobench gate, on small git repositories under an awkward name."""
import json
import os
import shlex
import shutil
import signal
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

# Whether a few milliseconds are precise enough to judge depends on the machine's load, so the
# tests of a verdict use identical binaries or a loss far beyond any noise.
LIBRARY = """
#include <stdio.h>
#include <unistd.h>
#include "tuning/tuning.h"
__attribute__((constructor)) static void start(void) { %s; }
"""

EXPERIMENT = """
setup: $CC -shared -fPIC -o libfast.so fast.c
apps:
  - {name: solver, build: $CC -o $OUT ../solver.c -lm, run: $OUT}
variants:
  - {name: fast, env: {LD_PRELOAD: $TREE/libfast.so}}
"""

SLOW = "usleep(100000)"
WRONG = 'puts("wrong")'


class Repository:
    def __init__(self, bench):
        self.bench, self.top, self.write = bench, bench.folder, bench.write
        bench.env.update(GIT_CONFIG_GLOBAL=os.devnull, GIT_CONFIG_SYSTEM=os.devnull)
        self.out = self.top.parent / "out"
        self.git("init", "-q", "-b", "main")
        self.write("bench/gate.yaml", EXPERIMENT)
        self.write("tuning/tuning.h", "")
        self.write(".gitignore", "*.so\n")
        self.library("")
        self.commit()

    def git(self, *arguments, cwd=None):
        settings = ["-c", "user.name=test", "-c", "user.email=test@example.org",
                    "-c", "protocol.file.allow=always"]
        return subprocess.run(["git", *settings, *arguments], cwd=cwd or self.top, check=True,
                              env=self.bench.env, capture_output=True, text=True).stdout.strip()

    def commit(self, cwd=None):
        self.git("add", "-A", cwd=cwd)
        self.git("commit", "-q", "--allow-empty", "-m", "Change", cwd=cwd)

    def library(self, body):
        self.write("fast.c", LIBRARY % body)

    def gate(self, *flags, base="HEAD", experiment="bench/gate.yaml", env=None):
        shutil.rmtree(self.out, ignore_errors=True)
        result = self.bench.command("gate", "--base", base, experiment, "--seed", "1", "--out",
                                    self.out, *(flags or ["--rounds", "15"]), env=env)
        result.said = result.stdout + result.stderr
        return result

    def run(self, side):
        return json.loads((self.out / side / "run.json").read_text())

    def row(self, side, variant):
        (row,) = [row for row in self.run(side)["rows"] if row["variant"] == variant]
        return row

    def files(self):
        return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes())
                for path in self.top.rglob("*")}


@pytest.fixture
def repository(bench):
    return Repository(bench)


def test_unchanged_code_passes_and_leaves_nothing_behind(repository):
    before = repository.files()
    result = repository.bench.command("gate", "--base=main", "bench/gate.yaml", "--rounds", "15",
                                      env={"GIT_INDEX_FILE": str(repository.top / ".git/index")})
    assert result.returncode == 0, result.stdout + result.stderr
    assert repository.files() == before
    assert not list(repository.bench.scratch.iterdir())


def test_an_uncommitted_slowdown_fails_and_is_written_up(repository, tmp_path):
    repository.library(SLOW)
    result = repository.gate("--rounds", "15", "--markdown", tmp_path / "gate.md",
                             "--junit", tmp_path / "gate.xml")
    assert result.returncode == 1, result.said
    assert "regress" in (tmp_path / "gate.md").read_text().lower()
    assert ElementTree.parse(tmp_path / "gate.xml").findall(".//failure")
    head = repository.git("rev-parse", "HEAD")
    assert [repository.run(side)["commit"] for side in ("base", "new")] == [head, head + "-dirty"]


def test_a_variant_that_became_wrong_fails(repository):
    repository.library(WRONG)
    repository.commit()
    result = repository.gate(base="HEAD~1")
    assert result.returncode == 1, result.said
    assert [repository.row(side, "fast")["status"] for side in ("base", "new")] == ["ok", "wrong"]


def test_a_relative_library_comes_from_each_tree(repository):
    repository.write("fresh/gate.yaml", EXPERIMENT.replace("$TREE", ".."))
    repository.library(WRONG)
    assert repository.gate(experiment="fresh/gate.yaml").returncode == 1
    assert [repository.row(side, "fast")["status"] for side in ("base", "new")] == ["ok", "wrong"]


def test_a_row_that_the_base_cannot_build_is_new(repository):
    repository.write("more.c", "int more;")
    repository.write("bench/gate.yaml",
                     EXPERIMENT.replace("fast.c", "fast.c && $CC -shared -o more.bin more.c")
                     + "  - {name: more, env: {LD_PRELOAD: $TREE/more.bin}}\n")
    result = repository.gate()
    assert result.returncode == 0, result.said
    assert "in the base, 'setup'" in result.stderr
    assert [repository.row(side, "more")["status"] for side in ("base", "new")] == ["failed", "ok"]


def test_a_row_that_neither_tree_can_run_does_not_pass(repository):
    repository.write("bench/gate.yaml",
                     EXPERIMENT + "  - {name: more, env: {LD_PRELOAD: $TREE/missing.so}}\n")
    assert repository.gate().returncode != 0


def test_a_working_tree_that_does_not_build_does_not_pass(repository):
    repository.library("not C")
    result = repository.gate()
    assert result.returncode == 2
    assert "'setup' exited" in result.stderr and "fast.c" in result.stderr


def test_a_slower_script_is_not_taken_for_an_identical_binary(repository):
    repository.write("bench/gate.yaml", """
        apps: [{name: script, run: sh $TREE/work.sh}]
        variants: [{name: fast, env: {FAST: "1"}}]
        """)
    repository.write("work.sh", "echo done\n")
    repository.commit()
    repository.write("work.sh", 'echo done; [ -z "$FAST" ] || sleep 0.1\n')
    result = repository.gate()
    assert result.returncode == 1, result.said


def test_both_trees_share_each_round_and_no_row_is_skipped(repository, tmp_path):
    repository.write("bench/gate.yaml", """
        apps:
          - {name: one, source: $TREE/src, run: cat side >>$LOG}
          - {name: two, run: "true"}
        variants: [{name: other, env: {A: b}}]
        headline: [one]
        """)
    repository.write("src/side", "b")
    repository.commit()
    repository.write("src/side", "n")
    repository.gate("--budget", "1s", env={"LOG": str(tmp_path / "log")})
    rows = repository.run("base")["rows"] + repository.run("new")["rows"]
    assert {row["status"] for row in rows} == {"ok"}
    (rounds,) = {row["rounds"] for row in rows}
    timed = (tmp_path / "log").read_text()[-6 * rounds:]
    orders = [timed[at:at + 6] for at in range(0, len(timed), 6)]
    assert {"".join(sorted(order)) for order in orders} == {"bbbnnn"}
    assert {order[0] for order in orders} == {"b", "n"}


@pytest.mark.parametrize("removed", [False, True])
def test_each_tree_has_its_own_version_of_a_submodule(repository, tmp_path, removed):
    upstream = tmp_path / "upstream"
    repository.git("init", "-q", upstream)
    (upstream / "tuning.h").write_text("#define BODY\n")
    repository.commit(cwd=upstream)
    repository.git("rm", "-rq", "tuning")
    repository.git("submodule", "add", "-q", upstream, "tuning")
    repository.library("BODY")
    repository.commit()
    if removed:
        repository.git("rm", "-q", "tuning")
    repository.write("tuning/tuning.h", f"#define BODY {WRONG}\n")
    before = repository.files()
    result = repository.gate()
    assert result.returncode == 1, result.said
    assert [repository.row(side, "fast")["status"] for side in ("base", "new")] == ["ok", "wrong"]
    assert repository.files() == before


def test_the_copies_hold_the_commit_and_the_working_tree_as_it_stands(repository, tmp_path):
    repository.write(".gitattributes", "kept export-ignore\n")
    for name in "kept", "deleted":
        repository.write(name, "")
    repository.commit()
    linked = tmp_path / "linked worktree"
    repository.git("worktree", "add", "-q", "--detach", linked)
    (linked / "deleted").unlink()
    for name in "-un\\tracked é", "ignored.so":
        (linked / name).write_text("")
    (linked / "link").symlink_to("nowhere")
    (linked / "bench/gate.yaml").write_text(
        EXPERIMENT.replace("setup: ", "setup: ls >>$LOG; echo = >>$LOG; ").replace("$OUT}", "no}"))
    before = repository.files()
    repository.gate(experiment=linked / "bench/gate.yaml", env={"LOG": str(tmp_path / "log")})
    base, new, _ = (set(part.splitlines()) for part in (tmp_path / "log").read_text().split("=\n"))
    assert "kept" in base & new
    assert (base - new, new - base) == ({"deleted"}, {"-un\\tracked é", "link"})
    assert repository.files() == before


def test_an_interrupted_gate_gives_no_verdict_and_removes_its_copies(repository):
    repository.write("bench/gate.yaml", EXPERIMENT.replace("setup: ", "setup: sleep 60; "))
    bench = repository.bench
    with subprocess.Popen([bench.program, "gate", "--base", "HEAD", "bench/gate.yaml", "--out",
                           repository.out], cwd=bench.folder, env=bench.env, text=True,
                          stderr=subprocess.PIPE) as process:
        assert "measuring" in process.stderr.readline()
        process.terminate()
        assert "no verdict" in process.stderr.read()
    assert process.returncode == 128 + signal.SIGTERM
    assert not list(bench.scratch.iterdir())


def test_the_fetch_that_a_shallow_clone_is_told_to_run_mends_it(repository, tmp_path):
    repository.commit()
    clone = tmp_path / "shallow"
    repository.git("clone", "-q", "--depth", "1", repository.top.as_uri(), clone)
    result = repository.gate(base="HEAD~1", experiment=clone / "bench/gate.yaml")
    assert result.returncode == 2 and "shallow clone" in result.stderr
    command = shlex.split(result.stderr.split("get it with: ")[1])
    assert command[:2] == ["git", "fetch"]
    repository.git(*command[1:], cwd=clone)
    assert repository.gate(base="HEAD~1", experiment=clone / "bench/gate.yaml").returncode == 0


def test_run_takes_the_repository_for_the_tree(repository):
    result = repository.bench.command("run", "bench/gate.yaml", "--smoke", "--out", repository.out)
    assert result.returncode == 0, result.stderr
    assert (repository.top / "libfast.so").exists()


def test_prefix_leads_the_shipped_variants_into_each_tree(repository):
    repository.write("bench/gate.yaml", """
        setup: mkdir -p made/lib && $CC -shared -fPIC -o made/lib/libmemo.so fast.c
        prefix: $TREE/made
        apps: [{name: solver, build: $CC -o $OUT ../solver.c -lm, run: $OUT}]
        variants: [preload]
        """)
    repository.library(WRONG)
    assert repository.gate().returncode == 1
    statuses = [repository.row(side, "preload")["status"] for side in ("base", "new")]
    assert statuses == ["ok", "wrong"]


@pytest.mark.parametrize("arguments, message", [
    ([], "--base origin/main"),
    (["--base"], "--base needs a value"),
    (["--base", "nowhere"], "no commit 'nowhere'"),
    (["--base", "HEAD", "--threshold", "much"], "much"),
    (["--base", "HEAD", "--accept", "absent.yaml"], "absent.yaml"),
])
def test_bad_usage_is_refused_before_anything_is_measured(repository, arguments, message):
    result = repository.bench.command("gate", "bench/gate.yaml", *arguments)
    assert result.returncode == 2 and message in result.stderr
    assert not list(repository.bench.scratch.iterdir())


def test_an_experiment_outside_git_is_refused(bench):
    bench.write("bench/gate.yaml", EXPERIMENT)
    result = bench.command("gate", "--base", "HEAD", "bench/gate.yaml")
    assert result.returncode == 2 and "git repository" in result.stderr
