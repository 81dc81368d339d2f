"""memobench reproduce: on the shipped apps, and in an installation with a tiny experiment."""
import shlex
import shutil

import pytest
import yaml


@pytest.fixture
def installed(bench, build, root, library):
    """The command under the awkward folder, with the shipped variants and a stand-in library."""
    bench.write("share/memobench/configs/experiments/reproduce.yaml", """
        apps:
          - {name: a, run: /bin/echo, inputs: [{name: first}, {name: second}]}
          - {name: optional, run: /bin/echo, requires: [{pkg-config: absent, package: absent-dev}]}
        variants: [preload]
        headline: [a/first]
        budget: 10m
        rounds: 15
    """)
    shutil.copytree(root / "configs/variants", bench.folder / "share/memobench/configs/variants")
    for folder in "bin", "lib":
        (bench.folder / folder).mkdir()
    shutil.copy(library, bench.folder / "lib/libmemo.so")
    bench.program = shutil.copy(build / "bin/memobench", bench.folder / "bin")
    return bench


def reproduce(bench, *flags):
    return bench.outcome(bench.command("reproduce", *flags), "results/latest")


def run_shipped(bench, root, *flags):
    experiment = root / "configs/experiments/reproduce.yaml"
    return bench.outcome(bench.command("run", experiment, "--smoke", "--out", "out", *flags), "out")


@pytest.mark.slow
def test_the_shipped_apps_give_the_same_output_under_preload_and_header(bench, root):
    """`make reproduce SMOKE=1` takes these variants through the other inputs."""
    def listing():
        return {path for path in (root / "apps").rglob("*") if "tests" not in path.parts}

    before = listing()
    outcome = run_shipped(bench, root, "--variant", "preload,preload-direct,header",
                          "--input", "atmi/sweep,blackscholes/cycling,equake/basin")
    assert outcome.status == 0, outcome.stdout
    assert {line["app"] for line in outcome.times} >= {"atmi", "blackscholes", "equake"}
    measured = [line for line in outcome.times if line["verdict"] != "skipped"]
    assert {line["variant"] for line in measured} >= {"preload", "preload vs preload-direct"}
    assert all(int(line["calls"]) > 0 for line in measured if line["variant"] == "preload")
    assert listing() == before


def test_the_headline_rows_of_the_pass_hit_and_meet_both_baselines(bench, root, build):
    """`make reproduce SMOKE=1` takes the pass through the other apps, which is slow."""
    if not (build / "lib/memo/openmp/libomp.so").exists():
        pytest.skip("needs clang-19, llvm-19-dev and libomp-19-dev")
    outcome = run_shipped(bench, root, "--variant", "pass,plain",
                          "--input", "atmi/step,blackscholes/cycling")
    assert outcome.status == 0, outcome.stdout
    lines = {line["variant"]: line for line in outcome.times if line["app"] == "blackscholes"}
    assert (lines["pass"]["baseline"], lines["pass vs plain"]["pairs"]) == ("clang", "2")
    assert all(int(line["hits"]) > 0 for line in outcome.times
               if line["variant"] == "pass" and line["verdict"] != "skipped")


@pytest.mark.parametrize("name", ["reproduce", "gate"])
def test_the_shipped_experiments_hold_every_shipped_app(root, name):
    experiment = yaml.safe_load((root / f"configs/experiments/{name}.yaml").read_text())
    shipped = {path.parent.name for path in root.glob("apps/*/app.yaml")}
    without_libm = {"stmbench7"} if name == "gate" else set()  # the gate's variants are preloaded
    assert set(experiment["apps"]) == shipped - without_libm


def test_every_shipped_app_trains_on_an_input_that_is_not_measured(root):
    for path in root.glob("apps/*/app.yaml"):
        inputs = yaml.safe_load(path.read_text())["inputs"]
        sources = [each.get("generate") or each["args"] for each in inputs]
        (training,) = [source for source, each in zip(sources, inputs) if each["size"] == "train"]
        assert sources.count(training) == 1, path


def test_latest_points_at_the_newest_run(installed):
    first = reproduce(installed, "--smoke").folder.resolve()
    second = reproduce(installed, "--smoke").folder.resolve()
    assert first != second and first.parent == second.parent == installed.folder / "results"
    assert (first / "summary.csv").exists() and (second / "summary.csv").exists()


def test_the_headline_is_finished_and_all_that_is_left_out_is_named(installed):
    outcome = reproduce(installed, "--budget", "1ms")
    assert outcome.status == 0
    lines = {line["input"]: line for line in outcome.times if line["variant"] == "preload"}
    assert lines["first"]["pairs"] == "15"
    assert "budget" in lines["second"]["reason"]
    assert "absent-dev" in outcome.stdout and "libbenchmark-dev" in outcome.stdout


def test_full_skips_no_row_for_the_budget(installed):
    outcome = reproduce(installed, "--full", "--budget", "1ms")
    assert {line["pairs"] for line in outcome.times if line["app"] == "a"} == {"15"}


@pytest.mark.parametrize("flags, passed", [
    ([], "--budget 120"), (["--smoke"], "--smoke"), (["--full"], "--budget 1080"),
])
def test_the_microbenchmarks_get_their_share(installed, flags, passed):
    script = '#!/bin/sh\necho "$1 $2" >called; shift 2; echo "$*" >>called\n'
    installed.write("bin/memobench-micro", script).chmod(0o755)
    folder = reproduce(installed, *flags).folder.resolve()
    assert (folder / "called").read_text() == f"--out {folder}/microbench.json\n{passed}\n"


def test_failed_microbenchmarks_keep_the_apps_results(installed):
    installed.write("bin/memobench-micro", "#!/bin/sh\necho broken >&2; exit 1\n").chmod(0o755)
    outcome = reproduce(installed, "--smoke")
    assert outcome.status == 1 and "broken" in outcome.stdout
    assert {line["pairs"] for line in outcome.times if line["app"] == "a"} == {"2"}


@pytest.mark.parametrize("flags", [[], ["--smoke"]])
def test_the_calibration_comes_first_and_is_copied_with_the_report(installed, root, flags):
    sample = root / "microbench/tests/calibration-v1.json"
    script = f'#!/bin/sh\ncp {shlex.quote(str(sample))} "$2"; echo $3; cat samples.jsonl\n'
    installed.write("lib/memobench/calibrate", script).chmod(0o755)
    folder = reproduce(installed, *flags).folder.resolve()
    assert (folder / "calibration.txt").read_text().split() == flags
    assert installed.command("report", "--out", "copy", folder).returncode == 0
    assert (installed.folder / "copy/calibration.json").read_bytes() == sample.read_bytes()


def test_a_failed_calibration_keeps_the_apps_results(installed):
    script = "#!/bin/sh\necho broken >&2; exit 2\n"
    installed.write("lib/memobench/calibrate", script).chmod(0o755)
    outcome = reproduce(installed, "--smoke")
    assert outcome.status == 1 and "broken" in outcome.stdout
    assert {line["pairs"] for line in outcome.times if line["app"] == "a"} == {"2"}
