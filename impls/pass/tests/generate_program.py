"""Prints a random C program for the differential test: python3 generate_program.py SEED [regions]

It has no undefined behaviour, and prints one digest for each function f0, f1, ...: of results,
outputs, globals and errno over many calls. Those draw from few inputs, so tables hit, and change
one input at a time, so a key that lacks one gives a wrong result. With `regions` the functions are
impure loops, of which only parts can be reused.
"""
import random
import sys
from dataclasses import dataclass, field, replace

FUNCTIONS = 24
REGION_HELPERS, REGION_DRIVERS = 3, 6

PRELUDE = r"""#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
struct record { unsigned char tag; double a; float b; struct { unsigned n; double c[2]; } in; };
struct two { double a; unsigned n; };
double g0, g1;
unsigned gn;
static __thread double local;
static struct record settings;
static const double table[4] = {0.5, -1.25, 3, 0.125};

static double cells[4];
static unsigned counts[2];
static struct record records[2];
static volatile unsigned choices[16];
static const double values[8] = {0.75, 2, -1.5, 0.0, -0.0, 800, 1e-200, 0.3};
static uint64_t digest, state;

/* A NaN's sign and payload are the compiler's to choose. */
__attribute__((noinline)) static void note(double x)
{
    uint64_t bits = 1;
    if (x == x)
        memcpy(&bits, &x, sizeof bits);
    digest = (digest ^ bits ^ bits >> 32) * 0x100000001b3 + 1;
}

static unsigned draw(unsigned bound)
{
    state = state * 6364136223846793005 + 1442695040888963407;
    return (state >> 33) % bound;
}

static double value(int choice) { return values[choices[choice] % 8]; }

/* Makes at most one choice anew, and sets all memory from the choices. */
__attribute__((noinline)) static void prepare(int call)
{
    static unsigned usual[16];
    for (int k = 0; k < 16; k++) {
        if (call % 100 == 0)
            usual[k] = draw(4) ? draw(2) : draw(8);
        choices[k] = usual[k];
    }
    choices[draw(16)] = draw(8);
    g0 = value(0), g1 = value(1), gn = choices[2], local = value(3);
    for (int k = 0; k < 4; k++)
        cells[k] = value(4 + k);
    counts[0] = choices[8], counts[1] = choices[9];
    for (int k = 0; k < 3; k++) {
        struct record *r = k < 2 ? &records[k] : &settings;
        memset(r, call, sizeof *r);
        r->tag = choices[k], r->a = value(k + 3), r->b = value(k + 6), r->in.n = choices[k + 9];
        r->in.c[0] = value(k + 1), r->in.c[1] = value(k + 5);
    }
    errno = call % 3 ? 0 : EDOM;
}

static void note_record(const struct record *r)
{
    note(r->tag), note(r->a), note(r->b), note(r->in.n), note(r->in.c[0]), note(r->in.c[1]);
}

__attribute__((noinline)) static void note_memory(void)
{
    note(errno), note(g0), note(g1), note(gn), note(local), note(counts[0]), note(counts[1]);
    for (int k = 0; k < 4; k++)
        note(cells[k]);
    note_record(&records[0]), note_record(&records[1]), note_record(&settings);
}

/* Pointers that often alias each other, a global or a field. */
double *const reals[8] = {cells, cells + 1, cells + 2, cells + 3, &g0, &g1, &records[0].a,
                          &settings.a};
unsigned *const wholes[4] = {counts, counts + 1, &gn, &records[0].in.n};
struct record *const structs[4] = {records, records + 1, &settings, records};
"""

# A parameter's type, and the argument that main passes, given the index of a choice.
ARGUMENTS = {
    "double": "value({})",
    "float": "value({})",
    "unsigned": "choices[{}]",
    "unsigned char": "choices[{}]",
    "double *": "reals[choices[{}]]",
    "unsigned *": "wholes[choices[{}] % 4]",
    "struct record *": "structs[choices[{}] % 4]",
    "struct two": "(struct two){{value({0}), choices[{0} - 1]}}",
    "const double *": "(choices[{0}] % 2 ? reals[choices[{0}]] : 0)",  # may be null
}
# What follows `r = f(...)` in main, and the real number that another function takes from r.
RESULTS = {
    "double": ("note(r)", ""),
    "float": ("note(r)", ""),
    "unsigned": ("note(r)", ""),
    "struct two": ("note(r.a), note(r.n)", ".a"),
    "struct record": ("note_record(&r)", ".in.c[1]"),
    "void": None,
}
ENDINGS = {
    "void": "*OUT = s;",
    "unsigned": "return fabs(s) < 1e3 ? (unsigned)fabs(1e6 * s) : n;",
    "struct two": "return (struct two){s, n};",
    "struct record": "return (struct record){1, t, 2, {n, {p0, s}}};",
}
COSTLY = ["sin", "cos", "erf", "tanh", "j0", "atan", "cbrt"]
SETTING_ERRNO = ["log", "exp", "acos", "sinh", "sqrt", "tgamma", "expf", "logf"]
CONSTANTS = ["0.5", "2.0", "3.0", "1.75", "27.0"]


@dataclass
class Function:
    name: str
    result: str
    parameters: list
    constants: dict  # by parameter: what every call passes


@dataclass
class Scope:
    """What code may use. Each list holds lvalues."""
    reals: list = field(default_factory=list)
    wholes: list = field(default_factory=list)
    real_outputs: list = field(default_factory=list)
    whole_outputs: list = field(default_factory=list)
    only_read: list = field(default_factory=list)  # real expressions
    pointers: list = field(default_factory=list)  # (type, name)
    result: str = "void"


class Generator:
    """Only whole statements have side effects, so the order of evaluation never matters."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.functions = []
        self.names = 0

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, items):
        return self.random.choice(list(items))

    def new_name(self):
        self.names += 1
        return f"v{self.names}"

    def whole(self, scope, depth=2):
        if depth == 0 or self.chance(0.4):
            return self.pick(scope.wholes + [f"{self.random.randrange(1, 9)}u"])
        left, right = self.whole(scope, depth - 1), self.whole(scope, depth - 1)
        return self.pick([f"(1u * {left} {self.pick('+-*^&')} {right})",
                          f"({left} / ({right} | 1u))", f"(0u + {self.condition(scope, 0)})"])

    def real(self, scope, depth=2):
        if depth == 0 or self.chance(0.2):
            if self.chance(0.2):
                return self.pick([self.pick(CONSTANTS), f"(double){self.whole(scope, 0)}",
                                  f"table[{self.whole(scope, 0)} % 4]"])
            return self.pick(scope.reals + scope.only_read)
        left, right = self.real(scope, depth - 1), self.real(scope, depth - 1)
        return self.pick([f"({left} {self.pick('+-*/')} {right})"] * 4 +
                         [f"{self.pick(COSTLY)}({left})"] * 2 +
                         [f"({self.condition(scope, 0)} ? {left} : {right})", f"fabs({left})"])

    def condition(self, scope, depth=1):
        if self.chance(0.3):
            return f"({self.whole(scope, depth)} % 2 == 0)"
        return f"({self.real(scope, depth)} {self.pick(['<', '>='])} {self.real(scope, 0)})"

    def value_of(self, kind, scope):
        real, whole = self.real(scope, 1), self.whole(scope, 1)
        if kind == "struct two":
            return f"(struct two){{{real}, {whole}}}"
        if kind == "struct record":
            return (f"(struct record){{(unsigned char){whole}, {real}, 1, "
                    f"{{{self.whole(scope)}, {{2, {self.real(scope, 1)}}}}}}}")
        if kind.endswith("*"):
            own = {"double *": ["&s", "&t", "&g0"], "unsigned *": ["&n", "&gn"],
                   "struct record *": ["&settings"], "const double *": ["0", "&s"]}[kind]
            return self.pick(own + 3 * [name for of, name in scope.pointers if of == kind])
        return "" if kind == "void" else f"(unsigned char){whole}" if "unsigned" in kind else real

    def call(self, scope):
        callee = self.pick(self.functions)
        arguments = ", ".join(callee.constants.get(index) or self.value_of(kind, scope)
                              for index, kind in enumerate(callee.parameters))
        if callee.result == "void":
            return f"{callee.name}({arguments});"
        return f"t = {callee.name}({arguments}){RESULTS[callee.result][1]}; s += t;"

    def statement(self, scope, depth):
        kind = self.random.randrange(20)
        if kind < 2 and depth:
            return (f"if {self.condition(scope)} {{ {self.block(scope, depth - 1)} }} "
                    f"else {{ {self.block(scope, depth - 1) if self.chance(0.5) else ''} }}")
        if kind < 4 and depth:
            index = self.new_name()
            bound = self.pick(["3", f"{self.whole(scope, 0)} % 4"])
            inner = replace(scope, wholes=scope.wholes + [index])
            return (f"for (unsigned {index} = 0; {index} < {bound}; {index}++) "
                    f"{{ {self.block(inner, depth - 1)} }}")
        if kind == 4:
            return f"if {self.condition(scope)} return {self.value_of(scope.result, scope)};"
        if kind == 5 and self.functions and depth == 2:
            return self.call(scope)
        if kind == 6:
            return f"t = {self.pick(SETTING_ERRNO)}({self.real(scope, 1)}); s += t < 9 ? t : 1;"
        if kind == 7:
            return f"t = pow({self.real(scope, 0)}, {self.real(scope, 0)}); s += t < 9 ? t : 1;"
        if kind < 11:
            return f"{self.pick(scope.whole_outputs)} {self.pick(['=', '+='])} {self.whole(scope)};"
        return f"{self.pick(scope.real_outputs)} {self.pick(['=', '+='])} {self.real(scope)};"

    def block(self, scope, depth):
        count = self.random.randint(1, 2 + depth)
        return "\n    ".join(self.statement(scope, depth) for _ in range(count))

    def scope_of(self, function):
        scope = Scope(["s", "t"], ["n"], ["s", "t"], ["n"], result=function.result)

        def add(reals, wholes, writable):
            scope.reals += reals
            scope.wholes += wholes
            if writable:
                scope.real_outputs += reals
                scope.whole_outputs += wholes

        for index, kind in enumerate(function.parameters):
            p, writable = f"p{index}", self.chance(0.5)
            if kind.endswith("*"):
                scope.pointers.append((kind, p))
            if kind == "const double *":
                scope.only_read.append(f"({p} ? *{p} : 1)")
            elif kind == "struct record *":
                add(self.random.sample([f"{p}->a", f"{p}->b", f"{p}->in.c[0]", f"{p}->in.c[1]"], 2),
                    [self.pick([f"{p}->tag", f"{p}->in.n"])], writable)
            elif kind == "struct two":
                add([f"{p}.a"], [f"{p}.n"], writable)
            else:
                name = [f"(*{p})" if kind.endswith("*") else p]
                add(*(([], name) if "unsigned" in kind else (name, [])), writable)
        if self.chance(0.4):
            add(self.random.sample(["g0", "g1", "local", "settings.a"], 2), ["gn"],
                self.chance(0.5))
        return scope

    def function(self):
        kinds = ["double"] + [self.pick(ARGUMENTS) for _ in range(self.random.randrange(4))]
        constants = {index: self.pick(CONSTANTS) for index, kind in enumerate(kinds)
                     if index and kind in ("double", "float") and self.chance(0.5)}
        recursive = self.chance(0.15)
        function = Function(f"f{len(self.functions)}", self.pick(RESULTS),
                            kinds + ["unsigned"] * recursive, constants)
        if function.result == "void":
            function.parameters.insert(len(kinds), "double *")
        scope = self.scope_of(function)
        lines = ["double s = p0, t = 1;", "unsigned n = 1;"]
        if recursive:  # the body may write to its parameters, so this comes first
            last = len(function.parameters) - 1
            arguments = [f"p{index}" for index in range(last)] + [f"p{last} % 4 - 1"]
            inner = f"{function.name}({', '.join(arguments)})"
            taken = RESULTS[function.result]
            lines.append(f"if (p{last} % 4) {f't = {inner}{taken[1]}' if taken else inner};")
        if self.chance(0.3):
            lines.append(f"if {self.condition(scope, 0)} "
                         f"return {self.value_of(function.result, scope)};")
        lines += [f"s += {self.pick(COSTLY)}(p0) * {self.pick(COSTLY)}({self.real(scope, 1)});",
                  self.block(scope, 2), f"s += t + n + {self.pick(COSTLY)}({self.real(scope, 1)});"]
        lines.append(ENDINGS.get(function.result, "return s;").replace("OUT", f"p{len(kinds)}"))
        self.functions.append(function)
        parameters = ", ".join(f"{kind} p{index}" for index, kind in enumerate(function.parameters))
        linkage = self.pick(["", "static ", "static __attribute__((noinline)) "])
        body = "".join(f"    {line}\n" for line in lines)
        return f"{linkage}{function.result} {function.name}({parameters})\n{{\n{body}}}\n"

    def exercise(self, function):
        arguments = ", ".join(function.constants.get(index) or ARGUMENTS[kind].format(10 + index)
                              for index, kind in enumerate(function.parameters))
        call = f"{function.name}({arguments})"
        if function.result != "void":
            call = f"{function.result} r = {call}; {RESULTS[function.result][0]}"
        return (f"    digest = 0;\n    for (int call = 0; call < 1000; call++) "
                f"{{ prepare(call); {call}; note_memory(); }}\n"
                f'    printf("{function.name} %llx\\n", (unsigned long long)digest);\n')

    def program(self):
        functions = "\n".join(self.function() for _ in range(FUNCTIONS))
        exercises = "".join(map(self.exercise, self.functions))
        return f"{PRELUDE}\n{functions}\nint main(void)\n{{\n{exercises}}}"


class RegionGenerator(Generator):
    """Adds arrays, local and private, and functions that report as they go."""

    ARRAYS = """static double weights[8] = {1, 2, 3, 4, 5, 6, 7, 8};
static void put(double *to, double x) { *to = x; }
"""

    def __init__(self, seed):
        super().__init__(seed)
        self.in_driver = False

    def sweep(self, scope):
        index = self.new_name()
        arrays = ["kept", "fresh", "cells", "row"]
        inner = replace(scope, only_read=scope.only_read + 4 * [
            f"{self.pick(arrays)}[{index}]", f"{self.pick(arrays)}[3 - {index}]",
            f"weights[({index} + {self.whole(scope, 0)}) % 8]"])
        guard = self.pick(["", "", "", f"if {self.condition(inner, 0)} ",
                           f"if {self.condition(inner, 0)} break; else "])
        target = self.pick([f"{array}[{index}]" for array in arrays] + ["s"])
        return (f"for (int {index} = 0; {index} < {self.pick('344')}; {index}++) {guard}{target} "
                f"{self.pick(['=', '=', '+='])} {self.pick(COSTLY)}({self.real(inner, 1)});")

    def statement(self, scope, depth):
        kind = self.random.randrange(24) if self.in_driver else None
        if kind in (0, 1, 2, 3):
            return self.sweep(scope)
        if kind == 4:
            return f"note({self.pick(scope.reals + ['errno'])});"
        if kind == 5:
            return f"if {self.condition(scope, 0)} {self.pick(['break', 'continue'])};"
        if kind in (6, 10, 11):
            element, value = f"weights[{self.whole(scope, 0)} % 8]", self.real(scope, 0)
            return f"if {self.condition(scope, 0)} " + self.pick([
                f"{element} = {value};", f"put(&{element}, {value});",
                "memcpy(weights + 2, cells, sizeof cells);"])
        if kind in (7, 8):
            return (f"{self.pick('st')} = {self.pick(COSTLY)}"
                    f"(weights[{self.whole(scope, 0)} % 8] + {self.real(scope, 0)});")
        if kind == 9:
            return (f"switch ({self.whole(scope, 0)} % 4) {{ "
                    f"case 0: t = erf({self.real(scope, 1)}); "
                    f"case 1: s += j0({self.real(scope, 0)}); break; case 2: n++; }}")
        return super().statement(scope, depth)

    def driver(self, name):
        kinds = ["double", "double *"] + [self.pick(ARGUMENTS) for _ in range(2)]
        function = Function(name, "double", kinds, {})
        scope = self.scope_of(function)
        for array in "kept", "fresh":
            scope.reals.append(f"{array}[{self.random.randrange(4)}]")
        self.in_driver = True
        body = "\n    ".join(self.block(scope, 2) for _ in range(3))
        self.in_driver = False
        parameters = ", ".join(f"{kind} p{index}" for index, kind in enumerate(kinds))
        return function, (
            f"{self.pick(['', 'static '])}double {function.name}({parameters})\n{{\n"
            "    double s, t = 1, kept[4] = {1, 2, 3, 4}, *row = reals[0];\n    unsigned n = 1;\n"
            "    for (int step = 0; step < 3; step++) {\n"
            f"    double fresh[4] = {{p0, 1, 2, t}};\n    s = p0;\n    {body}\n"
            "    note(s), note(n);\n    }\n    return s + t;\n}\n")

    def program(self):
        texts = [self.function() for _ in range(REGION_HELPERS)]
        drivers = dict(self.driver(f"f{REGION_HELPERS + i}")[::-1] for i in range(REGION_DRIVERS))
        exercises = "".join(map(self.exercise, self.functions + list(drivers.values())))
        functions = "\n".join([*texts, *drivers])
        return f"{PRELUDE}{self.ARRAYS}\n{functions}\nint main(void)\n{{\n{exercises}}}"


if __name__ == "__main__":
    generator = RegionGenerator if sys.argv[2:] == ["regions"] else Generator
    print(generator(int(sys.argv[1])).program())
