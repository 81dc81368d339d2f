"""What is found to be pure, with which key, and the reasons given for the rest."""
import re

C_PRELUDE = """
#include <assert.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
double gain, few[3], many[100], *somewhere;
volatile double sensor;
const double weights[100] = {1, 2};
extern const double unseen;
struct pair { double a, b; };
struct node { struct pair at; struct node *next; };
double unknown(double);
static double sum(const double *v, int n) { double s = 0; while (n--) s += v[n]; return s; }
static void put(double *to, double x) { *to = x; }
static double odd(int n);
"""

# A function named f, and the end of its line in the listing or a part of the reason.
C_CASES = [
    ("double f(double x) { return x * gain; }", "key: x, gain"),
    ("double f(int i) { return weights[i]; }", "key: i"),
    ("double f(int i) { return i * unseen; }", "key: i, unseen"),
    ("double f(int i) { return few[i]; }", "key: i, few[0], few[1], few[2]"),
    ("double f(int n) { return sum(weights, n); }", "key: n"),
    ("double f(int n) { return sum(few + 1, n); }", "key: n, few[0], few[1], few[2]"),
    ("double f(double v[2]) { return v[0] * v[1]; }", "key: *v, v[1]"),
    ("double f(struct pair p) { return p.b; }", "key: p.b"),
    ("double f(const struct node *n) { return n->next->at.a; }", "key: n->next->at.a"),
    ("double f(struct node *n) { struct pair *p = &n->at; return p->b; }", "key: n->at.b"),
    ("double f(struct pair *p) { struct pair q = *p; return q.a; }", "key: p->a, p->b"),
    ("double f(struct pair *p, int c) { return c ? p->a : p->b; }", "key: c, p->a, p->b"),
    ("double f(double *p) { double s = 0; for (int i = 0; i < 3; i++) s += *p; return s; }",
     "key: *p"),
    ("double f(double x) { double y; put(&y, x); return y; }", "key: x"),
    ("void f(double x, double *y) { put(y, x); *y *= 2; }", "key: x"),
    ("double f(double x) { int e; assert(x > 0); return frexp(x, &e) + e; }", "key: x"),
    ("double f(int n) { return n ? odd(n - 1) : 1; }\n"
     "static double odd(int n) { return n ? f(n - 1) : gain; }", "key: n, gain"),
    ("double f(int i) { return many[i]; }", "array many"),
    ("double f(double *v, int n) { return sum(v, n); }", "extent is not known"),
    ("double f(double *p, int c) { return c ? *p : 0; }", "only at times"),
    ("double f(double *p, int c) { return c && *p > 0; }", "only at times"),
    ("double f(double *p, int n) { double s = 0; while (n--) s += *p; return s; }",
     "only at times"),
    ("double f(double *p, int n) { for (int i = 0; i < 3; i++) { if (n) break; n = *p; }"
     " return n; }", "only at times"),
    ("double f(double *p, int c) { switch (c) { case 1: return *p; } return 0; }", "only at times"),
    ("double f(double *p, int c) { if (c) goto end; c = *p; end: return c; }", "only at times"),
    ("double f(double *p, int c) { assert(c); return *p; }", "only at times"),
    ("double f(double *v, int c) { return c ? v[1] + v[0] : v[0]; }", "only at times"),
    ("double f(int c) { return c ? *somewhere : 0; }", "only at times"),
    ("void f(double x, double *y) { if (x > 0) *y = x; }", "writes to *y only at times"),
    ("void f(double x, double *y) { *y += x; }", "updates *y in place"),
    ("double f(double *p) { return p ? *p : 0; }", "tests, changes or keeps a pointer"),
    ("long f(double *p) { return (long)p; }", "tests, changes or keeps a pointer"),
    ("double f(double *p) { p++; return *p; }", "tests, changes or keeps a pointer"),
    ("double f(void *p) { return *(double *)p; }", "converts a pointer"),
    ("double f(double x) { put(&gain, x); return x; }", "writes to the global gain"),
    ("double f(double x) { return modf(x, &gain); }", "writes to the global gain"),
    ("double f(double x) { static int n; return x + n++; }", "static variable n"),
    ("double f(double x) { return x + sensor; }", "volatile"),
    ("double f(double x) { return log(x) + errno; }", "uses errno"),
    ("double f(double x) { return lgamma(x); }", "calls lgamma"),
    ("double f(double x) { return unknown(x); }", "calls unknown"),
    ("double f(double x) { puts(\"\"); return x; }", "calls puts"),
    ("double f(int n) { typedef double row[(int)gain++]; return n; }", "not understood"),
    ("double f(double x) {\n#ifndef __clang__\nx *= gain;\n#endif\nreturn x; }",
     "depends on the compiler"),
    ("double f(double (*g)(double)) { return g(1); }", "through a pointer"),
    ("double f(int n, ...) { return n; }", "variable number"),
    ("double f(double x) { __asm__(\"\"); return x; }", "assembly"),
    ("__attribute__((weak)) double f(double x) { return x; }", "weak"),
    ("double late(void);\ndouble f(double x) { return x + late(); }\n"
     "double after;\ndouble late(void) { return after; }", "reads after, which cannot be named"),
]

CXX_PRELUDE = """
#include <algorithm>
#include <cmath>
#include <vector>
int seed();
const int drawn = seed();
constexpr double half = 0.5;
double gain, other;
struct Base { double x; virtual double v() const { return x; } };
struct Derived : Base { double x; };
struct Plain { double x; };
struct Longer : Plain { double y; };
struct Pair { double x, y; };
template <int N> struct Level : Level<N - 1> { double x; };
template <> struct Level<0> { double x; };
struct Top : Level<0>, Plain {};
class Shut { double x; public: double get() const { return x; } };
struct First { double x; double get() const { static const double k = x; return k; } };
struct Cached { mutable int uses; double get() const { return uses++; } };
template <class T> T twice(T x) { return x * gain; }
double with_default(double x, double y = gain) { return x + y; }
"""

CXX_CASES = [
    ("double f(const double &x) { return std::max(x, half) + std::sin(1.f); }", "key: x"),
    ("double f(int i) { return i + drawn; }", "key: i, ::drawn"),
    ("double f(double x) { return twice(x); }", "key: x, ::gain"),
    ("double f(double x) { return with_default(x); }", "key: x, ::gain"),
    ("double f(const Derived &d) { const Base &b = d; return b.x + d.x; }", "key: d.Base::x, d.x"),
    ("double f(const Base &b) { return b.v(); }", "virtual"),
    ("double f(const Top &t) { return t.Level<0>::x; }", "key: t.Level<0>::x"),
    ("double f(const Level<1> &l) { return l.Level<0>::x; }", "cannot be named"),
    ("double f(const Plain &p) { return static_cast<const Longer &>(p).y; }", "another class"),
    ("double f(const Plain *p) { Pair q = *(const Pair *)p; return q.y; }", "converts a pointer"),
    ("double f(const Longer &l) { const Plain &p = l; Plain q = p; return q.x; }", "copies l"),
    ("double f(double *v) { auto &r = static_cast<const double &>(*v); return (&r)[1]; }",
     "indexes an object"),
    ("double f(int k) { switch (gain++; k) { case 1: return 2; } return 3; }", "of a switch"),
    ("double f(int k) { switch (k) case 1: return gain; return 3; }", "key: k, ::gain"),
    ("double f(const Shut &s) { return s.get(); }", "member x of s"),
    ("double f(const First &a, int i) { return a.get() + i; }", "calls First::get"),
    ("double f(const Cached &c) { return c.get(); }", "cannot be memoized"),
    ("double f(int c) { (c ? gain : other) = 1; return c; }", "writes to an object"),
    ("double f(int c) { double &r = gain; return r += c; }", "writes to the global gain"),
    ("double f(const std::vector<double> &v) { return v[0]; }", "cannot be memoized"),
    ("double f(double x) { if (x < 0) throw 1; return x; }", "not understood"),
    ("double f(double x) { return [&] { return gain++ + x; }(); }", "cannot be memoized"),
    ("template <class T> T f(T x) { return x; }", "is a template"),
]


def check(project, file, prelude, cases):
    project.write({file: prelude + "\n".join(re.sub(r"\bf\(", f"f{i}(", code)
                                             for i, (code, _) in enumerate(cases))})
    verdicts = project.verdicts(file, "--function", ",".join(
        f"f{i}" for i, (_, expected) in enumerate(cases) if expected.startswith("key")))
    for i, (code, expected) in enumerate(cases):
        verdict = verdicts[f"f{i}"]
        if expected.startswith("key"):
            assert verdict.endswith(expected), code
        else:
            assert verdict.startswith("cannot be memoized") and expected in verdict, code


def test_keys_and_refusals_in_c(project):
    check(project, "a.c", C_PRELUDE, C_CASES)


def test_keys_and_refusals_in_cxx(project):
    check(project, "a.cpp", CXX_PRELUDE, CXX_CASES)


def test_a_function_is_followed_into_other_files(project):
    project.write({"a.c": "extern double gain; double g(double), h(double);\n"
                          "double open(double x) { return g(x); }\n"
                          "double shut(double x) { return h(x); }\n",
                   "b.c": "double gain; static double hidden;\n"
                          "double g(double x) { return x * gain; }\n"
                          "double h(double x) { return x * hidden; }\n"})
    assert "calls g, which is not known" in project.verdicts("a.c")["open"]
    verdicts = project.verdicts("a.c", "b.c", "--function", "open")
    assert verdicts["open"].endswith("key: x, gain")
    assert "reads hidden, which cannot be named" in verdicts["shut"]


def test_only_what_can_pay_is_chosen_by_default(project):
    project.write({"a.c": "#include <math.h>\n"
                          "double cheap(double x) { return x * x; }\n"
                          "double dear(double x) { return j0(x) * j1(x); }\n"
                          "double wide(double x, double y) { return j0(x / y); }\n"
                          "double both(double x) { return cheap(x) + dear(x) + sqrt(expf(x)); }\n"})
    verdicts = project.verdicts("a.c")
    assert "too cheap" in verdicts["cheap"] and "too cheap" in verdicts["sqrt"]
    assert "too cheap" in verdicts["expf"]
    assert "little beyond the tables" in verdicts["wide"]
    assert verdicts["dear"].startswith("can be memoized at 1 of 1 calls")
    assert project.verdicts("a.c", "--all")["cheap"].startswith("can be memoized at 1 of 1")
    assert "not asked for" in project.verdicts("a.c", "--libm")["dear"]
    assert "excluded" in project.verdicts("a.c", "--exclude", "dear")["dear"]


def test_the_identity_follows_callees_constants_and_macros(project):
    def identity(comment="", macro=2, constant=3, enumerator=4, callee=5, real="double"):
        project.write({"a.c": f"#define M {macro}\nconst double c[] = {{1, {constant}}};\n"
                              f"enum {{ E = {enumerator} }}; typedef {real} real;\n"
                              f"real g(int i) {{ return c[i] + E + {callee}; }}\n"
                              f"double f(int i) {{ {comment} return M * g(i); }}\n"})
        project.wrap("a.c", "--function", "f", "--out", "out")
        return re.search(r"0x\w+", project.read("out/a.c"))[0]

    assert identity() == identity(comment="/* the same */\n")
    assert len({identity(), identity(macro=9), identity(constant=9), identity(enumerator=9),
                identity(callee=9), identity(real="float")}) == 6
