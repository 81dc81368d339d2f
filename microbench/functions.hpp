// The loops that call each function, and the empty function in its place.
#ifndef MICROBENCH_FUNCTIONS_HPP
#define MICROBENCH_FUNCTIONS_HPP

#include "microbench/patterns.hpp"

#include <cstddef>
#include <cstdint>
#include <string_view>

// Returns the sum of the results' bit patterns.
using Loop = uint64_t (*)(const double *arguments, size_t calls);

struct Loops {
    Loop throughput; // the calls are independent
    Loop latency;    // each argument waits for the result before it
};

struct Function {
    const char *name;
    size_t arity;
    Range ranges[2];
    Loops real;
    Loops empty;
};

// Null for a name that functions.def lacks.
const Function *find_function(std::string_view name);

#endif
