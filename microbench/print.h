// The tables on standard output.
#pragma once

#include "microbench/store.h"

void print_row(const Measurement &measured, const std::vector<Implementation> &implementations);
void print_summary(const Run &run);
