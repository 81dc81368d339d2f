"""One report with every kind of section, drawn once: two machines, and names that mean harm."""
import json
import shutil
import subprocess

import pytest

AWKWARD_INPUT = "=1+1 | <b>$x$ 50% a_b & \\input{x} [名] *y*"
PROFILE = {"mechanism_preload": 1, "strategy_direct": 1, "timed_calls": 100, "timed_ns": 6000}


def edit(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))


def add_profiles_and_a_modelled_variant(run):
    for row in run["rows"]:
        if (row["app"], row["variant"]) == ("solver", "preload"):
            row["basis"] = "modelled"
        for counts in row.get("functions", {}).values():
            counts["misses"] = counts["calls"] - counts["hits"]
            counts["profile"] = {**counts, **PROFILE, "distinct": counts["misses"]}


def add_errors(run):
    for row in run["rows"]:
        if row["variant"].startswith("preload") and row["status"] == "ok":
            largest = 3e-4 if row["variant"] == "preload" else 2e-13
            row["approximation"] = {"tolerance": 1e-3, "largest_error": largest,
                                    "mean_error": largest / 10}


def add_published_mechanisms(published):
    curve = published["curves"][0]
    hardware = [{**costs, "hit_ns": 4, "miss_overhead_ns": 2} for costs in curve["functions"]]
    published["curves"] += [
        {**curve, "label": "Cortex-A9, preload", "machine": "Cortex-A9"},
        {**curve, "label": "Ivy Bridge, inlined", "mechanism": "inlined"},
        {**curve, "label": "Ivy Bridge, hardware", "mechanism": "hardware", "functions": hardware}]


def add_functions(calibration):
    curve = calibration["hit_rate_curves"][0]
    calibration["hit_rate_curves"] += [{**curve, "function": f"tgamma{n}"} for n in range(19)]


def keep_one_slower_curve(calibration):
    calibration.update(break_even=[], hit_rate_curves=[], working_set_curves=[])
    for point in calibration["table_size_curves"][0]["points"]:
        point["speedup"] /= 10


@pytest.fixture(scope="session")
def both(root, build, tmp_path_factory):
    pytest.importorskip("matplotlib", reason="drawing needs python3-matplotlib")
    pytest.importorskip("jinja2", reason="drawing needs python3-jinja2")
    top = tmp_path_factory.mktemp("report")
    for machine in "intel", "arm":
        shutil.copytree(root / "harness/results/tests/run-v1", top / machine)
        shutil.copy(root / "harness/report/tests/calibration-v1.json",
                    top / machine / "calibration.json")
    intel = top / "intel"
    shutil.copy(root / "harness/claims/tests/published-v1.json", intel / "published.json")
    shutil.copy(root / "microbench/tests/microbench-v1.json", intel / "microbench.json")
    edit(intel / "run.json", add_profiles_and_a_modelled_variant)
    edit(top / "arm/run.json", add_errors)
    edit(intel / "published.json", add_published_mechanisms)
    edit(intel / "calibration.json", add_functions)
    edit(top / "arm/calibration.json", keep_one_slower_curve)
    for path in top / "arm/run.json", top / "arm/samples.jsonl":
        path.write_text(path.read_text().replace('"sweep"', json.dumps(AWKWARD_INPUT)))
    result = subprocess.run([build / "bin/memobench", "report", "--out", "both", "intel=intel",
                             "arm=arm"], cwd=top, text=True, capture_output=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, "")
    return top / "both"


@pytest.fixture
def awkward_input():
    return AWKWARD_INPUT
