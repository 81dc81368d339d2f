"""Meters in whole runs: real software counters, a made-up sysfs, and made-up tools."""
import csv
import os
import platform
import shutil

import pytest

# Touches 1,000 pages in a thread and 1,000 in a child, if WORKERS is set.
WORKERS = r"""
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
static void *touch(void *unused)
{
    long page = sysconf(_SC_PAGESIZE);
    char *memory = mmap(0, 1000 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    madvise(memory, 1000 * page, MADV_NOHUGEPAGE);
    for (long i = 0; i < 1000; i++)
        memory[i * page] = 1;
    return unused;
}
int main(void)
{
    pthread_t thread;
    if (!getenv("WORKERS"))
        return 0;
    if (fork() == 0)
        _exit(touch(0) != 0);
    wait(0);
    pthread_create(&thread, 0, touch, 0);
    return pthread_join(thread, 0);
}
"""

LIKWID = """
#!/bin/sh
"$8"
cat >"$7" <<END
TABLE,Group 1 Raw,$4,3
Event,Counter,HWThread 0,HWThread 1
Runtime (RDTSC) [s],TSC,0.1,0.1
L2_MISS,PMC0,40,2
BROKEN,PMC1,-,-
TABLE,Group 1 Raw STAT,$4,2
Event,Counter,Sum,Min,Max,Avg
L2_MISS STAT,PMC0,42,2,40,21
END
"""

needs_valgrind = pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")


def experiment(keys, app="run: sleep 0.02", env="WORKERS: 1"):
    return (f"name: meters\n{keys}\napps:\n  - {{name: app, {app}}}\n"
            f"variants:\n  - {{name: other, env: {{{env}}}}}\n")


def notes(outcome):
    assert outcome.status == 0, outcome.stderr
    return " ".join(str(list(note.values())) for note in outcome.run["notes"])


def values(outcome, key):
    assert outcome.status == 0 and outcome.samples, outcome.stderr
    return [sample["metrics"].get(key) for sample in outcome.samples]


@pytest.mark.parametrize("event", ["page-faults", "PERF_COUNT_SW_PAGE_FAULTS"])
def test_counters_cover_threads_and_children_in_every_round(bench, event):
    bench.write("workers.c", WORKERS)
    app = "build: $CC -pthread -o $OUT workers.c, run: $OUT"
    outcome = bench.run(experiment(f"events: [task-clock, {event}]", app), "--rounds", "15")
    if event in notes(outcome) and event not in outcome.run.get("meters", {}):
        pytest.skip(f"{event} cannot be counted here: {notes(outcome)}")
    assert all(values(outcome, "perf:task-clock"))
    for sample in outcome.samples:
        least = 2000 if sample["variant"] == "other" else 1
        assert least <= sample["metrics"][f"perf:{event}"] < least + 500


def test_an_unknown_event_is_not_available(bench):
    outcome = bench.run(experiment("events: NO_SUCH_EVENT"))
    assert "NO_SUCH_EVENT" in notes(outcome)
    assert not any(values(outcome, "perf:NO_SUCH_EVENT"))


@pytest.mark.parametrize("keys, cause", [
    ("meters: [pref]", "pref"),
    ("events: a,b", "write a list"),
    ("meters: [likwid, perf]", "cannot share"),
    ("meters: power-command", "needs the key"),
])
def test_a_bad_choice_of_meters_names_its_line(bench, keys, cause):
    outcome = bench.run(experiment(keys))
    assert outcome.status != 0
    assert "experiment.yaml:2" in outcome.stderr and cause in outcome.stderr


def assert_power(outcome, key, watts):
    """The energy's window holds the timed one, so only the lower bound is exact."""
    for energy_uj, wall_ns in zip(values(outcome, key), values(outcome, "wall_ns")):
        assert energy_uj >= watts * wall_ns / 1000 - 1
    assert any("too-short-for-energy" in sample.get("flags", []) for sample in outcome.samples)


def test_a_power_command_gives_energy_and_idle_power(bench):
    bench.write("meter.sh", r"echo Watts; while :; do printf '2.5 W\r\n9 V\n'; sleep 0.02; done")
    outcome = bench.run(experiment("power-command: sh meter.sh"))
    assert_power(outcome, "energy_uj", 2.5)
    assert outcome.run["machine"]["idle_power_watts"]["energy"] == pytest.approx(2.5, rel=0.2)


def test_a_power_command_that_ends_is_not_available(bench):
    outcome = bench.run(experiment("power-command: echo 3"))
    assert "must keep printing" in notes(outcome)
    assert not any(values(outcome, "energy_uj"))


def test_rails_are_added_only_when_listed(bench):
    files = {"0/name": "ina3221", "0/in1_label": "VDD_IN", "0/in1_input": "5000",
             "0/curr1_input": "400", "1/name": "ina231", "1/power1_input": "1000000",
             "2/name": "amdgpu", "2/power1_input": "90000000"}
    for name, text in files.items():
        bench.write(f"root/sys/class/hwmon/hwmon{name}", text + "\n")
    env = {"MEMOBENCH_SYSROOT": str(bench.folder / "root")}
    apart = bench.run(experiment(""), env=env)
    assert apart.run["machine"]["idle_power_watts"] == pytest.approx(
        {"energy:VDD_IN": 2, "energy:ina231.1": 1}, rel=0.2)
    assert_power(bench.run(experiment("power-sensors: [VDD_IN, ina231.1]"), env=env),
                 "energy_uj", 3)
    assert "VDD_IN" in notes(bench.run(experiment("power-sensors: VDD"), env=env))


def with_tool(bench, tmp_path, name, script):
    (tmp_path / name).write_text(script.lstrip())
    (tmp_path / name).chmod(0o755)
    bench.env["PATH"] = f"{tmp_path}:{os.environ['PATH']}"


def test_likwid_counts_are_summed_over_cpus(bench, tmp_path):
    with_tool(bench, tmp_path, "likwid-perfctr", LIKWID)
    outcome = bench.run(experiment("meters: likwid"))
    assert set(values(outcome, "likwid:L2_MISS:PMC0")) == {42}
    assert not any("BROKEN" in metric["name"] for metric in outcome.run["metrics"])


def test_a_crashing_or_missing_likwid_leaves_the_timings(bench, tmp_path):
    with_tool(bench, tmp_path, "likwid-perfctr", "#!/bin/sh\nkill -SEGV $$\n")
    outcome = bench.run(experiment("meters: likwid"))
    assert "crashed" in notes(outcome) and all(values(outcome, "wall_ns"))
    outcome = bench.run(experiment("meters: likwid", "run: /bin/true"), env={"PATH": "/nowhere"})
    assert "install likwid" in notes(outcome) and all(values(outcome, "wall_ns"))


@needs_valgrind
def test_simulated_misses_are_labelled_and_decide_nothing(bench, library):
    app = "build: $CC -o $OUT solver.c -lm, run: $OUT"
    outcome = bench.run(experiment("meters: cachegrind", app, f"LD_PRELOAD: {library}"),
                        "--rounds", "15")
    with open(outcome.folder / "summary.csv", newline="", encoding="utf-8") as file:
        (line,) = [line for line in csv.DictReader(file) if line["metric"] == "cache-misses"]
    assert (line["basis"], line["verdict"]) == ("simulated", "")
    assert float(line["baseline_median"]) > 100 and float(line["ratio"]) > 0
    assert "33%" in line["reason"] and "prefetcher" in line["reason"]


@needs_valgrind
@pytest.mark.skipif(platform.machine() != "x86_64", reason="needs x86")
def test_an_instruction_that_valgrind_lacks_leaves_the_timings(bench):
    bench.write("wide.c", r"""
        #include <stdlib.h>
        #include <string.h>
        int main(void)
        {
            const char *preload = getenv("LD_PRELOAD");
            if (preload && strstr(preload, "vgpreload")) /* the real CPU may lack it too */
                __asm__("vpxorq %zmm0, %zmm0, %zmm0");
        }
        """)
    outcome = bench.run(experiment("meters: cachegrind", "build: $CC -o $OUT wide.c, run: $OUT"))
    assert "AVX-512" in notes(outcome) and all(values(outcome, "wall_ns"))
    assert not any(values(outcome, "simulated_cache_misses"))
