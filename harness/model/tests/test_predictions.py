"""predictions.csv, from a run folder alone."""
import csv
import json
import shutil
import subprocess
from pathlib import Path

import pytest

OLD_RUN = Path(__file__).resolve().parents[2] / "results/tests/run-v1"


def report(build, folder):
    done = subprocess.run([build / "bin/memobench", "report", folder], capture_output=True,
                          text=True, check=True)
    with open(folder / "predictions.csv", newline="") as file:
        return list(csv.DictReader(file)), done.stdout


def test_a_folder_without_a_calibration_says_so(build, tmp_path):
    (row,), _ = report(build, shutil.copytree(OLD_RUN, tmp_path / "run"))
    assert row["predicted"] == "" and row["basis"] == "modelled"
    assert row["reason"].startswith("not available: the run has no calibration.json")


def calibrate(folder):
    """A hit takes 10 ns, and all else is free."""
    subject = {"mechanism": "preload", "strategy": "adaptive", "entries": 256}
    lists = "functions bypasses break_even hit_rate_curves working_set_curves table_size_curves"
    (folder / "calibration.json").write_text(json.dumps({
        "version": 1, "basis": "measured", "mode": "full", "elapsed_seconds": 1, "empty_call_ns": 1,
        "mispredict_ns": 0, "cycle_ns": 1, "page_fault_ns": 1, "not_measured": [], "misses": [],
        "hits": [{**subject, "order": "random", "throughput_ns": 10, "latency_ns": 10,
                  "hit_share": 1}],
        **{name: [] for name in lists.split()}}))


def run_of_a_million_hits(tmp_path, call_ns):
    """Its baselines take 300 ms."""
    folder = shutil.copytree(OLD_RUN, tmp_path / "run")
    calibrate(folder)
    run = json.loads((folder / "run.json").read_text())
    profile = {"mechanism_preload": 1, "strategy_adaptive": 1, "calls": 10**6, "hits": 10**6,
               "timed_calls": 32, "timed_ns": 32 * call_ns}
    for row in run["rows"]:
        if row["variant"] == "preload":
            row["functions"] = {"j0": {"calls": 10**6, "hits": 10**6, "profile": profile}}
    (folder / "run.json").write_text(json.dumps(run))
    samples = [json.loads(line) for line in (folder / "samples.jsonl").read_text().splitlines()]
    preload_ns = {"sweep": 240e6, "irregular": 300e6, "book": 100e6}
    for sample in (sample for sample in samples if sample["status"] == "ok"):
        ns = preload_ns[sample["input"]] if sample["variant"] == "preload" else 300e6
        sample["metrics"].update(wall_ns=ns, cpu_ns=ns)
    (folder / "samples.jsonl").write_text("".join(json.dumps(line) + "\n" for line in samples))
    return folder


def test_calls_timed_at_more_than_the_baseline_give_no_prediction(build, tmp_path):
    rows, _ = report(build, run_of_a_million_hits(tmp_path, 305))
    assert {(row["predicted"], "whole baseline" in row["reason"]) for row in rows
            if row["variant"] == "preload"} == {("", True)}


def test_the_prediction_stands_beside_the_measurement_and_owes_it_nothing(build, tmp_path):
    """A million hits save 110 - 10 ns each of 300 ms: 1.5. Were they free, 300 / 190."""
    folder = run_of_a_million_hits(tmp_path, 110)
    rows, printed = report(build, folder)
    by_input = {row["input"]: row for row in rows if row["variant"] == "preload"}
    figures = {name: [float(row[key]) for key in ("predicted", "measured", "error", "ceiling")]
               for name, row in by_input.items()}
    assert figures == {"sweep": pytest.approx([1.5, 1.25, 0.2, 300 / 190], rel=1e-5),
                       "irregular": pytest.approx([1.5, 1, 0.5, 300 / 190], rel=1e-5),
                       "book": pytest.approx([1.5, 3, -0.5, 300 / 190], rel=1e-5)}
    assert by_input["irregular"]["judged"] == "no"
    assert "median error 35.0%, worst 50.0%" in printed
    assert {row["reason"] for row in rows if row["variant"] == "preload-direct"} == {
        "not available: the run holds no profile of j0"}


def test_a_run_keeps_the_profile_apart_from_the_counts(build, tmp_path):
    (tmp_path / "bessel.c").write_text("""#include <math.h>
        int main(void) {
            volatile double sum = 0;
            for (int i = 0; i < 1000000; i++) sum += j0(i % 50);
        }""")
    (tmp_path / "e.yaml").write_text("""name: e
apps: [{name: bessel, build: $CC $CFLAGS -o $OUT bessel.c -lm, run: $OUT}]
variants: [preload-direct]
""")
    subprocess.run([build / "bin/memobench", "run", "e.yaml", "--smoke", "--out", "run"],
                   cwd=tmp_path, check=True, capture_output=True)
    rows = json.loads((tmp_path / "run/run.json").read_text())["rows"]
    (j0,) = [row["functions"]["j0"] for row in rows if row.get("functions")]
    assert "distinct" not in j0
    assert (j0["calls"], j0["profile"]["calls"], j0["profile"]["distinct"]) == (10**6, 10**6, 50)
    assert 0 < j0["profile"]["call_share"] * j0["calls"] <= 1.000001
