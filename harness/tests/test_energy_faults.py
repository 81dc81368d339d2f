"""Sensors that misbehave, and sensors that only the helper of --pin can open."""
import json
import subprocess

import pytest

RANGE_UJ = 262143328850
ZONE = "sys/class/powercap/intel-rapl:0"
# Preloaded into the harness, this stands for a file of root's, even where the tests run as root.
DENIAL = r"""
#include <errno.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <linux/fcntl.h>
int open(const char *path, int flags, int mode)
{
    if (strstr(path, "energy_uj") && (flags & O_ACCMODE) == O_RDONLY) {
        errno = EACCES;
        return -1;
    }
    return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}
int open64(const char *path, int flags, int mode) __attribute__((alias("open")));
"""


def experiment(command, more=""):
    return f"apps: [{{name: a, run: {json.dumps(command)}}}]\nvariants: [{{name: b}}]\n{more}\n"


def energies(samples):
    assert samples
    return {sample["metrics"].get("energy_uj") for sample in samples}


@pytest.fixture
def rapl(bench):
    """One package, whose counter `sh step.sh MICROJOULES` moves."""
    for name, value in {f"{ZONE}/name": "package-0", f"{ZONE}/energy_uj": RANGE_UJ - 5000,
                        f"{ZONE}/max_energy_range_uj": RANGE_UJ, "count": RANGE_UJ - 5000,
                        "sys/devices/system/cpu/online": "0-1",
                        "proc/self/status": "Cpus_allowed_list:\t0-63"}.items():
        bench.write(f"root/{name}", f"{value}\n")
    bench.write("step.sh", f"""
        cd "$MEMOBENCH_SYSROOT"
        now=$(( ($(cat count) + $1) % {RANGE_UJ} ))
        echo $now >count
        echo $now >{ZONE}/energy_uj
        """)
    bench.write("bin/sudo", '#!/bin/sh\nexec env -i "$@"\n').chmod(0o755)
    tools = bench.folder.parent / "bin"  # PATH cannot hold the folder's colon
    tools.symlink_to(bench.folder / "bin")
    bench.env.update(MEMOBENCH_SYSROOT=str(bench.folder / "root"),
                     PATH=f"{tools}:{bench.env['PATH']}")
    return bench


@pytest.fixture
def denied(tmp_path):
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", tmp_path / "deny.so", "-xc", "-"],
                   input=DENIAL, text=True, check=True)
    return {"LD_PRELOAD": str(tmp_path / "deny.so")}


def test_a_counter_that_steps_back_is_not_taken_for_a_wrap(rapl):
    assert energies(rapl.run(experiment("sh step.sh -7")).samples) == {None}


def test_the_helper_opens_a_counter_that_the_user_may_not_read(rapl, denied):
    alone = rapl.run(experiment("sh step.sh 1"), env=denied)
    assert energies(alone.samples) == {None}
    assert "use --pin" in alone.stdout + alone.stderr
    helped = rapl.run(experiment("sh step.sh 700"), "--smoke", "--pin", env=denied)
    assert helped.status == 0, helped.stderr
    assert energies(helped.samples) == {700}


def test_a_pinned_gate_measures_energy_in_both_trees(rapl, denied):
    # The binaries are identical, so that noise cannot decide the verdict.
    rapl.write("main.c", '#include <stdlib.h>\nint main(void) { return system("sh step.sh 700"); }')
    rapl.write("gate.yaml", "apps: {name: a, build: $CC -o $OUT main.c, run: $OUT}\n"
               "variants: {name: b}\n")
    rapl.write(".gitignore", "root\n")
    rapl.env.update(GIT_CONFIG_GLOBAL="/dev/null", GIT_CONFIG_SYSTEM="/dev/null")
    subprocess.run("git init -q && git add -A && git -c user.name=test "
                   "-c user.email=test@example.org commit -qm Start",
                   shell=True, cwd=rapl.folder, env=rapl.env, check=True)
    process = rapl.command("gate", "--base", "HEAD", "gate.yaml", "--rounds", "15", "--pin",
                           "--out", "../out", env=denied)
    assert process.returncode == 0, process.stdout + process.stderr
    for side in "base", "new":
        assert energies(rapl.outcome(process, f"../out/{side}").samples) == {700}


def metered(bench, command, meter):
    bench.write("meter.sh", meter)
    outcome = bench.run(experiment(command, "power-command: sh meter.sh"))
    assert outcome.status == 0, outcome.stderr
    return outcome


@pytest.mark.parametrize("text", ["4200 mW", "0.0042kW", "4.2 w"])
def test_a_meter_may_name_its_unit(bench, text):
    outcome = metered(bench, "true", f"while sleep 0.01; do echo {text}; done")
    assert outcome.run["machine"]["idle_power_watts"]["energy"] == pytest.approx(4.2, rel=0.2)


def test_a_whole_number_does_not_stand_in_for_those_with_a_comma(bench):
    outcome = metered(bench, "true", """
        for _ in 1 2 3 4 5 6; do echo 4; sleep 0.02; done
        while echo 90,5; do sleep 0.02; done
        """)
    assert energies(outcome.samples) == {None}


def test_a_silence_in_the_middle_of_a_run_is_not_bridged(bench):
    # Once samples are being stored, one run silences the meter, and waits for its return.
    bench.write("app.sh", """
        if [ -s out-1/samples.jsonl ] && [ ! -e silenced ]; then
            touch silenced quiet; sleep 2; rm quiet; sleep 0.2
        fi
        """)
    outcome = metered(bench, "sh app.sh", "while sleep 0.01; do [ -e quiet ] || echo 5; done")
    assert (bench.folder / "silenced").exists()
    assert ["energy_uj" in sample["metrics"] for sample in outcome.samples].count(False) == 1
