"""Rounds, order, and what a run folder records."""
import collections
import shutil

TWO_VARIANTS = """
    apps: [{name: echo, run: /bin/echo hello}]
    variants: [{name: one, env: {A: 1}}, {name: two, env: {A: 2}}]
    compare: [{variant: one, against: two}]
"""


def orders(outcome):
    rounds = collections.defaultdict(list)
    for sample in outcome.samples:
        rounds[sample["round"]].append(sample["variant"])
    return list(rounds.values())


def test_each_round_runs_every_variant_once_with_a_second_baseline(bench):
    outcome = bench.run(TWO_VARIANTS, "--rounds", "15", "--seed", "1")
    assert outcome.status == 0, outcome.stderr
    assert [sorted(order) for order in orders(outcome)] == [
        ["one", "plain", "plain (A/A)", "two"]] * 15
    assert {line["variant"]: line["pairs"] for line in outcome.times} == {
        "one": "15", "two": "15", "plain (A/A)": "15", "one vs two": "15"}
    assert all(sample["metrics"]["wall_ns"] > 0 for sample in outcome.samples)
    assert outcome.run["finished"] and outcome.run["machine"]["kernel"]
    assert "round 1 of 15" in outcome.stderr and " left" in outcome.stderr
    assert not list(bench.scratch.iterdir())


def test_the_seed_decides_the_order(bench):
    first, again, other = (orders(bench.run(TWO_VARIANTS, "--rounds", "15", "--seed", seed))
                           for seed in "778")
    assert first == again != other
    assert len({tuple(order) for order in first}) > 5


def test_the_environment_has_one_size_in_each_round(bench):
    bench.run("""
        apps: [{name: a, run: 'echo ${#MEMOBENCH_PADDING} >>sizes'}]
        variants: [plain]
    """, "--rounds", "15", "--seed", "1")
    sizes = (bench.folder / "sizes").read_text().split()[-30:]
    assert sizes[0::2] == sizes[1::2]
    assert len(set(sizes)) > 10


def test_a_budget_too_small_still_gives_fifteen_rounds_and_says_so(bench):
    outcome = bench.run(TWO_VARIANTS, "--budget", "1ms")
    assert len(orders(outcome)) == 15
    assert "more than the budget" in outcome.stderr


def test_an_ample_budget_stops_at_four_hundred_rounds(bench):
    outcome = bench.run("{apps: [{name: a, run: /bin/true}], variants: [plain]}", "--budget", "1h")
    assert len(orders(outcome)) == 400


def test_rows_outside_the_headline_are_skipped_by_name_when_time_is_short(bench):
    experiment = """
        apps: [{name: a, run: /bin/echo, inputs: [{name: first}, {name: second}]}]
        variants: [{name: v}]
        headline: [a/second]
        rounds: 15
        budget: %s
    """
    for budget, first_pairs in ("1ms", ""), ("1h", "15"):
        outcome = bench.run(experiment % budget, "--seed", "1")
        lines = {line["input"]: line for line in outcome.times if line["variant"] == "v"}
        assert lines["second"]["pairs"] == "15"
        assert lines["first"]["pairs"].lstrip("0") == first_pairs
        assert ("budget" in lines["first"]["reason"]) == (not first_pairs)


def test_a_variant_that_sleeps_has_a_wall_time_that_covers_the_sleep(bench):
    outcome = bench.run("""
        apps: [{name: a, run: 'sleep ${NAP:-0}'}]
        variants: [{name: slow, env: {NAP: 0.05}}]
    """)
    slow = [sample for sample in outcome.samples if sample["variant"] == "slow"]
    assert len(slow) == 2 and all(sample["metrics"]["wall_ns"] >= 50e6 for sample in slow)


def test_counts_come_from_one_untimed_run_and_sum_over_processes(bench, library):
    shutil.copy(library, bench.folder)
    outcome = bench.run("""
        apps:
          - name: a
            build: $CC $CFLAGS -o $OUT solver.c -lm
            run: $OUT; $OUT; echo ${MEMO_STATS:+counting} >>log
        variants: [{name: v, env: {LD_PRELOAD: ./libcount.so}}]
    """, env={"MEMO_STATS": "inherited"})
    assert (outcome.line("v")["calls"], outcome.line("v")["hits"]) == ("6", "2")
    assert (bench.folder / "log").read_text().count("counting") == len(outcome.run["rows"])


def test_damaged_counts_are_named_and_left_out(bench):
    outcome = bench.run("""
        apps: [{name: a, run: 'echo "{" >>${MEMO_STATS:-/dev/null}'}]
        variants: [{name: v}]
    """)
    assert outcome.status == 0
    assert any("MEMO_STATS line 1" in note["reason"] for note in outcome.run["notes"])
    assert outcome.line("v")["calls"] == ""


def test_a_folder_that_holds_a_run_is_refused_untouched(bench):
    first = bench.run(TWO_VARIANTS)
    before = first.samples
    second = bench.command("run", "experiment.yaml", "--out", first.folder)
    assert second.returncode == 2 and first.folder.name in second.stderr
    assert first.samples == before
