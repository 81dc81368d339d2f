"""Sweeps, filters, dry runs and shards."""
import json
import shutil

import pytest

SWEPT = """
    apps:
      name: app
      run: sh -c 'echo $OMP_NUM_THREADS/$SIZE >>seen; echo $OMP_NUM_THREADS'
      inputs: [{name: small}, {name: large}]
    variants: [{name: table, env: {SIZE: 1}}, {name: fixed}]
    compare: {variant: table, against: fixed}
    sweep: {threads: [1, 2], env: {SIZE: [16, 64]}, variants: table}
    """


def rows(run):
    return [(row["input"], row["variant"], row.get("baseline")) for row in run["rows"]]


def test_a_swept_variant_is_compared_at_its_own_thread_count(bench):
    outcome = bench.run(SWEPT, "--smoke", "--input", "small")
    assert outcome.status == 0, outcome.stderr
    assert set((bench.folder / "seen").read_text().split()) == {
        "1/", "1/16", "1/64", "2/", "2/16", "2/64"}
    assert outcome.line("table (threads=2 SIZE=16)")["baseline"] == "plain (threads=2)"
    assert outcome.line("table (threads=1 SIZE=64) vs fixed (threads=1)")


def test_a_swept_compiler_builds_the_baseline_too(bench):
    for name, steps in ("one", 1), ("two", 2):
        bench.write(name, f'#!/bin/sh\nexec gcc -DSTEPS={steps} "$@"').chmod(0o755)
    outcome = bench.run("""
        apps: {name: app, build: $CC -o $OUT solver.c -lm, run: $OUT}
        variants: {name: same}
        sweep: {compiler: [./one, ./two]}
        """)
    assert outcome.status == 0, outcome.stdout
    digests = {sample["variant"]: sample["output_digest"] for sample in outcome.samples}
    assert digests["same (compiler=./one)"] == digests["plain (compiler=./one)"]
    assert digests["plain (compiler=./one)"] != digests["plain (compiler=./two)"]


@pytest.mark.parametrize("sweep, cause", [
    ("{threads: [1, 1]}", "lists '1' twice"),
    ("{threads: [0]}", "whole numbers from 1"),
    ("{thread: [1]}", "did you mean 'threads'"),
    ("{compiler: [gcc]}", "'own' sets its own"),
    ("{env: {A: []}}", "needs a value for 'A'"),
    ("{env: {OMP_NUM_THREADS: [1]}}", "sweep 'threads' instead"),
    ("{env: {A: [1]}, variants: plain}", "is a baseline"),
    ("{env: {A: &v %s, B: *v}}" % list(range(100)), "limit of 2000"),
])
def test_a_bad_sweep_names_its_line(bench, sweep, cause):
    outcome = bench.run("apps: {name: a, run: 'true'}\nvariants: {name: own, compiler: cc}\n"
                        f"sweep: {sweep}")
    assert outcome.status == 2
    assert "experiment.yaml:3: " in outcome.stderr and cause in outcome.stderr


def test_a_filtered_variant_brings_its_baseline(bench):
    outcome = bench.run(SWEPT, "--smoke", "--input", "app/large", "--variant", "t*=2 SIZE=64*")
    assert rows(outcome.run) == [
        ("large", "plain (threads=2)", None),
        ("large", "plain (threads=2) (A/A)", "plain (threads=2)"),
        ("large", "table (threads=2 SIZE=64)", "plain (threads=2)")]


@pytest.mark.parametrize("flags, cause", [
    (["--app", "ap"], "did you mean 'app'"),
    (["--input", "small,larg"], "did you mean 'large'"),
    (["--variant", "tab"], "matches no variant"),
    (["--shard", "0/2"], "I from 1 to N"),
    (["--shard", "3/2"], "I from 1 to N"),
])
def test_a_filter_that_matches_nothing_is_refused(bench, flags, cause):
    outcome = bench.run(SWEPT, *flags)
    assert outcome.status == 2 and cause in outcome.stderr
    assert not outcome.folder.exists()


def test_a_dry_run_lists_the_rows_and_does_nothing(bench):
    outcome = bench.run(SWEPT + "setup: touch seen\n", "--dry-run", "--rounds", "20",
                        "--variant", "fixed")
    assert outcome.status == 0
    assert "fixed (threads=2), against plain (threads=2)" in outcome.stdout
    assert "12 rows, 0 of them skipped; 20 rounds: 240 timed runs" in outcome.stdout
    assert not outcome.folder.exists() and not (bench.folder / "seen").exists()


def shard(bench, place, experiment=SWEPT):
    outcome = bench.run(experiment, "--smoke", "--shard", place)
    assert outcome.status == 0, outcome.stderr
    return outcome.folder.name


@pytest.mark.parametrize("count", [2, 5])
def test_merged_shards_hold_the_rows_of_the_whole_run(bench, count):
    whole = bench.run(SWEPT)
    folders = [shard(bench, f"{count - i}/{count}") for i in range(count)]
    for _ in "first", "again":
        merged = bench.outcome(bench.command("report", "--out", "all", *folders), "all")
        assert merged.status == 0, merged.stderr
    assert merged.run["finished"] and rows(merged.run) == rows(whole.run)
    assert len(merged.samples) == len(whole.samples)
    assert [line["variant"] for line in merged.times] == [line["variant"] for line in whole.times]


def test_a_comparison_across_baselines_stays_in_one_shard(bench):
    experiment = """
        apps: {name: app, run: /bin/echo, inputs: [{name: small}, {name: large}]}
        variants: [{name: a}, {name: b, baseline: preload}, {name: c, baseline: preload-direct}]
        compare: {variant: c, against: a}
    """
    whole = bench.run(experiment)
    assert whole.status == 0, whole.stderr
    folders = [shard(bench, f"{i}/3", experiment) for i in (1, 2, 3)]
    merged = bench.outcome(bench.command("report", "--out", "all", *folders), "all")
    assert rows(merged.run) == rows(whole.run)
    assert [line["input"] for line in merged.times if line["variant"] == "c vs a"] == \
        ["small", "large"]


def test_missing_duplicate_and_foreign_shards_are_named(bench):
    first, third = shard(bench, "1/3"), shard(bench, "3/3")
    partial = bench.outcome(bench.command("report", "--out", "all", first, third), "all")
    assert "shard 2/3: missing" in partial.stderr and not partial.run["finished"]
    shutil.copytree(bench.folder / first, bench.folder / "copy")
    twice = bench.command("report", first, "copy")
    assert twice.returncode == 2 and f"{first} and copy are both shard 1/3" in twice.stderr
    foreign = shard(bench, "2/3", SWEPT.replace("[16, 64]", "[16, 32]"))
    mixed = bench.command("report", first, foreign, third)
    assert mixed.returncode == 2 and f"{foreign} does not belong with {first}" in mixed.stderr
    assert bench.command("report", "--out", first, first, third).returncode == 2


def test_a_lone_shard_does_not_pass_for_the_whole_run(bench):
    lone = bench.outcome(bench.command("report", "--out", "all", shard(bench, "2/3")), "all")
    assert "shard 1/3, 3/3: missing" in lone.stderr and not lone.run["finished"]


def test_shards_of_two_machines_stand_side_by_side(bench):
    here = [shard(bench, "1/2"), shard(bench, "2/2")]
    for name in here:
        path = shutil.copytree(bench.folder / name, bench.folder / f"arm-{name}") / "run.json"
        run = json.loads(path.read_text())
        run["machine"]["cpu"] = "Cortex-A9"
        path.write_text(json.dumps(run))
    there = [f"arm-{name}" for name in here]
    both = bench.outcome(bench.command("report", "--out", "both", *here, *there), "both")
    assert both.status == 0 and "missing" not in both.stderr
    assert bench.outcome(bench.command("--help"), "both/merged-2").run["machine"]["cpu"] == \
        "Cortex-A9"
    mixed = bench.command("report", f"one={here[0]}", f"one={there[1]}")
    assert mixed.returncode == 2 and 'machine.cpu is "Cortex-A9"' in mixed.stderr
