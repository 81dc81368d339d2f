// The tables on standard output.
#ifndef MICROBENCH_PRINT_HPP
#define MICROBENCH_PRINT_HPP

#include "microbench/store.hpp"

void print_row(const Measurement &measured, const std::vector<Implementation> &implementations);
void print_summary(const Run &run);

#endif
