/* The release. The Makefile reads it from here, and CITATION.cff repeats it. */
#ifndef MEMOBENCH_VERSION
#define MEMOBENCH_VERSION "1.0.0"
#endif
