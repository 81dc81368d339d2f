"""`-include memo_libm.h` changes no byte of a program's output."""
import re
import shutil
import subprocess

import pytest

CALLS = {"D_D": "N(x)", "F_F": "N(f)", "D_DD": "N(x, y)", "F_FF": "N(f, (float)y)",
         "D_ID": "N(3, x)", "F_IF": "N(3, f)", "DD_D": "(N(x, &s, &c), s + 2 * c)",
         "FF_F": "(N(f, &sf, &cf), sf + 2 * cf)"}

PROGRAM = r"""
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <fenv.h>
#include <math.h>
#include <stdio.h>
static volatile double arguments[] = {
    0.0, -0.0, 0.5, 27, -1, 1.25, 1e-310, 800, -800, 1e300, 1e-40};
#define SHOW(call) do { \
        errno = 0; \
        feclearexcept(FE_ALL_EXCEPT); \
        volatile double result = call; \
        int error = errno, flags = fetestexcept(FE_ALL_EXCEPT & ~FE_INEXACT); \
        printf("%s %a %d %x\n", #call, result, error, flags); \
    } while (0)
int main(void)
{
    double (*address)(double) = cos;
    for (int i = 0; i < 33; i++) {
        volatile double x = arguments[i % 11], y = arguments[(i + 3) % 11];
        volatile float f = (float)x;
        double s, c;
        float sf, cf;
        CALLS
        SHOW(cbrt(27.0));
        SHOW(pow(x, 2));
        SHOW(pow(2, x));
        SHOW(address(x));
    }
}
"""


@pytest.mark.parametrize("dialect, level", [
    ("gcc-c11", "-O2"), ("clang-c11", "-O2"),
    *(pytest.param(*case, marks=pytest.mark.slow)
      for case in [("gcc-c11", "-O1"), ("gcc-c++17", "-O2"), ("clang-c++17", "-O1")])])
def test_every_function_hits_and_gives_libm_s_bits_errno_and_flags(shop, root, dialect, level):
    definitions = (root / "impls/core/libm.def").read_text()
    listed = re.findall(r"^MEMO_LIBM\((\w+), (\w+),", definitions, re.M)
    source = PROGRAM.replace("CALLS", "\n".join(
        f"SHOW({CALLS[signature].replace('N', name)});" for name, signature in listed))
    flags = [level, "-lm", *([] if "++" in dialect else ["-std=gnu11"])]
    shop.compile(source, *flags, compiler=dialect, name="plain")
    shop.compile(source, *flags, "-include", "memo_libm.h", compiler=dialect)
    eager = {"MEMO_WARMUP": "0", "MEMO_OPTIONS": "bypass=0"}
    counted = shop.run(**eager)
    assert counted.stdout == shop.run(stats=False, **eager).stdout == shop.run("plain").stdout
    assert [name for name, _ in listed if not counted.functions.get(name, {}).get("hits")] == []


def test_without_optimisation_calls_stay_the_compiler_s(shop):
    no_calls = "(void)y, (void)f, (void)s, (void)c, (void)sf, (void)cf;"
    shop.compile(PROGRAM.replace("CALLS", no_calls), "-O0", "-include", "memo_libm.h", "-lm")
    assert shop.run().functions == {}


@pytest.mark.parametrize("dialect", ["clang-c11", "clang-c++17"])
def test_a_function_s_name_is_still_a_value_of_one_type(shop, dialect):
    shop.compile("""#include <math.h>
        int main(void)
        {
            volatile float x = 0;
            __typeof__(&expf) chosen = x > 0 ? logf : expf;
            return chosen(x) + (*cosf)(x) + expf(x) != 3;
        }""", "-include", "memo_libm.h", "-lm", compiler=dialect)
    assert shop.run().functions["expf"]["calls"] == 1


def test_an_inline_function_with_external_linkage_may_call_libm(shop):
    shop.compile("""#include <math.h>
        inline double growth(double x) { return exp(x); }
        extern double growth(double);
        int main(void) { volatile double x = 0; return growth(x) != 1; }""",
                 "-include", "memo_libm.h", "-lm", compiler="clang-c11")
    assert shop.run().functions["exp"]["calls"] == 1


def test_iso_c_keeps_the_names_that_are_its_own(shop):
    shop.compile("#include <math.h>\ndouble y0 = 1;\nint main(void) { return exp(y0) < 2; }",
                 "-include", "memo_libm.h", "-lm")
    assert shop.run().functions["exp"]["calls"] == 1


@pytest.mark.parametrize("prefix", ["", "aarch64-linux-gnu-", "arm-linux-gnueabihf-"])
def test_our_declarations_of_libc_match_its_headers(root, build, prefix):
    if not shutil.which(f"{prefix}gcc"):
        pytest.skip(f"{prefix}gcc is not installed")
    subprocess.run([f"{prefix}gcc", "-fsyntax-only", "-O2", "-Wall", "-Werror", "-D_GNU_SOURCE",
                    "-I.", "-include", build / "include/memo_libm.h",
                    "impls/header/tests/libc_layout.c"],
                   cwd=root, check=True)
