"""MEMO_WRAP, as a user writes it."""
import shutil
import subprocess

import pytest

EAGER = {"MEMO_WARMUP": "0", "MEMO_OPTIONS": "bypass=0"}

MIXED = r"""
#include <memo.h>
#include <stdio.h>
#include <string.h>
enum kind { ODD, EVEN };
struct colour { char name; double red; float rest[3]; };
static long real_calls;
static struct colour mix(char a, float b, enum kind c, long double d, unsigned short e, double f)
{
    struct colour out = {a, (double)d + f, {b, (float)c, (float)e}};
    real_calls++;
    return out;
}
MEMO_WRAP(struct colour, mix_memo, mix, char, float, enum kind, long double, unsigned short, double)
static long fib(int n);
MEMO_WRAP(long, fib_memo, fib, int)
static long fib(int n) { real_calls++; return n < 2 ? n : fib_memo(n - 1) + fib_memo(n - 2); }
static void dirty_the_stack(int i)
{
    volatile char junk[2048];
    for (int k = 0; k < 2048; k++)
        junk[k] = (char)i;
    (void)junk[0];
}
int main(void)
{
    long number = fib_memo(45);
    printf("%ld %d\n", number, real_calls < 1000);
    for (int i = 0; i < 64000; i++) {
        dirty_the_stack(i);
        struct colour got = mix_memo((char)(i & 1), (float)(i & 2), i & 4 ? ODD : EVEN,
                                     (i & 8) / 3.0L, (unsigned short)(i & 16), i & 32 ? 0.0 : -0.0);
        if (got.name != (i & 1) || got.rest[0] != (float)(i & 2) ||
            got.rest[1] != (float)!(i & 4) ||
            got.red != (double)((i & 8) / 3.0L) || got.rest[2] != (float)(i & 16))
            return 1;
    }
    return 0;
}
"""


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_six_mixed_arguments_a_struct_and_recursion(shop, compiler, level):
    shop.compile(MIXED, level, compiler=compiler)
    assert shop.run(stats=False).stdout == "1134903170 1\n"
    counts = shop.run(**EAGER).functions["mix"]
    assert (counts["calls"], counts["misses"]) == (64000, 64)
    libraries = subprocess.run(["readelf", "-d", shop.folder / "program"], text=True,
                               capture_output=True).stdout
    assert "libc.so" in libraries and "memo" not in libraries


@pytest.mark.parametrize("strategy", ["assoc", "lru", "null"])
def test_the_other_strategies_compile_as_c_plus_plus(shop, strategy):
    shop.compile(MIXED, f"-DMEMO_STRATEGY={strategy}", "-O0", compiler="gcc-c++17")
    if strategy != "null":  # under which the program's recursion takes exponential time
        assert shop.run(MEMO_VERIFY="1").stats[0]["strategy"] == strategy


def test_a_macro_chooses_the_strategy(shop):
    shop.compile(MIXED, "-DMEMO_STRATEGY=direct")
    assert shop.run().stats[0]["strategy"] == "direct"
    refused = shop.try_compile(MIXED, "-DMEMO_STRATEGY=drect", "-fmax-errors=1")
    assert "MEMO_STRATEGY must be one of" in refused.stderr


def test_verifying_a_recursion_stays_short(shop):
    shop.compile(MIXED)
    run = shop.run(MEMO_VERIFY="1")
    assert (run.stdout, run.stderr) == ("1134903170 1\n", "")


@pytest.mark.parametrize("argument, cause", [
    ("const double *", "what it points to may change"), ("struct pair", "must be a number")])
def test_an_argument_that_is_no_number_is_refused_with_the_reason(shop, compiler, argument, cause):
    refused = shop.try_compile(f"""#include <memo.h>
        struct pair {{ char a; int b; }};
        int f({argument});
        MEMO_WRAP(int, g, f, {argument})""", "-fsyntax-only", compiler=compiler)
    assert refused.returncode and cause in refused.stderr


@pytest.mark.parametrize("dialect", ["gcc-c++17", "clang-c++17"])
@pytest.mark.parametrize("argument", ["int &", "const int &", "int &&"])
def test_a_reference_is_refused(shop, dialect, argument):
    refused = shop.try_compile(f"#include <memo.h>\nint f(int);\nMEMO_WRAP(int, g, f, {argument})",
                               "-fsyntax-only", compiler=dialect)
    assert "a pointer or reference cannot be an argument" in refused.stderr


def test_types_may_be_const_or_volatile(shop, compiler):
    shop.compile("""#include <memo.h>
        typedef const long double fixed;
        static long double sum(double a, int b, long double c) { return a + b + c; }
        MEMO_WRAP(fixed, sum_memo, sum, const double, volatile int, fixed)
        int main(void) { return sum_memo(1, 2, 3) + sum_memo(1, 2, 3) + sum_memo(1, 3, 3) != 19; }
        """, "-O0", compiler=compiler)
    assert shop.run(**EAGER).functions["sum"]["hits"] == 1


IMPURE = r"""
#include <memo.h>
#include <pthread.h>
#include <stdio.h>
static double scale = 1;
static double scaled(double x, int n) { return scale * x * n; }
MEMO_WRAP(double, scaled_memo, scaled, double, int)
static void *change(void *unused) { scale = 2; CLEAR; return unused; }
int main(void)
{
    pthread_t other;
    for (int i = 0; i < 9; i++)
        scaled_memo(1.5, -3);
    pthread_create(&other, NULL, change, NULL);
    pthread_join(other, NULL);
    printf("%g\n", scaled_memo(1.5, -3));
}
"""


def test_a_clear_reaches_other_threads(shop):
    shop.compile(IMPURE, "-pthread", "-DCLEAR=MEMO_CLEAR(scaled_memo)")
    assert shop.run(stats=False, **EAGER).stdout == "-9\n"


def test_verify_names_the_first_call_that_differs(shop):
    shop.compile(IMPURE, "-pthread", "-DCLEAR=")
    assert shop.run(**EAGER).stdout == "-4.5\n"
    assert shop.run(**EAGER, MEMO_FUNCTIONS="other").stdout == "-9\n"
    run = shop.run(**EAGER, MEMO_VERIFY="1")
    assert run.stdout == "-9\n"
    assert run.stderr == "memo: MEMO_VERIFY: scaled(1.5, -3) is -9, but the table holds -4.5\n"


def test_verify_sees_an_impure_function_inside_another(shop):
    shop.compile("""#include <memo.h>
        static int offset;
        static int inner(int n) { return n + offset; }
        MEMO_WRAP(int, inner_memo, inner, int)
        static int outer(int n) { return 2 * inner_memo(n); }
        MEMO_WRAP(int, outer_memo, outer, int)
        int main(void) { outer_memo(1); offset = 5; return outer_memo(1) != 12; }""", "-O0")
    assert shop.run(**EAGER, MEMO_VERIFY="1").stderr == (
        "memo: MEMO_VERIFY: inner(1) is 6, but the table holds 1\n")


def test_a_table_comes_back_from_leave_without_counting(shop, compiler):
    shop.compile(r"""#include <memo.h>
        #include <stdio.h>
        static long real_calls;
        static unsigned slow(unsigned n, unsigned rounds)
        {
            volatile unsigned state = n;
            while (rounds--)
                state = state * 69069 + 1;
            real_calls++;
            return state;
        }
        MEMO_WRAP(unsigned, slow_memo, slow, unsigned, unsigned)
        int main(void)
        {
            for (unsigned i = 0; i < 2000000; i++)
                slow_memo(i, 0);
            int left = slow_memo_memo_slot.leave > 0;
            for (unsigned i = 0; !left && i < 20000000; i++)
                left = slow_memo(~i, 0) && slow_memo_memo_slot.leave > 0;
            real_calls = 0;
            for (unsigned i = 0; i < 5000000; i++)
                slow_memo(i % 100, 100);
            printf("%d %d\n", left, real_calls < 2500000);
        }""", "-O2", compiler=compiler)
    assert shop.run(stats=False).stdout == "1 1\n"


def test_verify_shows_where_in_a_struct_the_difference_is(shop):
    shop.compile("""#include <memo.h>
        struct pair { long long same, calls; };
        static struct pair count(int n) { static int calls; return (struct pair){n, ++calls}; }
        MEMO_WRAP(struct pair, count_memo, count, int)
        int main(void) { return count_memo(7).same != count_memo(7).same; }""", "-O0")
    assert shop.run(**EAGER, MEMO_VERIFY="1").stderr == (
        "memo: MEMO_VERIFY: count(7) is {0x2 at byte 8}, but the table holds {0x1 at byte 8}\n")


def test_errno_and_flags_come_on_every_call(shop, compiler):
    shop.compile(r"""
        #include <memo.h>
        #include <errno.h>
        #include <fenv.h>
        #include <stdio.h>
        static double tiny(double x) { if (x < 0) errno = EDOM; return 1 + x * x; }
        MEMO_WRAP(double, tiny_memo, tiny, double)
        int main(void)
        {
            volatile double small = 1e-200, negative = -1, fine = 3, sink;
            for (int i = 0; i < 3; i++) {
                errno = i ? 0 : EDOM;
                (i ? feclearexcept : feraiseexcept)(FE_UNDERFLOW);
                sink = tiny_memo(fine);
                printf("%d%d", errno == EDOM, !!fetestexcept(FE_UNDERFLOW));
                sink = tiny_memo(small);
                sink = tiny_memo(negative);
                printf("%d%d ", errno == EDOM, !!fetestexcept(FE_UNDERFLOW));
            }
            return sink != 2;
        }""", "-lm", compiler=compiler)
    for stats in False, True:
        run = shop.run(stats=stats, **EAGER)
        assert run.stdout == "1111 0011 0011 "
    assert run.functions["tiny"]["hits"] == 2


ROUNDING = r"""
#include <memo.h>
#include <fenv.h>
#include <stdio.h>
static __attribute__((noinline)) double third(double x) { volatile double y = x; return y / 3; }
MEMO_WRAP(double, third_memo, third, double)
int main(void)
{
    volatile double one = 1, before = third_memo(one);
    before = third_memo(one);
    fesetround(FE_UPWARD);
    printf("%d\n", third_memo(one) > before);
}
"""


def test_the_rounding_mode_is_followed_when_asked_for(shop, compiler):
    shop.compile(ROUNDING, "-lm", compiler=compiler)
    assert shop.run(**EAGER).stdout == "0\n"
    assert shop.run(**EAGER, MEMO_STRICT="1").stdout == "1\n"
    shop.compile(ROUNDING, "-frounding-math", "-lm", compiler=compiler)
    assert shop.run(stats=False, **EAGER).stdout == "1\n"


@pytest.mark.parametrize("dialect", ["gcc-c++17", "clang-c++17"])
def test_an_exception_stores_nothing_and_restores_errno(shop, dialect):
    shop.compile(r"""
        #include <memo.h>
        #include <cerrno>
        struct Length { explicit Length(double m) : metres(m) {} double metres; };
        namespace units { static Length of(int n) { if (n < 0) throw n; return Length(n); } }
        MEMO_WRAP(Length, of_memo, units::of, int)
        int main()
        {
            int thrown = 0;
            errno = ERANGE;
            for (int i = 0; i < 10; i++)
                try { thrown += of_memo(i % 2 ? -1 : 0).metres != 0; } catch (int) { thrown++; }
            return thrown != 5 || errno != ERANGE;
        }""", compiler=dialect)
    assert shop.run(**EAGER).functions["units::of"]["hits"] == 4


PART = r"""
#include <memo.h>
static double NAME(double x) { return x + 1; }
#define WRAP(name) MEMO_WRAP(double, wrapped, name, double)
WRAP(NAME)
static double early;
static double plain(double x) { return x; }
static double (*choose(void))(double) { early = wrapped(1); return plain; }
static double chosen(double) __attribute__((ifunc("choose")));
double ENTRY(double x) { return wrapped(chosen(x)) + early; }
"""
HOST = r"""
#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
double one(double), two(double);
static void *work(void *unused)
{
    void *plugin = dlopen("./plugin.so", RTLD_NOW);
    union { void *address; double (*call)(double); } three = {dlsym(plugin, "three")};
    volatile double x = 2;
    for (int i = 0; i < 10; i++)
        if (one(x) + two(x) + three.call(x) + j0(x) < 15)
            return plugin;
    dlclose(plugin);
    return unused;
}
int main(void)
{
    pthread_t thread;
    void *failed;
    pthread_create(&thread, 0, work, 0);
    pthread_join(thread, &failed);
    return failed != 0;
}
"""


def test_files_a_closed_plugin_and_preload_share_one_line(shop, build):
    shop.compile(PART, "-c", "-DNAME=first", "-DENTRY=one", name="one.o")
    shop.compile(PART, "-c", "-DNAME=second", "-DENTRY=two", name="two.o")
    shop.compile(PART, "-shared", "-fPIC", "-DNAME=third", "-DENTRY=three", name="plugin.so")
    shop.compile(HOST, "-D_GNU_SOURCE", "one.o", "two.o", "-pthread", "-ldl", "-lm")
    (shop.folder / "libmemo.so").symlink_to(build / "lib/libmemo.so")
    functions = shop.run(**EAGER, LD_PRELOAD="./libmemo.so").functions
    assert {name: counts["hits"] for name, counts in functions.items()} == {
        "first": 9, "second": 9, "third": 9, "j0": 9}


@pytest.mark.parametrize("flags", [["-pie"], pytest.param(["-no-pie"], marks=pytest.mark.slow)])
def test_a_program_whose_notes_patchelf_has_moved_still_runs(shop, build, flags):
    if not shutil.which("patchelf"):
        pytest.skip("needs the package patchelf")
    shop.compile('#include <memo_libm.h>\n#include <math.h>\n'
                 'int main(int count, char **words) { (void)words; return cos(count) > 1; }',
                 *flags, "-lm")
    shutil.copy(build / "lib/libmemo.so", shop.folder)
    for name in "program", "libmemo.so":
        subprocess.run(["patchelf", "--set-rpath", "/long" * 100, shop.folder / name], check=True)
    assert shop.run(**EAGER, LD_PRELOAD="./libmemo.so").functions["cos"]["calls"] >= 1


@pytest.mark.parametrize("flags", [["-static"], ["-flto", "-flto-partition=one", "-O3"]])
def test_other_ways_of_linking(shop, flags):
    shop.compile(MIXED, *flags)
    assert shop.run(**EAGER).functions["mix"]["misses"] == 64


def test_it_takes_no_name_of_libc_s_from_the_program(shop):
    shop.compile("""#include <memo.h>
        #define _GNU_SOURCE
        #include <sched.h>
        typedef char bool, uint64_t, FILE;
        int main(void) { bool link = 0, errno = 0; return sched_getcpu() < 0 || link || errno; }""")
    shop.run()
