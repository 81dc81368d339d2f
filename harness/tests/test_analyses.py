"""Analyses: untimed commands whose JSON a run keeps, and the claims and tables made from it."""
import csv
import json
import re

import pytest
import yaml

PAPER = """
    short: Doe 2001
    cite: A paper
    tables:
      - id: t
        name: Table 1
        title: Hits
        columns: [{id: hits, heading: Hits, unit: "%"}, {id: said, heading: Finding, unit: words}]
        rows: {a: [80%, sites differ]}
"""
CELL = {"paper": "paper.yaml", "table": "t", "row": "a", "column": "hits"}
SITES = {"name": "n", "app": "a", "spread": "runs/x/*", "value": "hits", "over": "calls"}
HITS = {"name": "n", "app": "a", "value": "runs/x/f/*/hits", "over": "runs/x/f/*/calls"}


def answer(*sites):
    """Of the run x; y is there to be left out."""
    named = {str(i): {"hits": hits, "calls": calls} for i, (hits, calls) in enumerate(sites)}
    return json.dumps({"runs": [{"name": "y", "f": {"0": {"hits": 0, "calls": 999}}},
                                {"name": "x", "f": named}]})


def analysed(bench, first, second, *flags, **keys):
    """The app prints its input, and the analysis is the app."""
    bench.write("first", first)
    bench.write("second", second)
    inputs = [{"name": name, "stdin": name} for name in ("first", "second")]
    return bench.run(yaml.safe_dump({
        "apps": [{"name": "a", "run": "cat", "inputs": inputs}], "variants": [{"name": "v"}],
        "meters": ["time"], "analyses": [{"name": "n", "run": 'sh -c "$APP_RUN"'}], **keys,
    }), *flags)


def table(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def judged(bench, first, second, **changes):
    claim = {"id": "c", "claim": "It hits", "published": CELL, "analysis": HITS, "margin": 2,
             "holds-above": 50, **changes}
    bench.write("paper.yaml", PAPER)
    bench.write("claims.yaml", yaml.safe_dump({"claims": [claim]}))
    outcome = analysed(bench, first, second, "--rounds", "15", claims="claims.yaml")
    assert outcome.status == 0, outcome.stderr
    return table(outcome.folder / "claims.csv")[0], outcome.stdout


def answers(run):
    return {(row["input"], row["variant"]): row["analyses"]
            for row in run["rows"] if "analyses" in row}


def test_each_input_keeps_one_answer_through_shards(bench):
    shards = [analysed(bench, '{"x": 1}', '{"x": 2}', "--smoke", "--shard", f"{i}/2").folder
              for i in (1, 2)]
    assert bench.command("report", "--out", "merged", *shards).returncode == 0
    assert answers(json.loads((bench.folder / "merged/run.json").read_text())) == {
        ("first", "plain"): {"n": {"x": 1}}, ("second", "plain"): {"n": {"x": 2}}}


@pytest.mark.parametrize("text, reason", [
    ("{\nwords", "line 2 of its output is not JSON"),
    ("[1]", "must print a JSON object"),
    ('{"a":' * 2047 + "1" + "}" * 2047, "at most 32 levels"),
    ('{"a": "' + "x" * (1 << 20) + '"}', "limit of 1 MiB"),
], ids=["words", "list", "deep", "long"])
def test_a_bad_answer_is_a_note_and_costs_no_timing(bench, text, reason):
    outcome = analysed(bench, text, "{}")
    (note,) = [note for note in outcome.run["notes"] if note["subject"] == "analysis n of a/first"]
    assert reason in note["reason"] and list(answers(outcome.run)) == [("second", "plain")]
    assert {line["pairs"] for line in outcome.times} == {"2"}


def test_a_share_is_summed_over_inputs(bench):
    row, _ = judged(bench, answer((10, 100), (20, 100)), answer((770, 800)))
    assert (row["today"], row["published"], row["verdict"]) == ("80", "80", "holds")


def test_an_input_without_the_figure_is_named_and_is_not_zero(bench):
    row, _ = judged(bench, answer((10, 100)), answer((None, 800)))
    assert (row["today"], row["verdict"]) == ("10", "does not hold")
    assert row["reason"].endswith("without a/second")
    row, _ = judged(bench, "{}", "{}")
    assert (row["today"], row["verdict"]) == ("", "not measured")


def test_a_spread_leaves_out_rare_members_and_may_test_words(bench):
    row, _ = judged(bench, answer((900, 1000), (200, 1000), (0, 9)), answer((5, 10)),
                    analysis=SITES, published={**CELL, "column": "said"}, unit="%")
    assert (row["today"], row["printed"], row["published"]) == ("70", "sites differ", "")
    assert row["reason"].endswith("without a/second")  # one member has no spread


def test_words_are_printed_as_words_beside_a_ratio(bench):
    _, printed = judged(bench, answer((1, 2)), answer((1, 2)), published={**CELL, "column": "said"})
    assert "sites differ" in printed and "0.00 x" not in printed


def test_only_full_has_the_rest_of_the_thesis(bench):
    plain, full = (bench.command("reproduce", "--dry-run", *flag).stdout
                   for flag in ([], ["--full"]))
    for added in "analysis of each input: calls\n", "preload-direct-mask", "preload-assoc-262144":
        assert added in full and added not in plain
    assert full.count("analysis of each input") == 1


def test_full_asks_each_question_of_its_own_apps_alone(bench):
    def variants(app):
        plan = bench.command("reproduce", "--full", "--dry-run", "--app", app).stdout
        return set(re.findall(r"^    ([\w-]+)", plan, re.M))
    atmi, idct = variants("atmi"), variants("idct")
    assert {"plain", "preload", "pass", "regions"} <= atmi & idct
    assert {"preload-assoc-262144", "wrap-keep-256"} <= atmi - idct
    assert {"regions-O0", "clang-O0"} <= idct - atmi


def test_the_shipped_analysis_gives_the_reports_tables(bench):
    """One site cycles through 100 arguments 30 times, and another takes 1,000 new ones."""
    bench.write("solver.c", """
        #include <math.h>
        #include <stdio.h>
        int main(void)
        {
            double sum = 0;
            for (volatile int i = 0; i < 3000; i++)
                sum += j0(i % 100 + 1);
            for (volatile int i = 0; i < 1000; i++)
                sum += j0(i + 0.5);
            printf("%a\\n", sum);
        }
    """)
    pytest.importorskip("matplotlib", reason="drawing needs python3-matplotlib")
    outcome = bench.run("""
        apps: [{name: atmi, build: $CC $CFLAGS -o $OUT solver.c -lm, run: $OUT}]
        variants: [{name: v}]
        analyses: calls
        claims: [call-analysis, call-sites, hash-functions]
    """, "--rounds", "15", env={"PYTHON": ""})
    assert outcome.status == 0 and answers(outcome.run), outcome.stdout
    (calls,) = table(outcome.folder / "tables/calls-by-app.csv")
    assert (float(calls["calls"]), float(calls["distinct"])) == (4000, 1100)
    assert "23.1%" in calls.values()
    (sites,) = table(outcome.folder / "tables/call-sites.csv")
    assert (float(sites["least"]), float(sites["greatest"])) == (0, pytest.approx(29 / 30))
    claims = {row["id"]: row for row in table(outcome.folder / "claims.csv")}
    assert float(claims["sites-atmi"]["today"]) == pytest.approx(100 * 29 / 30, abs=0.01)
    assert float(claims["hits-atmi-j0"]["today"]) == pytest.approx(100 * float(calls["hits"]))
    assert claims["hash-atmi-j0"]["verdict"] != "not measured"
