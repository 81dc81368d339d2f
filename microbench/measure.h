// Measures one row under every library. Failures throw std::runtime_error.
#pragma once

#include "microbench/process.h"
#include "microbench/results.h"

struct Installation {
    std::filesystem::path lib_folder;
    std::vector<Implementation> implementations; // plain, adaptive, direct, then any others
};

// Looks in ../lib, from this program's own path.
Installation find_installation();

std::map<std::string, Result> measure_row(const Installation &installation, const Row &row);
