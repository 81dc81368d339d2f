"""The table of claims: its configs, its verdicts, and its copy in the run folder."""
import csv
import json
import shutil
from pathlib import Path

import pytest
import yaml

SAMPLES = Path(__file__).parents[1] / "claims/tests"
RUN = Path(__file__).parents[1] / "results/tests/run-v1"

PAPER = """
    short: Doe 2001
    cite: A paper
    tables:
      - id: t
        name: Table 1
        title: Gains
        columns:
          - {id: saved, heading: Gain, unit: "% saved", means: saved}
          - {id: energy, heading: Energy, unit: share, means: inverse}
          - {id: cost, heading: Cost, unit: ns}
        rows:
          a: [50%, 0.8, "1,200"]
          b: [87.5%, "-", 3]
"""
CLAIM = {"id": "c", "claim": "=It pays", "holds-above": 1, "rows": {"app": "a", "variant": "v"},
         "published": {"paper": "paper.yaml", "table": "t", "row": "a", "column": "saved"}}
EXPERIMENT = """
    apps:
      - {name: a, run: /bin/true, inputs: [{name: first}, {name: second}]}
      - {name: b, run: /bin/true}
    variants: [{name: v}, {name: w}]
    meters: [time]
    claims: claims.yaml
"""


def read_claims(folder):
    with open(folder / "claims.csv", newline="", encoding="utf-8") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def run_claim(bench, *flags, paper=PAPER, **changes):
    bench.write("paper.yaml", paper)
    bench.write("claims.yaml", yaml.safe_dump({"claims": [{**CLAIM, **changes}]}))
    return bench.run(EXPERIMENT, *(flags or ["--rounds", "15"]))


def judge(bench, speedups, edit=lambda sample: None, **changes):
    """The claim's row, once each time is replaced. Over the rounds a speedup runs from 93% to
    107% of that given, so the interval of 15 pairs, the 4th to the 12th, is 96% to 104%."""
    outcome = run_claim(bench, **changes)
    assert outcome.status == 0, outcome.stderr
    samples = outcome.samples
    for sample in samples:
        speedup = speedups.get(f"{sample['input']} {sample['variant']}")
        spread = 0.93 + sample["round"] / 100
        sample["metrics"]["wall_ns"] = 1e9 / (speedup * spread if speedup else 1)
        edit(sample)
    (outcome.folder / "samples.jsonl").write_text("".join(json.dumps(s) + "\n" for s in samples))
    assert bench.command("report", outcome.folder).returncode == 0
    return read_claims(outcome.folder)["c"]


def figures(row):
    return pytest.approx([float(row[key]) for key in ("today", "low", "high")], rel=1e-5)


@pytest.mark.parametrize("speedup, verdict, reason", [
    (1.5, "holds", "the interval lies above 1.00 x, and below the published figure"),
    (2, "holds", "and includes the published figure"),
    (0.9, "does not hold", "lies below 1.00 x"),
    (1.03, "unclear", "the interval includes 1.00 x"),
    (None, "does not hold", "within 2%"),
])
def test_the_interval_decides(bench, speedup, verdict, reason):
    row = judge(bench, {"first v": speedup, "second v": speedup})
    assert (row["verdict"], row["basis"], row["published"]) == (verdict, "measured", "2")
    assert reason in row["reason"] and row["claim"] == "'=It pays"


def test_a_claim_that_is_not_comparable_keeps_its_figure_and_gets_no_verdict(bench):
    row = judge(bench, {"first v": 2, "second v": 2}, **{"not-comparable": "ours differs"})
    assert (row["verdict"], row["reason"], row["today"]) == ("not comparable", "ours differs", "2")


def test_each_app_weighs_the_same_however_many_inputs_it_has(bench):
    row = judge(bench, {"first v": 2, "second v": 8, "default v": 9},
                rows={"app": ["a", "b"], "variant": "v"},
                published={**CLAIM["published"], "row": ["a", "b"]})
    assert figures(row) == [6, 6 * 0.96, 6 * 1.04]
    assert row["published"] == "4"


def test_a_harmonic_mean_may_take_one_input_of_an_app(bench):
    row = judge(bench, {"first v": 2, "second v": 8, "default v": 6},
                rows={"app": ["a/first", "b"], "variant": "v", "mean": "harmonic"},
                published={**CLAIM["published"], "row": ["a", "b"], "mean": "harmonic"})
    assert figures(row) == [3, 3 * 0.96, 3 * 1.04]
    assert row["published"] == "3.2"


def test_a_claim_may_rest_on_the_counts_of_a_variant(bench):
    counts = {"variant": "w", "app": "a", "value": "*#*/hits", "over": "*#*/calls"}
    folder = run_claim(bench, rows=None, analysis=counts, margin=0.01).folder
    assert read_claims(folder)["c"]["verdict"] == "not measured"
    run = json.loads((folder / "run.json").read_text())
    for row in run["rows"]:
        row["functions"] = {"f#1": {"calls": 8, "hits": 2 if row["variant"] == "w" else 7},
                            "exp": {"calls": 5, "hits": 5}}
    (folder / "run.json").write_text(json.dumps(run))
    assert bench.command("report", folder).returncode == 0
    assert read_claims(folder)["c"]["today"] == "0.25"


def test_one_speedup_over_another_takes_the_far_ends_of_both(bench):
    row = judge(bench, {"first v": 2, "first w": 4}, **{"holds-above": None, "holds-below": 1},
                rows={"app": "a", "input": "first", "variant": "v", "over": "w"})
    assert figures(row) == [0.5, 0.5 * 0.96 / 1.04, 0.5 * 1.04 / 0.96]
    assert row["verdict"] == "holds"


def test_one_wrong_input_leaves_no_figure(bench):
    def spoil(sample):
        if (sample["input"], sample["variant"]) == ("second", "v"):
            sample["output_digest"] = "0" * len(sample["output_digest"])

    row = judge(bench, {"first v": 2, "second v": 2}, spoil)
    assert (row["verdict"], row["today"]) == ("not measured", "")
    assert "v on a/second: wrong" in row["reason"]


@pytest.mark.parametrize("flags, changes, reason", [
    (["--smoke"], {}, "a smoke run gives no verdict"),
    (["--rounds", "15", "--size", "test"], {}, "test inputs are too small"),
    ([], {"rows": {"app": "a", "variant": "v", "metric": "energy"}}, "no measured energy"),
    ([], {"rows": {"app": "z", "variant": "v"}, "remedy": "add it"}, "no v on z; add it"),
])
def test_what_was_not_measured_says_why(bench, flags, changes, reason):
    outcome = run_claim(bench, *flags, **changes)
    row = read_claims(outcome.folder)["c"]
    assert (row["verdict"], row["today"], row["basis"]) == ("not measured", "", "")
    assert reason in row["reason"] and reason in outcome.stdout


def test_a_run_keeps_the_figures_that_it_began_with_and_so_do_its_shards(bench):
    shards = [run_claim(bench, "--smoke", "--shard", f"{i}/2").folder for i in (1, 2)]
    (bench.folder / "paper.yaml").unlink()
    assert bench.command("report", "--out", "merged", *shards).returncode == 0
    assert read_claims(bench.folder / "merged")["c"]["printed"] == "50% saved"


@pytest.mark.parametrize("paper, changes, message", [
    (PAPER, {"published": {**CLAIM["published"], "column": "savde"}}, "(did you mean 'saved'?)"),
    (PAPER, {"published": {**CLAIM["published"], "column": "cost"}}, "figure is in ns"),
    (PAPER, {"published": {**CLAIM["published"], "column": "energy", "row": "b"}}, "no positive"),
    (PAPER, {"holds-below": 1}, "exactly one of 'holds-above'"),
    (PAPER, {"rows": None}, "exactly one of 'rows'"),
    (PAPER.replace('"1,200"', "1,200"), {}, "paper.yaml:12: 'a' needs a list of 3 cells"),
    (PAPER.replace("0.8", '"0,8"'), {}, "paper.yaml:12: 'energy' of 'a' must be a number"),
    ("\n    version: 2" + PAPER, {}, "paper.yaml:1: version 2 needs a newer memobench"),
])
def test_a_mistake_is_named_before_anything_runs(bench, paper, changes, message):
    outcome = run_claim(bench, paper=paper, **changes)
    assert outcome.status == 2 and message in outcome.stderr
    assert not outcome.folder.exists()


@pytest.fixture
def saved(bench):
    folder = Path(shutil.copytree(RUN, bench.folder / "saved"))
    for name in "published", "calibration":
        shutil.copy(SAMPLES / f"{name}-v1.json", folder / f"{name}.json")
    return folder


def test_a_folder_of_format_1_gives_the_same_bytes(bench, saved):
    assert bench.command("report", saved).returncode == 0
    assert (saved / "claims.csv").read_bytes() == (SAMPLES / "claims-v1.csv").read_bytes()


@pytest.mark.parametrize("old, new, message", [
    ('"format": 1', '"format": 2', "published.json:2: format 2 needs a newer memobench"),
    ('"bound"', '"bond"', "claims[0]: 'bound' must be a number"),
    ('"papers"', "papers", "published.json:3: not valid JSON"),
])
def test_a_damaged_copy_is_named(bench, saved, old, new, message):
    path = saved / "published.json"
    path.write_text(path.read_text().replace(old, new))
    result = bench.command("report", saved)
    assert result.returncode == 2 and message in result.stderr


@pytest.fixture
def shipped(bench, root):
    """published.json with every shipped claim."""
    names = [path.stem for path in root.glob("configs/claims/*.yaml")]
    outcome = bench.run(f"{{apps: {{name: a, run: echo}}, variants: {{name: v}}, claims: {names}}}")
    assert outcome.status == 0, outcome.stderr
    return json.loads((outcome.folder / "published.json").read_text())


def test_the_papers_units_become_our_ratios(shipped):
    published = {claim["id"]: round(claim["published"], 2) for claim in shipped["claims"]
                 if claim["published"]}
    assert published["hardware-blackscholes"] == 2.44  # 59.1% of the time saved
    assert published["energy-atmi"] == 1.20  # 0.83 of the energy
    assert published["l1-misses-atmi"] == 0.71  # 40% more misses
    assert published["second-libm-atmi"] == 0.84  # 7% faster, against 1.27 x
    assert published["regions-O3-mean"] == 1.55  # harmonic, of 1.34, 1.80, 2.28 and 1.20
    assert published["wrap-energy-rgb2hsi-keep-256"] == 0.83  # 1.20 of the energy


def test_the_curves_constants_give_the_printed_break_even(shipped):
    """Table 3.1 keeps Table 2's 63% for sincosf, where its own constants give 57%."""
    (thesis,) = [paper for paper in shipped["papers"] if paper["id"] == "suresh-2016"]
    tables = {table["id"]: table["rows"] for table in thesis["tables"]}
    apart = [
        (curve["table"], row["id"])
        for curve in shipped["curves"] for f, row in zip(curve["functions"], tables[curve["table"]])
        if abs(100 * f["miss_overhead_ns"] / (f["call_ns"] + f["miss_overhead_ns"] - f["hit_ns"])
               - row["values"]["needed"]) > 1.5
    ]
    assert len(shipped["curves"]) == 5 and apart == [("table-3.1", "sincosf")]


@pytest.mark.parametrize("name", ["reproduce", "mechanisms", "table-sizes", "cache-misses",
                                  "energy", "second-libm", "call-analysis", "associativity",
                                  "hash-functions", "call-sites", "regions", "regions-levels",
                                  "regions-buffers", "regions-table-sizes", "wrap", "wrap-tables"])
def test_a_shipped_experiment_has_the_rows_that_its_claims_need(bench, root, name):
    path = root / f"configs/experiments/{name}.yaml"
    result = bench.command("run", path, "--dry-run", "--out", "out")
    assert result.returncode == 0, result.stderr
    experiment = yaml.safe_load(path.read_text())
    files = [f"{name}.yaml"] if name != "reproduce" else [f"{n}.yaml" for n in experiment["claims"]]
    if name == "reproduce":
        assert {*experiment["claims"], *experiment["full"]} == {
            file.stem for file in root.glob("configs/claims/*")}
    variants = [each if isinstance(each, str) else each["name"] for each in experiment["variants"]]
    for file in files:
        for claim in yaml.safe_load((root / "configs/claims" / file).read_text())["claims"]:
            if rows := claim.get("rows"):
                apps = rows["app"] if isinstance(rows["app"], list) else [rows["app"]]
                assert {app.split("/")[0] for app in apps} <= set(experiment["apps"])
                assert all(rows[key] in variants for key in ("variant", "over") if key in rows)
            if analysis := claim.get("analysis"):
                assert analysis["app"] in experiment["apps"]
                assert (analysis["variant"] in variants if "variant" in analysis
                        else analysis["name"] == experiment["analyses"])


SECOND_LIBM = """
    apps: [{name: solver, build: "$CC $CFLAGS -DSTEPS=5000 -o $OUT solver.c -lm", run: $OUT}]
    variants: [preload-direct, preload-direct-second-libm]
"""


def test_a_second_libm_answers_the_misses_and_is_its_own_baseline(bench, library):
    outcome = bench.run(SECOND_LIBM, env={"SECOND_LIBM": str(library), "SKEW": "1"})
    assert outcome.status == 0, outcome.stdout
    digests = {sample["variant"]: sample["output_digest"] for sample in outcome.samples}
    assert digests["preload-direct-second-libm"] == digests["second-libm"] != digests["plain"]


def test_without_a_second_libm_its_rows_are_skipped(bench):
    bench.env.pop("SECOND_LIBM", None)
    outcome = bench.run(SECOND_LIBM)
    line = outcome.line("preload-direct-second-libm")
    assert (outcome.status, line["verdict"]) == (0, "skipped")
    assert "SECOND_LIBM is not set" in line["reason"]
