"""`memobench report` on run folders: figures, verdicts, damage and the command line."""
import csv
import json
import os
import shutil
import statistics
import subprocess
from pathlib import Path

import pytest

SAMPLE = Path(__file__).parent / "run-v1"


@pytest.fixture
def report(build, tmp_path):
    """Runs the command as on a board without matplotlib, which is also quick."""
    hidden = tmp_path / "hidden"
    hidden.mkdir()
    (hidden / "matplotlib.py").write_text("raise ImportError\n")
    environment = {**os.environ, "PYTHONPATH": str(hidden), "PATH": ""}

    def run(*arguments):
        return subprocess.run([build / "bin/memobench", "report", *arguments], text=True,
                              capture_output=True, env=environment, cwd=tmp_path, timeout=120)
    return run


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(SAMPLE, tmp_path / "a b'é"))


@pytest.fixture
def summarise(report, folder):
    def run():
        result = report(folder)
        assert result.returncode == 0, result.stderr
        lines = read_csv(folder)
        by_key = {(line["input"], line["variant"], line["metric"]): line for line in lines}
        assert len(by_key) == len(lines)
        return by_key
    return run


def read_csv(folder):
    with open(folder / "summary.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_samples(folder):
    return [json.loads(line) for line in (folder / "samples.jsonl").read_text().splitlines()]


def write_samples(folder, samples):
    (folder / "samples.jsonl").write_text("".join(json.dumps(each) + "\n" for each in samples))


def edit_samples(folder, change, **where):
    samples = read_samples(folder)
    for sample in samples:
        if where.items() <= sample.items():
            change(sample)
    write_samples(folder, samples)


def edit_run(folder, change):
    run = json.loads((folder / "run.json").read_text())
    change(run)
    (folder / "run.json").write_text(json.dumps(run))


def replace(path, old, new, count=-1):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, count))


def ratios(input_name, baseline, variant, key="wall_ns"):
    value = {(each["variant"], each["round"]): each["metrics"].get(key)
             for each in read_samples(SAMPLE) if each["input"] == input_name}
    return sorted(value[baseline, n] / value[variant, n] for n in range(9))


@pytest.mark.parametrize("name, baseline, metric, key", [
    ("preload", "plain", "time", "wall_ns"),
    ("preload", "plain", "cpu-time", "cpu_ns"),
    ("preload", "plain", "peak-memory", "peak_memory_bytes"),
    ("preload vs preload-direct", "preload-direct", "time", "wall_ns"),
])
def test_version_1_gives_the_median_ratio_and_its_interval(summarise, name, baseline, metric, key):
    line = summarise()["sweep", name, metric]
    expected = ratios("sweep", baseline, "preload", key)
    assert [float(line[column]) for column in ("low", "ratio", "high")] == pytest.approx(
        [expected[1], expected[4], expected[7]], rel=1e-8)
    assert (line["pairs"], line["baseline"], line["flagged"]) == ("9", baseline, "1")
    assert ",".join(line).startswith("app,input,variant,metric,ratio,low,high,pairs,basis,verdict,")


def test_each_verdict_is_given_and_only_sound_rows_have_a_ratio(summarise):
    lines = summarise()
    for input_name, variant, verdict in [
            ("sweep", "preload", "better"), ("irregular", "preload-direct", "worse"),
            ("sweep", "plain-again", "same"), ("book", "preload-direct", "wrong"),
            ("book", "pass", "failed"), ("book", "header", "skipped")]:
        line = lines[input_name, variant, "time"]
        assert line["verdict"] == verdict
        assert (line["ratio"] == "") == (verdict in ("wrong", "failed", "skipped"))
    assert ("book", "preload vs preload-direct", "time") not in lines


def test_table_gives_hit_rates_geometric_means_and_remedies(report, folder):
    lines = [" ".join(line.split()) for line in report(folder).stdout.splitlines()]
    sweep, irregular = ratios("sweep", "plain", "preload"), ratios("irregular", "plain", "preload")
    mean = statistics.geometric_mean([sweep[4], irregular[4]])
    assert (f"solver sweep preload {sweep[4]:.3f}x {sweep[1]:.3f} to {sweep[7]:.3f} 9 91.0% better"
            in lines)
    assert f"solver preload {mean:.3f}x 2 of 2" in lines
    assert "energy: not available: cannot read energy_uj; run as root" in lines


def test_variant_that_is_wrong_on_one_input_has_no_mean(report, folder):
    edit_samples(folder, lambda each: each.update(output_digest="x"), input="irregular",
                 variant="preload", round=8)
    means = [line.split()[:3] for line in report(folder).stdout.splitlines() if " of 2" in line]
    assert [mean[1] for mean in means if mean[2] != "vs"] == ["plain-again", "preload-direct"]


def test_machine_that_slows_halfway_shows_no_difference(summarise, folder):
    edit_samples(folder, lambda each: each["metrics"].update(
        wall_ns=1100 if (each["round"], each["variant"]) > (4, "plain") else 1000))
    line = summarise()["sweep", "preload", "time"]
    assert (line["ratio"], line["verdict"]) == ("1", "same")


@pytest.mark.parametrize("change, has_ratio", [({"smoke": True}, True),
                                               ({"emulator": "qemu-arm"}, False)])
def test_smoke_and_emulation_check_outputs_and_give_no_verdict(summarise, folder, change,
                                                               has_ratio):
    edit_run(folder, lambda run: run.update(change))
    lines = summarise()
    assert {line["verdict"] for line in lines.values()} == {"", "wrong", "failed", "skipped"}
    assert any(line["ratio"] or line["variant_median"] for line in lines.values()) == has_ratio


def test_five_pairs_give_no_interval_and_no_verdict(summarise, folder):
    write_samples(folder, [each for each in read_samples(folder) if each["round"] < 5])
    line = summarise()["sweep", "preload", "time"]
    assert line["ratio"] and (line["pairs"], line["low"], line["verdict"]) == ("5", "", "")


def test_run_without_samples_is_all_skipped(summarise, folder):
    write_samples(folder, [])
    assert {(line["verdict"], line["ratio"]) for line in summarise().values()} == {("skipped", "")}


@pytest.mark.parametrize("change, cause", [({"output_digest": "other"}, "ignore:"),
                                           ({"status": "failed", "reason": "hung"}, "hung")])
def test_faulty_baseline_fails_its_variants(summarise, folder, change, cause):
    edit_samples(folder, lambda each: each.update(change), input="sweep", variant="plain", round=0)
    lines = summarise()
    for variant in "plain", "preload":
        line = lines["sweep", variant, "time"]
        assert line["verdict"] == "failed" and cause in line["reason"] and not line["ratio"]
    assert lines["irregular", "preload", "time"]["verdict"] == "same"


def test_declared_metric_keeps_its_basis_and_missing_is_not_zero(summarise, folder):
    edit_run(folder, lambda run: run["metrics"].append(
        {"name": "cache-misses", "key": "misses", "unit": "misses", "basis": "simulated"}))
    for variant, misses in ("plain", 30), ("preload", 10), ("plain-again", 0):
        edit_samples(folder, lambda each: each["metrics"].update(
            misses=misses if each["round"] else None), variant=variant)
    lines = summarise()
    line = lines["sweep", "preload", "cache-misses"]
    assert (line["ratio"], line["pairs"], line["basis"]) == ("3", "8", "simulated")
    assert lines["sweep", "plain-again", "cache-misses"]["ratio"] == ""
    assert ("sweep", "preload-direct", "cache-misses") not in lines


@pytest.mark.parametrize("name, cell", [("=1+1", "'=1+1"), ("-O3", "'-O3"), ("@a", "'@a"),
                                        ("+a", "'+a"), ('a,"b"\nc', 'a,"b"\nc')])
def test_names_stay_text_in_the_csv(summarise, folder, name, cell):
    for file in "run.json", "samples.jsonl":
        replace(folder / file, b'"sweep"', json.dumps(name).encode())
    assert summarise()[cell, "preload", "time"]["verdict"] == "better"


def test_files_saved_on_windows_give_the_same_summary(summarise, folder):
    expected = summarise()
    for path in folder / "run.json", folder / "samples.jsonl":
        path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n\r\n").rstrip())
    assert summarise() == expected


def test_torn_last_line_is_left_out_with_a_warning(report, folder):
    path = folder / "samples.jsonl"
    count = len(read_samples(folder))
    path.write_bytes(path.read_bytes()[:-20])
    result = report(folder)
    assert result.returncode == 0 and f"samples.jsonl:{count}: warning" in result.stderr


@pytest.mark.parametrize("file, old, new, message", [
    ("samples.jsonl", b"}}\n", b"\n", "samples.jsonl:1: not valid JSON"),
    ("samples.jsonl", b'"wall_ns":', b'"wall_ns":-', "samples.jsonl:1: 'wall_ns' must be"),
    ("samples.jsonl", b'"wall_ns"', b'"wall_ms"', "samples.jsonl:1: run.json declares no metric"),
    ("samples.jsonl", b'"solver"', b'"other"', "samples.jsonl:1: run.json has no row"),
    ("samples.jsonl", b'"round":1', b'"round":0', "samples.jsonl:5: line"),
    ("samples.jsonl", b'"output_digest"', b'"x"', "samples.jsonl:1: 'output_digest' is missing"),
    ("samples.jsonl", b"{", b" " * (1 << 20), "samples.jsonl:1: longer than the limit"),
    ("run.json", b'"version": 1', b'"version": 2', "use a newer memobench"),
    ("run.json", b'"version": 1,', b'"version": 1', "run.json:4: not valid JSON"),
    ("run.json", b"{", b"[" * 5000, "run.json:1: not valid JSON: maximum parsing depth"),
    ("run.json", b'"baseline": "plain"', b'"baseline": "gone"', "rows[1]: the baseline 'gone'"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_damage_is_named_and_nothing_is_written(report, folder, file, old, new, message):
    replace(folder / file, old, new, 1)
    result = report(folder)
    assert result.returncode == 2 and message in result.stderr
    assert sorted(os.listdir(folder)) == ["run.json", "samples.jsonl"]


@pytest.mark.parametrize("old, new, cause", [
    ('"version": 1', '"version": 0', "'version' must be"),
    ('"rounds": 9', '"rounds": "9"', "rows[0]: 'rounds' must be"),
    ('"baseline": "plain"', '"baseline": "gone"', "rows[1]: the baseline 'gone'"),
    ('"basis": "measured"', '"basis": "guessed"', "metrics[0]: unknown basis"),
    ('"rows": [', '"rows": [{"lacks": "all"},', "rows[0]: 'app' is missing"),
    ('"rows": [', '"rows": [null,', "rows[0]: expected an object"),
    ('"rounds": 9', '"build": {}, "rounds": 9', "rows[0]: build: 'variant' is missing"),
])
def test_a_bad_value_is_named_with_its_line(report, folder, old, new, cause):
    text = (folder / "run.json").read_text()
    line = text[:text.index(old)].count("\n") + 3
    decoys = '\ufeff{"a,[{": ["\\",{", "\\\\", {}, [], null, [[1, 2]]],\n\n'
    (folder / "run.json").write_bytes(
        (decoys + text.replace(old, new, 1)[1:]).replace("\n", "\r\n").encode())
    assert f"run.json:{line}: {cause}" in report(folder).stderr


@pytest.mark.parametrize("file, most_mib", [("run.json", 64), ("samples.jsonl", 4096),
                                            ("published.json", 4)])
def test_a_file_in_utf_16_or_past_its_limit_is_named(report, folder, file, most_mib):
    (folder / file).write_text("{}", encoding="utf-16")
    assert f"{file}:1: the file is UTF-16" in report(folder).stderr
    os.truncate(folder / file, (most_mib << 20) + 1)
    assert f"{file}: larger than the limit of {most_mib} MiB" in report(folder).stderr


def test_without_matplotlib_the_packages_are_named(report, folder):
    result = report(folder)
    assert result.returncode == 0 and "python3-matplotlib" in result.stderr
    assert sorted(os.listdir(folder)) == ["predictions.csv", "run.json", "samples.jsonl",
                                          "summary.csv"]


def test_several_folders_are_labelled_and_left_untouched(report, folder, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "n=2")
    assert report(f"intel={folder}", "n=2/").returncode == 0
    assert report("--out", "new/both", f"intel={folder}", "n=2/").returncode == 0
    assert {line["label"] for line in read_csv(tmp_path / "new/both")} == {"intel", "n=2"}
    for source in folder, tmp_path / "n=2":
        assert sorted(os.listdir(source)) == ["run.json", "samples.jsonl"]


@pytest.mark.parametrize("arguments, message", [
    ([], "name a run folder"),
    (["nowhere"], "cannot read nowhere/run.json"),
    (["--uot", "x"], "unknown option '--uot'"),
    (["a b'é", "--out"], "--out needs a folder"),
    (["x=a b'é", "x=a b'é"], "two folders are called 'x'"),
    (["--out", "a b'é", "x=a b'é", "y=a b'é"], "holds a run"),
    (["--out", "a b'é/run.json", "a b'é"], "cannot make the folder"),
])
def test_bad_usage_is_refused(report, folder, arguments, message):
    result = report(*arguments)
    assert result.returncode == 2 and message in result.stderr


def describe_builds(run, **builds):
    for row in run["rows"]:
        row["build"] = builds.get(row["variant"], builds["plain"])


def test_a_build_s_figures_are_compared_without_a_verdict(summarise, folder):
    assert not {key[2] for key in summarise()} & {"code-size", "compile-time"}
    edit_run(folder, lambda run: describe_builds(
        run, plain={"variant": "plain", "code_bytes": 1000, "compile_ns": 300},
        preload={"variant": "preload", "code_bytes": 4000}))
    lines = summarise()
    size = lines["sweep", "preload", "code-size"]
    assert (size["ratio"], size["low"], size["verdict"], size["unit"]) == ("0.25", "", "", "bytes")
    assert ("sweep", "preload", "compile-time") not in lines
    assert ("sweep", "preload-direct", "code-size") not in lines  # it shares the plain build


def test_a_damaged_build_is_named(report, folder):
    edit_run(folder, lambda run: describe_builds(run, plain={"variant": "x", "code_bytes": "big"}))
    result = report(folder)
    assert result.returncode == 2 and "build: " in result.stderr and "code_bytes" in result.stderr


def test_hundred_thousand_samples_are_summarised(summarise, folder):
    write_samples(folder, [
        {"app": "solver", "input": "sweep", "variant": variant, "round": n, "status": "ok",
         "output_digest": "d", "metrics": {"wall_ns": n + 1 if variant == "plain" else 1}}
        for n in reversed(range(50000)) for variant in ("plain", "preload")])
    line = summarise()["sweep", "preload", "time"]
    assert (line["pairs"], line["ratio"], line["low"]) == ("50000", "25000.5", "24781")
