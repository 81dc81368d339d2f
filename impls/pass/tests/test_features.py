"""What the pass memoizes in C, and what it says of the rest. conftest.py explains the cases."""
import pytest

CASES = {
    "scalars_of_mixed_types": r"""
static float mixed(char a, float b, long c, bool d, short e, double f) // memoized mixed
{ return COSTLY(a + 2 * b + 4 * c + 8 * d + 16 * e + f); }
static void run_case(void)
{
    REPEAT for (int k = 0; k < any_int(64); k++)
        show(mixed(-(k & 1), k & 2, (long)(k & 4) << 40, k & 8, -(k & 16), k & 32));
}""",
    "purity_through_calls": r"""
static double inner(double x) { return x * x + 1; }
static double middle(double x) { return j0(inner(x)) / inner(x + 1); }
double outer(double x) // memoized outer: key of 1 word, result of 1 word
{ return middle(x) + middle(2 * x) + erf(x); }
static void run_case(void) { REPEAT show(outer(any(i % 4))); }""",
    "a_loop_without_libm": r"""
unsigned long collatz(unsigned long n, unsigned long base) // memoized collatz: key of 2 words
{
    unsigned long sum = 0;
    for (; n > 1; n = n % 2 ? 3 * n + 1 : n / 2)
        sum += n % base;
    return sum;
}
static void run_case(void) { REPEAT show(collatz(any_int(25 + i % 4), any_int(7 + i % 3))); }""",
    "mutual_recursion": r"""
static double descend(int n, double x);
static double climb(int n, double x) { return n ? descend(n - 1, x) + j1(x + n) : x; }
static double descend(int n, double x) { return n ? climb(n - 1, x) * j0(x + n) : x; }
double alternate(int n, double x) { return climb(n, x) + COSTLY(x); } // memoized alternate
static void run_case(void) { REPEAT show(alternate(any_int(i % 6), any(i % 2))); }""",
    "libm_calls_among_impure_code": r"""
static void run_case(void)
{
    REPEAT {
        show(tan(any(i % 4 + 1)));                      // memoized tan: key of 1 word
        show(pow(any(i % 4 + 1), any(i % 3 + 1.5)));    // memoized pow: key of 2 words
        show(tanhf(any(i % 4 + 1)));                    // memoized tanhf
        show(jn(any_int(i % 3), any(i % 4 + 1)));       // memoized jn
        double sine, cosine;
        sincos(any(i % 4 + 1), &sine, &cosine);         // memoized sincos: result of 2 words
        show(sine), show(cosine);
    }
}""",
    "pointers_that_are_read": r"""
double through(const double *x, const int *n) // memoized through: key of 2 words
{ return COSTLY(*x + *n); }
static void run_case(void)
{
    double x[48];
    int n;
    REPEAT { x[i] = any(i % 4); n = any_int(i % 3); show(through(&x[i], &n)); }
}""",
    "pointers_that_are_written": r"""
void both(double x, double *a, double *b) // memoized both: key of 1 word, result of 2 words
{ *a = j0(x) + erf(x); *b = j1(x); }
static void run_case(void)
{ REPEAT { double a = i, b = -i; both(any(i % 4), &a, &b); show(a), show(b); } }""",
    "a_pointer_read_and_written": r"""
void advance(double *x) { *x = COSTLY(*x); } // memoized advance: key of 1 word, result of 1 word
static void run_case(void) { REPEAT { double x = any(i % 4); advance(&x); show(x); } }""",
    "globals_that_are_read": r"""
double gain;
static int order;
double amplified(double x) { return gain * COSTLY(x + order); } // memoized amplified: key of 3
static void run_case(void)
{ REPEAT { gain = any(i % 2 + 1); order = any_int(i % 3); show(amplified(any(i / 24))); } }""",
    "globals_that_are_written": r"""
double remainder_left;
double split(double x) // memoized split: key of 1 word, result of 2 words
{ remainder_left = j1(x); return j0(x) + erf(x); }
static void run_case(void)
{ REPEAT { remainder_left = i; show(split(any(i % 4))); show(remainder_left); } }""",
    "a_constant_table_is_no_input": r"""
static const double weights[5] = {0.1, 0.2, 0.4, 0.2, 0.1};
double smoothed(double x, int n) // memoized smoothed: key of 2 words
{ double sum = 0; for (int k = 0; k < n; k++) sum += weights[k] * j0(x + k); return sum; }
static void run_case(void) { REPEAT show(smoothed(any(i % 4), any_int(3 + i % 3))); }""",
    "constant_arguments": r"""
static double tuned(double x, double scale, int shift) // memoized tuned
{ return COSTLY(scale * x + shift); }
static void run_case(void) { REPEAT show(tuned(any(i % 4), 2.5, 3)); }""",
    "other_constants_get_other_results": r"""
static double retuned(double x, double scale) { return COSTLY(scale * x); } // memoized retuned
static void run_case(void)
{ REPEAT { show(retuned(any(i % 4), 2.5)); show(retuned(any(i % 4), 3.5)); } }""",
    "struct_results": r"""
struct two { double a, b; };
struct five { char tag; double a, b; float c; int d; };
struct two in_registers(double x) // memoized in_registers: result of 2 words
{ return (struct two){j0(x), j1(x) + erf(x)}; }
struct five in_memory(double x) // memoized in_memory: key of 1 word
{ return (struct five){x > 1, j0(x), j1(x), erf(x), 9 * cos(x)}; }
static void run_case(void)
{
    REPEAT {
        struct two small = in_registers(any(i % 4));
        struct five big = in_memory(any(i % 4));
        show(small.a), show(small.b), show(big.tag), show(big.a), show(big.b), show(big.c);
        show(big.d);
    }
}""",
    "a_struct_passed_by_value": r"""
struct point { double x, y, z; };
double radial(struct point p) { return COSTLY(p.x + 2 * p.y + 4 * p.z); } // memoized radial
static void run_case(void) { REPEAT show(radial((struct point){i % 2, i % 3, any(i / 24)})); }""",
    "only_the_fields_that_are_read": r"""
struct model { long step; double rate; char name[40]; struct { float unused, depth; } soil; };
double flux(const struct model *m, double x) // memoized flux: key of 3 words
{ return m->rate * COSTLY(x + m->soil.depth); }
static void run_case(void)
{
    struct model m;
    REPEAT {
        m = (struct model){i, any(1 + i % 2), {i}, {i, any(i % 3)}};
        show(flux(&m, any(i / 24)));
    }
}""",
    "only_the_costly_branch": r"""
double clipped(double x) // memoized clipped: only its costly branch
{
    if (x < 0)
        return 0;
    return COSTLY(x);
}
static void run_case(void) { REPEAT show(clipped(any(i % 4 ? -i : 2))); }""",
    "a_check_that_aborts": r"""
double checked(double x) // memoized checked
{
    if (x < 0) { fputs("negative\n", stderr); abort(); }
    return COSTLY(x);
}
static void run_case(void) { REPEAT show(checked(any(i % 4))); }""",
    "the_const_attribute_is_believed": r"""
__attribute__((const)) double elsewhere(double);
double believer(double x) { return elsewhere(x) + j0(x); } // memoized believer
static void run_case(void) { REPEAT show(believer(any(i % 4))); }""",
    "an_unknown_callee_is_named": r"""
double unknown(double);
double doubter(double x) { return unknown(x) + COSTLY(x); } // refused doubter: 'unknown'
static void run_case(void) { REPEAT show(doubter(any(i % 4))); }""",
    "a_cheap_function_is_left_alone": r"""
double cheap(double x, double y) { return x * y + 1; } // refused cheap: too cheap
static void run_case(void) { REPEAT show(cheap(any(i % 4), 2)); }""",
    "divisions_of_floats_count_for_less": r"""
#define FRACTION(x) (1 / (1 + 1 / (2 + 1 / (3 + 1 / (4 + x)))))
double wide(double x) { return FRACTION(x); } // memoized wide
float narrow(float x) { return FRACTION(x); } // refused narrow: too cheap
static void run_case(void) { REPEAT show(wide(any(i % 4)) + narrow(any(i % 4))); }""",
    "annotations_force_and_forbid": r"""
__attribute__((annotate("memo"))) double forced(double x) { return x + 1; } // memoized forced
__attribute__((annotate("no_memo"))) double forbidden(double x) // refused forbidden
{ return COSTLY(x); }
static void run_case(void) { REPEAT { show(forced(any(i % 4))); show(forbidden(any(i % 4))); } }""",
    "flags_force_and_forbid": r"""
double named(double x) { return x + 2; } // memoized named
double excluded(double x) { return COSTLY(x); } // refused excluded
static void run_case(void)
{
    REPEAT {
        show(named(any(i % 4))), show(excluded(any(i % 4)));
        show(sqrt(any(i % 4 + 2))); // memoized sqrt
    }
}""",
}
ELSEWHERE = """
double elsewhere(double x) { return 3 * x; }
double unknown(double x) { return 5 * x; }"""


@pytest.fixture(scope="module", params=["-O0", "-O2"])
def program(request, new_forge):
    forge = new_forge()
    forge.compile(forge.write("other.c", ELSEWHERE), "-c", output="other.o", plain=True)
    return forge.cases("features.c", CASES, "other.o", request.param, "-g",
                       "-fmemo-functions=named,sqrt", "-fmemo-exclude=excluded")


@pytest.mark.parametrize("case", CASES)
def test_feature(program, case):
    program.check(case)


def test_remarks_name_the_file(program):
    assert {remark.file for remark in program.memo.remarks if remark.memoized} == {"features.c"}


@pytest.mark.parametrize("case, function, calls, misses", [
    ("pointers_that_are_read", "through", 48, 12),  # an address is no part of a key
    ("pointers_that_are_written", "both", 48, 4),  # nor is what an output held before
    ("only_the_fields_that_are_read", "flux", 48, 12),
    ("only_the_costly_branch", "clipped", 12, 1),
])
def test_only_new_inputs_miss(program, case, function, calls, misses):
    counts = program.memo.run(case).functions[function]
    assert (counts["calls"], counts["misses"]) == (calls, misses)


def test_constant_arguments_stay_out_of_the_key(forge):
    program = forge.cases("tuned.c", {"tuned": CASES["constant_arguments"]}, "-O2")
    assert any(remark.name == "tuned" and remark.text.startswith("key of 1 word")
               for remark in program.memo.remarks)


def test_settings_work_as_under_preload(program):
    case = "libm_calls_among_impure_code"
    chosen = program.same_output(case, MEMO_FUNCTIONS="tan,pow")
    assert chosen.hits("tan") and chosen.hits("pow") and not chosen.hits("jn")
    assert not program.same_output(case, MEMO_WARMUP="1000").hits("tan")
    assert not program.same_output(case, MEMO_MAX_BYTES="0").hits("tan")
    assert "MEMO_ENTRIES=many is ignored" in program.memo.run(case, MEMO_ENTRIES="many").stderr


INTEGRAND = r"""
struct model { double p[10]; };
static double body(const struct model *m, double x)
{
    const double *p = m->p;
    return COSTLY(x + p[0] + 2 * p[1] + 3 * p[2] + 4 * p[3] + 5 * p[4]) +
           COSTLY(p[5] + 2 * p[6] + 3 * p[7] + 4 * p[8] + 5 * p[9]);
}
KEPT double integrand(double x, void *data) { return body(data, x); }
__attribute__((noinline)) double once(double x, void *data) { return body(data, x); }
int main(void)
{
    double (*f)(double, void *) = any_pointer(integrand);
    REPEAT for (int k = 0; k < 10; k++) {
        struct model m = {0};
        m.p[k] = i % 2;
        show(f(i % 3, &m) + once(7, &m));
    }
}"""


def holders_of_look_ups(forge, *words):
    """Only an inlined look-up prefetches in the program's own code."""
    code = forge.compile(*words, "-S", "-emit-llvm", output="code", strategy="adaptive")
    return [function.split("@")[1].split("(")[0]
            for function in code.path.read_text().split("\ndefine ")[1:]
            if "call void @llvm.prefetch" in function]


def test_a_function_that_is_passed_by_address_holds_its_look_up(forge):
    words = forge.write("integrand.c", INTEGRAND), "-O2", "-fmemo-exclude=j0,j1,erf"
    pair = forge.pair(*words, strategy="adaptive")
    assert pair.same_output(MEMO_OPTIONS="bypass=0").hits("body")
    assert holders_of_look_ups(forge, *words) == ["integrand"]


ROOMY_LOOPS = r"""
double unknown(double);
#define SUM(term) for (int k = 0; k < n; k++) *sum += term;
void tight(volatile double *sum, int n) { SUM(j0(*sum)) }
void calling(double *sum, int n) { SUM(j0(unknown(*sum)) + unknown(k)) }
void methods(volatile double *sum, int n) { SUM(j0(*sum)) SUM(j1(*sum)) SUM(y0(*sum)) }"""


def test_loops_where_a_call_would_not_show_share_a_look_up(forge):
    assert holders_of_look_ups(forge, forge.write("loops.c", ROOMY_LOOPS), "-O2",
                               "-fno-unroll-loops") == ["tight"]


FIB = r"""
long fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
int main(void) { printf("%ld\n", fib(any_int(45))); }"""


@pytest.mark.parametrize("level, strategy", [("-O0", "direct"), ("-O2", "adaptive")])
def test_naive_fibonacci_makes_under_a_thousand_real_calls(forge, level, strategy):
    program = forge.compile(forge.write("fib.c", FIB), level, output="fib", strategy=strategy)
    run = program.run(MEMO_WARMUP="1000")
    assert run.stdout == "1134903170\n"
    assert run.hits("fib") > 0 and run.functions["fib"]["calls"] - run.hits("fib") < 1000


LOOPS = r"""
static inline double rational(double x)
{ return 1 / (1 + 1 / (2 + 1 / (3 + 1 / (4 + 1 / (5 + 1 / (6 + x)))))); }
void map(double *restrict out, const double *restrict in, int n)
{ for (int k = 0; k < n; k++) out[k] = rational(in[k]); }
void waves(double *restrict out, const double *restrict in, int n)
{ for (int k = 0; k < n; k++) out[k] = sin(in[k]); }
double lone(double x) { show(x); return cos(x); }
double root(double x) { show(x); return sqrt(x); }"""


def test_a_vectorised_loop_stays_and_a_scalar_intrinsic_is_memoized(forge):
    words = (forge.write("loops.c", LOOPS), "-O2", "-fno-math-errno", "-fveclib=libmvec",
             "--target=x86_64-linux-gnu", "-S", "-emit-llvm")
    pair = forge.pair(*words)
    for program in pair.plain, pair.memo:
        code = program.path.read_text()
        assert "fdiv <2 x double>" in code and "call <2 x double> @_ZGVbN2v_sin" in code
    assert "cos" in pair.memo.memoized()
    assert not {"rational", "sqrt"} & pair.memo.memoized()
