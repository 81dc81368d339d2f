// The command line of memobench-micro.
#ifndef MICROBENCH_OPTIONS_HPP
#define MICROBENCH_OPTIONS_HPP

#include <optional>
#include <stdexcept>
#include <string>

enum class Mode {
    budget,
    full,
    smoke,
};

struct Options {
    Mode mode = Mode::budget;
    double budget_seconds = 120;
    std::optional<std::string> out;
    std::optional<std::string> filter;
    std::optional<unsigned> repetitions;
    bool verbose = false;
    bool list = false;
    bool help = false;
    bool version = false;
};

struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

extern const char usage[];

// Throws UsageError.
Options parse_options(int argc, char **argv);

#endif
