"""Variants that are wrong, crash, hang or leave things behind."""
import os
import shutil
import signal
import time

import pytest

SOLVER = "apps: [{name: solver, build: $CC $CFLAGS -o $OUT solver.c -lm, run: $OUT}]\n"

# Starts a grandchild in a session of its own that ignores TERM, and waits for ever.
STUBBORN = """
    setsid sh -c 'trap "" TERM HUP INT; echo $$ >pid; exec sleep 100' &
    sleep 100
"""


def misbehaving(command, more=""):
    return f"""
        apps:
          - name: a
            run: |
              echo fine; if [ "$BAD" ]; then {command}
              fi
            {more}
        variants: [{{name: bad, env: {{BAD: 1}}}}, {{name: good}}]
    """


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def grandchild(bench):
    path = bench.folder / "pid"
    wait_until(lambda: path.exists() and path.read_text().strip())
    return f"/proc/{int(path.read_text())}"


def test_a_library_that_changes_a_result_is_wrong_and_has_no_speedup(bench, library):
    outcome = bench.run(SOLVER + f"""variants:
          - {{name: exact, env: {{LD_PRELOAD: {library}}}}}
          - {{name: skewed, env: {{LD_PRELOAD: {library}, SKEW: 1}}}}
    """, "--rounds", "15")
    assert outcome.status == 1
    skewed = outcome.line("skewed")
    assert (skewed["verdict"], skewed["ratio"]) == ("wrong", "")
    assert "line 1: '0.000000001000', expected '0.000000000000'" in skewed["reason"]
    assert outcome.line("exact")["pairs"] == "15"


@pytest.mark.parametrize("command, verdict, reason", [
    ("kill -SEGV $$", "failed", "signal 11"),
    ("sh -c 'kill -ABRT $$'", "failed", "Aborted"),
    ("no-such-program", "failed", "not found"),
    ("sleep 100 &", "failed", "background"),
    ("exit 3", "wrong", "exit status 3, expected 0"),
    ("echo more", "wrong", "line 2: 'more', expected nothing"),
    ("echo >>seen; [ $(wc -l <seen) != 4 ] || echo late", "wrong", "'late'"),
])
def test_one_bad_variant_does_not_stop_the_rest(bench, command, verdict, reason):
    outcome = bench.run(misbehaving(command), "--rounds", "15")
    assert outcome.status == 1
    assert outcome.line("bad")["verdict"] == verdict
    assert reason in outcome.line("bad")["reason"]
    assert outcome.line("good")["pairs"] == "15"


def test_a_timeout_ends_a_grandchild_that_ignores_term_in_its_own_session(bench):
    bench.write("stubborn.sh", STUBBORN)
    outcome = bench.run(misbehaving("sh stubborn.sh", "timeout: 1s"))
    assert outcome.line("bad")["verdict"] == "failed"
    assert "timed out after 1s" in outcome.line("bad")["reason"]
    assert outcome.line("good")["pairs"] == "2"
    assert not os.path.exists(grandchild(bench))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interruption_keeps_the_samples_and_leaves_nothing_running(bench, ending):
    bench.write("stubborn.sh", STUBBORN)
    process = bench.start("""
        apps: [{name: a, run: 'echo >>seen; [ $(wc -l <seen) != 31 ] || sh stubborn.sh'}]
        variants: [{name: v}]
    """)
    try:
        survivor = grandchild(bench)
    finally:
        process.send_signal(ending)
        process.communicate(timeout=60)
    wait_until(lambda: not os.path.exists(survivor))
    outcome = bench.outcome(process, "out")
    assert len(outcome.samples) >= 24 and not outcome.run["finished"]
    assert {sample["status"] for sample in outcome.samples} == {"ok"}
    if ending != signal.SIGKILL:
        assert outcome.status == 128 + ending
        assert int(outcome.line("v")["pairs"]) >= 8


@pytest.mark.parametrize("command", [
    "echo $$",
    "echo >>seen; [ $(wc -l <seen) -lt 12 ] || echo changed",
])
def test_a_baseline_that_varies_is_blamed_instead_of_its_variant(bench, command):
    outcome = bench.run(f"{{apps: [{{name: a, run: '{command}'}}], variants: [{{name: v}}]}}",
                        "--rounds", "15")
    assert outcome.line("v")["verdict"] == "failed"
    assert "'ignore'" in outcome.line("v")["reason"]


def test_a_baseline_that_only_complains_is_not_timed(bench):
    outcome = bench.run("{apps: [{name: a, run: cat absent.txt}], variants: [{name: v}]}")
    assert outcome.status == 1 and not outcome.samples
    assert "absent.txt" in outcome.line("v")["reason"]


def test_a_status_that_both_sides_share_is_output(bench):
    outcome = bench.run("{apps: [{name: a, run: echo 5; exit 3}], variants: [{name: v}]}")
    assert outcome.status == 0 and outcome.line("v")["pairs"] == "2"
    assert "exits with status 3" in outcome.stderr


@pytest.mark.parametrize("name", ["/no/such/libmemo.so", "libnosuch.so", "./solver.c"])
def test_a_library_that_did_not_load_is_failed(bench, name):
    outcome = bench.run(SOLVER + f"variants: [{{name: v, env: {{LD_PRELOAD: {name}}}}}]")
    assert outcome.line("v")["verdict"] == "failed"
    assert "did not load" in outcome.line("v")["reason"]


def test_a_library_preloaded_under_another_path_has_loaded(bench, library, tmp_path_factory):
    link = tmp_path_factory.mktemp("plain") / "link.so"
    link.symlink_to(bench.folder / library)
    outcome = bench.run(SOLVER + f"variants: [{{name: v, env: {{LD_PRELOAD: {library}}}}}]",
                        env={"LD_PRELOAD": str(link)})
    assert outcome.line("v")["pairs"] == "2"


def test_the_loader_s_report_stays_out_of_a_script_s_own_descriptor(bench, library):
    outcome = bench.run(f"""
        apps: [{{name: a, run: "bash -c 'exec 3>result; echo 5 >&3'", outputs: result}}]
        variants: [{{name: v, env: {{LD_PRELOAD: {library}}}}}]
        """)
    assert outcome.status == 0 and outcome.line("v")["pairs"] == "2"


def test_a_static_program_behind_a_shell_cannot_be_preloaded(bench, library):
    outcome = bench.run(f"""
        apps: [{{name: a, build: $CC -static -o $OUT solver.c -lm, run: $OUT | cat}}]
        variants: [{{name: v, env: {{LD_PRELOAD: {library}}}}}]
    """)
    assert "linked statically" in outcome.line("v")["reason"]


def test_a_library_under_an_awkward_path_follows_one_already_preloaded(bench, library):
    shutil.copy(library, bench.folder / "my lib.so")
    outcome = bench.run("""
        apps:
          - name: a
            build: $CC $CFLAGS -o $OUT solver.c -lm
            run: $OUT; echo "$LD_PRELOAD" >>lists
        variants: [{name: v, env: {LD_PRELOAD: "${HERE}/my lib.so"}}]
    """, env={"HERE": str(bench.folder), "LD_PRELOAD": "libdl.so.2"})
    assert outcome.line("v")["calls"] == "3"
    lists = {line.partition(":")[:2] for line in (bench.folder / "lists").read_text().splitlines()}
    assert lists == {("libdl.so.2", ""), ("libdl.so.2", ":")}


def test_a_failed_build_quotes_the_compiler_and_keeps_its_log(bench):
    outcome = bench.run(SOLVER + "variants: [{name: v, flags: -DSTEPS=oops}, {name: good}]")
    assert "oops" in outcome.line("v")["reason"] and "logs/1.txt" in outcome.line("v")["reason"]
    assert "oops" in (outcome.folder / "logs/1.txt").read_text()
    assert outcome.line("good")["pairs"] == "2"
