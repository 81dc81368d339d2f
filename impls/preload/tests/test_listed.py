"""memo-preload: a library for the functions that a user lists."""
import json
import os
import subprocess

import pytest

LIBRARY = """
typedef struct { double x, y; } point;
int computed;
double norm(point p) { computed++; return p.x * p.x + p.y / 3; }
void scale(const double v[3], int by, double w[3], long *sum)
{ computed++; for (int i = 0; i < 3; i++) w[i] = v[2 - i] * by; if (sum) *sum += by; }
"""
LIST = """library ./libown.so
typedef struct { double x, y; } point;  // as in the library
double norm(in point p);
void scale(in const double v[3], int,
           out double w[3], inout long *sum);
"""
PROGRAM = """
#include <fenv.h>
#include <stdio.h>
typedef struct { double x, y; } point;
extern int computed;
double norm(point); void scale(const double *, int, double *, long *);
int main(void) {
    for (int i = 0; i < 600; i++) {
        double v[3] = {1, 2, i % 3}, w[3] = {0};
        long sum = i % 2;
        fesetround(i < 500 ? FE_TONEAREST : FE_UPWARD);
        scale(v, 5, i % 7 ? w : v, i % 11 ? &sum : NULL);
        printf("%a %a %a %a %ld\\n", norm((point){0, i % 5}), v[2], w[0], w[2], sum);
    }
    fprintf(stderr, "%d", computed);
}
"""
GSL_PROGRAM = """
#include <gsl/gsl_sf_bessel.h>
#include <math.h>
#include <stdio.h>
int main(void) {
    for (int i = 0; i < 3000; i++) {
        gsl_sf_result k;
        int status = gsl_sf_bessel_Knu_e(0.3, 1 + i % 20, &k);
        printf("%a %d %a %a %a\\n", gsl_sf_bessel_Jnu(2.5, 1 + i % 20), status, k.val, k.err,
               j0(i % 20));
    }
}
"""


def compile_c(folder, text, *flags):
    subprocess.run(["cc", "-x", "c", "-", "-x", "none", *flags], input=text, text=True, cwd=folder,
                   check=True)


def run_program(folder, **env):
    return subprocess.run(["./program"], cwd=folder, env={**os.environ, **env}, text=True,
                          capture_output=True, check=True)


@pytest.fixture
def make_library(build, tmp_path, native):
    compile_c(tmp_path, LIBRARY, "-shared", "-fPIC", "-o", "libown.so")

    def make(content, *options):
        (tmp_path / "a list.txt").write_bytes(content)
        command = [build / "bin/memo-preload", "a list.txt", "-o", "listed.so", *options]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    return make


def test_marked_pointers_are_exact_in_a_list_saved_on_windows(make_library, tmp_path):
    done = make_library(LIST.replace("\n", "\r\n").encode("utf-16"), "--strategy", "direct")
    assert (done.returncode, done.stderr) == (0, "")
    compile_c(tmp_path, PROGRAM, "-o", "program", "./libown.so", "-lm")
    plain = run_program(tmp_path)
    memoized = run_program(tmp_path, LD_PRELOAD="./listed.so", MEMO_WARMUP="0")
    assert memoized.stdout == plain.stdout
    assert int(plain.stderr) == 1200 and int(memoized.stderr) < 400


def test_comments_and_joined_lists_lose_no_function(make_library, tmp_path):
    first = """library ./libown.so  # ours
        # as in src/*.c
        typedef struct { double x, y; } point;  # if it changes, build again
        double norm(in point p);  # slow
        """
    second = """library ./libown.so
        /* fast */ void scale(in const double v[3], int, out double w[3], inout long *sum);
        """
    done = make_library(first.encode("utf-8-sig") + second.encode("utf-8-sig"),
                        "--strategy", "direct")
    assert (done.returncode, done.stderr) == (0, "")
    symbols = subprocess.check_output(["readelf", "-W", "--dyn-syms", tmp_path / "listed.so"])
    assert {b"norm", b"scale"} <= set(symbols.split())


def test_a_list_in_another_encoding_is_refused_with_the_cause(make_library):
    assert "not text in UTF-8" in make_library(LIST.encode("utf-32")).stderr


def test_gsl_beside_libmemo_gives_the_same_bytes_and_one_line(make_library, tmp_path, root, build):
    if subprocess.run(["pkg-config", "--exists", "gsl"]).returncode:
        pytest.skip("needs libgsl-dev")
    assert make_library((root / "impls/preload/listed/gsl.txt").read_bytes()).stderr == ""
    compile_c(tmp_path, GSL_PROGRAM, "-o", "program", "-lgsl", "-lm")
    (tmp_path / "libmemo.so").symlink_to(build / "lib/libmemo.so")
    names = ["gsl_sf_bessel_Jnu", "gsl_sf_bessel_Knu_e", "j0"]
    run = run_program(tmp_path, LD_PRELOAD="./listed.so:./libmemo.so", MEMO_STATS="stats",
                      MEMO_FUNCTIONS=",".join(names), MEMO_OPTIONS="bypass=0")
    assert (run.stdout, run.stderr) == (run_program(tmp_path).stdout, "")
    (line,) = (tmp_path / "stats").read_text().splitlines()
    assert [name for name in names if json.loads(line)["functions"][name]["hits"] < 1500] == []


@pytest.mark.parametrize("text, cause", [
    ("double norm(double *p);", "'p' is a pointer"),
    ("double norm(in double **p);", "points to a pointer"),
    ("double norm(in double p[]);", "no known size"),
    ("double norm(in const char *name);", "no known size"),
    ("double norm(int, out const double *p);", "cannot be written"),
    ("double *norm(double);", "returns a pointer"),
    ("double norm(double, ...);", "variable number"),
    ("void norm(double);", "no result"),
    ("double nrom(double);", "has no function nrom"),
    ("double norm(double); double norm(double);", "already on line 2"),
    ("double norm(double x) { return 1; }", "expected"),
    ("#define norm abort", "only directive"),
    ("/* double norm(double);", "never closed"),
    ("library libnone.so\ndouble norm(double);", "cannot find"),
    ("#include <none.h>\ndouble norm(double);", "none.h"),
    ("double norm(real x);", "real"),
    ("double norm(locale_t x);", "hides a pointer"),
    ("typedef struct { int a; } box; double norm(box x);", "is a struct"),
    ("double norm(in double x[65]);", "at most 512 bytes"),
])
def test_a_refusal_names_the_line_and_the_cause(make_library, tmp_path, text, cause):
    done = make_library(f"library ./libown.so\n{text}\n".encode())
    assert done.returncode == 1 and not (tmp_path / "listed.so").exists()
    assert done.stderr.startswith("a list.txt:2: ") and cause in done.stderr


@pytest.mark.parametrize("before, line", [
    ("Bessel\nlibrary ./libown.so", 1), ("library ./libown.so\nSlow functions\n", 2),
    ("library ./libown.so\nBessel\n#include <math.h>", 2)])
def test_a_title_is_not_taken_into_the_next_line(make_library, before, line):
    said = make_library(f"{before}\ndouble\nnorm(double);\n".encode()).stderr
    assert said.startswith(f"a list.txt:{line}: ") and "start a title with #" in said


def test_a_huge_list_is_refused(make_library):
    assert "larger than 65536 bytes" in make_library(b"\n" * 65537).stderr
