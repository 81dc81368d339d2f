"""The paper's funs-static.def and run-time variables, and approximation."""
import pytest

SOURCE = """
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
extern int _Memoize__myfunc, _alwaysReplace__myfunc, _FullyOffLine__myfunc, _Memoize__acos;
double myfunc(double a, double b, double c) { return a * b + c; }
double exact(double x) { return x; }
int main(int argc, char **argv)
{
    printf("%d %d\\n", _alwaysReplace__myfunc, _FullyOffLine__myfunc);
    _Memoize__myfunc = argc < 2 || argv[1][0] != 's';
    _FullyOffLine__myfunc = argc > 1 && argv[1][0] == 'f';
    _alwaysReplace__myfunc |= argc > 1 && argv[1][0] == 'r';
    double sum = 0, x = argc > 9 ? 0 : 1 + 0x1p-40;
    for (int i = 0; i < 100; i++)
        sum += myfunc(i > 0, 2, 3) + sqrt(i % 2);
    printf("%g %a %a\\n", sum, cos(x), cos(x - 0x1p-40));
    return !_Memoize__acos;
}
"""
DEFS = ("DEF(0, acos, acos_wrapper, 1, double, 0, none, no, none, no, 65536)\n"
        "DEF(0, cos, cosine, 1, double, 20, none, no, none, yes, 256)\n"
        "DEF(0, sqrt, sqrt_wrapper, 1, double, 0, none, no, none, no, 65536)\n"
        "DEF(2, myfunc, myfunc_wrapper, 3, double, 0, none, no, none, no, 1)\n")


def written_again(project, defs):
    project.write({"a.c": SOURCE, "funs-static.def": defs})
    project.wrap("a.c", "--def", "funs-static.def", "--write-def", "again.def", "--out", "out")
    return sorted(project.read("again.def").splitlines())


def test_fields_and_variables_are_honoured(project):
    assert written_again(project, DEFS) == sorted(DEFS.splitlines())
    assert "cosine(x)" in project.read("out/a.c") and "exact_wrapper" not in project.read("out/a.c")
    project.compile("gcc", "wrapped", "-O1", "out/a.c")
    printed, counts = project.run("wrapped")
    replaces, is_offline, total, near, one = printed.split()
    assert (replaces, is_offline, total) == ("0", "0", "548") and near == one
    assert counts["sqrt"]["hits"] == 98
    assert counts["myfunc"]["hits"] == 0  # its one entry keeps the first call
    assert project.run("wrapped", "replace")[1]["myfunc"]["hits"] == 98
    assert project.run("wrapped", "freeze")[1]["myfunc"]["hits"] == 0
    assert "myfunc" not in project.run("wrapped", "stop")[1]


@pytest.mark.slow
def test_a_table_is_saved_and_loaded(project):
    written_again(project, DEFS.replace("none, no, none, no, 1)", "t.memo, yes, t.memo, no, 64)"))
    project.compile("gcc", "wrapped", "out/a.c")
    printed, counts = project.run("wrapped")
    assert printed.startswith("0 1\n") and counts["myfunc"]["hits"] == 98
    assert project.run("wrapped", "freeze")[1]["myfunc"]["hits"] == 100


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["g++", "clang++-19"])
def test_inline_methods_load_what_another_def_file_saved(project, compiler):
    project.write({"a.cpp": """#include <cstdio>
        struct Wire { double r; double z(double w) const { return r * w; } };
        double outer(double x) { return Wire{2}.z(x); }
        int main() { double s = 0; for (int i = 0; i < 50; i++) s += outer(i); printf("%g", s); }
        """})
    for files, hits in ("none, no, a b.memo", 0), ("a b.memo, yes, none", 50):
        project.write({"a.def": "".join(f"DEF(1, {name}, {name}_w, 1, double, 0, {files}, no, 64)\n"
                                        for name in ("z", "outer"))})
        project.wrap("a.cpp", "--def", "a.def", "--out", "out")
        project.compile(compiler, "wrapped", "out/a.cpp")
        printed, counts = project.run("wrapped")
        assert (printed, counts["outer"]["hits"]) == ("2450", hits)


def test_other_spellings_mean_the_same(project):
    typed = ("\ufeffDefinitions (solver, draft)\r\n// mine\r\n\r\n" +
             DEFS.replace("\n", "; /* c */\r\n").replace("DEF(", "def (").replace(", no,", ";NO,")
             .replace("none", "'None'"))
    assert written_again(project, typed) == sorted(DEFS.splitlines())


@pytest.mark.parametrize("old, new, message", [
    ("20, none", "53, none", "funs-static.def:2: the bits to ignore must be"),
    ("yes", "maybe", "funs-static.def:2: 'replace' must be yes or no"),
    (", 256", "", "funs-static.def:2: expected the 11 fields"),
    ("cosine", "x(", "funs-static.def:2: the wrapper must be a name"),
    ("cosine", "exact", "funs-static.def:2: the program defines exact already"),
    ("cosine", "acos_wrapper", "funs-static.def:2: acos_wrapper is the wrapper at"),
    ("3, double", "2, double", "funs-static.def:4: myfunc has 3 arguments"),
    ("myfunc,", "other,", "funs-static.def:4: these files define no function 'other'"),
    ("DEF(0, acos", "DFE(0, acos", "funs-static.def:1: expected DEF("),
    pytest.param(DEFS, DEFS + " " * 2**20, "larger than the limit of 1 MiB", id="too large"),
    (DEFS, "", "funs-static.def:1: it has no line"),
])
def test_a_bad_line_is_named(project, old, new, message):
    project.write({"a.c": SOURCE, "funs-static.def": DEFS.replace(old, new)})
    done = project.try_wrap("a.c", "--def", "funs-static.def", "--out", "out")
    assert done.returncode == 2 and message in done.stderr
    assert not (project.folder / "out").exists()
