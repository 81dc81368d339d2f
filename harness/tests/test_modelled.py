"""The variant keys `model` and `fallback`."""
import pytest

EXPERIMENT = """
name: modelled
apps:
  - name: sleeper
    run: sleep 0.02; echo "$SIDE" >> runs; echo ${SAYS:-done}
variants:
  - name: guess
    env: {SIDE: guess%s}
    model: %s
"""


def saving(ns, alone_ns=None):
    more = "" if alone_ns is None else f', \\"alone_ns\\": {alone_ns}'
    return f"""'test -f $COUNTS && echo "{{\\"saved_ns\\": {ns}{more}}}"'"""


@pytest.mark.parametrize("alone_ns", [None, 15e6])
def test_a_modelled_variant_runs_once_and_follows_its_baseline(bench, alone_ns):
    outcome = bench.run(EXPERIMENT % ("", saving(5e6, alone_ns)), "--rounds", "15")
    assert outcome.status == 0, outcome.stderr
    assert (bench.folder / "runs").read_text().count("guess") == 1
    times = {name: [sample["metrics"]["wall_ns"] for sample in outcome.samples
                    if sample["variant"] == name]
             for name in ("plain", "guess")}
    assert times["guess"] == pytest.approx([ns - 5e6 for ns in times["plain"]])
    line = outcome.line("guess")
    assert (line["basis"], line["pairs"], line["verdict"]) == ("modelled", "15", "better")
    assert (outcome.folder / "summary.csv").read_text().count(",guess,") == 1


@pytest.mark.parametrize("env, model, verdict, reason", [
    ("", saving(1e12), "skipped", "the model does not hold"),
    ("", saving(5e6, alone_ns=1e12), "skipped", "the calls that it spares were timed at"),
    ("", "echo quick", "failed", "'saved_ns'"),
    ("", "echo no costs >&2; exit 1", "failed", "no costs"),
    (", SAYS: other", saving(1), "wrong", "other"),
])
def test_a_model_that_gives_no_time_gives_no_ratio(bench, env, model, verdict, reason):
    line = bench.run(EXPERIMENT % (env, model)).line("guess")
    assert (line["verdict"], line["ratio"], line["basis"]) == (verdict, "", "modelled")
    assert reason in line["reason"]


def test_a_modelled_variant_is_no_baseline(bench):
    outcome = bench.run(EXPERIMENT % ("", saving(1)) + "  - {name: other, baseline: guess}\n")
    assert outcome.status != 0
    assert "experiment.yaml:9: 'guess' is modelled" in outcome.stderr


@pytest.mark.parametrize("file, side", [("solver.c", "first"), ("absent", "second")])
def test_a_fallback_stands_in_under_the_same_name(bench, file, side):
    outcome = bench.run(f"""
        name: fallback
        apps: [{{name: app, run: 'echo "$SIDE" >> runs; echo done'}}]
        variants:
          - name: either
            env: {{SIDE: first}}
            fallback: {{without: {file}, use: {{name: other, env: {{SIDE: second}}}}}}
    """)
    assert outcome.line("either")["pairs"] == "2"
    assert set((bench.folder / "runs").read_text().split()) == {side}
