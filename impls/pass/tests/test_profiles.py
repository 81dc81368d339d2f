"""What -fmemo-profile-generate records, and what -fmemo-profile-use makes of a profile."""
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

LONG = bool(os.environ.get("REGIONS_LONG"))
SAMPLE = Path(__file__).with_name("profile-v1.memoprof")

# `program CALLS KEYS [fork|threads]`
COUNTED = r"""
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>
static int calls, keys;
KEPT double wave(double x) { return j0(x); }
static void *work(void *sum)
{
    for (int i = 0; i < calls; i++) *(double *)sum += wave(any(i % keys));
    return sum;
}
int main(int argc, char **argv)
{
    double sums[3] = {0};
    pthread_t threads[2];
    calls = atoi(argv[1]), keys = atoi(argv[2]);
    work(sums);
    if (argc > 3 && !strcmp(argv[3], "fork")) {
        if (!fork()) return !work(sums);
        wait(0);
    } else if (argc > 3) {
        for (int k = 0; k < 2; k++) pthread_create(threads + k, 0, work, sums + 1 + k);
        for (int k = 0; k < 2; k++) pthread_join(threads[k], 0);
    }
    show(sums[0] + sums[1] + sums[2]);
}"""
NESTED = r"""
KEPT double inner(double x) { return j0(x); }
KEPT void outer(double x)
{
    double sum = 0;
    for (int k = 0; k < 99; k++) sum += inner(x + k % 2);
    show(sum);
}
KEPT double pong(int n);
KEPT double ping(int n) { return n < 1 ? 1 : pong(n - 1) + pong(n / 2); }
KEPT double pong(int n) { return n < 1 ? 2 : ping(n - 1) / 3 + ping(n / 3); }
KEPT double scaled(double x, double scale) { return j0(x * j1(scale)); }
int main(void)
{
    REPEAT outer(any(i % 2)), show(ping(any_int(i % 9)));
    for (int i = 0; i < 4000; i++) show(scaled(any(i % 3), any(1 + i / 1000 % 2)));
}"""

# `program CALLS FIRST COUNT`: rows from FIRST on, and columns about zero, in two threads.
GRID = r"""
#include <pthread.h>
static int calls, first, count;
KEPT unsigned cell(int row, int column)
{
    unsigned sum = 0;
    for (int k = 0; k < 40; k++) sum = (sum * 31 + row * k + column) % 1000003;
    return row == 7 ? -0x5a0e3c85 : sum; /* what an array cannot hold */
}
static void *work(void *sum)
{
    for (int i = 0; i < calls; i++)
        *(double *)sum += cell(any_int(first + i / 5 % count), any_int(i % 5 - 2));
    return sum;
}
int main(int argc, char **argv)
{
    double sums[2] = {0};
    pthread_t other;
    calls = atoi(argv[1]), first = atoi(argv[2]), count = atoi(argv[3]);
    pthread_create(&other, 0, work, sums + 1), work(sums), pthread_join(other, 0);
    show(sums[0]), show(sums[1]);
}"""


@pytest.fixture(scope="module")
def grid(new_forge):
    """Profiled on rows 0 to 5."""
    forge = new_forge()
    build = forge.profiled(forge.write("grid.c", GRID), "-O2", "-pthread")
    build.record("300", "0", "6")
    whole = max(probe["probe"] for probe in probes_of(build.lines(), "cell"))
    line = build.forged(lambda probe: {"cost_ps": 50000, "most_distinct": 30000}
                        if (probe["function"], probe["probe"]) == ("cell", whole) else None)
    return build, build.use({**line, "cpu_ns": 10**8}, strategy=None)


@pytest.fixture(scope="module")
def counted_build(new_forge):
    forge = new_forge()
    return forge.profiled(forge.write("counted.c", COUNTED), "-O2", "-pthread")


@pytest.fixture
def counted(counted_build):
    (counted_build.forge.folder / "recorded.memoprof").unlink(missing_ok=True)
    return counted_build


@pytest.fixture(scope="module")
def nested(new_forge):
    forge = new_forge()
    build = forge.profiled(forge.write("nested.c", NESTED), "-O2")
    build.record()
    return build


def probes_of(lines, function):
    return [probe for line in lines for probe in line["probes"]
            if probe["function"] == function and "observed" in probe]


def remark_on(program, name):
    [remark] = [remark for remark in program.remarks if remark.name == name]
    return remark


def for_wave(build, figures):
    return {**build.forged(lambda probe: figures if probe["function"] == "wave" else None),
            "cpu_ns": 10**8}


def use_bytes(build, content, **options):
    (build.forge.folder / "given.memoprof").write_bytes(content)
    return build.forge.compile(*build.words, "-fmemo-profile-use=given.memoprof", "-S",
                               "-emit-llvm", output="given.ll", **options)


@pytest.mark.parametrize("how, executions", [((), [1000]), (("fork",), [1000, 1000]),
                                             (("threads",), [3000])])
def test_each_execution_is_counted_once(counted, how, executions):
    probes = probes_of(counted.record("1000", "10", *how), "wave")
    assert [probe["executions"] for probe in probes] == executions
    for probe in probes:
        assert (probe["distinct"], probe["most_distinct"]) == (probe["executions"] // 100, 10)
        assert probe["cost_ps"] > 0


def test_runs_add_up(counted):
    counted.record("1000", "10")
    lines = counted.record("500", "20")
    assert len(lines) == 2
    remark = remark_on(counted.use(*lines).memo, "wave#1")
    assert "1500 executions, 30 distinct" in remark.text


def test_many_keys_are_estimated_in_bounded_memory(counted):
    def distinct_within_2_mib(keys):
        done = subprocess.run(["sh", "-c", f"ulimit -d 2048; exec ./probed 250000 {keys}"],
                              cwd=counted.forge.folder, capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"")
        return probes_of(counted.lines(), "wave")[-1]["distinct"]

    assert distinct_within_2_mib(1000) == 1000
    assert distinct_within_2_mib(250000) == pytest.approx(250000, rel=0.15)


def test_the_program_can_be_told_where_to_write(counted):
    counted.probed.run("100", "2", MEMO_PROFILE_FILE="other.memoprof")
    assert '"wave"' in (counted.forge.folder / "other.memoprof").read_text()
    assert not (counted.forge.folder / "recorded.memoprof").exists()
    run = counted.probed.run("100", "2", MEMO_PROFILE_FILE="absent/profile")
    assert "cannot write the profile absent/profile" in run.stderr


@pytest.mark.parametrize("figures, chosen", [
    ({"cost_ps": 50000}, True),
    ({"cost_ps": 1000}, False),
    ({"cost_ps": 50000, "distinct": 990000, "most_distinct": 990000}, False)])
def test_reuse_times_cost_must_exceed_the_overhead(counted, figures, chosen):
    counted.record("100", "2")
    line = for_wave(counted, figures)
    remark = remark_on(use_bytes(counted, json.dumps(line).encode()), "wave#1")
    assert remark.memoized == chosen
    assert re.search(r"1000000 executions, .* reuse .* cost .* overhead", remark.text)


def test_an_unlike_input_is_bypassed(counted):
    counted.record("100", "2")
    line = for_wave(counted, {"cost_ps": 50000})
    pair = counted.use(line, strategy=None)
    assert pair.same_output("200000", "50").hits("wave#1") > 150000
    assert pair.same_output("200000", "200000").functions["wave#1"]["bypassed"] > 180000


@pytest.mark.parametrize("dearer, cheaper", [("outer", "inner"), ("inner", "outer"),
                                             ("ping", "pong"), ("pong", "ping")])
def test_of_nested_regions_the_one_that_gains_more_is_chosen(nested, dearer, cheaper):
    def figures(probe):
        if probe["function"] in (dearer, cheaper):
            return {"cost_ps": 10**9 if probe["function"] == dearer else 10**8}

    line = nested.forged(figures)
    line["probes"] += [probe for probe in nested.lines()[0]["probes"] if "observed" not in probe]
    remarks = use_bytes(nested, json.dumps(line).encode()).remarks
    assert {remark.name.split("#")[0] for remark in remarks
            if remark.memoized and not remark.text.startswith("branch")} == {dearer}


def test_the_profile_has_the_bits_of_a_short_key(counted):
    [probe] = probes_of(counted.record("100", "3"), "wave")  # 0.0, 1.0 and 2.0
    assert (probe["one_bits"], probe["edge_bits"]) == ("7ff0000000000000", "c010000000000000")


@pytest.mark.parametrize("first, count, misses", [
    (0, 6, 30), (8, 4, 20), (0, 8, 35 + 500), (7, 1, None), (-3, 6, None), (10**9, 6, None)])
def test_an_array_misses_once_a_key_and_thread_and_is_always_exact(grid, first, count, misses):
    _, pair = grid
    [name] = pair.memo.memoized()
    assert "narrow_array table" in remark_on(pair.memo, name).text
    run = pair.same_output("4000", str(first), str(count))
    assert misses is None or run.functions[name]["misses"] == 2 * misses
    assert run.functions[name]["calls"] == 2 * 4000


@pytest.mark.parametrize("first, settings", [(0, {"MEMO_MAX_BYTES": "4096"}), (7, {})])
def test_an_array_soon_steps_aside_from_keys_that_it_cannot_hold(grid, first, settings):
    _, pair = grid
    [counts] = pair.same_output("40000", str(first), "1", **settings).functions.values()
    assert counts["bypassed"] > 70000


def test_a_profile_without_bits_gives_no_array(grid):
    build, _ = grid
    line = build.forged()
    for probe in line["probes"]:
        del probe["one_bits"], probe["edge_bits"]
    content = json.dumps(line).encode()
    chosen = [remark.text for remark in use_bytes(build, content, strategy=None).remarks
              if remark.memoized]
    assert chosen and not any("array" in text for text in chosen)


def test_a_region_costs_no_less_than_the_chosen_ones_within_it(nested):
    whole = max(probe["probe"] for probe in probes_of(nested.lines(), "scaled"))
    line = nested.forged(lambda probe: None if probe["function"] != "scaled" else
                         {"cost_ps": 15 * 10**7 if probe["probe"] == whole else 10**8})
    assert use_bytes(nested, json.dumps(line).encode()).memoized() == {f"scaled#{whole}"}


def test_a_steady_input_may_change(nested):
    whole = max(probe["probe"] for probe in probes_of(nested.lines(), "scaled"))
    pair = nested.use(nested.forged(lambda probe: {"varied_bytes": "ff00"}
                                    if (probe["function"], probe["probe"]) == ("scaled", whole)
                                    else None))
    steady = [remark.name for remark in pair.memo.remarks if "1 steady input" in remark.text]
    run = pair.same_output()
    assert steady and all(run.hits(name) > 0 for name in steady)


def test_a_profile_of_other_source_is_ignored_with_a_warning(counted, forge):
    counted.record("100", "2")
    (forge.folder / "old.memoprof").write_text(json.dumps(counted.forged()))

    def build(source):
        return forge.compile(forge.write("counted.c", source), "-O2", "-S", "-emit-llvm",
                             "-fmemo-profile-use=old.memoprof", output="counted.ll")

    moved = build("\n/* A comment. */\n" + COUNTED.replace("sums", "totals"))
    assert "wave#1" in moved.memoized() and "warning" not in moved.diagnostics
    changed = build(COUNTED.replace("j0(x)", "j1(x)"))
    assert not changed.memoized()
    assert re.search("warning: .*the profile of 'wave' is ignored", changed.diagnostics)


def test_version_1_is_read(counted):
    """Its checksums belong to one compiler and target, so they are brought up to date."""
    [probe] = probes_of(counted.record("100", "2"), "wave")
    text = re.sub('"checksum":"[0-9a-f]+"', f'"checksum":"{probe["checksum"]}"', SAMPLE.read_text())
    remark = remark_on(use_bytes(counted, text.encode()), "wave#1")
    assert "1500 executions, 30 distinct" in remark.text


def test_a_bom_crlf_and_empty_lines_change_nothing(counted):
    counted.record("100", "2")
    line = json.dumps(counted.forged()).encode()
    saved = use_bytes(counted, b"\xef\xbb\xbf" + line + b"\r\n\r\n" + line + b"\r\n")
    assert saved.memoized() and saved.remarks == use_bytes(counted, line + b"\n" + line).remarks


GOOD = SAMPLE.read_bytes().splitlines(keepends=True)[0]
BAD = {
    "cut short": (GOOD + GOOD[:90], ":2: this is no whole line"),
    "newer": (GOOD.replace(b'"memo_profile":1', b'"memo_profile":2'), ":1: it has version 2"),
    "other JSON": (b"[1]", ":1: this is not from -fmemo-profile-generate"),
    "negative": (GOOD.replace(b'"executions":', b'"executions":-'), ":1: 'executions' must be"),
    "no name": (GOOD.replace(b'"function"', b'"f"'), ":1: 'function' must be text"),
    "bits": (GOOD.replace(b'"observed"', b'"one_bits":"x","observed"'), ":1: 'one_bits' must be"),
    "UTF-16": (GOOD.decode().encode("utf-16"), ":1: the profile is not UTF-8"),
    "deep": (b"[" * 10**6, ":1: it nests more than 8 levels"),
}


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_profile_is_an_error_with_its_cause(counted, fault):
    content, cause = BAD[fault]
    assert f"given.memoprof{cause}" in use_bytes(counted, content, fails=True).diagnostics


@pytest.mark.parametrize("flags, cause", [
    ("-fmemo-profile-use=huge", "huge: the profile is larger than 64 MiB"),
    ("-fmemo-profile-use=absent", "absent: cannot read the profile"),
    ("-fmemo-profile-use", "default.memoprof: cannot read the profile"),
    ("-fmemo-profile-use=", "names no file"),
    ("-fmemo-profile-used", "unknown argument"),
    ("-fmemo-profile-use -fmemo-profile-generate", "are for two builds")])
def test_bad_flags_are_errors(forge, flags, cause):
    with open(forge.folder / "huge", "wb") as huge:
        huge.truncate(65 << 20)
    source = forge.write("empty.c", "int main(void) {}", prelude=False)
    done = subprocess.run([forge.driver("memo-cc"), source, "-c", *flags.split()],
                          cwd=forge.folder, text=True, capture_output=True)
    assert done.returncode and cause in done.stderr


LANGUAGES = {
    "main.cpp": r"""
struct Guard { ~Guard() { puts("left"); } };
template <class T> inline void report(T x) {
    Guard guard;
    T sum = 0;
    for (int k = 0; k < 99; k++) sum += j0(x + k);
    if (x == 2) throw sum;
    show(sum);
}
int main() { REPEAT try { report(any(i % 3)); } catch (double sum) { show(-sum); } }""",
    "main.f90": """
subroutine report(x)
  real(8) :: x, total
  total = 0
  do k = 1, 99
    total = total + erf(x / k)
  end do
  print *, total
end subroutine
do i = 1, 48
  call report(mod(i, 3) + 0.5d0)
end do
end""",
}


@pytest.mark.parametrize("level", ["-O2"] + ["-O0"] * LONG)
@pytest.mark.parametrize("file", LANGUAGES)
def test_other_languages(forge, file, level):
    build = forge.profiled(forge.write(file, LANGUAGES[file]), level)
    build.record()
    run = build.use(build.forged()).same_output()
    assert any("report" in name and run.hits(name) for name in run.functions)


def test_a_shared_library(forge):
    source = forge.write("wave.c", "double wave(double x) { return COSTLY(x); }")
    build = forge.profiled(source, "-O2", "-shared", "-fPIC")
    library = forge.folder / "libwave.so"
    build.plain.path.replace(library)
    main = forge.compile(
        forge.write("main.c", "double wave(double); int main(void) { REPEAT show(wave(i % 3)); }"),
        str(library), output="main", plain=True)
    expected = main.run().stdout
    build.probed.path.replace(library)
    assert main.run().stdout == expected
    build.use(build.forged()).memo.path.replace(library)
    run = main.run()
    assert run.stdout == expected and any(run.hits(name) for name in run.functions)
