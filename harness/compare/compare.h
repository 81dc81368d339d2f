/* Two run folders in, an exit status out: what `memobench compare` and `memobench gate` share. */
#ifndef HARNESS_COMPARE_COMPARE_H
#define HARNESS_COMPARE_COMPARE_H

#include "harness/base/error.h"

#define COMPARE_DEFAULT_THRESHOLD 0.02

struct compare_request {
    const char *old_folder, *new_folder;
    double threshold;          /* the share of its speedup that a row may lose */
    bool force;                /* go on despite another CPU, libm or compiler */
    bool interleaved;          /* the two were measured in one run, so OLD may have built nothing */
    const char *accept_path;   /* accepted removals and losses, or NULL */
    const char *markdown_path; /* or NULL */
    const char *junit_path;    /* or NULL */
};

/* "2%" or "2", which both give 0.02. */
bool compare_parse_percent(const char *text, double *share, struct error *error);

/* Reads the file of accepted changes, so that a mistake in it shows before a long run. */
bool compare_check_accept_file(const char *path, struct error *error);

/* Prints the table and any error, writes the files asked for, and returns 0, 1 or 2. */
int compare_folders(const struct compare_request *request);

#endif
