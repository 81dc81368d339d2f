/* The steps about threads, fork and memory. Each takes the rest of its line. */
#ifndef IMPLS_PRELOAD_TESTS_PROCESS_H
#define IMPLS_PRELOAD_TESTS_PROCESS_H

void start_workers(const char *count);
void begin_in_workers(const char *step);
void wait_for_workers(const char *unused);
void run_in_workers(const char *step);
void join_workers(const char *unused);

void run_in_child(const char *steps);
void run_at_thread_exit(const char *step);
void run_at_exit(const char *step);

void print_footprint(const char *unused);
void forbid_more_memory(const char *unused);

#endif
