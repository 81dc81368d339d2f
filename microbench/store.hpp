// Writes microbench.json, which docs/microbench.md describes. Failures throw std::runtime_error.
#ifndef MICROBENCH_STORE_HPP
#define MICROBENCH_STORE_HPP

#include "microbench/process.hpp"
#include "microbench/targets.hpp"

struct Run {
    Options options;
    std::vector<Implementation> implementations;
    std::vector<Measurement> measurements;
    std::vector<std::string> skipped;
    std::vector<Outcome> outcomes;
    double elapsed_seconds;
};

// For use before measuring. Leaves the file as it is.
void require_writable(const std::string &path);

void store_run(const Run &run, const std::string &path);

#endif
