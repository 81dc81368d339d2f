"""memo-hwsim against examples worked out by hand, and on programs that were really run."""
import json
import os
import subprocess

import pytest


def line(strategy="hardware", **functions):
    return json.dumps({"version": 1, "strategy": strategy, "functions": functions}) + "\n"


def counts(calls, hardware_hits, cost_ns, **more):
    return {"calls": calls, "hits": hardware_hits + more.get("software_hits", 0),
            "hardware_hits": hardware_hits, "timed_calls": 32, "timed_ns": 32 * cost_ns, **more}


SIN = counts(1000, 800, 50, mispredictions=100)


@pytest.fixture
def hwsim(build, tmp_path):
    def run(text, *flags):
        (tmp_path / "stats").write_bytes(text.encode())
        return subprocess.run([build / "bin/memo-hwsim", *flags, "stats"], cwd=tmp_path,
                              capture_output=True, text=True)
    return run


def saved_ns(process):
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)["saved_ns"]


def test_the_equations_of_section_4_3_2(hwsim):
    total = 100_000
    rest = total - 1000 * 50                      # E_time  = 50,000
    memoized = 1000 * (0.8 * 2 + 0.2 * 50)        # hw_time = 11,600
    penalty = 100 * 10                            # P_b     =  1,000
    assert total - saved_ns(hwsim(line(sin=SIN))) == pytest.approx(rest + memoized + penalty)


def test_the_latencies_are_settings(hwsim):
    process = hwsim(line(sin=SIN), "--hit-ns", "0.5", "--penalty-ns", "4")
    assert saved_ns(process) == 800 * 49.5 - 100 * 4


def test_a_sampled_cost_is_saved_as_a_share_of_the_run(hwsim, tmp_path):
    (tmp_path / "shares").write_text('\ufeff{"sin": 0.0005}\r\n')
    answer = json.loads(hwsim(line(sin=SIN, cos=SIN), "--shares", "shares").stdout)
    assert answer["saved_share"] == pytest.approx(0.4)
    assert answer["saved_ns"] == 800 * 50 - 2 * (800 * 2 + 100 * 10)
    assert answer["alone_ns"] == 800 * 50


@pytest.mark.parametrize("text", ["", "[]", '{"sin": 2}', '{"sin": "0.1"}', '{"sin": 0, "sin": 1}'])
def test_bad_shares_are_refused(hwsim, tmp_path, text):
    (tmp_path / "bad.json").write_text(text)
    process = hwsim(line(sin=SIN), "--shares", "bad.json")
    assert process.returncode == 1 and "bad.json" in process.stderr


def test_a_nested_function_is_counted_once(hwsim):
    """outer is 10 ns of its own and one call of inner, 30 ns. 60 of its 100 calls hit, which
    leaves inner 40 calls, of which 10 hit."""
    plain = 100 * 10 + 100 * 30
    memoized = 60 * 2 + 40 * 10 + 10 * 2 + 30 * 30
    stats = line(outer=counts(100, 60, 40), inner=counts(40, 10, 30))
    assert saved_ns(hwsim(stats)) == plain - memoized


def test_software_is_priced_as_it_was_timed(hwsim):
    """Of 100 calls, 50 hit in hardware; 50 ask software at 6 ns; 20 miss and store at 9 ns."""
    stats = line("hybrid", f=counts(
        100, 50, 40, software_hits=30, mispredictions=3, software_mispredictions=4,
        software_lookups=50, software_timed_lookups=2, software_lookup_ns=12,
        software_stores=20, software_timed_stores=1, software_store_ns=9))
    rest = 50 * 2 + 20 * 40 + 7 * 10
    assert saved_ns(hwsim(stats)) == 4000 - (rest + 50 * 6 + 20 * 9)
    assert saved_ns(hwsim(stats, "--lookup-ns=20", "--store-ns=1")) == 4000 - (rest + 1000 + 20)


@pytest.mark.parametrize("name, alone_ns, cost_ns", [
    ("exp", 40, 10),       # its own ratio, 5 / 20
    ("mine", 40, 20),      # as near to exp as to j0: the mean of 1/4 and 3/4
    ("mine", 1000, 980),   # no more than the 20 ns that j0 gains
])
def test_calls_overlap_as_the_calibrated_ones_do(hwsim, tmp_path, name, alone_ns, cost_ns):
    (tmp_path / "costs").write_text(json.dumps({"version": 1, "functions": [
        {"name": "exp", "throughput_ns": 5, "latency_ns": 20},
        {"name": "j0", "throughput_ns": 60, "latency_ns": 80}]}))
    stats = line(**{name: counts(100, 100, alone_ns)})
    assert saved_ns(hwsim(stats, "--calibration", "costs")) == 100 * (cost_ns - 2)
    assert "stats: expected version 1" in hwsim(stats, "--calibration", "stats").stderr


def test_a_calibration_that_an_editor_saved_is_read_or_named(hwsim, tmp_path):
    costs = {"version": 1, "functions": [{"name": "exp", "throughput_ns": 5, "latency_ns": 20}]}
    text, stats = json.dumps(costs, indent=1).replace("\n", "\r\n"), line(exp=counts(100, 100, 40))
    (tmp_path / "costs").write_bytes(text.encode("utf-8-sig"))
    assert saved_ns(hwsim(stats, "--calibration=costs")) == 100 * (10 - 2)
    (tmp_path / "costs").write_bytes(text.encode("utf-16"))
    assert "costs:1: the file is UTF-16" in hwsim(stats, "--calibration=costs").stderr
    assert "/dev/zero: the limit" in hwsim(stats, "--calibration=/dev/zero").stderr


def test_a_look_up_overlaps_unless_its_branch_was_mispredicted(hwsim, tmp_path):
    hit = {"strategy": "direct", "order": "random", "throughput_ns": 25, "latency_ns": 100}
    (tmp_path / "costs").write_text(json.dumps({
        "version": 1, "hits": [hit, {**hit, "order": "in-order", "throughput_ns": 1}],
        "functions": [{"name": "f", "throughput_ns": 1, "latency_ns": 1}]}))
    stats = line(f=counts(100, 0, 50, software_hits=90, software_mispredictions=5,
                          software_lookups=100, software_timed_lookups=1, software_lookup_ns=80))
    assert saved_ns(hwsim(stats, "--calibration=costs")) == 90 * 50 - 95 * 20 - 5 * (80 + 10)


def test_a_function_that_never_hits_needs_no_cost(hwsim):
    assert saved_ns(hwsim(line(f={**counts(9, 0, 0), "timed_calls": 0, "too_deep": 1}))) == 0


def test_processes_add_up_in_a_file_that_an_editor_saved(hwsim):
    text = "\ufeff" + (line(sin=SIN) + "\n" + line(sin=SIN)).replace("\n", "\r\n")
    assert saved_ns(hwsim(text)) == 2 * 37_400


@pytest.mark.parametrize("text, cause", [
    ("\ntitle\n", "stats:2: "),
    ("{}", "stats:1: no 'functions'"),
    (line("direct"), "stats:1: the strategy must be"),
    (line(f={"calls": -1}), "stats:1: 'calls' of f must be a count"),
    (line(f={"calls": 9, "hits": 5, "hardware_hits": 5}), "MEMO_PROFILE=1"),
    (line(f={**SIN, "memory_refusals": 1}), "raise MEMO_MAX_BYTES"),
    (line(f={**SIN, "too_deep": 1}), "f recurses"),
    (line(f={**SIN, "timed_calls": 0}), "could be timed"),
    (" " * (2 << 20), "stats:1: the limit"),
], ids=range(9))
def test_counts_that_give_no_time_are_refused(hwsim, text, cause):
    process = hwsim(text)
    assert (process.returncode, process.stdout) == (1, "")
    assert cause in process.stderr


@pytest.mark.parametrize("value", ["-1", "nan", "2ns", ""])
def test_a_bad_latency_is_refused(hwsim, value):
    process = hwsim(line(), "--hit-ns", value)
    assert process.returncode == 2 and "expected nanoseconds" in process.stderr


FILE = """
#ifdef WRAP
#include <memo.h>
static double plain(double x) { return x * FACTOR; }
MEMO_WRAP(double, wrapped, plain, double)
double NAME(double x) { return wrapped(x); }
#else
__attribute__((annotate("memo"))) double NAME(double x) { return x * FACTOR; }
#endif
"""

MAIN = """
double f(double), g(double);
int main(void)
{
    for (int i = 0; i < 10; i++)
        if (f(1) != 2 || g(1) != 3)
            return 1;
}
"""


@pytest.mark.parametrize("mechanism", ["header", "pass"])
def test_the_files_of_a_program_share_one_table(build, tmp_path, mechanism):
    """With one entry, two functions that take turns evict one another. With two, they hit."""
    compiler = ["gcc", f"-I{build}/include", "-DWRAP", "-DMEMO_STRATEGY=hardware"]
    if mechanism == "pass":
        compiler = [build / "bin/memo-cc", "-fmemo-strategy=hardware"]
        if not compiler[0].exists():
            pytest.skip("memo-cc is not built: it needs LLVM")
    for name, factor in ("f", "2"), ("g", "3"):
        (tmp_path / f"{name}.c").write_text(FILE.replace("NAME", name).replace("FACTOR", factor))
    (tmp_path / "main.c").write_text(MAIN)
    subprocess.run([*compiler, "f.c", "g.c", "main.c"], cwd=tmp_path, check=True)
    for ways, hits in (1, 0), (2, 18):
        stats = tmp_path / f"stats-{ways}"
        subprocess.run([tmp_path / "a.out"], check=True, env={
            **os.environ, "MEMO_STATS": str(stats), "MEMO_WARMUP": "0",
            "MEMO_OPTIONS": f"sets=1,ways={ways}"})
        functions = json.loads(stats.read_text())["functions"].values()
        assert sum(function["calls"] for function in functions) == 20
        assert sum(function["hardware_hits"] for function in functions) == hits
