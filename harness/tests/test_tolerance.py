"""Variants that state a tolerance, from the config to the stored run."""
import json
import re

import pytest

APP = """
    apps:
      - name: a
        run: echo "result ${X:-8} m"; echo "sum ${SUM:-ab12}"; echo ${Y:-4} >$WORK/more
        outputs: $WORK/more
        checksums: ^sum
        inputs: [{name: one}]
"""
NEAR = APP + "    variants: [{name: near, env: {X: 9, Y: 5, SUM: ff}, tolerance: 25%}]"

# Its fifth run, which is a timed one, strays the furthest.
DRIFT = """
    apps:
      - name: a
        run: '[ "$FAR" ] || exec echo 8; echo >>runs; [ $(wc -l <runs) = 5 ] && echo $FAR || echo 9'
    variants: [{name: v, env: {FAR: %s}, tolerance: 0.3}]
"""


def errors(line):
    return line["tolerance"], line["largest_error"], line["mean_error"]


def test_errors_stand_in_the_table_and_both_files_and_survive_a_report(bench):
    outcome = bench.run(NEAR)
    assert outcome.status == 0, outcome.stdout
    assert re.search(r"near +[0-9.]+x +0.25 +0.188 +0.25\n", outcome.stdout)
    assert outcome.run["rows"][-1]["approximation"] == {
        "tolerance": 0.25, "floor": 0, "largest_error": 0.25, "mean_error": 0.1875}
    (outcome.folder / "summary.csv").unlink()
    assert bench.command("report", outcome.folder).returncode == 0
    assert outcome.line("near")["pairs"] == "2"
    assert errors(outcome.line("near")) == ("0.25", "0.25", "0.1875")
    assert errors(outcome.line("plain (A/A)")) == ("", "", "")


def test_a_variant_is_wrong_beyond_its_tolerance_and_exact_without_one(bench):
    outcome = bench.run(APP + """    variants:
      - {name: far, env: {Y: 6}, tolerance: 0.25}
      - {name: floored, env: {Y: 6}, tolerance: {relative: 0.25, floor: 8}}
      - {name: lost, env: {X: nan}, tolerance: 1e9}
      - {name: equal, tolerance: 0}
      - {name: exact, env: {SUM: ff}}
      - {name: above, baseline: floored, env: {Y: 6}}
    """)
    assert outcome.status == 1
    assert {line["variant"] for line in outcome.times
            if line["verdict"] == "wrong"} == {"far", "lost", "exact"}
    assert "more, line 1: 6, expected 4: an error of 0.5" in outcome.line("far")["reason"]
    assert errors(outcome.line("far")) == ("0.25", "0.5", "0.25")
    assert errors(outcome.line("floored")) == ("0.25", "0.25", "0.125")
    assert errors(outcome.line("lost")) == ("1e+09", "", "")
    assert errors(outcome.line("equal")) == ("0", "0", "0")
    assert outcome.line("above")["pairs"] == outcome.line("floored (A/A)")["pairs"] == "2"


@pytest.mark.parametrize("far, status, largest",
                         [("10", 0, "0.25"), ("12", 1, "0.5"), ("x", 1, "")])
def test_every_run_is_checked_and_the_worst_is_kept(bench, far, status, largest):
    outcome = bench.run(DRIFT % far, "--rounds", "15")
    assert (outcome.status, outcome.line("v")["largest_error"]) == (status, largest)


def test_a_resumed_run_keeps_the_errors_from_before_the_break(bench):
    outcome = bench.run(DRIFT % 10, "--rounds", "15")
    (outcome.folder / "run.json").write_text(json.dumps({**outcome.run, "finished": False}))
    kept = [json.dumps(sample) + "\n" for sample in outcome.samples if sample["round"] < 10]
    (outcome.folder / "samples.jsonl").write_text("".join(kept))
    again = ["run", "experiment.yaml", "--out", outcome.folder, "--rounds", "15", "--resume"]
    bench.write("experiment.yaml", (DRIFT % 10).replace("0.3", "0.4"))
    assert bench.command(*again).returncode == 2
    bench.write("experiment.yaml", DRIFT % 10)
    assert bench.command(*again).returncode == 0
    assert (outcome.line("v")["pairs"], outcome.line("v")["largest_error"]) == ("15", "0.25")


def test_merged_shards_keep_their_errors_and_can_be_compared(bench):
    two = NEAR.replace("{name: one}", "{name: one}, {name: two}")
    shards = [bench.run(two, "--rounds", "15", "--shard", f"{n}/2").folder for n in (1, 2)]
    merged = bench.outcome(bench.command("report", "--out", "merged", *shards), "merged")
    assert [line["mean_error"] for line in merged.times if line["variant"] == "near"] == [
        "0.1875", "0.1875"]
    samples = merged.folder / "samples.jsonl"  # a busy machine's times are too noisy to compare
    samples.write_text(re.sub(r'"wall_ns":\d+', '"wall_ns":1000000', samples.read_text()))
    compared = bench.command("compare", merged.folder, merged.folder)
    assert compared.returncode == 0 and "wrong" not in compared.stdout


def test_a_stored_error_beyond_the_tolerance_is_wrong_and_a_damaged_one_is_refused(bench):
    outcome = bench.run(NEAR)
    run = outcome.run
    run["rows"][-1]["approximation"]["largest_error"] = 0.5
    (outcome.folder / "run.json").write_text(json.dumps(run))
    bench.command("report", outcome.folder)
    assert outcome.line("near")["verdict"] == "wrong"
    run["rows"][-1]["approximation"]["largest_error"] = "small"
    (outcome.folder / "run.json").write_text(json.dumps(run))
    assert "'largest_error' must be a number" in bench.command("report", outcome.folder).stderr


@pytest.mark.parametrize("variant, message", [
    *((f"name: v, tolerance: '{text}'", "'tolerance' must be a number that is not negative")
      for text in ["-1", "0,001", "nan", "1e999", "small", "1 ppm"]),
    ("name: v, tolerance: {floor: 1}", "'relative'"),
    ("name: v, tolerance: {relative: 1, floor: 1%}", "'floor' must be a number"),
    ("name: v, tolerance: {relative: 1, flor: 1}", "did you mean 'floor'"),
    ("name: plain, tolerance: 1", "needs a baseline"),
])
def test_a_bad_tolerance_is_refused_with_its_line(bench, variant, message):
    outcome = bench.run("apps: [{name: a, run: echo}]\nvariants: [{" + variant + "}]")
    assert outcome.status == 2
    assert "experiment.yaml:2: " in outcome.stderr and message in outcome.stderr
