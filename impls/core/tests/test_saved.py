"""Saved tables, through each mechanism."""
import functools
import json
import os
import re
import resource
import shutil
import signal
import struct
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent


class Bench:
    def __init__(self, build, folder):
        self.build, self.folder, self.file = build, folder, folder / "t"

    def run(self, *words, program=None, strategy="adaptive", counted=True, **settings):
        """Checks the output against a run that memoizes nothing. Returns j0's hits."""
        command = [program or self.build / "tests/saved_caller", *words]
        stats = self.folder / "stats"
        stats.write_text("")
        env = {"MEMO_STATS": str(stats)} if counted else {}
        if not program:
            env["LD_PRELOAD"] = str(self.build / f"lib/libmemo-{strategy}.so")
        plain, done = (subprocess.run(command, env=its, cwd=self.folder, text=True, check=True,
                                      capture_output=True, timeout=60)
                       for its in ({"MEMO_FUNCTIONS": "none"}, {**env, **settings}))
        assert done.stdout == plain.stdout
        self.stderr, self.stats = done.stderr, stats
        return sum(json.loads(line)["functions"].get("j0", {}).get("hits", 0)
                   for line in stats.read_text().splitlines())

    def start(self, *words, also="", limit=None, **settings):
        env = {"LD_PRELOAD": f"{self.build}/lib/libmemo.so {also}", "MEMO_SAVE": "t", **settings}
        return subprocess.Popen([self.build / "tests/saved_caller", *words], env=env, text=True,
                                cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                                preexec_fn=limit)

    def memo_cc(self):
        if not (self.build / "lib/memo/memo-pass.so").exists():
            pytest.skip("the pass is not built")
        return self.build / "bin/memo-cc"

    def compile(self, source, *flags, compiler="gcc"):
        subprocess.run([compiler, "-D_GNU_SOURCE", "-I", self.build / "include", source, *flags,
                        "-o", "program", "-pthread", "-lm"], cwd=self.folder, check=True)
        return self.folder / "program"

    def library(self, name, source, *flags):
        subprocess.run(["gcc", "-shared", "-fPIC", "-xc", "-", "-o", name, *flags], input=source,
                       text=True, cwd=self.folder, check=True)
        return str(self.folder / name)

    def output(self, program, **env):
        done = subprocess.run(program, env=env, cwd=self.folder, text=True, check=True,
                              capture_output=True, timeout=60)
        self.stderr = done.stderr
        return done.stdout.strip()


@pytest.fixture
def bench(build, tmp_path):
    if os.environ.get("MEMOBENCH_EMULATOR"):
        pytest.skip("these programs are started without the emulator")
    return Bench(build.resolve(), tmp_path)


@pytest.mark.parametrize("strategy", ["adaptive", "direct", "null"])
def test_a_second_run_hits_from_its_first_call_whatever_the_strategy_kept(bench, strategy):
    assert bench.run("0:50000", strategy=strategy, MEMO_SAVE="t", MEMO_ENTRIES="4") == 0
    words = ["0:50000", "100000:50000", "70:9", "thread", "30:1", "30:1", "49990:20"]
    assert bench.run(*words, strategy=strategy, MEMO_LOAD="t") == 50021 and not bench.stderr
    bench.run(*words, strategy=strategy, counted=False, MEMO_LOAD="t")


def test_threads_children_and_later_runs_add_to_the_file(bench):
    bench.run("0:10", "thread", "10:10", "child", "20:10", MEMO_LOAD="t", MEMO_SAVE="t")
    assert not bench.stderr
    assert bench.run("25:10", MEMO_LOAD="t", MEMO_SAVE="t") == 5
    assert bench.run("0:40", MEMO_LOAD="t") == 35


def test_the_most_used_entries_are_kept(bench):
    bench.run("0:1000", *["5000:10"] * 3, "1000:1000", MEMO_SAVE="t", MEMO_SAVE_ENTRIES="20")
    assert bench.run("5000:10", MEMO_LOAD="t") == 10
    assert bench.run("0:2000", MEMO_LOAD="t") == 10


def test_saving_stays_within_the_budget_and_keeps_what_was_used_most(bench):
    words = ["900000:10", "900000:10", "0:200000", "thread", "300000:50000"]
    bench.run(*words, MEMO_SAVE="t", MEMO_MAX_BYTES="1M")
    assert "MEMO_MAX_BYTES was too small to save all results of j0" in bench.stderr
    assert 500000 < json.loads(bench.stats.read_text())["peak_bytes"] <= 1 << 20
    assert bench.file.stat().st_size < 1 << 20
    assert bench.run("900000:10", MEMO_LOAD="t") == 10


def test_calls_that_interleave_two_orders_get_their_own_results(bench):
    bench.run("0:9000", MEMO_SAVE="t")
    woven = [f"{i + far}:1" for i in range(2000) for far in (0, 5000)]
    bench.run(*woven * 6, *reversed(woven), "9000:5", counted=False, MEMO_LOAD="t")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("valgrind"), reason="valgrind is not installed")
def test_two_orders_that_interleave_as_before_stay_off_the_slow_path(bench):
    def slow_instructions(*words, **settings):
        bench.output([shutil.which("valgrind"), "--tool=cachegrind", "--cache-sim=no",
                      "--cachegrind-out-file=counts", bench.build / "tests/saved_caller", *words],
                     LD_PRELOAD=str(bench.build / "lib/libmemo.so"), **settings)
        counts = (bench.folder / "counts").read_text()
        slow = re.findall(r"^fn=slow_.*\n((?:\d.*\n)+)", counts, re.M)
        return sum(int(count) for count in "".join(slow).split()[1::2])
    slow_instructions("0:9000", MEMO_SAVE="t")
    woven = [f"{i + far}:1" for i in range(2000) for far in (0, 5000)]
    assert 0 < slow_instructions(*woven * 6, MEMO_LOAD="t") == \
        slow_instructions(*woven * 9, MEMO_LOAD="t")


def test_a_file_may_be_truncated_while_it_is_in_use(bench):
    bench.run("0:5000", MEMO_SAVE="t")
    assert bench.run("0:10", "truncate", "0:5000", MEMO_LOAD="t") == 5010


def test_a_link_stays_one_even_before_its_file_exists(bench):
    (bench.folder / "far").mkdir()
    (bench.folder / "far/link").symlink_to("tables")
    bench.file.symlink_to("far/link")
    bench.run("0:10", MEMO_SAVE="t")
    assert bench.file.is_symlink() and bench.run("0:10", MEMO_LOAD="far/tables") == 10


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write to any file")
def test_a_read_only_file_is_not_replaced(bench):
    bench.run("0:10", MEMO_SAVE="t")
    bench.file.chmod(0o444)
    bench.run("10:10", MEMO_SAVE="t")
    assert "Permission denied" in bench.stderr and bench.run("0:20", MEMO_LOAD="t") == 10


def test_without_a_build_id_the_first_values_of_variables_count(bench):
    (bench.folder / "scaled.c").write_text("""#include "memo.h"
        double factor = 2.125;
        static double scale(double x) { return factor * x; }
        MEMO_WRAP(double, scale_memo, scale, double)
        int main(void) { return printf("%g\\n", scale_memo(3)) < 0; }""")
    program = bench.compile("scaled.c", "-Wl,--build-id=none")
    bench.run(program=program, MEMO_SAVE="t")
    bench.run(program=program, MEMO_LOAD="t")
    assert json.loads(bench.stats.read_text())["functions"]["scale"]["hits"] == 1
    program.write_bytes(program.read_bytes().replace(struct.pack("d", 2.125), struct.pack("d", 5)))
    bench.run(program=program, MEMO_LOAD="t")
    assert "another build" in bench.stderr


@pytest.mark.parametrize("compiler, linking", [
    ("gcc", []), pytest.param("gcc", ["-g", "-fno-pie", "-no-pie"], marks=pytest.mark.slow),
    pytest.param("clang-19", ["-g", "-O2"], marks=pytest.mark.slow)])
def test_a_def_files_tables_outlive_another_def_file_but_no_other_code(bench, compiler, linking):
    if not (bench.build / "lib/memobench/wrap").exists() or not shutil.which(compiler):
        pytest.skip(f"memobench wrap is not built, or {compiler} is not installed")
    (bench.folder / "main.c").write_text("""#include <math.h>
        #include <stdio.h>
        double wave(double x) { return FACTOR * j0(x); }
        int main(void) { for (int i = 1; i < 9; i++) printf("%a\\n", wave(i)); }""")

    def run(fields, factor):
        (bench.folder / "funs-static.def").write_text(
            f"DEF(0, j0, j0_wrapper, 1, double, 0, {fields})\n"
            f"DEF(2, wave, wave_wrapper, 1, double, 0, {fields})\n")
        subprocess.run([bench.build / "bin/memobench", "wrap", "main.c", "--out", "out", "--def",
                        "funs-static.def", "--", "-DFACTOR=2"], cwd=bench.folder, check=True)
        program = bench.compile("out/main.c", f"-DFACTOR={factor}", *linking, compiler=compiler)
        bench.run(program=program)
        return json.loads(bench.stats.read_text())["functions"]
    assert run("none, no, t, no, 256", 2)["wave"]["hits"] == 0
    assert run("t, yes, none, yes, 64", 2)["wave"]["hits"] == 8 and not bench.stderr
    assert run("t, yes, none, yes, 64", 3)["wave"]["hits"] == 0 and "another build" in bench.stderr


def test_a_stand_in_for_libm_is_tied_to_the_libraries_that_it_calls_and_their_order(bench):
    shim = bench.library("shim.so", "double part(void); double j0(double x) { return part(); }")
    one, two = (bench.library(f"{n}.so", f"double part(void) {{ return {n}; }}") for n in (1, 2))

    def run(*parts, **settings):
        return bench.output([bench.build / "tests/saved_caller", "0:1"], **settings,
                            LD_PRELOAD=" ".join([f"{bench.build}/lib/libmemo.so", shim, *parts]))
    assert run(one, two, MEMO_SAVE="t") == run(one, two, MEMO_LOAD="t") and not bench.stderr
    for parts in [two], [two, one]:
        assert run(*parts, MEMO_LOAD="t") == "4000000000000000"
        assert "with other libraries" in bench.stderr


@pytest.mark.parametrize("linking", [
    "-Wl,-z,relro", pytest.param("-Wl,-z,norelro", marks=pytest.mark.slow)])
def test_an_identity_does_not_stand_for_constants_that_lie_beside_pointers(bench, linking):
    (bench.folder / "metals.c").write_text("""#include "memo.h"
        #include <stdio.h>
        const struct { const char *name; double density; } metals[] = {{"tin", 2.125}, {"", 0}};
        static double mass(int metal) { return metals[metal].density; }
        static const struct memo_wishes wishes = {.identity = 1};
        MEMO_WRAP_WITH(double, mass_memo, mass, "mass", &wishes, MEMO_READ, int)
        int main(void) { return printf("%g\\n", mass_memo(0)) < 0; }""")
    program = bench.compile("metals.c", "-fpie", "-pie", linking)
    loader = re.search(rb"/lib[\w/]*/ld-[-.\w]+", program.read_bytes())[0].decode()
    assert bench.output([loader, program], MEMO_SAVE="t") == "2.125"
    assert bench.output(program, MEMO_SAVE="t") == bench.output(program, MEMO_LOAD="t") == "2.125"
    assert not bench.stderr
    program.write_bytes(program.read_bytes().replace(struct.pack("d", 2.125), struct.pack("d", 5)))
    for command in [program], [loader, program]:
        assert bench.output(command, MEMO_LOAD="t") == "5" and "another build" in bench.stderr


def test_a_table_is_chosen_by_the_controls_at_its_own_first_call(bench):
    (bench.folder / "late.c").write_text("""#include "memo.h"
        #include <fenv.h>
        #include <stdio.h>
        static double third(double x) { return x / 3; }
        MEMO_WRAP(double, early, third, double)
        MEMO_WRAP(double, late, third, double)
        int main(int count, char **words) {
            early(3);
            fesetround(count > 1 ? FE_UPWARD : FE_TONEAREST);
            return printf("%a\\n", late(1)) < 0;
        }""")
    program = bench.compile("late.c")
    bench.run(program=program, MEMO_SAVE="t")
    bench.run("upward", program=program, MEMO_LOAD="t")


def test_the_pass_saves_nothing_that_comes_from_another_files_array(bench):
    (bench.folder / "start.cpp").write_text("""#include <stdlib.h>
        extern "C" const double weights[2] = {atof(getenv("WEIGHT")), 1};""")
    (bench.folder / "main.c").write_text("""#include <math.h>
        #include <stdio.h>
        extern const double weights[];
        double inner(int i, double x) { return weights[i] * j0(x) * j1(x) * y0(x) * y1(x); }
        double outer(int i, double x) { return inner(i, x) * j0(2 * x) * j1(2 * x) * y0(2 * x); }
        int main(int count, char **words) { return printf("%a", outer(count - 1, count)) < 0; }""")
    program = bench.compile("main.c", "start.cpp", "-O1", compiler=bench.memo_cc())
    bench.output(program, WEIGHT="2", MEMO_SAVE="t", MEMO_STATS="stats")
    assert "outer" in (bench.folder / "stats").read_text() and b"j0" in bench.file.read_bytes()
    assert bench.output(program, WEIGHT="3", MEMO_LOAD="t") == bench.output(program, WEIGHT="3")


def test_a_call_that_loads_is_no_point_of_cancellation(bench):
    bench.run("cancelled", "0:10", MEMO_LOAD="t", MEMO_SAVE="t")
    assert bench.run("cancelled", "0:10", MEMO_LOAD="t") == 10


def test_an_exit_from_a_signals_handler_saves_the_journal_that_it_interrupts(bench):
    for first in range(0, 5000, 1000):
        bench.run("alarm", f"{first}:1000", counted=False, MEMO_SAVE="t")
        assert bench.run("0:5000", MEMO_LOAD="t") == first + 1000


@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_a_file_keeps_its_permissions(bench, mode):
    bench.file.touch()
    bench.file.chmod(mode)
    bench.run("0:10", MEMO_SAVE="t")
    assert bench.file.stat().st_size and bench.file.stat().st_mode & 0o777 == mode


def test_offline_nothing_is_stored(bench):
    bench.run("0:10", MEMO_SAVE="t")
    assert bench.run("0:20", "0:20", strategy="direct", MEMO_LOAD="t") == 30
    assert bench.run("0:20", "0:20", strategy="direct", MEMO_LOAD="t", MEMO_OFFLINE="1") == 20


def test_other_controls_and_another_processor_are_refused(bench):
    bench.run("0:100", MEMO_SAVE="t")
    assert bench.run("upward", "0:100", MEMO_LOAD="t") == 0
    assert "other floating-point controls" in bench.stderr
    bench.run("0:50", "upward", "0:100", *["0:100"] * 12, counted=False, MEMO_LOAD="t")
    assert bench.run("0:100", MEMO_LOAD="t", GLIBC_TUNABLES="glibc.cpu.hwcaps=-FMA,-AVX2") == 0
    assert "another variant of the processor" in bench.stderr


def test_damage_anywhere_is_refused(bench):
    bench.run("0:4", MEMO_SAVE="t")
    whole = bench.file.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 128]) + whole[at + 1:]
               for at in range(3, len(whole), 8)]
    for damaged in [*flipped, whole[:-8], whole[:21], b"", whole + bytes(8)]:
        bench.file.write_bytes(damaged)
        assert bench.run("0:4", MEMO_LOAD="t") == 0 and "t is not loaded: it" in bench.stderr


def test_a_file_of_version_1_is_read_and_kept(bench):
    sample = (HERE / "j0-v1.saved").read_bytes()
    bench.file.write_bytes(sample)
    bench.run("0:4", MEMO_LOAD="t", MEMO_SAVE="t")
    assert "the table of j0 is not loaded: it was computed" in bench.stderr
    assert sample[16:-8] in bench.file.read_bytes()
    assert struct.unpack_from("<Qd", bench.file.read_bytes(), 112) == (4, 0.5)


def test_version_1_has_its_checksum_and_its_index_for_good(bench):
    """Written from docs/formats.md. If this fails, files that users keep no longer serve."""
    def spread(word):
        return word * 0x9e3779b97f4a7c15 % 2**64

    def step(total, word):
        total = (total + word) % 2**64
        return spread(total << 29 | total >> 35)

    def checksum(total, part):
        words, chains = struct.unpack(f"<{len(part) // 8}Q", part), [total, 1, 2, 3]
        for i, word in enumerate(words):
            chain = i % 4 if i < len(words) // 4 * 4 else 0
            chains[chain] = step(chains[chain], word)
        return functools.reduce(step, chains, 0)

    def file_of(head, entries):
        index = [0] * ((len(entries) * 3 // 2 + 2) & ~1)
        for position, entry in enumerate(entries):
            mixed = functools.reduce(lambda h, w: spread(h ^ w ^ (h ^ w) >> 32), entry[:-1], 0)
            at = (mixed >> 32) * len(index) >> 32
            while index[at]:
                at = (at + 1) % len(index)
            index[at] = mixed & 0xfc000000 | position + 1
        parts = [head + struct.pack("<Q", len(entries)),
                 b"".join(struct.pack(f"<{len(entry)}Q", *entry) for entry in entries),
                 struct.pack(f"<{len(index)}I", *index)]
        return b"".join([b"memotab\n", struct.pack("<Q", 1), *parts,
                         struct.pack("<Q", functools.reduce(checksum, parts, 0))])

    sample = (HERE / "j0-v1.saved").read_bytes()
    assert file_of(sample[16:112], list(struct.iter_unpack("<2Q", sample[120:184]))) == sample
    (bench.folder / "pairs.c").write_text("""#include "memo.h"
        #include <stdio.h>
        static long sum(long a, long b) { return a + b; }
        MEMO_WRAP(long, sum_memo, sum, long, long)
        int main(void) { for (int i = 0; i < 99; i++) printf("%ld ", sum_memo(i, -i)); }""")
    program = bench.compile("pairs.c")
    bench.output(program, MEMO_SAVE="t")
    backwards = [(i, -i % 2**64, 7) for i in reversed(range(99))]
    bench.file.write_bytes(file_of(bench.file.read_bytes()[16:112], backwards))
    assert bench.output(program, MEMO_LOAD="t").split() == ["7"] * 99


def test_a_later_version_is_named_and_left_alone(bench):
    later = b"memotab\n" + struct.pack("<2Q", 2, 0)
    bench.file.write_bytes(later)
    bench.run("0:4", MEMO_LOAD="t", MEMO_SAVE="t")
    assert bench.stderr.count("its format is not version 1") == 2
    assert bench.file.read_bytes() == later


def test_what_is_no_file_of_tables_is_never_replaced(bench):
    bench.file.write_text("a thesis\n")
    os.mkfifo(bench.folder / "pipe")
    for path in "t", "pipe", ".", "no/folder":
        bench.run("0:4", MEMO_LOAD=path, MEMO_SAVE=path)
        assert "tables are not saved" in bench.stderr
    assert bench.file.read_text() == "a thesis\n" and (bench.folder / "pipe").is_fifo()


def test_a_full_disk_a_limit_and_a_kill_leave_the_earlier_file(bench):
    bench.run("0:10", MEMO_SAVE="t")
    earlier, disk = bench.file.read_bytes(), bench.build / "tests/failing_disk.so"
    assert "No space left" in bench.start("0:999", also=disk).communicate()[1]
    limited = bench.start("0:999",
                          limit=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)))
    assert "too large" in limited.communicate()[1] and limited.returncode == 0
    assert not list(bench.folder.glob("*.tmp"))
    killed = bench.start("0:999", also=disk, KILLED="1")
    killed.communicate()
    assert killed.returncode == -signal.SIGKILL and bench.file.read_bytes() == earlier


def test_savers_at_once_lose_nothing(bench):
    savers = [bench.start(f"{5000 * i}:5000") for i in range(6)]
    assert [saver.communicate()[1] for saver in savers] == [""] * 6
    assert bench.run("0:30000", MEMO_LOAD="t") == 30000


@pytest.mark.parametrize("mechanism", ["header", "pass"])
def test_compiled_in_tables_belong_to_their_build(bench, mechanism):
    compiler, flags = "gcc", ["-DMEMO_LIBM_CALLS", "-include", "memo.h"]
    if mechanism == "pass":
        compiler, flags = bench.memo_cc(), []
    program = bench.compile(HERE / "saved_caller.c", "-O1", *flags, compiler=compiler)
    bench.run("0:100", program=program, MEMO_SAVE="t")
    assert bench.run("0:200", program=program, MEMO_LOAD="t") == 100
    bench.run("0:200", "7:3", "7:1", program=program, counted=False, MEMO_LOAD="t")
    bench.run("0:100", MEMO_LOAD="t")
    assert "another build" in bench.stderr


def test_wishes_are_granted_and_a_cleared_function_is_not_saved(bench):
    program = bench.compile(HERE / "wishful.c", "-DMEMO_STRATEGY=direct")

    def calls(**settings):
        return subprocess.run([program], env={"MEMO_WARMUP": "0", **settings}, cwd=bench.folder,
                              check=True, text=True, capture_output=True).stdout.split()
    assert calls() == ["kept", "3", "replaced", "2", "frozen", "2", "filed", "5"]
    assert calls()[-2:] == ["filed", "0"]
    calls(MEMO_SAVE="t")
    assert b"halve" in bench.file.read_bytes() and b"scale" not in bench.file.read_bytes()
    assert b"locate" not in bench.file.read_bytes()


@pytest.mark.slow
def test_a_region_with_an_epoch_is_not_saved(bench):
    for stage in "generate", "use":
        program = bench.compile(HERE / "refilled.c", "-O2", f"-fmemo-profile-{stage}=profile",
                                compiler=bench.memo_cc())
        subprocess.run([program, "1"], cwd=bench.folder, check=True, capture_output=True)
    bench.run("1", program=program, MEMO_SAVE="t")
    functions = json.loads((bench.folder / "stats").read_text())["functions"]
    assert any(counts["hits"] for counts in functions.values()) and not bench.file.exists()


def test_two_copies_of_the_runtime_save_to_one_file(bench):
    program = bench.compile(HERE / "saved_caller.c", "-O1", compiler=bench.memo_cc())
    both = {"program": program, "LD_PRELOAD": str(bench.build / "lib/libmemo.so")}
    bench.run("0:10", MEMO_SAVE="t", **both)
    assert bench.run("0:10", MEMO_LOAD="t", **both) == 10
    assert bench.run("0:10", MEMO_LOAD="t") == 10
