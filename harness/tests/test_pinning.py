"""Pinning, restoring and the flags on samples, on copies of /sys and with a stand-in for sudo."""
import json
import os
import signal
import socket
import struct
import subprocess
import time
from pathlib import Path

import pytest

CPU = "sys/devices/system/cpu"
POLICY = f"{CPU}/cpufreq/policy1"
JOURNAL = "run/memobench/journal.json"
TRUE = "apps: [{name: a, run: 'true'}]\nvariants: [{name: b}]\n"
SLOW = "apps: [{name: a, run: 'touch started; sleep 100'}]\nvariants: [{name: b}]\n"
SUDO = """#!/bin/sh
echo "$2" >>"$MEMOBENCH_SYSROOT/sudo.log"
exec env -i LD_PRELOAD={rules} WRITE_LOG="$MEMOBENCH_SYSROOT/writes.log" "$@"
"""


def running(command, more=""):
    return f"apps: [{{name: a, run: {json.dumps(command)}}}]\nvariants: [{{name: b}}]\n{more}\n"


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Machine:
    """Two cores under intel_pstate, each with a policy, and turbo on."""

    def __init__(self, root):
        self.root = root
        self.put(CPU, online="0-1", isolated="")
        self.put("proc/self", status="Cpus_allowed_list:\t0-63")
        self.put(f"{CPU}/intel_pstate", no_turbo=0)
        for cpu in 0, 1:
            self.put(f"{CPU}/cpufreq/policy{cpu}", affected_cpus=cpu, scaling_driver="intel_pstate",
                     scaling_governor="powersave", energy_performance_preference="balance_power",
                     scaling_available_governors="performance powersave schedutil",
                     cpuinfo_min_freq=800000, cpuinfo_max_freq=4000000, base_frequency=3000000,
                     scaling_min_freq=800000, scaling_max_freq=3500000)

    def put(self, folder, **files):
        (self.root / folder).mkdir(parents=True, exist_ok=True)
        for name, value in files.items():
            (self.root / folder / name).write_text(f"{value}\n")

    def get(self, path):
        return (self.root / path).read_text().strip()

    def state(self):
        return {path: path.read_text() for path in (self.root / "sys").rglob("*") if path.is_file()}

    @property
    def writes(self):
        return self.get("writes.log").splitlines()

    def helper(self):
        """The process that holds the lock."""
        lock = str(self.root / "run/memobench/lock")
        for process in Path("/proc").glob("[0-9]*"):
            try:
                if str(self.root).encode() in (process / "cmdline").read_bytes() and any(
                        os.readlink(fd) == lock for fd in (process / "fd").iterdir()):
                    return int(process.name)
            except OSError:
                continue
        return None


@pytest.fixture(scope="session")
def sudo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sudo")
    subprocess.run(["gcc", "-D_GNU_SOURCE", "-Wall", "-Wextra", "-Wshadow", "-Werror", "-shared",
                    "-fPIC", "-o", folder / "rules.so", Path(__file__).parent / "cpufreq_rules.c"],
                   check=True)
    (folder / "sudo").write_text(SUDO.format(rules=folder / "rules.so"))
    (folder / "sudo").chmod(0o755)
    return folder


@pytest.fixture
def machine(bench, sudo_folder, tmp_path):
    bench.env.update(MEMOBENCH_SYSROOT=str(tmp_path / "root"),
                     PATH=f"{sudo_folder}:{bench.env['PATH']}")
    return Machine(tmp_path / "root")


@pytest.fixture
def pinned(bench, machine):
    """Starts a pinned run, and waits until its app runs."""
    processes = []

    def start():
        bench.write("slow.yaml", SLOW + "frequency: 2GHz")
        processes.append(subprocess.Popen(
            [bench.program, "run", "slow.yaml", "--out", "slow", "--pin"], cwd=bench.folder,
            env=bench.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)))  # undoes a nohup
        wait_until((bench.folder / "started").exists)
        assert machine.get(f"{POLICY}/scaling_min_freq") == "2000000"
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


def kill_both(machine, process):
    os.kill(machine.helper(), signal.SIGKILL)
    process.kill()
    process.wait()
    wait_until(lambda: machine.helper() is None)


def test_changes_are_announced_and_undone_in_the_order_that_the_kernel_takes(bench, machine):
    before = machine.state()
    outcome = bench.run(TRUE + "frequency: 2GHz", "--smoke", "--pin")
    assert outcome.status == 0, outcome.stderr
    assert machine.writes == [
        "no_turbo 1", "scaling_governor performance", "scaling_min_freq 2000000",
        "scaling_max_freq 2000000",
        "no_turbo 0", "scaling_governor powersave", "energy_performance_preference balance_power",
        "scaling_min_freq 800000", "scaling_max_freq 3500000", "scaling_max_freq 3500000"]
    assert machine.state() == before and not (machine.root / JOURNAL).exists()
    assert "policy1/scaling_governor: powersave -> performance" in outcome.stderr
    assert outcome.run["machine"]["clocks"] == "pinned at 2000 MHz"
    assert "clocks not pinned" not in outcome.stdout + outcome.stderr
    assert machine.get("sudo.log") == "pin-helper"


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_lowered_maximum_and_turbo_already_off_return_after_a_signal(machine, pinned, name):
    machine.put(POLICY, scaling_governor="schedutil", scaling_max_freq=1500000)
    machine.put(f"{CPU}/intel_pstate", no_turbo=1)
    before = machine.state()
    process = pinned()
    process.send_signal(getattr(signal, name))
    process.wait(30)
    if name == "SIGKILL":
        wait_until(lambda: not (machine.root / JOURNAL).exists())
    assert machine.state() == before
    assert not any(line.startswith("no_turbo") for line in machine.writes)


@pytest.mark.parametrize("how", ["restore", "pinned run", "plain run"])
def test_the_journal_restores_after_the_helper_is_killed_too(bench, machine, pinned, how):
    before = machine.state()
    kill_both(machine, pinned())
    assert machine.state() != before
    assert "fix: memobench restore" in bench.command("doctor").stdout
    if how == "restore":
        assert bench.command("restore").returncode == 0
    else:
        assert bench.run(TRUE, "--smoke", *["--pin"] * (how == "pinned run")).status == 0
    assert machine.state() == before
    assert bench.command("restore").stdout == "nothing to restore\n"


def test_two_harnesses_never_pin_at_once(bench, machine, pinned):
    pinned()
    during = machine.state()
    outcome = bench.run(TRUE, "--smoke", "--pin")
    assert outcome.status == 2 and "another memobench" in outcome.stderr
    assert bench.command("restore").returncode == 2
    assert "another memobench" in bench.run(TRUE).stderr
    assert machine.state() == during


@pytest.mark.parametrize("frequency, message", [
    ("3.5GHz", "the nearest is 'frequency: 3000MHz'"), ("2GHz", "reads 1000000 after 2000000")])
def test_a_frequency_that_cannot_be_held_is_an_error_and_is_undone(bench, machine, frequency,
                                                                   message):
    machine.put(POLICY, held_below=2000000)
    before = machine.state()
    outcome = bench.run(f"{TRUE}frequency: {frequency}", "--smoke", "--pin")
    assert outcome.status == 2 and message in outcome.stderr
    assert machine.state() == before


@pytest.mark.parametrize("line", ["frequency: 2", "frequency: 2,5GHz", "cpus: 3-1", "cpus: big"])
def test_a_bad_key_is_refused_with_its_line(bench, line):
    outcome = bench.run(TRUE + line)
    assert outcome.status == 2 and "experiment.yaml:3" in outcome.stderr


def test_without_pin_nothing_changes_and_the_report_says_so(bench, machine):
    outcome = bench.run(TRUE + "frequency: 2GHz")
    assert outcome.status == 0 and "--pin" in outcome.stderr
    assert "clocks not pinned" in outcome.stderr and "clocks not pinned" in outcome.stdout
    assert not (machine.root / "sudo.log").exists() and not (machine.root / "run").exists()


def test_a_refusal_by_sudo_ends_the_run(bench, machine):
    bench.write("bin/sudo", "#!/bin/sh\nexit 1\n").chmod(0o755)
    (machine.root / "bin").symlink_to(bench.folder / "bin")
    outcome = bench.run(TRUE, "--smoke", "--pin",
                        env={"PATH": f"{machine.root}/bin:{bench.env['PATH']}"})
    assert outcome.status == 2 and "leave out --pin" in outcome.stderr


@pytest.mark.parametrize("switch", [f"{CPU}/cpufreq", POLICY])
def test_an_offline_cluster_is_skipped_and_the_rest_is_pinned(bench, machine, switch):
    (machine.root / CPU / "intel_pstate/no_turbo").unlink()
    machine.put(switch, boost=1)
    machine.put(POLICY, scaling_available_frequencies="800000 1998000 2400000")
    machine.put(f"{CPU}/cpufreq/policy2", affected_cpus="", scaling_governor="ondemand")
    machine.put(f"{CPU}/cpu2", cpu_capacity=1024)
    before = machine.state()
    outcome = bench.run(TRUE + "frequency: 2GHz", "--smoke", "--pin")
    facts = outcome.run["machine"]
    assert (facts["pinned_cpus"], facts["clocks"]) == ("1", "pinned at 1998 MHz")
    assert machine.writes[0] == "boost 0" and machine.state() == before


@pytest.mark.parametrize("missing", ["affected_cpus", "scaling_available_governors"])
def test_a_copy_that_lacks_a_listing_is_still_pinned(bench, machine, missing):
    (machine.root / POLICY / missing).unlink()
    before = machine.state()
    outcome = bench.run(TRUE + "frequency: 2GHz", "--smoke", "--pin")
    assert outcome.run["machine"]["clocks"] == "pinned at 2000 MHz"
    assert "scaling_governor performance" in machine.writes and machine.state() == before


def test_a_kernel_without_policy_folders_is_pinned_and_restored(bench, machine):
    for cpu in 0, 1:
        machine.put(f"{CPU}/cpu{cpu}")
        (machine.root / CPU / f"cpufreq/policy{cpu}").rename(
            machine.root / CPU / f"cpu{cpu}/cpufreq")
    before = machine.state()
    command = f'cat "$MEMOBENCH_SYSROOT/{CPU}/cpu1/cpufreq/scaling_max_freq" >seen'
    outcome = bench.run(running(command, "frequency: 2GHz"), "--smoke", "--pin")
    assert outcome.status == 0, outcome.stderr
    assert (bench.folder / "seen").read_text() == "2000000\n" and machine.state() == before


@pytest.mark.parametrize("kind, watched", [
    ("imx_thermal_zone", True), ("bcm2835_thermal", True), ("iwlwifi_1", False)])
def test_a_zone_named_after_the_chip_counts_as_the_processor(bench, machine, kind, watched):
    machine.put("sys/class/thermal/thermal_zone0", type=kind, temp=40000)
    assert ("runs wait for a hot processor" in bench.command("doctor").stdout) == watched


@pytest.mark.parametrize("settings, status", [
    ({f"/{POLICY}/scaling_governor": "schedutil"}, 0), ({"/proc/self/status": "1"}, 2)])
def test_a_journal_of_version_1_restores_only_what_pinning_sets(bench, machine, settings, status):
    machine.put("run/memobench", **{"journal.json": json.dumps({"version": 1,
                                                                "settings": settings})})
    assert bench.command("restore").returncode == status
    ((path, value),) = settings.items()
    assert (machine.get(path[1:]) == value) == (status == 0)


@pytest.mark.parametrize("path, opened", [
    ("/sys/class/powercap/intel-rapl:0/energy_uj", True), ("/proc/self/status", False),
    ("/sys/class/powercap/../energy_uj", False)])
def test_the_helper_opens_energy_files_and_no_others(bench, machine, path, opened):
    machine.put("sys/class/powercap/intel-rapl:0", energy_uj=42)
    machine.put("sys/class", energy_uj=42)
    source = bench.write("size.c", """
        #include <stdio.h>
        #include "harness/machine/helper_message.h"
        int main(void) { printf("%zu %zu", __builtin_offsetof(struct helper_message, text),
                                sizeof(struct helper_message)); }""")
    subprocess.run(["gcc", "-I", Path(__file__).parents[2], "-o", machine.root / "size", source],
                   check=True)
    offset, size = map(int, subprocess.check_output(machine.root / "size").split())
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as listener:
        listener.bind("")
        listener.listen()
        assert bench.command("pin-helper", listener.getsockname()[1:], machine.root).returncode == 0
        with listener.accept()[0] as channel:
            ask_open = struct.pack("i", 1).ljust(offset, b"\0")
            channel.send((ask_open + path.encode()).ljust(size, b"\0"))
            descriptors = socket.recv_fds(channel, size, 1)[1]
    assert [os.read(fd, 9) for fd in descriptors] == [b"42\n"] * opened


@pytest.mark.parametrize("kinds, isolated, threads, chosen", [
    ("smt", "", 2, "6-7"), ("smt", "1,5", 1, "5"), ("smt", "", 5, "3-7"),
    ("big.LITTLE", "", 2, "0-1"), ("big.LITTLE", "", 3, "5-7"), ("hybrid", "", 2, "2-3")])
def test_threads_get_a_core_each_of_one_kind(bench, machine, kinds, isolated, threads, chosen):
    machine.put(CPU, online="0-7", isolated=isolated)
    for cpu in range(8):
        if kinds == "smt":
            machine.put(f"{CPU}/cpu{cpu}/topology", thread_siblings_list=f"{cpu % 4},{cpu % 4 + 4}")
        if kinds == "big.LITTLE":
            machine.put(f"{CPU}/cpu{cpu}", cpu_capacity=1024 if cpu < 2 else 400)
    if kinds == "hybrid":
        machine.put("sys/bus/event_source/devices/cpu_atom", cpus="4-7")
    outcome = bench.run(f"{TRUE}threads: {threads}")
    assert outcome.run["machine"]["pinned_cpus"] == chosen
    assert ("share a core" in outcome.stderr) == (threads == 5)


@pytest.mark.parametrize("pick", [min, max])
def test_runs_stay_inside_the_allowed_set(bench, pick):
    allowed = os.sched_getaffinity(0)
    cpu = pick(allowed)
    os.sched_setaffinity(0, {cpu})
    try:
        bench.run(running("grep Cpus_allowed_list /proc/self/status >seen"))
        outside = bench.run(f"{TRUE}cpus: {cpu + 1}")
    finally:
        os.sched_setaffinity(0, allowed)
    assert (bench.folder / "seen").read_text().split()[1] == str(cpu)
    assert outside.status == 2 and "online and allowed" in outside.stderr


def test_openmp_binding_in_the_environment_hides_no_cpu(bench):
    env = {"OMP_PROC_BIND": "true", "OMP_PLACES": "sockets"}
    command = "echo $(env -u OMP_NUM_THREADS nproc) $OMP_PLACES >seen"
    bench.run(running(command, "cpus: all"), env=env)
    count, places = (bench.folder / "seen").read_text().split()
    assert int(count) == places.count("{") == len(os.sched_getaffinity(0))
    bench.run(running(command), env=env)
    assert (bench.folder / "seen").read_text().split()[0] == "1"


@pytest.mark.parametrize("flag, path, text", [
    ("throttled", f"{CPU}/cpu1/thermal_throttle/core_throttle_count", "$n"),
    ("swapping", "proc/vmstat", "pswpin $n"),
    ("frequency-changed", f"{POLICY}/scaling_max_freq", "$n"),
    ("busy", "proc/stat", "cpu 0\\\\ncpu1 ${n}000 0 0 0 0 0 0 0")])
def test_a_disturbance_flags_the_samples_that_it_touched(bench, machine, flag, path, text):
    machine.put("proc", swaps="Filename\n/swapfile")
    machine.put(os.path.dirname(path), **{os.path.basename(path): 0})
    pause = "sleep 0.11" if flag == "busy" else ""
    command = (f'if [ "$BAD" ]; then echo >>n; n=$(wc -l <n); '
               f'printf "{text}\\n" >"$MEMOBENCH_SYSROOT/{path}"; fi; {pause}')
    outcome = bench.run(running(command).replace("{name: b}", "{name: b, env: {BAD: 1}}"))
    assert {(sample["variant"] == "b", tuple(sample.get("flags", [])))
            for sample in outcome.samples} == {(True, (flag,)), (False, ())}


def test_under_voltage_and_a_cooling_device_are_flagged(bench, machine):
    machine.put("sys/class/hwmon/hwmon1", name="rpi_volt", in0_lcrit_alarm=1)
    machine.put("sys/class/thermal/cooling_device0", type="cpufreq-cpu0", cur_state=2)
    assert {tuple(sample["flags"]) for sample in bench.run(TRUE).samples} == {
        ("throttled", "under-voltage")}


def test_no_sample_is_taken_until_a_hot_board_has_cooled(bench, machine):
    zone = "sys/class/thermal/thermal_zone0"
    machine.put(zone, type="cpu-thermal", temp=68000, trip_point_0_type="passive",
                trip_point_0_temp=70000)
    with bench.start(TRUE) as process:
        try:
            assert any("to cool" in line for line in process.stderr)
            samples = bench.folder / "out/samples.jsonl"
            time.sleep(0.3)
            assert samples.read_text() == ""
            machine.put(zone, temp=50000)
            wait_until(samples.read_text)
        finally:
            process.terminate()


def test_doctor_gives_a_fix_for_each_gap_and_changes_nothing(bench, machine):
    machine.put("proc", swaps="Filename\n/swapfile")
    before = machine.state()
    process = bench.command("doctor")
    assert process.returncode == 0 and machine.state() == before
    for text in "intel_pstate, now powersave", "isolcpus=1", "sudo swapoff -a", "energy":
        assert text in process.stdout
    lines = process.stdout.splitlines() + [""]
    assert all("fix: " in after for line, after in zip(lines, lines[1:]) if line.startswith("  no"))
