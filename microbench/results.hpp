// What was measured, and the medians that are taken of it.
#ifndef MICROBENCH_RESULTS_HPP
#define MICROBENCH_RESULTS_HPP

#include "microbench/plan.hpp"

#include <map>
#include <optional>
#include <string>
#include <vector>

struct Shares {
    double hits, misses, bypassed;
};

struct Result {
    std::vector<double> ns; // one for each repetition; none in a recovery row
    std::vector<double> empty_ns;
    std::optional<Shares> shares;
};

struct Measurement {
    Row row;
    std::map<std::string, Result> results; // by implementation; empty if the row did not run
};

double median(std::vector<double> values);

// Pairs the values of one repetition, which lie close in time, so that drift cancels.
double median_ratio(const std::vector<double> &above, const std::vector<double> &below);

#endif
