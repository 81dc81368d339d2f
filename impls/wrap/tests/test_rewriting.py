"""The command line, and what becomes of the text."""
import json

import pytest

SOURCE = """/* The title. */
#include <math.h>
#define TWICE(x) ((x) + (x))
#define BESSEL(x) j0(x)

/* Its own comment. */
double   f( double x )   // odd layout
{
\treturn j0( x ) +
\t       j0(2*x) + TWICE(j0(x)) + BESSEL(x) + cbrt(27.0) + pow(x, 2);
}
"""


@pytest.mark.parametrize("start, end", [("", "\n"), ("\ufeff", "\r\n")])
def test_layout_stays_and_macros_are_left_with_a_note(project, start, end):
    project.write({"a.c": start + SOURCE.replace("\n", end)})
    notes = project.wrap("a.c", "--libm", "--out", "out").stderr
    written = project.read("out/a.c")
    assert written.startswith(f"{start}/* The title. */{end}#include <memo.h>")
    assert written.endswith(SOURCE[SOURCE.index("/* Its"):].replace("\n", end)
                            .replace("j0( x", "j0_wrapper( x").replace("j0(2", "j0_wrapper(2"))
    assert written.count("\n") == written.count(end)
    assert notes.count("a.c:10:") == 4 and notes.count("inside a macro") == 2
    assert notes.count("folds or rewrites") == 2


def test_one_call_site(project):
    project.write({"a.c": SOURCE})
    project.wrap("a.c", "--site", "a.c:10", "--out", "out")
    assert "return j0( x ) +\n\t       j0_wrapper(2*x)" in project.read("out/a.c")


def test_lines_can_keep_their_numbers(project):
    project.write({"a.c": SOURCE})
    project.wrap("a.c", "--keep-lines", "--out", "out")
    assert "#line 6\n/* Its own comment. */" in project.read("out/a.c")


def test_a_wrapper_under_a_condition_is_written_again_outside(project):
    project.write({"a.c": "#include <math.h>\n#ifndef SMALL\ndouble f(double x) { return j0(x); }\n"
                          "#endif\ndouble g(double x) { return j0(x); }\n"})
    project.wrap("a.c", "--libm", "--out", "out")
    project.compile("gcc", "none", "-fsyntax-only", "-DSMALL", "out/a.c")
    project.compile("gcc", "none", "-fsyntax-only", "out/a.c")


def test_flags_come_from_the_database_or_the_command_line(project):
    command = {"directory": str(project.folder), "file": "src/a.c",
               "command": "gcc -Iinc -DN=2 -fconserve-stack -MD -c src/a.c -o a.o"}
    project.write({"src/a.c": '#include "n.h"\nreal f(real x) { return N * x; }\n',
                   "inc/n.h": "typedef double real;\n"})
    done = project.try_wrap("src/a.c")
    assert done.returncode == 2 and "src/a.c:1:" in done.stderr and "after --" in done.stderr
    assert "f" in project.verdicts("src/a.c", "--", "-I", "inc", "-DN=2")
    project.write({"build/compile_commands.json": json.dumps([command])})
    assert "f" in project.verdicts("src/a.c") and "f" in project.verdicts("-p", "build")
    assert not list(project.folder.rglob("*.d"))


def test_the_originals_are_never_written(project):
    project.write({"a.c": SOURCE})
    (project.folder / "link").symlink_to(".")
    for arguments in ["--out", "."], ["--out", "link"], ["--out", "new/.."], ["--write-def", "a.c"]:
        done = project.try_wrap("a.c", *arguments)
        assert done.returncode == 2 and "would replace the original" in done.stderr
    assert project.read("a.c") == SOURCE


@pytest.mark.parametrize("arguments, message", [
    ([], "name the source files"),
    (["b.c"], "cannot read b.c"),
    (["a.c", "-O2"], "flags go after --"),
    (["a.c", "--out"], "--out needs a value"),
    (["a.c", "--function", "g"], "no function 'g'"),
    (["a.c", "--approximate", "f"], "NAME=BITS"),
    (["a.c", "--site", "a.c:2"], "no function that can be memoized is called there"),
    (["a.c", "--", "@flags"], "the flags in @flags are not read"),
    (["a.c", "-p", "."], "compile_commands.json"),
])
def test_bad_usage_is_explained(project, arguments, message):
    project.write({"a.c": SOURCE})
    done = project.try_wrap(*arguments)
    assert done.returncode == 2 and message in done.stderr


def test_endless_expressions_get_a_message(project):
    project.write({"long.c": "double f(double x) { return x" + "+x" * 500 + "; }",
                   "endless.c": "double f(double x) { return x" + "+x" * 100000 + "; }"})
    assert "nested more than 400 deep" in project.verdicts("long.c")["f"]
    done = project.try_wrap("endless.c")
    assert (done.returncode, "endless.c" in done.stderr + done.stdout) in ((2, True), (0, True))


def test_paths_are_the_callers_whatever_folder_the_database_names(project):
    commands = [{"directory": str(project.folder / "build"), "file": f"../src/{name}",
                 "arguments": ["gcc", "-I../inc", "-c", f"../src/{name}"]}
                for name in ("a.c", "b.c")]
    project.write({"src/a.c": '#include "n.h"\n' + SOURCE, "src/b.c": '#include "n.h"\n',
                   "inc/n.h": "", "build/compile_commands.json": json.dumps(commands)})
    project.wrap("src/a.c", "src/b.c", "--root", ".", "--out", "out")
    assert "j0_wrapper" in project.read("out/src/a.c") and project.read("out/inc/n.h") == ""


def test_every_way_of_compiling_a_file_counts(project):
    def verdicts(*flags):
        project.write({"compile_commands.json": json.dumps([
            {"directory": str(project.folder), "file": "a.c", "command": f"gcc {flag} -c a.c"}
            for flag in flags] + [
            {"directory": str(project.folder), "file": "b.c", "command": "gcc -c b.c"}])})
        return project.verdicts("-p", ".", "--all")

    project.write({"a.c": "double gain;\ndouble f(double x) {\n#ifdef SCALED\nx *= gain;\n#endif\n"
                          "return x; }\n",
                   "b.c": "double f(double), g(double x);\ndouble g(double x) { return f(x); }\n"})
    assert verdicts("-Wp,-DSCALED", "-DSCALED -fPIC")["f"].endswith("1 of 1 calls; key: gain, x")
    differing = verdicts("-O2", "-DSCALED")
    assert "means different things" in differing["f"] and "cannot be" in differing["g"]


def test_a_header_that_is_not_copied_is_named(project):
    project.write({"src/a.c": '#include "../n.h"\n' + SOURCE, "n.h": ""})
    assert "n.h: note: not copied" in project.wrap("src/a.c", "--out", "out").stderr


def test_nothing_is_put_inside_a_comment(project):
    project.write({"a.c": "#include <math.h>\n/*\nint old;\n//*/\n"
                          "double f(double x) { return j0(x); }\n"})
    project.wrap("a.c", "--libm", "--out", "out")
    assert "/*\nint old;\n//*/\n" in project.read("out/a.c")


def test_a_parameter_does_not_hide_the_type_of_the_result(project):
    project.write({"a.c": "typedef struct { double a, b; } turn; double gain;\n"
                          "turn make(double x) { return (turn){x, gain}; }\n"
                          "turn f(double turn) { return make(turn); }\n"})
    assert project.verdicts("a.c", "--function", "f")["f"].endswith("key: argument_1, gain")
