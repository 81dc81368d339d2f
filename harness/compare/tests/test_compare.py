"""`memobench compare` on made-up run folders."""
import json
import os
import random
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

ACCEPTED = Path(__file__).parent / "accepted-v1.yaml"
BUDGET = {"status": "skipped", "reason": "did not fit in the budget; raise it with --budget"}
FAILED = {"status": "failed", "reason": "the build failed"}


def write_run(folder, inputs, machine=lambda round: 1, **described):
    """Each input has a baseline and a variant; its settings say how they differ from the usual."""
    generator = random.Random(folder.name)
    rows, samples = [], []
    for name, settings in inputs.items():
        for variant, usual in ("plain", 150e6), ("memo", 100e6):
            key = {"app": "app", "input": name, "variant": variant}
            row = {**key, "rounds": 20, "status": "ok",
                   "binary_hash": settings.get(f"{variant}_hash", folder.name)}
            if variant == "memo":
                row.update(baseline="plain", **settings.get("row", {}))
            rows.append(row)
            for round in range(settings.get("rounds", 20) if row["status"] == "ok" else 0):
                time = usual * settings.get(variant, 1) * machine(round)
                time *= generator.lognormvariate(0, settings.get("noise", 0.005))
                samples.append({**key, "round": round, "status": "ok", "metrics": {"wall_ns": time},
                                "output_digest": settings.get(f"{variant}_output", "0")})
    folder.mkdir()
    (folder / "run.json").write_text(json.dumps({
        "format": "memobench-run", "version": 1, "finished": True, "rows": rows, "seed": 1,
        "metrics": [],
        "machine": {"cpu": "A", "libm": "2.36"}, "toolchain": {"CC": "gcc 12", "CFLAGS": "-O2"},
        **described}))
    (folder / "samples.jsonl").write_text("".join(json.dumps(each) + "\n" for each in samples))


@pytest.fixture
def command(build, tmp_path):
    def run(*flags, env=None):
        return subprocess.run([build / "bin/memobench", "compare", "old", "new", *flags],
                              cwd=tmp_path, text=True, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, env=env, timeout=60)
    return run


@pytest.fixture
def compare(command, tmp_path):
    """Both runs have the inputs a, b and c, unless the settings of one are None."""
    def run(old, new, *flags, **of_new_run):
        for name, changed, described in ("old", old, {}), ("new", new, of_new_run):
            inputs = {"a": {}, "b": {}, "c": {}, **changed}
            write_run(tmp_path / name,
                      {key: each for key, each in inputs.items() if each is not None}, **described)
        return command(*flags)
    return run


SAME = {"plain_hash": "1", "memo_hash": "2"}
PARTIAL = {"plain_hash": "partial-1", "memo_hash": "partial-2"}
CASES = {
    "unchanged": ({}, {}, 0, "Passed: 3 ok"),
    "slower variant": ({}, {"a": {"memo": 1.1}}, 1, "regression: the variant became slower"),
    "faster baseline": ({}, {"a": {"plain": 0.9}}, 1, "regression: the baseline became faster"),
    "gain": ({}, {"a": {"memo": 0.9}}, 0, "improved: the variant became faster"),
    "layout moves both sides": ({}, {"a": {"plain": 1.08, "memo": 1.08}}, 0, "3 ok"),
    "layout moves one side a little": ({}, {"a": {"memo": 1.018, "noise": 0.0001}}, 0, "3 ok"),
    "became wrong": ({}, {"a": {"memo_output": "1"}}, 1, "wrong: round 0"),
    "became failed": ({}, {"a": {"row": FAILED}}, 1, "failed: the build failed"),
    "failed before too": ({"a": {"row": FAILED}}, {"a": {"row": FAILED}}, 0, "1 still broken"),
    "mended": ({"a": {"row": FAILED}}, {}, 0, "1 new"),
    "new row": ({}, {"d": {"memo": 3}}, 0, "1 new"),
    "new row that is wrong": ({}, {"d": {"memo_output": "1"}}, 1, "1 wrong"),
    "vanished": ({}, {"a": None}, 2, "1 vanished"),
    "no longer applies": ({}, {"a": {"row": {"status": "skipped", "reason": "no clang"}}}, 2,
                          "vanished: no clang"),
    "skipped with budget in a name": (
        {}, {"a": {"row": {"status": "skipped", "reason": "budget.csv is missing"}}}, 2,
        "1 vanished"),
    "negative times": ({}, {"a": {"memo": -1}}, 2, "Cannot compare"),
    "not reached": ({}, {"a": {"rounds": 0}}, 2, "1 vanished"),
    "budget": ({}, {"a": {"row": BUDGET}}, 0, "skipped: did not fit in the budget"),
    "budget took most": ({}, {"a": {"row": BUDGET}, "b": {"row": BUDGET}}, 2, "only 1 of 3"),
    "half are precise": ({"c": None}, {"a": {"noise": 0.3}, "c": None}, 0, "Judged 1 of 2"),
    "most are noisy": ({}, {"a": {"noise": 0.3}, "b": {"noise": 0.3}}, 2, "only 1 of 3"),
    "few pairs": ({}, {"a": {"rounds": 5}, "b": {"rounds": 5}}, 2, "too few pairs"),
    "zero times": ({"a": {"memo": 0}}, {}, 2, "the old run has no usable times"),
    "identical": ({"a": SAME}, {"a": {**SAME, "memo": 1.2}}, 0, "1 identical"),
    "identical but wrong": ({"a": SAME}, {"a": {**SAME, "memo_output": "1"}}, 1, "1 wrong"),
    "only the variant is identical": ({"a": SAME}, {"a": {"memo_hash": "2", "plain": 0.8}}, 1,
                                      "1 regression"),
    "partial hashes": ({"a": PARTIAL}, {"a": {**PARTIAL, "memo": 1.2}}, 1, "1 regression"),
    "modelled": ({"a": {"row": {"basis": "modelled"}}},
                 {"a": {"row": {"basis": "modelled"}, "memo": 2}}, 0, "1 not measured"),
    "a fault outranks a gap": ({}, {"a": {"memo": 1.1}, "b": None}, 1, "1 regression; 1 vanished"),
}


@pytest.mark.parametrize("case", CASES)
def test_each_kind_of_change_gets_its_status_and_its_words(compare, case):
    old, new, status, words = CASES[case]
    result = compare(old, new)
    assert (result.returncode, words in result.stdout) == (status, True), result.stdout


def test_a_machine_that_slows_halfway_is_no_regression(compare):
    result = compare({}, {}, machine=lambda round: 1.5 if round < 10 else 1.65)
    assert result.returncode == 0 and "Passed: 3 ok" in result.stdout


@pytest.mark.parametrize("rows, judged", [(9, 9), (10, 0)])
def test_more_rows_need_more_pairs(compare, rows, judged):
    inputs = {name: {"rounds": 6} for name in "abcdefghij"[:rows]}
    assert f"Judged {judged} of {rows} rows" in compare(inputs, inputs).stdout


def test_a_speedup_over_another_baseline_is_not_compared(compare, command, tmp_path):
    compare({}, {})
    for path in (tmp_path / "new").iterdir():
        path.write_text(path.read_text().replace('"plain"', '"other"'))
    result = command()
    assert result.returncode == 2 and "3 vanished" in result.stdout


def test_the_threshold_sets_what_a_row_may_lose(compare, command):
    assert compare({}, {"a": {"memo": 1.06}}).returncode == 1
    for text, status in ("8%", 0), ("8", 0), ("2.5%", 1), ("0.08", 2), ("2,5", 2), ("nan", 2):
        assert command("--threshold", text).returncode == status, text


@pytest.mark.parametrize("key, value, words", [
    ("cpu", "B", "another CPU"), ("libm", "2.40", "another libm"), ("CC", "gcc 14", "compiler")])
def test_another_setting_needs_force(compare, command, tmp_path, key, value, words):
    compare({}, {})
    run = json.loads((tmp_path / "new/run.json").read_text())
    run["toolchain" if key == "CC" else "machine"][key] = value
    (tmp_path / "new/run.json").write_text(json.dumps(run))
    for flags, status in ([], 2), (["--force"], 0):
        result = command(*flags)
        assert result.returncode == status and words in result.stdout


@pytest.mark.parametrize("described", [{"smoke": True}, {"emulator": "qemu-arm"}])
def test_a_run_without_verdicts_never_passes(compare, described):
    result = compare({}, {}, **described)
    assert result.returncode == 2 and ("smoke run" in result.stdout or "emulation" in result.stdout)


@pytest.mark.parametrize("side", ["old", "new"])
@pytest.mark.parametrize("damage", ["missing", "empty", "NaN", "null", "1,5"])
def test_missing_or_damaged_data_never_passes(compare, command, tmp_path, side, damage):
    assert compare({}, {}).returncode == 0
    path = tmp_path / side / "samples.jsonl"
    lines = [] if damage == "empty" else path.read_text().splitlines()
    path.write_text("".join(
        json.dumps({**json.loads(line), "metrics": {"wall_ns": "?"}}).replace('"?"', damage) + "\n"
        for line in lines))
    if damage == "missing":
        path.unlink()
    assert command("--force", "--junit", "out.xml", "--markdown", "out.md").returncode == 2
    assert ElementTree.parse(tmp_path / "out.xml").findall(".//error")
    assert "Cannot compare" in (tmp_path / "out.md").read_text()


def test_a_locale_with_a_decimal_comma_changes_nothing(compare, command, tmp_path):
    if subprocess.run(f"localedef -i de_DE -f ISO-8859-1 '{tmp_path}/de_DE'", shell=True,
                      capture_output=True).returncode:
        pytest.skip("localedef cannot make a German locale (package locales)")
    german = {**os.environ, "LOCPATH": str(tmp_path), "LC_ALL": "de_DE"}
    assert subprocess.check_output(["locale", "decimal_point"], env=german) == b",\n"
    usual = compare({}, {"a": {"memo": 1.1}}, "--threshold", "2.5%")
    assert command("--threshold", "2.5%", env=german).stdout == usual.stdout


@pytest.mark.parametrize("new, status, words", [
    ({"a": {"memo": 1.1}, "gone": None}, 0, "1 accepted loss, 1 accepted removal"),
    ({"a": {"memo": 1.3}}, 1, "only 12% is accepted"),
    ({"b": {"memo": 1.1}}, 1, "the entry for */a/memo was not needed"),
    ({"a": None}, 2, "1 vanished"),
    ({"a": {"memo_output": "1"}}, 1, "1 wrong")])
def test_the_accepted_file_allows_what_it_names_and_no_more(compare, new, status, words):
    result = compare({"gone": {}}, new, "--accept", ACCEPTED)
    assert (result.returncode, words in result.stdout) == (status, True), result.stdout


@pytest.mark.parametrize("entry, words", [
    ("{row: app/a/memo}", "up_to"), ("{row: memo, up_to: 5%}", "APP/INPUT/VARIANT"),
    ("{row: app/a/memo, up_to: much}", "percentage")])
def test_a_mistake_in_the_accepted_file_is_named_with_its_line(compare, tmp_path, entry, words):
    (tmp_path / "accept.yaml").write_text(f"losses:\n  - {entry}\n")
    result = compare({}, {}, "--accept", "accept.yaml")
    assert result.returncode == 2 and "accept.yaml:2" in result.stdout and words in result.stdout


def test_names_stay_text_in_markdown_and_junit(compare, tmp_path):
    name = "<b>|*&\"é\n"
    compare({name: {}}, {name: {"memo": 1.1}, "a": None, "b": {"row": BUDGET}},
            "--markdown", "out.md", "--junit", "out.xml")
    table = [line for line in (tmp_path / "out.md").read_text().splitlines() if line[:1] == "|"]
    assert len(table) == 6 and table[2].startswith('| app/\\<b\\>\\|\\*\\&"é /memo | 1.')
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == list("5111")
    assert suite.find("testcase[failure]").get("name") == 'app/<b>|*&"é /memo'


def test_a_table_that_cannot_be_written_is_no_pass(compare):
    assert compare({}, {}, "--markdown", "no/such/folder.md").returncode == 2


@pytest.mark.parametrize("spread, slower, status", [(1.3, 1.5, 2), (1.3, 2.5, 1), (1, 1.5, 1)])
def test_a_loss_within_an_unsteady_machine_s_move_is_not_judged(compare, spread, slower, status):
    moved = {name: {"plain": 1.3, "memo": slower} for name in "abc"}
    result = compare({}, moved, machine=lambda round: spread if round < 3 else 1)
    assert result.returncode == status
    assert ("the machine is unsteady" in result.stdout) == (status == 2)
