/* The part of the profiler that the plugin inlines. */
#include "impls/pass/profiler/probe.h"

#include "impls/pass/gate.h"

/* The plugin gives each probe its own copy. */
struct memo_pass_record memo_pass_record;

/* Keeps the declaration in the bitcode. */
const void *const memo_pass_out_of_line[] = {memo_pass_observe};
