// The speed targets of the adaptive strategy, and how the measured rows compare with them.
#ifndef MICROBENCH_TARGETS_HPP
#define MICROBENCH_TARGETS_HPP

#include "microbench/results.hpp"

struct Figure {
    std::string row;
    double value;
    double hit_share;
    bool met;
};

struct Target {
    const char *id;
    const char *description;
    bool at_most; // else at least
    double limit;
    const char *unit;
};

struct Outcome {
    Target target;
    std::vector<Figure> figures; // worst first
    size_t rows_met;
    size_t rows_left_out;
    std::string verdict;
};

constexpr size_t worst_rows_shown = 5;

std::vector<Outcome> judge(const std::vector<Measurement> &measurements, Mode mode);

#endif
