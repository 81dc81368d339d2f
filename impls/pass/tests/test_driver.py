"""memo-cc, memo-c++ and memo-fc in the place of the compilers: command lines, builds and tools."""
import json
import os
import re
import shutil
import subprocess

import pytest

SOURCES = {
    "wave.c": """#include <math.h>
double wave(double x) { return j0(x) * j1(x) + erf(x) * SCALE; }
""",
    "main.c": """#include <stdio.h>
double wave(double);
int main(void)
{
    double sum = 0;
    for (int i = 0; i < 96; i++)
        sum += wave(i % 4 + 0.5);
    printf("%a\\n", sum);
}
""",
    "wave.f90": """! The remark stands on the next line.
real(8) function wave(x)
  real(8), intent(in) :: x
  wave = gamma(x) * erf(x) + exp(sin(x)) * SCALE
end function
""",
    "main.f90": """real(8) :: total, wave
total = 0
do i = 0, 95
  total = total + wave(mod(i, 4) + 0.5d0)
end do
print *, total
end
""",
}
SOURCES.update({"wave.cpp": SOURCES["wave.c"], "main.cpp": SOURCES["main.c"]})
DRIVERS = {"c": "memo-cc", "cpp": "memo-c++", "f90": "memo-fc"}
COMPILERS = {"c": "clang-19", "cpp": "clang++-19", "f90": "flang-new-19"}
HITS = 96 - 4
DIRECT = "-fmemo-strategy=direct"  # it never bypasses, so its hits can be counted on


def need(*commands):
    for command in commands:
        if not shutil.which(command):
            pytest.skip(f"{command} is not installed")


class Project:
    """A user's folder, with the drivers on the PATH."""

    def __init__(self, folder, drivers):
        self.folder = folder
        folder.mkdir()
        for name, source in SOURCES.items():
            self.write(name, source.replace("SCALE", "2"))
        self.env = {"PATH": f"{drivers}:{os.environ['PATH']}", "LC_ALL": "C",
                    "MEMO_PASS_CHECK": "1"}

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def read(self, name):
        return (self.folder / name).read_bytes()

    def call(self, *command, status=0, stdin="", **env):
        done = subprocess.run(command, cwd=self.folder, env={**self.env, **env}, input=stdin,
                              text=True, capture_output=True, timeout=120)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def object(self, *command, **env):
        self.call(*command, "-O2", "-c", "wave.c", "-o", "wave.o", **env)
        return self.read("wave.o")

    def hits(self, *command):
        """By function. Every hit is computed again, and must agree."""
        stats = self.folder / "stats"
        stats.write_text("")
        done = self.call(*command, MEMO_STATS="stats", MEMO_WARMUP="0", MEMO_VERIFY="1")
        assert done.stdout and not done.stderr
        functions = json.loads(stats.read_text() or '{"functions": {}}')["functions"]
        return {name: counts["hits"] for name, counts in functions.items()}


@pytest.fixture
def project(build, tmp_path):
    if not (build / "bin/memo-cc").exists():
        pytest.skip("the drivers were not built: they need clang-19 and llvm-19-dev")
    return Project(tmp_path / "a b'é", build / "bin")


@pytest.fixture
def installed(project, build, tmp_path):
    """A copy of memo-cc and its library, under a path with a space, takes the build's place."""
    prefix = tmp_path / "my tools"
    shutil.copytree(build / "lib/memo", prefix / "lib/memo", symlinks=True)
    (prefix / "bin").mkdir()
    shutil.copy(build / "bin/memo-cc", prefix / "bin")
    project.env["PATH"] = f"{prefix}/bin:{os.environ['PATH']}"
    return prefix


@pytest.mark.parametrize("suffix", DRIVERS)
def test_make_compiles_and_links_apart_with_the_user_s_flags(project, suffix):
    need(COMPILERS[suffix])
    project.write("Makefile", f"""
FLAGS = -O2 -Werror
solver: main.o wave.o
\t$(TOOL) $(FLAGS) -o $@ $^ -lm
%.o: %.{suffix}
\t$(TOOL) $(FLAGS) -c $<
""")
    project.call("make", f"TOOL={COMPILERS[suffix]}")
    expected = project.call("./solver").stdout
    assert project.call("make", "-B", f"TOOL={DRIVERS[suffix]}").stderr == ""
    assert project.call("./solver", MEMO_WARMUP="0").stdout == expected
    assert project.hits("./solver")["wave"] > 0


def test_cmake_builds_a_shared_library_in_each_language(project):
    need("cmake")
    languages = {"c": "C", "cpp": "CXX"}
    if shutil.which(COMPILERS["f90"]):
        languages["f90"] = "Fortran"
    project.write("CMakeLists.txt", f"""
        cmake_minimum_required(VERSION 3.16)
        project(waves {" ".join(languages.values())})
        foreach(suffix {" ".join(languages)})
          add_library(wave-${{suffix}} SHARED wave.${{suffix}})
          target_link_libraries(wave-${{suffix}} m)
          add_executable(solver-${{suffix}} main.${{suffix}})
          target_link_libraries(solver-${{suffix}} wave-${{suffix}})
        endforeach()
    """)
    said = project.call("cmake", "-S", ".", "-B", "out", "-DCMAKE_BUILD_TYPE=RelWithDebInfo",
                        CC="memo-cc", CXX="memo-c++", FC="memo-fc").stdout
    assert len(re.findall(r"identification is (Clang|LLVMFlang) 19", said)) == len(languages)
    project.call("cmake", "--build", "out")
    for suffix in languages:
        assert sum(project.hits(f"out/solver-{suffix}").values()) > 0


@pytest.mark.parametrize("suffix, kind", [("c", "thin"), ("cpp", "full"), ("f90", "full")])
def test_memoization_survives_link_time_optimisation(project, suffix, kind):
    need("ld.lld-19", COMPILERS[suffix])
    driver = [DRIVERS[suffix], "-O2", "-Werror", f"-flto={kind}", DIRECT]
    project.call(*driver, "-c", f"wave.{suffix}", f"main.{suffix}")
    assert project.read("wave.o").startswith(b"BC")
    project.call(*driver, "-fuse-ld=lld", "main.o", "wave.o", "-lm")
    assert project.hits("./a.out")["wave"] == HITS


@pytest.mark.parametrize("flags", ["-fno-integrated-as -fPIC", "-save-temps",
                                   "-mbranches-within-32B-boundaries"])
def test_the_runtime_comes_through_any_assembler_with_its_frames(project, flags):
    """`depth` is called by the runtime, and unwinds through it to `main`'s own caller."""
    if "32B" in flags and os.uname().machine != "x86_64":
        pytest.skip("only x86 pads its branches")
    project.write("deep.c", """
        #include <execinfo.h>
        #include <stdio.h>
        __attribute__((annotate("memo"))) double depth(double x)
        {
            void *frames[32];
            int count = backtrace(frames, 32);
            return x * ((char *)frames[count - 1] - (char *)depth);
        }
        int main(void)
        {
            void *frames[32];
            int count = backtrace(frames, 32);
            volatile double one = 1;
            puts("unwound");
            return depth(one) != (char *)frames[count - 1] - (char *)depth;
        }
    """)
    project.call("memo-cc", DIRECT, "-O2", *flags.split(), "deep.c", "wave.c", "-lm")
    assert project.hits("./a.out") == {"depth": 0}


@pytest.mark.parametrize("flag", [
    DIRECT, pytest.param("-fmemo-profile-generate", marks=pytest.mark.slow)])
def test_the_runtime_does_not_call_a_file_s_static_namesakes_of_libc(project, flag):
    project.write("own.c", """
        #include <stdio.h>
        static volatile int open = 3;
        __attribute__((noinline)) static void write(double x) { printf("%g\\n", x); }
        __attribute__((annotate("memo"))) double twice(double x) { return 2 * x; }
        int main(void) { write(twice(open)); }
    """)
    project.call("memo-cc", flag, "-O2", "own.c")
    assert project.call("./a.out", MEMO_STATS="stats").stdout == "6\n"
    assert b'"twice"' in project.read("stats")


def test_a_program_that_gold_links_has_tables(project):
    """`root` is pure on its word, and no file announces a table for it."""
    need("ld.gold")
    project.write("root.c", "double root(double x) { return x / 2; }")
    project.write("user.c", """
        #include <stdio.h>
        __attribute__((const)) double root(double);
        int main(void) { for (volatile int i = 0; i < 96; i++) printf("%g", root(i % 4)); }
    """)
    project.call("clang-19", "-c", "root.c")
    project.call("memo-cc", DIRECT, "-O2", "-fuse-ld=gold", "-fPIE", "-pie", "user.c", "root.o")
    assert project.hits("./a.out") == {"root": HITS}


def test_a_shared_library_serves_a_program_that_gcc_built(project):
    project.call("memo-cc", DIRECT, "-O2", "-shared", "-fPIC", "-Wl,-z,defs", "wave.c", "-lm",
                 "-o", "libwave.so")
    project.call("gcc", "main.c", "./libwave.so")
    assert project.hits("./a.out")["wave"] == HITS
    exported = project.call("nm", "-Dj", "--defined-only", "libwave.so").stdout
    assert exported.split() == ["wave"]


@pytest.mark.parametrize("suffix, triplet, qemu", [
    ("c", "aarch64-linux-gnu", "qemu-aarch64"),
    ("cpp", "aarch64-linux-gnu", "qemu-aarch64"),
    ("c", "arm-linux-gnueabihf", "qemu-arm"),
])
def test_a_program_for_another_target_runs_there(project, suffix, triplet, qemu):
    need(qemu, f"{triplet}-{'gcc' if suffix == 'c' else 'g++'}")
    strategy = "-fmemo-strategy=assoc" if suffix == "cpp" else DIRECT  # assoc has code for NEON
    project.call(DRIVERS[suffix], f"--target={triplet}", strategy, "-O2", "-Werror",
                 f"main.{suffix}", f"wave.{suffix}", "-lm")
    assert project.hits(qemu, "-L", f"/usr/{triplet}", "./a.out")["wave"] == HITS


@pytest.mark.parametrize("suffix, words", [
    ("c", "--version"), ("c", "-dumpmachine"), ("c", "-print-file-name=libm.so"), ("c", ""),
    ("c", "-Werror -E wave.c"), ("c", "-Werror -dM -E -xc -"), ("c", "-Werror -MM main.c"),
    ("c", "-Werror -fsyntax-only wave.c"), ("c", "-Werror -c start.s"), ("c", "-Werror -c start.S"),
    ("c", "-Werror -c -xc -"), ("c", "-Werror -c wave.c -lm"), ("c", "-fno-such-flag -c wave.c"),
    ("c", "-c absent.c"), ("c", "-c wave.c -o"), ("c", "-Werror -c -- main.c"),
    ("c", "-c main.c -MD -MT -fno-memo -MF -"), ("c", "-cc1 -version"),
    ("cpp", "-Werror -xc++-header - -o empty.pch"),
    ("f90", "--version"), ("f90", "-Werror -E wave.f90"), ("f90", "-Werror -fsyntax-only wave.f90"),
])
def test_a_probe_gets_the_compiler_s_own_answer(project, suffix, words):
    need(COMPILERS[suffix])
    for name in "start.s", "start.S":
        project.write(name, "nop\n")

    def answer(program):
        done = subprocess.run([program, *words.split()], cwd=project.folder, env=project.env,
                              input="", text=True, capture_output=True, timeout=60)
        return done.returncode, done.stdout, re.sub(r"(?m)^[cf]lang\S*:", "", done.stderr)

    assert answer(DRIVERS[suffix]) == answer(COMPILERS[suffix])


@pytest.mark.parametrize("flags, memoizes", [
    (["-fno-memo"], False), (["-fno-memo", "-fmemo"], True),
    (["-ffreestanding"], False), (["-ffreestanding", "-fhosted"], True),
])
def test_when_switched_off_the_object_is_the_compiler_s_own(project, flags, memoizes):
    plain = project.object("clang-19", *(flag for flag in flags if "memo" not in flag))
    assert (project.object("memo-cc", *flags) != plain) == memoizes


def test_functions_are_named_in_lists_that_add_up(project):
    project.write("cheap.c", "".join(f"int {name}(int n) {{ return n / 7; }}\n" for name in "abcd"))
    said = project.call("memo-cc", "-O2", "-c", "cheap.c", "wave.c", "-Rpass=memo",
                        "-fmemo-functions=a,b", "-fmemo-functions=c", "-fmemo-exclude=wave",
                        "-fmemo-exclude=b").stderr
    memoized = set(re.findall(r"'(\w+)' is memoized", said))
    assert memoized & {*"abcd", "wave"} == {"a", "c"}


def test_the_flags_alone_decide_what_is_built(project):
    default = project.object("memo-cc")
    assert project.object("memo-cc", DIRECT) != default
    assert project.object("memo-cc", DIRECT, "-fmemo-strategy=adaptive") == default
    assert project.object("memo-cc", MEMO_PASS_STRATEGY="direct",
                          MEMO_PASS_FORBID="wave") == default


@pytest.mark.parametrize("flag, cause", [
    ("-fmemo-strategy=drect", "unknown strategy 'drect'.* adaptive, .*direct"),
    ("-fmemo-functions=", "names no function"),
    ("-fmemo-function=wave", "unknown argument .*-fmemo-functions=LIST"),
    ("@circle", "recursive expansion"),
])
def test_a_bad_flag_is_named_and_nothing_is_built(project, flag, cause):
    project.write("circle", "-O2 @circle")
    said = project.call("memo-cc", flag, "-c", "wave.c", status=1).stderr
    assert re.match(f"memo-cc: error: .*{cause}", said)
    assert not (project.folder / "wave.o").exists()


@pytest.mark.parametrize("levels, copies, padding, cause", [
    (33, 1, 0, "deeper than the limit of 32"),
    (17, 2, 0, "more often than the limit of 10000"),
    (8, 2, 1 << 20, "more than the limit of 64 MiB"),
])
def test_response_files_past_a_limit_are_refused(project, levels, copies, padding, cause):
    (project.folder / "level1").write_text("-O2" + " " * padding)
    for level in range(1, levels):
        project.write(f"level{level + 1}", f"@level{level} " * copies)
    assert cause in project.call("memo-cc", f"@level{levels}", "--version", status=1).stderr


def test_flags_are_found_in_response_files_however_saved(project):
    project.write("outer", '\ufeff-Wall\r\n"@inner file"\r\n')
    project.write("inner file", f"'{DIRECT}' -DUNUSED=a\\ b\n")
    expected = project.object("memo-cc", DIRECT)
    assert project.object("memo-cc", "@outer") == expected
    assert project.object("memo-cc", "@/dev/stdin", stdin=DIRECT) == expected
    project.write("long", f"{DIRECT} -DLONG={'x' * 200_000}")  # more than one argument may hold
    assert project.object("memo-cc", "@long") == expected


@pytest.mark.parametrize("suffix", DRIVERS)
def test_a_remark_gives_file_and_line_without_debug_information(project, suffix):
    need(COMPILERS[suffix])
    said = project.call(DRIVERS[suffix], "-O2", "-Rpass=memo", "-c", f"wave.{suffix}").stderr
    assert re.search(rf"wave\.{suffix}:2:\d+: remark: 'wave' is memoized", said)


def test_openmp_runs_on_the_installed_runtime(project, build):
    if not (build / "lib/memo/openmp/libomp.so").exists():
        pytest.skip("needs libomp-19-dev, or that of another release")
    project.write("team.c", """
        #include <omp.h>
        double wave(double);
        int main(void)
        {
            int threads = 0;
            #pragma omp parallel for schedule(dynamic) reduction(max: threads)
            for (int i = 0; i < 8; i++)
                threads = wave(i) > 0 ? omp_get_num_threads() : 0;
            return threads;
        }
    """)
    project.call("memo-cc", "-O2", "-Werror", "-fopenmp", "-c", "team.c", "wave.c")
    project.call("memo-cc", "-Werror", "-fopenmp", "team.o", "wave.o", "-lm")
    project.call("./a.out", status=3, OMP_NUM_THREADS="3")


def test_a_moved_installation_works_through_a_link_and_names_a_missing_plugin(project, installed):
    (project.folder / "cc").symlink_to(installed / "bin/memo-cc")
    project.call("./cc", DIRECT, "-O2", "main.c", "wave.c", "-lm")
    assert project.hits("./a.out")["wave"] == HITS
    (installed / "lib/memo/memo-pass.so").unlink()
    assert "lib/memo/memo-pass.so" in project.call("./cc", "-c", "wave.c", status=1).stderr


def test_ccache_keeps_the_objects_of_different_flags_apart(project, tmp_path):
    need("ccache")
    project.env["CCACHE_DIR"] = str(tmp_path / "cache")
    choices = [[], [DIRECT], ["-fmemo-exclude=wave"]]
    objects = [project.object("ccache", "memo-cc", *flags) for flags in choices]
    assert len(set(objects)) == len(choices)
    assert [project.object("ccache", "memo-cc", *flags) for flags in choices] == objects
    counts = dict(map(str.split, project.call("ccache", "--print-stats").stdout.splitlines()))
    assert int(counts["cache_miss"]) == len(choices)


def test_a_runtime_is_compiled_on_first_use_into_the_cache_alone(project, installed, tmp_path):
    """Two compilers at once both compile it, and one copy stays."""
    cache, before = tmp_path / "my cache", sorted(installed.rglob("*"))
    project.env["XDG_CACHE_HOME"] = str(cache)
    command = "memo-cc -fmemo-strategy=assoc -O2 -c wave.c -o"
    project.call("sh", "-c", f"{command} one.o & {command} two.o && wait $!")
    (entry,) = (cache / "memobench").iterdir()
    assert sorted(installed.rglob("*")) == before
    assert project.read("one.o") == project.read("two.o")
    assert project.object("memo-cc", "-fmemo-strategy=assoc") == project.read("one.o")
    project.call("memo-cc", "-fno-memo", "main.c", "one.o", "-lm")
    assert project.hits("./a.out")["wave"] == HITS

    (entry / "assoc.bc").write_text("shows that the cache is read")
    assert "assoc.bc" in project.call("sh", "-c", f"{command} one.o", status=1).stderr
    with (installed / "lib/memo/runtime/assoc.h").open("a") as header:
        header.write("#error the source has changed\n")
    assert "has changed" in project.call("sh", "-c", f"{command} one.o", status=1).stderr


def test_a_cache_that_cannot_be_written_only_costs_time(project):
    project.write("file", "")
    done = project.call("memo-cc", "-fmemo-strategy=null", "-O2", "main.c", "wave.c", "-lm",
                        XDG_CACHE_HOME=str(project.folder / "file"))
    assert not done.stderr
    assert project.hits("./a.out")["wave"] == 0


def test_a_changed_plugin_or_strategy_changes_the_driver_that_ccache_looks_at(project, root,
                                                                              tmp_path):
    """A stand-in for the plugin and the bitcode spares their compilation."""
    loaded, driver = tmp_path / "loaded", tmp_path / "build/bin/memo-cc"
    seen = []
    for content in "old", "new":
        loaded.write_text(content)
        project.call("make", "-C", root, f"BUILD={tmp_path}/build", f"PASS_FILES={loaded}",
                     "CFLAGS=-O0", driver)
        seen.append(driver.read_bytes())
    assert seen[0] != seen[1]
