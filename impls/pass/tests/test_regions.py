"""Regions give the plain build's output, whichever a profile chooses.

The cases share a program. Where the profile favours outer regions, a comment says what follows:

    // reused FUNCTION: TEXT    a region of it is chosen with TEXT in its remark, and has hits
    // never FUNCTION: TEXT     it has a chosen region, but none with TEXT

With REGIONS_LONG=1 there are more levels, flags, strategies and forged profiles.
"""
import os
import re

import pytest

LONG = bool(os.environ.get("REGIONS_LONG"))
EXPECTATION = re.compile(r"// (reused|never) (\w+): (.*)")

CASES = {
    "loop_in_an_impure_function": r"""
KEPT void report(double x) { // reused report: loop;
    puts("before");
    double sum = 0;
    for (int k = 0; k < 200; k++) sum = sum * 0.5 + x / (k + 1);
    show(sum);
}
void run_case(void) { REPEAT report(any(i % 3)); }""",
    "loop_body": r"""
KEPT void map(const double *in, double *out, int n) { // reused map: key of 1 word
    for (int k = 0; k < n; k++) out[k] = j0(in[k]) + k;
}
void run_case(void) {
    double in[48], out[48];
    REPEAT in[i] = i % 3;
    map(in, out, any_int(48));
    map(out, out + 1, any_int(47));
    REPEAT show(out[i]);
}""",
    "branch": r"""
KEPT void choose(double x) { // reused choose: branch;
    puts("before");
    show(x > 1 ? COSTLY(x) : x < 1 ? COSTLY(x + 2) : 7);
}
void run_case(void) { REPEAT choose(any(i % 4)); }""",
    "function_body": r"""
KEPT double whole(double x) { return COSTLY(x); } // reused whole: function body;
void run_case(void) { REPEAT show(whole(any(i % 4))); }""",
    "blocks": r"""
#define TRANSFORM(name, type) KEPT void name(const type *in, type *out) { \
    type rows[64]; \
    for (int r = 0; r < 8; r++) for (int c = 0; c < 8; c++) { \
        type sum = 0; \
        for (int k = 0; k < 8; k++) sum += in[8 * r + k] * (k ^ c); \
        rows[8 * r + c] = sum; } \
    for (int r = 0; r < 8; r++) for (int c = 0; c < 8; c++) { \
        type sum = 0; \
        for (int k = 0; k < 8; k++) sum += rows[8 * k + c] * (k ^ r); \
        out[8 * r + c] = sum / 3; } }
TRANSFORM(of_shorts, short) // reused of_shorts: 16 words
TRANSFORM(of_doubles, double) // reused of_doubles: 64 words
#define TRY(name, type) REPEAT { \
    type cells[192] = {0}; \
    for (int k = 0; k < 64; k++) cells[k] = k % 5; \
    cells[i % 2 ? 63 : i % 4 * 9] += 4; \
    name(any_pointer(cells), any_pointer(cells + (i < 24 ? 64 : i < 36 ? 0 : 63))); \
    double sum = 0; \
    for (int k = 0; k < 192; k++) sum += cells[k] * (k + 1.0); \
    show(sum); }
void run_case(void) { TRY(of_shorts, short) TRY(of_doubles, double) }""",
    "block_in_place": r"""
KEPT void smooth(short *block) { // reused smooth: loop;
    for (int r = 0; r < 8; r++) for (int c = 1; c < 8; c++)
        block[8 * r + c] = (block[8 * r + c] + 3 * block[8 * r + c - 1]) % 101;
}
void run_case(void) {
    REPEAT {
        short block[64];
        for (int k = 0; k < 64; k++) block[k] = k % 7;
        block[i % 4 * 21] = 50;
        smooth(any_pointer(block));
        for (int k = 0; k < 64; k++) printf("%d ", block[k]);
    }
}""",
    "block_written_in_part": r"""
KEPT void sparse(double *out, double x) { // reused sparse: loop;
    for (int k = 0; k < 8; k++) if (k != x) out[k] = COSTLY(x + k);
}
void run_case(void) {
    REPEAT {
        double out[8];
        for (int k = 0; k < 8; k++) out[k] = i;
        sparse(any_pointer(out), any(i % 3));
        for (int k = 0; k < 8; k++) show(out[k]);
    }
}""",
    "overlap": r"""
KEPT void mix(const double *in, double *out) { // reused mix: loop;
    for (int k = 0; k < 4; k++) out[k] = COSTLY(in[k]);
}
void run_case(void) {
    REPEAT {
        double cells[16];
        for (int k = 0; k < 16; k++) cells[k] = 1;
        mix(any_pointer(cells + 6), any_pointer(cells + i % 12));
        for (int k = 0; k < 16; k++) show(cells[k]);
    }
}""",
    "errno_and_flags": r"""
KEPT void faulty(double x, int *error) { // reused faulty: word
    *error = 0;
    double first = log(x) + j0(x);
    int between = *error;
    double second = exp(400 * x) + j1(x);
    printf("%d %d %d %d\n", between, *error, first > 0, second > 0);
}
void run_case(void) {
    REPEAT {
        feclearexcept(FE_ALL_EXCEPT);
        faulty(any(i % 4 - 1), any_pointer(&errno));
        printf("%d\n", fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
    }
}""",
    "local_array_with_a_state": r"""
void run_case(void) { // reused run_local_array_with_a_state: loop;
    int state[4];
    REPEAT {
        double x = any(i % 2), sum = 0;
        int starts = any_int(i % 24 == 0);
        for (int k = 0; k < 4; k++) {
            int now = starts ? k : state[k];
            sum += j0(now + x);
            state[k] = (now + k) % 3;
        }
        show(sum);
    }
}""",
    "local_array_changed_in_place": r"""
KEPT void divide(int n) {
    int divisors[4];
    for (int k = 0; k < 4; k++) divisors[k] = any_int(2);
    int sum = 0;
    for (int k = 0; k < 4; k++) divisors[k] -= 1 + (j0(k + n) > 5);
    for (int k = 0; k < 4; k++) sum += (n + (int)j1(n + k)) / divisors[k];
    show(sum);
}
void run_case(void) { REPEAT divide(any_int(i % 3)); }""",
    "result_that_a_later_region_ignores": r"""
KEPT void ignoring(double x, double y) { // reused ignoring: merged as
    show(j0(y));
    double b = 0, c = 0, unused = 0, d = 0;
    for (int k = 0; k < 99; k++) b += j0(x + k), c += j1(x + k);
    puts("between");
    for (int k = 0; k < 99; k++) unused += b, d += j0(y + k);
    show(c), show(d);
}
void run_case(void) { REPEAT ignoring(any(i % 3), any(i % 2)); }""",
    "unusual_shapes": r"""
#include <setjmp.h>
struct point { double x, y; char tag; };
typedef double lanes __attribute__((vector_size(16)));
static __thread double per_thread[4] = {1, 2, 3, 4};
static jmp_buf escape;
KEPT void leave(int n) { if (n == 2) longjmp(escape, 1); }
KEPT double by_value(struct point p) { p.x += j0(p.y); return p.x + p.tag; }
KEPT void shapes(double x, int n, struct point *p) {
    double varying[n + 1], sum = 0;
    int k = 0;
    if (n & 1) goto inside;
    while (k < 9) { sum += j0(x + k); inside: k += 2; }
    for (int j = 0; j <= n; j++) varying[j] = j1(x + j);
    lanes both = {x, varying[n]};
    for (int j = 0; j < 50; j++) both = both / 3 + (lanes){j0(both[1]), 1};
    struct point copy = *p;
    for (int j = 0; j < 4; j++) { copy.y += per_thread[j]; sum += by_value(copy); }
    per_thread[n] = n ? x : sum > 1;
    long double wide = x;
    __int128 huge = n;
    for (int j = 0; j < 50; j++) wide = wide / 3 + 1, huge = huge * 5 + j;
    bool found = false;
    for (k = 0; k < 9 && !found; k++) found = j0(x + k) < 0;
    show(sum + both[0] + both[1] + copy.y + wide + (huge >> 70) + k + found);
    leave(n);
    *p = (struct point){j0(x), n, 1};
}
void run_case(void) {
    static struct point p;
    for (volatile int i = 0; i < 48; i++)
        if (!setjmp(escape)) shapes(any(i % 2), any_int(i / 4 % 4), any_pointer(&p));
}""",
    "specialised": r"""
static const double low[4] = {1, 2, 3, 4}, high[4] = {5, 6, 7, 8};
KEPT void series(const double *terms, int n, double x) { // reused series: specialised for 2
    double sum = 0;
    for (int k = 0; k < n; k++) sum += j0(terms[k] * x);
    show(sum);
}
void run_case(void) {
    REPEAT {
        series(low, 4, any(i % 3));
        series(high, 3, any(i % 3));
        series(any_pointer((void *)high), any_int(2), 1);
    }
}""",
    "recursion": r"""
KEPT long paths(int n) { // reused paths: recursive
    return n < 2 ? 1 : paths(n - 1) + 2 * paths(n - 2) % 1001;
}
void run_case(void) { show(paths(any_int(18))); }""",
    "mutual_recursion": r"""
static double pong(int n);
KEPT double ping(int n) { return n < 1 ? 1 : j0(pong(n - 1)) + pong(n / 2); }
KEPT double pong(int n) { return n < 1 ? 2 : j1(ping(n - 1)) + ping(n / 3); }
void run_case(void) { REPEAT show(ping(any_int(i % 9))); }""",
    "merged": r"""
KEPT void twice(double x, int which) { // reused twice: merged as
    if (which & 1) show(j0(x) + j1(x));
    puts("between");
    if (which & 2) show(log(x) + erf(x) > 1), printf("%d\n", errno), errno = 0;
    if (which & 4) printf("%d\n", (int)(1000 * cbrt(x) * tanh(x)));
}
void run_case(void) { REPEAT twice(any(i % 3), any_int(i % 8)); }""",
    "inputs_that_seemed_steady": r"""
KEPT double scaled(double x, double scale) { return COSTLY(x * scale) * j0(x) * j1(scale); }
void run_case(void) {
    for (int i = 0; i < 400; i++) show(scaled(any(i % 3), any(1 + i / 90 % 2)));
}""",
    "small_integers": r"""
KEPT double graded(signed char a, bool b, long c, unsigned d) { // reused graded: ; array table
    double sum = 0;
    for (int k = 0; k < 99; k++) sum += j0(a + k) * b + log(c + 3) + d;
    return sum;
}
void run_case(void) {
    for (int i = 0; i < 600; i++) {
        errno = 0;
        show(graded(any_int(i % 3 - 1), any_int(i % 2), any_int(i % 5 - 3), any_int(i % 4 * 2)));
        show(errno);
    }
}""",
    "small_integer_that_becomes_constant": r"""
static inline int mixed(int a, int b) { // reused mixed: narrow_array table
    int sum = 0;
    for (int k = 0; k < 99; k++) sum = (3 * sum + a * k - b) % 1009;
    return sum;
}
void run_case(void) {
    int known[1] = {2};
    REPEAT show(mixed(any_int(i % 3), any_int(i % 4))), show(mixed(*known, any_int(i % 4)));
}""",
    "escaping_array": r"""
static double open_table[8] = {1, 2, 3, 4, 5, 6, 7, 8};
KEPT double from_open(int k) { // never from_open: until a store
    double sum = 0;
    for (int j = 0; j < 4; j++) sum += j0(open_table[(k + j) & 7]);
    return sum;
}
void run_case(void) {
    double *alias = any_pointer(open_table);
    REPEAT { if (i % 12 == 11) alias[2] += 1; show(from_open(any_int(i % 2))); }
}""",
    "private_array_written_by_the_region": r"""
static double shifting[16] = {1, 2, 3, 4, 5, 6, 7, 8};
KEPT void shift(double *out, int k) { // reused shift: loop;
    for (int j = 0; j < 4; j++) out[j] = j0(shifting[(k + j) & 15]);
}
KEPT void shift_twice(const double *in, double *out, int k) { // reused shift_twice: loop;
    for (int r = 0; r < 4; r++) {
        for (int j = 0; j < 16; j++) shifting[j] = j;
        shift(shifting + 1, k);
        out[r] = j1(in[r]);
    }
}
void run_case(void) {
    double cells[8] = {1, 2, 3, 4};
    REPEAT {
        for (int k = 0; k < 4; k++) shift(any_pointer(cells), any_int(i % 2));
        shift_twice(any_pointer(cells), any_pointer(cells + (i % 3 ? 4 : 1)), any_int(0));
        for (int k = 0; k < 8; k++) show(cells[k] + shifting[k]);
    }
}""",
}

STORES = {
    "directly": ("", "TABLE[2] += 1"),
    "through_a_pointer": ("", "*(any_int(i) % 8 < 4 ? TABLE + 2 : TABLE + 3) += 1"),
    "by_memcpy": ("", "memcpy(TABLE + 1, (double[]){i, i}, 16)"),
    "in_a_callee": ("KEPT void bump(double *at) { *at += 1; }", "bump(TABLE + any_int(2))"),
    "by_another_region": (
        "KEPT void refill(double x) { for (int k = 0; k < 4; k++) TABLE[k] = j0(x + k); }",
        "for (int k = 0; k < 4; k++) refill(any(i / 12 % 2))"),
    "in_another_thread": (
        "#include <pthread.h>\nstatic void *elsewhere(void *none) { TABLE[2] += 1; return none; }",
        "pthread_t other; pthread_create(&other, 0, elsewhere, 0); pthread_join(other, 0)"),
}
for how, (helper, store) in STORES.items():
    CASES[f"private_array_changed_{how}"] = f"""
static double TABLE[300] = {{1, 2, 3, 4, 5, 6, 7, 8}};
{helper}
KEPT double read_TABLE(int k) {{ // reused read_TABLE: until a store to 'TABLE'
    double sum = 0;
    for (int j = 0; j < 4; j++) sum += j0(TABLE[(k + j) % 300]);
    return sum;
}}
void run_case(void) {{
    REPEAT {{ if (i % 12 == 11) {{ {store}; }} show(read_TABLE(any_int(i % 2))); }}
}}""".replace("TABLE", how)

SOURCE = "\n".join(source.replace("run_case", f"run_{case}") for case, source in CASES.items()) + (
    "\nint main(int argc, char **argv)\n{\n" +
    "".join(f'if (argc < 2 || !strcmp(argv[1], "{case}")) puts("{case}"), run_{case}();\n'
            for case in CASES) + "}")
FLAGS = ["-O2", "-O0 -g"] + ["-O1", "-O3 -g", "-O2 -flto -fuse-ld=lld", "-Os -fPIC"] * LONG
STRATEGIES = [None] + ["sized", "adaptive", "direct", "lru"] * LONG


@pytest.fixture(scope="module", params=FLAGS)
def profiled(request, new_forge):
    forge = new_forge()
    build = forge.profiled(forge.write("cases.c", SOURCE), *request.param.split(), "-pthread")
    build.record()
    return build


@pytest.fixture(scope="module")
def favoured(profiled):
    """The outermost regions of the cases' own functions: those that ran least."""
    def figures(probe):
        if not probe["function"].startswith("run_") or f'{probe["function"]}:' in SOURCE:
            return {"cost_ps": max(10**10 // probe["executions"], 10**7)}

    pair = profiled.use(profiled.forged(figures), strategy=None)
    pair.memo.path = pair.memo.path.rename(pair.memo.path.with_name("favoured"))
    return pair


def hits_of(run, name):
    """A merged table is named 'f#1+2'."""
    function, number = name.split("#")
    return sum(run.hits(table) for table in run.functions_if_any
               if table.startswith(f"{function}#") and number in table.split("#")[1].split("+"))


@pytest.mark.parametrize("case", CASES)
def test_a_case_prints_the_same_and_is_reused(favoured, case):
    run = favoured.same_output(case)
    for verb, function, text in EXPECTATION.findall(CASES[case]):
        remarks = [remark for remark in favoured.memo.remarks
                   if remark.name.split("#")[0] == function]
        chosen = [remark for remark in remarks if remark.memoized]
        fitting = [remark for remark in chosen if text in remark.text]
        if verb == "reused":
            assert any(hits_of(run, remark.name) for remark in fitting), (remarks, run.stats)
        else:
            assert chosen and not fitting, remarks


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("seed", range(3 if LONG else 1))
def test_a_profile_is_never_a_proof(profiled, seed, strategy):
    forged = profiled.forged_at_random(f"{seed} {strategy} {profiled.words}")
    run = profiled.use(forged, strategy=strategy).same_output()
    assert sum(run.hits(name) > 0 for name in run.functions) >= 5
