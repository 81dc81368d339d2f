"""A wrapped program builds without a warning, hits, and prints what the plain one does."""
import pytest

C_FILES = {
    "model.h": """
#ifndef MODEL_H
#define MODEL_H
#include <math.h>
struct body { double area; unsigned shape : 3; };
struct polar { double radius, angle; };
extern double gain;
double drag(const struct body *body, float speed);
int split(const struct body *body, double x, double *low, struct polar *polar);
static inline double in_header(double x) { return erf(x) + gain; }
#endif
""",
    "model.c": """
#include "model.h"
double gain = 1;
static double scaled(double x) { return x * gain; }
double drag(const struct body *body, float speed)
{ return scaled(body->area) * body->shape * speed; }
int split(const struct body *body, double x, double *low, struct polar *polar)
{
    *low = x / 3;
    polar->radius = x + body->area;
    polar->angle = *low * 2;
    return x > 1;
}
""",
    "main.c": """
#define _GNU_SOURCE
#include "model.h"
#include <errno.h>
#include <stdio.h>
static long fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
static double checked(double x) { return log(x - 1); }
static double hides(double gain_) { return in_header(gain_); }
static double mixed(char a, short b, int c, long d, float e, double f, long double g)
{ return a + b + c + d + e + f + g; }
int main(void)
{
    struct body body = {2, 1};
    for (int i = 0; i < 400; i++) {
        double x = i % 4, low, s, c, folded = 27;
        struct polar polar;
        gain = 1 + i / 100;
        body.shape = i / 50;
        errno = 0;
        double logarithm = checked(x);
        printf("%a %d", logarithm, errno);
        printf(" %a %a %ld", drag(&body, x), hides(x), fib(i % 20));
        printf(" %a %a %a %a", sin(x), cos(x), cbrt(folded), mixed(1, 2, 3, 4, x, x, x));
        sincos(x + 1, &s, &c);
        int is_large = split(&body, x, &low, &polar);
        printf(" %a %a %d %a %a %a", s, c, is_large, low, polar.radius, polar.angle);
        split(&body, x, &polar.radius, &polar);
        split(&body, x, &body.area, &polar);
        printf(" %a %a %a\\n", polar.radius, polar.angle, body.area);
    }
}
""",
}

CXX_FILES = {
    "shapes.hpp": """
#pragma once
#include <cmath>
namespace geo {
double norm(double x, double y = 2); // overloaded
float norm(float x);
inline double twice(const double &x) { return 2 * x; }
class Disk {
  public:
    explicit Disk(double r) : radius(r) {}
    void grow() { radius += 1; }
    double area(double scale = 1) const;
    double rim(int n) const { return radius * n * unit(n); }
    static double unit(int n);
  private:
    double radius;
    static double base;
};
}
""",
    "shapes.cpp": """
#include "shapes.hpp"
double geo::Disk::base = 3;
double geo::norm(double x, double y) { return x * x + y * y; }
namespace geo {
float norm(float x) { return std::exp(x); }
double Disk::area(double scale) const { return radius * radius * scale; }
double Disk::unit(int n) { return base / (n + 1); }
}
""",
    "main.cpp": """
#include "shapes.hpp"
#include <cstdio>
using geo::norm;
namespace {
constexpr int square(int n) { return n * n; }
void halves(double x, double &a, double &b) { a = x / 2; b = x - a; }
}
int main()
{
    geo::Disk disk(1), *same = &disk;
    int sized[square(2)] = {0};
    for (int i = 0; i < 400; i++) {
        double x = i % 4, a, b;
        if (i % 100 == 0)
            disk.grow();
        halves(x, a, b);
        halves(a, b, b);
        std::printf("%a %a %a %a %a ", norm(x), geo::norm(x, 3), norm(float(x)), geo::twice(x), b);
        std::printf("%a %a %a %d\\n", disk.area(), same->area(x), disk.rim(i % 3),
                    square(i % 4) + sized[0]);
    }
}
""",
}

ODD_DECLARATIONS = """
#include <cmath>
namespace lib {
template <class T> struct Store { T scale; };
template <class T> struct Kind { double f(double x) const; };
template <> struct Kind<int> { double f(double x) const; };
struct Pair { double a, b; };
void split(double x, Pair *out) /* pure; cheap */;
#include "part.inc"
double far(double x) { return 3 * x; }
}
double lib::Kind<int>::f(double x) const { return x + 1; }
template <> double lib::Kind<char>::f(double x) const { return x + 3; }
void lib::split(double x, Pair *out) { out->a = x; out->b = 2 * x; }
using namespace lib;
struct Scaled : Store<double> { double of(double x) const { return x * scale; } };
namespace {
struct Own { struct In { double v; }; In get(double x) const; };
Own::In Own::get(double x) const { return In{x}; }
void fill(double x, Own::In &in) { in.v = x; }
}
struct Open { double v; friend double peek(const Open &o); };
double early(const Open &o) { double later(double); return peek(o) + later(o.v); }
double peek(const Open &o) { return o.v * 2; }
double later(double x) { return x * 5; }
struct Hidden { double times(double x) const { return 2 * x; } };
struct Face : private Hidden { using Hidden::times; };
extern "C"
double two_lines(double x) { return x * 7; }
extern "C" double two_lines(double), braced(double);
extern "C" double alone(double);
extern "C" {
double braced(double x) { return x * 8; }
double alone(double x) { return x * 9; }
}
constexpr int square(int n) { return n * n; }
double use(double x, Scaled s, Pair p)
{
    Own::In in;
    auto fold = [](int n) { return square(n); };
    constexpr int four = fold(2);
    const int size = square(four);
    static_assert(size == 16, "");
    double later_wrapper = x;
    x = later(later_wrapper);
    split(x, &p);
    fill(x, in);
    return Kind<int>().f(x) + Kind<char>().f(x) + s.of(x) + Own().get(x).v + early(Open{x}) +
           (x>3?x:far(x)) + Face().times(x) + two_lines(x) + braced(x) + alone(x) + part(x);
}
"""


@pytest.mark.parametrize("compiler", ["clang++-19", pytest.param("g++", marks=pytest.mark.slow)])
def test_odd_declarations_compile(project, compiler):
    project.write({"a.cpp": ODD_DECLARATIONS,
                   "part.inc": "inline double part(double x) { return j0(x); }\n"})
    verdicts = project.verdicts("a.cpp", "--all", "--out", "out", "--", "-std=c++17")
    assert verdicts.keys() >= {"lib::split", "lib::far", "Scaled::of", "Own::get", "fill",
                               "two_lines", "braced", "alone"}
    assert "memo" not in project.read("out/part.inc")
    project.compile(compiler, "a.so", "-O0", "-shared", "-fPIC", "-std=c++17", "out/a.cpp")


def hits_of(project, files, compiler, *flags):
    project.write(files)
    sources = [name for name in files if not name.endswith((".h", ".hpp"))]
    project.wrap(*sources, "--all", "--out", "out")
    project.compile(compiler, "plain", *flags, *sources)
    project.compile(compiler, "wrapped", *flags, "-DMEMO_STRATEGY=direct",
                    *(f"out/{name}" for name in sources))
    printed, counts = project.run("wrapped")
    assert printed == project.run("plain")[0]
    assert all(project.read(name) == content for name, content in files.items())
    return {name for name, function in counts.items() if function["hits"]}


@pytest.mark.parametrize("compiler", ["gcc", pytest.param("clang-19", marks=pytest.mark.slow)])
def test_c(project, compiler):
    assert hits_of(project, C_FILES, compiler, "-pedantic") >= {
        "drag", "split", "fib", "checked", "hides", "mixed", "sincos"}


@pytest.mark.parametrize("compiler", ["clang++-19", pytest.param("g++", marks=pytest.mark.slow)])
def test_cxx(project, compiler):
    assert hits_of(project, CXX_FILES, compiler) >= {
        "_ZN3geo4normEdd", "_ZN3geo4normEf", "geo::twice", "geo::Disk::area", "geo::Disk::rim",
        "geo::Disk::unit", "square", "halves"}
