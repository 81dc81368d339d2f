// A hit through a wrapper that memobench wrap wrote, beside one through MEMO_WRAP.
#include "microbench/wrapped/loops.h"

#include <benchmark/benchmark.h>
#include <vector>

namespace
{

void hit(benchmark::State &state, uint64_t (*loop)(const wave *, size_t))
{
    constexpr int warm_sweeps = 1024;
    std::vector<wave> waves(256);
    uint64_t expected = 0;
    for (size_t i = 0; i < waves.size(); i++) {
        waves[i] = {0.1 + 0.19 * static_cast<double>(i), 1.5};
        expected += bits_of(waves[i].scale * j0(waves[i].x));
    }
    for (int i = 0; i < warm_sweeps; i++)
        loop(waves.data(), waves.size());
    while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(waves.size())))
        if (loop(waves.data(), waves.size()) != expected)
            state.SkipWithError("a result is wrong");
}

} // namespace

BENCHMARK_CAPTURE(hit, MEMO_WRAP, through_macro);
BENCHMARK_CAPTURE(hit, wrap, through_wrapper);
BENCHMARK_CAPTURE(hit, wrap_of_pointer, through_wrapper_of_pointer);
BENCHMARK_MAIN();
