"""--resume, after real kills."""
import fcntl
import json
import os
import random
import signal
import subprocess
import time

import pytest

# Every run adds a line to `runs`, and the one whose number is in `kill-at` kills the harness.
APP = """
    echo >>"$HOME_FOLDER/runs"
    if [ "$(wc -l <"$HOME_FOLDER/runs")" = "$(cat "$HOME_FOLDER/kill-at")" ]; then
        kill -KILL "$(cat "$HOME_FOLDER/pid")"
        exec sleep 5
    fi
    echo "${ANSWER:-42}"
    """
EXPERIMENT = """
    apps: {name: app, run: sh app.sh}
    variants: {name: other, env: {SETTING: 1}}
    """
COMMAND = ["run", "experiment.yaml", "--out", "out", "--rounds", "15", "--seed", "7", "--resume"]
ROWS, ROUNDS = 3, 15


@pytest.fixture
def job(bench):
    bench.env["HOME_FOLDER"] = str(bench.folder)
    for name, text in [("app.sh", APP), ("experiment.yaml", EXPERIMENT), ("runs", ""),
                       ("kill-at", "0")]:
        bench.write(name, text)
    return bench


def start(job):
    return subprocess.Popen(["sh", "-c", 'echo $$ >pid; exec "$@"', "sh", job.program, *COMMAND],
                            cwd=job.folder, env=job.env, stdout=subprocess.DEVNULL,
                            stderr=subprocess.DEVNULL)


def kill_at_run(job, number):
    job.write("runs", "")
    job.write("kill-at", str(number))
    assert start(job).wait(60) == -signal.SIGKILL
    job.write("kill-at", "0")


def stored(job):
    path = job.folder / "out/samples.jsonl"
    return path.read_bytes() if path.exists() else b""


def resume(job):
    outcome = job.outcome(job.command(*COMMAND), "out")
    assert outcome.status == 0, outcome.stderr
    assert outcome.run["finished"]
    assert len({(s["variant"], s["round"]) for s in outcome.samples}) == ROWS * ROUNDS
    assert len(outcome.samples) == ROWS * ROUNDS
    return outcome


def order(outcome):
    return [(sample["variant"], sample["round"]) for sample in outcome.samples]


def test_a_kill_loses_only_the_run_in_flight_and_keeps_the_order(job):
    whole = job.run(EXPERIMENT, "--rounds", "15", "--seed", "7")
    untimed = len((job.folder / "runs").read_text()) - ROWS * ROUNDS
    kill_at_run(job, untimed + 11)
    kept = stored(job)
    assert abs(kept.count(b"\n") - 10) <= ROWS  # a slow pilot is not repeated
    outcome = resume(job)
    assert stored(job).startswith(kept)
    assert order(outcome) == order(whole)
    done = kept.count(b"\n")
    flagged = [i for i, s in enumerate(outcome.samples) if "resumed" in s.get("flags", [])]
    assert flagged == list(range(done, done + -done % ROWS))
    assert not list(job.scratch.iterdir())
    assert not (job.folder / "out/resume.json").exists()


def test_a_kill_during_the_pilot_starts_again(job):
    kill_at_run(job, 2)
    assert stored(job) == b""
    resume(job)
    assert not list(job.scratch.iterdir())


def test_kills_at_seeded_moments_never_lose_or_repeat_a_sample(job):
    moments = random.Random(3)
    for limit in [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.1, 0.2, 0.2, 0.3, 0.3, 0.4]:
        kept = stored(job)
        process = start(job)
        time.sleep(moments.uniform(0, limit))
        process.kill()
        assert process.wait() in (0, -signal.SIGKILL)
        assert stored(job).startswith(kept)
    resume(job)


@pytest.mark.parametrize("cut", [1, 20])
def test_a_last_line_cut_short_is_mended(job, cut):
    kill_at_run(job, 20)
    (job.folder / "out/samples.jsonl").write_bytes(stored(job)[:-cut])
    resume(job)


def test_a_finished_run_is_left_alone(job):
    resume(job)
    before = stored(job), (job.folder / "runs").read_text()
    resume(job)
    assert (stored(job), (job.folder / "runs").read_text()) == before


def test_a_change_is_refused_by_name_and_nothing_is_lost(job):
    kill_at_run(job, 20)
    before = stored(job), (job.folder / "out/run.json").read_text()

    def refusal(*flags, env=None):
        process = job.command(*COMMAND, *flags, env=env)
        assert process.returncode == 2
        assert (stored(job), (job.folder / "out/run.json").read_text()) == before
        return process.stderr

    assert "experiment.rounds is 16, not 15" in refusal("--rounds", "16")
    assert "the seed is 8, not 7" in refusal("--seed", "8")
    assert "experiment.only" in refusal("--variant", "other")
    assert "its output has changed" in refusal(env={"ANSWER": "43"})
    job.write("experiment.yaml", EXPERIMENT.replace("SETTING: 1", "SETTING: 2"))
    assert 'env.SETTING is "2", not "1"' in refusal()
    job.write("experiment.yaml", EXPERIMENT)
    job.write("app.sh", APP + "true")
    assert "app.sh has changed" in refusal()
    job.write("app.sh", APP)
    resume(job)


def test_a_debug_build_resumes_and_an_edited_source_does_not(job):
    job.write("src/main.c", "int main(void) { return 0; }")
    job.write("experiment.yaml", """
        apps:
          name: app
          source: src
          build: $CC -g -o $OUT main.c
          prepare: sh "$HOME_FOLDER/app.sh"
          run: $OUT
        variants: {name: other, env: {SETTING: 1}}
        """)
    kill_at_run(job, 20)
    job.write("src/main.c", "int main(void) { volatile int zero = 0; return zero; }")
    assert "its program or a library has changed" in job.command(*COMMAND).stderr
    job.write("src/main.c", "int main(void) { return 0; }")
    resume(job)


def test_a_run_that_is_going_on_is_not_resumed_or_cleaned(job):
    kill_at_run(job, 20)
    scratch = json.loads((job.folder / "out/resume.json").read_text())["scratch"]
    os.makedirs(scratch, exist_ok=True)
    locks = [os.open(folder, os.O_RDONLY) for folder in (job.folder / "out", scratch)]
    for lock in locks:
        fcntl.flock(lock, fcntl.LOCK_EX)
    assert "still going on" in job.command(*COMMAND).stderr
    assert job.run(EXPERIMENT).status == 0
    assert os.path.isdir(scratch)
    for lock in locks:
        os.close(lock)
    assert job.run(EXPERIMENT).status == 0
    assert not os.path.isdir(scratch)


def test_a_record_of_version_1_is_still_read(job, root):
    kill_at_run(job, 20)
    record = job.folder / "out/resume.json"
    frozen = (root / "harness/tests/resume-v1.json").read_text()
    for mark, path in [("@SCRATCH@", json.loads(record.read_text())["scratch"]),
                       ("@FOLDER@", str(job.folder))]:
        frozen = frozen.replace(mark, json.dumps(path)[1:-1])
    record.write_text(frozen)
    job.write("app.sh", APP + "true")
    assert "app.sh has changed" in job.command(*COMMAND).stderr
    job.write("app.sh", APP)
    resume(job)
