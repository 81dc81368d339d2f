// Writes microbench.json, which docs/microbench.md describes. Failures throw std::runtime_error.
#pragma once

#include "microbench/process.h"
#include "microbench/targets.h"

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
